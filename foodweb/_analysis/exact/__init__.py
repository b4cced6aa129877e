"""Exact analysis of rational models: number fields, faces, equilibria and bifurcations."""

# ruff: noqa: F401
from foodweb._analysis.exact.algebraic import rational
from foodweb._analysis.exact.bifurcations import SECOND_EIGENVALUE, exact_bifurcations
from foodweb._analysis.exact.branches import Branch, exact_branches
from foodweb._analysis.exact.closed_forms import closed_forms
from foodweb._analysis.exact.equilibria import exact_equilibria, undefined_note
from foodweb._analysis.exact.faces import Interval, divisors, supports
from foodweb._analysis.exact.hopf import derivatives, first_coefficient
from foodweb._analysis.exact.polynomials import Polynomials, factorise, to_fractions
from foodweb._analysis.exact.stability import coefficients, minors, symmetric_part
