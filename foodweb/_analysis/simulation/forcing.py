"""The times at which a forcing term jumps, turns a corner or has a bump, found before a run."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from foodweb._analysis.simulation.bumps import enclose, find_bumps, subdivide
from foodweb._analysis.simulation.switches import Switch, switches
from foodweb._core.base import TIME
from foodweb._core.system import System, evaluate

INSIDE = 0.381966  # a fraction of a stretch at which a model is unlikely to touch a threshold


def switching_times(system: System, values: Sequence[float], until: float) -> np.ndarray:
    """0, then the switches that depend on the time alone, then `until`."""
    edges, found = np.array([0, until]), np.empty(0)
    for switch in switches(system):
        if switch.timed:
            with np.errstate(all="ignore"):
                before, after = _crossings(switch, system, values, edges)
            # The argument of an outer switch is smooth only between the inner ones.
            edges, found = np.union1d(edges, [before, after]), np.union1d(found, after)
    inside = found[(found > 1e-25 * until) & (found < until * (1 - 4e-15))]
    return np.r_[0, inside[np.diff(inside, prepend=0) > 4e-15 * inside], until]


def timed_modes(system: System, values: Sequence[float], edges: np.ndarray) -> np.ndarray:
    """A row of modes for each stretch between `edges`, with 0 for a switch on the state."""
    times = edges[:-1] + INSIDE * np.diff(edges)
    modes = np.zeros((len(times), len(switches(system))))
    for k, switch in enumerate(switches(system)):
        if switch.timed:
            modes[:, k] = switch.mode(_at(switch.argument, system, times, values))
    return modes


def stopping_times(system: System, values: Sequence[float], until: float) -> np.ndarray:
    """Times such that no jump or bump of a forcing term lies unseen between two of them."""
    parts = sp.preorder_traversal(sp.Tuple(*system.rates))
    forcing = (p for p in parts if isinstance(p, sp.Expr) and not p.has(*system.variables))
    bumps = find_bumps(System((), tuple(p for p in forcing if p.has(TIME)), system.parameters))
    with np.errstate(all="ignore"):
        return subdivide(
            switching_times(system, values, until),
            lambda t: bumps.excess(np.empty((0, *t.shape)), t, values) > 1,
        )


def _at(formula: sp.Expr, system: System, t: np.ndarray, values: Sequence[float]) -> np.ndarray:
    alone = System((), (formula,), system.parameters)
    with np.errstate(all="ignore"):
        return evaluate(alone, np.empty((0, *t.shape)), t, values)[0]


def _crossings(
    switch: Switch, system: System, values: Sequence[float], edges: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The floats just before and just after each change of mode."""
    bumps = find_bumps(System((), (switch.argument,), system.parameters))
    size = sp.Add(*(sp.Abs(term, evaluate=False) for term in sp.Add.make_args(switch.argument)))

    def mode(t: np.ndarray) -> np.ndarray:
        return switch.mode(_at(switch.argument, system, t, values))

    def coarse(t: np.ndarray) -> np.ndarray:
        argument = _at(switch.argument, system, t, values)
        rounding = 2e-15 * _at(size, system, t, values).max(0)
        low, high, monotone = enclose(argument, rounding)
        changes = switch.mode(high) - switch.mode(low)
        several = (changes > 1) & switch.stairs
        defined = np.isfinite(argument)
        undefined = defined.any(0) & ~defined.all(0)
        hidden = bumps.excess(np.empty((0, *t.shape)), t, values) > 1
        return hidden | undefined | several | ((changes > 0) & ~monotone)

    grid = subdivide(edges, coarse)
    left, right, before, after = grid[:-1], grid[1:], [np.empty(0)], [np.empty(0)]
    for _ in range(2):  # a sign can rest at 0 on its way from −1 to 1
        changing = mode(left) != mode(right)
        left, end = left[changing], right[changing]
        first, right = mode(left), end
        for _ in range(100):
            middle = (left + right) / 2
            if not ((left < middle) & (middle < right)).any():
                break
            same = mode(middle) == first
            left, right = np.where(same, middle, left), np.where(same, right, middle)
        before.append(left)
        after.append(right)
        left, right = right, end
    return np.concatenate(before), np.concatenate(after)
