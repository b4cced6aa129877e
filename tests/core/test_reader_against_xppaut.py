"""A file means what it means in XPPAUT, which is the oracle here, or the message says why not."""

import pickle
import re
import shutil
import subprocess

import numpy as np
import pytest

from foodweb import Model, ModelError, SimulationError, plots

SIR = "s'=-2*s*i; i'=2*s*i-i; r'=i; init s=0.99,i=0.01"


def model(text):
    return Model.from_text(text.replace("; ", "\n"))


@pytest.mark.parametrize(
    "text",
    [
        SIR,
        "x'=1; y'=x; y(0)=2",
        "x'=1; y'=1; init x=1,y",
        "x'=1; y'=1; init x=3,y=1; init x",
        "x'=-x; init x=1; init x=2",
        "x'=-x; x(0)=2; init x=1,x=4",
        "x'=a+b+c; parm a=2; nums b=3; prm c=1; ic x=2",
        "x'=a-x; par a=2; y'=x; init x=1; b y-1; bndry x-x'; end",
        "par a=2; !b=a*x; x'=b-x; init x=1",
        "par a=2; !b=a*t+1; x'=b; init x=1",
        "f(u)=u*x; !b=f(3); !c=b+y; x'=c-x; y'=1; init x=2",
        "!n=s+i; s'=-s*i/n; i'=s*i/n-i/2; init s=9,i=1; aux share=i/n",
        "par x_0=5; !b=x; x'=b+x_0; init x=1",
        "x'=9+mod(5,-3); y'=9+mod(-5,-3); z'=9+mod(-6,-3); w'=9+mod(-5,3); init x=1",
        "par m=-3; x'=9+mod(5,m); y'=9+mod(-5,m); init x=1",
        "par a=2; x'=1-x; y=3*x; init x=3; aux twice=2*X; aux y=y+t; aux a=a; aux P.E=x^2",
    ],
)
def test_xppaut_gives_the_same_run(text, tmp_path, require):
    program = require(shutil.which("xppaut"), "xppaut")
    path = tmp_path / "m.ode"
    path.write_text(text.replace("; ", "\n") + "\n@ total=2,dt=0.01\ndone\n")
    subprocess.run([program, path.name, "-silent"], cwd=tmp_path, capture_output=True, timeout=60)
    run = Model.read(path).simulate(until=2, points=201)
    ours = [run.t, *run.values.values(), *run.auxiliary.values()]
    np.testing.assert_allclose(np.loadtxt(tmp_path / "output.dat").T, ours, rtol=1e-5, atol=1e-8)


def test_only_a_text_with_some_initial_value_has_zeros():
    assert model(SIR).initial["r"] == 0
    with pytest.raises(SimulationError, match="no starting value for x"):
        model("x'=1").simulate()


def test_total_leaves_the_defaults_of_the_functions_alone():
    assert model("x'=-x; init x=1; @ total=7").simulate().t[-1] == 100


@pytest.mark.parametrize("line", ["set high {a=5}", "set two {a=5,\\\n x=3}", "only x", "done ok"])
def test_lines_that_change_nothing(line):
    found = model(f"x'=a-x; par a=2; init x=1; {line}")
    assert (found.parameters, found.initial) == ({"a": 2}, {"x": 1})


def test_a_derived_parameter_follows_the_start_and_the_parameters():
    held = model("par a=2; !b=a*x; x'=b-x; init x=1")
    assert held.equilibrium().point == {"x": 2}
    assert held.at(a=5).simulate({"x": 3}).end["x"] == pytest.approx(15)
    assert held.simulate_many({"x": [1, 4]}).end["x"] == pytest.approx([2, 8])
    assert held.simulate_noise({"x": 3}, 20, {}).end["x"] == pytest.approx([6])
    assert model("!b=2*x; x'=b-x").simulate({"x": 3}).end["x"] == pytest.approx(6)


def test_aux_in_every_kind_of_run():
    logistic = model("x'=x*(K-x); par K=2, c=3; init x=1; aux catch=c*x+t; aux top=K")
    one = logistic.simulate(until=5)
    many = logistic.simulate_many(until=5, vary={"K": [2, 4], "c": [1, 10]})
    noisy = logistic.simulate_noise(None, 1, {"x": logistic.symbols("x") / 10}, paths=3)
    np.testing.assert_allclose(one["catch"], 3 * one["x"] + one.t)
    np.testing.assert_allclose(many["catch"], [[1], [10]] * many["x"] + many.t)
    np.testing.assert_allclose(many["top"], [[2], [4]] * np.ones_like(many["x"]))
    np.testing.assert_allclose(noisy["catch"], 3 * noisy["x"] + noisy.t)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(one))["catch"], one["catch"])
    assert logistic.simulate(one.end)["x"][0] == pytest.approx(one["x"][-1])
    plots.series(ax := plots.panels(), one)
    assert len(ax.lines) == 1


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("if(x>1)then(1)else(0)", "if(...)"),
        ("int{x}", "integrals"),
        ("2*typo", "typo is not"),
        ("(x", "not closed"),
        ("x*c", "no value for the parameter c"),
        ("t; @ t0=5", "t0"),
    ],
)
def test_a_faulty_aux_line_spoils_only_itself(formula, cause):
    found = model(f"x'=1-x; par c; init x=2; aux x=2*x; aux (odd; aux y={formula}")
    run = found.simulate()
    assert (list(found.parameters), run["x"][0]) == (["c"], pytest.approx(2))
    with pytest.raises(ModelError, match=re.escape(cause)):
        run["y"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("y'=x(t-tau)*y", "delay"),
        ("y'=x(t - 1)", "linear_chain"),
        ("y'=x(-a+t)", "delay"),
        ("y'=x(t)*y", "present value"),
        ("y'=x(0)*y", "!start = x"),
        ("y'=x*(x>0.5)", "comparisons"),
        ("y'=x<=1", "comparisons"),
        ("y'=lgamma(x)", "lgamma(...) is not supported"),
        ("y'=floor(x)", "flr"),
        ("y'=hill(x,2)", "defined as"),
        ("y'=x'+1", "derivative"),
        ("y'=dx/dt; par d=1", "dx/dt"),
        ("y'=1 000", "two numbers"),
        ("y'=1,000*x", "1000"),
        ("y'=1d-3", "1e-3"),
        ("u(t)=1+int{exp(-t)#u}", "integral"),
        ("u(t)=1+int[.5]{u}", "integral"),
        ("par x=1", "both a variable and a parameter"),
        ("y'=1\0", "NUL"),
        ("* a*x", "not understood"),
        ("b * x", "not a statement"),
        ("prey grow fast", "not a statement"),
    ],
)
def test_the_message_names_the_cause_and_offers_no_product(line, cause):
    with pytest.raises(ModelError, match=r"^line 3: .*" + re.escape(cause)) as error:
        model(f"x'=a-x; par a=1; {line}")
    assert "*(...)" not in str(error.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x'=1/2x", "2*x, with brackets round it all"),
        ("x'=1/(1+x)(2+x)", "comes under the /"),
        ("x'=1/a(1+x)", "a*(...), with brackets"),
        ("x'=x/ab; par a=1,b=2", "write (a*b)"),
        ("x'=a(1+sin(t))", "a*(...)"),
        ("x'=x(T-x); par T=2", "x*(...)"),
        ("x'=e^(-x)-x", "exp(...)"),
        ("x'=y-x; aux y=x^2", "without the word aux"),
        ("!b=x; x'=b-x", "init x=1"),
    ],
)
def test_a_hint_keeps_the_meaning(text, cause):
    with pytest.raises(ModelError, match=re.escape(cause)):
        model(text).equilibria()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'<?xml version="1.0"?>\n<sbml level="3">', "line 1: this is XML, such as SBML"),
        (b"x'=1-x\npar a=\x002\n", "line 2: the line holds a NUL"),
        (b"x'=1-x\n" + bytes(500), "line 2: the line holds a NUL"),
        (b"\x1b[32mx'=1-x", "line 1: the line holds the control character U"),
    ],
)
def test_files_that_are_not_model_text(tmp_path, content, cause):
    (path := tmp_path / "m.ode").write_bytes(content)
    with pytest.raises(ModelError, match=cause):
        Model.read(path)


def test_a_nul_after_the_end_does_no_harm(tmp_path):
    (path := tmp_path / "m.ode").write_bytes(b"x'=3-x\ndone\n\0")
    assert Model.read(path).equilibrium().point == {"x": 3}
