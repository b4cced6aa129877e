"""For each hypothesis of each theorem of the checker, an argument that fails it and no other."""

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import TRUE, bare
from foodweb.theorems._checker.algebra.sums import Term
from foodweb.theorems._checker.logic.arguments import Plan
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.textbook import (
    bifurcations,
    bounds,
    convergence,
    counting,
    decrease,
    equilibria,
    hopf,
    invariant_sets,
    invasion,
    lyapunov,
    permanence,
    positivity,
    stability,
)
from foodweb.theorems._checker.textbook.crossings import Fault
from foodweb.theorems._checker.textbook.decrease import Decrease, Definiteness, QuadraticForm
from foodweb.theorems._checker.textbook.equilibria import Locus, U
from foodweb.theorems._checker.textbook.permanence import Floor
from foodweb.theorems._checker.textbook.positivity import Decay
from foodweb.theorems._checker.textbook.spectra import Spectrum
from tests.theorems.settings import (
    ENRICHMENT,
    ONE,
    PREDATION,
    ZERO,
    X,
    Y,
    a,
    d,
    family,
    search,
    statement,
    w,
    x,
    y,
    z,
)
from tools.checker_steps import Label

ARGUMENTS = {}  # for each label, a function that hands the argument to the checker


def fails(theorem, number, equations, *subject, **guesses):
    """An argument about some equations."""

    def run():
        theorem(family(equations), *subject, **guesses)

    ARGUMENTS[Label(repr(theorem), number)] = run


def fails_at_rest(
    theorem, number, equations, *more, given=(), present=None, varied=None, **guesses
):
    """An argument about every equilibrium, or with `varied` about a bifurcation."""

    def run():
        claim = Claim.FOLD if varied else Claim.STABLE
        case = statement(claim, equations, given, present=present, parameter=varied)
        theorem(case.posed(search())[0], case.point, *more, **guesses)

    ARGUMENTS[Label(repr(theorem), number)] = run


def fails_at_threshold(theorem, number, equations, *more, **guesses):
    """An argument about a bifurcation at a = 1."""
    fails_at_rest(theorem, number, equations, *more, **({"given": "a = 1"} | guesses), varied="a")


TWO, HALF = 2 * ONE, ONE / 2
DECAY, GROWTH, LOGISTIC = "x' = -x", "x' = x", "x' = x*(1 - x)"
SINK, SOURCE, ESCAPE = "x' = 1 - x", "x' = x - 1", "x' = -1 - x"
TWO_ROOTS = "x' = (x - 1)*(x - 2)"
TWO_LOGISTIC = "x' = x*(1 - x); y' = y*(1 - y)"
CENTRE = "x' = x*(1 - y); y' = y*(x - 1)"
AT_ONE, AT_ONES, ORIGIN = {x: ONE}, {x: ONE, y: ONE}, {x: ZERO, y: ZERO}
LINE, QUADRATIC = Locus([U], U - 1), Locus([U], U**2 - 3 * U + 2)

# Equilibria

fails(equilibria.substitution, 1, SINK, (x,), candidates=[[TWO]])
fails(equilibria.substitution, 2, "x' = a - 1 - x", (x,), candidates=[[a - 1]])
fails(equilibria.quadratic_root, 1, "x' = 2 + x^2", (x,), locus=Locus([U], U**2 - 3), plus=True)
root = {"locus": Locus([U], U**2 + U - a), "plus": False}
fails(equilibria.quadratic_root, 2, "x' = a - x - x^2", (x,), **root)
between = equilibria.intermediate_value
fails(between, 1, ESCAPE, (x,), locus=Locus([U], U + 1), low=-TWO, high=ZERO)
fails(between, 2, ESCAPE, (x,), locus=Locus([U], U + 1), low=ZERO, high=ONE)
fails(between, 3, ESCAPE, (x,), locus=LINE, low=ZERO, high=TWO)
negative = {"locus": Locus([U, U - 2], U - 1), "low": ZERO, "high": TWO}
fails(between, 4, "x' = 1 - x; y' = x - 2 - y", (x, y), **negative)
fails(equilibria.brouwer, 1, "x' = x*(1 - x); y' = x - y", (x,))
fails(equilibria.brouwer, 2, DECAY, (x,))
fails(equilibria.solved, 1, "x' = a - 1 - x", (x,))
fails(equilibria.solved, 2, ESCAPE, (x,))
fails(equilibria.no_equilibrium, 1, SINK, (x,))
fails_at_rest(equilibria.elimination, 1, TWO_ROOTS)
fails_at_rest(equilibria.two_equilibria, 1, SINK, TRUE)

# Counting

fails(counting.both_ways, 1, ESCAPE, (x,), 1, 1)
fails(counting.both_ways, 2, TWO_ROOTS, (x,), 1, 1)
fails_at_rest(counting.at_most_one, 1, TWO_ROOTS, TRUE)
fails(counting.too_many, 1, SINK, (x,), 1, 1)
fails(counting.too_few, 1, SINK, (x,), 1, 1)
fails(counting.distinct_formulas, 1, SINK, (x,), 2, candidates=[[ONE], [TWO]])
fails(counting.distinct_formulas, 2, SINK, (x,), 2, candidates=[[ONE], [ONE]])
ends = [ZERO, 3 * HALF, None]
one_point = Locus([ONE], QUADRATIC.polynomial)
fails(counting.changes_of_sign, 1, SINK, (x,), 2, locus=one_point, ends=ends)
fails(counting.changes_of_sign, 2, SINK, (x,), 2, locus=LINE, ends=ends)
fails(counting.several_solutions, 1, "x' = x*(1 - x) - a", (x,), 2)
fails(counting.several_solutions, 2, SINK, (x,), 2)
fails(counting.no_more, 1, TWO_ROOTS, (x,), 1)
fails(counting.determined, 1, SINK, (x,), 0, formulas=[ONE])
fails(counting.determined, 2, TWO_ROOTS, (x,), 1, formulas=[ONE])
fails(counting.on_locus, 1, TWO_ROOTS, (x,), locus=Locus([U], U - x))
fails(counting.on_locus, 2, TWO_ROOTS, (x,), locus=LINE)
fails(counting.descartes, 1, TWO_ROOTS, (x,), 1, locus=LINE, signs=[1, -1])
fails(counting.descartes, 2, TWO_ROOTS, (x,), 1, locus=QUADRATIC, signs=[1, 1, 1])
may_vanish = {"locus": Locus([U], (a - 1) * (1 - U)), "signs": [None, None]}
fails(counting.descartes, 3, "x' = (a - 1)*(1 - x)", (x,), 1, **may_vanish)
fails(counting.descartes, 4, TWO_ROOTS, (x,), 1, locus=QUADRATIC, signs=[1, -1, 1])
fails(counting.few_zeros, 1, TWO_ROOTS, (x,), 1, locus=LINE)
fails(counting.few_zeros, 2, TWO_ROOTS, (x,), 1, locus=QUADRATIC)

# Local stability


def called_positive(formula):
    name = sp.Symbol("A")
    return stability.Abbreviation(False, False, {name: formula}, [bare(name, ">")])


fails(stability.abbreviate, 1, SINK, Spectrum((a - 1,)), guess=called_positive(a))
fails(stability.abbreviate, 2, SINK, Spectrum((a - 1,)), guess=called_positive(a - 1))
fails_at_rest(stability.routh_hurwitz, 1, SOURCE)
fails_at_rest(stability.negative_quantity, 1, SINK)
fails_at_rest(stability.negative_determinant, 1, SOURCE)
fails_at_rest(stability.negative_determinant, 2, PREDATION)
fails_at_rest(stability.both_signs, 1, SINK)
fails_at_rest(stability.both_signs, 2, SOURCE)
fails_at_rest(stability.both_signs, 3, "x' = x - 1; y' = 1 - y; z' = (1 - z)^3")
fails_at_rest(stability.unstable_point, 1, SINK)
fails_at_rest(stability.stable_point, 1, SOURCE)
fails_at_rest(stability.source, 1, SINK)
fails_at_rest(stability.not_hyperbolic, 1, SINK)
fails(stability.boundary_attractor, 1, LOGISTIC, absent=())
fails(stability.boundary_attractor, 2, LOGISTIC, absent=(x,))
fails_at_rest(stability.rival, 1, f"{TWO_ROOTS}; y' = x - 1 - y", absent=(y,))
fails_at_rest(stability.rival, 2, SINK, absent=())

# Hopf points

HOPF = "x' = (a - 1)*(x - 1) - (y - 1) - (x - 1)^3; y' = x - 1"
direction = hopf.Direction(0, {a: ONE, X: ONE, Y: ONE})
fails_at_threshold(hopf.liu, 1, HOPF, None, block=0, given="a = 2")
fails_at_threshold(hopf.liu, 2, f"{HOPF}; z' = 1 - w; w' = z - 1", None, block=0)
fails_at_threshold(hopf.liu, 3, HOPF.replace("(a - 1)", "(a - 1)^2"), None, block=0)
fails_at_threshold(hopf.liu, 4, HOPF, "subcritical", block=0, direction=direction)
fails_at_threshold(hopf.no_crossing, 1, HOPF, None, fault=Fault.HYPERBOLIC)
fails_at_threshold(hopf.other_direction, 1, HOPF, "supercritical", block=0, direction=direction)
elsewhere = hopf.Direction(0, {X: TWO})
fails_at_threshold(hopf.first_lyapunov, 1, HOPF, Spectrum((ZERO, ONE)), guess=elsewhere)
fails_at_threshold(hopf.first_lyapunov, 2, HOPF, Spectrum((ZERO, 1 / (d - 1))), guess=direction)

# Folds and transcritical points

fold, exchange = bifurcations.saddle_node, bifurcations.exchange
fails_at_threshold(fold, 1, "x' = a - x^2", block=None)
fails_at_threshold(fold, 2, "x' = y - 1; y' = a - 1 - (x - 1)^2", block=None)
fails_at_threshold(fold, 3, "x' = (x - 1)*(a - x)", block=None)
fails_at_threshold(fold, 4, "x' = a - 1 - (x - 1)^3", block=None)
fails_at_threshold(bifurcations.no_saddle_node, 1, "x' = a - 1 - (x - 1)^2", fault=Fault.NO_DRIFT)
INVASION = "x' = 1 - x; y' = y*(a - 1 - y)"
on_axis = {"present": "x", "species": 0}
fails_at_threshold(exchange, 1, "x' = 1 - x; y' = a - 1 - y^2", **on_axis)
fails_at_threshold(exchange, 2, INVASION, **on_axis, given="a = 2")
beside_a_centre = "x' = 1 - z; y' = y*(a - 1 - y); z' = x - 1"
fails_at_threshold(exchange, 3, beside_a_centre, present="x z", species=0)
fails_at_threshold(exchange, 4, "x' = 1 - x; y' = y*((a - 1)^2 - y)", **on_axis)
fails_at_threshold(exchange, 5, "x' = 1 - x; y' = y*(a - 1 - y^2)", **on_axis)
no_zero = {"present": "x", "fault": Fault.NO_ZERO}
fails_at_threshold(bifurcations.no_exchange, 1, "x' = 1 - x; y' = a - 1 - y", **no_zero)
fails_at_threshold(bifurcations.no_exchange, 2, INVASION, **no_zero)

# Positivity

fails(positivity.sum_of_parts, 1, SINK, -x, TRUE, parts=[x])
fails(positivity.sum_of_parts, 2, SINK, -x, TRUE, parts=[-x])
fails(positivity.nagumo, 1, "x' = 1/(x - 1)^2")
fails(positivity.nagumo, 2, ESCAPE)
fails(positivity.gronwall, 1, "x' = (x^2 - 1)/(x - 1)", decays=[Decay(x, ZERO, [x + 1])])
fails(positivity.gronwall, 2, "x' = -1", decays=[Decay(x, ZERO, [-ONE])])
fails(positivity.gronwall, 3, "x' = -1", decays=[Decay(x, 1 / x, [])])
fails(positivity.gronwall, 4, "x' = -1", decays=[])
fails(positivity.continuous_rates, 1, "x' = x^2/x")
fails(positivity.continuous_rates, 2, "x' = -sqrt(x)")
fails(positivity.continuous_rates, 3, "x' = -exp(x)")
fails(positivity.escape, 1, SINK, x=x)

# Bounds


def below(g, B, *parts):
    return Plan(bounds.barrier, x=x, g=g, B=B, parts=parts)


def bounded_by(*estimates):
    return Plan(bounds.comparison, estimates=estimates)


def in_a_box(corner, r, A, parts):
    return {"corner": corner, "r": list(map(sp.S, r)), "A": sp.Matrix(A), "parts": parts}


BELOW_ONE, DECAYING = below(x * (1 - x), ONE), below(-x, ZERO)
fails(bounds.total, 1, GROWTH, {}, weights={x: -ONE}, mu=ONE, M=ZERO, parts=[2 * x])
fails(bounds.total, 2, GROWTH, {}, weights=AT_ONE, mu=-ONE, M=ZERO, parts=[])
fails(bounds.total, 3, GROWTH, {}, weights=AT_ONE, mu=ONE, M=ZERO, parts=[-2 * x])
fails(bounds.barrier, 1, "x' = -x*y; y' = -y", {}, **below(-x * y, ZERO).guesses)
fails(bounds.barrier, 2, DECAY, {}, **below(-x, -ONE).guesses)
fails(bounds.barrier, 3, GROWTH, {}, **below(x, ONE).guesses)
fails(bounds.barrier, 4, GROWTH, {}, **below(-x, ONE, -2 * x).guesses)
fails(bounds.falling, 1, DECAY, {}, x=x, B=-ONE)
fails(bounds.falling, 2, GROWTH, {}, x=x, B=ONE)
fails(bounds.box, 1, "x' = x*(-1 - x)", {}, **in_a_box({x: -ONE}, [-1], [[1]], [[]]))
competitors = in_a_box(AT_ONES, [2, 2], [[1, 1], [1, 1]], [[], []])
fails(bounds.box, 2, "x' = x*(2 - x - y); y' = y*(2 - x - y)", {}, **competitors)
fails(bounds.box, 3, LOGISTIC, {}, **in_a_box({x: HALF}, [1], [[1]], [[]]))
fails(bounds.box, 4, "x' = x*(2 - x)", {}, **in_a_box(AT_ONE, [1], [[1]], [[-x]]))
fails(bounds.comparison, 1, ESCAPE, estimates=[below(-x, ZERO, ONE)])
fails(bounds.comparison, 2, GROWTH, estimates=[])
rising = {"level": 0, "strict": False}
fails(bounds.growth, 1, "x' = x*(1 - y); y' = x", absent=(y,), U=x, **rising)
fails(bounds.growth, 2, "x' = x; y' = -1", absent=(), U=x, **rising)
fails(bounds.growth, 3, DECAY, absent=(), U=ONE, **rising)
fails(bounds.growth, 4, DECAY, absent=(), U=x, **rising)
fails(bounds.estimated, 1, ESCAPE, x, ONE, estimates=[below(-x, ZERO, ONE)])
fails(bounds.estimated, 2, GROWTH, x, ONE, estimates=[])
fails(bounds.estimated, 3, LOGISTIC, x, HALF, estimates=[BELOW_ONE])
fails(bounds.turning_back, 1, "x' = 1 - x; y' = y", x, ONE, bounded=bounded_by())
fails(bounds.turning_back, 2, LOGISTIC, x, x + 1, bounded=bounded_by(BELOW_ONE))
fails(bounds.turning_back, 3, LOGISTIC, x, HALF, bounded=bounded_by(BELOW_ONE))
fails(bounds.resting_above, 1, SINK, x, TWO, absent=())
fails(bounds.growing_above, 1, SINK, x, TWO, absent=(), level=2)

# Permanence


def with_lost_terms():
    system = family(SINK)
    system.search.terms = lambda rate, variables: {}
    invasion.averages(system, (), [])


def with_a_pole_at_zero():
    system = family("x' = x*(1 - x); y' = y*(1 - y/x)")
    permanence.dissipative(system, bounded=system.search.plan(system, Claim.BOUNDED))


fails(permanence.floor, 1, "x' = x + x^2*y; y' = -y", {}, guess=Floor(x, x + x**2 * y, []))
fails(permanence.floor, 2, DECAY, {}, guess=Floor(x, x, [-2 * x]))
fails(permanence.floor, 3, DECAY, {}, guess=Floor(x, -x, []))
fails(permanence.dissipative, 1, GROWTH, bounded=bounded_by())
fails(permanence.dissipative, 2, DECAY, bounded=bounded_by(DECAYING), floors=[Floor(x, -x, [])])
ARGUMENTS[Label("dissipative", 3)] = with_a_pole_at_zero
fails(permanence.fed, 1, DECAY, (), x=x)
fails(permanence.invader, 1, "x' = 1 + x", (), species=(x,))
fails(permanence.invader, 2, "x' = x; y' = -y; z' = 1 + z", (), species=(x, y))
fails(permanence.invader, 3, "x' = x; y' = -1", (), species=(x,))
fails(permanence.invader, 4, DECAY, (), species=(x,))
fails(invasion.empty_face, 1, "x' = 1; y' = 1; z' = 1; w' = w", (), (w,), (x, y, z))
fails(invasion.empty_face, 2, "x' = 1 - x; y' = -y", (), (y,), (x,))
ARGUMENTS[Label("averages", 1)] = with_lost_terms
fails(invasion.averages, 2, "x' = 1/x", (), [])
fails(invasion.positive_rate, 1, "x' = x; y' = -y", (), (x, y), (), on_average=False)
fails(invasion.positive_rate, 2, DECAY, (), (x,), (), on_average=False)
in_space = "x' = 1 - x; y' = 1 - y; z' = 1 - z; w' = w"
fails(invasion.at_equilibria, 1, in_space, (), (w,), (x, y, z))
fails(invasion.at_equilibria, 2, "x' = x; y' = -y", (), (x, y), ())
fails(invasion.at_equilibria, 3, DECAY, (), (x,), ())
fails(invasion.at_equilibria, 4, f"{CENTRE}; z' = z", (), (z,), (x, y))
fails(permanence.product, 1, "x' = x^2/(x + x^2)", (), powers=AT_ONE)
fails(permanence.product, 2, DECAY, (), powers={x: -ONE})
fails(permanence.product, 3, DECAY, (), powers=AT_ONE)
fails(permanence.in_turn, 1, DECAY, (), plans=[])
fails(permanence.hutson, 1, GROWTH)
fails(permanence.hutson, 2, DECAY)
fails(permanence.by_convergence, 1, "x' = x*(a - 1 - x)")
fails(permanence.by_convergence, 2, CENTRE)
fails(permanence.no_interior_equilibrium, 1, "x' = 1/(x - 1)")
fails(permanence.no_interior_equilibrium, 2, SINK)

# Lyapunov functions


def made_of(null=(), means=None, forms=(), parts=(), excesses=()):
    return Decrease(null, means or {}, forms, parts, excesses)


def form(entries, differences=(x, y)):
    return QuadraticForm(sp.ImmutableMatrix(entries), sp.Matrix(differences), Definiteness.DEFINITE)


def lasalle(V, *parts):
    return {"V": V, "mixed": ZERO, "decrease": made_of(parts=parts)}


NO_EXCESS = Term(ONE, excess=x + 1 / x - 3)
fails(lyapunov.proper, 1, "x' = -x; y' = -y", x + y + x * y, mixed=ZERO)
fails(lyapunov.proper, 2, GROWTH, ZERO, mixed=-x)
fails(lyapunov.proper, 3, GROWTH, x + 1 / (x - 1) ** 2, mixed=ZERO)
fails(lyapunov.proper, 4, GROWTH, x / (1 + x), mixed=ZERO)
fails(decrease.means, 1, SINK, AT_ONE, (), weights={x / 2: ONE, 1 / x: ONE})
fails(decrease.means, 2, SINK, AT_ONE, (), weights={x: -ONE, 1 / x: -ONE})
fails(decrease.means, 3, SINK, AT_ONE, (), weights={x: ONE})
fails(decrease.excess_of_means, 1, SINK, (), term=Term(-ONE, excess=x + 1 / x - 2))
fails(decrease.excess_of_means, 2, SINK, (), term=NO_EXCESS)
fails(decrease.semidefinite, 1, CENTRE, (), form=form([[1, -5], [0, 1]]))
fails(decrease.semidefinite, 2, CENTRE, (), form=form([[1]], [1 / (x - 1)]))
fails(decrease.semidefinite, 3, CENTRE, (), form=form([[2, -3], [-3, 2]]))
falls = decrease.decreasing
fails(falls, 1, GROWTH, AT_ONE, x, (), guess=made_of(parts=[x]))
fails(falls, 2, GROWTH, AT_ONE, x, (), guess=made_of(null=[-x]))
fails(falls, 3, GROWTH, AT_ONE, x, (), guess=made_of(parts=[-x]))
fails(falls, 4, SINK, AT_ONE, x, (), guess=made_of(means={x: ONE}))
fails(falls, 5, GROWTH, AT_ONE, x, (), guess=made_of(forms=[form([[-x]], [1])]))
fails(falls, 6, "x' = 3 - x - 1/x", AT_ONE, x, (), guess=made_of(excesses=[NO_EXCESS]))
fails(invariant_sets.confined, 1, "x' = x*(1 - x); y' = y*(1 - x)", [x - 1], AT_ONES, (), TRUE)
fails(lyapunov.lasalle, 1, ESCAPE, {x: ZERO}, **lasalle(x, 1 + x))
fails(lyapunov.lasalle, 2, DECAY, AT_ONE, **lasalle(-1 / x, 1 / x))
fails(lyapunov.lasalle, 3, GROWTH, {x: ZERO}, **lasalle(x, x))
fails(lyapunov.lasalle, 4, "x' = -x; y' = x", ORIGIN, **lasalle(2 * x + y, x))
fails(lyapunov.never_closer, 1, SOURCE, AT_ONE, weights=AT_ONE)
fails(lyapunov.never_closer, 2, SINK, AT_ONE, weights={x: -ONE})
fails(lyapunov.never_closer, 3, SINK, AT_ONE, weights=AT_ONE)
fails(lyapunov.drift, 1, "x' = x; y' = 0", V=x + sp.exp(y), x=x)
fails(lyapunov.drift, 2, GROWTH, V=x / (1 + x), x=x)
fails(lyapunov.drift, 3, SINK, V=x, x=x)

# Convergence


def with_bounds_alone(equations, point, *totals):
    def run():
        system = family(equations)
        plan = Plan(permanence.dissipative, bounded=system.search.plan(system, Claim.BOUNDED))
        convergence.extinction(system, point, dissipative=plan, totals=totals)

    return run


volterra = Plan(lyapunov.lasalle, **lasalle(x - sp.log(x), (x - 1) ** 2))
fails(convergence.closed_form, 1, LOGISTIC, {x: TWO}, formulas=[ONE], then=volterra)
fails(convergence.closed_form, 2, SOURCE, AT_ONE, formulas=[ONE], then=volterra)
fails(convergence.follower, 1, f"{LOGISTIC}; y' = 2*x - 1 - y", AT_ONES, x=y)
fails(convergence.follower, 2, f"{LOGISTIC}; y' = y*(1 - y)*(2 - y)", AT_ONES, x=y)
fails(convergence.follower, 3, f"{LOGISTIC}; y' = y*(2*x - 1)", AT_ONES, x=y)
fails(convergence.follower, 4, "x' = x*(x - 1); y' = 1 - y", AT_ONES, x=y)
fails(convergence.dulac, 1, "x' = -x; y' = -y", AT_ONES, factor=ONE, p=y, q=ZERO)
fails(convergence.dulac, 2, PREDATION, AT_ONES, factor=ONE, p=ZERO, q=ZERO)
fails(convergence.dulac, 3, CENTRE, AT_ONES, factor=ONE, p=-ONE, q=-ONE)
fails(convergence.poincare_bendixson, 1, TWO_LOGISTIC, {x: ONE, y: ZERO})
fails_at_rest(convergence.poincare_bendixson, 2, ENRICHMENT.replace("K", "5"))
fails(convergence.poincare_bendixson, 3, TWO_LOGISTIC, {x: TWO, y: TWO})
fails(convergence.poincare_bendixson, 4, "x' = 2*(1 - x); y' = y - 1", AT_ONES)
fails(convergence.last_equilibrium, 1, DECAY, {x: ZERO})
fails(convergence.last_equilibrium, 2, "x' = -x; y' = y", ORIGIN)
fails(convergence.last_equilibrium, 3, "x' = -x; y' = y*(1 - y)", ORIGIN)
relaxes, CHEMOSTAT = convergence.constant_total, "x' = 2 - x - x*y; y' = x*y - y"
fails(relaxes, 1, CHEMOSTAT, AT_ONES, weights={x: -ONE, y: -ONE}, x=x)
fails(relaxes, 2, "x' = (1 + y)*(1 - x); y' = y*(1 - y)", AT_ONES, weights=AT_ONE, x=x)
fails(relaxes, 3, f"{SINK}; y' = y*(1 - y)*(2 - y)*(3 - y)", AT_ONES, weights=AT_ONE, x=x)
fails(relaxes, 4, f"{ESCAPE}; y' = y*(1 - y)", AT_ONES, weights=AT_ONE, x=x)
fails(convergence.dies_out, 1, GROWTH, (), TRUE, weights={x: -ONE})
fails(convergence.dies_out, 2, ESCAPE, (), TRUE, weights=AT_ONE)
fails(convergence.dies_out, 3, GROWTH, (), TRUE, weights=AT_ONE)
fails(convergence.dies_out, 4, "x' = -x*y; y' = -y", (), TRUE, weights=AT_ONE)
unbounded = Plan(permanence.dissipative, bounded=bounded_by())
fails(convergence.extinction, 1, DECAY, {x: ZERO}, dissipative=unbounded, totals=[AT_ONE])
WITHOUT_Y = {x: ONE, y: ZERO}, {y: ONE}
ARGUMENTS[Label("extinction", 2)] = with_bounds_alone(LOGISTIC, {x: ZERO}, AT_ONE)
ARGUMENTS[Label("extinction", 3)] = with_bounds_alone(DECAY, AT_ONE, AT_ONE)
ARGUMENTS[Label("extinction", 4)] = with_bounds_alone("x' = x^2*(1 - x); y' = -y", *WITHOUT_Y)
THREE_ROOTS = "x' = x*(1 - x)*(2 - x)*(3 - x); y' = -y"
ARGUMENTS[Label("extinction", 5)] = with_bounds_alone(THREE_ROOTS, *WITHOUT_Y)
