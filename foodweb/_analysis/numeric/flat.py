"""What it means when the rates are flat at a root that Newton's method found.

The root may be multiple, or lie on a line of equilibria. Or it may be a mirage: exp(−x) rounds to
zero for a large x, and so does 1 − (1 − x²) for a small one. More digits tell these apart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import mpmath
import numpy as np
from scipy.linalg import qr

from foodweb._core.system import System, compiled

Nature = Literal["isolated", "continuum", "mirage"]
_STRIDE = 1e-3  # along a flat direction, in logarithms


def flat_directions(jacobian: np.ndarray) -> int:
    """The number of directions in which the rates do not change, to first order."""
    return len(jacobian) - int(np.linalg.matrix_rank(_balanced(jacobian), rtol=1e-7))


def _balanced(jacobian: np.ndarray) -> np.ndarray:
    finite = np.nan_to_num(jacobian, posinf=0, neginf=0)
    largest = np.abs(finite).max(1, keepdims=True)
    return finite / np.where(largest > 1e-290, largest, np.inf)


def nature(face: System, values: Sequence[float], root: np.ndarray, jacobian: np.ndarray) -> Nature:
    """Follow the flat directions a little way to each side, and see what is left of the rates.

    On a continuum only rounding is left, which shrinks with more digits. Beside an isolated root
    more is left on both sides. Beside a mirage less is left on one.
    """
    rank, balanced = len(root) - flat_directions(jacobian), _balanced(jacobian)
    rows = qr(balanced.T, pivoting=True)[2][:rank]
    columns = qr(balanced, pivoting=True)[2][:rank]
    valley = _Valley(face, list(values), root, list(rows), list(columns))
    try:
        sides = [valley.residual(shift, digits=80) for shift in (-_STRIDE, _STRIDE)]
        rough = [valley.residual(shift, digits=40) for shift in (-_STRIDE, _STRIDE)]
        here = valley.residual(0, digits=80)
    except (ValueError, ArithmeticError, TypeError):  # mpmath met a pole, or did not converge
        return "isolated"
    if any(abs(fine - coarse) >= fine / 2 for fine, coarse in zip(sides, rough, strict=True)):
        return "continuum"
    return "isolated" if here < min(sides) else "mirage"


@dataclass(frozen=True)
class _Valley:
    """The set near a root on which the rates in `rows` vanish, solved for `columns`."""

    face: System
    values: list[float]
    root: np.ndarray
    rows: list[int]
    columns: list[int]

    def residual(self, shift: float, digits: int) -> mpmath.mpf:
        """The largest of the other rates, once the other coordinates are shifted."""
        field = compiled(self.face, "mpmath")
        with mpmath.workdps(digits):
            point = [mpmath.mpf(x + shift) for x in self.root]
            values = [mpmath.mpf(float(value)) for value in self.values]

            def solved_rates(*coordinates: mpmath.mpf) -> list[mpmath.mpf]:
                for column, coordinate in zip(self.columns, coordinates, strict=True):
                    point[column] = coordinate
                rates = field(point, 0, values)
                return [rates[row] for row in self.rows]

            if self.rows:
                start = tuple(self.root[self.columns].tolist())
                solved_rates(*mpmath.findroot(solved_rates, start, solver="mdnewton"))
            rates = field(point, 0, values)
            return max(abs(rate) for row, rate in enumerate(rates) if row not in self.rows)
