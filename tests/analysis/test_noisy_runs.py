"""Noisy runs whose step is too coarse, and paths that reach zero."""

import math

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, SimulationError

x, y = sp.symbols("x y")


def model(equations):
    return Model.from_text(equations.replace(";", "\n"))


@pytest.mark.parametrize("rate", [120, 500, 1500])
def test_fast_regulation_has_its_stationary_spread(rate):
    run = model(f"x'={rate}*x*(1-x)").simulate_noise(
        {x: 0.1}, 0.2, {x: x / 1000}, paths=2000, points=2
    )
    assert run.end["x"].mean() == pytest.approx(1, abs=1e-5)
    assert run.end["x"].std() == pytest.approx(1e-3 / math.sqrt(2 * rate), rel=0.2)


@pytest.mark.parametrize("rate", [-300, 40])
def test_geometric_brownian_motion_is_exact(rate):
    run = model(f"x'={rate}*x").simulate_noise({x: 1}, 1, {x: 3 * x}, paths=5)
    np.testing.assert_allclose(run["x"], np.exp((rate - 4.5) * run.t + 3 * run["B[x]"]), rtol=1e-9)


def test_halving_keeps_the_brownian_motion():
    system = model("x'=100*x*(1-x)*(1/2-x)")  # solved by the logistic function of 10 B
    run = system.simulate_noise(
        {x: 0.5}, 0.1, {x: 10 * x * (1 - x)}, paths=500, points=2, step=0.002
    )
    assert np.abs(run["x"] - 1 / (1 + np.exp(-10 * run["B[x]"]))).mean() < 0.02
    calm = model("x'=0").simulate_noise({x: 0.5}, 0.1, {x: x}, paths=500, points=2, step=0.002)
    assert (run["B[x]"] == calm["B[x]"]).all()


@pytest.mark.parametrize(
    ("equations", "until"),
    [
        ("x'=30*x*(1-y); y'=30*y*(x-1)", 1),
        ("x'=200*(y-x); y'=-y", 1),
        ("x'=0; y'=1000*heav(t-0.5012)*heav(0.5022-t)", 1),
        ("x'=0; y'=5000*exp(-1e8*(t-0.5012)^2)", 1),
        ("x'=x; y'=1000*heav(x-3)*heav(3.003-x)", 1),
        ("x'=x; y'=1e4*exp(-1e8*(x-3)^2)", 1),
        ("x'=-sqrt(x); y'=x", 4),
        ("x'=1-1e14*x^2; y'=-y", 1e-5),
    ],
)
def test_faint_noise_follows_the_solution(equations, until):
    system, start = model(equations), {x: 2, y: 1}
    noisy = system.simulate_noise(start, until, {y: y / 10**6})
    run = system.simulate(start, until, points=201)
    for name in "xy":
        np.testing.assert_allclose(noisy[name][0], run[name], rtol=0.03, atol=1e-3)


def test_demographic_noise_ends_a_population_at_the_known_rate():
    run = model("x'=0").simulate_noise({x: 1}, 1, {x: sp.sqrt(x)}, paths=200, step=0.02, points=3)
    assert np.mean(run.end["x"] == 0) == pytest.approx(math.exp(-2), abs=0.06)


@pytest.mark.parametrize(
    ("rate", "noise", "cause"),
    [
        ("x*(1-x)-0.3", x / 100, "x reaches zero, and the equations would make it negative, near"),
        ("-1", x / 10, "would make it negative"),
        ("-x", sp.S.One, "would make it negative"),
        ("heav(t-5)-sqrt(x)", x / 100, "fed"),
        ("x^2", x / 100, "x blows up"),
        ("20*x", x / 100, "x blows up"),
        ("1+sqrt(2-x)", x / 100, "undefined"),
    ],
)
def test_errors_name_their_cause(rate, noise, cause):
    with pytest.raises(SimulationError, match=cause):
        model(f"x'={rate}").simulate_noise({x: 1}, 20, {x: noise}, paths=3)


def test_a_step_far_too_coarse_is_refused(monkeypatch):
    monkeypatch.setattr("foodweb._analysis.simulation.stochastic.SPARE", 2000)
    with pytest.raises(SimulationError, match="step is too coarse"):
        model("x'=1e8*x*(1-x)").simulate_noise({x: 0.5}, 1, {x: x / 10})
