"""The stable equilibria at every node of a grid over two parameters.

Newton's method runs from many starts on a coarse lattice. Each finer lattice starts from the roots
of the one before, and every root is handed on to neighbours that lack it. The finest lattices are
solved only near a change in the equilibria or their stability; other nodes copy a neighbour.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np
import sympy as sp
from scipy import ndimage

from foodweb._analysis.numeric.equilibria import (
    invariant_faces,
    logarithmic_step,
    newton,
    reordered,
)
from foodweb._analysis.numeric.linear import linearise, with_jacobian
from foodweb._core.system import Problem, System, evaluate, log_rates

Outcome = tuple[tuple[str, ...], ...] | None  # who is present in each stable one; None: undecided

COARSEST = 6  # least intervals along a side in the first lattice
FULL = 40  # a lattice is solved at every node until a side has this many
STARTS = 32
MOST_ROOTS = 12  # on one face at one node
_AROUND = [step for step in product((-1, 0, 1), repeat=2) if any(step)]


@np.errstate(all="ignore")
def stable_sets(
    problem: Problem, grid: Mapping[sp.Symbol, np.ndarray]
) -> dict[Outcome, np.ndarray]:
    """A mask for each outcome that occurs. The grid's first parameter runs along a row."""
    system = problem.written_out({p: side.min() for p, side in grid.items()})
    xs, ys = grid.values()
    fixed = dict(zip(problem.system.parameters, problem.floats(), strict=True))
    mesh = dict(zip(grid, (m.ravel() for m in np.meshgrid(xs, ys)), strict=True))
    values = [mesh.get(p, np.float64(value)) for p, value in fixed.items()]
    vanishing = [p for p, value in zip(system.parameters, values, strict=True) if not value.all()]
    faces = [_FaceRoots(system, zeros, values) for zeros in _faces(system, vanishing)]

    nodes = np.arange(len(xs) * len(ys)).reshape(len(ys), len(xs))
    states = np.full(nodes.size, -1)  # equal where the equilibria and their stability agree
    known: dict[bytes, int] = {}
    outcomes: list[Outcome] = []
    earlier = None
    for rows, columns in _lattices(len(ys), len(xs)):
        lattice = nodes[np.ix_(rows, columns)]
        wanted = np.ones(lattice.shape, bool)
        if earlier is not None:
            old = states[nodes[np.ix_(*earlier)]]
            nearest = np.ix_(*map(np.searchsorted, earlier, (rows, columns)))
            states[lattice] = old[nearest]
            if max(old.shape) > FULL:
                wanted = _borders(old)[nearest]
        solved = np.zeros(lattice.shape, bool)
        while wanted.any():  # until each border runs between solved nodes
            solved |= wanted
            changed = [face.search(lattice, wanted, solved, earlier is None) for face in faces]
            fresh = np.unique(np.concatenate([lattice[wanted], *changed]))
            counts = np.stack([face.counts(fresh) for face in faces], axis=1)
            for node, row in zip(fresh, counts, strict=True):
                states[node] = known.setdefault(row.tobytes(), len(known))
                if len(known) > len(outcomes):
                    outcomes.append(_outcome(faces, row))
            wanted = _borders(states[lattice]) & ~solved
        earlier = rows, columns
    probes = (np.full((len(system.variables), nodes.size), x) for x in (0.0137, 0.731, 53.1))
    defined = [np.isfinite(evaluate(system, probe, 0.0, values)).all(0) for probe in probes]
    states[~np.any(defined, axis=0)] = len(outcomes)  # as for x/K at K = 0
    outcomes.append(None)
    masks: dict[Outcome, np.ndarray] = {}
    for state in np.unique(states):
        masks[outcomes[state]] = masks.get(outcomes[state], False) | (states[nodes] == state)
    return masks


def _faces(system: System, vanishing: list[sp.Symbol]) -> list[frozenset[sp.Symbol]]:
    """The sets of species that can be absent, at least where some parameters are zero."""
    bare = system.with_rates(reordered(system).without(vanishing))
    return list(dict.fromkeys([*invariant_faces(reordered(system)), *invariant_faces(bare)]))


def _lattices(*sizes: int) -> Iterator[list[np.ndarray]]:
    """The rows and columns of ever finer lattices. The last is the whole grid."""
    halvings = [max((size - 1) // COARSEST, 1).bit_length() - 1 for size in sizes]
    for level in range(max(halvings), -1, -1):
        strides = [2 ** min(level, most) for most in halvings]
        yield [np.r_[0 : size - 1 : k, size - 1] for size, k in zip(sizes, strides, strict=True)]


def _borders(states: np.ndarray) -> np.ndarray:
    return ndimage.maximum_filter(states, 3) != ndimage.minimum_filter(states, 3)


def _outcome(faces: list["_FaceRoots"], counts: np.ndarray) -> Outcome:
    stable = [face.present for face, row in zip(faces, counts, strict=True) for _ in range(row[0])]
    undecided = not stable and counts[:, -1].any()
    return None if undecided else tuple(sorted(stable, key=lambda p: (len(p), p)))


def _plain_step(relative: np.ndarray) -> np.ndarray:
    """Newton's step in the populations, which solves Lotka–Volterra equations at once."""
    return np.log(np.clip(1 + relative, 0.03, 30))


class _FaceRoots:
    """The equilibria in which the same species are absent, at the nodes solved so far."""

    def __init__(
        self, system: System, zeros: frozenset[sp.Symbol], values: list[np.ndarray]
    ) -> None:
        face = log_rates(reordered(system), zeros)
        self.present = tuple(x.name for x in face.variables)
        self._inside = np.array([x not in zeros for x in system.variables])
        self._face, self._whole, self._values = with_jacobian(face), system, values
        self._random = np.random.default_rng(0)
        self._nodes = np.zeros(0, int)  # in order, once for each root
        self._roots = np.zeros((0, len(self.present)))  # logarithms

    def search(
        self, lattice: np.ndarray, wanted: np.ndarray, solved: np.ndarray, first: bool
    ) -> np.ndarray:
        """Find the roots at the wanted nodes of a lattice. Returns the nodes that gained one."""
        if not self.present:
            return np.zeros(0, int)
        tries = STARTS if first else 4 if max(lattice.shape) < FULL else 0
        targets = np.repeat(lattice[wanted], tries)
        spread = np.exp(self._random.uniform(-1, 2, (len(targets), 1)))
        guesses = spread * self._random.normal(size=(len(targets), len(self.present)))
        gained = [self._add(targets, guesses)]
        places, padded = np.argwhere(solved) + 1, np.pad(lattice, 1, constant_values=-1)
        neighbours = np.stack([padded[tuple((places + step).T)] for step in _AROUND], axis=1)
        here = lattice[solved]
        untried = wanted[solved][:, None] | np.isin(neighbours, gained[0])
        while True:  # each node tries the roots of its best neighbour, if that has more
            lead = untried * (self._root_count(neighbours) - self._root_count(here)[:, None])
            rows = np.flatnonzero(lead.max(1) > 0)
            if not rows.size:
                return np.concatenate(gained)
            best = lead[rows].argmax(1)
            untried[rows, best] = False
            owner, roots = self._at(neighbours[rows, best])
            gained.append(self._add(here[rows][owner], roots))
            untried |= np.isin(neighbours, gained[-1])

    def counts(self, nodes: np.ndarray) -> np.ndarray:
        """For each node, how many equilibria have 0, 1, … growing directions, or are undecided."""
        size = len(self._inside)
        owner, logs = self._at(nodes)
        if not self.present:
            owner, logs = np.arange(len(nodes)), np.zeros((len(nodes), 0))
        states = np.zeros((len(owner), size))
        states[:, self._inside] = np.exp(logs)
        rates, jacobians = linearise(self._whole, states, self._values_at(nodes[owner]))
        real = np.isfinite(rates).all(1) & (rates[:, ~self._inside] == 0).all(1)
        jacobians[~np.isfinite(jacobians).all((1, 2))] = 0
        spectra = np.linalg.eigvals(jacobians)
        noise = 1e-9 * np.abs(spectra).max(1, keepdims=True, initial=0)
        growing = (spectra.real > noise).sum(1)
        growing[(growing == 0) & (spectra.real >= -noise).any(1)] = size + 1
        table = np.zeros((len(nodes), size + 2), np.int8)
        np.add.at(table, (owner[real], growing[real]), 1)
        return table

    def _root_count(self, nodes: np.ndarray) -> np.ndarray:
        return np.bincount(self._nodes, minlength=nodes.max() + 2)[nodes] * (nodes >= 0)

    def _at(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The roots at some nodes, each with the position of its node among them."""
        first, last = (np.searchsorted(self._nodes, nodes, side) for side in ("left", "right"))
        owner = np.repeat(np.arange(len(nodes)), last - first)
        rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
        return owner, self._roots[first[owner] + rank]

    def _add(self, nodes: np.ndarray, guesses: np.ndarray) -> np.ndarray:
        """Keep the new roots that some guesses lead to, and return their nodes."""
        roots, lost = np.empty_like(guesses), np.ones(len(nodes), bool)
        for advance in (_plain_step, logarithmic_step):
            roots[lost] = newton(partial(self._evaluate, nodes[lost]), guesses[lost], advance)
            lost = np.isnan(roots[:, 0])
        nodes, roots = nodes[~lost], roots[~lost]
        gained = [nodes[:0]]
        while nodes.size:
            owner, old = self._at(nodes)
            new = self._root_count(nodes) < MOST_ROOTS
            new[owner[np.abs(old - roots[owner]).max(1) < 1e-5]] = False
            nodes, roots = nodes[new], roots[new]
            distinct, first = np.unique(nodes, return_index=True)
            where = np.searchsorted(self._nodes, distinct)
            self._nodes = np.insert(self._nodes, where, distinct)
            self._roots = np.insert(self._roots, where, roots[first], axis=0)
            gained.append(distinct)
            nodes, roots = np.delete(nodes, first), np.delete(roots, first, axis=0)
        return np.concatenate(gained)

    def _evaluate(
        self, nodes: np.ndarray, rows: np.ndarray, states: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rates and their Jacobian at each state, with the parameters of `nodes[rows]`."""
        size = states.shape[1]
        table = evaluate(self._face, states.T, 0.0, self._values_at(nodes[rows])).T
        return table[:, :size], table[:, size:].reshape(-1, size, size)

    def _values_at(self, nodes: np.ndarray) -> list[np.ndarray]:
        return [value[nodes] if value.ndim else value for value in self._values]
