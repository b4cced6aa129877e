"""Guesses at why an equilibrium is stable, is unstable, or is a saddle."""

import itertools
from collections.abc import Iterator

import numpy as np
import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Condition, Values, bare
from foodweb.theorems._checker.logic.arguments import Plan
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import stability
from foodweb.theorems._checker.textbook.spectra import Spectrum, linearisation
from foodweb.theorems._checker.textbook.stability import Abbreviation
from foodweb.theorems._search.algebra import Scratch
from foodweb.theorems._search.sampling import evaluate
from foodweb.theorems._search.solver import Solver
from foodweb.theorems._search.trials import Trial, guesses


def _columns(symbols: set[sp.Symbol], points: list[Values]) -> dict:
    """Each symbol's values at some points. Where a point has none, they are seeded."""
    generator = np.random.default_rng(0)
    return {
        u: np.array([float(point.get(u, generator.uniform(0.5, 2))) for point in points])
        for u in sorted(symbols, key=str)
    }


def _equal(one: sp.Expr, other: sp.Expr, known: dict) -> bool:
    with np.errstate(all="ignore"):
        return np.allclose(evaluate(one, known), evaluate(other, known), 1e-7, 0)


def abbreviations(s: Trial, point: Values) -> Iterator[Abbreviation]:
    """Ways to read the facts as conditions on the characteristic coefficients.

    They are recognised by their values at a few equilibria, however they were written.
    """
    facts = [f for f in s.facts.conjuncts() if f.kind == "sign" and f.allowed != {-1, 1}]
    if not (facts := [f for f in facts if f not in s.at_rest(point).conjuncts()]):
        return
    symbols = s.facts.symbols() | sp.Tuple(*s.rates.values()).free_symbols
    resting = _columns(symbols, Solver(s, s.at_rest(point)).scatter(3) or [{}] * 3)
    anywhere = _columns(symbols, [{}] * 3)
    for split in (False, True):
        spectra = linearisation(s, point, s.variables, False, split).spectra
        A = max(reversed(spectra), key=lambda spectrum: spectrum.degree).A
        names = [Scratch("coefficient", k) for k in range(1, len(A) + 1)]
        resting |= {name: evaluate(c, resting) for name, c in zip(names, A, strict=True)}
        forms = [*names, *(Spectrum(tuple(names)).minor(k) for k in range(2, len(A) + 1))]
        known: list[Condition] = [
            bare(k * form, fact.allowed)
            for fact, form, k in itertools.product(facts, forms, (1, -1))
            if _equal(fact.value, k * form, resting)
        ]
        if not known or len(A) < 2:
            continue
        parts = [*dict.fromkeys(_outer_parts([fact.value for fact in facts]))]
        written = [next((p for p in parts if _equal(p, c, resting)), c) for c in A]
        per_head = not all(_equal(p, c, anywhere) for p, c in zip(written, A, strict=True))
        formulas = dict(zip(names, written, strict=True))
        yield Abbreviation(per_head, split, formulas, known)
        plain = [bare(name, ">") for name in names if s.has(formulas[name], ">")]
        yield Abbreviation(per_head, split, formulas, [*known, *plain])


def _outer_parts(formulas: list[sp.Expr], depth: int = 4) -> Iterator[sp.Expr]:
    """The formulas and their negatives, and then those of their arguments, and so on."""
    yield from (k * formula for formula in formulas for k in (1, -1))
    if depth:
        yield from _outer_parts([part for f in formulas for part in f.args], depth - 1)


@guesses(Claim.STABLE)
def stable(s: Trial, point: Values) -> Iterator[Plan]:
    """The criterion is a hypothesis, or else it follows from the hypotheses."""
    for guess in abbreviations(s, point):
        yield Plan(stability.routh_hurwitz, abbreviation=guess)
    yield Plan(stability.routh_hurwitz)
    s.note("The Routh–Hurwitz quantities were not all shown to be positive.")


@guesses(Claim.UNSTABLE)
def unstable(s: Trial, point: Values) -> Iterator[Plan]:
    """As for stability."""
    for guess in abbreviations(s, point):
        yield Plan(stability.negative_quantity, abbreviation=guess)
    yield Plan(stability.negative_quantity)
    s.note("No Routh–Hurwitz quantity was shown to be negative throughout.")


@guesses(Claim.NOT_UNSTABLE)
def not_unstable(s: Trial, point: Values) -> Iterator[Plan]:
    """One is stable."""
    yield Plan(stability.stable_point)


@guesses(Claim.SADDLE)
def saddle(s: Trial, point: Values) -> Iterator[Plan]:
    """In the plane one determinant decides, though a triangular Jacobian shows more."""
    if len(linearisation(s, point, s.variables).blocks) == 1:
        yield Plan(stability.negative_determinant)
    yield Plan(stability.both_signs)
    s.note("It was not shown that the eigenvalues have real parts of both signs, and none is zero.")


@guesses(Claim.NOT_SADDLE)
def not_saddle(s: Trial, point: Values) -> Iterator[Plan]:
    """A failure that is not on a threshold comes first."""
    yield Plan(stability.stable_point)
    yield Plan(stability.source)
    yield Plan(stability.not_hyperbolic)
