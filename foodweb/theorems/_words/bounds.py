"""Words for the theorems on positivity and on bounds."""

from collections.abc import Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.algebra.placeholders import Ceiling
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.logic.family import zeros
from foodweb.theorems._checker.textbook import bounds, positivity
from foodweb.theorems._checker.textbook.positivity import Decay, Parts
from foodweb.theorems._search import factored
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters, dot, in_a_row, in_factors
from foodweb.theorems._words.steps import Step, Words, words


@words(positivity.sum_of_parts)
def sum_of_parts(step: Step, parts: Parts) -> Words:
    """By how much two sides differ."""
    letters = step.letters
    shown = {part: letters.tex(in_factors(part)) for part in parts if part != 0}
    letters.names |= shown
    if letters.whole and shown:
        which = "No term is" if len(shown) > 1 else "That is not"
        yield f"The two sides differ by ${in_a_row(shown.values())}$. {which} negative."
    yield from step.unless_by_factors(2)


def _inflows(step: Step) -> str:
    """A sentence on what each rate is where its own variable is zero."""
    fed = []
    for x, rate in step.system.rates.items():
        inflow = factored(rate.xreplace(zeros([x])))
        if inflow != 0:
            fed.append(rf"${dot(x)} = {step.letters.tex(inflow)} \ge 0$ where ${latex(x)} = 0$")
    if not fed:
        return "Each rate vanishes with its own variable."
    if len(fed) == len(step.system.rates):
        return f"We have {series(fed)}."
    return f"We have {series(fed)}, and any other rate vanishes with its own variable."


@words(positivity.nagumo, names.NAGUMO)
def nagumo(step: Step) -> Words:
    """Smooth rates that never point outwards."""
    yield (
        f"The rates are smooth on the closed orthant. {_inflows(step)} So solutions stay positive."
    )


@words(positivity.continuous_rates, names.GRONWALL)
def continuous_rates(step: Step) -> Words:
    """Rates that are not rational."""
    yield "Each rate is its variable times a continuous function, plus a Lipschitz function."
    yield f"{_inflows(step)} So solutions stay positive."


@words(positivity.gronwall, names.GRONWALL)
def gronwall(step: Step, decays: Sequence[Decay]) -> Words:
    """Rates with poles on the boundary."""
    for decay, difference in zip(decays, step.uses(), strict=True):
        yield rf"${dot(decay.x)}/{latex(decay.x)} \ge {step.letters.tex(-decay.rate)}$."
        yield difference
    yield (
        "On a bounded set each right side is bounded while the variables before it stay away from "
        "zero. So no positive solution reaches the boundary, parts of which are poles."
    )


@words(positivity.escape)
def escape(step: Step, x: sp.Symbol) -> Words:
    """A rate that points outwards."""
    point = step.example() | zeros([x])
    rate = step.letters.point([step.system.rates[x].xreplace(point)])
    place = step.letters.point(point[y] for y in step.system.variables)
    yield f"At {place} the rate of ${latex(x)}$ is {rate}, so solutions cross the boundary there."


@words(bounds.comparison, names.COMPARISON)
def comparison(step: Step) -> Words:
    """Estimates, one after another."""
    if step.letters.whole:
        yield from step.under(1)
    yield from step.under(2)


def eventually(*formulas: sp.Expr) -> str:
    """The word with which an estimate opens if it rests on earlier ones."""
    return "Eventually " if sp.Tuple(*formulas).atoms(Ceiling) else ""


def _limits(letters: Letters, heights: Values, formula: sp.Expr) -> str:
    """Which ceilings come down to which bounds, in an eventual bound."""
    limits = []
    for x, height in heights.items():
        if formula.has(Ceiling(x)):
            limits.append(f"${letters.tex(Ceiling(x))} > {letters.tex(factored(height))}$")
    return f", since any {series(limits)} will do" if limits else ""


@words(bounds.total)
def total(step: Step, heights: Values, mu: sp.Expr, M: sp.Expr) -> Words:
    """A linear differential inequality."""
    letters = step.letters
    ((function, bound),) = step.result.items()
    W, rate, ratio = letters["W"], letters["mu"], f"{letters['M']}/{letters['mu']}"
    if eventually(mu, M):
        ending = rf"\limsup {W} \le {letters.tex(factored(bound))}"
    else:
        ending = rf"{W}(t) \le {ratio}$ ${{}}+ ({W}(0) - {ratio}) \exp(-{rate} t)"
    yield f"Let ${letters.equation('W', function)}$ and ${letters.equation('mu', mu)}$."
    yield (
        rf"{eventually(mu, M)}${dot(W)} + {rate} {W} \le {letters['M']}$ with "
        f"${letters.equation('M', M)}$, so ${ending}${_limits(letters, heights, mu + M)}."
    )
    yield from step.unless_by_factors(0, 2)


def _limsup(step: Step, heights: Values, x: sp.Symbol, B: sp.Expr) -> str:
    bound = step.letters.tex(factored(step.result[x]))
    return rf"$\limsup {latex(x)} \le {bound}${_limits(step.letters, heights, B)}"


@words(bounds.barrier)
def barrier(step: Step, heights: Values, x: sp.Symbol, g: sp.Expr, B: sp.Expr) -> Words:
    """A rate that is negative beyond some point."""
    letters = step.letters
    letters.names[g] = shown = letters.tex(factored(g))
    yield (
        rf"{eventually(g)}${dot(x)} \le {shown} < 0$ wherever ${latex(x)} > {letters.tex(B)}$, "
        f"so {_limsup(step, heights, x, B)}."
    )
    yield from step.unless_by_factors(3)


@words(bounds.falling)
def falling(step: Step, heights: Values, x: sp.Symbol, B: sp.Expr) -> Words:
    """A rate that is negative, however slightly."""
    step.letters.names[step.system.rates[x]] = dot(x)
    yield (
        f"{eventually(B)}${dot(x)} < 0$ wherever ${latex(x)} > {step.letters.tex(B)}$. So "
        f"${latex(x)}$ is bounded along each solution. Once the other variables are too, "
        f"${dot(x)} = 0$ where ${latex(x)}$ is largest on a limit set, and so "
        f"{_limsup(step, heights, x, B)}."
    )


@words(bounds.box)
def box(step: Step, corner: Values, r: Parts, A: sp.Matrix) -> Words:
    """Mutualists."""
    letters = step.letters
    for i, (x, difference) in enumerate(zip(corner, step.uses(), strict=True)):
        larger = r[i] - A[i, :].dot(list(corner))
        yield rf"{eventually(larger)}${dot(x)}/{latex(x)} \le {letters.tex(larger)}$."
        yield difference
    yield (
        f"The right sides are zero at {letters.point(corner.values())}. Divide "
        f"{letters.listed(corner)} by these. Whichever ratio is the largest falls while it exceeds "
        "1, so these are the bounds."
    )


@words(bounds.growth)
def growth(step: Step, absent: Variables, U: sp.Expr, level: int, strict: bool) -> Words:
    """A function that never falls."""
    letters = step.letters
    rate = step.system.eliminating(zeros(absent)).derivative(U)
    letters.names[rate] = dot(letters["U"])
    opening = f"Without {letters.listed(absent)}, the" if absent else "The"
    change = f"{dot(letters['U'])} = {letters.tex(factored(rate))}"
    if factored(rate) != 0:
        change += " > 0" if strict else r" \ge 0"
    yield (
        f"{opening} function ${letters.equation('U', U)}$ has ${change}$ wherever "
        f"${letters['U']} > {level}$."
    )
    yield "So a solution that starts above any proposed bound stays above it."


@words(bounds.estimated, names.COMPARISON)
def estimated(step: Step, function: sp.Expr, bound: sp.Expr) -> Words:
    """Our bound, and that it is no larger than the printed one."""
    yield from comparison(step)
    yield f"That bound is at most the stated one, ${step.letters.tex(bound)}$."
    yield from step.under(3)


@words(bounds.turning_back, names.LIMIT_SETS)
def turning_back(step: Step, function: sp.Expr, bound: sp.Expr) -> Words:
    """A function that falls wherever it exceeds the printed bound."""
    letters = step.letters
    yield from step.under(1)
    rate = step.system.derivative(function)
    letters.names[rate] = dot(letters["U"])
    yield (
        f"Let ${letters.equation('U', function)}$. Within these bounds, "
        f"${dot(letters['U'])} = {letters.tex(rate)} < 0$ wherever "
        f"${letters['U']} > {letters.tex(bound)}$."
    )
    yield from step.under(2, 3)
    yield (
        f"But ${dot(letters['U'])} = 0$ where ${letters['U']}$ is largest on a limit set. "
        "So that largest value is at most the stated bound."
    )


@words(bounds.resting_above)
def resting_above(step: Step, function: sp.Expr, bound: sp.Expr, absent: Variables) -> Words:
    """An equilibrium beyond the bound."""
    letters, point = step.letters, step.example() | zeros(absent)
    place = letters.point(point[x] for x in step.system.variables)
    value, limit = (letters.point([sp.S(f.xreplace(point))]) for f in (function, bound))
    yield f"At the equilibrium {place} the function stays at {value}, above the bound {limit}."
    if absent:
        yield (
            "That equilibrium lies on the boundary. So this refutes the bound for non-negative "
            "solutions, and says nothing of positive ones."
        )


@words(bounds.growing_above)
def growing_above(step: Step) -> Words:
    """A function with no bound at all."""
    yield from step.uses()
