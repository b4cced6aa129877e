"""Words for the theorems on persistence and permanence."""

import sympy as sp

from foodweb.notation import latex
from foodweb.theorems._checker.algebra.conditions import Condition, Values
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.logic.family import zeros
from foodweb.theorems._checker.textbook import convergence, lyapunov, permanence
from foodweb.theorems._checker.textbook.permanence import Averages, Floor
from foodweb.theorems._checker.textbook.positivity import Parts
from foodweb.theorems._search import factored
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters, dot
from foodweb.theorems._words.stability import spectra
from foodweb.theorems._words.steps import Omit, Step, Words, words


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
    yield (
        rf"Eventually ${dot(guess.x)} \ge {step.letters.tex(sp.collect(guess.g, guess.x))}$. At "
        f"the bounds that is positive for small ${x}$, so ${x}$ persists."
    )


@words(permanence.fed)
def fed(step: Step, x: sp.Symbol) -> Words:
    """A supply."""
    inflow = step.letters.tex(factored(step.system.rates[x].xreplace(zeros([x]))))
    yield f"Where ${latex(x)} = 0$, ${dot(x)} = {inflow} > 0$, so ${latex(x)}$ persists."


@words(permanence.invader)
def invader(step: Step, held: Variables, species: Variables) -> Words:
    """Each face in turn."""
    letters = step.letters
    yield from step.logged.steps
    verb = "persists" if len(species) == 1 else "persist"
    together = f", together with {letters.listed(held)}" if held else ""
    yield f"So {letters.listed(species)} {verb}{together}."


@words(permanence.empty_face)
def empty_face(step: Step, residents: Variables) -> Words:
    """Nothing to invade."""
    if not (step.letters.whole and residents):
        return
    opening = (
        f"There is no compact invariant set with only {step.letters.listed(residents)} present"
    )
    for x, rate in step.system.rates.items():
        there = factored(sp.S(rate.xreplace(step.system.point(residents))))
        if there.is_positive or there.is_negative:
            yield f"{opening}, since there ${dot(x)} = {step.letters.tex(there)}$ keeps its sign."
            yield from map(Omit, step.uses())
            return
    yield f"{opening}, for on a line or a plane that would need an equilibrium."


def _invasion(step: Step, species: Variables, residents: Variables, rate: str) -> str:
    letters = step.letters
    place = f"With only {letters.listed(residents)} present" if residents else "At the origin"
    return f"{place}, the invasion rate of {letters.listed(species)} is {rate}"


def _cannot_balance(step: Step, averages: Averages) -> Condition | None:
    """An equation between the means that is false by its signs alone, if there is one."""
    trial = step.search.trial()
    return next((leaf for leaf in averages.balance.conjuncts() if trial.is_evident(~leaf)), None)


def _brackets(letters: Letters) -> Words:
    if "brackets" not in letters.defined:
        letters.defined.add("brackets")
        yield (
            r"Write $\langle\cdot\rangle$ for a time average over a compact invariant set. The "
            "residents' rates, and their rates per head, have the mean zero there."
        )


@words(permanence.positive_rate)
def positive_rate(step: Step, species: Variables, residents: Variables, on_average: bool) -> Words:
    """A rate, or its mean."""
    letters = step.letters
    opening = _invasion(step, species, residents, letters.listed([factored(step.result)]))
    if not on_average:
        yield f"{opening}, which is positive."
    elif (impossible := _cannot_balance(step, step.uses()[0].result)) is None:
        yield f"{opening}. Its mean is positive, as the residents' mean growth is zero."
    elif letters.whole:
        yield from _brackets(letters)
        yield (
            f"There is no compact invariant set with only {letters.listed(residents)} present, "
            f"since the mean ${letters.tex(impossible.value)}$ cannot be zero."
        )
        yield from map(Omit, step.logged.steps)


@words(permanence.averages)
def averages(step: Step, rates: Parts) -> Words:
    """The equations between the means. One that no later step uses is left out."""
    letters = step.letters
    equations = [leaf for leaf in step.result.balance.conjuncts() if leaf.allowed == {0}]
    used = [leaf for leaf in equations if leaf.value and leaf in letters.needed]
    letters.sources |= dict.fromkeys(used, "the zero means")
    if used:
        yield from _brackets(letters)
        yield f"The zero means are {letters.listed(leaf.value for leaf in used)}."


@words(permanence.at_equilibria)
def at_equilibria(step: Step, species: Variables, residents: Variables) -> Words:
    """A rate at the equilibria of a line or a plane."""
    letters, matrix = step.letters, step.result.matrix.applyfunc(factored)
    rate = f"${letters.tex(matrix[0])}$"
    if len(species) > 1:
        rate = f"the leading eigenvalue of ${letters.tex(matrix)}$"
    where = " at equilibrium" if residents else ""
    yield f"{_invasion(step, species, residents, rate)}, which is positive{where}."
    if letters.whole:
        told = spectra(step, step.result, owner="That matrix") if len(species) > 1 else ()
        yield from step.at_rest(residents, [*step.under(2)], told, step.under(3))
    if step.uses(convergence.dulac):
        yield "In that plane only equilibria matter if there is no cycle, by Poincaré–Bendixson."
        yield from step.uses(convergence.dulac)


@words(permanence.product)
def product(step: Step, powers: Values) -> Words:
    """An average Lyapunov function of all the species."""
    letters = step.letters
    rates = letters.listed(factored(step.system.rates[x] / x) for x in powers)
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
    yield "A permanent system has one, by Brouwer's fixed point theorem."


@words(lyapunov.drift)
def drift(step: Step, V: sp.Expr, x: sp.Symbol) -> Words:
    """A function that keeps solutions away from any compact set."""
    letters, rate = step.letters, step.system.derivative(V)
    letters.names[rate] = dot(letters["V"])
    change = f"{dot(letters['V'])} = {letters.tex(factored(rate))}"
    if factored(rate) != 0:
        change += r" \ge 0"
    yield f"The function ${letters.equation('V', V)}$ has ${change}$."
    yield from step.unless_by_factors(3)
    yield (
        f"It can start as large as one likes, with ${latex(x)}$ very small or very large, and "
        "never falls. Permanence would bring all solutions into a compact set, where it is bounded."
    )
