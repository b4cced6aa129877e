"""Ranges of the parameters, such as 0 < p < 1. Their text is parsed, and never evaluated."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from foodweb._core.base import substitute, symbol
from foodweb._core.reading import Hypotheses, exact, read_hypotheses
from foodweb.errors import ModelError
from foodweb.model import Model, problem_of
from foodweb.notation import series
from foodweb.proof import prove, truth

Ranges = tuple[sp.Rel, ...]


def read_ranges(model: Model, texts: Sequence[str]) -> tuple[Ranges, dict[str, sp.Expr]]:
    """The relations in some texts, and a value within them for each parameter that has none.

    A parameter that they let be zero or negative has a symbol that assumes no sign.
    """
    read = {text: _hypotheses(model, text) for text in texts}
    signed = {name for each in read.values() for name in each.signed}
    symbols = {p: symbol(p) if p in signed else model.symbols(p) for p in model.parameters}
    meanings = {symbol(p): u for p, u in symbols.items()}
    stated = {text: sp.And(*each.relations).subs(meanings) for text, each in read.items()}
    ranges, named = sp.And(*stated.values()), series([repr(text) for text in stated])
    values = {symbols[p]: value for p, value in model.parameters.items() if value is not None}
    at_values = [relation.subs(values) for relation in stated.values()]
    point = prove(sp.false, at_values).counterexample  # any point that meets the hypotheses
    if point is None and prove(sp.false, ranges).counterexample is None:
        raise ModelError(f"--given: no {'' if signed else 'positive '}parameters meet {named}")
    if point is None:
        broken = [repr(text) for text, met in zip(stated, at_values, strict=True) if met != sp.true]
        raise ModelError(f"--given: the file's own values break {series(broken)}")
    unset = (p for p, value in model.parameters.items() if value is None)
    relations = tuple(sp.ordered(sp.And.make_args(ranges) - {sp.true}))
    return relations, {p: point.get(symbols[p], sp.S.One) for p in unset}


def _hypotheses(model: Model, text: str) -> Hypotheses:
    def parameter(name: str) -> str:
        if name in problem_of(model).names:
            raise ModelError(f"{name} is a variable, and a range holds parameters alone")
        return problem_of(model).parameter(name)

    try:
        found = read_hypotheses(text, parameter)
        if not found.relations and not found.signed:
            raise ModelError('it is empty; write a range as in "m < 1" or "0 < p <= 1"')
        for relation in found.relations:
            _require_range(relation, model)
    except ModelError as error:
        raise ModelError(f"--given {text!r}: {error}") from None
    return found


def _require_range(relation: sp.Rel, model: Model) -> None:
    if relation.rel_op in ("==", "!="):
        raise ModelError("a range is an inequality; give a fixed value in the model's file")
    if not all(side.is_rational_function() for side in relation.args):
        raise ModelError("a range is rational, so it has no function and its powers are whole")
    values = {symbol(p.name): value for p, value in model.values.items()}
    for side in relation.args:
        substitute(side, values)  # raises if a divisor is zero at the file's values


def signed_names(ranges: Ranges) -> set[str]:
    """The parameters that the ranges let be zero or negative."""
    return {u.name for u in sp.Tuple(*ranges).free_symbols if not u.is_positive}


def as_hypothesis(relation: sp.Rel) -> sp.Rel | str:
    """A range for `theorems`. One with a signed parameter is text, which alone can say so."""
    return str(relation) if signed_names((relation,)) else relation


def intervals(model: Model, ranges: Ranges, factor: int) -> dict[str, tuple[sp.Expr, sp.Expr]]:
    """For each parameter that can vary, from a tenth of its value to `factor` times that value.

    An interval stops at the last number of two digits before a range is left.
    """
    problem, met, found = problem_of(model), sp.And(*ranges), {}
    symbols = {u.name: u for u in met.free_symbols}
    values = {symbols.get(p.name, p): value for p, value in model.values.items()}
    used = {p.name for p in problem.system.parameters} - set(problem.held.values())
    for p, value in values.items():
        allowed, count = [value], 999 if met.has(p) else 2
        for end in (float(value) / 10, factor * float(value) or 1):
            for text in dict.fromkeys(f"{v:.2g}" for v in np.linspace(float(value), end, count)):
                if not truth(met, values | {p: exact(text)}):
                    break
                allowed.append(exact(text))
        if p.name in used and min(allowed) < max(allowed):
            found[p.name] = min(allowed), max(allowed)
    return found
