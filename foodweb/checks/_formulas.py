"""Whether formulas agree for all values."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from foodweb._analysis.exact import Polynomials
from foodweb._analysis.textbook import characteristic
from foodweb._core.base import UNFINISHED, within
from foodweb._core.reading import expression
from foodweb.checks._calculus import has_definite_integral, worked_out
from foodweb.checks._check import Check, Place
from foodweb.checks._pairs import Pair, line_up
from foodweb.checks._points import by_name, exact_point
from foodweb.errors import ClaimError
from foodweb.notation import in_words, is_brief, latex
from foodweb.proof import (
    Values,
    doubtful_float,
    find_witness,
    merge_namesakes,
    merging_remarks,
    objection,
    sample_witness,
)

_SECONDS = 20  # for each of sympy's attempts at one entry


def identical(stated: Any, derived: Any, detail: str = "", *, at: Mapping | None = None) -> Check:
    """Whether two formulas, or two lists or matrices of them, agree for all values.

    If they do not, the evidence is an exact point where both are defined and differ: `at`, or the
    plainest found. The reader is shown the difference itself if it is short, and otherwise that
    point. Two mappings meet by key, and a mapping meets a flat list in its own order. Shapes that
    could be lined up in two ways are refused.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> identical((x + 1)**2, x**2 + 2*x + 1).holds
        True
    """
    lineup = line_up(stated, derived)
    entries = list(lineup.entries())
    check = _compared(entries, detail, at)
    merged = merging_remarks(side for entry in entries for side in (entry.left, entry.right))
    return replace(check, detail=" ".join([check.detail, *lineup.remarks, *merged]))


def _compared(written: list[Pair], detail: str, at: Mapping | None) -> Check:
    """The verdict on entries that have been lined up."""
    if not written:
        raise ClaimError("there are no formulas to compare")
    entries = _as_formulas(written)
    symbols = set().union(*(_equation(entry).free_symbols for entry in entries))
    point = None if at is None else exact_point(at, symbols)

    pairs = zip(written, entries, strict=True)
    open_pairs = [
        (typed, entry) for typed, entry in pairs if not _cancels(entry.left - entry.right)
    ]
    sides = [side for typed, _ in open_pairs for side in (typed.left, typed.right)]
    if advice := doubtful_float(*(sp.S(s) for s in sides if isinstance(s, float | sp.Expr))):
        return Check(None, "numerical", f"Undecided: {advice}.")
    open_entries = [entry for _, entry in open_pairs]

    witnesses = [(entry, _plain_witness(entry, point)) for entry in open_entries]
    wrong = [(entry, values) for entry, values in witnesses if values is not None]
    if wrong:
        others = [entry.name for entry, _ in wrong[1:]]
        return _refutation(*wrong[0], others, offered=point is not None)

    doubts = []
    for entry in open_entries:
        if _simplifies(entry.left - entry.right):
            continue
        if point is not None:
            doubts.append(_doubt(entry, objection(_equation(entry), sp.true, point)))
        elif (values := find_witness(_equation(entry), sp.true, _SECONDS)) is not None:
            return _refutation(entry, values, [], offered=False)
        else:
            doubts.append(_doubt(entry, "no point was found at which both are defined and differ"))
    if doubts:
        return Check(None, "symbolic", doubts[0])
    if symbols:
        agree = "The stated and the derived formulas agree identically."
        return Check(True, "symbolic", detail or agree)
    return Check(True, "exact", detail or "The values are equal in exact arithmetic.")


def _as_formulas(entries: list[Pair]) -> list[Pair]:
    """The entries with exact numbers, one symbol for each name, and integrals worked out."""
    sides = [expression(side) for entry in entries for side in (entry.left, entry.right)]
    if not all(s.is_commutative for side in sides for s in side.free_symbols):
        raise ClaimError("every symbol here stands for a number, so it must be commutative")
    sides = [worked_out(side, _SECONDS) for side in merge_namesakes(sides, ClaimError)]
    return [Pair(e.name, sides[2 * k], sides[2 * k + 1]) for k, e in enumerate(entries)]


def _equation(entry: Pair) -> sp.Eq:
    return sp.Eq(entry.left, entry.right, evaluate=False)


def _plain_witness(entry: Pair, point: Values | None) -> Values | None:
    """The point offered, if the formulas differ there; without one, the plainest that will do."""
    equation = _equation(entry)
    if point is None:
        return sample_witness(equation, sp.true, 12)
    if objection(equation, sp.true, point):
        return None
    return {s: value for s, value in point.items() if s in equation.free_symbols}


def _simplifies(difference: sp.Expr) -> bool:
    if has_definite_integral(difference):
        return False
    with suppress(*UNFINISHED):
        return within(_SECONDS, sp.simplify, difference) == 0
    return False


def _doubt(entry: Pair, reason: str | None) -> str:
    return _sentence(entry.name, f"the difference did not simplify to zero, but {reason}")


def _refutation(entry: Pair, values: Values, others: list[str], *, offered: bool) -> Check:
    """How one entry differs, and the names of the others that do."""
    text = None if offered else _in_symbols(entry)
    text = text or _at_point(entry, values)
    if len(others) > 3:
        text += f" {len(others)} more entries differ."
    elif others:
        text += f" They also differ in {' and in '.join(others)}."
    place = Place(by_name(values), None if offered else _equation(entry))
    return Check(False, "exact", text, _places=(place,))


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
    try:
        pairs = [(entry.left, entry.right) for entry in line_up(one, other).entries()]
    except ClaimError:  # they are only shown, and need not be alike
        return []
    scalars = [p for p in pairs if all(isinstance(f, sp.Expr) and f.is_commutative for f in p)]
    return [(a, b) for a, b in scalars if a != b and _cancels(a - b)]


def _in_symbols(entry: Pair) -> str | None:
    """How two formulas differ, if they are rational and it can be said briefly."""
    one, other = entry.left, entry.right
    size = sp.count_ops([one, other])
    constant = not (one.free_symbols or other.free_symbols)
    if not constant and (size > 200 or not all(f.is_rational_function() for f in (one, other))):
        return None
    if constant or (size <= 4 and is_brief(one, other)):
        return _sentence(entry.name, f"the derivation gives ${latex(other)}$, not ${latex(one)}$")
    gap = sp.factor(one - other)
    if is_brief(gap):
        return _sentence(entry.name, f"the stated formula minus the derived one is ${latex(gap)}$")
    return None


def _at_point(entry: Pair, values: Values) -> str:
    first, second = (latex(side.xreplace(values)) for side in (entry.left, entry.right))
    found = f"the stated formula gives ${first}$ and the derived one ${second}$"
    text = _sentence(entry.name, found)
    return f"Take {in_words(values)}. {text}" if values else text


def _sentence(name: str, text: str) -> str:
    return f"In {name}, {text}." if name else f"{text[0].upper()}{text[1:]}."


def eigenvalues(matrix: sp.Matrix, stated: Iterable[sp.Expr], detail: str = "") -> Check:
    """Whether a matrix has exactly these eigenvalues, each as often as it is listed.

    A mapping gives each eigenvalue's multiplicity, as `Matrix.eigenvals` does.

    Example:
        >>> eigenvalues(sp.Matrix([[0, 1], [4, 0]]), [2, -2]).holds
        True
    """
    if isinstance(matrix, list | np.ndarray):
        matrix = sp.Matrix(matrix)
    derived = characteristic(matrix)
    roots = _listed(stated)
    if len(roots) != len(derived):
        raise ClaimError(
            f"the matrix has {len(derived)} eigenvalues, counted with their multiplicity, "
            f"and {len(roots)} are stated"
        )
    entries = [
        Pair(f"the characteristic polynomial's coefficient $A_{{{k}}}$", entry.left, entry.right)
        for k, entry in enumerate(line_up(characteristic(sp.diag(*roots)), derived).entries(), 1)
    ]
    return _compared(entries, detail or "The characteristic polynomial has these roots.", None)


def _listed(stated: Any) -> list[Any]:
    """Each eigenvalue as often as it occurs. Floats stay floats, and text is read as a number."""
    if isinstance(stated, Mapping):
        if not all(isinstance(count, int | sp.Integer) and count > 0 for count in stated.values()):
            raise ClaimError("a mapping of eigenvalues gives the multiplicity of each")
        stated = [root for root, count in stated.items() for _ in range(count)]
    if isinstance(stated, str) or not isinstance(stated, Iterable | sp.MatrixBase):
        raise ClaimError(f"expected a list of eigenvalues, not {stated!r}")
    return [sp.S(r) if isinstance(r, float | complex | sp.Expr) else expression(r) for r in stated]
