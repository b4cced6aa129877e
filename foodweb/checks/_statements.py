"""Whether a relation holds: everywhere, or at one exact point."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom

from foodweb._core.reading import exact
from foodweb.checks._check import (
    EVALUATED,
    PARTLY_EVALUATED,
    Check,
    Place,
    resting_on,
    tested,
    with_caveats,
)
from foodweb.checks._points import by_name, exact_point, rounded
from foodweb.errors import ClaimError
from foodweb.notation import in_words, is_brief, latex, series
from foodweb.proof import (
    Values,
    doubtful_float,
    find_witness,
    merge_namesakes,
    merging_remarks,
    objection,
    prove,
    relation,
    statement_of,
    truth,
)

_UNUSED = "Python had already decided this, so the point was not used. For a == b write Eq(a, b)."


def proved(statement: Any, given: Any = (), detail: str = "", *, timeout: float = 60) -> Check:
    """Whether a relation holds wherever the hypotheses do, as `foodweb.prove` decides it.

    It is false only at a point where everything is defined. If it fails nowhere but at a zero
    denominator, say, the check is undecided and names that point.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> proved(x**2 > x, given=x > 1).holds
        True
    """
    statement, given = _listed(statement), _listed(given)
    caveats = _caveats(statement, given)
    parts = statement_of(statement, ClaimError), relation(given)
    statement, given = merge_namesakes(parts, ClaimError)
    symbols = sorted(sp.Tuple(statement, given).free_symbols, key=str)
    if unreal := [s for s in symbols if s.is_complex and not s.is_real]:
        reason = f"{unreal[0]} is complex, and every symbol here stands for a real number"
        return Check(None, "symbolic", f"Undecided: {reason}.")
    remarks = merging_remarks(parts)
    if plain := [f"${latex(s)}$" for s in symbols if not s.is_real]:
        remarks.append(f"This is for real {series(plain)}.")
    result = prove(statement, given, timeout=timeout)
    if result.verdict == "proved":
        check = Check(True, "symbolic", detail or _proof(statement, given, result.reason))
    elif result.verdict == "refuted":
        check = _refutation(statement, given, result.counterexample or {}, timeout)
    else:
        check = Check(None, "symbolic", f"Undecided: {result.reason}.")
    return replace(check, detail=with_caveats(" ".join([check.detail, *remarks]), caveats))


def _listed(relations: Any) -> Any:
    """Nested lists in place of any generators, which could be read only once."""
    if isinstance(relations, Iterable) and not isinstance(relations, str | sp.Basic):
        return [_listed(part) for part in relations]
    return relations


def _caveats(statement: Any, given: Any = ()) -> list[str]:
    """What the reader must be told, if sympy had made True or False of something."""
    stated = [isinstance(part, BooleanAtom) for part in sp.flatten([statement], cls=list)]
    assumed = [isinstance(part, BooleanAtom) for part in sp.flatten([given], cls=list)]
    if all(stated):
        return [EVALUATED]
    return [PARTLY_EVALUATED] if any(stated + assumed) else []


def _refutation(statement: Boolean, given: Boolean, values: Values, timeout: float) -> Check:
    """`prove` counts a point where the statement is undefined. A verdict needs a better one."""
    if fault := objection(statement, given, values):
        better = find_witness(statement, given, timeout)
        if better is None:
            doubt = f"Undecided: {fault}, and no other counterexample was found."
            return Check(None, "symbolic", f"{_take(values)} {doubt}".strip())
        values = better
    text = f"{_take(values)} {_failure(statement, values)}".strip()
    return Check(False, "exact", text, _places=(Place(by_name(values), statement, given),))


def _proof(statement: Boolean, given: Boolean, reason: str) -> str:
    """What was proved and how, if that fits in a sentence."""
    if statement == sp.true:
        return EVALUATED
    if not is_brief(statement, given):
        return f"Proved by {reason}."
    scope = "always" if given == sp.true else f"whenever {_all_of(given)}"
    return f"By {reason}, {_all_of(statement)} {scope}."


def _all_of(condition: Boolean) -> str:
    return series([f"${latex(part)}$" for part in sp.ordered(sp.And.make_args(condition))])


def _take(values: Values) -> str:
    return f"Take {in_words(values)}." if values else ""


def _failure(statement: Any, values: Values) -> str:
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
    A point that does not refute the statement leaves it undecided, and so do checks that were made
    at another point. Here `detail` says what goes wrong at the point.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> counterexample(x**2 > x, given=x < 5, at={x: 0.5}).holds
        False
    """
    hypotheses = _listed(given)
    hypotheses = hypotheses if isinstance(hypotheses, list) else [hypotheses]
    stated = merge_namesakes([_listed(statement), *hypotheses], ClaimError)
    relations = [part for part in sp.flatten(stated, cls=list) if isinstance(part, sp.Basic)]
    values = exact_point(at, sp.Tuple(*merge_namesakes(relations, ClaimError)).free_symbols)
    parts = [part if isinstance(part, Check) else exactly(part, "", at=at) for part in stated]
    if parts[0].holds is False:
        parts[0] = _at_one_point(parts[0], parts[1:], by_name(values))
    if parts[0].holds is not False or not all(part.holds for part in parts[1:]):
        return Check(None, "exact", _no_counterexample(parts[0], parts[1:]))
    own = parts[0].detail if isinstance(statement, Check) else ""
    text = detail or own or _failure(stated[0], values)
    if not text.startswith(_take(values)):
        text = f"{_take(values)} {text}"
    if isinstance(statement, bool) and at:
        text = f"{text} {_UNUSED}"
    # What holds for all values holds exactly at this point.
    parts = [replace(p, evidence="exact") if p.evidence == "symbolic" else p for p in parts]
    return resting_on(parts, False, text)


def _no_counterexample(statement: Check, hypotheses: list[Check]) -> str:
    reasons = ["The statement holds there."] if statement.holds else []
    if any(part.holds is False for part in hypotheses):
        reasons.append("A hypothesis fails there.")
    reasons += [part.detail for part in (statement, *hypotheses) if part.holds is None]
    return " ".join(["The point offered is not a counterexample.", *dict.fromkeys(reasons)])


def _at_one_point(failed: Check, hypotheses: list[Check], offered: dict[str, sp.Expr]) -> Check:
    """A failed check, if it fails at the point offered and where the hypotheses were checked.

    The hypotheses may try the equilibria of several readings of a model. Then one must be ours.
    """
    places = [place for check in hypotheses for place in check._places]
    met = [place.values for place in places if not place.of_equilibrium]
    readings = [place.values for place in places if place.of_equilibrium]
    ours = [r for r in readings if any(_agree(r, place.values) for place in failed._places)]
    met += (ours or readings)[:1]
    elsewhere = Check(None, "exact", "Its checks were made at different points.")
    if not all(_agree(values, offered) for values in met):
        return elsewhere
    if not failed._places:
        return failed
    for place in failed._places:
        same_values = all(_agree(place.values, values) for values in (offered, *met))
        if same_values and _is_at_equilibrium(place, offered):
            return failed
    for place in failed._places:
        if place.statement is not None:
            named = place.values | {x: v for values in (*met, offered) for x, v in values.items()}
            symbols = place.statement.free_symbols | place.given.free_symbols
            values = {s: named[str(s)] for s in symbols}
            if fault := objection(place.statement, place.given, values):
                elsewhere = Check(None, "exact", f"The check failed elsewhere, and {fault}.")
            elif all(_agree(named, other) for other in met):
                text = f"{_take(values)} {_failure(place.statement, values)}"
                return Check(False, "exact", text, _places=(Place(by_name(values)),))
    return elsewhere


def _is_at_equilibrium(place: Place, offered: dict[str, sp.Expr]) -> bool:
    """Whether any coordinates offered are known to be those of the equilibrium that failed."""
    view = place.viewpoint
    if view is None or (view.point is None and view.present is None):
        return True
    if view.point is None:  # a theorem does not say at which of several it failed
        return not any(x.name in offered for x in view.system.variables)
    return _agree({x: exact(value) for x, value in view.point.items()}, offered)


def _agree(one: dict[str, sp.Expr], other: dict[str, sp.Expr]) -> bool:
    shared = one.keys() & other.keys()
    return all(truth(sp.Eq(one[x], other[x], evaluate=False), {}) for x in shared)


def exactly(condition: Any, detail: str, *, at: Mapping = {}) -> Check:
    """A relation at one point, evaluated in rational or algebraic arithmetic.

    Where the relation is undefined, the check is undecided.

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
        check = tested(condition, "exact", detail)
        return replace(check, detail=f"{check.detail} {_UNUSED}".strip()) if at else check
    condition = _listed(condition)
    caveats = _caveats(condition)
    (condition,) = merge_namesakes([statement_of(condition, ClaimError)], ClaimError)
    values = exact_point(at, condition.free_symbols)
    if advice := doubtful_float(condition):
        return Check(None, "numerical", f"Undecided: {advice}.")

    holds = truth(condition, values)
    floats = {s: x for s, x in rounded(at, values).items() if s in condition.free_symbols}
    if holds is not None and truth(condition, values | floats) is None:
        return Check(None, "numerical", f"Undecided: {doubtful_float(*floats.values())}.")
    fault = None if holds else objection(condition, sp.true, values)
    if fault:
        check = tested(None, "exact", detail, f"Undecided: {fault}.")
    else:
        check = tested(holds, "exact", detail)
    text = with_caveats(check.detail, caveats)
    return replace(check, detail=text, _places=(Place(by_name(values)),))
