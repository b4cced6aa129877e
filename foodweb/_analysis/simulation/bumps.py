"""How long a step may be before it could pass over a narrow bump in the rates.

A solver judges a step by the rates that it samples, so it cannot see a bump between them. But a
bump is made by some function, as exp(−z²) or 1/(ε + z²), whose argument is broad and easy to
follow. So a step may change each such argument only a little, wherever the function is not flat.
Over such an interval, five samples bound a function.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from foodweb._core.base import TIME
from foodweb._core.system import System, evaluate
from foodweb.errors import SimulationError

FRACTIONS = np.linspace(0, 1, 5)
MAX_INTERVALS = 4_000_000
ANGLE = 1.5  # the change allowed in the argument of a wave, and in asinh of any other argument
LOG_CHANGE = 8.0  # the change allowed in the logarithm of a power
FLAT = 750.0  # past this argument, exp, tanh and erf are constant or overflow
_PLAIN = (sp.Heaviside, sp.sign, sp.Abs, sp.floor, sp.ceiling, sp.Mod, sp.Piecewise, sp.log)


def sample(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Five equally spaced points of each interval, along a new axis before the last."""
    points = left[..., None, :] + FRACTIONS[:, None] * (right - left)[..., None, :]
    points[..., -1, :] = right
    return points


def enclose(samples: np.ndarray, noise: np.ndarray | float = 0.0) -> tuple[np.ndarray, ...]:
    """A lower bound, an upper bound, and whether the function is monotone but for `noise`.

    A parabola strays from its chords by an eighth of its second difference. All of it is allowed.
    """
    rises = samples[..., 1:, :] - samples[..., :-1, :]
    bend = np.abs(rises[..., 1:, :] - rises[..., :-1, :]).max(-2)
    turning = (bend > noise) & (2 * bend > np.abs(rises).min(-2))
    slack = np.where(turning, bend, 0)
    return samples.min(-2) - slack, samples.max(-2) + slack, ~turning


def subdivide(edges: np.ndarray, coarse: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """More edges, so that no interval is `coarse`, as judged from its sample times."""
    found, left, right, count = [edges], edges[:-1], edges[1:], 0
    while len(left):
        times = sample(left, right)
        wide = right - left > 1e-14 * right + 1e-30 * edges[-1]
        times = times[:, coarse(times) & wide]
        found.append(times[1:-1].ravel())
        left, right = times[:-1].ravel(), times[1:].ravel()
        count += len(left)
        if count > MAX_INTERVALS:
            raise SimulationError("the equations switch or oscillate too often for so long a run")
    return np.unique(np.concatenate(found))


@dataclass(frozen=True)
class Bumps:
    """The parts of some rates that can make a bump.

    The rows of `parts` are the arguments of `waves` periodic functions, then those of `others`
    further functions, then the bases of powers, and last their exponents.
    """

    parts: System
    waves: int
    others: int

    def __bool__(self) -> bool:
        return bool(self.parts.rates)

    @cached_property
    def stride(self) -> float:
        """A step that moves each logarithm by less than this cannot pass over a bump.

        The logarithm of a polynomial with positive terms moves at most its degree times as far.
        For any other part the stride is 0. No parameter may be negative.
        """
        state, rows = self.parts.variables, self.parts.rates
        if self.waves or self.others or self.parts.driven:
            return 0.0
        stride = math.inf
        for base, power in zip(rows[: len(rows) // 2], rows[len(rows) // 2 :], strict=True):
            positive = base.xreplace({s: sp.Dummy(positive=True) for s in base.free_symbols})
            if not (power.is_number and positive.is_positive and base.is_polynomial(*state)):
                return 0.0
            stride = min(stride, LOG_CHANGE / 2 / float(abs(power) * _degree(base, state)))
        return stride

    def excess(self, state: np.ndarray, times: np.ndarray, values: Any) -> np.ndarray:
        """For each sampled interval, the largest change as a multiple of what one step may make."""
        worst = np.zeros(state.shape[-1])
        if not self:
            return worst
        rows = evaluate(self.parts, state, times, values).clip(-1e300, 1e300)
        first = self.waves + self.others
        last = (first + len(rows)) // 2
        low, high, _ = enclose(rows[:last])
        changes = [(high - low)[: self.waves] / ANGLE]
        if self.others:
            ends = np.arcsinh(np.clip([low, high], -FLAT, FLAT)[:, self.waves : first])
            changes.append((ends[1] - ends[0]) / ANGLE)
        if last > first:
            change = _log_span(rows[first:last], low[first:], high[first:], rows[last:, 0])
            changes.append(change / LOG_CHANGE)
        return np.fmax(worst, np.fmax.reduce(np.concatenate(changes)))


def _degree(polynomial: sp.Expr, state: tuple[sp.Symbol, ...]) -> float:
    """The degree, without expanding. It is infinite if a difference could hide a narrow dip."""
    if not polynomial.has(*state):
        return math.inf if polynomial.could_extract_minus_sign() else 0
    if polynomial.is_Pow:
        return int(polynomial.exp) * _degree(polynomial.base, state)
    degrees = [_degree(part, state) for part in polynomial.args]
    return max(degrees) if polynomial.is_Add else sum(degrees) if degrees else 1


def _log_span(
    bases: np.ndarray, low: np.ndarray, high: np.ndarray, power: np.ndarray
) -> np.ndarray:
    """How far the logarithm of a denominator moves, or that of a numerator peaks above its ends."""
    logs = np.log(np.abs(bases) + 1e-290)
    top = np.log(np.maximum(high, -low) + 1e-290)
    bottom = np.log(np.maximum(np.maximum(low, -high), 0) + 1e-290)
    # An exponential bends too much for `enclose`, but hides nothing.
    straight = np.abs(logs[:, 2:] - 2 * logs[:, 1:-1] + logs[:, :-2]).max(1) < 0.1
    straight &= bases[:, 0] * bases[:, -1] >= 0
    top, bottom = np.where(straight, logs.max(1), top), np.where(straight, logs.min(1), bottom)
    return np.abs(power) * (top - np.where(power < 0, bottom, np.maximum(logs[:, 0], logs[:, -1])))


@lru_cache(maxsize=1024)
def find_bumps(system: System, logged: bool = False) -> Bumps:
    """What can make a bump in the rates. An unforced polynomial has nothing of the kind.

    `logged` says that the variables stand for logarithms. Rates may outnumber them.
    """
    moving = {*system.variables, TIME}
    waves, others, powers = dict[Any, None](), dict[Any, None](), dict[Any, None]()  # ordered sets
    for part in sp.preorder_traversal(sp.Tuple(*system.rates)):
        if not (part.is_Pow or part.is_Function) or not part.free_symbols & moving:
            continue
        if isinstance(part, TrigonometricFunction):
            waves[part.args[0]] = None
            if isinstance(part, sp.tan):
                powers[sp.cos(part.args[0]), sp.S.NegativeOne] = None
        elif part.is_Pow and part.exp.free_symbols & moving:
            others[part.exp * sp.log(part.base)] = None
        elif part.is_Pow:
            if not part.base.is_Symbol and not (part.exp.is_number and 0 < part.exp <= 4):
                powers[part.base, part.exp] = None
        elif isinstance(part, sp.atan2):
            others[part.args[0] / part.args[1]] = None
        elif isinstance(part, sp.Function) and not isinstance(part, _PLAIN):
            others[part.args[-1]] = None
    for x, rate in zip(system.variables, system.rates, strict=False):
        if rate.has(TIME):  # x can be a bump for others, though its logarithm is a mere parabola
            others[x if logged else sp.log(x)] = None
    parts = (*waves, *others, *(base for base, _ in powers), *(power for _, power in powers))
    return Bumps(system.with_rates(parts), len(waves), len(others))
