"""Choose the cases and changes of variable that make up a sign proof.

Population models are linear in most of their parameters. So equations can be solved for those,
and an inequality such as K > x is removed by putting K = x(1 + s). Mostly the polynomials that
remain have coefficients of one sign, which settles them.
"""

import copy
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from foodweb.theorems._checker.algebra.conditions import FALSE, Condition
from foodweb.theorems._checker.algebra.polynomials import is_plain
from foodweb.theorems._checker.algebra.signs import Certificate, Change, cases
from foodweb.theorems._search.algebra import Unknown

MAX_CHANGES = 30


class Remainder(NamedTuple):
    """What is left to meet, after some changes of variable."""

    condition: Condition
    changes: tuple[Change, ...]


class Reduction:
    """One way of reducing conditions, with a budget of steps and a limit on their size.

    The `order` says which change to prefer among those that make equally many cases: the one with
    the "fewest" terms, the "last" one, or one that solves an equation, as "by hand".
    """

    def __init__(self, ring: Any, steps: int, largest: int, deadline: float, order: str) -> None:
        self.ring, self.steps, self.deadline = copy.copy(ring), steps, deadline
        self.ring.largest, self.order = largest, order

    def leaves(
        self, condition: Condition, node: Certificate, done: tuple = ()
    ) -> Iterator[Remainder]:
        """The cases that cannot be reduced further. The way to them is recorded in `node`."""
        if condition == FALSE:
            return
        self.steps -= 1
        if time.monotonic() > self.deadline:
            raise TimeoutError
        if self.steps < 0 or len(done) > MAX_CHANGES:
            raise Unknown
        choice = self._choose(condition)
        if choice is None:
            yield Remainder(condition, done)
            return
        node.part, node.unknown = choice
        for case in cases(self.ring, condition, *choice):
            node.cases[case.name] = Certificate()
            further = (*done, case.change) if case.change else done
            yield from self.leaves(case.left, node.cases[case.name], further)

    def _choose(self, condition: Condition) -> tuple[int, int] | None:
        """The condition to take up, and its unknown: the one that makes the fewest cases."""
        parts = condition.conjuncts()
        totals = [sum(d) for d in zip(*(v.degrees() for v in condition.values()), strict=True)]
        options = []
        for k, part in enumerate(parts):
            if part.kind == "some":
                options.append(((1.5, len(part.parts)), k, 0))
            elif part.allowed != {-1, 1}:
                linear = (i for i, degree in enumerate(part.value.degrees()) if degree == 1)
                options += [(self._cost(part, i, int(totals[i]) - 1), k, i) for i in linear]
        return min(options)[1:] if options else None

    def _cost(self, leaf: Condition, index: int, uses: int) -> tuple:
        """The cases, side conditions and terms that come of solving for one unknown."""
        pair = leaf.value.derivative(index), leaf.value.subs({index: 0})
        slope, offset = map(_plain_sign, pair)
        count = 1 if 0 in leaf.allowed and slope == offset == 0 else 0
        for trend in (1, -1):
            if trend * slope >= 0 >= trend * offset:  # there may be a positive root
                count += len(leaf.allowed)
            if trend in leaf.allowed and min(trend * slope, trend * offset) >= 0:
                count += 1
        size = len(leaf.value)
        unclear, inequality = [slope, offset].count(0), leaf.allowed != {0}
        if self.order == "by hand":
            return count, inequality, unclear, slope == 0, uses * size, -index
        ties = (-index, size) if self.order == "last" else (uses * size, size, index)
        return count, unclear, inequality, *ties


def _plain_sign(polynomial: Any) -> int:
    """The sign that all the coefficients share, or else 0."""
    if is_plain(polynomial):
        return 1
    return -1 if is_plain(-polynomial) else 0
