"""Checks of what is stated about a model: a bifurcation's value, and the links of its web."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from foodweb._analysis.finding import find_bifurcations, find_branches
from foodweb._analysis.links import Link, find_links, meets_every_threshold, responses
from foodweb._core.base import rounded_floats
from foodweb._core.reading import exact
from foodweb._core.system import Problem
from foodweb.checks._check import Check, Place
from foodweb.errors import ClaimError
from foodweb.model import Model, problem_of
from foodweb.notation import latex, series
from foodweb.proof import doubtful_float, exact_sign
from foodweb.results import Bifurcation

_KINDS = {"hopf": "Hopf point", "fold": "fold", "transcritical": "transcritical point"}
_CRITICALITIES = ("supercritical", "subcritical", "degenerate")
_LOWERING = ("eats", "competes with", "harms", "infects")
_RAISING = ("helps", "becomes", "produces", "gives birth to", "remembers")


def bifurcation(
    model: Model,
    parameter: Any,
    kind: str,
    value: Any,
    tolerance: Any,
    *,
    present: str | None = None,
    criticality: str | None = None,
    timeout: float = 30,
) -> Check:
    """Whether there is a "hopf", "fold" or "transcritical" point within `tolerance` of `value`.

    The other parameters keep the model's values. If there is no such point, the detail names the
    nearest of that kind. The evidence is exact for a rational model. A search that is not
    complete, as a numerical one never is, can confirm a value but not refute it.

    Args:
        present: the positive variables of the equilibrium, as in "x y"; by default any will do.
            Two branches meet at a transcritical point, and either may be named.
        criticality: for a Hopf point, "supercritical", "subcritical" or "degenerate".
        timeout: the seconds allowed for each search, as in `Model.bifurcations`.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x/K - y/(1 + x)) \\n y' = y*(x/(1 + x) - 1/2)")
        >>> bifurcation(model, "K", "hopf", 3, 0.005, criticality="supercritical").holds
        True
        >>> print(bifurcation(model, "K", "hopf", 2.9, 0.05).detail.replace(". ", ".\\n"))
        There is no Hopf point within $0.05$ of $K = 2.9$.
        The nearest is a supercritical Hopf point at $K = 3$, where $x = 1$ and $y = 1.33333$.
    """
    problem, kind = problem_of(model), str(kind).lower()
    name, value, tolerance = problem.parameter(parameter), exact(value), exact(tolerance)
    face = None if present is None else problem.present(present)
    if kind not in _KINDS:
        raise ClaimError(f"a bifurcation's kind is one of {', '.join(_KINDS)}, not {kind!r}")
    if criticality is not None and (kind != "hopf" or criticality not in _CRITICALITIES):
        raise ClaimError(f"criticality is for a Hopf point, and is {series(_CRITICALITIES, 'or')}")
    if tolerance < 0:
        raise ClaimError(f"a tolerance cannot be negative, as {float(tolerance):g} is")
    check = _bifurcation(model, name, kind, value, tolerance, face, criticality, timeout)
    return replace(check, _places=(Place(_fixed(problem, name)),))


def _fixed(problem: Problem, varied: str) -> dict[str, sp.Expr]:
    """The values of the parameters that do not vary."""
    return {
        p: value for p, value in problem.parameters.items() if p != varied and value is not None
    }


def _bifurcation(
    model: Model,
    name: str,
    kind: str,
    value: sp.Expr,
    tolerance: sp.Expr,
    face: list[str] | None,
    criticality: str | None,
    timeout: float,
) -> Check:
    """The verdict, once the arguments have been read."""
    problem = problem_of(model)

    def wanted(found: Iterable[Bifurcation]) -> list[Bifurcation]:
        alike = (b for b in found if b.kind == kind and _on(face, b, problem, name, timeout))
        return sorted(alike, key=lambda b: abs(b.value - value).evalf(30))

    def is_close(b: Bifurcation, slack: sp.Expr = sp.S.Zero) -> bool:
        gap = sp.Abs(exact(b.value) - value, evaluate=False)
        return exact_sign(gap - tolerance - slack, {}) != 1

    scale = max(abs(value), tolerance) or sp.S.One
    reach = max(tolerance, scale / 10**12) if tolerance else scale / 1000
    near = find_bifurcations(problem.sweep(name, value - reach, value + reach), timeout)
    events, scope = wanted(near), ""
    if not any(map(is_close, events)):
        factor = 10**12 if near.complete else 10**3  # a numerical search thins out over more
        positive = value > 0 and model.symbols(name).is_positive
        low = scale / factor if positive else -scale * factor
        high = scale * factor
        wide = find_bifurcations(problem.sweep(name, low, high), timeout)
        events = wanted([*near, *wide])
        scope = f"from ${_short(low)}$ to ${_short(high)}$"

    close = list(filter(is_close, events))
    symbol = latex(sp.Symbol(name))
    nearness = f"within ${_short(tolerance)}$ of" if tolerance else "exactly at"
    stated = f"{nearness} ${symbol} = {_short(value, 15)}$"
    for b in close:
        if criticality in (None, b.criticality):
            evidence = "numerical" if isinstance(b.value, float) else "exact"
            caveat = f" It is degenerate: {b._caveat}." if b._caveat else ""
            agreement = f" That is {stated}." if tolerance else ""
            return Check(True, evidence, f"There is {_described(b, symbol)}.{agreement}{caveat}")
    fixed = _fixed(problem, name).values()
    advice = doubtful_float(*rounded_floats(value, *fixed, *problem.system.rates))
    if advice and not close and any(is_close(b, slack=scale / 10**13) for b in events):
        return Check(None, "numerical", f"Undecided: {advice}.")

    sought = _sought(kind, criticality, face)
    if not events:
        rest = f"None was found for ${symbol}$ {scope}."
    elif near.complete:
        rest = f"The nearest is {_described(events[0], symbol)}."
    else:
        rest = f"The nearest found is {_described(events[0], symbol)}."
    others = [b for b in near if is_close(b) and b not in close]
    if others:
        rest += f" There is {_described(others[0], symbol)}."
    if any(b.criticality is None for b in close):
        return Check(None, "numerical", f"Its criticality could not be told. {rest}")
    if near.complete:
        return Check(False, "exact", f"There is no {sought} {stated}. {rest}")
    doubt = f"No {sought} was found {stated}, but the search was not complete."
    return Check(None, "numerical", f"{doubt} {rest}")


def _sought(kind: str, criticality: str | None, face: list[str] | None) -> str:
    named = f"{criticality or ''} {_KINDS[kind]}".strip()
    if face is None:
        return named
    if not face:
        return f"{named} with nothing present"
    return f"{named} with just {series([f'${latex(sp.Symbol(x))}$' for x in face])} present"


def _on(face: list[str] | None, b: Bifurcation, problem: Problem, name: str, limit: float) -> bool:
    """Whether a bifurcation lies on a branch whose positive variables are those of `face`."""
    own = [x for x, value in b.point.items() if value != 0]
    if face is None or face == own:
        return True
    if b.kind != "transcritical" or not set(own) < set(face):
        return False
    place = np.array([b.value, *b.point.values()], float)
    value, reach = place[0], abs(place[0]) / 100 or 0.01
    error = (1e-3 if isinstance(b.value, float) else 1e-9) * (np.abs(place).max() or 1)
    return any(
        (branch.table[:, 1:].max(0) > 0).tolist() == [x in face for x in b.point]
        and np.abs(branch.table - place).max(1).min() < error
        for branch in find_branches(problem.sweep(name, value - reach, value + reach), limit)
    )


def _short(number: Any, digits: int = 6) -> str:
    text = f"{float(number):.{digits}g}"
    return latex(float(text)).removeprefix(r"1\times ") if "e" in text else text


def _described(b: Bifurcation, symbol: str) -> str:
    kind = f"{b.criticality or ''} {_KINDS[b.kind]}".strip()
    digits = _short(b.value, 8)
    if not isinstance(b.value, float) and b.value == sp.Rational(f"{float(b.value):.8g}"):
        value = f"= {digits}"
    elif isinstance(b.value, sp.Rational) and b.value.q < 1000:
        value = rf"= {latex(b.value)} \approx {digits}"
    else:
        value = rf"\approx {digits}"
    point = series([f"${latex(sp.Symbol(x))} = {_short(v)}$" for x, v in b.point.items()])
    return f"a {kind} at ${symbol} {value}$, where {point}"


def links(model: Model, stated: Iterable[tuple[Any, str, Any]]) -> Check:
    """Whether a web's links, in the words of `plots.links`, agree with the equations.

    Each link must show in the whole of a rate, at one of 201 sample states. For "y eats x", more
    y must lower the rate of x, and more x must raise that of y or of its young. No link that
    `plots.links` finds may be left out, nor one of its two effects.

    Example:
        >>> model = Model.from_text("x' = x*(1 - y) \\n y' = y*(x - 1)")
        >>> links(model, [("y", "eats", "x")]).holds
        True
        >>> links(model, [("x", "eats", "y")]).detail
        '“x eats y” is false: at no sample state does more x lower the rate of y.'
    """
    problem, stated = problem_of(model), list(stated)
    if wrong := [link for link in stated if len(link) != 3 or link[1] not in _LOWERING + _RAISING]:
        verbs = ", ".join(_LOWERING + _RAISING)
        raise ClaimError(f"a link is (subject, verb, object) with one of {verbs}, not {wrong[0]!r}")
    given = [(problem.variable(a), verb, problem.variable(b)) for a, verb, b in stated]
    if any(a == b for a, _, b in given):
        raise ClaimError("a link joins two different variables")
    if not meets_every_threshold(problem):
        reason = "the rates have a threshold that none of the sample states passes"
        return Check(None, "numerical", f"Undecided: {reason}.")
    found = find_links(problem)
    seen = responses(problem, {m: x for m, verb, x in found if verb == "remembers"})
    covered = {need for link in given for need in _responses(link)}
    for a, verb, b in given:
        young = [c for parent, how, c in given if parent == a and how in _RAISING]
        for x, sign, y in _responses((a, verb, b)):
            takers = [y, *young] if verb == "eats" and sign > 0 else [y]
            if not any((x, sign, taker) in seen for taker in takers):
                how = f"at no sample state does more {x} {'raise' if sign > 0 else 'lower'}"
                text = f"“{a} {verb} {b}” is false: {how} the rate of {y}."
                return Check(False, "numerical", text)
    for a, verb, b in found:
        effects = seen.intersection(_responses((a, verb, b))) if verb in _LOWERING else set()
        if effects - covered or not any({a, b} == {x, y} for x, _, y in given):
            return Check(False, "numerical", f"The equations have a further link: {a} {verb} {b}.")
    return Check(True, "numerical", "Each link has its sign in the equations, and none is missing.")


def _responses(link: Link) -> list[tuple[str, int, str]]:
    """What a link says of the rates: (x, ±1, y) means that more x raises or lowers that of y."""
    a, verb, b = link
    if verb in ("eats", "competes with"):
        return [(a, -1, b), (b, 1 if verb == "eats" else -1, a)]
    return [(b, 1, a) if verb == "remembers" else (a, 1 if verb in _RAISING else -1, b)]
