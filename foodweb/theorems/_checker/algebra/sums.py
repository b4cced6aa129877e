"""Prove a sign as a person would: write the quantity as a sum of terms whose signs can be seen.

A term is a weight, perhaps times one quantity of known sign. The weight's own sign must show in
its factors, as that of a square does. A term may also have an excess of means as a factor.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import sympy as sp

from ..rejection import demand
from .conditions import SIGNS, TRUE, Condition, Values, bare, domain, sign

IsEvident = Callable[[Condition], bool]  # whether a condition holds by its factors alone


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
class Sum:
    """A guess that a quantity is the sum of some terms."""

    quantity: sp.Expr
    terms: tuple[Term, ...]

    def at(self, values: Values) -> "Sum":
        """The same guess at some values."""
        terms = (
            Term(t.weight.xreplace(values), t.fact.at(values), t.excess.xreplace(values))
            for t in self.terms
        )
        return Sum(self.quantity.xreplace(values), tuple(terms))


def sign_of_sum(
    guess: Sum,
    known: Collection[Condition],
    is_evident: IsEvident,
    reduced: Callable[[sp.Expr], sp.Expr],
) -> Condition:
    """What follows of the quantity: that it is zero, is not negative, or is positive."""
    parts = [guess.quantity, *(term.value for term in guess.terms)]
    weights = [term.weight for term in guess.terms]
    demand(is_evident(domain(*parts, *weights)), "a term may have a pole")
    demand(reduced(parts[0] - sp.Add(*parts[1:])) == 0, "the terms do not add up")
    signs = [_signs(term, known, is_evident) for term in guess.terms]
    demand(not any(-1 in possible for possible in signs), "a term may be negative")
    if {1} in signs:
        return bare(guess.quantity, ">")
    return bare(guess.quantity, ">=" if {0, 1} in signs else "==")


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
