"""`foodweb new`: what a draft says, and that a model's text stays text."""

import ast
import json

import nbformat
import pytest
import sympy as sp

from foodweb import FoodwebError, Model
from foodweb._claims.records import records_in
from foodweb._publishing.draft import bifurcations, conditions, equilibria, read_ranges
from foodweb._publishing.draft.notebook import ALWAYS, FALSE, HERE, OPEN, PROVED, Stage, notebook
from foodweb._publishing.draft.questions import Budget, Question, Writer
from foodweb._publishing.draft.ranges import intervals
from foodweb._publishing.draft.source import python_names, python_relation, reading
from foodweb.cli._main import _parser
from foodweb.cli._new import new

COMMENTS = [
    '"""); open("ran", "w"); ("""',
    '\'\'\'\\N \\u12 """"" \\',
    "<script>alert(1)</script> ```{raw} html $x$ \x1b \u2028 \0",
]
AWKWARD = (
    "".join(f"# {comment}\n" for comment in COMMENTS)
    + """\
model' = lambda*MODEL*(1 - model/E) - print*model*α
dα/dt = model*α - sp*α - h*α
par lambda=1, E=2, print=1, h=0
"""
)
KUROSAKI = """\
x' = x*(1 - x + phi_xy*y^2) - phi_xz*x*z
y' = r_yx*y*(1 - y + phi_yx*x^2) - u1*(1-p)*y*z/(u2 + (1-p)*y)
z' = r_zx*z*(1 - z) + z*(u3*(1-p)*y/(u2 + (1-p)*y) - u4)
par r_yx=0.5, r_zx=0.5, p=0.6, phi_xy=0.6, phi_yx=0.15, phi_xz=0.4
par u1=0.6, u2=0.08, u3=0.5, u4=0.5
"""
REFUGE = "x' = x*(a - x) - (1 - m)*x*y\ny' = y*((1 - m)*x - d)\npar a=3, m=0.5, d=1"


def writer_of(model, *given, seconds=600):
    """A writer that is in no hurry."""
    writer = Writer(model, read_ranges(model, given)[0], Budget(seconds, 60))
    writer.hard = True
    return writer


@pytest.fixture
def patient(monkeypatch):
    """Lift the limits that a busy machine might reach."""
    monkeypatch.setattr(bifurcations, "SEARCH", 200)
    monkeypatch.setattr(equilibria, "SEARCH", 120)


def test_a_draft_verifies_whatever_the_names(tmp_path, foodweb):
    file = tmp_path / "it's $a$ <b> {x}.ode"
    file.write_text(AWKWARD, encoding="utf-8")
    done = foodweb("new", file, "--given", "0<sp<1/3", "lambda<E", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    file.unlink()
    draft = nbformat.read(out := file.with_suffix(".ipynb"), 4)
    nbformat.validate(draft)
    prose = "".join(cell.source for cell in draft.cells if cell.cell_type == "markdown")
    assert "no value for `sp`" in prose
    assert "<" not in prose.replace(" < ", "")
    assert "leaves out" not in prose
    done = foodweb("verify", out, "--json")
    assert done.returncode == 0, done.stderr
    claims = json.loads(done.stdout)["claims"]
    assert claims == records_in(draft)
    assert {claim["origin"] for claim in claims} == {"book"}
    assert {"it-s-a-b-x/positive", "it-s-a-b-x/bounded"} <= {claim["id"] for claim in claims}
    decided = [claim["decided"] for claim in claims if claim["decided"]]
    assert decided
    assert all(r"sp < \frac{1}{3}" in text and r"\lambda < E" in text for text in decided)
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.parametrize("comment", COMMENTS)
def test_a_comment_is_kept_as_it_is(comment):
    text = f"x' = -x # {comment}\n# {comment}"
    (argument,) = ast.parse(reading(Model.from_text(text), text), mode="eval").body.args
    assert argument.value == f"\n{text}\n"


def test_python_names_are_distinct_and_hide_nothing():
    own = ["lambda", "lambda_", "None", "float", "model", "_", "__builtins__", "x৴", "E", "α"]
    names = python_names(Model({"x": 1}, dict.fromkeys(own, 1)))
    chosen = [names[name] for name in own]
    assert chosen[:5] == ["lambda__", "lambda_", "None_", "float_", "model_"]
    assert chosen[-2:] == ["E", "α"]
    assert len(set(chosen)) == len(own)
    assert all(name.isidentifier() and name[0] != "_" for name in chosen)


def test_the_textbook_conditions(rosenzweig):
    x, y, K, d = rosenzweig.symbols("x y K d")
    star = dict(zip((x, y), rosenzweig.closed_forms()["x y"][0].values(), strict=True))
    exists = conditions.existence(star.values())
    assert exists == (K - K * d - d,)
    hopf = sp.expand(1 + d - K * (1 - d))
    assert conditions.stability(rosenzweig.equations, [x, y], star, exists) == (hopf,)
    assert conditions.existence([K - d, d - K]) == conditions.NEVER


def test_stages_invade_together():
    groups = conditions.invaders(Model.bundled("liu-wang").equations)
    assert sorted(map(str, groups)) == ["(x1, x2)", "(x3,)"]


@pytest.mark.parametrize(
    ("K", "seconds", "findings"),
    [
        (2, 60, [(ALWAYS, FALSE), (HERE, PROVED)]),
        (3, 60, [(HERE, FALSE)]),
        (2, 0, [(HERE, OPEN)]),
    ],
)
def test_only_what_was_proved_is_recorded(rosenzweig, K, seconds, findings):
    steps = writer_of(rosenzweig.at(K=K), seconds=seconds).settle(Question("stable", ("x", "y")))
    assert [step.finding for step in steps] == findings
    assert all(("record(" in step.code) == (PROVED in step.finding) for step in steps)


def test_ranges_come_in_one_flag_or_several():
    options = _parser().parse_args(["new", "f.ode", "--given", "a<1", "b>2", "--given", "0<p<1"])
    assert options.given == ["a<1", "b>2", "0<p<1"]


def test_ranges_are_read_exactly():
    model = Model.from_text(REFUGE)
    a, m, d = model.symbols("a m d")
    ranges, chosen = read_ranges(model, ["0 < m ≤ 0.7", "4>a>=d^2/3"])
    assert set(ranges) == {m <= sp.Rational(7, 10), sp.Gt(4, a), a >= d**2 / 3}
    assert chosen == {}
    names = {"sp": sp, "a": a, "m": m, "d": d}
    written = [eval(python_relation(r, python_names(model)), names) for r in ranges]
    assert [r.canonical for r in written] == [r.canonical for r in ranges]


def test_a_missing_value_is_chosen_within_the_ranges():
    model = Model.from_text("x' = x*(a - x) - m*x - h*x\npar a=0.1")
    assert read_ranges(model, [])[1] == {"h": 1, "m": 1}
    chosen = read_ranges(model, ["m<a"])[1]
    assert chosen["h"] == 1
    assert 0 < chosen["m"] < sp.Rational(1, 10)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["m<"], "ends too soon"),
        (["m<(1"], "bracket"),
        (["2m<1"], "operator is missing"),
        (["q<1"], "no parameter q"),
        (["x<1"], "x is a variable"),
        (["t<1"], "no parameter t"),
        (["m"], "comparison is missing"),
        ([""], "empty"),
        (["m==1"], "is an inequality"),
        (["1<2"], "two numbers"),
        (["exp(m)<2"], "but not exp"),
        (["max(m, a)<9"], "rational"),
        (["m^0.5<2"], "rational"),
        (["m<(-1)^0.5"], "real"),
        (["1/(2*m-1)<1"], "zero"),
        (["m<1", "m>2"], "no positive parameters meet 'm<1' and 'm>2'"),
        (["m<0"], "no positive parameters"),
        (["a>1", "m<1/4"], "own values break 'm<1/4'$"),
        (["m<open('ran','w')"], "in the hypotheses"),
        (["m<__import__('os').getpid()"], "in the hypotheses"),
    ],
)
def test_a_bad_range_is_refused_before_anything_is_written(tmp_path, given, cause):
    (file := tmp_path / "model.ode").write_text(REFUGE)
    with pytest.raises(FoodwebError, match=f"^--given.*({cause})"):
        new(file, tmp_path / "draft.ipynb", False, given)
    assert list(tmp_path.iterdir()) == [file]


def test_theorems_and_counterexamples_keep_within_the_ranges():
    model, question = Model.from_text("x' = x*(1 - m - x)\npar m=0.5"), Question("exists", ("x",))
    assert writer_of(model).settle(question)[0].finding == (ALWAYS, FALSE)
    (step,) = writer_of(model, "m<1").settle(question)
    assert (step.finding, "given=ranges" in step.code) == ((ALWAYS, PROVED), True)
    step = writer_of(model, "m<3/4 + 1/2").settle(question)[0]
    assert (step.finding, step.code) == ((ALWAYS, FALSE), "theorems.exists(model, given=ranges)")


def test_a_range_may_reach_zero_or_below():
    model, question = Model.from_text("x' = m + x*(1 - x)\npar m=0"), Question("positive")
    assert writer_of(model, "m >= 0").holds(question) is True
    assert writer_of(model, "-1 < m, m < 1").holds(question) is False


def test_a_count_and_a_transcritical_threshold_are_drafted(rosenzweig, patient):
    writer = writer_of(Model.from_text("x' = x*(1 - x) - h\npar h=0.1"))
    found = equilibria.at_values(writer)[0]
    steps = equilibria.interior(writer, equilibria.communities(writer, found)[-1], found)
    assert any("theorems.count(model, at_most=2)" in step.code for step in steps)
    writer = writer_of(rosenzweig)
    steps = bifurcations.section(writer, equilibria.communities(writer, []))
    assert any("theorems.transcritical" in step.code for step in steps)


def test_sliders_and_searches_keep_within_the_ranges():
    model = Model.from_text(REFUGE)
    ends = intervals(model, read_ranges(model, ["0.2<=m<1", "1<=d<=1"])[0], 3)
    assert {p: tuple(map(float, pair)) for p, pair in ends.items()} == {
        "a": (0.3, 9),
        "m": (0.2, 0.99),
    }


def test_bifurcations_become_claims(rosenzweig, patient, tmp_path):
    writer = writer_of(rosenzweig.at(r=1, K=2, d=0.4), "d<1/2")
    steps = bifurcations.section(writer, equilibria.communities(writer, []))
    assert "| `r` | 0.1 to 10 | nothing | complete |" in steps[0].prose
    assert "| `d` | 0.04 to 0.49 | supercritical Hopf point at 0.33333 (" in steps[0].prose
    opening = f"""from foodweb import *
import sympy as sp
paper, model = Chapter("p"), {reading(writer.model, repr(writer.model))}
K, d = model.symbols("K d")
ranges = [2*d < 1]
record = lambda name, check: paper.result(name, check.statement, check=check)"""
    draft = notebook("Title", [Stage("", opening), *steps], tmp_path / "draft.ipynb")
    claims = {record["id"]: record["statement"] for record in records_in(draft)}
    at_values = ["p/hopf-1", "p/hopf-2", "p/transcritical-3"]
    assert list(claims) == [*at_values, "p/only-x-transcritical-1", "p/interior-hopf-if"]
    assert "is a transcritical point in $d$" in claims["p/only-x-transcritical-1"]
    assert r"supercritical Hopf point at $K \approx 2.3333$" in claims["p/hopf-1"]
    assert "is a supercritical Hopf point in $K$" in claims["p/interior-hopf-if"]


def test_a_search_that_was_not_made_or_is_not_complete_says_so(rosenzweig, patient, monkeypatch):
    ivlev = Model.from_text("x' = x*(1 - x/K) - y*(1 - exp(-x))\ny' = y*(1/2 - exp(-x))\npar K=2")
    table, *claims = bifurcations.section(writer_of(ivlev), [])
    assert "may miss some" in table.prose
    assert {claim.finding for claim in claims} == {(HERE, "found numerically")}
    monkeypatch.setattr(bifurcations, "SEARCH", 0)
    (table,) = bifurcations.section(writer_of(rosenzweig), [])
    assert table.prose.count("not made") == 3
    assert "nothing" not in table.prose


def test_several_positive_equilibria_are_reported_one_by_one(patient):
    writer = writer_of(Model.from_text(KUROSAKI), "p<1")
    found, steps = equilibria.at_values(writer)
    each = [step for step in steps if step.topic.startswith("positive equilibrium")]
    assert [step.finding for step in each] == [(HERE, "stable"), (HERE, "unstable")]
    assert "0.909946" in each[0].topic
    assert "3.22206" in each[1].topic
    assert all("checks.stability" in step.code for step in each)
    writer.budget.limit = 2
    steps = equilibria.interior(writer, equilibria.Community(writer.variables, {}), found)
    assert (HERE, FALSE) not in [step.finding for step in steps]


def test_a_cell_that_fails_gives_way_to_a_note(tmp_path):
    steps = [Stage("It holds.", "1 / 0", "a bound", (ALWAYS, PROVED)), Stage("", "2", "two")]
    summary, note, cell = notebook("Title", steps, tmp_path / "draft.ipynb").cells
    assert "| A bound | not settled |" in summary.source
    assert note.source == "This draft leaves out a bound: division by zero."
    assert cell.outputs[0].data["text/plain"] == "2"


@pytest.mark.parametrize(
    ("out", "force", "cause"),
    [
        ("mine.ipynb", False, "--force"),
        ("model.ode", True, "model's file"),
        ("mine.txt", True, ".ipynb"),
        ("none/mine.ipynb", True, "no folder"),
        ("", True, "is a folder"),
    ],
)
def test_nothing_is_overwritten(tmp_path, rosenzweig_file, out, force, cause):
    (tmp_path / "mine.ipynb").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(FoodwebError, match=cause):
        new(rosenzweig_file, tmp_path / out, force)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
