"""`foodweb.theorems`: the corpus beside a recipe with closed forms, and the book's proofs."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

import numpy as np
import sympy as sp

from benchmarks.corpus import TYPICAL, Statement, statements
from foodweb import FoodwebError, characteristic, hurwitz, prove
from foodweb._core.base.worker import UNFINISHED, within

LIMIT = 10  # seconds for one statement


def recipe(statement: Statement) -> bool | None:
    """Solve for the equilibrium, put it into the Jacobian, and prove Routh–Hurwitz."""
    model, began = statement.model, time.perf_counter()
    present = model.variables if statement.present is None else statement.present.split()
    try:
        forms = model.closed_forms(timeout=LIMIT).get(tuple(map(str, present)))
    except FoodwebError:
        return None
    verdicts = set()
    for form in forms or []:
        point = {x: form[x.name] for x in model.variables}
        quantities = hurwitz([sp.factor(c) for c in characteristic(model.jacobian(point))])
        given = [relation.xreplace(point) for relation in statement.given]
        given += [form[str(x)] > 0 for x in present]
        left = max(0.1, LIMIT - (time.perf_counter() - began))
        proof = prove([q > 0 for q in quantities], given, timeout=left)
        if "no point meets" not in proof.reason:
            verdicts.add(proof.verdict)
    return False if "refuted" in verdicts else True if verdicts == {"proved"} else None


def _measure(name: str, chosen: Sequence[Statement], decide: Callable) -> None:
    times, outcomes = [], []
    for statement in chosen:
        began = time.perf_counter()
        outcomes.append(decide(statement))
        times.append(time.perf_counter() - began)
    right = sum(found is s.truth for found, s in zip(outcomes, chosen, strict=True))
    median, most, worst = np.percentile(times, [50, 95, 100])
    print(
        f"{name}: {right} of {len(chosen)} right, {outcomes.count(None)} undecided; "
        f"median {median:.2f} s, 95% {most:.2f} s, worst {worst:.1f} s",
        flush=True,
    )


def theorems() -> None:
    """The aim is a median under 0.5 s, and 95% under 3 s. The recipe is for stability only."""

    def ours(statement: Statement) -> bool | None:
        return statement.decide(timeout=60).holds

    def limited(statement: Statement) -> bool | None:
        try:
            return within(2 * LIMIT, recipe, statement)
        except UNFINISHED:
            return None

    corpus = list(statements())
    local = [statement for statement in corpus if statement.kind == "stable"]
    _measure("theorems, textbook corpus", corpus, ours)
    _measure("theorems, typical results", list(statements(TYPICAL)), ours)
    _measure("theorems, local stability", local, ours)
    _measure("closed forms and prove, local stability", local, limited)


def proofs() -> None:
    """The aim is under 315,000 characters in all, none above 12,000, and hardly any with z3."""
    command = [sys.executable, "-m", "foodweb", "verify", "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    texts = {}
    for claim in report["claims"]:
        for field in ("proof", "correction_proof"):
            if claim.get(field):
                texts[claim["id"], field] = claim[field]
    longest = max(texts, key=lambda key: len(texts[key]))
    print(
        f"proofs in the book: {len(texts)}, of {sum(map(len, texts.values())):,} characters; "
        f"the longest has {len(texts[longest]):,} ({longest[0]}); "
        f"{sum('z3](' in text for text in texts.values())} cite z3"
    )
