"""Conditions on the signs of formulas, in symbols that are all positive.

An undefined value is never a zero. `sign` joins every comparison with the conditions under which
its formula has a value, so a comparison is false at a pole and its negation is true there.
"""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import sympy as sp
from sympy.core.function import Application

from ..rejection import demand
from .placeholders import Radical

Values = dict[sp.Symbol, sp.Expr]
Kind = Literal["sign", "all", "some"]
SIGNS = frozenset({-1, 0, 1})
ALLOWED = {">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}, "<=": {-1, 0}, "<": {-1}}


@dataclass(frozen=True)
class Condition:
    """That the sign of `value` is `allowed`; or that all, or some, of the `parts` hold.

    A condition of the first kind is called a leaf.
    """

    kind: Kind
    parts: tuple["Condition", ...] = ()
    value: Any = None  # a formula, or a polynomial
    allowed: frozenset[int] = SIGNS

    def __invert__(self) -> "Condition":
        if self.kind == "sign":
            return bare(self.value, SIGNS - self.allowed)
        opposites = (~part for part in self.parts)
        return some(opposites) if self.kind == "all" else every(opposites)

    def rewrite(self, change: Callable[["Condition"], "Condition"]) -> "Condition":
        """Put `change(leaf)` in the place of each leaf."""
        if self.kind == "sign":
            return change(self)
        return _join(self.kind, (part.rewrite(change) for part in self.parts))

    def at(self, values: Values) -> "Condition":
        """The condition with values in the place of some symbols."""
        return self.rewrite(lambda leaf: bare(sp.S(leaf.value.xreplace(values)), leaf.allowed))

    def conjuncts(self) -> tuple["Condition", ...]:
        """The conditions that together make up this one."""
        return self.parts if self.kind == "all" else (self,)

    def values(self) -> list[Any]:
        """The formulas whose signs it speaks of."""
        if self.kind == "sign":
            return [self.value]
        return [value for part in self.parts for value in part.values()]

    def symbols(self) -> set[sp.Symbol]:
        """The symbols that it mentions."""
        return sp.Tuple(*self.values()).free_symbols


TRUE = Condition("all")
FALSE = Condition("some")


def _join(kind: Kind, parts: Iterable[Condition]) -> Condition:
    decisive = FALSE if kind == "all" else TRUE
    flat: list[Condition] = []
    for part in parts:
        if part == decisive:
            return decisive
        for piece in part.parts if part.kind == kind else [part]:
            if piece not in flat:
                flat.append(piece)
    return flat[0] if len(flat) == 1 else Condition(kind, tuple(flat))


def every(parts: Iterable[Condition]) -> Condition:
    """A conjunction, flattened."""
    return _join("all", parts)


def some(parts: Iterable[Condition]) -> Condition:
    """A disjunction, flattened."""
    return _join("some", parts)


def bare(value: Any, op: str | Iterable[int]) -> Condition:
    """The condition `value op 0`, or that it has one of some signs, for a value that is defined."""
    allowed = ALLOWED[op] if isinstance(op, str) else op
    return Condition("sign", value=value, allowed=frozenset(allowed))


@lru_cache(maxsize=2**15)
def _parts(formula: sp.Basic) -> tuple[sp.Basic, ...]:
    """The powers and functions in a formula, each after those that it holds."""
    found = dict.fromkeys(part for argument in formula.args for part in _parts(argument))
    if formula.is_Pow or isinstance(formula, Application):
        return (*found, formula)
    return tuple(found)


def domain(*formulas: sp.Basic, at: Values | None = None) -> Condition:
    """Where formulas are real and finite at some values.

    The limits are collected before the values are put in, so that those cancel no pole.
    """
    values, whole = at or {}, sp.Tuple(*formulas)
    if whole.has(sp.nan, sp.zoo):
        return FALSE
    limits = []
    for part in _parts(whole):
        if isinstance(part, sp.log):
            limits.append(bare(part.args[0], ">"))
        if part.is_Pow:
            exponent = sp.S(part.exp.xreplace(values))
            if exponent.is_negative:
                limits.append(bare(part.base, "!="))
            if exponent.is_integer is False:
                limits.append(bare(part.base, ">="))
    return every(limits).at(values)


def sign(formula: Any, op: str, at: Values | None = None) -> Condition:
    """The condition that `formula` is defined, and `formula op 0`, at some values."""
    return every([domain(formula, at=at), bare(sp.S(formula), op).at(at or {})])


def from_relation(relation: sp.Basic, at: Values) -> Condition:
    """The condition that a sympy relation holds, with these meanings for its symbols."""
    if relation in (sp.true, sp.false):
        return TRUE if relation == sp.true else FALSE
    if relation.is_Relational:
        comparison = sign(relation.lhs - relation.rhs, relation.rel_op, at)
        return every([domain(relation, at=at), comparison])
    parts = [from_relation(part, at) for part in relation.args]
    if isinstance(relation, sp.And):
        return every(parts)
    if isinstance(relation, sp.Or):
        return some(parts)

    # Any other connective is written out by its truth table.
    demand(parts, "A hypothesis is no comparison")
    rows = []
    for truths in itertools.product((True, False), repeat=len(parts)):
        if relation.func(*truths):
            pairs = zip(parts, truths, strict=True)
            rows.append(every(part if holds else ~part for part, holds in pairs))
    return some(rows)


def rational(leaf: Condition) -> Condition:
    """The same condition without roots, maxima, minima or moduli. The innermost goes first."""
    for part in _parts(leaf.value):
        if part.is_Pow and part.exp.is_Rational and not part.exp.is_Integer:
            return _without_root(leaf, part)
        if isinstance(part, sp.Abs):
            return _without_extreme(leaf, part, [part.args[0], -part.args[0]], ">=")
        if isinstance(part, sp.Max):
            return _without_extreme(leaf, part, part.args, ">=")
        if isinstance(part, sp.Min):
            return _without_extreme(leaf, part, part.args, "<=")
    return leaf


def _without_root(leaf: Condition, power: sp.Pow) -> Condition:
    """Either the base is positive, and its root is a new unknown, or both are zero."""
    base, exponent = power.args
    root = Radical(base, exponent.q)
    is_root = every([bare(base, ">"), bare(root**exponent.q - base, "==")])
    positive = every([is_root, rational(leaf.at({power: root**exponent.p}))])
    zero = every([bare(base, "=="), rational(leaf.at({power: sp.S.Zero**exponent}))])
    return some([positive, zero])


def _without_extreme(leaf: Condition, extreme: sp.Expr, options: Any, op: str) -> Condition:
    """The extreme is whichever option compares by `op` with all the others."""
    cases = []
    for option in options:
        is_extreme = every(bare(option - other, op) for other in options)
        cases.append(every([is_extreme, rational(leaf.at({extreme: option}))]))
    return some(cases)
