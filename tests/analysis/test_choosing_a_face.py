"""Asking a model for one face: its closed forms, or its equilibrium."""

import pytest

from foodweb import Model, ModelError


def test_a_face_may_be_named_in_any_way(rosenzweig):
    forms, (x, y) = rosenzweig.closed_forms(), rosenzweig.variables
    assert list(forms) == [(), ("x",), ("x", "y")]
    assert forms["x"] == forms[x] == [{"x": rosenzweig.symbols("K"), "y": 0}]
    assert forms["y x"] == forms["y", "x"] == forms[x, y] == forms.get("x y") == forms["x", "y"]
    assert forms[""] == [{"x": 0, "y": 0}]
    assert "x y" in forms


@pytest.mark.parametrize(
    ("key", "cause"), [("y", "no equilibrium with exactly y"), (("y",), "'x y'"), ("q", "variable")]
)
def test_a_face_without_solutions(rosenzweig, key, cause):
    forms = rosenzweig.closed_forms()
    assert (key in forms, forms.get(key, 7)) == (False, 7)
    with pytest.raises(KeyError, match=cause) as error:
        forms[key]
    assert isinstance(error.value, ModelError)


def test_a_face_without_a_formula():
    forms = Model.from_text("x' = a + b*x - x^3").closed_forms()
    assert forms["x",] is forms.get(("x",), 7) is dict(forms.items())["x",] is None
    with pytest.raises(ModelError, match=r"no formula.*equilibria\(\)"):
        forms["x"]


def test_several_equilibria_or_none_give_a_next_step():
    with pytest.raises(ModelError, match=r"3 equilibria.*e.present == \('x',\)"):
        Model.from_text("x' = (1 - x)*(2 - x)*(3 - x)").equilibrium()
    with pytest.raises(ModelError, match=r"0 equilibria.*equilibria\(\) lists"):
        Model.from_text("x' = -x").equilibrium()
