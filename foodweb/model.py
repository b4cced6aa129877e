"""`Model`: a system of ordinary differential equations, and the verbs that apply to it."""

import difflib
import math
import re
import warnings
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp

from foodweb import building, odefile
from foodweb.arguments import expression, finite_array, output_times, unsigned
from foodweb.bifurcations import exact_bifurcations
from foodweb.building import TIME, substitute
from foodweb.closed_forms import closed_forms
from foodweb.continuation import numerical_bifurcations
from foodweb.ensemble import solve_many
from foodweb.equilibria import exact_equilibria
from foodweb.errors import ContinuumError, ModelError, SimulationError
from foodweb.formulas import NAME, exact, plain
from foodweb.limits import within
from foodweb.notation import aligned, latex
from foodweb.numerical import numerical_equilibria
from foodweb.rates import System
from foodweb.results import Bifurcation, Equilibrium, Findings, Run
from foodweb.simulation import solve
from foodweb.stochastic import milstein_terms, solve_noisy

BUNDLED = Path(__file__).parent / "models"
Named = Mapping[Any, Any]  # keyed by names or by symbols


class Model:
    """Differential equations for non-negative populations, with exact parameter values.

    A model never changes: `at` returns a new one. Usually it comes from `from_text` or `read`;
    the constructor takes sympy expressions, as in `Model({x: r*x}, {r: 2})`.

    Attributes:
        variables: the variables, as positive sympy symbols.
        parameters: each parameter's exact value by name, or None if it has none yet.
        initial: the initial values that the text gave, by name.
        rhs: the right-hand sides as a column, with the parameters as symbols. A parameter's
            symbol is positive unless it has been given a value that is not.
    """

    def __init__(
        self, equations: Named, parameters: Named | None = None, initial: Named | None = None
    ) -> None:
        if not equations:
            raise ModelError("a model needs at least one equation")
        self._rates = {building.symbol(str(x)): unsigned(f) for x, f in equations.items()}
        names = [x.name for x in self._rates]
        used = {s.name for f in self._rates.values() for s in f.free_symbols} - {*names, "t"}
        given = {str(p): None if v is None else exact(v) for p, v in (parameters or {}).items()}
        self.parameters: dict[str, Any] = given | dict.fromkeys(sorted(used - set(given)))
        self.initial = {str(x): exact(value) for x, value in (initial or {}).items()}
        for name in [*names, *self.parameters]:
            if not re.fullmatch(NAME, name) or name == "t" or name in set(names) & set(given):
                raise ModelError(f"{name!r} cannot name a variable or a parameter here")
        signed = {name for name, value in given.items() if value is not None and value <= 0}
        self._symbols = {
            name: building.symbol(name) if name in signed else sp.Symbol(name, positive=True)
            for name in [*names, *self.parameters]
        }
        self.variables = tuple(self._symbols[name] for name in names)
        self.rhs = sp.ImmutableMatrix([self._public(f) for f in self._rates.values()])
        self._ignore_case = False

    @classmethod
    def from_text(cls, text: str) -> "Model":
        """Read equations in the .ode format. Names are case-sensitive, and decimals exact."""
        if not isinstance(text, str):
            raise ModelError(f"from_text needs text, not {type(text).__name__}; see Model.read")
        source = odefile.Reader(text, ignore_case=False)
        return cls(source.equations, source.parameters, source.initial)

    @classmethod
    def read(cls, path: str | Path) -> "Model":
        """Read an XPPAUT .ode file. Its names ignore case, as they do in XPPAUT."""
        text = odefile.read_text(Path(path))
        try:
            source = odefile.Reader(text, ignore_case=True)
        except ModelError as error:
            raise ModelError(f"{path}: {error}") from None
        model = cls(source.equations, source.parameters, source.initial)
        model._ignore_case = True
        return model

    @classmethod
    def bundled(cls, name: str) -> "Model":
        """One of the book's models, by its paper's name."""
        names = sorted(path.stem for path in BUNDLED.glob("*.ode"))
        if name not in names:
            raise ModelError(f"there is no bundled model {name!r}; they are {', '.join(names)}")
        return cls.read(BUNDLED / f"{name}.ode")

    def symbols(self, names: str) -> Any:
        """The model's symbols for names separated by spaces; one name gives one symbol."""
        found = [self._symbols[self._name(n, self._symbols, "name")] for n in names.split()]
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
        """A model with some parameters changed: `at(K=2)`, or `at({"lambda": "1/3"})`."""
        model = object.__new__(type(self))
        model.__dict__.update(self.__dict__, parameters=dict(self.parameters))
        for key, value in {**(values or {}), **named}.items():
            name = self._name(key, self.parameters, "parameter")
            try:
                model.parameters[name] = exact(value)
            except ModelError as error:
                raise ModelError(f"parameter {name}: {error}") from None
        if any(s.is_positive and not value.is_positive for s, value in model.values.items()):
            model = type(self)(self._rates, model.parameters, self.initial)
            model._ignore_case = self._ignore_case
        return model

    def jacobian(self, point: Named | None = None) -> sp.Matrix:
        """The Jacobian with the parameters as symbols, at a point if one is given."""
        place = {self.symbols(str(x)): expression(v) for x, v in (point or {}).items()}
        matrix = sp.Matrix(self.rhs.jacobian(self.variables))
        return matrix.xreplace({x: self._public(value) for x, value in place.items()})

    def derivative(self, function: sp.Expr, noise: Named | None = None) -> sp.Expr:
        """The rate of change of a function along solutions, such as a Lyapunov function.

        With `noise`, as in `simulate_noise`, this is Itô's generator applied to the function.
        """
        function = self._public(expression(function))
        terms = [function.diff(x) * f for x, f in self.equations.items()]
        for name, g in self._by_variable(noise or {}).items():
            terms.append(g**2 * function.diff(self._symbols[name], 2) / 2)
        return sp.Add(*terms, function.diff(TIME))

    def equilibria(self, *, timeout: float = 30) -> Findings[Equilibrium]:
        """Every non-negative equilibrium, exactly, with its stability.

        A model that is not rational, or takes over `timeout` seconds, is searched numerically:
        there is a warning, and the list's `complete` is False. A line or surface of equilibria
        raises `ContinuumError`.
        """
        found = self._survey(timeout)
        if found.continua:
            raise ContinuumError("the model has " + ", and ".join(map(str, found.continua)))
        return _warned(found)

    def equilibrium(self, present: str | None = None) -> Equilibrium:
        """The one equilibrium where exactly these variables, by default all, are positive."""
        names = [x.name for x in self.variables]
        if present is not None:
            names = list(self._by_variable(dict.fromkeys(present.split())))
        found = [e for e in self.equilibria() if set(e.present) == set(names)]
        if len(found) != 1:
            raise ModelError(f"{len(found)} equilibria have exactly {', '.join(names)} positive")
        return found[0]

    def closed_forms(
        self, *, timeout: float = 30
    ) -> dict[tuple[str, ...], list[dict[str, sp.Expr]] | None]:
        """Equilibria as formulas in generic parameters, keyed by their non-zero variables.

        Their signs are not examined. None marks a set of variables for which no formula with at
        most one square root was found.
        """
        self._autonomous()
        try:
            return within(timeout, closed_forms, self.equations)
        except (NotImplementedError, TimeoutError) as reason:
            raise ModelError(f"no closed forms: {reason}") from None

    def bifurcations(
        self, parameter: Any, low: Any, high: Any, *, timeout: float = 30
    ) -> Findings[Bifurcation]:
        """The transcritical, fold and Hopf points with low ≤ parameter ≤ high, in order.

        They are exact for a rational model; otherwise as for `equilibria`.
        """
        return _warned(self._events(parameter, low, high, timeout))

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
        relative error of each population in one step. Jumps in time, such as `heav(t - 5)`, are
        located first; a smooth pulse shorter than a thousandth of the run can be missed.
        """
        times = output_times(after, until, points, tolerance)
        first = self._starts(start)
        if any(value.ndim for value in first):
            raise SimulationError("a start is one number for each variable; see simulate_many")
        state = [float(value) for value in first]
        return self._run(times, solve(self._system, state, self._floats(), times, tolerance))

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
        """
        times = output_times(after, until, points, tolerance)
        varied = {self._name(p, self.parameters, "parameter"): v for p, v in (vary or {}).items()}
        fixed = self.at(dict.fromkeys(varied, 1))._floats()
        values = [
            finite_array(varied.get(p.name, value), p.name)
            for p, value in zip(self._system.parameters, fixed, strict=True)
        ]
        columns = [*self._starts(start), *values, *(finite_array(v, p) for p, v in varied.items())]
        shapes = {column.shape for column in columns} - {()}
        if len(shapes) > 1 or any(len(shape) > 1 or not shape[0] for shape in shapes):
            raise SimulationError(
                f"the arrays must be flat and of one length, not {sorted(shapes)}"
            )
        table = np.array(np.broadcast_arrays(*map(np.atleast_1d, columns)))
        starts, rest = np.split(table, [len(self.variables)])
        return self._run(
            times, solve_many(self._system, starts, rest[: len(values)], times, tolerance)
        )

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

        The start must be positive. The strong order is 1 if each variable's noise depends on that
        variable alone, and otherwise 1/2. The step is at most `step`. The result also holds the
        Brownian motions, as `run["B[x]"]`.
        """
        times = output_times(0, until, points, 1e-9)
        if not (isinstance(paths, int) and paths > 0 and 0 < step < math.inf):
            raise SimulationError("paths must be a positive integer, and step a positive number")
        first = self._starts(start)
        if any(value.ndim or value == 0 for value in first):
            raise SimulationError("with noise, each variable must start at one positive number")
        scheme = self._scheme(noise)
        substeps = math.ceil(times[1] / step - 1e-9)
        found, motion = solve_noisy(
            scheme, np.array(first), self._floats(scheme), times, substeps, paths, seed
        )
        run = self._run(times, found)
        run.values.update({f"B[{x}]": b for x, b in zip(self.variables, motion, strict=True)})
        return run

    def __repr__(self) -> str:
        lines = [f"{x}' = {f}" for x, f in self.equations.items()]
        values = [p if v is None else f"{p}={v}" for p, v in self.parameters.items()]
        return "\n".join(lines + ["par " + ", ".join(values)] * bool(values))

    def _repr_latex_(self) -> str:
        rows = self.equations.items()
        return aligned([(rf"\frac{{d{latex(x)}}}{{dt}}", f) for x, f in rows])

    # What follows is shared within the package.

    @cached_property
    def _system(self) -> System:
        return self._system_with(())

    def _system_with(self, extra: tuple[sp.Expr, ...]) -> System:
        used = sp.Tuple(*self._rates.values(), *extra).free_symbols - {*self._rates, TIME}
        parameters = tuple(sorted(used, key=str))
        return System(tuple(self._rates), tuple(self._rates.values()), parameters)

    def _scheme(self, noise: Named) -> System:
        given = self._by_variable(noise)
        spread = tuple(unsigned(given.get(x.name, 0)) for x in self.variables)
        return milstein_terms(self._system_with(spread), spread)

    def _exact_values(self, system: System) -> dict[sp.Symbol, sp.Expr]:
        values = {p: self.parameters.get(p.name) for p in system.parameters}
        if missing := [p.name for p, value in values.items() if value is None]:
            raise ModelError(
                f"no value for the parameter {', '.join(missing)}; give one, as in "
                f"par {missing[0]}=1"
            )
        return values

    def _floats(self, system: System | None = None) -> list[float]:
        values = self._exact_values(system or self._system).values()
        return [v.p / v.q if v.is_Rational else float(v) for v in values]

    def _bound(self, free: sp.Symbol | None = None) -> dict[sp.Symbol, sp.Expr]:
        """The rates with values in place of all parameters but `free`."""
        self._autonomous()
        values = {p: v for p, v in self._exact_values(self._system).items() if p != free}
        try:
            return {x: substitute(rate, values) for x, rate in self._rates.items()}
        except ModelError as error:
            raise ModelError(f"with these parameter values: {error}") from None

    def _autonomous(self) -> None:
        if self._system.driven:
            raise ModelError(
                "the equations contain the time t explicitly, and equilibria are found only for "
                "autonomous models; the model can still be simulated"
            )

    def _survey(self, timeout: float) -> Findings[Equilibrium]:
        rates, values = self._bound(), self._floats()
        return _exactly(
            timeout, exact_equilibria, (rates,), lambda: numerical_equilibria(self._system, values)
        )

    def _sweep(self, parameter: Any, low: Any, high: Any) -> tuple:
        """The arguments of numerical continuation along a parameter."""
        free = building.symbol(self._name(parameter, self.parameters, "parameter"))
        if free not in self._system.parameters:
            raise ModelError(f"the equations do not depend on {free}")
        if not exact(low) < exact(high):
            raise ModelError(f"the range of {free} must run from low to high, not {low} to {high}")
        limits = float(exact(low)), float(exact(high))
        return (
            self._system,
            self.at({free: 1})._floats(),
            self._system.parameters.index(free),
            limits,
        )

    def _events(self, parameter: Any, low: Any, high: Any, timeout: float) -> Findings[Bifurcation]:
        sweep = self._sweep(parameter, low, high)
        free = self._system.parameters[sweep[2]]
        arguments = (self.at({free: 1})._bound(free), free, exact(low), exact(high))
        return _exactly(
            timeout, exact_bifurcations, arguments, lambda: numerical_bifurcations(*sweep)
        )

    def _name(self, key: Any, known: Mapping[str, Any], kind: str) -> str:
        name = plain(str(key))
        if name in known:
            return name
        alike = [other for other in known if other.lower() == name.lower()]
        if alike and self._ignore_case:
            return alike[0]
        close = alike or difflib.get_close_matches(name, known, 1)
        hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(known) or 'none'}"
        raise ModelError(f"the model has no {kind} {name}; {hint}")

    def _by_variable(self, values: Named) -> dict[str, Any]:
        if not isinstance(values, Mapping):
            raise ModelError(f"expected values by name, such as {{'{self.variables[0]}': 1}}")
        known = dict.fromkeys(x.name for x in self.variables)
        return {self._name(key, known, "variable"): value for key, value in values.items()}

    def _starts(self, start: Named | None) -> list[np.ndarray]:
        given = self.initial | self._by_variable({} if start is None else start)
        if missing := [x.name for x in self.variables if x.name not in given]:
            raise SimulationError(f"no starting value for {', '.join(missing)}")
        arrays = {x.name: finite_array(given[x.name], f"the start of {x}") for x in self.variables}
        if negative := [name for name, array in arrays.items() if (array < 0).any()]:
            raise SimulationError(f"the start of {negative[0]} is negative; a population is not")
        return list(arrays.values())

    def _public(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace({s: self._symbols.get(s.name, s) for s in formula.free_symbols})

    def _run(self, times: np.ndarray, rows: np.ndarray) -> Run:
        return Run(times, {x.name: row for x, row in zip(self.variables, rows, strict=True)})


def _exactly(
    timeout: float, method: Callable, arguments: tuple, fallback: Callable[[], Findings]
) -> Findings:
    try:
        return within(timeout, method, *arguments)
    except (NotImplementedError, TimeoutError) as reason:
        found = fallback()
        found.note(f"Found numerically, so some may be missing (exact method: {reason}).")
        return found


def _warned(found: Findings) -> Findings:
    if not found.complete:
        warnings.warn(" ".join(found.notes), stacklevel=3)
    return found
