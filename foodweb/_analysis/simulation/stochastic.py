"""Itô equations dx = f dt + g dB, by an adaptive Milstein scheme in logarithmic coordinates.

For u = ln x, Itô's formula gives du = (f/x − s²/2) dt + s dB with s = g/x. After a Milstein step
the drift is read again, and the trapezoidal rule corrects the step. Where that correction is not
small beside the step's own move, the step is halved for that path, on the same Brownian motion.
"""

import math
from dataclasses import dataclass

import numpy as np
import sympy as sp

from foodweb._analysis.simulation.bumps import FRACTIONS, enclose, find_bumps
from foodweb._analysis.simulation.forcing import stopping_times
from foodweb._analysis.simulation.lsoda import diagnosis
from foodweb._analysis.simulation.switches import switches
from foodweb._core.system import System, evaluate, log_rates
from foodweb.errors import SimulationError

SEARCH = 24  # halvings of a step in search of a narrow window
HALVINGS = 36  # a step that is still too long after so many may have met a singularity
DEEPEST = 500  # and after so many it has
SPARE = 100_000  # halvings allowed in a run, besides `SPARE_EACH` for each step taken
SPARE_EACH = 50
EXTINCT = -300.0  # the logarithm at which a population is held once it has died out


def milstein_terms(system: System, noise: tuple[sp.Expr, ...]) -> System:
    """In logarithms: the drift of each variable, then each s, then each s s′."""
    system = System.of(system.equations, *noise)
    drift = log_rates(system, frozenset())
    spread = log_rates(system.with_rates(noise), frozenset()).rates
    terms = [f - s**2 / 2 for f, s in zip(drift.rates, spread, strict=True)]
    terms += [*spread, *(s * s.diff(x) for s, x in zip(spread, system.variables, strict=True))]
    terms = [term.replace(sp.DiracDelta, lambda *_: sp.S.Zero) for term in terms]
    return system.with_rates(terms)


def solve_noisy(
    scheme: System,
    starts: np.ndarray,
    values: list[float],
    times: np.ndarray,
    substeps: int,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The paths and their Brownian motions, each indexed by variable, path and time."""
    generator, substeps = np.random.default_rng(seed), max(substeps, 1)
    # Halving draws from a stream of its own, so that a seed gives one motion for any model.
    bridge, stops = generator.spawn(1)[0], stopping_times(scheme, values, times[-1])
    parts = sp.preorder_traversal(sp.Tuple(*scheme.rates))
    narrow = any(_narrow(part, scheme.variables) for part in parts)
    stepper = _Milstein(scheme, values, bridge, stops, narrow, SPARE)
    h = (times[1] - times[0]) / substeps
    state = np.log(starts)
    logs, motion = np.zeros((2, len(times), *state.shape))
    logs[0] = state
    with np.errstate(all="ignore"):
        terms = stepper.terms(state, 0.0)
        for k in range(1, len(times)):
            motion[k] = motion[k - 1]
            for j in range(substeps):
                jump = generator.standard_normal(state.shape)
                jump *= math.sqrt(h)
                state, terms = stepper.step(state, terms, times[k - 1] + j * h, h, jump)
                motion[k] += jump
            logs[k] = np.where(stepper.extinct(state, times[k]), -math.inf, state)
            if not (state < 150).all():
                x = scheme.variables[np.argmax(state.max(1))]
                raise SimulationError(f"on a path, {x} blows up near t = {times[k]:.6g}")
    return np.exp(logs).transpose(1, 2, 0), motion.transpose(1, 2, 0)


@dataclass
class _Milstein:
    """Steps of many paths. A state has a row for each variable, and a column for each path."""

    scheme: System
    values: list[float]
    bridge: np.random.Generator
    stops: np.ndarray  # the times at which a step must end, because of the forcing
    narrow: bool  # whether the rates may have a narrow window or bump in the state
    spare: int  # the halvings that are left
    deaths: bool = False

    def terms(self, state: np.ndarray, t: float) -> np.ndarray:
        """The drift, s and s s′, which are zero for a population that has died out."""
        terms = self._terms(state, t)
        return np.where(state == EXTINCT, 0.0, terms) if self.deaths else terms

    def step(
        self, state: np.ndarray, terms: np.ndarray, t: float, h: float, jump: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The state and its terms after a step, which pauses at each of the `stops`."""
        self.spare += SPARE_EACH
        if len(self.stops) > 2:
            first, last = np.searchsorted(self.stops, [t + 1e-9 * h, t + h - 1e-9 * h])
            for stop in self.stops[first:last]:
                part = self._part(jump, h, (stop - t) / h)
                state, terms = self._advance(state, terms, t, stop - t, part, 0)
                t, h, jump = stop, t + h - stop, jump - part
                self.spare += SPARE_EACH
        return self._advance(state, terms, t, h, jump, 0)

    def extinct(self, state: np.ndarray, t: float) -> np.ndarray:
        """Which populations have died out. They must be able to stay at zero."""
        dead = (state == EXTINCT) & self.deaths
        if dead.any():
            terms = self._terms(state, t)
            drift, spread = (terms[:2] * math.exp(EXTINCT))[:, dead]
            ito = (terms[1] ** 2 / 2 * math.exp(EXTINCT))[dead]
            feed, rounding = drift + ito, 1e-12 * ito + 1e-20
            noisy = ~(np.abs(spread) < 1e-20)
            for k in np.flatnonzero(noisy | ~(np.abs(feed) < rounding))[:1]:
                x = self.scheme.variables[np.nonzero(dead)[0][k]]
                cause = "the equations would make it negative"
                if not noisy[k] and feed[k] > 0:
                    cause = "a noisy path cannot be followed as it is fed from there"
                raise SimulationError(f"{x} reaches zero, and {cause}, near t = {t:.6g}")
        return dead

    def _terms(self, state: np.ndarray, t: float) -> np.ndarray:
        return evaluate(self.scheme, state, t, self.values).reshape(3, *state.shape)

    def _part(self, jump: np.ndarray, h: float, fraction: float) -> np.ndarray:
        """How much of a Brownian jump over time `h` comes in its first `fraction`."""
        deviation = math.sqrt(h * fraction * (1 - fraction))
        return fraction * jump + deviation * self.bridge.standard_normal(jump.shape)

    def _advance(
        self, state: np.ndarray, terms: np.ndarray, t: float, h: float, jump: np.ndarray, depth: int
    ) -> tuple[np.ndarray, np.ndarray]:
        drift, spread, bend = terms
        move = jump * jump  # in place from here: this is the inner loop
        move -= h
        move *= bend
        move *= 0.5
        move += drift * h
        move += spread * jump
        new = state + move
        later = self.terms(new, t + h)
        correction = later[0] - drift
        correction *= h / 2
        new += correction
        error = np.abs(correction, out=correction)
        # For a rate of return λ, this asks for hλ < 0.06, or 0.6 where the noise makes the move.
        allowed = np.minimum(0.03 * np.abs(move).max(0) + 1e-7, 0.25)
        fine = error <= allowed
        if not fine.all():
            fine = error <= allowed + 0.25 * np.minimum(np.abs(spread * jump), 1)
        elif not self.narrow:
            return new, later
        if self.narrow and depth < SEARCH:
            # Where noise makes the move, the steps sample a window fairly, however narrow it is.
            carried = np.where(drift * drift * h > spread * spread, move, 0)
            fine &= ~self._oversteps(state, carried, t, h)
        if fine.all():
            return new, later
        rough = np.flatnonzero(~fine.all(0))
        state, terms, jump = state[:, rough], terms[..., rough], jump[:, rough]
        if depth >= HALVINGS and (dying := self._dying(state, terms[0], t, depth)).any():
            state, self.deaths = np.where(dying, EXTINCT, state), True
            self.extinct(state, t)
            state, terms = self._advance(state, self.terms(state, t), t, h, jump, depth + 1)
        else:
            self.spare -= 1
            if self.spare < 0:
                raise SimulationError(
                    f"the step is too coarse near t = {t:.6g}, where the equations need one "
                    f"below {h:.1g}; give a smaller step, or a shorter run"
                )
            part = self._part(jump, h, 0.5)
            state, terms = self._advance(state, terms, t, h / 2, part, depth + 1)
            state, terms = self._advance(state, terms, t + h / 2, h / 2, jump - part, depth + 1)
        new[:, rough], later[..., rough] = state, terms
        return new, later

    def _oversteps(self, state: np.ndarray, move: np.ndarray, t: float, h: float) -> np.ndarray:
        """For each path, whether a straight move could pass right over a window or a bump."""
        scheme, values = self.scheme, self.values
        states, times = (
            state[:, None] + FRACTIONS[:, None] * move[:, None],
            t + FRACTIONS[:, None] * h,
        )
        moving = [switch for switch in switches(scheme) if not switch.timed]
        arguments = evaluate(scheme.with_rates(s.argument for s in moving), states, times, values)
        crossings = np.zeros(state.shape[1])
        for switch, low, high, monotone in zip(moving, *enclose(arguments), strict=True):
            changes = switch.mode(high) - switch.mode(low)
            crossings += (changes if switch.stairs else changes > 0) * np.where(monotone, 1, 2)
        return (crossings > 1) | (find_bumps(scheme, True).excess(states, times, values) > 1)

    def _dying(self, state: np.ndarray, drift: np.ndarray, t: float, depth: int) -> np.ndarray:
        """Which populations fall to zero within a very short step. Other singularities raise.

        If the drift weakens along the move, the path is only stiff, and more halving will serve.
        """
        speed = np.abs(drift).max(0)
        fastest = np.abs(drift) == speed
        ahead = self.terms(state + 0.1 * np.sign(drift) * fastest, t)[0]
        slowing = (np.abs(ahead).max(0) < speed) & (depth < DEEPEST)
        falling = fastest & (drift < -1e6) & (ahead < drift)
        for k in np.flatnonzero(~slowing & ~falling.any(0))[:1]:
            rates = np.where(np.isnan(ahead), np.nan, drift)[:, k].tolist()
            stop = diagnosis(self.scheme, t, state[:, k].tolist(), rates)
            raise SimulationError(f"on a path, {stop}")
        return falling


def _narrow(part: sp.Basic, state: tuple[sp.Symbol, ...]) -> bool:
    """Whether a part of the rates, in logarithms, can change sharply with the state.

    A power of a population cannot, nor can a denominator that holds no difference.
    """
    if not part.has(*state):
        return False
    if isinstance(part, sp.exp):
        return any(part.args[0].diff(x).has(*state) for x in state)
    if part.is_Pow and not (part.exp.is_number and 0 < part.exp <= 4):
        terms = (term for total in part.base.atoms(sp.Add) for term in total.args)
        return any(term.could_extract_minus_sign() for term in terms)
    return isinstance(part, sp.Function | sp.Max | sp.Min)
