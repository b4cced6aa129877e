"""Work out the integrals, sums and derivatives in a formula, where sympy can be trusted to.

It integrates |sin x| over two periods as 4. So each definite integral is held to quadrature.
"""

from contextlib import suppress

import mpmath
import sympy as sp

from foodweb._core.base import UNFINISHED, within

_OPERATIONS = (sp.Derivative, sp.Sum, sp.Product, sp.Limit, sp.Subs, sp.Integral)


def worked_out(formula: sp.Expr, seconds: float) -> sp.Expr:
    """The formula with its operations done. An indefinite or a doubtful integral stays."""
    if formula.has(*_OPERATIONS):
        with suppress(*UNFINISHED, NotImplementedError):
            return within(seconds, _done, formula)
    return formula


def has_definite_integral(formula: sp.Expr) -> bool:
    """Whether sympy's `simplify` would work out an integral that may come out wrong."""
    return any(map(_is_definite, formula.atoms(sp.Integral)))


def _is_definite(integral: sp.Integral) -> bool:
    return all(len(limit) == 3 for limit in integral.limits)


def _done(formula: sp.Expr) -> sp.Expr:
    return formula.doit(integrals=False).replace(
        lambda part: isinstance(part, sp.Integral) and _is_definite(part), _value
    )


def _value(integral: sp.Integral) -> sp.Expr:
    """sympy's value, if quadrature agrees with it at small, middling and large parameters."""
    value = integral.doit()
    symbols = list(sp.ordered(integral.free_symbols))
    for scale in (1, 7, 31):
        point = {s: sp.Rational(scale * (k + 2), 5) for k, s in enumerate(symbols)}
        try:
            expected, found = _quadrature(integral, point), complex(value.xreplace(point))
        except (TypeError, ValueError, NameError, ArithmeticError):
            return integral
        if not abs(found - expected) <= 1e-3 * max(abs(found), abs(expected)) + 1e-12:
            return integral
    return value


def _quadrature(integral: sp.Integral, point: dict[sp.Symbol, sp.Expr]) -> complex:
    ((variable, low, high),) = integral.limits
    rest = {s: value for s, value in point.items() if s != variable}
    integrand = sp.lambdify(variable, integral.function.xreplace(rest), "mpmath", dummify=True)
    ends = [float(end.xreplace(point)) for end in (low, high)]
    pieces = mpmath.linspace(*ends, 24) if all(map(mpmath.isfinite, ends)) else ends
    return complex(mpmath.quad(integrand, pieces, maxdegree=6))
