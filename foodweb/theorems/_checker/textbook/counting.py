"""How many equilibria a face has. A continuum counts as more than any number."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..algebra.conditions import FALSE, Condition, Values, every, sign, some
from ..algebra.placeholders import Coordinate
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import demand
from .equilibria import (
    Locus,
    U,
    differ,
    feasible,
    intermediate_value,
    numbered_point,
    placed,
    present_at,
    substitution,
)


def several(system: Family, present: Variables, number: int) -> Condition:
    """The condition that so many points are different equilibria on a face."""
    points = [numbered_point(system, present, k) for k in range(1, number + 1)]
    distinct = itertools.starmap(differ, itertools.combinations(points, 2))
    return every([*map(system.at_rest, points), *distinct])


@theorem(Claim.COUNT)
def both_ways(system: Family, present: Variables, least: int, most: int) -> None:
    """A count, from its two halves.

    Suppose that the face has
    1. at least `least` equilibria, and
    2. at most `most`.

    Then their number lies between the two.
    """
    with system.hypothesis(1, "there are enough"):
        if least == 1:
            system.establish(Claim.EXISTS, present)
        elif least > 1:
            system.establish(Claim.AT_LEAST, present, least)
    with system.hypothesis(2, "there are no more"):
        system.establish(Claim.AT_MOST, present, most)


def without_point(system: Family, point: Values) -> Family:
    """The system without its facts about the coordinates of a point."""
    kept = [fact for fact in system.facts.conjuncts() if not fact.symbols() & set(point.values())]
    return replace(system, facts=every(kept))


@theorem(Claim.UNIQUE)
def at_most_one(system: Family, point: Values, given: Condition) -> None:
    """Uniqueness, from a count.

    Suppose that
    1. the face of an equilibrium has at most one, by the facts on the parameters alone.

    Then it has no other.
    """
    with system.hypothesis(1, "there is at most one"):
        without_point(system, point).establish(Claim.AT_MOST, present_at(point), 1)


@theorem(Claim.NOT_COUNT)
def too_many(system: Family, present: Variables, least: int, most: int) -> None:
    """One equilibrium more than is stated.

    Suppose that
    1. the face has `most` + 1 different equilibria.

    Then the count is false.
    """
    with system.hypothesis(1, "there is one too many"):
        system.example(several(system, present, most + 1))


@theorem(Claim.NOT_COUNT)
def too_few(system: Family, present: Variables, least: int, most: int) -> None:
    """Fewer equilibria than are stated.

    Suppose that
    1. the face has at most `least` − 1 equilibria.

    Then the count is false.
    """
    with system.hypothesis(1, "there are too few"):
        demand(least > 0, "no number is too small")
        system.establish(Claim.AT_MOST, present, least - 1)


@theorem(Claim.AT_LEAST)
def distinct_formulas(
    system: Family, present: Variables, number: int, *, candidates: Sequence[list]
) -> None:
    """Equilibria in closed form.

    Suppose that
    1. there are `number` points, each of which is always an equilibrium, and
    2. no two of them are ever the same.

    Then the face has at least that many equilibria.
    """
    with system.hypothesis(1, "each point is an equilibrium"):
        demand(len(candidates) >= number, "there are too few points")
        for formulas in candidates:
            substitution(system, present, candidates=[formulas])
    with system.hypothesis(2, "the points differ"):
        points = [placed(system, present, formulas) for formulas in candidates]
        for point, other in itertools.combinations(points, 2):
            system.require(differ(point, other))


@theorem(Claim.AT_LEAST)
def changes_of_sign(
    system: Family, present: Variables, number: int, *, locus: Locus, ends: Sequence[sp.Expr | None]
) -> None:
    """The intermediate value theorem, on neighbouring intervals. The last end may be None, for ∞.

    Suppose that
    1. U is itself a coordinate of the locus, so that different zeros give different points, and
    2. each of `number` intervals between successive ends holds an equilibrium.

    Then the face has at least that many equilibria.
    """
    with system.hypothesis(1, "U is a coordinate"):
        demand(U in locus.formulas, "two zeros may give one point")
    with system.hypothesis(2, "each interval holds an equilibrium"):
        demand(len(ends) > number and None not in ends[:-1], "there are too few intervals")
        for low, high in itertools.pairwise(ends):
            intermediate_value(system, present, locus=locus, low=low, high=high)


@theorem(Claim.AT_LEAST)
def several_solutions(system: Family, present: Variables, number: int) -> None:
    """Exact solutions.

    Suppose that
    1. the equations of an equilibrium hold no free parameter, and
    2. `number` different points solve them.

    Then the face has at least that many equilibria.
    """
    with system.hypothesis(1, "no parameter is free"):
        resting = system.at_rest(system.point(present))
        demand(resting.symbols() <= set(present), "one example would not cover its values")
    with system.hypothesis(2, "enough points solve the equations"):
        system.example(several(system, present, number))


@theorem(Claim.AT_MOST)
def no_more(system: Family, present: Variables, number: int) -> None:
    """A contradiction.

    Suppose that
    1. the equations of `number` + 1 different equilibria contradict each other.

    Then the face has at most `number`.
    """
    with system.hypothesis(1, "one more would be a contradiction"):
        system.require(FALSE, several(system, present, number + 1))


@theorem(Claim.AT_MOST)
def determined(system: Family, present: Variables, number: int, *, formulas: list) -> None:
    """Equations that leave no choice.

    Suppose that
    1. `number` is at least one, and
    2. at every equilibrium of the face the coordinates equal some constants.

    Then the face has at most `number` equilibria, since it has at most one.
    """
    with system.hypothesis(1, "one equilibrium is allowed"):
        demand(number >= 1, "none is")
    with system.hypothesis(2, "every equilibrium is the same point"):
        point = placed(system, present, formulas)
        is_same = every(sign(x - point[x], "==") for x in present)
        system.require(is_same, system.at_rest(system.point(present)))


@theorem()
def on_locus(system: Family, present: Variables, *, locus: Locus) -> None:
    """Elimination of all coordinates but one.

    Suppose that
    1. U is one of the locus's coordinates, and F is a polynomial in U with constant coefficients,
    2. at every equilibrium of the face the other coordinates equal their formulas, and F = 0.

    Then different equilibria give different positive zeros of F, at which the locus is feasible.
    """
    with system.hypothesis(1, "U is a coordinate, and F a polynomial in it"):
        demand(U in locus.formulas, "U is no coordinate")
        system.constant(*sp.Poly(locus.polynomial, U).all_coeffs())
    with system.hypothesis(2, "every equilibrium lies on the locus"):
        point = placed(system, present, locus.formulas)
        own = {U: present[list(locus.formulas).index(U)]}
        formulas = [sign(x - point[x], "==", own) for x in present]
        on_it = every([*formulas, sign(locus.polynomial, "==", own)])
        system.require(on_it, system.at_rest(system.point(present)))


def most_changes(signs: Sequence[int | None]) -> int:
    """The greatest number of changes in a sequence of signs, where None may be either."""
    options = [(1, -1) if s is None else (s,) for s in signs if s != 0]
    sequences = itertools.product(*options)
    return max(sum(a != b for a, b in itertools.pairwise(each)) for each in sequences)


@theorem(Claim.AT_MOST)
def descartes(
    system: Family, present: Variables, number: int, *, locus: Locus, signs: Sequence[int | None]
) -> None:
    """Descartes' rule of signs.

    The `signs` are those of the coefficients of F, the highest first. ±1 allows zero too, and None
    allows anything. Suppose that
    1. every equilibrium of the face lies on the locus,
    2. the coefficients have those signs,
    3. they are not all zero, and
    4. the signs change at most `number` times.

    Then F has at most `number` positive zeros, and the face at most that many equilibria.
    """
    coefficients = sp.Poly(locus.polynomial, U).all_coeffs()
    with system.hypothesis(1, "every equilibrium lies on the locus"):
        on_locus(system, present, locus=locus)
    with system.hypothesis(2, "the coefficients have their signs"):
        for coefficient, stated in zip(coefficients, signs, strict=True):
            if stated is not None:
                system.require(sign(coefficient, {1: ">=", 0: "==", -1: "<="}[stated]))
    with system.hypothesis(3, "F is not the zero polynomial"):
        system.require(some(sign(coefficient, "!=") for coefficient in coefficients))
    with system.hypothesis(4, "the signs change seldom enough"):
        demand(most_changes(signs) <= number, "they may change more often")


def remainders(polynomial: sp.Expr, zeros: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The remainders on dividing a polynomial by U − u for each of some u in turn.

    If the u are different zeros of the polynomial, all the remainders are zero.
    """
    coefficients, found = sp.Poly(polynomial, U).all_coeffs(), []
    for u in zeros:
        horner = [sp.S.Zero]
        for coefficient in coefficients:
            horner.append(horner[-1] * u + coefficient)
        found.append(horner[-1])
        coefficients = horner[1:-1]
    return found


@theorem(Claim.AT_MOST)
def few_zeros(system: Family, present: Variables, number: int, *, locus: Locus) -> None:
    """The factor theorem.

    Suppose that
    1. every equilibrium of the face lies on the locus, and
    2. F cannot be divided by (U − u₀)…(U − uₙ), with n = `number`, for any 0 < u₀ < … < uₙ at
       which the locus is feasible.

    Then the face has at most `number` equilibria.
    """
    with system.hypothesis(1, "every equilibrium lies on the locus"):
        on_locus(system, present, locus=locus)
    with system.hypothesis(2, "F has too few feasible zeros"):
        point = placed(system, present, locus.formulas)
        x = present[list(locus.formulas).index(U)]
        zeros = [Coordinate(x, k) for k in range(1, number + 2)]
        ordered = [sign(higher - lower, ">") for lower, higher in itertools.pairwise(zeros)]
        divides = [sign(rest, "==") for rest in remainders(locus.polynomial, zeros)]
        are_feasible = [feasible(system, present, point).at({U: u}) for u in zeros]
        system.require(FALSE, *ordered, *divides, *are_feasible)
