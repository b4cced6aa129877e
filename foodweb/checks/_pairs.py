"""Line up two sides, by key and by shape, for every check that compares. Nothing is guessed.

Two mappings meet by key, at any depth. A mapping meets a flat list or a vector in its own order,
and a remark shows the pairs. Lists and matrices meet by position. Whatever could be lined up in two
ways is refused.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from foodweb.errors import ClaimError
from foodweb.notation import is_brief, latex, series

Place = tuple[str, ...]  # from the outside inwards, as in ("entry 2", "the entry for $x$")
Side = dict[str, Any] | list[Any] | np.ndarray  # an array is a number, a vector or a table


class UnlikeSizes(ClaimError):
    """The sides hold different numbers of entries."""

    def __init__(self, left: str, right: str) -> None:
        super().__init__(f"cannot compare {left} entries with {right}")
        self.left, self.right = left, right

    def __reduce__(self) -> tuple:
        return type(self), (self.left, self.right)


@dataclass(frozen=True)
class Pair:
    """Two things to compare, and what a sentence calls them. A lone pair has no name."""

    name: str
    left: Any
    right: Any


@dataclass(frozen=True)
class Arrays:
    """Two arrays of one shape, whose entries meet by position."""

    place: Place
    left: np.ndarray
    right: np.ndarray


@dataclass
class Lineup:
    """The two sides in pairs, and sentences on any pairing that the reader should see."""

    blocks: list[Arrays] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def entries(self) -> Iterator[Pair]:
        """Each pair of single entries."""
        for block in self.blocks:
            for index in np.ndindex(block.left.shape):
                name = " of ".join(reversed([*block.place, *_position(index, block.left.size)]))
                yield Pair(name, block.left[index], block.right[index])


def line_up(left: Any, right: Any, *, stretch: bool = False) -> Lineup:
    """Pair the entries of two sides, or raise `ClaimError`.

    With `stretch`, one number meets every entry of a list, a row or a column meets each one of a
    table, and a mapping on the left may have keys that the right does not ask for.
    """
    liner = _Liner(stretch)
    liner.meet(left, right, ())
    return liner.lineup


class _Liner:
    def __init__(self, stretch: bool) -> None:
        self.stretch = stretch
        self.lineup = Lineup()

    def meet(self, left: Any, right: Any, place: Place) -> None:
        if not self.stretch:
            _refuse_transposed(left, right)
        one, other = _read(left), _read(right)
        if isinstance(one, dict) and isinstance(other, dict):
            self._by_key(one, other, place)
        elif isinstance(one, np.ndarray) and isinstance(other, np.ndarray):
            self.lineup.blocks.append(Arrays(place, *self._same_shape(one, other)))
        elif isinstance(one, list) and _is_wrapped(one) and not _is_wrapped(other):
            self.meet(one[0], other, place)
        elif isinstance(other, list) and _is_wrapped(other) and not _is_wrapped(one):
            self.meet(one, other[0], place)
        elif isinstance(one, dict):
            for key, partner in self._in_order(one, other).items():
                self.meet(one[key], partner, (*place, _entry_for(key)))
        elif isinstance(other, dict):
            for key, partner in self._in_order(other, one).items():
                self.meet(partner, other[key], (*place, _entry_for(key)))
        else:
            self._by_position(one, other, place)

    def _by_key(self, one: dict[str, Any], other: dict[str, Any], place: Place) -> None:
        missing = [key for key in other if key not in one]
        spare = [key for key in one if key not in other]
        if not self.stretch and (missing or spare):
            raise ClaimError(f"cannot compare the keys {list(one)} with {list(other)}")
        if missing:
            raise ClaimError(f"the point found has no value for {', '.join(missing)}")
        if spare:
            self._remark(f"No value is stated for {series([_key(key) for key in spare], 'or')}.")
        for key in one:
            if key in other:
                self.meet(one[key], other[key], (*place, _entry_for(key)))

    def _in_order(self, mapping: dict[str, Any], other: Any) -> dict[str, Any]:
        """The entries of a flat list or a vector, under the keys of a mapping."""
        if not isinstance(other, np.ndarray) or not _is_flat(other):
            raise ClaimError(
                f"a mapping with the keys {list(mapping)} meets another mapping or a flat list, "
                "but not a table or a list of several mappings; choose one, or name its entries"
            )
        if other.ndim == 0 and self.stretch:
            return dict.fromkeys(mapping, other)
        if other.size != len(mapping):
            raise UnlikeSizes(str(len(mapping)), str(other.size))
        partners = dict(zip(mapping, other.flat, strict=True))
        if other.ndim:
            pairs = [_pair(key, k, value) for k, (key, value) in enumerate(partners.items(), 1)]
            self._remark(f"The keys meet the list in their order: {series(pairs)}.")
        return partners

    def _by_position(self, one: Any, other: Any, place: Place) -> None:
        """Lists whose parts differ in shape, or hold mappings."""
        if self.stretch and _is_single(one):
            one = [one] * len(other)
        if self.stretch and _is_single(other):
            other = [other] * len(one)
        first, second = ([side] if _is_single(side) else list(side) for side in (one, other))
        pairs = list(zip(first, second, strict=False))
        if len(first) != len(second):
            pairs = _grouped(first, second)
        for k, (left, right) in enumerate(pairs):
            self.meet(left, right, (*place, *_position((k,), len(pairs))))

    def _same_shape(self, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, ...]:
        if one.squeeze().shape == other.squeeze().shape:
            return one.squeeze(), other.squeeze()
        sizes = [" × ".join(map(str, side.shape or [1])) for side in (one, other)]
        if self.stretch and _stretches(one, other) + _stretches(other, one) == 1:
            return tuple(np.broadcast_arrays(one, other))
        vectors = [side for side in (one, other) if _is_flat(side)]
        fits_an_axis = len(vectors) == 1 and vectors[0].size in _table(one, other).shape
        if one.size == other.size or (self.stretch and fits_an_axis):
            raise ClaimError(
                f"the shapes {sizes[0]} and {sizes[1]} could be lined up in more than one way; "
                "give both sides the same shape"
            )
        if len(vectors) == 2:
            raise UnlikeSizes(str(one.size), str(other.size))
        raise UnlikeSizes(*sizes)

    def _remark(self, text: str) -> None:
        if text not in self.lineup.remarks:
            self.lineup.remarks.append(text)


def _grouped(first: list[Any], second: list[Any]) -> list[tuple[Any, Any]]:
    """Pair each part with the run of parts that spells it out, as in [v, c] and [a, b, c]."""
    if _count(first) != _count(second):
        raise UnlikeSizes(str(_count(first)), str(_count(second)))
    pairs = []
    while first and second:
        size = max(_count(first[0]), _count(second[0]))
        (left, first), (right, second) = _split(first, size), _split(second, size)
        pairs.append((left, right))
    return pairs


def _split(parts: list[Any], size: int) -> tuple[Any, list[Any]]:
    """The first parts, which together hold `size` entries, and the rest."""
    for end in range(1, len(parts) + 1):
        if _count(parts[:end]) == size:
            return parts[0] if end == 1 else parts[:end], parts[end:]
    raise ClaimError("cannot compare lists that are nested in different ways")


def _count(value: Any) -> int:
    """The number of single entries."""
    side = _read(value)
    if isinstance(side, np.ndarray):
        return side.size
    return sum(map(_count, side.values() if isinstance(side, dict) else side))


def _read(value: Any) -> Side:
    """A mapping by the names of its keys, a regular block as an array, and else a list of parts."""
    if isinstance(value, Mapping | sp.Dict):
        return _by_name(value)
    if isinstance(value, Set | sp.FiniteSet):
        raise ClaimError("a set has no order, so its entries cannot be paired; use a sorted list")
    if isinstance(value, sp.MatrixBase | sp.NDimArray):
        return np.array(value.tolist(), dtype=object).reshape(value.shape)
    if np.ma.is_masked(value):
        raise ClaimError("a masked entry cannot be compared; select the entries that you mean")
    if isinstance(value, sp.Poly):
        return _read(value.as_expr())
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value
    if isinstance(value, np.ndarray):
        return _read(value.tolist())
    if isinstance(value, list | tuple | range | sp.Tuple):
        return _stacked(list(value))
    if hasattr(value, "__array__") and not np.isscalar(value):
        return _read(np.asarray(value))
    return np.array([value], dtype=object).reshape(())


def _stacked(parts: list[Any]) -> Side:
    blocks = [_read(part) for part in parts]
    shapes = {block.shape if isinstance(block, np.ndarray) else None for block in blocks}
    # A list of columns is not the table that has them as rows.
    columns = any(shape and len(shape) == 2 and shape[0] > shape[1] == 1 for shape in shapes)
    if None in shapes or len(shapes) > 1 or (columns and len(parts) > 1):
        return parts
    if not parts:
        return np.array([])
    return np.stack([np.asarray(block) for block in blocks])


def _by_name(mapping: Any) -> dict[str, Any]:
    named: dict[str, Any] = {}
    for key, value in mapping.items():
        name = " ".join(map(str, key)) if isinstance(key, tuple | sp.Tuple) else str(key)
        if name in named:
            raise ClaimError(f"a mapping has two keys named {name}")
        named[name] = value
    return named


def _refuse_transposed(left: Any, right: Any) -> None:
    matrices = isinstance(left, sp.MatrixBase) and isinstance(right, sp.MatrixBase)
    if matrices and left.shape != right.shape:
        raise ClaimError(f"cannot compare matrices of the shapes {left.shape} and {right.shape}")


def _stretches(small: np.ndarray, large: np.ndarray) -> bool:
    """Whether one array can be repeated to fill another, and in one way only."""
    if small.ndim == 0:
        return large.size > 0
    if _is_flat(large) or small.ndim > large.ndim:
        return False
    if small.ndim == large.ndim:  # a row or a column, which says itself how it lies
        return all(m in (1, n) for m, n in zip(small.shape, large.shape, strict=True))
    starts = range(large.ndim - small.ndim + 1)
    fits = [large.shape[k : k + small.ndim] == small.shape for k in starts]
    return fits[-1] and sum(fits) == 1


def _table(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return other if _is_flat(one) else one


def _is_flat(block: np.ndarray) -> bool:
    return block.squeeze().ndim <= 1


def _is_single(side: Side) -> bool:
    return isinstance(side, np.ndarray) and side.ndim == 0


def _is_wrapped(side: Any) -> bool:
    """Whether a list holds just one mapping or other irregular part, as `closed_forms` gives."""
    return isinstance(side, list) and len(side) == 1


def _position(index: tuple[int, ...], size: int) -> Place:
    if size == 1:
        return ()
    if len(index) == 2:
        return (f"row {index[0] + 1}, column {index[1] + 1}",)
    return tuple(f"entry {k + 1}" for k in index)


def _key(name: str) -> str:
    return f"${latex(sp.Symbol(name))}$" if name.isidentifier() else f"“{name}”"


def _entry_for(name: str) -> str:
    return f"the entry for {_key(name)}"


def _pair(name: str, position: int, value: Any) -> str:
    if isinstance(value, int | float | sp.Expr) and is_brief(value):
        return f"{_key(name)} with ${latex(value)}$"
    return f"{_key(name)} with entry {position}"
