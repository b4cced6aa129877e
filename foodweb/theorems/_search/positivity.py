"""Guesses at why solutions stay positive, or do not."""

from collections.abc import Iterator

import sympy as sp

from foodweb.theorems._checker.algebra.polynomials import is_rational
from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import positivity
from foodweb.theorems._search.algebra import is_polynomial, terms
from foodweb.theorems._search.estimates import majorants
from foodweb.theorems._search.trials import Trial, guesses


@guesses(Claim.POSITIVE)
def positive(s: Trial) -> Iterator[Plan]:
    """Nagumo's theorem, or Grönwall's inequality where a denominator vanishes on the boundary."""
    if not is_rational(*s.rates.values()):
        yield Plan(positivity.continuous_rates)
    else:
        yield Plan(positivity.nagumo)
        found: dict[sp.Symbol, positivity.Decay] = {}
        for x in s.variables * len(s.variables):
            estimate = None if x in found else _slow_decay(s, x, tuple(found))
            if estimate:
                found[x] = estimate
        yield Plan(positivity.gronwall, decays=list(found.values()))
    s.note("It was not shown that the equations are defined and keep solutions positive.")


def _slow_decay(s: Trial, x: sp.Symbol, safe: Variables) -> positivity.Decay | None:
    """A g with x′ ≥ −g·x, whose poles are only where `safe` variables vanish."""
    g, parts = sp.S.Zero, []
    for shape, c in terms(s.rates[x], s.variables).items():
        top, bottom = sp.fraction(c)
        signed = s.has(c, ">=") or s.has(c, "<=")
        for piece in [c] if signed else [t / bottom for t in sp.Add.make_args(sp.expand(top))]:
            options = (k * m for k, m in majorants(s, shape) if is_polynomial(m / x, safe))
            larger = 0 if s.has(piece, ">=") else next(options, None)
            if larger is None:
                return None
            g -= piece * larger / x
            parts.append(piece * (shape.formula - larger))
    return positivity.Decay(x, g, parts)


@guesses(Claim.NOT_POSITIVE)
def escapes(s: Trial) -> Iterator[Plan]:
    """Any variable may cross zero."""
    return (Plan(positivity.escape, x=x) for x in s.variables if is_rational(*s.rates.values()))
