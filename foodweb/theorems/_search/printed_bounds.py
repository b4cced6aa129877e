"""Guesses at why a printed bound holds, or does not."""

from collections.abc import Iterator

import sympy as sp

from foodweb.theorems._checker.logic.arguments import Plan
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import subsets
from foodweb.theorems._checker.textbook import bounds
from foodweb.theorems._search.algebra import factors
from foodweb.theorems._search.bounds import Estimates, sharpened, weights_of
from foodweb.theorems._search.trials import Trial, guesses


@guesses(Claim.BELOW_BOUND)
def below(s: Trial, function: sp.Expr, bound: sp.Expr) -> Iterator[Plan]:
    """By an estimate like the paper's, or because the function falls wherever it is too large."""
    if not s.plan(Claim.POSITIVE):
        return
    for estimates in _estimates(s, function, bound):
        yield Plan(bounds.estimated, estimates=estimates)
    plan = s.plan(Claim.BOUNDED)
    if plan:
        yield Plan(bounds.turning_back, bounded=sharpened(s, plan))
        yield Plan(bounds.turning_back, bounded=plan)
    s.note("No estimate was found that is as sharp as the bound.")


def _estimates(s: Trial, function: sp.Expr, bound: sp.Expr) -> Iterator[list[Plan]]:
    """Estimates of a total, with and without the bounds that single variables have."""
    weights = weights_of(s, function)
    if weights is None:
        return
    if function in s.variables:
        alone = Estimates(s)
        if alone.single(function) or alone.singles():
            yield alone.plans
    # A bound M/μ shows its μ among its divisors.
    rates = [None, *(factor for factor, exponent in factors(bound)[1] if exponent < 0), sp.S.One]
    for after_singles in (False, True):
        for rate in rates:
            found = Estimates(s)
            if (not after_singles or found.singles()) and found.total(weights, rate):
                yield found.plans


@guesses(Claim.NOT_BELOW_BOUND)
def above(s: Trial, function: sp.Expr, bound: sp.Expr) -> Iterator[Plan]:
    """An equilibrium, the positive ones first, or else a function that grows."""
    for absent in subsets(s.variables):
        yield Plan(bounds.resting_above, absent=absent)
    for absent in subsets(s.variables):
        yield Plan(bounds.growing_above, absent=absent, level=1000)
