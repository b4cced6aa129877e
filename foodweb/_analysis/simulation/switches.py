"""The jumps and corners of a system, and the smooth system that holds between them.

Each switch has an argument and a mode. The mode is the argument's sign, or for `flr` and `mod` its
whole part. With every mode fixed the rates are smooth, even a little way past a threshold.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import combinations

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from foodweb._analysis.simulation.bumps import Bumps, find_bumps
from foodweb._core.base import TIME
from foodweb._core.system import System, evaluate
from foodweb.errors import SimulationError

_WHOLE_PARTS = (sp.floor, sp.ceiling, sp.Mod)
_CORNERS = (sp.Abs, sp.Max, sp.Min)
_SWITCHES = (sp.Heaviside, sp.sign, Relational, *_CORNERS, *_WHOLE_PARTS)
BURST = 200  # so many crossings in next to no time are chatter
MAX_CROSSINGS = 20_000  # crossings allowed for each half per cent of the run


@dataclass(frozen=True)
class Switch:
    """One threshold of `part`. A `max` or `min` has one for each pair of its arguments."""

    part: sp.Basic
    argument: sp.Expr
    timed: bool  # whether it depends on the time alone

    @property
    def stairs(self) -> bool:
        """Whether it switches at every integer, and not just at zero."""
        return isinstance(self.part, _WHOLE_PARTS)

    def mode(self, argument: np.ndarray) -> np.ndarray:
        """The mode at values of the argument; 0 where that is undefined."""
        return np.nan_to_num(np.floor(argument) if self.stairs else np.sign(argument))

    def limits(self, mode: float) -> tuple[float, float]:
        """The range of the argument in a mode."""
        if self.stairs:
            return mode, mode + 1
        return -math.inf if mode < 0 else 0.0, math.inf if mode > 0 else 0.0


@lru_cache(maxsize=256)
def switches(system: System) -> tuple[Switch, ...]:
    """Every switch that can change during a run, innermost first."""
    found = []
    for part in dict.fromkeys(sp.postorder_traversal(sp.Tuple(*system.rates))):
        if isinstance(part, _SWITCHES) and part.has(TIME, *system.variables):
            found += [Switch(part, g, not g.has(*system.variables)) for g in _arguments(part)]
    return tuple(found)


def _arguments(part: sp.Basic) -> list[sp.Expr]:
    if isinstance(part, sp.Max | sp.Min | Relational):
        return [a - b for a, b in combinations(part.args, 2)]
    if isinstance(part, sp.Mod):
        return [part.args[0] / part.args[1]]
    return [-part.args[0] if isinstance(part, sp.ceiling) else part.args[0]]


@dataclass(frozen=True, eq=False)
class SmoothSystem:
    """A system with its modes fixed. The whole parts of `flr` and `mod` are its last parameters."""

    system: System
    arguments: tuple[sp.Expr, ...]  # of the switches that depend on the state

    @cached_property
    def guards(self) -> System:
        """The arguments, then their changes for a unit of relative error in the state and time."""
        state = self.system.variables
        by_state = [sp.Add(*(abs(x * g.diff(x)) for x in state)) for g in self.arguments]
        by_time = [abs(TIME * g.diff(TIME)) for g in self.arguments]
        return self.system.with_rates([*self.arguments, *by_state, *by_time])

    @cached_property
    def bumps(self) -> Bumps:
        """What can make a bump in the rates, or in the argument of a switch."""
        return find_bumps(self.system.with_rates(self.system.rates + self.arguments))


@lru_cache(maxsize=1024)
def _with_modes(system: System, signs: tuple[int, ...]) -> SmoothSystem:
    every = switches(system)
    floors = {s.part: sp.Symbol(f"floor {k}", real=True) for k, s in enumerate(every) if s.stairs}
    modes: dict[sp.Basic, list[int]] = {}
    for switch, sign in zip(every, signs, strict=True):
        modes.setdefault(switch.part, []).append(sign)

    def fixed(part: sp.Basic, in_root: bool = False) -> sp.Basic:
        """Under a root or logarithm a corner is kept, lest its branch leave the domain."""
        if not part.has(*_SWITCHES):
            return part
        root = (part.is_Pow and not part.exp.is_Integer) or part.func in (sp.log, sp.asin, sp.acos)
        inner = [fixed(argument, in_root or root) for argument in part.args]
        if part in floors:
            if isinstance(part, sp.Mod):
                rest = inner[0] / inner[1] - floors[part]
                return inner[1] * abs(rest) if in_root else inner[0] - inner[1] * floors[part]
            return -floors[part] if isinstance(part, sp.ceiling) else floors[part]
        if part in modes:
            branch = _branch(part, inner, modes[part])
            if not (in_root and isinstance(part, _CORNERS) and branch.has(TIME, *system.variables)):
                return branch
        return part.func(*inner)

    rates, parameters = tuple(map(fixed, system.rates)), (*system.parameters, *floors.values())
    arguments = tuple(fixed(switch.argument) for switch in every if not switch.timed)
    return SmoothSystem(System(system.variables, rates, parameters), arguments)


def _branch(part: sp.Basic, inner: list[sp.Expr], signs: list[int]) -> sp.Basic:
    if isinstance(part, sp.Max | sp.Min):
        order = dict(zip(combinations(range(len(inner)), 2), signs, strict=True))
        losing = -1 if isinstance(part, sp.Max) else 1
        return inner[reduce(lambda i, j: j if order[i, j] == losing else i, range(len(inner)))]
    if isinstance(part, sp.Abs):
        return (signs[0] or 1) * inner[0]
    if isinstance(part, Relational):
        return part.func(signs[0], 0)
    return part.func(signs[0], *inner[1:])


class Modes:
    """Which side of each threshold a run is on.

    A mode changes when its threshold is crossed. It is not read off the state there, because
    rounding would decide it.
    """

    def __init__(self, system: System, values: list[float], until: float) -> None:
        self.system, self.given, self.until = system, values, until
        self.switches = switches(system)
        self.guarded = [k for k, switch in enumerate(self.switches) if not switch.timed]
        self.modes = [0.0] * len(self.switches)
        self.stale = set(self.guarded)  # those to be read off the state
        self.crossings: list[float] = []

    def schedule(self, modes: Sequence[float]) -> None:
        """Set the modes that depend on the time alone."""
        for k, switch in enumerate(self.switches):
            if switch.timed:
                self._set(k, modes[k])

    def cross(self, crossed: dict[int, int], t: float) -> None:
        """Pass the thresholds of some guards, each upwards (1) or downwards (−1)."""
        for guard, side in crossed.items():
            k = self.guarded[guard]
            self._set(k, self.modes[k] + side if self.switches[k].stairs else side)
            self._count(k, t)

    def reset(self) -> None:
        """Read every mode afresh, because the state has jumped."""
        self.stale = set(self.guarded)

    def smooth(self, state: Sequence[float], t: float) -> tuple[SmoothSystem, list[float]]:
        """The smooth system that holds from here, and the values of its parameters."""
        while True:
            pairs = list(zip(self.switches, self.modes, strict=True))
            smooth = _with_modes(
                self.system, tuple(0 if s.stairs else int(mode) for s, mode in pairs)
            )
            values = self.given + [float(mode) for switch, mode in pairs if switch.stairs]
            if not self.stale:
                return smooth, values
            k = min(self.stale)
            self.stale.remove(k)
            alone = smooth.system.with_rates(smooth.arguments)
            with np.errstate(all="ignore"):
                arguments = evaluate(alone, np.array(state), np.float64(t), np.array(values))
            self._set(k, float(self.switches[k].mode(arguments[self.guarded.index(k)])))

    @property
    def limits(self) -> np.ndarray:
        """The range of each guard in its mode."""
        return np.array([self.switches[k].limits(self.modes[k]) for k in self.guarded])

    def _set(self, k: int, mode: float) -> None:
        if mode != self.modes[k]:
            self.modes[k], part = mode, self.switches[k].part
            self.stale.update(j for j in self.guarded if self.switches[j].argument.has(part))

    def _count(self, k: int, t: float) -> None:
        times = self.crossings
        times.append(t)
        burst = len(times) > BURST and t - times[-BURST] <= 1e-7 * t + 1e-14 * self.until
        if burst or (len(times) > MAX_CROSSINGS and t - times[-MAX_CROSSINGS] < self.until / 200):
            part = self.switches[k].part.replace(sp.Heaviside, lambda g, _: sp.Function("heav")(g))
            raise SimulationError(
                f"the solution chatters at the threshold of {part} near t = {t:.6g}: it slides "
                "along it, or crosses it too often to follow; a steep smooth function may serve"
            )
