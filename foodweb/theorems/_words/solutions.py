"""Equations that a proof solves once, and then cites by their labels."""

from collections.abc import Iterator, Sequence

import sympy as sp

from foodweb.theorems._checker.algebra.sums import Solution, put_in
from foodweb.theorems._search import factors
from foodweb.theorems._words.conditions import cited
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import citation, is_label
from foodweb.theorems._words.shapes import in_factors, shortest


def solving(letters: Letters, solutions: Sequence[Solution]) -> Iterator[str]:
    """A paragraph that derives and labels those solutions which are new, if any is."""
    sentences = []
    for k, solution in enumerate(solutions):
        if solution in letters.solved:
            continue
        source = letters.sources.get(solution.equation, "")
        gap = solution.symbol - solution.formula
        if is_label(source) and solution.equation.value in (gap, -gap):
            letters.solved[solution] = source  # a labelled line says just this
        else:
            sentences.append(_derivation(letters, solutions[:k], solution))
    if sentences:
        yield " ".join(sentences)


def _derivation(letters: Letters, earlier: Sequence[Solution], solution: Solution) -> str:
    value, helps = solution.equation.value, []
    for each in earlier:
        if value.has(each.symbol):
            value = put_in([each], value)
            helps.append(letters.solved[each])
    (source,) = cited(letters, [solution.equation])
    sums = [factor for factor, k in factors(value)[1] if k > 0 and isinstance(factor, sp.Add)]
    opening = f"With {citation(helps)}, {source} gives" if helps else f"From {source} we get"
    if len(sums) > 1 or solution.order > 1:  # the reader must see the factors
        opening += f" ${letters.tex(sp.numer(in_factors(value)))} = 0$, and so"
    letters.solved[solution] = label = letters.label()
    equation = f"${letters.tex(solution.symbol)} = {letters.tex(shortest(solution.formula))}$"
    return f"{'We have' if equation == source else opening} {label} {equation}."


def labels(letters: Letters, solutions: Sequence[Solution]) -> list[str]:
    """The labels of some solutions, in the order in which they are put in."""
    return [letters.solved[solution] for solution in solutions]
