"""`Model`: a system of ordinary differential equations, and the verbs that apply to it."""

import copy
import math
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp

from foodweb._analysis.exact import closed_forms, divisors
from foodweb._analysis.finding import find_bifurcations, find_equilibria
from foodweb._analysis.numeric import jacobian_at
from foodweb._analysis.simulation import milstein_terms, solve, solve_many, solve_noisy
from foodweb._core.base import TIME, UNFINISHED, rounded_floats, symbol, to_fraction, within
from foodweb._core.reading import (
    NAME,
    Reader,
    SpellingWarning,
    exact,
    expression,
    finite_array,
    output_times,
    read_text,
    split_names,
    unsigned,
    whole_number,
)
from foodweb._core.system import Auxiliary, ClosedForms, Named, Problem, System
from foodweb.errors import ContinuumError, ModelError, SimulationError
from foodweb.notation import aligned, latex
from foodweb.results import Bifurcation, Equilibrium, Findings, Run

__all__ = ["Model"]

BUNDLED = Path(__file__).parent / "models"


class Model:
    """Differential equations for non-negative populations, with exact parameter values.

    A model never changes: `at` returns a new one. Usually it comes from `from_text` or `read`;
    the constructor takes sympy expressions, as in `Model({x: r*x}, {r: 2})`.

    Attributes:
        variables: the variables, as positive sympy symbols.
        parameters: each parameter's exact value by name, or None if it has none yet.
        initial: the initial values by name. If a text gives any, those that it leaves out are 0.
        rhs: the right-hand sides as a column, with the parameters as symbols. A parameter's
            symbol is positive unless it has been given a value that is not.

    Example:
        >>> x, r = sp.symbols("x r")
        >>> Model({x: r*x*(1 - x)}, {r: 0.5})
        x' = r*x*(1 - x)
        par r=1/2
    """

    def __init__(
        self, equations: Named, parameters: Named | None = None, initial: Named | None = None
    ) -> None:
        if not equations:
            raise ModelError("a model needs at least one equation")
        system = System.of({symbol(str(x)): unsigned(f) for x, f in equations.items()})
        names = [x.name for x in system.variables]
        if len(names) < len(equations):
            raise ModelError("two equations are for variables of the same name")
        given = {str(p): None if v is None else exact(v) for p, v in (parameters or {}).items()}
        unvalued = sorted({p.name for p in system.parameters} - {*given, *names, "t"})
        for name in [*names, *given, *unvalued]:
            if not re.fullmatch(NAME, name) or name == "t" or name in set(names) & set(given):
                raise ModelError(f"{name!r} cannot name a variable or a parameter here")
        problem = Problem(system, given | dict.fromkeys(unvalued), {})
        start = {x: exact(value) for x, value in problem.by_variable(initial or {}).items()}
        self._adopt(replace(problem, initial=start))

    def _adopt(self, problem: Problem) -> None:
        self._problem, self.parameters, self.initial = problem, problem.parameters, problem.initial
        signed = {p for p, value in self.parameters.items() if value is not None and value <= 0}
        self._symbols = {
            name: symbol(name) if name in signed else sp.Symbol(name, positive=True)
            for name in [*problem.names, *self.parameters]
        } | {TIME.name: TIME}
        self.variables = tuple(self._symbols[name] for name in problem.names)
        self.rhs = sp.ImmutableMatrix([self._public(f) for f in problem.system.rates])

    @classmethod
    def from_text(cls, text: str) -> "Model":
        r"""Read equations in the .ode format. Names are case-sensitive, and decimals exact.

        Example:
            >>> Model.from_text("x' = r*x\npar r=0.4").parameters
            {'r': 2/5}
        """
        if not isinstance(text, str):
            raise ModelError(f"from_text needs text, not {type(text).__name__}; see Model.read")
        return cls._parse(text, ignore_case=False)

    @classmethod
    def read(cls, path: str | Path) -> "Model":
        r"""Read an XPPAUT .ode file.

        `K` and `k` are two names if the file defines both. Otherwise they are one, as in XPPAUT,
        and there is a warning.

        Example:
            >>> _ = Path("decay.ode").write_text("X' = -X\ninit X=3")
            >>> Model.read("decay.ode").initial
            {'X': 3}
        """
        text = read_text(Path(path))
        try:
            model = cls._parse(text, ignore_case=True)
        except ModelError as error:
            raise ModelError(f"{path}: {error}") from None
        for warning in model._problem.warnings:
            warnings.warn(f"{path}: {warning}", SpellingWarning, stacklevel=2)
        return model

    @classmethod
    def _parse(cls, text: str, ignore_case: bool) -> "Model":
        source = Reader(text, ignore_case)
        model = cls(source.equations, source.parameters, source.initial)
        problem = replace(
            model._problem,
            from_text=True,
            ignore_case=ignore_case,
            auxiliary=source.auxiliary,
            held=source.held,
            length=source.length,
            remarks=tuple(source.remarks),
            warnings=tuple(source.warnings),
        )
        model._adopt(problem.at({}))
        return model

    @classmethod
    def bundled(cls, name: str) -> "Model":
        """One of the book's models, by its paper's name.

        Example:
            >>> Model.bundled("farhan").variables
            (x, y, z)
        """
        names = sorted(path.stem for path in BUNDLED.glob("*.ode"))
        if name not in names:
            raise ModelError(f"there is no bundled model {name!r}; they are {', '.join(names)}")
        return cls.read(BUNDLED / f"{name}.ode")

    def symbols(self, names: str) -> Any:
        """The model's symbols for names separated by spaces; one name gives one symbol.

        The time is `t`. Wherever a model takes a formula, a symbol of your own will do as well:
        it is known by its name, whatever it assumes.

        Example:
            >>> x, a = Model.bundled("farhan").symbols("x a")
            >>> a.is_positive
            True
        """
        known = self._symbols
        found = [known[self._problem.resolve(n, known, "name")] for n in split_names(names)]
        return found[0] if len(found) == 1 else tuple(found)

    @property
    def equations(self) -> dict[sp.Symbol, sp.Expr]:
        """Each variable with its right-hand side, as the constructor takes them."""
        return dict(zip(self.variables, self.rhs, strict=True))

    @property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        """The parameter values by symbol, ready for sympy's `subs`."""
        return {self._symbols[p]: v for p, v in self.parameters.items() if v is not None}

    def at(self, values: Named | None = None, /, **named: Any) -> "Model":
        """A model with some parameters changed: `at(K=2)`, or `at({"lambda": "1/3"})`.

        Example:
            >>> Model.from_text("x' = r*x").at(r=0.25).values
            {r: 1/4}
        """
        model, problem = copy.copy(self), self._problem.at({**(values or {}), **named})
        model._problem, model.parameters = problem, problem.parameters
        signed = any(s.is_positive and not v.is_positive for s, v in model.values.items())
        if signed or problem.system != self._problem.system:
            model._adopt(problem)
        return model

    def jacobian(self, point: Named | None = None) -> sp.Matrix:
        """The Jacobian with the parameters as symbols, at a point if one is given.

        There is none at a corner, such as that of `min(x, y)` at x = y, and that is an error.

        Example:
            >>> Model.from_text("x' = r*x*(1 - x)").jacobian({"x": 1})
            Matrix([[-r]])
        """
        if not isinstance(point, Mapping | None):
            raise ModelError(f"a point has its values by name, as in {{'{self.variables[0]}': 1}}")
        place = {self.symbols(str(x)): self._public(v) for x, v in (point or {}).items()}
        jacobian = sp.Matrix(self.rhs.jacobian(self.variables))
        if not place or all(rate.is_rational_function() for rate in self.rhs):
            return jacobian.xreplace(place)
        unsigned_place = {symbol(x.name): value for x, value in place.items()}
        return jacobian_at(self._problem.system, unsigned_place).xreplace(
            {symbol(name): own for name, own in self._symbols.items()}
        )

    def derivative(self, function: sp.Expr, noise: Named | None = None) -> sp.Expr:
        """The rate of change of a function along solutions, such as a Lyapunov function.

        With `noise`, as in `simulate_noise`, this is Itô's generator applied to the function.

        Example:
            >>> model = Model.from_text("x' = -r*x")
            >>> model.derivative(model.symbols("x")**2)
            -2*r*x**2
        """
        if isinstance(function, str):
            raise ModelError("the function must be a sympy formula, and not text")
        function = self._public(function)
        # A float that was rounded stays one, so that no check takes the result for exact.
        function = function.xreplace({to_fraction(f): f for f in rounded_floats(function)})
        terms = [function.diff(x) * f for x, f in self.equations.items()]
        for name, g in self._problem.by_variable(noise or {}).items():
            terms.append(self._public(g) ** 2 * function.diff(self._symbols[name], 2) / 2)
        return sp.Add(*terms, function.diff(TIME))

    def equilibria(self, *, timeout: float = 30) -> Findings[Equilibrium]:
        """Every non-negative equilibrium, exactly, with its stability.

        A model that is not rational, or takes over `timeout` seconds, is searched numerically:
        there is a warning, and the list's `complete` is False. A line or surface of equilibria
        raises `ContinuumError`.

        Example:
            >>> model = Model.from_text("x' = r*x*(1 - x/K)").at(r=1, K=2)
            >>> [(e.point, e.stability) for e in model.equilibria()]
            [({'x': 0}, 'unstable'), ({'x': 2}, 'stable')]
        """
        found = find_equilibria(self._problem, timeout)
        if found.continua:
            raise ContinuumError("the model has " + ", and ".join(map(str, found.continua)))
        return _warned(found)

    def equilibrium(self, present: str | None = None) -> Equilibrium:
        """The one equilibrium where exactly these variables, by default all, are positive.

        Example:
            >>> Model.bundled("farhan").equilibrium("x").point
            {'x': 6, 'y': 0, 'z': 0}
        """
        names = self._problem.present(present)
        found = [e for e in self.equilibria() if set(e.present) == set(names)]
        if len(found) == 1:
            return found[0]
        which = f"exactly {', '.join(names)} positive" if names else "every variable zero"
        advice = (
            f"choose among [e for e in model.equilibria() if e.present == {tuple(names)}]"
            if found
            else "equilibria() lists those that exist at these parameter values"
        )
        raise ModelError(f"{len(found)} equilibria have {which}; {advice}")

    def closed_forms(
        self, *, timeout: float = 30
    ) -> dict[tuple[str, ...], list[dict[str, sp.Expr]] | None]:
        """Equilibria as formulas in generic parameters, keyed by their non-zero variables.

        Their signs are not examined. None marks a set of variables for which no formula with at
        most one square root was found. A key may be in any order, or one string, as in
        `forms["x y"]`; a string gives an error in place of None.

        Example:
            >>> Model.from_text("x' = x*(a - b*x)").closed_forms()
            {(): [{'x': 0}], ('x',): [{'x': a/b}]}
            >>> Model.from_text("x' = x*(a - b*x)").closed_forms()["x"]
            [{'x': a/b}]
        """
        self._problem.require_autonomous()
        try:
            system = self._problem.system
            written = divisors(system.rates, {})
            forms = within(timeout, closed_forms, system.equations, written, self._symbols)
            return ClosedForms(forms, self._problem)
        except (NotImplementedError, *UNFINISHED) as reason:
            raise ModelError(f"no closed forms: {reason}") from None

    def bifurcations(
        self, parameter: Any, low: Any, high: Any, *, timeout: float = 30
    ) -> Findings[Bifurcation]:
        """The transcritical, fold and Hopf points with low ≤ parameter ≤ high, in order.

        They are exact for a rational model; otherwise as for `equilibria`.

        Example:
            >>> model = Model.from_text("x' = x*(1 - x) - h")
            >>> [(b.kind, b.value) for b in model.bifurcations("h", 0.1, 1)]
            [('fold', 1/4)]
        """
        return _warned(find_bifurcations(self._problem.sweep(parameter, low, high), timeout))

    def simulate(
        self,
        start: Named | None = None,
        until: float = 100,
        *,
        after: float = 0,
        points: int = 2001,
        tolerance: float = 1e-11,
    ) -> Run:
        """Solve from `start` at t = 0, and keep `points` times from `after` to `until`.

        Variables left out of `start` take the model's initial values. `tolerance` bounds the
        relative error of each population in one step. Thresholds in the time or the state, such as
        `heav(x - 5)`, are located, and steps shorten near a narrow bump. A solution that slides
        along a threshold raises `SimulationError`.

        Example:
            >>> model = Model.from_text("x' = r*x*(1 - x/K)").at(r=1, K=2)
            >>> run = model.simulate({"x": 0.1}, until=50)
            >>> print(run.end["x"].round(6))
            2.0
        """
        times = output_times(after, until, points, tolerance)
        first = self._problem.starts(start)
        if any(value.size != 1 for value in first):
            raise SimulationError("a start is one number for each variable; see simulate_many")
        state = [value.item() for value in first]
        problem = self._problem.starting(start)
        return _run(
            problem, times, solve(problem.system, state, problem.floats(), times, tolerance)
        )

    def simulate_many(
        self,
        start: Named | None = None,
        until: float = 100,
        *,
        vary: Named | None = None,
        after: float = 0,
        points: int = 201,
        tolerance: float = 1e-11,
    ) -> Run:
        """Many runs at once: values in `start` and `vary` may be arrays, one entry for each run.

        Each run is held to the same tolerance as in `simulate`.

        Example:
            >>> model = Model.from_text("x' = r*x*(1 - x/K)").at(r=1, K=2)
            >>> runs = model.simulate_many({"x": 1}, vary={"K": [2, 3]})
            >>> print(runs.end["x"].round(6))
            [2. 3.]
        """
        times = output_times(after, until, points, tolerance)
        varied = self._problem.held_at(start)
        for key, value in (vary or {}).items():
            name = self._problem.parameter(key)
            varied[name] = finite_array(value, name)
        first = self._problem.starts(start)
        shapes = {column.shape for column in [*first, *varied.values()]} - {()}
        if len(shapes) > 1 or any(len(shape) > 1 or not shape[0] for shape in shapes):
            raise SimulationError(
                f"the arrays must be flat and of one length, not {sorted(shapes)}"
            )
        problem = self._problem.varying(varied)
        fixed = zip(problem.system.parameters, problem.floats(), strict=True)
        values = [varied.get(p.name, value) for p, value in fixed]
        columns = [*first, *values, *varied.values()]
        table = np.array(np.broadcast_arrays(*map(np.atleast_1d, columns)))
        starts, rest = np.split(table, [len(self.variables)])
        found = solve_many(problem.system, starts, rest[: len(values)], times, tolerance)
        return _run(problem, times, found, varied)

    def simulate_noise(
        self,
        start: Named | None,
        until: float,
        noise: Named,
        *,
        paths: int = 1,
        step: float = 0.005,
        points: int = 201,
        seed: int = 0,
    ) -> Run:
        """Paths of the Itô equations dx = f dt + noise[x] dB, with one B for each variable.

        The start must be positive, and may hold a value for each path. The strong order is 1 if
        each variable's noise depends on that variable alone, and otherwise 1/2. The result also
        holds the Brownian motions, as `run["B[x]"]`.

        The step is at most `step`. It is halved, on the same Brownian motion, for any path that
        needs it, and a step that is far too coarse raises `SimulationError`. So does a path that
        the equations drive negative; one that can rest at zero stays there.

        Example:
            >>> model = Model.from_text("x' = r*x*(1 - x/K)").at(r=1, K=2)
            >>> noise = {"x": model.symbols("x") / 10}
            >>> model.simulate_noise({"x": 1}, 5, noise, paths=3)["x"].shape
            (3, 201)
        """
        times = output_times(0, until, points, 1e-9)
        paths = whole_number(paths, "paths", 1, SimulationError)
        if not 0 < step < math.inf:
            raise SimulationError(f"the step must be a positive number, not {step}")
        first = self._problem.starts(start)
        if paths == 1:
            paths = max(value.size for value in first)
        if not all(value.shape in ((), (1,), (paths,)) and value.all() for value in first):
            raise SimulationError(
                f"with noise, a start is a positive number, or one for each of the {paths} paths"
            )
        problem = self._problem.starting(start)
        scheme = milstein_terms(problem.system, problem.noise(noise))
        starts = np.array([np.broadcast_to(value, paths) for value in first])
        substeps = math.ceil(times[1] / float(step) - 1e-9)
        found, motion = solve_noisy(scheme, starts, problem.floats(scheme), times, substeps, seed)
        run = _run(problem, times, found)
        run.values.update({f"B[{x}]": b for x, b in zip(self.variables, motion, strict=True)})
        return run

    def __repr__(self) -> str:
        lines = [f"{x}' = {f}" for x, f in self.equations.items()]
        values = [p if v is None else f"{p}={v}" for p, v in self.parameters.items()]
        return "\n".join([*lines, "par " + ", ".join(values)] if values else lines)

    def _repr_latex_(self) -> str:
        rows = self.equations.items()
        return aligned([(rf"\frac{{d{latex(x)}}}{{dt}}", f) for x, f in rows])

    def _public(self, formula: Any) -> sp.Expr:
        return expression(formula, self._symbols)


def problem_of(model: Model) -> Problem:
    """The model in the form that the package's analyses take. This is not public."""
    if not isinstance(model, Model):
        raise ModelError(f"expected a Model, not {type(model).__name__}; see Model.from_text")
    return model._problem


def model_of(problem: Problem) -> Model:
    """The model whose problem this is. This is not public."""
    model = Model.__new__(Model)
    model._adopt(problem)
    return model


def _run(problem: Problem, times: np.ndarray, rows: np.ndarray, varied: Named | None = None) -> Run:
    auxiliary = Auxiliary(problem, times, np.asarray(rows), varied or {})
    return Run(times, dict(zip(problem.names, rows, strict=True)), auxiliary)


def _warned(found: Findings) -> Findings:
    if not found.complete:
        warnings.warn(" ".join(found.notes), stacklevel=3)
    return found
