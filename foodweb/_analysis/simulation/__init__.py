"""Solutions in time: one run, many runs, and noisy runs."""

# ruff: noqa: F401
from foodweb._analysis.simulation.ensemble import solve_many
from foodweb._analysis.simulation.orbits import Flow, Orbit, Unsettled
from foodweb._analysis.simulation.single import solve
from foodweb._analysis.simulation.stochastic import milstein_terms, solve_noisy
