"""The checker stands alone, and rejects damaged arguments. Each damage is beside its sound twin."""

import ast
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp

from foodweb import Model, theorems, volterra
from foodweb._core.base import symbol
from foodweb.model import problem_of
from foodweb.theorems import _checker, _run
from foodweb.theorems._checker import (
    bounds,
    convergence,
    equilibria,
    hopf,
    lyapunov,
    permanence,
    stability,
)
from foodweb.theorems._checker.conditions import FALSE, Rejected, bare, every, sign, unknown
from foodweb.theorems._checker.family import THEOREMS
from foodweb.theorems._checker.polynomials import Ring
from foodweb.theorems._checker.signs import Certificate, cases, replay
from foodweb.theorems._search import EFFORTS, Search
from foodweb.theorems._task import Task

FILES = sorted(Path(_checker.__file__).parent.glob("*.py"))
x, y, z, a, d, r, K = sp.symbols("x y z a d r K", positive=True)
X, Y, U = unknown("star", symbol("x")), unknown("star", symbol("y")), equilibria.COORDINATE
ONE, ZERO = sp.S.One, sp.S.Zero
PREDATION = "x' = x*(2 - x - y); y' = 3*y*(x - 1)"
ENRICHMENT = "x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 1/2)"


def text(equations):
    return Model.from_text(equations.replace(";", "\n"))


def statement(claim, equations, given=(), present=None, *more):
    task = Task(claim, problem_of(text(equations)), given, None, (), present, None, *more)
    return task.statement()[0]


def search(**plans):
    """An honest search, but for the plans of some claims."""
    found = Search(EFFORTS[1], 1e18)
    honest = found.plan
    dictated = {claim.replace("not_", "not "): plan for claim, plan in plans.items()}
    found.plan = lambda s, claim, *about: dictated.get(claim) or honest(s, claim, *about)
    return found


def family(equations, *facts):
    return statement("positive", equations).posed(search(), {})[0].assuming(*facts)


def test_it_imports_only_the_standard_library_sympy_and_z3():
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert node.level == 1, path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or alias.name for alias in node.names]
                tops = {name.partition(".")[0] for name in names}
                assert tops <= {*sys.stdlib_module_names, "sympy", "z3"}, path


def test_each_theorem_is_stated():
    assert all(theorem.__doc__ for found in THEOREMS.values() for theorem in found)


@pytest.mark.parametrize("name", sorted(set(theorems.__all__) - {"Theorem"}))
def test_no_verdict_gets_around_the_checker(name, monkeypatch):
    def rejecting(*arguments):
        raise Rejected("on purpose")

    def verdicts():
        models = [ENRICHMENT, PREDATION, "x' = x*(x - 1)*(x - 2) - h", "x' = x - 1", "x' = 1 + x"]
        more = {"parameter": "K"} if name == "hopf" else {}
        calls = [(models[0], sp.Eq(K, 3)), (models[0], ())] if more else [(m, ()) for m in models]
        return {getattr(theorems, name)(text(m), given=g, **more).holds for m, g in calls}

    monkeypatch.setattr(_run, "within", lambda seconds, function, *rest: function(*rest))
    assert verdicts() >= {True, False}
    monkeypatch.setattr(_run.Statement, "prove", rejecting)
    monkeypatch.setattr(_run.Statement, "refute", rejecting)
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
        top, bottom = (ring.expression(side).subs({a: point[a], d: point[d]}) for side in change)
        equation = sp.expand(top - point[x] * bottom)
        return equation == 0 or bool(sp.solve(equation, x))

    for values in sp.utilities.iterables.variations([ONE / 2, ONE, 2 * ONE, 3 * ONE], 3, True):
        point = dict(zip((a, d, x), values, strict=True))
        covered = any(holds(c, point) and reaches(change, point) for _, c, change, _ in found)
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
    assert Ring((x, y), Search.factorise).reduced(x**2 - y**2) == (x - y) * (x + y)
    ring = Ring((x, y), lambda terms: (damage if len(terms) > 1 else list)(Search.factorise(terms)))
    with pytest.raises(Rejected, match="a factor is wrong"):
        ring.reduced(x**2 - y**2)


def test_a_proof_uses_only_what_is_known():
    s = family(PREDATION)
    s.search.certificate = lambda goal, known: ([], Certificate())
    with pytest.raises(Rejected):
        s.require(sign(a - 1, ">"))
    with pytest.raises(Rejected):
        s.assuming(sign(a - 1, ">")).require(FALSE)


# Theorems: the equations, a theorem, and its sound and its damaged arguments.


def total(weight, mu, M, parts):
    return {}, {x: weight * ONE, y: ONE}, mu * ONE, M * ONE, parts


def lasalle(V, *parts):
    return {x: ONE, y: ONE}, V, ZERO, lyapunov.Decrease([], {}, [], list(parts))


def centred(weight):
    return volterra((x, y), (1, 1), (weight, 1))


def form(*entries):
    return sp.ImmutableMatrix(2, 2, entries), sp.Matrix([x - 1, y - 1])


DAMAGED = {
    "a wrong weight in a total": (
        PREDATION,
        bounds.total,
        total(3, 3, 20, [20 - 15 * x + 3 * x**2]),
        total(1, 3, 20, [20 - 5 * x + x**2, -2 * x * y]),
    ),
    "a total whose parts do not add up": (
        PREDATION,
        bounds.total,
        total(3, 3, 20, [20 - 15 * x + 3 * x**2]),
        total(3, 3, 2, [20 - 15 * x + 3 * x**2]),
    ),
    "a bound that is too low": (
        PREDATION,
        bounds.barrier,
        ({}, x, x * (2 - x), 2 * ONE, [x * y]),
        ({}, x, x * (2 - x), ONE, [x * y]),
    ),
    "a wrong weight in a Lyapunov function": (
        PREDATION,
        lyapunov.lasalle,
        lasalle(centred(3), 3 * (x - 1) ** 2),
        lasalle(centred(1), (x - 1) ** 2, -2 * (x - 1) * (y - 1)),
    ),
    "a function that is not proper": (
        "x' = x*(1 - x); y' = y*(y - 1)",
        lyapunov.proper,
        (centred(1), ZERO),
        (x + y / (1 + y), ZERO),
    ),
    "a function with a pole": (
        PREDATION,
        lyapunov.proper,
        (centred(1), ZERO),
        (centred(1) + 1 / (x - 1) ** 2, ZERO),
    ),
    "an invariant set that is more than the point": (
        "x' = x*(1 - x); y' = y*(1 - x)",
        lyapunov.confined,
        ([x - 1], {x: ONE}, (), every([])),
        ([x - 1], {x: ONE, y: ONE}, (), every([])),
    ),
    "logarithms that do not cancel": (
        PREDATION,
        lyapunov.means,
        ({x: ONE, y: ONE}, {x / y: ONE, y / x: ONE}, ()),
        ({x: ONE, y: ONE}, {x / y: ONE, y / x: 2 * ONE}, ()),
    ),
    **{
        f"an indefinite form that is called {test}": (
            PREDATION,
            lyapunov.semidefinite,
            (*form(2, 1, 1, 2), test, ()),
            (*form(2, 3, 3, 2), test, ()),
        )
        for test in ("dominant", "definite", "minors")
    },
    "a point that is no equilibrium": (
        PREDATION,
        equilibria.substitution,
        ((x, y), [ONE, ONE]),
        ((x, y), [ONE, 2 * ONE]),
    ),
    "a point on a pole": (
        "x' = (x - 2)*(x^2 - 1)/(x - 1)",
        equilibria.substitution,
        ((x,), [2 * ONE]),
        ((x,), [ONE]),
    ),
    "a point that is not always positive": (
        "x' = (x - a)*(x - a + 1)",
        equilibria.substitution,
        ((x,), [a]),
        ((x,), [a - 1]),
    ),
    "a change of sign that is not there": (
        "x' = 2 - x^3",
        equilibria.intermediate_value,
        ((x,), [U], 2 - U**3, ONE, 2 * ONE),
        ((x,), [U], 2 - U**3, ZERO, ONE),
    ),
    "the negative root": (
        "x' = a - x - x^2",
        equilibria.quadratic_root,
        ((x,), [U], U**2 + U - a, 1),
        ((x,), [U], U**2 + U - a, -1),
    ),
    "a divergence that changes sign": (
        PREDATION,
        convergence.dulac,
        ({x: ONE, y: ONE}, ONE, -ONE, -ONE),
        ({x: ONE, y: ONE}, ONE, ZERO, ZERO),
    ),
    "an invader that cannot invade": (
        "x' = x*(1 - x); y' = y*(x - 2); z' = z*(x - 1/2)",
        permanence.invader,
        ((x,), (z,)),
        ((x,), (y,)),
    ),
    "an invader of a face that is not invariant": (
        "x' = x*(1 - x); y' = y*(1 - y) - x",
        permanence.invader,
        ((), (x,)),
        ((), (y,)),
    ),
    "a boundary point that can be invaded": (
        "x' = x*(1 - x - y/2); y' = y*(1 - y - 2*x)",
        stability.boundary_attractor,
        ((y,),),
        ((x,),),
    ),
    "a function that grows but is bounded": (
        "x' = x",
        bounds.growth,
        ((), x, 0, True),
        ((), ONE, 0, False),
    ),
    "an outward rate that is on a pole": (
        "x' = -1 - y; y' = -1/y",
        bounds.escape,
        (x,),
        (y,),
    ),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_argument(name):
    equations, theorem, sound, damaged = DAMAGED[name]
    theorem(family(equations), *sound)
    with pytest.raises(Rejected):
        theorem(family(equations), *damaged)


def test_a_theorem_for_another_claim():
    saddle = statement("stable", "x' = x - 1")
    with pytest.raises(Rejected, match="no theorem"):
        saddle.prove(search(stable=(stability.negative_quantity,)))
    with pytest.raises(Rejected, match="no theorem"):
        saddle.prove(search(stable=(lambda *arguments: None,)))


def test_a_misprinted_coefficient_is_no_abbreviation():
    names = unknown("coefficient", 1), unknown("coefficient", 2)
    first, second = stability.characteristic(text(ENRICHMENT).jacobian().as_immutable())

    def attempt(A):
        formulas = dict(zip(names, (c.xreplace({x: X, y: Y}) for c in A), strict=True))
        plan = stability.routh_hurwitz, (False, False), formulas, [bare(n, ">") for n in names]
        statement("stable", ENRICHMENT, [c > 0 for c in A]).prove(search(stable=plan))

    attempt([first, second])
    with pytest.raises(Rejected):
        attempt([first + 1, second])


def test_a_hopf_point_needs_its_speed_and_its_direction():
    def attempt(equations, parameter, criticality, *guesses):
        claim = statement("hopf", equations, sp.Eq(K, 3), None, parameter, criticality)
        claim.prove(search(hopf=(hopf.liu, 0, True, *guesses)))

    known = {K: 3 * ONE, X: ONE, Y: 4 * ONE / 3}
    attempt(ENRICHMENT, "K", "supercritical", 0, known)
    with pytest.raises(Rejected):
        attempt(ENRICHMENT, "K", "subcritical", 0, known)
    with pytest.raises(Rejected):
        attempt(ENRICHMENT, "K", "supercritical", 0, known | {Y: ONE})
    with pytest.raises(Rejected):
        attempt(ENRICHMENT.replace("x*(1 -", "r*x*(1 -"), "r", None)


# Refutations


def test_a_refutation_is_checked_at_its_values():
    claim = statement("stable", ENRICHMENT, K < 5)
    plan = {"not_stable": (stability.unstable_point,)}
    claim.refute(search(**plan), {K: 4 * ONE})
    for values in ({K: 2 * ONE}, {K: 6 * ONE}, {K: -ONE}, {}):
        with pytest.raises(Rejected):
            claim.refute(search(**plan), values)


@pytest.mark.parametrize("point", [{X: 3 * ONE}, {X: ONE}, {X: -ONE}])
def test_a_counterexample_that_is_no_equilibrium_or_on_a_pole(point):
    # The numerator is zero at −1, 1 and 2.
    claim = statement("stable", "x' = (x - 2)*(x^2 - 1)/(x - 1)")
    faulty = search(not_stable=(stability.unstable_point,))
    faulty.example = lambda condition: {X: 2 * ONE}
    claim.refute(faulty, {})
    faulty.example = lambda condition: point
    with pytest.raises(Rejected, match="the example is wrong"):
        claim.refute(faulty, {})


def test_hypotheses_that_nothing_meets_prove_nothing():
    claim = statement("stable", "x' = 1 + a*x", ())
    faulty = search(stable=(stability.routh_hurwitz,))
    faulty.example = lambda condition: {X: ONE, a: ONE}
    with pytest.raises(Rejected, match="the example is wrong"):
        claim.prove(faulty)


# Guesses that are not of the kind that was asked for


def test_a_weight_may_not_hold_a_ceiling_or_a_mean():
    s = family(PREDATION)
    bounds.weighted(s, {x: a})
    for kind in ("ceiling", "mean", "deficit"):
        with pytest.raises(Rejected, match="one of the checker's unknowns"):
            bounds.weighted(s, {x: unknown(kind, y)})


def test_a_guess_may_not_borrow_the_unknown_of_a_root():
    s = family(PREDATION)
    s.require(sign(sp.sqrt(x) + a, ">"))
    with pytest.raises(Rejected, match="one of the checker's unknowns"):
        s.require(sign(sp.sqrt(x) - unknown("root", x, 2), "=="))


def test_nothing_grows_on_the_empty_face():
    claim = statement("bounded", "x' = x*(1 - x)")
    with pytest.raises(Rejected, match="the face is empty"):
        claim.refute(search(not_bounded=(bounds.growth, (x,), x, 0, False)), {})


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
