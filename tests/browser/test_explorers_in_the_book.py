"""The explorers of the built book."""

import re

import numpy as np
import pytest
import sympy as sp
from playwright.sync_api import expect

from foodweb import Model
from foodweb._publishing.execution import chapters, papers
from foodweb.notation import pretty
from tests.browser.explorers import (
    PICTURE,
    ROSENZWEIG,
    agree,
    as_shown,
    copied,
    description,
    enter,
    everything,
    move,
    press,
    reproduced,
    result,
)

ONE_PREY = Model.from_text("x' = x*(r - a*x - y2)\ny1' = e*x*y2 - (m + d1)*y1\ny2' = m*y1 - d2*y2")
# The equations that each chapter's explorers may have, written out again here.
MODELS = {name: [Model.bundled(name)] for name in papers()} | {"tutorial": [ROSENZWEIG]}
MODELS["primer"] = [
    Model.from_text("x' = x*(1 - x/K) - x*y/(1 + m*x + n*y)\ny' = x*y/(1 + m*x + n*y) - d*y"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(e*x - d - z)\nz' = z*(e*y - c)"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(u - d)\nu' = (x - u)/tau"),
]
MODELS["balasim"].append(ONE_PREY)
MOST_SWINGS = 20  # in a preset's run; more would merge into a block
# Values to type in each page's first explorer, and the stability of its positive equilibrium.
TYPED = {
    "farhan": ({"c": "11/3", "h": "1"}, "unstable"),
    "balasim": ({"r": "1/2", "e": "1/2", "a": "1/10", "m": "1"}, "unstable"),
    "stage-prey": ({"k": "13/7"}, "stable"),
    "liu-wang": ({"sigma": "5/4", "x3": "1/30"}, "stable"),
    "paparao": ({"k": "1/7", "alpha13": "1/150"}, "stable"),
    "primer": ({"m": "1", "K": "3"}, "marginal"),
    "tutorial": ({"d": "3/10", "K": "13/7"}, "marginal"),
}
# The cards that have "See it run". True marks those at which a prediction of the explorer is wrong.
LINKED = {
    "farhan": {"p3-unstable": True, "five-unstable": True, "thm1-solution-bound": False},
    "balasim": {
        **dict.fromkeys(["thm3", "e4-condition", "e4-otherwise", "equilibrium-count"], True),
        **dict.fromkeys(["subsystem-equilibrium", "subsystem-existence", "fig1"], False),
    },
    "stage-prey": dict.fromkeys(["thm5-7", "thm5-7-uniform", "mean-growth"], True),
    "paparao": {
        **dict.fromkeys(["thm4-1", "thm5-1", "cubic-test", "hurwitz-product"], True),
        **dict.fromkeys(["equilibrium-kernel", "example-delays", "neutral-stability"], False),
    },
    "tutorial": dict.fromkeys(["theorem-1", "conclusion"], True) | {"remark": False},
}


def visit(page, site, name):
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("MathJax.startup.promise")
    return page.locator(".fw-explorer").all()


def exercise(explorer, models):
    """Work every control, and compare with the one of `models` that has the explorer's names."""
    spec, opening = description(explorer), result(explorer)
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

    for button in explorer.locator(".fw-buttons button").all():
        button.click()
        agree_without_noise()
        rises = np.diff(np.exp(result(explorer)["run"]["logs"])[:, 0]) > 1e-6
        assert np.sum(rises[1:] & ~rises[:-1]) <= MOST_SWINGS, button.inner_text()
    for slider in sliders:
        press(explorer, "Reset")
        assert result(explorer) == opening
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
        for button in explorer.locator(".fw-buttons button").all():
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


@pytest.mark.parametrize("name", chapters())
def test_a_typed_state_is_sent_as_a_link_and_rebuilt_in_python(page, browser, site, name):
    typed, stability = TYPED[name]
    explorer = visit(page, site, name)[0]
    for symbol, text in typed.items():
        enter(explorer, re.compile(f"(Value|Start) of {pretty(symbol)}$"), text)
    shown = everything(explorer)

    elsewhere = browser.new_page(viewport=page.viewport_size)
    elsewhere.goto(copied(explorer, "Copy link"))
    explorer = elsewhere.locator(".fw-explorer").first
    assert everything(explorer) == shown
    expect(explorer.locator(".fw-series-panel")).to_be_in_viewport()

    names, run = reproduced(explorer), result(explorer)["run"]
    elsewhere.close()
    model = names["model"]
    exact = {symbol: sp.Rational(text) for symbol, text in typed.items()}
    assert exact.items() <= (model.parameters | model.initial).items()
    assert model.equilibrium().stability == stability
    if "noise" not in names:
        end = list(names["run"].end.values())
        np.testing.assert_allclose(np.exp(run["logs"][-1]), end, rtol=1e-4)


@pytest.mark.parametrize("name", LINKED)
def test_each_counterexample_can_be_seen_to_run(page, site, name):
    visit(page, site, name)
    cards = page.locator(".fw-claim:has(.fw-run)").evaluate_all("cards => cards.map(c => c.id)")
    assert sorted(cards) == sorted(f"{name}-{claim}" for claim in LINKED[name])
    for claim, is_wrong in LINKED[name].items():
        link = page.locator(f"#{name}-{claim} .fw-run")
        link.click()
        explorer = page.locator("#" + page.url.partition("#")[2])
        expect(explorer.locator(".fw-series-panel")).to_be_in_viewport()
        assert result(explorer)["run"]["stopped"] is None
        assert explorer.locator(".fw-disagree").count() == is_wrong, claim
        page.go_back()
        expect(link).to_be_in_viewport()


def test_balasims_predator_is_seen_to_starve_where_the_text_says(page, site):
    explorer = visit(page, site, "balasim")[0]
    for r, survives in (("0.14", True), ("0.11", False)):
        enter(explorer, "Value of r", r)
        assert (result(explorer)["run"]["logs"][-1][2] > np.log(0.01)) == survives


def test_on_a_phone_farhans_verdict_stays_in_view(page, site):
    page.set_viewport_size({"width": 390, "height": 720})
    (explorer,) = visit(page, site, "farhan")
    for track in explorer.get_by_role("slider").all():
        track.press("ArrowRight")
        expect(explorer.locator(".fw-stage")).to_be_in_viewport(ratio=0.99)
