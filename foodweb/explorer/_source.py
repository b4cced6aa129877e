"""The Python that rebuilds a model, as far as the values, which python.js fills in."""

import keyword
import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from foodweb._core.reading import Reader
from foodweb._core.system import Problem
from foodweb.errors import ModelError
from foodweb.explorer._javascript import without_mod

_RESERVED = ("Model", "model", "noise", "run", "sp")
_RENAMED = {sp.Abs: "abs", sp.floor: "flr", sp.Min: "min", sp.Max: "max"}
_WORD = re.compile(r"(?<![\w.])([^\W\d]\w*)(\(?)")


def source(
    problem: Problem, outputs: Mapping[str, sp.Expr], noise: Sequence[sp.Expr]
) -> dict[str, Any]:
    """The equations as a model's text if that can hold them, or else in sympy; and the noise."""
    text = _model_text(problem, outputs)
    rates = problem.system.rates
    names = _identifiers(problem, [*rates, *noise])
    found: dict[str, Any] = {"text": text, "equations": None, "noise": None, "stars": []}
    if text is None:
        used = _names_in([*problem.system.variables, *rates])
        found["symbols"] = _binding(used, names, 'sp.symbols("{}", real=True)')
        found["equations"] = [
            f"{names[x]}: {_python(rate, names)}"
            for x, rate in zip(problem.names, rates, strict=True)
        ]
    if any(term != 0 for term in noise):
        used = _names_in(noise)
        stars = {f"{x}_star": k for k, x in enumerate(problem.names)}
        stars = {s: k for s, k in stars.items() if s in used and s not in problem.parameters}
        own = [name for name in used if name not in stars]
        terms = zip(problem.names, noise, strict=True)
        found["stars"] = [[names[star], k] for star, k in stars.items()]
        found["noise"] = {
            "symbols": _binding(own, names, 'model.symbols("{}")') if own else None,
            "terms": [f'"{x}": {_python(term, names)}' for x, term in terms if term != 0],
        }
    return found


def _model_text(problem: Problem, outputs: Mapping[str, sp.Expr]) -> str | None:
    """The equations in the .ode format, or None if it lacks one of their functions or names."""
    lines = [f"{x}' = {_ode(rate)}" for x, rate in problem.system.equations.items()]
    lines += [f"aux {name} = {_ode(formula)}" for name, formula in outputs.items()]
    declared = [f"par {name}=1" for name, value in problem.parameters.items() if value is not None]
    try:
        read = Reader("\n".join([*lines, *declared]), ignore_case=False)
    except ModelError:
        return None
    same_names = list(read.equations) == problem.names and len(read.parameters) == len(declared)
    return "\n".join(lines) if same_names else None


def _ode(formula: sp.Expr) -> str:
    def renamed(call: Any) -> sp.Expr:
        function = sp.Function(_RENAMED[call.func])
        if len(call.args) == 1:
            return function(*call.args)
        return reduce(function, call.args)  # min and max take two arguments

    def step(x: sp.Expr, at_zero: sp.Expr) -> sp.Expr:
        heav = sp.Function("heav")
        return at_zero * heav(x) + (1 - at_zero) * (1 - heav(-x))

    formula = without_mod(formula).replace(sp.Heaviside, step)
    formula = formula.replace(lambda part: part.func in _RENAMED, renamed)
    return str(formula.xreplace({sp.E: sp.Function("exp")(1)})).replace("**", "^")


def _names_in(formulas: Sequence[sp.Expr]) -> list[str]:
    return sorted({s.name for s in sp.Tuple(*formulas).free_symbols})


def _identifiers(problem: Problem, formulas: Sequence[sp.Expr]) -> dict[str, str]:
    """A Python name for each of the model's: `lambda` becomes `lambda_`."""
    names = sorted({*problem.names, *_names_in(formulas)})
    found: dict[str, str] = {}
    for name in names:
        chosen = name if name.isidentifier() else "name"
        taken = {*_RESERVED, *found.values(), *(other for other in names if other != name)}
        while keyword.iskeyword(chosen) or chosen in taken:
            chosen += "_"
        found[name] = chosen
    return found


def _binding(used: Sequence[str], names: Mapping[str, str], call: str) -> str:
    return f"{', '.join(names[name] for name in used)} = {call.format(' '.join(used))}"


def _python(formula: sp.Expr, names: Mapping[str, str]) -> str:
    """A formula as Python. Every function, and every word that is not a name, is sympy's."""

    def qualified(match: re.Match) -> str:
        word, bracket = match.groups()
        if word in names and not bracket:
            return names[word]
        return match[0] if keyword.iskeyword(word) else f"sp.{match[0]}"

    numbers = {root: root.evalf(17) for root in formula.atoms(sp.CRootOf)}
    return _WORD.sub(qualified, str(formula.xreplace(numbers)))
