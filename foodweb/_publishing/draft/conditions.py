"""Conditions for an equilibrium to exist and to be stable, as polynomials that must be positive.

They are only candidates. A draft states one when `foodweb.theorems` has proved it sufficient.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

import sympy as sp

from foodweb._analysis.exact import coefficients, minors
from foodweb.proof import prove

LONGEST = 260  # characters of conditions that a person would still read

Conditions = tuple[sp.Expr, ...]
Rates = Mapping[sp.Symbol, sp.Expr]
NEVER: Conditions = (sp.S.NegativeOne,)


def existence(coordinates: Iterable[sp.Expr], known: Conditions = ()) -> Conditions | None:
    """When the formulas of the species present are positive. None if that is long to say."""
    return _simplest(coordinates, known)


def stability(
    rates: Rates, present: Sequence[sp.Symbol], point: Rates | None, exists: Conditions
) -> Conditions | None:
    """The Routh–Hurwitz conditions: in the parameters if that is short, or else in coordinates."""
    jacobian = sp.Matrix(list(rates.values())).jacobian(list(rates))
    for k, x in enumerate(rates):
        if x in present:  # its rate is zero there, which often shortens the diagonal entry
            entries = map(sp.factor, (jacobian[k, k], jacobian[k, k] - rates[x] / x))
            jacobian[k, k] = min(entries, key=sp.count_ops)
    jacobian = jacobian.xreplace({x: sp.S.Zero for x in rates if x not in present})
    if jacobian.has(sp.nan, sp.zoo):
        return None
    quantities = []
    for block in jacobian.applyfunc(sp.factor).strongly_connected_components():
        if len(block) > 3:
            return None
        polynomial = coefficients(jacobian[block, block].tolist())
        quantities += [*minors(polynomial), polynomial[-1]]
    found = None
    if point is not None and sum(map(sp.count_ops, point.values())) < 60:
        found = _simplest((quantity.xreplace(point) for quantity in quantities), exists)
    if found is None or len(str(found)) > LONGEST / 3:
        options = [c for c in (found, _simplest(quantities, ())) if c is not None]
        found = min(options, key=lambda c: len(str(c)), default=None)
    return None if found == NEVER else found


def relations(conditions: Conditions | None) -> tuple[sp.Rel, ...]:
    """Each condition as gains > losses."""
    found = []
    for positive in conditions or ():
        losses = -sp.Add(*(t for t in sp.Add.make_args(positive) if t.could_extract_minus_sign()))
        sides = (min(s, sp.factor(s), key=sp.count_ops) for s in (positive + losses, losses))
        found.append(sp.Gt(*sides, evaluate=False))
    return tuple(found)


def thresholds(stable: Sequence[sp.Rel]) -> list[tuple[sp.Rel, ...]]:
    """The ways to lose stability: one condition becomes an equation, and the others still hold."""
    return [tuple(sp.Eq(*r.args) if r == lost else r for r in stable) for lost in stable]


def _simplest(quantities: Iterable[sp.Expr], known: Conditions) -> Conditions | None:
    """Conditions for all the quantities to be positive, where those in `known` are."""
    signs = [_signed_factors(quantity) for quantity in quantities]
    found: list[sp.Expr] = []
    for sign, factors in sorted(signs, key=lambda pair: len(pair[1])):
        implied = {factor: _implied_sign(factor, [*known, *found]) for factor in factors}
        sign *= (-1) ** list(implied.values()).count(-1)
        rest = [factor for factor in factors if not implied[factor]]
        if not rest and sign < 0:
            return NEVER
        if rest:
            found.append(sp.Mul(sign * rest[0], *rest[1:]))
    if not all(map(_is_plain, found)) or len(str(found)) > 4 * LONGEST:
        return None
    for condition in sorted(found, key=sp.count_ops, reverse=True):
        if _implied_sign(condition, [c for c in [*known, *found] if c != condition]) > 0:
            found.remove(condition)
    return tuple(found) if len(str(found)) <= LONGEST else None


def _implied_sign(formula: sp.Expr, known: Sequence[sp.Expr]) -> int:
    """The sign that a formula is quickly shown to have where those `known` are positive, or 0."""
    for sign in (1, -1):
        if sign * formula in known:
            return sign
    if not known or not all(map(_is_plain, [formula, *known])) or len(str(formula)) > LONGEST:
        return 0
    for sign in (1, -1):
        verdict = prove(sign * formula > 0, [c > 0 for c in known], timeout=0.3).verdict
        if verdict != "refuted":
            return sign if verdict == "proved" else 0
    return 0


def _signed_factors(quantity: sp.Expr) -> tuple[int, list[sp.Expr]]:
    """A sign, and the factors on which the sign of a quantity also depends. Zero gives -1."""
    sign, factors = 1, []
    for part in sp.Mul.make_args(sp.factor(quantity)):
        base, power = part.as_base_exp()
        if part.is_nonpositive:
            sign = -sign
        elif not (part.is_positive or power.is_even):
            factors.append(base if power.is_odd else part)
    return sign, factors


def _is_plain(formula: sp.Expr) -> bool:
    whole = all(atom.is_Symbol or atom.is_Integer for atom in formula.atoms())
    return whole and bool(formula.free_symbols) and formula.is_polynomial() is True


def invaders(rates: Rates) -> list[tuple[sp.Symbol, ...]]:
    """The smallest sets of variables that stay absent together: a species, or its stages."""
    groups: list[tuple[sp.Symbol, ...]] = []
    for size in range(1, 5):
        for group in combinations(rates, size):
            absent = dict.fromkeys(group, sp.S.Zero)
            smallest = not any(set(other) <= set(group) for other in groups)
            if smallest and all(rates[x].xreplace(absent) == 0 for x in group):
                groups.append(group)
    return groups
