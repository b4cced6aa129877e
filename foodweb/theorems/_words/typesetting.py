"""LaTeX for a formula in a sentence. It closes and reopens its dollars where a line may break."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import sympy as sp

from foodweb.notation import gains_first, latex, series
from foodweb.theorems._words.shapes import is_negative, length

# By `length`: what is not broken at all, the widest fraction or product, and the longest formula.
SHORT, WIDEST, LONGEST = 13, 26, 500
OPERATORS = {"<": "<", ">": ">", "==": "=", "<=": r"\le", ">=": r"\ge", "!=": r"\ne"}


class Typeset(sp.Symbol):
    """A symbol whose name is its LaTeX."""

    def _latex(self, printer: Any) -> str:
        return self.name


@lru_cache(maxsize=4096)
def typeset(formula: Any) -> str | None:
    """LaTeX for a formula or a matrix. None if it is too long for a page."""
    if isinstance(formula, sp.MatrixBase):
        return latex(formula) if max(map(length, formula)) <= 2 * WIDEST else None
    return _breakable(formula) if length(formula) <= LONGEST else None


@lru_cache(maxsize=4096)
def _breakable(formula: sp.Expr) -> str:
    if formula.is_Add and length(formula) > SHORT:
        return in_a_row(map(_breakable, gains_first(formula)))
    if length(formula) <= WIDEST or not (formula.is_Mul or formula.is_Pow):
        return latex(formula)

    # The long sums of a product get plain brackets, within which a line can break.
    above, below, scale = "", "", sp.S.One
    for factor in sorted(sp.ordered(sp.Mul.make_args(formula)), key=length):
        base, k = factor.as_base_exp()
        is_long = base.is_Add and k.is_Integer and length(base) > (SHORT // 2 if k > 0 else WIDEST)
        if not is_long:
            scale *= factor
            continue
        bracket = f"({_breakable(base)})" + ("" if abs(k) == 1 else f"^{{{abs(k)}}}")
        if k > 0:
            above += f"$ ${bracket}" if above else bracket
        else:
            below += f"$ $/{bracket}"
    if not above:
        return (f"({latex(scale)})" if scale.is_Add else latex(scale)) + below
    return times(scale, above) + below


def times(scale: sp.Expr, rest: str, tex: str = "") -> str:
    """LaTeX for a scale, which may have its own `tex`, before something in brackets."""
    if scale in (1, -1):
        return rest if scale == 1 else f"- {rest}"
    tex = tex or latex(scale)
    return rf"({tex})\,{rest}" if scale.is_Add else rf"{tex}\,{rest}"


def in_a_row(terms: Iterable[str]) -> str:
    """LaTeX for a sum, with each term in its own dollars so that a line can break between them."""
    first, *others = terms
    return "$ $".join([first, *(f"{{}}{t}" if t[0] == "-" else f"{{}}+ {t}" for t in others)])


def sides(formula: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A short sum as its gains and its losses, to stand on two sides of a comparison."""
    terms = sp.Add.make_args(formula)
    losses = sp.Add(*filter(is_negative, terms))
    if len(terms) > 3 or losses == formula:
        return formula, sp.S.Zero
    return formula - losses, -losses


def in_prose(relation: sp.Basic, outer: bool = True) -> str:
    """A sympy relation for a sentence."""
    if isinstance(relation, sp.And | sp.Or):
        parts = [in_prose(part, outer=False) for part in sp.ordered(relation.args)]
        text = series(parts) if isinstance(relation, sp.And) else f"either {series(parts, 'or')}"
        return text if outer else f"[{text}]"
    if not relation.is_Relational:
        return f"${latex(relation)}$"
    left, right = (typeset(side) or latex(side) for side in relation.args)
    gap = "$ ${}" if length(relation) > WIDEST and not relation.rhs.is_number else " "
    return f"${left}{gap}{OPERATORS[relation.rel_op]} {right}$"


def dot(name: Any) -> str:
    """LaTeX for the rate of change of a letter."""
    head, bar, tail = latex(name).partition("_")
    if head.count("{") != head.count("}"):
        return f"{latex(name)}'"
    return rf"\dot{{{head}}}{bar}{tail}"


def numeral(number: int) -> str:
    """The label of a line: a Roman numeral in brackets."""
    tens, units = divmod(number, 10)
    return f"({'x' * tens}{['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'][units]})"
