"""`Problem`: a model as the analyses see it. `foodweb.model.problem_of` gives a model's own."""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from foodweb._core.base import as_written, substitute, symbol
from foodweb._core.reading import exact, finite_array, plain, remainders, split_names, unsigned
from foodweb._core.system.rates import System
from foodweb.errors import ModelError, SimulationError

Named = Mapping[Any, Any]  # keyed by names or by symbols


@dataclass(frozen=True)
class Problem:
    """Equations in symbols of either sign, with the values of their parameters and a start.

    The fields after `ignore_case` come from a model's text, and `odefile.Reader` describes them.
    """

    system: System
    parameters: dict[str, Any]  # exact, or None; it may hold some that the equations do not use
    initial: dict[str, sp.Expr]
    from_text: bool = False  # then `mod` has XPPAUT's meaning, and otherwise sympy's
    ignore_case: bool = False
    auxiliary: dict[str, sp.Expr | str] = field(default_factory=dict)
    held: dict[str, str] = field(default_factory=dict)
    length: float | None = None
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        """The names of the variables."""
        return [x.name for x in self.system.variables]

    def resolve(self, key: Any, known: Collection[str], kind: str) -> str:
        """The name among `known` that a user means. `kind` says in an error what was sought."""
        name = plain(str(key))
        if name in known:
            return name
        alike = [other for other in known if other.lower() == name.lower()]
        is_another = name in self.names or name in self.parameters
        if len(alike) == 1 and self.ignore_case and not is_another:
            return alike[0]
        close = alike or difflib.get_close_matches(name, known, 1)
        hint = f"did you mean {close[0]}?" if close else f"it has {', '.join(known) or 'none'}"
        raise ModelError(f"the model has no {kind} {name}; {hint}")

    def variable(self, key: Any) -> str:
        """The name of the variable that a user means."""
        return self.resolve(key, self.names, "variable")

    def parameter(self, key: Any) -> str:
        """The name of the parameter that a user means."""
        return self.resolve(key, self.parameters, "parameter")

    def by_variable(self, values: Named) -> dict[str, Any]:
        """A user's mapping, keyed by the names of variables."""
        if not isinstance(values, Mapping):
            raise ModelError(f"expected values by name, such as {{'{self.names[0]}': 1}}")
        return {self.variable(key): value for key, value in values.items()}

    def present(self, names: str | None) -> list[str]:
        """The variables in a list separated by spaces, in the model's order; None means all."""
        if names is None:
            return self.names
        chosen = set(map(self.variable, split_names(names)))
        return [name for name in self.names if name in chosen]

    def at(self, values: Named) -> "Problem":
        """The same equations with some parameters changed."""
        parameters = dict(self.parameters)
        for key, value in values.items():
            name = self.parameter(key)
            try:
                parameters[name] = exact(value)
            except ModelError as error:
                raise ModelError(f"parameter {name}: {error}") from None
        changed = replace(self, parameters=parameters)
        return changed._with_remainders() if self.from_text else changed

    def _with_remainders(self) -> "Problem":
        outputs = {name: f for name, f in self.auxiliary.items() if not isinstance(f, str)}
        if not (self.system.has_mod or any(f.has(sp.Mod) for f in outputs.values())):
            return self
        values = {symbol(p): value for p, value in self.parameters.items() if value is not None}
        system = self.system.with_rates(remainders(f, values) for f in self.system.rates)
        outputs = {name: remainders(f, values) for name, f in outputs.items()}
        return replace(self, system=system, auxiliary=self.auxiliary | outputs)

    def varying(self, ranges: Named) -> "Problem":
        """The problem with parameters that take many values. Each gets 1 as a placeholder."""
        low, high = ({p: end(values) for p, values in ranges.items()} for end in (np.min, np.max))
        return self.at(low).at(high).at(dict.fromkeys(ranges, 1))

    def values(self, system: System | None = None) -> dict[sp.Symbol, sp.Expr]:
        """The exact value of each parameter that a system, by default the model's, uses."""
        values = {p: self.parameters.get(p.name) for p in (system or self.system).parameters}
        if missing := [p.name for p, value in values.items() if value is None]:
            advice = self._how_to_give(missing[0])
            raise ModelError(f"no value for the parameter {', '.join(missing)}; {advice}")
        return values

    def _how_to_give(self, name: str) -> str:
        for variable, parameter in self.held.items():
            if parameter == name:
                return f"it is {variable} at the start, so give that, as in init {variable}=1"
        if name in self.auxiliary:
            return f"equations cannot use aux {name}, so define it without the word aux"
        advice = f"give one, as in par {name}=1"
        powers = sp.Tuple(*self.system.rates).atoms(sp.Pow)
        if name in ("e", "E") and any(power.base == symbol(name) for power in powers):
            return f"the exponential function is written exp(...). For a parameter, {advice}"
        return advice

    def floats(self, system: System | None = None) -> list[float]:
        """The same values in floating point, in the system's order."""
        return [v.p / v.q if v.is_Rational else float(v) for v in self.values(system).values()]

    def written_out(self, lowest: Mapping[sp.Symbol, Any] = {}) -> System:
        """The system with its values written into the rates, so that each acts as a constant does.

        The parameters in `lowest` stay, and are known to be positive or zero if that value is. The
        system still lists every parameter, and so takes the same `floats`.
        """
        free = {p: sp.Symbol(p.name, nonnegative=True) for p, low in lowest.items() if low >= 0}
        values = {p: value for p, value in self.values().items() if p not in lowest}
        try:
            rates = tuple(substitute(rate, values | free, as_written) for rate in self.system.rates)
        except ModelError as error:
            raise ModelError(f"with these parameter values: {error}") from None
        parameters = tuple(free.get(p, p) for p in self.system.parameters)
        return System(self.system.variables, rates, parameters)

    def require_autonomous(self) -> None:
        """Refuse equations that contain the time."""
        if self.system.driven:
            raise ModelError(
                "the equations contain the time t explicitly, and equilibria are found only for "
                "autonomous models; the model can still be simulated"
            )

    def starts(self, start: Named | None) -> list[np.ndarray]:
        """Each variable's start, from `start` or else from the initial values."""
        given = self.initial | self.by_variable({} if start is None else start)
        if missing := [name for name in self.names if name not in given]:
            raise SimulationError(f"no starting value for {', '.join(missing)}")
        arrays = {name: finite_array(given[name], f"the start of {name}") for name in self.names}
        if negative := [name for name, array in arrays.items() if (array < 0).any()]:
            raise SimulationError(f"the start of {negative[0]} is negative; a population is not")
        return list(arrays.values())

    def held_at(self, start: Named | None) -> dict[str, np.ndarray]:
        """New values for the parameters that stand for a variable's start."""
        given = self.by_variable({} if start is None else start)
        return {p: finite_array(given[x], p) for x, p in self.held.items() if x in given}

    def starting(self, start: Named | None) -> "Problem":
        """The problem for one run from `start`."""
        held = self.held_at(start)
        if any(np.ptp(value) for value in held.values()):
            raise SimulationError("a derived parameter (!) uses the start, so paths must share one")
        return self.at({name: value.flat[0] for name, value in held.items()})

    def aux_formula(self, name: str) -> sp.Expr:
        """The formula of an `aux` quantity, or an error that says why it has none."""
        formula = self.auxiliary[name]
        if isinstance(formula, str):
            raise ModelError(f"aux {name} cannot be computed: {formula}")
        return formula

    def noise(self, terms: Named) -> tuple[sp.Expr, ...]:
        """A user's noise terms, one for each variable."""
        given = self.by_variable(terms)
        return tuple(unsigned(given.get(name, 0)) for name in self.names)

    def sweep(self, parameter: Any, low: Any, high: Any) -> "Sweep":
        """The problem with one parameter running over a range."""
        free = symbol(self.parameter(parameter))
        if free not in self.system.parameters:
            raise ModelError(f"the equations do not depend on {free}")
        if not exact(low) < exact(high):
            raise ModelError(f"the range of {free} must run from low to high, not {low} to {high}")
        return Sweep(self.varying({free: [exact(low), exact(high)]}), free, exact(low), exact(high))


@dataclass(frozen=True)
class Sweep:
    """One parameter over an exact range. Its value in `problem` is a mere placeholder."""

    problem: Problem
    parameter: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    def floats(self, value: Any) -> list[Any]:
        """The values of all the parameters, in the system's order, at a value of this one."""
        return [value if fixed is None else fixed for fixed in self._fixed]

    @cached_property
    def system(self) -> System:
        """The system with the values of the other parameters written out."""
        return self.problem.written_out({self.parameter: self.low})

    @cached_property
    def _fixed(self) -> list[np.float64 | None]:
        values = self.problem.values().items()
        return [None if p == self.parameter else np.float64(value) for p, value in values]
