"""Ranges of the parameters, such as 0 < p < 1. Their text is parsed, and never evaluated."""

import re
from collections.abc import Sequence

import numpy as np
import sympy as sp

from foodweb._core.base import substitute
from foodweb._core.reading import exact, parse, plain
from foodweb.errors import ModelError
from foodweb.model import Model, problem_of
from foodweb.notation import series
from foodweb.proof import prove, truth

Ranges = tuple[sp.Rel, ...]


def read_ranges(model: Model, texts: Sequence[str]) -> tuple[Ranges, dict[str, sp.Expr]]:
    """The relations in some texts, and a value within them for each parameter that has none."""
    stated = {}
    for text in texts:
        try:
            stated[text] = sp.And(*_relations(model, text))
        except ModelError as error:
            raise ModelError(f"--given {text!r}: {error}") from None
    ranges, named = sp.And(*stated.values()), series([repr(text) for text in stated])
    at_values = [relation.subs(model.values) for relation in stated.values()]
    point = prove(sp.false, at_values).counterexample  # any point that meets the hypotheses
    if point is None and prove(sp.false, ranges).counterexample is None:
        raise ModelError(f"--given: no positive parameters meet {named}")
    if point is None:
        broken = [repr(text) for text, met in zip(stated, at_values, strict=True) if met != sp.true]
        raise ModelError(f"--given: the file's own values break {series(broken)}")
    unset = (p for p, value in model.parameters.items() if value is None)
    relations = tuple(sp.ordered(sp.And.make_args(ranges) - {sp.true}))
    return relations, {p: point.get(model.symbols(p), sp.S.One) for p in unset}


def _relations(model: Model, text: str) -> list[sp.Rel]:
    def meaning(name: str) -> sp.Symbol:
        if re.search(rf"\b{name}\s*\(", text) and name not in model.parameters:
            raise ModelError(f"a range is rational, so it cannot use the function {name}")
        if name in problem_of(model).names:
            raise ModelError(f"{name} is a variable, and a range holds parameters alone")
        return model.symbols(problem_of(model).parameter(name))

    parts = re.split("([<>]=?)", plain(text).replace("≤", "<=").replace("≥", ">="))
    if len(parts) == 1 or re.search("[=!&|,≠]", "".join(parts[::2])):
        raise ModelError('a range is one inequality or a chain of them, as in "m<1" or "0<p<=1"')
    sides = [parse(side, meaning) for side in parts[::2]]
    if not sp.Tuple(*sides).free_symbols:
        raise ModelError("it names no parameter")
    if not all(power.exp.is_Integer for power in sp.Tuple(*sides).atoms(sp.Pow)):
        raise ModelError("a range is rational, so its powers are whole numbers")
    for side in sides:
        substitute(side, model.values)  # raises if a divisor is zero at the file's values
    return list(map(sp.Rel, sides, sides[1:], parts[1::2]))


def intervals(model: Model, ranges: Ranges, factor: int) -> dict[str, tuple[sp.Expr, sp.Expr]]:
    """For each parameter that can vary, from a tenth of its value to `factor` times that value.

    An interval stops at the last number of two digits before a range is left.
    """
    problem, met, found = problem_of(model), sp.And(*ranges), {}
    used = {p.name for p in problem.system.parameters} - set(problem.held.values())
    for p, value in model.values.items():
        allowed, count = [value], 999 if met.has(p) else 2
        for end in (float(value) / 10, factor * float(value) or 1):
            for text in dict.fromkeys(f"{v:.2g}" for v in np.linspace(float(value), end, count)):
                if not truth(met, model.values | {p: exact(text)}):
                    break
                allowed.append(exact(text))
        if p.name in used and min(allowed) < max(allowed):
            found[p.name] = min(allowed), max(allowed)
    return found
