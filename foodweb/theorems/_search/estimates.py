"""Polynomial upper bounds for a rate, found term by term as one would by hand."""

import itertools
from collections.abc import Callable, Iterator, Sequence

import sympy as sp

from foodweb.theorems._checker.algebra.placeholders import Ceiling
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._search.algebra import Shape, factored, is_polynomial, powers, terms
from foodweb.theorems._search.trials import Trial

Polynomial = dict[sp.Expr, sp.Expr]  # the coefficient of each monomial


def majorants(s: Trial, shape: Shape) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Coefficients and monomials that exceed a shape: a denominator exceeds each of its terms."""
    found = terms(shape.denominator, s.variables)
    if all(s.has(c, ">=") for c in found.values()):
        yield from ((1 / c, shape.monomial / d.monomial) for d, c in found.items() if s.has(c, ">"))


def cap(s: Trial, gain: Shape, loss: Shape) -> sp.Expr | None:
    """The most that a gain can be as a multiple of a loss, if it is that loss times a factor that
    saturates, such as y/(1 + y) or 1/(1 + k·y). The loss must hold two variables."""
    if gain.denominator == loss.denominator or len(powers(loss.monomial)) < 2:
        return None
    ratio = terms(factored(gain.formula / loss.formula), s.variables)
    if len(ratio) != 1:
        return None
    ((shape, scale),) = ratio.items()
    return next((scale * k for k, monomial in majorants(s, shape) if monomial == 1), None)


def _unsaturated(s: Trial, rate: sp.Expr) -> tuple[dict[Shape, sp.Expr], list[sp.Expr]]:
    """The terms of a rate, with each saturating gain set against a loss; and what that adds."""
    found, added = dict(terms(rate, s.variables)), []
    for gain, loss in itertools.permutations(list(found), 2):
        k = cap(s, gain, loss) if gain in found and loss in found else None
        if k is not None and s.has(found[gain], ">") and s.has(found[loss], "<"):
            added.append(found[gain] * (k * loss.formula - gain.formula))
            found[loss] = factored(found[loss] + k * found.pop(gain))
    return found, added


def extreme(s: Trial, kind: type, values: Sequence[sp.Expr]) -> sp.Expr:
    """The largest or smallest of some values, without those that are known not to be it."""
    kept, op = list(dict.fromkeys(values)), ">=" if kind is sp.Max else "<="
    for value in list(kept):
        if any(other != value and s.has(other - value, op) for other in kept):
            kept.remove(value)
    return kind(*kept, evaluate=False) if len(kept) > 1 else kept[0]


def positive_part(s: Trial, value: sp.Expr) -> sp.Expr:
    """max(value, 0), without the maximum if the sign is known."""
    return extreme(s, sp.Max, [sp.S.Zero, value])


def as_formula(polynomial: Polynomial) -> sp.Expr:
    """The sum of a polynomial's terms."""
    return sp.Add(*(c * monomial for monomial, c in polynomial.items()))


def above(
    s: Trial,
    rate: sp.Expr,
    bounded: Variables,
    preference: Callable[[sp.Expr], int] = lambda monomial: sum(powers(monomial).values()),
) -> tuple[Polynomial, list[sp.Expr]] | None:
    """A polynomial in the other variables that exceeds `rate` while the `bounded` ones are below
    their ceilings, and what it gains on each term.

    A loss is kept if it holds one variable alone, and dropped otherwise. Of the monomials that
    exceed a gain, the one that `preference` rates lowest is used.
    """
    found: Polynomial = {}
    ones, ceilings = dict.fromkeys(bounded, sp.S.One), {x: Ceiling(x) for x in bounded}
    shapes, excess = _unsaturated(s, rate)
    for shape, c in shapes.items():
        options = list(majorants(s, shape))
        if not options:
            return None
        monomial = shape.monomial.xreplace(ones)
        alone = len(powers(monomial)) <= 1 and is_polynomial(monomial)
        is_kept = alone and shape == Shape(monomial)
        gain = sp.S.Zero if is_kept else positive_part(s, c)
        if is_kept:
            coefficient = c
        elif gain != 0:
            options = [pair for pair in options if is_polynomial(pair[1])]
            if not options:
                return None
            scale, larger = min(options, key=lambda pair: preference(pair[1].xreplace(ones)))
            monomial = larger.xreplace(ones)
            coefficient = gain * scale * (larger / monomial).xreplace(ceilings)
        else:
            below = monomial / shape.formula  # the loss is least when this is greatest
            kept = alone and is_polynomial(monomial / shape.monomial)
            kept = kept and not below.has(*s.without(bounded))
            coefficient = c / below.xreplace(ceilings) if kept else sp.S.Zero
        if coefficient != 0:
            found[monomial] = found.get(monomial, sp.S.Zero) + coefficient
        excess.append(coefficient * monomial - c * shape.formula)
    return found, [part for part in excess if part != 0]
