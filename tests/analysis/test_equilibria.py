import itertools
import random
import time
import types

import numpy as np
import pytest
import sympy as sp
from flint import fmpq_poly
from scipy.optimize import root

from foodweb import ContinuumError, Model, ModelError, characteristic, hurwitz
from foodweb._analysis.exact.algebraic import NumberField
from foodweb._analysis.exact.stability import classify, has_imaginary_pair, inertia
from foodweb._analysis.numeric import deadline
from foodweb._analysis.numeric.equilibria import numerical_equilibria
from foodweb.model import problem_of

R = sp.Rational


def listed(model):
    return {tuple(e.point.values()): e.stability for e in model.equilibria()}


def test_rosenzweig(rosenzweig):
    assert listed(rosenzweig.at(K=2)) == {
        (0, 0): "unstable",
        (2, 0): "unstable",
        (R(2, 3), R(10, 9)): "stable",
    }


@pytest.mark.parametrize(("shift", "word"), [(-1, "stable"), (0, "marginal"), (1, "unstable")])
def test_marginal_only_exactly_at_the_hopf_point(rosenzweig, shift, word):
    assert rosenzweig.at(K=R(7, 3) + R(shift, 10**40)).equilibrium().stability == word


def test_marginal_at_an_irrational_point():
    model = Model.from_text("x' = (x^2 - 2)^2")
    assert listed(model) == {(sp.sqrt(2),): "marginal"}


def test_an_algebraic_parameter_value_is_exact():
    model = Model.bundled("stage-prey")
    (hopf,) = (b for b in model.bifurcations("k", 1, 500) if b.kind == "hopf")
    assert model.at(k=hopf.value).equilibrium().stability == "marginal"


def test_a_root_of_degree_seven():
    point = Model.bundled("liu-wang").at(r=2.37, m=0.31).equilibrium().point
    assert point["x2"].poly.degree() == 7


def test_values_with_many_digits():
    model = Model.bundled("farhan").at(a=0.06105012531328321, d=0.0459624060150376)
    assert [e.present for e in model.equilibria() if e.stability == "stable"] == [("z",)]


def test_a_zero_denominator_is_no_equilibrium():
    found = Model.from_text("x' = x*(1 - x) - x*y/(x + y)\ny' = x*y/(x + y) - y/2").equilibria()
    assert [tuple(e.point.values()) for e in found] == [(1, 0), (R(1, 2), R(1, 2))]
    assert "0/0" in found.notes[0]


@pytest.mark.filterwarnings("ignore:.*Found numerically")
@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("x' = x*(1 - x - y)\ny' = y*(1 - x - y)", "line"),
        ("x' = x*(1 - x - sqrt(y))\ny' = y*(1 - x - sqrt(y))", "line"),
        ("S' = -S*I\nI' = S*I - I\nR' = I", "surface"),
    ],
)
def test_a_continuum_is_never_a_list_of_points(text, shape):
    with pytest.raises(ContinuumError, match=shape):
        Model.from_text(text).equilibria()


def test_a_curve_outside_the_orthant_is_no_continuum():
    model = Model.from_text("x' = (x^2 - x + 1 + y)*(1 - x)\ny' = (x^2 - x + 1 + y)*(2 - y)")
    assert listed(model) == {(1, 2): "stable"}


def test_a_model_that_is_not_rational():
    model = Model.from_text("x' = x*(1 - x/2) - y*(1 - exp(-x))\ny' = y*(1 - exp(-x)) - y/2")
    with pytest.warns(UserWarning, match="not rational"):
        found = model.equilibria()
    assert not found.complete
    assert [e.point["x"] for e in found] == pytest.approx([0, 2, np.log(2)])
    assert [e.stability for e in found] == ["unstable", "unstable", "stable"]


@pytest.mark.parametrize(
    ("text", "cause"), [("x' = sin(t) - x", "time t"), ("x' = r - x", "parameter r")]
)
def test_refusals(text, cause):
    with pytest.raises(ModelError, match=cause):
        Model.from_text(text).equilibria()


def test_a_web_of_eight_species():
    matrix = np.random.default_rng(1).integers(-20, 21, (8, 8)) + 47 * np.eye(8, dtype=int)
    sums = [" + ".join(f"{a}*x{j}" for j, a in enumerate(row)) for row in matrix]
    found = Model.from_text(
        "\n".join(f"x{i}' = x{i}*(9 - ({s}))" for i, s in enumerate(sums))
    ).equilibria()
    faces = [list(face) for k in range(1, 9) for face in itertools.combinations(range(8), k)]
    feasible = sum(
        (np.linalg.solve(matrix[np.ix_(f, f)], np.ones(len(f))) > 1e-12).all() for f in faces
    )
    assert found.complete
    assert len(found) == 1 + feasible


@pytest.mark.parametrize("name", ["farhan", "balasim", "stage-prey", "liu-wang", "paparao"])
def test_exact_results_agree_with_root_finding_and_eigenvalues(name):
    generator, base = np.random.default_rng(3), Model.bundled(name)
    arguments = [base.variables, list(base.values)]
    field, slopes = (sp.lambdify(arguments, f) for f in (list(base.rhs), base.jacobian()))
    for _ in range(6):
        model = base.at(
            {p: v * R(int(generator.integers(20, 300)), 97) for p, v in base.values.items()}
        )
        values, found = [float(v) for v in model.values.values()], model.equilibria()
        points = np.array([list(e.point.values()) for e in found], float)
        for e, point in zip(found, points, strict=True):
            assert field(point, values) == pytest.approx(0 * point, abs=1e-9)
            leading = np.linalg.eigvals(slopes(point, values)).real.max()
            assert e.stability == ("stable" if leading < 0 else "unstable")
        hits = 0
        for guess in 10 ** generator.uniform(-2, 2.3, (60, points.shape[1])):
            x = root(field, guess, args=(values,), tol=1e-13).x
            if x.min() > -1e-10 and np.abs(field(x, values)).max() < 1e-11:
                hits += 1
                assert np.abs(points - x).max(axis=1).min() < 1e-6
        assert hits


def test_stability_of_polynomials_with_known_roots():
    generator, field, s = random.Random(4), NumberField(fmpq_poly([0, 1]), 0), sp.Symbol("s")
    for _ in range(300):
        pairs = [
            (generator.choice([-2, -1, -1, 0, 1]), generator.choice([0, 1, 2]))
            for _ in range(generator.randint(1, 4))
        ]
        product = sp.prod(sp.Poly((s - a) ** 2 + b**2 if b else s - a, s) for a, b in pairs)
        polynomial = [field(int(c)) for c in product.all_coeffs()]
        word = ["marginal", "unstable", "stable"][np.sign(max(a for a, _ in pairs))]
        assert classify(polynomial) == word
        assert inertia(polynomial) == -sum(np.sign(a) * (2 if b else 1) for a, b in pairs)
        assert has_imaginary_pair(polynomial) == any(b and not a for a, b in pairs)
        assert all(q > 0 for q in hurwitz(product.all_coeffs()[1:])) == (word == "stable")


@pytest.mark.parametrize("size", range(1, 7))
def test_characteristic_polynomial(size):
    matrix = sp.randMatrix(size, min=-3, max=3, seed=size)
    assert [1, *characteristic(matrix)] == matrix.charpoly().all_coeffs()


def test_closed_forms(rosenzweig):
    K, d = rosenzweig.symbols("K d")
    forms = rosenzweig.closed_forms()
    assert list(forms) == [(), ("x",), ("x", "y")]
    assert forms["x",] == [{"x": K, "y": 0}]
    assert sp.cancel(forms["x", "y"][0]["x"] - d / (1 - d)) == 0
    assert Model.bundled("liu-wang").closed_forms()["x1", "x2", "x3"] is None


@pytest.mark.parametrize("name", ["farhan", "balasim", "stage-prey", "paparao"])
def test_closed_forms_give_the_exact_equilibria(name):
    model = Model.bundled(name)
    forms = [form for found in model.closed_forms().values() for form in found]
    points = {tuple(sp.expand(v.subs(model.values)) for v in form.values()) for form in forms}
    assert {point for point in points if min(point) >= 0} == set(listed(model))


@pytest.mark.filterwarnings("ignore:.*Found numerically")
@pytest.mark.parametrize(
    ("text", "expected", "where"),
    [
        ("x' = x*(1 - x) - x*y/(h + x); y' = x*y/(h + x) - 2*y; par h=0", [(1, 0)], "x = 0"),
        ("x' = (x^2 - 1)/(x - 1) - 2", [], "x - 1 = 0"),
        ("x' = (x - a)*(x - b)*(3 - x)/(x - c); par a=1, b=1, c=1", [(3,)], "x - 1 = 0"),
        ("x' = x*(1 - x) - a*x*y/(x + y); y' = -y; par a=0", [(1, 0)], "x = y = 0"),
        ("x' = 1/(1 + 1/x) - x/2", [(1,)], "x = 0"),
        ("x' = x*(1 - x)*x^n; par n=-1", [(1,)], "x = 0"),
        ("x' = x*(1 - x)*exp(x)/(h + x); par h=0", [(1,)], "x = 0"),
        ("x' = ((x^2 - 1)/(x - 1) - 2)*exp(x)", [], "x - 1 = 0"),
    ],
)
def test_a_cancelled_zero_is_still_undefined(text, expected, where):
    found = Model.from_text(text.replace(";", "\n")).equilibria()
    assert [tuple(e.point.values()) for e in found] == list(map(pytest.approx, expected))
    assert f"where {where}," in " ".join(found.notes)


def test_a_divisor_without_zeros_needs_no_note():
    found = Model.from_text("x' = (1 - x)/(x^2 - x + 1) + a/(1 + exp(x))\npar a=0").equilibria()
    assert (len(found), found.complete, found.notes) == (1, True, [])


def test_close_conjugates_of_a_constant_are_told_apart():
    x, s = sp.symbols("x s")
    root = sp.CRootOf(sp.expand((10**20 * (s - 1)) ** 3 - 3 * 10**20 * (s - 1) + 1), 1)
    assert list(listed(Model({x: root - x}))) == [(root,)]


def test_a_tiny_circle_of_equilibria():
    circle = "((x - 1)^2 + (y - 1)^2 - 1e-30)"
    with pytest.raises(ContinuumError, match="line"):
        Model.from_text(f"x' = {circle}\ny' = 2*{circle}").equilibria()


@pytest.mark.linux
def test_a_search_that_runs_out_of_time_keeps_what_it_found(monkeypatch, rosenzweig):
    ticks = itertools.count()
    monkeypatch.setattr(deadline, "time", types.SimpleNamespace(monotonic=lambda: next(ticks)))
    problem = problem_of(rosenzweig)
    found = numerical_equilibria(problem.system, problem.floats(), 2.5)
    assert [e.present for e in found] == [(), ("x", "y")]
    assert found.notes == [deadline.CUT_SHORT]


@pytest.mark.linux
def test_a_search_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(
        "foodweb._analysis.finding.numerical_equilibria", lambda *_: time.sleep(999)
    )
    with pytest.warns(UserWarning, match="stopped by the time limit"):
        found = Model.from_text("x' = 2 - exp(x)").equilibria(timeout=1)
    assert (found, found.complete) == ([], False)
