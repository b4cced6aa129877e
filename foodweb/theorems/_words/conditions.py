"""Conditions in words, and the names by which a proof cites its facts."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp

from foodweb.notation import is_brief, series
from foodweb.theorems._checker.algebra.conditions import Condition, Values, bare, every, some
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._words.letters import Letters, dot

OPERATORS = {(1,): ">", (-1,): "<", (0,): "=", (0, 1): r"\ge", (-1, 0): r"\le", (-1, 1): r"\ne"}
HYPOTHESIS = "the hypothesis"


def operator(leaf: Condition) -> str:
    """LaTeX for the comparison that a leaf makes with zero."""
    return OPERATORS[tuple(sorted(leaf.allowed))]


def without_evident(condition: Condition) -> Condition:
    """A conjunction without its remarks that a positive quantity is not zero."""
    parts = [p for p in condition.conjuncts() if not (p.allowed == {-1, 1} and p.value.is_positive)]
    return every(parts) if parts else condition


def joined(condition: Condition, show: Callable[[Any], str], outer: bool = True) -> str:
    """A condition in words. `show` gives the LaTeX of each value."""
    if condition.kind == "sign":
        return f"${show(condition.value)} {operator(condition)} 0$"
    parts = [joined(part, show, outer=False) for part in condition.parts]
    text = series(parts) if condition.kind == "all" else f"either {series(parts, 'or')}"
    return text if outer else f"[{text}]"


def by_its_name(letters: Letters, condition: Condition) -> Condition:
    """A condition in which each quantity has the sign by which it has a name."""

    def turned(leaf: Condition) -> Condition:
        if leaf.value not in letters.names and -leaf.value in letters.names:
            return bare(-leaf.value, (-sign for sign in leaf.allowed))
        return leaf

    return condition.rewrite(turned)


def stated(letters: Letters, condition: Condition) -> str:
    """A condition in words, with the names that its quantities have."""

    def show(value: Any) -> str:
        return letters.names.get(value) or letters.tex(value)

    if condition.kind == "some":
        condition = some(map(without_evident, condition.parts))
    return joined(by_its_name(letters, condition), show)


def cited(letters: Letters, facts: Iterable[Condition]) -> str:
    """Some facts, as a proof refers to them: by their source, or else written out."""
    parts = []
    for fact in facts:
        source = letters.sources.get(fact)
        if source == HYPOTHESIS:
            brief = is_brief(*map(letters.public, fact.values()))
            source = f"{HYPOTHESIS} {stated(letters, fact)}" if brief else "a hypothesis"
        parts.append(source or stated(letters, fact))
    return series(list(dict.fromkeys(parts)))


def name_equations(letters: Letters, system: Family, point: Values, place: str = "") -> None:
    """From now on, cite each equation of an equilibrium by its variable, and any `place`."""
    for x, rate in system.rates.items():
        equation = bare(sp.S(rate.xreplace(point)), "==")
        letters.sources[equation] = f"${dot(x)} = 0${place}"
