"""Words for the theorems on positivity, bounds and permanence."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from foodweb.notation import latex, series
from foodweb.theorems._checker.bounds import Parts
from foodweb.theorems._checker.conditions import FALSE, Values, unknown
from foodweb.theorems._checker.family import Variables, zeros
from foodweb.theorems._checker.stability import jacobian
from foodweb.theorems._search import factored
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.steps import Entry, words

Words = Iterator[str | Entry]


def dot(tex: Any) -> str:
    """LaTeX for the rate of change of a letter."""
    head, bar, tail = latex(tex).partition("_")
    return rf"\dot{{{head}}}{bar}{tail}" if head.count("{") == head.count("}") else f"{latex(tex)}'"


def _on_the_boundary(p: Letters, step: Entry) -> Words:
    for x, rate in step.s.rates.items():
        inflow = factored(rate.xreplace(zeros([x])))
        sign = r" \ge 0" * (inflow != 0)
        yield f"Where ${latex(x)} = 0$, ${dot(x)} = {p.tex(inflow)}{sign}$."
    yield (
        "So on a bounded set no rate falls below a negative constant times its own variable, "
        "and what starts positive stays positive."
    )


@words(title="Nagumo's theorem")
def nagumo(p: Letters, step: Entry) -> Words:
    """Smooth rates that never point outwards."""
    yield "The rates are smooth on the closed orthant."
    yield from _on_the_boundary(p, step)


@words(title="Grönwall's inequality")
def continuous_rates(p: Letters, step: Entry) -> Words:
    """Rates that are not rational."""
    yield "Each rate is its variable times a continuous function, plus a Lipschitz function."
    yield from _on_the_boundary(p, step)


@words(title="Grönwall's inequality")
def gronwall(p: Letters, step: Entry, *estimates: tuple) -> Words:
    """Rates with poles on the boundary."""
    for (x, g, _), part in zip(estimates, step.parts("sum_of_parts"), strict=True):
        yield rf"${dot(x)}/{latex(x)} \ge {p.tex(-g)}$."
        yield part
    yield (
        "On a bounded set each right side is bounded while the variables before it stay away from "
        "zero. So no positive solution reaches the boundary, parts of which are poles."
    )


@words()
def escape(p: Letters, step: Entry, x: sp.Symbol) -> Words:
    """A rate that points outwards."""
    point = step.example() | zeros([x])
    rate = p.point([step.s.rates[x].xreplace(point)])
    place = p.point(point[y] for y in step.s.variables)
    yield f"At {place} the rate of ${latex(x)}$ is {rate}, so solutions cross the boundary there."


@words(title="the comparison theorem")
def comparison(p: Letters, step: Entry, *estimates: tuple) -> Words:
    """Estimates, one after another."""
    yield from step.parts()[0 if p.whole else 1 :]


def _eventually(*formulas: sp.Expr) -> str:
    return "Eventually " * any(u.is_Dummy for u in sp.Tuple(*formulas).free_symbols)


def _limits(p: Letters, heights: Values, formula: sp.Expr) -> str:
    """Which ceilings come down to which bounds, in an eventual bound."""
    used = {u: h for x, h in heights.items() if formula.has(u := unknown("ceiling", x))}
    limits = [f"${p.tex(u)} > {p.tex(factored(height))}$" for u, height in used.items()]
    return f", since any {series(limits)} will do" if used else ""


@words()
def total(p: Letters, step: Entry, heights: Values, w: Values, mu: Any, M: Any, _: Parts) -> Words:
    """A linear differential inequality."""
    ((total, bound),), W, ratio = step.result.items(), p["W"], f"{p['M']}/{p['mu']}"
    end = rf"{W}(t) \le {ratio}$ ${{}}+ ({W}(0) - {ratio}) \exp(-{p['mu']} t)"
    if opening := _eventually(mu, M):
        end = rf"\limsup {W} \le {p.tex(factored(bound))}"
    yield f"Let ${p.equation('W', total)}$ and ${p.equation('mu', mu)}$."
    inequality = rf"{dot(W)} + {p['mu']} {W} \le {p['M']}"
    limits = _limits(p, heights, mu + M)
    yield f"{opening}${inequality}$ with ${p.equation('M', M)}$, so ${end}${limits}."


@words()
def barrier(
    p: Letters, step: Entry, heights: Values, x: sp.Symbol, g: Any, B: Any, _: Parts
) -> Words:
    """A rate that is negative beyond some point."""
    yield (
        rf"{_eventually(g)}${dot(x)} \le {p.tex(g)} < 0$ wherever ${latex(x)} > {p.tex(B)}$, so "
        rf"$\limsup {latex(x)} \le {p.tex(factored(step.result[x]))}${_limits(p, heights, B)}."
    )


@words()
def box(
    p: Letters, step: Entry, heights: Values, v: Values, r: Parts, A: sp.Matrix, _: list
) -> Words:
    """Mutualists."""
    for i, x in enumerate(v):
        larger = r[i] - A[i, :].dot([*v])
        yield rf"{_eventually(larger)}${dot(x)}/{latex(x)} \le {p.tex(larger)}$."
        yield step.parts("sum_of_parts")[i]
    yield (
        f"The right sides are zero at {p.point(v.values())}. Divide {p.listed(v)} by these. "
        "Whichever ratio is the largest falls while it exceeds 1, so these are the bounds."
    )


@words()
def growth(
    p: Letters, step: Entry, absent: Variables, U: sp.Expr, level: int, strict: bool
) -> Words:
    """A function that never falls."""
    rate = step.s.eliminating(zeros(absent)).derivative(U)
    p.names[rate], place = dot(p["U"]), f"Without {p.listed(absent)}, the" if absent else "The"
    sign = " > 0" if strict else r" \ge 0" * (factored(rate) != 0)
    yield (
        f"{place} function ${p.equation('U', U)}$ has ${dot(p['U'])} = {p.tex(factored(rate))}"
        f"{sign}$ wherever ${p['U']} > {level}$."
    )
    yield "So a solution that starts above any proposed bound stays above it."


@words(title="Hutson's theorem on average Lyapunov functions")
def hutson(p: Letters, step: Entry) -> Words:
    """Bounds, and then invasion rates."""
    yield from step.parts()


@words("dissipative", "in_turn", "closed_form")
def _its_parts(p: Letters, step: Entry, *arguments: Any) -> Words:
    if step.name == "closed_form":
        known = zip(filter(None, arguments[0].values()), arguments[1], strict=True)
        yield f"The equilibrium has {', '.join(f'${p.tex(u)} = {p.tex(c)}$' for u, c in known)}."
        yield from step.parts("follows")
    yield from step.parts()


@words()
def floor(p: Letters, step: Entry, heights: Values, x: sp.Symbol, g: sp.Expr, _: Parts) -> Words:
    """Growth near zero."""
    yield (
        rf"Eventually ${dot(x)} \ge {p.tex(sp.collect(g, x))}$. At the bounds that is positive for "
        f"small ${latex(x)}$, so ${latex(x)}$ persists."
    )


@words()
def fed(p: Letters, step: Entry, held: Variables, x: sp.Symbol) -> Words:
    """A supply."""
    inflow = p.tex(factored(step.s.rates[x].xreplace(zeros([x]))))
    yield f"Where ${latex(x)} = 0$, ${dot(x)} = {inflow} > 0$, so ${latex(x)}$ persists."


@words()
def invader(p: Letters, step: Entry, held: Variables, species: Variables) -> Words:
    """Each face in turn."""
    yield from step.parts("follows", *(part.name for part in step.parts()))
    together = f", together with {p.listed(held)}" if held else ""
    yield f"So {p.listed(species)} persist{'s' * (len(species) == 1)}{together}."


@words()
def empty_face(
    p: Letters, step: Entry, held: Variables, _: Variables, residents: Variables
) -> Words:
    """Nothing to invade."""
    if p.whole and residents:
        yield (
            f"There is no compact invariant set with only {p.listed(residents)} present, for on a "
            "line or a plane that would need an equilibrium."
        )
    elif p.whole:
        yield "No solution stays at the origin."


def _invasion(p: Letters, step: Entry, species: Variables, residents: Variables) -> str:
    matrix = jacobian(step.s, step.s.point(residents), species)
    rate = f"the leading eigenvalue of ${p.tex(matrix.applyfunc(factored))}$"
    place = f"With only {p.listed(residents)} present" if residents else "At the origin"
    rate = rate if species[1:] else p.listed([factored(matrix[0])])
    return f"{place}, the invasion rate of {p.listed(species)} is {rate}"


@words()
def positive_rate(p: Letters, step: Entry, held: Variables, *face: Any) -> Words:
    """A rate, or its mean."""
    ending = ". Its mean is positive, as the residents' mean growth is zero."
    if any(map(_cannot_balance, step.parts("averages"))):
        ending = (
            ". But no compact invariant set lies there, as the residents' mean growth cannot be "
            "zero."
        )
    yield _invasion(p, step, *face[:2]) + (ending if face[2] else ", which is positive.")


def _cannot_balance(averages: Entry) -> bool:
    return averages.s.search.trial().polynomials(averages.result[1])[1] == FALSE


@words()
def averages(p: Letters, step: Entry, held: Variables, rates: Parts) -> Words:
    """The equations between the means."""
    means, balance = step.result
    zero = [f"${p.tex(f.value)} = 0$" for f in balance.conjuncts() if f.allowed == {0} and f.value]
    yield (
        f"With {p.listed(step.s.variables) or 'no species'} present, the mean of "
        f"{p.listed(rates)} over a bounded solution is {p.listed(means)}. A resident's rate has "
        f"mean zero, and so has its rate per head{': ' * bool(zero)}{', '.join(zero)}."
        + " That is impossible, so no compact invariant set lies inside this face."
        * _cannot_balance(step)
    )


@words(at_rest=lambda step: step.arguments[2])
def at_equilibria(p: Letters, step: Entry, held: Variables, *face: Variables) -> Words:
    """A rate at the equilibria of a line or a plane."""
    yield f"{_invasion(p, step, *face)}, which is positive{' at equilibrium' * bool(face[1])}."
    if step.parts("dulac"):
        yield "In that plane only equilibria matter if there is no cycle, by Poincaré–Bendixson."
    yield from step.parts("dulac")


@words()
def product(p: Letters, step: Entry, held: Variables, powers: Values) -> Words:
    """An average Lyapunov function of all the species."""
    rates = p.listed(factored(step.s.rates[x] / x) for x in powers)
    yield (
        f"The rates per head are {rates}. On every face of the boundary "
        f"${p.tex(sp.Mul(*map(sp.Pow, powers, powers.values())))}$ grows on average, as the "
        "residents' mean growth is zero."
    )
    yield from step.parts("averages", "follows") if p.whole else ()


@words(title="convergence to an equilibrium")
def by_convergence(p: Letters, step: Entry) -> Words:
    """Existence, and then convergence."""
    yield from step.parts()
    yield "So every positive solution tends to one positive equilibrium."


@words(at_rest=lambda step: step.s.variables)
def no_interior_equilibrium(p: Letters, step: Entry) -> Words:
    """No positive equilibrium."""
    yield "The equations have no positive equilibrium."
    yield "A permanent system has one, by Brouwer's fixed point theorem."


@words()
def drift(p: Letters, step: Entry, V: sp.Expr, x: sp.Symbol) -> Words:
    """A function that keeps solutions away from any compact set."""
    p.names[rate := step.s.derivative(V)] = dot(p["V"])
    sign = r" \ge 0" * (factored(rate) != 0)
    change = f"{dot(p['V'])} = {p.tex(factored(rate))}{sign}"
    yield f"The function ${p.equation('V', V)}$ has ${change}$."
    yield (
        f"It can start as large as one likes, with ${latex(x)}$ very small or very large, and "
        "never falls. Permanence would bring all solutions into a compact set, where it is bounded."
    )
