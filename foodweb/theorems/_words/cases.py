"""A proof by substitutions and cases, in words: what is solved for, and what then remains."""

import itertools
import re
from collections.abc import Iterator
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
from foodweb.theorems._checker.algebra.polynomials import Polynomial, is_rational
from foodweb.theorems._checker.algebra.signs import Case, Certificate, Change, after, cases, merged
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._search import Trial, factored, factors
from foodweb.theorems._words.conditions import cited, joined, stated, without_evident
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import Paragraph
from foodweb.theorems._words.shapes import in_factors, length, without_positive_factors
from foodweb.theorems._words.typesetting import LONGEST

MOST_TERMS = 12  # of a polynomial that is typeset


@dataclass(frozen=True)
class _Scene:
    """How things stand on one branch of a proof.

    Attributes:
        renamed: the letter of each unknown that a change of variable has replaced.
        forms: each condition as it was posed, and what the changes have made of it.
    """

    renamed: Values = field(default_factory=dict)
    forms: dict[Condition, Condition] = field(default_factory=dict)


@dataclass(frozen=True)
class _Move:
    """A condition is taken up, and one of its cases is followed."""

    taken: Condition
    case: Case


class ByCases:
    """The words for the tree of an inequality."""

    def __init__(self, letters: Letters, trial: Trial, step: Inequality) -> None:
        self.letters, self.goal, self.tree = letters, step.goal, step.argument.tree
        self.used = every(step.argument.used)
        self.posed = every([self.used, ~self.goal])
        self.ring, self.start = trial.polynomials(self.posed)
        self.fresh = itertools.count(1)

    def outline(self) -> str:
        """One sentence."""
        ends = list(self._ends(self.start, self.tree))
        how = f"in {len(ends)} cases" if len(ends) > 1 else "by substitution"
        helped = ", with the help of z3" if any(ends) else ""
        goal = "this is impossible" if self.goal == FALSE else stated(self.letters, self.goal)
        return f"The whole proof shows {how} that {goal}{helped}."

    def paragraphs(self) -> Iterator[Paragraph]:
        """The whole of it."""
        direct = self._direct()
        conditions = self.posed if direct is None else self.used
        forms = {part: part.rewrite(rational) for part in conditions.conjuncts()}
        scene = _Scene(forms=forms)
        if direct is None:
            if self.goal != FALSE:
                yield Paragraph(0, f"To show: {stated(self.letters, self.goal)}. Suppose not.")
            yield from self._tree(scene, self.start, self.tree, 1)
            return
        moves, goal = direct
        sentences = [f"To show: {stated(self.letters, goal)}."]
        for move in moves:
            source = self._source(scene, move.taken)
            scene, text = self._follow(scene, move)
            sentences.append(f"{source}, {text}.")
        yield Paragraph(0, " ".join([*sentences, self._ending(scene, moves, goal)]))

    # A chain of substitutions, after which the sign can be seen

    def _direct(self) -> tuple[list[_Move], Condition] | None:
        """The moves and the option of the goal that they prove, if the facts alone give them."""
        moves: list[_Move] = []
        condition, node = self.start, self.tree
        while condition != FALSE:
            if node.part is None or len(node.cases) != 1:
                return None
            (case,) = cases(self.ring, condition, node.part, node.unknown)
            moves.append(_Move(condition.conjuncts()[node.part], case))
            condition, node = case.left, node.cases[case.name]
        if self._facts_after(moves) is None:
            return None
        for option in self.goal.parts if self.goal.kind == "some" else [self.goal]:
            goal = without_evident(option)
            if goal.kind == "sign" and is_rational(goal.value):
                denial = ~self.ring.by_factors(self._after(moves, goal))
                if merged(every([self._reasons(moves, goal), denial])) == FALSE:
                    return moves, goal
        return None

    def _facts_after(self, moves: list[_Move]) -> Condition | None:
        """The facts after some moves, if each of those takes up a fact and is not too long."""
        facts = merged(self.used.rewrite(rational).rewrite(self.ring.by_factors))
        for move in moves:
            change = move.case.change
            if move.taken not in facts.conjuncts() or (change and len(change.top) > 4 * MOST_TERMS):
                return None
            rest = every(fact for fact in facts.conjuncts() if fact != move.taken)
            facts = every([move.case.assumed, after(self.ring, rest, change)])
        return facts

    def _after(self, moves: list[_Move], leaf: Condition) -> Condition:
        for move in moves:
            leaf = self._substituted(leaf, move.case.change)
        return leaf

    def _reasons(self, moves: list[_Move], goal: Condition) -> Condition:
        """The facts that are left after the moves, and speak of a factor of the goal."""
        wanted = self.ring.by_factors(self._after(moves, goal)).values()
        facts = (self._facts_after(moves) or TRUE).conjuncts()
        return every(fact for fact in facts if fact.kind == "sign" and fact.value in wanted)

    def _ending(self, scene: _Scene, moves: list[_Move], goal: Condition) -> str:
        letters, last, reasons = self.letters, self._after(moves, goal), self._reasons(moves, goal)
        name = letters.names.get(goal.value)
        value = self._shown(scene, last.value)
        if name:
            text = f"Then {joined(last, lambda _: f'{name} = {value}')}"
        else:
            text = f"Then it reads {joined(last, lambda _: value)}"
        if last.value == 0:
            text = f"Then ${name} = 0$" if name else "Then it vanishes"
        if reasons == TRUE:
            return f"{text}."
        origin = self._origin(scene, reasons)
        return f"{text}, since {origin or self._says(scene, reasons)}."

    # A tree of cases, each of which ends in a contradiction

    def _ends(self, condition: Condition, node: Certificate) -> Iterator[bool]:
        """For each case at the end of the tree, whether it went to z3."""
        if node.part is None or not node.cases:
            yield node.part is None and condition != FALSE
            return
        for case in cases(self.ring, condition, node.part, node.unknown):
            yield from self._ends(case.left, node.cases[case.name])

    def _tree(
        self, scene: _Scene, condition: Condition, node: Certificate, depth: int
    ) -> Iterator[Paragraph]:
        if node.part is None:
            yield Paragraph(
                depth,
                f"[z3](#z3) shows that no positive values meet {self._all(scene, condition)}.",
            )
            return
        taken = condition.conjuncts()[node.part]
        rest = every(part for part in condition.conjuncts() if part is not taken)
        found = list(cases(self.ring, condition, node.part, node.unknown))
        source = self._source(scene, taken)
        if len(found) != 1:
            yield Paragraph(depth, f"{source}, {self._branching(scene, taken, node, found)}")
        for number, case in enumerate(found, 1):
            later, text = self._follow(scene, _Move(taken, case))
            text = f"Case {number}: {text}." if len(found) > 1 else f"{source}, {text}."
            if case.left == FALSE:
                yield Paragraph(depth, f"{text} {self._clash(scene, later, rest, case)}")
            else:
                yield Paragraph(depth, text)
                inner = depth + 1 if len(found) > 1 else depth
                yield from self._tree(later, case.left, node.cases[case.name], inner)

    def _branching(
        self, scene: _Scene, taken: Condition, node: Certificate, found: list[Case]
    ) -> str:
        """Why a condition has these cases."""
        if not found:
            return "which is impossible."
        if taken.kind == "some":
            return f"there are {len(found)} cases."
        if all(case.assumed == found[0].assumed and case.change for case in found):
            return "the inequality is strict, or is an equality."
        u = self._shown(scene, self.ring.unknowns[node.unknown])
        coefficients = self.ring.coefficients(taken.value, node.unknown)
        offset, slope = (self._shown(scene, self.ring.expression(c)) for c in coefficients)
        signs = f"the signs of its coefficients ${slope}$ and ${offset}$"
        return f"which is linear in ${u}$, we go by {signs}."

    def _clash(self, before: _Scene, scene: _Scene, rest: Condition, case: Case) -> str:
        """Which of the remaining conditions fails after a case, or which of them clash."""
        left = list(case.assumed.conjuncts())
        for part in rest.conjuncts():
            moved = after(self.ring, part, case.change)
            if moved == FALSE and case.change:
                return f"Then {self._failure(before, scene, part, case.change)}."
            left.append(moved)
        for part in list(left):
            fewer = [other for other in left if other is not part]
            if merged(every(fewer)) == FALSE:
                left = fewer
        if all(part in case.assumed.conjuncts() for part in left):
            return "That is a contradiction."
        return f"Then we have {self._all(scene, every(left))}, which is a contradiction."

    def _failure(self, before: _Scene, scene: _Scene, part: Condition, change: Change) -> str:
        """What a change makes of a condition that it makes false."""
        moved = part.rewrite(
            lambda leaf: bare(self.ring.changed(leaf.value, *change), leaf.allowed)
        )
        name = self._says(before, part)
        for posed, form in scene.forms.items():
            if form.rewrite(self.ring.by_factors) == FALSE:
                name = self._name(posed)
                if form.kind == "sign" and form.value != 0:
                    shown = joined(form, lambda v: self._shown(scene, without_positive_factors(v)))
                    return f"{name} becomes {shown}, which is false"
                break
        if moved.kind == "sign" and not moved.value:
            return f"{name} fails, since the two sides are equal"
        if moved.kind == "sign" and len(moved.value) > MOST_TERMS:
            side = "positive" if moved.value.coeffs()[0] > 0 else "negative"
            if len({c > 0 for c in moved.value.coeffs()}) == 1:
                return f"{name} fails: multiplied out, all its terms are {side}"
        shown = joined(
            moved,
            lambda value: self._shown(scene, without_positive_factors(self.ring.expression(value))),
        )
        return f"{name} becomes {shown}, which is false"

    # What both kinds of proof say

    def _follow(self, scene: _Scene, move: _Move) -> tuple[_Scene, str]:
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
        later = _Scene(renamed, forms)

        if len(change.top) + len(change.bottom) <= 4 * MOST_TERMS:
            value = self._shown(later, self._fraction(change))
        else:
            value = " / ".join(f"({self._polynomial(later, side)})" for side in change[1:])
        text = f"${self._shown(scene, u)} = {value}${fresh}"
        return later, f"{text}, where {needs}" if needs else text

    def _source(self, scene: _Scene, taken: Condition) -> str:
        """The opening of a sentence that takes up a condition."""
        return f"From {self._origin(scene, taken) or self._says(scene, taken)}"

    def _all(self, scene: _Scene, condition: Condition) -> str:
        parts = condition.conjuncts()
        return "; and ".join(self._origin(scene, part) or self._says(scene, part) for part in parts)

    def _origin(self, scene: _Scene, condition: Condition) -> str | None:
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

    def _shown(self, scene: _Scene, value: sp.Expr) -> str:
        return self.letters.tex(in_factors(value).xreplace(scene.renamed))

    def _says(self, scene: _Scene, condition: Condition) -> str:
        return joined(condition, lambda value: self._polynomial(scene, value))

    def _polynomial(self, scene: _Scene, value: Polynomial) -> str:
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
