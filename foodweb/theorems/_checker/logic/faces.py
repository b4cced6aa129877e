"""A face is the set on which some variables are zero, and the others positive."""

import itertools
from collections.abc import Collection, Iterator, Sequence

import sympy as sp

from ..algebra.conditions import Values
from .arguments import Variables


def subsets(items: Sequence[sp.Symbol]) -> Iterator[Variables]:
    """Every subset, smallest first."""
    for size in range(len(items) + 1):
        yield from itertools.combinations(items, size)


def zeros(variables: Collection[sp.Symbol]) -> Values:
    """The substitution that removes some variables."""
    return dict.fromkeys(variables, sp.S.Zero)
