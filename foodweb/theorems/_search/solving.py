"""Solve the equations among some facts, one symbol each, as one would before a calculation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Condition
from foodweb.theorems._checker.algebra.placeholders import Coordinate, Mean, Star
from foodweb.theorems._checker.algebra.polynomials import atoms, is_plain, is_rational
from foodweb.theorems._checker.algebra.sums import Solution, put_in
from foodweb.theorems._search.algebra import factored, factors, ring_of

MOST_TERMS = 8  # of an equation that is worth solving
Solutions = tuple[Solution, ...]


class Root(NamedTuple):
    """A symbol in which an equation is linear, with a slope that is never zero."""

    symbol: sp.Symbol
    formula: sp.Expr
    is_positive: bool
    size: int
    order: int


@lru_cache(maxsize=4096)
def linear_roots(value: sp.Expr) -> list[Root]:
    """The ways to solve value = 0, if just one of its factors can vanish."""
    if not is_rational(value) or factors(value)[0] in (0, sp.nan):
        return []
    ring = ring_of(frozenset(atoms(value)))
    powers = [(ring.factors[f], k) for f, k in ring.product(value).exponents.items()]
    unclear = [(factor, k) for factor, k in powers if not is_plain(factor)]
    if len(unclear) != 1 or unclear[0][1] < 1 or len(unclear[0][0]) > MOST_TERMS:
        return []
    (core, order), found = unclear[0], []
    for index, u in enumerate(ring.unknowns):
        if core.degrees()[index] == 1:
            offset, slope = ring.coefficients(core, index)
            if is_plain(-slope):
                offset, slope = -offset, -slope
            if is_plain(slope):
                formula = ring.expression(-offset) / ring.expression(slope)
                size = len(core) + 2 * len(slope)
                found.append(Root(u, formula, is_plain(-offset), size, order))
    return found


def solvings(
    equations: Sequence[Condition],
    in_goal: set[sp.Symbol],
    in_facts: set[sp.Symbol],
    variables: set[sp.Symbol],
) -> Iterator[Solutions]:
    """Some ways to solve equations, for a goal and other facts that hold these symbols.

    A positive formula loses nothing. A symbol that neither the goal nor the facts hold is best out
    of the way, and one that only the goal holds must go before the facts can be used.
    """

    def place(root: Root) -> int:
        if root.symbol in in_goal:
            return 3 if root.symbol in in_facts else 1
        return 2 if root.symbol in in_facts else 0

    def kind(root: Root) -> int:
        if root.symbol in variables:
            return 0
        return 1 if isinstance(root.symbol, Star | Coordinate | Mean) else 2

    counts = Counter(u for equation in equations for u in equation.symbols())
    preferences = [
        lambda root: (kind(root), counts[root.symbol], root.size),
        lambda root: (not root.is_positive, place(root), root.size),
        lambda root: (place(root) != 1, not root.is_positive, root.size),
    ]
    linked = _linked(equations, in_goal | in_facts)
    for some in [linked] if linked == list(equations) else [linked, equations]:
        for preference in preferences:
            left, solutions = {equation: equation.value for equation in some}, []
            while options := [(e, root) for e, f in left.items() for root in linear_roots(f)]:
                equation, root = min(options, key=lambda option: preference(option[1]))
                solutions.append(
                    Solution(equation, root.symbol, factored(root.formula), root.order)
                )
                del left[equation]
                left = {e: put_in(solutions[-1:], value) for e, value in left.items()}
            yield tuple(solutions)


def _linked(equations: Sequence[Condition], wanted: set[sp.Symbol]) -> list[Condition]:
    """The equations, without those that merely define a symbol that nothing else holds."""
    counts = Counter(u for equation in equations for u in equation.symbols())
    kept = [e for e in equations if all(u in wanted or counts[u] > 1 for u in e.symbols())]
    return kept if len(kept) == len(equations) else _linked(kept, wanted)


def needed(solutions: Solutions, difference: sp.Expr) -> Solutions:
    """Just those solutions without which a difference would not vanish."""
    for dropped in reversed(solutions):
        fewer = tuple(solution for solution in solutions if solution != dropped)
        later = range(solutions.index(dropped), len(fewer))
        remains = [difference, *(fewer[k].equation.value for k in later)]
        ends = [len(fewer), *(k + 1 for k in later)]
        if all(factors(put_in(fewer[:k], f))[0] == 0 for f, k in zip(remains, ends, strict=True)):
            solutions = fewer
    return solutions
