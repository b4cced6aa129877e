"""Words for the theorems on persistence and permanence."""

import sympy as sp

from foodweb.notation import latex
from foodweb.theorems._checker.algebra.conditions import Values, every, sign
from foodweb.theorems._checker.logic.arguments import Application, Variables
from foodweb.theorems._checker.logic.faces import zeros
from foodweb.theorems._checker.textbook import lyapunov, permanence
from foodweb.theorems._checker.textbook.permanence import Floor
from foodweb.theorems._words import names
from foodweb.theorems._words.shapes import (
    in_factors,
)
from foodweb.theorems._words.steps import Omit, Step, Words, words
from foodweb.theorems._words.typesetting import dot


@words(permanence.hutson, names.HUTSON)
@words(permanence.dissipative)
@words(permanence.in_turn)
def its_parts(step: Step) -> Words:
    """A theorem that only puts others in order."""
    yield from step.uses()


@words(permanence.floor)
def floor(step: Step, guess: Floor) -> Words:
    """Growth near zero."""
    x = latex(guess.x)
    yield rf"Eventually ${dot(guess.x)} \ge {step.letters.tex(sp.collect(guess.g, guess.x))}$."
    yield from step.under(1, 2)
    yield f"The right side, at the bounds, is positive for small ${x}$."
    yield from step.under(3)
    yield f"So ${x}$ persists."


@words(permanence.fed)
def fed(step: Step, x: sp.Symbol) -> Words:
    """A supply."""
    inflow = step.letters.tex(in_factors(step.system.rates[x].xreplace(zeros([x]))))
    yield f"Where ${latex(x)} = 0$, ${dot(x)} = {inflow} > 0$, so ${latex(x)}$ persists."
    yield from step.unless_by_factors(1)


@words(permanence.invader)
def invader(step: Step, held: Variables, species: Variables) -> Words:
    """Each face in turn."""
    letters = step.letters
    invasions = [use for use in step.uses() if use.hypothesis == 4]
    yield from step.unless_by_factors(1, 2, 3)
    if letters.whole:
        yield from _without(step, held, species, invasions)
    else:
        yield from invasions
    verb = "persists" if len(species) == 1 else "persist"
    together = f", together with {letters.listed(held)}" if held else ""
    yield f"So {letters.listed(species)} {verb}{together}."


def _without(
    step: Step, held: Variables, species: Variables, invasions: list[Application]
) -> Words:
    """The faces without a species. One sentence settles all those that share a plain reason."""
    letters, absent = step.letters, species
    beside = f", but with {letters.listed(held)}" if held else ""
    yield f"Take a compact invariant set without {letters.listed(species, 'or')}{beside}."
    while (falling := _falling(step, absent, invasions)) is not None:
        rate = in_factors(step.system.rates[falling].xreplace(zeros(absent)))
        yield (
            f"There ${dot(falling)} = {letters.tex(rate)}$, which would be negative throughout, so "
            f"${latex(falling)}$ is absent too."
        )
        yield from (Omit(use) for use in invasions if falling in use.arguments["residents"])
        invasions = [use for use in invasions if falling not in use.arguments["residents"]]
        absent += (falling,)
    rate = _plainly_positive(step, species, absent) if invasions[1:] else None
    if rate is None:
        yield from invasions
    else:
        yield f"The invasion rate of {letters.listed(species)} is ${letters.tex(rate)} > 0$ there."
        yield from map(Omit, invasions)


def _falling(step: Step, absent: Variables, invasions: list[Application]) -> sp.Symbol | None:
    """A resident whose rate is plainly negative without some variables, whatever the others are."""
    trial, residents = step.search.trial(), step.system.without(absent)
    for x in residents:
        falls = sign(step.system.rates[x], "<", zeros(absent))
        is_resident = any(x in use.arguments["residents"] for use in invasions)
        others = tuple(y for y in residents if y != x)
        if is_resident and trial.is_evident(falls) and trial.shows(falls, faces=others):
            return x
    return None


def _plainly_positive(step: Step, species: Variables, absent: Variables) -> sp.Expr | None:
    """A species' invasion rate, if its terms show it to be positive on every face that is left."""
    if species[1:]:
        return None
    rate = in_factors(sp.S(step.system.rates[species[0]].diff(*species).xreplace(zeros(absent))))
    trial, is_positive = step.search.trial(), sign(rate, ">")
    alone = is_positive.at(zeros(step.system.without(absent)))
    return rate if trial.is_evident(every([is_positive, alone])) else None


@words(permanence.product)
def product(step: Step, powers: Values) -> Words:
    """An average Lyapunov function of all the species."""
    letters = step.letters
    rates = letters.listed(in_factors(step.system.rates[x] / x) for x in powers)
    function = letters.tex(sp.Mul(*map(sp.Pow, powers, powers.values())))
    yield (
        f"The rates per head are {rates}. On every face of the boundary ${function}$ grows on "
        "average, as the residents' mean growth is zero."
    )
    for part in step.under(3) if letters.whole else []:
        if part in step.uses():
            yield f"Take the face of {letters.listed(part.system.variables) or 'no species'}."
        yield part


@words(permanence.by_convergence, names.CONVERGENCE)
def by_convergence(step: Step) -> Words:
    """Existence, and then convergence."""
    yield from step.uses()
    yield "So every positive solution tends to one positive equilibrium."


@words(permanence.no_interior_equilibrium)
def no_interior_equilibrium(step: Step) -> Words:
    """No positive equilibrium."""
    yield "The equations have no positive equilibrium."
    yield from step.at_rest(step.system.variables, step.under(2))
    yield "A permanent system has one, by [Brouwer's fixed point theorem](#brouwer)."


@words(lyapunov.drift)
def drift(step: Step, V: sp.Expr, x: sp.Symbol) -> Words:
    """A function that keeps solutions away from any compact set."""
    letters, rate = step.letters, step.system.derivative(V)
    letters.names[rate] = dot(letters["V"])
    change = f"{dot(letters['V'])} = {letters.tex(in_factors(rate))}"
    if in_factors(rate) != 0:
        change += r" \ge 0"
    yield f"The function ${letters.equation('V', V)}$ has ${change}$."
    yield from step.unless_by_factors(3)
    yield (
        f"It can start as large as one likes, with ${latex(x)}$ very small or very large, and "
        "never falls. Permanence would bring all solutions into a compact set, where it is bounded."
    )
