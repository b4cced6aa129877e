"""What a user wrote is not lost on its way to the checker, and a result claims no more than it."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, theorems

ROUNDED = (1 + 0.3) / (1 - 0.3)  # not the float nearest to 13/7


@pytest.mark.parametrize("value", [ROUNDED, np.float64(ROUNDED), sp.Float(ROUNDED), 2**0.5])
@pytest.mark.parametrize("name", ["hopf", "stable"])
def test_a_rounded_float_in_at_is_not_taken_for_exact(rosenzweig, name, value):
    more = {"parameter": "K"} if name == "hopf" else {}
    result = getattr(theorems, name)(rosenzweig, at={"d": 0.3, "K": value}, **more)
    assert result.holds is None
    assert "has been rounded" in result.detail


@pytest.mark.parametrize("value", ["13/7", 13 / 7, Fraction(13, 7)])
def test_a_value_that_shows_what_was_meant_is_exact(rosenzweig, value):
    assert theorems.hopf(rosenzweig, "K", at={"d": 0.3, "K": value}).holds is True


def test_a_rounded_float_that_came_through_the_model_refutes_no_hopf_point(rosenzweig):
    at = rosenzweig.at(d=0.3, K=ROUNDED).values
    assert "has been rounded" in theorems.hopf(rosenzweig, "K", at=at).detail


@pytest.mark.parametrize("value", [-1, 0])
def test_a_lost_hypothesis_may_exclude_a_counterexample(value):
    model = Model.from_text("x' = x*(a*m - x)")
    a, m = model.symbols("a m")
    for given in (a * m > 0, [a < 2, [m > 0]], iter([a + m > 0])):
        result = theorems.permanent(model, given, at={m: value})
        assert (result.holds, result.counterexample) == (None, None)
        assert f"model.at(m={value})" in result.detail
    assert theorems.permanent(model, a < 2, at={m: value}).holds is False


def test_the_advice_for_a_lost_hypothesis_works():
    model = Model.from_text("x' = x*(a + m - x)")
    a, m = model.symbols("a m")
    assert theorems.permanent(model, a + m > 0, at={m: -1}).holds is None
    assert "part of an &" in theorems.permanent(model, (a + m > 0) & (a < 2), at={m: -1}).detail
    a, m = model.at(m=-1).symbols("a m")
    assert theorems.permanent(model.at(m=-1), a + m > 0, at={m: -1}).holds is True


def test_a_hypothesis_that_sympy_reduced_is_reported():
    model = Model.from_text("x' = b - x")
    b = model.symbols("b")
    result = theorems.permanent(model, given=b >= 0)
    assert result.holds is True
    assert "reduced a hypothesis to True" in result.detail
    assert "at= tests the value zero" in result.steps[-1]
    assert "reduced" not in theorems.permanent(model).detail
    assert theorems.permanent(model, at={b: 0}).holds is False
    assert "to False" in theorems.permanent(model, given=[b < 1, b <= 0]).detail


@pytest.mark.parametrize("name", ["unique", "stable", "unstable", "globally_stable"])
def test_hypotheses_that_no_equilibrium_meets(name):
    model = Model.from_text("x' = x*(1 - x) - h")
    x, h = model.symbols("x h")
    result = getattr(theorems, name)(model, given=[x > 1, 8 * h < 1])
    assert (result.holds, "nothing is claimed" in result.detail) == (None, True)


def test_none_is_at_most_one():
    model = Model.from_text("x' = x*(1 - x) - h")
    assert theorems.unique(model, given=model.symbols("h") > 1).holds is True


def test_a_false_statement_is_quoted_and_not_asserted(rosenzweig):
    result = theorems.stable(rosenzweig)
    for text in (result.proof, repr(result), result._repr_html_()):
        assert "does not hold: “For all positive parameters" in text


def test_pinned_values_are_named_where_another_stays_free():
    model = Model.from_text("x' = a*b*c - d*e*f*k*x")
    result = theorems.stable(model, at=dict.fromkeys("abcdef", 1))
    assert "symbols equal to" not in result.statement + result.proof


def test_an_invariant_axis_is_not_said_to_hold_no_solution():
    model = Model.from_text("x' = x*(2 - x - y)\ny' = y*(x - 1 - z)\nz' = z*(y - 1/2)")
    proof = theorems.permanent(model).proof
    assert "Take a compact invariant set without $x$" in proof
    assert "solution stays with" not in proof


def test_a_negative_witness_may_break_what_sympy_simplified():
    model = Model.from_text("x' = x*(a + m - x)")
    a, m = model.symbols("a m")
    assert theorems.permanent(model, [a > abs(m), "-1 < m < 1"]).holds is None
    assert theorems.permanent(model, "a > abs(m), -1 < m < 1").holds is True
    assert theorems.permanent(model, [a < 2, "-1 < m < 1"]).holds is False


def test_a_symbol_of_either_sign_is_said_to_be_taken_as_positive():
    model = Model.from_text("x' = x*(1 + m - x)\npar m=-1.5")
    result = theorems.permanent(model, model.symbols("m") > -2)
    assert (result.holds, "for positive parameters" in result.steps[-1]) == (True, True)
    assert theorems.permanent(model, "m > -2").holds is False


def test_a_rounded_constant_splits_no_double_root():
    x = sp.Symbol("x")
    model = Model({x: x * (1 - x) - (0.35 - 0.1)})
    assert "has been rounded" in theorems.count(model, exactly=1).detail
