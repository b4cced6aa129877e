"""From a statement as it was written to the verdict on it."""

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from .conditions import TRUE, Values, demand, domain, from_relation, unknown
from .equilibria import present_at
from .family import Family
from .polynomials import is_rational

AT_EQUILIBRIUM = ("unique", "stable", "unstable", "globally_stable", "hopf")
SHIFT = sp.Dummy("shift", real=True)  # what a Hopf theorem adds to its parameter


@dataclass(frozen=True)
class Statement:
    """A claim for all positive parameters that meet the system's facts, perhaps about a point."""

    claim: str
    system: Family
    point: Values
    criticality: str | None = None

    def parameters(self) -> list[sp.Symbol]:
        """The symbols that are still free."""
        s = self.system
        used = sp.Tuple(*s.rates.values()).free_symbols | s.defined.symbols() | s.facts.symbols()
        return sorted(used - {*self.point, *self.point.values()}, key=str)

    def needs_equilibrium(self) -> bool:
        """Whether the statement is empty unless an equilibrium meets its hypotheses.

        "At most one" says something even where there is none, unless a coordinate is restricted.
        """
        if self.claim == "unique":
            return bool(self.system.facts.symbols() & set(self.point.values()))
        return self.claim in AT_EQUILIBRIUM

    def posed(self, search: Any, values: Values) -> tuple[Family, tuple]:
        """The system with what is assumed, at some parameter values, and what the claim is of."""
        s = replace(self.system, facts=self.system.facts.at(values), search=search, log=[])
        s = s.eliminating(values) if values else s
        rational = self.claim == "positive" or is_rational(*s.rates.values())
        demand(rational, "Only rational equations can be decided, and these are not")
        if self.claim not in AT_EQUILIBRIUM:
            presumes = s.facts.symbols() & {*self.point.values()}
            demand(not presumes, "State the hypotheses in the parameters alone")
            return s, (present_at(self.point),) if self.claim == "exists" else ()
        more = {"unique": (s.facts,), "hopf": (self.criticality,)}.get(self.claim, ())
        return s.assuming(s.at_rest(self.point)), (self.point, *more)

    def prove(self, search: Any) -> list:
        """Check that it is true, and that something meets its hypotheses. Returns the steps."""
        s, about = self.posed(search, {})
        s.establish(self.claim, *about)
        replace(s, facts=s.facts if self.needs_equilibrium() else self.system.facts).example()
        return s.log

    def refute(self, search: Any, values: Values) -> list:
        """Check that it is false at these values of all its parameters. Returns the steps."""
        demand(set(values) == set(self.parameters()), "a counterexample fixes every parameter")
        demand(all(v.is_Rational and v > 0 for v in values.values()), "parameters are positive")
        s, about = self.posed(search, values)
        s.establish(f"not {self.claim}", *about)
        s.example(TRUE if self.claim in AT_EQUILIBRIUM else s.defined)
        return s.log


def read(
    claim: str, equations: Values, given: sp.Basic, at: dict, present: list[str], varied: str
) -> tuple:
    """The system and the point of a statement, in positive symbols. Symbols go by their names, and
    in `given` a variable means its coordinate."""
    written = sp.Tuple(*equations, *equations.values())
    jumps = written.atoms(sp.sign, sp.Heaviside, sp.atan2, sp.Piecewise)
    demand(not any(jump.has(*equations) for jump in jumps), "The equations jump at a threshold")
    symbols = written.free_symbols | given.free_symbols
    meanings = {u: at.get(u.name, sp.Symbol(u.name, positive=True)) for u in symbols}
    stars = {x.name: unknown("star", x) if x.name in present else sp.S.Zero for x in equations}
    facts = from_relation(given, {u: stars.get(u.name, meanings[u]) for u in symbols})
    meanings |= {u: meanings[u] + SHIFT for u in symbols if u.name == varied}
    rates = {meanings[x]: sp.S(rate.xreplace(meanings)) for x, rate in equations.items()}
    # In a positive x, sympy turns sign(x) into 1 and |x| into x. That is wrong at or near x = 0.
    steep = any(
        p.has(sp.Abs, sp.Max, sp.Min) for p in written.atoms(sp.Pow) if not p.exp.is_Integer
    )
    wider = {"nonnegative" if claim == "positive" and not steep else "real": True}
    loose = {x: sp.Dummy(**wider) for x in equations}
    back = {meanings[x]: loose[x] for x in equations}
    for x, rate in equations.items():
        same = rates[meanings[x]].xreplace(back) == rate.xreplace(meanings | loose)
        demand(same, "The equations are not smooth where a variable is zero")
    point = {meanings[x]: stars[x.name] for x in equations}
    shift = {SHIFT: sp.S.Zero} if varied else {}
    return Family(rates | shift, domain(*equations.values(), at=meanings), facts), point | shift
