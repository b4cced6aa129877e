"""Guesses at why a face has at least one equilibrium, or at most one."""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Condition, Values
from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import equilibria
from foodweb.theorems._checker.textbook.equilibria import Locus, U
from foodweb.theorems._search.algebra import factored, factors, is_linear, roots
from foodweb.theorems._search.trials import Trial, guesses

GUESSES = 12
FEW_TERMS = 14  # of a polynomial whose change of sign is a plainer proof than permanence


def eliminations(
    s: Trial, point: Values, unknowns: Variables
) -> Iterator[tuple[list, sp.Expr | None]]:
    """Guesses at the positive coordinates of an equilibrium, and perhaps an equation that is left.

    Each comes from solving one factor after another for a coordinate in which it is linear.
    """
    rates = [factored(rate.xreplace(point)) for rate in s.rates.values()]
    if sp.Tuple(*rates).has(sp.zoo, sp.nan):
        return
    rates, formulas = (
        sorted(filter(None, rates), key=sp.count_ops),
        sp.Tuple(*filter(None, point.values())),
    )
    if not rates:
        yield list(formulas.xreplace(dict.fromkeys(unknowns, sp.S.One))), None
    options = [
        f for rate in rates for f, k in factors(rate)[1] if k > 0 and f.is_Add and f.has(*unknowns)
    ]
    linear = [(f, u) for f in options for u in unknowns if is_linear(f, u)]
    linear.sort(key=lambda pair: (pair[0].diff(pair[1]).has(*unknowns), sp.count_ops(pair[0])))
    for f, u in linear[:3]:
        moved = {x: factored(c.xreplace({u: roots(f, u)[0]})) for x, c in point.items()}
        if [c == 0 for c in moved.values()] == [c == 0 for c in point.values()]:
            yield from eliminations(s, moved, tuple(other for other in unknowns if other != u))
    if len(unknowns) == 1:
        last = {unknowns[0]: U}
        for f in options:
            if not is_linear(f, *last) and all(dict(factors(r)[1]).get(f, 0) > 0 for r in rates):
                yield list(formulas.xreplace(last)), f.xreplace(last)


def solutions(s: Trial, present: Variables) -> tuple[list[list], list[Locus]]:
    """Guesses at the equilibria of a face: as closed forms, and as the zeros of a polynomial."""
    closed: list[list] = []
    loci = []
    for formulas, equation in islice(eliminations(s, s.point(present), present), GUESSES):
        if equation is not None:
            loci.append(Locus(formulas, equation))
        elif formulas not in closed:
            closed.append(formulas)
    return closed, loci


def ends_of(s: Trial, locus: Locus) -> list[sp.Expr]:
    """Zero, and the values of U at which a coordinate changes its sign."""
    ends = [end for c in locus.formulas for f in (c, 1 / c) for end in roots(f, U)]
    return [end for end in dict.fromkeys([sp.S.Zero, *ends]) if s.has(end, ">=")]


def turning_points(s: Trial, locus: Locus) -> list[sp.Expr]:
    """Where a quadratic or a cubic turns, in rising order if it leads with a positive term."""
    slope = sp.Poly(locus.polynomial, U).diff()
    if slope.degree() == 2 and not roots(slope.as_expr(), U):
        a, b, c = slope.all_coeffs()
        return [(-b + k * sp.sqrt(sp.expand(b**2 - 4 * a * c))) / (2 * a) for k in (-1, 1)]
    return roots(slope.as_expr(), U)


@guesses(Claim.EXISTS)
def existence(s: Trial, present: Variables) -> Iterator[Plan]:
    """A formula, a change of sign, permanence, a square root, or with no parameters an example."""
    for formulas, equation in islice(eliminations(s, s.point(present), present), 1):
        if equation is None:  # mostly the first guess serves, and the others are slow to find
            yield Plan(equilibria.substitution, candidates=[formulas])
    closed, loci = solutions(s, present)
    for k, formulas in enumerate(closed, 1):
        yield Plan(equilibria.substitution, candidates=[formulas])
        yield Plan(equilibria.substitution, candidates=closed[:k])
    s.note("No formula for the equilibrium was positive throughout.")
    short = [locus for locus in loci if len(sp.Add.make_args(locus.polynomial)) <= FEW_TERMS]
    yield from _changes_of_sign(s, short)
    yield Plan(equilibria.brouwer)
    yield from _changes_of_sign(s, [locus for locus in loci if locus not in short])
    for locus in loci:
        if sp.degree(locus.polynomial, U) == 2:
            for plus in (True, False):
                yield Plan(equilibria.quadratic_root, locus=locus, plus=plus)
    s.note("No equation for one coordinate was shown to have a suitable root.")
    yield Plan(equilibria.solved)


def _changes_of_sign(s: Trial, loci: list[Locus]) -> Iterator[Plan]:
    for locus in loci:
        ends = ends_of(s, locus)
        for low in ends:
            for high in [*(end for end in ends if end != low), None]:
                yield Plan(equilibria.intermediate_value, locus=locus, low=low, high=high)


@guesses(Claim.NOT_EXISTS)
def absence(s: Trial, present: Variables) -> Iterator[Plan]:
    """The equations contradict each other."""
    yield Plan(equilibria.no_equilibrium)


@guesses(Claim.NOT_UNIQUE)
def two(s: Trial, point: Values, given: Condition) -> Iterator[Plan]:
    """There is a second solution."""
    yield Plan(equilibria.two_equilibria)
