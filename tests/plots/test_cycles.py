"""The range of attracting cycles, against closed forms and long runs."""

import numpy as np
import pytest

from foodweb import FoodwebError, Model, plots

ROSENZWEIG = "x' = x*(1 - x/p - y/(1 + x)); y' = y*(x/(1 + x) - 1/2)"


def read(text):
    return Model.from_text(text.replace(";", "\n"))


def circling(growth, start=2.5):
    """A rotation about (2, 2), whose radius changes at a rate that depends on its square s."""
    rate = growth.replace("s", "((x - 2)^2 + (y - 2)^2)")
    return read(
        f"x' = (x - 2)*({rate}) - (y - 2); y' = (y - 2)*({rate}) + (x - 2); init x={start}, y=2"
    )


def cycles(model, low, high, points=4, events=(), **options):
    return plots.cycles(
        plots.panels(), model, "p", low, high, "x", events, points=points, **options
    )


@pytest.mark.parametrize("growth", ["p - s", "(p - s)/200", "30*(p - s)"])
def test_the_radius_and_period_of_a_known_cycle(growth):
    found = cycles(circling(growth), -0.5, 1)
    assert [cycle.value for cycle in found] == [0.5, 1]
    for cycle in found:
        radius = np.sqrt(cycle.value)
        measured = cycle.low["x"], cycle.high["y"], cycle.period
        assert measured == pytest.approx((2 - radius, 2 + radius, 2 * np.pi), 1e-5)


def test_a_cycle_is_followed_to_where_the_equilibrium_is_stable_too():
    found = cycles(circling("p + s - s^2", start=2.01), -0.3, 0.1, points=5)
    values = np.array([cycle.value for cycle in found])
    assert values == pytest.approx([-0.2, -0.1, 0, 0.1])
    radii = np.sqrt(0.5 + np.sqrt(0.25 + values))
    assert [cycle.high["x"] for cycle in found] == pytest.approx(2 + radii, 1e-5)


@pytest.mark.parametrize(
    "model",
    [
        circling("-p/10^5"),
        circling("-p*s/1000"),
        circling("p*(s - 0.2652)/1000"),  # the start is beside a cycle that repels
        read("x' = x*(p - y); y' = y*(x - 1); init x=2, y=1"),
        read("x' = x*(p - y - x/10^6); y' = y*(x - 1); init x=2, y=1"),
        read(
            "x' = x*(1 - x - 0.8*y - (p + 1)*z); y' = y*(1 - y - 0.8*z - (p + 1)*x);"
            "z' = z*(1 - z - 0.8*x - (p + 1)*y); init x=0.3, y=0.5, z=0.1"
        ),
    ],
)
def test_a_slow_spiral_a_centre_or_a_heteroclinic_loop_is_no_cycle(model):
    assert cycles(model, 1, 2, points=2) == []


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        (ROSENZWEIG, 4, 30),
        (ROSENZWEIG + "; z' = z*(y/10 - 1)", 4, 5),  # the top predator dies out
        ("x' = x*(1 - x/p) - y*(1 - exp(-x)); y' = y*(0.5 - exp(-x))", 4, 6),
    ],
)
def test_the_range_is_that_of_a_long_run(text, low, high):
    model = read(text)
    found = cycles(model, low, high, points=2)
    assert (len(found), found.notes) == (2, [])
    for cycle in found:
        start = dict.fromkeys(cycle.low, 1.1)
        run = model.at(p=cycle.value).simulate(start, 3000, after=2700, points=100_001)
        assert cycle.high == pytest.approx({x: run[x].max() for x in start}, 1e-3, 1e-30)
        assert cycle.low == pytest.approx({x: run[x].min() for x in start}, 1e-3, 1e-30)


def test_chaos_is_noted_and_not_drawn():
    model = read(
        "x' = x*(1 - x) - 5*x*y/(1 + p*x); y' = 5*x*y/(1 + p*x) - 0.1*y*z/(1 + 2*y) - 0.4*y;"
        "z' = 0.1*y*z/(1 + 2*y) - 0.01*z; init x=0.8, y=0.2, z=9"
    )
    found = cycles(model, 2.2, 3, points=2)
    assert [cycle.value for cycle in found] == [2.2]
    assert "neither an equilibrium nor a cycle at p = 3" in found.notes[0]


def test_a_run_that_fails_is_noted():
    found = cycles(read("x' = p*x^2 - x/10; y' = x - y"), -1, 1, points=2)
    assert (found, found.notes) == ([], ["In the search for cycles, a run failed at p = 1."])


def test_the_band_starts_at_the_hopf_point_and_fits_the_frame():
    model, ax = read(ROSENZWEIG), plots.panels()
    events = model.bifurcations("p", 2, 6)
    plots.diagram(ax, model, "p", 2, 6, "y", events)
    found = plots.cycles(ax, model, "p", 2, 6, "y", events, points=6)
    (band,) = ax.collections
    assert band.get_paths()[0].vertices[:, 0].min() == 3
    assert ax.get_ylim()[1] > found[-1].high["y"]
    assert "attracting cycles (numerical)" in [t.get_text() for t in ax.get_legend().get_texts()]


def test_too_few_points():
    with pytest.raises(FoodwebError, match="at least 2"):
        cycles(read(ROSENZWEIG), 1, 2, points=1)
