"""Prove an inequality by one sum: choose the quantity, the equations to solve, and the terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import TRUE, Condition, every
from foodweb.theorems._checker.algebra.polynomials import atoms, is_plain
from foodweb.theorems._checker.algebra.signs import Certificate
from foodweb.theorems._checker.algebra.sums import Sum, Term, put_in
from foodweb.theorems._checker.logic.arguments import SignArgument
from foodweb.theorems._checker.logic.inequalities import check
from foodweb.theorems._search.algebra import factored, ring_of
from foodweb.theorems._search.solver import LARGE, is_equation, nodes, size
from foodweb.theorems._search.solving import Solutions, linear_roots, needed, solvings
from foodweb.theorems._search.sums import as_terms

if TYPE_CHECKING:
    from foodweb.theorems._search.trials import Search

MOST_TERMS = 400  # of a quantity into which solutions are put
SOLVABLE = 60  # parts of an equation that may be worth solving
MOST_DENIED = 4  # facts that a sum may set out to contradict
MOST_WAYS = 6  # of solving the equations, for a sum of several terms
Facts = Sequence[Condition]
Terms = tuple[Term, ...] | None


def by_one_fact(search: "Search", goal: Condition, facts: Facts) -> SignArgument | None:
    """An inequality that is a multiple of one of the facts, as they stand."""
    inequalities = [fact for fact in _leaves(facts, goal) if fact.allowed != {0}]
    for quantity in _quantities(goal) if inequalities and not is_equation(goal) else []:
        terms = _multiple(quantity, inequalities, ())
        argument = _Attempt(search, goal, quantity, inequalities).argument(terms)
        if _first_accepted(search, goal, [argument]):
            return argument
    return None


def _leaves(facts: Facts, goal: Condition) -> list[Condition]:
    """The facts that can be a factor of a term. A fact with ≠ serves only a goal with ≠."""
    leaves = [fact for fact in facts if fact.kind == "sign"]
    return [leaf for leaf in leaves if leaf.allowed != {-1, 1} or goal.allowed == {-1, 1}]


def _quantities(goal: Condition) -> Iterator[sp.Expr]:
    """What might be shown not to be negative, or to be zero, for a goal to hold."""
    for option in goal.parts if goal.kind == "some" else [goal]:
        for leaf in option.conjuncts():
            is_a_pole = option.kind == "all" and leaf.allowed == {-1, 1} and leaf.value.is_positive
            if leaf.kind != "sign" or is_a_pole:
                continue
            if 1 in leaf.allowed or leaf.allowed == {0}:
                yield leaf.value
            if -1 in leaf.allowed:
                yield -leaf.value


def by_sum(search: "Search", goal: Condition, facts: Facts) -> SignArgument | None:
    """One sum that gives the goal or, if the goal is plainly false, contradicts one fact."""
    attempts = _attempts(search, goal, _leaves(facts, goal))
    for attempt in attempts:
        guesses = sorted(filter(None, attempt.after_solving()), key=partial(_to_read, search))
        if argument := _first_accepted(search, goal, guesses):
            return _remembered(search, argument)
    for attempt in attempts:
        signed = replace(attempt, facts=[f for f in attempt.facts if f.allowed != {-1, 1}])
        if argument := _first_accepted(search, goal, signed.in_several_terms()):
            return _remembered(search, argument)
    return None


def _first_accepted(
    search: "Search", goal: Condition, guesses: Iterable[SignArgument | None]
) -> SignArgument | None:
    """The first of some arguments that the checker will accept."""
    for argument in filter(None, guesses):
        if search.trial().passes(check, argument, goal, argument.used):
            return argument
    return None


def _remembered(search: "Search", argument: SignArgument) -> SignArgument:
    if argument.lemma and argument.lemma.solutions not in [(), *search.solved]:
        search.solved.append(argument.lemma.solutions)
    return argument


def _attempts(search: "Search", goal: Condition, leaves: list[Condition]) -> list["_Attempt"]:
    if size(goal) > LARGE or not search.trial().is_evident(~goal):
        quantities = (q for q in _quantities(goal) if _terms_in(q) <= MOST_TERMS)
        return [_Attempt(search, goal, quantity, leaves) for quantity in quantities]
    near = [leaf for leaf in reversed(leaves) if goal.symbols() <= leaf.symbols()]
    if goal.symbols():
        near.sort(key=lambda leaf: leaf.allowed != {0})
    attempts = []
    for denied in near[:MOST_DENIED]:
        others = [leaf for leaf in leaves if leaf != denied]
        attempts += [_Attempt(search, goal, q, others, denied) for q in _quantities(~denied)]
    return attempts


@dataclass
class _Attempt:
    """A quantity whose sign would prove the goal, or would contradict a fact that is `denied`."""

    search: "Search"
    goal: Condition
    quantity: sp.Expr
    facts: Facts
    denied: Condition = TRUE

    @cached_property
    def ways(self) -> list[Solutions]:
        """Ways to solve the equations among the facts, and first those that the proof has used."""
        equations = [f for f in self.facts if f.allowed == {0} and size(f) <= SOLVABLE]
        others = every(fact for fact in self.facts if fact not in equations).symbols()
        used = [way for way in self.search.solved if all(s.equation in equations for s in way)]
        new = solvings(equations, self.quantity.free_symbols, others, self.search.variables)
        return [way for way in dict.fromkeys([*used, *new]) if way]

    def unsolved(self, solutions: Solutions) -> list[Condition]:
        """The facts that some solutions leave."""
        return [fact for fact in self.facts if all(fact != each.equation for each in solutions)]

    def after_solving(self) -> Iterator[SignArgument | None]:
        """With some equations solved, the sign shows, or the quantity is a multiple of one fact."""
        for way in self.ways:
            yield self.argument(_multiple(self.quantity, self.unsolved(way), way), way)

    def in_several_terms(self) -> Iterator[SignArgument | None]:
        """A longer sum: without the equations, with them solved, or with them as terms."""
        is_zero = self.denied == TRUE and self.goal.allowed == {0}
        inequalities = [fact for fact in self.facts if fact.allowed != {0}]
        if not is_zero:
            if all(part.is_nonnegative for part in sp.Add.make_args(self.quantity)):
                yield self.argument(tuple(map(Term, sp.Add.make_args(self.quantity))))
            yield self.argument(as_terms(self.quantity, inequalities))
            for fact in inequalities:
                yield self.argument(_by_division(self.quantity, fact))
        long = [f for f in reversed(self.facts) if f.allowed == {0} and size(f) > SOLVABLE]
        for equation in long:
            yield self.argument(as_terms(self.quantity, [*inequalities, equation], is_zero=is_zero))
        for way in self.ways[:MOST_WAYS]:
            facts = [f for f in self.unsolved(way) if is_zero or f in (*inequalities, *long)]
            terms = as_terms(self.quantity, facts, way, is_zero=is_zero)
            yield self.argument(terms, way)
        if inequalities != self.facts:
            yield self.argument(as_terms(self.quantity, self.facts, is_zero=is_zero))

    def argument(self, terms: Terms, solutions: Solutions = ()) -> SignArgument | None:
        """The argument by some terms, with no idle solution."""
        if terms is None:
            return None
        solutions = needed(solutions, self.quantity - sp.Add(*(term.value for term in terms)))
        used = [*(each.equation for each in solutions), *(term.fact for term in terms), self.denied]
        lemma = Sum(self.quantity, terms, solutions)
        return SignArgument(every(used).conjuncts(), Certificate(), lemma)


def _by_division(quantity: sp.Expr, fact: Condition) -> Terms:
    """If a fact's value is P·quantity + R, the quantity is that value over P, less R over P."""
    for root in linear_roots(quantity):
        rest = factored(sp.S(fact.value.xreplace({root.symbol: root.formula})))
        slope = factored((fact.value - rest) / quantity)
        if slope.is_positive or slope.is_negative:
            return Term(factored(1 / slope), fact), Term(factored(-rest / slope))
    return None


def _terms_in(formula: sp.Expr) -> int:
    ring = ring_of(frozenset(atoms(formula)))
    return sum(len(ring.factors[f]) for f in ring.product(formula).exponents)


def _multiple(quantity: sp.Expr, facts: Facts, solutions: Solutions) -> Terms:
    """A quantity as nothing, as one term whose sign shows, or as a multiple of one fact."""
    there = put_in(solutions, quantity)
    values = {TRUE: sp.S.One} | {fact: put_in(solutions, fact.value) for fact in facts}
    ring = ring_of(frozenset(atoms(there).union(*map(atoms, values.values()))))
    if ring.product(there).constant == 0:
        return ()
    for fact, value in values.items():
        if ring.product(value).constant != 0:
            ratio = sp.Mul(there, sp.Pow(value, -1, evaluate=False), evaluate=False)
            powers = ring.product(ratio).exponents
            unclear = [k for f, k in powers.items() if not is_plain(ring.factors[f])]
            if all(k > 0 and (k % 2 == 0 or fact.allowed == {0}) for k in unclear):
                return (Term(ring.reduced(ratio), fact),)
    return None


def _to_read(search: "Search", argument: SignArgument) -> int:
    """How much there is to read in a sum. A solution that the proof already has is free."""
    assert argument.lemma is not None
    solutions, total = argument.lemma.solutions, 0
    is_for_a_variable = len(argument.lemma.quantity.free_symbols & search.variables) == 1
    for k, solution in enumerate(solutions):
        if not any(solution in way for way in search.solved):
            equation = factored(put_in(solutions[:k], solution.equation.value))
            total += 10 + nodes(solution.formula) + nodes(equation)
            if is_for_a_variable and solution.symbol not in search.variables:
                total += 40  # one finds a coordinate by solving for the coordinates
    for term in argument.lemma.terms:
        total += nodes(term.weight) + (40 if is_for_a_variable and term.fact.allowed == {0} else 0)
    return total
