"""Equations with facts about their parameters, and the ways to establish something about them."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import sympy as sp
import z3

from ..algebra.conditions import FALSE, TRUE, Condition, Values, domain, every, rational, sign
from ..algebra.polynomials import Ring, atoms, is_rational
from ..algebra.signs import merged, solver
from ..rejection import Hypothesis, Rejected, demand
from .arguments import Example, Inequality, Logged, Oracle, Plan, Rule, Variables
from .claims import Claim
from .faces import zeros
from .inequalities import on_each_face

_TEXTBOOK = f"{__name__.rsplit('.', 2)[0]}.textbook."
_ring = lru_cache(maxsize=256)(Ring)


@dataclass(frozen=True)
class Family:
    """Equations in positive symbols. What is shown holds for all values that meet the facts.

    A *face* is the set on which some variables are zero. Where a method takes `faces`, those
    variables may be zero as well as positive.

    Attributes:
        defined: where the rates, as they were written, have values.
        theorem: the name of the theorem that is being checked.
        log: what has been checked for it so far.
    """

    rates: Values
    defined: Condition
    facts: Condition
    search: Oracle
    theorem: str = ""
    log: list[Logged] = field(default_factory=list)

    # The equations

    @property
    def variables(self) -> Variables:
        """The variables, in the model's order."""
        return tuple(self.rates)

    def without(self, some: Collection[sp.Symbol]) -> Variables:
        """The other variables, in the model's order."""
        return tuple(x for x in self.rates if x not in some)

    def assuming(self, *conditions: Condition) -> Self:
        """The system with more facts."""
        return replace(self, facts=every([self.facts, *conditions]))

    def eliminating(self, values: Values) -> Self:
        """The equations of the other variables, when some symbols have the given values."""
        rates = {x: self.put(self.rates[x], values) for x in self.without(values)}
        return replace(self, rates=rates, defined=self.defined.at(values))

    def invariant(self, absent: Variables) -> bool:
        """Whether these variables stay at zero once they are all there."""
        try:
            return all(self.reduced(self.put(self.rates[x], zeros(absent))) == 0 for x in absent)
        except Rejected:  # the face is a pole
            return False

    def point(self, present: Collection[sp.Symbol]) -> Values:
        """Any point at which just these variables are positive."""
        return {x: x if x in present else sp.S.Zero for x in self.rates}

    def at_rest(self, point: Values) -> Condition:
        """The condition that a point is an equilibrium."""
        resting = [sign(rate, "==", point) for rate in self.rates.values()]
        return every([self.defined.at(point), *resting])

    def derivative(self, function: sp.Expr) -> sp.Expr:
        """The rate of change of a function along solutions."""
        return sp.Add(*(function.diff(x) * rate for x, rate in self.rates.items()))

    # Algebra

    def ring(self, unknowns: set[sp.Expr]) -> Ring:
        """The polynomials in some unknowns."""
        return _ring(tuple(sorted(unknowns, key=str)), self.search.factorise)

    def reduced(self, formula: Any) -> sp.Expr:
        """The same function, in factors."""
        formula = sp.S(formula)
        return self.ring(atoms(formula)).reduced(formula)

    def put(self, formula: sp.Expr, values: Values) -> sp.Expr:
        """A function restricted by a substitution, which must not put it on a pole throughout."""
        for limit in domain(formula, at=values).values():
            demand(self.reduced(limit) != 0, "a pole")
        return sp.S(formula.xreplace(values))

    def polynomials(self, condition: Condition) -> tuple[Ring, Condition]:
        """A condition in terms of polynomials, and their ring."""
        condition = condition.rewrite(rational)
        unknowns = set().union(*map(atoms, condition.values()))
        is_algebraic = all(u.is_Symbol and u.is_positive for u in unknowns)
        demand(is_algebraic, "A hypothesis is not algebraic")
        ring = self.ring(unknowns)
        return ring, merged(condition.rewrite(ring.by_factors))

    def is_evident(self, condition: Condition) -> bool:
        """Whether a condition holds by the signs of its factors, whatever the facts are."""
        return all(self.polynomials(~part)[1] == FALSE for part in condition.conjuncts())

    # Inequalities

    def shows(self, goal: Condition, *hypotheses: Condition, faces: Variables = ()) -> bool:
        """Whether the goal was proved for all values that meet the facts and the hypotheses."""
        proved: list[Inequality] = []
        for part in goal.conjuncts():
            found = on_each_face(self, part, every(hypotheses), faces)
            if found is None:
                return False
            proved += found
        self.log.extend(proved)
        return True

    def require(self, goal: Condition, *hypotheses: Condition, faces: Variables = ()) -> None:
        """Reject the argument unless `shows` proves the goal."""
        demand(self.shows(goal, *hypotheses, faces=faces), "an inequality was not proved")

    def constant(self, *formulas: sp.Expr) -> None:
        """Require that formulas have values, which do not depend on the variables."""
        demand(not sp.Tuple(*formulas).has(*self.variables), "a constant holds a variable")
        self.require(domain(*formulas))

    def smooth(self, *formulas: sp.Expr, faces: Variables = ()) -> None:
        """Require that formulas are rational and have no pole."""
        demand(is_rational(*formulas), "a function is not rational")
        self.require(domain(*formulas), faces=faces)

    def example(self, condition: Condition = TRUE) -> Example:
        """Require positive values that meet the facts and a condition.

        Irrational ones are given as formulas in some unknowns, for which z3 must find values.
        """
        condition = every([self.facts, condition])
        values = self.search.example(condition)
        if values is None or not all(u.is_Symbol for u in values):
            raise Rejected("no example was found")
        positive = [sign(value, ">") for value in values.values()]
        ring, left = self.polynomials(every([*positive, condition.at(values)]))
        demand(left == TRUE or solver(ring, left).check() == z3.sat, "the example is wrong")
        example = Example(self, condition)
        self.log.append(example)
        return example

    # Theorems

    @contextmanager
    def hypothesis(self, number: int, text: str) -> Iterator[None]:
        """Label the checks of one hypothesis, in the log and in a rejection."""
        first = len(self.log)
        try:
            yield
        except Rejected as rejection:
            rejection.hypotheses.insert(0, Hypothesis(self.theorem, number, text))
            raise
        for step in self.log[first:]:
            step.hypothesis = number

    def apply(self, claim: Claim, plan: Plan | None, *subject: Any) -> Any:
        """Establish a claim by one of the textbook's theorems for it, and return its result."""
        if plan is None or not _establishes(plan.rule, claim):
            raise Rejected(f"no theorem was found for {claim.name}")
        return plan.rule(self, *subject, **plan.guesses)

    def establish(self, claim: Claim, *subject: Any) -> Any:
        """Establish a claim by the plan that the search proposes."""
        return self.apply(claim, self.search.plan(self, claim, *subject), *subject)


def _establishes(rule: object, claim: Claim) -> bool:
    if not isinstance(rule, Rule):
        return False
    return claim in rule.claims and rule.function.__module__.startswith(_TEXTBOOK)
