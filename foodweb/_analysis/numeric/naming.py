"""Name a point at which an equilibrium changes its stability. A name needs its own test to pass."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from foodweb._analysis.exact import SECOND_EIGENVALUE, derivatives, first_coefficient
from foodweb._analysis.numeric.linear import is_at_corner, linearise, pointwise
from foodweb._core.system import System, evaluate
from foodweb.results import Bifurcation, Equilibrium

NUDGE = 1e-6  # relative; well above the error with which a Hopf point is located
_ZERO = 1e-3  # relative; a double eigenvalue is located to only half the digits
# The other branch may also exist at that value alone, which a search cannot tell.
_NO_CURVATURE = "the rates have no curvature along the null vector, as at a pitchfork"


def named(
    system: System,
    values: Sequence[float],
    at: Equilibrium,
    value: float,
    *,
    turns: bool,
    scale: float,
) -> Bifurcation | None:
    """The bifurcation at an equilibrium, or None if no eigenvalue lies on the imaginary axis.

    The parameter has this `value`, the branch `turns` back there or not, and `scale` is the size
    of the eigenvalues a step away.
    """
    if not at.eigenvalues:
        return None
    state = list(at.point.values())
    critical = min(at.eigenvalues, key=lambda z: abs(z.real))
    if abs(critical.imag) > 1e3 * abs(critical.real) and abs(critical) > NUDGE * scale:
        return Bifurcation("hopf", value, at.point, _criticality(system, state, values))
    if abs(critical) > _ZERO * scale:
        return None
    caveat = None
    if sum(abs(z.real) < _ZERO**1.5 * scale for z in at.eigenvalues) > 1:
        caveat = SECOND_EIGENVALUE
    elif not turns and _lacks_curvature(system, state, values):
        caveat = _NO_CURVATURE
    return Bifurcation("fold" if turns else "transcritical", value, at.point, _caveat=caveat)


def _derivatives_at(
    system: System, state: np.ndarray, values: np.ndarray
) -> dict[tuple[int, ...], float] | None:
    """The derivatives of orders one to three, if all exist."""
    if is_at_corner(system, state, values):
        return None
    formulas = derivatives(system.rates, system.variables)
    entries = evaluate(pointwise(system, formulas.values()), state, 0.0, values)
    if not np.isfinite(entries).all():
        return None
    return dict(zip(formulas, entries.tolist(), strict=True))


def _lacks_curvature(system: System, state: Sequence[float], values: Sequence[float]) -> bool:
    """Whether w·D²f(v, v) is zero, where v and w are the null vectors of the Jacobian."""
    known = _derivatives_at(system, np.array(state), np.array(values))
    if known is None:
        return False
    _, (jacobian,) = linearise(system, np.array([state]), np.array(values))
    left, _, right = np.linalg.svd(jacobian)
    w, v = left[:, -1], right[-1]
    terms: dict[int, list[float]] = {1: [], 2: [], 3: []}
    for (row, *columns), entry in known.items():
        orders = len(set(columns)) if len(columns) == 2 else 1  # ∂x∂y stands for ∂y∂x too
        terms[len(columns)].append(orders * w[row] * entry * v[columns].prod())
    size = np.abs(terms[2]).sum() + np.abs(terms[3]).sum() * (max(state) or 1)
    return bool(abs(sum(terms[2])) < NUDGE * size)


def _criticality(system: System, state: Sequence[float], values: Sequence[float]) -> str | None:
    """A Hopf point's kind, or None unless the Lyapunov coefficient survives nudging each number."""
    size, numbers = len(state), np.array([*state, *values])
    nudges = NUDGE * np.random.default_rng(0).normal(size=(4, len(numbers)))
    found = []
    for nudged in [numbers, *(numbers * (1 + nudges))]:
        known = _derivatives_at(system, nudged[:size], nudged[size:])
        if known is None:
            return None
        jacobian = [[known.get((i, j), 0) for j in range(size)] for i in range(size)]
        spectrum, vectors = np.linalg.eig(jacobian)
        first, _, *others = np.argsort(np.abs(spectrum.real))
        omega = abs(spectrum[first].imag)
        if not omega or (np.abs(spectrum[others].real) < NUDGE * omega).any():
            return None
        unit = int(np.abs(vectors[:, first] * np.linalg.pinv(vectors)[first]).round(3).argmax())
        fractions = {key: Fraction(entry) for key, entry in known.items()}
        found.append(first_coefficient(fractions, size, Fraction(float(omega)) ** 2, unit))
    if max(found) - min(found) >= abs(found[0]) / 10:
        return None
    return "supercritical" if found[0] < 0 else "subcritical"
