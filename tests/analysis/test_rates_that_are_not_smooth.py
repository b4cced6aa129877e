"""Corners, fractional powers and flat rates: the numerical search says only what it can know."""

import random

import numpy as np
import pytest

from foodweb import Model, checks
from foodweb._analysis.numeric import stable_sets
from foodweb.errors import ContinuumError, ModelError
from foodweb.model import problem_of

pytestmark = pytest.mark.filterwarnings("ignore:.*Found numerically")
MATING = "m' = 3*min(m,f) - m - m^2\nf' = b*min(m,f) - d*f\npar b=3, d=4"


def listed(text):
    found = Model.from_text(text).equilibria()
    return {tuple(round(float(v), 6) for v in e.point.values()): e for e in found}


def events(text, *sweep):
    found = Model.from_text(text).bifurcations(*sweep)
    return [(b.kind, round(float(b.value), 5)) for b in found], " ".join(found.notes)


@pytest.mark.parametrize(
    ("text", "point", "stability"),
    [
        (MATING, (0, 0), "undecided"),
        ("x' = 3*min(x, y^2) - x\ny' = -y", (0, 0), "undecided"),
        ("x' = x*(1 - x)\ny' = y*(2*heav(x - 1) - 1 - y)", (1, 0), "undecided"),
        ("x' = x*(1 - x) + abs(x - 1)/2", (1,), "undecided"),
        ("x' = x*min(x, y) - x\ny' = -y", (0, 0), "stable"),
        ("x' = 2*abs(x) - x - x^2", (0,), "unstable"),
        ("x' = 1 - x - max(x - 3, 0)", (1,), "stable"),
    ],
)
def test_eigenvalues_speak_only_where_the_rates_are_smooth(text, point, stability):
    assert listed(text)[point].stability == stability


def test_no_other_tool_linearises_at_a_corner():
    model = Model.from_text(MATING)
    assert checks.stability(model.equilibrium(""), "unstable").holds is None
    with pytest.raises(ModelError, match="corner"):
        model.jacobian({"m": 0, "f": 0})
    assert model.jacobian({"m": 1, "f": 2})[0, 0] == 0
    sides = {p: np.linspace(3, 4, 7) for p in problem_of(model).system.parameters}
    assert stable_sets(problem_of(model), sides)[None].any()


def test_a_jump_of_the_trace_is_no_bifurcation():
    found, notes = events("x' = x*(1-x/10) - min(x,2)*y\ny' = y*(x-d)", "d", 0.5, 12)
    assert found == [("hopf", 5), ("transcritical", 10)]
    assert "Near d = 2 " in notes


def test_a_sharp_turn_is_not_a_crossing():
    found, notes = events("x' = min(x,1-x) - h", "h", 0.1, 0.9)
    assert found == []
    assert "Near h = 0.5 " in notes


def test_a_jump_in_the_parameter_is_no_bifurcation():
    assert events("x' = x*(2*heav(d - 2) - 1 - x)", "d", 1, 3.1)[0] == []


def test_a_parameter_inside_min():
    text = "x' = x*(1-x) - y*min(3*x,c)\ny' = y*(0.5 - y + min(3*x,c))\npar c=1"
    assert listed(text)[0, 0.5].stability == "stable"
    assert ("transcritical", 0.5) in events(text.replace("0.5", "(c - 0.5)"), "c", 0.1, 2)[0]


def test_a_parameter_as_an_exponent():
    text = "x' = x*(1-x-y)\ny' = y*(x-d) - 0.2*y^p\npar d=0.5, p=1.5"
    assert [listed(text)[point].kind for point in [(0, 0), (1, 0)]] == ["saddle", "saddle"]
    assert events(text, "d", 0.2, 2)[0] == [("transcritical", 1)]
    assert events("x' = x*(p - 2) - x^p", "p", 1.5, 3)[0] == [("transcritical", 2)]


TERMS = ["min(3*x, C)", "x^C", "max(x - C, 0)", "x*heav(C - x)", "(1 - exp(-C*x))", "abs(C)*x"]


@pytest.mark.parametrize("term", TERMS)
def test_a_constant_and_a_parameter_give_the_same_equilibria(term):
    value = random.Random(term).choice(["1.5", "2", "1.25"])
    text = f"x' = x*(2 - x) - y*{term}\ny' = y*(0.4 - y + {term})"
    named, written = listed(f"{text}\npar C={value}"), listed(text.replace("C", value))
    assert len(written) > 2
    assert {p: e.stability for p, e in named.items()} == {
        p: e.stability for p, e in written.items()
    }


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("x' = x*(2*exp(-x) - y)\ny' = y*(x-1)", {(0, 0), (1, 0.735759)}),
        ("x' = x*(1-x^1.5-y)\ny' = y*(1-y)", {(0, 0), (1, 0), (0, 1)}),
        ("x' = x*(1 - tanh(x))", {(0,)}),
        ("x' = x*(1 - exp(-x) - y)\ny' = y*(1 - y)", {(0, 0), (0, 1)}),
        ("x' = x*(y - x^1.5/(1 + x^1.5))\ny' = y*(1 - y)", {(0, 0), (0, 1)}),
        ("x' = x*(y - 1)\ny' = y*(1 - y - (x^1.5 - 1)^2)", {(0, 0), (1, 1)}),
    ],
)
def test_rounding_makes_no_line_of_equilibria(text, points):
    assert set(listed(text)) == points


@pytest.mark.parametrize(
    "text",
    [
        "x' = x*(1 - x^1.5 - y)\ny' = 3*y*(1 - x^1.5 - y)",
        "x' = x*(1 - y)*exp(-x) - x*(1 - y)\ny' = y*(1 - y)",
        "x' = x*(2 - min(x, 2))",
    ],
)
def test_a_true_line_is_still_found(text):
    with pytest.raises(ContinuumError, match="a line of equilibria"):
        Model.from_text(text).equilibria()


@pytest.mark.parametrize(
    ("text", "sweep", "event", "note"),
    [
        (
            "x' = x*(1-x) - x*y/(1/3+x)\ny' = 32/9*x*y/(1/3+x)*y/(1/9+y) - m*y",
            (1, 2),
            ("fold", 1.77778),
            "second eigenvalue",
        ),
        ("x' = x*(m - 1 - x^2)", (0.5, 2), ("transcritical", 1), "pitchfork"),
        ("x' = x*(m - 1 - x^2)*exp(x)", (0.5, 2.1), ("transcritical", 1), "pitchfork"),
        ("x' = x*(m - 1 - x)*exp(x)", (0.5, 2.1), ("transcritical", 1), None),
        ("x' = x*((m - 1)^2 - x)", (0.5, 2), ("transcritical", 1), "only touch"),
        ("x' = x*(m - 1 - x)", (0.5, 2), ("transcritical", 1), None),
        ("x' = x*(1 - x) - m", (0.1, 2), ("fold", 0.25), None),
    ],
)
def test_a_degenerate_point_keeps_its_kind_and_gains_a_note(text, sweep, event, note):
    found, notes = events(text, "m", *sweep)
    assert event in found
    assert note in notes if note else "degenerate" not in notes
    check = checks.bifurcation(Model.from_text(text), "m", *event, 0.001)
    assert check.holds
    assert ("degenerate" in check.detail) == bool(note)


@pytest.mark.parametrize(
    ("rate", "root"), [("sqrt(x) - x - 0.25", 0.25), ("x*(1 - sqrt(x))^3", 1), ("-ln(x)^2", 1)]
)
def test_a_multiple_root_is_not_judged_by_its_eigenvalue(rate, root):
    (found,) = (e for point, e in listed(f"x' = {rate}").items() if abs(point[0] - root) < 1e-3)
    assert (found.stability, found.kind) == ("undecided", None)


def test_a_symbolic_jacobian_exists_or_is_refused():
    hill = Model.from_text("x' = 3*x^n/(1 + x^n) - abs(x)\npar n=2")
    assert hill.jacobian({"x": 0}).subs(hill.values)[0] == -1
    for rate in ("x - sign(x)", "sqrt(x)", "flr(x) - x"):
        with pytest.raises(ModelError, match="no Jacobian"):
            Model.from_text(f"x' = {rate}").jacobian({"x": 0})
