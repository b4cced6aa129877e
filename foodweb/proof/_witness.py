"""A witness is a point that refutes a statement. `objection` alone decides whether it stands up."""

from contextlib import suppress

import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.base import UNFINISHED, within
from foodweb.proof._logic import Values, admissible, is_defined, samples, truth
from foodweb.proof._signs import Point
from foodweb.proof._smt import Z3Solver


def objection(statement: Boolean, given: Boolean, values: Point) -> str | None:
    """Why a point is no witness against a statement, or None if it is one.

    A witness is real, everything is defined there, it meets the hypotheses, and it breaks the
    statement.
    """
    missing = (statement.free_symbols | given.free_symbols) - set(values)
    if missing:
        return f"the point gives no value for {', '.join(sorted(map(str, missing)))}"
    for formula, name, wanted in (
        (given, "a hypothesis", True),
        (statement, "the statement", False),
    ):
        defined = is_defined(formula, values)
        if defined is False:
            return f"{name} is undefined there, or is not real"
        found = truth(formula, values)
        if found is None or defined is None:
            return f"exact arithmetic could not decide {name} there"
        if found != wanted:
            return f"{name} {'holds' if found else 'fails'} there"
    if not (all(value.is_real for value in values.values()) and admissible(values)):
        return "the point is not real, or breaks its symbols' assumptions"
    return None


def sample_witness(statement: Boolean, given: Boolean, count: int) -> Values | None:
    """The plainest witness among some points with small coordinates."""
    for values in samples(statement.free_symbols | given.free_symbols, count):
        if objection(statement, given, values) is None:
            return values
    return None


def find_witness(statement: Boolean, given: Boolean, timeout: float) -> Values | None:
    """A witness from many samples or else from z3, if one is found in time."""
    with suppress(*UNFINISHED):
        return within(timeout, _search, statement, given)
    return None


def _search(statement: Boolean, given: Boolean) -> Values | None:
    values = sample_witness(statement, given, 60)
    if values is not None:
        return values
    solver = Z3Solver(sp.Tuple(statement, given).free_symbols)
    with suppress(NotImplementedError):
        values = solver.find(given, breaking=statement, defined=True)
    if values is None or objection(statement, given, values):
        return None
    return values
