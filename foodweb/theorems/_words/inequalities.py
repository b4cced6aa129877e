"""An inequality in words: by its factors, as a sum, or else by substitutions and cases."""

from collections.abc import Iterator

import sympy as sp

from foodweb.notation import series
from foodweb.theorems._checker.algebra.conditions import FALSE, TRUE, Condition, every
from foodweb.theorems._checker.algebra.sums import Sum, Term
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._search import Trial
from foodweb.theorems._words.cases import ByCases, Paragraph
from foodweb.theorems._words.conditions import by_its_name, cited, joined, operator, stated
from foodweb.theorems._words.letters import Letters, in_a_row, in_factors


class Reason:
    """Why a goal follows from some facts, as the checker has accepted it.

    Attributes:
        is_given: the goal is one of the facts.
        is_by_factors: it follows from the signs of its factors, and of the facts'.
    """

    def __init__(self, letters: Letters, trial: Trial, step: Inequality) -> None:
        self.letters, self.trial, self.step = letters, trial, step
        self.goal, self.used = step.goal, step.argument.used
        self.is_given = self.goal in self.used
        self.is_by_factors = False
        if not self.is_given and step.lemma is None:
            self.is_by_factors = self._contradict(~self.goal)
        if self.is_by_factors and self.goal.kind == "some":
            enough = (option for option in self.goal.parts if self._contradict(~option))
            self.goal = next(enough, self.goal)

    def _contradict(self, condition: Condition) -> bool:
        return self.trial.polynomials(every([*self.used, condition]))[1] == FALSE

    @property
    def goes_without_saying(self) -> bool:
        """Whether it has no name, and is a hypothesis or holds no difference to look at."""
        goal = by_its_name(self.letters, self.goal)
        if goal == TRUE or (goal.kind == "sign" and goal.value.is_number):
            return True
        is_named = goal.value in self.letters.names
        if self.is_given:
            return not is_named
        if self.used or not self.is_by_factors or (is_named and goal.allowed != {-1, 1}):
            return False
        return goal.allowed == {0} or all(map(_has_one_sign, goal.values()))

    def outline(self) -> str:
        """One sentence."""
        goal = stated(self.letters, self.goal)
        if self.is_given:
            return f"{goal} is a hypothesis."
        if self.is_by_factors:
            return f"{goal}, by {'the hypotheses and ' if self.used else ''}its factors."
        if self.step.lemma is not None:
            return f"{goal}, as a sum of terms whose signs are known."
        return ByCases(self.letters, self.trial, self.step).outline()

    def paragraphs(self) -> Iterator[Paragraph]:
        """The whole of it."""
        if self.is_given:
            yield Paragraph(0, self.outline())
        elif self.is_by_factors:
            yield Paragraph(0, self._by_factors())
        elif self.step.argument.lemma is not None:
            yield Paragraph(0, self._by_sum(self.step.argument.lemma))
        else:
            yield from ByCases(self.letters, self.trial, self.step).paragraphs()

    def _factored(self, value: sp.Expr) -> str:
        """LaTeX for a quantity, followed by its factors if those say more."""
        name = self.letters.names.get(value)
        product = in_factors(value)
        if name and self.letters.has_shown(name, product):
            return name
        return " = ".join(
            dict.fromkeys([name or self.letters.tex(value), self.letters.tex(product)])
        )

    def _by_factors(self) -> str:
        facts = []
        for fact in self.used:
            facts.append(self._fact_in_factors(fact))
        if self._contradict(TRUE):
            return f"That is impossible, by {series(facts)}."
        goal = joined(by_its_name(self.letters, self.goal), self._factored)
        return f"{goal}, by {series(facts)}." if facts else f"{goal}."

    def _fact_in_factors(self, fact: Condition) -> str:
        if fact in self.letters.sources and len(fact.values()) == 1 and fact.allowed != {0}:
            return cited(self.letters, [fact])
        return joined(by_its_name(self.letters, fact), self._factored)

    def _by_sum(self, lemma: Sum) -> str:
        letters, conclusion = self.letters, self.step.lemma or TRUE
        name = letters.names.get(lemma.quantity)
        if name is None and -lemma.quantity in letters.names:
            name = f"-{letters.names[-lemma.quantity]}"
        terms = in_a_row(map(self._term, lemma.terms))
        text = f"${name or letters.tex(lemma.quantity)} = {terms} {operator(conclusion)} 0$"

        facts = [term.fact for term in lemma.terms if term.fact != TRUE]
        reasons = [cited(letters, facts)] if facts else []
        if any(term.excess != 1 for term in lemma.terms):
            reasons.append("the inequality of the means")
        text += f", by {' and by '.join(reasons)}." if reasons else "."
        denied = [fact for fact in self.used if fact not in facts]
        if denied:
            text += f" That contradicts {cited(letters, denied)}."
        if self.step.covers:
            text += f" The same sum serves where {letters.listed(self.step.covers, 'or')} is zero."
        return text

    def _term(self, term: Term) -> str:
        """LaTeX for a term, with the fact and the excess each in its own bracket."""
        weight = in_factors(term.weight)
        brackets = [] if term.excess == 1 else [self.letters.tex(term.excess)]
        if term.fact != TRUE:
            brackets.append(
                self.letters.names.get(term.fact.value) or self.letters.tex(term.fact.value)
            )
        if not brackets:
            return self.letters.tex(weight)
        scale = {1: "", -1: "-"}.get(weight, self.letters.tex(weight))
        if weight.is_Add:
            scale = f"({scale})"
        return scale + "".join(rf"\,({bracket})" for bracket in brackets)


def _has_one_sign(value: sp.Expr) -> bool:
    """Whether no sum in a formula has terms of both signs."""
    for total in value.atoms(sp.Add):
        if len({term.could_extract_minus_sign() for term in total.args}) > 1:
            return False
    return True
