"""Decide an algebraic statement for all values of its symbols, or say that it is undecided."""

from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.base import UNFINISHED, check_limit, within
from foodweb.proof._logic import (
    Logic,
    Values,
    admissible,
    domain,
    doubtful_float,
    interpret,
    merge_namesakes,
    relation,
    samples,
    statement_of,
    truth,
)
from foodweb.proof._smt import Z3Solver

_EVALUATED = "sympy had already evaluated the statement to {}; beware of floats in it"


@dataclass(frozen=True)
class Proof:
    """What `prove` found.

    Attributes:
        verdict: "proved", "refuted" or "undecided".
        reason: how it was decided, or why it was not.
        counterexample: if refuted, exact values that meet the hypotheses and break the statement.
        example: if proved, exact values that meet the hypotheses.
    """

    verdict: str
    reason: str
    counterexample: Values | None = None
    example: Values | None = None


def prove(statement: Any, given: Any = (), *, timeout: float = 10) -> Proof:
    """Decide whether `statement` holds at every real point where the hypotheses `given` do.

    Both are sympy relations, or Boolean combinations of them. The symbols' assumptions count as
    hypotheses, and symbols of one name are one symbol, with the strongest of their assumptions.
    Hypotheses that nothing meets give "undecided", as does running out of `timeout` seconds.

    A comparison is false where it is undefined, under any connective. So a zero denominator fails
    a hypothesis and refutes a statement.

    A float stands for the short decimal or simple fraction that it rounds from: `a/0.3` is
    10a/3. With any other float, such as `0.1 + 0.2`, the verdict is "undecided".

    Warning:
        sympy works on a statement before `prove` sees it. It cancels `x/x`, turns `~(u > 0)` into
        `u <= 0`, and evaluates `0.1*a + 0.2*a > 0.3*a` to True in floating point. The `reason`
        says when a whole statement was evaluated. With `Rational`, nothing is rounded.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> prove(x + 1/x >= 2).verdict
        'proved'
        >>> prove(x**2 > x, given=x < 5).counterexample
        {x: 1}
    """
    statement, given = merge_namesakes([statement_of(statement), relation(given)])
    check_limit(timeout)
    if advice := doubtful_float(statement, given):
        return Proof("undecided", advice)
    try:
        return within(timeout, _decide, statement, given)
    except UNFINISHED as error:
        return Proof("undecided", str(error))


def _decide(statement: Boolean, hypotheses: Boolean) -> Proof:
    symbols = statement.free_symbols | hypotheses.free_symbols
    broken = _EVALUATED.format(False) if statement == sp.false else "an exact counterexample"
    certain = _certificate(statement)
    example = None
    for values in samples(symbols, 60):
        if truth(hypotheses, values):
            example = example or values
            if certain:
                return Proof("proved", certain, example=example)
            if truth(statement, values) is False:
                return Proof("refuted", broken, counterexample=values)
    try:
        solver = Z3Solver(symbols)
        if example is None:
            example = solver.find(hypotheses)
            if example is None:
                return Proof("undecided", "no point meets the hypotheses, so nothing is claimed")
            if not (admissible(example) and truth(hypotheses, example)):
                return Proof("undecided", "no point was found that meets the hypotheses")
        found = None if certain else solver.find(hypotheses, breaking=statement)
    except NotImplementedError as error:
        return Proof("undecided", str(error))
    if found is None:
        return Proof("proved", certain or "z3's decision procedure", example=example)
    if admissible(found) and truth(hypotheses, found) and truth(statement, found) is False:
        return Proof("refuted", broken, counterexample=found)
    return Proof("undecided", "z3 offered a counterexample that exact arithmetic did not confirm")


def _certificate(statement: Boolean) -> str | None:
    """A proof that needs no hypotheses: an identity, or signs that show once expanded."""
    if statement == sp.true:
        return _EVALUATED.format(True)
    # False here means "not shown", so a negation shows nothing.
    plainly = Logic(compare=_plainly, all=all, any=any, negate=lambda _: False)
    real = all(s.is_real for s in statement.free_symbols)
    return "the signs of the expanded terms" if real and interpret(statement, plainly) else None


def _plainly(left: sp.Expr, op: str, right: sp.Expr) -> bool:
    signs = [*domain(left, right), (left - right, op)]
    return all(_shows_sign(formula, sign) for formula, sign in signs)


def _shows_sign(formula: sp.Expr, op: str) -> bool:
    powers = formula.atoms(sp.Pow)
    if formula.atoms(sp.Function) or not all(power.exp.is_Rational for power in powers):
        return False
    top, bottom = map(sp.expand, sp.together(formula).as_numer_denom())
    return bool((top / bottom).is_real) and sp.Rel(top / bottom, 0, op) == sp.true
