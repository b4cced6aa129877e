"""Follow branches of equilibria numerically along one parameter, and locate bifurcations."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import sympy as sp

from foodweb._analysis.exact import Branch
from foodweb._analysis.numeric.deadline import Deadline
from foodweb._analysis.numeric.equilibria import (
    equilibrium_at,
    invariant_faces,
    reordered,
    roots_on,
    slopes,
)
from foodweb._analysis.numeric.naming import named
from foodweb._core.system import Sweep, evaluate, log_rates
from foodweb.results import Bifurcation, Equilibrium, Findings

SPAN = 10.0  # the parameter's range, in the units in which logarithms are measured
STEP = 0.05
# Where branches are sought. The ends are avoided, because a model is often degenerate at zero.
LEVELS = [*np.linspace(0.01, SPAN - 0.01, 21), *np.geomspace(0.25, 0.001, 6)]


class Continuation:
    """The equilibria on one face. A point is the logarithms, then the scaled parameter."""

    def __init__(self, sweep: Sweep, zeros: frozenset[sp.Symbol], deadline: Deadline) -> None:
        self.system, self.deadline = sweep.system, deadline
        self.face = log_rates(reordered(self.system), zeros)
        self.sweep, self.limits = sweep, (float(sweep.low), float(sweep.high))

    def parameter(self, point: np.ndarray) -> np.ndarray:
        """The parameter's value. A range of several decades is scaled logarithmically."""
        (low, high), part = self.limits, point[-1] / SPAN
        return low * (high / low) ** part if high > 100 * low > 0 else low + (high - low) * part

    def equilibrium(self, point: np.ndarray) -> Equilibrium:
        """The equilibrium that a point stands for."""
        return equilibrium_at(self.system, self.face, point[:-1], self._values(point))

    def branches(self) -> Iterator[list[np.ndarray]]:
        """Each branch that passes one of the `LEVELS`."""
        seen = np.empty((0, len(self.face.variables) + 1))
        for level in self.deadline.during(LEVELS if self.face.variables else LEVELS[:1]):
            found, _ = roots_on(self.face, self._values(np.array([level])))
            for root in found[:8]:
                seed = np.append(root, level)
                if (np.linalg.norm(seen - seed, axis=1) > STEP).all():
                    ahead, behind = (self._follow(seed, sign) for sign in (1, -1))
                    branch = [*behind[:0:-1], *ahead]
                    seen = np.vstack([seen, branch])
                    if np.ptp([point[-1] for point in branch]) > 1e-9:  # or it is a continuum
                        yield branch

    def bifurcations(self, branch: list[np.ndarray]) -> Iterator[Bifurcation | str]:
        """Where the number of unstable eigenvalues changes. A point without a name gives a note."""
        # Where an eigenvalue is nearer the axis than usual, rounding may have set its sign.
        doubts = [self._doubtful(point) for point in branch]
        usual = min(doubts)
        clear = (point for point, doubt in zip(branch, doubts, strict=True) if doubt == usual)
        for (left, count), (end, last) in pairwise((p, self._unstable(p)) for p in clear):
            for _ in range(len(self.system.variables)):
                if count == last or min(count, last) < 0:
                    break
                chord, scale = end - left, max(map(self._radius, (left, end)))
                turns = self._tangent(left, chord)[-1] * self._tangent(end, chord)[-1] < 0
                left = self._bisect(left, end)
                count = self._unstable(left)
                pole = self._radius(left) > 1e3 * scale  # an eigenvalue passes infinity
                if 0 <= left[-1] <= SPAN and not pole:
                    at, value = self.equilibrium(left), float(self.parameter(left))
                    values = self._values(left)
                    event = named(self.system, values, at, value, turns=turns, scale=scale)
                    yield event or self._unnamed(left)
        for point in (branch[0], branch[-1]):  # a sharp corner can stop the continuation
            if usual < len(self.system.rates) and self._unstable(point) < 0 < point[-1] < SPAN:
                yield self._unnamed(point)

    def _bisect(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """The first point from `left` that has another number of unstable eigenvalues."""
        chord, count = right - left, self._unstable(left)
        for _ in range(32):
            middle = self._correct((left + right) / 2, chord)
            middle = (left + right) / 2 if middle is None else middle
            if self._unstable(middle) == count:
                left = middle
            else:
                right = middle
        return right

    def _unnamed(self, point: np.ndarray) -> str:
        present = ", ".join(x.name for x in self.face.variables) or "nothing"
        return (
            f"Near {self.sweep.parameter} = {self.parameter(point):.4g} an equilibrium with "
            f"{present} present changes where the rates are not smooth. No eigenvalue is seen to "
            "cross the imaginary axis, so it is not listed as a fold, a crossing or a Hopf point."
        )

    def _values(self, point: np.ndarray) -> list:
        return self.sweep.floats(self.parameter(point))

    def _field(self, points: np.ndarray) -> np.ndarray:
        return evaluate(self.face, points[:-1], 0.0, self._values(points))

    def _unstable(self, point: np.ndarray) -> int:
        """The number of eigenvalues with a positive real part, or −1 without a Jacobian."""
        spectrum = np.array(self.equilibrium(point).eigenvalues)
        return (spectrum.real > 1e-12 * abs(spectrum).max()).sum() if spectrum.size else -1

    def _doubtful(self, point: np.ndarray) -> int:
        """The number of eigenvalues that rounding could put on either side of the axis."""
        spectrum = np.array(self.equilibrium(point).eigenvalues)
        clear = abs(spectrum.real) > 1e-9 * abs(spectrum).max(initial=0)
        return len(self.system.rates) - clear.sum()

    def _radius(self, point: np.ndarray) -> float:
        return max(map(abs, self.equilibrium(point).eigenvalues), default=0)

    def _tangent(self, point: np.ndarray, heading: np.ndarray) -> np.ndarray:
        tangent = np.linalg.svd(np.nan_to_num(slopes(self._field, point[:, None])[0]))[2][-1]
        return tangent * math.copysign(1, tangent @ heading)

    def _correct(self, point: np.ndarray, normal: np.ndarray) -> np.ndarray | None:
        """Newton's method within the plane through `point`. It is undamped, so as to fail fast."""
        for _ in range(8):
            matrix = np.vstack([slopes(self._field, point[:, None])[0], normal])
            try:
                step = np.linalg.solve(matrix, np.append(self._field(point), 0))
            except np.linalg.LinAlgError:
                return None
            point = point - step
            if np.abs(step).max() < 1e-8:
                return point
        return None

    def _follow(self, seed: np.ndarray, sign: int) -> list[np.ndarray]:
        """Pseudo-arclength continuation until the branch closes or leaves the range or face."""
        branch, step, peak = [seed], STEP, seed[:-1]
        heading = sign * self._tangent(seed, np.ones(len(seed)))
        while len(branch) < 4000 and step > 1e-7 and not self.deadline.expired:
            guess = branch[-1] + step * heading
            point = self._correct(guess, heading)
            if point is None or np.linalg.norm(point - guess) > 0.1 * step:
                step /= 2
                continue
            branch.append(point)
            heading, peak = self._tangent(point, heading), np.maximum(peak, point[:-1])
            step = min(2 * step, STEP)
            if len(branch) > 20 and np.linalg.norm(point - seed) < 0.6 * step:  # a closed loop
                return [*branch, seed]
            gone = (point[:-1] < peak - 14).any() or (point[:-1] > seed[:-1] + 30).any()
            if gone or not 0 <= point[-1] <= SPAN:
                break
        return branch


def _branches(sweep: Sweep, deadline: Deadline) -> Iterator[tuple[Continuation, list[np.ndarray]]]:
    """Every branch that the search finds, with the face that it lies on."""
    for zeros in deadline.during(invariant_faces(reordered(sweep.system), by_turns=True)):
        curves = Continuation(sweep, zeros, deadline)
        for branch in curves.branches():
            yield curves, branch


@np.errstate(all="ignore")
def numerical_branches(sweep: Sweep, seconds: float = math.inf) -> Findings[Branch]:
    """The branches that continuation finds in the time. Others may exist."""
    found, deadline = Findings[Branch](complete=False), Deadline(seconds)
    for curves, branch in _branches(sweep, deadline):
        points = [(curves.parameter(point), curves.equilibrium(point)) for point in branch]
        table = np.array([[value, *e.point.values()] for value, e in points])
        found.append(Branch(table, [e.stability for _, e in points], [False] * len(points)))
    return deadline.noted(found)


@np.errstate(all="ignore")
def numerical_bifurcations(sweep: Sweep, seconds: float = math.inf) -> Findings[Bifurcation]:
    """The bifurcations that continuation finds in the time. Others may exist."""
    found, deadline = Findings[Bifurcation](complete=False), Deadline(seconds)

    def numbers(event: Bifurcation) -> list[float]:
        return [event.value, *event.point.values()]

    for curves, branch in _branches(sweep, deadline):
        for event in curves.bifurcations(branch):
            if isinstance(event, str):
                found.note(event)
                continue
            same = (other for other in found if other.kind == event.kind)
            if not any(np.allclose(numbers(event), numbers(other), 1e-4, 0) for other in same):
                found.append(event)
    found.sort(key=lambda event: event.value)
    return deadline.noted(found)
