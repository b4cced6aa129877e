"""Equilibria as formulas in generic parameters, by eliminating one variable at a time."""

from collections.abc import Iterator, Mapping
from functools import cache

import sympy as sp
from flint import fmpz_mpoly

from foodweb._analysis.exact.faces import Face, RationalSystem, supports
from foodweb._analysis.exact.polynomials import Polynomials, factorise

Forms = dict[tuple[str, ...], list[dict[str, sp.Expr]] | None]


def closed_forms(
    rates: Mapping[sp.Symbol, sp.Expr], divisors: list[sp.Expr], symbols: Mapping[str, sp.Symbol]
) -> Forms:
    """For each face that has solutions, their formulas, or None if the method finds none.

    The formulas are in `symbols`, which are known by name.
    """
    shown = {s: symbols[s.name] for s in sp.Tuple(*rates, *rates.values(), *divisors).free_symbols}
    variables, divisors = [shown[x] for x in rates], [d.xreplace(shown) for d in divisors]
    parameters = sorted(set(shown.values()) - set(variables), key=str)
    functions = sp.Tuple(*rates.values()).atoms(sp.Function)

    @cache
    def rational(*formulas: sp.Expr) -> RationalSystem:
        return RationalSystem(dict(zip(variables, formulas, strict=True)), parameters, divisors)

    found: Forms = {}
    for support in supports(len(rates)):
        # A step such as sign(y) has one value where y is zero, and another where it is positive.
        zeros = {x: sp.S.Zero for i, x in enumerate(rates) if i not in support}
        steps = {f: f.xreplace(zeros) for f in functions}
        system = rational(*(rate.xreplace(steps).xreplace(shown) for rate in rates.values()))
        face = Face(system, support)
        equations = list(map(face.restrict, system.tops))
        nonzero = [face.denominator, *(system.ring.gens[i] for i in support)]
        try:
            points = [
                tuple(solution.get(x, sp.S.Zero).xreplace(system.constant_of) for x in variables)
                for solution in _solve(system.ring, equations, set(support), nonzero)
            ]
        except NotImplementedError:
            found[face.present] = None
            continue
        if points:
            names = list(map(str, rates))
            found[face.present] = [dict(zip(names, p, strict=True)) for p in dict.fromkeys(points)]
    return found


def _solve(
    ring: Polynomials, equations: list[fmpz_mpoly], unknowns: set[int], nonzero: list[fmpz_mpoly]
) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    """The solutions at which nothing in `nonzero` vanishes."""
    if not all(nonzero):
        return
    simple: list[fmpz_mpoly] = []
    for k, equation in enumerate(equations):
        factors = [
            factor
            for factor, _ in factorise(equation)
            if any(factor.degrees()[i] for i in unknowns) and all(p % factor for p in nonzero)
        ]
        if equation and len(factors) != 1:
            for factor in factors:
                yield from _solve(ring, [*simple, factor, *equations[k + 1 :]], unknowns, nonzero)
            return
        simple += [factor for factor in factors if factor not in simple]
    pivots = [(p, i) for p in simple for i in sorted(unknowns) if p.degrees()[i] == 1]
    if not unknowns:
        yield {}
    elif pivots:
        # Solve slope·x + offset = 0 for x, and then treat the case where both are zero.
        pivot, i = min(pivots, key=_effort)
        slope, offset = pivot.derivative(i), pivot.subs({i: 0})
        others = [p for p in simple if p != pivot]
        rest, divisors = (
            [p.resultant(pivot, i) if p.degrees()[i] > 0 else p for p in polynomials]
            for polynomials in (others, nonzero)
        )
        for solution in _solve(ring, rest, unknowns - {i}, [*divisors, slope]):
            value = (-ring.to_sympy(offset) / ring.to_sympy(slope)).xreplace(solution)
            yield solution | {ring.symbols[i]: ring.factored(value)}
        yield from _solve(ring, [slope, offset, *others], unknowns, nonzero)
    elif len(unknowns) == len(simple) == 1 and simple[0].degrees()[min(unknowns)] == 2:
        x = ring.symbols[min(unknowns)]
        a, b, c = sp.Poly(ring.to_sympy(simple[0]), x).all_coeffs()
        for sign in (1, -1):
            yield {x: (-b + sign * sp.sqrt(b**2 - 4 * a * c)) / (2 * a)}
    elif len(unknowns) > 1 or len(simple) < 2:  # two irreducibles in one unknown share no root
        raise NotImplementedError


def _effort(pivot: tuple[fmpz_mpoly, int]) -> tuple[int, int]:
    slope = pivot[0].derivative(pivot[1])
    return len(slope), int(slope.total_degree())
