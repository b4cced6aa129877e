"""Solutions are bounded, by the comparison theorem for differential inequalities (Teschl 2012).

The variables are bounded one after another, and `heights` holds the eventual bounds so far. A
bounded variable enters later estimates through a symbol for its ceiling. Those estimates hold for
every positive ceiling, so they also rule out blowing up in finite time.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import Condition, Values, domain, every, sign
from ..algebra.placeholders import Ceiling, Provisional
from ..logic.arguments import Plan, Variables, theorem
from ..logic.claims import Claim
from ..logic.faces import zeros
from ..logic.family import Family
from ..rejection import demand
from .positivity import Parts, sum_of_parts

Bounds = dict[sp.Expr, sp.Expr]  # an eventual upper bound for each variable or total


@dataclass(frozen=True)
class Bounded:
    """The eventual bounds that some estimates give, and the bound of each variable by them."""

    bounds: Bounds
    heights: Values

    def after(self, system: Family, found: Bounds) -> "Bounded":
        """The same with a further estimate. A variable's own bound comes before a total's."""
        heights = dict(self.heights)
        for total, bound in found.items():
            for x in system.variables:
                if total == x or (total.has(x) and x not in heights):
                    height = bound / total.diff(x)
                    heights[x] = height if system.reduced(height) != 0 else sp.S.One
        return Bounded(self.bounds | found, heights)

    @property
    def region(self) -> Condition:
        """The condition that the bounds hold, as they do on a limit set."""
        return every(sign(bound - total, ">=") for total, bound in self.bounds.items())


def below_ceilings(variables: Collection[sp.Symbol]) -> Condition:
    """The condition that each of these variables is below its ceiling."""
    return every(sign(Ceiling(x) - x, ">") for x in variables)


def at_heights(system: Family, formula: sp.Expr, heights: Values) -> sp.Expr:
    """The limit of a constant as each ceiling comes down to its variable's eventual bound."""
    ceilings = {Ceiling(x): height for x, height in heights.items()}
    system.constant(formula)
    if not system.shows(domain(formula), faces=tuple(ceilings)):
        system.require(domain(formula, at=ceilings))
    return system.put(formula, ceilings)


def total_of(weights: Values) -> sp.Expr:
    """The sum of some variables, each times its weight."""
    return sp.Add(*(weight * x for x, weight in weights.items()))


def require_weights(system: Family, weights: Values) -> None:
    """Require that weights belong to some of the variables, and are positive constants."""
    demand(weights and set(weights) <= set(system.variables), "a total is one of variables")
    system.constant(*weights.values())
    demand(not sp.Tuple(*weights.values()).atoms(Provisional), "a weight holds a ceiling or a mean")
    system.require(every(sign(weight, ">") for weight in weights.values()))


@theorem(Claim.ESTIMATE, Claim.OUTRIGHT_ESTIMATE)
def total(
    system: Family, heights: Values, *, weights: Values, mu: sp.Expr, M: sp.Expr, parts: Parts
) -> Bounds:
    """A linear differential inequality.

    Suppose that
    1. W is a total of variables with positive constant weights,
    2. μ and M are constants, with μ > 0, and
    3. W′ + μW ≤ M while the bounded variables are below their ceilings.

    Then lim sup W ≤ M/μ.
    """
    W = total_of(weights)
    with system.hypothesis(1, "the weights are positive constants"):
        require_weights(system, weights)
    with system.hypothesis(2, "μ and M are constants, with μ > 0"):
        system.constant(mu, M)
        system.require(sign(mu, ">"))
    with system.hypothesis(3, "W′ + μW ≤ M"):
        slack = M - mu * W - system.derivative(W)
        sum_of_parts(system, slack, below_ceilings(heights), parts=parts)
    return {W: at_heights(system, M / mu, heights)}


@theorem(Claim.ESTIMATE, Claim.OUTRIGHT_ESTIMATE)
def barrier(
    system: Family, heights: Values, *, x: sp.Symbol, g: sp.Expr, B: sp.Expr, parts: Parts
) -> Bounds:
    """Comparison with an equation in one variable.

    Suppose that
    1. g holds no variable but x,
    2. B ≥ 0,
    3. g < 0 wherever x > B, and
    4. x′ ≤ g there, while the bounded variables are below their ceilings.

    Then lim sup x ≤ B.
    """
    beyond = sign(x - B, ">")
    with system.hypothesis(1, "g holds no other variable"):
        demand(not g.has(*system.without([x])), "it does")
    with system.hypothesis(2, "B ≥ 0"):
        system.require(sign(B, ">="))
    with system.hypothesis(3, "g < 0 beyond B"):
        system.require(sign(g, "<"), beyond)
    with system.hypothesis(4, "x′ ≤ g beyond B"):
        where = every([below_ceilings(heights), beyond])
        sum_of_parts(system, g - system.rates[x], where, parts=parts)
    return {x: at_heights(system, B, heights)}


@theorem(Claim.ESTIMATE)
def falling(system: Family, heights: Values, *, x: sp.Symbol, B: sp.Expr) -> Bounds:
    """A rate that is negative, however slightly, as where fear slows a prey's every change.

    Suppose that
    1. B ≥ 0, and
    2. wherever x > B in the closed orthant, the rates are defined and x′ < 0, while the bounded
       variables are below their ceilings.

    Then x is bounded along each solution, which is all that later estimates need. If those bound
    the other variables, the solution has a compact limit set. Where x is largest on that set,
    x′ = 0. So lim sup x ≤ B.
    """
    with system.hypothesis(1, "B ≥ 0"):
        system.require(sign(B, ">="))
    with system.hypothesis(2, "x′ < 0 beyond B"):
        falls = every([system.defined, sign(system.rates[x], "<")])
        where = every([below_ceilings(heights), sign(x - B, ">")])
        system.require(falls, where, faces=system.without([x]))
    return {x: at_heights(system, B, heights)}


@theorem(Claim.ESTIMATE, Claim.OUTRIGHT_ESTIMATE)
def box(
    system: Family, heights: Values, *, corner: Values, r: Parts, A: sp.Matrix, parts: list[Parts]
) -> Bounds:
    """Comparison with Lotka–Volterra mutualists (Hofbauer and Sigmund 1998).

    Let v be the `corner`. Suppose that
    1. v, r and A are constants, and v and r are positive,
    2. A has no positive entry off its diagonal,
    3. Av = r, and
    4. x′ᵢ ≤ xᵢ(r − Ax)ᵢ, while the bounded variables are below their ceilings.

    Then lim sup x ≤ v. For the largest ratio xᵢ/vᵢ falls while it exceeds 1.
    """
    variables, v = list(corner), list(corner.values())
    places = range(len(variables))
    with system.hypothesis(1, "v and r are positive constants"):
        system.constant(*v, *r, *A)
        system.require(every(sign(entry, ">") for entry in [*v, *r]))
    with system.hypothesis(2, "A is not positive off its diagonal"):
        system.require(every(sign(A[i, j], "<=") for i in places for j in places if i != j))
    with system.hypothesis(3, "Av = r"):
        demand(all(system.reduced(A[i, :].dot(v) - r[i]) == 0 for i in places), "they differ")
    with system.hypothesis(4, "x′ ≤ x(r − Ax)"):
        for i, x in enumerate(variables):
            slack = x * (r[i] - A[i, :].dot(variables)) - system.rates[x]
            sum_of_parts(system, slack, below_ceilings(heights), parts=parts[i])
    return {x: at_heights(system, corner[x], heights) for x in variables}


def _in_turn(system: Family, claim: Claim, estimates: Sequence[Plan]) -> Bounded:
    found = Bounded({}, {})
    for estimate in estimates:
        found = found.after(system, system.apply(claim, estimate, found.heights))
    return found


@theorem(Claim.BOUNDED)
def comparison(system: Family, *, estimates: Sequence[Plan]) -> Bounded:
    """Boundedness.

    Suppose that
    1. solutions stay in the orthant, and
    2. some estimates, one after another, bound every variable.

    Then one bound holds eventually for all solutions.
    """
    found = Bounded({}, {})
    with system.hypothesis(1, "solutions stay in the orthant"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "every variable gets a bound"):
        found = _in_turn(system, Claim.ESTIMATE, estimates)
        demand(not system.without(found.heights), "one has none")
    return found


@theorem(Claim.NOT_BOUNDED)
def growth(system: Family, *, absent: Variables, U: sp.Expr, level: int, strict: bool) -> None:
    """A function that never falls. If it is `strict`, it rises.

    Suppose that
    1. a face is invariant, and holds some variable,
    2. solutions on that face are defined and stay in its orthant,
    3. U is a polynomial in its variables with positive coefficients, and is not constant, and
    4. U′ ≥ 0 on the face wherever U exceeds some level.

    Then a solution on which U starts above any proposed bound stays above it.
    """
    with system.hypothesis(1, "the face is invariant"):
        demand(system.without(absent), "the face is empty")
        demand(system.invariant(absent), "a variable leaves zero")
    face = system.eliminating(zeros(absent))
    with system.hypothesis(2, "solutions on the face stay in the orthant"):
        face.require(face.defined, faces=face.variables)
        face.establish(Claim.POSITIVE)
    with system.hypothesis(3, "U is an unbounded polynomial"):
        demand(U.free_symbols and U.free_symbols <= set(face.variables), "U may be bounded")
        demand(U.is_polynomial(), "U may be bounded")
        demand(min(sp.Poly(U, *face.variables).coeffs()) > 0, "U may be bounded")
    with system.hypothesis(4, "U never falls once it is large"):
        rises = sign(face.derivative(U), ">" if strict else ">=")
        face.require(rises, sign(U - int(level), ">"))


@theorem(Claim.BELOW_BOUND)
def estimated(
    system: Family, function: sp.Expr, bound: sp.Expr, *, estimates: Sequence[Plan]
) -> Bounded:
    """A printed bound, from one of ours.

    Suppose that
    1. solutions stay in the orthant,
    2. some estimates give an eventual bound for the function, and
    3. that is at most the printed bound.

    Then lim sup of the function is at most the printed bound.
    """
    found, ours = Bounded({}, {}), bound
    with system.hypothesis(1, "solutions stay in the orthant"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "an estimate bounds the function"):
        found = _in_turn(system, Claim.OUTRIGHT_ESTIMATE, estimates)
        matches = [B for W, B in found.bounds.items() if system.reduced(W - function) == 0]
        demand(matches, "none is of this function")
        ours = matches[-1]
    with system.hypothesis(3, "our bound is at most the printed one"):
        system.require(sign(bound - ours, ">="))
    return found


@theorem(Claim.BELOW_BOUND)
def turning_back(system: Family, function: sp.Expr, bound: sp.Expr, *, bounded: Plan) -> Bounded:
    """A printed bound B on a function W, from the invariance of limit sets (Teschl 2012).

    Suppose that
    1. solutions are bounded,
    2. W is smooth on the closed orthant, and B is a constant, and
    3. wherever W > B within the eventual bounds, the rates are defined and W′ < 0.

    Then lim sup W ≤ B. For where W is largest on a limit set, W′ = 0.
    """
    found = Bounded({}, {})
    with system.hypothesis(1, "solutions are bounded"):
        found = system.apply(Claim.BOUNDED, bounded)
    with system.hypothesis(2, "W is smooth, and B constant"):
        system.smooth(function, faces=system.variables)
        system.constant(bound)
    with system.hypothesis(3, "W′ < 0 wherever W > B"):
        falls = every([system.defined, sign(system.derivative(function), "<")])
        system.require(falls, found.region, sign(function - bound, ">"), faces=system.variables)
    return found


@theorem(Claim.NOT_BELOW_BOUND)
def resting_above(system: Family, function: sp.Expr, bound: sp.Expr, *, absent: Variables) -> None:
    """An equilibrium beyond a printed bound.

    Suppose that
    1. the function exceeds the bound at some equilibrium, on the face without `absent`.

    Then the constant solution there breaks the bound for all time.
    """
    point = system.point(system.without(absent))
    with system.hypothesis(1, "an equilibrium exceeds the bound"):
        system.example(every([system.at_rest(point), sign(function - bound, ">", point)]))


@theorem(Claim.NOT_BELOW_BOUND)
def growing_above(
    system: Family, function: sp.Expr, bound: sp.Expr, *, absent: Variables, level: int
) -> None:
    """A function that has no bound at all.

    Suppose that
    1. on an invariant face, the function itself is a U of `growth`.

    Then a solution on which it starts above the bound stays above it.
    """
    with system.hypothesis(1, "the function never falls once it is large"):
        U = sp.expand(system.put(function, zeros(absent)))
        growth(system, absent=absent, U=U, level=level, strict=False)
