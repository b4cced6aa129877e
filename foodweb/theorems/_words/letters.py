"""Formulas inside sentences, in letters that the model does not use and that are each defined."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import sympy as sp

from foodweb.notation import gains_first, latex, series
from foodweb.theorems._checker.algebra import placeholders
from foodweb.theorems._checker.algebra.conditions import Condition, Values
from foodweb.theorems._checker.algebra.polynomials import atoms
from foodweb.theorems._search import factored

# In characters: the longest term, and the longest sum, that can be typeset across a page.
LONGEST_TERM, LONGEST_SUM = 150, 600
_LEGENDS = {
    placeholders.Ceiling: "Here {} is any constant above the eventual bound of {}.",
    placeholders.Radical: "Here {} is the positive root of {} of order {}.",
}


class _Typeset(sp.Symbol):
    """A symbol whose name is its LaTeX."""

    def _latex(self, printer: Any) -> str:
        return self.name


@lru_cache(maxsize=4096)
def _typeset(formula: sp.Basic) -> str | None:
    """LaTeX in which a line can break between the terms of a sum. None if it is too long."""
    if len(text := sp.sstr(formula, order="none")) > LONGEST_SUM:
        return None
    if len(text) < 45 or isinstance(formula, sp.MatrixBase):
        return latex(formula) if len(text) <= 1.5 * LONGEST_TERM else None
    terms, product = gains_first(formula), sp.Mul.make_args(formula)
    if max(len(sp.sstr(term, order="none")) for term in terms) <= LONGEST_TERM:
        return in_a_row(map(latex, terms))
    longest = max(product, key=sp.count_ops)
    if product[1:] and longest.is_Add and (inner := _typeset(longest)):
        scale = sp.Mul(*(factor for factor in product if factor != longest))
        scale = {1: "", -1: "-"}.get(scale, _typeset(scale) if not scale.is_Add else None)
        return None if scale is None else rf"{scale}\,({inner})"
    return None


def in_a_row(terms: Iterable[str]) -> str:
    """LaTeX for a sum, with each term in its own dollars so that a line can break between them."""
    first, *others = terms
    return "$ $".join([first, *(f"{{}}{t}" if t[0] == "-" else f"{{}}+ {t}" for t in others)])


def in_factors(formula: sp.Expr) -> sp.Expr:
    """A formula in factors, in which a maximum or a root counts as one letter."""
    masks = {atom: sp.Dummy(positive=True) for atom in sp.ordered(atoms(formula)) if atom.args}
    return factored(formula.xreplace(masks)).xreplace({mask: atom for atom, mask in masks.items()})


def dot(name: Any) -> str:
    """LaTeX for the rate of change of a letter."""
    head, bar, tail = latex(name).partition("_")
    if head.count("{") != head.count("}"):
        return f"{latex(name)}'"
    return rf"\dot{{{head}}}{bar}{tail}"


class Letters:
    """The notation of one argument. `stars` names the coordinates of the statement's equilibrium.

    A letter that needs defining leaves its definition pending, for the end of the paragraph.
    """

    def __init__(self, names: Iterable[str], stars: dict[sp.Expr, str]) -> None:
        self.shown: Values = {u: sp.Symbol(name, positive=True) for u, name in stars.items() if u}
        self.taken = {latex(sp.Symbol(name)) for name in [*names, *map(str, self.shown.values())]}
        # The letter for the new unknown of a change of variable.
        self.slack = min("suvw", key=lambda stem: any(name[0] == stem for name in self.taken))
        # The letter for the coefficients of a characteristic polynomial.
        self.coefficient = next((stem for stem in "ABCQ" if not self._is_in_use(stem)), "A")
        self.needed: set[Condition] = set()  # the facts that some inequality of the argument uses
        self.numbered: dict[tuple, sp.Symbol] = {}
        self.begin(whole=False)

    def _is_in_use(self, stem: str) -> bool:
        return any(name.startswith(f"{stem}_") for name in self.taken)

    def begin(self, whole: bool) -> None:
        """Start on the outline, or on the whole proof."""
        self.whole = whole
        self.pending: list[str] = []
        self.deferred: list[sp.Symbol] = []  # what the outline leaves to the whole proof
        self.defined: set[Any] = set()
        self.names: dict[sp.Expr, str] = {}  # the LaTeX by which a quantity is known
        self._shown_as: set[tuple[str, sp.Expr]] = set()
        self.sources: dict[Condition, str] = {}  # the words by which a fact is cited

    def shows(self, name: str, formula: sp.Expr) -> None:
        """Record that the reader has seen a named quantity in this form."""
        self._shown_as.add((name, formula))

    def has_shown(self, name: str, formula: sp.Expr) -> bool:
        """Whether the reader has seen a named quantity in this form."""
        return (name, formula) in self._shown_as

    @contextmanager
    def showing(self, symbols: Values) -> Iterator[None]:
        """Show some symbols as others for a while."""
        before = self.shown
        self.shown = before | symbols
        yield
        self.shown = before

    def definitions(self) -> list[str]:
        """What the letters that have appeared since the last call stand for."""
        found = self.pending
        if self.deferred:
            found.append(self.sentence("The whole proof gives {}.", tuple(self.deferred)))
        self.pending, self.deferred = [], []
        return found

    def letter(self, name: str) -> sp.Symbol:
        """A symbol for the argument's own use, with a tilde if the model has one like it."""
        while latex(sp.Symbol(name)) in self.taken:
            head, bar, tail = name.partition("_")
            name = f"{name}_star" if "_star" in name else f"{head}tilde{bar}{tail}"
        return sp.Symbol(name, positive=True)

    def __getitem__(self, name: str) -> str:
        return latex(self.letter(name))

    def number(self, stem: str, meaning: Any) -> sp.Symbol:
        """A letter with a number, which is the same whenever the meaning is."""
        if (stem, meaning) not in self.numbered:
            count = sum(key[0] == stem for key in self.numbered)
            self.numbered[stem, meaning] = self.letter(f"{stem}_{count + 1}")
        return self.numbered[stem, meaning]

    def star(self, x: sp.Symbol) -> sp.Symbol:
        """A coordinate of an equilibrium other than the statement's."""
        return self.letter(f"{x}_star")

    def symbol(self, u: sp.Symbol) -> sp.Expr:
        """How a symbol of the checker is shown."""
        if u in self.shown or not isinstance(u, placeholders.Placeholder):
            return self.shown.get(u, u)
        subject = u.subject[0]
        match u:
            case placeholders.Magnitude():
                return sp.Abs(sp.Symbol(subject.name, real=True))
            case placeholders.Mean():
                return _Typeset(rf"\langle {self._part(subject, '+')} \rangle", positive=True)
            case placeholders.Deficit():
                return _Typeset(rf"\langle {self._part(subject, '-')} \rangle", positive=True)
            case placeholders.Coordinate() if u.subject[1]:
                return _Typeset(f"{{{latex(subject)}}}^{{({u.subject[1]})}}", positive=True)
            case placeholders.Ceiling():
                return self._defined(self.letter(f"{subject}_max"), u)
            case placeholders.Radical():
                return self._defined(self.number("rho", u), u)
        return self.star(subject)

    def _part(self, function: sp.Expr, side: str) -> str:
        """LaTeX for a function, or for its positive or negative part if it has both."""
        tex = latex(self.public(function))
        return tex if function.is_positive else f"({tex})^{side}"

    def _defined(self, letter: sp.Symbol, u: placeholders.Placeholder) -> sp.Symbol:
        if u not in self.defined:
            self.defined.add(u)
            self.pending.append(self.sentence(_LEGENDS[type(u)], letter, *u.subject))
        return letter

    def public(self, formula: Any) -> Any:
        """A formula in the symbols that are shown."""
        formula = sp.sympify(formula, strict=True)
        return formula.xreplace({u: self.symbol(u) for u in sorted(formula.free_symbols, key=str)})

    def as_code(self, name: sp.Symbol, code: Any) -> str:
        """The name of something too long to typeset, which the whole proof gives as sympy."""
        if (name, code) not in self.defined:
            self.defined.add((name, code))
            if self.whole:
                self.pending.append(f"```python\n{name} = {code}\n```")
            else:
                self.deferred.append(name)
        return latex(name)

    def tex(self, formula: Any) -> str:
        """LaTeX for a formula, or for its name if it is long."""
        formula = self.public(formula)
        return _typeset(formula) or self.as_code(self.number("Pi", formula), formula)

    def equation(self, name: str, formula: Any, tex: str = "") -> str:
        """LaTeX for "name = formula". Later inequalities call the formula by that name."""
        self.names[formula] = tex = tex or self[name]
        self.shows(tex, formula)
        if typeset := _typeset(formula := self.public(formula)):
            return f"{tex} = {typeset}"
        self.as_code(self.letter(name), formula)
        return tex

    def listed(self, formulas: Iterable[sp.Expr], word: str = "and") -> str:
        """Formulas for a sentence: "$x$, $y$ and $z$"."""
        return series([f"${self.tex(formula)}$" for formula in formulas], word)

    def point(self, coordinates: Iterable[sp.Expr]) -> str:
        """A point for a sentence. Coordinates that may have been rounded are decimals."""
        parts = [
            rf"{latex(float(c))}\ldots" if c.is_Rational and c.q > 10**5 else self.tex(c)
            for c in coordinates
        ]
        return "$(" + "$, $".join(parts) + ")$" if parts[1:] else f"${parts[0]}$"

    def sentence(self, text: str, *formulas: Any) -> str:
        """A sentence with a formula, or a tuple of them, for each pair of braces."""
        return text.format(*(self.listed(f if isinstance(f, tuple) else [f]) for f in formulas))
