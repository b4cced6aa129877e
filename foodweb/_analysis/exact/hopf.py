"""The first Lyapunov coefficient at a Hopf point, in any dimension and any arithmetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import Any

import sympy as sp

from foodweb._analysis.exact.faces import RationalSystem
from foodweb._analysis.exact.polynomials import Point, adjoin_roots, value_at
from foodweb._analysis.exact.stability import axis_count, coefficients, symmetric_part

# The key (i, j, k) stands for ∂²fᵢ/∂xⱼ∂xₖ, with j ≤ k, and likewise for the other orders.
Derivatives = Mapping[tuple[int, ...], Any]


@lru_cache(maxsize=8)
def derivatives(rates: tuple[sp.Expr, ...], variables: tuple[sp.Symbol, ...]) -> Derivatives:
    """The derivatives of orders one to three that are not identically zero."""
    found: dict[tuple[int, ...], sp.Expr] = {}
    level: dict[tuple[int, ...], sp.Expr] = {(i,): rate for i, rate in enumerate(rates)}
    for _ in range(3):
        level = {
            (*key, j): formula.diff(variables[j])
            for key, formula in level.items()
            for j in range(max(key[1:], default=0), len(variables))
            if formula.has(variables[j])
        }
        found |= level
    return found


@dataclass(frozen=True)
class _Complex:
    """real + imaginary·iω over a field that holds ω², but perhaps not ω."""

    real: Any
    imaginary: Any
    omega_squared: Any

    def __bool__(self) -> bool:
        return bool(self.real or self.imaginary)

    def __add__(self, other: Any) -> "_Complex":
        if not isinstance(other, _Complex):
            return self._new(self.real + other, self.imaginary)
        return self._new(self.real + other.real, self.imaginary + other.imaginary)

    def __mul__(self, other: Any) -> "_Complex":
        if not isinstance(other, _Complex):
            return self._new(self.real * other, self.imaginary * other)
        a, b, c, d = self.real, self.imaginary, other.real, other.imaginary
        return self._new(a * c - b * d * self.omega_squared, a * d + b * c)

    def __truediv__(self, other: "_Complex") -> "_Complex":
        top, bottom = self * other.conjugate(), (other * other.conjugate()).real
        return self._new(top.real / bottom, top.imaginary / bottom)

    def conjugate(self) -> "_Complex":
        return self._new(self.real, -self.imaginary)

    def _new(self, real: Any, imaginary: Any) -> "_Complex":
        return _Complex(real, imaginary, self.omega_squared)


Vector = Sequence[_Complex]


def first_coefficient(
    values: Derivatives, size: int, omega_squared: Any, unit: int | None = None
) -> Any:
    """ω·ℓ₁, where the Jacobian J has the simple eigenvalues ±iω and no others on the axis.

    With B and C the second and third derivatives, Jq = iωq, pJ = iωp and pq = 1,

        2ω·ℓ₁ = Re p[C(q, q, q̄) + B(q̄, (2iω − J)⁻¹ B(q, q)) − 2B(q, J⁻¹ B(q, q̄))].

    Entry `unit` of q is 1: by default the last at which neither p nor q is zero. The values may
    come from any field, since only the four operations are used.

    References:
        The BifurcationKit.jl manual, "Simple Hopf point", which writes B/2 as F20 and C/6 as F30.
        https://docs.sciml.ai/BifurcationKit/dev/simplehopf/
    """
    nought = omega_squared * 0
    zero, mu = _Complex(nought, nought, omega_squared), _Complex(nought, nought + 1, omega_squared)
    places = range(size)
    polynomial = coefficients([[values.get((i, j), nought) for j in places] for i in places])

    def form(*vectors: Vector) -> Vector:
        """J, B or C, according to the number of vectors."""
        total = [zero] * size
        for (i, *indices), value in values.items():
            for order in set(permutations(indices)) if len(indices) == len(vectors) else ():
                term = zero + value
                for vector, j in zip(vectors, order, strict=True):
                    term *= vector[j]
                total[i] += term
        return total

    def adjugate(z: _Complex, vector: Vector) -> Vector:
        """adj(z − J) times a vector, by Horner's rule and the Cayley–Hamilton theorem."""
        term = total = vector
        for c in polynomial[1:-1]:
            term = [a + b * c for a, b in zip(form(term), vector, strict=True)]
            total = [a * z + b for a, b in zip(total, term, strict=True)]
        return total

    def resolvent(z: _Complex, vector: Vector) -> Vector:
        determinant = zero
        for c in polynomial:
            determinant = determinant * z + c
        return [entry / determinant for entry in adjugate(z, vector)]

    # At a simple eigenvalue the adjugate is the matrix qp, times its own trace.
    columns = [adjugate(mu, [zero + int(i == j) for i in places]) for j in places]
    trace = sum((columns[k][k] for k in places), zero)
    k = max(k for k in places if columns[k][k]) if unit is None else unit
    q = [entry / columns[k][k] for entry in columns[k]]
    q_bar = [entry.conjugate() for entry in q]
    cubic = form(q, q, q_bar)
    harmonic = form(q_bar, resolvent(mu * 2, form(q, q)))
    drift = form(q, resolvent(zero, form(q, q_bar)))
    total = sum((columns[j][k] * (cubic[j] + harmonic[j] + drift[j] * 2) for j in places), zero)
    return (total / trace).real / 2


def criticality(system: RationalSystem, point: Point) -> str:
    """The exact kind of a Hopf point, from the sign of the first Lyapunov coefficient."""
    polynomial = system.characteristic(point)
    if axis_count(polynomial) != 2:
        return "degenerate"
    symmetric = symmetric_part(polynomial)
    if len(symmetric) == 3:
        omega_squared = -symmetric[2] / symmetric[0]
    else:  # two other eigenvalues sum to zero, so ω² may lie outside the point's field
        *point, omega = next(adjoin_roots(point, symmetric))
        omega_squared = omega * omega
    values = {}
    for key, formula in derivatives(system.rates, tuple(system.variables)).items():
        top, bottom = system.ring.fraction(formula)
        values[key] = value_at(top, point) / value_at(bottom, point)
    sign = first_coefficient(values, system.size, omega_squared).sign()
    return {-1: "supercritical", 0: "degenerate", 1: "subcritical"}[sign]
