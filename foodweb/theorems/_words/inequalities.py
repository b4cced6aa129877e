"""An inequality in words: by its factors, as a sum, or else by substitutions and cases."""

from collections.abc import Iterator

import sympy as sp

from foodweb.notation import series
from foodweb.theorems._checker.algebra.conditions import FALSE, TRUE, Condition, every, some
from foodweb.theorems._checker.algebra.sums import Solution, Sum, Term
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._checker.logic.inequalities import says_the_same
from foodweb.theorems._search import Trial
from foodweb.theorems._words.cases import ByCases
from foodweb.theorems._words.conditions import (
    bracket,
    by_its_name,
    cited,
    comparison,
    in_words,
    is_reversed,
    negated,
    operator,
    stated,
    without_evident,
)
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import Paragraph, citation, is_label
from foodweb.theorems._words.shapes import in_factors, is_difference, length, shortest
from foodweb.theorems._words.solutions import labels, solving
from foodweb.theorems._words.typesetting import WIDEST, in_a_row, times

MEANS = "[the inequality of the means](#means)"


class Reason:
    """Why a goal follows from some facts, as the checker has accepted it.

    Attributes:
        goal: if the checker's had several options, the one that was proved.
        is_given: the goal is one of the facts.
        is_by_factors: it follows from the signs of its factors, and of the facts'.
        solutions: the equations that were solved for it.
    """

    def __init__(self, letters: Letters, trial: Trial, step: Inequality) -> None:
        self.letters, self.trial, self.step = letters, trial, step
        self.goal, self.used, self.sum = step.goal, step.argument.used, step.argument.lemma
        self.solutions: tuple[Solution, ...] = self.sum.solutions if self.sum else ()
        self.is_given = self.goal in self.used
        self.is_by_factors = False
        if not self.is_given and step.lemma is None and not step.argument.tree.cases:
            self.is_by_factors = self._contradict(~self.goal)
        if self.goal.kind == "some" and not self.is_given and self.goal != FALSE:
            self.goal = self._options()

    def _contradict(self, condition: Condition) -> bool:
        return self.trial.polynomials(every([*self.used, condition]))[1] == FALSE

    def _options(self) -> Condition:
        """The fewest options of the goal that the argument proves, as far as that is plain."""
        options = list(self.goal.parts)
        if self.step.lemma is not None:
            for option in map(without_evident, options):
                if says_the_same(self.step.lemma, option):
                    return option
        for option in reversed(self.goal.parts) if self.is_by_factors else []:
            fewer = [other for other in options if other != option]
            if fewer and self._contradict(~some(fewer)):
                options = fewer
        return without_evident(some(options))

    @property
    def is_evident(self) -> bool:
        """Whether its factors show it, with no fact."""
        return self.is_by_factors and not self.used

    @property
    def is_plain(self) -> bool:
        """Whether its factors show it, perhaps with a fact that is no hypothesis to be named."""
        is_short = self.sum is not None and len(self.sum.terms) == 1 and not self.solutions
        is_labelled = any(is_label(self.letters.sources.get(fact)) for fact in self.used)
        return (self.is_given or self.is_by_factors or is_short) and not is_labelled

    @property
    def goes_without_saying(self) -> bool:
        """Whether it is a line of the proof, or is nameless and known or plain at a glance."""
        goal = by_its_name(self.letters, self.goal)
        if goal == TRUE or (goal.kind == "sign" and goal.value.is_number and not self.used):
            return True
        for solution in self.letters.solved:
            gap = solution.symbol - solution.formula
            if solution.equation in self.used and goal.allowed == {0} and goal.value in (gap, -gap):
                return True
        is_named = goal.value in self.letters.names
        if self.is_given:
            is_cited = is_label(self.letters.sources.get(self.goal)) and goal.allowed != {-1, 1}
            return not is_named and not is_cited
        if not self.is_evident or (is_named and not self._is_seen_not_zero(goal)):
            return False
        sums = sp.Tuple(*goal.values()).atoms(sp.Add)
        return goal.allowed == {0} or not any(map(is_difference, sums))

    def _is_seen_not_zero(self, goal: Condition) -> bool:
        """Whether a goal says only that a named quantity, whose formula was shown, is not zero."""
        name = self.letters.names[goal.value]
        return goal.allowed == {-1, 1} and bool(self.letters.forms_of(name))

    def outline(self) -> Paragraph:
        """One sentence."""
        if self.step.lemma is None and not (self.is_given or self.is_by_factors):
            return Paragraph(0, ByCases(self.letters, self.trial, self.step).outline())
        sources = [self.letters.sources.get(fact) for fact in self.used]
        reasons = [each for each in sources if each and not each.startswith("$")]
        if any(each and each.startswith("$") for each in sources):
            reasons.insert(0, "the equilibrium's equations")
        if self.sum and len(self.sum.terms) > 1:
            reasons.append("the signs of its terms")
        if self.used and not reasons:
            reasons.append("the above")
        return Paragraph(0, stated(self.letters, self.goal), tuple(dict.fromkeys(reasons)))

    def paragraphs(self, opening: str = "") -> Iterator[Paragraph]:
        """The whole of it, after an opening sentence if there is one."""
        for paragraph in self._paragraphs():
            if opening:
                paragraph = Paragraph(paragraph.depth, f"{opening} {paragraph.sentence}")
            yield paragraph
            opening = ""
        held = every([self.goal, *self.used]).symbols()
        covered = [x for x in self.step.covers if x in held]
        if covered and not self.is_evident:
            yield Paragraph(
                0, f"That holds too where {self.letters.listed(covered, 'or')} is zero."
            )

    def _paragraphs(self) -> Iterator[Paragraph]:
        if self.sum is not None:
            is_last_solution = self._is_last_solution(self.sum)
            yield from (Paragraph(0, text) for text in solving(self.letters, self.solutions))
            if not is_last_solution:
                yield self._by_sum(self.sum)
        elif self.is_given or self.is_by_factors:
            yield self._by_factors()
        else:
            for value in by_its_name(self.letters, self.goal).values():
                if self.letters.names.get(value) in self.letters.undefined:
                    yield Paragraph(0, f"Here ${self._defined(value)}$.")
            yield from ByCases(self.letters, self.trial, self.step).paragraphs()

    def _shape(self, value: sp.Expr) -> sp.Expr:
        """A quantity as it was shown, as it stands if a fact is a factor, or at its shortest."""
        if value in self.letters.shapes:
            return self.letters.shapes[value]
        facts = {k * fact.value for fact in self.used if fact.kind == "sign" for k in (1, -1)}
        return value if facts & set(sp.Mul.make_args(value)) else shortest(value)

    def _defined(self, value: sp.Expr) -> str:
        """LaTeX for a quantity: its name, with its definition if that is still owed."""
        letters, name = self.letters, self.letters.names.get(value)
        if name is None:
            return letters.tex(self._shape(value))
        if name not in letters.undefined:
            return name
        letters.shows(name, letters.undefined[name])
        return f"{name} = {letters.tex(letters.undefined.pop(name))}"

    # By factors

    def _by_factors(self) -> Paragraph:
        reasons = tuple(dict.fromkeys(map(self._fact_in_factors, self.used)))
        goal = by_its_name(self.letters, self.goal)
        is_about_zero = goal.kind == "sign" and goal.allowed == {0} and goal.symbols()
        if self.used and not self.is_given and not is_about_zero and self._contradict(TRUE):
            return self._impossible(reasons)
        if self.is_given:
            return Paragraph(0, stated(self.letters, goal), reasons)
        return Paragraph(0, in_words(goal, self._factored), reasons)

    def _impossible(self, reasons: tuple[str, ...]) -> Paragraph:
        fact, *others = self.used
        if others or fact.kind != "sign" or fact not in self.letters.sources:
            return Paragraph(0, "this case is impossible", reasons)
        reads = f"${self.letters.tex(in_factors(fact.value))} {operator(fact)} 0$"
        return Paragraph(0, f"Then {reasons[0]} reads {reads}, which is impossible.")

    def _fact_in_factors(self, fact: Condition) -> str:
        if fact in self.letters.sources:
            return self.letters.sources[fact]
        return in_words(by_its_name(self.letters, fact), self._factored)

    def _factored(self, leaf: Condition) -> str:
        """A leaf, with the factors of its quantity if those say more."""
        letters, product = self.letters, in_factors(leaf.value)
        name = letters.names.get(leaf.value)
        if name is None and (length(leaf.value) <= length(product) or leaf.allowed == {0}):
            is_visible = len(sp.Mul.make_args(product)) == 1 or leaf.value.is_Mul
            if is_visible or leaf.allowed == {0}:
                return comparison(letters, leaf)
        forms = [self._defined(leaf.value)]
        is_new = name is None or not letters.has_shown(name, product)
        is_clear = name is not None and self._is_clear_as_shown(name, leaf)
        if is_new and product != 0 and not is_clear:
            forms.append(letters.tex(product))
        return f"${' = '.join(dict.fromkeys(forms))} {operator(leaf)} 0$"

    def _is_clear_as_shown(self, name: str, leaf: Condition) -> bool:
        """Whether the reader has seen a quantity with no difference in it, or needs no factors."""
        for form in self.letters.forms_of(name):
            if leaf.allowed == {0} or not any(map(is_difference, form.atoms(sp.Add))):
                return True
        return False

    # As a sum

    def _is_last_solution(self, lemma: Sum) -> bool:
        """Whether the goal is the very solution that the proof is about to derive."""
        if lemma.terms or not lemma.solutions or lemma.solutions[-1] in self.letters.solved:
            return False
        last = lemma.solutions[-1]
        gap = last.symbol - last.formula
        return self.goal.value in (gap, -gap) and self.goal.value not in self.letters.names

    def _by_sum(self, lemma: Sum) -> Paragraph:
        letters, conclusion = self.letters, self.step.lemma or TRUE
        facts = [term.fact for term in lemma.terms if term.fact != TRUE]
        reasons = [*labels(letters, lemma.solutions), *cited(letters, facts)]
        if any(term.excess != 1 for term in lemma.terms):
            reasons.append(MEANS)
        weights = [term.weight for term in lemma.terms if term.fact == TRUE]
        for extreme in sp.ordered(sp.Tuple(*weights).atoms(sp.Max, sp.Min)):
            reasons.append(f"the meaning of ${letters.tex(extreme)}$")
        solved = [solution.equation for solution in lemma.solutions]
        denied = [fact for fact in self.used if fact not in (*facts, *solved)]

        # A quantity is shown with the sign by which it has a name, or by which the goal has it.
        wanted = [*by_its_name(letters, self.goal).values(), *(fact.value for fact in denied)]
        is_turned = lemma.quantity not in wanted and -lemma.quantity in wanted
        leaf = negated(conclusion) if is_turned else conclusion
        is_defined = letters.names.get(leaf.value) not in letters.undefined
        if is_defined and (lemma.terms, lemma.solutions) in letters.defined and denied:
            line = Paragraph(0, f"We saw that {comparison(letters, leaf)}.")
        elif is_defined and self._is_a_labelled_fact(lemma) and lemma.solutions:
            solutions, source = citation(labels(letters, lemma.solutions)), reasons[-1]
            text = f"With {solutions}, {source} says just that {comparison(letters, leaf)}."
            line = Paragraph(0, text)
        elif is_defined and (not lemma.terms or self._is_a_labelled_fact(lemma)):
            line = Paragraph(0, comparison(letters, leaf), tuple(reasons))
        else:
            line = Paragraph(0, self._equated(leaf, lemma, -1 if is_turned else 1), tuple(reasons))
        letters.defined.add((lemma.terms, lemma.solutions))
        if not denied:
            return line
        if self.goal.kind == "sign" and self.goal.value.is_Symbol:
            x = letters.tex(self.goal.value)
            return Paragraph(
                0, f"{line.sentence} That is for ${x} > 0$, so we must have ${x} = 0$."
            )
        return Paragraph(0, f"{line.sentence} That contradicts {series(cited(letters, denied))}.")

    def _is_a_labelled_fact(self, lemma: Sum) -> bool:
        """Whether a sum is one fact that has a label, with no weight."""
        if len(lemma.terms) != 1 or lemma.terms[0].weight not in (1, -1):
            return False
        return is_label(self.letters.sources.get(lemma.terms[0].fact))

    def _equated(self, leaf: Condition, lemma: Sum, direction: int) -> str:
        """The quantity, its terms unless the reader has just seen them, and its sign."""
        letters, name = self.letters, self.letters.names.get(leaf.value)
        total = direction * sp.Add(*(term.value for term in lemma.terms))
        if name in letters.undefined and not lemma.solutions:
            del letters.undefined[name]  # the terms will define it
            forms = [name]
        else:
            forms = [self._defined(leaf.value)]
            seen = letters.forms_of(name) if name else [self._shape(leaf.value)]
            if len(lemma.terms) == 1 and any(self._shows(form, lemma, total) for form in seen):
                return f"${forms[0]} {operator(leaf)} 0$"
        terms = [self._term(term, direction) for term in lemma.terms]
        if terms:
            forms.append(in_a_row(sorted(terms, key=lambda tex: tex.startswith("-"))))
        gap = "$ ${}= " if len(forms[0]) > 3 * WIDEST else " = "
        return f"${gap.join(dict.fromkeys(forms))} {operator(leaf)} 0$"

    def _shows(self, form: sp.Expr, lemma: Sum, total: sp.Expr) -> bool:
        """Whether a form of a quantity is already its one term, so that its sign can be seen."""
        (term,) = lemma.terms
        if term.excess != 1 or in_factors(form - total) != 0:
            return False
        if term.fact == TRUE:
            return form == in_factors(total) or not any(map(is_difference, form.atoms(sp.Add)))
        brackets = [part for part in sp.Mul.make_args(form) if is_difference(part)]
        return len(brackets) == 1 and in_factors(brackets[0] / term.fact.value) in (1, -1)

    def _term(self, term: Term, direction: int) -> str:
        """LaTeX for a term, with the fact and the excess each in its own bracket."""
        letters, brackets = self.letters, []
        weight = -term.weight if is_reversed(term.fact) else term.weight
        if term.excess != 1:
            brackets.append(f"({letters.tex(term.excess)})")
        if term.fact != TRUE:
            brackets.append(bracket(letters, term.fact))
        shape = direction * in_factors(weight)
        if not brackets:
            return letters.tex(shape)
        return times(shape, r"\,".join(brackets), letters.tex(shape))
