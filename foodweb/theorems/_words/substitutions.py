"""Words for a change of variable, and for the conditions as it leaves them."""

import itertools
import re
from dataclasses import dataclass, field

import sympy as sp

from foodweb.notation import latex
from foodweb.theorems._checker.algebra.conditions import (
    FALSE,
    TRUE,
    Condition,
    Values,
    bare,
    every,
    rational,
)
from foodweb.theorems._checker.algebra.polynomials import Polynomial
from foodweb.theorems._checker.algebra.signs import Case, Change, merged
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._search import Trial, factored, factors
from foodweb.theorems._words.conditions import cited, joined, stated
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import in_factors, length, without_positive_factors
from foodweb.theorems._words.typesetting import LONGEST

MOST_TERMS = 12  # of a polynomial that is typeset


@dataclass(frozen=True)
class Scene:
    """How things stand on one branch of a proof.

    Attributes:
        renamed: the letter of each unknown that a change of variable has replaced.
        forms: each condition as it was posed, and what the changes have made of it.
    """

    renamed: Values = field(default_factory=dict)
    forms: dict[Condition, Condition] = field(default_factory=dict)

    @classmethod
    def of(cls, conditions: Condition) -> "Scene":
        """The scene before any change."""
        return cls(forms={part: part.rewrite(rational) for part in conditions.conjuncts()})


@dataclass(frozen=True)
class Move:
    """A condition is taken up, and one of its cases is followed."""

    taken: Condition
    case: Case


class Substitutions:
    """What a chain and a tree both say of the changes in the proof of an inequality."""

    def __init__(self, letters: Letters, trial: Trial, step: Inequality) -> None:
        self.letters, self.trial, self.step = letters, trial, step
        self.goal, self.tree = step.goal, step.argument.tree
        self.used = every(step.argument.used)
        self.posed = every([self.used, ~self.goal])
        self.ring, self.start = trial.polynomials(self.posed)
        self.fresh = itertools.count(1)

    def _follow(self, scene: Scene, move: Move) -> tuple[Scene, str]:
        """The scene after a move, and what the move says."""
        change, assumed = move.case.change, move.case.assumed
        needs = "" if assumed == TRUE else self._says(scene, assumed)
        if change is None:
            return scene, needs or "nothing is lost"

        u, renamed, fresh = self.ring.unknowns[change.unknown], scene.renamed, ""
        if change.top.degrees()[change.unknown] > 0 or change.bottom.degrees()[change.unknown] > 0:
            letter = self.letters.letter(f"{self.letters.slack}_{next(self.fresh)}")
            renamed, fresh = renamed | {u: letter}, f" with ${latex(letter)} > 0$"
        used_up = self._factors_of(move.taken)
        forms = {}
        for posed, form in scene.forms.items():
            is_short = all(length(value) <= LONGEST for value in form.values())
            if is_short and not _sums(form) <= used_up:
                forms[posed] = self._substituted(form, change)
        later = Scene(renamed, forms)

        if len(change.top) + len(change.bottom) <= 4 * MOST_TERMS:
            value = self._shown(later, self._fraction(change))
        else:
            value = " / ".join(f"({self._polynomial(later, side)})" for side in change[1:])
        text = f"${self._shown(scene, u)} = {value}${fresh}"
        return later, f"{text}, where {needs}" if needs else text

    def _source(self, scene: Scene, taken: Condition) -> str:
        """The opening of a sentence that takes up a condition."""
        return f"From {self._origin(scene, taken) or self._says(scene, taken)}"

    def _all(self, scene: Scene, condition: Condition) -> str:
        parts = condition.conjuncts()
        return "; and ".join(self._origin(scene, part) or self._says(scene, part) for part in parts)

    def _origin(self, scene: Scene, condition: Condition) -> str | None:
        """A condition as the posed one that it comes from, with the factors that were dropped."""
        wanted = self._factors_of(condition)
        for posed, form in scene.forms.items():
            if not (wanted and wanted <= {k * f for f in _sums(form) for k in (1, -1)}):
                continue
            if posed.allowed == {0} and condition.kind == "sign" and condition.allowed != {0}:
                continue  # it is the side condition of a substitution
            if merged(every([form.rewrite(self.ring.by_factors), condition])) == FALSE:
                continue
            name = self._name(posed)
            has_a_name = any(value in self.letters.names for value in posed.values())
            is_written_out = name.endswith(stated(self.letters, posed)) and not has_a_name
            is_all = self.ring.by_factors(form) == condition if form.kind == "sign" else False
            now = joined(form, lambda value: self._shown(scene, without_positive_factors(value)))
            if not is_all:
                now = self._says(scene, condition)
            is_labelled = posed in self.letters.sources
            if form == posed and is_all and (is_written_out or is_labelled):
                return name
            return f"{name}, which {'is' if form == posed and is_all else 'gives'} {now}"
        return None

    def _name(self, posed: Condition) -> str:
        if posed in (~self.goal).conjuncts() and posed not in self.used.conjuncts():
            return "the supposition"
        return cited(self.letters, [posed])[0]

    def _factors_of(self, condition: Condition) -> set[sp.Expr]:
        return {k * self.ring.expression(value) for value in condition.values() for k in (1, -1)}

    def _fraction(self, change: Change) -> sp.Expr:
        return self.ring.expression(change.top) / self.ring.expression(change.bottom)

    def _substituted(self, form: Condition, change: Change | None) -> Condition:
        """A condition on formulas, after a change."""
        if change is None:
            return form
        values = {self.ring.unknowns[change.unknown]: self._fraction(change)}

        def moved(leaf: Condition) -> Condition:
            if not leaf.value.has(*values):
                return leaf
            return bare(factored(leaf.value.xreplace(values)), leaf.allowed)

        return form.rewrite(moved)

    def _shown(self, scene: Scene, value: sp.Expr) -> str:
        return self.letters.tex(in_factors(value).xreplace(scene.renamed))

    def _says(self, scene: Scene, condition: Condition) -> str:
        return joined(condition, lambda value: self._polynomial(scene, value))

    def _polynomial(self, scene: Scene, value: Polynomial) -> str:
        """A polynomial in the unknowns as they are now called."""
        if len(value) <= 4 * MOST_TERMS:
            return self._shown(scene, self.ring.expression(value))
        names = [str(self.letters.symbol(scene.renamed.get(u, u))) for u in self.ring.unknowns]
        code = re.sub(r"v(\d+)", lambda match: names[int(match[1])], str(value))
        return self.letters.as_code(self.letters.number("Pi", code), code.replace("^", "**"))


def _sums(form: Condition) -> set[sp.Expr]:
    """The factors with several terms, in the numerators of a condition's formulas."""
    found = set()
    for value in form.values():
        found |= {factor for factor, k in factors(value)[1] if k > 0 and factor.is_Add}
    return found
