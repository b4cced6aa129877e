"""Words for the theorems on whether there is an equilibrium, or a second one."""

from collections.abc import Sequence

import sympy as sp

from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.textbook import equilibria
from foodweb.theorems._checker.textbook.equilibria import Locus, U, placed
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import in_factors
from foodweb.theorems._words.steps import Step, Words, words
from foodweb.theorems._words.typesetting import dot, in_a_row, times


def place_of(step: Step, present: Variables, formulas: Sequence[sp.Expr]) -> str:
    """The point with these coordinates, for a sentence."""
    return step.letters.point(placed(step.system, present, formulas).values())


def found_at(step: Step, point: Values) -> str:
    """A point, at the values of a step's example."""
    values = dict.fromkeys(filter(None, point.values()), sp.S.One) | step.example()
    return step.letters.point(c.xreplace(values) for x, c in point.items() if not x.is_Dummy)


def abscissa_of(step: Step, present: Variables, locus: Locus) -> Values:
    """The starred coordinate by which U is shown."""
    return {U: step.letters.star(present[list(locus.formulas).index(U)])}


@words(equilibria.substitution, names.SUBSTITUTION)
def substitution(step: Step, present: Variables, candidates: Sequence[list]) -> Words:
    """A closed form."""
    places = " or ".join(place_of(step, present, formulas) for formulas in candidates)
    yield f"Every rate is zero at {places}."
    if present:
        which = "One of these" if len(candidates) > 1 else "It"
        yield f"{which} is defined, with {step.letters.listed(present)} positive."


def letter_of(letters: Letters, locus: Locus) -> str:
    """LaTeX for the letter of a locus's polynomial: F, or if that is in use, F₂ and so on."""
    count = len(letters.polynomials)
    name = letters[f"F_{count + 1}" if count else "F"]
    return letters.polynomials.setdefault((locus.polynomial, *locus.formulas), name)


def polynomial_of(letters: Letters, locus: Locus) -> str:
    """LaTeX for "F = polynomial", in falling powers; or just F, if the reader has seen that."""
    F, terms = letter_of(letters, locus), []
    if letters.names.get(locus.polynomial) == F:
        return F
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
    with letters.showing(abscissa_of(step, present, locus)):
        if letters.names.get(locus.polynomial) != letter_of(letters, locus):
            place = place_of(step, present, locus.formulas)
            polynomial = polynomial_of(letters, locus)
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
    claim = (
        f"At the root of ${letter_of(step.letters, locus)}$ {which}, the coordinates are positive."
    )
    yield from _along(step, present, locus, claim, 1)


@words(equilibria.intermediate_value, names.INTERMEDIATE)
def intermediate_value(
    step: Step, present: Variables, locus: Locus, low: sp.Expr, high: sp.Expr | None
) -> Words:
    """A change of sign."""
    letters = step.letters
    ends = [letters.tex(sp.oo if end is None else end) for end in (low, high)]
    F, at_low = letter_of(letters, locus), locus.polynomial.xreplace({U: low})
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
    if high is None and letters.whole:
        ending += " (At large values it has the sign of its leading coefficient.)"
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


def none_with(step: Step, present: Variables) -> str:
    """The sentence that a face has no equilibrium."""
    which = f"with {step.letters.listed(present)} positive" if present else "at the origin"
    alone = " and nothing else" if present and step.system.without(present) else ""
    return f"The equations have no equilibrium {which}{alone}."


@words(equilibria.no_equilibrium)
def no_equilibrium(step: Step, present: Variables) -> Words:
    """A contradiction."""
    yield none_with(step, present)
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
