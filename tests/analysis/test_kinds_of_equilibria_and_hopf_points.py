"""`Equilibrium.kind` and `Bifurcation.criticality`."""

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, ModelError, lyapunov_coefficient
from foodweb._analysis.numeric.continuation import numerical_bifurcations
from foodweb._analysis.numeric.equilibria import linearised
from foodweb.model import problem_of
from foodweb.results import Bifurcation, Equilibrium

R = sp.Rational
NORMAL_FORM = """
u = x - 2
v = y - 3
x' = (p - 1)*u - v + u*({})
y' = u + (p - 1)*v + v*({})
"""
BALASIM = "x' = x*(r - a*x) - x*z\ny' = e*x*z - (m + d1)*y\nz' = m*y - d2*z"


def normal_form(growth, more=""):
    return Model.from_text(NORMAL_FORM.format(growth, growth) + more)


def hopf(model, *sweep):
    return [b.criticality for b in model.bifurcations(*sweep) if b.kind == "hopf"]


def linear(matrix):
    x = sp.symbols(f"x:{len(matrix)}")
    return Model(dict(zip(x, sp.Matrix(matrix) * sp.Matrix([v - 1 for v in x]), strict=True)))


@pytest.mark.parametrize(
    ("matrix", "kind", "numerical"),
    [
        ([[-1]], "node", "node"),
        ([[-1, 0], [5, -1]], "node", "node"),
        ([[0, 1], [-1, -2]], "node", None),
        ([[0, 1], [-1 - R(1, 10**40), -2]], "focus", None),
        ([[1, -2], [2, 1]], "focus", "focus"),
        ([[0, 1], [1, 0]], "saddle", "saddle"),
        ([[0, 1], [-1, 0]], "non-hyperbolic", None),
        ([[-1, -2, 0], [2, -1, 0], [0, 0, -3]], "focus", "focus"),
        ([[-1, -2, 0], [2, -1, 0], [0, 0, 3]], "saddle", "saddle"),
        ([[0, -2, 0], [2, 0, 0], [0, 0, 3]], "non-hyperbolic", None),
    ],
)
def test_kinds(matrix, kind, numerical):
    model = linear(matrix)
    assert model.equilibrium().kind == kind
    assert linearised(problem_of(model).system, [1.0] * len(matrix), []).kind == numerical


@pytest.mark.parametrize(
    ("growth", "more", "word"),
    [
        ("-u^2 - v^2", "", "supercritical"),
        ("u^2 + v^2", "", "subcritical"),
        ("-(u^2 + v^2)^2", "", "degenerate"),
        ("(u^2 + v^2)/10^40", "", "subcritical"),
        ("z - 1", "z' = 1 - z - u^2 - v^2", "supercritical"),  # only through the centre manifold
        ("z - 1", "z' = 1 - z + u^2 + v^2", "subcritical"),
        ("z - u^2 - v^2", "z' = z", "supercritical"),  # on a face that z can invade
        ("u^2 + v^2", "z' = z\nw' = -w", "subcritical"),  # two real eigenvalues sum to zero
        ("-u^2 - v^2", "z' = -z^3", "degenerate"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*whole family")
def test_normal_forms(growth, more, word):
    assert hopf(normal_form(growth, more), "p", 0.5, 2) == [word]


def test_the_coefficient_of_the_normal_form():
    # With z = u + iv = 2w for the eigenvector (i, 1), z' = iz + cz|z|² has ω·ℓ₁ = 4c.
    model = normal_form("c*(u^2 + v^2)")
    assert lyapunov_coefficient(model.equations, {"x": 2, "y": 3, "p": 1}) == 4 * model.symbols("c")


@pytest.mark.parametrize("a", [sp.Symbol("a", positive=True), R(1, 2), sp.sqrt(2)])
def test_the_brusselator_in_three_kinds_of_arithmetic(a):
    model = Model.from_text("x' = a - (b + 1)*x + x^2*y\ny' = b*x - x^2*y")
    found = lyapunov_coefficient(model.equations, {"a": a, "x": a, "y": a + 1 / a, "b": 1 + a**2})
    assert sp.simplify(found + (a**2 + 2) / (2 * (a**2 + 1))) == 0


def test_the_coefficient_predicts_the_size_of_the_cycle(rosenzweig):
    (point,) = rosenzweig.bifurcations("K", 2, 3)
    at = rosenzweig.at(K=point.value).parameters | point.point
    beyond = rosenzweig.at(K=point.value + R(1, 100))
    growth = beyond.equilibrium().eigenvalues[0].real
    run = beyond.simulate({"x": 0.8, "y": 1.2}, 10000, after=9950, tolerance=1e-9)
    predicted = 2 * np.sqrt(-growth / float(lyapunov_coefficient(rosenzweig.equations, at)))
    assert np.ptp(run["y"]) / 2 == pytest.approx(predicted, rel=0.02)


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        ({"x": 2, "p": 1}, "value for y"),
        ({"x": 2, "y": 3, "q": 1}, "no q"),
        ({"x": 2, "y": 4, "p": 1}, "no equilibrium"),
        ({"x": 2, "y": 3}, "sum to zero"),
    ],
)
def test_a_point_that_is_no_hopf_point(at, cause):
    with pytest.raises(ModelError, match=cause):
        lyapunov_coefficient(normal_form("u^2").equations, at)


def test_rosenzweig(rosenzweig):
    found = rosenzweig.bifurcations("K", 0.1, 5)
    assert [b.criticality for b in found] == [None, "supercritical"]


@pytest.mark.parametrize(
    ("values", "word"),
    [
        ("a=2, e=5, m=0.4, d1=0.2, d2=0.2", "supercritical"),
        ("a=0.1, e=0.7, m=3, d1=0.2, d2=0.1", "supercritical"),
        ("a=50, e=1, m=0.4, d1=0.2, d2=0.2", "subcritical"),
    ],
)
def test_balasim(values, word):
    model = Model.from_text(f"{BALASIM}\npar r=1, {values}")
    assert hopf(model, "r", 0.01, 5000) == [word]
    numerical = numerical_bifurcations(problem_of(model).sweep("r", 0.01, 5000))
    assert [b.criticality for b in numerical if b.kind == "hopf"] == [word]


@pytest.mark.filterwarnings("ignore:Found numerically")
@pytest.mark.parametrize(
    ("growth", "word"),
    [
        ("1 - exp(u^2 + v^2)", "supercritical"),
        ("exp(u^2 + v^2) - 1", "subcritical"),
        ("1 - exp((u^2 + v^2)^2)", None),
    ],
)
def test_a_model_that_is_not_rational(growth, word):
    assert hopf(normal_form(growth), "p", 0.5, 2) == [word]


def test_the_sign_agrees_with_a_run():
    generator = np.random.default_rng(5)
    for _ in range(6):
        f, g = (
            "{}*u^2 + {}*u*v + {}*v^2 + {}*u^3".format(
                *generator.integers(1, 6, 4) * [1, -1, 1, -1]
            )
            for _ in range(2)
        )
        text = f"u = x - 2\nv = y - 3\nx' = (p - 1)*u - v + {f}\ny' = u + {g}".replace("+ -", "- ")
        model = Model.from_text(text)
        (word,) = (b.criticality for b in model.bifurcations("p", 0.9, 1.1) if b.value == 1)
        run = model.at(p=1).simulate({"x": 2.01, "y": 3}, 400, points=20001)
        grows = np.ptp(run["x"][-1000:]) > np.ptp(run["x"][:1000])
        assert word == ("subcritical" if grows else "supercritical")


def test_released_constructor_calls(rosenzweig):
    e, (b,) = rosenzweig.equilibrium(), rosenzweig.bifurcations("K", 2, 3)
    assert Equilibrium(e.point, e.stability, e.eigenvalues) == e
    assert Bifurcation(b.kind, b.value, b.point) == b
