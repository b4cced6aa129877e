"""How the words for a theorem are registered, and what they are given."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.logic.arguments import (
    Application,
    Example,
    Inequality,
    Logged,
    Rule,
    Variables,
)
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._search import Search
from foodweb.theorems._words.conditions import name_equations
from foodweb.theorems._words.inequalities import Reason
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import Paragraph


@dataclass(frozen=True)
class Named:
    """A theorem that has a name.

    Attributes:
        entry: its anchor in the glossary.
        idea: how a proof by it goes, in a sentence.
        lemma: what it shows, for its heading within another proof.
    """

    title: str
    entry: str
    idea: str
    lemma: str = ""

    @property
    def link(self) -> str:
        """The title, as a link in a proof."""
        return f"[{self.title}](#{self.entry})"


@dataclass(frozen=True)
class Omit:
    """A step that the sentences around it have already justified."""

    step: Logged


Item = str | Paragraph | Logged | Omit
Words = Iterator[Item]


@dataclass(frozen=True)
class Wording:
    """How a theorem is written out. See `words`."""

    function: Callable[..., Words]
    named: Named | None


WORDINGS: dict[Rule, Wording] = {}


def words(rule: Rule, named: Named | None = None) -> Callable[[Callable], Callable]:
    """Mark the words for one of the checker's theorems.

    The function gets a `Step`, and by name those of the theorem's arguments that it asks for. It
    yields sentences, and the steps that belong between them. The whole proof then gets any steps
    that it did not mention.
    """

    def register(function: Callable) -> Callable:
        WORDINGS[rule] = Wording(function, named)
        return function

    return register


class Step:
    """One use of a theorem, with what is needed to write it out.

    Attributes:
        system: the equations that it was used on.
        result: what it returned.
    """

    def __init__(self, letters: Letters, search: Search, logged: Application) -> None:
        self.letters, self.search, self.logged = letters, search, logged
        self.system: Family = logged.system
        self.result = logged.result

    def under(self, *hypotheses: int) -> list[Logged]:
        """The steps that served some of the theorem's numbered hypotheses."""
        return [step for step in self.logged.steps if step.hypothesis in hypotheses]

    def uses(self, rule: Rule | None = None) -> list[Application]:
        """The uses of other theorems within it, or of one."""
        found = [step for step in self.logged.steps if isinstance(step, Application)]
        return [step for step in found if rule in (None, step.rule)]

    def reason(self, inequality: Inequality) -> Reason:
        """The words for an inequality."""
        return Reason(self.letters, self.search.trial(), inequality)

    def reasons(self, *hypotheses: int) -> list[Reason]:
        """Those for the inequalities of some hypotheses."""
        return [self.reason(s) for s in self.under(*hypotheses) if isinstance(s, Inequality)]

    def needs_proof(self, formula: sp.Expr) -> bool:
        """Whether the sign of a formula takes more than one look, at any depth of this step."""
        steps = [step for use in within(self.logged) for step in use.steps]
        own = [s for s in steps if isinstance(s, Inequality) and s.goal.value == formula]
        return any(
            step.argument.tree.cases or (step.argument.lemma and step.argument.lemma.terms[1:])
            for step in own
        )

    def shown(self, *hypotheses: int) -> Words:
        """The inequalities of some hypotheses, each as a sentence if this is the outline."""
        for step in self.under(*hypotheses):
            if isinstance(step, Inequality) and not self.letters.whole:
                if not self.reason(step).goes_without_saying:
                    yield self.reason(step).outline()
            else:
                yield step

    def unless_by_factors(self, *hypotheses: int) -> Words:
        """The inequalities of some hypotheses, but for those that the factors just shown settle."""
        for step in self.under(*hypotheses):
            is_plain = isinstance(step, Inequality) and self.reason(step).is_plain
            yield Omit(step) if is_plain else step

    def at_rest(self, present: Variables, *steps: Iterable[Item]) -> Words:
        """Sentences and steps that suppose an equilibrium on a face, and star its coordinates."""
        if not self.letters.whole:
            return
        stars = {x: self.letters.star(x) for x in present}
        name_equations(self.letters, self.system, self.system.point(present), " there")
        if stars:
            place = self.letters.point(stars.get(x, sp.S.Zero) for x in self.system.variables)
            yield f"Let {place} be an equilibrium."
        with self.letters.showing(stars):
            yield from itertools.chain(*steps)

    def example(self) -> Values:
        """The point that its last example checked. Irrational coordinates are rounded."""
        last = [step for step in self.logged.steps if isinstance(step, Example)][-1]
        return values_of(last, self.search)


def values_of(example: Example, search: Search) -> Values:
    """The values of an example. A variable that it leaves free is 1."""
    found = search.solve(example.condition)
    return dict.fromkeys(example.system.variables, sp.S.One) | (
        found if isinstance(found, dict) else {}
    )


def within(logged: Logged) -> Iterator[Application]:
    """Every use of a theorem in a step, at any depth, with itself first."""
    if isinstance(logged, Application):
        yield logged
        for step in logged.steps:
            yield from within(step)
