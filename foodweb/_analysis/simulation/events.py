"""Event location: follow a smooth system until a switch changes, stepping over no bump.

A guard is the argument of a switch that depends on the state. An event is a guard leaving the
range that it has in the switch's present mode.
"""

import math
import warnings
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from scipy.integrate import DenseOutput
from scipy.optimize import brentq

from foodweb._analysis.simulation.bumps import FRACTIONS, enclose, sample, subdivide
from foodweb._analysis.simulation.lsoda import Stopped, Stretch, Visited
from foodweb._analysis.simulation.switches import SmoothSystem
from foodweb._core.system import evaluate

Crossed = dict[int, int]  # the guards that have left their range, upwards (1) or downwards (−1)


class _StepTooLong(Exception):
    """A step was long enough to pass over a bump."""


@dataclass
class EventLocator:
    """Solves a `Stretch` up to its first event. Times count from the start of the stretch."""

    stretch: Stretch
    smooth: SmoothSystem
    logged: list[bool]  # for each of the solver's variables, whether it is a logarithm
    limits: np.ndarray  # for each guard, the range that it has in its mode
    error: float  # the relative error in the state within which a threshold is only touched
    history: deque[DenseOutput] = field(default_factory=lambda: deque(maxlen=2000))

    def follow(self, first: list[float], grid: np.ndarray) -> tuple[np.ndarray, float, Crossed]:
        """Solve until the first event, or the end of `grid`.

        Returns the states on `grid` and at that moment, its time, and the guards that crossed.
        """
        if not self.smooth.arguments:
            with suppress(_StepTooLong, Stopped):  # all in one call is faster, where it can be done
                inspect = self._inspect if self.smooth.bumps else None
                return self.stretch.integrate(first, grid, inspect), grid[-1], {}
        elapsed = grid - self.stretch.began
        path = np.repeat(np.array(first)[:, None], len(grid), axis=1)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "lsoda")  # a failure is diagnosed instead
            crossing = self._step_by_step(path, elapsed)
        if not crossing:
            return path, grid[-1], {}
        when, state, crossed = crossing
        t = min(self.stretch.began + when, grid[-1])
        return np.column_stack([path[:, :-1][:, grid[:-1] <= t], state]), t, crossed

    def _step_by_step(
        self, path: np.ndarray, grid: np.ndarray
    ) -> tuple[float, np.ndarray, Crossed] | None:
        """Fill in `path`. Steps are screened in batches, and one that is too long is redone."""
        now, state, longest, hold, count = 0.0, path[:, 0].copy(), math.inf, 0.0, 12
        steps, restart = self.stretch.steps(now, state, longest), now
        while now < grid[-1]:
            batch, failure = [], None
            try:
                for step in islice(steps, count):
                    batch.append(step)
            except Stopped as stop:  # it may lie past a threshold, where this system does not hold
                failure = stop
            excess, near = self._screen(batch)
            count, shorter = min(2 * count, 256), None
            for step, too_long, close in zip(batch, excess > 1, near, strict=True):
                if too_long and step.t - now > self._shortest(step.t):
                    shorter, hold = (step.t - now) / 8, step.t
                    break
                self.history.append(step)
                start, stop_at = np.searchsorted(grid, [now, step.t], "right")
                if stop_at > start:
                    path[:, start:stop_at] = step(grid[start:stop_at])
                if close and (crossing := self._crossing()):
                    return crossing
                now = step.t
            if self.history:
                state = self.history[-1](now)
            if failure and not shorter:
                # Either a trial went too far ahead, or one did and the next step collapsed.
                ahead = failure.t - self.stretch.began - now
                recent = islice(reversed(self.history), 8)
                last = max((s.t - s.t_old for s in recent if s.t > restart), default=0.0)
                if max(ahead, last) < 1000 * self._shortest(now):
                    raise failure
                shorter, hold = min(max(ahead, last), longest) / 8, now + max(ahead, last)
            if shorter or (longest < math.inf and now >= hold and excess.max(initial=0) < 0.2):
                longest, count = shorter or math.inf, 12
                steps, restart = self.stretch.steps(now, state, longest), now
        return None

    def _shortest(self, elapsed: float) -> float:
        return 1e-12 * (self.stretch.began + elapsed) + 1e-20 * self.stretch.end

    def _populations(self, states: np.ndarray) -> np.ndarray:
        variables = self.smooth.system.variables
        result = np.zeros((len(variables), *states.shape[1:]))
        for x, logged, row in zip(self.stretch.system.variables, self.logged, states, strict=True):
            result[variables.index(x)] = np.exp(row) if logged else np.maximum(row, 0)
        return result

    def _excess(self, states: np.ndarray, times: np.ndarray) -> np.ndarray:
        t = np.minimum(self.stretch.began + times, self.stretch.end)
        return self.smooth.bumps.excess(self._populations(states), t, self.stretch.values)

    def _inspect(self, visited: list[Visited]) -> None:
        """Raise `_StepTooLong` unless the points lie close enough. Every eighth is tried first."""
        for points in ([*visited[::8], visited[-1]], visited):
            rows = np.array([[t, *state] for t, state in points]).T
            intervals = sample(rows[:, :-1], rows[:, 1:])
            with np.errstate(all="ignore"):
                if (self._excess(intervals[1:], intervals[0]) <= 1).all():
                    return
        raise _StepTooLong

    def _guards(self, states: np.ndarray, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value of each guard, and its uncertainty."""
        t, guards = self.stretch.began + times, self.smooth.guards
        rows = evaluate(guards, self._populations(states), t, self.stretch.values)
        value, by_state, by_time = rows.reshape(3, -1, *rows.shape[1:])
        error = self.error * by_state + 2e-15 * by_time
        return value, np.where(error < math.inf, error, 0)

    def _screen(self, batch: list[DenseOutput]) -> tuple[np.ndarray, np.ndarray]:
        """For each step: its length over that which bumps allow, and whether an event may occur."""
        if not batch:
            return np.empty(0), np.empty(0)
        times = sample(*np.array([(step.t_old, step.t) for step in batch]).T)
        states = np.stack([step(t) for step, t in zip(batch, times.T, strict=True)], axis=-1)
        near = np.zeros(len(batch), bool)
        if self.smooth.arguments:
            value, error = self._guards(states, times)
            low, high, _ = enclose(value)
            lower, upper, least = self.limits[:, :1], self.limits[:, 1:], error.min(1)
            undefined = np.isfinite(value).any(1) & ~np.isfinite(value).all(1)
            near = ((low < lower - least) | (high > upper + least) | undefined).any(0)
        return self._excess(states, times), near

    def _crossing(self) -> tuple[float, np.ndarray, Crossed] | None:
        """The first crossing of the guards that clearly leave their range in the latest step."""
        step, lower, upper = self.history[-1], self.limits[:, :1], self.limits[:, 1:]

        def coarse(times: np.ndarray) -> np.ndarray:
            value, error = self._guards(step(times.ravel()).reshape(-1, *times.shape), times)
            low, high, monotone = enclose(value, error.max(1) / 8)
            astride = ((low <= lower) & (lower <= high)) | ((low <= upper) & (upper <= high))
            undefined = np.isfinite(value).any(1) & ~np.isfinite(value).all(1)
            return ((astride & ~monotone) | undefined).any(0)

        times = subdivide(np.array([step.t_old, step.t]), coarse)
        value, error = self._guards(step(times), times)
        sides = (value > upper + error).astype(int) - (value < lower - error)
        found = {}
        for k in np.flatnonzero(sides.any(1)).tolist():
            out = np.flatnonzero(sides[k])[0]
            side = int(sides[k, out])
            found[k] = (*self._locate(k, side, times[: out + 1]), side)
        if not found:
            return None
        when, state, _ = min(found.values(), key=lambda crossing: crossing[0])
        same = when + 1e-14 * (self.stretch.began + when)
        return when, state, {k: side for k, (t, _, side) in found.items() if t <= same}

    def _locate(self, k: int, side: int, times: np.ndarray) -> tuple[float, np.ndarray]:
        """The time and state at which guard `k` left its range, sought back from `times`."""
        limit = self.limits[k, int(side > 0)]

        def beyond(t: np.ndarray, step: DenseOutput) -> np.ndarray:
            past = side * (self._guards(step(t), t)[0][k] - limit)
            return np.where(np.isnan(past), -1.0, past)

        for step in reversed(self.history):
            if step is not self.history[-1]:
                times = step.t_old + FRACTIONS * (step.t - step.t_old)
            inside = np.flatnonzero(beyond(times, step) <= 0)
            if len(inside):
                left, right = times[inside[-1]], times[min(inside[-1] + 1, len(times) - 1)]
                if beyond(left, step) < 0 < beyond(right, step):
                    precision = 2e-16 * (self.stretch.began + right) + 1e-300
                    left = brentq(beyond, left, right, (step,), precision, maxiter=200, disp=False)
                elif beyond(right, step) <= 0:
                    left = right
                return float(left), step(left)
        return step.t_old, step(step.t_old)
