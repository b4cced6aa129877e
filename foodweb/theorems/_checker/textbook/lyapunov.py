"""Functions that are monotone along solutions."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp

from ..algebra.conditions import TRUE, Condition, Values, domain, every, sign, some
from ..algebra.polynomials import atoms, is_rational
from ..algebra.sums import Term, is_excess_of_means
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.family import Family
from ..rejection import Rejected, demand
from .bounds import require_weights
from .positivity import Parts
from .spectra import determinant

_LARGEST = 2000  # operations in the derivatives that `confined` takes


@dataclass(frozen=True)
class Asymptote:
    """Near 0 or near ∞, a function of x is a multiple of x^order with the sign of `lead`."""

    order: int
    lead: sp.Expr


def asymptotes(system: Family, formula: sp.Expr, x: sp.Symbol) -> tuple[Asymptote, Asymptote]:
    """How a rational function of x behaves at 0, and at ∞."""
    scale, rest = system.reduced(formula).as_independent(x, as_Add=False)
    top, bottom = (sp.Poly(side, x) for side in sp.fraction(rest))
    lowest = top.EM()[0] - bottom.EM()[0]
    at_zero = Asymptote(lowest, scale * top.EC() * bottom.EC())
    at_infinity = Asymptote(top.degree() - bottom.degree(), scale * top.LC() * bottom.LC())
    return at_zero, at_infinity


def _is_logarithmic(system: Family, V: sp.Expr) -> bool:
    """Whether a function is built from the variables by arithmetic and logarithms."""
    others = [atom for atom in atoms(V) if atom.has(*system.variables) and not atom.is_Symbol]
    return all(isinstance(atom, sp.log) and is_rational(*atom.args) for atom in others)


@theorem()
def proper(system: Family, V: sp.Expr, *, mixed: sp.Expr) -> Variables:
    """A function that keeps solutions in a compact set.

    A function of x tends to ∞ as x → 0 if its slope is at most −c/x there, for some c > 0. It does
    so as x → ∞ if its slope is at least c/x there. Suppose that
    1. V is a `mixed` part, plus a function with a rational slope for each variable,
    2. the mixed part is not negative,
    3. V and the rates are smooth at positive points, and also at zero in each variable whose
       function does not tend to ∞ there, and
    4. each of the functions tends to ∞ with its variable, or else solutions are bounded.

    Then a solution on which V is bounded stays in a compact set, where V and the rates are smooth.
    Returns the variables that may be zero on that set.
    """
    slopes = {x: system.reduced((V - mixed).diff(x)) for x in system.variables}
    with system.hypothesis(1, "V is a sum of functions of one variable, and a mixed part"):
        demand(_is_logarithmic(system, V), "V is not smooth")
        for x, slope in slopes.items():
            demand(is_rational(slope) and not slope.has(*system.without([x])), "it is no such sum")
    with system.hypothesis(2, "the mixed part is not negative"):
        system.require(sign(mixed, ">="))

    may_vanish: Variables = ()
    grows = True
    for x, slope in slopes.items():
        at_zero, at_infinity = asymptotes(system, slope, x)
        if not (at_zero.order <= -1 and system.shows(sign(at_zero.lead, "<"))):
            may_vanish += (x,)
        grows = grows and at_infinity.order >= -1 and system.shows(sign(at_infinity.lead, ">"))

    with system.hypothesis(3, "V and the rates are smooth where solutions can go"):
        system.smooth(mixed, faces=may_vanish)
        system.require(every([domain(V), system.defined]), faces=may_vanish)
    with system.hypothesis(4, "V grows at infinity, or solutions are bounded"):
        if not grows:
            system.establish(Claim.BOUNDED)
    return may_vanish


@theorem()
def means(system: Family, point: Values, faces: Variables, *, weights: Values) -> Parts:
    """The inequality of the means, for functions u with weights c.

    Suppose that
    1. each u is smooth and positive, and is 1 at the point,
    2. each c is a constant that is not negative, and
    3. Σ c·ln u is constant.

    Then Σ c·(u − 1) ≥ 0, because u − 1 ≥ ln u. Returns functions that are zero where that sum is.
    """
    with system.hypothesis(1, "each u is positive, and 1 at the point"):
        system.smooth(*weights, faces=faces)
        for u in weights:
            system.require(every([sign(u, ">"), sign(u - 1, "==", point)]))
    with system.hypothesis(2, "the weights are constants that are not negative"):
        system.constant(*weights.values())
        system.require(every(sign(c, ">=") for c in weights.values()))
    with system.hypothesis(3, "the logarithms cancel"):
        for x in system.variables:
            slope = sp.Add(*(c * u.diff(x) / u for u, c in weights.items()))
            demand(system.reduced(slope) == 0, "their sum varies")
    return [c * (u - 1) for u, c in weights.items()]


@theorem()
def excess_of_means(system: Family, faces: Variables, *, term: Term) -> Parts:
    """The inequality of the means, for monomials.

    Suppose that
    1. a weight is smooth and not negative, and
    2. an excess is an arithmetic mean of monomials less their geometric mean, times a number.

    Then their product is not negative. Returns functions that are zero where it is, since there
    the weight is zero or the monomials are all equal.
    """
    with system.hypothesis(1, "the weight is smooth and not negative"):
        system.smooth(term.weight, term.excess, faces=faces)
        system.require(sign(term.weight, ">="))
    with system.hypothesis(2, "the sum is an excess of means"):
        demand(is_excess_of_means(term.excess), "it is not")
        demand(not term.excess.has(*faces), "its monomials may be zero")
    first, *others = (part.as_coeff_Mul()[1] for part in term.excess.args)
    return [term.weight * (other - first) for other in others]


class Definiteness(Enum):
    """A test that a symmetric matrix is positive semidefinite."""

    DOMINANT = auto()  # each diagonal entry is at least the sum of the moduli of its row's others
    DEFINITE = auto()  # the leading minors are positive
    MINORS = auto()  # no principal minor is negative


@dataclass(frozen=True)
class QuadraticForm:
    """A guess at a part dᵀQd, with the test that shows its sign."""

    Q: sp.Matrix
    d: sp.Matrix
    test: Definiteness

    @property
    def value(self) -> sp.Expr:
        """The form as one formula."""
        return self.d.dot(self.Q * self.d)


def _margins(Q: sp.Matrix) -> list[sp.Expr]:
    """By how much each diagonal entry exceeds the moduli of the others in its row."""
    margins = []
    for i in range(Q.rows):
        others = [Q[i, j].as_content_primitive() for j in range(Q.rows) if j != i]
        margins.append(Q[i, i] - sum(number * sp.Abs(rest) for number, rest in others))
    return margins


@theorem()
def semidefinite(system: Family, faces: Variables, *, form: QuadraticForm) -> Parts:
    """A quadratic form that is not negative (Gantmacher 1959).

    Suppose that
    1. Q is symmetric,
    2. Q and d are smooth, and
    3. Q passes the form's test.

    Then dᵀQd ≥ 0. Returns functions that are zero where it is.
    """
    Q, d = form.Q, form.d
    with system.hypothesis(1, "Q is symmetric"):
        demand(Q == Q.T, "it is not")
    with system.hypothesis(2, "Q and d are smooth"):
        system.smooth(*Q, *d, faces=faces)
    with system.hypothesis(3, "Q passes its test"):
        if form.test is Definiteness.DEFINITE:
            for size in range(1, Q.rows + 1):
                system.require(sign(determinant(Q[:size, :size]), ">"), faces=faces)
        elif form.test is Definiteness.DOMINANT:
            strict = [system.shows(sign(m, ">"), faces=faces) for m in _margins(Q)]
            for margin, is_strict in zip(_margins(Q), strict, strict=True):
                demand(is_strict or system.shows(sign(margin, ">=")), "a row is not dominated")
            # Then dᵀQd ≥ Σ margin·d².
            return [*itertools.compress(d, strict), *(Q * d)]
        else:
            for size in range(1, Q.rows + 1):
                for rows in map(list, itertools.combinations(range(Q.rows), size)):
                    system.require(sign(determinant(Q[rows, rows]), ">="))
    return list(d) if form.test is Definiteness.DEFINITE else list(Q * d)


@dataclass(frozen=True)
class Decrease:
    """A guess at −V′, as a sum of five kinds of part.

    Attributes:
        null: parts that are zero, by the equations of the equilibrium.
        means: the weight c of each part c·(u − 1).
        forms: quadratic forms.
        parts: others, which are not negative.
        excesses: each a weight times an excess of means.
    """

    null: Parts
    means: Values
    forms: Sequence[QuadraticForm]
    parts: Parts
    excesses: Sequence[Term] = ()


@theorem()
def decreasing(
    system: Family, point: Values, V: sp.Expr, faces: Variables, *, guess: Decrease
) -> Parts:
    """A function that never rises.

    Suppose that
    1. the parts of the guess add up to −V′,
    2. its null parts are zero,
    3. its other parts are smooth and not negative,
    4. its parts c·(u − 1) obey the inequality of the means,
    5. its quadratic forms are not negative, and
    6. nor are its excesses.

    Then V′ ≤ 0. Returns smooth functions that are zero wherever V′ is.
    """
    vanishing = list(guess.parts)
    with system.hypothesis(1, "the parts add up to −V′"):
        ratios = [c * (u - 1) for u, c in guess.means.items()]
        forms = [form.value for form in guess.forms]
        excesses = [term.weight * term.excess for term in guess.excesses]
        whole = sp.Add(*guess.null, *guess.parts, *ratios, *forms, *excesses)
        demand(system.reduced(system.derivative(V) + whole) == 0, "they give another function")
    with system.hypothesis(2, "the null parts are zero"):
        system.require(every(sign(part, "==") for part in guess.null))
    with system.hypothesis(3, "the other parts are not negative"):
        system.smooth(*guess.parts, faces=faces)
        system.require(every(sign(part, ">=") for part in guess.parts))
    with system.hypothesis(4, "the inequality of the means applies"):
        if guess.means:
            vanishing += means(system, point, faces, weights=guess.means)
    with system.hypothesis(5, "the quadratic forms are not negative"):
        for form in guess.forms:
            vanishing += semidefinite(system, faces, form=form)
    with system.hypothesis(6, "the excesses are not negative"):
        for term in guess.excesses:
            vanishing += excess_of_means(system, faces, term=term)
    return vanishing


@theorem()
def confined(
    system: Family, functions: Parts, target: Values, faces: Variables, region: Condition
) -> None:
    """The largest invariant set on which some smooth functions are zero.

    What is zero on an invariant set has the derivative zero there. Suppose that
    1. the functions and such derivatives fix the coordinates of `target`, one after another.

    Then every invariant set in the region, on which the functions are zero, has those coordinates.
    """
    fixed: Values = {}
    zero, newest = list(functions), list(functions)
    with system.hypothesis(1, "the equations fix every coordinate"):
        for _ in range(2 * len(system.variables)):
            equations = every([*(sign(f, "==") for f in zero), region]).at(fixed)
            free = tuple(x for x in faces if x not in fixed)
            found = {}
            for x, value in target.items():
                if x not in fixed and system.shows(sign(x - value, "=="), equations, faces=free):
                    found[x] = value
            fixed |= found
            if len(fixed) == len(target):
                return
            gaps = [x - value for x, value in found.items()]
            newest = [system.derivative(f) for f in gaps or newest]
            zero += newest
            demand(sp.count_ops(sp.Tuple(*newest).xreplace(fixed)) <= _LARGEST, "the formulas grow")
        raise Rejected("a coordinate is not fixed")


@theorem(Claim.GLOBALLY_STABLE, Claim.ATTRACTING)
def lasalle(
    system: Family, point: Values, *, V: sp.Expr, mixed: sp.Expr, decrease: Decrease
) -> None:
    """LaSalle's invariance principle (LaSalle 1960).

    Suppose that
    1. solutions stay positive,
    2. V is proper,
    3. V′ ≤ 0, and
    4. the point is the only invariant set on which V′ = 0.

    Then every positive solution tends to the point, and no other compact invariant set is positive.
    """
    faces: Variables = ()
    vanishing: Parts = decrease.parts
    with system.hypothesis(1, "solutions stay positive"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "V is proper"):
        faces = proper(system, V, mixed=mixed)
    with system.hypothesis(3, "V′ ≤ 0"):
        vanishing = decreasing(system, point, V, faces, guess=decrease)
    with system.hypothesis(4, "only the point stays where V′ = 0"):
        confined(system, vanishing, point, faces, TRUE)


def volterra(x: sp.Symbol, centre: sp.Expr) -> sp.Expr:
    """Volterra's term, which is zero at the centre and positive elsewhere."""
    return x - centre - centre * sp.log(x / centre) if centre != 0 else x


@theorem(Claim.NOT_STABLE, Claim.NOT_GLOBALLY_STABLE)
def never_closer(system: Family, point: Values, *, weights: Values) -> sp.Expr:
    """Volterra's function, where it never falls (Goh 1977).

    Let V be a weighted sum of Volterra's terms about an equilibrium. Suppose that
    1. solutions stay positive,
    2. the weights are positive constants, and
    3. V′ ≥ 0.

    Then no other positive solution tends to the equilibrium, where V is least.
    """
    V = sp.Add(*(weights[x] * volterra(x, centre) for x, centre in point.items()))
    with system.hypothesis(1, "solutions stay positive"):
        system.establish(Claim.POSITIVE)
    with system.hypothesis(2, "the weights are positive constants"):
        require_weights(system, weights)
    with system.hypothesis(3, "V′ ≥ 0"):
        system.require(sign(system.derivative(V), ">="))
    return V


@theorem(Claim.NOT_PERMANENT)
def drift(system: Family, *, V: sp.Expr, x: sp.Symbol) -> None:
    """A drift away from every compact set.

    Suppose that
    1. V and the rates are smooth at positive points,
    2. V tends to ∞ as the variable x tends to 0, or as it tends to ∞, and
    3. V′ ≥ 0.

    Then the system is not permanent. For V can start as large as one likes, but is bounded on any
    compact set of positive points.
    """
    with system.hypothesis(1, "V and the rates are smooth"):
        demand(x in system.variables and _is_logarithmic(system, V), "V is not smooth")
        system.require(every([system.defined, domain(V)]))
    with system.hypothesis(2, "V is unbounded"):
        at_zero, at_infinity = asymptotes(system, V.diff(x), x)
        ways = []
        if at_zero.order <= -1:
            ways.append(sign(at_zero.lead, "<"))
        if at_infinity.order >= -1:
            ways.append(sign(at_infinity.lead, ">"))
        system.require(some(ways))
    with system.hypothesis(3, "V′ ≥ 0"):
        system.require(sign(system.derivative(V), ">="))
