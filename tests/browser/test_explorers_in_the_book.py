"""The explorers of the built book."""

import re

import numpy as np
import pytest

from foodweb import Model
from foodweb._publishing.execution import chapters, papers
from foodweb.notation import pretty
from tests.browser.explorers import (
    PICTURE,
    ROSENZWEIG,
    agree,
    as_shown,
    description,
    move,
    press,
    result,
)

ONE_PREY = Model.from_text("x' = x*(r - a*x - y2)\ny1' = e*x*y2 - (m + d1)*y1\ny2' = m*y1 - d2*y2")
PAPARAO = Model.bundled("paparao")
BY_DELAY = Model({x: f.subs(PAPARAO.symbols("k"), "1/tau") for x, f in PAPARAO.equations.items()})
# The equations that each chapter's explorers may have, written out again here.
MODELS = {name: [Model.bundled(name)] for name in papers()} | {"tutorial": [ROSENZWEIG]}
MODELS["primer"] = [
    Model.from_text("x' = x*(1 - x/K) - x*y/(1 + m*x + n*y)\ny' = x*y/(1 + m*x + n*y) - d*y"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(e*x - d - z)\nz' = z*(e*y - c)"),
    Model.from_text("x' = x*(1 - x/K - y)\ny' = y*(u - d)\nu' = (x - u)/tau"),
]
MODELS["balasim"].append(ONE_PREY)
MODELS["paparao"].append(BY_DELAY)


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
