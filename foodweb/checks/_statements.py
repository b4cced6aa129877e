"""Whether a relation holds: everywhere, or at one exact point."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.reading import exact
from foodweb.checks._check import Check, resting_on, tested
from foodweb.errors import ClaimError
from foodweb.notation import in_words, is_brief, latex, series
from foodweb.proof import (
    admissible,
    doubtful_float,
    merge_namesakes,
    prove,
    relation,
    statement_of,
    truth,
)


def exact_point(at: Mapping, symbols: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """A user's point, with exact values. A key stands for the symbol that has its name."""
    named = {str(s): s for s in symbols}
    own = {key: key if isinstance(key, sp.Symbol) else sp.Symbol(str(key)) for key in at}
    values = {named.get(str(key), own[key]): exact(value) for key, value in at.items()}
    if not admissible(values):
        raise ClaimError(f"the point {values} breaks its symbols' assumptions")
    return values


def proved(statement: Any, given: Any = (), detail: str = "", *, timeout: float = 60) -> Check:
    """Whether a relation holds wherever the hypotheses do, as `foodweb.prove` decides it.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> proved(x**2 > x, given=x > 1).holds
        True
    """
    parts = statement_of(statement, ClaimError), relation(given)
    statement, given = merge_namesakes(parts, ClaimError)
    result = prove(statement, given, timeout=timeout)
    if result.verdict == "undecided":
        return Check(None, "symbolic", f"Undecided: {result.reason}.")
    if result.verdict == "refuted":
        values = result.counterexample or {}
        return Check(False, "exact", f"{_take(values)} {_failure(statement, values)}".strip())
    return Check(True, "symbolic", detail or _proof(statement, given, result.reason))


def _proof(statement: Boolean, given: Boolean, reason: str) -> str:
    """What was proved and how, if that fits in a sentence."""
    if statement == sp.true:
        return "sympy evaluates it to True as it is written, with any floats rounded."
    if not is_brief(statement, given):
        return f"Proved by {reason}."
    scope = "always" if given == sp.true else f"whenever {_all_of(given)}"
    return f"By {reason}, {_all_of(statement)} {scope}."


def _all_of(condition: Boolean) -> str:
    return series([f"${latex(part)}$" for part in sp.ordered(sp.And.make_args(condition))])


def _take(values: Mapping[sp.Symbol, sp.Expr]) -> str:
    return f"Take {in_words(values)}." if values else ""


def _failure(statement: Any, values: Mapping[sp.Symbol, sp.Expr]) -> str:
    """What goes wrong at a point, for a check that was given no sentence of its own."""
    if not values or not isinstance(statement, Boolean):
        return "The statement is then false." if values else "It is false."
    named = f"${latex(statement)}$" if is_brief(statement) else "the statement"
    if isinstance(statement, sp.Rel):
        sides = [side.xreplace(values) for side in statement.args]
        if all(side.is_real for side in map(sp.S, sides)) and is_brief(*sides):
            return f"Then {named} would say ${latex(statement.func(*sides, evaluate=False))}$."
    return f"Then {named} is false."


def counterexample(statement: Any, given: Any = (), detail: str = "", *, at: Mapping = {}) -> Check:
    """Refute a statement at one exact point, without z3.

    The statement and each hypothesis are a relation, evaluated `at` the point, or a check, whose
    evidence then counts towards the label. A bare truth value is taken as in `exactly`.
    A point that does not refute the statement leaves it undecided. Here `detail` says what goes
    wrong at the point.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> counterexample(x**2 > x, given=x < 5, at={x: 0.5}).holds
        False
    """
    hypotheses = given if isinstance(given, list | tuple) else [given]
    stated = merge_namesakes([statement, *hypotheses], ClaimError)
    values = exact_point(at, sp.Tuple(*(p for p in stated if isinstance(p, sp.Basic))).free_symbols)
    parts = [part if isinstance(part, Check) else exactly(part, "", at=values) for part in stated]
    if parts[0].holds is not False or not all(part.holds for part in parts[1:]):
        doubts = (part.detail for part in parts if part.holds is None)
        detail = " ".join(["The point offered is not a counterexample.", *doubts])
        return Check(None, "exact", detail.strip())
    detail = detail or parts[0].detail or _failure(stated[0], values)
    # What holds for all values holds exactly at this point.
    parts = [replace(p, evidence="exact") if p.evidence == "symbolic" else p for p in parts]
    return resting_on(parts, False, f"{_take(values)} {detail}".strip())


def exactly(condition: Any, detail: str, *, at: Mapping = {}) -> Check:
    """A relation at one point, evaluated in rational or algebraic arithmetic.

    A bare True or False is accepted on trust, because it does not show how it was found. Prefer a
    relation with `at`, or `compare` or `stability`, which see for themselves whether it is exact.

    Example:
        >>> x = sp.Symbol("x")
        >>> exactly(x**2 > 2, "It is above the root.", at={x: 1.5}).holds
        True
    """
    if isinstance(condition, np.bool_):
        raise ClaimError("this condition was computed in floating point; use numerically()")
    if isinstance(condition, bool):
        return tested(condition, "exact", detail)
    (condition,) = merge_namesakes([statement_of(condition, ClaimError)], ClaimError)
    values = exact_point(at, condition.free_symbols)
    if advice := doubtful_float(condition):
        return Check(None, "numerical", f"Undecided: {advice}.")
    return tested(truth(condition, values), "exact", detail)
