"""Guesses at why solutions are bounded, and why they are not."""

import itertools
from collections.abc import Iterator
from functools import partial

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.algebra.placeholders import Ceiling
from foodweb.theorems._checker.logic.arguments import Plan, Variables
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.logic.faces import subsets, zeros
from foodweb.theorems._checker.textbook import bounds
from foodweb.theorems._checker.textbook.spectra import determinant
from foodweb.theorems._search.algebra import Scratch, Shape, factored, roots, terms
from foodweb.theorems._search.estimates import (
    above,
    as_formula,
    cap,
    extreme,
    positive_part,
)
from foodweb.theorems._search.trials import Trial, guesses


class Estimates:
    """The estimates that have been accepted so far, and the bound of each variable by them."""

    def __init__(self, s: Trial) -> None:
        self.s = s
        self.found = bounds.Bounded({}, {})
        self.plans: list[Plan] = []

    @property
    def heights(self) -> Values:
        """The bound of each variable that has one."""
        return self.found.heights

    @property
    def open(self) -> Variables:
        """The variables without a bound so far."""
        return self.s.without(self.heights)

    def _add(self, plan: Plan) -> bool:
        if found := self.s.accepts(Claim.ESTIMATE, plan, self.heights):
            self.plans.append(plan)
            self.found = self.found.after(self.s, *found)
        return bool(found)

    def singles(self) -> bool:
        """Bound each variable that is limited by itself and by those already bounded."""
        before = len(self.heights)
        while any(map(self.single, self.open)):
            pass
        return len(self.heights) > before

    def single(self, x: sp.Symbol) -> bool:
        """Bound one variable by a function of itself that exceeds its rate."""
        return any(
            self._add(Plan(bounds.barrier, x=x, g=larger, B=bound, parts=parts))
            for larger, start, parts in self._majorants(x)
            for bound in _last_zeros(self.s, larger, x, start)
        )

    def falling(self) -> bool:
        """Bound a variable whose rate is negative beyond some point, though perhaps barely."""
        for x in self.open:
            others = self.s.without([x])
            alone = self.s.rates[x].xreplace(zeros(others))
            if not alone.has(sp.nan, sp.zoo):
                for B in _last_zeros(self.s, factored(alone), x, []):
                    if self._add(Plan(bounds.falling, x=x, B=B)):
                        return True
        return False

    def _majorants(self, x: sp.Symbol) -> Iterator[tuple[sp.Expr, list, list]]:
        """Functions of `x` alone that exceed its rate beyond some points, and by how much."""
        s, rate, others = self.s, self.s.rates[x], self.s.without([x])
        parts = [c * shape.formula for shape, c in terms(rate, s.variables).items()]
        own = sp.Add(*(part for part in parts if not part.has(*others)))
        for kept in (sp.S.Zero, own):
            rest = above(s, rate - kept, tuple(self.heights))
            if rest is None:
                continue
            larger = kept + as_formula(rest[0])
            if not larger.has(*others):
                yield larger, [], rest[1]
        # A gain such as y·(1 − x) turns into a loss, however large y is.
        if start := [root for root in roots(rate - own, x) if not root.has(*others)]:
            yield own, start, [own - rate]

    def some_total(self) -> bool:
        """Bound a total of some variables, the largest set first."""
        groups = (g for g in reversed([*subsets(self.s.variables)]) if len(g) > 1)
        useful = (group for group in groups if set(group) & set(self.open))
        return any(self.total(w) for group in useful for w in balancing_weights(self.s, group))

    def total(self, weights: Values, rate: sp.Expr | None = None) -> bool:
        """Bound W = Σ w·x through W′ + μW ≤ M. By default μ is the least death rate."""
        s, mu = self.s, Scratch("mu")
        found = above(s, s.derivative(as_formula(weights)), tuple(self.heights))
        if found is None:
            return False
        larger, parts = found
        constant = larger.pop(sp.S.One, sp.S.Zero)
        supply, deaths = positive_part(s, constant), list[sp.Expr]()
        parts.append(supply - constant)
        for x, w in weights.items():
            slope, crowding = larger.pop(x, sp.S.Zero), -larger.pop(x**2, sp.S.Zero)
            if x in self.heights:
                most = mu * w * Ceiling(x)
            elif s.has(crowding, ">"):  # the top of a parabola
                most = factored((slope + mu * w) ** 2 / (4 * crowding))
            elif s.has(crowding, ">=") and s.has(slope, "<"):
                most, deaths = sp.S.Zero, [*deaths, factored(-slope / w)]
            else:
                return False
            supply += most
            parts.append(most - (slope + mu * w) * x + crowding * x**2)
        at = {mu: extreme(s, sp.Min, deaths or [sp.S.One]) if rate is None else rate}
        parts = [part.xreplace(at) for part in parts] + [-c * m for m, c in larger.items()]
        M = supply.xreplace(at)
        return self._add(Plan(bounds.total, weights=weights, mu=at[mu], M=M, parts=parts))

    def mutualists(self) -> bool:
        """Bound variables with x′ ≤ x·(r − Ax), where Av = r has a positive solution."""
        s, group = self.s, self.open
        r, rows, parts = [], [], []
        for x in group:
            found = above(s, s.rates[x], tuple(self.heights))
            if found is None or not set(found[0]) <= {x, *(x * y for y in group)}:
                return False
            growth = found[0].get(x, sp.S.Zero)
            r.append(growth if s.has(growth, ">") else sp.Max(1, growth))
            rows.append([-found[0].get(x * y, sp.S.Zero) for y in group])
            parts.append([*found[1], (r[-1] - growth) * x])
        A = sp.ImmutableMatrix(rows)
        whole = determinant(A)
        if factored(whole) == 0:
            return False
        swapped = (A[:, :j].row_join(sp.Matrix(r)).row_join(A[:, j + 1 :]) for j in range(A.cols))
        box = (factored(determinant(matrix) / whole) for matrix in swapped)  # by Cramer's rule
        corner = dict(zip(group, box, strict=True))
        return self._add(Plan(bounds.box, corner=corner, r=r, A=A, parts=parts))


def _last_zeros(s: Trial, rate: sp.Expr, x: sp.Symbol, start: list[sp.Expr]) -> Iterator[sp.Expr]:
    """Guesses at a point, past those in `start`, beyond which a rate of `x` alone is negative."""
    yield extreme(s, sp.Max, [sp.S.Zero, *start, *roots(rate, x)])
    if rate.is_polynomial(x) and rate.has(x):
        lead, *others = sp.Poly(rate, x).all_coeffs()
        if s.has(lead, "<"):
            gains = sp.Add(*(positive_part(s, c) for c in others))
            yield extreme(s, sp.Max, [sp.S.One, *start, factored(-gains / lead)])


@guesses(Claim.BOUNDED)
def bounded(s: Trial) -> Iterator[Plan]:
    """Bound a weighted total, or else the variables one after another."""
    if not s.plan(Claim.POSITIVE):
        return
    found = Estimates(s)
    function = s.search.functions.get(Claim.BOUNDED)
    if function is not None:
        weights = weights_of(s, function)
        if weights is None:
            return s.note("The function is not a weighted total of the variables.")
        alone = function in s.variables and found.single(function)
        is_bounded = alone or found.total(weights)
        while not is_bounded and (found.singles() or found.falling()):
            is_bounded = found.total(weights)
        if not is_bounded:
            return s.note("No linear differential inequality was found for the function.")
    elif len(s.variables) > 1:
        any(map(found.total, balancing_weights(s, s.variables)))
    methods = found.singles, found.some_total, found.mutualists, found.falling
    while found.open and any(method() for method in methods):
        pass
    if found.open:
        return s.note("No weighted total and no comparison bounded {}.", found.open)
    yield Plan(bounds.comparison, estimates=found.plans)


def weights_of(s: Trial, function: sp.Expr) -> Values | None:
    """The weights of a function, if it is a total of variables."""
    weights = {x: factored(function.diff(x)) for x in s.variables if function.has(x)}
    is_linear = not sp.Tuple(*weights.values()).has(*s.variables)
    return weights if is_linear and factored(function - as_formula(weights)) == 0 else None


def sharpened(s: Trial, plan: Plan) -> Plan:
    """A plan for bounds, preceded by those that single variables have on their own."""
    found = Estimates(s)
    found.singles()
    kept = []
    for estimate in plan.guesses["estimates"]:
        if not (estimate.rule is bounds.barrier and estimate.guesses["x"] in found.heights):
            kept.append(estimate)
    return Plan(bounds.comparison, estimates=[*found.plans, *kept])


def balancing_weights(s: Trial, group: Variables) -> Iterator[Values]:
    """Weights under which no transfer between members of a group adds to their total.

    Work down from the consumers: a variable weighs enough for its loss to cover another's gain.
    A linear transfer, such as maturing, must leave the donor some loss of its own.
    """
    yield dict.fromkeys(group, sp.S.One)
    parts = {x: terms(s.rates[x], s.variables) for x in group}
    transfers = []
    for donor, taker in itertools.permutations(group, 2):
        for shape, loss in parts[donor].items():
            gain = _gain_from(s, shape, parts[taker])
            if gain != 0 and s.has(loss, "<"):
                transfers.append((donor, taker, shape, -gain / loss))
    for generous in (False, True):
        weights: Values = {}
        while waiting := [x for x in group if x not in weights]:
            owed = [(d, shape == Shape(d)) for d, taker, shape, _ in transfers if taker in waiting]
            x = min(
                reversed(waiting), key=lambda x: (owed.count((x, False)), owed.count((x, True)))
            )
            needs: dict[Shape, sp.Expr] = {}
            for donor, taker, shape, ratio in transfers:
                if donor == x and taker in weights:
                    share = ratio if shape != Shape(x) else 2 * ratio if generous else 1
                    needs[shape] = needs.get(shape, 0) + weights[taker] * share
            weights[x] = factored(sum(set(map(factored, needs.values())))) or sp.S.One
        yield {x: weights[x] for x in group}


def _gain_from(s: Trial, loss: Shape, taker: dict[Shape, sp.Expr]) -> sp.Expr:
    """The coefficient of a loss in another variable's gains, once those have stopped saturating."""
    if loss in taker:
        return taker[loss] if s.has(taker[loss], ">") else sp.S.Zero
    caps = ((cap(s, shape, loss), c) for shape, c in taker.items())
    return sp.Add(*(k * c for k, c in caps if k is not None and s.has(c, ">")))


@guesses(Claim.NOT_BOUNDED)
def growth(s: Trial) -> Iterator[Plan]:
    """A function that never falls once it is large, on some face. One that rises comes first."""
    level_ones = []
    for absent in filter(s.invariant, reversed([*subsets(s.variables)][:-1])):
        face = s.eliminating(zeros(absent))
        if not (face.shows(face.defined, faces=face.variables) and face.plan(Claim.POSITIVE)):
            continue
        exponents = itertools.product(range(3), repeat=len(face.variables))
        products = (sp.prod(map(pow, face.variables, ks)) for ks in exponents if 1 in ks)
        totals = map(as_formula, balancing_weights(face, face.variables))
        for U in dict.fromkeys([*totals, *itertools.islice(products, 20)]):
            plan = partial(Plan, bounds.growth, absent=absent, U=U)
            if s.accepts(Claim.NOT_BOUNDED, plan(level=1000, strict=False)):
                yield from (plan(level=level, strict=True) for level in (0, 1000))
                level_ones += [plan(level=level, strict=False) for level in (0, 1000)]
    yield from level_ones
