"""Linearisation of rates that may have corners. `linearise` decides whether it applies."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from foodweb._core.system import System, evaluate
from foodweb.errors import ModelError
from foodweb.results import Equilibrium, eigenvalues

_SIDES = 24  # nearby states from which a corner is approached
_NEAR = 1e-6  # relative; well above the error with which an equilibrium is located
_STEPS = (sp.Heaviside, sp.sign, sp.Rel)  # what the derivatives of min, max and abs are made of


class _Power(sp.Function):
    """xᵖ. sympy writes its derivative as p·xᵖ/x, which has no value at zero."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        base, exponent = self.args
        return exponent * _Power(base, exponent - 1)


def derivative(rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """∂rate/∂x, in a form that has a value at x = 0 if a parameter is an exponent."""

    def has_named_exponent(part: sp.Expr) -> bool:
        return part.is_Pow and not part.exp.is_number and not part.exp.has(x)

    masked = rate.replace(has_named_exponent, lambda power: _Power(*power.args))
    return masked.diff(x).replace(_Power, sp.Pow)


def pointwise(system: System, derivatives: Iterable[sp.Expr]) -> System:
    """Derivatives of the rates in a form that can be evaluated: jumps are ignored."""
    entries = sp.Tuple(*derivatives).replace(sp.DiracDelta, lambda *_: 0)
    entries = entries.xreplace(dict.fromkeys(entries.atoms(sp.Derivative, sp.Subs), sp.nan))
    return system.with_rates(entries)


@lru_cache(maxsize=32)
def with_jacobian(system: System) -> System:
    """The rates, followed by the entries of their Jacobian."""
    entries = [derivative(rate, x) for rate in system.rates for x in system.variables]
    return pointwise(system, [*system.rates, *entries])


@lru_cache(maxsize=32)
def _from_one_side(system: System) -> System | None:
    """`with_jacobian`, where a second state chooses the side of each step. None if it has none."""
    formulas = sp.Tuple(*with_jacobian(system).rates)
    side = {x: sp.Dummy(real=True) for x in system.variables}
    steps = [step for step in formulas.atoms(*_STEPS) if step.has(*side)]
    if not steps:
        return None
    chosen = formulas.xreplace({step: step.xreplace(side) for step in steps})
    return System((*side, *side.values()), tuple(chosen), system.parameters)


def linearise(system: System, states: np.ndarray, values: Any) -> tuple[np.ndarray, np.ndarray]:
    """The rates and the Jacobian at each row of `states`.

    Where linearisation does not apply, the Jacobian is NaN. That is where a slope is infinite, a
    rate jumps, or the slopes differ on the sides of a corner. Only sides in the orthant count.
    """
    size = states.shape[1]
    table = evaluate(with_jacobian(system), states.T, 0.0, values).T
    rates, entries = table[:, :size], table[:, size:]
    sided = _from_one_side(system)
    if sided is not None:
        nearby = _nearby(states)
        both = np.concatenate([np.broadcast_to(states, nearby.shape), nearby], axis=2)
        sides = evaluate(sided, both.transpose(2, 0, 1), 0.0, values).transpose(1, 2, 0)
        entries = sides[0, :, size:]
        slack = _NEAR * np.abs(entries).max(1)
        bend = np.abs(sides[:, :, size:] - entries).max((0, 2))
        jump = np.abs(sides[:, :, :size] - rates).max((0, 2))
        smooth = (bend <= slack) & (jump <= slack * states.max(1))
        entries[~smooth] = np.nan
    entries[~np.isfinite(entries).all(1)] = np.nan
    return rates, entries.reshape(-1, size, size)


def _nearby(states: np.ndarray) -> np.ndarray:
    """States all round each of some states. Absent species come in at very different sizes."""
    random = np.random.default_rng(0)
    shape = (_SIDES, 1, states.shape[1])
    shifted = states * (1 + _NEAR * random.normal(size=shape))
    return np.where(states == 0, 10 ** random.uniform(-100, -20, shape), shifted)


def linearised(system: System, state: Sequence[float], values: Sequence[float]) -> Equilibrium:
    """An equilibrium, with what floating-point eigenvalues can tell of it."""
    _, (jacobian,) = linearise(system, np.array([state], float), np.array(values))
    spectrum = eigenvalues(jacobian)
    noise = 1e-7 * max(map(abs, spectrum), default=0)
    stability, kind = "undecided", None
    if spectrum and abs(spectrum[0].real) > noise:
        stability = "stable" if spectrum[0].real < 0 else "unstable"
    if spectrum and all(abs(z.real) > noise for z in spectrum):
        kind = "saddle" if spectrum[-1].real < 0 < spectrum[0].real else _shape(jacobian, spectrum)
    point = {x.name: value for x, value in zip(system.variables, state, strict=True)}
    return Equilibrium(point, stability, spectrum, kind)


def _shape(jacobian: np.ndarray, spectrum: Sequence[complex]) -> str | None:
    """Node or focus. Rounding can split a repeated eigenvalue either way, except on a diagonal."""
    if set(spectrum) <= set(jacobian.diagonal()):
        return "node"
    apart = [z for z in spectrum if sum(abs(z - w) < 1e-3 * abs(z) for w in spectrum) == 1]
    if any(abs(z.imag) > 1e-3 * abs(z) for z in spectrum):
        return "focus"
    return "node" if len(apart) == len(spectrum) else None


def is_at_corner(system: System, state: np.ndarray, values: np.ndarray) -> bool:
    """Whether any step switches at a state. Even if the Jacobian exists, curvature may not."""
    steps = sp.Tuple(*with_jacobian(system).rates).atoms(*_STEPS)
    switches = [step.lhs - step.rhs if step.is_Relational else step.args[0] for step in steps]
    signs = np.sign(evaluate(system.with_rates(switches), _nearby(state[None])[:, 0].T, 0, values))
    return bool(np.ptp(signs, axis=1).any())


def jacobian_at(system: System, point: dict[sp.Symbol, sp.Expr]) -> sp.Matrix:
    """The symbolic Jacobian at a point, unless it depends on the side from which that is reached.

    A variable that is zero is reached from above.
    """
    rows = [[derivative(rate, x) for x in system.variables] for rate in system.rates]
    above = {x: sp.Dummy(positive=True) for x in system.variables}
    jacobian, sides = sp.Matrix(rows), {}
    for step in jacobian.atoms(sp.Heaviside, sp.sign, sp.DiracDelta):
        if step.args[0].xreplace(point) == 0:
            inside = step.xreplace(above)
            is_constant = inside.is_number and step.func != sp.DiracDelta
            sides[step] = inside if is_constant else sp.Dummy()
    jacobian = jacobian.xreplace(sides)
    if not jacobian.has(sp.Derivative):
        jacobian = jacobian.xreplace(point)
    unknown = [side for side in sides.values() if side.is_Dummy]
    if jacobian.has(sp.nan, sp.zoo, sp.Derivative, *unknown):
        raise ModelError(
            "there is no Jacobian at this point: the rates have a corner, a jump or a pole there"
        )
    return jacobian
