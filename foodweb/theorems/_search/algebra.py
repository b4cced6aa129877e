"""Rational formulas as the sums of terms that a modeller wrote, and in factors."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import sympy as sp
from flint import fmpz_mpoly, fmpz_mpoly_ctx

from foodweb._analysis.exact import factorise
from foodweb.theorems._checker.algebra.placeholders import Placeholder
from foodweb.theorems._checker.algebra.polynomials import Ring, atoms, is_rational
from foodweb.theorems._checker.logic.arguments import Variables


class Unknown(Exception):
    """The search could not tell, with the effort that it was allowed."""


class Scratch(Placeholder):
    """A symbol of the search's own, such as the name of a coefficient."""


class FastRing(Ring):
    """The checker's ring on FLINT's polynomials. It factorises none with over `largest` terms."""

    largest = 10**6

    def __init__(self, unknowns: Sequence[sp.Expr]) -> None:
        context = fmpz_mpoly_ctx.get(("v", len(unknowns) + 1), "lex")
        self.unknowns, self.product, self.factors = unknowns, cache(self._product), []
        self.gens, self.one = list(context.gens()), context.constant(1)

    def coefficients(self, value: Any, index: int) -> list[Any]:
        """The coefficients of the powers of one unknown, the lowest first."""
        found = []
        while value:
            found.append(value.subs({index: 0}))
            value = (value - found[-1]) / self.gens[index]
        return found

    def factorise(self, value: Any) -> tuple[sp.Rational, list[tuple[Any, int]]]:
        """A polynomial other than zero, as a constant and factors with their exponents."""
        if len(value) > self.largest:
            raise Unknown
        found = _irreducible(value)
        lead = sp.prod(int(f.leading_coefficient()) ** k for f, k in found)
        return sp.Rational(int(value.leading_coefficient()), lead), found


def _irreducible(value: fmpz_mpoly) -> list[tuple[fmpz_mpoly, int]]:
    return [(f if f.leading_coefficient() > 0 else -f, int(k)) for f, k in factorise(value)]


def factorised_terms(terms: dict) -> list[tuple[dict, int]]:
    """The factors of a polynomial, for the checker. Polynomials map exponents to coefficients."""
    context = fmpz_mpoly_ctx.get(("v", len(next(iter(terms)))), "lex")
    found = _irreducible(context.from_dict({powers: int(c) for powers, c in terms.items()}))
    return [({tuple(map(int, ks)): int(c) for ks, c in f.terms()}, k) for f, k in found]


@lru_cache(maxsize=512)
def ring_of(unknowns: frozenset[sp.Expr]) -> FastRing:
    """The polynomials in some unknowns, which are in the checker's order."""
    return FastRing(sorted(unknowns, key=str))


@lru_cache(maxsize=4096)
def factors(formula: sp.Expr) -> tuple[sp.Rational, tuple[tuple[sp.Expr, int], ...]]:
    """A formula as a constant and irreducible polynomials with their exponents."""
    ring = ring_of(frozenset(atoms(formula)))
    try:
        constant, found = ring.product(formula)
    except ZeroDivisionError:
        return sp.nan, ()
    return constant, tuple(
        (ring.expression(ring.factors[f]), k) for f, k in found.items() if constant
    )


@lru_cache(maxsize=4096)
def factored(formula: sp.Expr) -> sp.Expr:
    """A rational formula in factors, with a minus sign taken into a difference if there is one."""
    formula = sp.S(formula)
    if not is_rational(formula):
        return formula
    constant, found = factors(formula)
    parts = []
    for f, k in found:
        if constant.is_negative and k % 2 and any(t.could_extract_minus_sign() for t in f.args):
            constant, f = -constant, -f
        parts.append(f**k)
    return sp.Mul(constant, *parts)


def roots(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The zeros in `x` of a rational formula's linear factors."""
    found = factors(formula)[1] if is_rational(formula) else ()
    return [factored(x - f / f.diff(x)) for f, k in found if k > 0 and is_linear(f, x)]


def is_linear(polynomial: sp.Expr, x: sp.Symbol) -> bool:
    """Whether an expanded polynomial has degree 1 in `x`."""
    return polynomial.has(x) and not any(p.base == x for p in polynomial.atoms(sp.Pow))


@dataclass(frozen=True)
class Shape:
    """What a term holds of the variables: a monomial, perhaps with negative powers, over sums."""

    monomial: sp.Expr = sp.S.One
    denominator: sp.Expr = sp.S.One

    def __mul__(self, other: "Shape") -> "Shape":
        return Shape(self.monomial * other.monomial, self.denominator * other.denominator)

    @property
    def formula(self) -> sp.Expr:
        """The shape as one formula."""
        return self.monomial / self.denominator


def powers(product: sp.Expr) -> dict[sp.Expr, int]:
    """The factors of a product, with their whole exponents."""
    pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(product) if factor != 1)
    return {base: int(exponent) for base, exponent in pairs}


def is_polynomial(monomial: sp.Expr, apart_from: Iterable[sp.Symbol] = ()) -> bool:
    """Whether a monomial has no negative power, some variables aside."""
    return all(k > 0 or x in apart_from for x, k in powers(monomial).items())


def summands(formula: sp.Expr, variables: Variables) -> Iterator[sp.Expr]:
    """The terms of a sum, with constant weights multiplied in."""
    for term in sp.Add.make_args(formula):
        scale, rest = term.as_independent(*variables, as_Add=False)
        if rest.is_Add:
            yield from (scale * part for part in summands(rest, variables))
        else:
            yield term


@lru_cache(maxsize=1024)
def terms(formula: sp.Expr, variables: Variables) -> dict[Shape, sp.Expr]:
    """The coefficient of each shape. Sums are multiplied out, but denominators are not merged."""
    found: dict[Shape, sp.Expr] = {}
    for coefficient, shape in _terms(formula, variables):
        found[shape] = found.get(shape, 0) + coefficient
    return {shape: factored(total) for shape, total in found.items() if factored(total) != 0}


def _terms(formula: sp.Expr, variables: Variables) -> Iterator[tuple[sp.Expr, Shape]]:
    base, exponent = formula.as_base_exp()
    if not formula.has(*variables):
        yield formula, Shape()
    elif base in variables:
        yield sp.S.One, Shape(formula)
    elif formula.is_Add:
        for part in formula.args:
            yield from _terms(part, variables)
    elif formula.is_Mul or exponent > 0:
        yield from _multiplied(
            formula.args if formula.is_Mul else [base] * int(exponent), variables
        )
    else:
        constant, found = factors(formula)
        below = sp.Mul(*(f**-k for f, k in found if k < 0 and f.is_Add and f.has(*variables)))
        rest = [f**k for f, k in found if k > 0 or f not in powers(below)]
        for coefficient, shape in _multiplied([constant, *rest], variables):
            yield coefficient, shape * Shape(denominator=below)


def _multiplied(parts: Sequence[sp.Expr], variables: Variables) -> Iterator[tuple[sp.Expr, Shape]]:
    for chosen in itertools.product(*(list(_terms(part, variables)) for part in parts)):
        shape = Shape()
        for _, other in chosen:
            shape *= other
        yield sp.Mul(*(coefficient for coefficient, _ in chosen)), shape
