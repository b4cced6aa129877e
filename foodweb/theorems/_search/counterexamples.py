"""Turn the knowledge that a statement fails into parameter values that are small and exact."""

import itertools
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import TRUE, Condition, Values, every
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.rejection import Rejected
from foodweb.theorems._checker.statement import Statement
from foodweb.theorems._checker.textbook import (
    bifurcations,
    bounds,
    counting,
    equilibria,
    hopf,
    positivity,
    stability,
)
from foodweb.theorems._checker.textbook.spectra import linearisation
from foodweb.theorems._search.solver import Rounded
from foodweb.theorems._search.trials import GUESSES, Search, Trial

_SMALL = [sp.Rational(n) for n in ["1", "2", "1/2", "3", "1/3", "5", "1/5", "10", "1/10"]]
SAMPLES = 16
# These ask only for a point, so they can be tried with the parameters left free.
_BY_EXAMPLE = [
    *(positivity.escape, bounds.resting_above, equilibria.two_equilibria, counting.too_many),
    *(stability.unstable_point, stability.stable_point, stability.source, stability.not_hyperbolic),
    *(stability.boundary_attractor, stability.rival, hopf.no_crossing, hopf.other_direction),
    *(bifurcations.no_saddle_node, bifurcations.no_exchange),
]
# For these claims nothing has yet looked for a failure that is off every threshold.
_SAMPLED_STRICTLY = (Claim.BOUNDED, Claim.EXISTS, Claim.COUNT)


def _height(value: sp.Rational) -> int:
    return max(value.p, value.q)


def _simpler(value: sp.Rational) -> list[sp.Rational]:
    """Numbers to try in place of a positive fraction, the plainest first."""
    large = Fraction(value.p, value.q) if value > 1 else Fraction(value.q, value.p)
    unit = 10 ** (len(str(int(large))) - 1)
    near = [large // unit * unit, large // unit * unit + unit, 10 * unit]
    near += [large.limit_denominator(limit) for limit in (1, 5, 30, 1000)]
    rounded = [sp.Rational(n) if value > 1 else 1 / sp.Rational(n) for n in near]
    options = dict.fromkeys([*_SMALL[:3], *sorted(rounded, key=_height)])
    return [v for v in options if _height(v) < _height(value)]


def small_values(s: Trial, parameters: list[sp.Symbol], condition: Condition) -> Values | None:
    """Small parameter values at which the facts and a condition can be met."""
    start = s.find(condition)
    if start is None:
        return None
    light = replace(s.search.effort, z3_steps=min(s.search.effort.z3_steps, 100_000))
    found, task = [], every([s.facts, condition])
    free = replace(s.search, effort=light, stuck=0).trial()
    # Making the first parameters plain can force the last ones to be extreme, so the order varies.
    ways = itertools.product((parameters, parameters[::-1]), (1, 5))
    for order, content in free.search.while_cheap(ways, 12):
        point, values = start, Values()
        for p in order:  # a value with a height up to `content` is left as it is
            values[p] = now = point.get(p, sp.S.One)
            for value in _simpler(now) if _height(now) > content else []:
                moved = free.find(task.at(values | {p: value}))
                if moved is not None:
                    values[p], point = value, moved
                    break
        # The point may have been rounded, so the values are confirmed on their own.
        if free.find(task.at(values)) is not None:
            found.append(values)
            if max(map(_height, values.values()), default=1) <= 5:
                break
    first = {p: start.get(p, sp.S.One) for p in parameters}
    if not found and isinstance(start, Rounded):
        near = tuple(sp.Eq(p, sp.Float(v, 4), evaluate=False) for p, v in first.items())
        s.note("It seems to fail near {}, but no rational values were found there.", near)
        return None
    return min(found or [first], key=lambda values: sum(map(_height, values.values())))


def by_example(statement: Statement, search: Search) -> Values | None:
    """Values at which some point, such as an unstable equilibrium, refutes the statement."""
    system, about = statement.posed(search)
    s, claim = search.trial(system), statement.claim.denial
    with suppress(Rejected):
        for plan in GUESSES[claim](s, *about):
            if plan.rule not in _BY_EXAMPLE:
                break
            if s.passes(plan.rule, *about, **plan.guesses):
                values = small_values(s, statement.parameters(), search.last_example)
                if values is not None:
                    return values
    return None


def _candidates(s: Trial, parameters: list[sp.Symbol], condition: Condition) -> Iterator[Values]:
    """Parameter values to try: the plainest, those at which goals failed, then others."""
    generator, hints = random.Random(0), s.search.hints[: -SAMPLES - 1 : -1]
    found = small_values(s, parameters, condition)
    if found is not None:
        yield found
        yield from ({p: hint.get(p, sp.S.One) for p in parameters} for hint in hints)
        for k in range(SAMPLES):
            yield {p: generator.choice(_SMALL[: 3 + k // 2]) for p in parameters}


def by_sampling(statement: Statement, search: Search) -> Values | None:
    """Values for a refutation that needs numbers. Those off any threshold are preferred."""
    s = search.trial(statement.posed(search)[0])
    parameters, marginal = statement.parameters(), TRUE
    if statement.claim in (Claim.STABLE, Claim.GLOBALLY_STABLE):
        marginal = ~linearisation(s, statement.point, s.variables).stable()
        if s.find(marginal) is not None:
            s.note("For some values an eigenvalue has a zero real part, which decides nothing.")

    @cache
    def refutes(*numbers: sp.Rational) -> bool | None:
        """None if the values do not meet the hypotheses."""
        with suppress(Rejected):
            pinned, about = statement.posed(search, dict(zip(parameters, numbers, strict=True)))
            if search.trial(pinned).find(pinned.defined) is not None:
                return bool(search.plan(pinned, statement.claim.denial, *about))
        return None

    def strictly(numbers: tuple) -> bool:
        """Whether it is refuted here, and a little to either side."""
        steps = [sp.Rational(1, 50 + 13 * k * k) for k in range(len(numbers))]
        sides = ([v * (1 + k * h) for v, h in zip(numbers, steps, strict=True)] for k in (1, -1))
        return bool(refutes(*numbers)) and all(refutes(*side) is not False for side in sides)

    candidates = (tuple(map(v.get, parameters)) for v in _candidates(s, parameters, marginal))
    found = next((numbers for numbers in candidates if refutes(*numbers)), None)
    if found is None:
        return None
    more = [found, *candidates] if statement.claim in _SAMPLED_STRICTLY else []
    strict = next(filter(strictly, search.while_cheap(more)), None)
    found, test = (
        (found, lambda numbers: refutes(*numbers)) if strict is None else (strict, strictly)
    )
    for k in search.while_cheap(range(len(found))):
        simpler = ((*found[:k], value, *found[k + 1 :]) for value in _simpler(found[k]))
        found = next(filter(test, simpler), found)
    return dict(zip(parameters, found, strict=True))
