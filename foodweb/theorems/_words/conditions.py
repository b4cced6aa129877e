"""Conditions in words, and the names by which a proof cites its facts."""

from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp

from foodweb.notation import series
from foodweb.theorems._checker.algebra.conditions import (
    Condition,
    Values,
    bare,
    every,
    from_relation,
    some,
)
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._words.letters import Letters, Premise
from foodweb.theorems._words.shapes import length
from foodweb.theorems._words.typesetting import SHORT, dot, numeral, sides, typeset

OPERATORS = {(1,): ">", (-1,): "<", (0,): "=", (0, 1): r"\ge", (-1, 0): r"\le", (-1, 1): r"\ne"}


def operator(leaf: Condition) -> str:
    """LaTeX for the comparison that a leaf makes with zero."""
    return OPERATORS[tuple(sorted(leaf.allowed))]


def negated(leaf: Condition) -> Condition:
    """The same comparison, for the negative of its value."""
    return bare(-leaf.value, (-sign for sign in leaf.allowed))


def without_evident(condition: Condition) -> Condition:
    """A conjunction without its remarks that a positive quantity is not zero."""
    parts = [p for p in condition.conjuncts() if not (p.allowed == {-1, 1} and p.value.is_positive)]
    return every(parts) if parts else condition


def in_words(condition: Condition, leaf: Callable[[Condition], str], outer: bool = True) -> str:
    """A condition in words, given those for each leaf."""
    if condition.kind == "sign":
        return leaf(condition)
    parts = [in_words(part, leaf, outer=False) for part in condition.parts]
    text = series(parts) if condition.kind == "all" else f"either {series(parts, 'or')}"
    return text if outer else f"[{text}]"


def joined(condition: Condition, show: Callable[[Any], str]) -> str:
    """A condition in words. `show` gives the LaTeX of each value."""
    return in_words(condition, lambda leaf: f"${show(leaf.value)} {operator(leaf)} 0$")


def by_its_name(letters: Letters, condition: Condition) -> Condition:
    """A condition in which each quantity has the sign by which it has a name."""

    def turned(leaf: Condition) -> Condition:
        is_turned = leaf.value not in letters.names and -leaf.value in letters.names
        return negated(leaf) if is_turned else leaf

    return condition.rewrite(turned)


def comparison(letters: Letters, leaf: Condition) -> str:
    """A leaf by its name, or else with a short difference taken apart, as in x = x*."""
    if leaf.value in letters.names:
        return f"${letters.names[leaf.value]} {operator(leaf)} 0$"
    gains, losses = sides(leaf.value)
    if losses.is_Symbol and not gains.is_Symbol and gains != 0:
        return f"${letters.tex(losses)} {operator(negated(leaf))} {letters.tex(gains)}$"
    return f"${letters.tex(gains)} {operator(leaf)} {letters.tex(losses)}$"


def stated(letters: Letters, condition: Condition) -> str:
    """A condition in words, with the names that its quantities have."""
    if condition.kind == "some":
        condition = some(map(without_evident, condition.parts))
    return in_words(by_its_name(letters, condition), lambda leaf: comparison(letters, leaf))


def cited(letters: Letters, facts: Iterable[Condition]) -> list[str]:
    """Some facts, as a proof refers to them: by their source, or else written out."""
    return list(dict.fromkeys(letters.sources.get(fact) or stated(letters, fact) for fact in facts))


def is_reversed(fact: Condition) -> bool:
    """Whether a fact says "less than", so that it is turned round to be a factor."""
    return fact.allowed in ({-1}, {-1, 0})


def bracket(letters: Letters, fact: Condition) -> str:
    """LaTeX for the side of a fact that is not negative, as a factor."""
    if fact in letters.brackets:
        name, legend = letters.brackets[fact]
        letters.define(legend)
        return name
    value = -fact.value if is_reversed(fact) else fact.value
    if value in letters.names:
        return letters.names[value]
    return f"({letters.tex(value)})" if not value.is_Symbol else letters.tex(value)


def name_hypotheses(letters: Letters, meanings: Values, values: Values) -> None:
    """From now on, cite each hypothesis by its label, and no fact by an earlier source."""
    letters.sources = {}
    for number, hypothesis in enumerate(letters.hypotheses, 1):
        label = numeral(number) if letters.whole else "the hypotheses"
        condition = from_relation(hypothesis.written, meanings).at(values)
        for fact in _parts(condition):
            letters.sources.setdefault(fact, label)
        if hypothesis.written.is_Relational and not values:
            _name_bracket(letters, condition.conjuncts()[-1], hypothesis, label)


def _parts(condition: Condition) -> Iterable[Condition]:
    yield condition
    for part in condition.parts:
        yield from _parts(part)


def _name_bracket(letters: Letters, fact: Condition, hypothesis: Premise, label: str) -> None:
    """A long hypothesis is not copied out each time that it is a factor."""
    if fact.kind != "sign" or length(fact.value) <= SHORT + 4:
        return
    left, right = hypothesis.shown.args
    is_less = is_reversed(fact)
    gap = right - left if is_less else left - right
    if length(gap) <= SHORT:
        letters.brackets[fact] = (typeset(gap) if gap.is_Symbol else f"({typeset(gap)})") or "", ""
        return
    name = rf"{letters['H']}_{{\mathrm{{{label.strip('()')}}}}}"
    if right == 0:
        meaning = f"{'minus ' if is_less else ''}the left side of {label}"
    else:
        order = ("right", "left") if is_less else ("left", "right")
        meaning = f"the {order[0]} side of {label} less its {order[1]}"
    letters.brackets[fact] = name, f"Here ${name}$ is {meaning}."


def name_equations(letters: Letters, system: Family, point: Values, place: str = "") -> None:
    """From now on, cite each equation of an equilibrium by its variable, and any `place`."""
    for x, rate in system.rates.items():
        equation = bare(sp.S(rate.xreplace(point)), "==")
        letters.sources[equation] = f"${dot(x)} = 0${place}"
