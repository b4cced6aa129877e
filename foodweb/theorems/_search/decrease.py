"""Write −V̇ as a sum of parts that are not negative."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values, bare
from foodweb.theorems._checker.algebra.polynomials import atoms, is_rational
from foodweb.theorems._checker.algebra.sums import Term
from foodweb.theorems._checker.logic.arguments import SignArgument, Variables
from foodweb.theorems._checker.textbook.decrease import (
    Decrease,
    Definiteness,
    QuadraticForm,
    semidefinite,
)
from foodweb.theorems._search.algebra import factored, is_polynomial, powers, terms
from foodweb.theorems._search.sums import as_terms
from foodweb.theorems._search.trials import Trial


def centred_derivative(s: Trial, point: Values, V: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """V̇ in a form in which each rate plainly vanishes at the equilibrium, and the terms that were
    added to it, which are zero by the equilibrium's equations."""
    total, added = sp.S.Zero, []
    for x, rate in s.rates.items():
        slope, there = factored(V.diff(x)), rate.xreplace(point)
        scale = x / point[x] if point[x] != 0 and sp.denom(slope).has(x) else 1
        # The function may name a coordinate by another that equals it.
        level = factored(slope.xreplace(point)) if point[x] != 0 else 0
        if level != 0 and s.has(level, "=="):
            slope = factored(slope - level / scale)
            added.append(-level / scale * rate)
        total += slope * (rate - there * scale)
        added.append(-slope * there * scale)
    return total, [part for part in added if part != 0]


def decreases(s: Trial, point: Values, V: sp.Expr, faces: Variables) -> Iterator[Decrease]:
    """Guesses at the parts of −V̇. The variables in `faces` may be zero."""
    rate, null = centred_derivative(s, point, V)
    means = _means(s, point, -rate)
    for weights in [means, {}] if means else [{}]:
        loss = -rate - sp.Add(*(c * (u - 1) for u, c in weights.items()))
        for rest, parts in _without_absent(point, loss, [x for x in faces if point[x] == 0]):
            signed = all(s.has(part, ">=") for part in parts)
            forms = _quadratic_forms(s, point, rest, faces) if signed else None
            if forms is not None:
                split = [term for part in parts for term in _in_terms(s, part)]
                if split != parts:
                    yield Decrease(null, weights, forms, split)
                yield Decrease(null, weights, forms, parts)
                break
        else:
            yield from _in_one_piece(s, point, Decrease(null, weights, [], [factored(loss)]))


def _in_one_piece(s: Trial, point: Values, guess: Decrease) -> Iterator[Decrease]:
    """Guesses for a loss that is no quadratic form: by means if possible, whole or in parts."""
    (loss,) = guess.parts
    if not guess.means:
        yield from _by_means(s, point, guess)
    apart = replace(guess, parts=_by_parameters(s, loss))
    if not guess.means and apart.parts != [loss]:
        yield from _by_means(s, point, apart)
    yield apart


def _in_terms(s: Trial, part: sp.Expr) -> list[sp.Expr]:
    """A part as the terms that show its sign, if they add up to it exactly."""
    argument = s.search.argument(bare(part, ">="), s.facts.conjuncts())
    lemma = argument.lemma if isinstance(argument, SignArgument) else None
    if lemma is None or lemma.solutions or any(term.excess != 1 for term in lemma.terms):
        return [part]
    return [_product(term) for term in lemma.terms]


def _product(term: Term) -> sp.Expr:
    """A term as a product in which the factor from its fact is not negative."""
    return (-term.weight) * (-term.fact.value) if term.fact.allowed <= {-1, 0} else term.value


def _by_means(s: Trial, point: Values, guess: Decrease) -> Iterator[Decrease]:
    """The parts of a guess as multiples of the hypotheses, squares, and excesses of means."""
    facts = [f for f in s.facts.conjuncts() if f.kind == "sign" and len({-1, 1} & f.allowed) == 1]
    found: list[Term] = []
    for part in guess.parts:
        own = as_terms(part, facts, centres=point) if is_rational(part) and part != 0 else None
        if own is None:
            return
        found += own
    excesses = [term for term in found if term.excess != 1]
    if excesses:
        parts = [_product(term) for term in found if term.excess == 1]
        yield replace(guess, parts=parts, excesses=excesses)


def _by_parameters(s: Trial, loss: sp.Expr) -> list[sp.Expr]:
    """A loss in parts that are not negative on their own, as one for each prey may be."""
    for u in sp.ordered(loss.free_symbols - {*s.variables}):
        slope = factored(loss.diff(u))
        if not slope.has(u):
            parts = [u * slope, factored(loss - u * slope)]
            if parts[1] != 0 and all(s.has(part, ">=") for part in parts):
                return [parts[0], *_by_parameters(s, parts[1])]
    return [loss]


def _means(s: Trial, point: Values, loss: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """Weights for the terms that divide by a variable, which u − 1 ≥ ln u can bound.

    Each such term is c·u, with u = 1 at the equilibrium. The logarithms of the ratios u cancel
    around a cycle, which is the inequality of the arithmetic and geometric means. Those that
    are left over are bounded by the same inequality again.
    """
    ratios: dict[sp.Expr, sp.Expr] = {}
    logarithms: dict[sp.Expr, sp.Expr] = {}
    for shape, c in terms(loss, s.variables).items():
        there = shape.formula.xreplace(point)
        if is_polynomial(shape.monomial) or there == 0 or there.has(sp.zoo, sp.nan):
            continue
        if not (s.has(c, ">=") and all(s.has(b, ">") for b in powers(shape.formula))):
            return None
        ratios[shape.formula / there] = c * there
        for base, k in powers(shape.formula).items():
            logarithms[base] = logarithms.get(base, 0) + k * c * there
    if len(ratios) < 2:
        return None
    for base, weight in logarithms.items():
        ratio = base / base.xreplace(point)
        if factored(weight) == 0:
            continue
        if s.has(weight, "<="):
            ratios[ratio] = ratios.get(ratio, 0) - weight
        elif s.has(weight, ">="):
            ratios[1 / ratio] = ratios.get(1 / ratio, 0) + weight
        else:
            return None
    return {u: factored(weight) for u, weight in ratios.items()}


def _without_absent(point: Values, loss: sp.Expr, absent: list) -> Iterator[tuple[sp.Expr, list]]:
    """A loss as a rest, and a part for each absent variable: all its terms, or the linear one."""
    rest, parts = loss, []
    for x in absent:
        without = rest.xreplace({x: sp.S.Zero})
        parts.append(factored(rest - without))
        rest = without
    yield rest, parts
    if absent:
        linear = [factored(x * loss.diff(x).xreplace(point)) for x in absent]
        yield loss - sp.Add(*linear), linear


def _quadratic_forms(s: Trial, point: Values, loss: sp.Expr, faces: Variables) -> list | None:
    """The blocks of a semidefinite form in the distances from the equilibrium, each with a test."""
    matrix = _matrix(s, point, loss)
    if matrix is None:
        return None
    forms = []
    for block in matrix.connected_components():
        Q = matrix.extract(block, block).as_immutable()
        d = sp.Matrix([x - point[x] for x in s.variables]).extract(block, [0])
        tests = [t for t in Definiteness if len(block) > 2 or t is not Definiteness.DOMINANT]
        options = (QuadraticForm(Q, d, test) for test in tests)
        form = next((f for f in options if s.passes(semidefinite, faces, form=f)), None)
        if form is None:
            return None
        if not Q.is_zero_matrix:
            forms.append(form)
    return forms


def _matrix(s: Trial, point: Values, loss: sp.Expr) -> sp.Matrix | None:
    """A symmetric Q(x) with loss = dᵀQd, where d = x − x*; None if `loss` has no double zero."""
    variables, bottom = s.variables, sp.denom(factored(loss))
    shifted = factored(loss * bottom).xreplace({x: x + point[x] for x in variables})
    ring = s.ring(atoms(shifted) | set(variables))
    scale, found = ring.product(shifted)
    if scale == 0:
        return sp.zeros(len(variables))
    top = sp.prod((ring.factors[f] ** k for f, k in found.items() if k > 0), ring.one)
    scale *= sp.Mul(*(ring.expression(ring.factors[f]) ** k for f, k in found.items() if k < 0))
    # A monomial goes to the diagonal if it can, and first to a variable outside the denominator.
    order = sorted(range(len(variables)), key=lambda i: bottom.has(variables[i]))
    places = [ring.unknowns.index(x) for x in variables]
    entries: dict[tuple[int, int], dict] = {}
    for monomial, coefficient in top.terms():
        held = [i for i in order for _ in range(min(monomial[places[i]], 2))]
        pair = next(([i, i] for i in held if held.count(i) == 2), held[:2])
        if len(pair) < 2:
            return None
        entries.setdefault((pair[0], pair[1]), {})[monomial] = coefficient
    matrix, back = sp.zeros(len(variables)), {x: x - point[x] for x in variables}
    for (i, j), part in entries.items():
        quotient = top.context().from_dict(part) / (ring.gens[places[i]] * ring.gens[places[j]])
        matrix[i, j] = ring.expression(quotient).xreplace(back) * scale / bottom
    return ((matrix + matrix.T) / 2).applyfunc(factored)
