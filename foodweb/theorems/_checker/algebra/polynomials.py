"""Formulas as products of polynomials. A factorisation is handed in, and multiplied out here."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

import sympy as sp

from ..rejection import demand
from .conditions import FALSE, TRUE, Condition, bare, every, some

Polynomial = Any  # with integer coefficients
Terms = dict[tuple[int, ...], int]  # a polynomial's coefficient for each tuple of exponents
Factoriser = Callable[[Terms], list[tuple[Terms, int]]]
Powers = list[tuple[Polynomial, int]]  # factors with their exponents


class Product(NamedTuple):
    """A constant, and the exponent of each factor by its place in `Ring.factors`."""

    constant: sp.Rational
    exponents: dict[int, int]


@lru_cache(maxsize=2**15)
def atoms(formula: sp.Basic) -> set[sp.Expr]:
    """What a formula is a rational function of: symbols, and such parts as max(a, b) or ln x."""
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        return set().union(*map(atoms, formula.args))
    if formula.is_Rational or formula in (sp.nan, sp.zoo):
        return set()
    return {formula}


def is_rational(*formulas: sp.Expr) -> bool:
    """Whether formulas are fractions of polynomials with rational coefficients."""
    return all(atom.is_Symbol for formula in formulas for atom in atoms(formula))


def is_plain(polynomial: Polynomial) -> bool:
    """Whether all coefficients are positive, so that the polynomial is positive too."""
    return bool(polynomial) and all(c > 0 for c in polynomial.coeffs())


class Ring:
    """The polynomials in some unknowns. `factoriser` is not trusted.

    Attributes:
        factors: every factor that has been met so far.
        product: a formula as a `Product`. It raises `ZeroDivisionError` if that is nowhere defined.
    """

    def __init__(self, unknowns: Sequence[sp.Expr], factoriser: Factoriser) -> None:
        self.unknowns = unknowns
        self.factoriser = factoriser
        # One spare generator, so that there is a ring even without unknowns.
        ring, *self.gens = sp.ring(sp.symbols(f"v:{len(unknowns) + 1}"), sp.ZZ)
        self.one = ring.one
        self.factors: list[Polynomial] = []
        self.product = cache(self._product)

    def expression(self, polynomial: Polynomial) -> sp.Expr:
        """The polynomial as a formula."""
        terms = []
        for exponents, coefficient in polynomial.terms():
            powers = (u ** int(k) for u, k in zip(self.unknowns, exponents, strict=False) if k)
            terms.append(sp.Mul(int(coefficient), *powers))
        return sp.Add(*terms)

    def coefficients(self, polynomial: Polynomial, index: int) -> list[Polynomial]:
        """The coefficients of the powers of one unknown, the lowest first."""
        return [polynomial.coeff_wrt(index, k) for k in range(polynomial.degree(index) + 1)]

    def changed(self, polynomial: Polynomial, index: int, top: Any, bottom: Any) -> Polynomial:
        """The numerator that is left when top/bottom takes the place of one unknown."""
        *lower, total = self.coefficients(polynomial, index)
        for k, coefficient in enumerate(reversed(lower), 1):
            total = total * top + coefficient * bottom**k
        return total

    def factorise(self, polynomial: Polynomial) -> tuple[sp.Rational, Powers]:
        """A polynomial other than zero, as a constant and powers of factors."""
        powers, product = [], self.one
        for terms, exponent in self.factoriser(dict(polynomial)):
            demand(exponent > 0 and all(min(monomial) >= 0 for monomial in terms), "a wrong power")
            factor = polynomial.ring.from_dict(terms)
            powers.append((factor, exponent))
            product *= factor**exponent
        proportional = product and product * polynomial.LC == polynomial * product.LC
        demand(proportional, "a factor is wrong")
        return sp.Rational(int(polynomial.LC), int(product.LC)), powers

    def in_factors(self, polynomial: Polynomial) -> Product:
        """A polynomial as a product."""
        if not polynomial:
            return Product(sp.S.Zero, {})
        constant, powers = self.factorise(polynomial)
        for factor, _ in powers:
            if factor not in self.factors:
                self.factors.append(factor)
        return Product(constant, _added({self.factors.index(f): k} for f, k in powers))

    def _product(self, formula: sp.Expr) -> Product:
        if formula in self.unknowns:
            return self.in_factors(self.gens[self.unknowns.index(formula)])
        if formula.is_Rational:
            return Product(formula, {})
        if formula.is_Pow:
            base, power = self.product(formula.base), int(formula.exp)
            if base.constant == 0 and power < 0:
                raise ZeroDivisionError
            return Product(base.constant**power, {f: k * power for f, k in base.exponents.items()})
        parts = [self.product(part) for part in formula.args]
        if formula.is_Mul:
            constant = sp.Mul(*(part.constant for part in parts))
            return Product(constant, _added(part.exponents for part in parts))
        if formula.is_Add:
            return self._sum(parts)
        raise ZeroDivisionError  # sympy's nan or zoo

    def _sum(self, terms: list[Product]) -> Product:
        """Take out the lowest power of each factor, and add up what is left."""
        common = {}
        for f in dict.fromkeys(f for term in terms for f in term.exponents):
            common[f] = min(term.exponents.get(f, 0) for term in terms)
        scale = math.lcm(*(term.constant.q for term in terms))
        total = self.one * 0
        for term in terms:
            rest = self.one * int(term.constant * scale)
            for f, lowest in common.items():
                if term.exponents.get(f, 0) > lowest:
                    rest = rest * self.factors[f] ** (term.exponents.get(f, 0) - lowest)
            total += rest
        found = self.in_factors(total)
        return Product(found.constant / scale, _added([common, found.exponents]))

    def reduced(self, formula: sp.Expr) -> sp.Expr:
        """The formula in factors, with those cancelled that can be. It gains no pole."""
        constant, exponents = self.product(formula)
        powers = (self.expression(self.factors[f]) ** k for f, k in exponents.items())
        return sp.Mul(constant, *powers)

    def by_factors(self, leaf: Condition) -> Condition:
        """The sign of a formula or a polynomial, in terms of its factors that are not plain."""
        constant, powers = self._powers(leaf.value)
        if constant == 0:
            return TRUE if 0 in leaf.allowed else FALSE
        unclear = [(factor, k) for factor, k in powers if not is_plain(factor)]
        return _sign_of_product(1 if constant > 0 else -1, unclear, leaf.allowed)

    def _powers(self, value: Any) -> tuple[Any, Powers]:
        """A constant and powers whose product has the sign of a formula or a polynomial."""
        if isinstance(value, sp.Expr):
            try:
                constant, exponents = self.product(value)
            except ZeroDivisionError:  # it is nowhere defined, and so its `domain` decides
                return 0, []
            return constant, [(self.factors[f], k) for f, k in exponents.items()]
        if not value:
            return 0, []
        if is_plain(value):
            return 1, []
        if is_plain(-value):
            return -1, []
        return self.factorise(value)


def _sign_of_product(lead: int, powers: Powers, allowed: frozenset[int]) -> Condition:
    """The condition that ±1 times some powers has an allowed sign."""
    odd = [factor for factor, k in powers if k % 2]
    if len(odd) == len(powers) == 1:
        return bare(odd[0], (lead * s for s in allowed))
    if allowed == {-1, 1}:
        return every(bare(factor, "!=") for factor, _ in powers)

    cases, squares = [], []
    if 0 in allowed:
        cases = [bare(factor, "==") for factor, k in powers if k > 0]
    else:
        squares = [bare(factor, "!=") for factor, k in powers if k % 2 == 0]
    for signs in itertools.product((1, -1), repeat=len(odd)):
        if lead * math.prod(signs) in allowed:
            chosen = [bare(factor, [s]) for factor, s in zip(odd, signs, strict=True)]
            cases.append(every([*squares, *chosen]))
    return some(cases)


def _added(exponents: Iterable[dict[int, int]]) -> dict[int, int]:
    total: Counter[int] = Counter()
    for each in exponents:
        total.update(each)
    return {f: k for f, k in total.items() if k}
