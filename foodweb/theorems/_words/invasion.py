"""Words for why a species invades one face."""

import sympy as sp

from foodweb.notation import latex
from foodweb.theorems._checker.algebra.conditions import Condition, bare
from foodweb.theorems._checker.algebra.placeholders import Mean
from foodweb.theorems._checker.logic.arguments import Application, Variables
from foodweb.theorems._checker.textbook import convergence, invasion
from foodweb.theorems._checker.textbook.invasion import Averages
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import (
    in_factors,
    shortest,
)
from foodweb.theorems._words.spectra import spectra
from foodweb.theorems._words.steps import Omit, Step, Words, words
from foodweb.theorems._words.typesetting import dot


@words(invasion.empty_face)
def empty_face(step: Step, residents: Variables) -> Words:
    """Nothing to invade."""
    if not (step.letters.whole and residents):
        return
    opening = _impossible(step.letters, residents)
    for x, rate in step.system.rates.items():
        there = in_factors(sp.S(rate.xreplace(step.system.point(residents))))
        if there.is_positive or there.is_negative:
            yield f"{opening}, since then ${dot(x)} = {step.letters.tex(there)}$ keeps its sign."
            yield from map(Omit, step.uses())
            return
    yield f"{opening}, for on a line or [a plane](#poincare-bendixson) that needs an equilibrium."


def _impossible(letters: Letters, residents: Variables) -> str:
    return f"There is no compact invariant set with only {letters.listed(residents)} present"


def _invasion(step: Step, species: Variables, residents: Variables, rate: str) -> str:
    letters = step.letters
    place = f"With only {letters.listed(residents)} present" if residents else "At the origin"
    return f"{place}, the invasion rate of {letters.listed(species)} is {rate}"


def _cannot_balance(step: Step, averages: Averages) -> Condition | None:
    """An equation between the means that is false by its signs alone, if there is one."""
    trial = step.search.trial()
    return next((leaf for leaf in averages.balance.conjuncts() if trial.is_evident(~leaf)), None)


def _name_means(letters: Letters, use: Application) -> None:
    """From now on, cite each equation between means by the rate that it averages."""
    system = use.system
    letters.solved = {
        s: label for s, label in letters.solved.items() if not s.equation.value.has(Mean)
    }
    names = [dot(x) for x in system.rates]
    names += [f"{dot(x)}/{latex(x)}" for x in system.rates if system.invariant((x,))]
    for name, mean in zip(names, use.result.residents, strict=True):
        letters.sources[bare(mean, "==")] = rf"$\langle {name} \rangle = 0$"
    letters.define(
        r"Here $\langle\cdot\rangle$ is a [time average](#hutson). That of a resident's rate, or "
        "rate per head, is zero."
    )


@words(invasion.positive_rate)
def positive_rate(step: Step, species: Variables, residents: Variables, on_average: bool) -> Words:
    """A rate, or its mean."""
    letters = step.letters
    opening = _invasion(step, species, residents, letters.listed([shortest(step.result)]))
    if not on_average:
        yield f"{opening}, which is positive."
        yield from step.unless_by_factors(2)
        return
    (use,) = step.uses()
    impossible = _cannot_balance(step, use.result)
    if not letters.whole:
        if impossible is None:
            yield f"{opening}. Its mean is positive, as the residents' mean growth is zero."
        return
    _name_means(letters, use)
    if impossible is None:
        yield f"{opening}. We need its mean to be positive."
    else:
        mean = letters.sources[impossible].replace("= 0$", f"= {letters.tex(impossible.value)}$")
        yield f"{_impossible(letters, residents)}, since {mean} cannot be zero."
        yield from map(Omit, step.logged.steps)


@words(invasion.averages)
def averages(step: Step) -> Words:
    """The equations between the means, which later steps cite."""
    if step.letters.whole:
        _name_means(step.letters, step.logged)
    yield from step.logged.steps


@words(invasion.at_equilibria)
def at_equilibria(step: Step, species: Variables, residents: Variables) -> Words:
    """A rate at the equilibria of a line or a plane."""
    letters, matrix = step.letters, step.result.matrix.applyfunc(shortest)
    rate = f"${letters.tex(matrix[0])}$"
    if len(species) > 1:
        rate = f"the leading eigenvalue of ${letters.tex(matrix)}$"
    opening = _invasion(step, species, residents, rate)
    if not letters.whole:
        yield f"{opening}, which is positive{' at equilibrium' if residents else ''}."
        yield from step.uses(convergence.dulac)
        return
    yield f"{opening}."
    if len(residents) == 1:
        yield "On a line, only the equilibria matter."
    if step.uses(convergence.dulac):
        yield from step.uses(convergence.dulac)
        yield "So by [Poincaré–Bendixson](#poincare-bendixson), only the equilibria matter."
    wanted = {value for reason in step.reasons(3) for value in reason.goal.values()}
    told = spectra(step, step.result, owner="That matrix", wanted=wanted)
    if len(species) == 1:
        told = iter(())
        letters.names[step.result.matrix[0]] = f"{dot(*species)}/{latex(*species)}"
    yield from step.at_rest(residents, [*step.under(2)], told, step.under(3))
    if len(species) > 1:
        yield f"So by {names.ROUTH_HURWITZ.link} the leading eigenvalue is positive."
