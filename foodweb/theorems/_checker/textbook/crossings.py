"""What the theorems on bifurcations share: the parameter, speeds, and the ways to fail.

The system's last variable, `SHIFT`, is added to the parameter. It has the rate 0 and the
coordinate 0, so a derivative in the parameter is one in `SHIFT`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp

from ..algebra.conditions import Condition, Values, sign, some
from ..logic.arguments import Variables
from ..logic.family import Family
from .equilibria import present_at
from .spectra import Linearisation, Spectrum, determinant, jacobian

SHIFT = sp.Dummy("shift", real=True)


class Fault(Enum):
    """A condition of a bifurcation that fails."""

    HYPERBOLIC = auto()  # no eigenvalue lies on the imaginary axis
    ZERO_ROOT = auto()  # zero is an eigenvalue, at what should be a Hopf point
    TWO_PAIRS = auto()  # there is not exactly one imaginary pair
    NO_ZERO = auto()  # zero is no eigenvalue, or no invasion rate
    NOT_SIMPLE = auto()  # beside zero, a second eigenvalue lies on the axis
    NO_SPEED = auto()  # the critical eigenvalue does not move with the parameter
    NO_DRIFT = auto()  # w·f_μ = 0
    NO_CURVATURE = auto()  # w·D²f(v, v) = 0


@dataclass(frozen=True)
class Proviso:
    """A transversality condition: one of some quantities is not zero.

    Attributes:
        fault: what it excludes.
        unless: a quantity that makes the condition needless where it is not zero.
    """

    fault: Fault
    quantities: Sequence[sp.Expr]
    unless: sp.Expr | None = None

    @property
    def condition(self) -> Condition:
        """The condition that is assumed."""
        needless = [] if self.unless is None else [self.unless]
        return some(sign(quantity, "!=") for quantity in [*needless, *self.quantities])


@dataclass(frozen=True)
class Crossing:
    """A block of the Jacobian, and a quantity of it that is zero at the bifurcation.

    Attributes:
        moving: the coordinates that move with the parameter.
        slopes: the derivatives of their rates, and last of the quantity, by them and the parameter.
    """

    variables: Variables
    spectrum: Spectrum
    quantity: sp.Expr
    moving: Variables
    slopes: sp.ImmutableMatrix

    @property
    def speed(self) -> sp.Expr:
        """The quantity's rate of change along the branch, times det J of the moving coordinates."""
        return determinant(self.slopes)


def crossings(
    system: Family,
    point: Values,
    among: Variables,
    quantity: Callable[[Spectrum], sp.Expr],
    per_head: bool = True,
) -> list[Crossing]:
    """Each block of the Jacobian in some variables, with the speed of a quantity of its spectrum.

    The equilibrium stays on its face if that is invariant, and else all its coordinates move. By
    Cramer's rule, the speed is the determinant of the derivatives of their rates, bordered by
    those of the quantity.
    """
    present = present_at(point)
    stays = system.invariant(system.without([*present, SHIFT]))
    moving = present if stays else system.without([SHIFT])
    directions = (*moving, SHIFT)
    nearby = jacobian(system, system.point(directions), among, per_head and moving == present)

    def slopes(formula: sp.Expr) -> list[sp.Expr]:
        return [system.reduced(system.put(formula.diff(y), point)) for y in directions]

    J = jacobian(system, point, moving, per_head)
    drift = [system.reduced(system.put(system.rates[x].diff(SHIFT), point)) for x in moving]
    rows = [[*J[i, :], drift[i]] for i in range(len(moving))]
    found = []
    for variables, spectrum in Linearisation.of(among, nearby).blocks.items():
        bordered = sp.ImmutableMatrix([*rows, slopes(quantity(spectrum))])
        there = Spectrum(tuple(system.put(c, point) for c in spectrum.A))
        found.append(Crossing(variables, there, quantity(there), moving, bordered))
    return found


def speeds(found: Sequence[Crossing]) -> list[Proviso]:
    """The conditions that whichever quantity is zero has a speed that is not."""
    if len(found) == 1:
        return [Proviso(Fault.NO_SPEED, [found[0].speed])]
    return [Proviso(Fault.NO_SPEED, [each.speed], unless=each.quantity) for each in found]
