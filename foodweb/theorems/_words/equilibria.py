"""Words for the theorems on whether there are equilibria, and how many."""

from collections.abc import Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values, bare
from foodweb.theorems._checker.algebra.placeholders import Coordinate
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.textbook import counting, equilibria
from foodweb.theorems._checker.textbook.equilibria import Locus, U, numbered_point, placed
from foodweb.theorems._words import names
from foodweb.theorems._words.conditions import name_equations
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import in_factors, shortest
from foodweb.theorems._words.steps import Step, Words, words
from foodweb.theorems._words.typesetting import dot, in_a_row, times

_NUMBERS = ["no", "one", "two", "three", "four", "five"]


def number_of(count: int) -> str:
    """A small number as a word."""
    return _NUMBERS[count] if count < len(_NUMBERS) else str(count)


def _place(step: Step, present: Variables, formulas: Sequence[sp.Expr]) -> str:
    return step.letters.point(placed(step.system, present, formulas).values())


def found_at(step: Step, point: Values) -> str:
    """A point, at the values of a step's example."""
    values = dict.fromkeys(filter(None, point.values()), sp.S.One) | step.example()
    return step.letters.point(c.xreplace(values) for x, c in point.items() if not x.is_Dummy)


def _abscissa(step: Step, present: Variables, locus: Locus) -> Values:
    """The starred coordinate by which U is shown."""
    return {U: step.letters.star(present[list(locus.formulas).index(U)])}


@words(equilibria.substitution, names.SUBSTITUTION)
def substitution(step: Step, present: Variables, candidates: Sequence[list]) -> Words:
    """A closed form."""
    places = " or ".join(_place(step, present, formulas) for formulas in candidates)
    yield f"Every rate is zero at {places}."
    if present:
        which = "One of these" if len(candidates) > 1 else "It"
        yield f"{which} is defined, with {step.letters.listed(present)} positive."


def _polynomial(letters: Letters, locus: Locus) -> str:
    """LaTeX for "F = polynomial", in falling powers. Later lines call it F."""
    F, terms = letters["F"], []
    for (k,), coefficient in sp.Poly(locus.polynomial, U).terms():
        shape = in_factors(coefficient)
        tex = letters.tex(shape)
        terms.append(times(shape, letters.tex(U**k), tex) if k else tex)
    letters.names[locus.polynomial] = F
    letters.shows(F, locus.polynomial)
    return f"{F} = {in_a_row(terms)}"


def _along(step: Step, present: Variables, locus: Locus, claim: str, rests: int) -> Words:
    """That the zeros of F are equilibria, by the hypothesis `rests`, and a claim about them."""
    letters, point = step.letters, placed(step.system, present, locus.formulas)
    with letters.showing(_abscissa(step, present, locus)):
        if locus.polynomial not in letters.names:
            place = _place(step, present, locus.formulas)
            polynomial = _polynomial(letters, locus)
            yield f"Every rate is zero at {place} if the polynomial ${polynomial}$ is."
        for x, rate in step.system.rates.items():
            there = sp.S(rate.xreplace(point))
            if there != 0:
                letters.names.setdefault(there, dot(x))
                letters.shows(dot(x), there)
        yield from step.under(rests)
        yield claim
        yield from (part for part in step.logged.steps if part.hypothesis != rests)


@words(equilibria.quadratic_root, names.QUADRATIC)
def quadratic_root(step: Step, present: Variables, locus: Locus, plus: bool) -> Words:
    """The root of a quadratic."""
    which = f"with a {'plus' if plus else 'minus'} before the square root"
    claim = f"At the root of ${step.letters['F']}$ {which}, the coordinates are positive."
    yield from _along(step, present, locus, claim, 1)


@words(equilibria.intermediate_value, names.INTERMEDIATE)
def intermediate_value(
    step: Step, present: Variables, locus: Locus, low: sp.Expr, high: sp.Expr | None
) -> Words:
    """A change of sign."""
    letters = step.letters
    ends = [letters.tex(sp.oo if end is None else end) for end in (low, high)]
    F, at_low = letters["F"], locus.polynomial.xreplace({U: low})
    if high is None:
        lead = sp.Poly(locus.polynomial, U).LC()
        name = times(lead, f"{F}({ends[0]})", letters.tex(lead))
        letters.names[at_low * lead] = name
    else:
        at_high = locus.polynomial.xreplace({U: high})
        letters.names[at_low * at_high] = rf"{F}({ends[0]})\,{F}({ends[1]})"
    ending = (
        f"${F}$ changes sign between ${ends[0]}$ and ${ends[1]}$, and at a zero there the "
        "coordinates are positive."
    )
    yield from _along(step, present, locus, ending, 3)


@words(equilibria.brouwer, names.BROUWER)
def brouwer(step: Step) -> Words:
    """Permanence on a face."""
    yield from step.uses()
    yield "So by [Brouwer's theorem](#brouwer) these species have a positive equilibrium."


@words(equilibria.solved, names.EXACT)
def solved(step: Step, present: Variables) -> Words:
    """An example."""
    yield f"One is {found_at(step, step.system.point(present))}."


def _none(step: Step, present: Variables) -> str:
    which = f"with {step.letters.listed(present)} positive" if present else "at the origin"
    alone = " and nothing else" if present and step.system.without(present) else ""
    return f"The equations have no equilibrium {which}{alone}."


@words(equilibria.no_equilibrium)
def no_equilibrium(step: Step, present: Variables) -> Words:
    """A contradiction."""
    yield _none(step, present)
    yield from step.at_rest(present, step.under(1))


@words(equilibria.elimination, names.ELIMINATION)
def elimination(step: Step, point: Values) -> Words:
    """Two solutions are equal."""
    place = step.letters.point(point.values())
    yield f"We show that the equations allow no solution but {place}."
    present = equilibria.present_at(point)
    differs = equilibria.differ(point, step.system.point(present))
    step.letters.sources[differs] = "the supposition"
    yield from step.at_rest(present, ["Suppose that the two differ."], step.under(1))


@words(equilibria.two_equilibria)
def two_equilibria(step: Step, point: Values) -> Words:
    """A second one."""
    other = step.system.point(equilibria.present_at(point))
    yield f"Beside {found_at(step, point)} there is the equilibrium {found_at(step, other)}."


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
        yield _none(step, present)
    else:
        yield f"The equations of {number_of(number + 1)} distinct equilibria contradict each other."
    if step.letters.whole:
        places = [step.letters.point(point.values()) for point in points]
        for k, point in enumerate(points, 1):
            name_equations(step.letters, step.system, point, f" at point {k}" if number else "")
        yield f"Suppose that {series(places)} {'are such' if number else 'is one'}."


@words(counting.on_locus)
def on_locus(step: Step, present: Variables, locus: Locus) -> Words:
    """One polynomial for all the equilibria."""
    letters, abscissa = step.letters, _abscissa(step, present, locus)
    with letters.showing(abscissa):
        place = f"{_place(step, present, locus.formulas)}, at " if step.system.variables[1:] else ""
        F = _polynomial(letters, locus)
        yield f"We show that every such equilibrium is {place}a zero of ${F}$."
    own = {U: present[list(locus.formulas).index(U)]}
    letters.names[locus.polynomial.xreplace(own)] = letters["F"]
    yield from step.at_rest(present, reversed(step.under(2)))


@words(counting.descartes, names.DESCARTES)
def descartes(step: Step, number: int, signs: Sequence[int | None]) -> Words:
    """The degree, or the signs of the coefficients."""
    yield from step.under(1)
    F = step.letters["F"]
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
    order = " < ".join(map(letters.tex, zeros))
    if not letters.whole:
        yield f"${letters['F']}$ cannot have the zeros ${order}$ with positive coordinates."
        return
    equations = []
    for rest in counting.remainders(locus.polynomial, zeros):
        letters.sources[bare(rest, "==")] = label = letters.label()
        equations.append(f"{label} ${letters.tex(shortest(rest))} = 0$")
    yield (
        f"Suppose that ${letters['F']}$ had the zeros ${order}$, with positive coordinates. "
        "Dividing by each of their linear factors in turn leaves no remainder, so "
        f"{series(equations)}."
    )
