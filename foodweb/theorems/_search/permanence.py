"""Guesses at why variables stay away from zero, one species after another, or why they do not."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np
import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import subsets
from foodweb.theorems._checker.textbook import invasion, lyapunov, permanence, stability
from foodweb.theorems._checker.textbook.equilibria import numbered_point
from foodweb.theorems._search.bounds import sharpened
from foodweb.theorems._search.convergence import never_closer
from foodweb.theorems._search.estimates import above, as_formula
from foodweb.theorems._search.lyapunov import widest_margin
from foodweb.theorems._search.positivity import escapes
from foodweb.theorems._search.trials import Trial, guesses


@guesses(Claim.INVADABLE)
def invadable(s: Trial) -> Iterator[Plan]:
    """By invasion rates."""
    yield Plan(permanence.hutson)


@guesses(Claim.PERMANENT)
def permanent(s: Trial) -> Iterator[Plan]:
    """By invasion rates, or because all solutions converge."""
    yield Plan(permanence.hutson)
    yield Plan(permanence.by_convergence)


def _lacks(x: sp.Symbol, monomial: sp.Expr) -> int:
    return int(not monomial.has(x))


@guesses(Claim.DISSIPATIVE)
def dissipative(s: Trial) -> Iterator[Plan]:
    """Bounds and, beside a pole, the variables that grow when small whatever the others do."""
    plan = s.plan(Claim.BOUNDED)
    if not plan:
        return
    yield Plan(permanence.dissipative, bounded=plan)
    plan = sharpened(s, plan)
    heights = s.apply(Claim.BOUNDED, plan).heights
    floors = []
    for x, rate in s.rates.items():
        if loss := above(s, -rate, s.without([x]), partial(_lacks, x)):
            larger, parts = loss
            floor = permanence.Floor(x, -as_formula(larger), parts)
            if s.passes(permanence.floor, heights, guess=floor):
                floors.append(floor)
    yield Plan(permanence.dissipative, bounded=plan, floors=floors)
    s.note("A denominator vanishes on a part of the boundary that solutions may approach.")


@guesses(Claim.REPELLING)
def repelling(s: Trial, held: Variables) -> Iterator[Plan]:
    """An order in which the variables can be shown to persist."""
    plans: list[Plan] = []
    while rest := s.without(held):
        for plan in _persisting(s, held, rest):
            if found := s.accepts(Claim.PERSISTS, plan, held):
                plans, held = [*plans, plan], held + found[0]
                break
        else:
            return s.note("The invasion rates were not shown to make {} persist.", rest)
    yield Plan(permanence.in_turn, plans=plans)


def _persisting(s: Trial, held: Variables, rest: Variables) -> Iterator[Plan]:
    """A variable is fed, or a species invades, or a product of powers of them all grows."""
    yield from (Plan(permanence.fed, x=x) for x in rest)
    links = [
        (y, x) for y, x in itertools.permutations(rest, 2) if permanence.feeds(s, (*held, y), x)
    ]
    for stages in strongly_connected_components((list(rest), links)):
        yield Plan(permanence.invader, species=tuple(x for x in rest if x in stages))
    faces = s.passes(lambda s: [*permanence.boundary_means(s, held)]) if rest[1:] else None
    if not faces:
        return
    yield Plan(permanence.product, powers=dict.fromkeys(rest, sp.S.One))
    points = ((face.means, s.find(face.balance)) for face in faces[0])
    rows = [[m.xreplace(point) for m in means] for means, point in points if point is not None]
    if rows and all(mean.is_number for row in rows for mean in row):
        for powers in widest_margin(np.array(rows, float).T, 3):
            yield Plan(permanence.product, powers=dict(zip(rest, powers, strict=True)))


@guesses(Claim.INVADES)
def invades(s: Trial, held: Variables, species: Variables, residents: Variables) -> Iterator[Plan]:
    """The four ways to settle a face, the plainest first."""
    yield Plan(invasion.empty_face)
    if len(species) == 1:
        yield Plan(invasion.positive_rate, on_average=False)
        yield Plan(invasion.positive_rate, on_average=True)
    yield Plan(invasion.at_equilibria)


@guesses(Claim.NOT_PERMANENT)
def not_permanent(s: Trial) -> Iterator[Plan]:
    """Something that keeps some solutions near the boundary."""
    variables = s.variables
    yield from escapes(s)
    yield from (Plan(stability.boundary_attractor, absent=absent) for absent in subsets(variables))
    yield Plan(permanence.no_interior_equilibrium)
    if variables[1:]:  # the product of the shares falls
        logarithms = len(variables) * sp.log(sum(variables)) - sum(map(sp.log, variables))
        yield Plan(lyapunov.drift, V=logarithms, x=variables[0])
    exponents = (ks for ks in itertools.product((0, 1, -1), repeat=len(variables)) if any(ks))
    for ks in itertools.islice(exponents, 80):
        V = -sum(k * sp.log(x) for k, x in zip(ks, variables, strict=True))
        yield Plan(lyapunov.drift, V=V, x=next(itertools.compress(variables, ks)))
    point = numbered_point(s, variables, 0)
    found = s.find(s.at_rest(point))
    if found is not None:
        centre = {x: found.get(c, sp.S.One) for x, c in point.items()}
        for plan in never_closer(s, centre):
            weights = plan.guesses["weights"]
            V = sum(weights[x] * lyapunov.volterra(x, c) for x, c in centre.items())
            yield Plan(lyapunov.drift, V=V, x=variables[0])
