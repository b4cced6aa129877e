"""Not trusted: guesses at functions, weights, orders, changes of variable and points.

Each guess is tried on the checker's own theorems. A bug here can cost a verdict, but make none.
"""

# ruff: noqa: F401
from foodweb.theorems._search import (  # these register their guesses
    bifurcations,
    counting,
    permanence,
    printed_bounds,
    stability,
)
from foodweb.theorems._search.algebra import FastRing, factored, factors, ring_of, summands
from foodweb.theorems._search.proposing import EFFORTS, Proposal, Ready, proposals
from foodweb.theorems._search.trials import Search, Trial
