"""Words for the theorems on positivity and on bounds."""

from collections.abc import Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.algebra.placeholders import Ceiling
from foodweb.theorems._checker.logic.arguments import Inequality, Variables
from foodweb.theorems._checker.logic.faces import zeros
from foodweb.theorems._checker.textbook import bounds, positivity
from foodweb.theorems._checker.textbook.positivity import Decay, Parts
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import (
    in_factors,
    shortest,
)
from foodweb.theorems._words.steps import Omit, Step, Words, words
from foodweb.theorems._words.typesetting import dot, in_a_row


@words(positivity.sum_of_parts)
def sum_of_parts(step: Step, parts: Parts) -> Words:
    """By how much two sides differ."""
    letters = step.letters
    shown = {}
    for part in (part for part in parts if part != 0):
        is_hard = step.needs_proof(part)
        shown[part] = letters.term(part, in_factors(part), is_proved_later=is_hard)
    if letters.whole and shown:
        which = "no term of which is" if len(shown) > 1 else "which is not"
        yield f"The two sides differ by ${in_a_row(shown.values())}$, {which} negative."
    yield from step.unless_by_factors(2)


def _inflows(step: Step) -> str:
    """A sentence on what each rate is where its own variable is zero."""
    fed = []
    for x, rate in step.system.rates.items():
        inflow = in_factors(rate.xreplace(zeros([x])))
        if inflow != 0:
            fed.append(rf"${dot(x)} = {step.letters.tex(inflow)} \ge 0$ where ${latex(x)} = 0$")
    if not fed:
        return "Each rate vanishes with its own variable."
    if len(fed) == len(step.system.rates):
        return f"We have {series(fed)}."
    return f"We have {series(fed)}. Any other rate vanishes with its own variable."


@words(positivity.nagumo, names.NAGUMO)
def nagumo(step: Step) -> Words:
    """Smooth rates that never point outwards."""
    yield (f"The rates are smooth on the closed orthant. {_inflows(step)}")


@words(positivity.continuous_rates, names.GRONWALL)
def continuous_rates(step: Step) -> Words:
    """Rates that are not rational."""
    yield "Each rate is its variable times a continuous function, plus a Lipschitz function."
    yield f"{_inflows(step)} So solutions stay positive."


@words(positivity.gronwall, names.GRONWALL)
def gronwall(step: Step, decays: Sequence[Decay]) -> Words:
    """Rates with poles on the boundary."""
    for decay, difference in zip(decays, step.uses(), strict=True):
        yield rf"We have ${dot(decay.x)} \ge {step.letters.tex(-decay.rate * decay.x)}$."
        yield difference
    yield (
        "On a bounded set each right side, divided by its variable, is bounded while the variables "
        "before it stay away from zero. "
        "So no positive solution reaches the boundary, parts of which are poles."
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
            limits.append(rf"${letters.tex(Ceiling(x))} \to {letters.tex(shortest(height))}$")
    return f", on letting {series(limits)}" if limits else ""


@words(bounds.total)
def total(step: Step, heights: Values, mu: sp.Expr, M: sp.Expr) -> Words:
    """A linear differential inequality."""
    letters = step.letters
    ((function, bound),) = step.result.items()
    W, rate, ratio = letters["W"], letters["mu"], f"{letters['M']}/{letters['mu']}"
    yield f"Let ${letters.equation('W', function)}$ and ${letters.equation('mu', mu)}$."
    if not mu.is_Symbol and mu.free_symbols and letters.whole:
        letters.abbreviations[mu] = letters.letter("mu")
    if eventually(mu, M):
        ending = rf"\limsup {W} \le {letters.tex(shortest(bound))}"
    else:
        ending = rf"{W}(t) \le {ratio}$ ${{}}+ ({W}(0) - {ratio}) \exp(-{rate} t)"
    yield (
        rf"{eventually(mu, M) or 'Then '}${dot(W)} + {rate} {W} \le {letters['M']}$, with "
        f"${letters.equation('M', M)}$."
    )
    yield from step.unless_by_factors(1, 2, 3)
    yield f"So ${ending}${_limits(letters, heights, mu + M)}."
    letters.abbreviations.pop(mu, None)


def _limsup(step: Step, heights: Values, x: sp.Symbol, B: sp.Expr) -> str:
    bound = step.letters.tex(shortest(step.result[x]))
    return rf"$\limsup {latex(x)} \le {bound}${_limits(step.letters, heights, B)}"


@words(bounds.barrier)
def barrier(step: Step, heights: Values, x: sp.Symbol, g: sp.Expr, B: sp.Expr) -> Words:
    """A rate that is negative beyond some point."""
    letters = step.letters
    shown = letters.tex(in_factors(g))
    yield rf"{eventually(g) or 'We have '}${dot(x)} \le {shown}${_beyond(step, x, B)}."
    yield from step.under(4)
    yield f"The right side is negative for ${latex(x)} > {letters.tex(B)}$."
    yield from step.unless_by_factors(3)
    if letters.whole and not all(r.is_plain or r.goes_without_saying for r in step.reasons(2)):
        yield "We check that this level is not negative."
    yield from step.unless_by_factors(1, 2)
    yield f"So {_limsup(step, heights, x, B)}."
    if letters.whole and step.result[x] == 0 and step.system.without([x]):
        yield "Any positive number is then a bound too, and the estimates that need one take 1."


def _beyond(step: Step, x: sp.Symbol, B: sp.Expr) -> str:
    """The words that restrict a comparison to large x, if its proof needs that."""
    (difference,) = step.uses()
    facts = [f for s in difference.steps if isinstance(s, Inequality) for f in s.argument.used]
    is_needed = any(fact.value == x - B for fact in facts)
    return f" for ${latex(x)} > {step.letters.tex(B)}$" if is_needed else ""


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
        yield rf"{eventually(larger) or 'We have '}${dot(x)} \le {letters.tex(x * larger)}$."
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
    change = f"{dot(letters['U'])} = {letters.tex(in_factors(rate))}"
    if in_factors(rate) != 0:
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
    reasons = step.reasons(3)
    if all(
        in_factors(reason.goal.value) == 0 or reason.goal.allowed == {-1, 1} for reason in reasons
    ):
        yield "So the eventual bound is the stated one."
        yield from (Omit(reason.step) for reason in reasons if reason.is_evident)
    else:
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
