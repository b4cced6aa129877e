import itertools
import operator
import random
from fractions import Fraction

import pytest
import sympy as sp

from foodweb import FoodwebError, prove

x, y = sp.symbols("x y", positive=True)
z = sp.Symbol("z")
a, b, c = sp.symbols("a b c", positive=True)
u = sp.Symbol("u", real=True)
n = sp.Symbol("n", integer=True)


@pytest.mark.parametrize(
    ("statement", "given", "verdict"),
    [
        (x + 1 / x >= 2, [], "proved"),
        (sp.sqrt(x * y) <= (x + y) / 2, [], "proved"),
        (sp.Eq((x + y) ** 2, x**2 + 2 * x * y + y**2), [], "proved"),
        (z**2 > z, [z > 1], "proved"),
        (sp.Max(z, -z) >= abs(z), [], "proved"),
        (x < 0.3, [x < 0.1 + sp.Rational(1, 10)], "proved"),
        (x**2 + y**2 > 2 * x * y, [], "refuted"),
        (z**2 > 0, [], "refuted"),
        (sp.Ne(x**2, 2), [], "refuted"),
        ((x - 1234) ** 2 > sp.Rational(1, 10**30), [], "refuted"),
        (1 / (z - 7) ** 2 > 0, [], "refuted"),  # undefined at 7
        (sp.Eq((z**2 - 49) / (z - 7), z + 7), [], "refuted"),
        (1 / (z - 7) ** 2 > 0, [sp.Ne(z, 7)], "proved"),
        (sp.Ne(z, 7), [1 / (z - 7) > -(10**9)], "proved"),
        (x > 5, [x < 1, x**2 > 4], "undecided"),  # nothing meets the hypotheses
        (x > 0, [x < 1, x**2 > 4], "undecided"),
        (sp.exp(x) > x, [], "undecided"),
        (sp.log(x) > 0, [], "refuted"),
        (sp.Piecewise((1 / z, z > 0), (0, True)) >= 0, [], "proved"),
        (sp.Piecewise((1 / z, z >= 0), (0, True)) >= 0, [], "refuted"),
        (sp.Implies(z > 0, sp.sqrt(z) > 0), [], "proved"),
        (sp.Ne(z, 0), [sp.Eq(z, 0) | (1 / z > 1)], "refuted"),
        (sp.Derivative(z**2, z) > 0, [z > 0], "proved"),
        (a / 0.3 < b, [a <= 0.3 * b], "refuted"),
        (3 * a < 1, [a <= 1 / 3], "refuted"),
        (a / 0.7 <= b, [a <= 0.7 * b], "proved"),
        (a ** (1 / 3) > 1, [a > 1], "proved"),
        (a**2.0 > a, [a > 1], "proved"),
        (a**0.123457 > 1, [a > 1], "undecided"),
        (a <= 0.3, [a <= 0.1 + 0.2], "undecided"),
        (a**2 > 2, [a >= 2**0.5], "undecided"),
        (sp.Eq((u / 2 + 1) / (0.5 * u + 1), 1), [], "refuted"),
        (u >= 0, [sp.Implies(sp.sqrt(u) > 1, u > 1)], "refuted"),
        (sp.Implies(a / (b - c) > 0, b > c), [], "proved"),
        (sp.Equivalent(a / (b - c) > 0, b > c), [], "proved"),
        (sp.Xor(1 / u > 0, u <= 0), [], "proved"),
        (~((1 / u > 0) & (u <= 0)), [], "proved"),
        (sp.ITE(sp.sqrt(u) > 1, u > 1, u <= 1), [], "proved"),
        (sp.Implies(sp.asin(u) > 0, u > 0), [], "undecided"),
        (sp.Piecewise((1, 1 / u > 0), (2, True)) > 0, [], "proved"),
        (n**2 >= n, [], "undecided"),  # false between the integers
    ],
)
def test_verdicts(statement, given, verdict):
    result = prove(statement, given=given)
    assert result.verdict == verdict
    assert (result.counterexample is not None) == (verdict == "refuted")


@pytest.mark.parametrize("statement", [0.1 * a + 0.2 * a > 0.3 * a, 0.1 * a + 0.2 * a <= 0.3 * a])
def test_a_statement_that_sympy_evaluated_says_so(statement):
    assert "sympy had already evaluated" in prove(statement, b > 1).reason


def test_a_rounded_float_gets_advice():
    assert "0.30000000000000004" in (reason := prove(a > 0.1 + 0.2).reason)
    assert "Rational" in reason


def test_an_irrational_counterexample_is_exact():
    assert prove(sp.Ne(x**2, 2)).counterexample == {x: sp.sqrt(2)}


@pytest.mark.parametrize(
    "statement",
    [
        "x > 0",
        x + 1,
        x == y,
        z < sp.oo,
        [],
        [[]],
        (x > 1) & z,
        sp.Eq(sp.Matrix([x]), sp.Matrix([y])),
    ],
)
def test_only_relations_are_accepted(statement):
    with pytest.raises(FoodwebError, match="relation"):
        prove(statement)


def test_two_symbols_of_one_name_are_one():
    assert prove(sp.Symbol("x") > 0, [x > 1]).verdict == "proved"
    with pytest.raises(FoodwebError, match="named y"):
        prove(sp.Symbol("y", positive=True) > 1, [sp.Symbol("y", negative=True) < -1])


def test_running_out_of_time_is_undecided():
    v = sp.symbols("v:8", positive=True)
    assert prove(sum(w**8 for w in v) >= 8 * sp.prod(v), timeout=0.2).verdict == "undecided"


def test_random_statements_against_sampling():
    generator, verdicts = random.Random(5), set()
    values = [sp.Rational(k, 4) for k in (1, 2, 3, 4, 6, 9, 20)]

    def polynomial():
        return sum(generator.randint(-2, 3) * term for term in (1, x, y, x * y))

    for _ in range(40):
        statement, given = polynomial() ** 2 + polynomial() > 0, polynomial() > 0
        result = prove(statement, [given])
        verdicts.add(result.verdict)
        if result.verdict == "refuted":
            assert min(result.counterexample.values(), default=1) > 0
            assert (given & ~statement).subs(result.counterexample)
        if result.verdict == "proved":
            assert given.subs(result.example)
            for point in itertools.product(values, values):
                assert not (given & ~statement).xreplace(dict(zip((x, y), point, strict=True)))
    assert {"proved", "refuted"} <= verdicts


def random_statement(generator, depth):
    """A statement with floats, and its meaning as a function on fractions."""
    if depth:
        (p, first), (q, second) = (random_statement(generator, depth - 1) for _ in range(2))
        connective, meaning = generator.choice(
            [
                (sp.And, operator.and_),
                (sp.Or, operator.or_),
                (sp.Implies, operator.le),
                (sp.Xor, operator.ne),
                (sp.Equivalent, operator.eq),
                (sp.Nand, lambda one, other: not (one and other)),
            ]
        )
        return connective(p, q), lambda v: meaning(first(v), second(v))
    pole, level = (Fraction(generator.randint(-3, 3), generator.choice([3, 7, 10])) for _ in "12")
    op = generator.choice([operator.lt, operator.le, operator.gt, operator.ge])
    if generator.random() < 0.4:
        return op(u, float(pole)), lambda v: op(v, pole)
    return op(
        1 / (u - float(pole)), float(level)
    ), lambda v: v != pole and op(1 / (v - pole), level)


def test_floats_and_connectives_against_exact_sampling():
    generator, verdicts = random.Random(7), []
    poles = {Fraction(k, d) for k in range(-3, 4) for d in (3, 7, 10)}
    edges = poles | {pole + 1 / level for pole in poles for level in poles if level}
    points = [edge + Fraction(k, 10**6) for edge in edges for k in (-1, 0, 1)]
    for _ in range(130):
        (statement, holds), (given, met) = (random_statement(generator, k) for k in (2, 1))
        result = prove(statement, given)
        verdicts.append(result.verdict)
        # Every edge is sampled with both of its sides, so the sampling decides the statement.
        meeting = [v for v in points if met(v)]
        expected = "proved" if all(map(holds, meeting)) else "refuted"
        assert result.verdict == (expected if meeting else "undecided"), (statement, given)
    assert min(verdicts.count("proved"), verdicts.count("refuted")) > 10
