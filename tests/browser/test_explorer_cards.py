"""From a refuted claim's card to the state that refutes it."""

import numpy as np
import pytest
from playwright.sync_api import expect

from foodweb import Chapter, Model, Prediction, checks, explore, theorems
from tests.browser.explorers import (
    ROSENZWEIG,
    diagram,
    everything,
    reproduced,
    result,
)

RICH = ROSENZWEIG.at(K="22/7")


@pytest.fixture
def card(monkeypatch):
    """The card of a claim that a check refutes."""

    def make(check, **options):
        shown = []
        monkeypatch.setattr(
            "foodweb._claims.chapter.publish", lambda bundle, _: shown.append(bundle)
        )
        Chapter("p").claim("c", "(1)", "A claim.", check=check, expect="refuted", **options)
        return shown[0]["text/html"]

    return make


def own_explorer(**options):
    return explore(ROSENZWEIG, {"K": (1, 3), "r": (0.1, 2)}, **options)


def distances(explorer, point):
    return np.linalg.norm(np.exp(result(explorer)["run"]["logs"]) - point, axis=1)


def test_the_link_leads_to_a_run_that_leaves_the_equilibrium(opened, card, page):
    other = explore(Model.from_text("x' = K - x\npar K=1\ninit x=1"), {"K": (0, 2)})
    claim = card(checks.stability(RICH.equilibrium(), "stable"))
    gap = '<div style="height:3000px"></div>'
    own = own_explorer(predictions=[Prediction("T", True)])
    _, explorer = opened.among(other, gap, claim, gap, own, gap)
    opening, link = everything(explorer), page.get_by_role("link", name="See it run")
    address = link.get_attribute("href")
    link.press("Enter")
    expect(explorer.locator(".fw-disagree")).to_be_in_viewport()
    assert reproduced(explorer)["model"].parameters == RICH.parameters
    away = distances(explorer, np.array(list(RICH.equilibrium().point.values()), float))
    assert away.max() > 10 * away[0]

    shown = everything(explorer)
    page.go_back()
    expect(link).to_be_in_viewport()
    assert everything(explorer) == opening
    page.goto(address)
    assert everything(explorer) == shown


def test_a_run_returns_to_an_equilibrium_that_was_called_unstable(opened, card, page):
    poor = ROSENZWEIG.at(K=0.5)
    (explorer,) = opened.among(
        own_explorer(), card(checks.stability(poor.equilibrium("x"), "unstable"))
    )
    page.get_by_text("See it run").click()
    away = distances(explorer, [0.5, 0])
    assert min(result(explorer)["setting"]["start"]) > 0
    assert away[-1] < away[0] / 20


def test_a_theorems_counterexample_is_shown(opened, card, page):
    false = theorems.stable(ROSENZWEIG)
    (explorer,) = opened.among(own_explorer(predictions=[Prediction("T", True)]), card(false))
    page.get_by_text("See it run").click()
    assert reproduced(explorer)["model"].values == false.counterexample
    assert explorer.locator(".fw-disagree").count() == 1

    false = theorems.hopf(ROSENZWEIG, "r", given="K*(1 - d) = 1 + d")
    (explorer,) = opened.among(own_explorer(), card(false))
    page.get_by_text("See it run").click()
    assert (diagram(explorer)["name"], diagram(explorer)["changes"]) == ("r", [])
    opened.among(explore(ROSENZWEIG, {"K": (1, 3)}), card(false))  # which could not show that
    assert page.get_by_text("See it run").count() == 0


def test_a_run_that_the_claim_names_keeps_its_start(opened, card, page):
    run = Model(RICH.equations, RICH.parameters, {"x": "1/3", "y": 2})
    check = checks.counterexample(RICH.symbols("K") < 3, at=RICH.values)
    (explorer,) = opened.among(own_explorer(), card(check, run=run))
    page.get_by_text("See it run").click()
    model = reproduced(explorer)["model"]
    assert (model.parameters, model.initial) == (run.parameters, run.initial)


def test_there_is_no_link_to_other_equations(opened, card, page):
    x, y = ROSENZWEIG.variables
    rates = ROSENZWEIG.equations | {y: ROSENZWEIG.equations[y] - y**2 / 100}
    alike = explore(Model(rates, ROSENZWEIG.parameters, ROSENZWEIG.initial), {"K": (1, 5)})
    claim = card(checks.stability(RICH.equilibrium(), "stable"))
    opened.among(alike, own_explorer(noise={x: x / 10}), claim)
    assert page.locator(".fw-claim").count() == 1
    assert page.get_by_text("See it run").count() == 0
