"""Hopf points, from the Hurwitz minors and with no eigenvalue."""

import itertools
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import Condition, Values, domain, every, sign, some
from ..logic.arguments import theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import demand
from .crossings import SHIFT, Crossing, Fault, Proviso, crossings, speeds
from .spectra import Spectrum, determinant, jacobian

DIRECTIONS = {"supercritical": "<", "subcritical": ">"}  # the sign of ℓ₁


@dataclass(frozen=True)
class Direction:
    """The guesses for ℓ₁: which variable gives the eigenvectors, and equalities that shorten it."""

    column: int
    equalities: Values


@dataclass(frozen=True)
class LyapunovCoefficient:
    """A formula with the sign of ℓ₁ unless it is zero, and |det(J − 2iω)|², which is positive."""

    value: sp.Expr
    resonance: sp.Expr


def pairs(system: Family, point: Values, per_head: bool = True) -> list[Crossing]:
    """Each block of the Jacobian, with the speed of its Δₙ₋₁."""
    among = system.without([SHIFT])
    return crossings(system, point, among, lambda spectrum: spectrum.pair_sum, per_head)


def provisos(system: Family, point: Values) -> list[Proviso]:
    """Transversality: the pair crosses at a speed that is not zero."""
    return speeds([each for each in pairs(system, point) if each.spectrum.degree > 1])


@theorem(Claim.HOPF)
def liu(
    system: Family,
    point: Values,
    criticality: str | None,
    *,
    block: int,
    per_head: bool = True,
    direction: Direction | None = None,
) -> list[Crossing]:
    """Liu's criterion (Liu 1994), and the direction of a Hopf bifurcation (Kuznetsov 2004).

    Suppose that, at an equilibrium,
    1. one block of the Jacobian has Δₙ₋₁ = 0 and AₙΔₙ₋₂Δₙ₋₃ > 0,
    2. the other blocks have no eigenvalue on the imaginary axis,
    3. Δₙ₋₁ changes with the parameter at a speed that is not zero, and
    4. if a criticality is stated, the first Lyapunov coefficient ℓ₁ has its sign.

    Then one simple pair ±iω crosses the axis at a non-zero speed: it is a Hopf point. It is
    supercritical if ℓ₁ < 0, and subcritical if ℓ₁ > 0.
    """
    found = pairs(system, point, per_head)
    critical = found[block]
    with system.hypothesis(1, "one block has an imaginary pair"):
        system.require(critical.spectrum.imaginary_pair())
    with system.hypothesis(2, "no other eigenvalue lies on the axis"):
        system.require(every(other.spectrum.off_axis() for other in found if other is not critical))
    with system.hypothesis(3, "the pair crosses at a non-zero speed"):
        system.require(sign(critical.speed, "!="), sign(critical.quantity, "=="))
    with system.hypothesis(4, "ℓ₁ has the stated sign"):
        if criticality:
            ell = first_lyapunov(system, point, critical.spectrum, guess=direction)
            system.require(sign(ell.value, DIRECTIONS[criticality]), sign(ell.resonance, ">"))
    return found


@theorem(Claim.NOT_HOPF)
def no_crossing(
    system: Family, point: Values, criticality: str | None, *, fault: Fault
) -> list[Crossing]:
    """An equilibrium that is no Hopf point.

    Suppose that some such equilibrium has
    1. no eigenvalue on the axis, or a zero one, or two imaginary pairs, or a pair with no speed.

    Then not every such equilibrium is a Hopf point.
    """
    found = pairs(system, point)
    spectra = [each.spectrum for each in found]
    still = (every([each.spectrum.imaginary_pair(), sign(each.speed, "==")]) for each in found)
    faults = {
        Fault.HYPERBOLIC: every(spectrum.off_axis() for spectrum in spectra),
        Fault.ZERO_ROOT: some(sign(spectrum.last, "==") for spectrum in spectra),
        Fault.TWO_PAIRS: _not_one_pair(spectra),
        Fault.NO_SPEED: some(still),
    }
    with system.hypothesis(1, "a condition of a Hopf point fails"):
        system.example(faults[fault])
    return found


def _not_one_pair(spectra: list[Spectrum]) -> Condition:
    """Two blocks have a pair each, or just one has roots that come with their negatives, four."""
    ways = []
    for one, other in itertools.combinations(spectra, 2):
        ways.append(every([one.imaginary_pair(), other.imaginary_pair()]))
    for quartic in spectra:
        if quartic.degree == 4:  # λ⁴ + A₂λ² + A₄, with A₄ > 0, has two imaginary pairs or none
            A1, _, A3, A4 = quartic.A
            others = [other.off_axis() for other in spectra if other is not quartic]
            ways.append(every([sign(A1, "=="), sign(A3, "=="), sign(A4, ">"), *others]))
    return some(ways)


@theorem(Claim.NOT_HOPF)
def other_direction(
    system: Family, point: Values, criticality: str, *, block: int, direction: Direction
) -> list[Crossing]:
    """A Hopf point of the other kind (Kuznetsov 2004).

    Suppose that some such equilibrium has
    1. an imaginary pair, and a first Lyapunov coefficient of the sign that is not stated.

    Then not every such equilibrium is a Hopf point with the stated criticality.
    """
    found = pairs(system, point)
    spectrum = found[block].spectrum
    ell = first_lyapunov(system, point, spectrum, guess=direction)
    with system.hypothesis(1, "ℓ₁ has the opposite sign"):
        opposite = sign(-ell.value, DIRECTIONS[criticality])
        system.example(every([spectrum.imaginary_pair(), opposite]))
    return found


@theorem()
def first_lyapunov(
    system: Family, point: Values, spectrum: Spectrum, *, guess: Direction
) -> LyapunovCoefficient:
    """The first Lyapunov coefficient (Kuznetsov 2004).

    Let B and C be the second and third derivatives of the rates, Jq = iωq and pJ = iωp. Then ℓ₁ has
    the sign of the real part of pG/pq, where

        G = C(q, q, q̄) + B(q̄, (2iω − J)⁻¹B(q, q)) − 2B(q, J⁻¹B(q, q̄)).

    Suppose that
    1. the equalities that are used to shorten the formulas hold, and
    2. |det(J − 2iω)|², as it is then written, has no pole.

    Then the value that is returned has the sign of ℓ₁, unless it is zero.
    """
    with system.hypothesis(1, "the equalities hold"):
        for symbol, formula in guess.equalities.items():
            demand(symbol.is_Symbol, "only a symbol can be replaced")
            system.require(sign(symbol - formula, "=="))

    local = _Expansion(system, point, guess.equalities)
    n = spectrum.degree
    omega_squared = local.value(spectrum.last * spectrum.minor(n - 3) / spectrum.minor(n - 2))
    J = jacobian(system, point, local.variables).applyfunc(local.value)
    shifted = J * J + 4 * omega_squared * sp.eye(J.rows).as_immutable()  # (J − 2iω)(J + 2iω)
    value = _real_part(local, J, shifted, omega_squared, guess.column)
    resonance = system.reduced(determinant(shifted))
    with system.hypothesis(2, "the resonance is defined"):
        system.require(domain(resonance))
    return LyapunovCoefficient(system.reduced(value), resonance)


def _real_part(
    local: "_Expansion", J: sp.Matrix, shifted: sp.Matrix, omega_squared: sp.Expr, column: int
) -> sp.Expr:
    """A positive multiple of Re pG/pq. Each complex vector is written as real + iω·imaginary.

    If the characteristic polynomial is (λ² + ω²)·g(λ), take a column v and a row w of g(J). Then
    q = (J + iω)v and p = w(J + iω).
    """
    B = C = local.form
    projection = _without_pair(local, J, omega_squared)
    v, w = projection[:, column], projection[column, :]
    q_real, q_imaginary = local.reduced(J * v), v

    # The second harmonic, (2iω − J)⁻¹B(q, q), and the mean displacement, −2J⁻¹B(q, q̄).
    square_real = B(q_real, q_real) - omega_squared * B(q_imaginary, q_imaginary)
    square_imaginary = 2 * B(q_real, q_imaginary)
    harmonic_real = local.solve(shifted, 2 * omega_squared * square_imaginary - J * square_real)
    harmonic_imaginary = local.solve(shifted, -2 * square_real - J * square_imaginary)
    modulus = B(q_real, q_real) + omega_squared * B(q_imaginary, q_imaginary)
    mean = local.solve(J, -2 * modulus)

    G_real = (
        C(q_real, q_real, q_real)
        + omega_squared * C(q_real, q_imaginary, q_imaginary)
        + B(q_real, harmonic_real + mean)
        + omega_squared * B(q_imaginary, harmonic_imaginary)
    )
    G_imaginary = (
        C(q_real, q_real, q_imaginary)
        + omega_squared * C(q_imaginary, q_imaginary, q_imaginary)
        + B(q_real, harmonic_imaginary)
        + B(q_imaginary, mean - harmonic_real)
    )
    pG_real = w.dot(J * G_real - omega_squared * G_imaginary)
    pG_imaginary = w.dot(G_real + J * G_imaginary)
    # pq = 2iω·w·q, so its conjugate is 2ω²·(−w·q_imaginary) + iω·(−2w·q_real).
    return pG_imaginary * w.dot(q_real) - pG_real * w.dot(q_imaginary)


def _without_pair(local: "_Expansion", J: sp.Matrix, omega_squared: sp.Expr) -> sp.Matrix:
    """g(J), where (λ² + ω²)·g(λ) is the characteristic polynomial, by Horner's rule."""
    identity = sp.eye(J.rows).as_immutable()
    coefficients, result = [0, 1], identity
    for A in Spectrum.of(J).A[:-2]:
        coefficients.append(A - omega_squared * coefficients[-2])
        result = local.reduced(result * J + coefficients[-1] * identity)
    return result


class _Expansion:
    """Taylor's expansion of the rates at an equilibrium, shortened by some equalities."""

    def __init__(self, system: Family, point: Values, equalities: Values) -> None:
        self.system = system
        self.point = point
        self.equalities = equalities
        self.variables = system.without([SHIFT])

    def value(self, formula: sp.Expr) -> sp.Expr:
        """A formula at the equilibrium."""
        there = self.system.put(formula, self.point)
        return self.system.reduced(self.system.put(there, self.equalities))

    def reduced(self, matrix: sp.Matrix) -> sp.Matrix:
        """A matrix with its entries in factors."""
        return matrix.applyfunc(self.system.reduced)

    def form(self, *vectors: sp.Matrix) -> sp.Matrix:
        """The derivative of the rates in the direction of each vector: B for two, C for three."""
        entries = []
        for x in self.variables:
            terms = []
            for places in itertools.product(range(len(self.variables)), repeat=len(vectors)):
                slope = self.system.rates[x].diff(*(self.variables[j] for j in places))
                components = [vector[j] for vector, j in zip(vectors, places, strict=True)]
                terms.append(sp.Mul(self.value(slope), *components))
            entries.append(sp.Add(*terms))
        return self.reduced(sp.Matrix(entries))

    def solve(self, matrix: sp.Matrix, right: sp.Matrix) -> sp.Matrix:
        """The solution of a linear system, by Cramer's rule."""
        entries = []
        for j in range(matrix.cols):
            replaced = matrix[:, :j].row_join(right).row_join(matrix[:, j + 1 :])
            entries.append(determinant(replaced) / determinant(matrix))
        return self.reduced(sp.Matrix(entries))
