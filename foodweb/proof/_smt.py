"""Search for a real point that satisfies algebraic relations, with z3."""

import math
from collections.abc import Iterable
from typing import Any

import sympy as sp
import z3
from sympy.logic.boolalg import Boolean

from foodweb.proof._logic import RELATIONS, Logic, Values, at_each_comparison, domain, interpret

MAX_DEGREE = 200  # of a power or a root, which z3 receives as a product

_SIGNS = {
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
    "zero": "==",
}


class Z3Solver:
    """Real algebra in z3. What lies outside it raises `NotImplementedError`."""

    def __init__(self, symbols: Iterable[sp.Symbol]) -> None:
        self._context = z3.Context()
        self._unknowns = {s: z3.FreshReal("v", self._context) for s in sp.ordered(symbols)}
        self._facts = [
            self._sign(s, op)
            for s in self._unknowns
            for name, op in _SIGNS.items()
            if getattr(s, f"is_{name}")
        ]
        self._auxiliary: dict[tuple, Any] = {}
        self._logic = Logic(
            compare=self._compare,
            all=lambda parts: z3.And(*parts, self._context),
            any=lambda parts: z3.Or(*parts, self._context),
            negate=z3.Not,
        )

    def _sign(self, formula: sp.Expr, op: str) -> Any:
        return RELATIONS[op](self._translate(formula), 0)

    def _defined(self, left: sp.Expr, _: str, right: sp.Expr) -> Any:
        return self._logic.all([self._sign(part, op) for part, op in domain(left, right)])

    def _compare(self, left: sp.Expr, op: str, right: sp.Expr) -> Any:
        signs = [*domain(left, right), (left - right, op)]
        return self._logic.all([self._sign(part, sign) for part, sign in signs])

    def find(
        self, meeting: Boolean, breaking: Boolean = sp.false, *, defined: bool = False
    ) -> Values | None:
        """Exact values that meet one formula and break another, or None if there are none.

        With `defined`, every part of both formulas must have a value there.
        """
        constraints = [interpret(meeting, self._logic), z3.Not(interpret(breaking, self._logic))]
        if defined:
            for formula in (meeting, breaking):
                constraints.append(at_each_comparison(self._defined, formula, self._logic))
        solver = z3.Tactic("qfnra-nlsat", self._context).solver()
        solver.add(*self._facts, *constraints)
        answer = solver.check()
        if answer == z3.unknown:
            raise NotImplementedError(f"z3 gave up: {solver.reason_unknown()}")
        if answer == z3.unsat:
            return None
        model = solver.model()
        return {s: _from_z3(model.eval(v, True)) for s, v in self._unknowns.items()}

    def _translate(self, node: sp.Basic) -> Any:
        if node.is_Symbol:
            if node not in self._unknowns:
                raise NotImplementedError(f"an integral or a sum over {node} is not algebraic")
            return self._unknowns[node]
        if node.is_Rational:
            return z3.RealVal(str(node), self._context)
        if node.is_Pow and node.exp.is_Rational:
            return self._power(node.base, node.exp)
        if node.func not in _OPERATIONS:
            raise NotImplementedError(f"{node} is not algebraic, and no counterexample was found")
        return _OPERATIONS[node.func](*map(self._translate, node.args))

    def _power(self, base: sp.Expr, exponent: sp.Rational) -> Any:
        """Roots and reciprocals are new unknowns, pinned down wherever they are defined."""
        if max(abs(exponent.p), exponent.q) > MAX_DEGREE:
            raise NotImplementedError(f"the exponent {exponent} is too large or too fine to decide")
        value = self._translate(base)
        if exponent.q > 1 or exponent < 0:
            key = (base, exponent.q, bool(exponent < 0))
            if key not in self._auxiliary:
                new = self._auxiliary[key] = z3.FreshReal("w", self._context)
                power = math.prod([new] * exponent.q)
                if exponent < 0:
                    inside = value > 0 if exponent.q > 1 else value != 0
                    self._facts.append(z3.Implies(inside, power * value == 1))
                else:
                    self._facts.append(z3.Implies(value >= 0, power == value))
                if exponent.q > 1:
                    self._facts.append(new >= 0)
            value = self._auxiliary[key]
        return math.prod([value] * abs(exponent.p))


def _largest(first: Any, *others: Any) -> Any:
    for other in others:
        first = z3.If(first >= other, first, other)
    return first


_OPERATIONS: dict[type, Any] = {
    sp.Add: z3.Sum,
    sp.Mul: z3.Product,
    sp.Abs: lambda x: _largest(x, -x),
    sp.Max: _largest,
    sp.Min: lambda *parts: -_largest(*(-x for x in parts)),
}


def _from_z3(value: Any) -> sp.Expr:
    """A number of z3's as an exact one of sympy's."""
    if z3.is_rational_value(value):
        return sp.Rational(value.numerator_as_long(), value.denominator_as_long())
    polynomial = sp.Poly([_from_z3(c) for c in reversed(value.poly())], sp.Symbol("s"))
    near = _from_z3(value.approx(40))
    return min(polynomial.real_roots(), key=lambda root: abs(root.evalf(50) - near))
