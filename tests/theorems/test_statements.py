"""The traps that a theorem helper must not fall into, and its interface."""

import os

import pytest
import sympy as sp

from foodweb import Chapter, FoodwebError, Model, checks, theorems, volterra
from foodweb._core.base import worker

PREDATION = "x' = x*(r - a*x - y); y' = y*(x - d)"
# A unique stable equilibrium inside an unstable cycle, inside a stable one.
SUBCRITICAL = "x' = x*(167 - 8*x - z); y' = 2*x*z - y; z' = y/2 - z"


def text(equations):
    return Model.from_text(equations.replace(";", "\n"))


@pytest.mark.parametrize(
    ("function", "equations", "allowed"),
    [
        (theorems.stable, "x' = x*(1 - y); y' = y*(x - 1)", {False}),
        (theorems.unstable, "x' = x*(1 - y); y' = y*(x - 1)", {False, None}),
        (theorems.stable, "x' = (1 - x)^3", {True, None}),
        (theorems.stable, "x' = (1 - x)^2", {False, None}),
        (theorems.stable, SUBCRITICAL, {True}),
        (theorems.globally_stable, SUBCRITICAL, {False, None}),
        (theorems.globally_stable, "x' = x*(1 - x - y); y' = y*(1 - x - y)", {False}),
        (theorems.globally_stable, "x' = x*(1 - x)*(x - 2)^2", {False}),
        # Every equilibrium of the boundary can be invaded, but the cycle between them attracts.
        (
            theorems.permanent,
            "x' = x*(1 - x - y/2 - 2*z); y' = y*(1 - 3*x - y - z/2); z' = z*(1 - x/2 - 2*y - z)",
            {False, None},
        ),
        # z invades the equilibrium of x and y, but not the cycle around it.
        (
            theorems.permanent,
            "x' = x*(1 - x/9) - x*y/(1 + x); y' = y*(x/(1 + x) - 1/2); z' = z*(y/(1 + y) - .6 - z)",
            {False, None},
        ),
        (theorems.positive, "x' = -1/x", {False, None}),
        (theorems.positive, "x' = -y/(x + y); y' = -y", {False}),
        (theorems.positive, "x' = -sqrt(x) - h", {False, None}),
        (theorems.positive, "x' = x*(1 - x^p) - y*(1 - exp(-x)); y' = y*(tanh(x) - d)", {True}),
        (
            theorems.permanent,
            "x' = x*(1 - x) - 2*x*y/(x + y); y' = y*(x/(x + y) - 0.6)",
            {False, None},
        ),
        (theorems.bounded, "x' = x*(1 - x); y' = y*(1 - x*y)", {False}),
        (theorems.bounded, "x' = x*(1 - (a - 1)^2*x)", {False}),
        (theorems.bounded, "x' = y - x; y' = x - y", {False}),
        # The answer changes where a coefficient, by which one would divide, is zero.
        (theorems.exists, "x' = 1 - (a - 1)^2*x", {False}),
        (theorems.unique, "x' = (a - 1)*(1 - x)", {False}),
        (theorems.stable, "x' = (a - 1)^2*(1 - x)", {False, None}),
        (theorems.exists, "x' = (x^2 - a^2)/(x - a) - 2", {False}),
        (theorems.positive, "x' = x*(1 - x) - h*sign(x)", {True, None}),
        (theorems.positive, "x' = 1 - x - 2*heav(-x)", {False, None}),
        (theorems.exists, "x' = x^2 + 1", {False}),
        (theorems.permanent, "x' = x^2 + 1", {False}),
        (theorems.stable, "x' = 1 + x", {None}),  # there is nothing to be stable
        (theorems.stable, "x' = 1 - exp(x - 1)", {None}),
    ],
)
def test_traps(function, equations, allowed):
    assert function(text(equations), timeout=300).holds in allowed


def test_a_line_of_equilibria_exists():
    assert theorems.exists(text("S' = -b*S*J; J' = b*S*J - g*J"), "S").holds is True


@pytest.mark.parametrize(
    "equations",
    [
        "x' = -x; y' = y*(1 - y/x)",
        "x' = x*(1 - x); y' = z - y/(1 + x); z' = y/(2 + 2*x) - z/(1 + x) + 1 - z",
    ],
)
def test_a_bound_holds_only_the_models_symbols(equations):
    result = theorems.bounded(text(equations))
    assert all(bound.is_Rational for bound in result.bounds.values())
    assert (result.holds, "infty" in result.detail) == (True, False)
    assert r"Here $x^{\max}$ is" in result.detail


def test_a_change_of_sign_must_solve_every_equation():
    model = text("x' = 2 - x^3; y' = x - y")
    assert theorems.exists(model, "x").holds is False


@pytest.mark.parametrize("name", ["positive", "bounded", "exists", "unique", "stable", "permanent"])
def test_hypotheses_that_nothing_meets(name):
    model = text(PREDATION)
    r, d = model.symbols("r d")
    result = getattr(theorems, name)(model, given=[r > d, r**2 < d**2])
    assert result.holds is None
    assert "Nothing meets" in result.detail


def test_values_count_only_when_they_are_pinned(rosenzweig):
    model = rosenzweig.at(K=2)
    K, d, r = model.symbols("K d r")
    assert theorems.stable(model).holds is False
    assert theorems.stable(model, at=model.values).holds is True
    assert theorems.stable(model, given=K < 7 / 3, at={"d": 0.4}).holds is True
    refuted = theorems.stable(model, at={r: 7})
    assert (refuted.counterexample[r], set(refuted.counterexample)) == (7, {K, d, r})
    assert model.at(refuted.counterexample).equilibrium().stability == "unstable"


def test_a_pinned_zero_keeps_its_zero_over_zero():
    model = text("x' = x/(h + x) - 1 - x")
    assert theorems.exists(model, "", at={"h": 0}).holds is False


def test_roots_and_extremes_in_the_hypotheses():
    model = text("x' = x*(a - x); y' = y*(b - x - y)")
    a, b = model.symbols("a b")
    assert theorems.exists(model, given=sp.sqrt(b) > sp.Max(1, a)).holds is True
    assert theorems.exists(model, given=sp.sqrt(b) > sp.Min(1, a)).holds is False


def test_a_users_lyapunov_function():
    model = text(PREDATION)
    x, y, r, a, d = model.symbols("x y r a d")
    stars = sp.symbols("x_star y_star", positive=True)

    def outcome(function):
        return theorems.globally_stable(model, function=function)

    assert outcome(volterra((x, y), stars, (1, 1))).holds is True
    assert outcome(volterra((x, y), (d, r - a * d), (3, 3))).holds is True
    assert "not shown that" in outcome(volterra((x, y), stars, (1, 2))).detail
    assert outcome(volterra((x, y), stars, (1, 2))).holds is None
    assert outcome(sp.S.One).holds is None
    jump = sp.Piecewise((5, x > 1), (0, True))
    assert outcome(volterra((x, y), stars, (1, 1)) + jump).holds is None


def test_a_function_that_is_not_proper_proves_nothing():
    # Neither function holds y back, and it escapes from a large start.
    model = text("x' = -x; y' = y*(x*y - 1)")
    x, y = model.variables
    for function in (x, x + y / (1 + y)):
        result = theorems.globally_stable(model, "", function=function)
        assert (result.holds, "proper" in result.detail) == (None, True)


def test_lasalles_set_must_be_the_point_alone():
    model = text("x' = x*(1 - x); y' = y*(1 - z); z' = z*(y - 1)")
    function = volterra(model.variables, (1, 1, 1), (1, 1, 1))
    assert theorems.globally_stable(model, function=function).holds is not True


def test_a_bound_is_a_formula():
    model = text(PREDATION)
    x, y, r, a, d = model.symbols("x y r a d")
    ((total, bound),) = theorems.bounded(model).bounds.items()
    assert (total, sp.factor(bound)) == (x + y, (d + r) ** 2 / (4 * a * d))
    assert theorems.bounded(model, function=2 * x + y).holds is True
    assert theorems.bounded(model).rate == d
    later = text("x' = x*(1 - x); y' = x^3 - y - z*y; z' = z*y - z")
    assert (theorems.bounded(later).holds, theorems.bounded(later).rate) == (True, None)
    assert theorems.bounded(model, function=x).bounds[x] == r / a
    assert theorems.bounded(model, function=x * y).holds is None


def test_an_arguments_letters_avoid_the_models():
    model = text("W' = L - mu*W - V*W; V' = V*W - M*V")
    result = theorems.bounded(model)
    W, V, L, mu, M = model.symbols("W V L mu M")
    assert result.bounds[V + W].subs({L: 6, mu: 3, M: 2}) == 3
    assert r"\tilde{\mu}" in result.detail


def test_records_say_who_made_the_argument(published):
    machine, exact = theorems.globally_stable(text(PREDATION)), checks.identical(1, 1)
    prose = checks.theorem("a theorem", exact)
    for check in (machine, machine & exact, machine & prose, checks.theorem("T", machine), exact):
        Chapter("p").result("c", "stated", check=check)
    assert [r["argument"] for r in published] == ["machine", "machine", "prose", "prose", None]
    assert r"\ln" in published[0]["detail"]
    assert r"\dot{V} = - a \left(x - x^*\right)^{2}" in published[0]["detail"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: theorems.stable("x' = x"), "expected a Model"),
        (lambda m: theorems.stable(m, "q"), "no variable q"),
        (lambda m: theorems.stable(m, ["x"]), "one string"),
        (lambda m: theorems.stable(m, given=[1.5]), "relation"),
        (lambda m: theorems.stable(m, given=sp.Symbol("q") > 1), "no parameter or variable q"),
        (lambda m: theorems.stable(m, at={"x": 1}), "no parameter x"),
        (lambda m: theorems.stable(m, at=[1]), "map parameters"),
        (lambda m: theorems.stable(m, given=m.symbols("a") < 1, at={"a": -1}), "below zero"),
        (lambda m: theorems.globally_stable(m, "x", function=1 / sp.Symbol("y_star")), "undefined"),
        (lambda m: theorems.stable(m, timeout=0), "time limit"),
        (lambda m: theorems.bounded(m, m.symbols("x") > 1), "variable x"),
        (lambda m: theorems.bounded(m, function=[1]), "sympy formula"),
        (lambda m: theorems.bounded(text("x' = sin(t) - x")), "time t"),
        (lambda m: theorems.bounded(text("x' = 1 - x/K"), at={"K": 0}), "division by zero"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(FoodwebError, match=cause):
        call(text(PREDATION))


def test_running_out_of_time_is_undecided():
    result = theorems.stable(Model.bundled("liu-wang"), timeout=0.01)
    assert result.holds is None
    assert "0.01 s" in result.detail


def test_without_fork(monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)
    model = text(PREDATION)
    assert theorems.globally_stable(model).holds is True
    r, a, d = model.symbols("r a d")
    assert (r < a * d).subs(theorems.permanent(model).counterexample)
    worker.stop_idle()


@pytest.mark.parametrize(
    ("function", "equations", "arguments", "allowed"),
    [
        (
            theorems.globally_stable,
            "x' = x*(1-x) - 3*x*y/(x+y)^m; y' = y*(x/(2*(x+y)^m) - 1)",
            ["x"],
            {False, None},
        ),
        (theorems.permanent, "x' = x*(1-x-y); y' = y*(1 - y/x^m)", [], {True}),
        (theorems.permanent, "x' = x*(1-x-y); y' = y*(1 - y*x^(-m))", [], {True}),
        (theorems.exists, "x' = (x - 1)^2/(x - 1)^m", [], {False}),
        (theorems.exists, "x' = (x - m)^2/(x - 1)", [], {False}),
    ],
)
def test_a_pole_that_appears_when_a_value_is_pinned(function, equations, arguments, allowed):
    assert function(text(equations), *arguments, at={"m": 1}).holds in allowed


@pytest.mark.parametrize("name", ["x_star", "x_max", "s_1", "A_1", "shift", "v0", "mu", "W"])
def test_a_variable_named_like_a_letter_of_the_proof(name):
    model = text("x' = x*(1 - x); u' = (1 - u)*(2 - u)*(3 - u)".replace("u", name))
    assert theorems.stable(model).holds is False
    assert theorems.unique(model).holds is False
    assert theorems.bounded(model).holds is True


def test_a_guess_that_divides_by_zero():
    model = text(
        "x' = x*(1-x) - x^2*y/(1+x^2); y' = y*(q*x^2/(1+x^2) - 1) - y*z/((1+y)*(1+z));"
        "z' = y*z/((1+y)*(1+z)) - z"
    )
    assert theorems.exists(model).holds is False


def test_a_pinned_parameter_keeps_its_letter():
    result = theorems.bounded(text("x' = x*(1 - x - y); y' = y*(x - mu)"), at={"mu": 2})
    assert r"\tilde{\mu} = 2" in result.detail


def test_extinction_excludes_the_boundary_of_the_surviving_face():
    model = text("x' = x*(1 - x) - x*y/(a + x^2); y' = y*(x/(a + x^2) - 1)")
    result = theorems.globally_stable(model, "x", given=4 * model.symbols("a") > 1)
    assert (result.holds, "boundary of that face repels" in result.detail) == (True, True)


def test_a_centre_is_refuted_to_the_end():
    result = theorems.permanent(text("x' = x*(a - y); y' = y*(x - d)"))
    assert (result.holds, "compact set" in result.steps[-1]) == (False, True)


def test_a_counterexample_fails_strictly_if_it_can():
    model = text("x' = x*(1 - x + y); y' = y*(1 - y + a*x)")
    assert theorems.bounded(model).counterexample[model.symbols("a")] > 1


def test_constants():
    model, beta = text(PREDATION), sp.Symbol("beta")
    x, y, r, a, d = model.symbols("x y r a d")
    assert theorems.permanent(model, [beta > 1, r > beta * a * d], constants=[beta]).holds is True
    refuted = theorems.permanent(model, r > beta * a * d, constants=[beta])
    assert (refuted.holds, refuted.counterexample[beta] < 1) == (False, True)
    assert theorems.bounded(model, beta > 1, beta * x + y, constants=[beta]).holds is True
    for constants, cause in [([], "no parameter"), (["beta"], "symbols"), ([beta, r], "name of")]:
        with pytest.raises(FoodwebError, match=cause):
            theorems.permanent(model, beta > 1, constants=constants)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"parameter": "x"}, "no parameter x"),
        ({"parameter": "K", "criticality": "super"}, "supercritical"),
    ],
)
def test_bad_input_to_hopf(rosenzweig, options, cause):
    with pytest.raises(FoodwebError, match=cause):
        theorems.hopf(rosenzweig, **options)


def test_a_hopf_point_at_pinned_values(rosenzweig):
    at = rosenzweig.at(d="2/5", K="7/3").values
    assert theorems.hopf(rosenzweig, "K", at=at, criticality="supercritical").holds is True
    assert theorems.hopf(rosenzweig, "r", at=at).holds is False
    assert theorems.hopf(rosenzweig, "K", at=rosenzweig.at(K=2).values).holds is False


@pytest.mark.parametrize(
    ("function", "equations", "arguments"),
    [
        (theorems.stable, "x' = -x - 3*y; y' = abs(x)", {"present": ""}),
        (theorems.stable, "x' = -x - y; y' = max(x, 0)", {"present": ""}),
        (theorems.positive, "x' = -flr(1/(1 + x))", {}),
        (theorems.positive, "x' = -sqrt(abs(x) - x)", {}),
        (theorems.positive, "x' = -b^x", {"at": {"b": 0}}),
        (theorems.exists, "x' = b^x - x", {"present": "", "at": {"b": 0}}),
    ],
)
def test_a_corner_or_jump_at_zero_is_not_lost_in_positive_symbols(function, equations, arguments):
    result = function(text(equations), **arguments)
    assert result.holds is None
    assert "not smooth where a variable is zero" in result.detail


def test_a_quartic_block_with_no_imaginary_pair_does_not_refute_another_blocks_hopf_point():
    quartic = "u' = v - 1; v' = p - 1; p' = q - 1; q' = 4*(a - u)"  # ±1 ± i
    alone, beside = text(quartic), text(f"x' = (a - 1)*(x - 1) - (y - 1); y' = x - 1; {quartic}")
    threshold = sp.Eq(alone.symbols("a"), 1)
    assert theorems.hopf(alone, "a", given=threshold).holds is False
    assert theorems.hopf(beside, "a", given=threshold).holds is not False


@pytest.mark.parametrize(
    ("equations", "holds"),
    [
        ("x' = x*(1 - sqrt(x))", True),
        ("x' = 1 - x^1.5", True),
        ("x' = x*(1 - x - sqrt(x*y)); y' = y*(sqrt(x*y) - d)", True),
        ("x' = -sqrt(x)", None),
        ("x' = x*sqrt(1 - x)", None),
        ("x' = -x/sqrt(x)", None),
    ],
)
def test_a_root_of_a_variable_is_defined_on_the_boundary(equations, holds):
    assert theorems.positive(text(equations)).holds is holds
