import numpy as np
import pytest
import sympy as sp

from foodweb import Model, ModelError

R = sp.Rational


def events(model, *arguments):
    found = model.bifurcations(*arguments)
    assert found.complete
    return [(b.kind, b.value) for b in found]


def test_rosenzweig(rosenzweig):
    expected = [("transcritical", R(2, 3)), ("hopf", R(7, 3))]
    assert events(rosenzweig, "K", 0.1, 5) == expected
    assert events(rosenzweig, "K", "2/3", "7/3") == expected
    assert events(rosenzweig, "K", 1, 2) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = x*(1 - x) - p", [("fold", R(1, 4))]),
        ("x' = (p - 1)*(x - 2) - (x - 2)^2", [("transcritical", 1)]),
        ("x' = (p - 1) - (x - 2)^3", []),  # the slope touches zero
        ("x' = -(p - 1)^2*x - x^2", []),  # so does the invasion rate
        ("x' = p*(x - 1) + (y - 1)\ny' = 9*(x - 1) - (y - 1)", []),  # a neutral saddle at p = 1
        ("x' = (p - 1)*(x - 1) - (y - 1)\ny' = 9*(x - 1)", [("hopf", 1)]),
        ("x' = -(p - 1)^2*(x - 1) - (y - 1)\ny' = x - 1", []),
        (
            "x' = (p - 1)*(p - 1.000000000001)*(x - 1) - (y - 1)\ny' = x - 1",
            [("hopf", 1), ("hopf", 1 + R(1, 10**12))],
        ),
    ],
)
def test_normal_forms(text, expected):
    assert events(Model.from_text(text), "p", 0.1, 2) == expected


def test_a_branch_of_centres_is_reported_as_incomplete():
    with pytest.warns(UserWarning, match="whole family"):
        found = Model.from_text("x' = x*(p - y)\ny' = y*(x - 1)").bifurcations("p", 0.1, 2)
    assert (found, found.complete) == ([], False)


@pytest.mark.parametrize(
    ("model", "sweep"),
    [
        (Model.bundled("farhan"), ("a", 0.01, 5)),
        (Model.bundled("balasim"), ("a1", 0.01, 5)),
        (Model.bundled("stage-prey"), ("k", 0.1, 500)),
        (Model.bundled("liu-wang"), ("r", 0.1, 50)),
        (Model.from_text("x' = r*x*(1 - x/10) - x^2/(1 + x^2)"), ("r", 0.1, 1)),
    ],
)
@pytest.mark.linux
def test_continuation_agrees_with_the_exact_method(model, sweep, monkeypatch):
    exact = events(model, *sweep)

    def too_slow(*_):
        raise TimeoutError("no answer")

    monkeypatch.setattr("foodweb._analysis.finding.exact_bifurcations", too_slow)
    with pytest.warns(UserWarning, match="numerically"):
        found = model.bifurcations(*sweep)
    assert exact
    assert not found.complete
    assert [(b.kind, b.value) for b in found] == [
        (kind, pytest.approx(float(v), rel=1e-8)) for kind, v in exact
    ]


@pytest.mark.parametrize(
    ("sweep", "cause"), [(("k", 1, 2), "did you mean K"), (("K", 2, 1), "low to high")]
)
def test_bad_ranges(rosenzweig, sweep, cause):
    with pytest.raises(ModelError, match=cause):
        rosenzweig.bifurcations(*sweep)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = 1 - x + y; y' = x - 1 + (p - 2)*y - y^2", [("transcritical", 1)]),
        ("x' = 1 - x + y; y' = x - 1 + (p - 2)*y + y^3", [("transcritical", 1)]),
        ("x' = p - (x - 1e-9)^2", [("fold", 0)]),
        ("x' = p - (x - 1e-60)^2", [("fold", 0)]),
        ("x' = p - 1 - (x - 1)^6", [("fold", 1)]),
        ("x' = p - 1 - (x - 1)^40", [("fold", 1)]),
        ("x' = p - 1 - x^2", [("fold", 1)]),
        ("x' = y; y' = p - 1 - x^2 - y", [("fold", 1)]),
        ("x' = 1e-90 - (x - 1)^2 - p^2", [("fold", -R(1, 10**45)), ("fold", R(1, 10**45))]),
        (
            "x' = (p - 1 - (x - 1)^2)*(x - 1 - 1e-40)",
            [("fold", 1), ("transcritical", 1 + R(1, 10**80))],
        ),
        ("x' = x*(p - 1 - x); y' = y*(p - 1 - y)", [("transcritical", 1)]),
        ("x' = p - 1 - (x - 1)^2; y' = 1 - p - (y - 1)^3", [("fold", 1)]),
        ("x' = (p - 1)^2*x - x^2", [("transcritical", 1)]),
        ("x' = p - 1 - x^3", []),
        ("x' = (p - 1 - (x - 2)^2)*(p - h)/(p - 1); par h=1", []),  # the fold is at a 0/0
    ],
)
def test_events_need_no_tolerance(text, expected):
    model = Model.from_text(text.replace(";", "\n"))
    assert events(model, "p", -0.5, 1.5) == expected


@pytest.mark.parametrize(
    "text",
    [
        "x' = -(p - 1)^2 - (x - 1)^2",
        "x' = p - 1 - (x - 1)^2\ny' = 1 - p - (y - 1)^2",
        "u = x - 1\nv = y - 1\nx' = (p - 1)*u - v^3\ny' = (p - 1)*v + u^3",
    ],
)
def test_an_event_of_no_known_kind_is_named(text):
    with pytest.warns(UserWarning, match="At p = 1 the equilibrium x = 1"):
        found = Model.from_text(text).bifurcations("p", 0, 2)
    assert (found, found.complete) == ([], False)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x' = (1 - x)/(p - 1)", "undefined at p = 1,"),
        ("x' = (1 - x)/(p^2 - 2)", "undefined at p = 1.414213562,"),
        ("x' = (p^2 - 1)/(p - 1) - x", "undefined at p = 1,"),
        ("x' = (1 - x)/(x - p)", "At p = 1 an equilibrium"),
        ("x' = 1 - (p - 1)*x", "At p = 1 an equilibrium"),
        ("x' = p - 1 - x", "At p = 1 an equilibrium"),
    ],
)
def test_a_change_that_is_no_bifurcation_is_named(text, note):
    found = Model.from_text(text).bifurcations("p", 0, 300)
    assert (found, found.complete) == ([], True)
    assert note in " ".join(found.notes)


@pytest.mark.filterwarnings("ignore:Found numerically")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x' = (1 - ln(x))/(p - 1.01)", []),
        ("x' = x*(1 - x/2) - y*(1 - exp(-x))\ny' = y*(1 - exp(-x)) - p*y", [1 - np.exp(-2)]),
    ],
)
def test_continuation_invents_nothing(text, expected):
    found = Model.from_text(text).bifurcations("p", 0, 20)
    assert [b.value for b in found if b.kind == "hopf" or b.value > 1e-6] == pytest.approx(expected)
