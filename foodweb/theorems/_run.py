"""Put what the search proposes to the checker, within a time limit, and word its verdict."""

import time
from dataclasses import replace
from typing import Any

import sympy as sp

from foodweb._core.base import UNFINISHED, check_limit, within
from foodweb.model import Model
from foodweb.theorems._caveats import with_caveats
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.logic.arguments import Application
from foodweb.theorems._checker.rejection import Rejected
from foodweb.theorems._checker.statement import AT_EQUILIBRIUM, Statement, prove, read, refute
from foodweb.theorems._result import Theorem, undecided, whole_proof
from foodweb.theorems._search import EFFORTS, Ready, Search, proposals
from foodweb.theorems._sentence import Sentence
from foodweb.theorems._task import Task
from foodweb.theorems._words import Letters, findings, of_proof, of_refutation, unsigned_values


def run(task: Task, model: Model, timeout: float) -> Theorem:
    """Decide a task about a model."""
    check_limit(timeout)
    sentence = Sentence.of(task)
    try:
        cases = read(task.written())
        stars = dict(zip(cases[0].point.values(), task.stars.values(), strict=False))
        letters = Letters(
            task.names, stars if task.claim in AT_EQUILIBRIUM else {}, sentence.hypotheses
        )
        result = within(timeout, decide, cases, letters, timeout)
    except Rejected as reason:
        result = undecided(f"{reason}.")
    except UNFINISHED as error:
        result = undecided(f"The work stopped: {error}.")
    own = {p: model.symbols(p) for p in model.parameters} | {c.name: c for c in task.constants}
    result = with_caveats(result, task, own)

    def public(formula: Any) -> Any:
        return formula and formula.xreplace({u: own.get(u.name, u) for u in formula.free_symbols})

    if result.counterexample is not None:
        values = {u.name: value for u, value in result.counterexample.items()} | task.at
        point = {u: values.get(name, sp.S.One) for name, u in own.items()}
        result = replace(result, counterexample=point, _viewpoint=task.viewpoint())
    return replace(
        result,
        statement=sentence.text,
        proof=whole_proof(result, sentence),
        function=public(result.function),
        bounds={public(total): public(bound) for total, bound in result.bounds.items()},
        rate=public(result.rate),
    )


def decide(cases: list[Statement], letters: Letters, timeout: float) -> Theorem:
    """The verdict. True and False come only from the checker's `prove` and `refute`."""
    search = Search(EFFORTS[0], time.monotonic() + 0.9 * timeout)
    reasons: list[str] = []
    try:
        ready = []
        for case in cases:
            outcome = _examine(case, search, letters, reasons)
            if isinstance(outcome, Theorem):
                return outcome
            ready.append(outcome)
        if None not in ready and Ready.PROVED in ready:
            return _proved(cases, search, letters)
    except TimeoutError:
        reasons += _notes(search, letters)
        reasons.append(f"The time ran out after {timeout:g} s.")
    except Rejected as reason:
        reasons.append(
            f"The checker rejected an argument: {reason}." if reason.hypotheses else f"{reason}."
        )
    except Exception as error:  # a fault in the search may cost a verdict, and nothing more
        reasons.append(
            f"The search failed with {type(error).__name__}, which is a fault in foodweb."
        )
    return undecided(*dict.fromkeys(reasons or _notes(search, letters)))


def _examine(
    case: Statement, search: Search, letters: Letters, reasons: list[str]
) -> Theorem | Ready | None:
    """A case's refutation, or that it can be proved. Otherwise `reasons` gets what failed."""
    is_hint = case.function is not None and case.bound is None
    search.functions = {case.claim: case.function} if is_hint else {}
    rejections = []
    for proposal in proposals(case, search):
        if isinstance(proposal, Ready):
            return proposal
        try:
            return _refuted(case, search, letters, proposal)
        except Rejected as reason:
            rejections.append(f"The checker rejected an argument: {reason}.")
    reasons += [*_notes(search, letters), *rejections]
    return None


def _notes(search: Search, letters: Letters) -> list[str]:
    return [letters.sentence(*note) for note in search.tried]


def _proved(cases: list[Statement], search: Search, letters: Letters) -> Theorem:
    search.effort = search.greatest_effort
    logs, example = prove(cases, search)
    text = of_proof(cases, logs, example, letters, search)
    # A bound or a function is returned only if one formula serves for all the values.
    proved = [log[0] for log in logs if isinstance(log[0], Application)]
    found = findings(proved[0], letters) if len(proved) == 1 and not cases[0].signs else {}
    detail = " ".join(text.steps)
    return Theorem(True, "theorem", detail, "machine", steps=text.steps, proof=text.proof, **found)


def _refuted(case: Statement, search: Search, letters: Letters, values: Values) -> Theorem:
    text = of_refutation(case, refute(case, search, values), values, letters, search)
    return Theorem(
        False,
        "exact",
        " ".join(text.steps),
        steps=text.steps,
        proof=text.proof,
        counterexample=unsigned_values(case, values),
    )
