"""The ways to show that a function never rises along solutions."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp

from ..algebra.conditions import Values, every, sign
from ..algebra.sums import Term, is_excess_of_means
from ..logic.arguments import Variables, theorem
from ..logic.family import Family
from ..rejection import demand
from .positivity import Parts
from .spectra import determinant


@theorem()
def means(system: Family, point: Values, faces: Variables, *, weights: Values) -> Parts:
    """The inequality of the means, for functions u with weights c.

    Suppose that
    1. each u is smooth and positive, and is 1 at the point,
    2. each c is a constant that is not negative, and
    3. Σ c·ln u is constant.

    Then Σ c·(u − 1) ≥ 0, because u − 1 ≥ ln u. Returns functions that are zero where that sum is.
    """
    with system.hypothesis(1, "each u is positive, and 1 at the point"):
        system.smooth(*weights, faces=faces)
        for u in weights:
            system.require(every([sign(u, ">"), sign(u - 1, "==", point)]))
    with system.hypothesis(2, "the weights are constants that are not negative"):
        system.constant(*weights.values())
        system.require(every(sign(c, ">=") for c in weights.values()))
    with system.hypothesis(3, "the logarithms cancel"):
        for x in system.variables:
            slope = sp.Add(*(c * u.diff(x) / u for u, c in weights.items()))
            demand(system.reduced(slope) == 0, "their sum varies")
    return [c * (u - 1) for u, c in weights.items()]


@theorem()
def excess_of_means(system: Family, faces: Variables, *, term: Term) -> Parts:
    """The inequality of the means, for monomials.

    Suppose that
    1. a weight is smooth and not negative, and
    2. an excess is an arithmetic mean of monomials less their geometric mean, times a number.

    Then their product is not negative. Returns functions that are zero where it is, since there
    the weight is zero or the monomials are all equal.
    """
    with system.hypothesis(1, "the weight is smooth and not negative"):
        system.smooth(term.weight, term.excess, faces=faces)
        system.require(sign(term.weight, ">="))
    with system.hypothesis(2, "the sum is an excess of means"):
        demand(is_excess_of_means(term.excess), "it is not")
        demand(not term.excess.has(*faces), "its monomials may be zero")
    terms = sorted((part.as_coeff_Mul() for part in term.excess.args), key=lambda pair: pair[0])
    mean, *others = (monomial for _, monomial in terms)
    return [term.weight * (other - mean) for other in others]


class Definiteness(Enum):
    """A test that a symmetric matrix is positive semidefinite."""

    DOMINANT = auto()  # each diagonal entry is at least the sum of the moduli of its row's others
    DEFINITE = auto()  # the leading minors are positive
    MINORS = auto()  # no principal minor is negative


@dataclass(frozen=True)
class QuadraticForm:
    """A guess at a part dᵀQd, with the test that shows its sign."""

    Q: sp.Matrix
    d: sp.Matrix
    test: Definiteness

    @property
    def value(self) -> sp.Expr:
        """The form as one formula."""
        return self.d.dot(self.Q * self.d)


def margins_of(Q: sp.Matrix) -> list[sp.Expr]:
    """By how much each diagonal entry exceeds the moduli of the others in its row."""
    margins = []
    for i in range(Q.rows):
        others = [Q[i, j].as_content_primitive() for j in range(Q.rows) if j != i]
        margins.append(Q[i, i] - sum(number * sp.Abs(rest) for number, rest in others))
    return margins


@theorem()
def semidefinite(system: Family, faces: Variables, *, form: QuadraticForm) -> Parts:
    """A quadratic form that is not negative (Gantmacher 1959).

    Suppose that
    1. Q is symmetric,
    2. Q and d are smooth, and
    3. Q passes the form's test.

    Then dᵀQd ≥ 0. Returns functions that are zero where it is.
    """
    Q, d = form.Q, form.d
    with system.hypothesis(1, "Q is symmetric"):
        demand(Q == Q.T, "it is not")
    with system.hypothesis(2, "Q and d are smooth"):
        system.smooth(*Q, *d, faces=faces)
    with system.hypothesis(3, "Q passes its test"):
        if form.test is Definiteness.DEFINITE:
            for size in range(1, Q.rows + 1):
                system.require(sign(determinant(Q[:size, :size]), ">"), faces=faces)
        elif form.test is Definiteness.DOMINANT:
            strict = [system.shows(sign(m, ">"), faces=faces) for m in margins_of(Q)]
            for margin, is_strict in zip(margins_of(Q), strict, strict=True):
                demand(is_strict or system.shows(sign(margin, ">=")), "a row is not dominated")
            # Then dᵀQd ≥ Σ margin·d².
            return [*itertools.compress(d, strict), *(Q * d)]
        else:
            for size in range(1, Q.rows + 1):
                for rows in map(list, itertools.combinations(range(Q.rows), size)):
                    system.require(sign(determinant(Q[rows, rows]), ">="))
    return list(d) if form.test is Definiteness.DEFINITE else list(Q * d)


@dataclass(frozen=True)
class Decrease:
    """A guess at −V′, as a sum of five kinds of part.

    Attributes:
        null: parts that are zero, by the equations of the equilibrium.
        means: the weight c of each part c·(u − 1).
        forms: quadratic forms.
        parts: others, which are not negative.
        excesses: each a weight times an excess of means.
    """

    null: Parts
    means: Values
    forms: Sequence[QuadraticForm]
    parts: Parts
    excesses: Sequence[Term] = ()


@theorem()
def decreasing(
    system: Family, point: Values, V: sp.Expr, faces: Variables, *, guess: Decrease
) -> Parts:
    """A function that never rises.

    Suppose that
    1. the parts of the guess add up to −V′,
    2. its null parts are zero,
    3. its other parts are smooth and not negative,
    4. its parts c·(u − 1) obey the inequality of the means,
    5. its quadratic forms are not negative, and
    6. nor are its excesses.

    Then V′ ≤ 0. Returns smooth functions that are zero wherever V′ is.
    """
    vanishing = list(guess.parts)
    with system.hypothesis(1, "the parts add up to −V′"):
        ratios = [c * (u - 1) for u, c in guess.means.items()]
        forms = [form.value for form in guess.forms]
        excesses = [term.weight * term.excess for term in guess.excesses]
        whole = sp.Add(*guess.null, *guess.parts, *ratios, *forms, *excesses)
        demand(system.reduced(system.derivative(V) + whole) == 0, "they give another function")
    with system.hypothesis(2, "the null parts are zero"):
        system.require(every(sign(part, "==") for part in guess.null))
    with system.hypothesis(3, "the other parts are not negative"):
        system.smooth(*guess.parts, faces=faces)
        system.require(every(sign(part, ">=") for part in guess.parts))
    with system.hypothesis(4, "the inequality of the means applies"):
        if guess.means:
            vanishing += means(system, point, faces, weights=guess.means)
    with system.hypothesis(5, "the quadratic forms are not negative"):
        for form in guess.forms:
            vanishing += semidefinite(system, faces, form=form)
    with system.hypothesis(6, "the excesses are not negative"):
        for term in guess.excesses:
            vanishing += excess_of_means(system, faces, term=term)
    return vanishing
