"""From equations to results.

`finding` chooses between the `exact` and the `numeric` methods for equilibria and bifurcations.
`simulation` makes runs, `links` reads the web from the signs in the equations, and `textbook` has
formulas for a derivation.
"""
