"""One smooth stretch of a solution by LSODA, with a diagnosis when it cannot be finished."""

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import mpmath
import numpy as np
import sympy as sp
from scipy.integrate import LSODA, DenseOutput, ODEintWarning, odeint

from foodweb._core.system import System, compiled
from foodweb.errors import SimulationError

LARGEST_LOG = 700.0
MAX_EVALUATIONS = 200_000  # allowed for each half per cent of the stretch
MAX_VISITED = 20_000  # the most evaluations that wait to be inspected

Visited = tuple[float, list[float]]  # a time elapsed, and the state then


class Stopped(Exception):
    """The solver cannot pass time `t`. `falling` is the variable that hit zero there, if any."""

    def __init__(self, t: float, reason: str, falling: sp.Symbol | None = None) -> None:
        super().__init__(f"{reason} near t = {t if t > 1e-300 else 0:.6g}")
        self.t, self.falling = t, falling


@dataclass
class Stretch:
    """A smooth system from time `began` to `end`, with its tolerances and its longest step.

    The solver counts the time elapsed, so that its first steps can be far shorter than the
    spacing of floats at `began`.
    """

    system: System
    values: list[float]
    began: float
    end: float
    relative: Sequence[float]
    absolute: Sequence[float]
    longest: float

    def integrate(
        self,
        first: list[float],
        grid: np.ndarray,
        inspect: Callable[[list[Visited]], None] | None,
    ) -> np.ndarray:
        """The state at each time of `grid`: one row for each variable.

        `inspect` is shown, in batches, the points through which the solver has stepped.
        """
        visited: list[Visited] = []
        rates = self._rates(visited, inspect)
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            try:
                path = odeint(
                    rates,
                    first,
                    grid - self.began,
                    rtol=self.relative,
                    atol=self.absolute,
                    h0=_first_step(rates(0.0, np.array(first))) or 0.0,
                    mxstep=200 * MAX_EVALUATIONS,
                    hmax=self.longest if self.longest < math.inf else 0.0,
                    tcrit=grid[-1:] - self.began if self.system.driven else None,
                    tfirst=True,
                )
            except ODEintWarning:
                raise self._failure(*visited[-1]) from None
        if inspect:
            inspect(visited)
        return path.T

    def steps(self, elapsed: float, first: np.ndarray, longest: float) -> Iterator[DenseOutput]:
        """The solver's steps from some time elapsed to the end, each as a polynomial."""
        visited: list[Visited] = []
        rates, span = self._rates(visited, None), self.end - self.began
        latest, errors = rates(elapsed, first), list[Exception]()
        opening = _first_step(latest)

        def deferring(elapsed: float, state: np.ndarray) -> list[float]:
            """Defer an error until the step ends, or scipy's Fortran wrapper would print it."""
            nonlocal latest
            try:
                latest = latest if errors else rates(elapsed, state)
            except (Stopped, SimulationError) as error:
                errors.append(error)
            return latest

        if elapsed:  # LSODA's own guess could be too short to move the time
            opening = min(max(opening or 1e-6 * min(longest, elapsed), 1e-14 * elapsed), longest)
        solver = LSODA(
            deferring,
            elapsed,
            first,
            span,
            first_step=opening and min(opening, span - elapsed),
            max_step=min(longest, self.longest),
            rtol=np.array(self.relative),
            atol=np.array(self.absolute),
        )
        while solver.status == "running":
            if solver.step() or errors:
                raise errors[0] if errors else self._failure(*visited[-1])
            yield solver.dense_output()

    def _rates(
        self, visited: list[Visited], inspect: Callable[[list[Visited]], None] | None
    ) -> Callable[[float, np.ndarray], list[float]]:
        system, values, began, end = self.system, self.values, self.began, self.end
        fast, lowest, span = compiled(system, "math"), system.lowest_log, end - began
        # The equations may be undefined at either end, so they are read just inside.
        low, high = began + 4 * math.ulp(began), end - 4 * math.ulp(end)
        left, milestone, previous = MAX_EVALUATIONS, began, -math.inf
        retreats: deque[float] = deque(maxlen=3)

        def rates(elapsed: float, array: np.ndarray) -> list[float]:
            nonlocal left, milestone, previous
            t = began + elapsed
            if t > high or t < low:
                t = high if t > high else low
            state = array.tolist()
            if elapsed != previous:
                while elapsed < previous and len(visited) > 1:  # forget a step that was rejected
                    visited.pop()
                    previous = visited[-1][0]
                    retreats.append(previous)
                # Stop before a step fails to move the time, which LSODA may report on stdout.
                # After three rejections it reads the rates at the step's start, which is no stall.
                stalled = elapsed - previous < 1e-15 * elapsed and t < high
                if stalled and retreats.count(elapsed) < 3:
                    raise self._failure(elapsed, state)
                previous = elapsed
                visited.append((elapsed, state))
                if len(visited) > MAX_VISITED:
                    if inspect:
                        inspect(visited)
                    del visited[:-100]
            left -= 1
            if left < 0:
                if t - milestone < span / 200:
                    raise SimulationError(
                        f"the solution changes too fast to follow near t = {t:.6g}"
                    )
                left, milestone = MAX_EVALUATIONS, t
            try:
                result = fast(state, t, values)
                if -1e250 < sum(result) < 1e250 and min(state) > lowest:
                    return result
            except (ArithmeticError, ValueError, TypeError):
                pass
            left -= 10
            return _mpmath_rates(system, state, t, values)

        return rates

    def _failure(self, elapsed: float, state: list[float]) -> Stopped:
        t = min(self.began + elapsed, self.end)
        return diagnosis(self.system, t, state, _mpmath_rates(self.system, state, t, self.values))


def _first_step(rates: list[float]) -> float | None:
    """None leaves the choice to LSODA, whose guess overflows at enormous rates."""
    fastest = max(map(abs, rates))
    return 1e-14 / fastest if fastest > 1e50 else None


def _mpmath_rates(system: System, state: list[float], t: float, values: list[float]) -> list[float]:
    """The rates in arithmetic that cannot underflow, for when floats have failed."""
    result = [math.nan] * len(state)
    if max(state) < 2 * LARGEST_LOG:
        try:
            exact = compiled(system, "mpmath")(list(map(mpmath.mpf, state)), t, values)
            result = [float(rate) for rate in exact]
        except (ArithmeticError, ValueError, TypeError):
            pass
    if not all(abs(rate) < 1e305 for rate in result):
        raise diagnosis(system, t, state, result)
    return result


def diagnosis(system: System, t: float, state: list[float], rates: list[float]) -> Stopped:
    """Why a solution cannot be followed past a state, given in logarithms with its rates."""
    for x, u, rate in zip(system.variables, state, rates, strict=True):
        if u > LARGEST_LOG or (u > 15 and rate > 1e6) or (u > 0 and rate * t > 1e12):
            return Stopped(t, f"{x} blows up")
    for x, u, rate in zip(system.variables, state, rates, strict=True):
        if (u < -15 and rate < -1e6) or (u < 0 and rate * t < -1e12):
            return Stopped(t, f"{x} reaches zero, and the equations would make it negative,", x)
    if any(map(math.isnan, rates)):
        return Stopped(t, "the equations are undefined (0/0, or a root or logarithm out of range)")
    return Stopped(t, "the solution blows up or changes too abruptly to follow")
