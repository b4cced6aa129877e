"""The order in which proofs and refutations are sought, and put to the checker."""

from collections.abc import Iterator
from enum import Enum, auto

from foodweb.theorems._checker.algebra.conditions import FALSE, Values
from foodweb.theorems._checker.logic.claims import Claim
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
# A refutation of these needs only a point, and of those also a proof at some values.
_ONLY_BY_EXAMPLE = (
    *(Claim.POSITIVE, Claim.UNSTABLE, Claim.SADDLE),
    *(Claim.HOPF, Claim.FOLD, Claim.TRANSCRITICAL),
)
_ONLY_BY_SAMPLING = (Claim.BOUNDED, Claim.EXISTS)


class Ready(Enum):
    """Why a case of a statement can go to the checker as true."""

    PROVED = auto()
    EMPTY = auto()  # nothing meets its hypotheses


Proposal = Ready | Values  # values are those of a refutation


def proposals(statement: Statement, search: Search) -> Iterator[Proposal]:
    """What is ready for the checker, for as long as it asks."""
    for effort in EFFORTS:
        search.raise_effort(effort)
        if search.trial(statement.system(search)).shows(FALSE):
            search.trial().note("Nothing meets the hypotheses, so nothing is claimed.")
            yield Ready.EMPTY
            return
        s = search.trial(statement.posed(search)[0])
        if statement.needs_equilibrium() and s.find() is None:
            s.note(
                "No such equilibrium was found that meets the hypotheses, so nothing is claimed."
            )
            if s.shows(FALSE):
                yield Ready.EMPTY
        else:
            yield from _attempts(statement, search)
            s.note("No counterexample was found.")
        if not search.stuck:
            break


def _attempts(statement: Statement, search: Search) -> Iterator[Proposal]:
    """A proof and the refutations, at the present effort."""
    claim = statement.claim
    system, subject = statement.posed(search)
    refuters = []
    if claim not in _ONLY_BY_SAMPLING:
        refuters.append(by_example)
    if claim not in _ONLY_BY_EXAMPLE:
        refuters.append(by_sampling)

    # The search for a Lyapunov function, or for a sharp bound, is slow when there is none.
    is_slow = claim is Claim.BELOW_BOUND or (
        claim is Claim.GLOBALLY_STABLE and not search.functions
    )
    values = refuters.pop(0)(statement, search) if is_slow else None
    if values is not None:
        yield values
    if search.plan(system, claim, *subject):
        yield Ready.PROVED
    for refuter in refuters:
        values = refuter(statement, search)
        if values is not None:
            yield values
