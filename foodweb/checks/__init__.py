"""Checks: computations that find whether a statement holds, and record the evidence.

Join checks with `&`; the weakest evidence among them labels the whole. A `detail` is a sentence
for the reader, with mathematics between dollars. It says what is true if the check holds. If the
check fails, the reader is told that the sentence is false, or is shown what was found instead.
"""

from foodweb.checks._check import Check, editorial, every, theorem
from foodweb.checks._check import Place as Place
from foodweb.checks._formulas import eigenvalues, identical
from foodweb.checks._formulas import equal_entries as equal_entries
from foodweb.checks._models import bifurcation, links
from foodweb.checks._numbers import close, compare, numerically, stability
from foodweb.checks._statements import counterexample, exactly, proved

__all__ = [
    "Check",
    "bifurcation",
    "close",
    "compare",
    "counterexample",
    "editorial",
    "eigenvalues",
    "every",
    "exactly",
    "identical",
    "links",
    "numerically",
    "proved",
    "stability",
    "theorem",
]
