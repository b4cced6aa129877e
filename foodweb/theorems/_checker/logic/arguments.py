"""An argument: its theorems, the search's guesses, and the log of what was checked."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

import sympy as sp

from ..algebra.conditions import Condition, Values
from ..algebra.polynomials import Terms
from ..algebra.signs import Certificate
from ..algebra.sums import Sum
from .claims import Claim

if TYPE_CHECKING:
    from .family import Family

Variables = tuple[sp.Symbol, ...]


class Rule:
    """A theorem, as a function that raises `Rejected` unless its hypotheses hold.

    Attributes:
        claims: what it establishes. A lemma has none, and is called only by other theorems.
    """

    def __init__(self, function: Callable, claims: tuple[Claim, ...]) -> None:
        self.function = function
        self.claims = claims
        self.__doc__ = function.__doc__
        self._signature = inspect.signature(function)

    def __call__(self, system: "Family", *subject: Any, **guesses: Any) -> Any:
        """Check the hypotheses, log the step, and return what the theorem concludes."""
        inner = replace(system, theorem=self.function.__name__, log=[])
        result = self.function(inner, *subject, **guesses)
        arguments = self._signature.bind(inner, *subject, **guesses)
        arguments.apply_defaults()
        system.log.append(Application(system, self, arguments.arguments, inner.log, result))
        return result

    def __repr__(self) -> str:
        return self.function.__name__


def theorem(*claims: Claim) -> Callable[[Callable], Rule]:
    """Mark a function as a theorem that establishes these claims; with none, as a lemma."""
    return lambda function: Rule(function, claims)


class Plan:
    """A theorem to apply, with the guesses that it needs."""

    def __init__(self, rule: Rule, **guesses: Any) -> None:
        self.rule = rule
        self.guesses = guesses


@dataclass(frozen=True)
class SignArgument:
    """A guess at why a goal follows from some facts.

    Attributes:
        used: the facts that it needs.
        tree: the proof that those, with the goal's negation, cannot hold.
        lemma: a sum whose sign follows from the facts, and is used beside them.
    """

    used: tuple[Condition, ...]
    tree: Certificate
    lemma: Sum | None = None


@dataclass(frozen=True)
class Alternatives:
    """A guess at why a goal follows from a `fact` of the form "A or B": an argument for each."""

    fact: Condition
    arguments: tuple[SignArgument, ...]


class Oracle(Protocol):
    """All that the search may be asked. Every answer is checked. None is no answer."""

    def plan(self, system: "Family", claim: Claim, *subject: Any) -> Plan | None:
        """A theorem for a claim. It must be one of those for that claim, and is then run."""

    def argument(
        self, goal: Condition, known: Sequence[Condition]
    ) -> SignArgument | Alternatives | None:
        """Why a goal follows from what is known. Each of its cases is derived again."""

    def example(self, condition: Condition) -> Values | None:
        """Values that meet a condition. They are put into it."""

    def factorise(self, terms: Terms) -> list[tuple[Terms, int]]:
        """The factors of a polynomial. They are multiplied out."""

    def terms(self, rate: sp.Expr, variables: Variables) -> dict[sp.Expr, sp.Expr]:
        """A rate as functions of the variables, with constant coefficients. They are added up."""


@dataclass(eq=False)
class Application:
    """In the log: a theorem was applied, with the `steps` that were checked for it."""

    system: "Family"
    rule: Rule
    arguments: dict[str, Any]
    steps: list["Logged"]
    result: Any
    hypothesis: int = 0  # the number of the hypothesis that this served, in the theorem above it


@dataclass(eq=False)
class Inequality:
    """In the log: a goal was proved where the variables of `face` are zero.

    Attributes:
        lemma: what the argument's sum shows, if it has one.
        covers: the variables that may be zero too, without another argument.
        alternative: a fact of the form "A or B", and the one of its parts that is supposed here.
    """

    system: "Family"
    goal: Condition
    face: Variables
    argument: SignArgument
    lemma: Condition | None
    covers: Variables = ()
    alternative: tuple[Condition, Condition] | None = None
    hypothesis: int = 0


@dataclass(eq=False)
class Example:
    """In the log: values were found that meet a condition, which includes the facts."""

    system: "Family"
    condition: Condition
    hypothesis: int = 0


Logged = Application | Inequality | Example
