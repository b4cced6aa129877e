"""Answer the checker's questions, by trying guesses on its theorems until one is accepted."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import (
    FALSE,
    TRUE,
    Condition,
    Values,
    every,
    sign,
)
from foodweb.theorems._checker.algebra.polynomials import Terms
from foodweb.theorems._checker.algebra.signs import Certificate
from foodweb.theorems._checker.algebra.sums import Solution
from foodweb.theorems._checker.logic.arguments import (
    Alternatives,
    Example,
    Plan,
    SignArgument,
    Variables,
)
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import subsets, zeros
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._checker.rejection import Rejected, demand
from foodweb.theorems._search.algebra import FastRing, Unknown, factorised_terms, ring_of, terms
from foodweb.theorems._search.by_sum import by_sum
from foodweb.theorems._search.reasons import plainest
from foodweb.theorems._search.solver import LARGE, Effort, Solver, is_equation, probe, size

GUESSES: dict[Claim, Callable[..., Iterator[Plan]]] = {}
SignProof = tuple[list[Condition], Certificate]  # the facts that it uses, and its tree


def guesses(*claims: Claim) -> Callable[[Callable], Callable]:
    """Mark the generator of plans for some claims. It gets a `Trial`, and what the claim is of."""

    def register(function: Callable) -> Callable:
        GUESSES.update(dict.fromkeys(claims, function))
        return function

    return register


def _key(value: Any) -> Any:
    """A hashable form of a system or of an argument."""
    if isinstance(value, Family):
        return _key(value.rates), value.defined, value.facts
    if isinstance(value, dict):
        return tuple(value.items())
    return tuple(map(_key, value)) if isinstance(value, tuple | list) else value


@dataclass(frozen=True)
class Trial(Family):
    """A system on which the checker's theorems run quickly: it replays nothing, and remembers."""

    search: "Search"

    def ring(self, unknowns: set[sp.Expr]) -> FastRing:
        """The polynomials in some unknowns."""
        return ring_of(frozenset(unknowns))

    def shows(self, goal: Condition, *hypotheses: Condition, faces: Variables = ()) -> bool:
        """Whether the search has a proof of a goal, on each face."""
        assumed = every(hypotheses)
        return all(self._on_each_face(part, assumed, faces) for part in goal.conjuncts())

    def _on_each_face(self, goal: Condition, assumed: Condition, faces: Variables) -> bool:
        mentioned = goal.symbols() | assumed.symbols()
        proved: list[tuple[Condition, set[Condition]]] = []
        for face in map(zeros, subsets([x for x in faces if x in mentioned])):
            there, known = goal.at(face), every([self.facts, assumed.at(face)]).conjuncts()
            if not any(same == there and used <= set(known) for same, used in proved):
                found = self.search.sign_proof(there, known)
                if found is None:
                    return False
                proved.append((there, set(found[0])))
        return True

    def example(self, condition: Condition = TRUE) -> Example:
        """Require a point, and leave the condition for the search for small values."""
        demand(self.find(condition) is not None, "no example was found")
        self.search.last_example = condition
        return Example(self, condition)

    def apply(self, claim: Claim, plan: Plan | None, *about: Any) -> Any:
        """Apply a plan. One that was accepted is not run again."""
        key, accepted = (_key((self, claim, about)), id(plan)), self.search.accepted
        if key not in accepted:
            accepted[key] = plan, super().apply(claim, plan, *about)
        return accepted[key][1]

    def find(self, *conditions: Condition) -> Values | None:
        """A point that meets the facts and the conditions, if one is found."""
        found = self.search.solve(every([self.facts, *conditions]))
        return found if isinstance(found, dict) else None

    def has(self, formula: Any, op: str) -> bool:
        """Whether `formula op 0` can be proved."""
        formula = sp.S(formula)
        if formula.is_Rational:
            return bool(sp.Rel(formula, 0, op))
        return self.shows(sign(formula, op))

    def passes(self, function: Callable, *arguments: Any, **guesses: Any) -> tuple | None:
        """The result of a function of the checker, in a tuple, unless it rejects the arguments."""
        with suppress(Rejected, Unknown, ZeroDivisionError):
            return (function(self, *arguments, **guesses),)
        return None

    def accepts(self, claim: Claim, plan: Plan, *about: Any) -> tuple | None:
        """Like `passes`, for the plan of a claim."""
        return self.passes(Trial.apply, claim, plan, *about)

    def plan(self, claim: Claim, *about: Any) -> Plan | None:
        """The first guess for a claim that is accepted."""
        return self.search.plan(self, claim, *about)

    def pinned(self, values: Values) -> "Trial":
        """The system at some values of its parameters."""
        rates = {x: rate.xreplace(values) for x, rate in self.rates.items()}
        return replace(
            self, rates=rates, defined=self.defined.at(values), facts=self.facts.at(values)
        )

    def note(self, *words: Any) -> None:
        """Record what was tried in vain: a sentence, with formulas for its pairs of braces."""
        if words not in self.search.tried:
            self.search.tried.append(words)


@dataclass
class Search:
    """The search for one statement. The deadline is a time on the monotonic clock."""

    effort: Effort
    deadline: float
    functions: dict[Claim, sp.Expr] = field(default_factory=dict)  # the user's own, by claim
    tried: list[tuple] = field(default_factory=list)  # for the reader, if nothing succeeds
    hints: list[Values] = field(default_factory=list)  # points at which a goal failed
    variables: set[sp.Symbol] = field(default_factory=set)
    solved: list[tuple[Solution, ...]] = field(default_factory=list)  # as the proof has used them
    last_example: Condition = TRUE
    stuck: int = 0  # how often more effort might have helped
    accepted: dict = field(default_factory=dict)
    answers: dict = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.greatest_effort = self.effort

    def factorise(self, terms: Terms) -> list[tuple[Terms, int]]:
        """The factors of a polynomial."""
        return factorised_terms(terms)

    def raise_effort(self, effort: Effort) -> None:
        """Forget every failure, and go on with more effort."""
        self.effort, self.stuck, self.tried = effort, 0, []
        self.greatest_effort = max(self.greatest_effort, effort, key=lambda each: each.steps)
        self.answers = {key: found for key, found in self.answers.items() if found is not None}

    def while_cheap(self, options: Iterable[Any], doubts: int = 1) -> Iterator[Any]:
        """Ways to improve a counterexample, while they are easy to test and time is to spare."""
        most, end = self.stuck + doubts, (time.monotonic() + self.deadline) / 2
        return takewhile(lambda _: self.stuck <= most and time.monotonic() < end, options)

    def trial(self, s: Family | None = None) -> Trial:
        """A system to try guesses on."""
        return Trial(s.rates, s.defined, s.facts, self) if s else Trial({}, TRUE, TRUE, self)

    def _once(self, function: Callable, *arguments: Any) -> Any:
        key = function.__name__, _key(arguments)
        if key not in self.answers:
            try:
                self.answers[key] = function(*arguments)
            except Unknown:
                self.answers[key], self.stuck = None, self.stuck + 1
        return self.answers[key]

    def plan(self, s: Family, claim: Claim, *about: Any) -> Plan | None:
        """The first guess for a claim that the checker's theorem accepts."""
        self.variables.update(s.variables)
        return self._once(self._plan, self.trial(s), claim, *about)

    def _plan(self, s: Trial, claim: Claim, *about: Any) -> Plan | None:
        with suppress(Rejected, ZeroDivisionError):
            return next((p for p in GUESSES[claim](s, *about) if s.accepts(claim, p, *about)), None)
        return None

    def terms(self, rate: sp.Expr, variables: Variables) -> dict[sp.Expr, sp.Expr]:
        """A rate as functions of the variables, with constant coefficients."""
        return {shape.formula: c for shape, c in terms(rate, variables).items()}

    def example(self, condition: Condition) -> Values | None:
        """A point that meets a condition."""
        found = self.solve(condition)
        return getattr(found, "exact", found) if isinstance(found, dict) else None

    def solve(self, condition: Condition) -> Values | Certificate | None:
        """A point that meets a condition, or a proof that there is none, or neither."""
        point = self._once(self._probe, condition)
        return self._once(self._solve, condition) if point is None else point

    def _probe(self, condition: Condition) -> Values | None:
        return probe(self.trial(), condition) if size(condition) > LARGE else None

    def _solve(self, condition: Condition) -> Values | Certificate:
        return Solver(self.trial(), condition).solve()

    def plain_proof(self, condition: Condition, order: str = "fewest") -> Certificate | None:
        """A proof, by changes of variable alone, that nothing meets a condition."""
        return self._once(self._plain_proof, condition, order)

    def _plain_proof(self, condition: Condition, order: str) -> Certificate | None:
        return Solver(self.trial(), condition).plain_proof(order)

    def matters(self, fact: Condition) -> bool:
        """Whether a fact may say more than the signs of its factors do."""
        return self._once(self._matters, fact)

    def _matters(self, fact: Condition) -> bool:
        return size(fact) > LARGE or self.trial().polynomials(fact)[1] != TRUE

    def sign_proof(self, goal: Condition, known: tuple[Condition, ...]) -> SignProof | None:
        """A proof that a goal follows from what is known."""
        return self._once(self._sign_proof, goal, known)

    def _sign_proof(self, goal: Condition, known: tuple[Condition, ...]) -> SignProof | None:
        if set(goal.conjuncts()) <= set(known):
            return list(goal.conjuncts()), Certificate()
        if size(goal) <= LARGE and self.trial().is_evident(goal):
            return [], Certificate()
        facts, symbols = [f for f in known if self.matters(f)], goal.symbols()
        small = [f for f in facts if size(f) <= LARGE]
        inequalities = [f for f in facts if not is_equation(f) and f.symbols() & symbols]
        whole = every([*facts, ~goal])
        # Fewer facts make a shorter proof. A point that refutes the goal ends the attempts.
        for k, used in enumerate([[f for f in inequalities if f in small], small, inequalities]):
            if k and self._once(self._probe, whole) is not None:
                break
            tree = self.plain_proof(every([*used, ~goal])) if used != facts else None
            if tree is not None:
                return used, tree
        found = self.solve(whole)
        if isinstance(found, Certificate):
            return facts, found
        if found is not None:
            self.hints += [found] if found else []
            return None
        by_terms = self.sum_proof(goal, known) if goal != FALSE else None
        return (list(by_terms.used), Certificate()) if by_terms else None

    def sum_proof(self, goal: Condition, known: tuple[Condition, ...]) -> SignArgument | None:
        """A proof by one sum. It is the plainer kind, and may serve where cases are too many."""
        return self._once(self._sum_proof, goal, known)

    def _sum_proof(self, goal: Condition, known: tuple[Condition, ...]) -> SignArgument | None:
        facts = [fact for fact in known if size(fact) <= 8 * LARGE and self.matters(fact)]
        return by_sum(self, goal, facts) if size(goal) <= 40 * LARGE else None

    def argument(
        self, goal: Condition, known: Sequence[Condition]
    ) -> SignArgument | Alternatives | None:
        """The shortest proof that is found, for the checker and the reader."""
        return self._once(self._argument, goal, tuple(known))

    def _argument(
        self, goal: Condition, known: tuple[Condition, ...]
    ) -> SignArgument | Alternatives | None:
        return plainest(self, goal, known)
