"""One accurate solution that stays non-negative, stepped in logarithmic coordinates.

The state is kept as logarithms throughout, with −∞ for an absent species. A species that is fed
from zero, or from almost zero, leaves it in plain coordinates over a short time. The solver starts
afresh at every threshold, so that it only ever meets smooth equations.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy as sp

from foodweb._analysis.simulation.events import Crossed, EventLocator
from foodweb._analysis.simulation.forcing import switching_times, timed_modes
from foodweb._analysis.simulation.lsoda import LARGEST_LOG, Stopped, Stretch
from foodweb._analysis.simulation.switches import Modes, SmoothSystem, switches
from foodweb._core.system import System, absent, compiled, evaluate, log_rates, zero_among
from foodweb.errors import SimulationError

Logs = dict[sp.Symbol, float]


def solve(
    system: System, start: Sequence[float], values: list[float], times: np.ndarray, tolerance: float
) -> np.ndarray:
    """The solution from `start` at t = 0: one row for each variable, one column for each time."""
    until, modes = float(times[-1]), Modes(system, values, float(times[-1]))
    logs = {
        x: math.log(v) if v else -math.inf for x, v in zip(system.variables, start, strict=True)
    }
    if 0 in start and not math.isfinite(sum(_rates(system, start, 0.0, values))):
        raise SimulationError(
            "the equations are undefined at the start (0/0, or a zero denominator)"
        )
    ends, schedule = [until], [list[float]()]
    if switches(system):
        edges = switching_times(system, values, until)
        ends, schedule = edges[1:].tolist(), timed_modes(system, values, edges).tolist()
    result = np.empty((len(logs), len(times)))
    now, done, unresolved = 0.0, 0, frozenset[sp.Symbol]()
    for switch, timed in zip(ends, schedule, strict=True):
        modes.schedule(timed)
        fresh = True
        while now < switch:
            state = [math.exp(u) for u in logs.values()] if now else start
            segment = _Segment(*modes.smooth(state, now), modes.limits, logs, now, until, tolerance)
            if fresh:
                reach = min(1e-7 * until, switch - now)
            zeros, rising = segment.partition(reach if fresh else 0.0, unresolved)
            end = min(now + reach, switch) if rising else switch
            reach = min(4 * reach, 1e-3 * until)
            dying, margin = None, 1
            while True:
                wanted = times[done : np.searchsorted(times, end, "right")]
                try:
                    grid = np.concatenate([[now], wanted, [end]])
                    scales, floors = segment.scales(rising, end - now)
                    path, end, crossed = segment.stretch(zeros, scales, grid)
                    break
                except Stopped as stop:
                    # A fractional power can end a population in finite time.
                    dying, margin = stop.falling, 10 * margin
                    if not dying or margin > 1000 or _inflow(system, dying, logs, stop.t, values):
                        raise SimulationError(str(stop)) from None
                    end = now + (stop.t - now) * (1 - margin * max(tolerance, 1e-12))
            kept = path.shape[1] - 2
            result[:, done : done + kept] = np.exp(path[:, 1:-1])
            logs = dict(zip(logs, path[:, -1].tolist(), strict=True))
            unresolved = frozenset(x for x in rising if math.exp(logs[x]) < floors[x])
            modes.cross(crossed, end)
            if dying and not crossed:
                logs[dying] = -math.inf
                modes.reset()
            now, done, fresh = end, done + kept, bool(crossed)
    return result


def _rates(system: System, state: Sequence[float], t: float, values: list[float]) -> list[float]:
    with suppress(ArithmeticError, ValueError, TypeError):
        try:
            return list(map(float, compiled(system, "math")(state, t, values)))
        except OverflowError:  # as in the tail of 1/(1 + exp(−1000·x))
            with np.errstate(all="ignore"):
                return evaluate(system, np.array(state), t, values).tolist()
    return [math.nan] * len(state)


def _inflow(system: System, x: sp.Symbol, logs: Logs, t: float, values: list[float]) -> float:
    """The rate of `x` if it were zero, or 0 if that is undefined."""
    state = [0.0 if other == x else math.exp(u) for other, u in logs.items()]
    rate = _rates(system, state, t, values)[system.variables.index(x)]
    return 0.0 if math.isnan(rate) else rate


@lru_cache(maxsize=1024)
def _sizes(system: System) -> System:
    """The size of each rate before its terms cancel, which sets its rounding error."""

    def size(part: sp.Expr) -> sp.Expr:
        if part.is_Add or part.is_Mul:
            return part.func(*map(size, part.args))
        if part.is_Pow and part.exp.is_Integer and part.exp > 1:
            return size(part.base) * sp.Abs(part.base, evaluate=False) ** (part.exp - 1)
        return sp.Abs(part, evaluate=False)

    return system.with_rates(map(size, system.rates))


@dataclass
class _Segment:
    """The smooth system that holds from a point of a run until the next threshold."""

    smooth: SmoothSystem
    values: list[float]
    limits: np.ndarray
    logs: Logs
    now: float
    until: float
    tolerance: float

    def inflows(self, ahead: float) -> dict[sp.Symbol, float]:
        """Each variable's inflow a short time ahead, since one like max(x − 5, 0) starts at 0."""
        system, logs = self.smooth.system, self.logs
        if self.smooth.arguments:
            state = [math.exp(u) for u in logs.values()]
            moves = zip(logs, state, _rates(system, state, self.now, self.values), strict=True)
            logs = {
                x: logs[x] + (max(-1e-3, min(1e-3, ahead * rate / v)) if v else 0.0)
                for x, v, rate in moves
            }
        return {x: _inflow(system, x, logs, self.now + ahead, self.values) for x in logs}

    def partition(self, reach: float, unresolved: frozenset) -> tuple[frozenset, frozenset]:
        """The variables that stay at zero, and those that cannot be stepped as logarithms.

        The latter rise from zero, are `unresolved`, or gain more than their size within `reach`.
        """
        system, logs = self.smooth.system, self.logs
        empty = frozenset(x for x in logs if logs[x] == -math.inf)
        off = zero_among(dict(zip(system.parameters, self.values, strict=True)))
        zeros = absent(system, empty | off)
        inflows = self.inflows(reach) if reach else {}
        fast_fed = {x for x, feed in inflows.items() if reach * feed > math.exp(logs[x])}
        return zeros, (empty | fast_fed | unresolved) - zeros

    def scales(self, rising: frozenset, span: float) -> tuple[Logs, Logs]:
        """Each rising variable's expected size after `span`, and the least that can be resolved.

        Below that size it is called unresolved: its inflow underflows, or is lost in rounding.
        """
        if not rising:
            return {}, {}
        inflows, sizes = self.inflows(span / 2), _sizes(self.smooth.system)
        gains = {x: span * abs(inflows[x]) for x in rising}
        unfed = 1e-6 * min(filter(None, gains.values()), default=1e-60)  # further down a chain
        floors = {}
        for x in rising:
            size = _inflow(sizes, x, self.logs, self.now + span / 2, self.values)
            rounding = 1e-16 * span * size / self.tolerance if 1e-3 * size > abs(inflows[x]) else 0
            floors[x] = max(rounding, 0 if gains[x] else unfed, 1e-280)
        return {x: max(gains[x], floors[x]) for x in rising}, floors

    def stretch(
        self, zeros: frozenset, scales: Logs, grid: np.ndarray
    ) -> tuple[np.ndarray, float, Crossed]:
        """Logarithms along `grid`, cut short at a crossing; the time reached; what was crossed.

        `zeros` are left out, and the variables in `scales` are stepped unlogged.
        """
        system, logs, tolerance = self.smooth.system, self.logs, self.tolerance
        face = log_rates(system, zeros, frozenset(scales))
        if not face.variables:
            if not self.smooth.arguments:
                return np.full((len(logs), len(grid)), -math.inf), grid[-1], {}
            scales = dict.fromkeys(logs, 1.0)  # the time may yet carry a guard over its threshold
            face = system.with_rates([sp.S.Zero] * len(logs))
        stretch = Stretch(
            face,
            self.values,
            self.now,
            float(grid[-1]),
            relative=[max(tolerance, 3e-14) if x in scales else 3e-14 for x in face.variables],
            absolute=[tolerance * scales.get(x, 1) for x in face.variables],
            longest=self.until / 1000 if face.driven else math.inf,
        )
        logged = [x not in scales for x in face.variables]
        locator = EventLocator(stretch, self.smooth, logged, self.limits, min(30 * tolerance, 1e-9))
        first = [math.exp(logs[x]) if x in scales else logs[x] for x in face.variables]
        found, end, crossed = locator.follow(first, grid)
        path = np.full((len(logs), found.shape[1]), -math.inf)
        for x, series in zip(face.variables, found, strict=True):
            if x in scales:
                if series.min() < -100 * tolerance * scales[x]:
                    raise Stopped(grid[0], f"the equations take {x} from zero to a negative value")
                series = np.log(series, where=series > 0, out=np.full(len(series), -math.inf))
            if series.max() > LARGEST_LOG:
                when = min(grid[np.argmax(series > LARGEST_LOG)], end)
                raise Stopped(when, f"{x} blows up past 1e300")
            path[system.variables.index(x)] = series
        return path, float(end), crossed
