"""Equilibria against one parameter. A line has rows of (value, height)."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from foodweb._analysis.exact import Branch
from foodweb._analysis.finding import find_branches, points_on
from foodweb._analysis.numeric import CUT_SHORT
from foodweb._core.reading import split_names
from foodweb._core.system import Problem
from foodweb.errors import FoodwebError
from foodweb.model import Model, problem_of
from foodweb.notation import label
from foodweb.plots._legends import legend
from foodweb.plots._style import COLOURS
from foodweb.results import Bifurcation, Equilibrium, Findings

_BRANCHES = {"stable": ("-", 2, "black"), "unstable": ("--", 1, "0.5")}
Places = list[tuple[float, float]]


def diagram(
    axes: Any,
    model: Model,
    parameter: str,
    low: float,
    high: float,
    names: str,
    events: Sequence[Bifurcation] = (),
    *,
    timeout: float = 30,
) -> list[tuple[float, Equilibrium]]:
    """Draw the equilibria against a parameter, one variable in each of the axes.

    For a rational model every branch is drawn, with its exact stability; a line or surface of
    equilibria at one value is not. Another model, or one that takes most of `timeout` seconds,
    gets the branches that a numerical search finds. The legend then says so, and also if time ran
    out in that search or in the one for `events`.

    Returns the points drawn, each with its parameter value.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x) - h")
        >>> events = model.bifurcations("h", 0.1, 0.3)
        >>> points = diagram(panels(), model, "h", 0.1, 0.3, "x", events)
    """
    sweep = problem_of(model).sweep(parameter, low, high)
    shown = panel_of_each(axes, sweep.problem, names)
    branches = find_branches(sweep, timeout)
    if CUT_SHORT in branches.notes:
        warnings.warn(f"The diagram may lack branches. {CUT_SHORT}", stacklevel=2)
    limits = float(sweep.low), float(sweep.high)
    for ax, name in shown:
        column = 1 + sweep.problem.names.index(name)
        lines = [branch.table[:, [0, column]] for branch in branches]
        marks = [(float(event.value), float(event.point[name])) for event in events]
        ceiling = _ceiling(lines, marks)
        for line, branch in zip(lines, branches, strict=True):
            _draw_branch(ax, line, branch.stability, ceiling)
        for event, place in zip(events, marks, strict=True):
            k = ["transcritical", "hopf", "fold"].index(event.kind)
            text = event.kind.replace("hopf", "Hopf")
            ax.plot(*place, "sD^"[k], color=COLOURS[k], label=text, zorder=3)
        ax.set(xlabel=label(parameter), ylabel=label(name), xlim=limits)
        _frame(ax, lines, marks + _changes(lines, branches), ceiling)
        for caveat in _caveats(branches, events):
            ax.plot([], [], " ", label=caveat)
        legend(ax)
    return points_on(sweep, branches)


def panel_of_each(axes: Any, problem: Problem, names: str) -> list[tuple[Axes, str]]:
    """Each of the axes, with the variable that it shows."""
    shown = list(map(problem.variable, split_names(names)))
    if len(shown) != np.size(axes):
        raise FoodwebError(f"there are {np.size(axes)} axes for {len(shown)} variables")
    return list(zip(np.ravel(axes), shown, strict=True))


def _caveats(branches: Findings, events: Sequence[Bifurcation]) -> Iterator[str]:
    """What the legend says of a search that was not whole."""
    for what, found in (("branches", branches), ("bifurcations", events)):
        if CUT_SHORT in getattr(found, "notes", ()):
            yield f"search for {what} cut short"
    if not branches.complete:
        yield "found numerically"


def _draw_branch(ax: Axes, line: np.ndarray, words: Sequence[str], ceiling: float) -> None:
    """Draw each stretch of a branch in the style of its stability, and the stable ones on top."""
    line, start = np.minimum(line, [np.inf, 1e3 * ceiling]), 0
    for word, stretch in groupby(words):
        stop = start + len(list(stretch))
        style, width, colour = _BRANCHES.get(word, (":", 1.5, "0.3"))
        text, layer = None if word == "undecided" else word, 2.1 if word == "stable" else 2
        part = line[max(start - 1, 0) : stop]
        ax.plot(*part.T, style, color=colour, linewidth=width, label=text, zorder=layer)
        start = stop


def _changes(lines: Sequence[np.ndarray], branches: Sequence[Branch]) -> Places:
    """Where a branch turns from stable to unstable, or back."""
    return [
        (line[k, 0], line[k, 1])
        for line, branch in zip(lines, branches, strict=True)
        for k, words in enumerate(pairwise(branch.stability))
        if set(words) == {"stable", "unstable"}
    ]


def _ceiling(lines: Sequence[np.ndarray], marks: Places) -> float:
    """The top of the frame if a branch runs off to infinity, and would flatten all the others."""
    tops, highest = [height for _, height in marks], 0.0
    for values, heights in (line.T for line in lines):
        top, widths = heights.max(), np.abs(np.diff(values))
        highest = max(highest, top)
        if widths.any() and top in (heights[0], heights[-1]):
            lower = np.minimum(heights[:-1], heights[1:])
            usual = np.quantile(lower, 0.8, weights=widths, method="inverted_cdf")
            top = 2 * usual if 0 < 50 * usual < top else top
        tops.append(top)
    return 1.1 * max(tops) if highest > 1.1 * max(tops, default=0) else np.inf


def _frame(ax: Axes, lines: Sequence[np.ndarray], marks: Places, ceiling: float) -> None:
    """Start the heights at zero, and keep the scales linear, unless that hides what happens."""
    (low, high), top = ax.get_xlim(), min(ax.dataLim.y1, ceiling)
    early = [value for value, _ in marks if 1e-9 * high < value < high / 100]
    crowded = early and 0 <= 1000 * low <= high
    if crowded and low:
        ax.set_xscale("log")
    elif crowded:
        ax.set_xscale("symlog", linthresh=_decade(min(early)))
    heights = [height for _, height in marks if height > 1e-9 * top]
    if not lines:
        ax.text(0.5, 0.5, "no branch to draw", ha="center", transform=ax.transAxes)
    elif crowded and heights and min(heights) < top / 100:
        ax.set_yscale("symlog", linthresh=_decade(min(heights)))
        ax.set_ylim(-0.2 * _decade(min(heights)), 1.5 * top)
    elif ceiling < np.inf:
        ax.set_ylim(-0.05 * ceiling, ceiling)
    elif top <= 0:
        ax.set_ylim(-0.05, 1)
    elif ax.dataLim.y0 > 0.01 * top and not 1e-9 < ax.dataLim.height / top < 0.2:
        ax.set_ylim(-0.05 * top, 1.1 * top)


def _decade(value: float) -> float:
    return 10 ** np.floor(np.log10(1.001 * value))
