"""Not trusted: write out what the checker accepted, as an outline and as a whole proof."""

# ruff: noqa: F401
from foodweb.theorems._words import (  # these register their words
    bifurcations,
    bounds,
    convergence,
    counting,
    decrease,
    equilibria,
    invasion,
    permanence,
    stability,
)
from foodweb.theorems._words.counting import number_of
from foodweb.theorems._words.letters import Letters, Premise
from foodweb.theorems._words.proofs import findings, of_proof, of_refutation, unsigned_values
from foodweb.theorems._words.shapes import length
from foodweb.theorems._words.typesetting import in_prose, numeral, typeset
