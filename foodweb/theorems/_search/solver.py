"""Find positive values that meet sign conditions, or a proof that there are none.

The conditions are reduced by changes of variable. What is left is sampled, and then given to z3.
"""

import itertools
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import sympy as sp
import z3
from flint import fmpq

from foodweb._analysis.exact import rational
from foodweb.theorems._checker.algebra.conditions import Condition, Values, every, sign
from foodweb.theorems._checker.algebra.signs import Certificate, solver
from foodweb.theorems._search.algebra import Scratch, Unknown, factored
from foodweb.theorems._search.reduction import Reduction, Remainder
from foodweb.theorems._search.sampling import points, undone

if TYPE_CHECKING:
    from foodweb.theorems._search.trials import Trial

LARGE = 250  # parts of a formula that is multiplied out only when nothing else works


@dataclass(frozen=True)
class Effort:
    """How hard to try. Work is counted, not timed, so that answers do not depend on the machine."""

    steps: int
    terms: int
    samples: int
    z3_steps: int


class Rounded(dict):
    """The approximation of an irrational point. `exact` gives it in unknowns that z3 can find."""

    exact: Values


@lru_cache(maxsize=2**15)
def nodes(formula: sp.Basic) -> int:
    """How many parts a formula has."""
    return 1 + sum(map(nodes, formula.args))


def size(condition: Condition) -> int:
    """How large a condition's formulas are."""
    return sum(map(nodes, condition.values()))


def is_equation(condition: Condition) -> bool:
    """Whether a condition can be met only where something is zero."""
    join = any if condition.kind == "all" else all
    return (
        condition.allowed == {0}
        if condition.kind == "sign"
        else join(map(is_equation, condition.parts))
    )


class Solver:
    """One condition to meet, in a system whose `search` has an effort and a deadline."""

    def __init__(self, s: "Trial", condition: Condition) -> None:
        self.effort, self.deadline = s.search.effort, s.search.deadline
        self.ring, self.start = s.polynomials(condition)

    def cases(self, root: Certificate | None = None, order: str = "fewest") -> Iterator[Remainder]:
        """The cases that changes of variable leave open."""
        limits = self.effort.steps, self.effort.terms, self.deadline
        return Reduction(self.ring, *limits, order).leaves(self.start, root or Certificate())

    def plain_proof(self, order: str) -> Certificate | None:
        """A proof that there is no point by changes of variable alone, if one is found."""
        with suppress(Unknown):
            root = Certificate()
            return None if any(self.cases(root, order)) else root
        return None

    def solve(self) -> Values | Certificate:
        """A point, or a proof that there is none. Raises `Unknown`."""
        for order in ("fewest", "last"):
            with suppress(Unknown):
                root = Certificate()
                point = self._among(self.cases(root, order))
                return root if point is None else point
        point = self._among([Remainder(self.start, ())])
        return Certificate() if point is None else point

    def scatter(self, count: int) -> list[Values]:
        """Up to `count` points in general position, at which to try a guess."""
        groups = []
        with suppress(Unknown):
            for case in itertools.islice(self.cases(), 4):
                found = points(self.ring.unknowns, case, 500, generic=True)
                groups.append(list(itertools.islice(found, count)))
        mixed = filter(None, itertools.chain(*itertools.zip_longest(*groups)))
        return list(itertools.islice(mixed, count))

    def formulas(self, values: Values, changes: tuple) -> Values:
        """Formulas for the unknowns as they were before some changes."""
        for index, *fraction in reversed(changes):
            top, bottom = (self.ring.expression(p).xreplace(values) for p in fraction)
            values = values | {self.ring.unknowns[index]: factored(top / bottom)}
        return values

    def _among(self, cases: Iterable[Remainder]) -> Values | None:
        hard, doubts = [], 0
        for case in cases:
            for point in points(self.ring.unknowns, case, self.effort.samples):
                return point
            hard.append(case)
        for case in hard:
            try:
                found = self._by_z3(*case)
                if found is not None:
                    return found
            except Unknown:
                doubts += 1
                if doubts > 1:
                    break
        if doubts:
            raise Unknown
        return None

    def _by_z3(self, condition: Condition, changes: tuple) -> Values | None:
        if sum(map(len, condition.values())) > max(200, self.effort.terms / 10):
            raise Unknown
        task, unknowns = solver(self.ring, condition), self.ring.unknowns
        seconds = max(0.001, min(self.deadline - time.monotonic(), self.effort.z3_steps / 1e4))
        task.set(rlimit=self.effort.z3_steps, timeout=int(1000 * seconds))
        answer = task.check()
        if answer == z3.unknown:
            raise Unknown
        if answer == z3.unsat:
            return None
        found = [task.model().eval(z3.Real(f"v{i}", task.ctx), True) for i in range(len(unknowns))]
        near = [v if z3.is_rational_value(v) else v.approx(40) for v in found]
        values = [fmpq(v.numerator_as_long(), v.denominator_as_long()) for v in near]
        point = dict(
            zip(unknowns, map(rational, undone([*values, fmpq(1)], changes)), strict=False)
        )
        if all(map(z3.is_rational_value, found)):
            return point
        exact = {
            u: rational(values[i]) if z3.is_rational_value(found[i]) else Scratch("value", i)
            for i, u in enumerate(unknowns)
        }
        rounded = Rounded(point)
        rounded.exact = self.formulas(exact, changes)
        return rounded


def probe(s: "Trial", condition: Condition) -> Values | None:
    """Solve the equations alone and sample the rest, whose formulas are never multiplied out."""
    equations = [part for part in condition.conjuncts() if is_equation(part)]
    others = every(part for part in condition.conjuncts() if part not in equations)
    task = Solver(s, every([*equations, *(sign(u, ">") for u in condition.symbols())]))
    with suppress(Unknown):
        for case in itertools.islice(task.cases(), 6):
            for point in points(task.ring.unknowns, case, task.effort.samples, others):
                return point
    return None
