"""Words for the theorems on local stability."""

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.algebra.placeholders import Minus, Plus
from foodweb.theorems._checker.logic.arguments import Inequality, Variables
from foodweb.theorems._checker.textbook import stability
from foodweb.theorems._checker.textbook.spectra import Linearisation, Spectrum
from foodweb.theorems._checker.textbook.stability import Abbreviation
from foodweb.theorems._search import factored
from foodweb.theorems._words import names
from foodweb.theorems._words.conditions import operator
from foodweb.theorems._words.equilibria import found_at
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.steps import Omit, Step, Words, words


def lettered(letters: Letters, degree: int) -> Spectrum:
    """A spectrum whose coefficients are the letters for them."""
    return Spectrum(
        tuple(letters.letter(f"{letters.coefficient}_{k}") for k in range(1, degree + 1))
    )


def number(letters: Letters, formula: sp.Expr, values: Values) -> str:
    """LaTeX for the value of a formula at an example."""
    return letters.point([factored(sp.S(formula.xreplace(values)))]).strip("$")


def polynomial(letters: Letters, spectrum: Spectrum, values: Values | None = None) -> str:
    """A block's characteristic polynomial and Hurwitz minors, whose names then stand for them."""
    n, lam, symbols = spectrum.degree, letters["lamda"], lettered(letters, spectrum.degree)
    powers = ["", lam, *(f"{lam}^{{{k}}}" for k in range(2, n + 1))]
    terms, known = [powers[n]], []
    for k, (symbol, coefficient) in enumerate(zip(symbols.A, spectrum.A, strict=True), 1):
        terms.append(f"{latex(symbol)} {powers[n - k]}".strip())
        if values is None:
            known.append(letters.equation(symbol.name, factored(coefficient)))
        else:
            known.append(f"{latex(symbol)} = {number(letters, coefficient, values)}")
        letters.names[coefficient] = latex(symbol)
    for k in range(n - 1, 1, -2):
        letters.names[spectrum.minor(k)] = name = letters[f"Delta_{k}"]
        value = "" if values is None else f" = {number(letters, spectrum.minor(k), values)}"
        known.append(f"{name} = {letters.tex(symbols.minor(k))}{value}")
    text = f"the characteristic polynomial ${' + '.join(terms)}$"
    equations = [f"${equation}$" for equation in known if "=" in equation]
    return f"{text}, with {series(equations)}" if equations else text


def matrix(step: Step, linear: Linearisation, values: Values | None = None) -> Words:
    """The Jacobian, in the whole proof."""
    letters, shown = step.letters, linear.matrix
    if letters.whole and shown.rows > 1:
        if values and max(value.q for value in values.values()) < 10**5:
            shown = shown.xreplace(values)
        order = letters.listed(linear.variables)
        J = letters.equation("J", shown.applyfunc(factored))
        yield f"By the equilibrium equations, the Jacobian in {order} is ${J}$."


def spectra(
    step: Step, linear: Linearisation, values: Values | None = None, owner: str = "The Jacobian"
) -> Words:
    """The eigenvalue or the characteristic polynomial of each block."""
    letters, eigenvalues = step.letters, []
    for variables, spectrum in linear.blocks.items():
        if spectrum.degree == 1:
            name = f"{letters['lamda']}_{{{latex(variables[0])}}}"
            letters.names[-spectrum.last] = name
            letters.shows(name, factored(-spectrum.last))
            eigenvalues.append(f"${name} = {number(letters, -spectrum.last, values or {})}$")
    if eigenvalues:
        plural = "s" if len(eigenvalues) > 1 else ""
        yield f"{owner} has the eigenvalue{plural} {series(eigenvalues)}."
    for variables, spectrum in linear.blocks.items():
        if spectrum.degree > 1:
            is_whole = len(linear.blocks) == 1
            whose = owner if is_whole else f"The block of {letters.listed(variables)}"
            yield f"{whose} has {polynomial(letters, spectrum, values)}."


def any_such(step: Step, point: Values, linear: Linearisation) -> Words:
    """The opening of a proof about every equilibrium."""
    place = step.letters.point(c for x, c in point.items() if not x.is_Dummy)
    yield f"Let {place} be any such equilibrium."
    yield from matrix(step, linear)
    yield from spectra(step, linear)


def one_such(step: Step, point: Values, linear: Linearisation) -> Words:
    """The opening of a refutation at one equilibrium."""
    yield f"Take the equilibrium {found_at(step, point)}."
    yield from matrix(step, linear, step.example())
    yield from spectra(step, linear, step.example())


@words(stability.abbreviate)
def abbreviate(step: Step, spectrum: Spectrum, guess: Abbreviation) -> Words:
    """Hypotheses that are conditions on the coefficients."""
    letters = step.letters
    symbols = dict(zip(guess.formulas, lettered(letters, spectrum.degree).A, strict=True))
    if letters.whole:
        yield from _same_coefficients(step, spectrum, guess)
    known = []
    for fact in guess.facts:
        tex = letters.tex(fact.value.xreplace(symbols))
        letters.names[fact.value.xreplace(guess.formulas)] = tex
        known.append(f"${tex} {operator(fact)} 0$")
    yield f"In these coefficients, the hypotheses give {series(list(dict.fromkeys(known)))}."
    for part in step.under(2):
        is_given = isinstance(part, Inequality) and step.reason(part).is_given
        yield Omit(part) if is_given else part


def _same_coefficients(step: Step, spectrum: Spectrum, guess: Abbreviation) -> Words:
    """Why the hypotheses' formulas are the coefficients, unless they are so by mere algebra."""
    letters = step.letters
    equalities = [part for part in step.under(1) if isinstance(part, Inequality)]
    reasons = [step.reason(part) for part in equalities if part.goal.allowed == {0}]
    if all(reason.is_by_factors and not reason.used for reason in reasons):
        yield from map(Omit, equalities)
        return
    forms = []
    names = map(latex, lettered(letters, spectrum.degree).A)
    for name, formula, coefficient in zip(names, guess.formulas.values(), spectrum.A, strict=True):
        letters.names[formula - coefficient] = rf"\tilde{{{name}}} - {name}"
        forms.append(rf"$\tilde{{{name}}} = {letters.tex(formula)}$")
    yield f"The hypotheses write the coefficients as {series(forms)}. These are the same:"
    yield from equalities


def _criterion(step: Step, point: Values) -> Words:
    letters = step.letters
    yield from any_such(step, point, step.result)
    parts: Values = {}
    for abbreviated in step.uses():
        yield abbreviated
        spectrum = abbreviated.result.spectrum
        for k, symbol in enumerate(lettered(letters, spectrum.degree).A, 1):
            letters.names[spectrum.minor(k)] = letters[f"Delta_{k}"]
            letters.names[spectrum.A[k - 1]] = latex(symbol)
            parts[Plus(k)], parts[Minus(k)] = letters.letter(f"xi_{k}"), letters.letter(f"eta_{k}")
    with letters.showing(parts):
        for inequality in step.under(1):
            assert isinstance(inequality, Inequality)
            reason = step.reason(inequality)
            if not inequality.goal.symbols() & set(parts):
                if letters.whole:
                    yield inequality
                elif not reason.goes_without_saying:
                    yield reason.outline()
            elif reason.is_given or reason.is_by_factors:  # it only repeats what they give
                yield Omit(inequality)
            elif letters.whole:
                A, xi, eta = (letters[f"{name}_k"] for name in (letters.coefficient, "xi", "eta"))
                yield f"Each ${A}$ may have either sign, so write it as ${xi} - {eta}$."
                yield inequality


@words(stability.routh_hurwitz, names.ROUTH_HURWITZ)
def routh_hurwitz(step: Step, point: Values) -> Words:
    """All the quantities are positive."""
    yield from _criterion(step, point)
    yield "So every eigenvalue has a negative real part."


@words(stability.negative_quantity, names.ROUTH_HURWITZ)
def negative_quantity(step: Step, point: Values) -> Words:
    """One quantity is negative."""
    yield from _criterion(step, point)
    yield "So some eigenvalue has a positive real part."


@words(stability.negative_determinant, names.ROUTH_HURWITZ)
def negative_determinant(step: Step, point: Values) -> Words:
    """Two eigenvalues of opposite signs."""
    yield from any_such(step, point, step.result)
    yield from step.shown(2)
    yield "That is the product of the two eigenvalues, so they are real and have opposite signs."


@words(stability.both_signs, names.ROUTH_HURWITZ)
def both_signs(step: Step, point: Values) -> Words:
    """Eigenvalues on both sides, and none between."""
    yield from any_such(step, point, step.result)
    yield from step.shown(1)
    yield "So some eigenvalue has a positive real part."
    yield from step.shown(2)
    yield "So, by the same test with time reversed, some eigenvalue has a negative real part."
    yield from step.shown(3)
    yield "And none lies on the imaginary axis."


@words(stability.unstable_point)
def unstable_point(step: Step, point: Values) -> Words:
    """The quantity that has the wrong sign."""
    yield from one_such(step, point, step.result)
    known, values = step.letters.names, step.example()
    for spectrum in step.result.spectra:
        for quantity in spectrum.unstable().values():
            if not quantity.xreplace(values).is_negative:
                continue
            if spectrum.degree == 1:
                yield f"Since ${known[-spectrum.last]} > 0$, it is unstable."
                return
            if quantity in known:
                yield (
                    f"Since ${known[quantity]} < 0$, some eigenvalue has a positive real part, by "
                    "the Routh–Hurwitz criterion."
                )
                return


@words(stability.stable_point)
def stable_point(step: Step, point: Values) -> Words:
    """A stable equilibrium."""
    yield from one_such(step, point, step.result)
    yield "By the Routh–Hurwitz criterion, all its eigenvalues have negative real parts."


@words(stability.source)
def source(step: Step, point: Values) -> Words:
    """A source."""
    yield from one_such(step, point, step.result)
    yield "By the Routh–Hurwitz criterion in reversed time, no eigenvalue has a negative real part."


@words(stability.not_hyperbolic)
def not_hyperbolic(step: Step, point: Values) -> Words:
    """An eigenvalue on the axis."""
    yield from one_such(step, point, step.result)
    yield "So an eigenvalue lies on the imaginary axis."


def _uninvaded(step: Step, absent: Variables) -> Words:
    if absent:
        yield from spectra(step, step.result, step.example(), "Across its face, the Jacobian")
        yield "So no absent species invades it, and it attracts some positive solutions."


@words(stability.boundary_attractor)
def boundary_attractor(step: Step, absent: Variables) -> Words:
    """An equilibrium on the boundary that nothing invades."""
    other = step.system.point(step.system.without(absent))
    yield f"There is the equilibrium {found_at(step, other)}."
    yield from _uninvaded(step, absent)


@words(stability.rival)
def rival(step: Step, point: Values, absent: Variables) -> Words:
    """A second equilibrium."""
    other = step.system.point(step.system.without(absent))
    yield f"Beside {found_at(step, point)} there is the equilibrium {found_at(step, other)}."
    yield from _uninvaded(step, absent)
