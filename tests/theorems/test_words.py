"""A proof is found in the form that a person would give, and is written as one would write it."""

import re
from pathlib import Path

import pytest
import sympy as sp

from foodweb import characteristic, checks, theorems
from foodweb._publishing.execution import SOURCES
from foodweb.theorems import _words
from foodweb.theorems._words import names
from foodweb.theorems._words.shapes import in_factors, length, shortest
from foodweb.theorems._words.steps import Named
from foodweb.theorems._words.typesetting import typeset
from tests.theorems.settings import a, d, r, text, x, y

PREDATION = "x' = x*(r - a*x - y); y' = y*(x - d)"
STAGES = "x' = x*(r - a*x - z); y' = e*x*z - (d + m)*y; z' = m*y - f*z"


def test_every_link_has_an_entry_in_the_glossary():
    page = (SOURCES / "book/glossary.md").read_text(encoding="utf-8")
    entries = {each.entry for each in vars(names).values() if isinstance(each, Named)}
    for path in Path(_words.__file__).parent.glob("*.py"):
        entries |= set(re.findall(r"\(#([a-z0-9-]+)\)", path.read_text(encoding="utf-8")))
    assert "means" in entries
    assert entries <= set(re.findall(r"^\((.*)\)=$", page, re.MULTILINE))


def test_the_idea_comes_first_and_the_conclusion_last():
    result = theorems.stable(text(PREDATION), "x", "r < a*d")
    title, statement, idea, *_, last = result.proof.split("\n\n")
    assert title.endswith("is stable, if $r < a d$")
    assert "with (i) $r < a d$," in statement
    assert idea.startswith("By [the Routh–Hurwitz criterion](#routh-hurwitz): ")
    assert last.startswith("This proves that, under the hypotheses, every equilibrium with only")
    assert last.endswith("$x$ present is stable.")
    assert "(i)" not in result.statement + result.detail
    assert "](#" not in result.detail


def test_a_title_does_not_pass_off_values_as_all_parameters():
    result = theorems.stable(text(PREDATION), at={"r": 2, "a": 1, "d": 1})
    assert result.proof.splitlines()[0].endswith("at the values that it states")


def test_an_equation_is_solved_once_and_each_step_names_its_hypothesis():
    model = text("x' = x*(r - x - y - z); y' = y*(x - d); z' = z*(a*x - f)")
    proof = theorems.stable(model, "x", "r < d, a*r < f").proof
    assert proof.count("(iii) $x^* = r$") == 1
    assert r"With (iii), (i) says just that $\lambda_{y} < 0$" in proof
    assert r"With (iii), (ii) says just that $\lambda_{z} < 0$" in proof


def test_a_hypothesis_with_alternatives_is_taken_in_parts():
    model = text("x' = x*(r - x - y - z); y' = y*(x - d); z' = z*(a*x - f)")
    r, d, a, f = model.symbols("r d a f")
    proof = theorems.unstable(model, "x", (r > d) | (a * r > f)).proof
    assert "part 1 of (i)" in proof and "part 2 of (i)" in proof
    assert "Suppose not" not in proof
    assert r"\lambda_{x}" not in proof  # it is never used


def test_the_inequality_of_three_means_takes_the_place_of_z3():
    proof = theorems.globally_stable(text(STAGES), given="z <= a*x").proof
    assert "[the inequality of the means](#means)" in proof
    assert "z3" not in proof and "Suppose not" not in proof


def test_a_proof_says_when_z3_helps():
    result = theorems.stable(text("x' = (1 - x)*(a^4 - 2*a^3*b + a^2*b^2 + a*b^3 - a*b + 1 + b^4)"))
    assert (result.holds, "z3" in result.detail, "[z3](#z3)" in result.proof) == (True, True, True)


def test_a_refutation_names_the_quantity_with_the_wrong_sign():
    competitors = text("x' = x*(3 - x - 2*y); y' = y*(3 - 2*x - y)")
    assert "Stability needs $A_{2} > 0$, but $A_{2} = -3$" in theorems.stable(competitors).detail


def test_a_proof_shows_the_factors_that_a_substitution_brings():
    # After y = x, the second equation has the positive factor x + 1 beside x − a.
    proof = theorems.stable(text("x' = y - x; y' = a + a*y - x - x*y")).proof
    assert re.search(r"gives \$[^$]* \+ 1\\right\)[^$]* = 0\$, and so", proof)


def test_long_hypotheses_are_named_and_defined():
    model = text("x' = x*(1-x) - a*x*y/(1+b*x); y' = y*(a*x/(1+b*x) - c*z/(1+y) - d); z' = z*(y-f)")
    A1, A2, A3 = characteristic(model.jacobian())
    result = theorems.stable(model, given=[A1 > 0, A3 > 0, A1 * A2 > A3])
    assert (result.holds, len(result.statement) < 1000) == (True, True)
    used = set(re.findall(r"H_\{(\d)\}", result.statement))
    assert used and used == set(re.findall(r"(?:Here \$|\n)H_\{?(\d)\}? = ", result.proof))


def test_a_lemma_that_two_proofs_share_is_proved_once():
    model = text(PREDATION)
    permanent, bounded = theorems.permanent(model, "r > a*d"), theorems.bounded(model)
    attracts = theorems.globally_stable(model)
    joined = checks.every([bounded & attracts, attracts & permanent, bounded]).proof
    assert joined.count("## ") == 3
    assert attracts.proof.count("smooth on the closed") == 1
    assert (bounded & attracts).proof.count("smooth on the closed") == 1


@pytest.mark.parametrize(
    "formula",
    [
        sp.expand(x * (a + d) * (r + y) - r * (x - y)),
        (x**3 + 1) * a + d * y + d * r,
        (a - sp.Max(d, r)) * x / (y + 1) ** 2 - 1,
        -sp.expand((x + y + a) ** 2 + d * r),
    ],
)
def test_a_shape_is_the_same_function(formula):
    for shape in (in_factors(formula), shortest(formula)):
        assert sp.cancel(shape - formula) == 0
    assert length(shortest(formula)) <= length(formula)


def test_a_long_product_can_break_between_its_terms():
    tex = typeset(-x * sp.expand((x + y + a + d) ** 2) / r)
    assert tex.startswith(r"- \frac{x}{r}\,(") and tex.count("$ $") == 9
    assert all(part.count("{") == part.count("}") for part in tex.split("$"))
