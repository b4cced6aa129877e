"""An explorer's state: exact values, a start and the length of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import sympy as sp

from foodweb._core.reading import exact
from foodweb._core.system import Named, Problem
from foodweb.errors import ModelError

LONGEST_TEXT = 60  # characters of a number that the browser takes; numbers.js has the same limit


@dataclass(frozen=True)
class State:
    """What a reader can set. The start is the problem's `initial`."""

    problem: Problem
    until: sp.Expr

    @classmethod
    def opening(cls, problem: Problem, start: Named | None, until: Any) -> "State":
        """The model's own values, with a start for every variable."""
        given = {} if start is None else problem.by_variable(start)
        state = cls(problem, _length(until)).changed(given)
        state.problem.starts(None)  # these two report a missing value by name
        state.problem.values()
        return state

    @property
    def values(self) -> dict[str, sp.Expr]:
        """The parameters that have a value."""
        return {p: value for p, value in self.problem.parameters.items() if value is not None}

    def name(self, key: Any) -> str:
        """The parameter or variable that a user means, or "until"."""
        known = [*self.problem.parameters, *self.problem.names, "until"]
        return self.problem.resolve(key, known, "parameter")

    def changed(self, changes: Named) -> "State":
        """The state with some parameters, starting values or "until" changed."""
        given = {self.name(key): value for key, value in changes.items()}
        until = _length(given.pop("until", self.until))
        numbers = {name: _number(name, value) for name, value in given.items()}
        start = {x: numbers.pop(x) for x in self.problem.names if x in numbers}
        for x, value in start.items():
            if value < 0:
                raise ModelError(f"the start of {x} is negative; a population is not")
            if x in self.problem.held:
                numbers[self.problem.held[x]] = value
        problem = replace(self.problem.at(numbers), initial=self.problem.initial | start)
        return State(problem, until)

    def texts(self) -> dict[str, Any]:
        """The state as the browser holds it: each number as it would be typed."""
        return {
            "values": [as_text(value) for value in self.values.values()],
            "start": [as_text(self.problem.initial[x]) for x in self.problem.names],
            "until": as_text(self.until),
        }

    def setting(self) -> dict[str, Any]:
        """The state as a description stores it."""
        return {
            "values": [float(value) for value in self.values.values()],
            "start": [float(self.problem.initial[x]) for x in self.problem.names],
            "until": float(self.until),
            "texts": self.texts(),
        }

    def following(self, texts: Mapping[str, Any]) -> "State":
        """The state that the browser reports. A number whose text is unchanged stays exact."""
        own = self.texts()
        starts = zip(self.problem.names, own["start"], texts["start"], strict=True)
        state = self.changed({x: new for x, old, new in starts if new != old})
        if texts["until"] != own["until"]:
            state = state.changed({"until": texts["until"]})
        values = zip(self.values, state.texts()["values"], texts["values"], strict=True)
        changes = {name: new for name, old, new in values if new != old}
        return replace(state, problem=state.problem.at(changes))


def as_text(value: sp.Expr) -> str:
    """A number as a decimal or a fraction. That is exact, unless it is irrational or very long."""
    decimal = repr(float(value)).removesuffix(".0").replace("e+", "e")
    if not value.is_Rational or Decimal(decimal).as_integer_ratio() == (value.p, value.q):
        return decimal
    is_short = abs(value.p * value.q) < 10 ** (LONGEST_TEXT - 3)
    return str(value) if is_short else decimal


def _number(name: str, value: Any) -> sp.Expr:
    try:
        return exact(value)
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from None


def _length(until: Any) -> sp.Expr:
    length = _number("until", until)
    if length <= 0:
        raise ModelError(f"until must be a positive number, not {until}")
    return length
