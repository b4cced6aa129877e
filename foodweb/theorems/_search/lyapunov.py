"""Guess Lyapunov functions.

The derivative of Σ w·b, for building blocks b, is linear in the weights w. A good choice makes
some of its coefficients vanish, as when predation cancels. So each way of setting enough
coefficients to zero is tried on numbers, and those that pass are worked out as formulas.
"""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.textbook.lyapunov import volterra
from foodweb.theorems._checker.textbook.spectra import determinant
from foodweb.theorems._search.algebra import factored, powers, terms
from foodweb.theorems._search.decrease import centred_derivative
from foodweb.theorems._search.sampling import evaluate
from foodweb.theorems._search.solver import Solver
from foodweb.theorems._search.trials import Trial

MAX_CHOICES = 20_000
Form = tuple[sp.Expr, ...]  # a linear function of the weights


def volterra_blocks(point: Values) -> list[sp.Expr]:
    """Volterra's term for each variable."""
    return [volterra(x, centre) for x, centre in point.items()]


def families(s: Trial, point: Values) -> Iterator[list[sp.Expr]]:
    """Building blocks: Volterra's, then integrals of a functional response, then squares."""
    usual = dict(zip(point, volterra_blocks(point), strict=True))
    yield list(usual.values())
    for x, centre in point.items():
        for response in _responses(s, x) if centre != 0 else []:
            slopes = [1 - response.xreplace(point) / response]
            if any(d.xreplace({x: sp.S.Zero}) == 0 for d in s.defined.values()):
                slopes.append((x - centre) / (x * response))
            for slope in slopes:
                if factored(slope - usual[x].diff(x)) != 0:
                    yield list((usual | {x: _integral(slope, x, centre)}).values())
    fed = [x for x in point if not s.invariant((x,))]
    squares = usual | {x: (x - point[x]) ** 2 for x in fed}
    if fed:
        yield list(squares.values())
    for x in fed:
        yield list((squares | {x: (sum(point) - sum(point.values())) ** 2}).values())


def _responses(s: Trial, x: sp.Symbol) -> list[sp.Expr]:
    """The functions of `x` alone that multiply another variable in its losses."""
    others = s.without([x])
    shapes = (f for f in terms(s.rates[x], s.variables) if f.monomial.has(*others))
    ones = dict.fromkeys(others, sp.S.One)
    found = (f.formula.xreplace(ones) for f in shapes if not f.denominator.has(*others))
    return [response for response in dict.fromkeys(found) if sp.numer(response).has(x)]


def _integral(slope: sp.Expr, x: sp.Symbol, centre: sp.Expr) -> sp.Expr:
    """The integral from `centre` to `x` of a sum of powers of `x`."""
    orders = {powers(shape.monomial).get(x, 0) + 1: c for shape, c in terms(slope, (x,)).items()}
    return sp.Add(
        *(c * ((x**k - centre**k) / k if k else sp.log(x / centre)) for k, c in orders.items())
    )


def weightings(s: Trial, point: Values, blocks: list[sp.Expr], direction: int) -> Iterator[list]:
    """Positive weights for the blocks, under which the derivative seems to have this sign."""
    rates = [direction * centred_derivative(s, point, block)[0] for block in blocks]
    forms = list(dict.fromkeys(_forms(s, point, rates)))
    points = Solver(s, s.facts).scatter(8) or [p for p in [s.find()] if p is not None]
    for weights in itertools.islice(_weights(forms, _samples(point, points, rates, forms)), 4):
        if all(s.has(w, ">") for w in weights):
            yield weights


def _forms(s: Trial, point: Values, rates: Sequence[sp.Expr]) -> Iterator[Form]:
    """Coefficients of the derivative that it may help to cancel, or to balance."""
    variables, size = s.variables, len(rates)
    for x, y in itertools.combinations(variables, 2):
        cross = [factored(rate.diff(x).diff(y).xreplace(point)) for rate in rates]
        yield tuple(cross)
        used = [k for k in range(size) if cross[k] != 0]
        if len(used) == 2:
            yield tuple(-c if k == used[0] else c for k, c in enumerate(cross))
    parts = [terms(rate, variables) for rate in rates]
    shapes = dict.fromkeys(shape for part in parts for shape in part)
    yield from (tuple(part.get(shape, sp.S.Zero) for part in parts) for shape in shapes)
    for x in (x for x in variables if point[x] == 0):
        slopes = [rate.diff(x).xreplace({x: sp.S.Zero}) for rate in rates]
        yield tuple(factored(slope.xreplace(point)) for slope in slopes)
        bottom = sp.lcm([sp.denom(factored(slope)) for slope in slopes])
        tops = [terms(factored(slope * bottom), variables) for slope in slopes]
        shapes = dict.fromkeys(shape for top in tops for shape in top)
        yield from (tuple(top.get(shape, sp.S.Zero) for top in tops) for shape in shapes)
    for i, j in itertools.combinations(range(size), 2):
        yield tuple(sp.S(int(k == i) - int(k == j)) for k in range(size))


def _samples(
    point: Values, points: list[Values], rates: list[sp.Expr], forms: list[Form]
) -> list[tuple[np.ndarray, np.ndarray]]:
    """At each of some parameter values: the forms, and the rates at many states."""
    symbols = sorted(sp.Tuple(*rates, *point.values()).free_symbols - set(point), key=str)
    generator, found = np.random.default_rng(0), []
    spread = np.repeat([0.05, 0.7, 3.0], 150)
    for values in points:
        known = {u: np.float64(values.get(u, generator.uniform(0.5, 2))) for u in symbols}
        with np.errstate(all="ignore"):
            rows = np.array([[evaluate(c, known) for c in form] for form in forms])
            for x, centre in point.items():
                offsets = np.exp(generator.normal(size=len(spread)) * spread)
                known[x] = (evaluate(centre, known) or spread**2) * offsets
            table = np.array([evaluate(rate, known) + 0 * spread for rate in rates])
        if np.isfinite(table).all() and np.isfinite(rows).all():
            found.append((rows.reshape(len(forms), len(rates)), table))
    return found


def _weights(
    forms: list[Form], samples: list[tuple[np.ndarray, np.ndarray]]
) -> Iterator[list[sp.Expr]]:
    """Weights under which every sampled rate is at least zero."""
    if not samples or not forms:
        return
    rows, size = samples[0][0], len(samples[0][1])
    mixed = [k for k, row in enumerate(rows) if row.min() < 0 < row.max()]
    directions = {
        tuple(np.round(rows[k] / rows[k][rows[k] != 0][0], 9)): k for k in reversed(mixed)
    }
    choices = itertools.combinations(sorted(directions.values()), size - 1)
    chosen = np.array(list(itertools.islice(choices, MAX_CHOICES)), int)
    for rows, table in reversed(samples if len(chosen) else []):
        minors = [
            np.linalg.det(np.delete(rows[chosen], k, axis=2)) * (-1) ** k for k in range(size)
        ]
        with np.errstate(all="ignore"):
            weights = np.transpose(minors) / minors[0][:, None]
            fine = (weights > 1e-12).all(1) & np.isfinite(weights).all(1)
            fine &= (weights @ table >= -1e-8 * (np.abs(weights) @ np.abs(table))).all(1)
        chosen, weights = chosen[fine], weights[fine]
    if len(chosen):
        for k in sorted(np.unique(np.log(weights).round(6), axis=0, return_index=True)[1]):
            matrix = sp.ImmutableMatrix([[0] * size, *(forms[row] for row in chosen[k])])
            exact = [(-1) ** j * determinant(matrix.minor_submatrix(0, j)) for j in range(size)]
            if factored(exact[0]) != 0:
                yield [factored(sp.S(w) / exact[0]) for w in exact]
    # Failing that, numbers that leave the widest margin, which serve when parameters are pinned.
    yield from widest_margin(np.hstack([table for _, table in samples]), 2)


def widest_margin(table: np.ndarray, digits: int) -> Iterator[list[sp.Expr]]:
    """Positive weights for the rows, if some make every column's sum positive."""
    from scipy.optimize import linprog  # slow to import, and seldom needed

    size = len(table)
    table = np.vstack([-table / (np.abs(table).sum(0) + 1e-300), np.ones(table.shape[1])]).T
    best = linprog([0] * size + [-1], table, np.zeros(len(table)), bounds=(0, 1))
    if best.success and best.x.min() > 1e-6:
        yield [sp.Rational(f"{w / best.x[0]:.{digits}g}") for w in best.x[:-1]]
