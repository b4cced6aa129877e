"""The dictionaries that hold a model's closed forms, and a run's `aux` quantities."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from foodweb._core.system.problem import Problem
from foodweb._core.system.rates import System, evaluate
from foodweb.errors import ModelError


class _NoSuchFace(ModelError, KeyError):
    """A missing key, whose message is printed without quotation marks."""

    def __str__(self) -> str:
        return str(self.args[0])


class ClosedForms(dict[tuple[str, ...], Any]):
    """Formulas by tuple of non-zero variables. A key may be in any order, or a string: "x y"."""

    def __init__(self, forms: Mapping[tuple[str, ...], Any], problem: Problem) -> None:
        super().__init__(forms)
        self._problem = problem

    def __missing__(self, key: object) -> Any:
        face = self._face(key)
        which = f"with exactly {', '.join(face)} non-zero" if face else "at the origin"
        if not super().__contains__(face):
            known = ", ".join(repr(" ".join(other)) for other in self) or "none"
            raise _NoSuchFace(
                f"for generic parameters there is no equilibrium {which}; the keys are {known}"
            )
        if self[face] is None and not isinstance(key, tuple):
            raise ModelError(
                f"no formula was found for the equilibria {which}; give the parameters values "
                "with at(...), and equilibria() finds them exactly"
            )
        return self[face]

    def __contains__(self, key: object) -> bool:
        try:
            return super().__contains__(self._face(key))
        except _NoSuchFace:
            return False

    def get(self, key: Any, default: Any = None) -> Any:
        """As for any dictionary; a face without a formula gives None."""
        return self[self._face(key)] if key in self else default

    def _face(self, key: object) -> tuple[str, ...]:
        names = " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
        try:
            return tuple(self._problem.present(names))
        except ModelError as error:
            raise _NoSuchFace(str(error)) from None


@dataclass(frozen=True, eq=False, repr=False)
class Auxiliary(Mapping[str, np.ndarray]):
    """A run's `aux` quantities. Each is computed on demand, so that a faulty one spoils no run."""

    problem: Problem
    times: np.ndarray
    states: np.ndarray  # by variable, by run if there are many, and by time
    varied: Mapping[str, np.ndarray]  # the parameters that have a value for each run

    def __getitem__(self, name: str) -> np.ndarray:
        formula, model = self.problem.aux_formula(name), self.problem.system
        system = System.of(model.equations, formula).with_rates([formula])
        fixed = self.problem.floats(system)
        values = [
            np.asarray(self.varied.get(p.name, value))[..., np.newaxis]
            for p, value in zip(system.parameters, fixed, strict=True)
        ]
        with np.errstate(all="ignore"):  # nan or inf marks the times at which it is undefined
            return evaluate(system, self.states, self.times, values)[0]

    def __contains__(self, name: object) -> bool:
        return name in self.problem.auxiliary

    def __iter__(self) -> Iterator[str]:
        return iter(self.problem.auxiliary)

    def __len__(self) -> int:
        return len(self.problem.auxiliary)

    def __repr__(self) -> str:
        return f"<aux: {', '.join(self) or 'none'}>"
