"""A chain of substitutions, after which the sign can be seen, in words."""

from foodweb.theorems._checker.algebra.conditions import (
    FALSE,
    TRUE,
    Condition,
    every,
    rational,
)
from foodweb.theorems._checker.algebra.polynomials import is_rational
from foodweb.theorems._checker.algebra.signs import after, cases, merged
from foodweb.theorems._words.conditions import joined, stated, without_evident
from foodweb.theorems._words.paragraphs import Paragraph
from foodweb.theorems._words.substitutions import MOST_TERMS, Move, Scene, Substitutions


class Chain(Substitutions):
    """The words for a tree that has no branches, and need not suppose the opposite."""

    def paragraph(self) -> Paragraph | None:
        """The whole of it, or None if the tree is no such chain."""
        direct = self._direct()
        if direct is None:
            return None
        (moves, goal), scene = direct, Scene.of(self.used)
        sentences = [f"To show: {stated(self.letters, goal)}."]
        for move in moves:
            source = self._source(scene, move.taken)
            scene, text = self._follow(scene, move)
            sentences.append(f"{source}, {text}.")
        return Paragraph(0, " ".join([*sentences, self._ending(scene, moves, goal)]))

    def _direct(self) -> tuple[list[Move], Condition] | None:
        """The moves and the option of the goal that they prove, if the facts alone give them."""
        moves: list[Move] = []
        condition, node = self.start, self.tree
        while condition != FALSE:
            if node.part is None or len(node.cases) != 1:
                return None
            (case,) = cases(self.ring, condition, node.part, node.unknown)
            moves.append(Move(condition.conjuncts()[node.part], case))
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

    def _facts_after(self, moves: list[Move]) -> Condition | None:
        """The facts after some moves, if each of those takes up a fact and is not too long."""
        facts = merged(self.used.rewrite(rational).rewrite(self.ring.by_factors))
        for move in moves:
            change = move.case.change
            if move.taken not in facts.conjuncts() or (change and len(change.top) > 4 * MOST_TERMS):
                return None
            rest = every(fact for fact in facts.conjuncts() if fact != move.taken)
            facts = every([move.case.assumed, after(self.ring, rest, change)])
        return facts

    def _after(self, moves: list[Move], leaf: Condition) -> Condition:
        for move in moves:
            leaf = self._substituted(leaf, move.case.change)
        return leaf

    def _reasons(self, moves: list[Move], goal: Condition) -> Condition:
        """The facts that are left after the moves, and speak of a factor of the goal."""
        wanted = self.ring.by_factors(self._after(moves, goal)).values()
        facts = (self._facts_after(moves) or TRUE).conjuncts()
        return every(fact for fact in facts if fact.kind == "sign" and fact.value in wanted)

    def _ending(self, scene: Scene, moves: list[Move], goal: Condition) -> str:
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
