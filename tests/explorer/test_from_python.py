"""Reading and moving an explorer from Python, with no browser."""

import html
import json
import re

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, ModelError, Prediction, explore

MODEL = Model.from_text("""
x' = r*x*(1 - x/K) - x*y/(1 + x)
y' = x*y/(1 + x) - d*y
aux total = x + y
par r=1, K=2.5, d=0.4
init x=1, y=1
""")


@pytest.fixture
def explorer():
    presets = {"Rich": {"K": 4, "y": "1/3", "until": 30}}
    return explore(MODEL, {"K": (1, 5), "d": (0.1, 0.9)}, start={"y": 0.5}, presets=presets)


@pytest.fixture
def seen(explorer):
    models = []
    explorer.observe(lambda moved: models.append(moved.model))
    return models


def described(explorer):
    return json.loads(html.unescape(re.search('data-spec="([^"]*)"', explorer.page())[1]))


def widget_of(explorer):
    explorer._repr_mimebundle_()
    return explorer._widget


def test_the_model_has_the_present_values_and_start(explorer):
    before = explorer.model
    explorer.set({MODEL.symbols("K"): "13/7"}, r=np.float64(0.1), x=2, d=sp.sqrt(2) / 4)
    model = explorer.model
    assert model.parameters == MODEL.at(K="13/7", r=0.1, d=sp.sqrt(2) / 4).parameters
    assert model.initial == {"x": 2, "y": sp.Rational(1, 2)}
    assert model.simulate(until=1)["total"][0] == 2.5
    assert (before.parameters, before.initial["x"]) == (MODEL.parameters, 1)


def test_a_preset_is_loaded_whole_and_then_changed(explorer):
    explorer.set(r=7, x=3)
    explorer.set("Rich", d=0.2)
    assert explorer.model.parameters == MODEL.at(K=4, d=0.2).parameters
    assert explorer.model.initial == {"x": 1, "y": sp.Rational(1, 3)}
    assert described(explorer)["opening"]["until"] == 30


def test_a_page_opens_at_the_present_state_even_beyond_a_slider(explorer):
    explorer.set(d="22/7", until=200)
    assert described(explorer)["opening"]["texts"]["values"] == ["1", "2.5", "22/7"]
    assert described(explorer)["along"] == 1


def test_an_observer_is_called_once_for_each_change(explorer, seen):
    widget_of(explorer)
    explorer.set(K=3, d=0.3, x=2)
    explorer.set(K="6/2")
    explorer.set()
    explorer.set(until=5)
    explorer.set("Rich")
    assert [model.parameters["K"] for model in seen] == [3, 3, 4]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"k": 3}, "did you mean K"),
        ({"d": "oops"}, "d: a number is needed"),
        ({"d": float("nan")}, "not a finite"),
        ({"d": [1, 2]}, "not a finite"),
        ({"d": 10**400}, "too large"),
        ({"x": -1}, "start of x is negative"),
        ({"until": 0}, "until must be a positive"),
        ("Poor", "no preset 'Poor'; it has 'Rich'"),
        (3, "by name"),
    ],
)
def test_a_bad_value_is_refused_and_nothing_changes(explorer, seen, change, cause):
    with pytest.raises(ModelError, match=cause):
        explorer.set(change, r=2)
    assert (explorer.model.parameters, seen) == (MODEL.parameters, [])


def test_the_widget_and_python_share_one_state(explorer, seen):
    explorer.set(r=sp.sqrt(2))
    widget = widget_of(explorer)
    widget.state = widget.state | {
        "values": [widget.state["values"][0], "13/7", "0.4"],
        "log": True,
    }
    assert explorer.model.parameters == MODEL.at(r=sp.sqrt(2), K="13/7").parameters
    widget.state = widget.state | {"log": False, "seed": 2}
    assert len(seen) == 2
    explorer.set(d="1/3")
    assert (widget.state["values"][1:], widget.state["seed"]) == (["13/7", "1/3"], 2)
    assert widget_of(explorer) is widget


def test_an_observer_may_move_the_explorer(explorer):
    widget = widget_of(explorer)
    explorer.observe(lambda moved: moved.set(x=moved.model.parameters["K"]))
    widget.state = widget.state | {"values": ["1", "3", "0.4"]}
    assert (explorer.model.initial["x"], widget.state["start"][0]) == (3, "3")


def test_a_derived_parameter_follows_the_start():
    explorer = explore(Model.from_text("!K = 2*x\nx' = x*(1 - x/K)\ninit x=1"), {})
    explorer.set(x="1/3")
    assert explorer.model.equilibrium().point == {"x": sp.Rational(2, 3)}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": sp.Symbol("x")}, "where is a relation"),
        ({"where": lambda point: True}, "where is a relation"),
        ({"where": sp.Symbol("q") > 1}, "no value for q"),
        ({"where": "q > 1"}, "no name q"),
        ({"where": "__import__('os') > 1"}, "__import__"),
        ({"otherwise": "saddle"}, "otherwise is"),
    ],
)
def test_a_bad_prediction_is_refused(options, cause):
    with pytest.raises(ModelError, match=cause):
        explore(MODEL, {}, predictions=[Prediction("T", True, **options)])
