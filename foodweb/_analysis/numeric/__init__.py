"""Floating-point analysis, for what the exact methods cannot take: roots and continuation."""

# ruff: noqa: F401
from foodweb._analysis.numeric.continuation import numerical_bifurcations, numerical_branches
from foodweb._analysis.numeric.deadline import CUT_SHORT, Deadline
from foodweb._analysis.numeric.equilibria import invariant_faces, numerical_equilibria
from foodweb._analysis.numeric.linear import jacobian_at, linearised
from foodweb._analysis.numeric.plane import Outcome, stable_sets
