"""Runs that are hard to follow, and what an explorer says when it cannot."""

import numpy as np
import pytest
import sympy as sp

from foodweb import Model
from tests.browser.explorers import (
    ROSENZWEIG,
    as_shown,
    enter,
    result,
    same_run,
    settle,
)

LIU_WANG = Model.bundled("liu-wang")


def warning(explorer):
    settle(explorer)
    return " ".join(explorer.locator(".fw-warning").all_inner_texts())


def shaken(opened, model, level):
    sigma = sp.Symbol("sigma")
    noise = {x: -sigma * x * (x - sp.Symbol(f"{x}_star")) for x in model.variables}
    model = Model(model.equations, model.parameters | {sigma: level}, model.initial)
    return opened(model, {"sigma": (0, 2)}, noise=noise, until=40)


def test_every_setting_of_the_stage_prey_sliders_runs_to_its_end(opened):
    model = Model.bundled("stage-prey").at(r=2, beta=1, a=3, b=1, d1=0.2, d2=0.5, k1=0.1, k2=0.8)
    sliders = {"k": (0.05, 400), "r": (0.5, 15), "a": (0.1, 60), "b": (0.1, 60)}
    explorer = opened(model, sliders, start={"x1": 0.3, "x2": 0.3, "x3": 0.2}, until=150)
    stopped = explorer.evaluate(
        """async (root, settings) => {
            const view = root.querySelector(".fw-view");
            const sliders = root.querySelectorAll("[type=range]");
            const stopped = [];
            for (const positions of settings) {
                sliders.forEach((slider, k) => {
                    slider.value = positions[k];
                    slider.dispatchEvent(new Event("input"));
                });
                while (!view.result.finished) await new Promise(resolve => setTimeout(resolve, 10));
                if (view.result.run.t.at(-1) !== 150) stopped.push(view.result.setting.values);
            }
            return stopped;
        }""",
        np.random.default_rng(0).random((100, 4)).tolist(),
    )
    assert stopped == []


@pytest.mark.parametrize(
    "text",
    [
        "x' = x*(1 - x/3) - x*y/(1 + x)\ny' = x*z/(1 + x) - 0.3*y\nz' = 1e6*(y - z)",
        "x' = 1e5*(2 + sin(t) - x)\ny' = x - y\nz' = -z",
        "x' = 1e4*(y - x)*(1 + heav(t - 9))\ny' = 1 + heav(t - 20) - y\nz' = -z",
    ],
)
def test_stiff_equations_agree_with_the_package(opened, text):
    model = Model.from_text(f"{text}\ninit x=1, y=2, z=1")
    explorer = opened(model, until=50)
    same_run(explorer, model)
    assert len(result(explorer)["run"]["t"]) < 20_000


def test_a_long_run_is_finished_and_an_endless_one_says_so(opened):
    explorer = opened(ROSENZWEIG)
    enter(explorer, "Run until t", "10000")
    same_run(explorer, ROSENZWEIG)
    enter(explorer, "Run until t", "1e9")
    assert "has used all of its 200,000 steps" in warning(explorer)


@pytest.mark.parametrize(
    ("rate", "start", "cause"),
    [
        ("-1", 1, "t = 1: x reaches zero, and the equations would make it negative"),
        ("-1", 0, "t = 0: the equations would make x negative"),
        ("x^2", 1, "t = 1: x grows faster than the steps can follow"),
        ("5*x", 1, "x is above 1e100"),
        ("1/(x - 1)", 1, "t = 0: a rate is undefined"),
        ("1/(2 - t)", 1, "t = 2: the steps have become too short"),
    ],
)
def test_a_run_that_stops_says_only_what_was_seen(opened, rate, start, cause):
    assert cause in warning(opened(f"x' = {rate}\ninit x={start}"))


@pytest.mark.parametrize("name", ["x₁", "x₂", "x₃"])
def test_a_noisy_run_can_start_at_zero(opened, name):
    explorer = shaken(opened, LIU_WANG, 1e-6)
    enter(explorer, f"Start of {name}", "0")
    assert warning(explorer) == ""
    run, start = result(explorer)["run"], as_shown(explorer, LIU_WANG)[1]
    for k in (50, -1):
        expected = list(LIU_WANG.simulate(start, run["t"][k]).end.values())
        np.testing.assert_allclose(np.exp(run["logs"][k]), expected, 0.02)


def test_noise_is_blamed_only_if_there_is_some(opened):
    starved = LIU_WANG.at(d3=5)
    explorer = shaken(opened, starved, 0)
    assert warning(explorer) == ""
    same_run(explorer, starved)
    enter(explorer, "Value of σ", "1")
    assert "positive equilibrium, and none was found" in warning(explorer)


def test_noise_that_begins_late_is_not_lost(opened):
    x, t = sp.symbols("x t")
    explorer = opened("x' = x*(1 - x)\ninit x=1", noise={x: x * sp.Heaviside(t - 50, 1) / 5})
    logs = np.ravel(result(explorer)["run"]["logs"])
    assert np.ptp(logs[:400]) == 0 < np.ptp(logs[600:])


def test_a_longer_noisy_run_continues_the_same_path(opened):
    explorer = opened(ROSENZWEIG, noise={"x": ROSENZWEIG.symbols("x") / 10})
    assert "the dots ignore noise" in explorer.inner_text()
    end = result(explorer)["run"]["logs"][-1]
    enter(explorer, "Run until t", "200")
    run = result(explorer)["run"]
    assert run["logs"][np.argmin(np.abs(np.array(run["t"]) - 100))] == pytest.approx(end)
    enter(explorer, "Value of r", "1e4")
    assert "only rough" in warning(explorer)


def test_a_curve_does_not_vanish_in_silence(opened):
    explorer = opened("x' = x*(1 - x)\naux V = x - 1 - ln(x)\ninit x=2", show="x V")
    assert warning(explorer) == ""
    enter(explorer, "Start of x", "0")
    assert "V is infinite or undefined" in warning(explorer)
    explorer.get_by_label("Log scale").check()
    assert "cannot show x, which stays at zero" in warning(explorer)
