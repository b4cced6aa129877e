"""The range of the attracting cycles against one parameter."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from foodweb._analysis.numeric import Deadline
from foodweb._analysis.simulation import Flow, Orbit, Unsettled
from foodweb._core.base import check_limit
from foodweb._core.reading import whole_number
from foodweb._core.system import Sweep
from foodweb.errors import FoodwebError, SimulationError
from foodweb.model import Model, problem_of
from foodweb.notation import label
from foodweb.plots._diagram import panel_of_each
from foodweb.plots._legends import legend
from foodweb.plots._style import FILLS
from foodweb.results import Bifurcation, Findings

_FILL, _EDGE = FILLS["unstable"][0], "#b36b00"  # on a map, this is where the cycles are
_SKIPPED: Any = {"facecolor": "0.93", "edgecolor": "0.7", "hatch": "//", "lw": 0, "zorder": 0}


@dataclass(frozen=True)
class Cycle:
    """An attracting cycle at one value of a parameter, with each variable's extremes."""

    value: float
    period: float
    low: dict[str, float]
    high: dict[str, float]


@dataclass
class CycleFamily:
    """Cycles at neighbouring values of the parameter, and the Hopf points at which they end."""

    orbits: dict[float, Orbit]
    hopf_points: dict[float, np.ndarray] = field(default_factory=dict)


def cycles(
    axes: Any,
    model: Model,
    parameter: str,
    low: float,
    high: float,
    names: str,
    events: Sequence[Bifurcation] = (),
    *,
    start: Mapping[Any, Any] | None = None,
    points: int = 31,
    timeout: float = 60,
) -> Findings[Cycle]:
    """Shade the range of the attracting cycles. Call it after `diagram`, with the same arguments.

    At `points` values of the parameter a run begins near `start`: by default the model's initial
    values, with 1 for any that is missing or not positive. Others begin beside each Hopf point in
    `events`. A cycle counts only if Newton's method closes its orbit, and its Floquet multipliers
    show that it attracts. It is then followed both ways. The search is numerical, as the legend
    says, and can miss a cycle. A cross on the axis marks a run that failed or never settled, as in
    chaos. Hatching marks the part of the range that was not reached in `timeout` seconds.

    Returns the cycles in order. Each has the parameter's `value`, its `period`, and the `low` and
    `high` of every variable by name. The list's `notes` say what was left open.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x/K - y/(1 + x)) \\n y' = y*(x/(1 + x) - 1/2)")
        >>> found = cycles(panels(), model, "K", 2, 5, "x", points=4)
        >>> [(cycle.value, round(cycle.high["x"], 1)) for cycle in found]
        [(4.0, 3.2), (5.0, 4.5)]
    """
    problem = problem_of(model)
    problem.require_autonomous()
    sweep, shown = problem.sweep(parameter, low, high), panel_of_each(axes, problem, names)
    check_limit(timeout)
    points = whole_number(points, "points", 2, FoodwebError)
    usual = dict.fromkeys(problem.names, 1) | {x: v for x, v in problem.initial.items() if v > 0}
    first = np.array(problem.starts(usual | problem.by_variable(start or {})), float)
    limits = float(sweep.low), float(sweep.high)
    scale = np.ravel(axes)[0].xaxis.get_transform()  # the values are evenly spaced on the page
    left, right = scale.transform(np.array(limits))
    values = scale.inverted().transform(np.linspace(left, right, points))
    hopf = [event for event in events if event.kind == "hopf"]
    deadline = Deadline(timeout)
    families, left_open, skipped = _families(sweep, values.clip(*limits), first, hopf, deadline)

    for ax, name in shown:
        _draw(ax, families, problem.names.index(name))
        for span in skipped:
            ax.axvspan(*span, label="not searched for cycles", **_SKIPPED)
        if left_open:
            cross: Any = {"color": _EDGE, "transform": ax.get_xaxis_transform(), "clip_on": False}
            ax.plot(list(left_open), [0] * len(left_open), "x", label="run not settled", **cross)
        ax.set(xlabel=label(sweep.parameter), ylabel=label(name), xlim=limits)
        legend(ax)

    found = Findings[Cycle](complete=False)
    for family in families:
        for value, orbit in family.orbits.items():
            ends = (
                dict(zip(problem.names, e.tolist(), strict=True)) for e in (orbit.low, orbit.high)
            )
            found.append(Cycle(value, orbit.period, *ends))
    found.sort(key=lambda cycle: cycle.value)
    for reason in dict.fromkeys(left_open.values()):
        where = ", ".join(
            f"{value:.4g}" for value in sorted(left_open) if left_open[value] == reason
        )
        found.note(f"In the search for cycles, a run {reason} at {sweep.parameter} = {where}.")
    return deadline.noted(found)


def _draw(ax: Axes, families: list[CycleFamily], k: int) -> None:
    """Draw a band for each family, and make room for it."""
    for family in families:
        rows = [(value, orbit.low[k], orbit.high[k]) for value, orbit in family.orbits.items()]
        rows += [(value, point[k], point[k]) for value, point in family.hopf_points.items()]
        values, lows, highs = np.array(sorted(rows)).T
        text = "attracting cycles (numerical)"
        ax.fill_between(values, lows, highs, color=_FILL, alpha=0.6, linewidth=0, label=text)
        ax.plot(values, lows, values, highs, color=_EDGE, linewidth=0.9, zorder=1.5)
        if len(values) == 1:
            ax.vlines(values, lows, highs, color=_EDGE)
        if not ax.get_autoscaley_on():
            bottom, top = ax.get_ylim()
            ax.set_ylim(min(bottom, lows.min()), max(top, 1.05 * highs.max()))


def _families(
    sweep: Sweep,
    grid: np.ndarray,
    start: np.ndarray,
    hopf: Sequence[Bifurcation],
    deadline: Deadline,
) -> tuple[list[CycleFamily], dict[float, str], list[tuple[float, float]]]:
    """Find cycles from a few starts, and follow each both ways along the parameter.

    Returns their families, the reason for each value left open, and the ranges not searched.
    """
    names = sweep.problem.names
    if len(names) == 1:  # nothing goes round on a line
        return [], {}, []
    centres = {float(b.value): np.array([b.point[x] for x in names], float) for b in hopf}
    seeds = [(value, start) for value in grid.tolist()]
    beside = {}
    for value, centre in centres.items():  # a young cycle grows as a square root: look closely
        step = np.diff(grid)[np.clip(np.searchsorted(grid, value) - 1, 0, len(grid) - 2)]
        near = value + step * np.array([-0.4, -0.1, 0.1, 0.4])
        beside[value] = near[(grid[0] <= near) & (near <= grid[-1])].tolist()
        seeds += [(other, centre) for other in beside[value]]
    system, values = sweep.problem.system, sorted({value for value, _ in seeds})
    flows = {value: Flow(system, list(map(float, sweep.floats(value)))) for value in values}
    nudge = 1 + 0.03 * np.cos(np.arange(len(names)))  # off an equilibrium, or a line of symmetry

    families: list[CycleFamily] = []
    left_open, waiting = {}, set(flows)
    for value, state in deadline.during(seeds):
        waiting.discard(value)
        try:
            orbit = flows[value].attractor(state * nudge)
        except Unsettled:
            left_open[value] = "reached neither an equilibrium nor a cycle"
        except SimulationError:
            left_open[value] = "failed"
        else:
            if orbit and not _known(families, value, orbit):
                families.append(CycleFamily({value: orbit}))
                _extend(families, flows, value, deadline)
    for value in (float(b.value) for b in hopf if b.criticality == "supercritical"):
        for family in families:
            if _ends_at(family, value, centres[value], beside[value]):
                family.hopf_points[value] = centres[value]
    cycling = {value for family in families for value in family.orbits}
    edges = np.r_[grid[0], np.convolve(list(flows), [0.5, 0.5], "valid"), grid[-1]].tolist()
    ranges = [
        ends for v, ends in zip(flows, pairwise(edges), strict=True) if v in waiting - cycling
    ]
    return families, {v: why for v, why in left_open.items() if v not in cycling}, ranges


def _known(families: list[CycleFamily], value: float, orbit: Orbit) -> bool:
    return any(value in f.orbits and orbit.same(f.orbits[value]) for f in families)


def _extend(
    families: list[CycleFamily], flows: dict[float, Flow], origin: float, deadline: Deadline
) -> None:
    """Follow the newest family from its one cycle, until it ends or meets another."""
    orbits = families[-1].orbits
    for values in ([v for v in flows if v > origin], [v for v in flows if v < origin][::-1]):
        last = orbits[origin]
        for value in deadline.during(values):
            orbit = flows[value].closed(last.point, last.period)
            with suppress(Unsettled, SimulationError):
                invaded = np.maximum(last.point, np.where(last.high == 0, 1e-6, 0))
                orbit = orbit or flows[value].attractor(invaded)
            if not orbit or _known(families, value, orbit):
                break
            below = (orbit.high < last.low).any() and (orbit.high > 0).all()
            if below or (last.high < orbit.low).all():
                break  # the run has left for a cycle elsewhere
            orbits[value] = last = orbit


def _ends_at(family: CycleFamily, value: float, centre: np.ndarray, beside: list[float]) -> bool:
    """Whether a family's last cycle lies just beside a Hopf point, and goes round it."""
    first, last = min(family.orbits), max(family.orbits)
    end = first if value < first else last
    orbit = family.orbits[end]
    flat = orbit.high - orbit.low < 1e-6 * centre
    around = flat | ((orbit.low <= centre) & (centre <= orbit.high))
    return end in beside and not first <= value <= last and bool(around.all())
