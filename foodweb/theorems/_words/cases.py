"""A proof by cases, in words. Each case ends in a contradiction."""

from collections.abc import Iterator

from foodweb.theorems._checker.algebra.conditions import (
    FALSE,
    Condition,
    bare,
    every,
)
from foodweb.theorems._checker.algebra.signs import Case, Certificate, Change, after, cases, merged
from foodweb.theorems._words.chains import Chain
from foodweb.theorems._words.conditions import joined, stated
from foodweb.theorems._words.paragraphs import Paragraph
from foodweb.theorems._words.shapes import without_positive_factors
from foodweb.theorems._words.substitutions import MOST_TERMS, Move, Scene, Substitutions


class ByCases(Substitutions):
    """The words for the tree of an inequality."""

    def outline(self) -> str:
        """One sentence."""
        ends = list(self._ends(self.start, self.tree))
        how = f"in {len(ends)} cases" if len(ends) > 1 else "by substitution"
        helped = ", with the help of z3" if any(ends) else ""
        goal = "this is impossible" if self.goal == FALSE else stated(self.letters, self.goal)
        return f"The whole proof shows {how} that {goal}{helped}."

    def paragraphs(self) -> Iterator[Paragraph]:
        """The whole of it: as a chain if it is one, and else as a tree of contradictions."""
        chain = Chain(self.letters, self.trial, self.step).paragraph()
        if chain is not None:
            yield chain
            return
        if self.goal != FALSE:
            yield Paragraph(0, f"To show: {stated(self.letters, self.goal)}. Suppose not.")
        yield from self._tree(Scene.of(self.posed), self.start, self.tree, 1)

    def _ends(self, condition: Condition, node: Certificate) -> Iterator[bool]:
        """For each case at the end of the tree, whether it went to z3."""
        if node.part is None or not node.cases:
            yield node.part is None and condition != FALSE
            return
        for case in cases(self.ring, condition, node.part, node.unknown):
            yield from self._ends(case.left, node.cases[case.name])

    def _tree(
        self, scene: Scene, condition: Condition, node: Certificate, depth: int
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
            later, text = self._follow(scene, Move(taken, case))
            text = f"Case {number}: {text}." if len(found) > 1 else f"{source}, {text}."
            if case.left == FALSE:
                yield Paragraph(depth, f"{text} {self._clash(scene, later, rest, case)}")
            else:
                yield Paragraph(depth, text)
                inner = depth + 1 if len(found) > 1 else depth
                yield from self._tree(later, case.left, node.cases[case.name], inner)

    def _branching(
        self, scene: Scene, taken: Condition, node: Certificate, found: list[Case]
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

    def _clash(self, before: Scene, scene: Scene, rest: Condition, case: Case) -> str:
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

    def _failure(self, before: Scene, scene: Scene, part: Condition, change: Change) -> str:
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
