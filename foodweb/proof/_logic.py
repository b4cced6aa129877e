"""What a statement means: a comparison is false where it is undefined, and logic is classical.

sympy negates a comparison by reversing it, which is wrong where it is undefined. So a statement
is never rewritten. `interpret` walks it, for exact arithmetic and for the solvers alike.
"""

import operator
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from typing import Any, Generic, TypeVar

import sympy as sp
from sympy.core.logic import fuzzy_and, fuzzy_not, fuzzy_or
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from foodweb._core.base import meant, renamed, to_fraction
from foodweb.errors import FoodwebError
from foodweb.proof._signs import Point, Undefined, exact_sign, has_value, is_zero

T = TypeVar("T")
Values = dict[sp.Symbol, sp.Expr]
Comparer = Callable[[sp.Expr, str, sp.Expr], T]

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
    """One reading of statements. `compare` judges `left op right`, with no `Piecewise` in it."""

    compare: Comparer[T]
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
        parts = [statement_of(part, error) for part in value]
        if not parts:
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


def merging_remarks(formulas: Iterable[Any]) -> list[str]:
    """A sentence for each name whose symbols were each given other assumptions."""
    symbols = sp.Tuple(*(f for f in formulas if isinstance(f, sp.Basic))).free_symbols
    counts = Counter(s.name for s in symbols if not s.is_Dummy and s != sp.Symbol(s.name))
    return [
        f"Two symbols named {name} were taken for one, with the assumptions of both."
        for name in sorted(counts)
        if counts[name] > 1
    ]


def domain(*formulas: sp.Expr) -> Iterator[tuple[sp.Expr, str]]:
    """The comparisons with zero under which roots, quotients and logarithms are real."""
    for part in sp.postorder_traversal(sp.Tuple(*formulas)):
        if part.is_Pow and part.exp.is_number:
            if not part.exp.is_integer:
                yield part.base, ">="
            if part.exp.is_negative:
                yield part.base, "!="
        if isinstance(part, sp.log):
            yield part.args[0], ">"


def interpret(formula: Boolean, logic: Logic[T]) -> T:
    """The value of a statement in a logic."""
    if isinstance(formula, BooleanAtom):
        return (logic.all if formula else logic.any)([])
    if formula.is_Relational:
        return _by_cases(logic.compare, formula.lhs, formula.rel_op, formula.rhs, logic)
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


def at_each_comparison(test: Comparer[T], formula: Boolean, logic: Logic[T]) -> T:
    """Whether every comparison in a statement passes a test, under whichever connective."""
    if formula.is_Relational:
        return _by_cases(test, formula.lhs, formula.rel_op, formula.rhs, logic)
    return logic.all([at_each_comparison(test, part, logic) for part in formula.args])


def _by_cases(test: Comparer[T], left: sp.Expr, op: str, right: sp.Expr, logic: Logic[T]) -> T:
    """A test of `left op right`, put to the branch of each `Piecewise` that applies."""
    sides = sp.Tuple(left, right)
    sides = sides.xreplace({d: d.doit() for d in sides.atoms(sp.Derivative)})
    piecewise = next((part for part in sp.preorder_traversal(sides) if part.is_Piecewise), None)
    if piecewise is not None:
        cases: list[T] = []
        earlier: list[T] = []
        for branch, condition in piecewise.args:
            one, other = sides.xreplace({piecewise: branch})
            chosen = interpret(condition, logic)
            cases.append(logic.all([*earlier, chosen, _by_cases(test, one, op, other, logic)]))
            earlier.append(logic.negate(chosen))
        return logic.any(cases)
    if sides.has(sp.nan, sp.zoo):
        return logic.any([])
    return test(_exact(sides[0]), op, _exact(sides[1]))


def _exact(formula: sp.Expr) -> sp.Expr:
    """Floats become fractions, and no divisor cancels on the way."""
    fractions = {number: to_fraction(number) for number in formula.atoms(sp.Float)}
    return renamed(formula, fractions) if fractions else formula


Test = Callable[[Point], bool | None]


def truth(formula: Boolean, values: Point) -> bool | None:
    """Evaluate a statement exactly. None if it cannot be told."""
    return _as_test(formula)(values)


def is_defined(formula: Boolean, values: Point) -> bool | None:
    """Whether both sides of every comparison have a value. An inequality needs real ones."""
    return at_each_comparison(_has_sides, formula, _AT_A_POINT)(values)


@lru_cache(maxsize=32)
def _as_test(formula: Boolean) -> Test:
    """A statement as a function of a point, so that it is walked once for all the samples."""
    return interpret(formula, _AT_A_POINT)


def _compare(left: sp.Expr, op: str, right: sp.Expr) -> Test:
    # Unevaluated, so that a term which is undefined on both sides does not cancel.
    difference = sp.Add(left, sp.Mul(-1, right, evaluate=False), evaluate=False)

    def test(values: Point) -> bool | None:
        try:
            if op in ("==", "!="):
                equal = is_zero(difference, values)
                return equal if op == "==" else fuzzy_not(equal)
            sign = exact_sign(difference, values)
        except Undefined:
            return False
        return None if sign is None else RELATIONS[op](sign, 0)

    return test


def _has_sides(left: sp.Expr, op: str, right: sp.Expr) -> Test:
    real = op not in ("==", "!=")
    return lambda values: fuzzy_and(has_value(side, values, real=real) for side in (left, right))


def _joined(connective: Callable, parts: Iterable[Test]) -> Test:
    tests = list(parts)
    return lambda values: connective(test(values) for test in tests)


_AT_A_POINT: Logic[Test] = Logic(
    compare=_compare,
    all=partial(_joined, fuzzy_and),
    any=partial(_joined, fuzzy_or),
    negate=lambda test: lambda values: fuzzy_not(test(values)),
)


def admissible(values: Point) -> bool:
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
