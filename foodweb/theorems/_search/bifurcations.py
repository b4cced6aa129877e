"""Guesses at why an equilibrium is a Hopf point, a fold or a transcritical point, or is none."""

import itertools
from collections.abc import Iterator

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.logic.arguments import Plan
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import bifurcations, hopf
from foodweb.theorems._checker.textbook.crossings import Fault
from foodweb.theorems._search.algebra import factored, roots
from foodweb.theorems._search.trials import Trial, guesses


def _solved(s: Trial) -> Values:
    """Formulas for some symbols that follow from the equations among the facts, shortest first."""
    known: Values = {}
    equations = [fact.value for fact in s.facts.conjuncts() if fact.allowed == {0}]
    for _ in equations:
        left = [factored(equation.xreplace(known)) for equation in equations]
        options = [(u, f) for e in left for u in sp.ordered(e.free_symbols) for f in roots(e, u)]
        options.sort(key=lambda pair: (sp.denom(pair[1]).is_Add, sp.count_ops(pair[1])))
        found = dict(itertools.islice(((u, f) for u, f in options if s.has(u - f, "==")), 1))
        known = {u: factored(f.xreplace(found)) for u, f in known.items()} | found
    return known


def _directions(s: Trial, point: Values) -> list[hopf.Direction]:
    """For ℓ₁, any variable may give the eigenvectors."""
    equalities = _solved(s)
    return [hopf.Direction(column, equalities) for column in range(len(point) - 1)]


@guesses(Claim.HOPF)
def crossing(s: Trial, point: Values, criticality: str | None) -> Iterator[Plan]:
    """One block of the Jacobian holds the pair."""
    for block, per_head in itertools.product(range(len(hopf.pairs(s, point))), (True, False)):
        plan = Plan(hopf.liu, block=block, per_head=per_head)
        if s.accepts(Claim.HOPF, plan, point, None):
            s.note("It seems to be a Hopf point, but its direction was not decided.")
            for direction in _directions(s, point) if criticality else [None]:
                yield Plan(hopf.liu, **plan.guesses, direction=direction)
            return
    s.note("It was not shown that one simple imaginary pair crosses the axis at a non-zero speed.")


@guesses(Claim.NOT_HOPF)
def no_crossing(s: Trial, point: Values, criticality: str | None) -> Iterator[Plan]:
    """A fault that is not on a threshold comes first."""
    yield Plan(hopf.no_crossing, fault=Fault.HYPERBOLIC)
    for block, each in enumerate(hopf.pairs(s, point) if criticality else []):
        if s.find(each.spectrum.imaginary_pair()) is not None:
            for direction in _directions(s, point):
                yield Plan(hopf.other_direction, block=block, direction=direction)
    for fault in (Fault.NO_SPEED, Fault.ZERO_ROOT, Fault.TWO_PAIRS):
        yield Plan(hopf.no_crossing, fault=fault)


@guesses(Claim.FOLD)
def fold(s: Trial, point: Values) -> Iterator[Plan]:
    """One block of the Jacobian holds the zero, or it is now one and now another."""
    count = len(bifurcations.null_vectors(s, point).linear.blocks)
    for block in range(count):
        yield Plan(bifurcations.saddle_node, block=block)
    if count > 1:
        yield Plan(bifurcations.saddle_node, block=None)
    s.note("Sotomayor's conditions for a saddle-node were not all shown to hold.")


@guesses(Claim.NOT_FOLD)
def no_fold(s: Trial, point: Values) -> Iterator[Plan]:
    """The conditions, in their order."""
    for fault in (Fault.NO_ZERO, Fault.NOT_SIMPLE, Fault.NO_DRIFT, Fault.NO_CURVATURE):
        yield Plan(bifurcations.no_saddle_node, fault=fault)


@guesses(Claim.TRANSCRITICAL)
def transcritical(s: Trial, point: Values) -> Iterator[Plan]:
    """Any absent species may be the one that invades."""
    for species in range(len(bifurcations.invaders(s, point))):
        yield Plan(bifurcations.exchange, species=species)
    s.note("Sotomayor's conditions for a transcritical point were not all shown to hold.")


@guesses(Claim.NOT_TRANSCRITICAL)
def no_transcritical(s: Trial, point: Values) -> Iterator[Plan]:
    """The conditions, in their order."""
    for fault in (Fault.NO_ZERO, Fault.NOT_SIMPLE, Fault.NO_SPEED, Fault.NO_CURVATURE):
        yield Plan(bifurcations.no_exchange, fault=fault)
