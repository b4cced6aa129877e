"""What a statement means: a comparison is false where it is undefined, and logic is classical.

sympy negates a comparison by reversing it, which is wrong where it is undefined. So a statement
is never rewritten. `interpret` walks it, for exact arithmetic and for the solvers alike.
"""

import operator
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import Any, Generic, TypeVar

import sympy as sp
from flint import fmpq
from sympy.core.logic import fuzzy_and, fuzzy_not, fuzzy_or
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from foodweb._core.base import meant, renamed, to_fraction
from foodweb.errors import FoodwebError

T = TypeVar("T")
Values = dict[sp.Symbol, sp.Expr]

RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SMALL = [sp.S(n) / d for n, d in [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3), (5, 1), (1, 5)]]
_SMALL += [sp.S(10) ** k for k in (1, -1, 2, -2)]


@dataclass(frozen=True)
class Logic(Generic[T]):
    """One reading of statements. `compare` judges `difference op 0`, where that is defined."""

    compare: Callable[[sp.Expr, str], T]
    all: Callable[[Iterable[T]], T]
    any: Callable[[Iterable[T]], T]
    negate: Callable[[T], T]


def relation(value: Any) -> Boolean:
    """A user's relation, or the conjunction of several, once it is known to be one."""
    if isinstance(value, Iterable) and not isinstance(value, str | sp.Basic):
        return sp.And(*map(relation, value))
    if isinstance(value, bool):
        raise FoodwebError(
            f"expected a sympy relation, got Python's {value}; write Eq(a, b) for a == b"
        )
    if isinstance(value, BooleanFunction):
        for part in value.args:
            relation(part)
    elif not isinstance(value, sp.Rel | BooleanAtom):
        raise FoodwebError(f"expected a sympy relation such as x > 0, got {value!r}")
    elif value.has(sp.MatrixExpr, sp.oo, -sp.oo):
        raise FoodwebError("expected a relation between finite numbers, without matrices or ∞")
    return value


def statement_of(value: Any, error: type[FoodwebError] = FoodwebError) -> Boolean:
    """Like `relation`, for something to be decided: an empty list states nothing."""
    if isinstance(value, Iterable) and not isinstance(value, str | sp.Basic):
        if not (parts := [statement_of(part, error) for part in value]):
            raise error("there is nothing to decide: the list of relations is empty")
        return sp.And(*parts)
    return relation(value)


def doubtful_float(*formulas: sp.Basic) -> str | None:
    """Advice, if a float in the formulas does not show which number was meant."""
    for number in sp.ordered(sp.Tuple(*formulas).atoms(sp.Float)):
        if meant(number) is None:
            return (
                f"the float {float(number)!r} has been rounded, and is no simple fraction; "
                "use exact numbers, such as Rational(3, 10) or sqrt(2)"
            )
    return None


def merge_namesakes(formulas: Iterable[Any], error: type[FoodwebError] = FoodwebError) -> list[Any]:
    """The formulas, with symbols of one name merged into the one that assumes the most.

    So a plain `Symbol("x")` beside a model's positive x is that x. Other objects are left alone.
    """
    formulas = list(formulas)
    named = defaultdict(list)
    for s in sp.Tuple(*(f for f in formulas if isinstance(f, sp.Basic))).free_symbols:
        if not s.is_Dummy:
            named[s.name].append(s)
    merged: dict[sp.Symbol, sp.Symbol] = {}
    for name, namesakes in named.items():
        best = max(namesakes, key=lambda s: len(s.assumptions0))
        if not all(s.assumptions0.items() <= best.assumptions0.items() for s in namesakes):
            raise error(f"two symbols named {name} assume unlike things; use model.symbols")
        merged |= {s: best for s in namesakes if s != best}
    return [renamed(f, merged) if merged and isinstance(f, sp.Basic) else f for f in formulas]


def _domain(formula: sp.Basic) -> Iterator[tuple[sp.Expr, str]]:
    """The comparisons with zero under which a formula is real and finite, innermost first."""
    for part in sp.postorder_traversal(formula):
        if part.is_Pow and part.exp.is_number:
            exponent = _exact(part.exp)
            if not exponent.is_integer:
                yield part.base, ">="
            if exponent.is_negative:
                yield part.base, "!="
        if isinstance(part, sp.log):
            yield part.args[0], ">"


def interpret(formula: Boolean, logic: Logic[T]) -> T:
    """The value of a statement in a logic."""
    if isinstance(formula, BooleanAtom):
        return (logic.all if formula else logic.any)([])
    if formula.is_Relational:
        return _comparison(formula.lhs, formula.rel_op, formula.rhs, logic)
    parts = [interpret(part, logic) for part in formula.args]

    def choose(condition: T, then: T, otherwise: T) -> T:
        cases = [condition, then], [logic.negate(condition), otherwise]
        return logic.any(map(logic.all, cases))

    match formula:
        case sp.And():
            return logic.all(parts)
        case sp.Or():
            return logic.any(parts)
        case sp.Not():
            return logic.negate(parts[0])
        case sp.Implies():
            return logic.any([logic.negate(parts[0]), parts[1]])
        case sp.Equivalent():
            return logic.any([logic.all(parts), logic.negate(logic.any(parts))])
        case sp.Xor():
            return reduce(lambda odd, part: choose(part, logic.negate(odd), odd), parts)
        case sp.ITE():
            return choose(*parts)
    raise FoodwebError(f"the connective {formula.func} is not supported")


def _comparison(left: sp.Expr, op: str, right: sp.Expr, logic: Logic[T]) -> T:
    """The value of `left op right` in a logic."""
    sides = sp.Tuple(left, right)
    sides = sides.xreplace({d: d.doit() for d in sides.atoms(sp.Derivative)})
    if piecewise := next((p for p in sp.preorder_traversal(sides) if p.is_Piecewise), None):
        cases: list[T] = []
        earlier: list[T] = []
        for branch, condition in piecewise.args:
            one, other = sides.xreplace({piecewise: branch})
            chosen = interpret(condition, logic)
            cases.append(logic.all([*earlier, chosen, _comparison(one, op, other, logic)]))
            earlier.append(logic.negate(chosen))
        return logic.any(cases)
    if sides.has(sp.nan, sp.zoo):
        return logic.any([])
    tests = [*_domain(sides), (_exact(sides[0]) - _exact(sides[1]), op)]
    return logic.all(logic.compare(_exact(difference), sign) for difference, sign in tests)


def _exact(formula: sp.Expr) -> sp.Expr:
    return formula.xreplace({number: to_fraction(number) for number in formula.atoms(sp.Float)})


def truth(formula: Boolean, values: Mapping[sp.Symbol, sp.Expr]) -> bool | None:
    """Evaluate a statement exactly. None if it cannot be told."""
    return _evaluator(formula)(values)


@lru_cache(maxsize=32)
def _evaluator(formula: Boolean) -> Callable[[Mapping], bool | None]:
    """A statement as a function of a point, so that it is walked once for all the samples."""

    def join(connective: Callable, parts: Iterable[Callable]) -> Callable:
        tests = list(parts)
        return lambda values: connective(test(values) for test in tests)

    logic = Logic(
        compare=lambda difference, op: partial(_compare, difference, op),
        all=partial(join, fuzzy_and),
        any=partial(join, fuzzy_or),
        negate=lambda test: lambda values: fuzzy_not(test(values)),
    )
    return interpret(formula, logic)


def _fraction(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> fmpq:
    """A rational formula at a rational point, far faster than sympy finds it."""
    if formula.is_Add or formula.is_Mul:
        operation = operator.add if formula.is_Add else operator.mul
        return reduce(operation, (_fraction(part, values) for part in formula.args))
    if formula.is_Pow and formula.exp.is_Integer:
        return _fraction(formula.base, values) ** int(formula.exp)
    if not isinstance(number := values.get(formula, formula), sp.Rational):
        raise NotImplementedError
    return fmpq(number.p, number.q)


def _compare(difference: sp.Expr, op: str, values: Mapping[sp.Symbol, sp.Expr]) -> bool | None:
    with suppress(NotImplementedError, ZeroDivisionError):
        return RELATIONS[op](_fraction(difference, values), 0)
    parts = sp.postorder_traversal(difference)
    inner = [p for p in parts if p.is_Function or (p.is_Pow and not p.exp.is_number)]
    for part in [*inner, difference]:
        number = part.xreplace(values)
        if number.has(sp.nan, sp.zoo, sp.oo, -sp.oo) or number.is_real is False:
            return False
    sign = None if number.free_symbols else exact_sign(number)
    return None if sign is None else RELATIONS[op](sign, 0)


def exact_sign(number: sp.Expr) -> int | None:
    """The sign of an exact real number, or None if it cannot be told from zero."""
    if number.is_Rational:
        return int(sp.sign(number))
    with suppress(sp.PrecisionExhausted, TypeError):  # it is raised if any part is too near zero
        return int(sp.sign(number.evalf(20, strict=True)))
    with suppress(sp.NotAlgebraic, NotImplementedError, TypeError, ZeroDivisionError):
        minimal = sp.minimal_polynomial(number, polys=True)
        if minimal.is_monomial:
            return 0
        # These digits may be rounding error, so they count only if they are those of a root.
        near = sp.Rational(number.evalf(30, maxn=1000))
        if minimal(near - near / 10**20) * minimal(near + near / 10**20) < 0:
            return int(sp.sign(near))
    return 0 if sp.expand(number) == 0 else None


def admissible(values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether values agree with all the assumptions of their symbols."""
    return all(sp.check_assumptions(value, against=s) for s, value in values.items())


def samples(symbols: Iterable[sp.Symbol], count: int) -> Iterator[Values]:
    """Seeded points with small coordinates that the symbols' assumptions allow, plainest first."""
    pool = [*_SMALL[:3], sp.S.Zero, *(-v for v in _SMALL[:2]), *_SMALL[3:], *(-v for v in _SMALL)]
    pools = {s: [v for v in pool if admissible({s: v})] for s in sp.ordered(symbols)}
    generator = random.Random(0)
    if all(pools.values()):
        for k in range(count if pools else 1):
            yield {s: generator.choice(pool[: 1 + k // 3 + (k > 0)]) for s, pool in pools.items()}
