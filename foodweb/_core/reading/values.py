"""Check and convert the arguments that a user passes to a model."""

import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.base import renamed, symbol
from foodweb._core.reading.formulas import exact
from foodweb.errors import FoodwebError, ModelError, SimulationError


def with_symbols(value: Any, symbols: Mapping[str, sp.Expr]) -> Any:
    """A user's formula, relation or number, with exact floats and the given symbols.

    A symbol is known by its name alone, whatever it assumes, and one that is not named stays.
    The new symbols' assumptions evaluate no function or relation, and no divisor is cancelled.
    Text is read only as a number.
    """
    if not isinstance(value, sp.Expr | Boolean):
        return exact(value)
    floats = {number: exact(number) for number in value.atoms(sp.Float)}
    named = {s: symbols.get(s.name, s) for s in value.free_symbols}
    return renamed(value, floats | named)


def expression(value: Any, symbols: Mapping[str, sp.Expr] = {}) -> sp.Expr:
    """As `with_symbols`, where a relation will not do."""
    return with_symbols(value, symbols) if isinstance(value, sp.Expr) else exact(value)


def unsigned(value: Any) -> sp.Expr:
    """An expression in symbols that assume no sign, so that any value may be put in."""
    return expression(value, {s.name: symbol(s.name) for s in expression(value).free_symbols})


def split_names(names: Any) -> list[str]:
    """The names in a string, separated by spaces. A symbol stands for its name."""
    if not isinstance(names, str | sp.Symbol):
        raise ModelError(f"name variables in one string, such as 'x y', not {names!r}")
    return str(names).split()


def whole_number(value: Any, what: str, least: int, error: type[FoodwebError]) -> int:
    """A count, which may be numpy's or sympy's. `what` names it in an error."""
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise error(f"{what} must be a whole number, at least {least}, not {value!r}")
    return int(value)


def finite_array(value: Any, what: str) -> np.ndarray:
    """A number, or an array of numbers, as floats. `what` names it in an error."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SimulationError(f"{what} must be a number, not {value!r}") from None
    if not np.isfinite(array).all():
        raise SimulationError(f"{what} must be finite, not {value!r}")
    return array


def output_times(after: float, until: float, points: int, tolerance: float) -> np.ndarray:
    """The times at which a run is kept, once its settings are known to be usable."""
    first, last = float(finite_array(after, "after")), float(finite_array(until, "until"))
    if not 0 <= first < last:
        raise SimulationError(f"need 0 ≤ after < until, but after={after} and until={until}")
    if not 1e-14 <= tolerance <= 1e-4:
        raise SimulationError(f"the tolerance must lie between 1e-14 and 1e-4, not {tolerance}")
    return np.linspace(first, last, whole_number(points, "points", 2, SimulationError))
