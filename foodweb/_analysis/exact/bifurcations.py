"""Every transcritical, fold and Hopf point of a rational model along one parameter, exactly.

An eigenvalue is zero only where det J = 0, and a pair is imaginary only where the Hurwitz minor
Δn−1 = 0. Solving each with the equilibrium equations gives all the candidates. A candidate is
then classified by the branches of real equilibria that arrive at it from either side.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cmp_to_key

import sympy as sp

from foodweb._analysis.exact.algebraic import Number, beside, compare, identity
from foodweb._analysis.exact.curves import Curve, CurveSet, blocks
from foodweb._analysis.exact.equilibria import undefined_notes
from foodweb._analysis.exact.faces import Interval, RationalSystem
from foodweb._analysis.exact.hopf import criticality
from foodweb._analysis.exact.polynomials import Point
from foodweb._analysis.exact.stability import (
    axis_count,
    exact_characteristic,
    has_imaginary_pair,
    inertia,
)
from foodweb.results import Bifurcation, Findings

UNKNOWN = "unknown"
SECOND_EIGENVALUE = "a second eigenvalue is zero, or lies on the imaginary axis"


def exact_bifurcations(
    rates: Mapping[sp.Symbol, sp.Expr], interval: Interval, divisors: Iterable[sp.Expr]
) -> Findings[Bifurcation]:
    """Raises `NotImplementedError` if the model is not rational. See `RationalSystem`."""
    system = RationalSystem(rates, [interval.parameter], divisors)
    curve_set, size = CurveSet(system, interval), system.size
    found: Findings[Bifurcation] = Findings()
    found.note(*undefined_notes(system, interval))
    curves, candidates = list(curve_set.curves()), {}
    for curve in curves:
        if curve.degenerate:
            found.complete = False
            found.note(
                f"With {', '.join(curve.face.present) or 'nothing'} present, a whole family of "
                "equilibria has a zero eigenvalue or a pair that sums to zero; "
                "bifurcations on that family are not listed."
            )
        for point, zero in curve.candidates:
            if point[size] in interval:
                candidates[zero, identity(point[: size + 1])] = point, zero
    explained, by_value = list(system.poles), cmp_to_key(compare)
    for point, zero in sorted(candidates.values(), key=lambda pair: by_value(pair[0][size])):
        kind = _at_zero(curve_set, point) if zero else _at_pair(curve_set, point)
        explained += [point[size]] if kind else []
        if kind == UNKNOWN:
            place = ", ".join(system.describe(point[i], i) for i in range(size))
            found.complete = False
            found.note(
                f"At {system.describe(point[size])} the equilibrium {place} has eigenvalues on the "
                "imaginary axis, but is too degenerate to class as a fold, crossing or Hopf point."
            )
        elif kind:
            detail = criticality(system, point) if kind == "hopf" else None
            caveat = None if kind == "hopf" else _degeneracy(curve_set, point, kind)
            value, state = point[size].to_sympy(), system.coordinates(point)
            found.append(Bifurcation(kind, value, state, detail, _caveat=caveat))
    for curve in curves:
        for value in _departures(curve, explained):
            found.note(
                f"At {system.describe(value)} an equilibrium with {', '.join(curve.face.present)} "
                "present leaves the non-negative orthant, runs off to infinity or meets a zero "
                "denominator. That is not a local bifurcation, and is not listed as one."
            )
    return found


def _at_zero(curve_set: CurveSet, point: Point) -> str | None:
    """The kind of bifurcation at a zero eigenvalue, or None if nothing changes there."""
    system, sides = curve_set.system, curve_set.arrivals(point)
    fewer, more = sorted(map(len, sides))
    if not fewer:
        return "fold" if more > 1 else UNKNOWN
    if more > 1:
        # A branch that only touches the orthant from outside changes nothing within it.
        sides = [[p for p in s if all(x.sign() >= 0 for x in p[: system.size])] for s in sides]
        if list(map(len, sides)) != [1, 1]:
            return "transcritical"
    before, after = (inertia(system.characteristic(near)) for (near,) in sides)
    if before == after:
        return None
    # When the determinant or an invasion rate changes sign another branch crosses, even if it
    # exists at this one value alone.
    first, second = (system.jacobian(near) for (near,) in sides)
    invaders = [i for i, top in enumerate(system.tops) if not point[i] and not top.subs({i: 0})]
    invades = any(first[i][i].sign() * second[i][i].sign() < 0 for i in invaders)
    return "transcritical" if more > 1 or invades or (after - before) % 4 == 2 else UNKNOWN


def _degeneracy(curve_set: CurveSet, point: Point, kind: str) -> str | None:
    """How a fold or a crossing differs from the textbook's, if it does."""
    if axis_count(curve_set.system.characteristic(point)) > 1:
        return SECOND_EIGENVALUE
    if kind == "fold":
        return None
    sides = curve_set.arrivals(point)
    fewer, more = sorted(map(len, sides))
    if (fewer, more) == (2, 2):
        if _keeps_stability(curve_set.system, point, sides):
            return "the branches only touch, and do not exchange their stability"
        return None
    if (fewer, more) == (1, 3):
        return "it is a pitchfork, whose new equilibria all lie on one side"
    if more == 1:
        return "the other branch exists at that value alone"
    return "more than two branches meet there"


def _keeps_stability(system: RationalSystem, point: Point, sides: Sequence[list[Point]]) -> bool:
    """Whether the branch in the point's own face is as stable after the point as before it."""
    absent = [i for i in range(system.size) if not point[i]]
    own = [near for side in sides for near in side if not any(near[i] for i in absent)]
    if len(own) != 2:  # then the face does not tell the two branches apart
        return False
    before, after = (inertia(system.characteristic(near)) for near in own)
    return before == after


def _at_pair(curve_set: CurveSet, point: Point) -> str | None:
    """The kind of bifurcation where two eigenvalues sum to zero, or None if no pair crosses."""
    system = curve_set.system
    if not has_imaginary_pair(system.characteristic(point)):
        return None  # a neutral saddle
    sides = curve_set.arrivals(point)
    own = [[p for p in s if all(point[i] or not p[i] for i in range(system.size))] for s in sides]
    neighbours = [near for side in (own if any(own) else sides) for near in side]
    jacobians = list(map(system.jacobian, [point, *neighbours]))
    kind = None
    for block in blocks(*jacobians):
        here, *near = (
            exact_characteristic([[matrix[i][j] for j in block] for i in block])
            for matrix in jacobians
        )
        if has_imaginary_pair(here):
            counts = [inertia(polynomial) for polynomial in near] or [0]
            zeros = next(k for k, c in enumerate(reversed(here)) if c)
            if max(counts) - min(counts) > 2 * zeros:  # more than the zero eigenvalues can do
                return "hopf"
            if axis_count(here) > 2:  # one crossing may hide another
                kind = UNKNOWN
    return kind


def _departures(curve: Curve, explained: Iterable[Number]) -> Iterator[Number]:
    """The values at which a curve's equilibria change in number or stability as a branch ends."""
    if not curve.has_branches:
        return
    explained = [*explained, *curve.interval.rounded]
    for value in curve.ends:
        if value in curve.interval and all(compare(value, other) for other in explained):
            before, after = (
                sorted(
                    inertia(curve.system.characteristic(point))
                    for point in curve.section(beside(value, curve.cuts, side))
                )
                for side in (-1, 1)
            )
            if before != after:
                yield value
