"""A user's arguments, checked and handed to the checker as they were written."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.base import rounded_floats, substitute, symbol
from foodweb._core.reading import FUNCTIONS, parse, plain, read_hypotheses, with_symbols
from foodweb._core.system import Problem, Viewpoint
from foodweb.errors import ModelError
from foodweb.proof import doubtful_float, relation
from foodweb.theorems._checker.algebra.placeholders import Star
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.rejection import Rejected, demand
from foodweb.theorems._checker.statement import AT_EQUILIBRIUM, Written

MOST_SIGNED = 4  # parameters, each of which makes three cases
_BIFURCATIONS = (Claim.HOPF, Claim.FOLD, Claim.TRANSCRITICAL)
_STATED = {
    Claim.STABLE: "stable",
    Claim.GLOBALLY_STABLE: "stable",
    Claim.UNSTABLE: "unstable",
    Claim.SADDLE: "unstable",
}


@dataclass
class Task:
    """The arguments of one call, as the public functions describe them.

    Attributes:
        given: once it is read, the hypotheses as one relation.
        hypotheses: the same one by one, in the order in which they were written.
        least, most: the bounds of a count.
        signed: the parameters that a range lets be zero or negative.
        names: those of the variables, the parameters and the constants.
        stars: each variable's name at the equilibrium.
    """

    claim: Claim
    problem: Problem
    given: Any = ()
    at: Any = None
    constants: Any = ()
    present: Any = None
    function: Any = None
    by: Any = None
    parameter: Any = None
    criticality: Any = None
    generic: bool = False
    least: int = 0
    most: int = 0

    def __post_init__(self) -> None:
        problem = self.problem
        problem.require_autonomous()
        if not isinstance(self.function, sp.Expr | str | None):
            raise ModelError(f"function must be text or a sympy formula, not {self.function!r}")
        if self.criticality not in (None, "supercritical", "subcritical"):
            raise ModelError(
                f'criticality is "supercritical" or "subcritical", not {self.criticality!r}'
            )
        self.constants = _constants(problem, self.constants)
        self.present = problem.present(self.present)
        self.parameter = problem.parameter(self.parameter) if self.claim in _BIFURCATIONS else ""
        if self.claim is Claim.TRANSCRITICAL and self.present == problem.names:
            raise ModelError("present must name the residents, and leave out the invader")
        self.names = [*problem.names, *problem.parameters, *(c.name for c in self.constants)]
        self.stars: dict[str, str] = {}
        for x in problem.names:
            name = f"{x}_star"
            while name in self.names or name in self.stars.values():
                name += "_star"
            self.stars[x] = name
        self.written_pins = self.at or {}
        self._read_hypotheses()
        self.function = self._formula(self.function, "function")
        self.by = self._formula(self.by, "by")
        self._check_names()

    def _read_hypotheses(self) -> None:
        parts = list(_flattened(self.given))
        formulas = [relation(part) for part in parts if not isinstance(part, str)]
        texts = [read_hypotheses(part, self._spelling) for part in parts if isinstance(part, str)]
        self.sympy_hypotheses = formulas
        self.at = _pinned(self.problem, sp.And(*formulas), self.at)
        relations = [*formulas, *(each for text in texts for each in text.relations)]
        self.given = sp.And(*relations)
        single = (part for each in relations for part in sp.ordered(sp.And.make_args(each)))
        self.hypotheses = [part for part in dict.fromkeys(single) if part != sp.true]
        signed = {name for text in texts for name in text.signed}
        free = [name for name in self.names if name not in (*self.stars, *self.at)]
        self.signed = tuple(name for name in free if name in signed)
        if len(self.signed) > MOST_SIGNED:
            raise ModelError(
                f"at most {MOST_SIGNED} parameters may be zero or negative; pin some with at="
            )

    def _formula(self, value: Any, argument: str) -> Any:
        """An argument as a formula, if it was given as text. That is parsed, and not evaluated."""
        if not isinstance(value, str):
            return value

        def meaning(name: str) -> sp.Expr | tuple:
            if name.lower() in FUNCTIONS and re.search(rf"\b{name}\s*\(", value):
                return FUNCTIONS[name.lower()]
            return symbol(self._spelling(name))

        try:
            return parse(plain(value), meaning)
        except ModelError as error:
            raise ModelError(f"in {argument}={value!r}, {error}") from None

    def _spelling(self, name: str) -> str:
        """The name that a text means."""
        known = [*self.names, *self.stars.values()]
        return self.problem.resolve(name, known, "parameter or variable")

    def _check_names(self) -> None:
        local = self.claim in (*AT_EQUILIBRIUM, Claim.EXISTS, Claim.COUNT)
        known = [*self.names, *(self.stars.values() if local else [])]
        in_given = sorted(u.name for u in self.given.free_symbols)
        others = sp.Tuple(self.function or 0, self.by or 0).free_symbols
        for name in [*in_given, *sorted(u.name for u in others)]:
            if name not in known:
                raise ModelError(
                    f"the model has no parameter or variable {name}; it has {', '.join(known)}. "
                    "List a further positive symbol in constants"
                )
            if name in in_given and name in self.stars and not local:
                raise ModelError(
                    "this statement is about no equilibrium, so given cannot hold the variable "
                    + name
                )
        if any(u.name in self.stars for u in sp.S(self.by or 0).free_symbols):
            raise ModelError("a bound is a constant, so by cannot hold a variable")

    def _floats(self) -> list[sp.Basic]:
        """The values of `at` that were written with floats.

        A bifurcation or a double root lies on a threshold, which a rounded number misses. So there
        a float counts even if the model has already turned it into its decimal digits.
        """
        written = [value for value in self.written_pins.values() if not isinstance(value, str)]
        found = [sp.sympify(value, strict=True) for value in written]
        if self.claim in (*_BIFURCATIONS, Claim.COUNT):
            found += rounded_floats(*found, *self.problem.system.rates)
        return found

    def viewpoint(self) -> Viewpoint:
        """What to look at in a counterexample."""
        return Viewpoint(
            self.problem.system,
            present=self.present if self.claim in AT_EQUILIBRIUM else None,
            stated=_STATED.get(self.claim),
            along=self.parameter or None,
        )

    def written(self) -> Written:
        """The statement, for the checker. It may raise `Rejected`."""
        demand(
            self.given != sp.false,
            "sympy had already evaluated the hypotheses to False. It takes every symbol of the "
            "model as positive; an absent coordinate is zero without being said to be",
        )
        formulas = [f for f in (self.given, self.function, self.by) if f is not None]
        if advice := doubtful_float(*formulas, *self._floats()):
            raise Rejected(f"It cannot be read exactly: {advice}")
        equations = self.problem.system.equations
        try:
            for rate in equations.values():
                substitute(rate, {symbol(p): value for p, value in self.at.items()})
        except ModelError as error:
            raise ModelError(f"with these parameter values: {error}") from None
        return Written(
            self.claim,
            equations,
            given=self.for_checker(self.given),
            present=tuple(self.present),
            pins=self.at,
            signed=self.signed,
            varied=self.parameter,
            criticality=self.criticality,
            generic=self.generic,
            least=self.least,
            most=self.most,
            function=None if self.function is None else self._starred(self.function),
            bound=None if self.by is None else with_symbols(self.by, {}),
        )

    def for_checker(self, given: Boolean) -> Boolean:
        """Hypotheses in which a variable itself stands for the equilibrium's coordinate."""
        unstarred = {star: symbol(x) for x, star in self.stars.items()}
        return with_symbols(_by_cases(given), unstarred)

    def _starred(self, function: sp.Expr) -> sp.Expr:
        """A function in which each symbol such as x_star is the checker's coordinate."""
        function = with_symbols(function, {})
        coordinates = {}
        for x, star in self.stars.items():
            coordinates[star] = (
                Star(sp.Symbol(x, positive=True)) if x in self.present else sp.S.Zero
            )
        meanings = coordinates | self.at
        function = function.xreplace({u: meanings.get(u.name, u) for u in function.free_symbols})
        if function.has(sp.nan, sp.zoo):
            raise ModelError(
                "the function is undefined; an absent variable has no logarithmic term"
            )
        return function


def _flattened(given: Any) -> Iterator[Any]:
    """The hypotheses one by one, however their lists are nested."""
    if isinstance(given, Iterable) and not isinstance(given, str | sp.Basic):
        for part in given:
            yield from _flattened(part)
    else:
        yield given


def _by_cases(given: Boolean) -> Boolean:
    """The same relation with derivatives taken, and each Piecewise turned into its cases."""
    if not given.has(sp.Piecewise, sp.Derivative):
        return given
    if not given.is_Relational:
        return given.func(*map(_by_cases, given.args))
    sides = sp.Tuple(*given.args).xreplace({d: d.doit() for d in given.atoms(sp.Derivative)})
    found = next((part for part in sp.preorder_traversal(sides) if part.is_Piecewise), None)
    if found is None:
        return given.func(*sides, evaluate=False)
    result = sp.false
    for branch, test in reversed(found.args):
        then = _by_cases(given.func(*sides.xreplace({found: branch}), evaluate=False))
        result = sp.ITE(_by_cases(test), then, result, evaluate=False)
    return result


def _pinned(problem: Problem, given: Boolean, pins: Any) -> dict[str, sp.Expr]:
    if not isinstance(pins, Mapping | None):
        raise ModelError(f"at must map parameters to values, as model.values does, not {pins!r}")
    values = problem.at(pins or {}).parameters
    pinned = {name: values[name] for name in map(problem.parameter, pins or {})}
    for s in given.free_symbols:
        if s.is_positive and pinned.get(s.name, 0) < 0:
            raise ModelError(
                f"{s} is pinned below zero, but its symbol in given is positive; take the symbol "
                f"from model.at({s}={pinned[s.name]})"
            )
    return pinned


def _constants(problem: Problem, constants: Any) -> list[sp.Symbol]:
    found = list(constants) if isinstance(constants, Iterable) else [constants]
    for c in found:
        if not isinstance(c, sp.Symbol):
            raise ModelError(f"constants must list sympy symbols, not {constants!r}")
        if c.name in (*problem.names, *problem.parameters, "t"):
            raise ModelError(
                f"the constant {c} has the name of a variable, a parameter or the time"
            )
        if c.is_positive is False or c.is_integer:
            raise ModelError(f"a constant stands for any positive number, and {c} cannot")
    return found
