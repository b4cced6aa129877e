"""Equilibria, bifurcations and branches: exactly if that can be done in time, or numerically."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import sympy as sp

from foodweb._analysis.exact import (
    Branch,
    Interval,
    divisors,
    exact_bifurcations,
    exact_branches,
    exact_equilibria,
)
from foodweb._analysis.numeric import (
    CUT_SHORT,
    linearised,
    numerical_bifurcations,
    numerical_branches,
    numerical_equilibria,
)
from foodweb._core.base import UNFINISHED, check_limit, substitute, within
from foodweb._core.system import Problem, Sweep
from foodweb.errors import ModelError
from foodweb.results import Bifurcation, Equilibrium, Findings

EXACT_SHARE = 0.75  # of a time limit; the rest is kept for the numerical search
SHORTEST_SEARCH = 2.0  # seconds, so that even a tiny limit gives an answer


def find_equilibria(problem: Problem, timeout: float) -> Findings[Equilibrium]:
    """The non-negative equilibria, with any continua beside them."""
    exact = partial(exact_equilibria, *_at_values(problem))
    found = _exact_or_numerical(exact, partial(_searched, problem), timeout)
    values = {p.name: value for p, value in problem.values().items()}
    found[:] = [replace(each, _parameters=values, _system=problem.system) for each in found]
    return found


def _searched(problem: Problem, seconds: float) -> Findings[Equilibrium]:
    return numerical_equilibria(problem.written_out(), problem.floats(), seconds)


def find_bifurcations(sweep: Sweep, timeout: float) -> Findings[Bifurcation]:
    """The bifurcations along a sweep."""
    exact = _along(exact_bifurcations, sweep)
    found = _exact_or_numerical(exact, partial(numerical_bifurcations, sweep), timeout)
    for event in found:
        if event._caveat:
            name = "fold" if event.kind == "fold" else "transcritical point"
            place = f"{sweep.parameter} = {float(event.value):.6g}"
            found.note(f"The {name} at {place} is degenerate: {event._caveat}.")
    return found


def find_branches(sweep: Sweep, timeout: float) -> Findings[Branch]:
    """The branches of equilibria along a sweep."""
    exact = _along(exact_branches, sweep)
    return _exact_or_numerical(exact, partial(numerical_branches, sweep), timeout)


@np.errstate(all="ignore")
def points_on(sweep: Sweep, found: Iterable[Branch]) -> list[tuple[float, Equilibrium]]:
    """The equilibria along some branches, each with its value of the parameter."""
    points = []
    for branch in found:
        rows = zip(branch.table.tolist(), branch.stability, branch.limit, strict=True)
        for (value, *state), word, limit in rows:
            if not limit:
                rough = linearised(sweep.system, state, sweep.floats(value))
                kind = rough.kind if rough.stability == word else None
                points.append((value, replace(rough, stability=word, kind=kind)))
    return points


def _at_values(problem: Problem, free: sp.Symbol | None = None) -> tuple[dict, list[sp.Expr]]:
    """The rates and what they divide by, with values in place of all parameters but `free`."""
    problem.require_autonomous()
    system, values = problem.system, {p: v for p, v in problem.values().items() if p != free}
    try:
        rates = {x: substitute(rate, values) for x, rate in system.equations.items()}
    except ModelError as error:
        raise ModelError(f"with these parameter values: {error}") from None
    return rates, divisors(system.rates, values)


def _along(method: Callable[..., Findings], sweep: Sweep) -> Callable[[], Findings]:
    rates, written = _at_values(sweep.problem, sweep.parameter)
    return partial(method, rates, Interval(sweep.parameter, sweep.low, sweep.high), written)


def _exact_or_numerical(
    exact: Callable[[], Findings], search: Callable[[float], Findings], limit: float
) -> Findings:
    """Try `exact`, and then `search`, which is asked to return a little before it is killed."""
    check_limit(limit)
    began, share = time.monotonic(), EXACT_SHARE * float(limit)
    try:
        return within(share, exact)
    except (NotImplementedError, *UNFINISHED) as reason:
        note = f"Found numerically, so some may be missing (exact method: {reason})."
    left = max(float(limit) - min(time.monotonic() - began, share), SHORTEST_SEARCH)
    try:
        found = within(left, search, 0.8 * left)
    except UNFINISHED as reason:
        found = Findings(complete=False)
        found.note(CUT_SHORT if isinstance(reason, TimeoutError) else f"In the search, {reason}.")
    found.note(note)
    return found
