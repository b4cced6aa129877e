"""Whether formulas agree for all values."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from foodweb._analysis.exact import Polynomials
from foodweb._analysis.textbook import characteristic
from foodweb._core.base import UNFINISHED, within
from foodweb._core.reading import expression
from foodweb.checks._check import Check
from foodweb.checks._statements import exact_point
from foodweb.errors import ClaimError
from foodweb.notation import in_words, is_brief, latex
from foodweb.proof import doubtful_float, exact_sign, merge_namesakes, samples


def identical(stated: Any, derived: Any, detail: str = "", *, at: Mapping | None = None) -> Check:
    """Whether two formulas, or two lists or matrices of them, agree for all values.

    If they do not, the evidence is an exact point where they differ: `at`, or the plainest found.
    The reader is shown the difference itself if it is short, and otherwise that point.
    Two mappings are compared key by key.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> identical((x + 1)**2, x**2 + 2*x + 1).holds
        True
    """
    return _compared(stated, derived, _names(stated), detail, at)


def _compared(
    stated: Any, derived: Any, names: list[str], detail: str, at: Mapping | None
) -> Check:
    written = _entries(stated), _entries(_matched(derived, stated))
    left, right = (list(map(expression, side)) for side in written)
    shapes = {side.shape for side in (stated, derived) if isinstance(side, sp.MatrixBase)}
    if len(left) != len(right) or len(shapes) > 1 or not left:
        raise ClaimError(f"cannot compare {len(left)} formulas with {len(right)}, or unlike shapes")
    both = merge_namesakes([*left, *right], ClaimError)
    left, right, symbols = both[: len(left)], both[len(left) :], sp.Tuple(*both).free_symbols
    at = None if at is None else exact_point(at, symbols)
    open_entries = [k for k in range(len(left)) if not _cancels(left[k] - right[k])]
    rounded = (sp.S(v) for side in written for v in side if isinstance(v, float | sp.Expr))
    if open_entries and (advice := doubtful_float(*rounded)):
        return Check(None, "numerical", f"Undecided: {advice}.")
    witnesses = ((k, _witness(left[k], right[k], at)) for k in open_entries)
    if wrong := {k: values for k, values in witnesses if values is not None}:
        k, *others = wrong
        entry = names[k], left[k], right[k]
        text = (_in_symbols(*entry) if at is None else None) or _at_point(*entry, wrong[k])
        if len(others) > 3:
            text += f" {len(others)} more entries differ."
        elif others:
            text += f" They also differ in {' and in '.join(names[j] for j in others)}."
        return Check(False, "exact", text)
    for k in open_entries:
        try:
            vanishes = within(20, sp.simplify, left[k] - right[k]) == 0
        except UNFINISHED:
            vanishes = False
        if not vanishes:
            return Check(None, "symbolic", "The difference neither simplified nor showed a sign.")
    if symbols:
        agree = "The stated and the derived formulas agree identically."
        return Check(True, "symbolic", detail or agree)
    return Check(True, "exact", detail or "The values are equal in exact arithmetic.")


def _matched(value: Any, pattern: Any) -> Any:
    """`value`, with each of its mappings in the order of the mapping that it is compared with."""
    if isinstance(value, Mapping) and isinstance(pattern, Mapping):
        by_name = {str(key): entry for key, entry in value.items()}
        if sorted(map(str, value)) != sorted(map(str, pattern)):
            raise ClaimError(f"cannot compare the keys {list(pattern)} with {list(value)}")
        return [_matched(by_name[str(key)], entry) for key, entry in pattern.items()]
    lists = all(isinstance(side, list | tuple) for side in (value, pattern))
    return list(map(_matched, value, pattern)) if lists and len(value) == len(pattern) else value


def _entries(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple | sp.Tuple | sp.MatrixBase):
        return [entry for part in value for entry in _entries(part)]
    return [value]


def _cancels(difference: sp.Expr) -> bool:
    """Whether a formula is zero as a rational function of its symbols, roots and functions."""
    if difference.has(sp.nan, sp.zoo):
        return False
    roots = {power for power in difference.atoms(sp.Pow) if not power.exp.is_Integer}
    atoms = difference.atoms(sp.Symbol, sp.Function, sp.CRootOf) | roots
    try:
        top, bottom = Polynomials([sp.Dummy(), *atoms]).fraction(difference)
    except (NotImplementedError, ZeroDivisionError):
        return False
    if bottom and top and roots:
        return sp.expand(sp.numer(sp.together(difference))) == 0
    return bool(bottom) and not top


def equal_entries(one: Any, other: Any) -> list[tuple[sp.Expr, sp.Expr]]:
    """The entries that have the same place and value in two formulas, but are written otherwise."""
    pairs = zip(_entries(one), _entries(other), strict=False)
    scalars = [p for p in pairs if all(isinstance(f, sp.Expr) and f.is_commutative for f in p)]
    return [(a, b) for a, b in scalars if a != b and _cancels(a - b)]


def _witness(one: sp.Expr, other: sp.Expr, at: Mapping | None) -> dict | None:
    """An exact point at which two formulas differ, if one is found."""
    used = one.free_symbols | other.free_symbols
    for values in samples(used, 12) if at is None else [at]:
        first, second = one.xreplace(values), other.xreplace(values)
        defined = all(side.is_number and side.is_finite for side in (first, second))
        if defined and any(map(exact_sign, (first - second).as_real_imag())):
            return {s: v for s, v in values.items() if s in used}
    return None


def _names(value: Any) -> list[str]:
    """What a sentence calls each entry. A lone formula has no name."""
    count = len(_entries(value))
    if isinstance(value, sp.MatrixBase) and min(value.shape) > 1:
        return [
            f"row {i + 1}, column {j + 1}" for i in range(value.rows) for j in range(value.cols)
        ]
    if isinstance(value, Mapping) and len(value) == count:
        keys = (sp.Symbol(key) if isinstance(key, str) else key for key in value)
        return [f"the entry for ${latex(key)}$" for key in keys]
    return [f"entry {k + 1}" if count > 1 else "" for k in range(count)]


def _in_symbols(name: str, one: sp.Expr, other: sp.Expr) -> str | None:
    """How two formulas differ, if they are rational and it can be said briefly."""
    size, constant = sp.count_ops([one, other]), not (one.free_symbols or other.free_symbols)
    if not constant and (size > 200 or not all(f.is_rational_function() for f in (one, other))):
        return None
    if constant or (size <= 4 and is_brief(one, other)):
        return _sentence(name, f"the derivation gives ${latex(other)}$, not ${latex(one)}$")
    gap = sp.factor(one - other)
    if is_brief(gap):
        return _sentence(name, f"the stated formula minus the derived one is ${latex(gap)}$")
    return None


def _at_point(name: str, one: sp.Expr, other: sp.Expr, values: dict) -> str:
    first, second = (latex(side.xreplace(values)) for side in (one, other))
    text = _sentence(name, f"the stated formula gives ${first}$ and the derived one ${second}$")
    return f"Take {in_words(values)}. {text}" if values else text


def _sentence(name: str, text: str) -> str:
    return f"In {name}, {text}." if name else f"{text[0].upper()}{text[1:]}."


def eigenvalues(matrix: sp.Matrix, stated: Iterable[sp.Expr], detail: str = "") -> Check:
    """Whether a matrix has exactly these eigenvalues, each as often as it is listed.

    Example:
        >>> eigenvalues(sp.Matrix([[0, 1], [4, 0]]), [2, -2]).holds
        True
    """
    detail = detail or "The characteristic polynomial has these roots."
    listed = characteristic(sp.diag(*stated))
    names = [
        f"the characteristic polynomial's coefficient $A_{{{k + 1}}}$" for k in range(len(listed))
    ]
    return _compared(listed, characteristic(matrix), names, detail, None)
