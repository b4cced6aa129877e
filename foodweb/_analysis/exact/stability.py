"""Characteristic polynomials and the Routh–Hurwitz criterion, in any size and any arithmetic."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq_mat

from foodweb._analysis.exact.algebraic import Number


def coefficients(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """[1, A1, …, An] in det(λI − M), by Berkowitz's method, which never divides."""
    result: list[Any] = [1]
    for k, row in enumerate(rows):
        column, vector = [1, -row[k]], [rows[i][k] for i in range(k)]
        for _ in range(k):
            column.append(-_dot(row, vector))
            vector = [_dot(rows[i], vector) for i in range(k)]
        result = [_dot(column[i::-1], result) for i in range(k + 2)]
    return result


def _dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return sum((a * b for a, b in zip(left, right, strict=False) if a and b), 0 * left[0])


def determinant(rows: Sequence[Sequence[Any]]) -> Any:
    """The determinant, without division."""
    return coefficients(rows)[-1] * (-1) ** len(rows)


def hurwitz_minor(polynomial: Sequence[Any], size: int) -> Any:
    """The leading `size` × `size` minor of the Hurwitz matrix of [1, A1, …, An]."""
    entry = dict(enumerate(polynomial))
    return determinant([[entry.get(2 * j - i + 1, 0) for j in range(size)] for i in range(size)])


def minors(polynomial: Sequence[Any]) -> list[Any]:
    """The Hurwitz minors Δ1, …, Δn−1 of [1, A1, …, An]."""
    return [hurwitz_minor(polynomial, k) for k in range(1, len(polynomial) - 1)]


# The rest is exact. A polynomial is a list [1, A1, …, An] of `algebraic.Number`s.


def exact_characteristic(rows: Sequence[Sequence[Number]]) -> list[Number]:
    """The characteristic polynomial of a matrix of algebraic numbers."""
    field = rows[0][0].field
    if field.modulus.degree() == 1:  # rational entries, for which flint is much faster
        matrix = fmpq_mat([[entry.polynomial[0] for entry in row] for row in rows])
        return [field(c) for c in reversed(matrix.charpoly().coeffs())]
    return [field(c) for c in coefficients(rows)]


def classify(polynomial: Sequence[Number]) -> str:
    """Whether the largest real part of a root is negative, exactly zero, or positive."""
    chain = _axis_chain(polynomial)
    on_axis = _real_count(chain[-1])
    if _index(chain) + on_axis < len(polynomial) - 1:
        return "unstable"
    return "marginal" if on_axis else "stable"


def kind(polynomial: Sequence[Number]) -> str:
    """Whether the roots are those of a node, a focus, a saddle or a non-hyperbolic point."""
    chain = _axis_chain(polynomial)
    if _real_count(chain[-1]):
        return "non-hyperbolic"
    degree = len(polynomial) - 1
    if abs(_index(chain)) < degree:
        return "saddle"
    return "node" if _real_count(list(polynomial)) == degree else "focus"


def symmetric_part(polynomial: Sequence[Number]) -> list[Number]:
    """The polynomial in ω whose roots give those roots iω that come with their negatives."""
    return _axis_chain(polynomial)[-1]


def axis_count(polynomial: Sequence[Number]) -> int:
    """The number of roots on the imaginary axis, with their multiplicities."""
    return _real_count(symmetric_part(polynomial))


def inertia(polynomial: Sequence[Number]) -> int:
    """The number of roots in the open left half-plane less the number in the open right one."""
    return _index(_axis_chain(polynomial))


def has_imaginary_pair(polynomial: Sequence[Number]) -> bool:
    """Whether ±iω are roots for some real ω > 0. A real pair ±μ does not count."""
    return _index(_sturm(symmetric_part(polynomial))) >= 2


def _axis_chain(polynomial: Sequence[Number]) -> list[list[Number]]:
    """Routh's array, as Euclid's algorithm on the real and imaginary parts of p(iω)."""
    even, odd = (
        [c * ((-1) ** (k // 2) if k % 2 == parity else 0) for k, c in enumerate(polynomial)]
        for parity in (0, 1)
    )
    return _remainders(even, odd)


def _sturm(polynomial: list[Number]) -> list[list[Number]]:
    """The chain whose index is the number of different real roots."""
    degree = len(polynomial) - 1
    return _remainders(polynomial, [c * (degree - k) for k, c in enumerate(polynomial[:-1])])


def _real_count(polynomial: list[Number]) -> int:
    """The number of real roots, with their multiplicities."""
    if len(polynomial) == 1:
        return 0
    chain = _sturm(polynomial)
    return _index(chain) + _real_count(chain[-1])


def _index(chain: list[list[Number]]) -> int:
    """The chain's sign changes at −∞ less those at +∞: the Cauchy index."""
    return sum(p[0].sign() * q[0].sign() for p, q in pairwise(chain) if (len(p) - len(q)) % 2)


def _remainders(first: list[Any], second: list[Any]) -> list[list[Any]]:
    """Euclid's sequence with the remainders negated; coefficients run from the highest."""

    def trimmed(p: list[Any]) -> list[Any]:
        return p[next((k for k, c in enumerate(p) if c), len(p)) :]

    chain = [p for p in map(trimmed, (first, second)) if p]
    while len(chain) > 1:
        rest, divisor = chain[-2:]
        while len(rest) >= len(divisor):
            ratio, padded = rest[0] / divisor[0], divisor + [0] * len(rest)
            rest = trimmed([a - ratio * b for a, b in zip(rest, padded, strict=False)])
        if not rest:
            break
        chain.append([-c for c in rest])
    return chain
