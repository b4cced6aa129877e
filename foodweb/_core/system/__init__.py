"""The form in which analyses receive a model, and its rates as numerical functions."""

# ruff: noqa: F401
from foodweb._core.system.mappings import Auxiliary, ClosedForms
from foodweb._core.system.problem import Named, Problem, Sweep
from foodweb._core.system.rates import System, absent, compiled, evaluate, log_rates, zero_among
from foodweb._core.system.viewpoint import Viewpoint
