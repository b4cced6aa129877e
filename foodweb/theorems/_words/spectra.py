"""Words for a Jacobian, its characteristic polynomial and its eigenvalues."""

from collections.abc import Collection, Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.algebra.sums import Solution, put_in
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._checker.textbook import stability
from foodweb.theorems._checker.textbook.spectra import Linearisation, Spectrum
from foodweb.theorems._words import names
from foodweb.theorems._words.equilibria import found_at
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.paragraphs import citation
from foodweb.theorems._words.shapes import (
    in_factors,
    is_difference,
    length,
    shortest,
)
from foodweb.theorems._words.solutions import labels, solving
from foodweb.theorems._words.steps import Step, Words, within
from foodweb.theorems._words.typesetting import LONGEST, dot

RULE = names.ROUTH_HURWITZ.link


def lettered(letters: Letters, degree: int) -> Spectrum:
    """A spectrum whose coefficients are the letters for them."""
    return Spectrum(
        tuple(letters.letter(f"{letters.coefficient}_{k}") for k in range(1, degree + 1))
    )


def name_quantities(letters: Letters, spectrum: Spectrum) -> None:
    """From now on, call the coefficients and Hurwitz minors of a spectrum by their letters."""
    for k in range(2, spectrum.degree):
        letters.names[spectrum.minor(k)] = letters[f"Delta_{k}"]
    for symbol, coefficient in zip(lettered(letters, spectrum.degree).A, spectrum.A, strict=True):
        letters.names[coefficient] = latex(symbol)


def number(letters: Letters, formula: sp.Expr, values: Values) -> str:
    """LaTeX for the value of a formula at an example."""
    return letters.point([shortest(sp.S(formula.xreplace(values)))]).strip("$")


def polynomial(
    letters: Letters,
    spectrum: Spectrum,
    values: Values | None = None,
    wanted: Collection[sp.Expr] | None = None,
    solutions: Sequence[Solution] = (),
) -> str:
    """A block's characteristic polynomial, and those of its quantities that are `wanted`."""
    n, lam, symbols = spectrum.degree, letters["lamda"], lettered(letters, spectrum.degree)
    powers = ["", lam, *(f"{lam}^{{{k}}}" for k in range(2, n + 1))]
    terms = [powers[n], *(f"{latex(A)} {powers[n - k]}" for k, A in enumerate(symbols.A, 1))]
    orders = [k for k in range(n - 1, 1, -2) if wanted is None or spectrum.minor(k) in wanted]
    known = []
    for symbol, coefficient in zip(symbols.A, spectrum.A, strict=True):
        if values is not None:
            known.append(f"{latex(symbol)} = {number(letters, coefficient, values)}")
        elif orders or wanted is None or coefficient in wanted:
            known.append(letters.equation(symbol.name, _shortest(coefficient, solutions)))
    for k in reversed(orders):
        value = "" if values is None else f" = {number(letters, spectrum.minor(k), values)}"
        name = letters[f"Delta_{k}"]
        short = _shortest(spectrum.minor(k), solutions) if solutions else None
        if short is not None and not any(map(is_difference, short.atoms(sp.Add))):
            letters.shows(name, short)
            value = f" = {letters.tex(short)}"
        known.append(f"{name} = {letters.tex(symbols.minor(k))}{value}")
    name_quantities(letters, spectrum)
    text = f"the characteristic polynomial ${' + '.join(terms).strip()}$"
    equations = [f"${equation}$" for equation in known if "=" in equation]
    return f"{text}, with {series(equations)}" if equations else text


def _shortest(formula: sp.Expr, solutions: Sequence[Solution]) -> sp.Expr:
    """A formula with some solutions put in, if that makes it shorter."""
    product = min(in_factors(formula), in_factors(put_in(solutions, formula)), key=length)
    return min(product, formula, key=length) if length(product) > LONGEST // 4 else product


def matrix(
    step: Step, linear: Linearisation, point: Values, per_head: bool, values: Values | None = None
) -> Words:
    """The Jacobian, in the whole proof."""
    letters, shown, rates = step.letters, linear.matrix, step.system.rates
    if not letters.whole or shown.rows == 1:
        return
    shortened = [x for x in linear.variables if point[x] != 0 and rates[x].diff(x).has(*rates)]
    if values and max(value.q for value in values.values()) < 10**5:
        shown, shortened = shown.xreplace(values), []
    opening = "The Jacobian there is"
    if shortened and per_head:
        zero = " = ".join(f"{dot(x)}/{latex(x)}" for x in shortened)
        opening = f"There ${zero} = 0$, which [shortens the diagonal](#jacobian) of the Jacobian:"
    J = letters.equation("J", shown.applyfunc(shortest))
    yield f"{opening} $${J}.$$" if "=" in J else f"{opening} ${J}$."


def spectra(
    step: Step,
    linear: Linearisation,
    values: Values | None = None,
    owner: str = "The Jacobian",
    wanted: Collection[sp.Expr] | None = None,
    solutions: Sequence[Solution] = (),
) -> Words:
    """The eigenvalue or the characteristic polynomial of each block that has a wanted quantity."""
    letters, eigenvalues, blocks = step.letters, [], {}
    for variables, spectrum in linear.blocks.items():
        if wanted is not None and not set(wanted) & set(spectrum.unstable().values()):
            continue
        if spectrum.degree > 1:
            blocks[variables] = spectrum
            continue
        name = f"{letters['lamda']}_{{{latex(variables[0])}}}"
        letters.names[-spectrum.last] = name
        letters.shows(name, shortest(-spectrum.last))
        eigenvalues.append(f"${name} = {number(letters, -spectrum.last, values or {})}$")
    if len(linear.blocks) > 1 and letters.whole and owner == "The Jacobian":
        owner = "It is [triangular in blocks](#routh-hurwitz), and"
    if eigenvalues:
        yield f"{owner} has the eigenvalue{'s' if eigenvalues[1:] else ''} {series(eigenvalues)}."
    for variables, spectrum in blocks.items():
        whose = owner if len(linear.blocks) == 1 else f"The block of {letters.listed(variables)}"
        before, after = (sum(length(_shortest(c, s)) for c in spectrum.A) for s in ((), solutions))
        used = solutions if after < 0.8 * before else ()
        if used:
            yield from solving(letters, solutions)
            whose = f"By {citation(labels(letters, solutions))}, {whose[0].lower()}{whose[1:]}"
        yield f"{whose} has {polynomial(letters, spectrum, values, wanted, used)}."


def any_such(step: Step, point: Values, linear: Linearisation, per_head: bool = True) -> Words:
    """The opening of a proof about every equilibrium, with the quantities that it will use."""
    letters = step.letters
    coordinates = [c for x, c in point.items() if not x.is_Dummy]
    if any(coordinates):
        yield f"Let {letters.point(coordinates)} be any such equilibrium."
    yield from matrix(step, linear, point, per_head)

    steps = [part for use in within(step.logged) for part in use.steps]
    reasons = [step.reason(part) for part in steps if isinstance(part, Inequality)]
    solutions = [reason.solutions for reason in reasons if not reason.step.alternative]
    wanted = None
    if step.logged.rule is stability.negative_quantity and not step.uses():
        wanted = {value for reason in reasons for value in reason.goal.values()}
    is_test = step.logged.rule in (stability.routh_hurwitz, stability.negative_quantity)
    can_shorten = letters.whole and is_test and not step.uses()
    longest = max(solutions, key=len, default=()) if can_shorten else ()
    yield from spectra(step, linear, wanted=wanted, solutions=longest)


def one_such(
    step: Step, point: Values, linear: Linearisation, wanted: Collection[sp.Expr] | None = None
) -> Words:
    """The opening of a refutation at one equilibrium."""
    yield f"Take the equilibrium {found_at(step, point)}."
    yield from matrix(step, linear, point, True, step.example())
    yield from spectra(step, linear, step.example(), wanted=wanted)
