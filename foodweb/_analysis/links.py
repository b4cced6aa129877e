"""The signs in the equations: who does what to whom, and what can turn negative.

A term's sign, and the variables without which it vanishes, are found by evaluating it at sample
states. So the equations need not be rational.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import sympy as sp

from foodweb._core.base import TIME, symbol
from foodweb._core.system import Problem, evaluate

Link = tuple[str, str, str]  # subject, verb, object
Terms = dict[str, list[sp.Expr]]

MOST_TERMS = 200  # a product that would expand to more is kept whole
SAMPLES = 201
_INFECTED = re.compile(r"[IEi](_?\w)?|\w+_[iI]|(?i:inf|exposed)\w*")


@dataclass(frozen=True)
class _Effect:
    """Terms of the rate of `on` that depend on the same other variables."""

    on: str
    by: tuple[str, ...]
    gain: bool
    inflow: bool  # it adds to `on` even where there is none of it
    terms: tuple[sp.Expr, ...]


@np.errstate(all="ignore")
def find_links(problem: Problem, infected: Collection[str] | None = None) -> list[Link]:
    """The links of a model, in the order of its variables."""
    names, rates = problem.names, problem.system.equations
    zeros = {p: sp.S.Zero for p in problem.system.parameters if problem.parameters[p.name] == 0}
    terms = {x.name: _expanded(rate.xreplace(zeros)) for x, rate in rates.items()}
    memories = _memories(problem.system.variables, terms)
    links = {(x.name, "remembers", source.name) for x, source in memories.items()}
    for x in memories:
        del terms[x.name]
    for _ in memories:  # a memory acts for its source, which may be a memory too
        terms = {x: [term.xreplace(memories) for term in parts] for x, parts in terms.items()}
    effects = [effect for x in terms for effect in _effects(problem, x, terms[x])]
    ill = list(filter(_INFECTED.fullmatch, names)) if infected is None else infected
    links |= _classified(effects, terms, ill)
    return sorted(links, key=lambda link: (names.index(link[0]), names.index(link[2]), link[1]))


def _expanded(formula: sp.Expr) -> list[sp.Expr]:
    """The terms of a formula, with products multiplied out but denominators left alone."""
    if formula.is_Add:
        return [term for part in formula.args for term in _expanded(part)]
    if formula.is_Mul:
        factors = list(map(_expanded, formula.args))
        if math.prod(map(len, factors)) <= MOST_TERMS:
            return [sp.Mul(*choice) for choice in product(*factors)]
    return [formula]


def _memories(variables: tuple[sp.Symbol, ...], terms: Terms) -> dict[sp.Symbol, sp.Symbol]:
    """Map each delay variable m, with m' = k (x − m), to the variable x that it averages.

    A young stage has the same equation, but there x loses k x, or m adds to x.
    """
    found: dict[sp.Symbol, sp.Symbol] = {}
    fed: dict[sp.Symbol, sp.Symbol] = {}
    for m, x in product(variables, repeat=2):
        rate = sp.Add(*terms[m.name])
        if x == m or rate.free_symbols & set(variables) != {m, x}:
            continue
        k = rate.diff(x)
        if k.has(*variables) or k.could_extract_minus_sign() or sp.expand(rate - k * (x - m)) != 0:
            continue
        if all(t.could_extract_minus_sign() for t in terms[x.name] if t.has(m) and not t.has(x)):
            (fed if -k * x in terms[x.name] else found)[m] = x
    # In a chain u' = k (x − u), v' = k (u − v), the loss −k u looks like a flow from u to v.
    # But if u is a memory, so is v.
    for _ in fed:
        found |= {m: x for m, x in fed.items() if x in found}
    return found


def _effects(problem: Problem, name: str, terms: list[sp.Expr]) -> Iterator[_Effect]:
    """How the other variables enter one rate."""
    system, names = problem.system, problem.names
    scaled = _sampler(problem, terms)
    usual = scaled(name, 1)
    without = {x: scaled(x, 0) for x in names}
    # An effect counts only if the rate as a whole shows it: in (s + c)/(1 + s), the second term
    # falls with s, but the sum rises.
    shown = {x: np.r_[_change(usual, scaled(x, 2)), _change(without[x], usual)] for x in names}
    groups = defaultdict(list)
    for k, term in enumerate(terms):
        others = tuple(x.name for x in system.variables if x.name != name and term.has(x))
        needed = tuple(x for x in others if not without[x][k].any())
        groups[others, needed].append(k)
    for (others, needed), rows in groups.items():
        if not needed:  # as in y/x, or 1/(1 + y): what counts is the direction of change
            for x in others:
                sign = _sign(scaled(x, 2)[rows] - usual[rows])
                if sign in shown[x]:
                    yield _Effect(name, (x,), sign > 0, False, ())
            continue
        fed = _sign(without[name][rows]) > 0
        inflow = [k for k in rows if fed and without[name][k].any()]
        for part in (inflow, [k for k in rows if k not in inflow]):
            sign = _sign(usual[part])
            if sign and any(sign in shown[x] or not shown[x].size for x in needed):
                chosen = tuple(terms[k] for k in part)
                yield _Effect(name, needed, sign > 0, part is inflow, chosen)


@np.errstate(all="ignore")
def meets_every_threshold(problem: Problem) -> bool:
    """Whether the sample states lie on both sides of each step and corner in the rates."""
    rates = sp.Tuple(*problem.system.rates)
    switches = [step.args[0] for step in rates.atoms(sp.Heaviside, sp.sign)]
    for extreme in rates.atoms(sp.Min, sp.Max):
        switches += [one - other for one, other in combinations(extreme.args, 2)]
    positive = {x: sp.Dummy(positive=True) for x in problem.system.variables}
    for switch in switches:
        fixed = switch.xreplace(positive)
        if switch.has(TIME, *positive) and not (fixed.is_positive or fixed.is_negative):
            values = _sampler(problem, [switch])(problem.names[0], 1)
            if not ((values > 0).any() and (values < 0).any()):
                return False
    return True


def _sampler(
    problem: Problem, formulas: Iterable[sp.Expr], decades: int = 3
) -> Callable[[str, float], np.ndarray]:
    """A function that gives the formulas at fixed sample states, with one variable scaled."""
    system, names = problem.system, problem.names
    generator = np.random.default_rng(0)
    states = 10 ** generator.uniform(-decades, decades, (len(names), SAMPLES))
    times = generator.uniform(0, 100, SAMPLES)
    given = [problem.parameters[p.name] for p in system.parameters]
    values = [generator.uniform(0.2, 0.4) if v is None else float(v) for v in given]
    parts = system.with_rates(formulas)

    def scaled(x: str, factor: float) -> np.ndarray:
        factors = [[factor if other == x else 1] for other in names]
        return evaluate(parts, states * factors, times, np.array(values))

    return scaled


def _signs(rows: np.ndarray) -> np.ndarray:
    """The sign of the sum of some terms, at each sample where rounding does not decide it."""
    total = rows.sum(0)
    return np.sign(total[np.abs(total) > 1e-12 * np.abs(rows).sum(0)])


def _sign(rows: np.ndarray) -> int:
    """The sign that the sum of some terms has at most of the samples."""
    return int(np.sign(_signs(rows).sum()))


def _change(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """The signs of the change in a sum. A term that stays as it was adds no rounding error."""
    return _signs(np.vstack([after, -before]) * np.tile(before != after, (2, 1)))


@np.errstate(all="ignore")
def responses(problem: Problem, memories: Mapping[str, str]) -> set[tuple[str, int, str]]:
    """Each (x, ±1, y) such that more x raises or lowers the whole rate of y at some sample state.

    `memories` maps a variable to the one that it remembers, and for which it acts.
    """
    found, sources = set(), {symbol(m): symbol(x) for m, x in memories.items()}
    for y, rate in problem.system.equations.items():
        for _ in () if y in sources else sources:
            rate = rate.xreplace(sources)
        scaled = _sampler(problem, sp.Add.make_args(rate))
        for x, factor in product(problem.names, (0, 2)):
            signs = _change(scaled(x, 1), scaled(x, factor)) * (factor - 1)
            found |= {(x, int(sign), y.name) for sign in signs}
    return found


def _classified(effects: list[_Effect], terms: Terms, infected: Collection[str]) -> set[Link]:
    """Match gains to losses, as predation or a transfer. An unmatched effect helps or harms."""
    harms = {(x, e.on) for e in effects if not e.gain for x in e.by}
    links: set[Link] = set()
    for e in (e for e in effects if e.gain):
        takers = e.by if e.inflow else (e.on,)
        meals = [(taker, x) for taker in takers for x in e.by if (taker, x) in harms]
        for taker, x in meals:
            if e.on in infected and x not in infected and _is_transfer(e, x, terms):
                links |= {(taker, "infects", x), (x, "becomes", e.on)}
            else:
                links.add((taker, "eats", x))
                if e.inflow:
                    links.add((taker, "produces", e.on))
        for x in () if meals else e.by:
            moved = "becomes" if _is_transfer(e, x, terms) else "produces"
            links.add((x, moved if e.inflow else "helps", e.on))
    harms -= {(a, b) for a, verb, b in links if verb in ("eats", "infects")}
    order = list(terms)
    for a, b in harms:
        if (b, a) not in harms:
            links.add((a, "harms", b))
        elif order.index(a) < order.index(b):
            links.add((a, "competes with", b))
    return {
        (a, "gives birth to" if verb == "produces" and a in _later(b, links) else verb, b)
        for a, verb, b in links
    }


def _is_transfer(effect: _Effect, payer: str, terms: Terms) -> bool:
    """Whether a gain is the whole of one of the payer's losses, or a share of it."""
    losses = [term for term in terms[payer] if term.could_extract_minus_sign()]
    for gain, loss in product(effect.terms, losses):
        share = -gain / loss
        if share.is_number:
            if share.is_positive and share <= 1:
                return True
        elif not any(s.name in terms for s in share.free_symbols):
            rates = {s for s in loss.free_symbols if s.name not in terms}
            if rates and rates <= gain.free_symbols:
                return True
    return False


def _later(stage: str, links: set[Link]) -> set[str]:
    """A stage, and all that it becomes in time."""
    reached = {stage}
    while new := {b for a, verb, b in links if verb == "becomes" and a in reached} - reached:
        reached |= new
    return reached


@np.errstate(all="ignore")
def can_turn_negative(problem: Problem) -> set[str]:
    """The variables that fall at zero, at some sample state. Finding none proves nothing."""
    samplers = {
        x.name: _sampler(problem, _expanded(f), 6) for x, f in problem.system.equations.items()
    }
    return {x for x, scaled in samplers.items() if -1 in _signs(scaled(x, 0))}
