"""Functions that are monotone along solutions."""

from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import TRUE, Values, domain, every, sign, some
from ..algebra.polynomials import atoms, is_rational
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import demand
from .bounds import require_weights
from .decrease import Decrease, decreasing
from .invariant_sets import confined
from .positivity import Parts


@dataclass(frozen=True)
class Asymptote:
    """Near 0 or near ∞, a function of x is a multiple of x^order with the sign of `lead`."""

    order: int
    lead: sp.Expr


def asymptotes(system: Family, formula: sp.Expr, x: sp.Symbol) -> tuple[Asymptote, Asymptote]:
    """How a rational function of x behaves at 0, and at ∞."""
    scale, rest = system.reduced(formula).as_independent(x, as_Add=False)
    top, bottom = (sp.Poly(side, x) for side in sp.fraction(rest))
    lowest = top.EM()[0] - bottom.EM()[0]
    at_zero = Asymptote(lowest, scale * top.EC() * bottom.EC())
    at_infinity = Asymptote(top.degree() - bottom.degree(), scale * top.LC() * bottom.LC())
    return at_zero, at_infinity


def _is_logarithmic(system: Family, V: sp.Expr) -> bool:
    """Whether a function is built from the variables by arithmetic and logarithms."""
    others = [atom for atom in atoms(V) if atom.has(*system.variables) and not atom.is_Symbol]
    return all(isinstance(atom, sp.log) and is_rational(*atom.args) for atom in others)


@theorem()
def proper(system: Family, V: sp.Expr, *, mixed: sp.Expr) -> Variables:
    """A function that keeps solutions in a compact set.

    A function of x tends to ∞ as x → 0 if its slope is at most −c/x there, for some c > 0. It does
    so as x → ∞ if its slope is at least c/x there. Suppose that
    1. V is a `mixed` part, plus a function with a rational slope for each variable,
    2. the mixed part is not negative,
    3. V and the rates are smooth at positive points, and also at zero in each variable whose
       function does not tend to ∞ there, and
    4. each of the functions tends to ∞ with its variable, or else solutions are bounded.

    Then a solution on which V is bounded stays in a compact set, where V and the rates are smooth.
    Returns the variables that may be zero on that set.
    """
    slopes = {x: system.reduced((V - mixed).diff(x)) for x in system.variables}
    with system.hypothesis(1, "V is a sum of functions of one variable, and a mixed part"):
        demand(_is_logarithmic(system, V), "V is not smooth")
        for x, slope in slopes.items():
            demand(is_rational(slope) and not slope.has(*system.without([x])), "it is no such sum")
    with system.hypothesis(2, "the mixed part is not negative"):
        system.require(sign(mixed, ">="))

    may_vanish: Variables = ()
    grows = True
    for x, slope in slopes.items():
        at_zero, at_infinity = asymptotes(system, slope, x)
        if not (at_zero.order <= -1 and system.shows(sign(at_zero.lead, "<"))):
            may_vanish += (x,)
        grows = grows and at_infinity.order >= -1 and system.shows(sign(at_infinity.lead, ">"))

    with system.hypothesis(3, "V and the rates are smooth where solutions can go"):
        system.smooth(mixed, faces=may_vanish)
        system.require(every([domain(V), system.defined]), faces=may_vanish)
    with system.hypothesis(4, "V grows at infinity, or solutions are bounded"):
        if not grows:
            system.establish(Claim.BOUNDED)
    return may_vanish


@theorem(Claim.GLOBALLY_STABLE, Claim.ATTRACTING)
def lasalle(
    system: Family, point: Values, *, V: sp.Expr, mixed: sp.Expr, decrease: Decrease
) -> None:
    """LaSalle's invariance principle (LaSalle 1960).

    Suppose that
    1. solutions stay positive,
    2. V is proper,
    3. V′ ≤ 0, and
    4. the point is the only invariant set on which V′ = 0.

    Then every positive solution tends to the point, and no other compact invariant set is positive.
    """
    faces: Variables = ()
    vanishing: Parts = decrease.parts
    with system.hypothesis(1, "solutions stay positive"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "V is proper"):
        faces = proper(system, V, mixed=mixed)
    with system.hypothesis(3, "V′ ≤ 0"):
        vanishing = decreasing(system, point, V, faces, guess=decrease)
    with system.hypothesis(4, "only the point stays where V′ = 0"):
        confined(system, vanishing, point, faces, TRUE)


def volterra(x: sp.Symbol, centre: sp.Expr) -> sp.Expr:
    """Volterra's term, which is zero at the centre and positive elsewhere."""
    return x - centre - centre * sp.log(x / centre) if centre != 0 else x


@theorem(Claim.NOT_STABLE, Claim.NOT_GLOBALLY_STABLE)
def never_closer(system: Family, point: Values, *, weights: Values) -> sp.Expr:
    """Volterra's function, where it never falls (Goh 1977).

    Let V be a weighted sum of Volterra's terms about an equilibrium. Suppose that
    1. solutions stay positive,
    2. the weights are positive constants, and
    3. V′ ≥ 0.

    Then no other positive solution tends to the equilibrium, where V is least.
    """
    V = sp.Add(*(weights[x] * volterra(x, centre) for x, centre in point.items()))
    with system.hypothesis(1, "solutions stay positive"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "the weights are positive constants"):
        require_weights(system, weights)
    with system.hypothesis(3, "V′ ≥ 0"):
        system.require(sign(system.derivative(V), ">="))
    return V


@theorem(Claim.NOT_PERMANENT)
def drift(system: Family, *, V: sp.Expr, x: sp.Symbol) -> None:
    """A drift away from every compact set.

    Suppose that
    1. V and the rates are smooth at positive points,
    2. V tends to ∞ as the variable x tends to 0, or as it tends to ∞, and
    3. V′ ≥ 0.

    Then the system is not permanent. For V can start as large as one likes, but is bounded on any
    compact set of positive points.
    """
    with system.hypothesis(1, "V and the rates are smooth"):
        demand(x in system.variables and _is_logarithmic(system, V), "V is not smooth")
        system.require(every([system.defined, domain(V)]))
    with system.hypothesis(2, "V is unbounded"):
        at_zero, at_infinity = asymptotes(system, V.diff(x), x)
        ways = []
        if at_zero.order <= -1:
            ways.append(sign(at_zero.lead, "<"))
        if at_infinity.order >= -1:
            ways.append(sign(at_infinity.lead, ">"))
        system.require(some(ways))
    with system.hypothesis(3, "V′ ≥ 0"):
        system.require(sign(system.derivative(V), ">="))
