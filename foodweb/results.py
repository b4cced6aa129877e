"""What the analyses of a model return."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from foodweb.errors import ModelError

__all__ = ["Bifurcation", "Equilibrium", "Findings", "Run"]

T = TypeVar("T")


@dataclass(frozen=True)
class Equilibrium:
    """A non-negative equilibrium.

    Attributes:
        point: each variable's value: an exact sympy number, or a float if found numerically.
        stability: "stable", "unstable" or "marginal", as the largest real part of an eigenvalue
            is negative, positive or exactly zero. A numerical result too near zero to tell, or
            where the rates are not smooth, is "undecided".
        eigenvalues: floating-point values for display, largest real part first.
        kind: "non-hyperbolic" if an eigenvalue has real part zero; otherwise "saddle" if the real
            parts have both signs; otherwise "node" if every eigenvalue is real, and "focus" if
            not. So in three or more dimensions a saddle-focus is a "saddle", and one complex pair
            among real eigenvalues of its sign makes a "focus". It is None for a numerical result
            too near a borderline to tell.
    """

    point: dict[str, Any]
    stability: str
    eigenvalues: tuple[complex, ...]
    kind: str | None = field(default=None, compare=False)
    _parameters: dict[str, Any] = field(
        default_factory=dict, compare=False, repr=False, kw_only=True
    )
    _system: Any = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def present(self) -> tuple[str, ...]:
        """The variables that are not zero."""
        return tuple(name for name, value in self.point.items() if value != 0)


@dataclass(frozen=True)
class Bifurcation:
    """A local bifurcation of a non-negative equilibrium.

    Attributes:
        kind: "fold", "hopf" or "transcritical" (any crossing of branches, a pitchfork included).
            The notes of its list say if it is a pitchfork, or has a second eigenvalue on the
            imaginary axis. `theorems.fold` and `transcritical` test the strict conditions.
        value: the parameter's value: an exact sympy number, or a float if found numerically.
        point: the equilibrium at which it happens.
        criticality: for a Hopf point, "supercritical" or "subcritical" as the first Lyapunov
            coefficient is negative or positive. The cycle of a supercritical point attracts if
            the equilibrium's other eigenvalues have negative real parts. It is "degenerate" if
            the coefficient is zero, or a third eigenvalue lies on the imaginary axis. It is None
            for the other kinds, and for a numerical result too near zero to tell.
    """

    kind: str
    value: Any
    point: dict[str, Any]
    criticality: str | None = field(default=None, compare=False)
    _caveat: str | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Continuum:
    """A line (dimension 1) or surface of equilibria, and its equations where they are known."""

    present: tuple[str, ...]
    dimension: int
    equations: tuple[str, ...] = ()

    def __str__(self) -> str:
        shape = {1: "line", 2: "surface"}.get(self.dimension, f"{self.dimension}-dimensional set")
        where = " and ".join(f"{equation} = 0" for equation in self.equations)
        text = f"a {shape} of equilibria with {', '.join(self.present)} > 0"
        return f"{text}, where {where}" if where else text


class Findings(list[T]):
    """A list of equilibria or bifurcations that knows whether it is the whole list.

    Attributes:
        complete: True if the exact method has shown that there are no others.
        notes: what was left out, and why.
        continua: lines or surfaces of equilibria.
    """

    def __init__(self, items: Iterable[T] = (), *, complete: bool = True) -> None:
        super().__init__(items)
        self.complete = complete
        self.notes: list[str] = []
        self.continua: list[Continuum] = []

    def note(self, text: str | None = None, *texts: str) -> None:
        """Add notes, each once."""
        added = texts if text is None else (text, *texts)
        self.notes = list(dict.fromkeys([*self.notes, *added]))


@dataclass(frozen=True, eq=False)
class Run:
    """A solution: `run.t` holds the times and `run["x"]` a variable.

    For many runs or paths, `run["x"]` has one row for each. The model's `aux` quantities are read
    in the same way. They are held in `auxiliary`, apart from the state in `values`.
    """

    t: np.ndarray
    values: dict[str, np.ndarray]
    auxiliary: Mapping[str, np.ndarray] = field(default_factory=dict)

    def __getitem__(self, name: object) -> np.ndarray:
        for series in (self.values, self.auxiliary):
            if str(name) in series:
                return series[str(name)]
        known = ", ".join([*self.values, *self.auxiliary])
        raise ModelError(f"{name} is not a variable; they are {known}")

    @property
    def end(self) -> dict[str, Any]:
        """The last state, which can start another run. A Brownian motion is no part of it."""
        return {x: series.T[-1] for x, series in self.values.items() if not x.startswith("B[")}


def eigenvalues(matrix: Any) -> tuple[complex, ...]:
    """Floating-point eigenvalues, largest real part first; none if an entry is not finite."""
    array = np.array(matrix, dtype=float)
    found = np.linalg.eigvals(array).tolist() if np.isfinite(array).all() else []
    return tuple(sorted(map(complex, found), key=lambda z: (-z.real, -z.imag)))
