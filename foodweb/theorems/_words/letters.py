"""Formulas inside sentences, in letters that the model does not use and that are each defined."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra import placeholders
from foodweb.theorems._checker.algebra.conditions import Condition, Values
from foodweb.theorems._checker.algebra.sums import Solution
from foodweb.theorems._words.shapes import length
from foodweb.theorems._words.typesetting import SHORT, Typeset, numeral, typeset

_LEGENDS = {
    placeholders.Ceiling: "Here {} is any constant above the bound of {}.",
    placeholders.Radical: "Here {} is the positive root of {} of order {}.",
}


class Premise(NamedTuple):
    """One hypothesis, as the checker gets it and as the statement shows it."""

    written: sp.Basic
    shown: sp.Basic


class Letters:
    """The notation of one argument. `stars` names the coordinates of the statement's equilibrium.

    The `hypotheses` are those of the statement, which the whole proof labels (i), (ii), …
    A letter that needs defining leaves its definition pending, for the end of the paragraph.
    """

    def __init__(
        self, names: Iterable[str], stars: dict[sp.Expr, str], hypotheses: Sequence[Premise] = ()
    ) -> None:
        self.hypotheses = hypotheses
        self.shown: Values = {u: sp.Symbol(name, positive=True) for u, name in stars.items() if u}
        self.taken = {latex(sp.Symbol(name)) for name in [*names, *map(str, self.shown.values())]}
        # The letter for the new unknown of a change of variable.
        self.slack = min("suvw", key=lambda stem: any(name[0] == stem for name in self.taken))
        # The letter for the coefficients of a characteristic polynomial.
        self.coefficient = next((stem for stem in "ABCQ" if not self._is_in_use(stem)), "A")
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
        self._shown_as: dict[str, list[sp.Expr]] = {}
        self.sources: dict[Condition, str] = {}  # the words by which a fact is cited
        self.brackets: dict[Condition, tuple[str, str]] = {}  # a long fact's name, and its legend
        self.solved: dict[Solution, str] = {}  # the label of each equation that has been solved
        self.abbreviations: Values = {}
        self.polynomials: dict[tuple, str] = {}  # the letters of those that give equilibria
        self.shapes: dict[sp.Expr, sp.Expr] = {}  # as the reader has seen some nameless terms
        self.undefined: dict[str, sp.Expr] = {}  # names that the proof of their sign will define
        self._labels = len(self.hypotheses)

    def label(self) -> str:
        """The label for another line."""
        self._labels += 1
        return numeral(self._labels)

    def define(self, legend: str) -> None:
        """Add a sentence to the end of the paragraph, unless it has been said."""
        if legend and legend not in self.defined:
            self.defined.add(legend)
            self.pending.append(legend)

    def shows(self, name: str, formula: sp.Expr) -> None:
        """Record that the reader has seen a named quantity in this form."""
        self._shown_as[name] = [formula]

    def forms_of(self, name: str) -> list[sp.Expr]:
        """The form in which the reader last saw a named quantity, if any."""
        return self._shown_as.get(name, [])

    def has_shown(self, name: str, formula: sp.Expr) -> bool:
        """Whether the reader has seen a named quantity in this form."""
        return formula in self.forms_of(name)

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
                return Typeset(rf"\langle {self._part(subject, '+')} \rangle", positive=True)
            case placeholders.Deficit():
                return Typeset(rf"\langle {self._part(subject, '-')} \rangle", positive=True)
            case placeholders.Coordinate() if u.subject[1]:
                return Typeset(f"{{{latex(subject)}}}^{{({u.subject[1]})}}", positive=True)
            case placeholders.Ceiling() if "^" in latex(subject):
                return self._defined(self.letter(f"{subject}_max"), u)
            case placeholders.Ceiling():
                return self._defined(Typeset(rf"{latex(subject)}^{{\max}}", positive=True), u)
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
        if self.whole:
            self._abbreviate_extremes(formula)
        symbols = {u: self.symbol(u) for u in sorted(formula.free_symbols, key=lambda u: u.name)}
        return formula.xreplace(symbols | self.abbreviations)

    def _abbreviate_extremes(self, formula: sp.Basic) -> None:
        """Give a letter to each maximum or minimum of formulas. Such a one is always used again."""
        for extreme in sp.ordered(formula.atoms(sp.Max, sp.Min)):
            if extreme not in self.abbreviations and length(extreme) > 3:
                options = ", ".join(latex(self.public(option)) for option in extreme.args)
                name = self.abbreviations[extreme] = self.number("kappa", extreme)
                kind = "max" if isinstance(extreme, sp.Max) else "min"
                self.define(rf"Here ${latex(name)} = \{kind}\left({options}\right)$.")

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
        return typeset(formula) or self.as_code(self.number("Pi", formula), formula)

    def equation(self, name: str, formula: Any, tex: str = "") -> str:
        """LaTeX for "name = formula". Later inequalities call the formula by that name."""
        self.names[formula] = tex = tex or self[name]
        self.shows(tex, formula)
        formula = self.public(formula)
        if typeset(formula):
            return f"{tex} = {typeset(formula)}"
        self.as_code(self.letter(name), formula)
        return tex

    def term(self, formula: sp.Expr, shape: sp.Expr, *, is_proved_later: bool) -> str:
        """LaTeX for a formula in some shape. A long one that the next lines take up gets a name."""
        self.shapes[formula] = shape
        if not (self.whole and is_proved_later and length(shape) > SHORT):
            return self.tex(shape)
        self.names[formula] = name = latex(self.number("T", formula))
        self.undefined[name] = shape
        self.define(f"Here ${name}$ stands for a long term, which the line on its sign writes out.")
        return name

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
