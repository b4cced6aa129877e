"""All real solutions of a system of polynomial equations, exactly.

A Gröbner basis turns the quotient ring into a vector space. A linear form θ that takes a
different value at each solution then generates it, so every unknown is a polynomial in θ, and
the solutions are the real roots of one polynomial.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from flint import (
    fmpq_mat,
    fmpq_mpoly,
    fmpq_mpoly_ctx,
    fmpq_poly,
    fmpz_mpoly,
    fmpz_mpoly_ctx,
    fmpz_mpoly_vec,
)

from foodweb._analysis.exact.algebraic import Number, NumberField, compare

Point = list[Number]


class Polynomials:
    """Integer polynomials in some sympy symbols."""

    def __init__(self, symbols: Sequence[sp.Symbol]) -> None:
        self.symbols = list(symbols)
        self.context = fmpz_mpoly_ctx.get(("v", len(symbols)), "degrevlex")
        self.gens = list(self.context.gens())

    def fraction(self, formula: sp.Expr) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """Numerator and denominator in lowest terms. `NotImplementedError` if not rational."""
        constant = self.context.constant
        if formula.is_Rational:
            return constant(formula.p), constant(formula.q)
        if formula in self.symbols:
            return self.gens[self.symbols.index(formula)], constant(1)
        if formula.is_Pow and formula.exp.is_Integer:
            top, bottom = self.fraction(formula.base)[:: 1 if formula.exp > 0 else -1]
            return top ** abs(int(formula.exp)), bottom ** abs(int(formula.exp))
        if not (formula.is_Add or formula.is_Mul):
            raise NotImplementedError(f"the model is not rational: it contains {formula}")
        top, bottom = self.fraction(formula.args[0])
        for p, q in map(self.fraction, formula.args[1:]):
            if formula.is_Add:  # over the least common denominator
                shared = bottom.gcd(q) or constant(1)
                top, bottom = top * (q / shared) + p * (bottom / shared), bottom * (q / shared)
            else:
                top, bottom = top * p, bottom * q
        common = top.gcd(bottom)
        return top / common, bottom / common

    def factored(self, formula: sp.Expr) -> sp.Expr:
        """A fraction in factors, with a minus sign taken into a difference if there is one."""
        try:
            top, bottom = self.fraction(formula)
        except NotImplementedError:  # it is not rational
            return formula
        if not (top and bottom):
            return sp.S.Zero if bottom else sp.nan
        factors = factorise(top) + [(f, -k) for f, k in factorise(bottom)]
        constant = sp.Rational(int(top.leading_coefficient()), int(bottom.leading_coefficient()))
        constant /= sp.Mul(*(sp.Integer(int(f.leading_coefficient())) ** k for f, k in factors))
        for place, (factor, k) in enumerate(factors):
            if constant.is_negative and k % 2 and min(factor.coeffs()) < 0:
                constant, factors[place] = -constant, (-factor, k)
        return sp.Mul(constant, *(self.to_sympy(factor) ** k for factor, k in factors))

    def to_sympy(self, polynomial: fmpz_mpoly) -> sp.Expr:
        """The polynomial as a formula."""
        terms = {tuple(map(int, monomial)): int(c) for monomial, c in polynomial.terms()}
        return sp.Poly(terms or 0, *self.symbols).as_expr()


def to_fractions(polynomial: fmpz_mpoly) -> fmpq_mpoly:
    """The same polynomial over the rationals."""
    return fmpq_mpoly_ctx.from_context(polynomial.context()).from_dict(polynomial.to_dict())


def to_integers(polynomial: fmpq_mpoly) -> fmpz_mpoly:
    """The polynomial with its denominators cleared."""
    scale = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
    context = fmpz_mpoly_ctx.from_context(polynomial.context())
    return context.from_dict({m: (c * scale).p for m, c in polynomial.terms()})


def factorise(polynomial: fmpz_mpoly) -> list[tuple[fmpz_mpoly, int]]:
    """The irreducible factors with their powers, up to a constant."""
    try:
        return polynomial.factor()[1]
    except OverflowError:  # python-flint 0.9 cannot sort integer factors with large coefficients
        return [(to_integers(factor), k) for factor, k in to_fractions(polynomial).factor()[1]]


def value_at(polynomial: fmpz_mpoly, point: Point) -> Number:
    """Evaluate a polynomial."""
    total = point[0].field(0)
    for monomial, coefficient in polynomial.terms():
        factors = [x for x, k in zip(point, monomial, strict=True) for _ in range(k)]
        if all(factors):
            total += math.prod(factors, start=point[0].field(coefficient))
    return total


def groebner(equations: Sequence[fmpz_mpoly]) -> list[fmpz_mpoly]:
    """The reduced Gröbner basis: [1] when there is no complex solution."""
    vector: Any = fmpz_mpoly_vec([p for p in equations if p], equations[0].context())
    return list(vector.buchberger_naive().autoreduction())


def normal_form(polynomial: fmpq_mpoly, basis: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """The remainder on division by a Gröbner basis."""
    before = None
    while before != polynomial:
        before = polynomial
        for rule in basis:
            polynomial %= rule
    return polynomial


def dimension(basis: Sequence[fmpz_mpoly], size: int) -> int:
    """The dimension of the complex solutions of a Gröbner basis in `size` unknowns; -1 if none."""
    leads = [{i for i, k in enumerate(p.monomial(0)) if k} for p in basis]
    free = [i for i in range(size) if {i} not in leads]
    for count in range(len(free), -1, -1):
        for chosen in itertools.combinations(free, count):
            if not any(lead <= set(chosen) for lead in leads):
                return count
    return -1


def real_solutions(basis: Sequence[fmpz_mpoly]) -> Iterator[Point]:
    """Each real solution, once, of a Gröbner basis with finitely many complex ones."""
    if basis[0].is_constant():
        return
    matrices = _multiplications(basis)
    if matrices[0].nrows() > 1:
        # Make the solutions simple (Seidenberg's lemma), so that a separating form generates.
        simple: list[Any] = []
        for unknown, matrix in zip(basis[0].context().gens(), matrices, strict=True):
            minimal = matrix.minpoly()
            repeated = minimal.gcd(minimal.derivative())
            if repeated.degree() > 0:
                coefficients = (minimal // repeated).numer().coeffs()
                simple.append(sum(c * unknown**k for k, c in enumerate(coefficients)))
        if simple:
            matrices = _multiplications(groebner([*basis, *simple]))
    size = matrices[0].nrows()
    for weight in itertools.count():
        theta = sum((m * weight**k for k, m in enumerate(matrices)), fmpq_mat(size, size))
        minimal = theta.minpoly()
        if minimal.degree() == size:
            break
    powers = [fmpq_mat(size, 1, [1] + [0] * (size - 1))]
    while len(powers) < size:
        powers.append(theta * powers[-1])
    change = fmpq_mat([power.entries() for power in powers]).transpose()
    unknowns = [fmpq_poly(change.solve(m * powers[0]).entries()) for m in matrices]
    for factor, _ in minimal.factor()[1]:
        for field in NumberField.conjugates(factor):
            yield list(map(field, unknowns))


def adjoin_roots(point: Point, polynomial: Sequence[Number]) -> Iterator[Point]:
    """The point followed by each real root of a polynomial over its field, in a larger field."""
    field = point[0].field
    theta, root = fmpq_mpoly_ctx.get(("v", 2), "degrevlex").gens()

    def lifted(element: fmpq_poly) -> fmpq_mpoly:
        return sum((c * theta**k for k, c in enumerate(element.coeffs())), 0 * theta)

    terms = (lifted(c.polynomial) * root**k for k, c in enumerate(reversed(polynomial)))
    equations = [lifted(field.modulus), sum(terms, 0 * theta)]
    for old, new in real_solutions(groebner(list(map(to_integers, equations)))):
        if not compare(old, field([0, 1])):
            yield [*(new.field(x.polynomial(old.polynomial)) for x in point), new]


def _multiplications(basis: Sequence[fmpz_mpoly]) -> list[fmpq_mat]:
    """The matrix of multiplication by each unknown in the quotient ring; 1 is its first vector."""
    rules = list(map(to_fractions, basis))
    unknowns, standard = rules[0].context().gens(), [rules[0] ** 0]
    for monomial in standard:  # those that no rule reduces
        larger = (monomial * x for x in unknowns)
        standard += [m for m in larger if m not in standard and normal_form(m, rules) == m]
    products = ([normal_form(m * x, rules) for m in standard] for x in unknowns)
    return [fmpq_mat([[p[m.monomial(0)] for p in row] for m in standard]) for row in products]
