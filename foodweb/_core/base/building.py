"""Build and substitute into formulas within size limits.

sympy evaluates eagerly, so ``9**(9**99)`` would never return. Whatever comes from a user
passes through `build`, which refuses such a step before taking it.
"""

import math
import sys
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import Application

from foodweb.errors import ModelError

MAX_DEPTH = 50
MAX_NODES = 20_000
MAX_EXPONENT = 1000
MAX_BITS = 10_000

TIME = sp.Symbol("t", real=True)


def symbol(name: str) -> sp.Symbol:
    """The symbol that stands for a name inside a model: real, and of either sign."""
    return sp.Symbol(name, real=True)


def build(operation: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    """Apply a sympy operation, unless the result would be undefined or enormous."""
    if operation is sp.Pow:
        _check_power(*arguments)
    elif operation is sp.exp:  # sympy rewrites exp(n*log(b)) as b**n
        for term in sp.Add.make_args(arguments[0]):
            for logarithm in term.atoms(sp.log):
                _check_power(logarithm.args[0], term.as_coeff_Mul()[0])
    try:
        result = operation(*arguments)
    except ModelError:  # from the body of a user's function
        raise
    except ZeroDivisionError:
        raise ModelError("division by zero") from None
    except (ValueError, TypeError):
        raise ModelError("a function is applied to a value that is never real") from None
    nodes, depth = _measure(result)
    if nodes > MAX_NODES:
        raise ModelError(f"written out, the formula passes the limit of {MAX_NODES:,} parts")
    if depth > 2 * MAX_DEPTH:
        raise ModelError(f"written out, the formula passes the limit of {MAX_DEPTH} nested levels")
    if result.is_number:
        _check_constant(result)
    return result


def as_written(operation: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    """Like `build`, but a step that would cancel a divisor, as in x*y/x, is left unevaluated.

    Any later evaluation by sympy, pickling included, does cancel it.
    """
    return build(_uncancelled, build(operation, *arguments), operation, arguments)


def _uncancelled(result: sp.Expr, operation: Any, arguments: tuple) -> sp.Expr:
    if operation not in (sp.Add, sp.Mul, sp.Pow):
        return result
    if operation is sp.Mul:  # sympy prints a product well only if it is flat, with its number first
        factors = [factor for part in arguments for factor in sp.Mul.make_args(part)]
        number = sp.Mul(*(factor for factor in factors if factor.is_Number))
        arguments = tuple(factor for factor in factors if not factor.is_Number)
        if number != 1:
            arguments = (number, *arguments)
    literal = operation(*arguments, evaluate=False)
    return result if _divisors(literal) <= _divisors(result) else literal


def substitute(formula: sp.Expr, values: Mapping, step: Callable = build) -> sp.Expr:
    """Replace symbols all at once. `step` makes each new part, by default within the limits."""
    if formula.is_Atom:
        return values.get(formula, formula)
    arguments = tuple(substitute(part, values, step) for part in formula.args)
    return formula if arguments == formula.args else step(formula.func, *arguments)


def renamed(formula: Any, symbols: Mapping) -> Any:
    """Replace symbols, but let their assumptions evaluate no function or relation.

    For a positive y sympy would turn sign(y) into 1, which is wrong where a species is absent.
    """

    def step(operation: Any, *arguments: sp.Basic) -> sp.Basic:
        if issubclass(operation, Application | sp.Rel) and sp.Tuple(*arguments).free_symbols:
            return operation(*arguments, evaluate=False)
        return _uncancelled(operation(*arguments), operation, arguments)

    return substitute(formula, symbols, step)


@lru_cache(maxsize=4 * MAX_NODES)
def _divisors(formula: sp.Basic) -> frozenset[sp.Expr]:
    """The factors that a formula divides by, without their powers."""
    found = frozenset().union(*map(_divisors, formula.args))
    if formula.is_Pow and formula.exp.could_extract_minus_sign():
        bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(formula.base))
        return found | {base for base in bases if not base.is_number}
    return found


def _bits(number: sp.Rational) -> int:
    return max(abs(number.p), number.q).bit_length()


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    size = abs(exponent.as_coeff_Add()[0]) if not exponent.is_number else abs(exponent)
    inner = [abs(p.exp) for p in sp.Mul.make_args(base) if p.is_Pow and p.exp.is_number]
    if size * max([1, *inner]) > MAX_EXPONENT:
        raise ModelError(f"an exponent passes the limit of {MAX_EXPONENT}")
    if size * _bits(base.as_coeff_Mul(rational=True)[0]) > MAX_BITS:
        raise ModelError("a power is too large: numbers are limited to 3,000 digits")


def _check_constant(number: sp.Expr) -> None:
    if number.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise ModelError("division by zero, or the logarithm of zero")
    if number.is_Rational and _bits(number) > MAX_BITS:
        raise ModelError("a number passes the limit of 3,000 digits")
    value = complex(number)
    if value.imag:
        raise ModelError(f"{number} is not a real number")
    if not math.isfinite(value.real):
        raise ModelError(f"a number is too large: the limit is {sys.float_info.max:.1e}")


@lru_cache(maxsize=4 * MAX_NODES)
def _measure(formula: sp.Basic) -> tuple[int, int]:
    """The number of nodes and the depth of a formula, with shared parts counted each time."""
    parts = [_measure(part) for part in formula.args]
    return 1 + sum(n for n, _ in parts), 1 + max((d for _, d in parts), default=0)
