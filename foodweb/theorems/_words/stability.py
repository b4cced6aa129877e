"""Words for the theorems on local stability."""

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values, sign
from foodweb.theorems._checker.algebra.placeholders import Minus, Plus
from foodweb.theorems._checker.logic.arguments import Variables
from foodweb.theorems._checker.textbook import stability
from foodweb.theorems._checker.textbook.spectra import Spectrum
from foodweb.theorems._checker.textbook.stability import Abbreviation
from foodweb.theorems._words import names
from foodweb.theorems._words.equilibria import found_at
from foodweb.theorems._words.paragraphs import Paragraph
from foodweb.theorems._words.shapes import (
    in_factors,
    shortest,
)
from foodweb.theorems._words.solutions import labels, solving
from foodweb.theorems._words.spectra import (
    RULE,
    any_such,
    lettered,
    name_quantities,
    number,
    one_such,
    spectra,
)
from foodweb.theorems._words.steps import Omit, Step, Words, words


@words(stability.abbreviate)
def abbreviate(step: Step, spectrum: Spectrum, guess: Abbreviation) -> Words:
    """Hypotheses that are conditions on the coefficients."""
    letters = step.letters
    symbols = lettered(letters, spectrum.degree)
    written = Spectrum(tuple(guess.formulas.values()))
    if letters.whole:
        yield from _same_coefficients(step, spectrum, written)
    name_quantities(letters, written)
    in_names = Spectrum(tuple(guess.formulas))
    for k in range(2, spectrum.degree + 1):
        name = letters[f"Delta_{k}"] if k in range(spectrum.degree - 1, 1, -2) else None
        letters.names[in_names.minor(k).xreplace(guess.formulas)] = name or letters.tex(
            symbols.minor(k)
        )
    for fact in guess.facts:
        if -fact.value in map(in_names.minor, range(2, spectrum.degree + 1)):
            name = letters.names[(-fact.value).xreplace(guess.formulas)]
            letters.names[-fact.value.xreplace(guess.formulas)] = name
    yield from step.shown(2)


def _same_coefficients(step: Step, spectrum: Spectrum, written: Spectrum) -> Words:
    """Why the hypotheses' formulas are the coefficients, unless they are so by mere algebra."""
    letters, reasons = step.letters, step.reasons(1)
    names = map(latex, lettered(letters, spectrum.degree).A)
    for name, formula, coefficient in zip(names, written.A, spectrum.A, strict=True):
        gap = formula - coefficient
        reason = next((each for each in reasons if each.goal.value == gap), None)
        if reason is None or reason.is_evident:
            yield from [Omit(reason.step)] if reason else []
        elif reason.sum and not reason.sum.terms:
            yield from solving(letters, reason.solutions)
            if not any(in_factors(form - formula) == 0 for form in letters.forms_of(name)):
                equation = f"${name} = {letters.tex(shortest(formula))}$"
                yield Paragraph(0, equation, tuple(labels(letters, reason.solutions)))
                letters.shows(name, shortest(formula))
            yield Omit(reason.step)
        else:
            letters.names[gap] = rf"\tilde{{{name}}} - {name}"
            shown = letters.tex(formula)
            yield rf"The hypotheses write ${name}$ as $\tilde{{{name}}} = {shown}$. It is the same:"
            yield reason.step
            letters.shows(name, formula)


def _criterion(step: Step, point: Values, guess: Abbreviation | None, test: str) -> Words:
    """The Jacobian, what the criterion asks of it, and the proof of that."""
    letters = step.letters
    yield from any_such(step, point, step.result, per_head=guess is None or guess.per_head)
    if test and letters.whole:
        yield test
    parts: Values = {}
    for abbreviated in step.uses():
        yield abbreviated
        name_quantities(letters, abbreviated.result.spectrum)
        for k in range(1, abbreviated.result.spectrum.degree + 1):
            parts[Plus(k)], parts[Minus(k)] = letters.letter(f"xi_{k}"), letters.letter(f"eta_{k}")
    with letters.showing(parts):
        for reason in sorted(step.reasons(1), key=lambda reason: not reason.is_evident):
            is_in_names = bool(reason.step.goal.symbols() & set(parts))
            if is_in_names and reason.is_plain:  # it only repeats what the hypotheses give
                yield Omit(reason.step)
            elif not letters.whole:
                yield from [] if reason.goes_without_saying else [reason.outline()]
            else:
                if is_in_names:
                    A, xi, eta = (letters[f"{u}_k"] for u in (letters.coefficient, "xi", "eta"))
                    yield f"Each ${A}$ may have either sign, so write it as ${xi} - {eta}$."
                yield reason.step


def _test(step: Step) -> str:
    """A sentence on which quantities must be positive, if not all of them must."""
    letters = step.letters
    degree = max(spectrum.degree for spectrum in step.result.spectra)
    if degree < 3:
        return ""
    stems = [
        letters.coefficient if (degree - k) % 2 == 0 or k == 1 else "Delta"
        for k in range(degree + 1)
    ]
    quantities = series([f"${letters[f'{stems[k]}_{k}']}$" for k in range(1, degree + 1)])
    return f"The criterion asks that {quantities} are positive."


@words(stability.routh_hurwitz, names.ROUTH_HURWITZ)
def routh_hurwitz(step: Step, point: Values, abbreviation: Abbreviation | None) -> Words:
    """All the quantities are positive."""
    yield from _criterion(step, point, abbreviation, _test(step))
    yield "So every eigenvalue has a negative real part."


@words(stability.negative_quantity, names.ROUTH_HURWITZ)
def negative_quantity(step: Step, point: Values, abbreviation: Abbreviation | None) -> Words:
    """One quantity is negative."""
    yield from _criterion(step, point, abbreviation, "")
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
    if any(reason.goal.value in _eigenvalues(step) for reason in step.reasons(2)):
        yield "So some eigenvalue has a negative real part."
    else:
        yield f"So by {RULE}, with time reversed, some eigenvalue has a negative real part."
    ways, letters = ["be zero"], step.letters
    for degree in sorted({spectrum.degree for spectrum in step.result.spectra} - {1}):
        symbols = lettered(letters, degree)
        pair = letters[f"Delta_{degree - 1}"] if degree > 2 else latex(symbols.A[0])
        ways.append(f"make ${pair} = 0$ with ${letters.tex(symbols.frequency)} > 0$")
    if letters.whole:
        yield f"An eigenvalue on the imaginary axis would {series(ways, 'or')}."
        for spectrum in step.result.spectra:
            if spectrum.degree > 1 and step.search.trial().is_evident(sign(spectrum.last, "!=")):
                last = latex(lettered(letters, spectrum.degree).A[-1])
                yield f"Plainly ${last} \\ne 0$, so zero is no root of its polynomial."
    yield from step.shown(3)
    yield "So none lies on the imaginary axis."


def _eigenvalues(step: Step) -> list[sp.Expr]:
    """Those that are entries of the Jacobian."""
    return [-spectrum.last for spectrum in step.result.spectra if spectrum.degree == 1]


@words(stability.unstable_point)
def unstable_point(step: Step, point: Values) -> Words:
    """The quantity that has the wrong sign."""
    letters, values = step.letters, step.example()
    options = []
    for spectrum in sorted(step.result.spectra, key=lambda each: each.degree):
        quantities = [spectrum.last, *spectrum.unstable().values()]
        options += [(spectrum, q) for q in quantities if q.xreplace(values).is_negative]
    spectrum, quantity = options[0]
    yield from one_such(step, point, step.result, wanted={quantity})
    if spectrum.degree == 1:
        yield f"Stability needs ${letters.names[-quantity]} \\le 0$, so it is unstable."
        return
    name = letters.names[quantity]
    fault = f"Stability needs ${name} > 0$, but ${name} = {number(letters, quantity, values)}$."
    if quantity == spectrum.last:
        yield (
            f"{fault} So the polynomial is negative at zero and positive for large "
            f"${letters['lamda']}$, and has a positive root. The equilibrium is unstable."
        )
    else:
        yield f"{fault} So by {RULE} some eigenvalue has a positive real part."


@words(stability.stable_point)
def stable_point(step: Step, point: Values) -> Words:
    """A stable equilibrium."""
    yield from one_such(step, point, step.result)
    yield f"By {RULE}, all its eigenvalues have negative real parts."


@words(stability.source)
def source(step: Step, point: Values) -> Words:
    """A source."""
    yield from one_such(step, point, step.result)
    yield f"By {RULE} in reversed time, no eigenvalue has a negative real part."


@words(stability.not_hyperbolic)
def not_hyperbolic(step: Step, point: Values) -> Words:
    """An eigenvalue on the axis."""
    yield from one_such(step, point, step.result)
    yield "So an eigenvalue lies on the imaginary axis."


def _uninvaded(step: Step, absent: Variables) -> Words:
    if absent:
        yield from spectra(step, step.result, step.example(), "Across its face, the Jacobian")
        yield (
            "So no absent species invades it, and by [the stable manifold theorem]"
            "(#stable-manifold) it attracts some positive solutions."
        )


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
    if not absent:
        yield "It is positive, and the solution that starts at it never leaves."
    yield from _uninvaded(step, absent)
