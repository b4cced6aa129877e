"""Hypotheses as text, such as "b >= 0, -1 < m < 1". The text is parsed, and never evaluated."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp

from foodweb._core.base import symbol
from foodweb._core.reading.formulas import FUNCTIONS, parse, plain
from foodweb.errors import ModelError

_COMPARISON = re.compile(r"(<=|>=|==|!=|<|>|=|≤|≥|≠)")
_MEANINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!="}
_SEPARATOR = re.compile(r"[(),;&\n]|\band\b")
_INFINITY = re.compile(r"\s*([-+]?)\s*(?:inf|oo|∞)\s*")
_FUNCTIONS = ("sqrt", "min", "max", "abs")


@dataclass(frozen=True)
class Hypotheses:
    """The relations in a text, in symbols that assume no sign.

    Attributes:
        signed: the names whose range has a number at or below zero as its lower end.
    """

    relations: tuple[sp.Rel, ...]
    signed: frozenset[str]


@dataclass(frozen=True)
class _Span:
    """A part of a text, and where it starts."""

    start: int
    text: str


def read_hypotheses(text: str, resolve: Callable[[str], str]) -> Hypotheses:
    """Read comparisons and chains of them. `resolve` gives a name's own spelling, or refuses it."""
    text = plain(text.replace("≠", "!="))
    relations, signed = [], set()
    for chain in _chains(text):
        sides, operators = _sides(chain)
        if not operators:
            advice = 'a comparison is missing; write it as in "m < 1" or "0 < p <= 1"'
            raise _pointing(text, chain, advice)
        formulas = [_formula(text, side, resolve) for side in sides]
        for (left, right), op in zip(itertools.pairwise(formulas), operators, strict=True):
            if not (left.free_symbols or right.free_symbols):
                raise _pointing(text, chain, "this compares two numbers")
            signed |= _allowed_below_zero(left, op, right)
            if (op[0], right) == ("<", sp.oo) or (left, op[0]) == (sp.oo, ">"):
                continue  # a range with no upper end
            if not (left.is_infinite or right.is_infinite):
                relations.append(sp.Rel(left, right, op, evaluate=False))
            elif op == "==" or not _allowed_below_zero(left, op, right):
                raise _pointing(text, chain, 'inf only ends a range, as in "-inf < m < inf"')
    return Hypotheses(tuple(relations), frozenset(signed))


def _chains(text: str) -> Iterator[_Span]:
    """The parts between commas, or the like, outside all brackets."""
    start = depth = 0
    for match in _SEPARATOR.finditer(f"{text},"):
        if match[0] in "()":
            depth += 1 if match[0] == "(" else -1
        elif depth <= 0 or match.start() == len(text):
            if text[start : match.start()].strip():
                yield _Span(start, text[start : match.start()])
            start = match.end()


def _sides(chain: _Span) -> tuple[list[_Span], list[str]]:
    sides, operators, start = [], [], chain.start
    for k, part in enumerate(_COMPARISON.split(chain.text)):
        if k % 2:
            operators.append(_MEANINGS.get(part, part))
        else:
            sides.append(_Span(start, part))
        start += len(part)
    return sides, operators


def _formula(text: str, side: _Span, resolve: Callable[[str], str]) -> sp.Expr:
    def meaning(name: str) -> sp.Expr | tuple:
        if re.search(rf"\b{name}\s*\(", side.text) and name.lower() in FUNCTIONS:
            if name.lower() not in _FUNCTIONS:
                raise ModelError(f"a hypothesis can use {', '.join(_FUNCTIONS)}, but not {name}")
            return FUNCTIONS[name.lower()]
        return symbol(resolve(name))

    if infinity := _INFINITY.fullmatch(side.text):
        return -sp.oo if infinity[1] == "-" else sp.oo
    try:
        return parse(side.text, meaning)
    except ModelError as error:
        raise _pointing(text, side, str(error)) from None


def _allowed_below_zero(left: sp.Expr, op: str, right: sp.Expr) -> set[str]:
    """The name of a symbol, if a comparison gives it a lower end that is not positive."""
    ends = {"<": [(left, right)], ">": [(right, left)], "=": [(left, right), (right, left)]}
    for end, u in ends.get(op[0], []):
        is_plain_positivity = end == 0 and op in ("<", ">")
        if u.is_Symbol and end.is_number and end <= 0 and not is_plain_positivity:
            return {u.name}
    return set()


def _pointing(text: str, span: _Span, reason: str) -> ModelError:
    """An error that shows the text, with carets under a span of it."""
    line = "".join(c if c.isprintable() else " " for c in text)
    start = span.start + len(span.text) - len(span.text.lstrip())
    carets = " " * start + "^" * max(len(span.text.strip()), 1)
    return ModelError(f"in the hypotheses, {reason}\n    {line}\n    {carets}")
