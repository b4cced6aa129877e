"""Variables stay away from zero, one species after another.

A species persists if its invasion rate is positive for every ergodic measure without it: its size
is then an average Lyapunov function (Hutson 1984; Hofbauer and Schreiber 2022). An ergodic measure
lives inside one face, so each face is examined in turn.

The variables that are already known to persist are called `held`. A `species` is one variable, or
several stages that feed each other.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.conditions import FALSE, Values, sign, some
from ..logic.arguments import Plan, Variables, theorem
from ..logic.claims import Claim
from ..logic.faces import subsets, zeros
from ..logic.family import Family
from ..rejection import demand
from .bounds import Bounded, at_heights, below_ceilings, require_weights
from .equilibria import numbered_point
from .invasion import Averages, averages, require_linked
from .positivity import Parts, sum_of_parts


@dataclass(frozen=True)
class Floor:
    """A guess that x′ ≥ g, with the parts by which the two sides differ."""

    x: sp.Symbol
    g: sp.Expr
    parts: Parts


@dataclass(frozen=True)
class Dissipation:
    """The eventual bounds, and the variables that persist whatever the others do."""

    bounded: Bounded
    held: Variables


@theorem()
def floor(system: Family, heights: Values, *, guess: Floor) -> None:
    """Growth near zero, by comparison (Teschl 2012).

    Suppose that
    1. g is a polynomial in x with constant coefficients,
    2. x′ ≥ g once the other variables are below their ceilings, and
    3. the lowest coefficient of g is positive when the ceilings have come down.

    Then x persists.
    """
    polynomial = sp.Poly(guess.g, guess.x)
    with system.hypothesis(1, "g is a polynomial in x alone"):
        system.constant(*polynomial.all_coeffs())
    with system.hypothesis(2, "x′ ≥ g"):
        where = below_ceilings(system.without([guess.x]))
        sum_of_parts(system, system.rates[guess.x] - guess.g, where, parts=guess.parts)
    with system.hypothesis(3, "g is positive for small x"):
        system.require(sign(at_heights(system, polynomial.EC(), heights), ">"))


@theorem(Claim.DISSIPATIVE)
def dissipative(system: Family, *, bounded: Plan, floors: Sequence[Floor] = ()) -> Dissipation:
    """Compact limit sets.

    Suppose that
    1. solutions are bounded,
    2. some variables, perhaps none, persist whatever the others do, and
    3. the rates have no pole where those are positive.

    Then each positive solution has a compact limit set, on which the rates are smooth.
    """
    found, held = Bounded({}, {}), tuple(guess.x for guess in floors)
    with system.hypothesis(1, "solutions are bounded"):
        found = system.apply(Claim.BOUNDED, bounded)
    with system.hypothesis(2, "some variables persist"):
        for guess in floors:
            floor(system, found.heights, guess=guess)
    with system.hypothesis(3, "those keep solutions from the poles"):
        system.require(system.defined, faces=system.without(held))
    return Dissipation(found, held)


def feeds(system: Family, sources: Variables, x: sp.Symbol) -> bool:
    """Whether x grows from zero whenever the sources are present."""
    inflow = sign(system.rates[x], ">", zeros([x]))
    return system.shows(inflow, faces=system.without([*sources, x]))


@theorem(Claim.PERSISTS)
def fed(system: Family, held: Variables, *, x: sp.Symbol) -> Variables:
    """A supply.

    Suppose that
    1. x′ > 0 wherever x = 0 and the held variables are positive.

    Then x persists.
    """
    with system.hypothesis(1, "x is fed"):
        demand(feeds(system, held, x), "it may not grow from zero")
    return (x,)


@theorem(Claim.PERSISTS)
def invader(system: Family, held: Variables, *, species: Variables) -> Variables:
    """Hutson's theorem for one species (Hutson 1984).

    Suppose that
    1. the face without the species is invariant,
    2. its stages feed each other, given the held variables,
    3. solutions leave each smaller face that holds those variables and is not invariant, and
    4. the species invades each one that is invariant, the face itself included.

    Then the species persists.
    """
    faces = []
    for more in subsets(system.without(held + species)):
        faces.append(tuple(x for x in system.variables if x in species + more))
    invariant = [absent for absent in faces if system.invariant(absent)]

    with system.hypothesis(1, "the face without the species is invariant"):
        demand(system.invariant(species), "a variable leaves zero")
    with system.hypothesis(2, "the stages feed each other"):
        pairs = itertools.permutations(species, 2)
        require_linked(species, [(y, x) for y, x in pairs if feeds(system, (*held, y), x)])
    with system.hypothesis(3, "solutions leave the other faces"):
        for absent in faces:
            if absent not in invariant:
                system.require(some(sign(system.rates[x], ">", zeros(absent)) for x in absent))
    with system.hypothesis(4, "the species invades every invariant face"):
        for absent in invariant:
            system.establish(Claim.INVADES, held, species, system.without(absent))
    return species


def boundary_means(system: Family, held: Variables) -> Iterator[Averages]:
    """For each face of the boundary, the means of the rates per head of the variables not held."""
    rest = system.without(held)
    for absent in subsets(rest):
        if absent:
            rates = [system.put(system.reduced(system.rates[x] / x), zeros(absent)) for x in rest]
            yield averages(system.eliminating(zeros(absent)), held, rates)


@theorem(Claim.PERSISTS)
def product(system: Family, held: Variables, *, powers: Values) -> Variables:
    """Hutson's theorem for a product P of powers of all the other variables (Hutson 1984).

    Suppose that
    1. the face without each of them is invariant,
    2. the powers are positive constants, and
    3. P′/P has a positive mean on every face where P = 0.

    Then they all persist.
    """
    rest = system.without(held)
    with system.hypothesis(1, "each face is invariant"):
        demand(all(system.invariant((x,)) for x in rest), "a variable leaves zero")
    with system.hypothesis(2, "the powers are positive constants"):
        require_weights(system, powers)
    with system.hypothesis(3, "the product grows on average"):
        for face in boundary_means(system, held):
            growth = sum(powers[x] * mean for x, mean in zip(rest, face.means, strict=True))
            system.require(sign(growth, ">"), face.balance)
    return rest


@theorem(Claim.REPELLING)
def in_turn(system: Family, held: Variables, *, plans: Sequence[Plan]) -> None:
    """Persistence, one species after another.

    Take a positive solution, of these equations or of some that they are a face of. Let it have a
    compact limit set, on which the rates are smooth and the held variables are positive. Suppose
    that
    1. all the other variables are shown to persist, each given those before it.

    Then all the variables are positive on that limit set.
    """
    with system.hypothesis(1, "every variable persists in its turn"):
        for plan in plans:
            held += system.apply(Claim.PERSISTS, plan, held)
        demand(not system.without(held), "one is left out")


@theorem(Claim.PERMANENT, Claim.INVADABLE)
def hutson(system: Family) -> None:
    """Permanence (Hutson 1984).

    Suppose that
    1. solutions are bounded, and have limit sets on which the rates are smooth, and
    2. the boundary repels them.

    Then the system is permanent.
    """
    held: Variables = ()
    with system.hypothesis(1, "the system is dissipative"):
        held = system.establish(Claim.DISSIPATIVE).held
    with system.hypothesis(2, "the boundary repels"):
        system.establish(Claim.REPELLING, held)


@theorem(Claim.PERMANENT)
def by_convergence(system: Family) -> None:
    """Permanence, from global stability.

    Suppose that
    1. there is a positive equilibrium, and
    2. every positive solution tends to it.

    Then the system is permanent.
    """
    point = numbered_point(system, system.variables, 0)
    with system.hypothesis(1, "there is a positive equilibrium"):
        system.establish(Claim.EXISTS, system.variables)
    with system.hypothesis(2, "every positive solution tends to it"):
        system.assuming(system.at_rest(point)).establish(Claim.GLOBALLY_STABLE, point)


@theorem(Claim.NOT_PERMANENT)
def no_interior_equilibrium(system: Family) -> None:
    """A permanent system has a positive equilibrium (Hofbauer and Sigmund 1998).

    Suppose that
    1. the rates are defined at all positive points, and
    2. none of those is an equilibrium.

    Then the system is not permanent.
    """
    with system.hypothesis(1, "the rates have no positive pole"):
        system.require(system.defined)
    with system.hypothesis(2, "there is no positive equilibrium"):
        system.require(FALSE, system.at_rest(system.point(system.variables)))
