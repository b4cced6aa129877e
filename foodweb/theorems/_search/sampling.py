"""Look for a point that meets sign conditions: many at once in floating point, then exactly."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq, fmpz_mpoly

from foodweb._analysis.exact import rational, to_fractions
from foodweb.theorems._checker.algebra.conditions import TRUE, Condition, Values
from foodweb.theorems._checker.algebra.signs import Change
from foodweb.theorems._search.reduction import Remainder

_SMALL = [fmpq(p, q) for p, q in [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (5, 1), (1, 5)]]
_SMALL += [fmpq(10) ** (sign * k) for k in range(1, 9) for sign in (1, -1)]
_GENERIC = [fmpq(round(997 * 10 ** (k / 50)), 997) for k in range(-50, 51) if k]
_BINARY: dict = {sp.Add: np.add, sp.Mul: np.multiply, sp.Max: np.maximum, sp.Min: np.minimum}
_BINARY[sp.Pow] = operator.pow
BATCH = 500


def evaluate(formula: sp.Expr, known: dict) -> Any:
    """A formula in floating point. `known` holds its symbols' values, and gains its parts'."""
    if formula not in known:
        parts = [evaluate(part, known) for part in formula.args]
        if formula.func in _BINARY:
            known[formula] = reduce(_BINARY[formula.func], parts)
        elif isinstance(formula, sp.Abs):
            known[formula] = abs(parts[0])
        else:
            known[formula] = np.float64(formula if formula.is_Rational else np.nan)
    return known[formula]


def points(
    unknowns: Sequence[sp.Symbol],
    case: Remainder,
    count: int,
    also: Condition = TRUE,
    generic: bool = False,
) -> Iterator[Values]:
    """Seeded solutions of a case, with its changes undone, that meet a condition on formulas too.

    Unless they are `generic`, the first are the smallest.
    """
    rest, changes = case
    if any(part.allowed == {0} for part in rest.conjuncts()):
        return
    generator, pool = np.random.default_rng(0), _GENERIC if generic else _SMALL
    table = np.log([float(value) for value in pool])
    for first in range(0, count, BATCH):
        trials = np.arange(first, min(first + BATCH, count))
        widths = len(pool) if generic else np.minimum(1 + 2 * np.log2(1 + trials), 11 + trials % 13)
        chosen = (generator.random((len(unknowns) + 1, len(trials))) * widths).astype(int)
        if rest != TRUE:
            chosen = chosen[:, _meets(rest, lambda p, logs=table[chosen]: _logarithm(p, logs)[0])]
        if also != TRUE:
            chosen = chosen[:, _seems(also, unknowns, table[chosen], changes)]
        for column in chosen.T[:20]:
            values = [pool[k] for k in column]
            if _meets(rest, partial(_exact_sign, values)):
                point = dict(zip(unknowns, map(rational, undone(values, changes)), strict=False))
                if _meets(also, partial(_sign_at, point)):
                    yield point


def undone(values: Sequence[fmpq], changes: Sequence[Change]) -> list[fmpq]:
    """A point in the unknowns as they were before some changes."""
    values = list(values)
    for index, top, bottom in reversed(changes):
        values[index] = to_fractions(top)(*values) / to_fractions(bottom)(*values)
    return values


def _meets(condition: Condition, sign_of: Callable) -> Any:
    """Whether a condition holds, given the sign of each value: one sign, or an array of them."""
    if condition.kind == "sign":
        found = sign_of(condition.value)
        return reduce(operator.or_, (found == s for s in condition.allowed))
    join = operator.and_ if condition.kind == "all" else operator.or_
    return reduce(
        join, (_meets(part, sign_of) for part in condition.parts), condition.kind == "all"
    )


def _seems(condition: Condition, unknowns: Sequence, logs: np.ndarray, changes: tuple) -> Any:
    with np.errstate(all="ignore"):
        for index, top, bottom in reversed(changes):
            logs[index] = _logarithm(top, logs)[1] - _logarithm(bottom, logs)[1]
        known = dict(zip(unknowns, np.exp(logs), strict=False))
        return _meets(condition, lambda f: np.sign(evaluate(f, known) + 0 * logs[0]))


def _logarithm(polynomial: fmpz_mpoly, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each column of logarithms: the sign, or NaN if it is in doubt, and ln of the size."""
    coefficients = list(map(int, polynomial.coeffs()))
    sizes = np.array(polynomial.monoms(), float) @ logs
    sizes += np.array([[math.log(abs(c))] for c in coefficients])
    largest = sizes.max(0)
    total = np.array([1 if c > 0 else -1 for c in coefficients]) @ np.exp(sizes - largest)
    sign = np.where(np.abs(total) > 1e-9, np.sign(total), np.nan)
    return sign, largest + np.log(np.abs(total) + 1e-300)


def _exact_sign(values: Sequence[fmpq], polynomial: fmpz_mpoly) -> int:
    value = to_fractions(polynomial)(*values)
    return (value > 0) - (value < 0)


def _sign_at(point: Values, formula: sp.Expr) -> sp.Expr:
    return sp.sign(formula.xreplace(point))
