"""An explorer's pictures and verdicts, in pages of its own."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp

from foodweb import FoodwebError, Model, ModelError, Prediction, explore
from foodweb.explorer import excerpt
from tests.browser.explorers import (
    BISTABLE,
    ROSENZWEIG,
    agree,
    as_shown,
    click,
    colour_at,
    description,
    diagram,
    enter,
    everything,
    move,
    press,
    result,
    same_run,
)


def test_an_excerpt_names_what_it_lacks():
    made = explore(
        ROSENZWEIG, {"K": (1, 5)}, presets={"Rich": {"K": 4}}, predictions=[Prediction("T", True)]
    )
    notebook = {"cells": [{"outputs": [{"data": made._repr_mimebundle_()[0]}]}]}
    assert "fw-explorer" in excerpt(notebook, "Rich", "T", ["K"])
    with pytest.raises(FoodwebError, match="0 explorers have a preset 'Poor'"):
        excerpt(notebook, "Poor", "T", ["K"])
    with pytest.raises(FoodwebError, match="no slider for d"):
        excerpt(notebook, "Rich", "T", ["d"])


def test_keyboard_log_scale_and_independence(opened):
    made = explore(ROSENZWEIG, {"K": (1, 5, "capacity")})
    first, second = opened.among(made, made)
    other = everything(second)
    first.get_by_label("K, capacity").press("ArrowRight")
    first.get_by_label("Log scale").press("Space")
    assert as_shown(first, ROSENZWEIG)[0].parameters["K"] > 2.5
    assert result(first)["setting"]["log"]
    assert everything(second) == other


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_a_description_stored_by_a_release_still_works(opened, page, release):
    notebook = nbformat.read(Path(__file__).parents[1] / "release" / release / "tutorial.ipynb", 4)
    outputs = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    (old,) = (o["text/html"] for o in outputs if "fw-explorer" in o.get("text/html", ""))
    (explorer,) = opened.among(old)
    assert click(explorer, 150, 60)["setting"]["start"] != description(explorer)["opening"]["start"]
    enter(explorer, "Value of K", "13/7")
    agree(explorer, ROSENZWEIG)
    assert diagram(explorer)["wrong"] == [[pytest.approx([7 / 3, 5], 1e-5)]]
    before = everything(explorer)
    page.reload()
    assert everything(explorer) == before


def test_a_new_sample(opened):
    explorer = opened(ROSENZWEIG, noise={"x": ROSENZWEIG.symbols("x") / 10})
    before = result(explorer)["run"]
    press(explorer, "New sample")
    assert result(explorer)["run"]["logs"] != before["logs"]


@pytest.mark.parametrize("log", [False, True])
def test_a_click_puts_the_start_under_the_pointer(opened, log):
    explorer = opened(ROSENZWEIG, start={"x": 2, "y": 2})
    explorer.get_by_label("Log scale").set_checked(log)
    opening = result(explorer)
    assert click(explorer, 5, 5)["setting"] == opening["setting"]  # outside the axes
    assert colour_at(explorer, 230, 120) != [0x33, 0x22, 0x88, 255]
    assert click(explorer, 230, 120)["axes"] == opening["axes"]
    assert colour_at(explorer, 232, 122) == colour_at(explorer, 228, 118) == [0x33, 0x22, 0x88, 255]
    agree(explorer, ROSENZWEIG)
    press(explorer, "Reset")
    assert result(explorer)["setting"]["start"] == [2, 2]


def test_the_keyboard_sets_the_start(opened):
    model = Model.bundled("liu-wang")
    explorer = opened(model, plane="x3 x1", start={"x1": 1.5, "x2": 2, "x3": 0.5})
    for key in ("ArrowRight", "ArrowDown"):
        explorer.locator(".fw-portrait").press(key)
    x1, x2, x3 = result(explorer)["setting"]["start"]
    assert (x1 < 1.5, x2, x3 > 0.5) == (True, 2, True)
    assert float(explorer.get_by_label("Start of x₁").input_value()) == x1
    for typed in ("0.25", "-1", ""):  # the last two are refused
        explorer.get_by_label("Start of x₂").fill(typed)
        explorer.get_by_label("Start of x₂").press("Enter")
        assert result(explorer)["setting"]["start"] == [x1, 0.25, x3]
    agree(explorer, model)


@pytest.mark.parametrize("log", [False, True])
def test_nullclines(opened, log):
    explorer = opened(ROSENZWEIG, plane="y x")
    explorer.get_by_label("Log scale").set_checked(log)
    lines = {n["variable"]: n["lines"] for n in result(explorer)["nullclines"]}
    scale = (lambda line: 10 ** np.array(line).T) if log else np.transpose
    (y, x), (_, level) = scale(lines[0][0]), scale(lines[1][0])
    np.testing.assert_allclose(y, (1 - x / 2.5) * (1 + x), atol=1e-3)
    np.testing.assert_allclose(level, 2 / 3, atol=1e-3)
    assert np.ptp(x) > 1
    assert [len(lines[k]) for k in (0, 1)] == [1 if log else 2] * 2  # with the invariant axes


@pytest.mark.parametrize("rate", ["1/(x - 1.3)", "heav(x - 1.3) - 0.5", "sqrt(x - 1.3) + 1"])
def test_a_pole_a_jump_or_an_edge_is_no_nullcline(opened, rate):
    drawn = result(opened(f"x' = 2 - x\ny' = {rate}\ninit x=3, y=1", until=1))
    assert [len(n["lines"]) for n in drawn["nullclines"]] == [1, 0]


@pytest.mark.parametrize("text", ["x' = -x\ny' = sin(t)^2 - y", "x' = -x\ny' = x - y\nz' = y - z"])
def test_only_an_autonomous_pair_has_nullclines(opened, text):
    assert result(opened(f"{text}\ninit x=1, y=1"))["nullclines"] == []


def test_a_prediction_reports_on_every_positive_equilibrium(opened):
    prediction = Prediction("Rule", BISTABLE.symbols("x2") > 0)
    explorer = opened(BISTABLE, {"a12": (1, 3)}, predictions=[prediction])
    agree(explorer, BISTABLE)
    said = explorer.locator(".fw-prediction").all_inner_texts()
    assert [re.search(r"\) is (\w+)", s)[1] for s in said] == ["stable", "unstable", "stable"]
    assert ["disagree" in s for s in said] == [False, True, False]
    for position in np.linspace(0, 1, 11).round(1):
        move(explorer, 0, f"{position:g}")
        agree(explorer, BISTABLE)


@pytest.mark.parametrize("roots", [(1, 1.01, 1.02), (0.01, 1, 100), (1, 2, 3, 4, 5)])
def test_close_or_distant_equilibria_are_all_found(opened, roots):
    model = Model.from_text(f"x' = -x*{'*'.join(f'(x - {r})' for r in roots)}\ninit x=0.5")
    agree(opened(model, until=0.01), model)


@pytest.mark.parametrize(
    "rate",
    [
        "3*mod(t - 4, 3) - x",
        "1/(1 + mod(t, 2)) - x",
        "8 + mod(t - 4, -3) - x",
        "heav(heav(t - 2) - 0.5)*sign(t - 1) + flr(t/3) - x/9",
        "1000*heav(0.001 - mod(t, 1)) - x",
        "1000*heav(0.001 - abs(t - 5)) - x/9",
        "1000*heav(t - 5)*heav(5.001 - t) - x/9",
        "0.1 - 0.0999*heav(x - 1.5)*heav(1.5001 - x)",
        "x*(1 - x/9) - 0.5*x*heav(x - 2)",
        "min(x, 2) - max(x/3, 0.5)",
    ],
)
def test_jumps_and_remainders_agree_with_the_package(opened, rate):
    model = Model.from_text(f"x' = {rate}\ninit x=1")
    same_run(opened(model, until=20), model)


def test_sliding_along_a_threshold_is_refused_by_name(opened):
    explorer = opened("x' = x*(1 - x/9) - 2*x*heav(x - 2)\ninit x=1")
    assert re.search(r"past t = 0\.827.*threshold", explorer.locator(".fw-warning").inner_text())
    assert [e["point"] for e in result(explorer)["equilibria"]] == [[0]]


def test_a_derived_parameter_follows_the_start(opened):
    model = Model.from_text("!K = 2*x\nx' = x*(1 - x/K)\ny' = x - y\ninit x=1, y=1")
    explorer = opened(model, start={"x": 3}, presets={"Far": {"x": 5}})
    for act in (lambda: None, lambda: press(explorer, "Far"), lambda: click(explorer, 150, 60)):
        act()
        drawn = result(explorer)
        doubled = 2 * drawn["setting"]["start"][0]
        assert np.exp(drawn["run"]["logs"][-1][0]) == pytest.approx(doubled)
        agree(explorer, model)


def test_aux_quantities_can_be_shown(opened):
    model = Model.from_text("x' = -x\naux gap = x - c*t\naux bad = 2x\npar c=2\ninit x=1")
    drawn = result(opened(model, show="x gap", until=3))
    assert drawn["outputs"][-1] == pytest.approx([model.simulate(until=3)["gap"][-1]])
    with pytest.raises(ModelError, match="aux bad cannot be computed"):
        explore(model, {}, show="bad")
    with pytest.raises(ModelError, match="aux gap can be drawn with show"):
        explore(model, {}, plane="x gap")


def test_a_page_shows_its_equations(opened, page):
    opened("x' = alpha1*x - x*y/(1 + x)\ny' = heav(x - 1) - y^2\npar alpha1=1\ninit x=1")
    rows = page.locator(".fw-equations > div").all_text_contents()
    assert [row.replace("\u2062", "") for row in rows] == ["dxdt=α1x−xyx+1", "dydt=heav(x−1)−y2"]
    above, below = (
        part.bounding_box() for part in page.locator("mfrac").nth(1).locator("> *").all()
    )
    assert above["y"] < below["y"]


def test_a_long_equation_breaks_on_a_phone(opened, page):
    page.set_viewport_size({"width": 390, "height": 800})
    opened(BISTABLE, noise={"x2": BISTABLE.symbols("x2") - sp.Symbol("x2_star")})
    assert page.locator(".fw-equations").evaluate("e => e.scrollWidth <= e.clientWidth")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert "nearest to the start" in page.locator(".fw-small").inner_text()


def test_a_readers_own_page(page, tmp_path, foodweb):
    text = """
    x' = x*(1 - x/K) - y*(1 - exp(-x))
    y' = y*(1/2 - exp(-x))
    lambda' = x - lambda
    par K=2
    init lambda=0
    """
    (path := tmp_path / "<b>model.ode").write_text(text)
    assert foodweb("analyse", path, "--html", tmp_path / "own.html").returncode == 0
    page.goto((tmp_path / "own.html").as_uri())
    assert page.locator("h1").inner_text() == path.name
    with pytest.warns(UserWarning, match="numerically"):
        agree(page.locator(".fw-explorer"), Model.read(path))


def test_blow_up_is_reported_and_labels_stay_text(opened, page):
    label = '"></div></script><b>bold</b>'
    opened("x' = r*x^2\npar r=1\ninit x=1", {"r": (0, 2, label)}, label, presets={label: {}})
    assert "Cannot integrate past t = 1" in page.locator(".fw-warning").inner_text()
    assert page.locator("b").count() == 0
