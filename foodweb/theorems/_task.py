"""A user's arguments, checked and handed to the checker as they were written."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from foodweb._core.base import renamed, substitute, symbol
from foodweb._core.reading import exact, with_symbols
from foodweb._core.system import Problem
from foodweb.errors import ModelError
from foodweb.notation import in_words, latex, series
from foodweb.proof import doubtful_float, relation
from foodweb.theorems._checker.conditions import Rejected, demand
from foodweb.theorems._checker.statement import AT_EQUILIBRIUM, Statement, read
from foodweb.theorems._words import Letters

LONGEST_HYPOTHESIS = 200  # in characters
_CLAIMS = {
    "positive": "no solution leaves the non-negative orthant",
    "bounded": "one bound holds eventually for all solutions",
    "exists": "there is at least one {which}",
    "unique": "there is at most one {which}",
    "stable": "every {which} is stable",
    "unstable": "every {which} is unstable",
    "hopf": "every {which} is a {kind} point in ${parameter}$",
    "globally_stable": "every positive solution tends to the {which}, where that exists",
    "permanent": "the system is permanent",
}


@dataclass
class Task:
    """The arguments of one call. Those of its claim that it does not have are None."""

    claim: str
    problem: Problem
    given: Any
    at: Any
    constants: Any
    present: Any = None
    function: Any = None
    parameter: Any = None
    criticality: Any = None

    def __post_init__(self) -> None:
        problem = self.problem
        hypotheses = [relation(part) for part in _flattened(self.given)]
        self.given = sp.And(*hypotheses)
        self.has_reduced_hypothesis = sp.true in hypotheses
        problem.require_autonomous()
        if not isinstance(self.function, sp.Expr | None):
            raise ModelError(f"function must be a sympy formula, not {self.function!r}")
        if self.criticality not in (None, "supercritical", "subcritical"):
            raise ModelError(
                f'criticality is "supercritical" or "subcritical", not {self.criticality!r}'
            )
        self.written_pins = self.at or {}
        self.at = _pinned(problem, self.given, self.at)
        self.constants = _constants(problem, self.constants)
        self.present = problem.present(self.present)
        self.parameter = problem.parameter(self.parameter) if self.claim == "hopf" else ""
        self.names = [*problem.names, *problem.parameters, *(c.name for c in self.constants)]
        self.stars: dict[str, str] = {}  # each variable's name at the equilibrium
        for x in problem.names:
            name = f"{x}_star"
            while name in self.names or name in self.stars.values():
                name += "_star"
            self.stars[x] = name
        self._check_names()

    def _check_names(self) -> None:
        local = self.claim in (*AT_EQUILIBRIUM, "exists")
        known = [*self.names, *(self.stars.values() if local else [])]
        given = sorted(u.name for u in self.given.free_symbols)
        for name in [*given, *sorted(u.name for u in sp.Tuple(self.function or 0).free_symbols)]:
            if name not in known:
                raise ModelError(
                    f"the model has no parameter or variable {name}; it has {', '.join(known)}. "
                    "List a further positive symbol in constants"
                )
            if name in given and name in self.stars and not local:
                raise ModelError(
                    "this statement is about no equilibrium, so given cannot hold the variable "
                    + name
                )

    def in_words(self) -> tuple[str, list[str]]:
        """What is to be decided, and paragraphs that give its long formulas as sympy."""
        which, problem = "positive equilibrium", self.problem
        if not self.present:
            which = "equilibrium at the origin"
        elif self.present != problem.names:
            names = series([f"${latex(symbol(x))}$" for x in self.present])
            which = f"equilibrium with only {names} present"
        stars = {u: symbol(self.stars.get(u.name, u.name)) for u in self.given.free_symbols}
        parts = (part for part in sp.ordered(sp.And.make_args(self.given)) if part != sp.true)
        long: dict[sp.Expr, sp.Symbol] = {}
        short = (
            renamed(_abbreviated(part, long, Letters(self.names, {})), stars) for part in parts
        )
        conditions = [f"${latex(part)}$" for part in short]
        if self.at:
            conditions.append(in_words({symbol(p): v for p, v in self.at.items()}, in_full=True))
        free = {u.name for u in (*problem.system.parameters, *stars)} - {*self.at, *self.stars}
        scope = "For all positive parameters" if free or not self.at else "For the parameters"
        scope += f" with {' and '.join(conditions)}" if conditions else ""
        kind = f"{self.criticality or ''} Hopf".strip()
        varied = latex(symbol(self.parameter)) if self.parameter else ""
        text = f"{scope}, {_CLAIMS[self.claim].format(which=which, kind=kind, parameter=varied)}."
        if not long:
            return text, []
        names = series([f"${latex(name)}$" for name in long.values()])
        code = [f"```python\n{name} = {renamed(f, stars)}\n```" for f, name in long.items()]
        text += f" The hypotheses are too long to print, so their parts are called {names}."
        return text, [f"The hypotheses are written in {names}.", *code]

    def _floats(self) -> list[sp.Basic]:
        """The values of `at` that were written with floats.

        A Hopf point lies on a threshold, which a rounded number misses. So there a float counts
        even if the model has already turned it into its decimal digits.
        """
        written = [value for value in self.written_pins.values() if not isinstance(value, str)]
        found = [sp.sympify(value, strict=True) for value in written]
        if self.claim == "hopf":
            numbers = sp.Tuple(*found, *self.problem.system.rates).atoms(sp.Rational)
            for number in numbers:
                if not number.is_Integer and abs(number) < 2**53 and exact(float(number)) == number:
                    found.append(sp.Float(float(number)))
        return found

    def statement(self) -> tuple[Statement, sp.Expr | None]:
        """The checker's statement, and the function in its symbols. It may raise `Rejected`."""
        demand(
            self.given != sp.false,
            "sympy had already evaluated the hypotheses to False. It takes every symbol of the "
            "model as positive; an absent coordinate is zero without being said to be",
        )
        if advice := doubtful_float(self.given, self.function or sp.S.One, *self._floats()):
            raise Rejected(f"It cannot be read exactly: {advice}")
        equations = self.problem.system.equations
        try:
            for rate in equations.values():
                substitute(rate, {symbol(p): value for p, value in self.at.items()})
        except ModelError as error:
            raise ModelError(f"with these parameter values: {error}") from None
        given = with_symbols(_by_cases(self.given), {s: symbol(x) for x, s in self.stars.items()})
        system, point = read(self.claim, equations, given, self.at, self.present, self.parameter)
        function = self.function
        if function is not None:
            meanings = {name: sp.Symbol(name, positive=True) for name in self.names} | self.at
            meanings |= dict(zip(self.stars.values(), point.values(), strict=False))
            function = with_symbols(function, {})
            function = function.xreplace({u: meanings[u.name] for u in function.free_symbols})
            if function.has(sp.nan, sp.zoo):
                raise ModelError(
                    "the function is undefined; an absent variable has no logarithmic term"
                )
        return Statement(self.claim, system, point, self.criticality), function


def _flattened(given: Any) -> Iterator[Any]:
    """The hypotheses one by one, however their lists are nested."""
    if isinstance(given, Iterable) and not isinstance(given, str | sp.Basic):
        for part in given:
            yield from _flattened(part)
    else:
        yield given


def _abbreviated(part: sp.Basic, names: dict[sp.Expr, sp.Symbol], letters: Letters) -> sp.Basic:
    """A relation with a name for each long sum or factor. New ones are added to `names`."""
    if part not in names and len(sp.sstr(part, order="none")) <= LONGEST_HYPOTHESIS:
        return part
    if not isinstance(part, sp.Expr) or part.is_Mul or part.is_Pow:
        return part.func(*(_abbreviated(a, names, letters) for a in part.args), evaluate=False)
    return names.setdefault(part, symbol(letters.letter(f"H_{len(names) + 1}").name))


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
