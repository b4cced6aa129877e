"""Guesses at why a face has at least, or at most, so many equilibria."""

import itertools
from collections.abc import Iterable, Iterator

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Condition, Values, domain
from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import counting, equilibria
from foodweb.theorems._checker.textbook.equilibria import Locus, U
from foodweb.theorems._search.algebra import factored, factors, is_linear, roots
from foodweb.theorems._search.equilibria import eliminations, ends_of, solutions, turning_points
from foodweb.theorems._search.trials import Trial, guesses

MOST_LOCI = 4


@guesses(Claim.COUNT)
def count(s: Trial, present: Variables, least: int, most: int) -> Iterator[Plan]:
    """Each half has its own proof."""
    yield Plan(counting.both_ways)


@guesses(Claim.UNIQUE)
def uniqueness(s: Trial, point: Values, given: Condition) -> Iterator[Plan]:
    """One polynomial has at most one zero, or else two solutions are equal."""
    present, free = equilibria.present_at(point), s.search.trial(counting.without_point(s, point))
    plain = itertools.chain(_determined(free, present), _by_signs(free, _exact_loci(free, present)))
    if any(free.accepts(Claim.AT_MOST, plan, present, 1) for plan in plain):
        yield Plan(counting.at_most_one)
    yield Plan(equilibria.elimination)
    s.note("Two different solutions of the equilibrium equations were not ruled out.")


@guesses(Claim.NOT_COUNT)
def miscount(s: Trial, present: Variables, least: int, most: int) -> Iterator[Plan]:
    """There are more, or fewer."""
    yield Plan(counting.too_many)
    yield Plan(counting.too_few)


def loci(s: Trial, present: Variables) -> list[Locus]:
    """Guesses at one polynomial that has every equilibrium among its zeros, the lowest first."""
    found: list[Locus] = []
    for kept in present:
        others = tuple(x for x in present if x != kept)
        for locus in itertools.islice(_loci(s, s.point(present) | {kept: U}, others), 2):
            if locus not in found:
                found.append(locus)
    found.sort(key=lambda locus: (sp.degree(locus.polynomial, U), sp.count_ops(locus.polynomial)))
    return found[:MOST_LOCI]


def _loci(s: Trial, point: dict, unknowns: Variables) -> Iterator[Locus]:
    """Solve for the unknowns one by one, each from an equation that is linear in it."""
    equations = [_core(rate.xreplace(point), point) for rate in s.rates.values()]
    equations = sorted((equation for equation in equations if equation != 0), key=sp.count_ops)
    if sp.Tuple(*equations).has(sp.nan) or not equations:
        return
    if not unknowns:
        if not equations[0].has(U):  # these formulas leave a condition on the parameters
            return
        polynomial = sp.collect(equations[0], U)
        if sp.Poly(polynomial, U).LC().could_extract_minus_sign():
            polynomial = sp.collect(-equations[0], U)
        yield Locus([c for c in point.values() if c != 0], polynomial)
        return
    for equation, x in itertools.product(equations, unknowns):
        if is_linear(equation, x):
            moved = {y: factored(c.xreplace({x: roots(equation, x)[0]})) for y, c in point.items()}
            if equilibria.present_at(moved) == equilibria.present_at(point):
                yield from _loci(s, moved, tuple(other for other in unknowns if other != x))


def _core(formula: sp.Expr, point: Values) -> sp.Expr:
    """The numerator of a formula, multiplied out, with each factor once and none that is not zero.

    A factor of a coordinate is not zero, since the coordinate is positive.
    """
    of_coordinates = {f for c in point.values() for f, _ in factors(c)[1]}
    constant, found = factors(formula)
    if constant in (0, sp.nan):
        return constant
    unclear = (f for f, k in found if k > 0 and any(t.could_extract_minus_sign() for t in f.args))
    return sp.expand(sp.Mul(*(f for f in unclear if f not in of_coordinates)))


def _sign(s: Trial, formula: sp.Expr) -> int | None:
    if formula == 0:
        return 0
    if s.has(formula, ">="):
        return 1
    return -1 if s.has(formula, "<=") else None


def _determined(s: Trial, present: Variables) -> Iterator[Plan]:
    """A closed form that has no pole."""
    for formulas, equation in itertools.islice(eliminations(s, s.point(present), present), 1):
        if equation is None and s.is_evident(domain(*formulas)):
            yield Plan(counting.determined, formulas=formulas)


def _exact_loci(s: Trial, present: Variables) -> Iterator[Locus]:
    """The loci on which every equilibrium is shown to lie."""
    return (each for each in loci(s, present) if s.passes(counting.on_locus, present, locus=each))


def _by_signs(s: Trial, found: Iterable[Locus]) -> Iterator[Plan]:
    """Descartes' rule, by the degree alone and then by the signs."""
    for locus in found:
        coefficients = sp.Poly(locus.polynomial, U).all_coeffs()
        yield Plan(counting.descartes, locus=locus, signs=[None for _ in coefficients])
        yield Plan(counting.descartes, locus=locus, signs=[_sign(s, c) for c in coefficients])


@guesses(Claim.AT_MOST)
def at_most(s: Trial, present: Variables, number: int) -> Iterator[Plan]:
    """By a formula, by the degree, by the signs of the coefficients, or by a contradiction."""
    if number == 0:
        yield Plan(counting.no_more)
    yield from _determined(s, present)
    found = list(_exact_loci(s, present))
    yield from _by_signs(s, found)
    for locus in found:
        yield Plan(counting.few_zeros, locus=locus)
    yield Plan(counting.no_more)
    s.note(f"It was not shown that there are at most {number}.")


@guesses(Claim.AT_LEAST)
def at_least(s: Trial, present: Variables, number: int) -> Iterator[Plan]:
    """By closed forms, by changes of sign, or with no parameters by an example."""
    closed, _ = solutions(s, present)
    for candidates in itertools.combinations(closed, number):
        yield Plan(counting.distinct_formulas, candidates=candidates)
    yield Plan(counting.several_solutions)
    for locus in loci(s, present):
        if sp.degree(locus.polynomial, U) >= number:
            for ends in _ends(s, locus, number):
                yield Plan(counting.changes_of_sign, locus=locus, ends=ends)
    s.note(f"It was not shown that there are at least {number}.")


def _ends(s: Trial, locus: Locus, number: int) -> Iterator[list[sp.Expr | None]]:
    """Guesses at points between which a polynomial changes its sign `number` times."""
    outer = ends_of(s, locus)
    turns = turning_points(s, locus)
    for low, high in itertools.product(outer, [None, *outer]):
        if low != high:
            for middle in itertools.permutations(turns, number - 1):
                yield [low, *middle, high]
