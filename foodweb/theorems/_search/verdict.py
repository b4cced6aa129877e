"""The order in which proofs and refutations are sought, and put to the checker."""

from collections.abc import Iterator

from foodweb.theorems._checker.conditions import FALSE, Values
from foodweb.theorems._checker.statement import Statement
from foodweb.theorems._search.counterexamples import by_example, by_sampling
from foodweb.theorems._search.solver import Effort
from foodweb.theorems._search.trials import Search

# Every method is tried lightly before any is tried hard.
EFFORTS = [
    Effort(steps=80, terms=400, samples=500, z3_steps=30_000),
    Effort(steps=300, terms=2000, samples=2000, z3_steps=100_000),
    Effort(steps=2000, terms=20_000, samples=20_000, z3_steps=1_000_000),
]


def proposals(statement: Statement, search: Search) -> Iterator[Values | None]:
    """None when a proof is ready for the checker, and values when a refutation is."""
    claim = statement.claim
    for effort in EFFORTS:
        search.raise_effort(effort)
        if search.trial(statement.system).shows(FALSE):
            return search.trial().note("Nothing meets the hypotheses, so nothing is claimed.")
        s, about = statement.posed(search, {})
        s = search.trial(s)
        if statement.needs_equilibrium() and s.find() is None:
            s.note(
                "No such equilibrium was found that meets the hypotheses, so nothing is claimed."
            )
        else:
            # The search for a Lyapunov function is slow when there is none.
            refute_first = claim == "globally_stable" and not search.functions
            if refute_first and (values := by_example(statement, search)) is not None:
                yield values
            if s.plan(claim, *about):
                yield None
            methods = [by_example] * (claim not in ("bounded", "exists") and not refute_first)
            methods += [by_sampling] * (claim not in ("positive", "unstable", "hopf"))
            yield from (v for method in methods if (v := method(statement, search)) is not None)
            s.note("No counterexample was found.")
        if not search.stuck:
            break
