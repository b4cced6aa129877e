"""Counts, saddles, folds, crossings and printed bounds, and hypotheses as text."""

import random
import re
from collections import Counter

import numpy as np
import pytest
import sympy as sp

from benchmarks.corpus import TYPICAL, statements
from foodweb import ModelError, checks, theorems
from tests.theorems.settings import text

HARVEST = "x' = x*(1 - x) - h"
UNDECIDED = "Spruce budworm: false | fold r |"  # it fails at K = √27 alone


@pytest.mark.parametrize("statement", list(statements(TYPICAL)), ids=str)
def test_a_statement_is_decided_rightly(statement):
    result = statement.decide(timeout=300)
    is_hard = str(statement).startswith(UNDECIDED)
    assert result.holds is statement.truth or (is_hard and result.holds is None), result.detail


@pytest.mark.parametrize(
    ("function", "equations", "arguments", "fault"),
    [
        (theorems.transcritical, "x' = x*(a - 1 - x^2)", ["a", ""], r"D\^2 ?f"),
        (
            theorems.fold,
            "x' = y - 1; y' = a - 1 - (x - 1)^2",
            ["a"],
            "second eigenvalue|not simple",
        ),
        (theorems.fold, "x' = r*(a - 1 - (x - 1)^2)", ["r"], "f_"),
        (theorems.transcritical, "x' = r*x*(a - 1 - x)", ["r", ""], "speed"),
    ],
)
def test_a_refutation_names_the_condition_that_fails(function, equations, arguments, fault):
    result = function(text(equations), *arguments, given="a = 1")
    assert result.holds is False
    assert re.search(fault, result.steps[-1]), result.steps[-1]


def test_generic_shows_what_it_assumed_and_proves_nothing_empty():
    model = text("x' = x*(a - 1 + (b - 1)*x)")
    assert theorems.transcritical(model, "a", "", "a = 1").holds is False
    result = theorems.transcritical(model, "a", "", "a = 1", generic=True)
    assert result.holds is True
    assert re.search(r"(b - 1|1 - b|2 b - 2).* \\ne 0", result.detail)
    assert theorems.transcritical(model, "a", "", "a = 1, b = 1", generic=True).holds is None
    assert theorems.transcritical(model, "a", "", "a = 2", generic=True).holds is False


def test_a_printed_bound_falls_only_to_a_solution():
    model = text("x' = x*(1 - x - y); y' = y*(x - d)")
    x, y, _d = model.symbols("x y d")
    refuted = theorems.bounded(model, "d > 1", x + y, by="1/2")
    assert (refuted.holds, "boundary" in refuted.detail) == (False, True)
    # Every solution tends to x + y = 1, though our own estimate is larger.
    assert theorems.bounded(model, "d < 1", x + y, by=1).holds is not False


def test_a_function_and_a_bound_may_be_text():
    model = text("x' = x*(1 - x - y); y' = y*(x - d)")
    assert theorems.bounded(model, function="x + y", by="(1 + d)^2/(4*d)").holds is True
    assert theorems.bounded(model, function="x + y", by="min(d, 1)/2").holds is False
    volterra = "x - x_star*ln(x) + y - y_star*ln(y)"
    assert theorems.globally_stable(model, function=volterra).holds is True
    for options, cause in [
        ({"function": "x + q"}, "in function=.*no parameter or variable q"),
        ({"function": "x", "by": "(1 + d"}, "in by=.*bracket"),
        ({"function": "x", "by": "y"}, "cannot hold a variable"),
        ({"function": "__import__('os')"}, "in function="),
    ]:
        with pytest.raises(ModelError, match=cause):
            theorems.bounded(model, **options)


def test_a_range_can_hold_zero_or_negative_values():
    model = text("x' = b - x")
    b = model.symbols("b")
    assert theorems.exists(model, given="b > 0").holds is True
    assert theorems.exists(model, given="b >= 0").counterexample == {b: 0}
    assert theorems.positive(model, given="b >= 0").holds is True
    assert theorems.positive(model, given="-1 < b < 1").counterexample[b] < 0


@pytest.mark.parametrize(
    ("given", "cause", "marked"),
    [
        ("h < 1, q > 2", "no parameter or variable q", "q"),
        ("h < 1, h", "comparison is missing", "h"),
        ("h < (1", "bracket", "(1"),
        ("1 < 2", "two numbers", "1 < 2"),
        ("h < exp(1)", "but not exp", "exp(1)"),
        ("h < __import__('os')", "in the hypotheses", "__import__('os')"),
    ],
)
def test_a_bad_text_is_pointed_at(given, cause, marked):
    with pytest.raises(ModelError, match=cause) as error:
        theorems.exists(text(HARVEST), given=given)
    *_, line, carets = str(error.value).splitlines()
    assert line[carets.index("^") : len(carets)] == marked


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "one of"),
        ({"exactly": 1, "at_most": 2}, "one of"),
        ({"exactly": -1}, "exactly"),
        ({"at_most": 1.5}, "at_most"),
    ],
)
def test_a_bad_count(options, cause):
    with pytest.raises(ModelError, match=cause):
        theorems.count(text(HARVEST), **options)


def test_a_saddle_at_the_models_values():
    prey_alone, both = text("x' = x*(2 - x - y); y' = y*(x - 1)").equilibria()[1:]
    assert checks.stability(prey_alone, "saddle").holds is True
    assert checks.stability(both, "saddle").holds is False


def by_numpy(model):
    """The eigenvalues at each positive equilibrium of x' = f(x) − y, y' = y·(x − g(y))."""
    x, y = model.variables
    f, g = model.rhs.subs(model.values)
    isocline = sp.solve(f, y)[0]
    polynomial = sp.Poly(sp.cancel(g / y).subs(y, isocline), x).sqf_part()
    found = []
    for root in np.roots(np.array(polynomial.all_coeffs(), float)):
        point = {x: root.real, y: isocline.subs(x, root.real)}
        if abs(root.imag) < 1e-9 and min(point.values()) > 1e-9:
            J = sp.Matrix([f, g]).jacobian([x, y]).subs(point)
            found.append(np.linalg.eigvals(np.array(J, float)).real)
    return found


def test_random_statements_against_plain_numerics():
    generator, tally = random.Random(3), Counter()
    ranges = {"-1 < p < 0": [-0.7, -0.1], "0 <= p < 1/4": [0, 0.2], "p > 1": [1.1, 7]}
    for _ in range(16):
        a, b, c = (generator.choice(["1", "2", "3", "1/2"]) for _ in range(3))
        prey = generator.choice([f"x*({a} - x) - p", f"x*({a} - x)*(x - p)", f"{a} - p*x - x^2"])
        model = text(f"x' = {prey} - y; y' = y*(x - {b}/4 - {c}*y); par p=1")
        given, number = generator.choice(list(ranges)), generator.randrange(3)
        statements = {
            "count": (theorems.count(model, given=given, exactly=number), lambda e, n: len(e) == n),
            "saddle": (theorems.saddle(model, given=given), lambda e, n: all(map(is_saddle, e))),
        }
        for kind, (result, is_true) in statements.items():
            tally[kind, result.holds] += 1
            if result.holds:
                assert all(is_true(by_numpy(model.at(p=p)), number) for p in ranges[given]), result
            elif result.holds is False:
                assert not is_true(by_numpy(model.at(result.counterexample)), number), result
    assert tally["count", True] and tally["count", False] and tally["saddle", False]


def is_saddle(real_parts):
    return min(real_parts) < -1e-9 and max(real_parts) > 1e-9
