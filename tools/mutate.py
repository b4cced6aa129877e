"""Show that the claims can fail: change each term of each model, and see which claims notice.

A claim that no such mutant disturbs must fail when one of its own formulas is perturbed.
Then put faults into the search for proofs, none of which may make a wrong verdict, and switch
off the steps of the checker, each of which a test must miss.
"""

import argparse
import ast
import json
import multiprocessing
import random
import sys
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import islice
from typing import Any
from unittest import mock

import sympy as sp

from foodweb._claims.records import records_in
from foodweb._publishing.execution import papers
from foodweb.model import Model
from tools import checker_steps, search_faults
from tools.chapter_runner import STATEMENT_SECONDS, Outcome, needed, run, statements
from tools.perturb import breaking_change

PATIENCE = 600  # seconds for a statement of the unchanged chapter


def expanded(model: Model) -> Model:
    """The same model as sums of terms. It is the control, so that form alone disturbs no claim."""
    equations = {x: sp.expand(rate) for x, rate in model.equations.items()}
    return Model(equations, model.parameters, model.initial)


def mutants(model: Model) -> Iterator[tuple[str, Model]]:
    """An expanded model with one term's sign flipped, or with one term doubled."""
    for x, rate in model.equations.items():
        for term in sp.Add.make_args(rate):
            for verb, factor in (("flip", -1), ("double", 2)):
                equations = model.equations | {x: rate + (factor - 1) * term}
                yield f"{verb} {term} in {x}'", Model(equations, model.parameters, model.initial)


def _outcomes(
    program: list[ast.stmt], model: Model, seconds: int = STATEMENT_SECONDS
) -> Iterator[tuple[int, str, Outcome]]:
    """The claims that some statements reach on `model`, each with its statement's place."""
    names: dict[str, Any] = {}
    for place, statement in enumerate(program):
        with mock.patch.object(Model, "bundled", lambda _: model):
            seen = run(statement, names, seconds)
        yield from ((place, name, outcome) for name, outcome in seen.items())


def control(paper: str, model: Model) -> tuple[dict[str, int], set[str]]:
    """Where each claim that computes is made, and the claims that fail or are never reached."""
    stored = records_in(json.loads(papers()[paper].read_text(encoding="utf-8")))
    found = list(_outcomes(statements(papers()[paper]), model, PATIENCE))
    names = {record["id"].partition("/")[2] for record in stored} | {name for _, name, _ in found}
    accepted = {name for _, name, seen in found if seen.accepted}
    places = {name: place for place, name, seen in found if seen.check.evidence != "editorial"}
    return places, names - accepted if names else {"any claim"}


def disturbed(program: list[ast.stmt], model: Model, stop_at_first: bool = False) -> set[str]:
    """The claims that reject their check when some statements are run on `model`."""
    rejected = (name for _, name, seen in _outcomes(program, model) if not seen.accepted)
    return set(islice(rejected, 1 if stop_at_first else None))


def perturbed(paper: str, chosen: set[str]) -> dict[str, str | None]:
    """For each of some claims, a change to its formulas that makes it fail."""
    program = statements(papers()[paper])
    names: dict[str, Any] = {}
    before: list[dict[str, Any]] = []
    places: dict[str, int] = {}
    for place, statement in enumerate(program):
        before.append(dict(names))
        places |= dict.fromkeys(run(statement, names, PATIENCE), place)
    return {name: breaking_change(name, program, before, places[name]) for name in sorted(chosen)}


def undisturbed(paper: str, model: Model, places: dict[str, int], pool: Executor) -> set[str]:
    """The claims that no mutant disturbs. Each round runs only what the remaining ones need."""
    program, waiting = statements(papers()[paper]), [mutant for _, mutant in mutants(model)]
    random.Random(0).shuffle(waiting)
    left = set(places)
    while waiting and left:
        part = needed(program, {places[name] for name in left})
        jobs = [pool.submit(disturbed, part, mutant) for mutant in waiting[:2]]
        left, waiting = left.difference(*(job.result() for job in jobs)), waiting[2:]
    return left


def examine(paper: str, quick: bool, pool: Executor) -> list[str]:
    """Print one paper's results, and return its failures."""
    model, program = expanded(Model.bundled(paper)), statements(papers()[paper])
    unchanged = pool.submit(control, paper, model)
    jobs = {text: pool.submit(disturbed, program, mutant, True) for text, mutant in mutants(model)}
    places, faulty = unchanged.result()
    if faulty:
        return [f"{paper}: on the unchanged model, {sorted(faulty)} fail or never run"]
    failures = [f"{paper}: no claim catches: {text}" for text, j in jobs.items() if not j.result()]
    print(f"{paper}: {len(jobs) - len(failures)} of {len(jobs)} mutants caught", flush=True)
    if not quick:
        left = undisturbed(paper, model, places, pool)
        print(f"  {len(places) - len(left)} of {len(places)} claims catch at least one", flush=True)
        for name, change in pool.submit(perturbed, paper, left).result().items():
            print(f"  {name} is not disturbed by a mutant; it fails with: {change}", flush=True)
            if change is None:
                failures.append(f"{paper}/{name}: nothing made it fail")
    return failures


def main() -> int:
    """Exit with 1 if a mutant survives, a claim cannot be made to fail, or a verdict is wrong."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", help='papers, "search" or "checker" (default: all)')
    parser.add_argument("--quick", action="store_true", help="only show that each mutant is caught")
    options = parser.parse_args()
    chosen = options.papers or [*papers(), "search", "checker"]
    failures = search_faults.examine(options.quick) if "search" in chosen else []
    failures += checker_steps.examine(options.quick) if "checker" in chosen else []
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        for paper in (name for name in chosen if name not in ("search", "checker")):
            failures += examine(paper, options.quick, pool)
    print("\n".join(failures), file=sys.stderr)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
