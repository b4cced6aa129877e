"""Prove a sign as a person would: write the quantity as a sum of terms whose signs can be seen.

A term is a weight, perhaps times one quantity of known sign. The weight's own sign must show in
its factors, as that of a square does. A term may also have an excess of means as a factor.
The quantity need equal the sum only once some known equations have been solved and put in.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import sympy as sp

from ..rejection import demand
from .conditions import SIGNS, TRUE, Condition, Values, bare, domain, sign

IsEvident = Callable[[Condition], bool]  # whether a condition holds by its factors alone
Reduced = Callable[[sp.Expr], sp.Expr]  # the same function, in factors


@dataclass(frozen=True)
class Term:
    """weight × fact × excess.

    Attributes:
        fact: a leaf that is known to hold, whose value is the factor; or TRUE, for the factor 1.
        excess: 1, or a sum that is not negative by the inequality of the means.
    """

    weight: sp.Expr
    fact: Condition = TRUE
    excess: sp.Expr = sp.S.One

    @property
    def value(self) -> sp.Expr:
        """The term as one formula."""
        factor = sp.S.One if self.fact == TRUE else self.fact.value
        return self.weight * factor * self.excess


@dataclass(frozen=True)
class Solution:
    """A guess that an equation, with any earlier solutions put in, says that symbol = formula.

    Attributes:
        order: the multiplicity of that root.
    """

    equation: Condition
    symbol: sp.Symbol
    formula: sp.Expr
    order: int = 1


def put_in(solutions: Sequence[Solution], formula: sp.Expr) -> sp.Expr:
    """A formula with each solution in turn in the place of its symbol."""
    for solution in solutions:
        formula = sp.S(formula.xreplace({solution.symbol: solution.formula}))
    return formula


@dataclass(frozen=True)
class Sum:
    """A guess that a quantity is the sum of some terms, once some solutions are put into both."""

    quantity: sp.Expr
    terms: tuple[Term, ...]
    solutions: tuple[Solution, ...] = ()

    def at(self, values: Values) -> "Sum":
        """The same guess at some values."""
        terms = (
            Term(t.weight.xreplace(values), t.fact.at(values), t.excess.xreplace(values))
            for t in self.terms
        )
        solutions = (
            Solution(s.equation.at(values), s.symbol, s.formula.xreplace(values), s.order)
            for s in self.solutions
        )
        return Sum(self.quantity.xreplace(values), tuple(terms), tuple(solutions))


def sign_of_sum(
    guess: Sum,
    known: Collection[Condition],
    is_evident: IsEvident,
    reduced: Reduced,
) -> Condition:
    """What follows of the quantity: that it is zero, is not negative, or is positive.

    A single term that is never zero may also have either sign.
    """
    parts = [guess.quantity, *(term.value for term in guess.terms)]
    weights = [term.weight for term in guess.terms]
    demand(is_evident(domain(*parts, *weights)), "a term may have a pole")
    _require_solved(guess.solutions, known, is_evident, reduced)
    difference = put_in(guess.solutions, parts[0] - sp.Add(*parts[1:]))
    demand(reduced(difference) == 0, "the terms do not add up")
    signs = [_signs(term, known, is_evident) for term in guess.terms]
    if signs == [{-1, 1}]:
        return bare(guess.quantity, "!=")
    demand(not any(-1 in possible for possible in signs), "a term may be negative")
    if {1} in signs:
        return bare(guess.quantity, ">")
    return bare(guess.quantity, ">=" if {0, 1} in signs else "==")


def _require_solved(
    solutions: Sequence[Solution],
    known: Collection[Condition],
    is_evident: IsEvident,
    reduced: Reduced,
) -> None:
    """Require that each symbol equals its formula, wherever the known facts hold.

    Suppose that a known equation E = 0 and a formula f have no pole. With the earlier solutions put
    in, let E = c·(u − f)ᵏ, where k ≥ 1 and the factors of c show that it is defined and is never
    zero. Then u = f.
    """
    for k, solution in enumerate(solutions):
        equation, u, formula = solution.equation, solution.symbol, solution.formula
        demand(equation in known and equation.allowed == {0}, "it solves no known equation")
        demand(u.is_Symbol and not formula.has(u), "a symbol is not solved for")
        demand(solution.order >= 1, "a root has no multiplicity")
        demand(is_evident(domain(equation.value, formula)), "a solution may have a pole")
        root = (u - formula) ** int(solution.order)
        cofactor = reduced(put_in(solutions[:k], equation.value) / root)
        demand(is_evident(sign(cofactor, "!=")), "an equation may have another solution")


def _signs(term: Term, known: Collection[Condition], is_evident: IsEvident) -> set[int]:
    """The signs that a term can have."""
    demand(term.fact == TRUE or term.fact in known, "a term uses what is not known")
    demand(term.fact == TRUE or term.fact.kind == "sign", "a term's fact is no leaf")
    of_fact = {1} if term.fact == TRUE else term.fact.allowed
    of_weight = set(SIGNS)
    for op, excluded in ((">=", -1), ("!=", 0), ("<=", 1)):
        if is_evident(sign(term.weight, op)):
            of_weight.remove(excluded)
    of_excess = {1}
    if term.excess != 1:
        demand(is_excess_of_means(term.excess), "the inequality of the means does not apply")
        of_excess = {0, 1}
    return {a * b * c for a in of_fact for b in of_weight for c in of_excess}


def is_excess_of_means(formula: sp.Expr) -> bool:
    """Whether a sum is Σ cᵢuᵢ − (Σ cᵢ)·g, where g is the geometric mean of monomials uᵢ.

    The numbers cᵢ are positive, and are the weights of that mean. Such a sum is not negative, since
    an arithmetic mean is at least the geometric one.
    """
    terms = [term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(formula)]
    if sum(1 for c, _ in terms if c < 0) != 1 or sum(c for c, _ in terms) != 0:
        return False
    balance: dict[sp.Expr, sp.Expr] = {}  # the weighted sum of the exponents of each symbol
    for c, monomial in terms:
        for base, exponent in monomial.as_powers_dict().items():
            if base != 1:
                balance[base] = balance.get(base, 0) + c * exponent
    return all(u.is_Symbol and u.is_positive and total == 0 for u, total in balance.items())
