"""The point `at` which a user asks for a check."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from foodweb._core.reading import exact
from foodweb.errors import ClaimError
from foodweb.proof import Values, admissible, doubtful_float


def exact_point(at: Mapping, symbols: Iterable[sp.Symbol]) -> Values:
    """A user's point, with exact values. A key stands for the symbol that has its name."""
    if not isinstance(at, Mapping):
        raise ClaimError(f"a point is a mapping such as {{x: 1}}, not {at!r}")
    named = {str(s): s for s in symbols}
    values: Values = {}
    for key, value in at.items():
        own = key if isinstance(key, sp.Symbol) else sp.Symbol(str(key))
        symbol = named.setdefault(str(key), own)
        if values.setdefault(symbol, exact(value)) != exact(value):
            raise ClaimError(f"the point gives {symbol} two values")
    if not admissible(values):
        raise ClaimError(f"the point {values} breaks its symbols' assumptions")
    return values


def rounded(at: Mapping, values: Values) -> Values:
    """Those values that were given as floats which do not show what number was meant."""
    typed: dict[str, Any] = {str(key): value for key, value in at.items()}
    floats = {s: typed[str(s)] for s in values if isinstance(typed[str(s)], float | sp.Float)}
    return {s: sp.Float(x) for s, x in floats.items() if doubtful_float(sp.Float(x))}


def by_name(values: Values) -> dict[str, sp.Expr]:
    """The same point, for comparing with one whose symbols assume other things."""
    return {str(s): value for s, value in values.items()}
