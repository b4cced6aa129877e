"""Formulas as JavaScript. They are printed from the parsed form, so no user's text enters."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.printing.codeprinter import PrintMethodNotImplementedError

from foodweb._core.base import TIME, symbol
from foodweb._core.reading import with_symbols
from foodweb.errors import ModelError

_NATIVE = {"expm1": "Math.expm1", "log1p": "Math.log1p"}


def slots(variables: Sequence[str], parameters: Sequence[str]) -> dict[sp.Symbol, sp.Symbol]:
    """The array entry that stands for each name."""
    arrays = {"s": [f"{name}_star" for name in variables], "x": variables, "p": parameters}
    return {
        symbol(name): sp.Symbol(f"{letter}[{k}]")
        for letter, names in arrays.items()
        for k, name in enumerate(names)
    }


def array(formulas: Sequence[Any], code: Mapping[sp.Symbol, sp.Symbol]) -> str:
    """An array literal of formulas, with the `slots` in place of their names."""
    return f"[{', '.join(_printed(sp.sympify(f, strict=True), code) for f in formulas)}]"


def switches(rates: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Step functions, of which one changes its value wherever a rate jumps."""
    steps = without_mod(sp.Tuple(*rates)).atoms(sp.Heaviside, sp.sign, sp.floor, sp.ceiling)
    # A window such as heav(w - abs(t - 5)) can open and close in one step: stop at its corner.
    inside = sp.Tuple(*steps)
    corners = [size.args[0] for size in inside.atoms(sp.Abs)]
    corners += [a - b for m in inside.atoms(sp.Min, sp.Max) for a, b in combinations(m.args, 2)]
    tests = sp.Tuple(*rates).atoms(sp.Rel)  # those of a Piecewise
    corners += [test.lhs - test.rhs for test in tests]
    return sorted(steps | {sp.Heaviside(corner, 1) for corner in corners}, key=str)


def without_mod(formula: Any) -> Any:
    """JavaScript's % has the sign of the dividend, and sympy leaves out its brackets."""
    return formula.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))


def _printed(formula: Any, code: Mapping[sp.Symbol, sp.Symbol]) -> str:
    if formula in (sp.true, sp.false):
        return str(formula).lower()
    formula = with_symbols(formula, {TIME.name: TIME})
    names = {s: code.get(symbol(s.name)) for s in formula.free_symbols - {TIME}}
    if missing := sorted(s.name for s, target in names.items() if target is None):
        raise ModelError(f"the explorer has no value for {', '.join(missing)}")
    numbers = {root: root.evalf(17) for root in formula.atoms(sp.CRootOf)}
    # An unknown function, unlike a Piecewise, is not rearranged when one step holds another.
    step = sp.Function("step")
    formula = without_mod(formula).replace(sp.Heaviside, lambda x, _=1: step(x))
    known = _NATIVE | {"step": [(lambda _: True, lambda x: f"({x} >= 0 ? 1 : 0)")]}
    try:
        return sp.jscode(formula.xreplace(names | numbers), user_functions=known, strict=True)
    except PrintMethodNotImplementedError:
        used = {type(f).__name__ for f in formula.atoms(sp.Function)} - {"step"}
        raise ModelError(
            f"a browser cannot evaluate all of these functions: {', '.join(sorted(used))}"
        ) from None
