"""Every run can be drawn, and a figure marks what was not searched."""

import numpy as np
import pytest

from foodweb import FoodwebError, Model, plots

START = {"x": 1, "y": 1}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    "simulate",
    [
        lambda model: model.simulate_many(START, 5, vary={"K": [1, 2, 3]}),
        lambda model: model.simulate_many({"x": [1], "y": 1}, 5, points=2),
        lambda model: model.simulate_noise(START, 1, {"x": 0.1}),
        lambda model: model.simulate_noise(START, 1, {"x": 0.1}, paths=5, points=5),
    ],
)
def test_each_of_many_runs_is_drawn(rosenzweig, simulate):
    run = simulate(rosenzweig)
    left, right = plots.trajectory(rosenzweig, run, "x y").axes
    np.testing.assert_array_equal([line.get_ydata() for line in left.lines], [*run["x"], *run["y"]])
    np.testing.assert_array_equal(right.lines[0].get_xydata().T, [run["x"][0], run["y"][0]])
    assert legend(left) == ["$x$", "$y$"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x' = -x*y \n y' = x*y - y", "x y"),
        ("x' = x*(1 + sin(t) - y) \n y' = y*(x - 1)", "x y"),
        ("x' = 1 - x \n y' = 1 - y \n aux n = x + y", "x n"),
    ],
)
def test_a_trajectory_needs_no_equilibria(text, names):
    model = Model.from_text(text)
    assert legend(plots.trajectory(model, model.simulate(START, 5), names).axes[1]) == ["start"]


def test_equilibria_are_labelled(rosenzweig):
    run = rosenzweig.simulate({"x": 2, "y": 0.1}, 50)
    ax = plots.trajectory(rosenzweig, run, "x y", labels={"y x": "$E^*$", "x": "$E_1$"}).axes[1]
    places = {text.get_text(): text.xy[0] for text in ax.texts}
    assert places == pytest.approx({"$E^*$": 2 / 3, "$E_1$": 2.5})


def test_what_was_not_searched_for_cycles_is_hatched(rosenzweig):
    plots.cycles(ax := plots.panels(), rosenzweig, "K", 1, 5, "x", points=5, timeout=1e-9)
    assert legend(ax) == ["not searched for cycles"]
    assert sum(patch.get_width() for patch in ax.patches) == pytest.approx(4)
    plots.cycles(ax := plots.panels(), rosenzweig, "K", 3, 4, "x", points=np.int64(2))
    assert not ax.patches


def test_a_numerical_diagram_says_so():
    plots.diagram(ax := plots.panels(), Model.from_text("x' = exp(-x) - h"), "h", 0.1, 0.5, "x")
    assert "found numerically" in legend(ax)


def test_what_is_no_run_is_named(rosenzweig):
    with pytest.raises(FoodwebError, match="no run"):
        plots.trajectory(rosenzweig, [], "x y")
    with pytest.raises(FoodwebError, match="not from a list"):
        plots.series(plots.panels(), [rosenzweig.simulate(START, 1)])


def test_the_wrong_number_of_variables(rosenzweig):
    with pytest.raises(FoodwebError, match="1 axes for 2 variables"):
        plots.diagram(plots.panels(), rosenzweig, "K", 1, 5, "x y")
    with pytest.raises(FoodwebError, match="two variables"):
        plots.portrait(plots.panels(), rosenzweig.simulate(START, 1), "x")
