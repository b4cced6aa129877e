"""Check the search's arguments for an inequality, on each face where it must hold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..algebra.conditions import FALSE, Condition, bare, every
from ..algebra.placeholders import Radical
from ..algebra.signs import replay
from ..algebra.sums import sign_of_sum
from ..rejection import Rejected, demand
from .arguments import Alternatives, Inequality, SignArgument, Variables
from .faces import subsets, zeros

if TYPE_CHECKING:
    from .family import Family

Known = Sequence[Condition]


def on_each_face(
    system: "Family", goal: Condition, assumed: Condition, faces: Variables
) -> list[Inequality] | None:
    """A proof of the goal for positive variables, and one for each face that needs its own.

    None if the search has no argument for some face.
    """
    mentioned = goal.symbols() | assumed.symbols()
    proved: list[Inequality] = []
    for face in subsets([x for x in faces if x in mentioned]):
        there = goal.at(zeros(face))
        known = every([system.facts, assumed.at(zeros(face))]).conjuncts()
        earlier = [step for step in proved if step.alternative is None]
        if any(step.goal == there and set(step.argument.used) <= set(known) for step in earlier):
            continue
        same = next((s for s in earlier if _carries_over(system, s, there, known, face)), None)
        if same is not None:
            same.covers = tuple(x for x in faces if x in same.covers + face and x not in same.face)
            continue
        argument = system.search.argument(there, known)
        if argument is None:
            return None
        if isinstance(argument, Alternatives):
            proved += _in_each_case(system, argument, there, known, face)
        else:
            lemma = check(system, argument, there, known)
            proved.append(Inequality(system, there, face, argument, lemma))
    return proved


def _in_each_case(
    system: "Family", guess: Alternatives, goal: Condition, known: Known, face: Variables
) -> list[Inequality]:
    """If "A or B" is known, and the goal follows from A and also from B, then it holds."""
    fact, proved = guess.fact, []
    demand(fact in known and fact.kind == "some", "the alternatives are not known")
    demand(len(guess.arguments) == len(fact.parts), "an alternative is left out")
    for option, argument in zip(fact.parts, guess.arguments, strict=True):
        lemma = check(system, argument, goal, [*known, *option.conjuncts()])
        proved.append(Inequality(system, goal, face, argument, lemma, alternative=(fact, option)))
    return proved


def _carries_over(
    system: "Family", step: Inequality, goal: Condition, known: Known, face: Variables
) -> bool:
    """Whether a step's sum, or its factors, also prove a goal on a smaller face."""
    if not (set(step.face) < set(face) and goal.symbols()):
        return False
    argument = step.argument
    used = tuple(fact.at(zeros(face)) for fact in argument.used)
    try:
        if argument.lemma is None:
            is_plain = not argument.tree.cases and set(used) <= set(known)
            return is_plain and system.polynomials(every([*used, ~goal]))[1] == FALSE
        moved = replace(argument, used=used, lemma=argument.lemma.at(zeros(face)))
        check(system, moved, goal, known)
    except (Rejected, ZeroDivisionError):
        return False
    return True


def check(
    system: "Family", argument: SignArgument, goal: Condition, known: Known
) -> Condition | None:
    """Require that an argument proves a goal. Returns what its sum shows, if it has one."""
    demand(all(fact in known for fact in argument.used), "a proof uses what is not known")
    if goal in argument.used:
        return None
    denial = every([*argument.used, ~goal])
    lemma = None
    if argument.lemma is not None:
        lemma = sign_of_sum(argument.lemma, argument.used, system.is_evident, system.reduced)
        options = goal.parts if goal.kind == "some" else [goal]
        if any(says_the_same(lemma, option) for option in options):
            return lemma
        denial = every([denial, lemma])
    has_radical = any(isinstance(u, Radical) for u in denial.symbols())
    demand(not has_radical, "a guess holds the symbol of a root")
    ring, polynomials = system.polynomials(denial)
    demand(lemma is None or polynomials == FALSE, "the sum does not give the goal")
    replay(ring, polynomials, argument.tree)
    return lemma


def says_the_same(lemma: Condition, goal: Condition) -> bool:
    """Whether a leaf is the goal, or is stronger, as it is written or with both sides negated."""
    negated = bare(-lemma.value, (-s for s in lemma.allowed))
    return any(
        leaf.value == goal.value and leaf.allowed <= goal.allowed for leaf in (lemma, negated)
    )
