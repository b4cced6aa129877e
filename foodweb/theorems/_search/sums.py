"""Look for the proof that a person would give: the quantity is a sum of terms of known sign.

Each term is a monomial times a *generator*: a hypothesis, an equation, a hypothesis times a square,
or an excess of means. What is left over must have positive coefficients. That is linear in the
terms' coefficients, so a linear programme finds them, and prefers few.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from flint import fmpz_mpoly

from foodweb.theorems._checker.algebra.conditions import TRUE, Condition
from foodweb.theorems._checker.algebra.placeholders import Star
from foodweb.theorems._checker.algebra.polynomials import atoms, is_plain
from foodweb.theorems._checker.algebra.signs import Certificate
from foodweb.theorems._checker.algebra.sums import Sum, Term
from foodweb.theorems._checker.logic.arguments import SignArgument
from foodweb.theorems._search.algebra import FastRing, ring_of

if TYPE_CHECKING:
    from foodweb.theorems._search.trials import Trial

MOST_TERMS = 40  # of a polynomial that is worth a try
MOST_COLUMNS = 400
MOST_FOR_MEANS = 60  # monomials, among which the inequality of the means is sought
Exponents = tuple[int, ...]
Laurent = dict[Exponents, int]  # a polynomial that may have negative powers


@dataclass(frozen=True)
class _Generator:
    """A polynomial that is not negative, or `is_zero`. It equals `term`, whose weight is free."""

    polynomial: Laurent
    term: Term
    is_zero: bool = False


def by_sum(s: "Trial", goal: Condition, facts: Sequence[Condition]) -> SignArgument | None:
    """A proof of a goal by one sum, if one is found that the checker accepts."""
    leaves = [fact for fact in facts if fact.kind == "sign" and fact.allowed != {-1, 1}]
    if s.is_evident(~goal):  # then the facts must contradict each other
        attempts = [(~leaf, [leaf]) for leaf in reversed(leaves)]
    else:
        attempts = [(option, []) for option in (goal.parts if goal.kind == "some" else [goal])]
    for target, denied in attempts:
        others = [leaf for leaf in leaves if leaf not in denied]
        for quantity in _quantities(target):
            terms = as_terms(
                quantity, others, is_zero=target.allowed == {0}, by_means=target.allowed != {-1, 1}
            )
            if terms is not None:
                used = [leaf for leaf in others if any(term.fact == leaf for term in terms)]
                argument = SignArgument((*used, *denied), Certificate(), Sum(quantity, terms))
                if s.checks(argument, goal):
                    return argument
    return None


def _quantities(target: Condition) -> Iterator[sp.Expr]:
    """What might be shown not to be negative, for a leaf to hold."""
    if target.kind == "sign":
        if target.allowed & {1} or target.allowed == {0}:
            yield target.value
        if -1 in target.allowed:
            yield -target.value


def as_terms(
    quantity: sp.Expr, facts: Sequence[Condition], *, is_zero: bool = False, by_means: bool = True
) -> tuple[Term, ...] | None:
    """A quantity as terms that seem not to be negative, or all to be zero."""
    ring = ring_of(frozenset(atoms(quantity).union(*(atoms(f.value) for f in facts))))
    split = _split(ring, quantity)
    if split is None:
        return None
    scale, target = split
    generators = [g for g in _generators(ring, quantity, facts) if g.is_zero or not is_zero]
    columns = _columns(target, generators, is_zero)
    found = _solved(target, columns, is_zero)
    if found is None and by_means and not is_zero:
        columns += _excesses(ring, target, columns)
        found = _solved(target, columns, is_zero)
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


def _generators(ring: FastRing, quantity: sp.Expr, facts: Sequence[Condition]) -> list[_Generator]:
    """The facts, the same times (x − x*)², and what a maximum or a minimum says of its options."""
    terms = [Term(-sp.S.One if -1 in fact.allowed else sp.S.One, fact) for fact in facts]
    for extreme in sp.ordered(quantity.atoms(sp.Max, sp.Min)):
        direction = 1 if isinstance(extreme, sp.Max) else -1
        options = [option for option in extreme.args if atoms(option) <= set(ring.unknowns)]
        terms += [Term(direction * (extreme - option)) for option in options]
    found = []
    for term in terms:
        split = _split(ring, term.value)
        if split is not None and min(split[1].values()) < 0:
            scale, polynomial = split
            is_zero = term.fact.allowed == {0}
            found.append(_Generator(polynomial, replace(term, weight=term.weight / scale), is_zero))

    inequalities = [generator for generator in found if not generator.is_zero]
    for star in sp.ordered(quantity.atoms(Star)):
        (x,) = star.subject
        if quantity.has(x):
            square = {tuple(map(int, k)): int(c) for k, c in _square(ring, x, star).terms()}
            for generator in inequalities:
                term = replace(generator.term, weight=generator.term.weight * (x - star) ** 2)
                found.append(_Generator(_times(generator.polynomial, square), term))
    return found


def _square(ring: FastRing, one: sp.Symbol, other: sp.Symbol) -> fmpz_mpoly:
    first, second = (ring.gens[ring.unknowns.index(u)] for u in (one, other))
    return (first - second) ** 2


def _times(one: Laurent, other: Laurent) -> Laurent:
    product: Laurent = {}
    for (left, a), (right, b) in itertools.product(one.items(), other.items()):
        powers = tuple(i + j for i, j in zip(left, right, strict=True))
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
                shift = tuple(i - j for i, j in zip(powers, own, strict=True))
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


def _excesses(ring: FastRing, target: Laurent, columns: list[_Column]) -> list[_Column]:
    """Sums of two, three or four monomials, less that many times their geometric mean."""
    supplied = [powers for powers, c in target.items() if c > 0]
    supplied += [p for column in columns for p, c in column.polynomial.items() if c < 0]
    supplied = list(dict.fromkeys(supplied))[:MOST_FOR_MEANS]
    places = {powers: k for k, powers in enumerate(supplied)}
    table, found = np.array(supplied), []
    for mean in (powers for powers, c in target.items() if c < 0):
        for count in (2, 3, 4) if len(supplied) < 20 else (2, 3):
            for chosen in itertools.combinations_with_replacement(range(len(supplied)), count - 1):
                last = tuple((count * np.array(mean) - table[list(chosen)].sum(0)).tolist())
                if places.get(last, -1) >= chosen[-1]:
                    found += _excess(ring, [*(supplied[k] for k in chosen), last], mean)
                if len(found) == MOST_COLUMNS:
                    return found
    return found


def _excess(ring: FastRing, monomials: list[Exponents], mean: Exponents) -> list[_Column]:
    if mean in monomials:
        return []
    polynomial = {powers: monomials.count(powers) for powers in monomials}
    polynomial[mean] = -len(monomials)
    lowest = tuple(map(min, *polynomial))
    reduced = _times(polynomial, {tuple(-k for k in lowest): 1})
    formula = _formula(ring, reduced)
    ends = [powers for powers, c in reduced.items() if c > 0]
    if len(monomials) == 2 and not any(k % 2 for powers in ends for k in powers):
        one, other = (tuple(k // 2 for k in powers) for powers in ends)
        term = Term(_formula(ring, {one: 1, other: -1}) ** 2)
    else:
        term = Term(sp.S.One, excess=formula)
    return [_Column(_Generator(reduced, term), lowest, 1, polynomial)]


def _solved(
    target: Laurent, columns: list[_Column], is_zero: bool
) -> list[tuple[_Column, Fraction]] | None:
    """Coefficients for some columns, after which no term of the target is negative, or is left."""
    from scipy.optimize import linprog  # slow to import

    if not columns:
        return None
    rows = list(dict.fromkeys([*target, *(p for column in columns for p in column.polynomial)]))
    matrix = np.array([[column.polynomial.get(p, 0) for column in columns] for p in rows], float)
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
    terms = (sp.Mul(sp.S(c), *map(pow, ring.unknowns, p)) for p, c in polynomial.items())
    return sp.Add(*terms)


def _written(
    ring: FastRing, scale: sp.Expr, target: Laurent, found: list[tuple[_Column, Fraction]]
) -> tuple[Term, ...]:
    """One term for each generator that is used, and one for what is left over."""
    rest = {powers: Fraction(c) for powers, c in target.items()}
    multiples: dict[Term, dict[Exponents, Fraction]] = {}
    for column, c in found:
        multiples.setdefault(column.generator.term, {})[column.shift] = c * column.direction
        for powers, coefficient in column.polynomial.items():
            rest[powers] = rest.get(powers, Fraction(0)) - c * coefficient

    def weight(polynomial: dict, factor: sp.Expr) -> sp.Expr:
        return ring.reduced(scale * factor * _formula(ring, polynomial))

    terms = [replace(term, weight=weight(own, term.weight)) for term, own in multiples.items()]
    if any(rest.values()):
        terms.append(Term(weight(rest, sp.S.One), TRUE))
    return tuple(terms)
