"""Which equilibria are stable, over two parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import ndimage

from foodweb._analysis.numeric import Outcome, stable_sets
from foodweb._core.base import UNFINISHED, within
from foodweb._core.reading import finite_array
from foodweb._core.system import Problem
from foodweb.errors import FoodwebError
from foodweb.model import Model, problem_of
from foodweb.notation import label
from foodweb.plots._legends import shared
from foodweb.plots._regions import regions

NONE, UNDECIDED, ORIGIN = "none stable", "not decided", "all zero"


def stability_map(
    ax: Axes,
    model: Model,
    grid: Mapping[Any, Any],
    *,
    names: Mapping[str, str] | None = None,
    timeout: float = 120,
) -> dict[str, np.ndarray]:
    """Colour a grid of two parameters by the equilibria that are locally stable there.

    The first parameter runs across. Values in geometric progression get a logarithmic axis.
    The search is numerical, as the legend says: it can miss an equilibrium, or an island that is
    narrower than a fortieth of the map. `regions` paints over the map, and `mark` labels points.

    Returns a mask like those of `on_grid` for each region that occurs. Its key lists the positive
    variables of the stable equilibrium, as in "x y", or is "all zero". A bistable region has a key
    such as "x or x y". In "none stable" every equilibrium is unstable, or there is none. In "not
    decided" none is seen to be stable, but the eigenvalues leave one open, as at a centre; or the
    equations divide by zero. `names` gives the legend other words for these keys.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x - a*y) \\n y' = y*(1 - y - b*x)")
        >>> grid = dict.fromkeys("ab", np.linspace(0.1, 2, 50))
        >>> sorted(stability_map(panels(), model, grid, names={"x y": "coexistence"}))
        ['x', 'x or y', 'x y', 'y']
    """
    problem = problem_of(model)
    names = {_canonical(problem, key): words for key, words in (names or {}).items()}
    problem.require_autonomous()
    sides = _sides(problem, grid)
    try:
        found = within(timeout, stable_sets, problem.varying(sides), sides)
    except UNFINISHED as reason:
        raise FoodwebError(f"the map was not finished: {reason}") from None

    masks, meanings = {}, {}
    shown: dict[str, Any] = {}
    for outcome in sorted(found, key=lambda o: (not o, o is None, len(o or ()), _sizes(o))):
        key, mask = _key(outcome), found[outcome]
        masks[key] = mask
        if outcome is None and len(found) > 1 and not ndimage.binary_erosion(mask).any():
            continue  # nodes that lie on a border
        text = names.get(key) or _words(outcome, names, problem.names)
        shown[text] = shown.get(text, False) | mask
        meanings[text] = _meaning(outcome, problem.names)
    regions(ax, sides, shown, meanings)
    shared(ax.figure, [], "Stable equilibria, found numerically")
    for values, set_scale in zip(sides.values(), (ax.set_xscale, ax.set_yscale), strict=True):
        if len(values) > 2 and values[0] > 0 and values[-1] > 3 * values[0]:
            ratios = values[1:] / values[:-1]
            set_scale("log" if np.allclose(ratios, ratios[0], rtol=1e-9) else "linear")
    return masks


def _sides(problem: Problem, grid: Mapping[Any, Any]) -> dict[Any, np.ndarray]:
    """The grid, checked, and keyed by the symbols that the analyses use."""
    if not isinstance(grid, Mapping):
        raise FoodwebError("a grid gives the values of two parameters by name")
    sides = {}
    for key, given in grid.items():
        values = finite_array(given, f"the grid of {key}")
        if values.ndim != 1 or len(values) < 2 or (np.diff(values) <= 0).any():
            raise FoodwebError(f"the grid of {key} must be two or more increasing numbers")
        sides[problem.sweep(key, values[0], values[-1]).parameter] = values
    if not len(sides) == len(grid) == 2:
        raise FoodwebError("a map needs two different parameters")
    return sides


def _canonical(problem: Problem, key: str) -> str:
    """A user's key, with its variables and equilibria in the usual order."""
    if key in (NONE, UNDECIDED):
        return key
    parts = (problem.present("" if part == ORIGIN else part) for part in key.split(" or "))
    return _key(tuple(present for _, present in sorted(_sizes(tuple(map(tuple, parts))))))


def _sizes(outcome: Outcome) -> list[tuple[int, tuple[str, ...]]]:
    return [(len(present), present) for present in outcome or ()]


def _key(outcome: Outcome) -> str:
    if outcome is None:
        return UNDECIDED
    return " or ".join(" ".join(present) or ORIGIN for present in outcome) or NONE


def _meaning(outcome: Outcome, everyone: list[str]) -> str:
    if not outcome:
        return "other" if outcome is None else "unstable"
    if len(outcome) > 1:
        return "bistable"
    return "stable" if len(outcome[0]) == len(everyone) else "excluded"


def _words(outcome: Outcome, names: Mapping[str, str], everyone: list[str]) -> str:
    """A region's entry in the legend."""
    if not outcome:
        return "not decided by the eigenvalues" if outcome is None else "none is stable"

    def one(present: tuple[str, ...]) -> str:
        listed = ", ".join(map(label, present))
        if len(present) == len(everyone):
            return f"{listed} coexist" if len(present) > 1 else f"{listed} persists"
        return f"only {listed}" if present else "all die out"

    parts = [names.get(_key((present,))) or one(present) for present in outcome]
    if len(parts) == 1:
        return parts[0]
    counted = {p: f"{p} ({parts.count(p)} states)" if parts.count(p) > 1 else p for p in parts}
    return ("bistable: " if len(parts) == 2 else "multistable: ") + "; or ".join(counted.values())
