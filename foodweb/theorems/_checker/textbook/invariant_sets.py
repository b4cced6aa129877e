"""Where a solution can stay, if some functions are zero along it."""

from dataclasses import dataclass, field

import sympy as sp

from ..algebra.conditions import TRUE, Condition, Values, every, sign
from ..logic.arguments import Logged, Variables, theorem
from ..logic.family import Family
from ..rejection import Rejected, demand
from .positivity import Parts

_LARGEST = 2000  # operations in the derivatives that `confined` takes


@dataclass
class Confinement:
    """How the coordinates of an invariant set were found.

    Attributes:
        fixed: their values, in the order of their proofs.
        proofs: the steps that fixed each.
        derived: for each derivative that was taken, the function that it is of.
    """

    fixed: Values = field(default_factory=dict)
    proofs: dict[sp.Symbol, list[Logged]] = field(default_factory=dict)
    derived: dict[sp.Expr, sp.Expr] = field(default_factory=dict)


@theorem()
def confined(
    system: Family, functions: Parts, target: Values, faces: Variables, region: Condition
) -> Confinement:
    """The largest invariant set on which some smooth functions are zero.

    What is zero on an invariant set has the derivative zero there. Suppose that
    1. the functions and such derivatives fix the coordinates of `target`, one after another.

    Then every invariant set in the region, on which the functions are zero, has those coordinates.
    """
    found, newest = Confinement(), list(functions)
    with system.hypothesis(1, "the equations fix every coordinate"):
        for _ in range(2 * len(system.variables)):
            gaps = _fix(system, [*functions, *found.derived], target, faces, region, found)
            if len(found.fixed) == len(target):
                return found
            derived = {system.derivative(f): f for f in gaps or newest}
            found.derived |= derived
            newest = list(derived)
            size = sp.count_ops(sp.Tuple(*newest).xreplace(found.fixed))
            demand(size <= _LARGEST, "the formulas grow")
        raise Rejected("a coordinate is not fixed")


def _fix(
    system: Family,
    zero: Parts,
    target: Values,
    faces: Variables,
    region: Condition,
    found: Confinement,
) -> list[sp.Expr]:
    """Add to `found` each coordinate that some equations fix. Returns x − value for each."""
    gaps = []
    untried = [x for x in target if x not in found.fixed]
    while untried:
        equations = every([*(sign(f, "==") for f in zero), region]).at(found.fixed)
        own = {x: _own(system, x, equations) for x in untried}
        x = next((x for x in untried if own[x] != TRUE), untried[0])
        untried.remove(x)
        first, free = len(system.log), tuple(y for y in faces if y not in found.fixed)
        goal = sign(x - target[x], "==")
        attempts = [equations] if own[x] in (TRUE, equations) else [own[x], equations]
        if any(system.shows(goal, some, faces=free) for some in attempts):
            found.fixed[x], found.proofs[x] = target[x], system.log[first:]
            gaps.append(x - target[x])
    return gaps


def _own(system: Family, x: sp.Symbol, equations: Condition) -> Condition:
    """Those of some conditions that hold no variable but x. They make the shortest proofs."""
    variables = set(system.variables)
    return every(part for part in equations.conjuncts() if part.symbols() & variables == {x})
