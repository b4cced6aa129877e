"""Put faults into the search for proofs. Each may cost a verdict, and none may make a wrong one."""

import multiprocessing
from collections import Counter
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any
from unittest import mock

import sympy as sp

from benchmarks.corpus import statements
from foodweb.theorems._checker.algebra.conditions import FALSE
from foodweb.theorems._checker.algebra.signs import Certificate
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._search import Ready

SEARCH = "foodweb.theorems._search"
SECONDS = 3  # for one statement; a fault can send z3 after something hard


def _first_guess(original: Callable) -> Callable:
    return lambda s, claim, plan, *about: original(s, claim, plan, *about) or (None,)


def _opposite_plan(original: Callable) -> Callable:
    def plan(search: Any, s: Any, claim: Claim, *about: Any) -> Any:
        other = {
            Claim.STABLE: Claim.UNSTABLE,
            Claim.UNSTABLE: Claim.STABLE,
            Claim.PERMANENT: Claim.BOUNDED,
        }
        return original(search, s, other.get(claim, claim), *about)

    return plan


def _everything_follows(original: Callable) -> Callable:
    def sign_proof(search: Any, goal: Any, known: tuple) -> Any:
        return original(search, goal, known) or (([], Certificate()) if goal != FALSE else None)

    return sign_proof


def _first_case_only(original: Callable) -> Callable:
    return lambda *arguments: list(original(*arguments))[:1]


def _first_factor_only(original: Callable) -> Callable:
    return lambda polynomial: original(polynomial)[:1]


def _moved_point(original: Callable) -> Callable:
    def example(search: Any, condition: Any) -> Any:
        return {u: 2 * value for u, value in (original(search, condition) or {}).items()}

    return example


def _any_point(original: Callable) -> Callable:
    def points(unknowns: list, *arguments: Any, **options: Any) -> Any:
        return [*original(unknowns, *arguments, **options)] or [dict.fromkeys(unknowns, sp.S.One)]

    return points


def _losses_forgotten(original: Callable) -> Callable:
    def terms(*arguments: Any) -> dict:
        return {f: c for f, c in original(*arguments).items() if not c.could_extract_minus_sign()}

    return terms


def _blind_proposals(original: Callable) -> Callable:
    return lambda case, search: [dict.fromkeys(case.parameters(), sp.S.One), Ready.PROVED]


# What each fault replaces, and a function from the sound version to the faulty one.
FAULTS: dict[str, tuple[str, Callable]] = {
    "the first guess is taken untried": (f"{SEARCH}.trials.Trial.accepts", _first_guess),
    "a plan is for another claim": (f"{SEARCH}.trials.Search.plan", _opposite_plan),
    "every inequality is believed": (f"{SEARCH}.trials.Search.sign_proof", _everything_follows),
    "only the first case is followed": (f"{SEARCH}.reduction.cases", _first_case_only),
    "factors are lost": (f"{SEARCH}.algebra._irreducible", _first_factor_only),
    "examples are doubled": (f"{SEARCH}.trials.Search.example", _moved_point),
    "any point is taken for a solution": (f"{SEARCH}.solver.points", _any_point),
    "the means leave out the losses": (f"{SEARCH}.trials.Search.terms", _losses_forgotten),
    "a refutation is proposed blindly": ("foodweb.theorems._run.proposals", _blind_proposals),
}


def outcomes(fault: str, every: int) -> Counter[str]:
    """How a sample of the corpus fares under a fault. This spoils the process's caches.

    If the fault costs nothing in the sample, the other statements are tried until it does.
    """
    target, damage = FAULTS[fault]
    corpus, count = list(statements()), Counter[str]()
    sample = corpus[::every]
    others = [s for k, s in enumerate(corpus) if k % every]
    with mock.patch(target, damage(resolve_name(target))):
        for s in [*sample, *reversed(others)]:
            if count.total() >= len(sample) and count["lost"]:
                break
            holds = s.decide(timeout=SECONDS).holds
            count["lost" if holds is None else "right" if holds is s.truth else "wrong"] += 1
    return count


def examine(quick: bool) -> list[str]:
    """Print each fault's results, and return the failures. A fault that costs nothing is one."""
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        counts = pool.starmap(outcomes, [(fault, 7 if quick else 1) for fault in FAULTS], 1)
    failures = []
    for fault, count in zip(FAULTS, counts, strict=True):
        summary = ", ".join(f"{count[kind]} {kind}" for kind in ("right", "lost", "wrong"))
        print(f"search, when {fault}: {summary}", flush=True)
        if count["wrong"] or not count["lost"]:
            failures.append(f"search, when {fault}: {summary}")
    return failures
