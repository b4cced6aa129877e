"""Where the boxes and arrows of a web go. A place (x, y), in points, is the number x + iy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from foodweb._analysis.links import Link

Places = dict[str, complex]

GAP = 38 + 40j  # between boxes, across and up
_SAME_SPECIES = ("becomes", "gives birth to", "remembers", "infects")
_BENDS = [0, 0.2, -0.2, 0.35, -0.35, 0.5, -0.5, 0.7, -0.7]
_ALONG = np.linspace(0, 1, 201)


def levels(names: Sequence[str], links: Sequence[Link]) -> dict[str, int]:
    """Trophic levels: an eater is above its food, and the stages of a species are side by side."""
    species = {name: name for name in names}
    for a, verb, b in links:
        one, other = species[a], species[b]
        if verb in _SAME_SPECIES and not {(one, other), (other, one)} & _above(links, species):
            species = {x: one if s == other else s for x, s in species.items()}
    level, above = dict.fromkeys(names, 0), _above(links, species)
    for _ in names:
        for eater, food in above:
            level[eater] = max(level[eater], level[food] + 1)
    return {name: level[species[name]] for name in names}


def _above(links: Sequence[Link], species: Mapping[str, str]) -> set[tuple[str, str]]:
    """Each species with each one below it in a food chain. A link that closes a loop is ignored."""
    order: set[tuple[str, str]] = set()
    for eater, food in ((species[a], species[b]) for a, verb, b in links if verb == "eats"):
        if eater != food and (food, eater) not in order:
            higher = {eater} | {a for a, b in order if b == eater}
            lower = {food} | {b for a, b in order if a == food}
            order |= {(a, b) for a in higher for b in lower}
    return order


def arrange(names: Sequence[str], links: Sequence[Link], size: complex) -> Places:
    """The centres of boxes of one size, around the origin."""
    level, pitch = levels(names, links), size + GAP
    pairs = sorted({(min(a, b), max(a, b)) for a, _, b in links})
    rows = [[name for name in names if level[name] == k] for k in sorted(set(level.values()))]
    if len(rows) == 1 and len(pairs) >= len(names):  # no levels, and too many links for a line
        turns = np.exp(2j * np.pi * (0.25 - np.arange(len(names)) / len(names)))
        turns /= abs(turns[1] - turns[0])
        reach = max(pitch.real, abs(size) + GAP.imag / 2)
        places = dict(zip(names, (reach * turns).tolist(), strict=True))
    else:
        slots = _slots(rows, pairs)
        places = {
            name: complex(slots[name] * pitch.real, height * pitch.imag)
            for height, row in enumerate(rows)
            for name in row
        }
    xs, ys = np.real(list(places.values())), np.imag(list(places.values()))
    middle = complex(xs.min() + xs.max(), ys.min() + ys.max()) / 2
    return {name: places[name] - middle for name in names}


def _slots(rows: list[list[str]], pairs: Sequence[tuple[str, str]]) -> dict[Any, float]:
    """Each box's place across, with every row sorted by where its members' partners lie.

    A link that passes a row takes a place in it, so that it need not bend round a box.
    """
    height = {name: k for k, row in enumerate(rows) for name in row}
    partners = {x: [y for y in height if {(x, y), (y, x)} & set(pairs)] for x in height}
    slots: dict[Any, float] = {}
    for k, row in [*enumerate(rows)] * 2:
        passing = [(a, b) for a, b in pairs if (height[a] - k) * (height[b] - k) < 0]
        pulls: dict[Any, Any] = {x: [y for y in partners[x] if height[y] != k] for x in row}
        pulls |= {pair: pair for pair in passing}
        order = sorted(pulls, key=lambda x: np.mean([slots.get(y, 0) for y in pulls[x]] or [0]))
        slots |= {x: place - (len(order) - 1) / 2 for place, x in enumerate(order)}
    return slots


def routes(
    places: Mapping[str, complex], ends: Sequence[tuple[str, str]], size: complex
) -> list[np.ndarray]:
    """For each pair of boxes a curve from edge to edge, clear of other boxes and other curves."""
    drawn: list[np.ndarray] = []

    def within(curve: np.ndarray, name: str, margin: float) -> np.ndarray:
        away = curve - places[name]
        return (abs(away.real) < size.real / 2 + margin) & (abs(away.imag) < size.imag / 2 + margin)

    for a, b in ends:
        twins = sum({a, b} == set(pair) for pair in ends)
        options = []
        for bend in _BENDS[1:] if twins == 2 else _BENDS:
            across = _ALONG + 2j * bend * _ALONG * (1 - _ALONG)
            curve = places[a] + (places[b] - places[a]) * across
            curve = curve[~within(curve, a, 2.5) & ~within(curve, b, 2.5)]
            hits = sum(within(curve, name, 5).sum() for name in places if name not in (a, b))
            near = sum((abs(curve[::4, None] - other[::2]).min(1) < 6).mean() for other in drawn)
            options.append((hits + 2 * near + abs(bend), curve))
        drawn.append(min(options, key=lambda option: option[0])[1])
    return drawn
