"""Equilibria by Newton's method from many starts, for models the exact method cannot take."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy as sp

from foodweb._analysis.exact import supports, undefined_note
from foodweb._analysis.numeric.deadline import Deadline
from foodweb._analysis.numeric.flat import flat_directions, nature
from foodweb._analysis.numeric.linear import linearised
from foodweb._core.system import System, absent, evaluate, log_rates
from foodweb.results import Continuum, Equilibrium, Findings

MAX_FACES = 512
FEW = 5  # roots, which are enough to show a continuum
VectorField = Callable[[np.ndarray], np.ndarray]


@lru_cache(maxsize=32)
def reordered(system: System) -> System:
    """The same equilibria, with an equation such as x' = y moved to the variable that it zeroes.

    The face y = 0 is then invariant, and so is searched.
    """
    rates, variables = list(system.rates), system.variables
    fed = [i for i, x in enumerate(variables) if system.without([x])[i] != 0]
    for i, j in itertools.permutations(fed, 2):
        own, other = (rates[i].xreplace({variables[k]: sp.S.Zero}) for k in (i, j))
        if other == 0 and own != 0:
            rates[i], rates[j] = rates[j], rates[i]
    return system.with_rates(rates)


def invariant_faces(system: System, *, by_turns: bool = False) -> Iterator[frozenset[sp.Symbol]]:
    """Sets of species that can be absent together; in a large web, the largest and smallest.

    Taking the two sorts `by_turns` lets a search that is cut short see some of each.
    """
    everyone = frozenset(system.variables)
    few = itertools.islice(supports(len(everyone)), MAX_FACES // 2)
    small = [frozenset(system.variables[i] for i in chosen) for chosen in few]
    large = [everyone - s for s in small]
    order = itertools.chain(*zip(large, small, strict=True)) if by_turns else large + small[::-1]
    for zeros in dict.fromkeys(order):
        if absent(system, zeros) == zeros:
            yield zeros


def slopes(field: VectorField, points: np.ndarray) -> np.ndarray:
    """Jacobians by central differences, one for each column of `points`."""
    shifts = 1e-6 * np.eye(len(points))[:, :, None]
    ahead, behind = (field(points[:, None, :] + sign * shifts) for sign in (1, -1))
    return ((ahead - behind) / 2e-6).transpose(2, 0, 1)


def logarithmic_step(relative: np.ndarray) -> np.ndarray:
    """Newton's step in logarithms, which keeps the ratio of stages that grow rare together."""
    return relative / np.maximum(1, np.abs(relative).max(1, keepdims=True) / 2)


def newton(
    linearise: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
    logs: np.ndarray,
    advance: Callable[[np.ndarray], np.ndarray] = logarithmic_step,
    *,
    thorough: bool = False,
) -> np.ndarray:
    """The root, or NaN, that each row of `logs` leads to.

    `linearise` takes the numbers of some rows and their points, and gives the rates and Jacobians.
    A guess that meets a singular Jacobian or keeps heading below zero is given up. A `thorough`
    search is slower: it follows those too, by least squares, and so can end on a continuum.
    """
    found, rows, falls = np.full_like(logs, np.nan), np.arange(len(logs)), np.zeros(len(logs))
    rounds, bound, tolerance = (80, 100, 1e-7) if thorough else (40, 60, 1e-8)
    for _ in range(rounds):
        if not rows.size:
            break
        rates, jacobians = linearise(rows, logs)
        scale = np.abs(jacobians).max(2)
        scale[(scale == 0) & (rates == 0)] = 1
        rates, jacobians = rates / scale, jacobians / scale[:, :, None]
        alive = np.isfinite(rates + scale).all(1) if thorough else abs(np.linalg.det(jacobians)) > 0
        jacobians[~alive] = np.eye(logs.shape[1])
        if thorough:
            step = -(np.linalg.pinv(jacobians, rcond=1e-8) @ rates[:, :, None])[:, :, 0]
        else:
            step = -np.linalg.solve(jacobians, rates[:, :, None])[:, :, 0]
            falls += (step <= -1).any(1)
        logs, still = logs + advance(step), np.abs(step).max(1) < tolerance
        alive &= (falls < 7) & (np.abs(logs) < bound).all(1)
        done = alive & still & (np.abs(rates).max(1) < 1e-7)
        found[rows[done]] = logs[done]
        rows, logs, falls = (array[alive & ~still] for array in (rows, logs, falls))
    return found


def roots(field: VectorField, size: int) -> list[np.ndarray]:
    """The different zeros that scattered guesses lead to, in logarithmic coordinates."""
    if not size:
        return [np.zeros(0)]
    guesses = np.random.default_rng(0).normal(size=(size, 96)) * np.geomspace(0.3, 8, 96)
    ends = newton(lambda _, p: (field(p.T).T, slopes(field, p.T)), guesses.T, thorough=True)
    found: list[np.ndarray] = []
    for point in ends[~np.isnan(ends[:, 0])]:
        if all(np.abs(point - other).max() > 1e-5 for other in found):
            found.append(point)
    return sorted(found, key=tuple)


def roots_on(face: System, values: Sequence[float]) -> tuple[list[np.ndarray], int]:
    """The isolated equilibria of a face, and the dimension of a continuum of others, or else 0."""

    def field(logs: np.ndarray) -> np.ndarray:
        return evaluate(face, logs, 0.0, np.array(values))

    points = roots(field, len(face.variables))
    if not (points and face.variables):
        return points, 0
    pairs = list(zip(points, slopes(field, np.array(points).T), strict=True))
    isolated = [point for point, jacobian in pairs if not flat_directions(jacobian)]
    flat = [(point, jacobian) for point, jacobian in pairs if flat_directions(jacobian)]
    # Far out, no number of digits is enough. So the roots nearest to 1 speak for the others.
    judged = sorted(flat, key=lambda pair: np.abs(pair[0]).max())[:FEW]
    natures = [nature(face, values, point, jacobian) for point, jacobian in judged]
    if len(judged) == FEW and natures.count("continuum") > FEW / 2:
        return isolated, int(np.median([flat_directions(jacobian) for _, jacobian in judged]))
    kept = ["isolated"] if "mirage" in natures else ["isolated", "continuum"]
    for (point, _), verdict in zip(judged, natures, strict=True):
        if verdict in kept and all(np.abs(point - other).max() > 1e-3 for other in isolated):
            isolated.append(point)
    return sorted(isolated, key=tuple), 0


def equilibrium_at(
    system: System, face: System, logs: np.ndarray, values: Sequence[float]
) -> Equilibrium:
    """The equilibrium with these logarithms for the variables of `face`, and zero elsewhere."""
    present = dict(zip(face.variables, np.exp(logs).tolist(), strict=True))
    return linearised(system, [present.get(x, 0.0) for x in system.variables], values)


def _as_far_as_known(
    system: System, face: System, logs: np.ndarray, values: Sequence[float]
) -> Equilibrium:
    """An equilibrium, without the words that a small error in its place would change.

    A multiple root is located roughly, and its zero eigenvalue comes out as that error.
    """
    here = equilibrium_at(system, face, logs, values)
    for shift in (1e-5, -1e-5):
        beside = equilibrium_at(system, face, logs + shift, values)
        if beside.stability != here.stability:
            here = replace(here, stability="undecided")
        if beside.kind != here.kind:
            here = replace(here, kind=None)
        pairs = zip(here.eigenvalues, beside.eigenvalues, strict=False)
        drifting = [abs(z.real - moved.real) > abs(z.real) / 10 for z, moved in pairs]
        if any(drifting):
            here = replace(here, kind=None)
        if drifting and drifting[0]:
            here = replace(here, stability="undecided")
    return here


@np.errstate(all="ignore")
def numerical_equilibria(
    system: System, values: Sequence[float], seconds: float = math.inf
) -> Findings[Equilibrium]:
    """The equilibria that a search finds in the time. Others may exist."""
    found, deadline = Findings[Equilibrium](complete=False), Deadline(seconds)
    if sp.Tuple(*system.without(system.variables)).has(sp.nan, sp.zoo):
        found.note(undefined_note(" = ".join(map(str, system.variables))))
    for zeros in deadline.during(invariant_faces(reordered(system), by_turns=True)):
        face = log_rates(reordered(system), zeros)
        points, dimension = roots_on(face, values)
        if dimension:
            found.continua.append(Continuum(tuple(x.name for x in face.variables), dimension))
        for point in points:
            here = _as_far_as_known(system, face, point, values)
            state = np.array(list(here.point.values()))
            if divisor := _zero_divisor(system, state, values):
                found.note(undefined_note(divisor))
            elif np.isfinite(evaluate(system, state, 0.0, np.array(values))).all():
                found.append(here)
                if not here.eigenvalues:
                    found.note(_no_jacobian(here))
    found.sort(key=lambda e: (len(e.present), [value == 0 for value in e.point.values()]))
    return deadline.noted(found)


def _no_jacobian(equilibrium: Equilibrium) -> str:
    place = ", ".join(f"{x} = {value:.6g}" for x, value in equilibrium.point.items())
    return (
        f"No Jacobian was found at {place}, as at a corner, a jump or an infinite slope. "
        "So linearisation says nothing of stability there."
    )


def _zero_divisor(system: System, state: np.ndarray, values: Sequence[float]) -> str | None:
    """A divisor whose terms cancel at a state, or are all zero."""
    for power in sp.ordered(sp.Tuple(*system.rates).atoms(sp.Pow)):
        if power.exp.is_negative:
            parts = system.with_rates(sp.Add.make_args(power.base))
            terms = evaluate(parts, state, 0.0, np.array(values))
            if abs(terms.sum()) <= 1e-7 * np.abs(terms).sum() < math.inf:
                return str(power.base)
    return None
