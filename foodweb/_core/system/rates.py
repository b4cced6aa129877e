"""A model's rates in logarithmic coordinates, and as fast numerical functions.

With u = ln x a population cannot turn negative, and an absolute error in u is a relative error
in x, however deep the trough.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.codegen.rewriting import expm1_opt, log1p_opt, optimize

from foodweb._core.base import TIME


@dataclass(frozen=True)
class System:
    """Equations whose parameters are still symbols. Hashable, so compiled forms are cached."""

    variables: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]
    parameters: tuple[sp.Symbol, ...]

    @classmethod
    def of(cls, equations: Mapping[sp.Symbol, sp.Expr], *others: sp.Expr) -> "System":
        """A system whose parameters are the remaining symbols, those of `others` included."""
        used = sp.Tuple(*equations.values(), *others).free_symbols - {*equations, TIME}
        return cls(tuple(equations), tuple(equations.values()), tuple(sorted(used, key=str)))

    def with_rates(self, formulas: Iterable[sp.Expr]) -> "System":
        """Any number of other formulas in the same symbols, to be evaluated as rates are."""
        return System(self.variables, tuple(formulas), self.parameters)

    @property
    def equations(self) -> dict[sp.Symbol, sp.Expr]:
        """Each variable with its rate."""
        return dict(zip(self.variables, self.rates, strict=True))

    @cached_property
    def driven(self) -> bool:
        """Whether the time appears in the equations."""
        return any(rate.has(TIME) for rate in self.rates)

    @cached_property
    def has_mod(self) -> bool:
        """Whether the equations take a remainder."""
        return any(rate.has(sp.Mod) for rate in self.rates)

    @cached_property
    def lowest_log(self) -> float:
        """The logarithm below which floats cannot be trusted, as in the ratio x/(x + y)."""
        sums = [p.base for p in sp.Tuple(*self.rates).atoms(sp.Pow) if p.exp.is_negative]
        fragile = any(s.is_Add and all(t.has(*self.variables) for t in s.args) for s in sums)
        return -200.0 if fragile else -np.inf

    def without(self, zeros: Collection[sp.Symbol]) -> tuple[sp.Expr, ...]:
        """The rates with some variables or parameters set to zero."""
        rates = sp.Tuple(*self.rates).xreplace(dict.fromkeys(zeros, sp.S.Zero))
        # A power such as x**p is taken to vanish with x; callers check that the rates are finite.
        return tuple(rates.replace(lambda e: e.is_Pow and e.base == 0, lambda _: sp.S.Zero))


@lru_cache(maxsize=1024)
def absent(system: System, zeros: frozenset[sp.Symbol]) -> frozenset[sp.Symbol]:
    """Those of some zero variables and parameters that stay zero, because nothing feeds them."""
    while zeros:
        rates = zip(system.variables, system.without(zeros), strict=True)
        fed = {x for x, rate in rates if x in zeros and rate != 0}
        if not fed:
            break
        zeros -= fed
    return zeros


def per_capita(rate: sp.Expr, x: sp.Symbol, logged: Collection[sp.Symbol]) -> sp.Expr:
    """rate/x, with every symbol in `logged` now standing for its own logarithm."""
    if rate.has(sp.exp, sp.log):  # 1 − exp(−x) must keep its digits as x → 0
        # sympy factors what it optimises, and would take exp(1000*x) for a power of exp(x).
        masks = {power: sp.Dummy(real=True) for power in sorted(rate.atoms(sp.exp), key=str)}
        rate = rate.xreplace({power: sp.exp(mask) for power, mask in masks.items()})
        rate = optimize(rate, [expm1_opt, log1p_opt])
        rate = rate.xreplace({mask: power.args[0] for power, mask in masks.items()})
    exponentials = {s: sp.exp(s) for s in logged}
    total = []
    for term in _terms(rate, x):
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(term / x)]
        exponent = sum(k * base for base, k in powers if base in logged)
        if any(base in logged and k.is_negative for base, k in powers):
            # A ratio of populations is one exponential, so that it survives their underflow.
            others = sp.Mul(*(base**k for base, k in powers if base not in logged))
            total.append(sp.exp(exponent) * others.xreplace(exponentials))
        else:
            total.append((term / x).xreplace(exponentials))
    return sp.Add(*total)


def _terms(rate: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    for term in sp.Add.make_args(rate):
        factors = sp.Mul.make_args(term)
        sums = [factor for factor in factors if factor.is_Add]
        if x in factors or len(sums) != 1:
            yield term
        else:
            for part in _terms(sums[0], x):
                yield part * (term / sums[0])


@lru_cache(maxsize=1024)
def log_rates(
    system: System, zeros: frozenset[sp.Symbol], linear: frozenset[sp.Symbol] = frozenset()
) -> System:
    """The system on the face `zeros`, in logarithms except for the variables in `linear`."""
    rates = dict(zip(system.variables, system.without(zeros), strict=True))
    present = tuple(x for x in rates if x not in zeros)
    logged = [x for x in present if x not in linear]
    exponentials = {x: sp.exp(x) for x in logged}
    changed = tuple(
        rates[x].xreplace(exponentials) if x in linear else per_capita(rates[x], x, logged)
        for x in present
    )
    return System(present, changed, system.parameters)


@lru_cache(maxsize=1024)
def compiled(system: System, module: str) -> Callable[[Any, Any, Any], list]:
    """f(state, t, parameters) for "math", "mpmath" or "numpy". No user's name enters the code."""
    state = sp.symbols(f"x:{len(system.variables)}", real=True)
    parameters = sp.symbols(f"p:{len(system.parameters)}", real=True)
    names = dict(zip(system.variables + system.parameters, state + parameters, strict=True))
    numbers = {root: root.evalf(17) for root in sp.Tuple(*system.rates).atoms(sp.CRootOf)}
    replacements = names | numbers | {sp.zoo: sp.nan}
    rates = [rate.xreplace(replacements) for rate in system.rates]
    if module == "numpy":  # sympy's own translation fails on one step inside another
        rates = [rate.replace(sp.Heaviside, sp.Function("heaviside")) for rate in rates]
    else:  # sympy writes 3*mod(a, b) as 3*a % b
        rates = [rate.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b)) for rate in rates]
    modules = ["scipy", "numpy"] if module == "numpy" else module
    return sp.lambdify([state, TIME, parameters], rates, modules, cse=True, docstring_limit=0)


def evaluate(system: System, state: np.ndarray, t: Any, values: Any) -> np.ndarray:
    """The rates at many states at once: one row for each rate, one column for each state."""
    result = np.empty((len(system.rates), *state.shape[1:]))
    for i, row in enumerate(compiled(system, "numpy")(state, t, values)):
        result[i] = row
    return result


def zero_among(values: Mapping[sp.Symbol, Any]) -> frozenset[sp.Symbol]:
    """The symbols whose value is zero."""
    return frozenset(s for s, value in values.items() if value == 0)
