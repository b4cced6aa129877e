"""Solutions stay in the non-negative orthant, or leave it."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import Condition, every, sign
from ..logic.arguments import theorem
from ..logic.claims import Claim
from ..logic.faces import zeros
from ..logic.family import Family
from ..rejection import demand

Parts = Sequence[sp.Expr]
_SMOOTH = (sp.exp, sp.sin, sp.cos, sp.tanh, sp.sinh, sp.cosh, sp.atan, sp.erf, sp.erfc)
_LIPSCHITZ = (*_SMOOTH, sp.Max, sp.Min, sp.Abs, sp.Add, sp.Mul)


@theorem()
def sum_of_parts(system: Family, quantity: sp.Expr, where: Condition, *, parts: Parts) -> None:
    """An inequality, term by term.

    Suppose that
    1. some parts add up to a quantity, and
    2. none of them is negative `where` a condition holds.

    Then the quantity is not negative there.
    """
    with system.hypothesis(1, "the parts add up"):
        demand(system.reduced(quantity - sp.Add(*parts)) == 0, "they give another quantity")
    with system.hypothesis(2, "no part is negative"):
        for part in parts:
            system.require(sign(part, ">="), where)


@theorem(Claim.POSITIVE)
def nagumo(system: Family) -> None:
    """Nagumo's theorem (Nagumo 1942).

    Suppose that
    1. the rates are smooth on the closed orthant, and
    2. x′ ≥ 0 wherever x = 0, for each variable x.

    Then no solution leaves the orthant, and one that starts positive stays so while it is bounded.
    """
    with system.hypothesis(1, "the rates are smooth on the closed orthant"):
        system.require(system.defined, faces=system.variables)
        system.smooth(*system.rates.values())
    with system.hypothesis(2, "no rate points outwards"):
        for x, rate in system.rates.items():
            system.require(sign(rate, ">=", zeros([x])))


@dataclass(frozen=True)
class Decay:
    """A guess that x′ ≥ −rate·x, with the parts by which the two sides differ."""

    x: sp.Symbol
    rate: sp.Expr
    parts: Parts


@theorem(Claim.POSITIVE)
def gronwall(system: Family, *, decays: Sequence[Decay]) -> None:
    """Grönwall's inequality, for rates with poles on the boundary (Teschl 2012).

    Take the variables in some order. Suppose that
    1. the rates are smooth at positive points,
    2. each variable x has x′ ≥ −g·x for some function g,
    3. that g has no pole while the earlier variables stay away from zero, and
    4. no variable is left out.

    Then a solution that starts positive stays so while it is bounded.
    """
    order = [decay.x for decay in decays]
    with system.hypothesis(1, "the rates are smooth at positive points"):
        system.require(system.defined)
        system.smooth(*system.rates.values())
    with system.hypothesis(2, "each variable decays at most exponentially"):
        for decay in decays:
            excess = system.rates[decay.x] + decay.rate * decay.x
            sum_of_parts(system, excess, every([]), parts=decay.parts)
    with system.hypothesis(3, "the rates of decay have no poles"):
        for k, decay in enumerate(decays):
            system.smooth(decay.rate, faces=system.without(order[:k]))
    with system.hypothesis(4, "no variable is left out"):
        demand(not system.without(order), "one has no estimate")


@theorem(Claim.POSITIVE)
def continuous_rates(system: Family) -> None:
    """Grönwall's inequality, for rates that are not rational (Teschl 2012).

    Write each x′ as x times a continuous function, plus a rest. Suppose that
    1. the rates have values on the closed orthant,
    2. each rest is locally Lipschitz there, and
    3. it is not negative where x = 0.

    Then no solution leaves the orthant. Here it is sympy that judges the signs.
    """
    closed = {x: sp.Dummy(nonnegative=True) for x in system.variables}
    rests = {}
    for x, rate in system.rates.items():
        terms = sp.Add.make_args(rate)
        others = [term for term in terms if not _is_regular((term / x).xreplace(closed), False)]
        rests[closed[x]] = sp.Add(*others).xreplace(closed)

    with system.hypothesis(1, "the rates are defined on the closed orthant"):
        for limit in system.defined.conjuncts():
            demand(limit.kind == "sign", "a pole")
            value = limit.value.xreplace(closed)
            demand(value.is_nonnegative if limit.allowed == {0, 1} else value.is_positive, "a pole")
    with system.hypothesis(2, "each rest is Lipschitz"):
        demand(all(_is_regular(rest, True) for rest in rests.values()), "one may not be")
    with system.hypothesis(3, "no rate points outwards"):
        for x, rest in rests.items():
            demand(rest.xreplace(zeros([x])).is_nonnegative, "a rate may be negative at zero")


def _is_regular(formula: sp.Expr, lipschitz: bool) -> bool:
    """Whether a formula is evidently continuous, or if that is asked, locally Lipschitz."""
    if formula.is_Pow:
        base, exponent = formula.args
        is_product = exponent.is_Integer and exponent > 0
        is_mild = (exponent - 1).is_nonnegative if lipschitz else exponent.is_positive
        regular = is_product or base.is_positive or (base.is_nonnegative and is_mild)
    elif isinstance(formula, sp.log):
        regular = formula.args[0].is_positive
    else:
        regular = isinstance(formula, _LIPSCHITZ) or (formula.is_Atom and formula.is_real)
    return bool(regular) and all(_is_regular(part, lipschitz) for part in formula.args)


@theorem(Claim.NOT_POSITIVE, Claim.NOT_PERMANENT)
def escape(system: Family, *, x: sp.Symbol) -> None:
    """A rate that points outwards.

    Suppose that
    1. at some point with x = 0, the rates are defined and x′ < 0.

    Then positive solutions cross the boundary there.
    """
    face = zeros([x])
    with system.hypothesis(1, "a rate points outwards"):
        system.example(every([system.defined.at(face), sign(system.rates[x], "<", face)]))
