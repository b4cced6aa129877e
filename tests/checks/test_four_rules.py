"""No check guesses a structure, refutes without a witness, oversteps, or drops what was written."""

import itertools
import random

import numpy as np
import pytest
import sympy as sp

from foodweb import Chapter, Model, checks, theorems
from foodweb._claims import cards
from foodweb.checks import close, counterexample, identical, proved
from foodweb.errors import ClaimError

M = Model.from_text("x' = x*(r-x-y)\ny' = y*(x-d)\npar r=3, d=1")
x, r, d = M.symbols("x r d")
a, b = sp.symbols("a b", positive=True)
u = sp.Symbol("u", real=True)


def test_a_mapping_meets_closed_forms_by_key():
    forms = M.closed_forms()["x y"]
    assert identical({"y": d, "x": r - d}, forms).holds is False
    assert identical({"y": r - d, "x": d}, forms).holds is True


def test_a_mapping_meets_a_list_in_order_and_says_so():
    check = identical({"y": r, "x": d}, [r, d])
    assert check.holds
    assert "$y$ with $r$ and $x$ with $d$" in check.detail


def test_a_transposed_table_is_refused():
    with pytest.raises(ClaimError, match="more than one way"):
        identical([[1, 2, 3], [4, 5, 6]], sp.Matrix(3, 2, range(1, 7)))


def test_a_vector_in_a_list_meets_its_entries():
    assert identical([sp.Matrix([a, b]), r], [a, b, r]).holds is True
    assert identical([sp.Matrix([a, b]), r], [b, a, r]).holds is False
    with pytest.raises(ClaimError):
        identical([[a, b], [r, d, x]], [a, [b, r], d, x])


def test_a_point_meets_a_column():
    assert close(M.equilibrium().point, sp.Matrix([1, 2]), 1e-9, "").holds is True
    assert close(M.equilibrium().point, sp.Matrix([2, 1]), 1e-9, "").holds is False


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_keys_never_matters(seed):
    generator = random.Random(seed)
    one = {name: generator.randint(1, 2) for name in "xyz"}
    other = {name: generator.randint(1, 2) for name in "xyz"} if seed % 2 else one
    for order in itertools.permutations(other):
        shuffled = {sp.Symbol(name): other[name] for name in order}
        assert identical({"E": one}, {"E": [shuffled]}).holds is (one == other)
        assert close(one, shuffled, 0.1, "").holds is (one == other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (2 * sp.pi / sp.sqrt(d * (r - d)), 2 * sp.pi * sp.sqrt(1 / (d * (r - d)))),
        (sp.tanh(sp.log(a * b + a) - sp.log(a) - sp.log(b + 1)), 0),
    ],
)
def test_no_witness_is_imaginary_or_noise(one, other):
    assert identical(one, other).holds is not False


def test_an_integral_is_worked_out():
    integral = sp.Integral((x - a) / x, (x, a, x))
    assert identical(integral, x - a - a * sp.log(x / a)).holds is True
    assert identical(integral, x - a).holds is False


def formula(generator, depth):
    if not depth:
        return generator.choice([a, b, a - b, 1 + a, sp.Rational(1, 3), a / b])
    one, other = formula(generator, depth - 1), formula(generator, depth - 1)
    positive = 1 + other**2
    choices = [one + other, one * other, one / positive, sp.sqrt(positive), sp.log(positive)]
    return generator.choice([*choices, sp.exp(-positive), sp.tanh(one)])


@pytest.mark.parametrize("seed", range(12))
def test_a_true_rewriting_is_never_told_apart(seed):
    generator = random.Random(seed)
    original = formula(generator, 2)
    rewriting = [sp.expand, sp.together, sp.expand_log, lambda f: f.rewrite(sp.exp)][seed % 4]
    assert identical(original, rewriting(original)).holds is not False
    assert identical(original, rewriting(original) + a / 10**30).holds is False


@pytest.mark.parametrize("seed", range(12))
def test_a_witness_breaks_the_statement_and_meets_the_hypotheses(seed):
    generator = random.Random(seed)
    statement = sp.sqrt(a - b) + generator.randint(0, 3) * a > generator.randint(9, 20) * b
    given = a * b > generator.randint(1, 5)
    check = proved(statement, given)
    assert check.holds is False
    point = {s: check._places[0].values[s.name] for s in (a, b)}
    assert statement.lhs.subs(point).is_real
    assert (statement.subs(point), given.subs(point)) == (sp.false, sp.true)


def test_a_gap_equal_to_the_tolerance_is_within_it():
    assert close(sp.Rational(1, 8), 0.13, 0.005, "").holds is True
    assert close(0.125, 0.13, 0.005, "").holds is True
    assert close(sp.Rational(1, 8), 0.1301, 0.005, "").holds is False


def test_the_real_part_of_a_double_root():
    assert proved(sp.re((-a + sp.sqrt(a**2 - 4 * b)) / 2) < 0, timeout=5).holds is not False


def test_what_sympy_decided_first_is_said():
    rounded = proved(sp.Eq(0.1 * a + 0.2 * a, 0.3 * a))
    trivial = proved(abs(sp.log(u)) >= 0, detail="Mine.")
    assert (rounded.holds, trivial.holds) == (False, True)
    for check in (rounded, trivial, checks.every([trivial], "Other.")):
        assert "sympy had already decided" in check.detail


def test_a_check_that_failed_elsewhere_refutes_nothing():
    assert counterexample(proved(x**2 > x), given=x > 1, at={x: 2}).holds is None
    assert counterexample(proved(x**2 > x), given=x < 1, at={x: 0.5}).holds is False


def test_a_marginal_equilibrium_may_be_stable():
    point = Model.from_text("x' = x*(1-x-y)\ny' = y*(x-1)").equilibrium("x")
    found = [checks.stability(point, word).holds for word in ("stable", "unstable", "marginal")]
    assert found == [None, None, True]


def test_a_saddle():
    assert checks.stability(M.equilibrium("x"), "saddle").holds is True
    assert checks.stability(M.equilibrium(), "saddle").holds is False


def test_an_editorial_repair_is_a_judgement(published):
    wording = {"check": checks.editorial(False, "Wrong."), "repair": checks.editorial(True, "So.")}
    Chapter("p").claim("c", "1", "It.", expect="misprint", correction="This.", **wording)
    assert cards.repair_status(published[0]) == "a judgement"
    assert "check" not in cards.card(published[0]).lower()


def test_an_integral_that_sympy_gets_wrong_decides_nothing():
    seasons = sp.Integral(abs(sp.sin(x)), (x, 0, 4 * sp.pi))
    assert identical(seasons, 8).holds is not False
    assert identical(seasons, 4).holds is not True
    assert identical(sp.Integral(1 / (1 + x) ** 2, x), x / (1 + x)).holds is not False


def test_stability_at_other_values_refutes_nothing(rosenzweig):
    K = rosenzweig.symbols("K")
    unstable = checks.stability(rosenzweig.at(K=4).equilibrium(), "stable")
    assert counterexample(unstable, K < 2, at={K: 1}).holds is None
    assert counterexample(unstable, K < 5, at={K: 4}).holds is False


def test_what_is_assumed_of_a_symbol_is_said():
    assert proved(sp.Ne(sp.Symbol("z", complex=True) ** 2 + 1, 0)).holds is None
    assert "for real $z$" in proved(sp.Ne(sp.Symbol("z") ** 2 + 1, 0)).detail
    assert "Two symbols named x" in identical(abs(sp.Symbol("x", real=True)), x).detail
    assert "Eq(a, b)" in counterexample(x**2 == 4, at={x: 2}).detail


@pytest.mark.filterwarnings("ignore:.*Found numerically")
def test_no_criticality_without_curvature():
    model = Model.from_text(
        "x' = (a - 1)*(x - 1) - (y - 1) + max(x - 1, 0)^2 - (x - 1)^3\ny' = x - 1"
    )
    assert checks.bifurcation(model, "a", "hopf", 1, 0.1, criticality="supercritical").holds is None


def test_links_beyond_the_samples():
    refuge = Model.from_text("x' = x - y*max(0, x - m)\ny' = y*(max(0, x - m) - 1)")
    assert checks.links(refuge.at(m=2), [("y", "eats", "x")]).holds is True
    assert checks.links(refuge.at(m=10**6), [("y", "eats", "x")]).holds is not False
    assert checks.links(refuge.at(m=10**6), []).holds is not True


def test_an_integral_in_a_relation_gives_a_result():
    y = sp.Symbol("y", positive=True)
    volterra = sp.Integral((y - a) / y, (y, a, x))
    assert proved(volterra >= 0, timeout=5).holds is not False
    assert proved(volterra < 0, timeout=5).holds is not True


def test_eigenvalues_from_numpy():
    assert checks.eigenvalues(sp.diag(1, 2), np.array([2.0, 1.0])).holds is True
    assert checks.eigenvalues(sp.diag(1, 2), np.array([1.0, 3.0])).holds is False
    assert checks.eigenvalues(sp.Matrix([[0, 1], [-4, 0]]), np.array([2j, -2j])).holds is True


def test_symbols_that_do_not_commute_are_refused():
    A, B = sp.symbols("A B", commutative=False)
    with pytest.raises(ClaimError, match="commutative"):
        identical(A * B, B * A)


def test_a_bifurcation_at_other_values_refutes_nothing():
    missed = checks.bifurcation(M, "r", "transcritical", 2, 0.01)
    assert counterexample(missed, d > 1.5, at={d: 2}).holds is None
    assert counterexample(missed, d < 1.5, at={d: 1}).holds is False


def test_a_float_that_was_rounded_decides_no_threshold(rosenzweig):
    rounded = rosenzweig.at(d=0.3, K=(1 + 0.3) / (1 - 0.3))
    for word in ("marginal", "stable", "unstable"):
        assert "has been rounded" in checks.stability(rounded.equilibrium(), word).detail
    assert checks.stability(rounded.at(K="13/7").equilibrium(), "marginal").holds is True
    assert checks.stability(rounded.at(K=2**0.5).equilibrium(), "stable").holds is True
    moved = rosenzweig.at(d=0.1 + 0.2)
    assert checks.bifurcation(moved, "K", "hopf", "13/7", 0).holds is None
    assert checks.bifurcation(moved, "K", "hopf", 2, 0).holds is False


def test_another_equilibrium_refutes_nothing():
    prey_alone = checks.stability(M.equilibrium("x"), "stable")
    assert counterexample(prey_alone, x < d, at={x: 0.5, d: 1}).holds is None
    assert counterexample(prey_alone, x > d, at={x: 3, d: 1}).holds is False
    assert counterexample(theorems.stable(M, "x"), x < d, at={x: 0.5, d: 1}).holds is None


def test_a_derivative_keeps_a_rounded_float():
    model = Model.from_text("x' = -x\ny' = 7*x/13")
    y = model.symbols("y")
    assert identical(0, model.derivative(x + (1 + 0.3) / (1 - 0.3) * y)).holds is not False
    assert identical(0, model.derivative(x + 13 / 7 * y)).holds is True
    assert identical(0, model.derivative(x + 2 * y)).holds is False
