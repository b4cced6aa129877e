import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, checks, prove
from foodweb._core.base.floats import meant


@pytest.mark.parametrize(
    ("number", "fraction"),
    [
        (0.4, "2/5"),
        (1 / 0.3, "10/3"),
        (-1 / 7, "-1/7"),
        (0.333333333333, "0.333333333333"),
        (1e-300, "1e-300"),
        (0.0, "0"),
        (np.float32(0.1), "1/10"),
        (sp.Float("0.1234567890123456789012"), "0.1234567890123456789012"),
        (sp.Float(2 / 3), "2/3"),
    ],
)
def test_one_rule_everywhere(number, fraction):
    value, x = sp.Rational(Fraction(fraction)), sp.Symbol("x", real=True)
    assert meant(number) == Fraction(fraction)
    assert Model.from_text("x' = r").at(r=number).parameters["r"] == value
    assert checks.identical(number, value).holds
    assert prove(x <= sp.sympify(number), sp.Eq(x, value)).verdict == "proved"
    assert prove(x >= sp.sympify(number), sp.Eq(x, value)).verdict == "proved"


def test_simple_fractions_are_recovered_and_random_floats_are_not_mistaken_for_them():
    generator = random.Random(6)
    for _ in range(500):
        p, q = generator.randint(1, 9999), generator.randint(1, 9999)
        assert meant(p / q) == Fraction(p, q)
        assert meant(generator.random()) is None
    assert meant(0.1 + 0.2) is None
