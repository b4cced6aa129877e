"""The attracting cycle that a start leads to, if there is one.

A run only suggests a cycle. Newton's method must then close the orbit, and its Floquet multipliers
must lie inside the unit circle. So a slow spiral, a centre or a chaotic run is never taken for one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from foodweb._analysis.simulation.single import solve
from foodweb._core.system import System, absent, evaluate
from foodweb.errors import SimulationError

DOUBLINGS = 16  # of the length of a run
MOST_TURNS = 60  # in one run
SMALLEST = 1e-4  # relative swing of a cycle
STRONGEST = 0.999  # multiplier that counts as attracting


class Unsettled(Exception):
    """A run has reached neither an equilibrium nor a cycle."""


@dataclass(frozen=True, eq=False)
class Orbit:
    """A closed orbit: a point on it, its period, and each variable's extremes."""

    point: np.ndarray
    period: float
    low: np.ndarray
    high: np.ndarray

    def same(self, other: "Orbit") -> bool:
        """Whether two orbits are one, up to the error of the method."""
        return np.allclose([self.period, *self.high], [other.period, *other.high], 5e-3, 0)


@dataclass(frozen=True)
class Flow:
    """A system at given parameter values."""

    system: System
    values: list[float]

    @np.errstate(all="ignore")
    def attractor(self, start: np.ndarray) -> Orbit | None:
        """The cycle that attracts a start, or None for an equilibrium.

        Raises `Unsettled`, or `SimulationError` if the run fails.
        """
        span, peak = 20 / self._typical_rate(start), start
        for _ in range(DOUBLINGS):
            path = self._run(start, span, 4001, 1e-8)
            start, late, peak = path[:, -1], path[:, 2000:], np.maximum(peak, path.max(1))
            gone = (late[:, -1] <= late[:, 0]) & (late.max(1) <= 1e-9 * peak)
            if (gone | (np.ptp(late, axis=1) < SMALLEST / 10 * start)).all():
                return None
            fading = late.max(1) <= 0.9 * path[:, :2000].max(1)
            turns = 0
            for zeros in dict.fromkeys([self._absent(fading), self._absent(start == 0)]):
                alive = np.array([x not in zeros for x in self.system.variables])
                times, gaps = self._returns(path, alive, span)
                turns = max(turns, len(times))
                for period in _periods(times, gaps):
                    if orbit := self.closed(start * alive, period):
                        return orbit
            if turns > MOST_TURNS:
                swings = np.ptp(np.log(path[~fading, 1:]).reshape(-1, 4, 1000), axis=2)
                if (np.diff(swings) < 0).all():  # a spiral that is still closing in
                    return None
                raise Unsettled
            span *= 2
        if (late.max(1) <= (1 + SMALLEST) * late[:, 0]).all():  # a slow decline, such as 1/t
            return None
        raise Unsettled

    @np.errstate(all="ignore")
    def closed(self, point: np.ndarray, period: float) -> Orbit | None:
        """The attracting cycle that Newton's method finds from a guess, if it finds one."""
        try:
            return self._shoot(point.copy(), period)
        except (SimulationError, np.linalg.LinAlgError):
            return None

    def _shoot(self, point: np.ndarray, period: float) -> Orbit | None:
        alive = point > 0
        size, first = int(alive.sum()), None
        for _ in range(10):
            logs = np.log(self._run(point, period, 65)[alive])
            swing = np.ptp(logs, axis=1).max(initial=0)
            first = first or swing
            if not max(SMALLEST, first / 10) < swing < np.inf:
                return None
            nudge = 1e-5 * min(swing, 1)
            nudged = point * np.exp(nudge * np.eye(len(point))[alive])
            ends = np.log([self._run(near, period)[alive, -1] for near in nudged])
            monodromy = (ends - logs[:, -1]).T / nudge
            end = np.zeros_like(point)
            end[alive] = np.exp(logs[:, -1])
            along = self._growth(point)[alive]
            matrix = np.block(
                [[monodromy - np.eye(size), period * self._growth(end)[alive, None]], [along, 0]]
            )
            step = np.linalg.solve(matrix, np.append(logs[:, 0] - logs[:, -1], 0))
            error = max(np.abs(step[:-1]).max() / swing, abs(step[-1]))
            if not error < 1:
                return None
            point[alive] *= np.exp(step[:-1])
            period *= np.exp(step[-1])
            if error < 1e-5:
                across = np.eye(size) - np.outer(along, along) / (along @ along)
                attracts = _radius(across @ monodromy @ across) < STRONGEST
                stable = attracts and self._resists_invasion(point, period)
                return self._orbit(point, period) if stable else None
        return None

    def _resists_invasion(self, point: np.ndarray, period: float) -> bool:
        """Whether the species that are absent from a cycle fail to invade it."""
        missing, few = point == 0, 1e-12 * point.max()
        invaded = point + few * np.eye(len(point))[missing]
        ends = [self._run(start, period)[missing, -1] / few for start in invaded]
        return not ends or _radius(np.array(ends)) < 1

    def _orbit(self, point: np.ndarray, period: float) -> Orbit:
        samples = 8 * 840  # a multiple of each number of laps that a guess can hold
        path = self._run(point, period, samples + 1)
        laps = max(
            k for k in range(1, 9) if k == 1 or np.allclose(path[:, samples // k], point, 1e-5, 0)
        )
        return Orbit(point, float(period / laps), path.min(1), path.max(1))

    def _returns(
        self, path: np.ndarray, alive: np.ndarray, span: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Returns to a Poincaré section through a run's end: how long ago, and how far off."""
        away = np.log(path[alive, ::-1] / path[alive, -1:])
        height = self._growth(path[:, -1])[alive] @ away
        k = np.flatnonzero((height[1:-1] > 0) & (height[2:] <= 0)) + 1
        part = height[k] / (height[k] - height[k + 1])
        gaps = np.abs(away[:, k] + part * (away[:, k + 1] - away[:, k])).max(0, initial=0)
        reach = np.maximum.accumulate(np.abs(away).max(0, initial=0))
        return (k + part) * span / (len(height) - 1), gaps / reach[k]

    def _absent(self, chosen: np.ndarray) -> frozenset:
        """Those of some variables that can be zero together, and stay so."""
        zeros = [x for x, taken in zip(self.system.variables, chosen, strict=True) if taken]
        off = [p for p, v in zip(self.system.parameters, self.values, strict=True) if not v]
        return absent(self.system, frozenset(zeros + off))

    def _typical_rate(self, state: np.ndarray) -> float:
        """A typical rate of change near a state."""
        nearby = state * (1 + 0.1 * np.eye(len(state)))
        rates = np.abs([self._growth(near) for near in nearby])
        return float(np.max(rates, where=np.isfinite(rates), initial=0)) or 1.0

    def _growth(self, state: np.ndarray) -> np.ndarray:
        return evaluate(self.system, state, 0.0, np.array(self.values)) / state

    def _run(
        self, start: np.ndarray, span: float, points: int = 2, tolerance: float = 1e-11
    ) -> np.ndarray:
        times = np.linspace(0, span, points)
        return solve(self.system, start.tolist(), self.values, times, tolerance)


def _periods(times: np.ndarray, gaps: np.ndarray) -> Iterator[float]:
    """Guesses at a period: the first near return, and a later one that is far nearer."""
    nearest = 0.1
    for time, gap in zip(times[:8], gaps[:8], strict=True):
        if gap < nearest:
            nearest = gap / 5 if gap > 1e-3 else 0
            yield float(time)


def _radius(matrix: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
