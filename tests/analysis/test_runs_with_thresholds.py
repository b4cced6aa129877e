"""Thresholds and narrow bumps, against closed forms and quadrature."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from foodweb import Model, SimulationError

ROOT_PI = math.sqrt(math.pi)
DUTY = math.acos(0.99) / math.pi  # the share of the time for which a sine exceeds 0.99


def model(equations):
    return Model.from_text(equations.replace(";", "\n"))


def area(function, low, high, peak):
    return quad(function, low, high, points=[peak], epsabs=0, epsrel=1e-12, limit=500)[0]


GAUSSIAN = area(lambda x: 10 / x * math.exp(-((x - 100) ** 2) / 100), 1, 300, 100)


@pytest.mark.parametrize(
    ("equations", "start", "until", "end"),
    [
        ("x'=x/10; y'=heav(x-100)*heav(200-x)", (1, 1), 100, 1 + 10 * math.log(2)),
        ("x'=x/10; y'=heav(x-100)*heav(200-x)", (1, 0), 5000, 10 * math.log(2)),
        ("x'=x; y'=heav(1e-4-(x-100)^2)", (1, 0), 100, math.log(100.01 / 99.99)),
        ("x'=x; y'=heav(0.01-abs(x-100))", (1, 0), 100, math.log(100.01 / 99.99)),
        ("x'=1; y'=heav(x-5)", (1, 0), 10, 6),
        ("x'=1; y'=heav(x-5)", (5, 0), 10, 10),
        ("x'=1; y'=heav(5-x)", (5, 1), 10, 1),
        ("x'=0; y'=heav(x-5)+sign(x-5)", (5, 0), 10, 10),
        ("x'=1; y'=max(x-5,0)", (1, 0), 10, 18),
        ("x'=1; y'=max(x-5,0)^3", (0, 0), 10, 5**4 / 4),
        ("x'=1; y'=max(x-500,0)-y", (1, 1), 600, 100),
        ("x'=1; y'=sqrt(max(1-(x-50)^2,0))", (1, 0), 1000, math.pi / 2),
        ("x'=1; y'=max(0,min(min(x-5,7-x),0.5))", (1, 0), 1000, 0.75),
        ("x'=1; y'=1+sign(x-5)", (1, 0), 10, 12),
        ("x'=1; y'=flr(x)", (0, 0), 10, 45),
        ("x'=1; y'=mod(x,2)", (0, 0), 11, 10.5),
        ("x'=0; y'=1-3*mod(a,2)/10; par a=5", (0, 0), 10, 7),
        ("x'=0; y'=1-3*mod(t,2)/10", (0, 0), 10, 7),
        ("x'=1; y'=1/(1+exp(-1000*(x-5)))", (1, 0), 10, 6),
        ("x'=0; y'=heav(tan(t)-1000)", (0, 0), 3, math.atan(1e-3)),
        ("x'=1; y'=heav(1/(x-5)-1000)", (0, 0), 10, 1e-3),
        ("x'=-2*(t-20)*x; y'=x", (math.exp(-400), 1), 1e6, 1 + ROOT_PI),
        ("x'=-2*(t-20)*x; y'=x*y", (math.exp(-400), 1), 1e4, math.exp(ROOT_PI)),
        ("x'=1; y'=sqrt(mod(x,1))", (0, 0), 3, 2),
        ("x'=1; y'=heav(flr(x)-2)", (0.5, 0), 10, 8.5),
        ("x'=1; y'=heav(0.001-mod(x,10))", (1, 0), 200, 0.02),
        ("x'=1-x; y'=heav(x-1)", (0.5, 1), 1000, 1),
        ("x'=heav(1-x); y'=heav(x-1)", (0.5, 0), 10, 9.5),
        ("x'=-x; y'=heav(1e-100-x)", (1, 0), 300, 300 - 100 * math.log(10)),
        ("x'=-heav(x-1); y'=x", (3, 0), 10, 12),
        ("x'=-sign(x); y'=x", (2, 0), 10, 2),
        ("x'=x; y'=heav(t-x-5)", (0, 0), 10, 5),
        ("x'=1; y'=heav(2*t-x)*heav(x+0.01-2*t)", (50, 0), 1e4, 0.01),
        ("x'=0; y'=heav(sin(2*pi*t)-x)", (0.99, 0), 30, 30 * DUTY),
        ("x'=1; y'=heav(sin(2*pi*x)-0.99)", (1, 1), 30, 1 + 30 * DUTY),
        ("x'=0; y'=heav(x-2*heav(t-3))", (1, 0), 10, 3),
        ("x'=0; y'=heav(1e-8-(t-777)^2)", (1, 0), 1e6, 2e-4),
        ("x'=0; y'=heav(exp(-(t-777)^2)-exp(-1))", (1, 0), 1e8, 2),
        ("x'=0; y'=sign(t-5)+1+heav(-(t-5)^2)", (1, 0), 10, 10),
        ("x'=x/10; y'=y*exp(-(x-100)^2/100)", (1, 1), 100, math.exp(GAUSSIAN)),
        ("x'=x/10; y'=exp(-(x-100)^2/100)", (1, 0), 100, GAUSSIAN),
        ("x'=1; y'=exp(-(x-500)^2)", (1, 0), 1e4, ROOT_PI),
        ("x'=0; y'=exp(-(t-500)^2)", (1, 0), 1e6, ROOT_PI),
        ("x'=0; y'=100*exp(-1e4*(t-500)^2)", (1, 1), 1e6, 1 + ROOT_PI),
        ("x'=x; y'=y*x^4/(1+x^8)", (1e-100, 1), 300, math.exp(math.pi / 8)),
        ("x'=x; y'=x/cosh(x-300)^2", (1, 1), 6.4, 3),
        ("x'=x; y'=x*(tanh(50*(x-100))-tanh(50*(x-101)))", (1, 1), 10, 3),
        ("x'=x; y'=x/(1+1e8*(x-100)^4)", (1, 1), 30, 1 + math.pi / math.sqrt(2) / 100),
        (
            "x'=0; y'=sin(t)^1000",
            (1, 1),
            10 * math.pi,
            1 + 10 * math.pi * (math.comb(1000, 500) / 2**1000),
        ),
    ],
)
def test_known_answers(equations, start, until, end):
    system, first = model(equations), dict(zip("xy", start, strict=True))
    for simulate in (system.simulate, system.simulate_many):
        assert simulate(first, until).end["y"] == pytest.approx(end, rel=1e-7)


def test_ten_thousand_narrow_pulses():
    run = model("x'=heav(sin(2*pi*t)-0.99)").simulate({"x": 1}, 10_000)
    np.testing.assert_allclose(run["x"], 1 + DUTY * run.t, rtol=1e-6)


def test_a_chain_is_fed_only_after_a_threshold():
    run = model("x'=1; y'=max(x-5,0); z'=y").simulate({"x": 1, "y": 0, "z": 0}, 10)
    np.testing.assert_allclose(run["z"], np.maximum(run.t - 4, 0) ** 3 / 6, rtol=1e-6, atol=1e-20)


@pytest.mark.parametrize("rate", ["0.5-heav(x-2)", "-sign(x-2)", "2.5-flr(x)", "1-2*heav(x-t/2)"])
def test_sliding_names_its_threshold(rate):
    with pytest.raises(SimulationError, match=r"chatters at the threshold of (heav|sign|floor)\("):
        model(f"x'={rate}").simulate({"x": 1}, 10)


# Each shape has a unit of area in z = (x − c)/w, and next to none far from z = 0.
SHAPES = [
    "heav(z)*heav(1-z)",
    "heav(1/4-z^2)",
    "max(0,1-abs(z))",
    "(sign(z)-sign(z-1))/2",
    "3*max(1-z^2,0)/4",
    "exp(-z^2)/sqrt(pi)",
    "exp(-abs(z))/2",
    "(erf(z+1)-erf(z-1))/4",
    "(1-tanh(z)^2)/2",
    "4*sin(pi/8)/(pi*(1+z^8))",
]


@pytest.mark.parametrize("clock", ["x", "t"])
@pytest.mark.parametrize("shape", SHAPES)
def test_random_narrow_shapes_keep_their_area(shape, clock):
    random = np.random.default_rng(SHAPES.index(shape))
    speed = "r*x" if clock == "x" else "1"
    system = model(f"x'=r*x; y'={speed}*({shape.replace('z', f'(({clock}-c)/w)')})/w")
    centres = 10 ** random.uniform(1, 2, 3)
    vary = {
        "c": centres,
        "w": centres * 10 ** random.uniform(-4, -2, 3),
        "r": random.uniform(0.02, 0.03, 3),
    }
    for start in (0, 1):
        runs = system.simulate_many({"x": 1, "y": start}, 1000, vary=vary)
        one = system.at({p: v[0] for p, v in vary.items()}).simulate({"x": 1, "y": start}, 1000)
        np.testing.assert_allclose([*runs.end["y"], one.end["y"]], start + 1, rtol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_a_relay_that_feeds_back_against_its_closed_form(seed):
    """In logarithms, the orbit is a closed quadrilateral."""
    a, b, c, d = np.random.default_rng(seed).uniform(0.5, 2, 4)
    system = model("x'=x*(a*heav(1-y)-b*heav(y-1)); y'=y*(c*heav(x-1)-d*heav(1-x))")
    system = system.at(a=a, b=b, c=c, d=d)
    run = system.simulate({"x": 2, "y": 1}, 100)
    u, v = np.log(run["x"]), np.log(run["y"])
    energy = np.maximum(c * u, -d * u) + np.maximum(b * v, -a * v)
    np.testing.assert_allclose(energy, c * math.log(2), rtol=1e-8)
    assert u.min() < -0.9 * c / d * math.log(2)
