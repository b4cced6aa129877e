"""Words for the theorems on how many equilibria there are."""

from collections.abc import Sequence

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values, bare
from foodweb.theorems._checker.algebra.placeholders import Coordinate
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.textbook import counting
from foodweb.theorems._checker.textbook.equilibria import Locus, U, numbered_point
from foodweb.theorems._words import names
from foodweb.theorems._words.conditions import name_equations
from foodweb.theorems._words.equilibria import (
    abscissa_of,
    found_at,
    letter_of,
    none_with,
    place_of,
    polynomial_of,
)
from foodweb.theorems._words.shapes import shortest
from foodweb.theorems._words.steps import Step, Words, words

_NUMBERS = ["no", "one", "two", "three", "four", "five"]


def number_of(count: int) -> str:
    """A small number as a word."""
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


@words(counting.at_most_one)
def at_most_one(step: Step) -> Words:
    """Uniqueness, from a count. It does not use the statement's equilibrium, so stars are free."""
    letters, taken = step.letters, step.letters.taken
    letters.taken = taken - {latex(star) for star in letters.shown.values()}
    yield from step.uses()
    letters.taken = taken


@words(counting.both_ways, names.COUNTING)
def both_ways(step: Step, least: int, most: int) -> Words:
    """The two halves of a count."""
    if least:
        yield from step.under(1)
        yield f"So there {'is' if least == 1 else 'are'} at least {number_of(least)}."
    yield from step.under(2)
    if most:
        yield f"So there {'is' if most == 1 else 'are'} at most {number_of(most)}."


def _numbered(step: Step, present: Variables, count: int) -> list[Values]:
    return [numbered_point(step.system, present, k) for k in range(1, count + 1)]


def _listing(step: Step, present: Variables, count: int) -> str:
    places = series([found_at(step, point) for point in _numbered(step, present, count)])
    if count == 1:
        return f"There is the equilibrium {places}."
    return f"There are the {number_of(count)} equilibria {places}."


@words(counting.too_many)
def too_many(step: Step, present: Variables, most: int) -> Words:
    """The equilibria themselves."""
    yield _listing(step, present, most + 1)


@words(counting.several_solutions)
def several_solutions(step: Step, present: Variables, number: int) -> Words:
    """The equilibria themselves."""
    yield _listing(step, present, number)


@words(counting.too_few)
def too_few(step: Step, least: int) -> Words:
    """A proof that there are fewer."""
    yield from step.uses()
    if least > 1:
        yield f"So there are fewer than {number_of(least)}."


@words(counting.distinct_formulas)
def distinct_formulas(step: Step) -> Words:
    """Several closed forms."""
    yield from step.uses()
    yield "These points differ."


@words(counting.changes_of_sign)
def changes_of_sign(step: Step) -> Words:
    """A zero in each interval."""
    yield from step.uses()


@words(counting.no_more)
def no_more(step: Step, present: Variables, number: int) -> Words:
    """One more would be a contradiction."""
    points = _numbered(step, present, number + 1)
    if number == 0:
        yield none_with(step, present)
    else:
        yield f"The equations of {number_of(number + 1)} distinct equilibria contradict each other."
    if not step.letters.whole:
        return
    stars = {} if number else {points[0][x]: step.letters.star(x) for x in present}
    with step.letters.showing(stars):
        places = [step.letters.point(point.values()) for point in points]
        for k, point in enumerate(points, 1):
            name_equations(step.letters, step.system, point, f" at point {k}" if number else "")
        yield f"Suppose that {series(places)} {'are such' if number else 'is one'}."
        yield from step.logged.steps


@words(counting.determined, names.SOLVING)
def determined(step: Step, present: Variables, formulas: list) -> Words:
    """The one point that the equations allow."""
    if not present:
        yield "The origin is a single point."
    elif step.letters.whole:
        yield from step.at_rest(present, step.under(2))
    else:
        yield f"The equations allow only {place_of(step, present, formulas)}."


@words(counting.on_locus)
def on_locus(step: Step, present: Variables, locus: Locus) -> Words:
    """One polynomial for all the equilibria."""
    letters, abscissa = step.letters, abscissa_of(step, present, locus)
    with letters.showing(abscissa):
        place = (
            f"{place_of(step, present, locus.formulas)}, at " if step.system.variables[1:] else ""
        )
        F = polynomial_of(letters, locus)
        yield f"We show that every such equilibrium is {place}a zero of ${F}$."
    own = {U: present[list(locus.formulas).index(U)]}
    letters.names[locus.polynomial.xreplace(own)] = letter_of(letters, locus)
    yield from step.at_rest(present, reversed(step.under(2)))


@words(counting.descartes, names.DESCARTES)
def descartes(step: Step, number: int, locus: Locus, signs: Sequence[int | None]) -> Words:
    """The degree, or the signs of the coefficients."""
    yield from step.under(1)
    F = letter_of(step.letters, locus)
    zeros = f"{number_of(number)} positive zero{'' if number == 1 else 's'}"
    if all(sign is None for sign in signs):
        yield from step.under(2, 3)
        yield f"${F}$ is not the zero polynomial, so by its degree it has at most {zeros}."
    else:
        marks = ", ".join({1: "+", 0: "0", -1: "-", None: r"\pm"}[sign] for sign in signs)
        yield f"The coefficients of ${F}$, unless zero, have the signs $({marks})$."
        yield from step.under(2, 3)
        yield f"So it has at most {zeros}."


@words(counting.few_zeros)
def few_zeros(step: Step, present: Variables, number: int, locus: Locus) -> Words:
    """Too many zeros would be a contradiction."""
    x = present[list(locus.formulas).index(U)]
    yield from step.under(1)
    letters, zeros = step.letters, [Coordinate(x, k) for k in range(1, number + 2)]
    F = letter_of(letters, locus)
    order = " < ".join(map(letters.tex, zeros))
    if not letters.whole:
        yield f"${F}$ cannot have the zeros ${order}$ with positive coordinates."
        return
    equations = []
    for rest in counting.remainders(locus.polynomial, zeros):
        letters.sources[bare(rest, "==")] = label = letters.label()
        equations.append(f"{label} ${letters.tex(shortest(rest))} = 0$")
    yield (
        f"Suppose that ${F}$ had the zeros ${order}$, with positive coordinates. "
        "Dividing by each of their linear factors in turn leaves no remainder, so "
        f"{series(equations)}."
    )
