"""Walk the steps that the checker accepted, and give each its words."""

import inspect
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
from foodweb.theorems._words.cases import Paragraph
from foodweb.theorems._words.conditions import name_equations
from foodweb.theorems._words.inequalities import Reason
from foodweb.theorems._words.letters import Letters


@dataclass(frozen=True)
class Named:
    """A theorem that has a name, its entry in the glossary, and its idea in a sentence."""

    title: str
    entry: str
    idea: str

    @property
    def link(self) -> str:
        """The title, as a link in a proof."""
        return f"[{self.title}](#{self.entry})"


@dataclass(frozen=True)
class Omit:
    """A step that the sentences around it have already justified."""

    step: Logged


Words = Iterator[str | Logged | Omit]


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
            is_plain = isinstance(step, Inequality) and self.reason(step).is_by_factors
            yield Omit(step) if is_plain else step

    def at_rest(self, present: Variables, *steps: Iterable[str | Logged | Omit]) -> Words:
        """Sentences and steps that suppose an equilibrium on a face, and star its coordinates."""
        if not self.letters.whole:
            return
        stars = {x: self.letters.star(x) for x in present}
        name_equations(self.letters, self.system, self.system.point(present), " there")
        if stars:
            place = self.letters.point(stars.get(x, sp.S.Zero) for x in self.system.variables)
            yield f"Suppose that {place} is an equilibrium."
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


class Narrator:
    """Writes steps out as paragraphs. What has been proved once is not proved again."""

    def __init__(self, letters: Letters, search: Search) -> None:
        self.letters, self.search = letters, search
        self._told: set[tuple] = set()

    def paragraphs(self, step: Logged, depth: int = 0) -> Iterator[Paragraph]:
        """The words for a step, and for those within it."""
        if isinstance(step, Application):
            for inner in within(step):
                for part in inner.steps:
                    if isinstance(part, Inequality):
                        self.letters.needed.update(part.argument.used)
            yield from self._application(step, depth)
        elif isinstance(step, Inequality) and self.letters.whole:
            yield from self._inequality(step, depth)

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self._told
        self._told.add(key)
        return is_new

    def _inequality(self, step: Inequality, depth: int) -> Iterator[Paragraph]:
        reason = Reason(self.letters, self.search.trial(), step)
        if reason.goes_without_saying or not self._is_new(step.goal, step.argument.used):
            return
        opening = ""
        if step.face:
            opening = f"Where ${' = '.join(map(self.letters.tex, step.face))} = 0$: "
        for paragraph in reason.paragraphs():
            yield Paragraph(depth + paragraph.depth, opening + paragraph.text)
            opening = ""

    def _application(self, logged: Application, depth: int) -> Iterator[Paragraph]:
        wording = WORDINGS[logged.rule]
        arguments = {name: v for name, v in logged.arguments.items() if name != "system"}
        if wording.named and depth:
            key = logged.rule, str(logged.system.rates), logged.system.facts, _outward(arguments)
            if not self._is_new(*key):
                return
            if self.letters.whole:
                yield Paragraph(depth, f"**By {wording.named.link}**")
        if wording.named:
            depth += 1

        _, *wanted = inspect.signature(wording.function).parameters
        step = Step(self.letters, self.search, logged)
        mentioned: list[Logged] = []
        for item in wording.function(step, **{name: arguments[name] for name in wanted}):
            if isinstance(item, str):
                yield Paragraph(depth, item)
            elif isinstance(item, Omit):
                mentioned.append(item.step)
            else:
                mentioned.append(item)
                yield from self.paragraphs(item, depth)
        for part in logged.steps if self.letters.whole else []:
            if part not in mentioned:
                yield from self.paragraphs(part, depth)


def _outward(value: object) -> str:
    """A text that is the same for equal arguments, plans included."""
    if isinstance(value, dict):
        return str([(key, _outward(part)) for key, part in value.items()])
    if isinstance(value, list | tuple):
        return str(list(map(_outward, value)))
    return _outward(vars(value)) if hasattr(value, "guesses") else str(value)
