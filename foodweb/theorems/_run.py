"""Put what the search proposes to the checker, within a time limit, and word its verdict."""

import time
from dataclasses import replace
from typing import Any

import sympy as sp

from foodweb._core.base import UNFINISHED, check_limit, within
from foodweb.model import Model, problem_of
from foodweb.theorems._checker.conditions import Rejected
from foodweb.theorems._checker.statement import AT_EQUILIBRIUM, Statement
from foodweb.theorems._result import HEADINGS, Theorem, reported
from foodweb.theorems._search import EFFORTS, Search, proposals
from foodweb.theorems._task import Task
from foodweb.theorems._words import Letters, findings, written


def run(claim: str, model: Model, timeout: float, *arguments: Any) -> Theorem:
    """Decide a claim. The `arguments` are the fields of `Task` that follow the problem."""
    check_limit(timeout)
    task = Task(claim, problem_of(model), *arguments)
    try:
        statement, function = task.statement()
        names = dict(zip(statement.point.values(), task.stars.values(), strict=False))
        letters = Letters(task.names, names if claim in AT_EQUILIBRIUM else {})
        result = within(timeout, decide, statement, function, letters, timeout)
    except Rejected as reason:
        result = _undecided(f"{reason}.")
    except UNFINISHED as error:
        result = _undecided(f"The work stopped: {error}.")
    own = {p: model.symbols(p) for p in model.parameters} | {c.name: c for c in task.constants}
    result = _with_caveats(result, task, own)

    def public(formula: Any) -> Any:
        return formula and formula.xreplace({u: own.get(u.name, u) for u in formula.free_symbols})

    if result.counterexample is not None:
        values = {u.name: value for u, value in result.counterexample.items()} | task.at
        point = {u: values.get(name, sp.S.One) for name, u in own.items()}
        result = replace(result, counterexample=point)
    claimed, formulas = task.in_words()
    heading = []
    if result.proof:
        heading.append(f"**{HEADINGS[result.holds]}. {reported(result.holds, claimed)}**")
    return replace(
        result,
        statement=claimed,
        proof="\n\n".join([*heading, *formulas, result.proof]).strip(),
        function=public(result.function),
        bounds={public(total): public(bound) for total, bound in result.bounds.items()},
        rate=public(result.rate),
    )


def _with_caveats(result: Theorem, task: Task, symbols: dict[str, sp.Symbol]) -> Theorem:
    """The result, in the light of what sympy made of the hypotheses before they arrived.

    It simplifies them for positive symbols, which is wrong for one that `at` pins to zero or less.
    """
    unsigned = [p for p, value in task.at.items() if symbols[p].is_positive and value <= 0]
    pins = ", ".join(f"{p}={task.at[p]}" for p in unsigned)
    advice = f"Write the hypotheses in the symbols of model.at({pins}), which assume no sign."
    reduced = "sympy had already reduced a hypothesis to True, as it takes the symbols as positive."
    if task.has_reduced_hypothesis and unsigned:
        if result.holds is False:
            doubt = f"The rest fails at {pins}, but that hypothesis may exclude the counterexample."
            return _undecided(reduced, doubt, f"{advice} Or leave that one out.")
        caveat = f"{reduced} {advice}"
    elif task.has_reduced_hypothesis:
        caveat = f"{reduced} The result is for positive parameters; at= tests the value zero."
    elif result.holds is False and task.given != sp.true and any(task.at[p] < 0 for p in unsigned):
        caveat = (
            "The counterexample meets the hypotheses that the statement shows. sympy drops any "
            f"part of an & that holds for positive symbols. {advice}"
        )
    else:
        return result
    return replace(result, detail=f"{result.detail} {caveat}", steps=(*result.steps, caveat))


def decide(statement: Statement, function: Any, letters: Letters, timeout: float) -> Theorem:
    """The verdict. True and False come from the two calls of the checker here, and nowhere else."""
    search = Search(EFFORTS[0], time.monotonic() + 0.9 * timeout)
    search.functions = {} if function is None else {statement.claim: function}
    last = []
    try:
        for values in proposals(statement, search):
            try:
                log = (
                    statement.prove(search) if values is None else statement.refute(search, values)
                )
            except Rejected as reason:
                last.append(f"The checker rejected an argument: {reason}.")
                continue
            steps, proof = written(log, values, letters)
            known: dict[str, Any] = {"steps": steps, "proof": proof}
            if values is not None:
                return Theorem(False, "exact", " ".join(steps), counterexample=values, **known)
            known |= findings(log[0], letters)
            return Theorem(True, "theorem", " ".join(steps), "machine", **known)
    except TimeoutError:
        last.append(f"The time ran out after {timeout:g} s.")
    except Rejected as reason:
        last.append(f"{reason}.")
    except Exception as error:  # a fault in the search may cost a verdict, and nothing more
        last.append(f"The search failed with {type(error).__name__}, which is a fault in foodweb.")
    return _undecided(*(letters.sentence(*note) for note in search.tried), *dict.fromkeys(last))


def _undecided(*reasons: str) -> Theorem:
    return Theorem(None, "theorem", " ".join(["Undecided.", *reasons]), "machine", steps=reasons)
