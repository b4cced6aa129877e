"""The sign of a formula at a point. It is exact or comes from an enclosure, never from digits.

An enclosure is one of FLINT's balls: a centre and a radius, between which the value is proved to
lie. A ball that excludes zero gives a sign. No ball shows that a number is zero, so that is left
to algebra.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz_poly

from foodweb._core.base import to_fraction

Point = Mapping[sp.Symbol, sp.Expr]

_PRECISIONS = (128, 4096)  # bits
_TINY = arb(2) ** -2000  # a ball this near to zero is worth the algebra
_ROUNDING = 1e-13  # the relative error that is allowed for in a float among the values


class Undefined(ArithmeticError):
    """The formula divides by zero, or takes a real number out of the reals, as √−1 does."""


def exact_sign(formula: sp.Expr, values: Point) -> int | None:
    """−1, 0 or 1, or None if it cannot be told. Raises `Undefined` if there is no real value."""
    with suppress(NotImplementedError):
        fraction = _fraction(formula, values)
        return (fraction > 0) - (fraction < 0)
    for ball in _enclosures(formula, values):
        if not ball.imag.contains(0):
            raise Undefined
        if ball.imag.is_zero() and (ball.is_zero() or not ball.contains(0)):
            return (ball.real > 0) - (ball.real < 0)
    return None


def is_zero(formula: sp.Expr, values: Point) -> bool | None:
    """Whether a real or complex value is zero. Raises `Undefined` if there is no value."""
    with suppress(NotImplementedError):
        return _fraction(formula, values) == 0
    for ball in _enclosures(formula, values):
        if ball.is_zero() or not ball.contains(0):
            return ball.is_zero()
    return None


def has_value(formula: sp.Expr, values: Point, *, real: bool) -> bool | None:
    """Whether a formula has a finite value, and a `real` one if that is asked."""
    try:
        with suppress(NotImplementedError):
            _fraction(formula, values)
            return True
        for ball in _enclosures(formula, values):
            if not real or ball.imag.is_zero():
                return True
            if not ball.imag.contains(0):
                return False
    except Undefined:
        return False
    return None


def _fraction(formula: sp.Expr, values: Point) -> fmpq:
    """A rational formula at a rational point. Anything else raises `NotImplementedError`."""
    if formula.is_Add or formula.is_Mul:
        operation = operator.add if formula.is_Add else operator.mul
        return reduce(operation, (_fraction(part, values) for part in formula.args))
    if formula.is_Pow and formula.exp.is_Integer:
        base = _fraction(formula.base, values)
        if base == 0 and formula.exp < 0:
            raise Undefined
        return base ** int(formula.exp)
    if isinstance(formula, sp.Abs):
        return abs(_fraction(formula.args[0], values))
    number = to_fraction(formula) if formula.is_Float else values.get(formula, formula)
    if not isinstance(number, sp.Rational):
        raise NotImplementedError
    return fmpq(number.p, number.q)


def _enclosures(formula: sp.Expr, values: Point) -> Iterator[acb]:
    """Ever smaller finite balls round the value. There are none if a function is unknown."""
    for bits in _PRECISIONS:
        try:
            with ctx.workprec(bits):
                ball = _enclose(formula, values, real=True)
        except NotImplementedError:
            return
        if ball.is_finite():
            yield ball


def _enclose(formula: sp.Expr, values: Point, real: bool) -> acb:
    """A ball round the value. While `real`, a function of real numbers must give a real one."""
    with suppress(NotImplementedError):
        return acb(_fraction(formula, values))
    if formula in values:
        return _given(values[formula])
    if formula in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise Undefined
    if formula in _CONSTANTS:
        return _CONSTANTS[formula]()
    if isinstance(formula, sp.CRootOf):
        return _root(formula, ctx.prec)
    if formula.func not in _OPERATIONS:
        return _enclose(_evaluated(formula, values), {}, real)

    real = real and formula.func not in _OF_COMPLEX_NUMBERS
    arguments = [_enclose(part, values, real) for part in formula.args]
    ball = _OPERATIONS[formula.func](*arguments)
    if not ball.is_finite() and all(argument.is_exact() for argument in arguments):
        raise Undefined
    if real and all(argument.imag.is_zero() for argument in arguments):
        if not ball.imag.contains(0):
            raise Undefined
        if not ball.imag.is_zero():  # too near the edge of the function's domain to tell
            return acb("nan")
    if not ball.is_zero() and abs(ball) < _TINY and _vanishes(formula.xreplace(values)):
        return acb(0)
    return ball


def _given(value: sp.Expr) -> acb:
    """The value of a symbol. A float has been rounded, and stands for any number near it."""
    if value.is_Float:
        return acb(arb(float(value), abs(float(value)) * _ROUNDING))
    return _enclose(value, {}, real=True)


def _evaluated(formula: sp.Expr, values: Point) -> sp.Expr:
    """A function that FLINT lacks, where sympy knows its value, as it does for binomial(4, 2)."""
    if isinstance(formula, sp.Function):
        number = formula.xreplace(values)
        if not number.has(formula.func, sp.Float):
            return number
    raise NotImplementedError


@lru_cache(maxsize=256)
def _vanishes(number: sp.Expr) -> bool:
    """Whether algebra shows that a number is zero."""
    if number.has(sp.Float):
        return False
    number = number.doit()
    if sp.expand_log(sp.expand(number), factor=True) == 0:
        return True
    with suppress(sp.NotAlgebraic, NotImplementedError, TypeError, ZeroDivisionError):
        return sp.minimal_polynomial(number, polys=True).is_monomial
    return False


@lru_cache(maxsize=256)
def _root(root: sp.CRootOf, bits: int) -> acb:
    """Both libraries number the real roots first, in rising order. Others are found by place."""
    polynomial = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    with ctx.workprec(bits):
        found: Any = polynomial.complex_roots()
    roots = [ball for ball, _ in found]
    if root.is_real:
        return roots[root.index]
    place = complex(root.eval_approx(20))
    return min(roots, key=lambda ball: abs(complex(ball) - place))


def _power(base: acb, exponent: acb) -> acb:
    if base.is_zero() and exponent.real < 0:
        raise Undefined
    if base.is_zero() and exponent.real > 0:
        return base
    return base**exponent


def _angle(y: arb, x: arb) -> arb:
    """sympy writes re(√u) with atan2(0, u), and at u = 0 any angle will do."""
    return arb(0, 4) if x.is_zero() and y.is_zero() else arb.atan2(y, x)


def _lambert(z: acb, branch: acb | int = 0) -> acb:
    return z.lambertw(int(complex(branch).real))


def _step(x: arb, at_zero: arb) -> arb:
    return at_zero if x.is_zero() else (x.sgn() + 1) / 2


def _of_reals(function: Callable[..., arb]) -> Callable[..., acb]:
    """A function that has no meaning for complex numbers."""

    def applied(*arguments: acb) -> acb:
        if not all(argument.imag.is_zero() for argument in arguments):
            raise NotImplementedError
        return acb(function(*(argument.real for argument in arguments)))

    return applied


_CONSTANTS: dict[sp.Expr, Callable[[], acb]] = {
    sp.I: lambda: acb(0, 1),
    sp.pi: acb.pi,
    sp.E: lambda: acb(1).exp(),
    sp.EulerGamma: lambda: acb(arb.const_euler()),
    sp.GoldenRatio: lambda: (1 + acb(5).sqrt()) / 2,
}
_OF_COMPLEX_NUMBERS = (sp.re, sp.im, sp.Abs, sp.arg)  # a root inside one of these may be imaginary
_NAMED_ALIKE = (
    *("exp", "log", "gamma", "erf", "erfc", "arg", "conjugate"),
    *("sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "coth", "sech", "csch", "asinh", "acosh", "atanh"),
)
_OPERATIONS: dict[type, Callable[..., acb]] = {
    **{getattr(sp, name): getattr(acb, name) for name in _NAMED_ALIKE},
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: _power,
    sp.re: lambda z: acb(z.real),
    sp.im: lambda z: acb(z.imag),
    sp.Abs: lambda z: acb(abs(z)),
    sp.Ei: acb.ei,
    sp.LambertW: _lambert,
    sp.sign: _of_reals(arb.sgn),
    sp.floor: _of_reals(arb.floor),
    sp.ceiling: _of_reals(arb.ceil),
    sp.Max: _of_reals(lambda *numbers: reduce(arb.max, numbers)),
    sp.Min: _of_reals(lambda *numbers: reduce(arb.min, numbers)),
    sp.atan2: _of_reals(_angle),
    sp.Heaviside: _of_reals(_step),
}
