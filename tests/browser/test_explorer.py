"""The explorers, in the built book and in pages of their own."""

import html
import json
import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp

from foodweb import FoodwebError, Model, ModelError, Prediction, explore
from foodweb._publishing.execution import chapters, papers
from foodweb.explorer import PAGE_SCRIPT, excerpt
from foodweb.notation import pretty

RESULT = "root => root.querySelector('.fw-view').result"
PICTURE = "root => root.querySelector('canvas').toDataURL()"
ROSENZWEIG = Model.from_text(
    "x' = r*x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - d*y\npar r=1, K=2.5, d=0.4\ninit x=1, y=1"
)
ONE_PREY = Model.from_text("x' = x*(r - a*x - y2)\ny1' = e*x*y2 - (m + d1)*y1\ny2' = m*y1 - d2*y2")
PAPARAO = Model.bundled("paparao")
BY_DELAY = Model({x: f.subs(PAPARAO.symbols("k"), "1/tau") for x, f in PAPARAO.equations.items()})
BISTABLE = Model.bundled("liu-wang").at(
    dict.fromkeys(["a", "d1", "d2", "d3", "n"], 0.1), r=2, b=1, a11=0.5, a22=0.5, a12=2, a21=10, m=5
)
# The equations that each chapter's explorers may have, written out again here.
MODELS = {name: [Model.bundled(name)] for name in papers()} | {"tutorial": [ROSENZWEIG]}
MODELS["primer"] = [
    Model.from_text("x' = x*(1 - x/K) - x*y/(1 + m*x + n*y)\ny' = x*y/(1 + m*x + n*y) - d*y"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(e*x - d - z)\nz' = z*(e*y - c)"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(u - d)\nu' = (x - u)/tau"),
]
MODELS["balasim"].append(ONE_PREY)
MODELS["paparao"].append(BY_DELAY)


@pytest.fixture
def opened(page, tmp_path):
    """Open an explorer in a page of its own, and return its element."""

    def open_page(model, sliders=None, title="Own", **options):
        model = Model.from_text(model) if isinstance(model, str) else model
        made = explore(model, sliders or {}, **options)
        (tmp_path / "own.html").write_text(made.page(title), encoding="utf-8")
        page.goto((tmp_path / "own.html").as_uri())
        return page.locator(".fw-explorer")

    return open_page


def visit(page, site, name):
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    return page.locator(".fw-explorer").all()


def description(explorer):
    return json.loads(explorer.get_attribute("data-spec"))


def press(explorer, text):
    explorer.get_by_role("button", name=text, exact=True).click()


def move(explorer, number, position):
    explorer.locator("input[type=range]").nth(number).fill(str(position))
    return explorer.evaluate(RESULT)


def click(explorer, x, y):
    explorer.locator(".fw-portrait").click(position={"x": x, "y": y})
    return explorer.evaluate(RESULT)


def colour_at(explorer, x, y):
    read = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return explorer.locator(".fw-portrait").evaluate(read, [x, y])


def as_shown(explorer, model):
    """The model at the page's values, and the page's start."""
    setting = explorer.evaluate(RESULT)["setting"]
    values = dict(zip(description(explorer)["parameters"], setting["values"], strict=True))
    model = model.at({name: values[pretty(name)] for name in model.parameters})
    return model, dict(zip(model.variables, setting["start"], strict=True))


def same_run(explorer, model):
    run, (model, start) = explorer.evaluate(RESULT)["run"], as_shown(explorer, model)
    assert run["stopped"] is None
    for k in (len(run["t"]) // 5, len(run["t"]) // 2, -1):
        end = model.simulate(start, run["t"][k], points=2).end
        np.testing.assert_allclose(np.exp(run["logs"][k]), list(end.values()), rtol=1e-4, atol=1e-9)


def agree(explorer, model):
    """The curve and the equilibria in the page are those that Python finds."""
    same_run(explorer, model)
    marked, exact = (
        explorer.evaluate(RESULT)["equilibria"],
        as_shown(explorer, model)[0].equilibria(),
    )
    assert len(marked) == len(exact)
    for e in exact:
        point = np.array(list(e.point.values()), float)
        (found,) = (f for f in marked if np.allclose(f["point"], point, 1e-6, 0))
        assert found["stability"] == e.stability.replace("marginal", "undecided")


def exercise(explorer, models):
    """Work every control, and compare with the one of `models` that has the explorer's names."""
    spec, opening = description(explorer), explorer.evaluate(RESULT)
    (model,) = (
        m
        for m in models
        if list(map(pretty, m.variables)) == spec["variables"]
        and set(map(pretty, m.parameters)) <= set(spec["parameters"])
    )
    sliders = range(len(spec["sliders"]))
    noises = [k for k in sliders if spec["sliders"][k]["name"] not in model.parameters]

    def agree_without_noise():
        for k in noises:
            move(explorer, k, 0)
        agree(explorer, model)

    for button in explorer.get_by_role("button").all():
        button.click()
        agree_without_noise()
    for slider in sliders:
        press(explorer, "Reset")
        assert explorer.evaluate(RESULT) == opening
        before = explorer.evaluate(PICTURE)
        assert move(explorer, slider, 0.71)["run"] != opening["run"]
        assert explorer.evaluate(PICTURE) != before
        agree_without_noise()
    for end in (0, 1):
        for slider in sliders:
            run = move(explorer, slider, end)["run"]
            assert np.isfinite(run["logs"]).all()
            assert bool(run["stopped"]) == ("Cannot integrate" in explorer.inner_text())


@pytest.mark.parametrize("name", chapters())
def test_a_chapters_explorers(page, site, name):
    explorers = visit(page, site, name)
    assert explorers
    for explorer in explorers:
        exercise(explorer, MODELS[name])
    if name in ("farhan", "balasim", "stage-prey", "paparao"):  # here, as a chapter is slow to load
        some_preset_shows_the_paper_wrong(explorers)


def some_preset_shows_the_paper_wrong(explorers):
    said = []
    for explorer in explorers:
        press(explorer, "Reset")
        for button in explorer.get_by_role("button").all():
            button.click()
            said += explorer.locator(".fw-disagree").all_inner_texts()
    assert said
    assert all("They disagree" in sentence for sentence in said)


def test_the_front_page_opens_with_a_counterexample(page, site):
    page.set_viewport_size({"width": 1280, "height": 800})
    (explorer,) = visit(page, site, "index")
    farhan = Model.bundled("farhan")
    assert as_shown(explorer, farhan)[0].parameters == farhan.at(a=0.1, d=0.1).parameters
    agree(explorer, farhan)
    said = explorer.locator(".fw-disagree").inner_text()
    assert re.search("paper predicts unstable.*is stable", said)
    box = explorer.locator(".fw-portrait").bounding_box()
    assert box["y"] + box["height"] < 800
    for fraction in np.linspace(0, 1, 11):
        move(explorer, 0, float(fraction))
        g = float(as_shown(explorer, farhan)[0].parameters["g"])
        assert explorer.locator(".fw-disagree").count() == (g > 0.08) == (fraction >= 0.5)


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


def test_keyboard_log_scale_and_independence(page, tmp_path):
    stored = explore(ROSENZWEIG, {"K": (1, 5, "capacity")})._repr_mimebundle_()[0]["text/html"]
    (path := tmp_path / "two.html").write_text(
        f"{stored * 2}<script>{PAGE_SCRIPT}</script>", "utf-8-sig"
    )
    page.goto(path.as_uri())
    first, second = page.locator(".fw-explorer").all()
    other = second.evaluate(RESULT)
    first.get_by_label("K, capacity").press("ArrowRight")
    first.get_by_label("Log scale").press("Space")
    assert as_shown(first, ROSENZWEIG)[0].parameters["K"] > 2.5
    assert first.evaluate(RESULT)["setting"]["log"]
    assert second.evaluate(RESULT) == other


def test_a_description_stored_by_the_release_still_starts(page, tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "release" / "0.1.0" / "tutorial.ipynb", 4)
    outputs = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    (stored,) = (o["text/html"] for o in outputs if "fw-explorer" in o.get("text/html", ""))
    assert "switches" not in html.unescape(stored)
    (path := tmp_path / "old.html").write_text(
        f"{stored}<script>{PAGE_SCRIPT}</script>", "utf-8-sig"
    )
    page.goto(path.as_uri())
    explorer = page.locator(".fw-explorer")
    assert click(explorer, 150, 60)["setting"]["start"] != description(explorer)["opening"]["start"]
    agree(explorer, ROSENZWEIG)


def test_a_new_sample(opened):
    explorer = opened(ROSENZWEIG, noise={"x": ROSENZWEIG.symbols("x") / 10})
    before = explorer.evaluate(RESULT)["run"]
    press(explorer, "New sample")
    assert explorer.evaluate(RESULT)["run"]["logs"] != before["logs"]


@pytest.mark.parametrize("log", [False, True])
def test_a_click_puts_the_start_under_the_pointer(opened, log):
    explorer = opened(ROSENZWEIG, start={"x": 2, "y": 2})
    explorer.get_by_label("Log scale").set_checked(log)
    opening = explorer.evaluate(RESULT)
    assert click(explorer, 5, 5)["setting"] == opening["setting"]  # outside the axes
    assert colour_at(explorer, 230, 120) != [0x33, 0x22, 0x88, 255]
    assert click(explorer, 230, 120)["axes"] == opening["axes"]
    assert colour_at(explorer, 232, 122) == colour_at(explorer, 228, 118) == [0x33, 0x22, 0x88, 255]
    agree(explorer, ROSENZWEIG)
    press(explorer, "Reset")
    assert explorer.evaluate(RESULT)["setting"]["start"] == [2, 2]


def test_the_keyboard_sets_the_start(opened):
    model = Model.bundled("liu-wang")
    explorer = opened(model, plane="x3 x1", start={"x1": 1.5, "x2": 2, "x3": 0.5})
    for key in ("ArrowRight", "ArrowDown"):
        explorer.locator(".fw-portrait").press(key)
    x1, x2, x3 = explorer.evaluate(RESULT)["setting"]["start"]
    assert (x1 < 1.5, x2, x3 > 0.5) == (True, 2, True)
    assert float(explorer.get_by_label("Start of x₁").input_value()) == x1
    for typed in ("0.25", "-1", ""):  # the last two are refused
        explorer.get_by_label("Start of x₂").fill(typed)
        explorer.get_by_label("Start of x₂").press("Enter")
        assert explorer.evaluate(RESULT)["setting"]["start"] == [x1, 0.25, x3]
    agree(explorer, model)


@pytest.mark.parametrize("log", [False, True])
def test_nullclines(opened, log):
    explorer = opened(ROSENZWEIG, plane="y x")
    explorer.get_by_label("Log scale").set_checked(log)
    lines = {n["variable"]: n["lines"] for n in explorer.evaluate(RESULT)["nullclines"]}
    scale = (lambda line: 10 ** np.array(line).T) if log else np.transpose
    (y, x), (_, level) = scale(lines[0][0]), scale(lines[1][0])
    np.testing.assert_allclose(y, (1 - x / 2.5) * (1 + x), atol=1e-3)
    np.testing.assert_allclose(level, 2 / 3, atol=1e-3)
    assert np.ptp(x) > 1
    assert [len(lines[k]) for k in (0, 1)] == [1 if log else 2] * 2  # with the invariant axes


@pytest.mark.parametrize("rate", ["1/(x - 1.3)", "heav(x - 1.3) - 0.5", "sqrt(x - 1.3) + 1"])
def test_a_pole_a_jump_or_an_edge_is_no_nullcline(opened, rate):
    result = opened(f"x' = 2 - x\ny' = {rate}\ninit x=3, y=1", until=1).evaluate(RESULT)
    assert [len(n["lines"]) for n in result["nullclines"]] == [1, 0]


@pytest.mark.parametrize("text", ["x' = -x\ny' = sin(t)^2 - y", "x' = -x\ny' = x - y\nz' = y - z"])
def test_only_an_autonomous_pair_has_nullclines(opened, text):
    assert opened(f"{text}\ninit x=1, y=1").evaluate(RESULT)["nullclines"] == []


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
    assert [e["point"] for e in explorer.evaluate(RESULT)["equilibria"]] == [[0]]


def test_a_derived_parameter_follows_the_start(opened):
    model = Model.from_text("!K = 2*x\nx' = x*(1 - x/K)\ny' = x - y\ninit x=1, y=1")
    explorer = opened(model, start={"x": 3}, presets={"Far": {"x": 5}})
    for act in (lambda: None, lambda: press(explorer, "Far"), lambda: click(explorer, 150, 60)):
        act()
        result = explorer.evaluate(RESULT)
        doubled = 2 * result["setting"]["start"][0]
        assert np.exp(result["run"]["logs"][-1][0]) == pytest.approx(doubled)
        agree(explorer, model)


def test_aux_quantities_can_be_shown(opened):
    model = Model.from_text("x' = -x\naux gap = x - c*t\naux bad = 2x\npar c=2\ninit x=1")
    result = opened(model, show="x gap", until=3).evaluate(RESULT)
    assert result["outputs"][-1] == pytest.approx([model.simulate(until=3)["gap"][-1]])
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
