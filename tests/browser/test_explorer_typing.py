"""Typing a value into an explorer, and taking its state to Python."""

import re

import numpy as np
import pytest
import sympy as sp
from playwright.sync_api import expect

from foodweb import Model, Prediction
from tests.browser.explorers import (
    ROSENZWEIG,
    agree,
    copied,
    diagram,
    enter,
    everything,
    move,
    press,
    reproduced,
    result,
)

SLIDERS = {"K": (1, 5, "capacity"), "d": (0.1, 0.9)}
BOXES = ["Value of K", "Value of r", "Start of x", "Run until t"]
NO_NUMBERS = [
    *("", " ", "abc", "1/0", "0/0", "1/2/3", "1,5", "1 2", "1.2.3", "--1", "1e", "0x10", "1_000"),
    *("NaN", "Infinity", "1e999", "1e-999", "1e200/1e-200", "10²", "1½", "9" * 99, "alert(1)"),
]


def refusal(box):
    return box.locator("xpath=../following-sibling::span")


def test_any_value_can_be_typed_and_reaches_python_exactly(opened):
    explorer = opened(ROSENZWEIG, SLIDERS)
    typed = {
        "13/7": "13/7",
        " +2.50 ": "5/2",
        "1E+1": "10",
        ".5 / 3": "1/6",
        "−1": "-1",
        "007": "7",
    }
    for text, value in (typed | {"123456789/98765432": "123456789/98765432"}).items():
        enter(explorer, "Value of r", text)
        enter(explorer, "Run until t", "1/3")
        assert reproduced(explorer)["model"].parameters["r"] == sp.Rational(value)
    for label, text in zip(BOXES, ["40", "2/3", "1/9", "25/2"], strict=True):
        enter(explorer, label, text)
    names = reproduced(explorer)
    assert names["model"].parameters == ROSENZWEIG.at(K=40, r="2/3").parameters
    assert names["model"].initial == {"x": sp.Rational(1, 9), "y": 1}
    assert names["run"].t[-1] == result(explorer)["run"]["t"][-1] == 12.5
    agree(explorer, ROSENZWEIG)

    move(explorer, 1, 0.5)  # another slider leaves a value beyond its range alone
    assert result(explorer)["setting"]["values"] == [2 / 3, 40, 0.5]


@pytest.mark.parametrize("label", BOXES)
def test_a_bad_entry_is_explained_and_changes_nothing(opened, page, label):
    explorer = opened(ROSENZWEIG, SLIDERS)
    before, address = result(explorer), page.url
    own = {"Start of x": ["-1", "-1/3"], "Run until t": ["0", "-5"]}.get(label, [])
    for text in own + (NO_NUMBERS if label == BOXES[0] else NO_NUMBERS[:4]):
        box = enter(explorer, label, text)
        assert refusal(box).inner_text().endswith("."), text
        assert box.get_attribute("aria-invalid") == "true"
    assert (result(explorer), page.url) == (before, address)


@pytest.mark.parametrize("way_out", ["Reset", "Rich", "Escape"])
def test_a_refused_entry_can_be_cleared(opened, way_out):
    explorer = opened(ROSENZWEIG, SLIDERS, presets={"Rich": {"K": 4}})
    box = enter(explorer, "Start of x", "-1")
    if way_out == "Escape":
        box.press("Escape")
    else:
        press(explorer, way_out)
    assert (box.input_value(), refusal(box).inner_text()) == ("1", "")


def test_leaving_a_box_enters_it(opened):
    explorer = opened(ROSENZWEIG, SLIDERS)
    explorer.get_by_label("Value of K").fill("3")
    assert "K=3," in copied(explorer, "Copy as Python")


def test_a_typed_bifurcation_point_is_no_disagreement(opened):
    explorer = opened(ROSENZWEIG, SLIDERS, predictions=[Prediction("T", True)])
    for d, hopf in [("0.3", "13/7"), ("0.4", "7/3"), ("1/3", "2"), ("0.9", "19")]:
        enter(explorer, "Value of d", d)
        enter(explorer, "Value of K", hopf)
        assert "too close to call" in explorer.locator(".fw-prediction").inner_text()


def test_a_paper_is_not_blamed_where_a_parameter_is_not_positive(opened):
    explorer = opened(ROSENZWEIG, SLIDERS, predictions=[Prediction("T", True, "x")])
    assert explorer.locator(".fw-disagree").count() == 1
    enter(explorer, "Value of r", "-1")
    assert "not compared, because r is not" in explorer.locator(".fw-prediction").inner_text()
    assert diagram(explorer)["wrong"] == [[]]


@pytest.mark.parametrize("text", ["0", "-3", "1e300", "1e-300"])
def test_an_extreme_value_breaks_nothing(opened, text):
    explorer = opened(ROSENZWEIG, {"K": (0.01, 5)}, until=10, predictions=[Prediction("T", True)])
    opening = everything(explorer)
    for label in BOXES:
        enter(explorer, label, text)
        for log in (True, False):
            explorer.get_by_label("Log scale").set_checked(log)
            assert not re.search("NaN|Infinity|null", " ".join(everything(explorer)["words"]))
        press(explorer, "Reset")
        assert everything(explorer) == opening


def test_a_narrow_slider_moves_by_keyboard(opened):
    explorer = opened("x' = K - x\npar K=1000\ninit x=1", {"K": (1000, 1001)})
    for _ in range(3):
        explorer.get_by_role("slider").press("ArrowRight")
    assert explorer.get_by_label("Value of K").input_value() == "1000.03"


def unusual_models():
    x, y, t, rate = sp.symbols("x y t lambda")
    yield "x' = 3*mod(t - 4, 3) - x*min(x, min(y, 2))\ny' = heav(x - 1) - abs(y)^1.5*exp(-1)"
    yield "!K = 2*x\nx' = x*(1 - x/K) + flr(t/3)\nlambda' = log10(1 + x) - lambda*pi\ny' = -y"
    yield Model({x: sp.Piecewise((rate, x < 2), (6 / x, True)) - x, y: sp.E - y}, {rate: 3})
    yield Model({x: sp.Heaviside(t - 1) + sp.Max(1, y, t) - x, y: sp.sqrt(2) - y})


@pytest.mark.parametrize("model", list(unusual_models()))
def test_the_copied_python_runs_any_equations(opened, model):
    model = Model.from_text(model) if isinstance(model, str) else model
    explorer = opened(model, start=dict.fromkeys(model.variables, 1), until=5)
    enter(explorer, "Start of x", "3/2")
    end = list(reproduced(explorer)["run"].end.values())
    np.testing.assert_allclose(np.exp(result(explorer)["run"]["logs"][-1]), end, 1e-5)


def test_the_copied_python_keeps_outputs_and_noise(opened):
    model = Model.from_text("x' = x*(2 - x)\naux twice = 2*x\npar lambda=0.2\ninit x=1")
    x, strength, star = sp.symbols("x lambda x_star")
    noise = {x: strength * x * (x - star) / 2}
    explorer = opened(model, {"lambda": (0, 1)}, show="x twice", noise=noise, until=5)
    press(explorer, "New sample")
    names = reproduced(explorer)
    expected = model.simulate_noise(None, 5, {x: noise[x].subs(star, 2)}, step=5 / 8000, seed=2)
    np.testing.assert_allclose(names["run"]["twice"], 2 * expected["x"])
    enter(explorer, "Value of λ", "0")
    assert "noise" not in reproduced(explorer)


def test_a_copy_reaches_the_clipboard(opened, page):
    explorer = opened(ROSENZWEIG, SLIDERS)
    code = copied(explorer, "Copy as Python")
    expect(explorer.locator(".fw-sharing")).to_contain_text("Copied.")
    page.evaluate(
        "document.body.append(Object.assign(document.createElement('textarea'), {id: 'in'}))"
    )
    page.locator("#in").press("ControlOrMeta+v")
    assert page.locator("#in").input_value() == code
