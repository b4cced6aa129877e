"""Replay a proof by cases that no positive values meet some conditions on polynomials.

The proof is a tree. Each node either goes through the alternatives of one condition, or removes
a condition that is linear in some unknown. A leaf is a plain contradiction, or goes to z3.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import z3

from ..rejection import demand
from .conditions import FALSE, SIGNS, TRUE, Condition, bare, every
from .polynomials import Polynomial, Ring

_SMT = {(1,): ">", (-1,): "<", (0,): "=", (0, 1): ">=", (-1, 0): "<=", (-1, 1): "distinct"}


@dataclass
class Certificate:
    """Which condition to take up, and for which unknown; then a certificate for each case."""

    part: int | None = None  # None at a leaf
    unknown: int = 0
    cases: dict[Any, "Certificate"] = field(default_factory=dict)


class Change(NamedTuple):
    """An unknown becomes top/bottom, where bottom is positive.

    If these hold the unknown, it stands there for a new positive one that takes its place.
    """

    unknown: int
    top: Polynomial
    bottom: Polynomial


@dataclass(frozen=True)
class Case:
    """One way in which a condition can hold, and the condition that is then `left` to meet."""

    name: Any
    assumed: Condition
    change: Change | None = None
    left: Condition = TRUE


def replay(ring: Ring, condition: Condition, certificate: Certificate) -> None:
    """Check that no positive values meet the condition."""
    if condition == FALSE:
        return
    if certificate.part is None:
        demand(solver(ring, condition).check() == z3.unsat, "z3 does not rule a case out")
        return
    for case in cases(ring, condition, certificate.part, certificate.unknown):
        demand(case.name in certificate.cases, f"the case '{case.name}' is left out")
        replay(ring, case.left, certificate.cases[case.name])


def cases(ring: Ring, condition: Condition, part: int, unknown: int) -> Iterator[Case]:
    """The ways in which one part of a conjunction can hold. They lose no solution."""
    taken = condition.conjuncts()[part]
    rest = every(other for other in condition.conjuncts() if other is not taken)
    if taken.kind == "some":
        options = (Case(k, choice) for k, choice in enumerate(taken.parts))
    else:
        options = _linear_cases(ring, taken, unknown)  # type: ignore[assignment]
    for case in options:
        if case.assumed != FALSE:
            left = merged(every([case.assumed, after(ring, rest, case.change)]))
            yield Case(case.name, case.assumed, case.change, left)


def after(ring: Ring, condition: Condition, change: Change | None) -> Condition:
    """A condition after a change of variable, if there is one."""
    if change is None:
        return condition

    def moved(leaf: Condition) -> Condition:
        value = ring.changed(leaf.value, *change)
        return leaf if value == leaf.value else ring.by_factors(bare(value, leaf.allowed))

    return condition.rewrite(moved)


def _linear_cases(ring: Ring, leaf: Condition, unknown: int) -> Iterator[Case]:
    """The ways in which slope·u + offset can have an allowed sign, for a positive u.

    If slope and offset have opposite signs, the sign changes at a positive root. Then u is the
    root, or root·(1 + u′), or root/(1 + u′), for a new positive u′ that takes the place of u.
    Otherwise the sign is the same for every u.
    """

    def has(polynomial: Polynomial, op: str) -> Condition:
        return ring.by_factors(bare(polynomial, op))

    demand(0 <= unknown < len(ring.unknowns), "there is no such unknown")
    coefficients = ring.coefficients(leaf.value, unknown)
    demand(len(coefficients) == 2, "a change of variable needs a linear condition")
    offset, slope = coefficients
    stretch = 1 + ring.gens[unknown]

    for direction, trend in ((1, "rising"), (-1, "falling")):
        a, b = direction * slope, direction * offset
        has_root = every([has(a, ">"), has(b, "<")])
        if direction in leaf.allowed:
            yield Case(f"{trend}, above", has_root, Change(unknown, -b * stretch, a))
        if -direction in leaf.allowed:
            yield Case(f"{trend}, below", has_root, Change(unknown, -b, a * stretch))
        if 0 in leaf.allowed:
            yield Case(f"{trend}, at", has_root, Change(unknown, -b, a))
        if direction in leaf.allowed:
            yield Case(f"{trend}, always", every([has(a, ">="), has(b, ">="), has(a + b, ">")]))
    if 0 in leaf.allowed:
        yield Case("zero", every([has(slope, "=="), has(offset, "==")]))


def merged(condition: Condition) -> Condition:
    """A conjunction with each polynomial once, and with the choices made that its signs force."""
    leaves = [part for part in condition.conjuncts() if part.kind == "sign"]
    choices = [part for part in condition.conjuncts() if part.kind == "some"]

    def possible(value: Polynomial) -> frozenset[int]:
        return SIGNS.intersection(*(leaf.allowed for leaf in leaves if leaf.value == value))

    def settled(leaf: Condition) -> Condition:
        signs = possible(leaf.value)
        if signs <= leaf.allowed:
            return TRUE
        return leaf if signs & leaf.allowed else FALSE

    known = [bare(leaf.value, possible(leaf.value)) for leaf in leaves]
    if not all(leaf.allowed for leaf in known):
        return FALSE
    choices = [choice.rewrite(settled) for choice in choices]
    result = every([*known, *choices])
    is_still_open = all(choice.kind == "some" for choice in choices)
    return result if is_still_open else merged(result)


def solver(ring: Ring, condition: Condition) -> z3.Solver:
    """z3's complete method for polynomial inequalities, set to find positive v0, v1, …"""
    declarations = ""
    for i in range(len(ring.unknowns)):
        declarations += f"(declare-const v{i} Real)(assert (> v{i} 0))"
    found = z3.Tactic("qfnra-nlsat", z3.Context()).solver()
    found.from_string(f"{declarations}(assert {_smtlib(condition)})")
    return found


def _smtlib(condition: Condition) -> str:
    if condition.kind != "sign":
        opening = "and true" if condition.kind == "all" else "or false"
        return f"({opening} {' '.join(map(_smtlib, condition.parts))})"
    total = ""
    for exponents, coefficient in sorted(condition.value.terms()):
        number = coefficient if coefficient > 0 else f"(- {-coefficient})"
        factors = "".join(f" v{i}" for i, k in enumerate(exponents) for _ in range(k))
        total += f" (* 1 {number}{factors})"
    return f"({_SMT[tuple(sorted(condition.allowed))]} (+ 0{total}) 0)"
