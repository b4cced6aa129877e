"""One accurate solution that stays non-negative: LSODA in logarithmic coordinates."""

import math
import warnings
from collections.abc import Sequence

import mpmath
import numpy as np
import sympy as sp
from scipy.integrate import ODEintWarning, odeint

from foodweb.errors import SimulationError
from foodweb.rates import System, absent, compiled, log_rates, zero_among

LARGEST_LOG = 700.0
MAX_EVALUATIONS = 20_000_000


class _Stopped(Exception):
    """The solver cannot pass time `t`. `falling` is the variable that hit zero there, if any."""

    def __init__(self, t: float, reason: str, falling: sp.Symbol | None = None) -> None:
        super().__init__(f"{reason} near t = {t:.6g}")
        self.t, self.falling = t, falling


def solve(
    system: System, start: Sequence[float], values: list[float], times: np.ndarray, tolerance: float
) -> np.ndarray:
    """The solution from `start` at t = 0: one row for each variable, one column for each time."""
    idle = zero_among(dict(zip(system.parameters, values, strict=True)))
    state = dict(zip(system.variables, start, strict=True))
    zeros = zero_among(state) | idle
    if zeros and sp.Tuple(*system.without(zeros)).has(sp.nan, sp.zoo):
        names = " = ".join(sorted(map(str, zeros)))
        raise SimulationError(f"the equations are undefined at the start, where {names} = 0")
    result = np.empty((len(state), len(times)))
    now, reach, done = 0.0, 1e-9 * times[-1], 0
    while done < len(times):
        zeros = absent(system, zero_among(state) | idle)
        # A fed species leaves zero in plain coordinates, over a short time, and is then logged.
        rising = zero_among(state) - zeros
        end = min(now + reach, times[-1]) if rising else times[-1]
        reach = min(4 * reach, 1e-3 * times[-1])
        dying = None
        while True:
            wanted = times[done : np.searchsorted(times, end, "right")]
            try:
                grid = np.concatenate([[now], wanted, [end]])
                path = _segment(log_rates(system, zeros, rising), state, values, grid, tolerance)
                break
            except _Stopped as stop:
                # A fractional power can end a population in finite time; it then stays at zero.
                if dying or stop.falling not in absent(system, zeros | {stop.falling} - {None}):
                    raise SimulationError(str(stop)) from None
                dying, end = stop.falling, now + (stop.t - now) * (1 - 1000 * tolerance)
        result[:, done : done + len(wanted)] = path[:, 1:-1]
        state = dict(zip(system.variables, path[:, -1].tolist(), strict=True))
        state.update({dying: 0.0} if dying else {})
        now, done = end, done + len(wanted)
    return result


def _segment(
    logged: System, state: dict, values: list[float], grid: np.ndarray, tolerance: float
) -> np.ndarray:
    """Integrate in one set of coordinates: logarithms for the variables that start positive."""
    path = np.zeros((len(state), len(grid)))
    if not logged.variables:
        return path
    rising = np.array([state[x] == 0 for x in logged.variables])
    first = [math.log(state[x]) if state[x] else 0.0 for x in logged.variables]
    floor = 1e-60
    try:
        found = _lsoda(logged, first, values, grid, rising, tolerance, floor)
    except _Stopped:
        if not rising.any():
            raise
        floor = 1e-13  # a feed that switches on abruptly cannot be followed to 1e-60
        found = _lsoda(logged, first, values, grid, rising, tolerance, floor)
    for x, linear, series in zip(logged.variables, rising, found, strict=True):
        if linear and series.min() < -100 * floor:
            raise _Stopped(grid[0], f"the equations take {x} from zero to a negative value")
        if series.max() > LARGEST_LOG and not linear:
            raise _Stopped(grid[np.argmax(series > LARGEST_LOG)], f"{x} blows up past 1e300")
        path[list(state).index(x)] = np.abs(series) * (series > 0) if linear else np.exp(series)
    return path


def _lsoda(
    logged: System,
    first: list[float],
    values: list[float],
    grid: np.ndarray,
    rising: np.ndarray,
    tolerance: float,
    floor: float,
) -> np.ndarray:
    fast, deepest = compiled(logged, "math"), logged.deepest
    calls, latest = 0, (grid[0], first)

    def rates(array: np.ndarray, t: float) -> list[float]:
        nonlocal calls, latest
        calls += 1
        state = array.tolist()
        latest = t, state
        try:
            result = fast(state, t, values)
            if -1e250 < sum(result) < 1e250 and calls < MAX_EVALUATIONS and min(state) > deepest:
                return result
        except (ArithmeticError, ValueError, TypeError):
            pass
        if calls >= MAX_EVALUATIONS:
            raise _Stopped(t, f"the solver used its {MAX_EVALUATIONS:,} evaluations")
        calls += 100
        return _carefully(logged, state, t, values)

    fastest = max(map(abs, rates(np.array(first), grid[0])))
    with warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            return odeint(
                rates,
                first,
                grid,
                rtol=np.where(rising, tolerance, 3e-14),
                atol=np.where(rising, floor, tolerance),
                h0=tolerance / fastest if fastest > 1e50 else 0.0,  # LSODA's guess would overflow
                mxstep=MAX_EVALUATIONS,
                hmax=(grid[-1] - grid[0]) / 1000 if logged.driven else 0.0,  # see every pulse
            ).T
        except ODEintWarning:
            t, state = latest
            raise _diagnosis(logged, t, state, _carefully(logged, state, t, values)) from None


def _carefully(logged: System, state: list[float], t: float, values: list[float]) -> list[float]:
    """The rates in arithmetic that cannot underflow, for when floats have failed."""
    result = [math.nan] * len(state)
    if max(state) < 2 * LARGEST_LOG:
        try:
            exact = compiled(logged, "mpmath")(list(map(mpmath.mpf, state)), t, values)
            result = [float(rate) for rate in exact]
        except (ArithmeticError, ValueError, TypeError):
            pass
    if not all(abs(rate) < 1e305 for rate in result):
        raise _diagnosis(logged, t, state, result)
    return result


def _diagnosis(logged: System, t: float, state: list[float], rates: list[float]) -> _Stopped:
    for x, u, rate in zip(logged.variables, state, rates, strict=True):
        if u > LARGEST_LOG or (u > 15 and rate > 1e6):
            return _Stopped(t, f"{x} blows up")
    for x, u, rate in zip(logged.variables, state, rates, strict=True):
        if u < -15 and rate < -1e6:
            return _Stopped(t, f"{x} reaches zero, and the equations would make it negative,", x)
    if any(map(math.isnan, rates)):
        return _Stopped(t, "the equations are undefined (0/0, or a root or logarithm out of range)")
    return _Stopped(t, "the solution blows up or changes too abruptly to follow")
