"""Legends that cover no data: inside the axes where there is room, and otherwise above them."""

import io
from collections.abc import Callable, Iterable
from functools import partial
from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox

# The handles of each figure's shared legend. A legend keeps only copies, without their ids.
_HANDLES: WeakKeyDictionary[Any, list[Any]] = WeakKeyDictionary()


def legend(ax: Axes) -> None:
    """Give axes a legend with each label once."""
    entries = dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))
    if entries:
        ax.legend(entries.values(), entries.keys())


def shared_entries(figure: Any) -> list[Any]:
    """The handles in the legend above a figure."""
    return [handle for old in figure.legends for handle in _HANDLES.get(old, [])]


def shared(figure: Any, handles: Iterable[Any], title: str = "") -> None:
    """Add to the one legend above a figure, which has as many columns as fit."""
    entries = {handle.get_label(): handle for handle in [*shared_entries(figure), *handles]}
    for old in [old for old in figure.legends if old in _HANDLES]:
        title = title or old.get_title().get_text()
        old.remove()
    place = partial(figure.legend, loc="outside upper center", columnspacing=1.4)
    if entries:
        _HANDLES[_widest(place, entries, title, 0.98 * figure.bbox.width)] = list(entries.values())


def _widest(place: Callable[..., Legend], entries: dict, title: str, width: float) -> Legend:
    """A legend in as many columns as fit in a width."""
    for rows in count(1):
        columns = -(-len(entries) // rows)
        box = place(entries.values(), entries, ncols=columns, title=title, title_fontsize=9.5)
        if columns == 1 or box.get_window_extent().width < width:
            break
        box.remove()
    return box


def move_off_data(figure: Any) -> None:
    """Move the legends that hide data: above the figure if all are alike, or above their axes."""
    boxes = {ax: ax.get_legend() for ax in figure.axes if ax.get_legend()}
    hiding = _covering_data(figure, boxes) if boxes else []
    alike = len(set(map(_appearance, boxes.values()))) == 1
    for ax in hiding:
        box, title = boxes[ax], boxes[ax].get_title().get_text()
        texts = [text.get_text() for text in box.get_texts()]
        entries: dict[str, Any] = dict(zip(texts, box.legend_handles, strict=True))
        if alike and all(old in _HANDLES for old in figure.legends):
            for text, handle in entries.items():
                handle.set_label(text)
            for other in boxes.values():
                other.remove()
            return shared(figure, entries.values(), title)
        heading = ax.title.get_window_extent().height if ax.get_title() else 0
        top = 1 + 1.6 * heading / ax.bbox.height
        above = {"loc": "lower center", "bbox_to_anchor": (0.5, top), "borderaxespad": 0.2}
        _widest(partial(ax.legend, columnspacing=1, **above), entries, title, 1.05 * ax.bbox.width)


def _appearance(box: Any) -> str:
    """What tells the entries of a legend apart."""
    getters = ("get_color", "get_facecolor", "get_linestyle", "get_marker")
    styles = [getattr(h, g)() for h in box.legend_handles for g in getters if hasattr(h, g)]
    return str([*styles, *(text.get_text() for text in box.get_texts())])


def _covering_data(figure: Any, boxes: dict[Axes, Legend]) -> list[Axes]:
    """The axes that have ink under their legend, as a drawing without the legends shows."""
    for box in boxes.values():
        box.set_visible(False)
    picture = io.BytesIO()
    figure.savefig(picture, format="rgba", dpi="figure", facecolor="white")
    pixels = np.frombuffer(picture.getvalue(), np.uint8).reshape(-1, int(figure.bbox.width), 4)
    found = []
    for ax, box in boxes.items():
        box.set_visible(True)
        if common := Bbox.intersection(box.get_window_extent(), ax.bbox.padded(-2)):
            left, bottom, right, top = map(int, common.extents)
            if (pixels[::-1][bottom:top, left:right] < 250).any():
                found.append(ax)
    return found
