"""Every non-negative equilibrium of a rational model, exactly, and where it is undefined."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import sympy as sp
from flint import fmpz_mpoly

from foodweb._analysis.exact.faces import (
    Face,
    Interval,
    Piece,
    RationalSystem,
    can_vanish,
    supports,
)
from foodweb._analysis.exact.polynomials import Point
from foodweb._analysis.exact.stability import classify, determinant, exact_characteristic, kind
from foodweb.proof import Z3Solver
from foodweb.results import Continuum, Equilibrium, Findings, eigenvalues


def exact_equilibria(
    rates: Mapping[sp.Symbol, sp.Expr], divisors: Iterable[sp.Expr] = ()
) -> Findings[Equilibrium]:
    """Solve face by face. Raises `NotImplementedError` if the model is not rational.

    `divisors` must not vanish at an equilibrium; see `RationalSystem`.
    """
    system = RationalSystem(rates, hidden=divisors)
    found: Findings[Equilibrium] = Findings()
    found.note(*undefined_notes(system))
    for support in supports(system.size):
        for piece in Face(system, support).pieces():
            for point in piece.points() if piece.dimension < 1 else _degenerate(piece, found):
                coordinates = system.coordinates(point)
                if all(coordinates != other.point for other in found):
                    jacobian = system.jacobian(point)
                    polynomial, spectrum = exact_characteristic(jacobian), eigenvalues(jacobian)
                    found.append(
                        Equilibrium(coordinates, classify(polynomial), spectrum, kind(polynomial))
                    )
    return found


def _degenerate(piece: Piece, found: Findings[Equilibrium]) -> Iterable[Point]:
    """Record a continuum of equilibria, if it is real and positive. Return the simple points."""
    face, system = piece.face, piece.face.system
    simple = face.regularity()
    if piece.sample(sp.Eq(system.ring.to_sympy(simple), 0)) is not None:
        equations = dict.fromkeys(str(system.ring.to_sympy(f)) for f in piece.factors)
        continuum = Continuum(face.present, _real_dimension(piece), tuple(equations))
        if continuum not in found.continua:
            found.continua.append(continuum)
        found.complete = False
    return piece.points(nonzero=simple)


def _real_dimension(piece: Piece) -> int:
    """The dimension of a continuum on the face, shown by the implicit function theorem.

    A complex curve may have isolated real points. But if some of the equations have independent
    gradients at a solution, and imply the others wherever they do, its neighbours are solutions.
    """
    face, ring = piece.face, piece.face.system.ring
    plain = [p for p in piece.basis if p == face.restrict(p) and not any(p.degrees()[-3:])]
    equations = list({str(p): p for p in [*piece.factors, *plain]}.values())
    broken = sp.Or(*(sp.Ne(ring.to_sympy(f), 0) for f in piece.factors))
    for count in range(len(face.support) - piece.dimension, len(face.support)):
        for chosen in itertools.combinations(equations, count):
            for places in itertools.combinations(face.support, count):
                minor = determinant([[f.derivative(j) for j in places] for f in chosen])
                smooth = sp.Ne(ring.to_sympy(minor * face.denominator), 0)
                if (
                    piece.sample(smooth) is not None
                    and replace(piece, factors=chosen).sample(smooth, broken) is None
                ):
                    return len(face.support) - count
    raise NotImplementedError("an equilibrium is too degenerate to tell whether it is isolated")


def undefined_note(zeros: str) -> str:
    """What to tell the reader about a set on which the equations have no value."""
    return (
        f"The equations are undefined (0/0, or a zero denominator) where {zeros} = 0, "
        "so no equilibrium is listed there."
    )


def undefined_notes(system: RationalSystem, interval: Interval | None = None) -> Iterator[str]:
    """A note for each part of the orthant, or of a parameter's interval, with a zero divisor."""
    for factor in system.divisor_factors:
        if not can_vanish(factor, system.size):
            yield from map(undefined_note, _faces_where_zero(system, factor))
        elif any(factor.degrees()[: system.size]):
            formula = system.ring.to_sympy(factor).xreplace(system.constant_of)
            if _has_zero(system, formula, interval):
                yield undefined_note(str(formula))
    for value in system.poles if interval else ():
        if interval and value in interval:
            yield (
                f"The equations are undefined at {system.describe(value)}, where a denominator "
                "is zero. Stability can change across that value with no bifurcation."
            )


def _faces_where_zero(system: RationalSystem, factor: fmpz_mpoly) -> Iterator[str]:
    """The smallest sets of variables without which a sum of positive terms is zero."""
    used = [i for i in range(system.size) if factor.degrees()[i] > 0]
    if factor.subs(dict.fromkeys(used, 0)):
        return
    found: list[set[int]] = []
    for chosen in supports(len(used)):
        zeros = [used[k] for k in chosen]
        if not factor.subs(dict.fromkeys(zeros, 0)) and not any(f < set(zeros) for f in found):
            found.append(set(zeros))
            yield " = ".join(system.variables[i].name for i in zeros)


def _has_zero(system: RationalSystem, formula: sp.Expr, interval: Interval | None) -> bool:
    """False only if the formula is shown to have no zero in the orthant."""
    signs = [x >= 0 for x in system.variables]
    meeting = sp.And(sp.Eq(formula, 0), *signs, *(interval.conditions if interval else ()))
    try:
        return Z3Solver(meeting.free_symbols).find(meeting) is not None
    except NotImplementedError:
        return True
