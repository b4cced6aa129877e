"""The figures that `foodweb analyse --plot` saves."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from foodweb import plots
from foodweb._core.system import Sweep
from foodweb.model import Model
from foodweb.results import Bifurcation

NODES = 400  # along each side of a map
LEAST_MAP_TIME = 120  # seconds; --timeout can only raise it


def series(model: Model, start: Mapping[str, Any], until: float) -> Figure:
    """One run against time."""
    ax = plots.panels()
    plots.series(ax, model.simulate(start, until))
    return ax.figure


def diagram(
    model: Model,
    sweep: Sweep,
    events: Sequence[Bifurcation],
    start: Mapping[str, Any],
    timeout: float,
) -> Figure:
    """The equilibria and the attracting cycles along a sweep, with a panel for each variable."""
    names = sweep.problem.names
    columns = min(len(names), 2)
    axes = plots.panels(columns, -(-len(names) // columns), squeeze=False).ravel()
    for spare in axes[len(names) :]:
        spare.remove()
    along = sweep.parameter.name, sweep.low, sweep.high, " ".join(names), events
    plots.diagram(axes[: len(names)], model, *along, timeout=timeout)
    positive = {name: value for name, value in start.items() if value > 0}
    found = plots.cycles(axes[: len(names)], model, *along, start=positive, timeout=timeout)
    for note in found.notes:
        print(note, file=sys.stderr)
    return axes[0].figure


def stability_map(
    model: Model, sides: Sequence[Sweep], given: Mapping[str, Any], timeout: float
) -> Figure:
    """The stable equilibria over two parameters, with a dot at their given values."""
    grid = {side.parameter.name: _nodes(float(side.low), float(side.high)) for side in sides}
    ax = plots.panels()
    plots.stability_map(ax, model, grid, timeout=max(timeout, LEAST_MAP_TIME))
    x, y = values = [given[name] for name in grid]
    if all(v is not None and s.low <= v <= s.high for s, v in zip(sides, values, strict=True)):
        plots.mark(ax, {"given values": (x, y)})
    return ax.figure


def _nodes(low: float, high: float) -> np.ndarray:
    """A range of three decades or more is spaced by ratios."""
    return (np.geomspace if 0 < 1000 * low <= high else np.linspace)(low, high, NODES)
