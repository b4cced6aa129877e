import math

import numpy as np
import pytest

from foodweb._analysis.simulation.ensemble import ERRORS, WEIGHTS, dense

MATRIX = np.array([np.pad(row, (0, 16 - len(row))) for row in WEIGHTS])


def forests(size):
    """For each ordered forest with so many nodes: its stage values, and its density."""
    if not size:
        yield np.ones(16), 1
    for first in range(1, size + 1):
        for inner, density in forests(first - 1):
            for rest, other in forests(size - first):
                yield MATRIX @ inner * rest, first * density * other


@pytest.mark.parametrize("order", range(1, 9))
def test_butchers_order_conditions(order):
    for stages, density in forests(order - 1):
        assert MATRIX[12] @ stages == pytest.approx(1 / (order * density), abs=1e-13)
        for weights, reached in zip(ERRORS, (5, 3), strict=True):
            assert order > reached or abs(weights @ stages[:13]) < 1e-13
        if order < 8:
            expected = math.pow(0.3, order) / (order * density)
            assert dense(np.array([0.3]))[0] @ stages == pytest.approx(expected, abs=1e-12)
