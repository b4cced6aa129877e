"""Textbook formulas for use in a derivation, as sympy expressions."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from foodweb._analysis.exact import (
    coefficients,
    derivatives,
    first_coefficient,
    minors,
    symmetric_part,
)
from foodweb._core.base import meant
from foodweb._core.reading import expression, whole_number
from foodweb.errors import FoodwebError, ModelError
from foodweb.proof import merge_namesakes


def characteristic(matrix: sp.Matrix) -> list[sp.Expr]:
    """The coefficients [A1, …, An] of det(λI − M) = λⁿ + A1 λⁿ⁻¹ + … + An.

    Example:
        >>> characteristic(sp.Matrix([[-1, -2], [3, 0]]))
        [1, 6]
    """
    if not isinstance(matrix, sp.MatrixBase) or not matrix.is_square:
        raise FoodwebError("a characteristic polynomial needs a square sympy matrix")
    rows = sp.Matrix(*matrix.shape, _as_meant(matrix)).tolist()
    return [sp.expand(c) for c in coefficients(rows)[1:]]


def hurwitz(polynomial: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The Routh–Hurwitz quantities of [A1, …, An]: the minors Δ1, …, Δn−1, and An.

    Every root has negative real part exactly when all of them are positive.

    Example:
        >>> hurwitz(sp.symbols("A1:4"))
        [A1, A1*A2 - A3, A3]
    """
    full = [1, *_as_meant(polynomial)]
    return [sp.expand(quantity) for quantity in [*minors(full), full[-1]]]


def _as_meant(entries: Any) -> list[sp.Expr]:
    """Typed floats become fractions. If any was computed, the result stays numerical."""
    formulas = sp.Tuple(*merge_namesakes(entries))
    fractions = {number: meant(number) for number in formulas.atoms(sp.Float)}
    if None in fractions.values():
        return list(formulas)
    return list(formulas.xreplace({number: sp.Rational(f) for number, f in fractions.items()}))


def volterra(
    variables: Sequence[sp.Expr], centre: Sequence[Any], weights: Sequence[Any]
) -> sp.Expr:
    """Volterra's function Σ w·(x − x̄ − x̄ ln(x/x̄)) about the point x̄ = `centre`.

    With positive weights it is zero at the centre and positive elsewhere, and it grows without
    bound towards the edges of the positive orthant. Where x̄ is 0 the term is w·x.

    Example:
        >>> volterra(sp.symbols("x y"), (1, 0), (1, 2))
        x + 2*y - log(x) - 1
    """
    if not len(variables) == len(centre) == len(weights):
        lengths = f"{len(variables)}, {len(centre)} and {len(weights)}"
        raise ModelError(f"the variables, the centre and the weights have the lengths {lengths}")
    n, parts = len(centre), merge_namesakes([*variables, *map(expression, [*centre, *weights])])
    terms = zip(parts[:n], parts[n : 2 * n], parts[2 * n :], strict=True)
    return sp.Add(*(w * (x - c - c * sp.log(x / c) if c != 0 else x) for x, c, w in terms))


def linear_chain(
    source: sp.Expr, memory: sp.Symbol, rate: sp.Expr, order: int = 1
) -> dict[sp.Symbol, sp.Expr]:
    """Equations that make `memory` the past of `source`, averaged with a gamma kernel.

    The kernel is k(w) = rateⁿ wⁿ⁻¹ exp(−rate·w)/(n − 1)! with n = `order`; its mean is n/rate,
    and order 1 is the exponential kernel. The stages before `memory` are named `memory_1`, ….
    For a constant history, start every stage at the value of `source`.

    Example:
        >>> x, m, k = sp.symbols("x m k", positive=True)
        >>> linear_chain(x, m, k, order=2)
        {m_1: k*(-m_1 + x), m: k*(-m + m_1)}
    """
    order = whole_number(order, "the order of a gamma kernel", 1, ModelError)
    source, memory, rate = merge_namesakes([expression(source), memory, expression(rate)])
    stages = [sp.Symbol(f"{memory}_{k}", positive=True) for k in range(1, order)] + [memory]
    feeds = zip(stages, [source, *stages], strict=False)
    return {stage: rate * (before - stage) for stage, before in feeds}


def lyapunov_coefficient(equations: Mapping[sp.Symbol, sp.Expr], at: Mapping[Any, Any]) -> sp.Expr:
    r"""ω·ℓ₁ at a Hopf point with eigenvalues ±iω. It is negative if the point is supercritical.

    `at` gives each variable's value, and whatever parameter values make that point a Hopf point.
    They may be rational formulas in other symbols, and are all put in at once. The result holds
    wherever ω² is positive and no other eigenvalue lies on the imaginary axis.

    Its size, but not its sign, depends on the scale of the eigenvector q. Here q is 1 for the last
    variable that takes part in the oscillation. So that variable's cycle has an amplitude near
    2√(−Re λ/(ω·ℓ₁)), where λ is the eigenvalue that crosses.

    Example:
        >>> model = Model.from_text("x' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y")
        >>> x, y, a, b = model.symbols("x y a b")
        >>> lyapunov_coefficient(model.equations, {x: a, y: a + 1/a, b: 1 + a**2})
        -(a**2 + 2)/(2*(a**2 + 1))

    References:
        The BifurcationKit.jl manual, "Simple Hopf point", where ω·ℓ₁ is the real part of l₁.
        https://docs.sciml.ai/BifurcationKit/dev/simplehopf/
    """
    if not (isinstance(equations, Mapping) and equations and isinstance(at, Mapping)):
        raise ModelError("expected equations and values, as in (model.equations, {x: 1, y: 2})")
    keys = [x if isinstance(x, sp.Symbol) else sp.Symbol(str(x)) for x in equations]
    parts = tuple(merge_namesakes([*keys, *map(expression, equations.values())], ModelError))
    size = len(keys)
    variables, rates = parts[:size], parts[size:]
    known = {s.name: s for s in sp.Tuple(*parts).free_symbols}
    if unknown := sorted(set(map(str, at)) - set(known)):
        raise ModelError(f"the equations have no {', '.join(unknown)}")
    place = {known[str(key)]: expression(value, known) for key, value in at.items()}
    if missing := [str(x) for x in variables if x not in place]:
        raise ModelError(f"the Hopf point needs a value for {', '.join(missing)}")
    formulas = {(i,): f for i, f in enumerate(rates)} | dict(derivatives(rates, variables))
    entries = sp.Tuple(*formulas.values()).xreplace(place)
    if entries.has(sp.nan, sp.zoo):
        raise ModelError("the equations or their derivatives are undefined at that point")
    field, numbers = sp.construct_domain(entries, field=True, extension=True)
    if field.is_EX:
        raise ModelError(
            "the derivatives there are not rational formulas; name each root by a symbol"
        )
    values = dict(zip(formulas, numbers, strict=True))
    if moving := [str(x) for i, x in enumerate(equations) if values[i,]]:
        raise ModelError(f"that point is no equilibrium: the rate of {moving[0]} is not zero")
    jacobian = [[values.get((i, j), field.zero) for j in range(size)] for i in range(size)]
    pair = symmetric_part([field.one * c for c in coefficients(jacobian)])
    omega_squared = -pair[2] / pair[0] if len(pair) == 3 else field.zero
    if field.to_sympy(omega_squared).is_nonpositive:
        raise ModelError("exactly two eigenvalues must sum to zero there, and be imaginary")
    return sp.factor(field.to_sympy(first_coefficient(values, size, omega_squared)))
