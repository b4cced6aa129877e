"""Folds and transcritical points, by Sotomayor's conditions (Kuznetsov 2004).

At a simple zero eigenvalue of the Jacobian J, let Jv = 0 and wJ = 0. The adjugate of J then has
rank one: each of its columns is a multiple of v, and each of its rows a multiple of w.
"""

import itertools
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import Condition, Values, every, sign, some
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import demand
from .crossings import SHIFT, Crossing, Fault, Proviso, crossings, speeds
from .equilibria import present_at
from .spectra import Linearisation, Spectrum, determinant, linearisation

Vector = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class NullVectors:
    """Multiples of v and of w, of which not all are zero, and Sotomayor's quantities for them.

    Attributes:
        drift: that w·f_μ is not zero, where f_μ is the derivative of the rates in the parameter.
        curvature: that w·D²f(v, v) is not zero.
    """

    linear: Linearisation
    right: list[Vector]
    left: list[Vector]
    drift: Proviso
    curvature: Proviso


def null_vectors(system: Family, point: Values, split: bool = True) -> NullVectors:
    """The null vectors at an equilibrium, if zero is a simple eigenvalue there."""
    variables = system.without([SHIFT])
    linear = linearisation(system, point, variables, split=split)
    places = range(len(variables))
    cofactors = [
        [(-1) ** (i + j) * determinant(linear.matrix.minor_submatrix(i, j)) for j in places]
        for i in places
    ]
    right = _enough(system, cofactors)  # a row of cofactors is a column of the adjugate
    left = _enough(system, list(zip(*cofactors, strict=True)))

    def slope(w: Vector, *directions: sp.Symbol) -> sp.Expr:
        slopes = [system.put(system.rates[x].diff(*directions), point) for x in variables]
        return sp.Add(*map(sp.Mul, w, slopes))

    def bend(w: Vector, v: Vector) -> sp.Expr:
        pairs = itertools.product(places, repeat=2)
        return sp.Add(*(slope(w, variables[i], variables[j]) * v[i] * v[j] for i, j in pairs))

    drifts = [system.reduced(slope(w, SHIFT)) for w in left]
    bends = [system.reduced(bend(w, v)) for w in left for v in right]
    drift, curvature = Proviso(Fault.NO_DRIFT, drifts), Proviso(Fault.NO_CURVATURE, bends)
    return NullVectors(linear, right, left, drift, curvature)


def _enough(system: Family, vectors: list) -> list[Vector]:
    """The shortest of some vectors that is evidently not zero, or else all of them."""
    reduced = [tuple(map(system.reduced, vector)) for vector in vectors]
    for vector in sorted(reduced, key=sp.count_ops):
        if any(system.is_evident(sign(entry, "!=")) for entry in vector):
            return [vector]
    return reduced


def _absent(system: Family, point: Values) -> Variables:
    return system.without([*present_at(point), SHIFT])


def invaders(system: Family, point: Values) -> list[Crossing]:
    """Each block of the absent variables, which is a species, with the speed of its Aₙ."""
    return crossings(system, point, _absent(system, point), lambda spectrum: spectrum.last)


def fold_provisos(system: Family, point: Values) -> list[Proviso]:
    """Transversality: neither w·f_μ nor w·D²f(v, v) is zero."""
    null = null_vectors(system, point)
    return [null.drift, null.curvature]


def transcritical_provisos(system: Family, point: Values) -> list[Proviso]:
    """Transversality: neither the invasion rate's speed nor w·D²f(v, v) is zero."""
    return [*speeds(invaders(system, point)), null_vectors(system, point).curvature]


def _alone_on_axis(critical: Spectrum, spectra: list[Spectrum]) -> Condition:
    """A condition under which a block's zero is simple, and no other root lies on the axis."""
    others = [other.off_axis() for other in spectra if other is not critical]
    return every([critical.deflated().off_axis(), *others])


def _second_on_axis(spectra: list[Spectrum]) -> Condition:
    """A condition under which one root is zero, and a second lies on the imaginary axis."""
    ways = []
    for critical in spectra:
        others = [other.on_axis() for other in spectra if other is not critical]
        second = some([critical.deflated().on_axis(), *others])
        ways.append(every([sign(critical.last, "=="), second]))
    return some(ways)


@theorem(Claim.FOLD)
def saddle_node(system: Family, point: Values, *, block: int | None) -> NullVectors:
    """Sotomayor's conditions for a saddle-node. Without a `block`, the Jacobian is taken whole.

    Suppose that, at an equilibrium,
    1. zero is an eigenvalue of the Jacobian,
    2. it is simple, and no other eigenvalue lies on the imaginary axis,
    3. w·f_μ is not zero, and
    4. w·D²f(v, v) is not zero.

    Then two equilibria meet there and vanish as the parameter μ varies. At a point of a face that
    is not invariant, their absent variables may be negative.
    """
    null = null_vectors(system, point, split=block is not None)
    critical = null.linear.spectra[0 if block is None else block]
    is_zero = sign(critical.last, "==")
    with system.hypothesis(1, "zero is an eigenvalue"):
        system.require(is_zero)
    with system.hypothesis(2, "it is simple, and alone on the axis"):
        system.require(_alone_on_axis(critical, null.linear.spectra))
    with system.hypothesis(3, "w·f_μ is not zero"):
        system.require(null.drift.condition)
    with system.hypothesis(4, "w·D²f(v, v) is not zero"):
        system.require(null.curvature.condition)
    return null


@theorem(Claim.NOT_FOLD)
def no_saddle_node(system: Family, point: Values, *, fault: Fault) -> NullVectors:
    """An equilibrium that is no saddle-node.

    Suppose that, at some such equilibrium,
    1. one of Sotomayor's four conditions fails.

    Then not every such equilibrium is a saddle-node.
    """
    null = null_vectors(system, point)
    has_zero = some(sign(spectrum.last, "==") for spectrum in null.linear.spectra)
    faults = {
        Fault.NO_ZERO: ~has_zero,
        Fault.NOT_SIMPLE: _second_on_axis(null.linear.spectra),
        Fault.NO_DRIFT: every([has_zero, ~null.drift.condition]),
        Fault.NO_CURVATURE: every([has_zero, ~null.curvature.condition]),
    }
    with system.hypothesis(1, "a condition of a saddle-node fails"):
        system.example(faults[fault])
    return null


@dataclass(frozen=True)
class Invasion:
    """The absent species at an equilibrium, the residents' Jacobian, and the null vectors."""

    invaders: list[Crossing]
    residents: Linearisation
    null: NullVectors

    @classmethod
    def at(cls, system: Family, point: Values) -> "Invasion":
        """These for a point of an invariant face."""
        residents = linearisation(system, point, present_at(point))
        return cls(invaders(system, point), residents, null_vectors(system, point))

    @property
    def spectra(self) -> list[Spectrum]:
        """Those of all the blocks of the Jacobian."""
        return [*(each.spectrum for each in self.invaders), *self.residents.spectra]


def _require_invariant_boundary(system: Family, point: Values) -> None:
    absent = _absent(system, point)
    demand(absent and system.invariant(absent), "no species stays absent")


@theorem(Claim.TRANSCRITICAL)
def exchange(system: Family, point: Values, *, species: int) -> Invasion:
    """Sotomayor's conditions for a transcritical point, on the boundary.

    Suppose that
    1. the face of an equilibrium is invariant, whatever the parameter is,
    2. an absent species' invasion rate, the leading eigenvalue of its block, is zero and simple,
    3. no other eigenvalue lies on the imaginary axis,
    4. that rate changes at a speed that is not zero as the equilibrium moves with the parameter,
    5. w·D²f(v, v) is not zero.

    Then a second branch of equilibria crosses this one there, and they exchange a stable direction.
    """
    with system.hypothesis(1, "the face is invariant"):
        _require_invariant_boundary(system, point)
    invasion = Invasion.at(system, point)
    critical = invasion.invaders[species]
    is_zero = sign(critical.quantity, "==")
    with system.hypothesis(2, "an invasion rate is a simple zero"):
        system.require(every([is_zero, *critical.spectrum.deflated().stable()]))
    with system.hypothesis(3, "no other eigenvalue lies on the axis"):
        others = (other for other in invasion.spectra if other is not critical.spectrum)
        system.require(every(other.off_axis() for other in others))
    with system.hypothesis(4, "the invasion rate has a speed"):
        system.require(sign(critical.speed, "!="), is_zero)
    with system.hypothesis(5, "w·D²f(v, v) is not zero"):
        system.require(invasion.null.curvature.condition)
    return invasion


@theorem(Claim.NOT_TRANSCRITICAL)
def no_exchange(system: Family, point: Values, *, fault: Fault) -> Invasion:
    """An equilibrium that is no transcritical point.

    Suppose that
    1. the face is invariant, so that the absent species have invasion rates, and
    2. at some such equilibrium one of the other four conditions of `exchange` fails.

    Then not every such equilibrium is a transcritical point.
    """
    with system.hypothesis(1, "the face is invariant"):
        _require_invariant_boundary(system, point)
    invasion = Invasion.at(system, point)
    not_zero, zero, still = [], [], []
    for each in invasion.invaders:
        zero.append(sign(each.quantity, "=="))
        not_zero.append(some([sign(each.quantity, "!="), each.spectrum.deflated().unstable()]))
        still.append(every([zero[-1], sign(each.speed, "==")]))
    faults = {
        Fault.NO_ZERO: every(not_zero),
        Fault.NOT_SIMPLE: _second_on_axis(invasion.spectra),
        Fault.NO_SPEED: some(still),
        Fault.NO_CURVATURE: every([some(zero), ~invasion.null.curvature.condition]),
    }
    with system.hypothesis(2, "a condition of a transcritical point fails"):
        system.example(faults[fault])
    return invasion
