"""Show formulas, tables and computed sentences in a notebook. Text is always escaped."""

import html
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

__all__ = ["latex", "say", "settings", "show", "table"]

_MATH = re.compile(r"\$([^$]+)\$")
# sympy reads _y as a bare subscript, a__b as a^b, local as a calligraphic lo, and kabs as |k|.
_MISREAD = re.compile(r"^_|__|_$|(?i:[^_](cal|scr|frak|bm|bold|abs|norm|mag))(_|\d*$)")
_LINE = 54  # visible characters that fit across the page


class _Symbols(LatexPrinter):
    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        if _MISREAD.search(expr.name):
            return r"\mathit{" + expr.name.replace("_", r"\_") + "}"
        name = re.sub("(_star)+$", "", expr.name)
        stars = "*" * expr.name[len(name) :].count("_")
        mark = "^{" + stars + "}" if len(stars) > 1 else "^*" * len(stars)
        return super()._print_Symbol(sp.Symbol(name) if stars else expr, style) + mark


class _GainsFirst(_Symbols):
    def _print_Heaviside(self, expr: sp.Heaviside, exp: str | None = None) -> str:
        if expr.args[1] != 1:  # a model's own step is 1 at zero
            return super()._print_Heaviside(expr, exp)
        return self._print_Function(sp.Function("heav")(expr.args[0]), exp)

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return gains_first(expr)


def gains_first(total: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, with gains before losses, as ecologists write them."""
    return sorted(total.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())


def latex(value: Any) -> str:
    r"""LaTeX for a sympy object, a number, or a tuple of them. A string is taken as LaTeX.

    Example:
        >>> print(latex(sp.Symbol("x_star") / 2))
        \frac{x^*}{2}
    """
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return r"\left(" + r",\ ".join(map(latex, value)) + r"\right)"
    if isinstance(value, float | complex):
        real, imaginary = (f"{part + 0:.6g}" for part in (value.real, abs(value.imag)))
        text = real + (f" {'+-'[value.imag < 0]} {imaginary}i" if value.imag else "")
        return re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", text)
    if isinstance(value, sp.Poly):
        return _Symbols().doprint(value.as_expr())
    if isinstance(value, sp.CRootOf):
        return rf"{float(value):.6g}\ldots"
    return _GainsFirst({"ln_notation": True, "mat_delim": "("}).doprint(value)


def _width(tex: str) -> float:
    tex = re.sub(r"\\left|\\right|[ {}_^]", "", re.sub(r"\\frac", "", tex))
    return len(re.sub(r"\\[a-zA-Z]+", "x", tex)) + 1.5 * len(re.findall("[-+]", tex))


def aligned(rows: Iterable[tuple[Any, Any]]) -> str:
    """Equations "left = right" in one display, with long sums broken over lines."""
    lines = []
    for left, right in rows:
        parts = [latex(right)]
        if isinstance(right, sp.Poly | sp.Add) and _width(parts[0]) > _LINE:
            by_degree = isinstance(right, sp.Poly)
            terms = right.as_expr().as_ordered_terms() if by_degree else gains_first(right)
            first, *others = map(latex, terms)
            parts = [first]
            for term in (term if term.startswith("-") else f"+ {term}" for term in others):
                if _width(parts[-1] + term) > _LINE:
                    parts.append("")
                parts[-1] += f" {term}"
        lines.append(f"{latex(left)} &= " + r" \\ &\quad {}".join(parts))
    return r"$$\begin{aligned}" + r" \\[4pt] ".join(lines) + r"\end{aligned}$$"


def markup(text: str) -> str:
    """HTML for plain text in which $…$ is mathematics."""
    parts = _MATH.split(html.escape(text, quote=False))
    parts[1::2] = [rf'<span class="math">\({tex}\)</span>' for tex in parts[1::2]]
    return "".join(parts)


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of cells that are already HTML, which scrolls sideways on a narrow screen."""
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "\n".join("<tr>" + "".join(f"<td>{c}</td>" for c in row) + "</tr>" for row in rows)
    return (
        '<div class="fw-scroll" tabindex="0"><table class="table fw-table">'
        f"<thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>"
    )


def publish(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Display a MIME bundle in a notebook, or print its text anywhere else."""
    from IPython import get_ipython
    from IPython.display import display

    if get_ipython() is None:
        print(bundle["text/plain"])
    else:
        display(bundle, raw=True, metadata=metadata)


def show(rows: Mapping[Any, Any] | None = None, /, **named: Any) -> None:
    r"""Display equations: `show(A_1=p + q)`, or `show({r"\dot V": rate})` with LaTeX keys.

    Example:
        >>> show(A_1=sp.Symbol("p") + 1)
        A_{1} = p + 1
    """
    pairs = [*(rows or {}).items(), *((sp.Symbol(name), v) for name, v in named.items())]
    tex = aligned(pairs)
    publish(
        {"text/latex": tex, "text/plain": "\n".join(f"{latex(k)} = {latex(v)}" for k, v in pairs)}
    )


def settings(values: Mapping[Any, Any]) -> str:
    """Named values for a sentence, each in its own dollars so that the line can break.

    Example:
        >>> settings({"r": sp.Rational(1, 2), "K": 3})
        '$r=0.5$, $K=3$'
    """
    parts = []
    for name, value in values.items():
        short = value == sp.Rational(f"{float(value):.6g}")
        parts.append(f"${latex(sp.Symbol(str(name)))}={latex(float(value) if short else value)}$")
    return ", ".join(parts)


def in_words(values: Mapping[sp.Symbol, sp.Expr], *, in_full: bool = False) -> str:
    """A point in words, with equal values grouped and short decimals for fractions.

    Many equal values become "all other symbols". Ask for it `in_full` if some are not in `values`.
    """
    groups: dict[sp.Expr, list[str]] = {}
    for s in sorted(values, key=str):
        groups.setdefault(values[s], []).append(latex(s))
    words = {}
    for value, names in groups.items():
        equals = " = " if len(names) < 6 else "$ ${}= "  # a line can break between two formulas
        words[value] = f"${equals.join(names)} = {_plainest(value)}$"
    common = max(groups, key=lambda v: len(groups[v]), default=None)
    if in_full or len(groups.get(common, [])) < 6:
        return series(list(words.values()))
    others = [text for v, text in words.items() if v != common]
    rest = "all other symbols" if others else "all symbols"
    return series([*others, f"{rest} equal to ${_plainest(common)}$"])


def _plainest(value: Any) -> str:
    """A number exactly: as a decimal if that is short."""
    if isinstance(value, sp.Rational) and abs(value) < 100 and (value * 10**4).is_Integer:
        return latex(float(value))
    return latex(value)


def series(parts: Sequence[str], word: str = "and") -> str:
    """Words joined as "a, b and c"."""
    return f" {word} ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def is_brief(*formulas: sp.Basic) -> bool:
    """Whether formulas are together short enough to stand in a sentence."""
    return sum(_width(latex(formula)) for formula in formulas) <= _LINE


def say(text: str) -> None:
    """Display a sentence that holds computed values. Mathematics goes between dollar signs.

    Example:
        >>> say(f"The sum is ${1 + 2}$.")
        The sum is $3$.
    """
    publish({"text/html": f'<p class="fw-said">{markup(text)}</p>', "text/plain": text})


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Display a table. A string is text, with $…$ for mathematics; anything else is a formula.

    Example:
        >>> table(["Point", "Stability"], [("origin", "unstable")])
        Point | Stability
        origin | unstable
    """
    cells = [
        [c if isinstance(c, str) else rf"$\displaystyle {latex(c)}$" for c in row] for row in rows
    ]
    page = html_table([markup(h) for h in header], ([markup(c) for c in row] for row in cells))
    publish({"text/html": page, "text/plain": "\n".join(map(" | ".join, [header, *cells]))})


def label(name: object) -> str:
    """A name for an axis or a legend: mathematics if it is plain enough for matplotlib."""
    simple = re.fullmatch(r"[A-Za-zα-ω]+(_[a-z]|_?[0-9]*)", str(name)) and len(str(name)) < 9
    tex = sp.latex(sp.Symbol(str(name)))
    return f"${tex}$" if simple and not re.search(r"[a-z}]\{|\\left", tex) else str(name)


def pretty(name: object) -> str:
    """A name in Unicode, such as α₁₂ for alpha12."""
    text = str(name)
    return sp.pretty(sp.Symbol(text), use_unicode=True) if not _MISREAD.search(text) else text
