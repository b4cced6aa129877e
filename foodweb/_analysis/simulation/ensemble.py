"""Many solutions at once, each held to the tolerance of a single one."""

import numpy as np
from scipy.integrate import DOP853

from foodweb._analysis.simulation.bumps import FRACTIONS, Bumps, find_bumps
from foodweb._analysis.simulation.lsoda import LARGEST_LOG
from foodweb._analysis.simulation.single import solve
from foodweb._analysis.simulation.switches import switches
from foodweb._core.system import System, absent, evaluate, log_rates, zero_among
from foodweb.errors import SimulationError

BATCH = 1000  # runs stepped together: enough to hide numpy's overhead, few enough for the cache
MAX_STEPS = 50_000

# Stages 0 to 11 make a step, stage 12 is the rate at its end, and 13 to 15 serve interpolation.
# scipy does not document these attributes, so the tests check the order of every formula.
WEIGHTS = [row[:s] for s, row in enumerate([*DOP853.A, DOP853.B, *DOP853.A_EXTRA])]
NODES = [float(row.sum()) for row in WEIGHTS]  # the fraction of the step at which each stage lies
ERRORS = DOP853.E5, DOP853.E3  # the differences from formulas of order 5 and of order 3
_WHOLE, _FIRST, _LAST = np.pad(DOP853.B, (0, 4)), np.eye(16)[0], np.eye(16)[12]
_INTERPOLANT = np.vstack([_WHOLE, _FIRST - _WHOLE, 2 * _WHOLE - _FIRST - _LAST, DOP853.D])


def solve_many(
    system: System, starts: np.ndarray, values: np.ndarray, times: np.ndarray, tolerance: float
) -> np.ndarray:
    """Solutions indexed by variable, run and time. `starts` and `values` have a column a run."""
    result = np.zeros((*starts.shape, len(times)))
    patterns, groups = np.unique(np.vstack([starts, values]).T != 0, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        zeros = zero_among(dict(zip(system.variables + system.parameters, pattern, strict=True)))
        rows = np.flatnonzero(pattern[: len(starts)])
        members = np.flatnonzero(groups.ravel() == number)
        together = len(rows) and absent(system, zeros) == zeros and not switches(system)
        for batch in np.array_split(members, -(-len(members) // BATCH)):
            logs = None
            with np.errstate(all="ignore"):
                defined = np.isfinite(evaluate(system, starts[:, batch], 0.0, values[:, batch]))
            if together and defined.all():
                first = np.log(starts[np.ix_(rows, batch)])
                with np.errstate(all="ignore"):
                    logs = _step(system, zeros, first, values[:, batch], times, tolerance)
            if logs is not None:
                result[np.ix_(rows, batch)] = np.exp(logs, out=logs)
                continue
            for k in batch:  # stiff, switching, failing or fed from zero: one at a time
                try:
                    start, own = starts[:, k].tolist(), values[:, k].tolist()
                    result[:, k] = solve(system, start, own, times, tolerance)
                except SimulationError as error:
                    raise SimulationError(f"run {k}: {error}") from None
    return result


def _step(
    system: System,
    zeros: frozenset,
    state: np.ndarray,
    values: np.ndarray,
    times: np.ndarray,
    tolerance: float,
) -> np.ndarray | None:
    """Dormand and Prince's eighth-order method, with the step that the worst run allows.

    scipy's own driver would average the error over the runs. None means that the batch is stiff
    or has failed.
    """
    logged = log_rates(system, zeros)
    rates = (
        f for x, f in zip(system.variables, system.without(zeros), strict=True) if x not in zeros
    )
    bumps = find_bumps(System(logged.variables, tuple(rates), system.parameters))
    stride = bumps.stride if (values >= 0).all() else 0.0
    own = [row[0] if (row == row[0]).all() else np.ascontiguousarray(row) for row in values]
    result = np.empty((*state.shape, len(times)))
    stages = np.empty((16, *state.shape))
    flat = stages.reshape(16, -1)

    def blend(weights: np.ndarray) -> np.ndarray:
        return (weights @ flat[: len(weights)]).reshape(state.shape)

    now, step, done, stiff = 0.0, 1e-6 * times[-1], 0, 0
    longest = times[-1] / (1000 if logged.driven else 1)
    stages[0] = evaluate(logged, state, now, own)
    for _ in range(MAX_STEPS):
        step = min(step, longest)
        later = min(now + step, times[-1])
        step = later - now
        for s in range(1, 12):
            trial = state + blend(step * WEIGHTS[s])
            stages[s] = evaluate(logged, trial, now + NODES[s] * step, own)
        new = state + blend(step * WEIGHTS[12])
        stages[12] = evaluate(logged, new, later, own)
        fifth, third = ((blend(weights) ** 2).sum(0) for weights in ERRORS)
        error = step * np.max(fifth / np.sqrt(fifth + 0.01 * third + 1e-300)) / tolerance
        if bumps and error <= 1 and np.abs(new - state).max() >= stride:
            excess = _excess(
                bumps, [state, step * stages[0], new, step * stages[12]], now, step, own
            )
            error = max(error, min(excess, 10) ** 8)  # as an error, it grows as the eighth power
        if error <= 1:
            # Hairer's test: h·|λ| near the edge of the stability region, step after step.
            gap = np.abs(new - trial).max(0) + 1e-15
            stiff += np.max(step * np.abs(stages[12] - stages[11]).max(0) / gap) > 4
            in_range = logged.lowest_log < new.min() and new.max() < LARGEST_LOG
            if not in_range or (stiff > 500 and times[-1] - now > 5000 * step):
                return None
            upto = int(np.searchsorted(times, later, "right"))
            if upto > done:
                for s in range(13, 16):
                    trial = state + blend(step * WEIGHTS[s])
                    stages[s] = evaluate(logged, trial, now + NODES[s] * step, own)
                weights = step * dense((times[done:upto] - now) / step)
                result[..., done:upto] = state[..., None] + np.tensordot(stages, weights, (0, 1))
                done = upto
            if done == len(times):
                return result
            now, state, stages[0] = later, new, stages[12]
        step *= np.clip(0.9 * np.nan_to_num(error, nan=1e9) ** -0.125, 0.2, 5)
        if step < 1e-12 * now + 1e-100:
            break
    return None


def _excess(bumps: Bumps, ends: list[np.ndarray], now: float, step: float, own: list) -> float:
    """How much too long a step is for the bumps, along the cubic with the given ends and slopes."""
    s = FRACTIONS
    cubic = [(1 + 2 * s) * (1 - s) ** 2, s * (1 - s) ** 2, s**2 * (3 - 2 * s), s**2 * (s - 1)]
    states = np.exp(np.transpose(cubic) @ np.stack(ends, axis=1))
    return float(bumps.excess(states, now + step * s[:, None], own).max())


def dense(s: np.ndarray) -> np.ndarray:
    """The weights of the sixteen stages that interpolate at fractions `s` of a step."""
    return np.cumprod([s, 1 - s, s, 1 - s, s, 1 - s, s], axis=0).T @ _INTERPOLANT
