"""Words for why a function never rises, and for where it can stay level."""

import sympy as sp

from foodweb.notation import gains_first, latex, series
from foodweb.theorems._checker.algebra.conditions import Values, bare
from foodweb.theorems._checker.algebra.sums import Term
from foodweb.theorems._checker.logic.arguments import Inequality, Variables
from foodweb.theorems._checker.logic.faces import zeros
from foodweb.theorems._checker.textbook import (
    decrease,
    invariant_sets,
)
from foodweb.theorems._checker.textbook.decrease import Decrease, Definiteness, QuadraticForm
from foodweb.theorems._checker.textbook.positivity import Parts
from foodweb.theorems._checker.textbook.spectra import determinant
from foodweb.theorems._words.conditions import stated
from foodweb.theorems._words.inequalities import MEANS
from foodweb.theorems._words.paragraphs import THUS, Paragraph
from foodweb.theorems._words.shapes import (
    in_factors,
    length,
    shortest,
    without_positive_factors,
)
from foodweb.theorems._words.steps import Omit, Step, Words, words
from foodweb.theorems._words.typesetting import SHORT, dot, in_a_row, times

_TESTS = {
    Definiteness.DOMINANT: ("its matrix is [diagonally dominant](#lasalle)"),
    Definiteness.DEFINITE: "the [leading minors](#lasalle) of its matrix are positive",
    Definiteness.MINORS: "no [principal minor](#lasalle) of its matrix is negative",
}


def _loss(step: Step, part: sp.Expr, factor: sp.Expr = sp.S.One) -> str:
    """LaTeX for minus a part that is not negative, times a factor."""
    letters, shape = step.letters, in_factors(part)
    if part.is_Mul and length(part) <= length(shape) + SHORT // 2:
        shape = part
    tex = letters.term(part, shape, is_proved_later=step.needs_proof(part))
    if tex in letters.undefined:
        return f"- {tex}" if factor == 1 else f"- {tex} {letters.tex(factor)}"
    if shape.is_Add and factor == 1:
        return f"- ({tex})"
    return letters.tex(sp.Mul(-1, shape, factor))


def _products(step: Step, form: QuadraticForm) -> list[str]:
    """LaTeX for the terms of −dᵀQd."""
    Q, d, terms = form.Q, form.d, []
    for i in range(Q.rows):
        if Q[i, i] != 0:
            terms.append(_loss(step, Q[i, i], d[i] ** 2))
        for j in range(i + 1, Q.rows):
            if Q[i, j] != 0:
                terms.append(step.letters.tex(sp.Mul(in_factors(-2 * Q[i, j]), d[i], d[j])))
    return terms


@words(decrease.decreasing)
def decreasing(step: Step, point: Values, V: sp.Expr, guess: Decrease) -> Words:
    """The parts of the derivative."""
    letters = step.letters
    terms = [letters.tex(sp.Mul(c, 1 - u, evaluate=c == 1)) for u, c in guess.means.items()]
    terms += [term for form in guess.forms for term in _products(step, form)]
    terms += [_loss(step, part) for part in guess.parts if part != 0]
    for term in guess.excesses:
        weight = in_factors(-term.weight)
        terms.append(times(weight, f"({letters.tex(term.excess)})", letters.tex(weight)))
    if letters.whole and guess.null:
        yield from _same_coordinates(step, point, V)
    how = "Along solutions,"
    if guess.null:
        how = "By the equilibrium's equations,"
        if letters.whole:
            how = (
                "From each rate, or rate per head, [subtract its value](#centring) at the "
                "equilibrium. Then"
            )
    total = in_a_row(terms) if terms else "0"
    ending = "" if letters.whole or not terms else r" \le 0"
    yield f"{how} ${dot(letters['V'])} = {total}{ending}$."
    yield from map(Omit, step.under(2))
    yield from step.unless_by_factors(3)
    yield from step.under(4, 5, 6)
    if letters.whole:
        yield rf"So ${dot(letters['V'])} \le 0$."


def _same_coordinates(step: Step, point: Values, V: sp.Expr) -> Words:
    """A function may name a coordinate by another. Then its slope is zero only by an equation."""
    slopes = [sp.S(V.diff(x).xreplace(point)) for x in point if point[x] != 0]
    gaps = [without_positive_factors(slope) for slope in slopes if in_factors(slope) != 0]
    equal = [stated(step.letters, bare(gap, "==")) for gap in gaps if _is_proved_zero(step, gap)]
    if equal:
        yield f"The equilibrium's equations give {series(equal)}."


def _is_proved_zero(step: Step, formula: sp.Expr) -> bool:
    return step.search.trial(step.system).has(formula, "==")


@words(decrease.means)
def means(step: Step, weights: Values) -> Words:
    """The inequality of the arithmetic and geometric means."""
    letters = step.letters
    letters.defined.add(MEANS)
    c, u = letters["c"], letters["u"]
    yield (
        rf"The terms ${c}(1 - {u})$, with ${u}$ equal to {letters.listed(weights)}, add up to at "
        rf"most zero, by {MEANS}: $1 - {u} \le -\ln {u}$, and the sum of the ${c} \ln {u}$ "
        f"cancels. The total is zero only if each ${c}(1 - {u})$ is."
    )


@words(decrease.excess_of_means)
def excess_of_means(step: Step, term: Term) -> Words:
    """The same inequality, for monomials."""
    step.letters.defined.add(MEANS)
    monomials = [c.as_coeff_Mul()[1] for c in gains_first(term.excess)]
    *others, mean = (step.letters.tex(monomial) for monomial in monomials)
    if _is_unweighted(term.excess):
        yield (
            f"The geometric mean of {series([f'${each}$' for each in others])} is ${mean}$. So by "
            f"{MEANS} their bracket is not negative, and is zero only where they all equal that."
        )
    else:
        yield (
            f"By {MEANS}, ${step.letters.tex(term.excess)} \\ge 0$, with equality only where its "
            "monomials are all equal."
        )


def _is_unweighted(excess: sp.Expr) -> bool:
    return all(part.as_coeff_Mul()[0] == 1 for part in gains_first(excess)[:-1])


@words(decrease.semidefinite)
def semidefinite(step: Step, form: QuadraticForm) -> Words:
    """A quadratic form, and the quantities that its test is about."""
    letters, Q = step.letters, form.Q
    if Q.rows == 1:
        yield from step.unless_by_factors(3)
        return
    opening = f"The terms in {letters.listed(form.d)} are minus a quadratic form"
    shown = letters.equation("Q", Q.applyfunc(shortest)) if letters.whole else ""
    matrix = f" with the matrix $${shown}.$$" if "=" in shown else "."
    yield f"{opening}{matrix} That form is not negative, since {_TESTS[form.test]}."
    if letters.whole and form.test is Definiteness.DOMINANT:
        yield (
            f"It is zero only where ${letters['Q']}$ takes these distances to zero, and where the "
            "distance of each row with a positive margin is zero."
        )
        margins = dict(zip(form.d, decrease.margins_of(Q), strict=True))
        level = [distance for distance, margin in margins.items() if in_factors(margin) == 0]
        if level:
            yield f"The margin is exactly zero for {letters.listed(level)}."
        if len(level) < Q.rows:
            yield f"The {'other ' if level else ''}margins have these signs."
    elif letters.whole and form.test is Definiteness.MINORS:
        yield f"It is zero only where ${letters['Q']}$ takes these distances to zero."
    if form.test is not Definiteness.DOMINANT and determinant(Q) not in letters.names:
        letters.names[determinant(Q)] = rf"\det {letters['Q']}"


@words(invariant_sets.confined)
def confined(step: Step, functions: Parts) -> Words:
    """The invariant set, one coordinate after another."""
    letters, found = step.letters, step.result
    if not letters.whole:
        return
    opening = "Take an invariant set on which that derivative is zero."
    yield f"{opening} There each of its parts is zero." if functions[1:] else opening
    if MEANS in letters.defined:
        yield "In particular the inequality of the means is an equality, so its numbers are equal."
    fixed: Values = {}
    for x, proofs in found.proofs.items():
        for proof in proofs:
            yield from _vanishing(step, proof, functions, fixed)
            if not _is_a_part(step, proof, [sp.S(f.xreplace(fixed)) for f in functions]):
                yield proof
                continue
            yield Paragraph(0, stated(letters, proof.goal), THUS)
            yield Omit(proof)
        fixed[x] = found.fixed[x]


def _is_a_part(step: Step, proof: Inequality, functions: Parts) -> bool:
    """Whether a coordinate is fixed by the mere factors of one part of the derivative."""
    reason = step.reason(proof)
    is_direct = (reason.is_given or reason.is_by_factors) and not proof.face
    parts = [fact for fact in reason.used if fact.value in functions]
    return (
        is_direct
        and len(parts) == len(reason.used) == 1
        and parts[0].value.has(*proof.goal.symbols())
    )


def _vanishing(step: Step, proof: Inequality, functions: Parts, fixed: Values) -> Words:
    """Sentences on the functions that a step takes to be zero. Afterwards it can cite them."""
    letters = step.letters
    for function in [*functions, *step.result.derived]:
        value = sp.S(function.xreplace(fixed).xreplace(zeros(proof.face)))
        fact = bare(value, "==")
        if fact not in proof.argument.used or fact in letters.sources or value in letters.names:
            continue
        if function in functions:
            letters.sources[fact] = stated(letters, bare(_core(value, proof.covers), "=="))
            continue
        constant = step.result.derived[function]
        variables = [x for x in step.system.variables if constant.has(x)]
        letters.sources[fact] = label = letters.label()
        zero = f"{letters.tex(shortest(value))} = 0"
        if len(variables) == 1 and constant.diff(variables[0]) == 1:
            (x,) = variables
            yield f"Since ${latex(x)}$ is constant there, {label} ${dot(x)} = {zero}$."
        else:
            yield f"Differentiating ${letters.tex(shortest(constant))} = 0$ gives {label} ${zero}$."


def _core(value: sp.Expr, may_vanish: Variables) -> sp.Expr:
    """What is zero if a function is, without factors that are not."""
    return in_factors(value) if may_vanish else without_positive_factors(value)
