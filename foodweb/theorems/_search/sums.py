"""Write a quantity as a sum of terms of known sign.

Each term is a monomial times a *generator*: a hypothesis, an equation, a hypothesis times a square,
or an excess of means. What is left over must have positive coefficients. That is linear in the
terms' coefficients, so a linear programme finds them, and prefers few.
"""

import itertools
import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import sympy as sp

from foodweb.theorems._checker.algebra.conditions import TRUE, Condition, Values
from foodweb.theorems._checker.algebra.placeholders import Star
from foodweb.theorems._checker.algebra.polynomials import atoms, is_plain
from foodweb.theorems._checker.algebra.sums import Solution, Term, put_in
from foodweb.theorems._search.algebra import FastRing, ring_of

MOST_TERMS = 40  # of a polynomial that is worth a try
MOST_COLUMNS = 400
MOST_FOR_MEANS = 60  # monomials, among which the inequality of the means is sought
Exponents = tuple[int, ...]
Laurent = dict[Exponents, int]  # a polynomial that may have negative powers


@dataclass(frozen=True)
class _Generator:
    """A polynomial that is not negative, or `is_zero`. It equals `term`, whose weight is free.

    An excess of means has no term until it is chosen, since there are many.
    """

    polynomial: Laurent
    term: Term | None
    is_zero: bool = False


def as_terms(
    quantity: sp.Expr,
    facts: Sequence[Condition],
    solutions: Sequence[Solution] = (),
    *,
    centres: Values | None = None,
    is_zero: bool = False,
) -> tuple[Term, ...] | None:
    """A quantity as terms that seem not to be negative, or all to be zero, given some solutions.

    The squares are of the distances of variables from their `centres`, by default their stars.
    """
    quantity = put_in(solutions, quantity)
    values = {fact: put_in(solutions, fact.value) for fact in facts}
    if centres is None:
        centres = {star.subject[0]: star for star in sp.ordered(quantity.atoms(Star))}
    gaps = [x - centre for x, centre in centres.items() if centre != 0 and quantity.has(x)]
    ring = ring_of(frozenset(atoms(quantity).union(*map(atoms, [*values.values(), *gaps]))))
    split = _split(ring, quantity)
    if split is None:
        return None
    scale, target = split
    generators = _generators(ring, values)
    generators += _with_squares(ring, generators, gaps)
    columns = _columns(target, [g for g in generators if g.is_zero or not is_zero], is_zero)
    found = _solved(target, columns, is_zero)
    if found is None and not is_zero:
        excesses = _excesses(target, columns)
        found = _solved(target, columns + excesses, is_zero) if excesses else None
    return None if found is None else _written(ring, scale, target, found)


def _split(ring: FastRing, formula: sp.Expr) -> tuple[sp.Expr, Laurent] | None:
    """A formula as a factor that is evidently not negative, times a small polynomial."""
    constant, exponents = ring.product(formula)
    scale, core = abs(constant), ring.one * int(sp.sign(constant))
    for index, exponent in exponents.items():
        factor = ring.factors[index]
        if is_plain(factor) or (exponent > 0 and exponent % 2 == 0):
            scale *= ring.expression(factor) ** exponent
        elif exponent > 0:
            core = core * factor**exponent
        else:
            return None
    if not 0 < len(core) <= MOST_TERMS:
        return None
    return scale, {tuple(map(int, powers)): int(c) for powers, c in core.terms()}


def _generators(ring: FastRing, facts: dict[Condition, sp.Expr]) -> list[_Generator]:
    """The facts, given with their values, and what a maximum or a minimum says of its options."""
    terms = {}
    for fact, value in facts.items():
        direction = -sp.S.One if -1 in fact.allowed else sp.S.One
        terms[Term(direction, fact)] = direction * value
    for extreme in (u for u in ring.unknowns if isinstance(u, sp.Max | sp.Min)):
        for option in extreme.args:
            gap = extreme - option if isinstance(extreme, sp.Max) else option - extreme
            if atoms(option) <= set(ring.unknowns):
                terms[Term(gap)] = gap
    found = []
    for term, value in terms.items():
        split = _split(ring, value)
        if split is not None and min(split[1].values()) < 0:
            scale, polynomial = split
            is_zero = term.fact.allowed == {0}
            found.append(_Generator(polynomial, replace(term, weight=term.weight / scale), is_zero))
    return found


def _with_squares(
    ring: FastRing, generators: list[_Generator], gaps: Sequence[sp.Expr]
) -> list[_Generator]:
    """Each inequality, times the square of each gap."""
    found = []
    for split in filter(None, (_split(ring, gap) for gap in gaps)):
        _, gap = split
        square, weight = _times(gap, gap), _formula(ring, gap) ** 2
        for generator in generators:
            if generator.term and not generator.is_zero:
                term = replace(generator.term, weight=generator.term.weight * weight)
                found.append(_Generator(_times(generator.polynomial, square), term))
    return found


def _times(one: Laurent, other: Laurent) -> Laurent:
    product: Laurent = {}
    for (left, a), (right, b) in itertools.product(one.items(), other.items()):
        powers = tuple(map(operator.add, left, right))
        product[powers] = product.get(powers, 0) + a * b
    return {powers: c for powers, c in product.items() if c}


@dataclass(frozen=True)
class _Column:
    """A generator times ± a monomial, and the polynomial that this makes."""

    generator: _Generator
    shift: Exponents
    direction: int
    polynomial: Laurent


def _columns(target: Laurent, generators: list[_Generator], is_zero: bool) -> list[_Column]:
    """The multiples of generators that cancel a wrong term: the target's, or one of their own."""
    wrong = [(powers, 1 if c > 0 else -1) for powers, c in target.items() if c < 0 or is_zero]
    seen, found = set(wrong), dict[tuple, _Column]()
    for _ in range(3):
        later = []
        for (powers, side), (k, generator) in itertools.product(wrong, enumerate(generators)):
            for own, c in generator.polynomial.items():
                direction = side if c > 0 else -side
                shift = tuple(map(operator.sub, powers, own))
                key = k, shift, direction
                if (direction > 0 or generator.is_zero) and key not in found:
                    if len(found) == MOST_COLUMNS:
                        return list(found.values())
                    polynomial = _times(generator.polynomial, {shift: direction})
                    found[key] = _Column(generator, shift, direction, polynomial)
                    later += [
                        (p, -1 if b > 0 else 1) for p, b in polynomial.items() if b > 0 or is_zero
                    ]
        wrong = [term for term in dict.fromkeys(later) if term not in seen]
        seen.update(wrong)
    return list(found.values())


def _excesses(target: Laurent, columns: list[_Column]) -> list[_Column]:
    """Sums of two, three or four monomials, less that many times their geometric mean."""
    supplied = [powers for powers, c in target.items() if c > 0]
    supplied += [p for column in columns for p, c in column.polynomial.items() if c < 0]
    supplied = list(dict.fromkeys(supplied))[:MOST_FOR_MEANS]
    places = {powers: k for k, powers in enumerate(supplied)}
    found: list[_Column] = []
    for mean in (powers for powers, c in target.items() if c < 0):
        offsets = [tuple(map(operator.sub, mean, powers)) for powers in supplied]
        for count in (2, 3, 4) if len(supplied) < 20 else (2, 3):
            for chosen in itertools.combinations_with_replacement(range(len(supplied)), count - 1):
                last = tuple(map(sum, zip(mean, *(offsets[k] for k in chosen), strict=True)))
                if places.get(last, -1) >= chosen[-1]:
                    found += _excess([*(supplied[k] for k in chosen), last], mean)
                if len(found) >= MOST_COLUMNS:
                    return found
    return found


def _excess(monomials: list[Exponents], mean: Exponents) -> list[_Column]:
    if mean in monomials:
        return []
    polynomial = {powers: monomials.count(powers) for powers in monomials}
    if math.gcd(*polynomial.values()) > 1:  # it is a multiple of a shorter one
        return []
    polynomial[mean] = -len(monomials)
    lowest = tuple(map(min, *polynomial))
    reduced = _times(polynomial, {tuple(-k for k in lowest): 1})
    return [_Column(_Generator(reduced, None), lowest, 1, polynomial)]


def _term(ring: FastRing, generator: _Generator) -> Term:
    """A generator's term. The excess of two means is a square, if no root is needed for that."""
    if generator.term is not None:
        return generator.term
    ends = [powers for powers, c in generator.polynomial.items() if c > 0]
    if min(generator.polynomial.values()) == -2 and not any(k % 2 for end in ends for k in end):
        one, other = (tuple(k // 2 for k in powers) for powers in ends)
        return Term(_formula(ring, {one: 1, other: -1}) ** 2)
    return Term(sp.S.One, excess=_formula(ring, generator.polynomial))


def _solved(
    target: Laurent, columns: list[_Column], is_zero: bool
) -> list[tuple[_Column, Fraction]] | None:
    """Coefficients for some columns, after which no term of the target is negative, or is left."""
    from scipy.optimize import linprog  # slow to import
    from scipy.sparse import coo_array

    if not columns:
        return None
    rows = {powers: k for k, powers in enumerate(target)}
    entries = []
    for j, column in enumerate(columns):
        entries += [(c, rows.setdefault(p, len(rows)), j) for p, c in column.polynomial.items()]
    values, *places = zip(*entries, strict=True)
    matrix = coo_array((np.array(values, float), tuple(places)), (len(rows), len(columns)))
    right = np.array([target.get(powers, 0) for powers in rows], float)
    costs = [_cost(column) + k / 1e4 for k, column in enumerate(columns)]
    sides = {"A_eq": matrix, "b_eq": right} if is_zero else {"A_ub": matrix, "b_ub": right}
    best = linprog(costs, **sides, method="highs-ds")
    if not best.success:
        return None
    coefficients = (Fraction(c).limit_denominator(1000) for c in best.x)
    return [(column, c) for column, c in zip(columns, coefficients, strict=True) if c]


def _cost(column: _Column) -> float:
    """How much there is to read in a column: its terms, and the letters of its weight."""
    return len(column.polynomial) * (1 + 100 * sum(map(abs, column.shift)))


def _formula(ring: FastRing, polynomial: dict) -> sp.Expr:
    terms = []
    for powers, c in polynomial.items():
        terms.append(sp.Mul(c, *(u**k for u, k in zip(ring.unknowns, powers, strict=False) if k)))
    return sp.Add(*terms)


def _written(
    ring: FastRing, scale: sp.Expr, target: Laurent, found: list[tuple[_Column, Fraction]]
) -> tuple[Term, ...]:
    """One term for each generator that is used, and one for what is left over."""
    rest = {powers: Fraction(c) for powers, c in target.items()}
    multiples: dict[Term, dict[Exponents, Fraction]] = {}
    for column, c in found:
        multiples.setdefault(_term(ring, column.generator), {})[column.shift] = c * column.direction
        for powers, coefficient in column.polynomial.items():
            rest[powers] = rest.get(powers, Fraction(0)) - c * coefficient

    def weight(polynomial: dict, factor: sp.Expr) -> sp.Expr:
        return ring.reduced(scale * factor * _formula(ring, polynomial))

    terms = [replace(term, weight=weight(own, term.weight)) for term, own in multiples.items()]
    if any(rest.values()):
        terms.append(Term(weight(rest, sp.S.One), TRUE))
    return tuple(terms)
