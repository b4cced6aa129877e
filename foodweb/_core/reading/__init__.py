"""Text to formulas: .ode statements, the formula grammar, and values from a user."""

# ruff: noqa: F401
from foodweb._core.reading.formulas import FUNCTIONS, NAME, NUMBER, exact, parse, plain, remainders
from foodweb._core.reading.hypotheses import Hypotheses, read_hypotheses
from foodweb._core.reading.odefile import Reader, decode, read_text
from foodweb._core.reading.spelling import SpellingWarning
from foodweb._core.reading.values import (
    expression,
    finite_array,
    output_times,
    split_names,
    unsigned,
    whole_number,
    with_symbols,
)
