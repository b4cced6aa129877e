"""Put questions to `foodweb.theorems` within a budget of time, and write up the answers."""

import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from textwrap import shorten
from typing import Any, TypeVar

import sympy as sp

from foodweb import theorems
from foodweb._core.base import UNFINISHED, within
from foodweb._publishing.draft.notebook import ALWAYS, FALSE, HERE, OPEN, PROVED, SOMETIMES, Stage
from foodweb._publishing.draft.ranges import Ranges, as_hypothesis, signed_names
from foodweb._publishing.draft.source import call, listed, literal, python_names, python_relation
from foodweb.errors import FoodwebError
from foodweb.model import Model, problem_of
from foodweb.results import Equilibrium

T = TypeVar("T")
_TOPICS = {
    "positive": "positivity",
    "bounded": "boundedness",
    "permanent": "permanence",
    "exists": "existence of {}",
    "unique": "uniqueness of {}",
    "stable": "stability of {}",
    "unstable": "instability of {}",
    "globally_stable": "global stability of {}",
    "count": "the number of positive equilibria",
    "transcritical": "a transcritical threshold of {}",
    "hopf": "a Hopf threshold of {}",
}


class Budget:
    """Answers, found within `seconds` in all and `limit` each. A late one may be sought again.

    Attributes:
        late: the tasks that ran out of time, with the limit that they had.
    """

    def __init__(self, seconds: float, limit: float) -> None:
        self.limit, self._deadline = limit, time.monotonic() + seconds
        self.late: dict[str, float] = {}
        self._answers: dict[str, Any] = {}

    def ask(self, task: str, find: Callable[[float], T | None]) -> T | None:
        """What `find` answers when it is given a time limit, or None. `task` identifies it."""
        if task in self._answers:
            return self._answers[task]
        began = time.monotonic()
        limit = min(self.limit, self._deadline - began)
        if limit < max(0.3, 1.5 * self.late.setdefault(task, 0)):
            return None
        line = shorten(re.sub(r"(?<=[(\[])\s+", "", task), 78)
        print(f"{line}, with more time" if self.late[task] else line, file=sys.stderr)
        try:
            answer = find(limit)
        except (FoodwebError, NotImplementedError, *UNFINISHED):
            answer = None
        took = time.monotonic() - began
        if answer is None and took > 0.85 * limit:
            self.late[task] = limit
            return None
        if answer is not None:
            self._deadline -= took  # the notebook will do this work again
        del self.late[task]
        return self._answers.setdefault(task, answer)

    def compute(self, task: str, function: Callable[..., T], *arguments: Any) -> T | None:
        """The value of a function, unless it refuses or takes too long."""
        return self.ask(task, lambda limit: within(limit, function, *arguments))


@dataclass(frozen=True)
class Question:
    """A call of `foodweb.theorems`, about the equilibria with some species present, if any."""

    kind: str
    present: tuple[str, ...] | None = None
    given: tuple[sp.Rel, ...] = ()
    at_values: bool = False
    options: tuple[tuple[str, Any], ...] = ()


class Writer:
    """Asks questions about a model, each within the ranges, and turns the answers into steps.

    Attributes:
        signed: the parameters whose values are not positive, and that have no range to say so.
            Every theorem pins them.
        listed: the equilibria at the model's values, if all were found exactly.
        hard: whether to try yet what most often uses up its time: coexistence for all parameters.
    """

    def __init__(self, model: Model, ranges: Ranges, budget: Budget) -> None:
        self.model, self.ranges, self.budget, self.hard = model, ranges, budget, False
        self.listed: list[Equilibrium] | None = None
        self.variables, self.names = tuple(problem_of(model).names), python_names(model)
        self.hypotheses = [as_hypothesis(relation) for relation in ranges]
        free = {p: v for p, v in model.values.items() if p.name not in signed_names(ranges)}
        self.signed = {p: value for p, value in free.items() if not value.is_positive}
        rates = model.rhs.xreplace(model.values)
        self.rational = all(rate.is_rational_function(*model.variables) for rate in rates)

    def title(self, present: tuple[str, ...]) -> str:
        """An equilibrium in words."""
        if present == self.variables:
            return "the positive equilibrium"
        return f"the equilibrium with only {listed(present)}" if present else "the origin"

    def label(self, present: tuple[str, ...]) -> str:
        """An equilibrium in a claim's id."""
        if present in (self.variables, ()):
            return "interior" if present else "origin"
        plain = {x.lower() for x in self.variables if re.fullmatch("[A-Za-z0-9]+", x)}
        if len(plain) < len(self.variables):
            present = tuple(str(self.variables.index(x) + 1) for x in present)
        return "-".join(["only", *present]).lower()

    def topic(self, question: Question) -> str:
        """What a question is about, in a few words."""
        return _TOPICS[question.kind].format(self.title(question.present or ()))

    def _words(self, question: Question) -> dict[str, Any]:
        """The arguments that are strings or numbers."""
        if question.present in (None, self.variables):
            return dict(question.options)
        return {"present": " ".join(question.present or ()), **dict(question.options)}

    def code(self, question: Question) -> str:
        """The call that decides a question, as the notebook has it."""
        arguments = [f"{key}={_written(word)}" for key, word in self._words(question).items()]
        given = [python_relation(relation, self.names) for relation in question.given]
        if given:
            hypotheses = ["*ranges", *given] if self.ranges else given
            arguments.append(call("given=", *hypotheses, ends="[]"))
        elif self.ranges:
            arguments.append("given=ranges")
        if question.at_values or self.signed:
            arguments.append("at=model.values" if question.at_values else "at=signed")
        return call(f"theorems.{question.kind}", "model", *arguments)

    def holds(self, question: Question) -> bool | None:
        """Whether a theorem is proved, refuted or neither."""
        special = question.given or question.at_values or question.kind in ("positive", "bounded")
        if not (self.hard or special or "present" in self._words(question)):
            return None
        decide = getattr(theorems, question.kind)
        at = self.model.values if question.at_values else self.signed
        options = {**self._words(question), "given": [*self.hypotheses, *question.given], "at": at}
        task = self.code(question)
        return self.budget.ask(task, lambda s: decide(self.model, timeout=s, **options).holds)

    def first(
        self, *questions: Question, prose: str = "", number: int | None = None
    ) -> list[Stage]:
        """A step that records the first of some questions to be proved, if any is.

        `number` ends the claim's id, where there are several claims of one kind.
        """
        for question in filter(self.holds, questions):
            scope = HERE if question.at_values else SOMETIMES if question.given else ALWAYS
            place = "" if question.present is None else f"{self.label(question.present)}-"
            suffix = {HERE: "-here", SOMETIMES: "-if", ALWAYS: ""}[scope]
            if number is not None:
                suffix = f"-{number}"
            name = place + question.kind.replace("_", "-") + suffix
            code = call("record", literal(name), self.code(question))
            if question.kind == "bounded":  # show the argument, which holds the bound itself
                code = f"bound = {self.code(question)}\nrecord({literal(name)}, bound)\nbound"
            return [Stage(prose, code, self.topic(question), (scope, PROVED))]
        return []

    def settle(self, question: Question, given: tuple[sp.Rel, ...] = ()) -> list[Stage]:
        """A theorem for all parameters, or else under conditions and at the model's values."""
        if steps := self.first(question):
            return steps
        here, topic = replace(question, at_values=True), self.topic(question)
        subject = topic[0].upper() + topic[1:]
        if self.holds(here) is False:
            prose = f"{subject} fails at the model's values."
            steps.append(Stage(prose, self.code(here), topic, (HERE, FALSE)))
        elif self.holds(question) is False:
            prose = f"{subject} fails for some parameters."
            steps.append(Stage(prose, self.code(question), topic, (ALWAYS, FALSE)))
        elif self.holds(here):
            steps += self.unsettled(f"{subject} was not settled for all parameters", question)[:1]
        prose = "It holds under these conditions." if steps else ""
        steps += self.first(replace(question, given=given), prose=prose)
        steps += self.first(here, prose="It holds at the model's values.")
        if self.holds(here) is None:
            words = f"{subject} was not settled at the model's values"
            steps += self.from_the_table(here) or self.unsettled(words, here)
        return steps

    def from_the_table(self, question: Question) -> list[Stage]:
        """A step with the answer at the model's values, if the exact list of equilibria has it."""
        if self.listed is None:
            return []
        words = [e.stability for e in self.listed if e.present == question.present]
        answers = {"exists": bool(words), "unique": len(words) < 2}
        if words and "marginal" not in words:
            answers |= {word: set(words) == {word} for word in ("stable", "unstable")}
        if question.kind not in answers:
            return []
        holds, topic = answers[question.kind], self.topic(question)
        outcome = "holds" if holds else "fails"
        prose = f"By the exact table of equilibria, {topic} {outcome} at the model's values."
        return [Stage(prose, "", topic, (HERE, PROVED if holds else FALSE))]

    def unsettled(self, words: str, *questions: Question) -> list[Stage]:
        """A step that says that questions were not settled, and whether time was the reason."""
        late = any(self.code(question) in self.budget.late for question in questions)
        prose = f"{words} in the time that a draft allows." if late else f"{words}."
        scope = HERE if questions[0].at_values else ALWAYS
        step = Stage(prose, "", self.topic(questions[0]), (scope, OPEN))
        return [step, *(self.from_the_table(questions[0]) if scope == ALWAYS else ())]


def _written(argument: str | int) -> str:
    return literal(argument) if isinstance(argument, str) else repr(argument)
