"""From a statement as it was written to the verdict on it."""

import itertools
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp

from .algebra.conditions import FALSE, TRUE, Condition, Values, domain, every, from_relation
from .algebra.placeholders import Magnitude, Star
from .algebra.polynomials import is_rational
from .logic.arguments import Example, Logged, Oracle
from .logic.claims import Claim
from .logic.family import Family
from .rejection import Rejected, demand
from .textbook import bifurcations, hopf
from .textbook.crossings import SHIFT, Proviso
from .textbook.equilibria import present_at

_PROVISOS = {
    Claim.HOPF: hopf.provisos,
    Claim.FOLD: bifurcations.fold_provisos,
    Claim.TRANSCRITICAL: bifurcations.transcritical_provisos,
}
AT_EQUILIBRIUM = (
    *(Claim.UNIQUE, Claim.STABLE, Claim.UNSTABLE, Claim.SADDLE, Claim.GLOBALLY_STABLE),
    *_PROVISOS,
)


@dataclass(frozen=True)
class Written:
    """A statement in the user's symbols, which go by their names.

    Attributes:
        given: the hypotheses, in which a variable means the coordinate of the equilibrium.
        pins: the values of some parameters.
        signed: the parameters that may be zero or negative. All others are positive.
        varied: for a bifurcation, its parameter.
        generic: for a bifurcation, whether its transversality conditions are assumed.
        least, most: for a count, the bounds on the number of equilibria.
        function, bound: for a printed bound, its two sides. Otherwise a function is a hint.
    """

    claim: Claim
    equations: Values
    given: sp.Basic = sp.true
    present: tuple[str, ...] = ()
    pins: dict[str, sp.Expr] = field(default_factory=dict)
    signed: tuple[str, ...] = ()
    varied: str = ""
    criticality: str | None = None
    generic: bool = False
    least: int = 0
    most: int = 0
    function: sp.Expr | None = None
    bound: sp.Expr | None = None


@dataclass(frozen=True)
class Statement:
    """A written statement in positive symbols, for one choice of the signed parameters' signs.

    Attributes:
        signs: what each signed parameter is here: its positive symbol, 0, or minus a `Magnitude`.
        given: the hypotheses.
        meanings: what each written symbol means in those.
        point: the equilibrium that it is about, whose present coordinates are `Star`s.
    """

    written: Written
    signs: dict[str, sp.Expr]
    rates: Values
    defined: Condition
    given: Condition
    meanings: Values
    point: Values
    function: sp.Expr | None
    bound: sp.Expr | None

    @property
    def claim(self) -> Claim:
        """What is stated."""
        return self.written.claim

    def parameters(self) -> list[sp.Symbol]:
        """The symbols that are still free."""
        formulas = list(self.rates.values())
        if self.bound is not None:
            formulas += [self.function, self.bound]
        used = sp.Tuple(*formulas).free_symbols | self.defined.symbols() | self.given.symbols()
        return sorted(used - {*self.point, *self.point.values()}, key=str)

    def needs_equilibrium(self) -> bool:
        """Whether the statement is empty unless an equilibrium meets its hypotheses.

        "At most one" says something even where there is none, unless a coordinate is restricted.
        """
        if self.claim is Claim.UNIQUE:
            return self._restricts_a_coordinate()
        return self.claim in AT_EQUILIBRIUM

    def _restricts_a_coordinate(self) -> bool:
        return bool(self.given.symbols() & set(self.point.values()))

    def system(self, search: Oracle, values: Values | None = None) -> Family:
        """The equations with just the user's hypotheses, at some parameter values."""
        system = Family(self.rates, self.defined, self.given.at(values or {}), search)
        return system.eliminating(values) if values else system

    def provisos(self, system: Family) -> list[Proviso]:
        """The transversality conditions, if they are to be assumed."""
        return _PROVISOS[self.claim](system, self.point) if self.written.generic else []

    def posed(self, search: Oracle, values: Values | None = None) -> tuple[Family, tuple]:
        """The system with all that is assumed, and what the claim is about."""
        system, written = self.system(search, values), self.written
        can_be_decided = self.claim is Claim.POSITIVE or is_rational(*system.rates.values())
        demand(can_be_decided, "Only rational equations can be decided, and these are not")

        if self.claim in AT_EQUILIBRIUM:
            more = {Claim.UNIQUE: [system.facts], Claim.HOPF: [written.criticality]}
            subject = (self.point, *more.get(self.claim, []))  # type: ignore[misc]
            provisos = [proviso.condition for proviso in self.provisos(system)]
            return system.assuming(system.at_rest(self.point), *provisos), subject

        demand(not self._restricts_a_coordinate(), "State the hypotheses in the parameters alone")
        if self.claim is Claim.EXISTS:
            return system, (present_at(self.point),)
        if self.claim is Claim.COUNT:
            return system, (present_at(self.point), written.least, written.most)
        if self.claim is Claim.BELOW_BOUND:
            return system, tuple(sp.Tuple(self.function, self.bound).xreplace(values or {}))
        return system, ()


def prove(cases: list[Statement], search: Oracle) -> tuple[list[list[Logged]], Example]:
    """Check that a statement holds in each of its cases, and that something meets its hypotheses.

    Returns the log of each case, and the example.
    """
    logs = []
    for case in cases:
        system, subject = case.posed(search)
        is_empty = len(cases) > 1 and system.shows(FALSE)
        if not is_empty:
            system.establish(case.claim, *subject)
        logs.append(system.log)
    for case in cases:
        system = case.posed(search)[0] if case.needs_equilibrium() else case.system(search)
        with suppress(Rejected):
            return logs, system.example()
    raise Rejected("no example meets the hypotheses")


def refute(case: Statement, search: Oracle, values: Values) -> list[Logged]:
    """Check that a case is false at these values of all its parameters. Returns the log."""
    demand(set(values) == set(case.parameters()), "a counterexample fixes every parameter")
    demand(all(v.is_Rational and v > 0 for v in values.values()), "parameters are positive")
    system, subject = case.posed(search, values)
    system.establish(case.claim.denial, *subject)
    system.example(TRUE if case.claim in AT_EQUILIBRIUM else system.defined)
    return system.log


def read(written: Written) -> list[Statement]:
    """The cases of a statement: each signed parameter is positive, zero or negative.

    So in each case all symbols are positive, which is what the rest of the checker assumes.
    """
    formulas = sp.Tuple(*written.equations.values())
    for jump in formulas.atoms(sp.sign, sp.Heaviside, sp.atan2, sp.Piecewise):
        demand(not jump.has(*written.equations), "The equations jump at a threshold")
    options = []
    for name in written.signed:
        positive = sp.Symbol(name, positive=True)
        options.append([positive, sp.S.Zero, -Magnitude(positive)])
    choices = itertools.product(*options)
    return [_case(written, dict(zip(written.signed, signs, strict=True))) for signs in choices]


def _case(written: Written, signs: dict[str, sp.Expr]) -> Statement:
    equations = written.equations
    extras = [f for f in (written.function, written.bound) if f is not None]
    symbols = sp.Tuple(*equations, *equations.values(), written.given, *extras).free_symbols
    fixed = written.pins | signs
    meanings = {
        u: fixed.get(u.name, sp.Symbol(u.name, positive=True))
        for u in symbols
        if not isinstance(u, Star)
    }
    stars = {
        x.name: Star(meanings[x]) if x.name in written.present else sp.S.Zero for x in equations
    }
    in_given = {u: stars.get(u.name, meanings[u]) for u in meanings}
    given = from_relation(written.given, in_given)
    function, bound = (
        None if f is None else sp.S(f.xreplace(meanings)) for f in (written.function, written.bound)
    )
    if written.bound is not None:
        given = every([given, domain(written.bound, at=meanings)])

    for u in meanings:
        if u.name == written.varied:
            meanings[u] += SHIFT
    _require_smooth_at_zero(written, meanings)
    rates = {meanings[x]: sp.S(rate.xreplace(meanings)) for x, rate in equations.items()}
    point = {meanings[x]: stars[x.name] for x in equations}
    if written.varied:
        rates[SHIFT] = point[SHIFT] = sp.S.Zero
    defined = domain(*equations.values(), at=meanings)
    return Statement(written, signs, rates, defined, given, in_given, point, function, bound)


def _require_smooth_at_zero(written: Written, meanings: Values) -> None:
    """For a positive x, sympy turns sign(x) into 1 and |x| into x. That is wrong near x = 0.

    So the rates must come out the same in variables that assume less.
    """
    powers = sp.Tuple(*written.equations.values()).atoms(sp.Pow)
    roots = sp.Tuple(*(power for power in powers if not power.exp.is_Integer))
    if written.claim is Claim.POSITIVE and not roots.has(sp.Abs, sp.Max, sp.Min):
        loose = {x: sp.Dummy(nonnegative=True) for x in written.equations}
    else:
        loose = {x: sp.Dummy(real=True) for x in written.equations}
    loosened = {meanings[x]: loose[x] for x in loose}
    for rate in written.equations.values():
        same = sp.S(rate.xreplace(meanings)).xreplace(loosened) == rate.xreplace(meanings | loose)
        demand(same, "The equations are not smooth where a variable is zero")
