"""The checker stands alone, and its algebra and logic reject damaged arguments."""

import ast
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

from foodweb import theorems
from foodweb.theorems import _checker, _run
from foodweb.theorems._checker.algebra.conditions import FALSE, TRUE, bare, every, sign, some
from foodweb.theorems._checker.algebra.placeholders import Ceiling, Deficit, Mean, Radical
from foodweb.theorems._checker.algebra.polynomials import Ring
from foodweb.theorems._checker.algebra.signs import Certificate, cases, replay
from foodweb.theorems._checker.algebra.sums import Solution, Sum, Term
from foodweb.theorems._checker.logic.arguments import Alternatives, Plan, SignArgument, theorem
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.rejection import Rejected
from foodweb.theorems._checker.statement import prove, refute
from foodweb.theorems._checker.textbook import bounds, decrease, stability
from foodweb.theorems._search import Search
from tests.theorems.settings import (
    ENRICHMENT,
    ONE,
    PREDATION,
    K,
    X,
    a,
    d,
    family,
    r,
    search,
    statement,
    text,
    x,
    y,
)

CHECKER = Path(_checker.__file__).parent
FILES = sorted(CHECKER.rglob("*.py"))


def test_it_imports_only_the_standard_library_sympy_and_z3():
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert node.level <= len(path.relative_to(CHECKER).parts), path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or alias.name for alias in node.names]
                tops = {name.partition(".")[0] for name in names}
                assert tops <= {*sys.stdlib_module_names, "sympy", "z3"}, path


THRESHOLD = "x' = x*(K - x); y' = y*(x - 3 - y)"
ONE_VARIABLE = ["x' = x*(x - 1)*(x - 2) - h", "x' = x - 1", "x' = 1 + x"]
# For each public function, some calls that give both verdicts.
CALLS = {
    "hopf": [(ENRICHMENT, "K", None, "K = 3"), (ENRICHMENT, "K")],
    "fold": [("x' = x*(1 - x) - h", "h", None, "4*h = 1"), (ENRICHMENT, "K")],
    "transcritical": [(THRESHOLD, "K", "x", "K = 3"), (THRESHOLD, "K", "x")],
    "saddle": [(PREDATION, "x"), (PREDATION,)],
}


@pytest.mark.parametrize("name", sorted(set(theorems.__all__) - {"Theorem"}))
def test_no_verdict_gets_around_the_checker(name, monkeypatch):
    def rejecting(*arguments):
        raise Rejected("on purpose")

    def verdicts():
        calls = CALLS.get(name, [(model,) for model in (ENRICHMENT, PREDATION, *ONE_VARIABLE)])
        options = {"exactly": 1} if name == "count" else {}
        return {getattr(theorems, name)(text(m), *more, **options).holds for m, *more in calls}

    monkeypatch.setattr(_run, "within", lambda seconds, function, *rest: function(*rest))
    assert verdicts() >= {True, False}
    monkeypatch.setattr(_run, "prove", rejecting)
    monkeypatch.setattr(_run, "refute", rejecting)
    assert verdicts() == {None}


def test_a_search_that_crashes_costs_only_the_verdict(monkeypatch):
    monkeypatch.setattr(_run, "within", lambda seconds, function, *rest: function(*rest))
    monkeypatch.setattr(Search, "solve", lambda *arguments: 1 / 0)
    result = theorems.stable(text(PREDATION))
    assert (result.holds, "ZeroDivisionError" in result.detail) == (None, True)


# Sign proofs


def contradiction(*conditions):
    """The polynomials of some conditions that nothing meets, and the search's proof of that."""
    s = family(PREDATION)
    return *s.polynomials(every(conditions)), s.search.solve(every(conditions))


def test_a_case_is_left_out():
    ring, condition, tree = contradiction(sign(x - y, ">="), sign(x**3 + 1 - y**3, "<"))
    replay(ring, condition, tree)
    assert len(tree.cases) == 2
    for name in tree.cases:
        with pytest.raises(Rejected, match="left out"):
            replay(ring, condition, replace(tree, cases={name: tree.cases[name]}))


def test_a_proof_of_something_else_or_a_bare_leaf():
    _, _, tree = contradiction(sign(x - y, ">"), sign(x**3 - y**3 + 1, "<"))
    ring, possible = family(PREDATION).polynomials(
        every([sign(x - y, ">"), sign(x**3 - y**3 - 1, "<")])
    )
    for certificate in (tree, Certificate()):
        with pytest.raises(Rejected, match="z3 does not rule"):
            replay(ring, possible, certificate)


def test_a_change_of_variable_loses_points():
    # Solving (a − 1)·x = d − 1 for x loses a = d = 1, and that is where the rest holds.
    s = family(PREDATION)
    rest = sign((a - 1) ** 2 + (d - 1) ** 2, "<=")
    ring, condition = s.polynomials(every([sign((a - 1) * x - d + 1, "=="), rest]))
    index = ring.unknowns.index(x)
    solved = {"rising, at": Certificate(), "falling, at": Certificate()}
    with pytest.raises(Rejected, match="'zero' is left out"):
        replay(ring, condition, Certificate(0, index, solved))
    with pytest.raises(Rejected, match="z3 does not rule"):
        replay(ring, condition, Certificate(0, index, solved | {"zero": Certificate()}))
    with pytest.raises(Rejected, match="linear"):
        replay(ring, condition, Certificate(1, ring.unknowns.index(a), solved))


@pytest.mark.parametrize("op", [">", ">=", "==", "!=", "<=", "<"])
def test_the_cases_of_a_linear_condition_cover_a_grid(op):
    formula = (a - 2) * x + d - 2
    ring, condition = family(PREDATION).polynomials(sign(formula, op))
    found = list(cases(ring, condition, 0, ring.unknowns.index(x)))

    def holds(condition, point):
        if condition.kind == "sign":
            return sp.sign(ring.expression(condition.value).subs(point)) in condition.allowed
        return (all if condition.kind == "all" else any)(holds(p, point) for p in condition.parts)

    def reaches(change, point):
        """Whether some positive new unknown gives the point's x."""
        if not change:
            return True
        top, bottom = (
            ring.expression(side).subs({a: point[a], d: point[d]}) for side in change[1:]
        )
        equation = sp.expand(top - point[x] * bottom)
        return equation == 0 or bool(sp.solve(equation, x))

    for values in sp.utilities.iterables.variations([ONE / 2, ONE, 2 * ONE, 3 * ONE], 3, True):
        point = dict(zip((a, d, x), values, strict=True))
        covered = any(holds(case.assumed, point) and reaches(case.change, point) for case in found)
        assert covered == bool(sp.Rel(formula.subs(point), 0, op)), point


@pytest.mark.parametrize(
    "damage",
    [
        lambda found: found[:1],
        lambda found: [(f, k + 1) for f, k in found],
        lambda found: [({m: abs(c) for m, c in f.items()}, k) for f, k in found],
        lambda found: [({}, 1)],
    ],
)
def test_a_wrong_factor(damage):
    honest = search().factorise
    assert Ring((x, y), honest).reduced(x**2 - y**2) == (x - y) * (x + y)
    ring = Ring((x, y), lambda terms: (damage if len(terms) > 1 else list)(honest(terms)))
    with pytest.raises(Rejected, match="a factor is wrong"):
        ring.reduced(x**2 - y**2)


def test_a_proof_uses_only_what_is_known():
    s = family(PREDATION)
    s.search.argument = lambda goal, known: SignArgument((), Certificate())
    with pytest.raises(Rejected):
        s.require(sign(a - 1, ">"))
    with pytest.raises(Rejected):
        s.assuming(sign(a - 1, ">")).require(FALSE)
    s.search.argument = lambda goal, known: SignArgument((goal,), Certificate())
    with pytest.raises(Rejected, match="not known"):
        s.require(bare(a - 1, ">"))


KNOWN = bare(a - 1, ">=")


def by_sum(goal, quantity, *terms):
    s = family(PREDATION).assuming(KNOWN)
    argument = SignArgument((KNOWN,), Certificate(), Sum(quantity, terms))
    s.search.argument = lambda goal, known: argument
    s.require(goal)


def test_a_sum_of_a_hypothesis_a_square_and_an_excess_of_means():
    excess = x**3 + y**3 + 1 - 3 * x * y
    quantity = x * (a - 1) + (x - y) ** 2 + d * excess
    by_sum(
        bare(quantity, ">="), quantity, Term(x, KNOWN), Term((x - y) ** 2), Term(d, TRUE, excess)
    )


@pytest.mark.parametrize(
    ("quantity", "op", "term", "reason"),
    [
        (a - 2, ">=", Term(ONE, KNOWN), "do not add up"),
        (1 - a, ">=", Term(-ONE, KNOWN), "may be negative"),
        (x - y, ">=", Term(x - y), "may be negative"),
        (a - 1, ">", Term(ONE, KNOWN), "does not give the goal"),
        ((x - y) ** 2, ">", Term((x - y) ** 2), "does not give the goal"),
        (d - 1, ">=", Term(ONE, bare(d - 1, ">=")), "not known"),
        ((a - 1) / (x - y) ** 2, ">=", Term(1 / (x - y) ** 2, KNOWN), "pole"),
        (x + y - 2 * x * y, ">=", Term(ONE, TRUE, x + y - 2 * x * y), "means"),
        (x**2 + 1 - 3 * x, ">=", Term(ONE, TRUE, x**2 + 1 - 3 * x), "means"),
    ],
)
def test_a_damaged_sum(quantity, op, term, reason):
    with pytest.raises(Rejected, match=reason):
        by_sum(bare(quantity, op), quantity, term)


def by_solving(equation, goal, solutions, *terms):
    s = family(PREDATION).assuming(equation)
    lemma = Sum(goal.value, terms, tuple(solutions))
    s.search.argument = lambda goal, known: SignArgument((equation,), Certificate(), lemma)
    s.require(goal)


def test_a_sum_after_an_equation_is_solved():
    double = bare(x * (x - a) ** 2, "==")
    by_solving(double, bare(2 * x - a, ">"), [Solution(double, x, a, 2)], Term(a))


@pytest.mark.parametrize(
    ("equation", "solution", "reason"),
    [
        (bare(x - 2 * a, "=="), (x, a), "another solution"),
        (bare((x - a) * (x - 1), "=="), (x, a), "another solution"),
        (bare((x - a) * (d - 1), "=="), (x, a), "another solution"),
        (bare((x - a) ** 2, "=="), (x, a), "another solution"),
        (bare(x - a, ">="), (x, a), "no known equation"),
        (bare((x - a) / (d - 1), "=="), (x, a), "pole"),
        (bare(x + 1, "=="), (x, a, 0), "no multiplicity"),
        (bare(x + 1, "=="), (x, x), "not solved for"),
        (bare(x**2 - a, "=="), (x**2, a), "not solved for"),
    ],
)
def test_a_damaged_solution(equation, solution, reason):
    with pytest.raises(Rejected, match=reason):
        by_solving(equation, bare(x - a, "=="), [Solution(equation, *solution)])


def test_only_a_known_equation_is_solved():
    with pytest.raises(Rejected, match="no known equation"):
        by_solving(bare(x - d, "=="), bare(x - a, "=="), [Solution(bare(x - a, "=="), x, a)])


def test_two_terms_that_are_not_zero_may_cancel():
    fact = bare(a - 1, "!=")
    by_solving(fact, bare(x * (a - 1), "!="), [], Term(x, fact))
    with pytest.raises(Rejected, match="may be negative"):
        by_solving(fact, bare(x * (a - 1) + d, "!="), [], Term(x, fact), Term(d))
    with pytest.raises(Rejected, match="does not give the goal"):
        by_solving(fact, bare(x * (a - 1), ">"), [], Term(x, fact))


def test_each_alternative_of_a_hypothesis_needs_its_own_argument():
    first, second = bare(a - 1, ">"), bare(d - 1, ">")
    either, goal = some([first, second]), bare(a - 1, ">=")
    by_first, by_second = (SignArgument((fact,), Certificate()) for fact in (first, second))

    def attempt(known, goal, *arguments):
        s = family(PREDATION).assuming(known)
        s.search.argument = lambda goal, known: Alternatives(either, arguments)
        s.require(goal)

    attempt(either, some([goal, second]), by_first, by_second)
    for known, arguments, reason in [
        (either, [by_first], "left out"),
        (either, [by_first, by_first], "not known"),
        (either, [by_first, by_second], "z3 does not rule"),
        (TRUE, [by_first, by_first], "alternatives are not known"),
    ]:
        with pytest.raises(Rejected, match=reason):
            attempt(known, goal, *arguments)


@pytest.mark.parametrize(
    ("goal", "assumed"),
    [
        (bare(x + y, ">"), TRUE),
        (bare(x - 1, "=="), bare(y * (x - 1), "==")),
        (bare(a - 1, ">="), bare(y * (a - 1), ">=")),
    ],
)
def test_an_argument_for_positive_values_is_not_taken_to_a_face_where_it_fails(goal, assumed):
    s = family(PREDATION)
    assert s.shows(goal, assumed)
    assert not s.shows(goal, assumed, faces=(x, y))


@pytest.mark.parametrize("test", decrease.Definiteness)
def test_each_test_of_a_quadratic_form(test):
    def attempt(*entries):
        form = decrease.QuadraticForm(sp.ImmutableMatrix(2, 2, entries), sp.Matrix([x, y]), test)
        decrease.semidefinite(family(PREDATION), (), form=form)

    attempt(2, -1, -1, 2)
    with pytest.raises(Rejected):
        attempt(2, -3, -3, 2)


# Plans


@theorem(Claim.STABLE)
def from_outside(system, point):
    """A theorem that the textbook does not have."""


@pytest.mark.parametrize("rule", [stability.negative_quantity, from_outside, lambda *_: None])
def test_only_the_textbooks_theorems_for_a_claim_establish_it(rule):
    with pytest.raises(Rejected, match="no theorem"):
        prove([statement(Claim.STABLE, "x' = x - 1")], search({Claim.STABLE: Plan(rule)}))


# Refutations

UNSTABLE = {Claim.NOT_STABLE: Plan(stability.unstable_point)}


def test_a_refutation_is_checked_at_its_values():
    case = statement(Claim.STABLE, ENRICHMENT, K < 5)
    refute(case, search(UNSTABLE), {K: 4 * ONE})
    for values in ({K: 2 * ONE}, {K: 6 * ONE}, {K: -ONE}, {}):
        with pytest.raises(Rejected):
            refute(case, search(UNSTABLE), values)


@pytest.mark.parametrize("point", [{X: 3 * ONE}, {X: ONE}, {X: -ONE}])
def test_a_counterexample_that_is_no_equilibrium_or_on_a_pole(point):
    # The numerator is zero at −1, 1 and 2.
    case = statement(Claim.STABLE, "x' = (x - 2)*(x^2 - 1)/(x - 1)")
    faulty = search(UNSTABLE)
    faulty.example = lambda condition: {X: 2 * ONE}
    refute(case, faulty, {})
    faulty.example = lambda condition: point
    with pytest.raises(Rejected, match="the example is wrong"):
        refute(case, faulty, {})


def test_hypotheses_that_nothing_meets_prove_nothing():
    faulty = search({Claim.STABLE: Plan(stability.routh_hurwitz)})
    faulty.example = lambda condition: {X: ONE, a: ONE}
    with pytest.raises(Rejected, match="no example meets"):
        prove([statement(Claim.STABLE, "x' = 1 + a*x")], faulty)


# Guesses that are not of the kind that was asked for


def test_a_weight_may_not_hold_a_ceiling_or_a_mean():
    s = family(PREDATION)
    bounds.require_weights(s, {x: a})
    for kind in (Ceiling, Mean, Deficit):
        with pytest.raises(Rejected, match="a ceiling or a mean"):
            bounds.require_weights(s, {x: kind(y)})


def test_a_guess_may_not_borrow_the_symbol_of_a_root():
    s = family(PREDATION)
    s.require(sign(sp.sqrt(x) + a, ">"))
    with pytest.raises(Rejected, match="the symbol of a root"):
        s.require(sign(sp.sqrt(x) - Radical(x, 2), "=="))


def test_nothing_grows_on_the_empty_face():
    plan = Plan(bounds.growth, absent=(x,), U=x, level=0, strict=False)
    with pytest.raises(Rejected, match="the face is empty"):
        refute(statement(Claim.BOUNDED, "x' = x*(1 - x)"), search({Claim.NOT_BOUNDED: plan}), {})


def test_a_change_of_variable_is_of_an_unknown_that_exists():
    ring, condition = family(PREDATION).polynomials(every([sign(d - 1, ">"), sign(a + r - d, ">")]))
    assert list(cases(ring, condition, 0, 1))
    with pytest.raises(Rejected, match="no such unknown"):
        list(cases(ring, condition, 0, -2))


@pytest.mark.parametrize(
    "extra", [[({(1, 0): 1, (0, 0): -1}, 0)], [({(1, 0): 1}, 1), ({(-1, 0): 1}, 1)]]
)
def test_factors_that_multiply_to_one_are_refused(extra):
    ring = Ring((a,), lambda terms: [(terms, 1), *extra])
    with pytest.raises(Rejected, match="a wrong power"):
        ring.by_factors(bare(a - 2, ">"))
