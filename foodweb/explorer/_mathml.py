"""Equations as MathML, which a browser sets without scripts or a network."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.printing.mathml import MathMLPresentationPrinter

from foodweb._core.system import System
from foodweb.notation import gains_first

# Functions go by the names that they have in a model file.
_NAMES = {sp.Heaviside: "heav", sp.Mod: "mod", sp.sign: "sign"}


class _Printer(MathMLPresentationPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        return gains_first(expr)

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> Any:
        if not symbol.name.endswith("_star"):
            return super()._print_Symbol(symbol, style)
        return super()._print_Symbol(sp.Symbol(symbol.name.removesuffix("_star") + "^*"), style)


def equations(system: System, noise: Sequence[sp.Expr], outputs: Mapping[str, sp.Expr]) -> str:
    """HTML for the equations and for some `aux` quantities. Long lines break between terms."""
    rows = []
    for k, (x, rate) in enumerate(system.equations.items()):
        name = _printed(x)
        parts = [f"<mfrac><mrow><mi>d</mi>{name}</mrow><mrow><mi>d</mi><mi>t</mi></mrow></mfrac>"]
        parts += _right_side(rate)
        if noise and noise[k] != 0:
            motion = f"<mi>d</mi><msub><mi>B</mi><mn>{k + 1}</mn></msub>"
            parts.append(
                f'<mo form="infix">+</mo><mrow><mo>(</mo>{_printed(noise[k])}<mo>)</mo></mrow>'
                f"<mfrac><mrow>{motion}</mrow><mrow><mi>d</mi><mi>t</mi></mrow></mfrac>"
            )
        rows.append(parts)
    rows += [[_printed(sp.Symbol(name)), *_right_side(f)] for name, f in outputs.items()]
    lines = ("".join(f'<math displaystyle="true">{p}</math>' for p in parts) for parts in rows)
    body = "".join(f"<div>{line}</div>" for line in lines)
    return f'<div class="fw-equations" role="group" aria-label="The equations">{body}</div>'


def _right_side(formula: sp.Expr) -> list[str]:
    first, *others = gains_first(formula)
    signed = [("−", -t) if t.could_extract_minus_sign() else ("+", t) for t in others]
    return [f'<mo form="infix">{s}</mo>{_printed(term)}' for s, term in [("=", first), *signed]]


def _printed(formula: sp.Expr) -> str:
    def named(call: Any) -> Any:
        return sp.Function(_NAMES[call.func])(*call.args[: 2 if call.func is sp.Mod else 1])

    text = _Printer({"ln_notation": True}).doprint(
        formula.replace(lambda part: part.func in _NAMES, named)
    )
    # A thin space keeps names of several letters apart.
    times = '<mo lspace="0" rspace="0.17em">&InvisibleTimes;</mo>'
    return text.replace("<mo>&InvisibleTimes;</mo>", times).replace("<mo>-</mo>", "<mo>−</mo>")
