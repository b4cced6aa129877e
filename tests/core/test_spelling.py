"""K and k are two names if a file defines both. Otherwise they are one, and never in silence."""

import json
import warnings

import pytest

from foodweb import Model
from foodweb.errors import ModelError

FEAR = "x' = r*x*(1-x/K)/(1+k*y) - x*y\ny' = y*(x - 1)\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "m.ode").write_text(text)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return Model.read(tmp_path / "m.ode"), " ".join(str(w.message) for w in caught)

    return read


@pytest.mark.parametrize(
    "text",
    [
        f"{FEAR}par r=1, K=3, k=0.5",
        "R' = r*R*(1-R/K) - R*N\nN' = N*(R - 1)\npar r=2, K=3\ninit R=1",
        "S' = Pi - S\npar Pi=2",
        "dT/dt = T*(1 - T) + sin(t)",
        "x' = f(x) - F(x)\nf(u) = u\nF(u) = u^2",
        "x' = f(x)\nf(N) = n*N\npar n=2",
    ],
)
def test_two_definitions_make_two_names(read, text):
    model, warned = read(text)
    assert repr(model) == repr(Model.from_text(text))
    assert not warned


@pytest.mark.parametrize(
    ("text", "merged", "advice"),
    [
        (FEAR, "k is read as K", "par K=1, k=2"),
        (f"{FEAR}par K=3", "k is read as K", "par k=1"),
        ("R' = r*R*(1-R/K)", "r is read as R", "par r=1"),
        ("x' = x*(1 - x/T)", "T is read as the time t", "par T=1"),
        ("S' = Pi - m*S", "Pi is read as the number π", "par Pi=1"),
        ("S' = Π - m*S", "Π is read as the number π", "par Π=1"),
        ("x' = -x\ninit X=1", "X is read as x", "one spelling"),
        ("x' = f(x)\nf(U) = u^2", "u is read as U", "one spelling"),
    ],
)
def test_otherwise_there_is_one_name_and_a_warning(read, text, merged, advice):
    model, warned = read(text)
    assert repr(model) != repr(Model.from_text(text.replace("init X", "par X")))
    assert merged in warned
    assert advice in warned


def test_a_third_spelling_is_refused(read):
    with pytest.raises(ModelError, match="AB could mean Ab or aB"):
        read("x' = AB*x\npar Ab=1, aB=2")


def test_a_name_given_later_is_never_taken_for_the_other(read):
    model, _ = read("R' = r*R*(1 - R/K)\npar r=1, K=3")
    assert model.at(k=2).parameters == {"r": 1, "K": 2}
    with pytest.raises(ModelError, match="no parameter R"):
        model.at(R=2)
    with pytest.raises(ModelError, match="no variable r"):
        model.simulate({"r": 1})


def test_the_commands_warn(foodweb, notebook, tmp_path):
    (path := tmp_path / "m.ode").write_text("x' = x*(K - k*x)\npar K=3")
    done = foodweb("analyse", path, "--json")
    assert "WARNING" in done.stderr
    assert "k is read as K" in json.loads(done.stdout)["notes"][0]
    reading = notebook("reading", "from foodweb import Model", "Model.read('m.ode')")
    assert "k is read as K" in foodweb("verify", reading).stderr


@pytest.mark.parametrize(
    ("rate", "advice"),
    [
        ("rx(1 − x/k)", "r*x*(...)"),
        ("axy(1 - x)", "a*x*y*(...)"),
        ("beta1x(1 - x)", "beta1*x*(...)"),
        ("2rx", "2*r*x"),
        ("x(1 - x)", "write x*(...)"),
        ("growth(1 - x)", "growth*(...)"),
    ],
)
def test_advice_parts_names_that_ran_together(rate, advice):
    with pytest.raises(ModelError) as error:
        Model.from_text(f"x' = {rate}\ny' = -y")
    assert advice in str(error.value)
