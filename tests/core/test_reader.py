import random
import re
import shutil
import subprocess

import numpy as np
import pytest
import sympy as sp

from foodweb import Model, ModelError
from foodweb.model import BUNDLED

CLEAN = "x' = r*x - a*x^2 - x*y\ny' = x*y - y\npar r=1.5, a=0.1\ninit x=1, y=2\n"


def same(one, other):
    assert (one.rhs - other.rhs).expand().is_zero_matrix
    assert (one.parameters, one.initial) == (other.parameters, other.initial)


@pytest.mark.parametrize(
    "text",
    [
        "dx/dt = r*x - a*x**2 - x*y\ndy/dt=x*y-y\np r=1.5 a=.1\nx(0)=1\ni y=2",
        "x’ = r·x − a×x² − x⋅y\ny′ = x*y – y\nparam r = 3/2 , a = 1e-1\ninit x=1,y=2",
        "x' = grow(x) - meal\ny' = meal - k*y\nmeal = x*y\ngrow(y) = r*y - a*y^2\nnum k=1\n"
        "params r=1.5, a=0.1\nx(0)=1\ny(0)=2",
        CLEAN.replace("- x*y\n", "\\\n  - x*y  # eaten\n") + "@ total=9\naux s=x+y\ndone\nprose!",
        CLEAN.replace(" ", "\t").replace("\n", "\r\n\r\n"),
    ],
)
def test_ways_of_writing_one_model(text):
    same(Model.from_text(text), Model.from_text(CLEAN))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings(tmp_path, encoding):
    (path := tmp_path / "m.ode").write_bytes(f"# modèle\r\n{CLEAN}".encode(encoding))
    same(Model.read(path), Model.from_text(CLEAN))


def test_decimals_are_exact(rosenzweig):
    assert rosenzweig.parameters["d"] == sp.Rational(2, 5)
    assert rosenzweig.at(d=0.1).parameters["d"] == sp.Rational(1, 10)
    assert rosenzweig.parameters["d"] == sp.Rational(2, 5)


@pytest.mark.parametrize(
    "name", ["beta", "gamma", "lambda", "E", "I", "N", "S", "β", "α12", "e", "p"]
)
def test_any_name_is_only_a_name(name):
    model = Model.from_text(f"x' = x*({name} - x)\npar {name}=3")
    assert model.equilibrium().point == {"x": 3}
    assert model.at({name: 2}).simulate({"x": 1}, 50)["x"][-1] == pytest.approx(2)
    assert Model.from_text(f"{name}' = 1 - {name}").equilibrium().point == {name: 1}


def test_case_matters_in_text_but_not_in_a_file(tmp_path):
    assert set(Model.from_text("x' = r*x - R").parameters) == {"r", "R"}
    (path := tmp_path / "m.ode").write_text("X' = x*(K - EXP(0)*X)\nPAR k=2\nINIT x=1\nDONE")
    with pytest.warns(UserWarning, match="ignores case"):
        assert Model.read(path).at(K=3).equilibrium().point == {"X": 3}


def test_a_parameter_may_be_made_negative():
    model = Model.from_text("x' = abs(a) - x\npar a=1")
    assert model.at(a=-2).equilibrium().point == {"x": 2}
    assert model.at(a=-2).symbols("a").is_positive is None


def test_superscript_letters_are_exponents():
    same(Model.from_text("x' = xⁿ − x⁻¹"), Model.from_text("x' = x^n - 1/x"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("y' = 2x", "2*x"),
        ("y' = x(1-x)", "x*("),
        ("y' = (1-x)(1+x)", ")*("),
        ("y' = ab", "a*b"),
        ("y' = 0,5*x", "0.5"),
        ("par c=0,5", "0.5"),
        ("y' = 2^3^2", "a^(b^c)"),
        ("y' = (x", "not closed"),
        ("y' = x +", "ends too soon"),
        ("y' = x/0", "division by zero"),
        ("y' = sqrt(-1)", "not a real"),
        ("y' = exp(x, x)", "takes 1"),
        ("x' = 1", "already defined"),
        ("par t=1", "time"),
        ("init q=1", "no equation"),
        ("u = 1 + u", "depends on itself"),
        ("y' = delay(x, 1)", "delay(...) is not supported"),
        ("y' = if(x)then(1)else(0)", "if(...) is not supported"),
        ("y' = mod(1, 0)", "division by zero"),
        ("y' = max(x, sqrt(-x^2 - 1))", "never real"),
        ("@ t0=10\ny' = t", "t0"),
        ("wiener w", "wiener"),
        ("table f f.tab", "table"),
        ("global 1 x {x=0}", "global"),
        ("markov z 2", "markov"),
        ("y[1..3]' = 1", "arrays"),
        ("y(t+1) = y", "maps"),
        ("@ meth=discrete", "maps"),
        ("0 = x - a", "algebraic"),
        ("#include other.ode", "#include"),
        ("y' = 9^9^9^9", "exponent"),
        ("y' = 9^(9^(9^9))", "exponent"),
        ("y' = ((9^99)^99)^99", "too large"),
        ("y' = (x^999)^999", "exponent"),
        ("y' = exp(1e300*log(9))", "exponent"),
        ("y' = exp(exp(exp(99)))", "too large"),
        ("y' = 1e999999999", "limit"),
        pytest.param("y' = " + "(" * 10_000 + "x" + ")" * 10_000, "nested", id="brackets"),
        ("y' = __import__('os').system('true')", "not a function"),
        ("y' = x.real", "unexpected"),
    ],
)
def test_refusals_give_the_line_and_the_cause(line, message):
    with pytest.raises(ModelError, match=r"^line 3: .*" + re.escape(message)):
        Model.from_text(f"x' = a*x - b\npar a=1, b=2\n{line}")


def test_definitions_cannot_multiply_without_limit():
    lines = [f"f{k + 1}(u) = f{k}(f{k}(u))" for k in range(40)]
    with pytest.raises(ModelError, match="limit"):
        Model.from_text("\n".join(["x' = f40(x)", "f0(u) = u/(1 + u)", *lines]))


def test_values_cannot_get_round_the_limits():
    with pytest.raises(ModelError, match="exponent"):
        Model.from_text("x' = a^b - x\npar a=9, b=1e30").equilibria()


@pytest.mark.parametrize("text", ["", "# nothing", "par a=1", "x" * 300_000])
def test_text_without_a_model(text):
    with pytest.raises(ModelError):
        Model.from_text(text)


def random_formula(generator, depth):
    if not depth or generator.random() < 0.2:
        return generator.choice(["x", "a", "2", "0.25", "-x", "3e-1"])
    left, right = (random_formula(generator, depth - 1) for _ in range(2))
    forms = ["{} + {}", "{} - {}", "{}*{}", "{}/(1 + ({})**2)", "-({})**2*({})", "sin({})*{}"]
    return generator.choice(forms).format(left, right)


def test_random_formulas_mean_what_python_means():
    generator = random.Random(1)
    for _ in range(100):
        text = random_formula(generator, 4)
        model = Model.from_text(f"x' = {text.replace('**', '^')}\npar a=1.3")
        found = model.rhs[0].subs(model.values).subs(model.variables[0], sp.Rational(7, 10))
        assert float(found) == pytest.approx(eval(text, {"x": 0.7, "a": 1.3, "sin": np.sin})), text


def test_damaged_text_is_read_or_refused_but_never_crashes():
    generator, refused = random.Random(2), 0
    for _ in range(600):
        letters = list(CLEAN)
        for _ in range(generator.randint(1, 4)):
            letters[generator.randrange(len(letters))] = generator.choice(
                "()^*/,.='\\\n 0e²β#@[t\0"
            )
        try:
            Model.from_text("".join(letters))
        except ModelError:
            refused += 1
    assert 0 < refused < 600


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.ode")), ids=lambda path: path.stem)
def test_xppaut_runs_the_downloads_and_agrees(path, tmp_path, require):
    program = require(shutil.which("xppaut"), "xppaut")
    shutil.copy(path, tmp_path)
    subprocess.run([program, path.name, "-silent"], cwd=tmp_path, capture_output=True, timeout=60)
    theirs = np.loadtxt(tmp_path / "output.dat")
    ours = Model.read(path).simulate(until=40, points=801)
    np.testing.assert_allclose(theirs.T, [ours.t, *ours.values.values()], rtol=1e-5, atol=1e-8)
