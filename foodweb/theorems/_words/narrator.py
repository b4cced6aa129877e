"""Walk the steps that the checker accepted, and give each its words."""

import inspect
from collections.abc import Iterator

from foodweb.notation import series
from foodweb.theorems._checker.algebra.conditions import Condition
from foodweb.theorems._checker.logic.arguments import (
    Application,
    Inequality,
    Logged,
)
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import zeros
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._checker.logic.inequalities import says_the_same
from foodweb.theorems._checker.textbook import positivity
from foodweb.theorems._search import Search
from foodweb.theorems._words.conditions import stated, without_evident
from foodweb.theorems._words.inequalities import Reason
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import Paragraph, is_label
from foodweb.theorems._words.steps import WORDINGS, Omit, Step


class Narrator:
    """Writes steps out as paragraphs. What has been proved once is not proved again."""

    def __init__(self, letters: Letters, search: Search) -> None:
        self.letters, self.search = letters, search
        self._told: set[tuple] = set()
        self._lines: list[tuple[Condition, set[Condition]]] = []  # each with the facts it used
        self._positive: list[Family] = []  # the systems whose solutions are known to stay positive

    def paragraphs(self, step: Logged, depth: int = 0) -> Iterator[Paragraph]:
        """The words for a step, and for those within it."""
        if isinstance(step, Application):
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
        if self._follows_from_a_line(reason):
            return
        opening = self._supposition(step)
        for paragraph in reason.paragraphs(opening):
            yield paragraph._replace(depth=depth + paragraph.depth)

    def _follows_from_a_line(self, reason: Reason) -> bool:
        """Whether an earlier line says as much as a goal, from the same facts. Else it is noted."""
        used, goal = set(reason.used), reason.goal
        if any(facts <= used and says_the_same(line, goal) for line, facts in self._lines):
            return True
        line = reason.step.lemma or goal
        if line.kind == "sign" and reason.step.alternative is None:
            self._lines.append((line, used))
        return False

    def _supposition(self, step: Inequality) -> str:
        """A sentence on the face, or on the part of a hypothesis, that a step is about."""
        parts = []
        if step.face:
            parts.append(f"${' = '.join(map(self.letters.tex, step.face))} = 0$")
        if step.alternative:
            fact, option = step.alternative
            source = self.letters.sources.get(fact)
            if is_label(source):
                parts.append(f"part {fact.parts.index(option) + 1} of {source} holds")
            else:
                parts.append(stated(self.letters, without_evident(option)))
        return f"Suppose that {series(parts)}." if parts else ""

    def _is_known_positive(self, logged: Application) -> bool:
        """Whether a step shows positivity for equations that are part of some that have it."""
        if Claim.POSITIVE not in logged.rule.claims:
            return False
        rates = logged.system.rates
        for whole in self._positive:
            absent = zeros(whole.without(rates))
            is_smooth = logged.rule is positivity.nagumo and whole.facts == logged.system.facts
            if is_smooth and all(whole.rates[x].xreplace(absent) == rates[x] for x in rates):
                return True
        if logged.rule is positivity.nagumo:
            self._positive.append(logged.system)
        return False

    def _application(self, logged: Application, depth: int) -> Iterator[Paragraph]:
        wording = WORDINGS[logged.rule]
        arguments = {name: v for name, v in logged.arguments.items() if name != "system"}
        if self._is_known_positive(logged):
            return
        if wording.named and wording.named.lemma and depth:
            key = logged.rule, str(logged.system.rates), logged.system.facts, _outward(arguments)
            if not self._is_new(*key):
                return
            if self.letters.whole:
                yield Paragraph(depth, f"**{wording.named.lemma}, by {wording.named.link}.**")
        if wording.named and (wording.named.lemma or not depth):
            depth += 1

        _, *wanted = inspect.signature(wording.function).parameters
        step = Step(self.letters, self.search, logged)
        mentioned: list[Logged] = []
        for item in wording.function(step, **{name: arguments[name] for name in wanted}):
            if isinstance(item, str):
                yield Paragraph(depth, item)
            elif isinstance(item, Paragraph):
                yield item._replace(depth=depth + item.depth)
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
