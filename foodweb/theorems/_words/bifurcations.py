"""Words for the theorems on Hopf points, folds and transcritical points."""

from collections.abc import Iterator, Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Values
from foodweb.theorems._checker.textbook import bifurcations, hopf
from foodweb.theorems._checker.textbook.bifurcations import NullVectors
from foodweb.theorems._checker.textbook.crossings import SHIFT, Crossing, Fault, Proviso
from foodweb.theorems._checker.textbook.spectra import Linearisation, linearisation
from foodweb.theorems._words import names
from foodweb.theorems._words.equilibria import found_at
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import (
    in_factors,
    shortest,
)
from foodweb.theorems._words.spectra import (
    any_such,
    lettered,
    matrix,
    number,
    one_such,
    polynomial,
    spectra,
)
from foodweb.theorems._words.steps import Step, Words, words
from foodweb.theorems._words.typesetting import dot

_FAULTS = {
    Fault.HYPERBOLIC: "So no eigenvalue lies on the imaginary axis.",
    Fault.ZERO_ROOT: "So zero is an eigenvalue.",
    Fault.TWO_PAIRS: "So it has not exactly one imaginary pair.",
    Fault.NOT_SIMPLE: "So zero is not simple, or a second eigenvalue lies on the imaginary axis.",
    Fault.NO_DRIFT: "So ${} = 0$: the parameter does not push the equilibrium across a fold.",
    Fault.NO_CURVATURE: "So ${} = 0$: the quadratic term vanishes, as at a pitchfork or a cusp.",
}


def _name(letters: Letters, fault: Fault) -> str:
    """LaTeX for the quantity that vanishes at a fault."""
    w, v, f = letters["w"], letters["v"], letters["f"]
    return {
        Fault.NO_SPEED: letters["S"],
        Fault.NO_DRIFT: rf"{w} \cdot {f}_{{{letters['mu']}}}",
        Fault.NO_CURVATURE: rf"{w} \cdot {letters['D']}^2 {f}({v}, {v})",
    }[fault]


def _quantity(letters: Letters, proviso: Proviso, values: Values | None = None) -> str:
    """A quantity of transversality, with its value or its values."""
    name = _name(letters, proviso.fault)
    shown = [number(letters, quantity, values or {}) for quantity in proviso.quantities]
    if len(shown) > 1:
        return f"${name}$, which is {series([f'${each}$' for each in shown], 'or')}"
    letters.names[proviso.quantities[0]] = name
    letters.shows(name, shortest(proviso.quantities[0]))
    return f"${name} = {shown[0]}$"


def _not_zero(letters: Letters, proviso: Proviso) -> str:
    quantity = _quantity(letters, proviso)
    if proviso.quantities[1:]:
        return f"{quantity}, is not zero"
    return rf"{quantity.removesuffix('$')} \ne 0$"


def assumed(letters: Letters, provisos: Sequence[Proviso]) -> Iterator[str]:
    """The quantities that `generic` assumes not to vanish."""
    if provisos:
        quantities = series([_not_zero(letters, proviso) for proviso in provisos])
        yield f"We assume that {quantities}. These quantities are defined below."


def _speed(step: Step, crossing: Crossing, what: str, values: Values | None = None) -> Words:
    """The speed S of a quantity, as a determinant that the reader can work out."""
    letters, S = step.letters, step.letters["S"]
    if values is not None:
        ending = f", and here ${S} = {number(letters, crossing.speed, values)}$"
    else:
        ending = ""
        letters.names[crossing.speed] = S
    if not letters.whole:
        yield f"As the parameter varies, {what} changes at a speed proportional to ${S}${ending}."
        return
    slopes = crossing.slopes.xreplace(values or {}).applyfunc(shortest)
    if not crossing.moving:
        letters.shows(S, slopes[0])
        speed = f"${S} = {letters.tex(slopes[0])}$"
        yield f"As the parameter varies, {what} changes at the speed {speed}."
        return
    rates = series([*(f"${dot(x)}$" for x in crossing.moving), what])
    last = series([f"${letters.tex(slope)}$" for slope in slopes[-1, :]])
    column = letters.point(slopes[:-1, -1])
    yield (
        f"As the parameter varies, the equilibrium moves. Differentiate {rates} by "
        f"{letters.listed(crossing.moving)} and by the parameter. That borders the Jacobian of "
        f"these coordinates with the column {column}, and with a last row of {last}. "
        f"The [speed](#speed) of {what} is the determinant of that matrix, divided by the "
        f"Jacobian's. So it is zero only with the determinant, ${S}${ending}."
    )


def _pair(step: Step, crossing: Crossing, values: Values | None = None) -> str:
    """A block's characteristic polynomial. Afterwards its two test quantities have names."""
    letters, spectrum = step.letters, crossing.spectrum
    is_whole = spectrum.degree == len(step.system.without([SHIFT]))
    owner = "Its Jacobian" if is_whole else "A block of its Jacobian"
    text = f"{owner} has {polynomial(letters, spectrum, values)}."
    if spectrum.degree > 1:
        letters.names[spectrum.frequency] = letters.tex(
            lettered(letters, spectrum.degree).frequency
        )
    return text


def _pair_sum(step: Step, crossing: Crossing) -> str:
    return f"${step.letters.names[crossing.quantity]}$"


@words(hopf.liu, names.LIU)
def liu(step: Step, point: Values, criticality: str | None, block: int, per_head: bool) -> Words:
    """A pair that crosses."""
    letters, critical = step.letters, step.result[block]
    variables = step.system.without([SHIFT])
    yield f"Let {letters.point(point[x] for x in variables)} be any such equilibrium."
    yield from matrix(step, linearisation(step.system, point, variables, per_head), point, per_head)
    yield _pair(step, critical)
    yield from step.shown(1)
    yield "So that polynomial has one simple pair of imaginary roots, and no other on the axis."
    if step.under(2) and letters.whole:
        others = {each.variables: each.spectrum for each in step.result if each is not critical}
        yield from spectra(step, Linearisation(variables, sp.ImmutableMatrix(), others))
    yield from step.shown(2)
    yield from _speed(step, critical, _pair_sum(step, critical))
    yield from step.shown(3)
    rest = ", and the other blocks have no eigenvalue on it" if len(step.result) > 1 else ""
    yield f"So one simple pair crosses the imaginary axis at a non-zero speed{rest}."
    if criticality:
        yield from step.shown(4)
        yield f"So the bifurcation is {criticality}."


@words(hopf.first_lyapunov)
def first_lyapunov(step: Step, guess: hopf.Direction) -> Words:
    """The direction."""
    letters = step.letters
    B, C, J, omega, p, q, g = (letters[name] for name in ("B", "C", "J", "omega", "p", "q", "g"))
    if letters.whole:
        yield (
            rf"Let ${B}$ and ${C}$ be the second and third derivatives of the rates, ${J}$ their "
            rf"Jacobian, ${J}{q} = i{omega} {q}$ and ${p}{J} = i{omega} {p}$. The first Lyapunov "
            rf"coefficient has the sign of the real part of ${p}\,[{C}({q}, {q}, \bar{{{q}}})$ "
            rf"${{}}+ {B}(\bar{{{q}}}, (2i{omega} - {J})^{{-1}} {B}({q}, {q}))$ "
            rf"${{}}- 2{B}({q}, {J}^{{-1}} {B}({q}, \bar{{{q}}}))]/({p}{q})$. Take ${q}$ and "
            rf"${p}$ as column and row {guess.column + 1} of $({J} + i{omega})\,{g}({J})$, where "
            rf"${g}$ is the characteristic polynomial without the pair's factor."
        )
    equalities = [
        f"${letters.tex(u)} = {letters.tex(in_factors(f))}$" for u, f in guess.equalities.items()
    ]
    opening = f"With {', '.join(equalities)}, the" if equalities else "The"
    value = letters.equation("L", in_factors(step.result.value))
    letters.names[step.result.value] = letters["L"]
    yield f"{opening} first Lyapunov coefficient is a positive multiple of ${value}$."
    if letters.whole:
        letters.names[step.result.resonance] = size = rf"|\det({J} - 2i{omega})|^2"
        yield f"We may use that ${size} > 0$, since no other eigenvalue is imaginary."


@words(hopf.no_crossing)
def no_crossing(step: Step, point: Values, fault: Fault) -> Words:
    """The condition that fails."""
    values = step.example()
    yield f"Take the equilibrium {found_at(step, point)}."
    for crossing in step.result:
        yield _pair(step, crossing, values)
        if fault is Fault.NO_SPEED and crossing.spectrum.degree > 1:
            yield from _speed(step, crossing, _pair_sum(step, crossing), values)
    yield _FAULTS.get(fault, "So the imaginary pair does not cross the axis at a non-zero speed.")


@words(hopf.other_direction)
def other_direction(step: Step, point: Values, criticality: str) -> Words:
    """The sign of the first Lyapunov coefficient."""
    yield f"Take the equilibrium {found_at(step, point)}."
    for crossing in step.result:
        yield _pair(step, crossing, step.example())
    (coefficient,) = step.uses()
    yield coefficient
    value = number(step.letters, coefficient.result.value, step.example())
    yield f"Here that is ${value}$, so the bifurcation is not {criticality}."


def _null_vectors(step: Step, null: NullVectors, values: Values | None = None) -> str:
    letters = step.letters

    def vectors(name: str, options: list) -> str:
        shown = [
            letters.point(in_factors(sp.S(c.xreplace(values or {}))) for c in v) for v in options
        ]
        if len(shown) == 1:
            return f"${letters[name]} = {shown[0][1:]}"
        return f"${letters[name]}$ is whichever of {series(shown)} is not zero"

    J, v, w = letters["J"], letters["v"], letters["w"]
    return (
        f"Where the Jacobian ${J}$ is singular, its cofactors give null vectors with ${J}{v} = 0$ "
        f"and ${w}{J} = 0$: {vectors('v', null.right)}, and {vectors('w', null.left)}."
    )


def _sotomayor(step: Step, proviso: Proviso, values: Values | None = None) -> str:
    letters = step.letters
    f = letters["f"]
    meaning = {
        Fault.NO_DRIFT: f"the derivative of the rates ${f}$ in the parameter ${letters['mu']}$",
        Fault.NO_CURVATURE: f"the second derivative of the rates ${f}$ along ${letters['v']}$",
    }[proviso.fault]
    return f"From {meaning} we get {_quantity(letters, proviso, values)}."


@words(bifurcations.saddle_node, names.SOTOMAYOR)
def saddle_node(step: Step, point: Values) -> Words:
    """The four conditions."""
    yield from any_such(step, point, step.result.linear)
    yield from step.shown(1, 2)
    yield "So zero is a simple eigenvalue, and no other lies on the imaginary axis."
    yield _null_vectors(step, step.result)
    yield _sotomayor(step, step.result.drift)
    yield from step.shown(3)
    yield _sotomayor(step, step.result.curvature)
    yield from step.shown(4)
    yield "Neither is zero, so two equilibria meet there and vanish."
    if 0 in point.values():
        yield "Unless this face is invariant, they may lie outside the orthant."


@words(bifurcations.exchange, names.SOTOMAYOR)
def exchange(step: Step, point: Values, species: int) -> Words:
    """The five conditions."""
    critical = step.result.invaders[species]
    invader = step.letters.listed(critical.variables)
    yield from any_such(step, point, step.result.null.linear)
    yield from step.shown(2, 3)
    yield (
        f"So the invasion rate of {invader} is a simple zero eigenvalue, and no other lies on the "
        "imaginary axis."
    )
    yield from _speed(step, critical, _invasion_quantity(step, critical))
    yield from step.shown(4)
    yield _null_vectors(step, step.result.null)
    yield _sotomayor(step, step.result.null.curvature)
    yield from step.shown(5)
    yield "Neither is zero, so a second branch of equilibria crosses this one."


def _invasion_quantity(step: Step, crossing: Crossing) -> str:
    """The words for the quantity that is zero where a species' invasion rate is."""
    letters, degree = step.letters, crossing.spectrum.degree
    if degree == 1:
        return f"$-{letters['lamda']}_{{{latex(*crossing.variables)}}}$"
    last = f"${latex(lettered(letters, degree).last)}$"
    is_alone = sum(each.degree > 1 for each in step.result.spectra) == 1
    return last if is_alone else f"the {last} of {letters.listed(crossing.variables)}"


def _fault(step: Step, null: NullVectors, fault: Fault) -> Words:
    if fault in (Fault.NO_DRIFT, Fault.NO_CURVATURE):
        proviso = null.drift if fault is Fault.NO_DRIFT else null.curvature
        yield _null_vectors(step, null, step.example())
        yield _sotomayor(step, proviso, step.example())
        yield _FAULTS[fault].format(_name(step.letters, fault))
    else:
        yield _FAULTS[fault]


@words(bifurcations.no_saddle_node)
def no_saddle_node(step: Step, point: Values, fault: Fault) -> Words:
    """The condition that fails."""
    yield from one_such(step, point, step.result.linear)
    if fault is Fault.NO_ZERO:
        yield "So zero is not an eigenvalue."
    else:
        yield from _fault(step, step.result, fault)


@words(bifurcations.no_exchange)
def no_exchange(step: Step, point: Values, fault: Fault) -> Words:
    """The condition that fails."""
    values = step.example()
    yield from one_such(step, point, step.result.null.linear)
    if fault is Fault.NO_ZERO:
        yield "So no absent species has the invasion rate zero."
    elif fault is Fault.NO_SPEED:
        for crossing in step.result.invaders:
            yield from _speed(step, crossing, _invasion_quantity(step, crossing), values)
        yield "So the invasion rate does not pass zero at a non-zero speed."
    else:
        yield from _fault(step, step.result.null, fault)
