"""A check never states what it found false, and the checks of bifurcations and webs can fail."""

import numpy as np
import pytest
import sympy as sp

from foodweb import ClaimError, Model, ModelError, checks, plots
from foodweb.results import Equilibrium

SENTENCE = "The paths stay below 0.1."
x = sp.Symbol("x", positive=True)


@pytest.mark.parametrize(
    "check",
    [
        lambda s: checks.numerically(np.array([True, False]), s),
        lambda s: checks.exactly(False, s),
        lambda s: checks.exactly(x > 1, s, at={x: 1}),
        lambda s: checks.compare(1, "<", 0.1, s),
        lambda s: checks.close(1, 0, 0.1, s),
        lambda s: checks.stability(Equilibrium({"x": 1.0}, "unstable", ()), "stable", s),
        lambda s: checks.exactly(True, "So.") & checks.numerically(False, s),
        lambda s: checks.counterexample(checks.numerically(False, s)),
    ],
)
def test_a_false_sentence_is_called_false(check):
    assert check(SENTENCE).detail.startswith("This was tested, and is false: ")
    assert f"“{SENTENCE}”" in check(SENTENCE).detail


@pytest.mark.parametrize(
    "check",
    [
        lambda s: checks.exactly(x > 1, s),
        lambda s: checks.stability(Equilibrium({"x": 1.0}, "undecided", ()), "stable", s),
        lambda s: checks.proved(x > 1, (), s),
        lambda s: checks.identical(x, 1, s),
        lambda s: checks.every([checks.exactly(False, "")], s),
        lambda s: checks.theorem("a theorem", checks.numerically(False, s)),
    ],
)
def test_nor_is_it_a_fact_in_any_other_check(check):
    assert SENTENCE not in check(SENTENCE).detail.replace(f"“{SENTENCE}”", "")


@pytest.mark.parametrize(
    ("found", "stated"),
    [([1, 2, 3], [1, 2]), ([], [0.66]), ([1], []), ([1, 1], [1]), ([1], [1, 1])],
)
def test_lists_of_different_lengths_are_not_close(found, stated):
    check = checks.close(found, stated, 5, "They agree.")
    assert check.holds is False
    assert check.detail.endswith(f"Numbers found: {len(found)}. Stated: {len(stated)}.")


@pytest.mark.parametrize("runs", [1, 2, 3])
def test_a_point_of_many_runs_is_compared_name_by_name(runs):
    found = {"x": np.full(runs, 1.0), "y": np.full(runs, 2.0)}
    assert checks.close(found, {"y": 2, "x": 1}, 0, "So.").holds
    assert checks.close(found, {"y": 1, "x": 2}, 0.5, "So.").holds is False


@pytest.mark.parametrize(
    ("arguments", "options", "holds", "said"),
    [
        (("K", "hopf", 2.33, 0.005), {"present": "y x"}, True, r"K = \frac{7}{3} \approx 2.3333"),
        (("K", "Hopf", "7/3", 0), {"criticality": "supercritical"}, True, "supercritical"),
        (("K", "hopf", 2, "1/3"), {}, True, "within"),
        (
            ("K", "hopf", 2.33, 0.003),
            {},
            False,
            r"nearest is a supercritical Hopf point at $K = \f",
        ),
        (("K", "hopf", 5000, 1), {}, False, r"\frac{7}{3}"),
        (("K", "hopf", 2.33, 0.01), {"criticality": "subcritical"}, False, "no subcritical"),
        (("K", "hopf", 2.33, 0.01), {"present": "x"}, False, "just $x$ present"),
        (("K", "fold", 0.667, 0.001), {}, False, "There is a transcritical point"),
        (("K", "transcritical", 0.667, 0.001), {"present": "x"}, True, r"\frac{2}{3}"),
        (("K", "transcritical", 0.667, 0.001), {"present": "x y"}, True, r"\frac{2}{3}"),
        (("r", "hopf", 1, 0.5), {}, False, "None was found"),
    ],
)
def test_a_printed_bifurcation(rosenzweig, arguments, options, holds, said):
    check = checks.bifurcation(rosenzweig, *arguments, **options)
    assert (check.holds, check.evidence) == (holds, "exact")
    assert said in check.detail


def test_a_crossing_belongs_to_its_own_two_branches():
    model = Model.from_text("x' = x*(1 - x/K - y) \n y' = y*(x - 1 - z) \n z' = z*(y - 1/2)")
    faces = ["x", "x y", "x z", "x y z"]
    found = [checks.bifurcation(model, "K", "transcritical", 1, 0.01, present=f) for f in faces]
    assert [check.holds for check in found] == [True, True, False, False]


def test_a_numerical_search_confirms_but_does_not_refute():
    model = Model.from_text("x' = x*exp(-x) - h")  # the fold is at h = 1/e
    right, wrong = (checks.bifurcation(model, "h", "fold", h, 0.001) for h in (0.368, 0.3))
    assert (right.holds, right.evidence, wrong.holds) == (True, "numerical", None)
    assert "0.367879" in wrong.detail


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("K", "cusp", 1, 1), {}, "one of hopf"),
        (("K", "fold", 1, 1), {"criticality": "subcritical"}, "for a Hopf point"),
        (("K", "hopf", 1, -1), {}, "negative"),
        (("K", "hopf", np.nan, 1), {}, "finite"),
        (("q", "hopf", 1, 1), {}, "no parameter q"),
        (("K", "hopf", 1, 1), {"present": "w"}, "no variable w"),
    ],
)
def test_a_bifurcation_that_cannot_be_checked(rosenzweig, arguments, options, cause):
    with pytest.raises((ClaimError, ModelError), match=cause):
        checks.bifurcation(rosenzweig, *arguments, **options)


def test_the_check_of_a_web_can_fail():
    text = "s' = s*(1-s) - s*p/(1+s) \n p' = (s+c)*p/(1+s) - e*p \n par c=0.1, e=0.3"
    model, eats = Model.from_text(text), ("p", "eats", "s")
    assert plots.links(model) == [eats]
    assert checks.links(model, [eats]).holds
    assert "“s harms p” is false" in checks.links(model, [eats, ("s", "harms", "p")]).detail
    assert "further link" in checks.links(model, []).detail
    for half in ("p", "harms", "s"), ("s", "becomes", "p"), ("p", "remembers", "s"):
        assert "further link: p eats s" in checks.links(model, [half]).detail
    with pytest.raises(ClaimError, match="subject, verb, object"):
        checks.links(model, ["p eats s"])
    assert checks.links(model.at(c=2), [eats]).holds is False
    assert plots.links(model.at(c=2)) == [("s", "competes with", "p")]


def test_joined_checks_keep_each_proof_once():
    one, two = (checks.Check(True, "theorem", "So.", proof=text) for text in ("One.", "Two."))
    for joined in (
        one & two & one,
        checks.every([one, two], "Both."),
        checks.theorem("a theorem", one, two),
        checks.counterexample(False, [one, two]),
    ):
        assert joined.proof == "One.\n\nTwo."


def test_a_sign_at_the_root_of_a_cubic_is_decided_though_a_part_is_zero():
    s = sp.Symbol("s")
    root = sp.CRootOf(s**3 + 3 * s**2 - 7 * s - 5, 2)
    zero = root + 1 - sp.CRootOf(s**3 - 10 * s + 4, 2)
    assert checks.compare(root * zero, "==", 0).holds is True
    assert checks.compare(root * zero + 1, ">", 0).holds is True
    assert checks.compare(root * zero - root, ">", 0).holds is False
    assert checks.compare(root, "!=", sp.Rational(root.evalf(200))).holds is True
    assert checks.compare(zero**2, "<", sp.Rational(1, 10**300)).holds is not False
    assert checks.compare(sp.pi * zero, "!=", 0).holds is not True
