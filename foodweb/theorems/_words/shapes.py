"""The shape in which a person would write a formula: in factors, with like terms gathered."""

from functools import lru_cache
from typing import Any

import sympy as sp

from foodweb.theorems._checker.algebra.polynomials import atoms, is_plain
from foodweb.theorems._search import FastRing, factors, ring_of

FEWEST_TERMS, MOST_TERMS = 4, 120  # of a polynomial whose terms are worth gathering


@lru_cache(maxsize=2**14)
def length(formula: sp.Basic) -> int:
    """How many letters, numbers and signs there are to read."""
    if formula.is_Add:
        return sum(map(length, formula.args)) + len(formula.args) - 1
    if formula.is_Pow:
        return length(formula.args[0]) + (0 if formula.args[1] == -1 else 1)
    if formula.is_Rational:
        return (len(f"{abs(formula.p)}{formula.q}") + 1) // 2 if formula != -1 else 0
    return sum(map(length, formula.args)) if formula.args else 1


def is_negative(term: sp.Expr) -> bool:
    """Whether a term is written with a minus sign."""
    return bool(term.as_coeff_Mul()[0] < 0)


def is_difference(formula: sp.Expr) -> bool:
    """Whether a formula is a sum with terms of both signs."""
    return len(set(map(is_negative, sp.Add.make_args(formula)))) > 1


@lru_cache(maxsize=4096)
def in_factors(formula: Any) -> sp.Expr:
    """A formula in factors, so that its sign shows. A maximum or a root counts as one letter."""
    formula = sp.S(formula)
    ring = ring_of(frozenset(atoms(formula)))
    try:
        constant, exponents = ring.product(formula)
    except ZeroDivisionError:
        return sp.nan
    return _product(ring, constant, [(ring.factors[f], k) for f, k in exponents.items()])


def shortest(formula: Any) -> sp.Expr:
    """A formula in factors, term by term or as it stands, whichever is the least to read."""
    formula = sp.S(formula)
    product = in_factors(formula)
    options = [product, formula]
    if formula.is_Add:
        options.insert(1, sp.Add(*map(in_factors, formula.args)))
    if 8 < length(product) < 100:
        top, bottom = sp.fraction(product)
        if not bottom.is_number and not bottom.atoms(sp.Add):
            options.append(sp.Add(*(term / bottom for term in sp.Add.make_args(top))))
    return min(options, key=length)


def without_positive_factors(formula: sp.Expr) -> sp.Expr:
    """A formula with the same sign, without the factors that are plainly positive."""
    constant, found = factors(formula)
    unclear = [factor**k for factor, k in found if is_difference(factor)]
    return in_factors(sp.Mul(sp.sign(constant), *unclear) if unclear else formula)


def _product(ring: FastRing, constant: sp.Rational, powers: list[tuple[Any, int]]) -> sp.Expr:
    """A constant times powers, with a minus sign taken into a difference if there is one."""
    parts = []
    for factor, k in powers:
        if constant < 0 and k % 2 and not is_plain(factor):
            constant, factor = -constant, -factor
        parts.append(_gathered(ring, factor) ** k)
    return sp.Mul(constant, *parts)


def _gathered(ring: FastRing, polynomial: Any) -> sp.Expr:
    """A polynomial as two products, its terms with one unknown and the rest, if that is shorter."""
    best, least = [], 0.9 * _letters(polynomial)
    for index in range(len(ring.unknowns)) if FEWEST_TERMS <= len(polynomial) <= MOST_TERMS else []:
        without = polynomial.subs({index: 0})
        if 0 < len(without) < len(polynomial):
            halves = [_factors(ring, half) for half in (polynomial - without, without)]
            letters = sum(_letters(factor) for _, powers in halves for factor, _ in powers) + 1
            if letters < least:
                best, least = halves, letters
    if not best:
        return ring.expression(polynomial)
    return sp.Add(*(_product(ring, *half) for half in best))


def _factors(ring: FastRing, polynomial: Any) -> tuple[sp.Rational, list[tuple[Any, int]]]:
    """The factors of a polynomial, unless they would hide that its terms have one sign."""
    constant, powers = ring.factorise(polynomial)
    has_one_sign = is_plain(polynomial) or is_plain(-polynomial)
    if has_one_sign and not all(is_plain(factor) for factor, _ in powers):
        return sp.S.One, [(polynomial, 1)]
    return constant, powers


def _letters(polynomial: Any) -> int:
    """The length of a polynomial that is multiplied out."""
    return sum(1 + len(powers) - powers.count(0) for powers in polynomial.monoms()) - 1
