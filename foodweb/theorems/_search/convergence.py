"""Guesses at why every positive solution tends to an equilibrium, or why some does not."""

import itertools
from collections.abc import Iterator

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values, every, sign
from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import subsets, zeros
from foodweb.theorems._checker.textbook import convergence, decrease, lyapunov, stability
from foodweb.theorems._checker.textbook.equilibria import present_at
from foodweb.theorems._checker.textbook.spectra import jacobian
from foodweb.theorems._search.algebra import factored, summands, terms
from foodweb.theorems._search.bounds import balancing_weights, sharpened
from foodweb.theorems._search.decrease import decreases
from foodweb.theorems._search.equilibria import eliminations
from foodweb.theorems._search.lyapunov import families, volterra_blocks, weightings
from foodweb.theorems._search.trials import Trial, guesses

_PLAIN = [(-1, -1), (0, -1), (-1, 0), (0, 0), (-1, -2), (-2, -1)]  # exponents of Dulac functions


@guesses(Claim.GLOBALLY_STABLE)
def globally_stable(s: Trial, point: Values) -> Iterator[Plan]:
    """By the user's function, or by whichever method works."""
    if not s.plan(Claim.POSITIVE):
        return
    V, present = s.search.functions.get(Claim.GLOBALLY_STABLE), present_at(point)
    needed = V is not None and not V.has(*(point[x] for x in present))
    formulas = _closed_form(s, point) if needed or len(present) == 1 < len(point) else None
    same = point | dict(zip(present, formulas or [], strict=False))
    methods = [attracting(s, same), _constant_total(s, same)]
    if V is not None:
        s.search.functions[Claim.ATTRACTING] = V.xreplace({point[x]: same[x] for x in present})
        methods.pop()
    elif len(present) < len(point):
        methods[1] = _on_boundary(s, same)
    if not s.shows(s.defined, faces=s.variables):
        methods.reverse()  # beside a pole, as with standard incidence, Volterra's seldom works
    for plan in itertools.chain(*methods):
        yield Plan(convergence.closed_form, formulas=formulas, then=plan) if formulas else plan


def _closed_form(s: Trial, point: Values) -> list | None:
    present = present_at(point)
    for formulas, equation in itertools.islice(eliminations(s, s.point(present), present), 4):
        same = every(sign(c - point[x], "==") for x, c in zip(present, formulas, strict=True))
        if equation is None and s.shows(same):
            return formulas
    return None


@guesses(Claim.ATTRACTING)
def attracting(s: Trial, point: Values) -> Iterator[Plan]:
    """Methods that also show: no other compact invariant set lies among the positive points."""
    V = s.search.functions.get(Claim.ATTRACTING)
    yield from (Plan(convergence.follower, x=x) for x in s.variables if V is None or not V.has(x))
    if V is not None:
        yield from _lasalle(s, point, V)
        return
    for blocks in families(s, point):
        for weights in weightings(s, point, blocks, -1):
            yield from _lasalle(s, point, sp.Add(*map(sp.Mul, weights, blocks)))
    s.note("No weights were found that make Volterra's function, or a variant, decrease.")
    yield Plan(convergence.poincare_bendixson)


def _lasalle(s: Trial, point: Values, V: sp.Expr) -> Iterator[Plan]:
    mixed = sp.Add(*(t for t in summands(V, s.variables) if len(t.free_symbols & {*point}) > 1))
    found = s.passes(lyapunov.proper, V, mixed=mixed)
    if not found:
        return s.note("The function was not shown to be smooth and proper.")
    missing = "it never increases"
    for guess in decreases(s, point, V, *found):
        yield Plan(lyapunov.lasalle, V=V, mixed=mixed, decrease=guess)
        if s.passes(decrease.decreasing, point, V, *found, guess=guess):
            missing = "only the equilibrium stays where it is constant"
    s.note(f"For the function {{}} it was not shown that {missing}.", V)


@guesses(Claim.ACYCLIC)
def dulac(s: Trial, point: Values) -> Iterator[Plan]:
    """Dulac functions: a denominator of the equations, times powers of the two variables."""
    shapes = (shape for rate in s.rates.values() for shape in terms(rate, s.variables))
    sums = dict.fromkeys([sp.S.One, *(shape.denominator for shape in shapes)])
    for factor, (a, b) in itertools.product(sums, _PLAIN):
        yield Plan(convergence.dulac, factor=factor, p=sp.S(a), q=sp.S(b))
    for factor in sums:  # exponents that make the divergence level at the equilibrium
        plain = sum((factor * rate).diff(x) for x, rate in s.rates.items()) / factor
        parts = [*(rate / x for x, rate in s.rates.items()), plain]
        (p, q, r), (u, v, w) = ([factored(f.diff(x).xreplace(point)) for f in parts] for x in point)
        bottom = factored(p * v - q * u)
        if bottom != 0:
            a, b = factored((q * w - r * v) / bottom), factored((r * u - p * w) / bottom)
            yield Plan(convergence.dulac, factor=factor, p=a, q=b)
    s.note("No Dulac function was found.")


def _constant_total(s: Trial, point: Values) -> Iterator[Plan]:
    for weights in balancing_weights(s, s.variables) if len(point) > 2 else []:
        yield from (Plan(convergence.constant_total, weights=weights, x=x) for x in s.variables)


def _on_boundary(s: Trial, point: Values) -> Iterator[Plan]:
    """The absent species die out within the bounds, or the point is the last one in a plane."""
    plan = s.plan(Claim.DISSIPATIVE)
    if not plan:
        return
    sharp = Plan(plan.rule, **plan.guesses | {"bounded": sharpened(s, plan.guesses["bounded"])})
    dissipation = s.apply(Claim.DISSIPATIVE, sharp)
    face, held, region, totals = s, dissipation.held, dissipation.bounded.region, []
    while absent := [x for x in face.variables if point[x] == 0]:
        groups = (g for g in subsets(absent) if g and face.invariant(g))
        options = (weights for group in groups for weights in _totals(face, point, group))
        found = next(
            (w for w in options if face.passes(convergence.dies_out, held, region, weights=w)), None
        )
        if found is None:
            s.note("Comparison did not show that {} must die out.", tuple(absent))
            break
        face, region = face.eliminating(zeros(found)), region.at(zeros(found))
        totals.append(found)
    else:
        yield Plan(convergence.extinction, dissipative=sharp, totals=totals)
    yield Plan(convergence.last_equilibrium)


def _totals(s: Trial, point: Values, group: Variables) -> Iterator[Values]:
    """Weights for a rare species, under which its growth at the equilibrium lies in one stage."""
    for row in (-jacobian(s, point, group)).adjugate().tolist():
        if factored(row[0]) != 0:
            yield {x: factored(w / row[0]) for x, w in zip(group, row, strict=True)}


def never_closer(s: Trial, point: Values) -> Iterator[Plan]:
    """Weights under which Volterra's function never falls, as around a centre."""
    for weights in weightings(s, point, volterra_blocks(point), 1):
        yield Plan(lyapunov.never_closer, weights=dict(zip(point, weights, strict=True)))


@guesses(Claim.NOT_STABLE)
def not_stable(s: Trial, point: Values) -> Iterator[Plan]:
    """An eigenvalue, or else Volterra's function."""
    yield Plan(stability.unstable_point)
    yield from never_closer(s, point)


@guesses(Claim.NOT_GLOBALLY_STABLE)
def not_globally_stable(s: Trial, point: Values) -> Iterator[Plan]:
    """An eigenvalue, a second equilibrium, or else Volterra's function."""
    yield Plan(stability.unstable_point)
    yield from (Plan(stability.rival, absent=absent) for absent in subsets(s.variables))
    yield from never_closer(s, point)
