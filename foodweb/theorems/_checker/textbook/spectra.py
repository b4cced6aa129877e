"""Where the eigenvalues of a Jacobian lie, from its characteristic polynomial (Gantmacher 1959).

For det(λI − J) = λⁿ + A₁λⁿ⁻¹ + … + Aₙ, the Hurwitz minor Δₖ is the determinant of the k × k
matrix with the entries A₂ⱼ₋ᵢ. Three facts are used.

- All roots lie to the left of the imaginary axis exactly when Aₙ, Aₙ₋₂, … and Δₙ₋₁, Δₙ₋₃, … are
  positive (Liénard and Chipart).
- All the A's and Δ's are then positive. So by continuity none is negative unless a root lies to
  the right.
- Δₙ₋₁ is, up to its sign, the product of the sums of all pairs of roots (Orlando). If it is zero
  and Δₙ₋₂ is not, exactly one pair sums to zero, and it solves Δₙ₋₂λ² + AₙΔₙ₋₃ = 0.
"""

import itertools
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from ..algebra.conditions import TRUE, Condition, Values, every, sign, some
from ..logic.arguments import Variables
from ..logic.family import Family


@lru_cache(maxsize=4096)
def determinant(matrix: sp.ImmutableMatrix) -> sp.Expr:
    """Expand along the first row, and multiply nothing out."""
    if not matrix.rows:
        return sp.S.One
    terms = []
    for j, entry in enumerate(matrix[0, :]):
        if entry != 0:
            terms.append((-1) ** j * entry * determinant(matrix.minor_submatrix(0, j)))
    return sp.Add(*terms)


@dataclass(frozen=True)
class Spectrum:
    """The roots of λⁿ + A₁λⁿ⁻¹ + … + Aₙ. `A` holds A₁ to Aₙ."""

    A: tuple[sp.Expr, ...]

    @classmethod
    def of(cls, matrix: sp.ImmutableMatrix) -> "Spectrum":
        """The eigenvalues of J. Aₖ is the sum of the k × k principal minors of −J."""
        coefficients = []
        for size in range(1, matrix.rows + 1):
            chosen = map(list, itertools.combinations(range(matrix.rows), size))
            coefficients.append(sp.Add(*(determinant(-matrix[rows, rows]) for rows in chosen)))
        return cls(tuple(coefficients))

    @property
    def degree(self) -> int:
        """The number n of roots."""
        return len(self.A)

    @property
    def last(self) -> sp.Expr:
        """Aₙ, which is zero exactly when a root is."""
        return self.A[-1]

    def minor(self, k: int) -> sp.Expr:
        """The Hurwitz minor Δₖ, which is 1 if k < 1."""
        size, entries = max(k, 0), dict(enumerate([1, *self.A]))
        hurwitz = sp.ImmutableMatrix(size, size, lambda i, j: entries.get(2 * j - i + 1, 0))
        return determinant(hurwitz)

    @property
    def pair_sum(self) -> sp.Expr:
        """Δₙ₋₁, which is zero exactly when two roots sum to zero."""
        return self.minor(self.degree - 1)

    @property
    def frequency(self) -> sp.Expr:
        """ω²Δₙ₋₂², where ±iω are the two roots that sum to zero."""
        return self.last * self.minor(self.degree - 2) * self.minor(self.degree - 3)

    def reflected(self) -> "Spectrum":
        """The negatives of the roots."""
        return Spectrum(tuple((-1) ** k * c for k, c in enumerate(self.A, 1)))

    def deflated(self) -> "Spectrum":
        """The other roots, if one is zero."""
        return Spectrum(self.A[:-1])

    def stable(self) -> list[Condition]:
        """Conditions that hold together exactly when every root has a negative real part."""
        conditions = []
        for k in range(1, self.degree + 1):
            quantity = self.A[k - 1] if (self.degree - k) % 2 == 0 else self.minor(k)
            conditions.append(sign(quantity, ">"))
        return conditions

    def unstable(self) -> Condition:
        """A condition under which some root has a positive real part."""
        minors = [self.minor(k) for k in range(self.degree - 1, 1, -2)]
        return some(sign(quantity, "<") for quantity in [*self.A, *minors])

    def imaginary_pair(self) -> Condition:
        """A condition under which one simple pair ±iω, and no other root, lies on the axis."""
        return every([sign(self.pair_sum, "=="), sign(self.frequency, ">")])

    def on_axis(self) -> Condition:
        """A condition under which some root lies on the imaginary axis."""
        return some([sign(self.last, "=="), self.imaginary_pair()] if self.A else [])

    def off_axis(self) -> Condition:
        """A condition under which no root lies on the imaginary axis."""
        if not self.A:
            return TRUE
        real_pair = every([sign(self.pair_sum, "=="), sign(self.frequency, "<")])
        return every([sign(self.last, "!="), some([sign(self.pair_sum, "!="), real_pair])])


def jacobian(system: Family, point: Values, among: Variables, per_head: bool = True) -> sp.Matrix:
    """Some rows and columns of the Jacobian at an equilibrium.

    There x′/x = 0 for each present x. With `per_head` that is subtracted from the diagonal entry
    of x, which mostly shortens it, unless the entry is constant.
    """

    def entry(x: sp.Symbol, y: sp.Symbol) -> sp.Expr:
        slope = system.rates[x].diff(y)
        if per_head and x == y and point[x] != 0 and slope.has(*system.variables):
            slope -= system.rates[x] / x
        return system.reduced(system.put(slope, point))

    return sp.ImmutableMatrix(len(among), len(among), [entry(x, y) for x in among for y in among])


@dataclass(frozen=True)
class Linearisation:
    """A Jacobian in some variables. It is triangular in blocks, which share out its eigenvalues.

    Attributes:
        blocks: the spectrum of each diagonal block, by the block's variables.
    """

    variables: Variables
    matrix: sp.ImmutableMatrix
    blocks: dict[Variables, Spectrum]

    @classmethod
    def of(cls, variables: Variables, matrix: sp.Matrix, split: bool = True) -> "Linearisation":
        """Find the blocks of a matrix, or without `split` take it whole."""
        groups = matrix.strongly_connected_components() if split else [range(matrix.rows)]
        blocks = {}
        for rows in sorted(map(sorted, groups)):
            blocks[tuple(variables[i] for i in rows)] = Spectrum.of(matrix[rows, rows])
        return cls(variables, matrix, blocks)

    @property
    def spectra(self) -> list[Spectrum]:
        """The spectra of the blocks."""
        return list(self.blocks.values())

    def stable(self) -> Condition:
        """The condition that every eigenvalue has a negative real part."""
        return every(condition for block in self.spectra for condition in block.stable())

    def unstable(self) -> Condition:
        """A condition under which some eigenvalue has a positive real part."""
        return some(block.unstable() for block in self.spectra)

    def off_axis(self) -> Condition:
        """A condition under which no eigenvalue lies on the imaginary axis."""
        return every(block.off_axis() for block in self.spectra)

    def reflected(self) -> "Linearisation":
        """The linearisation with time reversed."""
        blocks = {names: block.reflected() for names, block in self.blocks.items()}
        return Linearisation(self.variables, -self.matrix, blocks)


def linearisation(
    system: Family, point: Values, among: Variables, per_head: bool = True, split: bool = True
) -> Linearisation:
    """The Jacobian in some variables at an equilibrium, with its blocks."""
    return Linearisation.of(among, jacobian(system, point, among, per_head), split)
