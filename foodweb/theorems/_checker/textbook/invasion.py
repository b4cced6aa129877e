"""The ways to show that a species invades one face: its rate is positive for each ergodic measure.

The variables that are `held` are known to stay away from zero, and the `residents` are those of the
face. A `species` is one variable, or several stages that feed each other.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.utilities.iterables import strongly_connected_components

from ..algebra.conditions import Condition, every, sign
from ..algebra.placeholders import Deficit, Mean
from ..logic.arguments import Variables, theorem
from ..logic.claims import Claim
from ..logic.faces import zeros
from ..logic.family import Family
from ..rejection import demand
from .equilibria import no_equilibrium, numbered_point
from .positivity import Parts
from .spectra import Linearisation, jacobian, linearisation


@dataclass(frozen=True)
class Averages:
    """The means of some rates over an ergodic measure, and those of the residents' own.

    Attributes:
        residents: the means of their rates, and then of their rates per head.
    """

    means: list[sp.Expr]
    residents: list[sp.Expr]

    @property
    def balance(self) -> Condition:
        """The condition that the residents' means are zero."""
        return every(sign(mean, "==") for mean in self.residents)


def require_linked(species: Variables, links: Sequence[tuple[sp.Symbol, sp.Symbol]]) -> None:
    """Require that each stage leads to each other, by some links."""
    components = strongly_connected_components((list(species), links))
    demand(len(components) == 1, "the stages do not all feed each other")


@theorem(Claim.INVADES)
def empty_face(system: Family, held: Variables, species: Variables, residents: Variables) -> None:
    """Nothing to invade, by the Poincaré–Bendixson theorem (Teschl 2012).

    Suppose that the face of the residents
    1. has at most two variables, and
    2. has no equilibrium inside it.

    Then it holds no compact invariant set, and so no ergodic measure.
    """
    with system.hypothesis(1, "the face is at most a plane"):
        demand(len(residents) <= 2, "it has more than two variables")
    with system.hypothesis(2, "the face has no equilibrium"):
        no_equilibrium(system, residents)


@theorem()
def averages(system: Family, held: Variables, rates: Parts) -> Averages:
    """Time averages (Hofbauer and Sigmund 1998).

    Write the rates, and the system's own, as sums of terms. Suppose that
    1. the terms add up to them, and
    2. each term is a constant times a function, smooth where the held variables are positive.

    Then over an ergodic measure inside the orthant each such function has a mean, which is positive
    if the function is. Each x′ has the mean zero, and so has x′/x if x = 0 is invariant.
    """
    per_head = [rate / x for x, rate in system.rates.items() if system.invariant((x,))]
    residents = [*system.rates.values(), *per_head]
    terms = {rate: system.search.terms(rate, system.variables) for rate in [*residents, *rates]}

    with system.hypothesis(1, "the terms add up"):
        for rate, own in terms.items():
            whole = sp.Add(*(c * function for function, c in own.items()))
            demand(system.reduced(rate - whole) == 0, "they give another rate")
    with system.hypothesis(2, "each term is a constant times a smooth function"):
        for own in terms.values():
            system.constant(*own.values())
            system.smooth(*own, faces=system.without(held))

    def mean(rate: sp.Expr) -> sp.Expr:
        return sp.Add(*(c * _mean_of(system, function) for function, c in terms[rate].items()))

    return Averages([mean(rate) for rate in rates], [mean(rate) for rate in residents])


def _mean_of(system: Family, function: sp.Expr) -> sp.Expr:
    if function == 1:
        return function
    if system.shows(sign(function, ">")):
        return Mean(function)
    return Mean(function) - Deficit(function)


@theorem(Claim.INVADES)
def positive_rate(
    system: Family, held: Variables, species: Variables, residents: Variables, *, on_average: bool
) -> sp.Expr:
    """A positive invasion rate.

    Suppose that
    1. the species has one stage, and
    2. its rate per head is positive all over the face; or, `on_average`, its mean is positive for
       any means at which the residents' mean growth is zero.

    Then the species invades every ergodic measure inside the face.
    """
    with system.hypothesis(1, "the species has one stage"):
        demand(len(species) == 1, "it has no one rate per head")
    rate = jacobian(system, system.point(residents), species)[0]
    found = Averages([rate], [])
    if on_average:
        found = averages(system.eliminating(zeros(system.without(residents))), held, [rate])
    with system.hypothesis(2, "its rate per head is positive"):
        system.require(sign(found.means[0], ">"), found.balance)
    return rate


@theorem(Claim.INVADES)
def at_equilibria(
    system: Family, held: Variables, species: Variables, residents: Variables
) -> Linearisation:
    """Invasion at equilibria, by the Poincaré–Bendixson theorem (Teschl 2012).

    Suppose that
    1. the face has at most two variables,
    2. at each equilibrium inside it, the species' block of the Jacobian links all its stages,
    3. that block has an eigenvalue with a positive real part, and
    4. if the face is a plane with an equilibrium, it has no cycle.

    Then the ergodic measures inside the face are the equilibria, and the species invades them.
    """
    point = system.point(residents)
    resting = system.assuming(system.at_rest(point))
    block = linearisation(system, point, species)

    with system.hypothesis(1, "the face is at most a plane"):
        demand(len(residents) <= 2, "it has more than two variables")
    with system.hypothesis(2, "the block links all the stages"):
        links = []
        for i, j in itertools.permutations(range(len(species)), 2):
            if resting.shows(sign(block.matrix[i, j], ">")):
                links.append((species[i], species[j]))
        require_linked(species, links)
    with system.hypothesis(3, "the block is unstable"):
        resting.require(block.unstable())
    with system.hypothesis(4, "the face has no cycle"):
        if len(residents) == 2:  # a cycle would surround an equilibrium
            face = system.eliminating(zeros(system.without(residents)))
            centre = numbered_point(face, residents, 0)
            face.assuming(face.at_rest(centre)).establish(Claim.ACYCLIC, centre)
    return block
