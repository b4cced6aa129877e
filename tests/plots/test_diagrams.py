"""Diagrams and lists of bifurcations, against the exact equilibria at single parameter values."""

import random
import re
from itertools import pairwise

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, plots
from foodweb._analysis.finding import find_bifurcations, find_equilibria
from foodweb.model import problem_of

R = sp.Rational
STYLES = {"stable": "-", "unstable": "--", "marginal": ":"}
ROSENZWEIG = "x' = x*(1 - x/2.5) - x*y/(1 + x); y' = x*y/(1 + x) - p*y"


def read(text):
    return Model.from_text(text.replace(";", "\n"))


def drawn(model, low, high):
    names = [x.name for x in model.variables]
    axes = plots.panels(len(names), squeeze=False).ravel()
    events = find_bifurcations(problem_of(model).sweep("p", low, high), 60)
    points = plots.diagram(axes, model, "p", low, high, " ".join(names), events)
    return dict(zip(names, axes, strict=True)), points


def crossings(ax, value):
    """The height and the style of each drawn line where it passes a value."""
    for line in ax.lines:
        for (a, u), (b, v) in pairwise(line.get_xydata()):
            if min(a, b) <= value <= max(a, b) and a != b:
                yield u + (v - u) * (value - a) / (b - a), line.get_linestyle()


def assert_drawn_exactly(model, axes, values):
    """Every equilibrium is on a line of the right style, and no line is anywhere else."""
    for value in values:
        found = find_equilibria(problem_of(model.at(p=value)), 60)
        for name, ax in axes.items():
            lines = list(crossings(ax, float(value)))
            exact = [
                (pytest.approx(float(e.point[name]), rel=5e-3, abs=1e-12), STYLES[e.stability])
                for e in found
            ]
            assert all(point in lines for point in exact), (model, value)
            assert all(point in exact for point in lines), (model, value)


@pytest.mark.parametrize(
    ("text", "low", "high", "values"),
    [
        (ROSENZWEIG, 0, 20, [0.01, 0.4, 0.45, 0.71, 0.72, 5]),
        ("x' = x*(0.0016 - (x - 1)^2 - (p - 0.55)^2)", 0, 1, [0.5, 0.511, 0.55, 0.589]),
        ("x' = x*(1e-12 - (x - 1)^2 - (p - 0.55)^2)", 0, 1, [0.5, 0.5500003]),
        ("x' = y; y' = p - (x - 1)^2 - y", -1, 2, [-0.5, 0.01, 0.9, 1.1]),
        ("x' = (1 - x)/(p - 1)", 0, 300, [0.5, 0.999, 1.001, 200]),
        ("x' = (1 - x)/(x - p)", 0, 300, [0.5, 0.999, 1.001, 200]),
        ("x' = 1 - x + y; y' = x - 1 + (p - 2)*y - y^2", 0.5, 1.5, [0.9, 1.1]),
        ("x' = p - (x - 1e-9)^2", -1, 1, [-0.1, 5e-19, 0.3]),
        ("x' = p - 1 - (x - 1)^6", 0, 3, [1.000001, 1.5, 2.5]),
        ("x' = 1 - (p - 1)*x", 0, 3, [0.5, 1.1, 2]),
        ("x' = x*(p - y); y' = y*(x - 1)", -1, 2, [-0.5, 1]),
        ("x' = x*(1 - x - p*y); y' = y*(1 - y - p*x)", 0, 2, [0.5, 1.5]),
        ("x' = -(x - p/3)^2", 0, 2, [0.3, 0.7, 1.9]),
        ("x' = (p - 1)*(1 - x) + (y - 1)^2; y' = (y - 1)^3", 0, 2, [0.999, 1.001]),
        (  # two centres collide at p = 1, and leave the axis
            "x' = y - 1; y' = z - 1; z' = w - 1; w' = p*(1 - x) - 2*(z - 1)",
            0.5,
            2,
            [0.999, 1.001],
        ),
        ("x' = sqrt(2)*x*(1 - x) - p", 0, "pi", [0.1, 0.35, 0.36]),
    ],
)
def test_every_branch_is_drawn(text, low, high, values):
    model = read(text)
    assert_drawn_exactly(model, drawn(model, low, high)[0], values)


@pytest.mark.parametrize(
    ("text", "high", "name", "least", "most"),
    [
        (ROSENZWEIG, 20, "y", 1.2, 2),
        ("x' = 1 - (p - 1)*x", 3, "x", 2, 10),
        ("x' = -p*x", 3, "x", 0, 1),
    ],
)
def test_the_frame_fits_the_branches(text, high, name, least, most):
    bottom, top = drawn(read(text), 0, high)[0][name].get_ylim()
    assert -top / 10 < bottom <= 0
    assert least < top <= most


def test_the_points_returned_have_their_own_stability():
    _, points = drawn(read(ROSENZWEIG), 0, 20)
    inner = [(value, e) for value, e in points if e.present == ("x", "y")]
    assert len(inner) > 20
    for value, e in inner:
        assert e.point["x"] == pytest.approx(value / (1 - value))
        assert (e.stability == "stable") == (value > 3 / 7)


@pytest.mark.parametrize(
    ("text", "high", "value", "height"),
    [
        ("x' = x*(1 - x/2) - y*(1 - exp(-x)); y' = y*(1 - exp(-x)) - p*y", 20, 0.5, np.log(2)),
        ("x' = y; y' = p - exp(x) - y", 5, 3, np.log(3)),
    ],
)
def test_a_model_that_is_not_rational(text, high, value, height):
    axes, _ = drawn(read(text), 0, high)
    assert (pytest.approx(height, rel=1e-2), "-") in list(crossings(axes["x"], value))
    assert axes["y"].get_ylim()[1] < 5


def random_model(seed):
    """Up to three variables, with the parameter anywhere, and axes that need not be invariant."""
    generator = random.Random(seed)
    names = ["x", "y", "z"][: generator.choice([1, 2, 2, 2, 3])]
    terms = [*names, *names, "x^2", f"x*{names[-1]}", f"{names[-1]}/(1 + x)"]
    lines = []
    for name in names:
        parts = ["1", name, *generator.sample(terms, 2 if len(names) < 3 else 1)]
        if name == "x" or generator.random() < 0.3:
            parts[generator.randrange(3)] += generator.choice(["*p", "*p", "*(p - 1)^2"])
        rate = " + ".join(f"({generator.choice([-7, -4, -2, -1, 1, 3, 5])})*{t}" for t in parts)
        lines.append(f"{name}' = {generator.choice([name, name, '1'])}*({rate})")
    return read(";".join(lines))


GRID = [R(k, 4) + R(1, 101) for k in range(-4, 12)]


@pytest.mark.parametrize("seed", range(12))
def test_every_exact_equilibrium_lies_on_a_drawn_branch(seed):
    model = random_model(seed)
    assert_drawn_exactly(model, drawn(model, -1, 3)[0], GRID[::2])


@pytest.mark.parametrize("seed", range(12, 36))
def test_every_change_on_a_grid_is_accounted_for(seed):
    model = random_model(seed)
    found = find_bifurcations(problem_of(model).sweep("p", -1, 3), 60)

    def census(value):
        listed = find_equilibria(problem_of(model.at(p=value)), 60)
        return sorted((e.present, e.stability, e.kind == "saddle") for e in listed)

    noted = [R(v) for note in found.notes for v in re.findall(r"[Aa]t p = (\S+?),? ", note)]
    places = [*noted, *(b.value for b in found)]
    for (a, before), (b, after) in pairwise((value, census(value)) for value in GRID):
        if before != after and not any(a < place < b for place in places):
            assert "whole family" in " ".join(found.notes), (model, a, b)
    for event in found:
        at = dict(zip(model.variables, event.point.values(), strict=True))
        at[model.symbols("p")] = event.value
        numbers = {symbol: float(value) for symbol, value in at.items()}
        spectrum = np.linalg.eigvals(np.array(model.jacobian().subs(numbers), float))
        critical = spectrum[np.abs(spectrum.real) < 1e-6]
        assert np.abs(np.array(model.rhs.subs(numbers), float)).max() < 1e-9
        assert ((np.abs(critical.imag) > 1e-6) == (event.kind == "hopf")).any(), (model, event)
