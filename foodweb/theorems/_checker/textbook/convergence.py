"""Every positive solution tends to an equilibrium. The facts say that the point is one.

It is called *attracting* if, besides, no other compact invariant set lies among positive points.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ..algebra.conditions import Condition, Values, domain, every, sign, some
from ..logic.arguments import Plan, Variables, theorem
from ..logic.claims import Claim
from ..logic.faces import subsets, zeros
from ..logic.family import Family
from ..rejection import demand
from .bounds import Bounded, require_weights, total_of
from .equilibria import elimination, present_at
from .invariant_sets import confined
from .permanence import Dissipation


@theorem(Claim.GLOBALLY_STABLE)
def closed_form(system: Family, point: Values, *, formulas: list, then: Plan) -> None:
    """Formulas in the place of the coordinates.

    Suppose that
    1. some constants equal the equilibrium's positive coordinates, and
    2. every positive solution tends to the point that they give.

    Then every positive solution tends to the equilibrium.
    """
    same = point | dict(zip(present_at(point), formulas, strict=True))
    with system.hypothesis(1, "the formulas are the coordinates"):
        system.constant(*formulas)
        system.require(every(sign(same[x] - point[x], "==") for x in point))
    with system.hypothesis(2, "solutions tend to that point"):
        system.apply(Claim.GLOBALLY_STABLE, then, same)


@theorem(Claim.GLOBALLY_STABLE, Claim.ATTRACTING)
def follower(system: Family, point: Values, *, x: sp.Symbol) -> None:
    """A variable that follows the others.

    Suppose that
    1. solutions stay positive,
    2. x affects no other variable, and its own rate is linear in x,
    3. the slope of that rate is negative at the point, and
    4. the point is attracting for the other variables.

    Then x converges once the others do, and the point is attracting.
    """
    others = {y: system.rates[y] for y in system.without([x])}
    slope = system.reduced(system.rates[x].diff(x))
    with system.hypothesis(1, "solutions stay positive"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "x affects nothing, and its rate is linear"):
        demand(others and not sp.Tuple(slope, *others.values()).has(x), "it is no follower")
    with system.hypothesis(3, "the slope is negative"):
        system.require(sign(slope, "<", point))
    with system.hypothesis(4, "the other variables converge"):
        limits = [limit for limit in system.defined.conjuncts() if x not in limit.symbols()]
        leaders = replace(system, rates=others, defined=every([*limits, domain(*others.values())]))
        leaders.establish(Claim.ATTRACTING, {y: point[y] for y in others})


@theorem(Claim.ACYCLIC)
def dulac(system: Family, point: Values, *, factor: sp.Expr, p: sp.Expr, q: sp.Expr) -> sp.Expr:
    """Dulac's criterion (Hofbauer and Sigmund 1998).

    In the plane of x and y, let B = factor·xᵖy^q, and let f be the field of rates. Suppose that
    1. p and q are constants, and B and f are smooth at positive points, where B is never zero,
    2. div(Bf)/B is nowhere positive, and
    3. it is negative at the point, or at twice or three times the point.

    Being rational, it is then negative almost everywhere. So there is no cycle or homoclinic loop.
    """
    (x, f), (y, g) = system.rates.items()
    plain = ((factor * f).diff(x) + (factor * g).diff(y)) / factor
    divergence = system.reduced(plain + p * f / x + q * g / y)
    with system.hypothesis(1, "B is smooth, and never zero"):
        system.constant(p, q)
        system.smooth(factor, p, q)
        system.require(every([system.defined, sign(factor, "!=")]))
    with system.hypothesis(2, "the divergence is nowhere positive"):
        system.require(sign(divergence, "<="))
    with system.hypothesis(3, "it is negative somewhere"):
        places = [{x: k * point[x], y: k * point[y]} for k in (1, 2, 3)]
        system.require(some(sign(divergence, "<", place) for place in places))
    return divergence


@theorem(Claim.GLOBALLY_STABLE, Claim.ATTRACTING)
def poincare_bendixson(system: Family, point: Values) -> None:
    """The Poincaré–Bendixson theorem (Teschl 2012).

    In the plane, a compact limit set is an equilibrium, a cycle, or equilibria joined by orbits.
    Suppose that
    1. there are two variables, and both are positive at the point,
    2. there is no cycle or loop,
    3. there is no other positive equilibrium, and
    4. the system is permanent.

    Then the point is attracting.
    """
    with system.hypothesis(1, "the point is inside a plane"):
        demand(len(present_at(point)) == len(point) == 2, "it is not")
    with system.hypothesis(2, "there is no cycle or loop"):
        system.establish(Claim.ACYCLIC, point)
    with system.hypothesis(3, "there is no other positive equilibrium"):
        elimination(system, point)
    with system.hypothesis(4, "the system is permanent"):
        system.establish(Claim.INVADABLE)


@theorem(Claim.GLOBALLY_STABLE)
def last_equilibrium(system: Family, point: Values) -> None:
    """The Poincaré–Bendixson theorem, on the boundary (Teschl 2012).

    Suppose that
    1. there are two variables, and the point lies on the boundary,
    2. solutions have compact limit sets, on which the rates are smooth, and
    3. at every other equilibrium that those can hold, an absent species has a positive invasion
       rate.

    Then there is no positive equilibrium to wind around, so solutions tend to equilibria. No
    positive one tends to an equilibrium that is invaded, so all tend to the point.
    """
    held: Variables = ()
    with system.hypothesis(1, "the point is on the boundary of a plane"):
        demand(len(present_at(point)) < len(point) == 2, "it is not")
    with system.hypothesis(2, "the system is dissipative"):
        held = system.establish(Claim.DISSIPATIVE).held
    with system.hypothesis(3, "every other equilibrium is invaded"):
        for absent in subsets(system.without(held)):
            other = system.point(system.without(absent))
            is_point = every(sign(other[x] - point[x], "==") for x in point)
            species = [x for x in absent if system.invariant((x,))]
            invaded = [sign(system.rates[x].diff(x), ">", other) for x in species]
            system.require(some([is_point, *invaded]), system.at_rest(other))


@dataclass(frozen=True)
class Relaxation:
    """A total W that obeys W′ = μ(level − W)."""

    W: sp.Expr
    mu: sp.Expr
    level: sp.Expr


@theorem(Claim.GLOBALLY_STABLE)
def constant_total(system: Family, point: Values, *, weights: Values, x: sp.Symbol) -> Relaxation:
    """Reduction by a total that relaxes to a constant.

    Suppose that
    1. W is a total of variables with positive constant weights,
    2. W′ = μ(c − W), for constants c and μ > 0,
    3. when W = c is used to remove x, the point is attracting for the other variables, and
    4. the system is permanent.

    Then a limit set is compact, positive and invariant, and has W = c. So it is the point.
    """
    W = total_of(weights)
    rate = system.reduced(system.derivative(W))
    mu = system.reduced(-rate.diff(x) / weights[x])
    with system.hypothesis(1, "the weights are positive constants"):
        require_weights(system, weights)
    with system.hypothesis(2, "W′ = μ(c − W), with μ > 0"):
        system.require(sign(mu, ">"))
        system.constant(mu, system.reduced(W + rate / mu))
    level = system.reduced(W + rate / mu)
    with system.hypothesis(3, "the other variables converge"):
        rest = system.eliminating({x: system.reduced(x + (level - W) / weights[x])})
        rest = replace(rest, rates={y: system.reduced(f) for y, f in rest.rates.items()})
        rest.establish(Claim.ATTRACTING, {y: point[y] for y in rest.variables})
    with system.hypothesis(4, "the system is permanent"):
        system.establish(Claim.INVADABLE)
    return Relaxation(W, mu, level)


@theorem()
def dies_out(system: Family, held: Variables, region: Condition, *, weights: Values) -> None:
    """A total that falls to zero, by LaSalle's principle (LaSalle 1960).

    Suppose that
    1. L is a total of variables with positive constant weights,
    2. the face L = 0 is invariant,
    3. L′ ≤ 0 in the region, where the held variables are positive, and
    4. L can stay constant there only at zero.

    Then L = 0 on every compact invariant set in that region.
    """
    rate, faces = system.derivative(total_of(weights)), system.without(held)
    with system.hypothesis(1, "the weights are positive constants"):
        require_weights(system, weights)
    with system.hypothesis(2, "the face L = 0 is invariant"):
        demand(system.invariant(tuple(weights)), "a variable leaves zero")
    with system.hypothesis(3, "L′ ≤ 0"):
        system.require(sign(rate, "<="), region, faces=faces)
    with system.hypothesis(4, "L stays constant only at zero"):
        confined(system, [rate], zeros(weights), faces, region)


@theorem(Claim.GLOBALLY_STABLE)
def extinction(
    system: Family, point: Values, *, dissipative: Plan, totals: Sequence[Values]
) -> None:
    """Convergence to an equilibrium on the boundary.

    Suppose that
    1. solutions have compact limit sets within some bounds,
    2. within those bounds some totals die out, one after another,
    3. they hold just the variables that are absent at the point,
    4. the boundary of the face that is left repels, and
    5. the point is attracting on that face.

    Then a limit set is a compact invariant set inside the point's face, and so is the point.
    """
    found = Dissipation(Bounded({}, {}), ())
    face = system.eliminating(zeros([x for weights in totals for x in weights]))
    with system.hypothesis(1, "the system is dissipative"):
        found = system.apply(Claim.DISSIPATIVE, dissipative)
    with system.hypothesis(2, "the totals die out"):
        rest, region = system, found.bounded.region
        for weights in totals:
            dies_out(rest, found.held, region, weights=weights)
            rest, region = rest.eliminating(zeros(weights)), region.at(zeros(weights))
    with system.hypothesis(3, "the face that is left is the point's"):
        demand(face.variables == present_at(point), "it is another")
    with system.hypothesis(4, "the boundary of that face repels"):
        if face.variables:
            face.establish(Claim.REPELLING, tuple(x for x in found.held if x in face.variables))
    with system.hypothesis(5, "the point is attracting on that face"):
        if face.variables:
            face.establish(Claim.ATTRACTING, {x: point[x] for x in face.variables})
