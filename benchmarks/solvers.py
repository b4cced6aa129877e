"""Simulation and equilibria, beside other solvers at the same achieved accuracy."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from benchmarks.peers import available
from benchmarks.timing import loosest, report, seconds
from foodweb._core.base.worker import within
from foodweb.model import Model

FARHAN = Model.bundled("farhan")
START = [float(value) for value in FARHAN.initial.values()]
TIMES = np.linspace(0, 100, 201)
ERROR = 1e-8
FLOORS = (1e-3, 1e-20)  # a peer's absolute tolerance over its relative one; deep troughs need 1e-20
A = FARHAN.symbols("a")
RATES = FARHAN.rhs.subs({p: v for p, v in FARHAN.values.items() if p != A})
FIELD = sp.lambdify([sp.Symbol("t"), FARHAN.variables, A], list(RATES.evalf()), "math")
Solver = Callable[..., np.ndarray]  # values of a, and a tolerance -> run, variable, time


def _scipy(method: str, floor: float, values: np.ndarray, tolerance: float) -> np.ndarray:
    options = {"method": method, "t_eval": TIMES, "rtol": tolerance, "atol": floor * tolerance}
    return np.array([solve_ivp(FIELD, (0, 100), START, args=(a,), **options).y for a in values])


SCIPY: list[Solver] = [partial(_scipy, m, floor) for m in ("LSODA", "DOP853") for floor in FLOORS]


def _ours(values: np.ndarray, tolerance: float) -> np.ndarray:
    run = FARHAN.simulate_many(vary={"a": values}, tolerance=tolerance)
    return np.stack(list(run.values.values()), axis=1)


def _time(solvers: list[Solver], values: np.ndarray, repeats: int) -> float:
    """Find the fastest setting that is accurate on twenty of the runs, then time them all."""
    sample = values[:: max(1, len(values) // 20)]
    reference = _scipy("DOP853", 1e-20, sample, 3e-14)
    accurate = [
        partial(solver, tolerance=tolerance)
        for solver in solvers
        if (tolerance := loosest(partial(solver, sample), reference, ERROR))
    ]
    best = min(accurate, key=lambda solver: seconds(partial(solver, sample), 3))
    return seconds(partial(best, values), repeats)


def single() -> None:
    """One run of Farhan's model."""

    def ours(_: np.ndarray, tolerance: float) -> np.ndarray:
        return np.array([list(FARHAN.simulate(points=201, tolerance=tolerance).values.values())])

    one = np.array([3.0])
    report("one run", _time([ours], one, 30), "solve_ivp", _time(SCIPY, one, 30), "3")


def _roadrunner(stiff: bool, floor: float) -> Solver:
    import roadrunner
    from sympy.printing.mathml import mathml

    roadrunner.Logger.disableLogging()

    def rule(x: sp.Symbol, rate: sp.Expr) -> str:
        math = f'<math xmlns="http://www.w3.org/1998/Math/MathML">{mathml(rate.evalf())}</math>'
        return f'<rateRule variable="{x}">{math}</rateRule>'

    names = [*zip("xyz", START, strict=True), ("a", 3)]
    runner = roadrunner.RoadRunner(
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">'
        "<model><listOfParameters>"
        + "".join(f'<parameter id="{n}" value="{v}" constant="false"/>' for n, v in names)
        + "</listOfParameters><listOfRules>"
        + "".join(map(rule, FARHAN.variables, RATES))
        + "</listOfRules></model></sbml>"
    )
    runner.integrator.stiff = stiff
    runner.timeCourseSelections = list("xyz")

    def solve(values: np.ndarray, tolerance: float) -> np.ndarray:
        runner.integrator.relative_tolerance = tolerance
        runner.integrator.absolute_tolerance = floor * tolerance
        runs = []
        for a in values:
            runner.resetAll()
            runner["a"] = a
            runs.append(np.array(runner.simulate(0, 100, len(TIMES))).T)
        return np.array(runs)

    return solve


def _heyoka(values: np.ndarray, tolerance: float) -> np.ndarray:
    import heyoka

    variables = heyoka.make_vars("x", "y", "z")
    system = list(zip(variables, FIELD(0, variables, heyoka.par[0]), strict=True))
    width = heyoka.recommended_simd_size()
    first = np.repeat(np.array(START)[:, None], width, axis=1)
    stepper = heyoka.taylor_adaptive_batch(system, first, tol=tolerance)
    grid, runs = np.repeat(TIMES[:, None], width, axis=1), []
    for batch in np.resize(values, (-(-len(values) // width), width)):
        stepper.set_time(0.0)
        stepper.state[:], stepper.pars[0] = first, batch
        runs.append(stepper.propagate_grid(grid)[1].transpose(2, 1, 0))
    return np.concatenate(runs)[: len(values)]


def many() -> None:
    """2,000 runs over a parameter, and then ten times as many."""
    values = np.linspace(0.2, 4, 2000)
    ours = _time([_ours], values, 5)
    report("2,000 runs", ours, "solve_ivp loop", _time(SCIPY, values, 1), "50")
    if available("roadrunner", "libroadrunner"):
        theirs = _time([_roadrunner(s, f) for s in (True, False) for f in FLOORS], values, 3)
        report("2,000 runs", ours, "libroadrunner", theirs, "5")
    began = time.perf_counter()
    if available("heyoka", "heyoka"):
        import heyoka

        heyoka.llvm_state.set_diskcache_enabled(False)
        _heyoka(values, 1e-11)
        report("2,000 runs", ours, "heyoka, cold", time.perf_counter() - began)
        report("2,000 runs", ours, "heyoka, warm", _time([_heyoka], values, 3))

    def cost(count: int) -> np.ndarray:
        work = partial(FARHAN.simulate_many, vary={"a": np.linspace(0.2, 4, count)})
        took = seconds(work, 3)
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([took, peak])

    slower, larger = cost(20_000) / cost(2000)
    print(f"ten times the runs: {slower:.1f} × the time, {larger:.1f} × the memory (target 12)")


def noise() -> None:
    """1,000 paths of 10,000 steps of (SM). sdeint runs 20 of them, and its time is scaled."""
    model = Model.bundled("liu-wang")
    terms = {x: -x * (x - 1) / 2 for x in model.variables}
    ours = seconds(lambda: model.simulate_noise(None, 10, terms, paths=1000, step=0.001), 3)
    if not available("sdeint", "sdeint"):
        print(f"stochastic paths: {ours:.3g} s")
        return
    import sdeint

    field = sp.lambdify([model.variables], list(model.rhs.subs(model.values).evalf()), "math")
    start, times = np.array(list(model.initial.values()), float), np.linspace(0, 10, 10_001)

    def path() -> None:
        sdeint.itoEuler(
            lambda x, _: np.array(field(x)), lambda x, _: np.diag(-x * (x - 1) / 2), start, times
        )

    theirs = 50 * seconds(lambda: [seconds(path) for _ in range(20)])
    report("stochastic paths", ours, "sdeint, Euler", theirs, "50")


def equilibria() -> None:
    """All equilibria of Liu and Wang's model at generic rational values."""
    model = Model.bundled("liu-wang").at(r="7/3", a="3/7", m="5/11", n="4/13", a12="9/8")
    ours, found = seconds(model.equilibria, 5), model.equilibria()
    began = time.perf_counter()
    try:
        roots = within(20, sp.solve, list(model.rhs.subs(model.values)), model.variables)
        peer = f"sympy.solve, which found {len(roots)} positive"
    except TimeoutError:
        peer = "sympy.solve, stopped"
    work = f"{len(found)} equilibria, complete={found.complete}"
    report(work, ours, peer, time.perf_counter() - began, "10")
