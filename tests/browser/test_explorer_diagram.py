"""An explorer's bifurcation diagram, against the package's exact analysis."""

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, Prediction
from tests.browser.explorers import (
    BISTABLE,
    ROSENZWEIG,
    diagram,
    enter,
    move,
    result,
    settle,
)

SLIDERS = {"K": (0.2, 5), "d": (0.1, 0.9)}
HARVEST = Model.from_text("x' = x*(1 - x) - h\npar h=0.2\ninit x=1")


def test_the_shading_is_where_the_prediction_is_wrong(opened):
    explorer = opened(ROSENZWEIG, SLIDERS, predictions=[Prediction("Theorem 1", True)])
    assert diagram(explorer)["changes"] == pytest.approx([2 / 3, 7 / 3], 1e-5)
    words = explorer.locator(".fw-diagram-words").inner_text()
    assert "Theorem 1 is wrong for K from 2.333 to 5." in words
    assert "samples" in words

    enter(explorer, "Value of K", "2")
    move(explorer, 1, 0.5)  # the slider last touched, at the present value of the other
    assert diagram(explorer)["name"] == "d"
    assert diagram(explorer)["wrong"] == [[pytest.approx([0.1, 1 / 3], 1e-5)]]
    enter(explorer, "Value of K", "20")
    assert diagram(explorer)["wrong"][0][0][1] > 20


@pytest.mark.parametrize(("low", "high"), [(0.2, 5), (0.05, 50)])
def test_a_click_or_a_key_sets_the_value(opened, low, high):
    explorer = opened(ROSENZWEIG, {"K": (low, high)}, predictions=[Prediction("T", True)])
    canvas = explorer.locator(".fw-diagram")
    colour = "(canvas, x) => [...canvas.getContext('2d').getImageData(x, 12, 1, 1).data]"
    verdicts = set()
    for x in range(90, int(canvas.bounding_box()["width"]) - 25, 37):
        settle(explorer)
        red, _, blue, opacity = canvas.evaluate(colour, x + 3)
        canvas.click(position={"x": x, "y": 12})
        is_wrong = explorer.locator(".fw-disagree").count() == 1
        verdicts.add(is_wrong)
        assert is_wrong == (opacity == 255 and red > blue + 30)
        red, _, blue, _ = np.max([canvas.evaluate(colour, x + k) for k in (-1, 0)], axis=0)
        assert blue > red  # the line at the present value
    assert verdicts == {True, False}
    before = result(explorer)["setting"]["values"][1]
    canvas.press("ArrowLeft")
    assert 0.9 * before < result(explorer)["setting"]["values"][1] < before


@pytest.mark.parametrize(
    ("model", "name", "low", "high"),
    [
        (Model.bundled("farhan"), "a", 0.02, 5),
        (Model.bundled("farhan").at(a=0.2, m=4), "g", 0.01, 1),
        (Model.bundled("balasim"), "r2", 0.2, 4),
        (BISTABLE, "a12", 0.1, 8),
    ],
)
def test_the_branches_are_the_exact_equilibria(opened, model, name, low, high):
    found = diagram(opened(model, {name: (low, high)}))
    exact = [float(b.value) for b in model.bifurcations(name, low, high)]
    assert found["changes"]
    assert all(np.isclose(value, exact, 1e-4).any() for value in found["changes"])
    values = sorted({value for branch in found["branches"] for value in branch["values"]})
    clear = [value for value in values if not np.isclose(value, exact, 1e-3).any()]
    for value in clear[:: len(clear) // 6]:
        drawn = [
            (b["stability"], b["points"][b["values"].index(value)])
            for b in found["branches"]
            if value in b["values"]
        ]
        expected = model.at({name: f"{value:.9g}"}).equilibria()
        assert len(drawn) == len(expected)
        for e in expected:
            point = np.array(list(e.point.values()), float)
            assert [kind for kind, at in drawn if np.allclose(at, point, 1e-5, 0)] == [e.stability]


@pytest.mark.parametrize(
    "smaller", ["x < 1/2", 2 * HARVEST.symbols("x") < 1, "x = (1 - sqrt(1 - 4*h))/2"]
)
def test_a_prediction_can_be_about_one_of_several_equilibria(opened, smaller):
    predictions = [
        Prediction("Right", False, otherwise="unstable", where=smaller),
        Prediction("Wrong", True, where=smaller),
        Prediction("Absent", True, where="x > 2"),
    ]
    explorer = opened(HARVEST, {"h": (0.01, 0.3)}, predictions=predictions)
    assert explorer.locator(".fw-prediction").all_inner_texts() == [
        "Right predicts unstable. In truth (0.276) is unstable.",
        "Wrong predicts stable. In truth (0.276) is unstable. They disagree.",
        "Absent: no such equilibrium was found here.",
    ]
    assert diagram(explorer)["wrong"] == [[], [pytest.approx([0.01, 0.25], 1e-4)], []]


def test_there_is_no_diagram_where_it_does_not_apply(opened):
    x, s = sp.symbols("x s")
    shaken = Model(ROSENZWEIG.equations, ROSENZWEIG.parameters | {s: 0.1}, ROSENZWEIG.initial)
    for model, sliders, noise in [
        ("x' = a*sin(t)^2 - x\npar a=1\ninit x=1", {"a": (0, 2)}, None),
        (ROSENZWEIG, {}, None),
        (shaken, {"s": (0, 1)}, {x: s * x}),
    ]:
        assert opened(model, sliders, noise=noise).locator(".fw-diagram").count() == 0
    explorer = opened(shaken, {"s": (0, 1), "K": (1, 5)}, noise={x: s * x})
    assert diagram(explorer)["name"] == "K"
    move(explorer, 0, 0.5)
    assert not explorer.locator(".fw-diagram").is_visible()
    assert "no diagram along s" in explorer.inner_text()


def test_a_drag_does_not_wait_for_the_diagram(opened):
    explorer = opened(ROSENZWEIG, SLIDERS)
    settle(explorer)
    drag = """(slider, position) => {
        slider.value = position;
        slider.dispatchEvent(new Event("input"));
        return Boolean(slider.closest(".fw-view").result.diagram);
    }"""
    slider = explorer.get_by_role("slider").nth(1)
    assert not slider.evaluate(drag, 0.2)
    settle(explorer)
    assert slider.evaluate(drag, 0.7)  # and along one slider it is computed only once
