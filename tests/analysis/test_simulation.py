import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.stats import gamma

from foodweb import FoodwebError, Model, SimulationError, linear_chain, volterra

text = Model.from_text


def test_logistic_growth_from_a_deep_trough():
    run = text("x' = x*(1 - x)").simulate({"x": 1e-40}, 120)
    np.testing.assert_allclose(run["x"], 1 / (1 + 1e40 * np.exp(-run.t)), rtol=1e-8)


def test_an_invariant_is_kept_through_troughs_of_1e_40():
    run = text("x' = x*(1 - y)\ny' = y*(x - 1)").simulate({"x": 100, "y": 1}, 300, points=9001)
    invariant = run["x"] - np.log(run["x"]) + run["y"] - np.log(run["y"])
    assert 0 < run["x"].min() < 1e-40
    np.testing.assert_allclose(invariant, invariant[0], rtol=1e-8)


def test_a_saturating_response_keeps_its_digits_in_a_trough():
    run = text("x' = -(1 - exp(-x))").simulate({"x": 1e-30}, 20)
    assert run["x"][-1] / 1e-30 == pytest.approx(math.exp(-20), rel=1e-8, abs=0)


def test_decay_below_the_range_of_floats():
    assert text("x' = y - 3*x\ny' = x - 2*y").simulate({"x": 1, "y": 1}, 2000)["x"][-1] == 0
    ratio = text("x' = x*(1 - x) - 4*x*y/(x + y)\ny' = x*y/(x + y) - y/2")
    assert ratio.simulate({"x": 1, "y": 1}, 3000)["y"][-1] == 0


def test_an_absent_species_stays_at_zero():
    run = Model.bundled("balasim").simulate({"x2": 0, "y1": 0, "y2": 0}, 500)
    assert not np.any([run["x2"], run["y1"], run["y2"]])
    assert not text("x' = x + c\npar c=0").simulate({"x": 0}, 500)["x"].any()


@pytest.mark.parametrize("scale", [1, 1e-40])
def test_a_fed_chain_starts_from_zero(scale):
    run = text("x' = -x\ny' = x - y\nz' = y - z").simulate({"x": scale, "y": 0, "z": 0}, 30)
    np.testing.assert_allclose(run["z"], scale * run.t**2 / 2 * np.exp(-run.t), rtol=1e-7)


@pytest.mark.parametrize(
    ("rate", "start", "until", "end"),
    [
        ("-x*heav(mod(t, 365) - 100)*heav(101 - mod(t, 365))", 1, 3650, math.exp(-10)),
        ("-100*x*heav(0.01 - mod(t, 365))", 1, 3600, math.exp(-10)),
        ("heav(t - 50) - x", 1, 100, 1),
        ("heav(t - 50) - x", 0, 100, 1),
        ("heav(t - 50) - 20*x", 1, 100, 0.05),
        ("max(0, t - 200) - x", 1, 300, 99),
        ("heav(t - 5) - sqrt(x)", 1, 100, 1),
        ("1 - x", 1e-200, 50, 1),
    ],
)
def test_switches_in_time_and_feeds_after_a_trough(rate, start, until, end):
    model = text(f"x' = {rate}")
    for simulate in (model.simulate, model.simulate_many):
        assert simulate({"x": start}, until).end["x"] == pytest.approx(end, rel=1e-7)


def test_one_extinction_leaves_a_trough_below_the_floats_intact():
    run = text("x' = 10*x*(t - 20)\ny' = -y^p\npar p=0.5").simulate({"x": 1, "y": 100}, 40)
    assert run.end == pytest.approx({"x": 1, "y": 0}, rel=1e-6)


def test_a_feed_that_starts_late():
    run = text("x' = heav(t - 5) - x").simulate({"x": 0}, 10, points=11)
    np.testing.assert_allclose(run["x"], np.maximum(0, 1 - np.exp(5 - run.t)), atol=1e-8)


def test_extinction_in_finite_time():
    run = text("x' = -sqrt(x)").simulate({"x": 1}, 4)
    np.testing.assert_allclose(run["x"], np.maximum(0, 1 - run.t / 2) ** 2, atol=1e-8)


def test_a_long_transient_can_be_discarded():
    run = text("x' = x*cos(40*t)").simulate({"x": 1}, 2000, after=1999, points=2, tolerance=1e-10)
    assert run["x"][-1] == pytest.approx(math.exp(math.sin(80_000) / 40), rel=1e-4)


def test_against_a_taylor_series_in_high_precision():
    model = Model.bundled("farhan")
    field = sp.lambdify([model.variables], list(model.rhs.subs(model.values)), "mpmath")
    exact = mpmath.odefun(lambda _, v: field(v), 0, [0.04, 2.9, 0.001])(8)
    assert list(model.simulate(until=8).end.values()) == pytest.approx(
        list(map(float, exact)), rel=1e-8
    )


@pytest.mark.parametrize(
    ("equation", "start", "cause"),
    [
        ("x' = x^2", {"x": 1}, "x blows up near t = 1"),
        ("x' = 20*x", {"x": 1}, "x blows up"),
        ("x' = -1", {"x": 1}, "negative"),
        ("x' = -1", {"x": 0}, "negative"),
        ("x' = 1 + sqrt(2 - x)", {"x": 1}, "undefined"),
        ("x' = x/(x + y)\ny' = y", {"x": 0, "y": 0}, "undefined"),
        ("x' = x*(1 - x) - 0.8*x*heav(x - 0.5)", {"x": 1}, "chatters"),
        ("x' = -x^p\npar p=-1", {"x": 0}, "undefined"),
        ("x' = -x", {"x": -1}, "start of x is negative"),
        ("x' = -x", {"x": math.nan}, "finite"),
        ("x' = -x", {"x": math.inf}, "finite"),
        ("x' = -x", {"x": "many"}, "must be a number"),
        ("x' = -x", {}, "no starting value for x"),
        ("x' = -x", {"x": 1, "q": 1}, "no variable q"),
        ("x' = -r*x", {"x": 1}, "no value for the parameter r"),
    ],
)
def test_errors_name_their_cause(equation, start, cause):
    with pytest.raises(FoodwebError, match=cause):
        text(equation).simulate(start, 100)


def test_one_hard_run_among_many_easy_ones_keeps_its_accuracy():
    rates = np.append(np.full(999, 1e-3), 30)
    runs = text("x' = r*x*(1 - x)").simulate_many({"x": 1e-30}, 5, vary={"r": rates})
    exact = 1 / (1 + 1e30 * np.exp(-np.outer(rates, runs.t)))
    np.testing.assert_allclose(runs["x"], exact, rtol=1e-9)


def test_many_runs_match_single_ones_zeros_and_stiffness_included():
    model = Model.bundled("balasim")
    starts = {
        "x1": [1, 0, 1, 1, 0],
        "x2": [1, 1, 1, 0, 0],
        "y1": [1, 1, 0, 1, 0],
        "y2": [1, 1, 1, 1, 0],
    }
    rates = [2, 1, 3, 1e5, 1]
    runs = model.simulate_many(starts, 30, vary={"m": rates}, after=10)
    for k, m in enumerate(rates):
        one = model.at(m=m).simulate({x: v[k] for x, v in starts.items()}, 30, after=10, points=201)
        for x in starts:
            np.testing.assert_allclose(runs[x][k], one[x], rtol=1e-7)


def test_many_runs_name_the_one_that_fails():
    with pytest.raises(SimulationError, match="run 1: x blows up"):
        text("x' = r*x^2").simulate_many({"x": 1}, 5, vary={"r": [-1, 1]})
    with pytest.raises(SimulationError, match=r"run 1: .*undefined"):
        text("x' = -x^p\ny' = -y").simulate_many({"x": 0, "y": 1}, 5, vary={"p": [1, -1]})
    with pytest.raises(SimulationError, match="one length"):
        text("x' = r*x").simulate_many({"x": [1, 2, 3]}, 5, vary={"r": [-1, 1]})


def test_strong_order_one_under_quadratic_noise():
    model = text("x' = x*(1 - x)*(1/2 - x)")  # solved by the logistic function of B
    (x,) = model.variables
    steps, errors = [1 / 16, 1 / 64, 1 / 256], []
    for step in steps:
        run = model.simulate_noise({"x": 0.5}, 1, {x: x * (1 - x)}, paths=2000, step=step, points=2)
        errors.append(np.abs(run["x"] - 1 / (1 + np.exp(-run["B[x]"])))[:, -1].mean())
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(1, abs=0.1)
    assert run["B[x]"][:, -1].var() == pytest.approx(1, abs=0.1)


def test_strong_noise_is_seeded_positive_and_finite():
    model = Model.bundled("liu-wang")
    noise = {x: -3 * x * (x - 1) for x in model.variables}
    one, again, other = (
        model.simulate_noise({"x2": 30}, 10, noise, paths=200, step=0.05, seed=seed)["x2"]
        for seed in (1, 1, 2)
    )
    assert (np.isfinite(one) & (one > 0)).all()
    assert (one == again).all()
    assert (one != other).any()


@pytest.mark.parametrize("order", [1, 2, 5, 30])
def test_a_chain_answers_a_step_with_the_gamma_distribution(order):
    equations = linear_chain(sp.S.One, sp.Symbol("m"), sp.S(2), order)
    run = Model(equations).simulate(dict.fromkeys(equations, 0), 6)
    np.testing.assert_allclose(run["m"], gamma(order, scale=0.5).cdf(run.t), atol=1e-9)


def test_derivative_along_the_model_and_itos_generator():
    model = text("x' = x*(2 - x - y)\ny' = y*(x - 1)")
    x, y = model.variables
    function = volterra((x, y), (1, 1), (1, 1))
    assert sp.expand(model.derivative(function) + (x - 1) ** 2) == 0
    assert sp.expand(model.derivative(function, {x: 2 * x}) + (x - 1) ** 2) == 2


def test_a_loose_tolerance_does_not_end_a_population_early():
    run = text("x' = -sqrt(x)").simulate({"x": 1}, 4, tolerance=1e-4)
    np.testing.assert_allclose(run["x"], np.maximum(0, 1 - run.t / 2) ** 2, atol=1e-3)


def test_the_solver_prints_nothing():
    """In scipy 1.15, the messages of LSODA bypass Python, so another process listens."""
    code = """if True:
        from contextlib import suppress
        from foodweb import Model, SimulationError
        for rate in ["-sqrt(x)", "x^2", "-1", "1/(5 - t)", "1 + sqrt(2 - x)"]:
            with suppress(SimulationError):
                Model.from_text("x' = " + rate).simulate({"x": 1})
    """
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert done.stdout == done.stderr == b""
