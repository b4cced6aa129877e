"""Conditions on the signs of formulas in positive symbols, and proofs of them."""
