"""Words for the theorems on global stability."""

from collections.abc import Sequence

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.algebra.conditions import Condition, Values
from foodweb.theorems._checker.logic.arguments import Inequality
from foodweb.theorems._checker.textbook import (
    bounds,
    convergence,
    lyapunov,
)
from foodweb.theorems._search import summands
from foodweb.theorems._words import names
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.shapes import (
    in_factors,
)
from foodweb.theorems._words.steps import Omit, Step, Words, words
from foodweb.theorems._words.typesetting import dot, in_a_row


def _volterra_term(letters: Letters, x: sp.Symbol, centre: sp.Expr, weight: sp.Expr) -> str:
    """LaTeX for a weight times Volterra's term, as it is usually written."""
    c, scale = (f"({letters.tex(f)})" if f.is_Add else letters.tex(f) for f in (centre, weight))
    if centre == 0:
        term = latex(x)
    else:
        logarithm = rf"\ln {latex(x)}" if centre == 1 else rf"{c} \ln {letters.tex(x / centre)}"
        term = f"{latex(x)} - {c} - {logarithm}"
        term = f"({term})" if "$" in term else rf"\left({term}\right)"
    return term if weight == 1 else f"{scale} {term}"


def _lyapunov(letters: Letters, V: sp.Expr, point: Values) -> str:
    """LaTeX for "V = function", with any of Volterra's terms set apart."""
    parts, rest, terms = [], V, list(summands(V, tuple(point)))
    for x, centre in point.items():
        own = sp.Add(*(term for term in terms if term.free_symbols & set(point) == {x}))
        weight = in_factors(own.diff(x) * x / (x - centre))
        if weight != 0 and not weight.has(*point):
            parts.append(_volterra_term(letters, x, centre, weight))
            rest -= weight * lyapunov.volterra(x, centre)
    rest = sp.expand(rest)
    if not parts or rest.has(sp.log):
        return letters.equation("V", V)
    if rest != 0:
        others = sp.Add(*(term for term in terms if term.has(*rest.free_symbols & set(point))))
        parts.append(letters.tex(others if sp.expand(others) == rest else rest))
    return f"{letters['V']} = {in_a_row(parts)}"


@words(lyapunov.lasalle, names.LASALLE)
def lasalle(step: Step, point: Values, V: sp.Expr) -> Words:
    """A proper function that decreases."""
    letters = step.letters
    if letters.whole:
        yield from step.under(1)
    yield f"Let ${_lyapunov(letters, V, point)}$."
    yield from step.under(2, 3, 4)
    place = letters.point(point.values())
    yield f"Thus the only solution that stays where ${dot(letters['V'])} = 0$ is {place}."


@words(lyapunov.proper)
def proper(step: Step) -> Words:
    """Why solutions stay in a compact set."""
    letters, held = step.letters, step.system.without(step.result)
    floor = f"{letters.listed(held, 'or')} tends to zero"
    if step.uses(bounds.comparison):
        also = f", and ${letters['V']}$ grows without bound as {floor}" if held else ""
        yield f"Solutions are bounded{also}."
    else:
        also = f", and as {floor}" if held else ""
        yield f"It is [proper](#lasalle): it grows without bound as any variable does{also}."


@words(convergence.closed_form)
def closed_form(step: Step, point: Values, formulas: list) -> Words:
    """The coordinates as formulas."""
    letters = step.letters
    known = zip(filter(None, point.values()), formulas, strict=True)
    equations = [f"${letters.tex(u)} = {letters.tex(formula)}$" for u, formula in known]
    reasons = [reason for reason in step.reasons(1) if not reason.goes_without_saying]
    is_direct = all(r.is_by_factors or (r.sum and not r.sum.terms) for r in reasons)
    if not (letters.whole and is_direct):  # else their proofs say just this
        yield f"The equilibrium has {series(equations)}."
    yield from step.logged.steps


@words(convergence.follower)
def follower(step: Step, point: Values, x: sp.Symbol) -> Words:
    """A variable that affects no other."""
    if step.letters.whole:
        yield from step.under(1)
        yield f"No other rate holds ${latex(x)}$, so we first take the other variables alone."
    yield from step.under(4)
    slope = step.letters.tex(in_factors(step.system.rates[x].diff(x).xreplace(point)))
    yield (
        f"Then ${latex(x)}$ follows: it affects nothing else, and its rate is linear in it, with "
        f"the slope ${slope} < 0$."
    )


@words(convergence.dulac)
def dulac(step: Step, point: Values, factor: sp.Expr, p: sp.Expr, q: sp.Expr) -> Words:
    """No cycles."""
    letters, powers, values = step.letters, [], ""
    for x, name, exponent in zip(step.system.variables, "pq", (p, q), strict=True):
        if exponent.is_number:
            powers.append(x**exponent)
        else:
            powers.append(x ** letters.letter(name))
            values += f" and ${letters.equation(name, exponent)}$"
    B, f = letters["B"], letters["f"]
    letters.names[step.result] = name = rf"\operatorname{{div}}({B}{f})/{B}"
    letters.shows(name, in_factors(step.result))
    yield (
        f"With ${letters.equation('B', factor * sp.Mul(*powers))}${values}, the field ${f}$ has "
        rf"${name} = {letters.tex(in_factors(step.result))} \le 0$, and not zero throughout. So by "
        "[Dulac's criterion](#poincare-bendixson) there is no cycle or loop."
    )
    if letters.whole:
        yield from step.under(1)
        yield from step.unless_by_factors(2)
        somewhere = [part for part in step.under(3) if isinstance(part, Inequality)]
        is_strict = any(0 not in (r.step.lemma or r.goal).allowed for r in step.reasons(2) if r.sum)
        if is_strict or all(step.reason(part).is_by_factors for part in somewhere):
            yield from map(Omit, somewhere)
        else:
            places = [letters.point(k * c for c in point.values()) for k in (1, 2, 3)]
            yield f"It is not zero throughout, for it is negative at {series(places, 'or')}:"


@words(convergence.poincare_bendixson, names.POINCARE)
def poincare_bendixson(step: Step) -> Words:
    """Permanence, one equilibrium, and no cycles."""
    yield from reversed(step.uses())


@words(convergence.last_equilibrium, names.POINCARE)
def last_equilibrium(step: Step, point: Values) -> Words:
    """Every other equilibrium can be invaded."""
    place = step.letters.point(point.values())
    yield from step.uses()
    yield f"At every equilibrium but {place} an absent species can grow."
    yield from step.at_rest(step.system.variables, step.under(3))
    yield "So none is positive, there is no cycle, and solutions tend to equilibria."


@words(convergence.constant_total, names.CONSTANT_TOTAL)
def constant_total(step: Step, x: sp.Symbol) -> Words:
    """One variable fewer."""
    letters, total = step.letters, step.result
    reduced, permanent = step.uses()
    rates = [f"${dot(y)} = {letters.tex(in_factors(f))}$" for y, f in reduced.system.rates.items()]
    yield permanent
    yield (
        f"The total ${letters.tex(total.W)}$ tends to ${letters.tex(total.level)}$, at the rate "
        f"${letters.tex(total.mu)}$. On a limit set that fixes ${latex(x)}$, and the others obey "
        f"{series(rates)}."
    )
    yield reduced


@words(convergence.dies_out)
def dies_out(step: Step, region: Condition, weights: Values) -> Words:
    """A total that falls to zero."""
    letters, total = step.letters, bounds.total_of(weights)
    if any(leaf.value == -total for leaf in region.conjuncts()):
        yield rf"The bound of ${letters.tex(total)}$ is zero, so ${letters.tex(total)} \to 0$."
        yield from map(Omit, step.logged.steps)
        return
    rate = step.system.derivative(total)
    L = latex(total) if total.is_Symbol else letters["L"]
    letters.names[rate] = name = dot(total if total.is_Symbol else letters["L"])
    letters.shows(name, in_factors(rate))
    opening = "" if total.is_Symbol else f"Let ${letters.equation('L', total)}$. "
    yield rf"{opening}Within the bounds, ${name} = {letters.tex(in_factors(rate))} \le 0$."
    yield from step.unless_by_factors(1, 2, 3)
    yield from step.under(4)
    yield rf"Thus, by {names.LASALLE.link}, ${L} \to 0$."


@words(convergence.extinction, names.EXTINCTION)
def extinction(step: Step, totals: Sequence[Values]) -> Words:
    """The absent species die out, and the others converge on their face."""
    yield from step.under(1)
    for leaf in step.uses()[0].result.bounded.region.conjuncts():
        step.letters.sources.setdefault(leaf, "the bounds")
    for weights, decline in zip(totals, step.uses(convergence.dies_out), strict=True):
        yield decline
        if decline.system.without(weights):
            yield f"On the limit set we may now put ${' = '.join(map(latex, weights))} = 0$."
    for repelling in step.under(4):
        yield (
            f"So only {step.letters.listed(repelling.system.variables)} can be present there. "
            "The boundary of that face repels the solution, by these invasion rates."
        )
        yield repelling
        yield "So the limit set is a compact invariant set inside the face."
    yield from step.under(5)
    if step.letters.whole and step.under(5):
        yield "So the equilibrium is the only compact invariant set inside the face."


@words(lyapunov.never_closer)
def never_closer(step: Step, point: Values) -> Words:
    """Volterra's function never falls."""
    letters, rate = step.letters, step.system.derivative(step.result)
    letters.names[rate] = dot(letters["V"])
    yield f"The function ${_lyapunov(letters, step.result, point)}$ is least at the equilibrium."
    yield (
        f"It has ${dot(letters['V'])} = {letters.tex(in_factors(rate))}$, which the equilibrium "
        "equations make at least zero. So no other solution comes close."
    )
