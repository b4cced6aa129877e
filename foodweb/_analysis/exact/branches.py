"""Every branch of non-negative equilibria of a rational model, as points to draw.

Between two cuts of a curve nothing changes. So the exact equilibria at one value give all the
branches and their stability, and a branch's coordinate stays the k-th root of its projection.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp
from flint import fmpq

from foodweb._analysis.exact.algebraic import (
    Number,
    between,
    compare,
    distinct,
    real_roots,
    roots_of,
)
from foodweb._analysis.exact.curves import Curve, CurveSet
from foodweb._analysis.exact.faces import Interval, RationalSystem
from foodweb._analysis.exact.stability import classify
from foodweb.results import Findings

POINTS = 120  # across the whole range, before bends are refined
BEND = 1e-3  # how far a chord may stray from its branch, as a part of the branch's height
INSET = fmpq(1, 2**80)  # how near a branch is followed to a cut, as a part of the stretch


@dataclass
class Branch:
    """Points along a branch: in each row of `table` the parameter, and then the variables.

    Attributes:
        stability: a word for each row.
        limit: whether each row only completes the line, at a value where something may change.
    """

    table: np.ndarray
    stability: list[str]
    limit: list[bool]


def exact_branches(
    rates: Mapping[sp.Symbol, sp.Expr], interval: Interval, divisors: Iterable[sp.Expr]
) -> Findings[Branch]:
    """Raises `NotImplementedError` if the model is not rational. See `RationalSystem`."""
    system = RationalSystem(rates, [interval.parameter], divisors)
    found: Findings[Branch] = Findings()
    for curve in CurveSet(system, interval).curves():
        if curve.has_branches:
            first, last = interval.rounded
            cuts = distinct(c for c in curve.cuts if compare(first, c) < 0 < compare(last, c))
            stretches = pairwise([first, *cuts, last])
            found += _joined(arc for ends in stretches for arc in _arcs(curve, *ends))
    return found


def _arcs(curve: Curve, start: Number, stop: Number) -> Iterator[Branch]:
    """The branches between two neighbouring cuts."""
    system, inside = curve.system, between(start, stop)
    seeds = curve.section(inside)
    if not seeds:
        return
    places = {}
    for i, plane in curve.projections.items():
        roots = roots_of([plane.at(inside)])
        places[i] = [sum(compare(root, seed[i]) < 0 for root in roots) for seed in seeds]

    def states(value: fmpq) -> np.ndarray:
        rows = np.zeros((len(seeds), system.size))
        for i, plane in curve.projections.items():
            roots = real_roots(plane.at(value))
            rows[:, i] = [float(roots[k]) for k in places[i]]
        return rows

    (left, cut_left), (right, cut_right) = (_end(curve, end, inside) for end in (start, stop))
    grid = _grid(left, right, float(curve.interval.high - curve.interval.low))
    sampled = _refined(states, grid)
    values = np.array([float(value) for value in sampled])
    limit = (cut_left & (values <= values[0])) | (cut_right & (values >= values[-1]))
    for seed, rows in zip(seeds, np.swapaxes(list(sampled.values()), 0, 1), strict=True):
        word = classify(system.characteristic(seed))
        table = np.column_stack([values, rows])
        yield Branch(table, [word] * len(table), limit.tolist())


def _end(curve: Curve, end: Number, inside: fmpq) -> tuple[fmpq, bool]:
    """Where to stop on the way to the end of a stretch, and whether that end is a cut."""
    if all(compare(end, cut) for cut in curve.cuts):
        return end.approximation(0), False
    near, far = (end + (inside - end.approximation(200)) * part for part in (INSET, 2 * INSET))
    return between(*distinct([near, far])), True


def _grid(left: fmpq, right: fmpq, whole: float) -> list[fmpq]:
    """Even steps, and shorter ones towards the ends, where branches turn or run off."""
    count = max(8, round(POINTS * float(right - left) / whole))
    edges = [fmpq(1, count * 8**k) for k in range(1, 9)]
    parts = sorted([*(fmpq(k, count) for k in range(count + 1)), *edges, *(1 - e for e in edges)])
    return [left + (right - left) * part for part in parts]


def _refined(states: Callable[[fmpq], np.ndarray], grid: list[fmpq]) -> dict[fmpq, np.ndarray]:
    """The states on a grid, with each step halved until its chord is close to every branch."""
    known = {value: states(value) for value in grid}
    span = np.ptp(list(known.values()), axis=0)
    steps = [(a, b, 0) for a, b in pairwise(grid[1:-1])]
    for a, b, depth in steps:
        middle = known[(a + b) / 2] = states((a + b) / 2)
        error = np.abs(middle - (known[a] + known[b]) / 2)
        bent = (error > BEND * np.minimum(middle, span) + 1e-14 * middle).any()
        if depth < 6 and (bent or 0 < 3 * a < 2 * b):  # the axis may be logarithmic
            steps += [(a, (a + b) / 2, depth + 1), ((a + b) / 2, b, depth + 1)]
    return {value: known[value] for value in sorted(known)}


def _joined(arcs: Iterable[Branch]) -> list[Branch]:
    """Arcs that continue one another as one branch, so that its dashes run on."""
    found: list[Branch] = []
    for arc in arcs:
        for branch in found:
            if np.allclose(branch.table[-1], arc.table[0], rtol=1e-9, atol=0):
                branch.table = np.vstack([branch.table, arc.table])
                branch.stability += arc.stability
                branch.limit += arc.limit
                break
        else:
            found.append(arc)
    return found
