"""Links read from equations, and their drawing. The expected links are model-labelled."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.patches import FancyBboxPatch

from benchmarks.corpus import statements
from foodweb import Model, ModelError, checks, plots

BUNDLED = {
    "farhan": "y eats x; z eats x; z eats y",
    "balasim": "y1 becomes y2; y2 eats x1; y2 eats x2; y2 gives birth to y1",
    "liu-wang": "x1 becomes x2; x2 gives birth to x1; x3 eats x2",
    "paparao": "y eats x; y competes with z; z eats x; z_m remembers z; x_m remembers x",
    "stage-prey": "x1 becomes x2; x3 eats x1; x3 eats x2",
}
OTHERS = {
    "x' = x*(1 - x)": "",
    "x' = x - y*(1 - exp(-a*x)); y' = y*(e*(1 - exp(-a*x)) - d)": "y eats x",
    "x' = x - sqrt(x)*y; y' = y*(sqrt(x) - d)": "y eats x",
    "x' = x*(1 + sin(t)) - y*tanh(x); y' = y*(min(x, 1) - d)": "y eats x",
    "x' = x - x*y/(a + x^2); y' = x*y/(a + x^2) - y": "y eats x",
    "x' = x*(1 - x - y); y' = y*(1 - y/x)": "y eats x",
    "x' = r*x/(1 + k*y) - (1 - m)*x*y; y' = (1 - m)*x*y - y": "y eats x",
    "x' = x*(1 - a*y); y' = y*(1 - b*x); par a=-1, b=1": "x eats y",
    "x' = x*(1 - a*y); y' = y*(1 - b*x); par a=0, b=1": "x harms y",
    "x' = x - x*y/(1 + x); y' = y*(x + c)/(1 + x) - y": "y eats x",
    "x' = x - x*y; y' = y*(2*x - 1 + exp(-x))": "y eats x",
    "x' = x*(1 - x + y); y' = y*(1 - y)": "y helps x",
    "x' = x - x*z/(1 + x + y); y' = y - y*z/(1 + x + y); z' = z*((x + y)/(1 + x + y) - d)": (
        "z eats x; z eats y"
    ),
    "x' = x*(z - y); y' = y*(x - z); z' = z*(y - x)": "x eats z; y eats x; z eats y",
    "x' = 3*y - 2.1*x; y' = 2*x - y^2": "x becomes y; y gives birth to x",
    "x' = x*(1 - x) + m*(y - x); y' = m*(x - y)": "x becomes y; y becomes x",
    "x' = x*(1 - v); u' = k*(x - u); v' = k*(u - v)": "u remembers x; v remembers u",
    "x' = x*(1 - x - w); w' = a*x - b*w": "x produces w; w harms x",
    "S' = -b*S*I/(S + I + R); I' = b*S*I/(S + I + R) - g*I; R' = g*I - g*R": (
        "S becomes I; I infects S; I becomes R"
    ),
    "S' = 1 - b*S*I; E' = b*S*I - s*E; I' = s*E - g*I": "S becomes E; E becomes I; I infects S",
    "S' = r*S*(1 - S - I) - b*S*I; I' = b*S*I - a*I*P; P' = P*(e*I - d)": (
        "S becomes I; I infects S; P eats I"
    ),
    "N' = 1 - u*N*P + d*Z; P' = u*N*P - g*P*Z; Z' = e*g*P*Z - d*Z": (
        "P eats N; Z becomes N; Z eats P"
    ),
}


def read(text):
    return Model.from_text(text.replace(";", "\n"))


def told(model, **options):
    return "; ".join(map(" ".join, plots.links(model, **options)))


@pytest.mark.parametrize("name", BUNDLED)
def test_the_links_of_the_papers(name):
    assert told(Model.bundled(name)) == BUNDLED[name]
    assert checks.links(Model.bundled(name), plots.links(Model.bundled(name))).holds


@pytest.mark.parametrize("text", OTHERS)
def test_the_links_of_other_models(text):
    assert told(read(text)) == OTHERS[text]
    assert checks.links(read(text), plots.links(read(text))).holds


def test_the_infected_can_be_named():
    model = read("x' = 1 - b*x*y; y' = b*x*y - y")
    assert (told(model), told(model, infected="y")) == ("y eats x", "x becomes y; y infects x")
    assert told(read("S' = 1 - S*I; I' = S*I - I"), infected="") == "I eats S"


def test_no_box_meets_another_or_an_arrow():
    models = [*map(Model.bundled, BUNDLED), *map(read, OTHERS), *(s.model for s in statements())]
    shapes = {(len(model.variables), told(model)): model for model in dict.fromkeys(models)}
    for model in shapes.values():
        (ax,) = plots.web(model, labels={model.variables[0]: "a label of some length"}).axes
        boxes = [patch.get_bbox() for patch in ax.patches if isinstance(patch, FancyBboxPatch)]
        assert (len(boxes), len(ax.lines)) == (len(model.variables), len(plots.links(model)))
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert not any(box.count_contains(line.get_xydata()) for box in boxes for line in ax.lines)


def test_food_flows_upwards():
    (ax,) = plots.web(Model.bundled("farhan")).axes
    rises = [np.diff(line.get_ydata()[[0, -1]]).item() for line in ax.lines]
    assert len(rises) == 3
    assert min(rises) > 0


def test_webs_share_a_legend_and_can_be_presented(capsys):
    axes = plots.panels(5, sharex=True, sharey=True)
    for ax, name in zip(axes, BUNDLED, strict=True):
        figure = plots.web(Model.bundled(name), ax)
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 5
    plots.present(figure, "Five webs.", checks.exactly(len(figure.axes) == 5, "There are five."))
    assert "Five webs." in capsys.readouterr().out


def test_a_label_for_no_variable():
    with pytest.raises(ModelError, match="no variable w"):
        plots.web(Model.bundled("farhan"), labels={"w": "wolves"})
