"""Which state of a model a refuted claim's card offers to an explorer."""

import pytest

from foodweb import Chapter, ClaimError, Model, checks, theorems
from foodweb._claims.counterexamples import state_of

HARVEST = Model.from_text("x' = x*(r - x) - h*x\npar r=1, h=2")
r, h = HARVEST.symbols("r h")


def test_a_check_of_a_model_knows_its_state():
    plain = state_of("c", checks.stability(HARVEST.equilibrium(""), "unstable"), None)
    assert (plain["values"], plain["point"]) == ({"h": "2", "r": "1"}, {"x": 0})
    proved = state_of("c", theorems.unstable(HARVEST, "", at={h: "7/3"}), None)
    assert (proved["equations"], proved["values"]["h"]) == (plain["equations"], "7/3")


def test_a_hypothesis_about_another_model_is_not_the_counterexample():
    other = Model.from_text("x' = -k*x\npar k=1")
    hypothesis = checks.stability(other.equilibrium(""), "stable")
    failed = checks.exactly(r > h, "", at=HARVEST.values)
    assert state_of("c", checks.counterexample(failed, hypothesis), None) is None


def test_a_check_of_formulas_needs_a_run_at_its_own_values():
    check = checks.counterexample(r > h, at=HARVEST.values)
    assert state_of("c", check, None) is None
    assert state_of("c", check, HARVEST)["values"] == {"h": "2", "r": "1"}
    with pytest.raises(ClaimError, match="run= has h = 3, but the check fails at h = 2"):
        state_of("c", check, HARVEST.at(h=3))
    with pytest.raises(ClaimError, match="run= is a Model"):
        state_of("c", check, {"h": 2})
    with pytest.raises(ClaimError, match="run= is for a refuted claim"):
        Chapter("p").claim("c", "(1)", "True.", check=checks.identical(r, r), run=HARVEST)
