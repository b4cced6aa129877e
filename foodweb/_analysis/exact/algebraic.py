"""Exact arithmetic and signs in a real number field Q(θ)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from typing import Any

import flint
import sympy as sp
from flint import arb, fmpq, fmpq_mat, fmpq_poly


def real_roots(polynomial: fmpq_poly) -> list[arb]:
    """Certified enclosures of the real roots, ascending, at flint's working precision."""
    if polynomial.degree() == 1:
        return [arb(-polynomial[0] / polynomial[1])]
    roots: Any = polynomial.numer().complex_roots()
    return sorted((z.real for z, _ in roots if z.imag.is_zero()), key=arb.mid)


class NumberField:
    """Q(θ), where θ is the `index`-th real root of an irreducible polynomial."""

    def __init__(self, modulus: fmpq_poly, index: int) -> None:
        self.modulus, self.index = modulus, index
        self._enclosures: dict[int, list[arb]] = {}

    @classmethod
    def conjugates(cls, modulus: fmpq_poly) -> list["NumberField"]:
        """One field for each real root. They share the work of enclosing the roots."""
        with flint.ctx.workprec(128):
            shared = {128: real_roots(modulus)}
        fields = [cls(modulus, index) for index in range(len(shared[128]))]
        for field in fields:
            field._enclosures = shared
        return fields

    def __call__(self, value: Any) -> "Number":
        if isinstance(value, Number):
            return value
        return Number(self, fmpq_poly(value) % self.modulus)

    def enclose(self, polynomial: fmpq_poly, bits: int) -> arb:
        """A ball that contains the value of the polynomial at θ."""
        with flint.ctx.workprec(bits):
            if bits not in self._enclosures:
                self._enclosures[bits] = real_roots(self.modulus)
            return flint.arb_poly(polynomial)(self._enclosures[bits][self.index])


@dataclass(frozen=True, eq=False)
class Number:
    """An element of a `NumberField`. It is zero exactly when its polynomial in θ is."""

    field: NumberField
    polynomial: fmpq_poly

    def __bool__(self) -> bool:
        return not self.polynomial.is_zero()

    def __neg__(self) -> "Number":
        return Number(self.field, -self.polynomial)

    def __add__(self, other: Any) -> "Number":
        return Number(self.field, self.polynomial + self.field(other).polynomial)

    def __sub__(self, other: Any) -> "Number":
        return self + -other

    def __mul__(self, other: Any) -> "Number":
        return self.field(self.polynomial * self.field(other).polynomial)

    def __truediv__(self, other: Any) -> "Number":
        if not other:
            raise ZeroDivisionError("division by an algebraic zero")
        _, inverse, _ = self.field(other).polynomial.xgcd(self.field.modulus)
        return self * inverse

    __radd__, __rmul__ = __add__, __mul__

    def _enclosure(self, accuracy: int) -> arb:
        bits = 128
        while True:
            ball = self.field.enclose(self.polynomial, bits)
            if ball.rel_accuracy_bits() >= accuracy:
                return ball
            bits *= 2

    @cached_property
    def _ball(self) -> arb:
        """An enclosure with 60 correct bits, which therefore fixes the sign."""
        return self._enclosure(60)

    def approximation(self, accuracy: int) -> fmpq:
        """A fraction that agrees with the number to `accuracy` bits."""
        if self.polynomial.degree() < 1:
            return self.polynomial[0]
        mantissa, exponent = self._enclosure(accuracy).mid().man_exp()
        return mantissa * fmpq(2) ** int(exponent)

    def sign(self) -> int:
        """-1, 0 or 1, certified."""
        return 0 if not self else 1 if self._ball > 0 else -1

    def __float__(self) -> float:
        return float(self._ball) if self else 0.0

    @cached_property
    def root(self) -> tuple[fmpq_poly, int]:
        """The monic minimal polynomial, and the number's place among its real roots."""
        if self.polynomial.degree() < 1:
            return fmpq_poly([-self.polynomial[0], 1]), 0
        modulus, size = self.field.modulus, self.field.modulus.degree()
        if self.polynomial == fmpq_poly([0, 1]):
            return modulus / modulus[size], self.field.index
        rows = [(self * fmpq_poly([0] * k + [1])).polynomial for k in range(size)]
        minimal = fmpq_mat([[row[k] for k in range(size)] for row in rows]).minpoly()
        bits = 128
        while True:
            ball = self.field.enclose(self.polynomial, bits)
            with flint.ctx.workprec(bits):
                near = [k for k, root in enumerate(real_roots(minimal)) if root.overlaps(ball)]
            if len(near) == 1:
                return minimal, near[0]
            bits *= 2

    def to_sympy(self) -> sp.Expr:
        """The same number as a fraction, a quadratic surd or a `CRootOf`."""
        if self.polynomial.degree() < 1:
            return rational(self.polynomial[0])
        minimal, index = self.root
        polynomial = sp.Poly([int(c) for c in reversed(minimal.numer().coeffs())], sp.Symbol("s"))
        return sp.rootof(polynomial, index, radicals=minimal.degree() == 2)


def compare(first: Number, second: Number) -> int:
    """The sign of first − second, for numbers that may lie in different fields."""
    bits = 128
    while True:
        left, right = (x.field.enclose(x.polynomial, bits) for x in (first, second))
        if not left.overlaps(right):
            return 1 if left > right else -1
        if first.root == second.root:
            return 0
        bits *= 2


def identity(numbers: Iterable[Number]) -> str:
    """Text that is the same only for equal numbers, whatever their fields."""
    return str([x.root for x in numbers])


def distinct(numbers: Iterable[Number]) -> list[Number]:
    """The different values among some numbers, ascending."""
    found = sorted(numbers, key=cmp_to_key(compare))
    return [x for k, x in enumerate(found) if not k or compare(found[k - 1], x)]


def roots_of(polynomials: Iterable[fmpq_poly]) -> list[Number]:
    """The different real roots of some polynomials, ascending."""
    factors = {str(f): f for polynomial in polynomials for f, _ in polynomial.factor()[1]}
    return distinct(field([0, 1]) for f in factors.values() for field in NumberField.conjugates(f))


def between(low: Number, high: Number) -> fmpq:
    """A short fraction strictly between two numbers. Its factor 1/1009 avoids special values."""
    bits = 64
    while True:
        a, b = low.approximation(bits), high.approximation(bits)
        if a < b:
            step = _power_below((b - a) / 8)
            value = (((a + b) / 2 / step).floor() + fmpq(504, 1009)) * step
            if (low - value).sign() < 0 < (high - value).sign():
                return value
        bits *= 2


def beside(value: Number, others: Iterable[Number], side: int) -> fmpq:
    """A fraction below (−1) or above (1) a number, and nearer to it than any of the others."""
    ahead = distinct([value, value + side, *(x for x in others if compare(x, value) == side)])
    return between(*(ahead[:2] if side > 0 else ahead[-2:]))


def isolate(polynomial: Sequence[Number], centre: Number) -> tuple[fmpq, fmpq]:
    """An interval around a number that holds no other root. Coefficients run from the lowest."""
    shifted = list(polynomial)
    for start in range(len(shifted)):
        for k in range(len(shifted) - 2, start - 1, -1):
            shifted[k] += shifted[k + 1] * centre
    sizes = [abs(c.approximation(30)) for c in shifted if c]
    radius = _power_below(sizes[0] / (sizes[0] + max(sizes)) / 4)  # well within Cauchy's bound
    bits = (abs(centre.approximation(30)) / radius).ceil().bit_length() + 8
    middle = (centre.approximation(bits) / radius + fmpq(1, 2)).floor() * radius
    return middle - radius, middle + radius


def _power_below(value: fmpq) -> fmpq:
    """A power of two between a quarter of a positive fraction and the fraction."""
    return fmpq(2) ** (value.p.bit_length() - value.q.bit_length() - 1)


def rational(value: fmpq) -> sp.Rational:
    """A flint fraction as a sympy one."""
    return sp.Rational(int(value.p), int(value.q))
