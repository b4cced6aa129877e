"""There is at least one equilibrium on a face, or at most one.

The variables that are `present` are positive there, and all others are zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import FALSE, Condition, Values, every, sign, some
from ..algebra.placeholders import Abscissa, Coordinate
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.faces import zeros
from ..logic.family import Family
from ..rejection import demand

U = Abscissa()


@dataclass(frozen=True)
class Locus:
    """A guess at the equilibria of a face, as the zeros of one polynomial in `U`.

    The `formulas`, also in `U`, are the coordinates of the variables that are present.
    """

    formulas: Sequence[sp.Expr]
    polynomial: sp.Expr


def present_at(point: Values) -> Variables:
    """The variables that are positive at a point."""
    return tuple(x for x in point if point[x] != 0)


def placed(system: Family, present: Variables, formulas: Sequence[sp.Expr]) -> Values:
    """The point at which the present variables have these coordinates."""
    demand(not sp.Tuple(*formulas).has(*system.variables), "a coordinate holds a variable")
    demand(len(formulas) == len(present), "a coordinate has no formula")
    return zeros(system.variables) | dict(zip(present, formulas, strict=True))


def feasible(system: Family, present: Variables, point: Values) -> Condition:
    """The condition that a point is no pole, and that its present coordinates are positive."""
    return every([*(sign(point[x], ">") for x in present), system.defined.at(point)])


def differ(point: Values, other: Values) -> Condition:
    """The condition that two points are not the same."""
    return some(sign(other[x] - point[x], "!=") for x in point)


def another(system: Family, point: Values, present: Variables) -> Condition:
    """The condition that there is an equilibrium on a face, other than the point."""
    other = system.point(present)
    return every([system.at_rest(other), differ(point, other)])


def numbered_point(system: Family, present: Variables, number: int) -> Values:
    """A point on a face, in coordinates of its own."""
    return placed(system, present, [Coordinate(x, number) for x in present])


def _require_zeros_at_rest(system: Family, present: Variables, locus: Locus) -> None:
    """Require that the locus's point is at rest wherever it is feasible and the polynomial is 0."""
    point = placed(system, present, locus.formulas)
    system.constant(*sp.Poly(locus.polynomial, U).all_coeffs())
    is_zero = sign(locus.polynomial, "==")
    system.require(system.at_rest(point), feasible(system, present, point), is_zero)


@theorem(Claim.EXISTS)
def substitution(system: Family, present: Variables, *, candidates: Sequence[list]) -> None:
    """An equilibrium in closed form.

    Suppose that, of some points,
    1. each is at rest wherever it is feasible, and
    2. one or another is always feasible.

    Then the face has an equilibrium.
    """
    points = [placed(system, present, formulas) for formulas in candidates]
    with system.hypothesis(1, "each point is at rest where it is feasible"):
        for point in points:
            system.require(system.at_rest(point), feasible(system, present, point))
    with system.hypothesis(2, "one of the points is feasible"):
        system.require(some(feasible(system, present, point) for point in points))


@theorem(Claim.EXISTS)
def quadratic_root(system: Family, present: Variables, *, locus: Locus, plus: bool) -> None:
    """The quadratic formula.

    Let F = aU² + bU + c, and take the root with a `plus`, or else a minus, before its square root.
    Suppose that
    1. the locus's point is at rest wherever it is feasible and F = 0, and
    2. that root is real and positive, and the point is feasible there.

    Then the face has an equilibrium.
    """
    a, b, c = sp.Poly(locus.polynomial, U).all_coeffs()
    radical = sp.sqrt(b**2 - 4 * a * c)
    root = (-b + (radical if plus else -radical)) / (2 * a)
    with system.hypothesis(1, "the zeros of F are equilibria"):
        _require_zeros_at_rest(system, present, locus)
    with system.hypothesis(2, "the root is positive and feasible"):
        is_feasible = feasible(system, present, placed(system, present, locus.formulas))
        system.require(every([sign(a, "!="), sign(root, ">"), is_feasible.at({U: root})]))


@theorem(Claim.EXISTS)
def intermediate_value(
    system: Family, present: Variables, *, locus: Locus, low: sp.Expr, high: sp.Expr | None
) -> None:
    """The intermediate value theorem. Without `high`, the interval has no upper end.

    Suppose that
    1. the ends are constants with 0 ≤ low < high,
    2. the polynomial F has opposite signs at them,
    3. the locus's point is at rest wherever it is feasible and F = 0, and
    4. it is feasible at every zero of F between the ends.

    Then the face has an equilibrium at which U lies strictly between the ends.
    """
    F = locus.polynomial
    between = [sign(U - low, ">")]
    if high is None:
        at_high = sp.Poly(F, U).LC()
    else:
        at_high = F.xreplace({U: high})
        between.append(sign(high - U, ">"))

    with system.hypothesis(1, "the ends are constants, in order"):
        demand(not sp.Tuple(low, high or 0).has(U, *system.variables), "an end is not constant")
        system.require(sign(low, ">="))
        if high is not None:
            system.require(sign(high - low, ">"))
    with system.hypothesis(2, "F changes sign"):
        system.require(sign(F.xreplace({U: low}) * at_high, "<"))
    with system.hypothesis(3, "the zeros of F are equilibria"):
        _require_zeros_at_rest(system, present, locus)
    with system.hypothesis(4, "the zeros between the ends are feasible"):
        point = placed(system, present, locus.formulas)
        system.require(feasible(system, present, point), *between, sign(F, "=="))


@theorem(Claim.EXISTS)
def brouwer(system: Family, present: Variables) -> None:
    """A permanent system has a positive equilibrium (Hofbauer and Sigmund 1998).

    Suppose that
    1. the face is invariant, and holds some variable, and
    2. the system on that face is permanent.

    Then the face has an equilibrium, by Brouwer's fixed point theorem.
    """
    absent = system.without(present)
    with system.hypothesis(1, "the face is invariant"):
        demand(present and system.invariant(absent), "a variable leaves zero")
    with system.hypothesis(2, "the face is permanent"):
        system.eliminating(zeros(absent)).establish(Claim.INVADABLE)


@theorem(Claim.EXISTS)
def solved(system: Family, present: Variables) -> None:
    """An exact solution.

    Suppose that
    1. the equations of the equilibrium hold no free parameter, and
    2. some point solves them.

    Then the face has an equilibrium.
    """
    resting = system.at_rest(system.point(present))
    with system.hypothesis(1, "no parameter is free"):
        demand(resting.symbols() <= set(present), "one example would not cover its values")
    with system.hypothesis(2, "a point solves the equations"):
        system.example(resting)


@theorem(Claim.NOT_EXISTS)
def no_equilibrium(system: Family, present: Variables) -> None:
    """A contradiction.

    Suppose that
    1. the equations of an equilibrium on the face contradict each other.

    Then the face has no equilibrium.
    """
    with system.hypothesis(1, "the equations contradict each other"):
        system.require(FALSE, system.at_rest(system.point(present)))


@theorem(Claim.UNIQUE)
def elimination(system: Family, point: Values, given: Condition | None = None) -> None:
    """Uniqueness, by elimination.

    Suppose that
    1. no solution of the equations on the face of an equilibrium differs from it.

    Then that face has no other equilibrium.
    """
    with system.hypothesis(1, "a second solution equals the first"):
        system.require(FALSE, another(system, point, present_at(point)))


@theorem(Claim.NOT_UNIQUE)
def two_equilibria(system: Family, point: Values, given: Condition) -> None:
    """A second equilibrium.

    Suppose that
    1. the face of an equilibrium has another, which also meets what is `given` of coordinates.

    Then the first is not the only such equilibrium.
    """
    present = present_at(point)
    meets_given = given.at({point[x]: x for x in present})
    with system.hypothesis(1, "there is a second equilibrium"):
        system.example(every([another(system, point, present), meets_given]))
