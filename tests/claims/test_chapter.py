import json

import numpy as np
import pytest
import sympy as sp

from foodweb import Chapter, ClaimError, Model, ModelError, checks, explore, plots
from foodweb._claims.cards import card, summary
from foodweb._claims.records import errata
from foodweb.results import Equilibrium

x, y = sp.symbols("x y", positive=True)
YES, NO = checks.exactly(True, "yes"), checks.Check(False, "exact", "no")
SAID = checks.editorial(True, "said")


@pytest.mark.parametrize(
    ("check", "holds", "evidence"),
    [
        (lambda: checks.identical((x + y) ** 2, x**2 + 2 * x * y + y**2), True, "symbolic"),
        (lambda: checks.identical(sp.log(x * y), sp.log(x) + sp.log(y)), True, "symbolic"),
        (lambda: checks.identical(0.1, sp.Rational(1, 10)), True, "exact"),
        (lambda: checks.identical([x, x], [x, x + sp.Rational(1, 10**50)]), False, "exact"),
        (lambda: checks.identical(x, y, at={x: 1, y: 1}), None, "symbolic"),
        (lambda: checks.identical(sp.zoo, sp.zoo), None, "symbolic"),
        (lambda: checks.counterexample(x > y, x > 1, at={x: 2, y: 3}), False, "exact"),
        (lambda: checks.counterexample(x > y, x > 2, at={x: 2, y: 3}), None, "exact"),
        (lambda: checks.counterexample(x < y, at={x: 2, y: 3}), None, "exact"),
        (lambda: checks.counterexample(x > y, at={x: 2}), None, "exact"),
        (lambda: checks.counterexample(False, checks.numerically(True, "")), False, "numerical"),
        (lambda: checks.eigenvalues(sp.Matrix([[0, x], [x, 0]]), [x, -x]), True, "symbolic"),
        (lambda: checks.eigenvalues(sp.diag(x, x, y), [x, y, y]), False, "exact"),
        (lambda: checks.proved(x > 1, x > 2), True, "symbolic"),
        (lambda: checks.proved(x > 2, x > 1), False, "exact"),
        (lambda: checks.close({"a": 1, "b": 2}, {"b": 2, "a": 1}, 1e-9, ""), True, "numerical"),
        (lambda: checks.close(1.1, 1, 0.01, ""), False, "numerical"),
        (lambda: checks.close(np.nan, 1, 0.01, ""), None, "numerical"),
        (lambda: checks.theorem("a theorem", YES), True, "theorem"),
        (lambda: checks.theorem("a theorem", YES, NO), None, "theorem"),
        (lambda: checks.theorem("a theorem", checks.numerically(True, "")), True, "numerical"),
        (lambda: YES & NO, False, "exact"),
        (lambda: checks.identical({"y": 1, "x": 2}, {"x": 1, "y": 2}), False, "exact"),
        (lambda: checks.identical([{"y": 1, "x": 2}], [{x: 2, y: 1}]), True, "exact"),
        (lambda: checks.identical(0.1 * x + 0.2 * x, 0.3 * x), None, "numerical"),
        (lambda: checks.identical(x / 0.3, 10 * x / 3), True, "symbolic"),
        (lambda: checks.theorem("a theorem", SAID), True, "editorial"),
        (lambda: checks.identical(x, x) & SAID, True, "editorial"),
        (lambda: checks.every([SAID, checks.numerically(True, "")]), True, "editorial"),
        (lambda: checks.counterexample(checks.numerically(False, "")), False, "numerical"),
        (lambda: checks.counterexample(NO, SAID), False, "editorial"),
        (lambda: checks.counterexample(NO, checks.theorem("a theorem", YES)), False, "theorem"),
        (lambda: checks.counterexample(x <= 0.3, at={x: 0.3}), None, "exact"),
        (lambda: checks.exactly(x > 0.1 + 0.2, "", at={x: 1}), None, "numerical"),
        (lambda: checks.exactly(x**2 >= 2, "", at={x: sp.sqrt(2)}), True, "exact"),
        (lambda: checks.compare(sp.sqrt(2), "<", sp.Rational(3, 2)), True, "exact"),
        (lambda: checks.compare(2**0.5, ">", 2), False, "numerical"),
        (lambda: checks.compare(np.nan, "!=", 2), None, "numerical"),
        (
            lambda: checks.stability(Equilibrium({"x": sp.S.One}, "stable", ()), "stable"),
            True,
            "exact",
        ),
        (
            lambda: checks.stability(Equilibrium({"x": 1.0}, "stable", ()), "unstable"),
            False,
            "numerical",
        ),
        (
            lambda: checks.stability(Equilibrium({"x": 1.0}, "undecided", ()), "stable"),
            None,
            "numerical",
        ),
    ],
)
def test_checks(check, holds, evidence):
    found = check()
    assert (found.holds, found.evidence) == (holds, evidence)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: checks.every([]),
        lambda: checks.numerically([], ""),
        lambda: checks.numerically(0.3, ""),
        lambda: checks.exactly(np.float64(1) > 0, ""),
        lambda: checks.identical([x], [x, x]),
        lambda: checks.identical(x, sp.Symbol("x", negative=True)),
        lambda: checks.counterexample(x > 1, at={x: -1}),
        lambda: YES and NO,
        lambda: checks.every([True]),
        lambda: checks.proved([]),
        lambda: checks.proved(x > k for k in []),
        lambda: checks.exactly([], ""),
        lambda: checks.counterexample([]),
        lambda: checks.close([], [], 1, ""),
        lambda: checks.close(1, 2, np.inf, ""),
        lambda: checks.identical({"x": 1}, {"y": 1}),
        lambda: checks.Check(True, "anything", ""),
        lambda: checks.editorial("yes", ""),
        lambda: checks.compare(x, ">", 1),
        lambda: checks.compare(True, "==", 1),
        lambda: checks.compare(1, "=", 1),
    ],
)
def test_checks_refuse_to_pass_emptily(misuse):
    with pytest.raises(ClaimError):
        misuse()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"check": NO}, "says confirmed, but the check fails"),
        ({"check": YES, "expect": "refuted"}, "says refuted, but the check holds"),
        ({"check": YES, "expect": "undecided"}, "but the check holds"),
        ({"check": NO, "expect": "misprint"}, "needs a correction"),
        ({"check": NO, "expect": "misprint", "correction": "c"}, "and its check"),
        ({"check": NO, "expect": "refuted", "repair": YES}, "say what the repair is"),
        ({"check": NO, "expect": "refuted", "correction": "c", "repair": NO}, "not confirmed"),
        ({"check": True}, "foodweb.checks"),
        ({"check": YES, "expect": "true"}, "expect is one of"),
    ],
)
def test_a_claim_stops_when_prose_and_check_differ(options, cause, published):
    with pytest.raises(ClaimError, match=f"p/c: .*{cause}"):
        Chapter("p").claim("c", "here", "stated", **options)
    assert not published


def test_a_refutation_needs_no_repair(published):
    paper = Chapter("p")
    paper.claim("bare", "", "", check=NO, expect="refuted")
    paper.claim("unchecked", "", "", check=NO, expect="refuted", correction="c")
    paper.formula("formula", "", "", printed=x, derived=y, expect="refuted")
    paper.result("ours", "", check=NO, expect="refuted")
    assert {(r["verdict"], r["correction_evidence"]) for r in published} == {("refuted", None)}
    assert [r["correction"] for r in published] == [None, "c", None, None]
    assert [r["id"] for r in errata(published)] == ["p/bare", "p/unchecked", "p/formula"]
    with pytest.raises(ClaimError, match="only a paper has misprints"):
        paper.result("ours", "", check=NO, expect="misprint")


def test_a_corrected_formula_is_checked_too(published):
    options = {"printed": x, "derived": 2 * x, "expect": "misprint", "correction": "Twice."}
    with pytest.raises(ClaimError, match="not confirmed"):
        Chapter("p").formula("c", "(1)", "stated", corrected=3 * x, **options)
    Chapter("p").formula("c", "(1)", "stated", corrected=x + x, **options)
    assert [(r["verdict"], r["printed"], r["corrected"]) for r in published] == [
        ("misprint", "x", "2 x")
    ]


def test_text_stays_text_in_a_card(published):
    tag = "<img src=x>"
    wrong = checks.exactly(False, tag)
    options = {"expect": "refuted", "correction": f"${tag}$", "printed": tag, "repair": YES}
    Chapter("p").claim("c", tag, tag, check=wrong, **options)
    assert "<img" not in card(published[0])
    stored = published[0] | dict.fromkeys(["id", "evidence", "correction_evidence"], tag)
    assert "<img" not in card(stored) + summary([stored])


def test_errata_come_most_serious_first(published):
    paper, false = Chapter("p"), {"check": NO, "correction": "c", "repair": YES}
    paper.claim("true", "", "", check=YES)
    paper.claim("slip", "", "", expect="misprint", **false)
    paper.claim("wrong", "", "", expect="refuted", **false)
    paper.claim("worst", "", "", expect="refuted", headline="!", **false)
    assert [r["id"] for r in errata(published)] == ["p/worst", "p/wrong", "p/slip"]


FALSE = {"check": NO, "expect": "refuted", "correction": "c", "repair": YES}


def test_a_consequence_names_its_root_error(published):
    paper = Chapter("p")
    paper.claim("root", "", "", **FALSE)
    paper.claim("next", "", "", follows="root", **FALSE)
    slip = {"printed": x, "derived": y, "corrected": y, "expect": "misprint", "correction": "c"}
    paper.formula("last", "", "", follows="next", **slip)
    assert [record["follows"] for record in published] == [None, "p/root", "p/root"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("c", FALSE | {"follows": "absent"}, "no earlier claim"),
        ("c", FALSE | {"follows": "true"}, "no error of the paper"),
        ("c", FALSE | {"follows": ["root"]}, "lower-case letters"),
        ("c", {"check": YES, "follows": "root"}, "a confirmed claim"),
        ("root", FALSE | {"follows": "root"}, "from itself"),
        ("root", FALSE | {"follows": "next"}, "from itself"),
    ],
)
def test_a_root_error_is_an_earlier_error(name, options, cause, published):
    paper = Chapter("p")
    paper.claim("true", "", "", check=YES)
    paper.claim("root", "", "", **FALSE)
    paper.claim("next", "", "", follows="root", **FALSE)
    with pytest.raises(ClaimError, match=cause):
        paper.claim(name, "", "", **options)


def test_later_claims_run_when_a_journal_is_kept(monkeypatch, tmp_path, published):
    monkeypatch.setenv("FOODWEB_JOURNAL", str(tmp_path / "journal"))
    paper = Chapter("p")
    paper.claim("check", "(1)", "", check=NO, follows="a misuse hides no disagreement")
    paper.claim("repair", "(2)", "", **FALSE | {"repair": NO})
    paper.claim("later", "(3)", "", follows="repair", **FALSE)
    with pytest.raises(ClaimError, match="expect is one of"):
        paper.claim("misuse", "", "", check=YES, expect="true")
    entries = map(json.loads, (tmp_path / "journal").read_text().splitlines())
    assert [entry.get("problem") or entry["record"] for entry in entries] == [
        "p/check: the chapter says confirmed, but the check fails. no",
        "p/repair: the correction is not confirmed. no",
        *published,
    ]
    assert [record["id"] for record in published] == ["p/later"]


def test_a_figure_draws_its_run_and_needs_its_check_and_labels(rosenzweig):
    run = rosenzweig.simulate({"x": 1, "y": 1}, 10)
    figure = plots.trajectory(rosenzweig, run, "x y")
    np.testing.assert_array_equal(figure.axes[0].lines[1].get_ydata(), run["y"])
    np.testing.assert_array_equal(figure.axes[1].lines[0].get_xydata().T, [run["x"], run["y"]])
    with pytest.raises(ClaimError, match="fails"):
        plots.present(figure, "A run.", NO)
    with pytest.raises(ClaimError, match="label"):
        plots.present(plots.panels(), "Nothing.", YES)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sliders": {"q": (0, 1)}}, "no parameter q"),
        ({"sliders": {"a": (2, 1)}}, "low < high"),
        ({"sliders": {"a": (0, 1)}}, "outside its slider"),
        ({"sliders": {}, "presets": {"p": {"q": 1}}}, "no parameter q"),
        ({"sliders": {}, "plane": "x"}, "two variables"),
    ],
)
def test_explorer_settings_are_checked(options, cause):
    with pytest.raises(ModelError, match=cause):
        explore(Model.bundled("farhan"), **options)
