"""The equilibrium equations of a rational model, one face of the orthant at a time.

On a face some variables are zero and the others positive. There the equations factor, and each
choice of one factor from every equation is a smaller system, a `Piece`.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from flint import fmpq_poly, fmpz_mpoly

from foodweb._analysis.exact.algebraic import Number, between, compare, rational, roots_of
from foodweb._analysis.exact.polynomials import (
    Point,
    Polynomials,
    dimension,
    factorise,
    groebner,
    real_solutions,
    value_at,
)
from foodweb._analysis.exact.stability import determinant, exact_characteristic
from foodweb._core.base import substitute
from foodweb.proof import Values, Z3Solver


def supports(size: int) -> Iterator[tuple[int, ...]]:
    """Every set of variables that could be the positive ones, smallest first."""
    for count in range(size + 1):
        yield from itertools.combinations(range(size), count)


def divisors(formulas: Iterable[sp.Expr], values: Mapping[sp.Symbol, sp.Expr]) -> list[sp.Expr]:
    """What some formulas divide by, with values put in afterwards so that nothing cancels."""
    powers = sp.ordered(sp.Tuple(*formulas).atoms(sp.Pow))
    bases = (substitute(p.base, values) for p in powers if substitute(p.exp, values).is_negative)
    return [base for base in bases if not base.is_number]


def can_vanish(factor: fmpz_mpoly, size: int) -> bool:
    """False for a sum of positive terms in the first `size` unknowns, or its negative."""
    mixed = len({c > 0 for c in factor.coeffs()}) > 1
    return mixed or any(k > 0 for k in factor.degrees()[size:])


def _algebraic(value: sp.Expr) -> Number:
    """A real algebraic sympy number as a `Number`."""
    polynomial = sp.minimal_polynomial(value, polys=True)
    roots = roots_of([fmpq_poly([int(c) for c in reversed(polynomial.all_coeffs())])])
    separators = (rational(between(a, b)) for a, b in itertools.pairwise(roots))
    return roots[sum(bool(value > separator) for separator in separators)]


@dataclass(frozen=True)
class Interval:
    """The closed range of a parameter."""

    parameter: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    @property
    def conditions(self) -> list[sp.Basic]:
        """The range as inequalities."""
        return [self.parameter >= self.low, self.parameter <= self.high]

    @cached_property
    def _ends(self) -> list[Any]:
        return [_algebraic(end) if end.is_algebraic else end for end in (self.low, self.high)]

    def __contains__(self, value: Number) -> bool:
        above, below = (
            compare(value, end) if isinstance(end, Number) else sp.sign(value.to_sympy() - end)
            for end in self._ends
        )
        return bool(above >= 0 >= below)

    @cached_property
    def rounded(self) -> list[Number]:
        """The two ends, rounded to fractions if they are not."""
        ends = (e if e.is_Rational else sp.Rational(float(e)) for e in (self.low, self.high))
        return list(map(_algebraic, ends))


class RationalSystem:
    """Right-hand sides N/D with exact coefficients and at most one free parameter.

    The unknowns are the variables, the parameter, any irrational algebraic constants, and three
    reciprocals that keep denominators, positive variables and a chosen polynomial away from 0.
    A point at which the rates divide by zero is no equilibrium, even if the zero cancels. `hidden`
    holds further such divisors: those that were cancelled when values were put in.
    """

    def __init__(
        self,
        rates: Mapping[sp.Symbol, sp.Expr],
        free: Sequence[sp.Symbol] = (),
        hidden: Iterable[sp.Expr] = (),
    ) -> None:
        self.variables, self.size, self.freedom = list(rates), len(rates), len(free)
        written = list(dict.fromkeys([*divisors(rates.values(), {}), *hidden]))
        unsigned = {x: sp.Dummy(nonnegative=True) for x in rates}
        written = [
            d for d in written if d.is_rational_function() or not d.xreplace(unsigned).is_nonzero
        ]
        atoms = sp.Tuple(*rates.values(), *written).atoms(sp.Pow, sp.CRootOf)
        self.constants = {
            a: sp.Dummy() for a in sp.ordered(atoms) if a.is_number and a.is_algebraic
        }
        self.constant_of = {name: value for value, name in self.constants.items()}
        helpers = [sp.Dummy() for _ in range(3)]
        self.ring = Polynomials([*rates, *free, *self.constants.values(), *helpers])
        *_, self.over_denominator, self.over_present, self.over_chosen = self.ring.gens
        self.constant_places = range(self.size + self.freedom, len(self.ring.gens) - len(helpers))
        self.rates = tuple(rate.xreplace(self.constants) for rate in rates.values())
        self.tops, self.bottoms = zip(*map(self.ring.fraction, self.rates), strict=True)
        self.divisors = [self.ring.fraction(d.xreplace(self.constants))[0] for d in written]
        self.slopes = [[top.derivative(j) for j in range(self.size)] for top in self.tops]
        self.facts = [
            self.ring.fraction(sp.minimal_polynomial(value, name))[0]
            for value, name in self.constants.items()
        ]

    @cached_property
    def divisor_factors(self) -> list[fmpz_mpoly]:
        """The different irreducible factors of the divisors."""
        return list({str(f): f for d in self.divisors for f, _ in factorise(d)}.values())

    @cached_property
    def _constant_values(self) -> list[Number]:
        return list(map(_algebraic, self.constants))

    def has_own_constants(self, point: Point) -> bool:
        """Whether a solution has the model's own constants, rather than their conjugates."""
        pairs = zip(self.constant_places, self._constant_values, strict=True)
        return not any(compare(point[i], value) for i, value in pairs)

    @cached_property
    def poles(self) -> list[Number]:
        """The values of the free parameter at which a divisor is zero for every state."""
        others = [*self.ring.gens[: self.size], *self.ring.gens[self.constant_places.stop :]]
        return [
            point[self.size]
            for factor in self.divisor_factors
            if factor.degrees()[self.size] > 0 and not any(factor.degrees()[: self.size])
            for point in real_solutions(groebner([factor, *others, *self.facts]))
            if self.has_own_constants(point)
        ]

    def describe(self, value: Number, place: int | None = None) -> str:
        """Text such as "K = 7/3" for an unknown, by default the free parameter."""
        name, exact = self.ring.symbols[self.size if place is None else place], value.to_sympy()
        short = exact.is_Rational and len(str(exact)) < 12
        return f"{name} = {exact if short else format(float(value), '.10g')}"

    def jacobian(self, point: Point) -> list[list[Number]]:
        """The Jacobian at an equilibrium, where N = 0 leaves only (∂N)/D."""
        scales = [point[0].field(1) / value_at(bottom, point) for bottom in self.bottoms]
        return [
            [value_at(slope, point) * scale for slope in row]
            for row, scale in zip(self.slopes, scales, strict=True)
        ]

    def characteristic(self, point: Point) -> list[Number]:
        """The characteristic polynomial of the Jacobian at an equilibrium."""
        return exact_characteristic(self.jacobian(point))

    def coordinates(self, point: Point) -> dict[str, sp.Expr]:
        """A solution as exact sympy numbers."""
        return {x.name: v.to_sympy() for x, v in zip(self.variables, point, strict=False)}


class Face:
    """The points where exactly the variables in `support` are positive."""

    def __init__(self, system: RationalSystem, support: tuple[int, ...]) -> None:
        self.system, self.support = system, support
        self.present = tuple(system.variables[i].name for i in support)
        self._zeros: dict = {i: 0 for i in range(system.size) if i not in support}
        self.bottoms = [self.restrict(bottom) for bottom in system.bottoms]
        self.denominator = system.ring.context.constant(1)
        for bottom in [*self.bottoms, *map(self.restrict, system.divisors)]:
            self.denominator *= bottom / bottom.gcd(self.denominator) if bottom else 0

    def restrict(self, polynomial: fmpz_mpoly) -> fmpz_mpoly:
        """Set the absent variables to zero."""
        return polynomial.subs(self._zeros)

    @cached_property
    def factors(self) -> list[list[fmpz_mpoly]]:
        """The factors of each equation that is left on the face, apart from single variables."""
        variables = self.system.ring.gens[: self.system.size]
        tops = filter(None, map(self.restrict, self.system.tops))
        return [[f for f, _ in factorise(top) if f not in variables] for top in tops]

    def choices(self) -> list[list[fmpz_mpoly]]:
        """Those factors of each equation that may vanish on the face."""
        if not self.denominator:
            return [[]]
        return [[f for f in row if can_vanish(f, self.system.size)] for row in self.factors]

    def pieces(self) -> Iterator["Piece"]:
        """The systems whose solutions together are the face's equilibria."""
        return map(self.piece, itertools.product(*self.choices()))

    def piece(self, factors: Sequence[fmpz_mpoly]) -> "Piece":
        """The system in which these factors vanish."""
        return self.unguarded(factors).trimmed(self.system.freedom)

    def unguarded(self, factors: Sequence[fmpz_mpoly]) -> "Piece":
        """The system in which these factors vanish, with its solutions on the face's edges."""
        system = self.system
        frame = [system.ring.gens[i] for i in self._zeros] + system.facts
        frame.append(system.over_denominator * self.denominator - 1)
        return Piece(self, factors, groebner([*factors, *frame]))

    def regularity(self) -> fmpz_mpoly:
        """A minor of the Jacobian. Where it is not zero, an equilibrium is isolated in the face."""
        slopes = self.system.slopes
        for places in (self.support, range(self.system.size)):
            minor = determinant([[self.restrict(slopes[i][j]) for j in places] for i in places])
            if minor:
                return minor
        return 0 * self.denominator


@dataclass
class Piece:
    """One factor of each equation on a face, with their Gröbner basis."""

    face: Face
    factors: Sequence[fmpz_mpoly]
    basis: list[fmpz_mpoly]
    guarded: bool = False  # whether an equation keeps the present variables away from zero

    def trimmed(self, expected: int) -> "Piece":
        """The piece, guarded if solutions on the face's edges could inflate its dimension."""
        if self.guarded or self.dimension <= expected:
            return self
        return self.away(1)

    def away(self, polynomial: fmpz_mpoly | int) -> "Piece":
        """Without the solutions on the face's edges, or at which a polynomial is zero."""
        system = self.face.system
        if self.guarded:
            return self.face.unguarded(self.factors).away(polynomial)
        product = math.prod((system.ring.gens[i] for i in self.face.support), start=polynomial)
        guard = system.over_present * product - 1
        return Piece(self.face, self.factors, groebner([*self.basis, guard]), guarded=True)

    def meet(self, equation: fmpz_mpoly) -> "Piece":
        """The part of this piece where one more polynomial vanishes."""
        basis = groebner([*self.basis, equation])
        return Piece(self.face, [*self.factors, equation], basis, self.guarded).trimmed(0)

    @cached_property
    def dimension(self) -> int:
        """The dimension of the complex solutions: 0 for finitely many, -1 for none."""
        unused = 1 if self.guarded else 2  # the last reciprocals, which no equation holds yet
        return dimension(self.basis, len(self.face.system.ring.gens) - unused)

    def points(self, nonzero: fmpz_mpoly | int = 1, *, signed: bool = False) -> Iterator[Point]:
        """The solutions on the face at which `nonzero` is not zero. They must be finitely many.

        With `signed`, the variables that are present may also be negative.
        """
        system = self.face.system
        unused = [] if self.guarded else [system.over_present]
        basis = groebner([*self.basis, system.over_chosen * nonzero - 1, *unused])
        if dimension(basis, len(system.ring.gens)) > 0:
            raise NotImplementedError("the equilibria are degenerate")
        for point in real_solutions(basis):
            signs = {point[i].sign() for i in self.face.support}
            if signs <= ({-1, 1} if signed else {1}) and system.has_own_constants(point):
                yield point

    def sample(self, *conditions: sp.Basic) -> Values | None:
        """Some solution on the face that meets the conditions, however many there are."""
        system, ring = self.face.system, self.face.system.ring
        if system.constants:
            raise NotImplementedError("the equilibria are degenerate, with irrational coefficients")
        denominator = ring.to_sympy(self.face.denominator)
        formula = sp.And(
            *(system.variables[i] > 0 for i in self.face.support),
            *(sp.Eq(ring.to_sympy(factor), 0) for factor in self.factors),
            sp.Eq(ring.to_sympy(system.over_denominator) * denominator, 1),
            *conditions,
        )
        gens = (ring.to_sympy(factor) for factor in self.factors if factor in ring.gens)
        if formula.xreplace(dict.fromkeys(gens, sp.S.Zero)) == sp.false:  # no need to start z3
            return None
        return Z3Solver(formula.free_symbols).find(formula)
