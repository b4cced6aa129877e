"""What a card shows: its weight, the boxes round what differs, and the generated sentences."""

import json
import re
from pathlib import Path

import pytest
import sympy as sp

from foodweb import Chapter, checks, theorems
from foodweb._claims.cards import card
from foodweb._claims.differences import marked
from foodweb._claims.records import records_in
from foodweb._publishing.execution import chapters
from foodweb._publishing.site.errata import Paper, errata_table
from foodweb.notation import in_words, latex, markup

a, b, c, x, y = sp.symbols("a b c x y", positive=True)
YES, NO = checks.exactly(True, "yes"), checks.Check(False, "exact", "no")
FALSE = {"check": NO, "expect": "refuted", "correction": "c", "repair": YES}
RELEASED = Path(__file__).parents[1] / "release" / "0.1.0" / "tutorial.ipynb"


def bracketed(tex):
    """A marked formula with each box written as [ ]."""
    while box := re.search(r"\\bbox\[[^]]*\]\{(\{\})?", tex):
        end, depth = box.end(), 1
        while depth := depth + {"{": 1, "}": -1}.get(tex[end], 0):
            end += 1
        tex = f"{tex[: box.start()]}[{tex[box.end() : end]}]{tex[end + 1 :]}"
    return tex


@pytest.mark.parametrize(
    ("printed", "corrected"),
    [
        ("m y_{1} - [d_{1}] y_{2}", "m y_{1} - [d_{2}] y_{2}"),
        ("a [- b] + c", "a [+ b] + c"),
        ("a [+ b] + c [+ d]", "a [+ e] + c [+ f]"),
        ("a + b", "a + b [- c x]"),
        (r"\frac{r_2}{[a_1]}", r"\frac{r_2}{[a_2]}"),
        (r"x \left(r - [a] x\right)", r"x \left(r - [b] x\right)"),
        (r"(0,[1],0)", r"(0,[2],0)"),
        (r"d \mathrel{[>]} e", r"d \mathrel{[<]} e"),
        (r"[\dot U] < 0", r"[\dot V] < 0"),
        (r"2 [\tfrac12 x]", r"2 [\tfrac13 x]"),
        (r"y [x^+]", r"y [x^-]"),
        ("a - [b]", "a - [c]"),
        (r"\frac{1}2", r"\frac{1}3"),
        (r"\big(a + b\big)", r"\big(a + c\big)"),
        (r"y [\text{if a}]", r"y [\text{if b}]"),
        (r"\frac{1}{2} [x_{1}]", r"\frac{1}{2} [x_{2}]"),
        (r"\frac{[1]}{2} x_{12}", r"\frac{[3]}{2} x_{12}"),
        (
            r"\begin{matrix}a&[0]\\ [d]&1\end{matrix}",
            r"\begin{matrix}a&[b]\\ d[-e]&1\end{matrix}",
        ),
        ("a + b", "b + a"),
        ("x_1", "x_{1}"),
        (r"\begin{aligned}A&=1\\B&=2\end{aligned}", r"\left(\begin{matrix}1\\3\end{matrix}\right)"),
        (r"\begin{matrix}1\\2\end{matrix}", r"\begin{matrix}1\\2\\3\end{matrix}"),
        ("{a", "b"),
        ("a)", "b"),
        (r"\left(a}", "b"),
    ],
)
def test_boxes_stand_round_what_differs(printed, corrected):
    plain = (re.sub(r"\\mathrel\{\[(.)\]\}|[][]", r"\1", tex) for tex in (printed, corrected))
    found = (bracketed(tex).replace(" ", "") for tex in marked(tuple(plain), ("#000", "#111")))
    assert list(found) == [printed.replace(" ", ""), corrected.replace(" ", "")]


@pytest.mark.parametrize("path", [*chapters().values(), RELEASED], ids=lambda path: path.stem)
def test_boxes_change_nothing_else_in_a_stored_formula(path):
    def letters(tex):
        return re.sub(r"\\mathrel|[][{}]", "", tex)

    records = records_in(json.loads(path.read_text(encoding="utf-8")))
    assert all(record["id"].replace("/", "-") in card(record) for record in records)
    for pair in ((record["printed"], record["corrected"]) for record in records):
        if all(pair):
            found = marked(pair, ("#000", "#111"))
            assert [letters(bracketed(tex)) for tex in found] == list(map(letters, pair))


def test_an_entry_that_is_only_written_otherwise_is_not_boxed(published):
    printed, derived = sp.Matrix([a * (b + c), x]), sp.Matrix([a * b + a * c, y])
    slip = {"expect": "misprint", "correction": "c"}
    Chapter("p").formula("c", "", "", printed=printed, derived=derived, corrected=derived, **slip)
    assert re.findall(r"\[(\w[^]]*)\]", bracketed(card(published[0]))) == ["x", "y"]


@pytest.mark.parametrize(
    ("options", "shown", "folded"),
    [
        ({"check": YES}, ["stated"], ["yes"]),
        (FALSE | {"expect": "misprint", "correction": "mended"}, ["stated", "mended"], [" no<"]),
        (FALSE | {"correction": "mended"}, ["stated", "mended", " no<", " yes<"], []),
    ],
)
def test_weight_follows_the_verdict(options, shown, folded, published):
    Chapter("p").claim("c", "here", "stated", **options)
    whole = card(published[0])
    visible = re.sub(r"</summary>.*</details>", "", whole, flags=re.DOTALL)
    assert all(text in visible for text in shown)
    assert all(text in whole and text not in visible for text in folded)


def test_a_theorem_shows_its_steps_and_who_argued(rosenzweig, published):
    paper, theorem = Chapter("p"), theorems.bounded(rosenzweig)
    paper.claim("machine", "", "", check=theorem)
    paper.claim("prose", "", "", check=checks.theorem("a theorem", YES))
    machine, prose = map(card, published)
    assert machine.count("<li>") == len(theorem.steps)
    shown = ["by machine", theorem.statement, latex(theorem.function), *theorem.steps]
    assert all(markup(text) in machine for text in shown)
    assert "in prose" in prose
    assert "in prose" in card({k: v for k, v in published[1].items() if k != "argument"})


def test_a_proof_is_folded_under_its_outline(published):
    outlines = {"check": checks.exactly(False, "First outline."), "repair": YES}
    Chapter("p").claim("c", "", "", **FALSE | outlines)
    whole = card(published[0] | {"proof": "First proof.", "correction_proof": "Second proof."})
    folded = r'(?s)<details class="fw-proof".*?The whole proof.*?(\w+) proof\.</p>\n</details>'
    assert re.findall(folded, whole) == ["First", "Second"]
    assert re.sub(folded, "", whole) == card(published[0])


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        (FALSE, "false."),
        (FALSE | {"expect": "misprint"}, "false as printed."),
        ({"check": checks.editorial(None, "It stays low."), "expect": "undecided"}, "undecided."),
    ],
)
def test_what_did_not_hold_is_not_stated_as_fact(options, outcome, published):
    Chapter("p").claim("c", "", "It is so.", **options)
    Chapter("p").claim("d", "", "It is so.", check=YES)
    doubted, confirmed = (re.sub("<[^>]*>", "", card(record)) for record in published)
    assert "Claimed: It is so." in doubted
    assert f"the claim is {outcome}" in doubted
    assert "claim" not in confirmed.lower()


def test_a_long_detail_is_listed_by_whole_sentences(published):
    steps = [r"See Eq. $3$, e.g. $x$ in Fig. Two.", r"$a = 1.\ B. C$ holds.", "So " * 100 + "on."]
    Chapter("p").claim("c", "", "", check=checks.exactly(True, " ".join(steps)))
    assert card(published[0]).count("<li>") == len(steps)


@pytest.mark.parametrize(
    ("check", "detail"),
    [
        (
            lambda: checks.identical([a, b], [b, a]),
            "In entry 1, the derivation gives $b$, not $a$. They also differ in entry 2.",
        ),
        (
            lambda: checks.identical(sp.diag(a, b), sp.diag(a, -b)),
            "In row 2, column 2, the derivation gives $- b$, not $b$.",
        ),
        (
            lambda: checks.identical({"x": 1, "y": 2}, {"y": 3, "x": 1}),
            "In the entry for $y$, the derivation gives $3$, not $2$.",
        ),
        (
            lambda: checks.identical(c * x - a * y, c * x - b * y),
            r"The stated formula minus the derived one is $- y \left(a - b\right)$.",
        ),
        (
            lambda: checks.identical(x, 2 * x, at={x: 0.5}),
            r"Take $x = 0.5$. The stated formula gives $\frac{1}{2}$ and the derived one $1$.",
        ),
        (
            lambda: checks.identical(abs(x - 2), x - 2),
            "Take $x = 1$. The stated formula gives $1$ and the derived one $-1$.",
        ),
        (lambda: checks.proved(x > 1, x > 2, "It is large."), "It is large."),
        (
            lambda: checks.proved(x**2 > x, x > 1),
            "By z3's decision procedure, $x^{2} > x$ whenever $x > 1$.",
        ),
        (lambda: checks.proved(x**2 > x), "Take $x = 1$. Then $x^{2} > x$ would say $1 > 1$."),
        (
            lambda: checks.counterexample(x > y, at={x: 2, y: 3}),
            "Take $x = 2$ and $y = 3$. Then $x > y$ would say $2 > 3$.",
        ),
        (lambda: checks.counterexample(NO, at={x: 2}), "Take $x = 2$. no"),
    ],
)
def test_generated_sentences(check, detail):
    assert check().detail == detail


def test_a_point_in_words_is_exact():
    point = {a: sp.Rational(1, 5000), b: sp.Rational(1, 3), c: sp.Rational(1234567, 10**4)}
    assert in_words(point) == (r"$a = 0.0002$, $b = \frac{1}{3}$ and $c = \frac{1234567}{10000}$")
    ones = dict.fromkeys(sp.symbols("p:6"), sp.S.One)
    assert in_words(ones | {a: sp.S(2)}) == "$a = 2$ and all other symbols equal to $1$"


def test_the_errata_table_puts_consequences_under_their_root(published):
    paper, tag = Chapter("p"), "<img src=x>"
    paper.claim("root", tag, tag, **FALSE | {"expect": "misprint"})
    paper.claim("other", "", "", **FALSE)
    paper.claim("spoilt", "", "", follows="root", headline="!", **FALSE)
    old = records_in(json.loads(RELEASED.read_text(encoding="utf-8")))
    table = errata_table([Paper(f'">{tag}', tag, published), Paper("old", "Old", old)])
    order = ["p-root", "p-spoilt", "p-other", "tutorial-theorem-1"]
    assert re.findall(' id="([^"]*)" data-paper', table) == order
    assert (table.count("Root error"), table.count("fw-consequence")) == (1, 1)
    assert "<img" not in table
    assert "<form" not in errata_table([Paper("none", "None", [])])


@pytest.mark.parametrize(
    "odd",
    [
        sp.Integral(sp.exp(-x), (x, 0, sp.oo)),
        sp.Derivative(sp.Function("f")(x), x),
        sp.Piecewise((x, x > 1), (0, True)),
        sp.MatrixSymbol("M", 2, 2),
        sp.Min(x, y) + sp.I * sp.pi,
        sp.Symbol("x") + 0.1,
        sp.Poly(x**2 + 1),
        sp.Eq(x, y),
        sp.oo,
        {"x": x},
        (),
    ],
    ids=str,
)
def test_any_formula_can_be_shown_beside_another(odd, published):
    Chapter("p").claim("c", "", "", printed=x, corrected=odd, **FALSE)
    Chapter("p").claim("c", "", "", printed=odd, corrected=x, **FALSE)
    assert all("fw-printed" in card(record) for record in published)
