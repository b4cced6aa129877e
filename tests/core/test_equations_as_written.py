"""A model keeps its equations as written, and a symbol is known by its name."""

import numpy as np
import pytest
import sympy as sp

import foodweb
from foodweb import ClaimError, Model, ModelError, SimulationError, checks, plots
from foodweb.notation import latex, pretty

ASSUMPTIONS = [{}, {"real": True}, {"positive": True}, {"nonnegative": True}]


def read(text):
    return Model.from_text(text.replace(";", "\n"))


@pytest.mark.parametrize("assumed", ASSUMPTIONS)
def test_any_symbol_of_the_name_will_do(assumed):
    model = read("x' = -r*x; par r=1")
    x, r, t = model.symbols("x r t")
    X, R, T = sp.symbols("x r t", **assumed)
    rate = model.derivative(sp.exp(2 * T) * X)
    assert sp.expand(rate - (2 - r) * x * sp.exp(2 * t)) == 0
    assert checks.proved(rate.subs(model.values) < 0).holds is False
    assert checks.identical(rate, (2 - R) * X * sp.exp(2 * T)).holds
    assert model.derivative(sp.log(X), noise={X: 0.5 * R * X}) == -r - r**2 / 8
    assert model.derivative(X**2, noise={"x": 0.1}) == -2 * r * x**2 + sp.Rational(1, 100)
    assert read("x' = r*x^2").jacobian({X: 0.5 * R * T}) == sp.Matrix([[r**2 * t]])
    assert checks.proved(model.rhs[0] < -R, given=X > 1).holds
    assert checks.exactly(model.rhs[0] < -1, "", at={X: 2, R: 1}).holds
    assert checks.counterexample(model.rhs[0] < -R, X > 0.5, at={X: 1, "r": 1}).holds is False
    assert checks.identical(x, 2 * x, at={X: 1}).holds is False
    assert checks.close({"x": 1}, {X: 1}, 0, "").holds
    assert plots.on_grid(x > R, {X: np.array([1, 3]), r: np.array([2])}).tolist() == [[0, 1]]


@pytest.mark.parametrize("assumed", ASSUMPTIONS)
def test_textbook_formulas_merge_namesakes(assumed):
    x, m, X = *sp.symbols("x m", positive=True), sp.Symbol("x", **assumed)
    assert foodweb.volterra([x], [1], [X]).free_symbols == {x}
    assert foodweb.characteristic(sp.Matrix([[X - x]])) == [0]
    assert foodweb.hurwitz([X, x, x * x]) == [x, 0, x**2]
    assert foodweb.linear_chain(x, m, X) == {m: x * (x - m)}


def test_a_symbol_stands_for_its_name(rosenzweig):
    x = sp.Symbol("x")
    assert rosenzweig.symbols(x) == rosenzweig.variables[0]
    assert rosenzweig.equilibrium(x).present == ("x",)
    with pytest.raises(ModelError, match="one string"):
        plots.portrait(plots.panels(), [], (x, x))


def test_namesakes_that_contradict_each_other_are_refused():
    one, other = sp.Symbol("x", positive=True), sp.Symbol("x", negative=True)
    with pytest.raises(ClaimError, match="named x"):
        checks.identical(one, other)
    with pytest.raises(ModelError, match="same name"):
        Model({one: 1, other: 2})


def test_the_hopf_point_may_be_given_in_any_symbols():
    model = read("x' = a - (b + 1)*x + x^2*y; y' = b*x - x^2*y")
    a, own = sp.Symbol("a"), model.symbols("a")
    found = foodweb.lyapunov_coefficient(model.equations, {"x": a, "y": a + 1 / a, "b": 1 + a**2})
    assert sp.cancel(found + (own**2 + 2) / (2 * (own**2 + 1))) == 0


def test_typed_floats_are_exact_in_every_formula():
    x, m = sp.symbols("x m")
    assert foodweb.hurwitz([0.1, 0.2, 0.02])[1] == 0
    assert checks.eigenvalues(sp.diag(0.1, 0.2), [0.2, 0.1]).holds
    assert read("x' = r").at(r=0.1 * sp.sqrt(2)).parameters == {"r": sp.sqrt(2) / 10}
    assert foodweb.characteristic(sp.Matrix([[2**0.5]]))[0].is_Float
    assert foodweb.linear_chain(x, m, 0.1, np.int64(1)) == {m: (x - m) / 10}


@pytest.mark.parametrize(
    "rate",
    ["sign(y)", "Abs(y)", "Max(0, y)", "sign(a)", "x*y/x", "-2*x*y/x", "x**m/x**m", "1/(1/x)"],
)
def test_a_rate_is_shown_as_written(rate):
    model = read(f"y' = {rate.lower()}; x' = 1")
    for shown in (model, Model(model.equations), read(f"f(u) = {rate}; y' = f(1); x' = 1")):
        assert repr(shown).splitlines()[0] == f"y' = {rate}"


@pytest.mark.parametrize("term", ["x*y/x", "y + y/x - y/x", "y + 0*y/x", "x*f(x)", "y/(1/x)/x"])
def test_a_cancelled_divisor_still_divides(term):
    model = read(f"x' = x*(1 - x); y' = 1 - ({term}); f(u) = y/u")
    assert [e.point for e in model.equilibria()] == [{"x": 1, "y": 1}]
    assert list(model.closed_forms()) == [("x", "y")]
    assert model.simulate({"x": 1, "y": 2}, 1).end["y"] == pytest.approx(1 + np.exp(-1))
    assert r"\frac" in latex(model.rhs[1])


def test_closed_forms_take_a_step_on_each_face():
    assert read("y' = sign(y) - y").closed_forms() == {(): [{"y": 0}], ("y",): [{"y": 1}]}
    assert read("y' = heav(y) - abs(y)").closed_forms() == {("y",): [{"y": 1}]}


@pytest.mark.parametrize("formula", ["mod(3,p)", "mod(-3,p)", "mod(1+p,p)", "mod(3,-p)", "f(p)"])
def test_mod_does_not_depend_on_how_a_value_was_given(formula):
    def model(p):
        return read(f"x' = 9 + {formula}; f(u) = mod(5, u); aux z = {formula}; par p={p}; i x=1")

    ends = [model(p).simulate(until=1).end["x"] for p in (2, -2)]
    run = model(2).at(p=-2).simulate(until=1)
    assert [run.end["x"], 10 + run["z"][0]] == pytest.approx([ends[1]] * 2)
    assert model(-2).at(p=2).simulate(until=1).end["x"] == pytest.approx(ends[0])
    assert model(2).simulate_many(until=1, vary={"p": [2, -2]}).end["x"] == pytest.approx(ends)


@pytest.mark.parametrize("name", ["_y", "a__b", "y_", "_", "kcal", "r_local", "kabs2"])
def test_a_name_that_sympy_would_misread_is_printed(name):
    assert latex(sp.Symbol(name)) == r"\mathit{" + name.replace("_", r"\_") + "}"
    assert pretty(name) == name


def test_the_end_of_a_noisy_run_starts_another(rosenzweig):
    noise = {"x": sp.Symbol("x") / 10}
    one, many = (
        rosenzweig.simulate_noise({"x": 1, "y": 1}, 1, noise, paths=np.int64(n)) for n in (1, 3)
    )
    assert rosenzweig.simulate(one.end, 1)["x"][0] == pytest.approx(one["x"][0, -1])
    again = rosenzweig.simulate_noise(many.end, 1, noise, step=sp.Rational(1, 1000))
    for run in (again, rosenzweig.simulate_many(many.end)):
        assert run["x"][:, 0] == pytest.approx(many.end["x"])
    with pytest.raises(SimulationError, match="each of the 2 paths"):
        rosenzweig.simulate_noise(many.end, 1, noise, paths=2)


def test_bad_values_are_named():
    with pytest.raises(ModelError, match="no variable w"):
        Model({sp.Symbol("x"): 1}, initial={"w": 1})
    with pytest.raises(ModelError, match="must be finite"):
        read("x' = t1; par t1=inf")


def test_a_step_is_printed_as_it_is_typed():
    assert latex(read("x' = heav(t)^2").rhs[0]).startswith(r"\operatorname{heav}^{2}")


def test_stars_share_one_superscript():
    assert [latex(s) for s in sp.symbols("x_star x1_star_star")] == ["x^*", "x_{1}^{**}"]
