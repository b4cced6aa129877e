"""Attack the verdicts on random models with independent methods: exact equilibria and runs."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest
import sympy as sp

from foodweb import ContinuumError, FoodwebError, Model, theorems
from foodweb.theorems._checker.algebra.conditions import every, sign, some
from foodweb.theorems._search import EFFORTS, Search

VALUES = ["1", "2", "3", "1/2", "1/3", "3/2"]


def random_model(generator):
    """Two or three species with random interactions, and the free parameters p and q."""
    names = "xyz"[: generator.choice([2, 2, 3])]

    def rate():
        return generator.choice([*VALUES, "p", "q"])

    rates = {"x": generator.choice(["x*({} - {}*x)", "{} - {}*x", "x*(x - {}/4)*({} - x)"])}
    rates |= {
        v: generator.choice(["V*({} - {}*V)", "-{}*V - 0*{}", "-{}*V - {}*V^2"]) for v in names[1:]
    }
    rates = {v: text.replace("V", v).format(rate(), rate()) for v, text in rates.items()}
    for u, v in itertools.combinations(names, 2):
        meeting = generator.choice([f"{u}*{v}", f"{u}*{v}", f"{u}*{v}/(1 + {u})", u])
        loss, gain = generator.choice(["-+", "-+", "-+", "--", "++"]) if meeting != u else "-+"
        rates[u] += f" {loss} {rate()}*{meeting}"
        rates[v] += f" {gain} {rate()}*{meeting}"
    return Model.from_text("\n".join([*(f"{v}' = {f}" for v, f in rates.items()), "par p=1, q=1"]))


def on_face(model, present):
    return [e for e in model.equilibria() if set(e.present) == set(present.split())]


def late(model, seed):
    """The end of long runs from scattered starts, by variable."""
    starts = 10 ** np.random.default_rng(seed).uniform(-1.5, 1, (len(model.variables), 4))
    starts = dict(zip(model.variables, starts, strict=True))
    return model.simulate_many(starts, 600, after=560, points=21, tolerance=1e-7)


def survives(kind, result, model, present, seed):
    """Whether a statement that was called true looks true at the model's values."""
    if kind in ("exists", "unique"):
        return (
            len(on_face(model, present)) >= 1
            if kind == "exists"
            else len(on_face(model, present)) <= 1
        )
    if kind in ("stable", "unstable"):
        return all(e.stability == kind for e in on_face(model, present))
    if kind == "globally_stable" and not on_face(model, present):
        return True
    run = late(model, seed)
    if kind == "bounded":
        return all(
            sp.lambdify(model.variables, total.subs(model.values))(*run.values.values()).max()
            <= 1.01 * float(bound.subs(model.values)) + 0.01
            for total, bound in result.bounds.items()
        )
    if kind == "permanent":
        inside = len(model.variables)
        unstable = all(
            e.stability != "stable" for e in model.equilibria() if len(e.present) < inside
        )
        return unstable and all(series.max(axis=1).min() > 1e-12 for series in run.values.values())
    (target,) = on_face(model, present)
    slack = 0.02 if target.stability == "stable" else 0.2  # a marginal point attracts slowly
    return all(np.allclose(run[x], float(v), slack, slack) for x, v in target.point.items())


def unbounded(model):
    """Whether some run that starts very high, perhaps on a face, never comes down."""
    for start in itertools.product((1e4, 0), repeat=len(model.variables)):
        try:
            run = model.simulate(dict(zip(model.variables, start, strict=True)), 200, points=21)
        except FoodwebError:  # it blows up
            return True
        if max(series[-1] for series in run.values.values()) > 1e3:
            return True
    return False


def confirmed(kind, model, present, seed):
    """Whether exact equilibria or runs at a counterexample bear it out."""
    if kind == "bounded":
        return unbounded(model)
    if kind == "permanent":
        inside = [e for e in model.equilibria() if len(e.present) == len(model.variables)]
        outside = [e for e in model.equilibria() if e not in inside]
        if not inside or any(e.stability == "stable" for e in outside) or unbounded(model):
            return True
        return any(series.max(axis=1).min() < 1e-3 for series in late(model, seed).values.values())
    found = on_face(model, present)
    return {
        "exists": not found,
        "unique": len(found) > 1,
        "stable": any(e.stability != "stable" for e in found),
        "unstable": any(e.stability == "stable" for e in found),
        "globally_stable": any(e.stability != "stable" for e in found)
        or (found and len(model.equilibria()) > 1),
    }[kind]


@pytest.mark.parametrize("seed", range(14))
def test_verdicts_on_a_random_model(seed, monkeypatch):
    monkeypatch.setattr("foodweb.theorems._search.proposing.EFFORTS", EFFORTS[:2])
    generator, tally = random.Random(seed), Counter()
    model = random_model(generator)
    p, q = model.symbols("p q")
    given = generator.choice([p > 2 * q, 2 * p < q, (p < 1) & (q < 1), (p > 1) & (q > 1)])
    grid = [
        dict(zip((p, q), map(sp.Rational, pair), strict=True))
        for pair in itertools.product([*VALUES, "5"], repeat=2)
    ]
    points = generator.sample([point for point in grid if given.subs(point)], 2)
    everyone = " ".join(map(str, model.variables))
    local = ("exists", "unique", "stable", "unstable", "globally_stable")
    for kind, present in [
        ("bounded", ""),
        ("permanent", ""),
        *itertools.product(local, ["x", everyone]),
    ]:
        options = {"present": present} if kind in local else {}
        result = getattr(theorems, kind)(model, given=given, timeout=300, **options)
        tally[result.holds] += 1
        if result.holds is False:
            assert given.subs(result.counterexample)
        for values in {True: points, False: [result.counterexample], None: []}[result.holds]:
            try:
                pinned = model.at(values)
                fine = (
                    survives(kind, result, pinned, present, seed)
                    if result.holds
                    else confirmed(kind, pinned, present, seed)
                )
            except ContinuumError:
                continue
            assert fine, f"{model!r}\n{result!r}\n{values}"
    assert tally[True] and tally[False]


def test_the_solver_against_exact_sampling():
    generator, outcomes = random.Random(8), Counter()
    symbols = sp.symbols("a b c", positive=True)
    a, b, c = symbols
    grid = list(itertools.product([sp.Rational(v) for v in VALUES[:5]], repeat=3))

    def relation():
        monomials = generator.sample([1, a, b, c, a * b, b * c, a * c, a * a, a * b * c], 3)
        formula = sp.Add(*(generator.choice([-2, -1, 1, 2]) * m for m in monomials))
        formula *= generator.choice([1, 1, 1, a - b, (c - 1) ** 2])
        return formula, generator.choice(["==", ">", ">=", "!=", "<"])

    for _ in range(120):
        parts = [[relation() for _ in range(generator.choice([1, 1, 2]))] for _ in range(3)]
        condition = every(some(sign(*r) for r in part) for part in parts)
        found = Search(EFFORTS[2], 1e18).solve(condition)
        assert found is not None
        point = found if isinstance(found, dict) else None
        whole = sp.And(*(sp.Or(*(sp.Rel(f, 0, op) for f, op in part)) for part in parts))
        holds = sp.lambdify(symbols, whole, "sympy")
        outcomes[point is None] += 1
        if point is None:
            assert not any(holds(*values) for values in grid), whole
        elif max((v.q for v in point.values()), default=1) < 10**15:  # otherwise it was rounded
            assert holds(*(point.get(s, 1) for s in symbols)), whole
    assert min(outcomes.values()) > 15
