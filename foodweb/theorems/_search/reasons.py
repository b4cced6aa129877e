"""Of the proofs that a true inequality has, find the one that a person would give.

The plainest are tried first: it is a fact, or shows in the factors, or is one fact times something
positive, perhaps after solving some equations. Next is a sum of terms, and last a proof by cases.
"""

from typing import TYPE_CHECKING

from foodweb.theorems._checker.algebra.conditions import FALSE, Condition, every
from foodweb.theorems._checker.algebra.signs import Certificate
from foodweb.theorems._checker.logic.arguments import Alternatives, SignArgument
from foodweb.theorems._search.by_sum import Facts, by_one_fact
from foodweb.theorems._search.solver import LARGE, is_equation, size

if TYPE_CHECKING:
    from foodweb.theorems._search.trials import Search


def plainest(
    search: "Search", goal: Condition, known: tuple[Condition, ...]
) -> SignArgument | Alternatives | None:
    """The shortest argument that is found, for the checker and the reader."""
    if size(goal) <= LARGE and search.trial().is_evident(goal):
        return SignArgument((), Certificate())
    if goal in known:
        return SignArgument((goal,), Certificate())
    found = search.sign_proof(goal, known)
    if found is None:
        return None
    used, tree = found
    if goal == FALSE and any(fact.kind != "sign" for fact in used):
        return _by_factors(search, goal, used) or _by_cases(search, goal, used, tree)
    return (
        _by_alternatives(search, goal, used, known)
        or by_one_fact(search, goal, used)
        or _by_factors(search, goal, used)
        or search.sum_proof(goal, known)
        or _by_cases(search, goal, used, tree)
    )


def _by_alternatives(
    search: "Search", goal: Condition, used: Facts, known: Facts
) -> Alternatives | None:
    """A hypothesis "A or B" is taken one part at a time, if the goal needs it."""
    for fact in used:
        others = tuple(other for other in known if other != fact)
        if fact.kind == "some" and goal != FALSE and search.sign_proof(goal, others) is None:
            cases = [search.argument(goal, others + part.conjuncts()) for part in fact.parts]
            plain = tuple(case for case in cases if isinstance(case, SignArgument))
            if len(plain) == len(cases):
                return Alternatives(fact, plain)
    return None


def _by_factors(search: "Search", goal: Condition, facts: Facts) -> SignArgument | None:
    """The fewest facts whose factors leave no room for the opposite."""

    def suffice(some: Facts) -> bool:
        return search.trial().polynomials(every([*some, ~goal]))[1] == FALSE

    if not suffice(facts):
        return None
    for fact in sorted(facts, key=lambda f: (len(f.symbols() & goal.symbols()), -size(f))):
        fewer = [other for other in facts if other != fact]
        facts = fewer if suffice(fewer) else facts
    return SignArgument(tuple(facts), Certificate())


def _by_cases(search: "Search", goal: Condition, used: Facts, tree: Certificate) -> SignArgument:
    """A proof by cases, without the facts that it can do without."""
    order = "fewest"
    is_plain_tree = search.plain_proof(every([*used, ~goal])) is not None
    apart = [fact for fact in used if not fact.symbols() & goal.symbols() or is_equation(fact)]
    for dropped in [[], apart, *([fact] for fact in reversed(used))]:
        fewer = [fact for fact in used if fact not in dropped]
        if dropped and fewer == list(used):
            continue
        way = order if dropped else "by hand"
        task = every([*fewer, ~goal])
        shorter = search.plain_proof(task, way) if is_plain_tree else search.solve(task)
        if isinstance(shorter, Certificate) and _length(shorter) <= _length(tree):
            used, tree, order = fewer, shorter, way
    return SignArgument(tuple(used), tree)


def _length(tree: Certificate) -> int:
    return 1 + sum(map(_length, tree.cases.values()))
