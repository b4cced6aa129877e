"""Maps over two parameters: masks, their colours, and marked points."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.contour import ContourSet
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from foodweb._claims.journal import UNSEEN, setting
from foodweb.errors import FoodwebError
from foodweb.notation import label
from foodweb.plots._legends import shared, shared_entries
from foodweb.plots._style import FILLS

_HATCHES = ["", "//", "..", "\\\\", "xx", "oo"]  # for when a meaning runs out of shades
_INK = "#444444"


def on_grid(formula: sp.Basic, grid: Mapping[sp.Symbol, np.ndarray]) -> np.ndarray:
    """A formula or relation on the grid of two symbols; the first runs along a row.

    Example:
        >>> a, b = sp.symbols("a b")
        >>> on_grid(a > b, {a: np.array([1, 3]), b: np.array([2])}).tolist()
        [[False, True]]
    """
    mesh, axes = np.meshgrid(*grid.values()), {str(key): sp.Dummy(real=True) for key in grid}
    formula = sp.sympify(formula, strict=True)
    if unknown := sorted({s.name for s in formula.free_symbols} - set(axes)):
        raise FoodwebError(f"the grid gives no value for {', '.join(unknown)}")
    if isinstance(formula, sp.And | sp.Or):
        join = np.all if isinstance(formula, sp.And) else np.any
        return join([on_grid(part, grid) for part in formula.args], axis=0)
    with np.errstate(all="ignore"):
        formula = formula.xreplace({s: axes[s.name] for s in formula.free_symbols})
        values = sp.lambdify(list(axes.values()), formula, "numpy", cse=True)(*mesh)
    return np.broadcast_to(values, mesh[0].shape)


def regions(
    ax: Axes,
    grid: Mapping[sp.Symbol, np.ndarray],
    masks: Mapping[str, Any],
    meanings: Mapping[str, str] | None = None,
) -> None:
    """Colour and name the parts of a grid. Each mask is an array like those of `on_grid`.

    A region's colour follows from its meaning: "stable" is light blue, "global" (proved globally
    stable) dark blue, "unstable" orange, "bistable" purple, "wrong" (a claim fails) red, and
    "other" grey or yellow. Regions that are "excluded" (a species dies out) are green, brown,
    yellow and teal in turn. `meanings` gives them by name. A name left out of it has the meaning
    that is its first word, or else "other".

    Where masks overlap, the first wins. A second call paints over the map and adds to its legend.

    Example:
        >>> a, b = sp.symbols("a b")
        >>> grid = dict.fromkeys((a, b), np.linspace(0, 1, 50))
        >>> regions(panels(), grid, {"a wins": on_grid(a > b, grid)}, {"a wins": "excluded"})
    """
    (x, xs), (y, ys) = grid.items()
    masks = {name: np.asarray(mask) for name, mask in masks.items()}
    patches = _patches(ax, _meanings(masks, meanings or {}))
    for patch, mask in zip(patches, masks.values(), strict=True):
        if np.shape(mask) != (len(ys), len(xs)):
            raise FoodwebError(
                f"the mask “{patch.get_label()}” has the shape {np.shape(mask)}, "
                f"and the grid {(len(ys), len(xs))}"
            )
    index = np.select(list(masks.values()), list(range(len(masks))), np.nan)
    colours = ListedColormap([patch.get_facecolor() for patch in patches])
    ax.pcolormesh(xs, ys, index, cmap=colours, vmin=-0.5, vmax=len(masks) - 0.5, rasterized=True)
    for k, (patch, mask) in enumerate(zip(patches, masks.values(), strict=True)):
        if mask.any() and patch.get_hatch():
            ax.contourf(xs, ys, index == k, [0.5, 1.5], colors="none", hatches=[patch.get_hatch()])
        if mask.any() and not mask.all():
            ax.contour(xs, ys, mask, [0.5], colors=_INK, linewidths=0.5)
    shared(ax.figure, patches)
    ax.set(xlabel=label(x), ylabel=label(y), xlim=(xs[0], xs[-1]), ylim=(ys[0], ys[-1]))


def _meanings(masks: Mapping[str, Any], given: Mapping[str, str]) -> dict[str, str]:
    for name, meaning in given.items():
        if name not in masks:
            raise FoodwebError(f"there is no region “{name}”; they are {', '.join(masks)}")
        if meaning not in FILLS:
            raise FoodwebError(f"a region cannot mean {meaning!r}; choose from {', '.join(FILLS)}")
    first = {name: name.partition(" ")[0].rstrip(":;,").lower() for name in masks}
    return {
        name: given.get(name, word if word in FILLS else "other") for name, word in first.items()
    }


def _patches(ax: Axes, meanings: Mapping[str, str]) -> list[Patch]:
    """A legend entry for each region, unlike those of the other regions in the figure."""
    known = {entry.get_label(): entry for entry in shared_entries(ax.figure)}
    used = Counter(entry.get_gid() for entry in known.values())
    for name, meaning in meanings.items():
        if name not in known:
            styles = list(product(_HATCHES, FILLS[meaning]))
            hatch, fill = styles[used[meaning] % len(styles)]
            used[meaning] += 1
            known[name] = Patch(
                facecolor=fill, edgecolor=_INK, linewidth=0.5, hatch=hatch, label=name, gid=meaning
            )
    return [known[name] for name in meanings]


def mark(ax: Axes, points: Mapping[str, tuple[Any, Any]]) -> None:
    """Mark points and label them. Call it last: each label goes where there is room for it.

    Example:
        >>> mark(panels(), {"Figure 5": (0.2, 0.2), "counterexample": (0.1, 0.1)})
    """
    places = [(name, (float(x), float(y))) for name, (x, y) in points.items()]
    for _, place in places:
        ax.plot(*place, "o", color="black", markeredgecolor="white", markersize=6, zorder=4)
    name_points(ax, places)


def name_points(ax: Axes, places: Sequence[tuple[str, Any]]) -> None:
    """Put each name beside its point, clear of other names and if possible of the lines."""
    card = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.8, "linewidth": 0}
    label_at = partial(ax.annotate, xytext=(6, 6), textcoords="offset points", size=9.5, bbox=card)
    if setting(UNSEEN):  # finding room needs a whole layout; but a notebook may save the figure
        for name, place in places:
            label_at(name, place)
        return
    figure: Any = ax.figure
    figure.draw_without_rendering()
    borders = [
        ax.transData.transform(path.vertices)
        for lines in ax.collections
        if isinstance(lines, ContourSet)
        for path in lines.get_paths()
    ]
    borders += [ax.transData.transform(line.get_xydata()) for line in ax.lines]
    taken = [text.get_window_extent() for text in ax.texts]
    taken += [Bbox([p, p]).padded(4) for p in (ax.transData.transform(p) for _, p in places)]
    for name, place in places:
        text = label_at(name, place)
        text.set_in_layout(False)
        options = []
        for reach, up, right in product((6, 18), (1, -1), (1, -1, 0)):
            option = {
                "position": (6 * right, reach * up),
                "ha": ["center", "left", "right"][right],
                "va": "bottom" if up > 0 else "top",
            }
            text.set(**option)
            box = text.get_window_extent().padded(2)
            inside = all(ax.bbox.contains(*corner) for corner in box.corners())
            hidden = any(box.count_contains(border) for border in borders)
            cost = box.count_overlaps(taken) + 2 * (not inside) + 0.3 * hidden + 0.5 * (reach > 10)
            options.append((cost, option, box))
        _, best, box = min(options, key=lambda option: option[0])
        text.set(**best)
        taken.append(box)
