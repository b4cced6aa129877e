"""`Viewpoint`: where in a model a check looked, so that an explorer can show the same thing."""

from dataclasses import dataclass
from typing import Any

from foodweb._core.system.rates import System


@dataclass(frozen=True)
class Viewpoint:
    """Some equations, and as much as is known of what to look at in them.

    Attributes:
        start: the initial values of a run that shows it.
        point: the equilibrium in question.
        present: failing that, its positive variables.
        stated: "stable" or "unstable", if that was said of it.
        along: the parameter in which a bifurcation was stated.
    """

    system: System
    start: dict[str, Any] | None = None
    point: dict[str, Any] | None = None
    present: list[str] | None = None
    stated: str | None = None
    along: str | None = None
