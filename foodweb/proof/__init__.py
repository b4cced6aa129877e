"""Decide algebraic statements for all values of their symbols, with z3 as the back end."""

# ruff: noqa: F401
# The names outside `__all__` are for the rest of the package, and are not public.
from foodweb.proof._decide import Proof, prove
from foodweb.proof._logic import (
    RELATIONS,
    Values,
    admissible,
    doubtful_float,
    is_defined,
    merge_namesakes,
    merging_remarks,
    relation,
    samples,
    statement_of,
    truth,
)
from foodweb.proof._signs import Undefined, exact_sign, has_value
from foodweb.proof._smt import Z3Solver
from foodweb.proof._witness import find_witness, objection, sample_witness

__all__ = ["Proof", "prove"]
