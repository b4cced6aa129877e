"""Stability maps against exact equilibria and known formulas; the colours and labels of maps."""

from itertools import combinations

import numpy as np
import pytest
import sympy as sp

from foodweb import FoodwebError, Model, plots

LINE = np.linspace(0.013, 2, 150)
CASES = {
    "farhan": ("farhan", {"a": LINE * 0.3, "d": LINE * 0.15}),
    "five variables": ("paparao", {"alpha13": LINE / 10, "alpha23": LINE / 20}),
    "stages": ("balasim", {"r1": LINE * 3, "a1": LINE / 3}),
    "interference": ("liu-wang", {"r": LINE * 2, "a21": LINE * 3}),
    "Holling IV": (
        "x' = x*(1 - x/K) - x*y/(1 + x^2); y' = x*y/(1 + x^2) - d*y",
        {"K": LINE * 3, "d": LINE * 0.3},
    ),
    "budworm": ("x' = r*x*(1 - x/K) - x^2/(1 + x^2)", {"K": LINE * 15, "r": LINE / 2}),
    "Allee": ("x' = x*((1 - x)*(x - A) - y); y' = y*(x - d)", {"A": LINE / 2.1, "d": LINE * 0.7}),
    "ratio": (
        "x' = x*(1 - x) - s*x*y/(x + y); y' = x*y/(x + y) - d*y",
        {"s": LINE * 1.5, "d": LINE * 0.7},
    ),
    "chain": (
        "x' = x*(1 - x) - 5*x*y/(1 + b*x); y' = 5*x*y/(1 + b*x) - 0.1*y*z/(1 + 2*y) - 0.4*y;"
        "z' = 0.1*y*z/(1 + 2*y) - d*z",
        {"b": LINE * 6, "d": LINE / 50},
    ),
    "large numbers": (
        "S' = 2e4 - b*S*I - 0.02*S; I' = b*S*I - (g + 0.02)*I",
        {"b": np.geomspace(1e-8, 1e-3, 150), "g": LINE * 20},
    ),
    "from zero": (
        "x' = x*(1 - x - 2*y) + m; y' = y*(1 - y - b*x)",
        {"m": np.linspace(0, 0.3, 90), "b": LINE},
    ),
}


def read(text):
    return Model.from_text(text.replace(";", "\n")) if "'" in text else Model.bundled(text)


def legend_of(ax):
    (legend,) = ax.figure.legends
    return {
        text.get_text(): patch.get_facecolor()
        for text, patch in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }


@pytest.mark.parametrize("case", CASES)
def test_a_map_agrees_with_exact_equilibria(case):
    text, grid = CASES[case]
    model, ((a, across), (b, up)) = read(text), grid.items()
    masks = plots.stability_map(plots.panels(), model, grid)
    assert len(masks) > 1
    assert (sum(masks.values()) == 1).all()
    masks.pop("not decided", None)
    generator = np.random.default_rng(0)
    for key, mask in masks.items():
        beside = np.argwhere(mask & ~np.roll(mask, 1, axis=1))
        for i, j in (
            [*generator.choice(np.argwhere(mask), 2), *generator.choice(beside, 2)]
            if beside.size
            else []
        ):
            found = model.at({a: across[j], b: up[i]}).equilibria()
            stable = [" ".join(e.present) or "all zero" for e in found if e.stability == "stable"]
            assert sorted(stable or ["none stable"]) == sorted(key.split(" or "))


def test_every_node_of_a_map_that_is_not_rational():
    model = read("x' = x*(1 - x/K) - sqrt(x)*y; y' = y*(sqrt(x) - d)")
    K, d = model.symbols("K d")
    grid = {K: np.linspace(0.11, 5, 301), d: np.linspace(0.1, 2, 203)}
    masks = plots.stability_map(plots.panels(), model, grid)
    assert (masks["x"] == plots.on_grid(d**2 > K, grid)).all()
    assert (masks["x y"] == plots.on_grid((d**2 < K) & (3 * d**2 > K), grid)).all()


@pytest.mark.parametrize(
    ("text", "threshold"),
    [
        ("x' = r*y - 1.5*x - a*x^2; y' = x - 0.1*y - y^2", 0.15),
        ("x' = r*z - 2*x; y' = x - 2*y; z' = y - z - a*z^2", 4),
        ("S' = 1 - r*S*I - S; E' = r*S*I - 2*E; I' = E - 3*I - a*I^2", 6),
    ],
)
def test_stages_that_grow_rare_together_are_not_lost(text, threshold):
    for gap in (1e-6, 1e-3, 0.05):
        r = threshold * (1 + gap + np.arange(-4, 60) / 6)
        masks = plots.stability_map(plots.panels(), read(text), {"r": r, "a": LINE[::20]})
        assert [mask.sum(1).tolist() for mask in masks.values()] == [[4] * 8, [60] * 8]


def test_a_division_by_zero_is_not_decided():
    model, grid = read("x' = r*x*(1 - x/K); y' = x - y"), {"K": np.linspace(0, 1, 9), "r": LINE}
    masks = plots.stability_map(ax := plots.panels(), model, grid, names={"y x": "both"})
    assert (masks["not decided"] == (grid["K"] == 0)).all()
    assert list(legend_of(ax)) == ["both"]


def test_a_centre_is_not_decided():
    model = read("x' = x*(a - y); y' = y*(x - d)")
    masks = plots.stability_map(ax := plots.panels(), model, {"a": LINE, "d": LINE})
    assert list(masks) == ["not decided"]
    assert "numerically" in ax.figure.legends[0].get_title().get_text()


@pytest.mark.parametrize(
    ("grid", "names", "message"),
    [
        ({"a": LINE}, {}, "two different parameters"),
        ({"a": LINE, "x": LINE}, {}, "no parameter x"),
        ({"a": LINE, "d": LINE[::-1]}, {}, "increasing"),
        ({"a": LINE, "d": 2}, {}, "increasing"),
        ({"a": LINE, "d": LINE}, {"x w": "wolves"}, "no variable w"),
    ],
)
def test_a_bad_map(grid, names, message):
    with pytest.raises(FoodwebError, match=message):
        plots.stability_map(plots.panels(), Model.bundled("farhan"), grid, names=names)


def test_names_and_overlays_share_one_legend():
    model, grid = read("x' = x*(1 - x - a*y); y' = y*(1 - y - b*x)"), {"a": LINE, "b": LINE}
    masks = plots.stability_map(ax := plots.panels(), model, grid, names={"x": "P", "y": "Q"})
    plots.regions(ax, grid, {"proved": masks["x y"] & (LINE < 0.5)}, {"proved": "global"})
    colours = legend_of(ax)
    assert list(colours) == ["P", "Q", "$x$, $y$ coexist", "bistable: P; or Q", "proved"]
    assert len(set(colours.values())) == 5


def test_a_colour_follows_the_meaning_and_not_the_order():
    a, b = sp.symbols("a b")
    grid = {a: LINE, b: LINE}
    above = plots.on_grid(a < b, grid)
    plots.regions(one := plots.panels(), grid, {"stable: all": above, "unstable": ~above})
    meanings = {"cycles": "unstable", "rest": "stable"}
    plots.regions(other := plots.panels(), grid, {"cycles": above, "rest": ~above}, meanings)
    assert list(legend_of(one).values()) == list(legend_of(other).values())[::-1]
    with pytest.raises(FoodwebError, match="cannot mean 'green'"):
        plots.regions(one, grid, {"rest": above}, {"rest": "green"})


def test_labels_stay_in_the_frame_and_apart():
    ax = plots.panels()
    ax.set(xlim=(0, 1), ylim=(0, 1))
    plots.mark(ax, {"in the corner": (1, 1), "first point": (0.5, 0.5), "second": (0.52, 0.5)})
    boxes = [text.get_window_extent() for text in ax.texts]
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_points_keep_their_labels_under_verify(monkeypatch):
    monkeypatch.setenv("FOODWEB_UNSEEN", "yes")
    plots.mark(ax := plots.panels(), {"one": (0, 0), "two": (1, 1)})
    assert [text.get_text() for text in ax.texts] == ["one", "two"]
