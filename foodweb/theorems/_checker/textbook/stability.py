"""Local stability, by linearisation (Teschl 2012) and the tests of `spectra`."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..algebra.conditions import TRUE, Condition, Values, bare, every, sign, some
from ..algebra.placeholders import Minus, Plus
from ..algebra.polynomials import atoms
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import demand
from .equilibria import another
from .spectra import Linearisation, Spectrum, linearisation


@dataclass(frozen=True)
class Abbreviation:
    """A guess that the hypotheses are conditions on the coefficients of the largest block.

    Attributes:
        per_head, split: the form of the Jacobian that they use, as in `linearisation`.
        formulas: a name for each coefficient in turn, with the form that it has in the hypotheses.
        facts: what the hypotheses say, as leaves in those names.
    """

    per_head: bool
    split: bool
    formulas: Values
    facts: Sequence[Condition]


@dataclass(frozen=True)
class Abbreviated:
    """A spectrum whose coefficients are mere names, and what is known of those."""

    spectrum: Spectrum
    known: Condition


@theorem()
def abbreviate(system: Family, spectrum: Spectrum, *, guess: Abbreviation) -> Abbreviated:
    """Names in the place of large coefficients.

    Suppose that
    1. each formula equals its coefficient at the equilibrium, and
    2. some facts, which are polynomial in the names, hold of the formulas.

    Then whatever follows from those facts for any real numbers holds of the coefficients. A real
    number is written as the difference of two positive ones.
    """
    with system.hypothesis(1, "the formulas are the coefficients"):
        for formula, coefficient in zip(guess.formulas.values(), spectrum.A, strict=True):
            system.require(sign(formula - coefficient, "=="))
    with system.hypothesis(2, "the facts hold of the formulas"):
        for fact in guess.facts:
            in_names = atoms(fact.value) <= set(guess.formulas) and fact.value.is_polynomial()
            demand(in_names, "a fact is no polynomial in the names")
            system.require(bare(fact.value, fact.allowed).at(guess.formulas))
    reals = {name: Plus(k) - Minus(k) for k, name in enumerate(guess.formulas, 1)}
    return Abbreviated(Spectrum(tuple(reals.values())), every(guess.facts).at(reals))


def _spectra(
    system: Family, point: Values, guess: Abbreviation | None
) -> tuple[Linearisation, list[Spectrum], Condition]:
    """The Jacobian, the spectra to test, and what is known of any that is abbreviated."""
    if guess is None:
        linear = linearisation(system, point, system.variables)
        return linear, linear.spectra, TRUE
    linear = linearisation(system, point, system.variables, guess.per_head, guess.split)
    *others, largest = sorted(linear.spectra, key=lambda spectrum: spectrum.degree)
    short = abbreviate(system, largest, guess=guess)
    return linear, [*others, short.spectrum], short.known


@theorem(Claim.STABLE)
def routh_hurwitz(
    system: Family, point: Values, *, abbreviation: Abbreviation | None = None
) -> Linearisation:
    """The Routh–Hurwitz criterion, in Liénard and Chipart's form (Gantmacher 1959).

    Suppose that, in each block of the Jacobian at an equilibrium,
    1. Aₙ, Aₙ₋₂, … and Δₙ₋₁, Δₙ₋₃, … are positive.

    Then the equilibrium is asymptotically stable.
    """
    linear, spectra, known = _spectra(system, point, abbreviation)
    with system.hypothesis(1, "the Routh–Hurwitz quantities are positive"):
        for spectrum in spectra:
            system.require(every(spectrum.stable()), known)
    return linear


@theorem(Claim.UNSTABLE)
def negative_quantity(
    system: Family, point: Values, *, abbreviation: Abbreviation | None = None
) -> Linearisation:
    """The converse of the Routh–Hurwitz criterion (Gantmacher 1959).

    Suppose that, in some block of the Jacobian at an equilibrium,
    1. a coefficient Aₖ or a minor Δₖ is negative.

    Then an eigenvalue has a positive real part.
    """
    linear, spectra, known = _spectra(system, point, abbreviation)
    with system.hypothesis(1, "a Routh–Hurwitz quantity is negative"):
        system.require(some(spectrum.unstable() for spectrum in spectra), known)
    return linear


@theorem(Claim.SADDLE)
def negative_determinant(system: Family, point: Values) -> Linearisation:
    """A saddle in the plane.

    Suppose that
    1. there are two variables, and
    2. the Jacobian at an equilibrium has a negative determinant.

    Then its eigenvalues are real and have opposite signs, since their product is negative.
    """
    linear = linearisation(system, point, system.variables, split=False)
    with system.hypothesis(1, "there are two variables"):
        demand(len(system.variables) == 2, "the determinant does not decide")
    with system.hypothesis(2, "the determinant is negative"):
        system.require(sign(linear.spectra[0].last, "<"))
    return linear


@theorem(Claim.SADDLE)
def both_signs(system: Family, point: Values) -> Linearisation:
    """A saddle, by the Routh–Hurwitz criterion in both directions of time (Gantmacher 1959).

    Suppose that, of the eigenvalues of the Jacobian at an equilibrium,
    1. one has a positive real part,
    2. one has a negative real part, and
    3. none lies on the imaginary axis.

    Then the equilibrium is a saddle.
    """
    linear = linearisation(system, point, system.variables)
    with system.hypothesis(1, "an eigenvalue has a positive real part"):
        system.require(linear.unstable())
    with system.hypothesis(2, "an eigenvalue has a negative real part"):
        system.require(linear.reflected().unstable())
    with system.hypothesis(3, "no eigenvalue lies on the imaginary axis"):
        system.require(linear.off_axis())
    return linear


@theorem(Claim.NOT_STABLE, Claim.NOT_GLOBALLY_STABLE)
def unstable_point(system: Family, point: Values) -> Linearisation:
    """An unstable equilibrium (Teschl 2012).

    Suppose that, at some such equilibrium,
    1. a coefficient Aₖ or a minor Δₖ of the Jacobian is negative.

    Then it is not stable, and attracts only a set of measure zero.
    """
    linear = linearisation(system, point, system.variables)
    with system.hypothesis(1, "some equilibrium is unstable"):
        system.example(linear.unstable())
    return linear


@theorem(Claim.NOT_UNSTABLE, Claim.NOT_SADDLE)
def stable_point(system: Family, point: Values) -> Linearisation:
    """A stable equilibrium (Gantmacher 1959).

    Suppose that, at some such equilibrium,
    1. Liénard and Chipart's quantities are positive.

    Then no eigenvalue there has a positive real part.
    """
    linear = linearisation(system, point, system.variables)
    with system.hypothesis(1, "some equilibrium is stable"):
        system.example(linear.stable())
    return linear


@theorem(Claim.NOT_SADDLE)
def source(system: Family, point: Values) -> Linearisation:
    """An equilibrium that repels in all directions.

    Suppose that, at some such equilibrium,
    1. the Jacobian's negative passes Liénard and Chipart's test.

    Then no eigenvalue there has a negative real part, so it is no saddle.
    """
    linear = linearisation(system, point, system.variables)
    with system.hypothesis(1, "some equilibrium is a source"):
        system.example(linear.reflected().stable())
    return linear


@theorem(Claim.NOT_SADDLE)
def not_hyperbolic(system: Family, point: Values) -> Linearisation:
    """An equilibrium that is not hyperbolic.

    Suppose that, at some such equilibrium,
    1. an eigenvalue is zero, or a pair is imaginary.

    Then it is no saddle.
    """
    linear = linearisation(system, point, system.variables)
    with system.hypothesis(1, "an eigenvalue lies on the imaginary axis"):
        system.example(some(block.on_axis() for block in linear.spectra))
    return linear


def _uninvaded(system: Family, absent: Variables) -> tuple[Linearisation, Condition]:
    """The Jacobian across a face, and the condition that it is stable at an equilibrium there."""
    point = system.point(system.without(absent))
    across = linearisation(system, point, absent)
    return across, every([system.at_rest(point), across.stable()])


@theorem(Claim.NOT_PERMANENT)
def boundary_attractor(system: Family, *, absent: Variables) -> Linearisation:
    """The stable manifold theorem, on the boundary (Teschl 2012).

    Suppose that
    1. a face of the boundary is invariant, and
    2. at an equilibrium on it, all the eigenvalues across the face have negative real parts.

    Then some positive solutions tend to that equilibrium, so the system is not permanent.
    """
    with system.hypothesis(1, "a face of the boundary is invariant"):
        demand(absent and set(absent) <= set(system.variables), "it is not on the boundary")
        demand(system.invariant(absent), "a variable leaves zero")
    across, is_uninvaded = _uninvaded(system, absent)
    with system.hypothesis(2, "nothing invades an equilibrium there"):
        system.example(is_uninvaded)
    return across


@theorem(Claim.NOT_GLOBALLY_STABLE)
def rival(system: Family, point: Values, *, absent: Variables) -> Linearisation:
    """A second equilibrium that positive solutions reach (Teschl 2012).

    Suppose that
    1. the face without the `absent` variables, of which there may be none, is invariant, and
    2. it has an equilibrium other than the point, where all the eigenvalues across the face have
       negative real parts.

    Then some positive solution tends to that equilibrium, or is it, and not to the point.
    """
    with system.hypothesis(1, "the face is invariant"):
        demand(system.invariant(absent), "a variable leaves zero")
    across, is_uninvaded = _uninvaded(system, absent)
    with system.hypothesis(2, "nothing invades a second equilibrium"):
        system.example(every([is_uninvaded, another(system, point, system.without(absent))]))
    return across
