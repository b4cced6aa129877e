"""Guesses at why an equilibrium is stable, is unstable, or is a saddle."""

import itertools
from collections.abc import Iterator

import numpy as np
import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values, bare
from foodweb.theorems._checker.logic.arguments import Plan, Rule
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import stability
from foodweb.theorems._checker.textbook.spectra import Spectrum, linearisation
from foodweb.theorems._checker.textbook.stability import Abbreviation
from foodweb.theorems._search.algebra import Scratch
from foodweb.theorems._search.sampling import evaluate
from foodweb.theorems._search.solver import LARGE, Solver, size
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


def abbreviations(s: Trial, point: Values, *, literal: bool) -> Iterator[Abbreviation]:
    """Ways to read the facts as conditions on the characteristic coefficients.

    They are recognised by their values at a few equilibria, however they were written. A reading is
    `literal` if the facts are the criterion as they stand, with no use of the equations.
    """
    facts = [f for f in s.facts.conjuncts() if f.kind == "sign" and f.allowed != {-1, 1}]
    resting_facts = s.at_rest(point).conjuncts()
    facts = [f for f in facts if f not in resting_facts]
    if not facts:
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
        matches = [
            (fact, k * form)
            for fact, form, k in itertools.product(facts, forms, (1, -1))
            if _equal(fact.value, k * form, resting)
        ]
        if not matches or len(A) < 2:
            continue
        parts = [*dict.fromkeys(_outer_parts([fact.value for fact in facts]))]
        written = [next((p for p in parts if _equal(p, c, resting)), c) for c in A]
        per_head = not all(_equal(p, c, anywhere) for p, c in zip(written, A, strict=True))
        formulas = dict(zip(names, written, strict=True))
        is_same = all(_equal(f.value, form.xreplace(formulas), anywhere) for f, form in matches)
        has_minor = any(len(form.free_symbols) > 1 for _, form in matches)
        if literal != (is_same and (has_minor or not per_head)):
            continue
        known = [bare(form, fact.allowed) for fact, form in matches]
        yield Abbreviation(per_head, split, formulas, known)
        plain = [bare(name, ">") for name in names if s.has(formulas[name], ">")]
        tested = [fact for fact in plain if fact in Spectrum(tuple(names)).stable()]
        for more in (tested, plain):
            yield Abbreviation(per_head, split, formulas, list(dict.fromkeys([*known, *more])))


def _by_criterion(s: Trial, point: Values, rule: Rule) -> Iterator[Plan]:
    """The criterion is a hypothesis as it stands, or else it follows from the hypotheses."""
    yield from (Plan(rule, abbreviation=guess) for guess in abbreviations(s, point, literal=True))
    others = (Plan(rule, abbreviation=guess) for guess in abbreviations(s, point, literal=False))
    if size(s.facts) > 4 * LARGE:
        yield from others
    yield Plan(rule)
    yield from others


def _outer_parts(formulas: list[sp.Expr], depth: int = 4) -> Iterator[sp.Expr]:
    """The formulas and their negatives, and then those of their arguments, and so on."""
    yield from (k * formula for formula in formulas for k in (1, -1))
    if depth:
        yield from _outer_parts([part for f in formulas for part in f.args], depth - 1)


@guesses(Claim.STABLE)
def stable(s: Trial, point: Values) -> Iterator[Plan]:
    """All the quantities are positive."""
    yield from _by_criterion(s, point, stability.routh_hurwitz)
    s.note("The Routh–Hurwitz quantities were not all shown to be positive.")


@guesses(Claim.UNSTABLE)
def unstable(s: Trial, point: Values) -> Iterator[Plan]:
    """One quantity is negative."""
    yield from _by_criterion(s, point, stability.negative_quantity)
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
