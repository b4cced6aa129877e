"""A model's web: a box for each variable, and an arrow for each link."""

import textwrap
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from foodweb._analysis.links import find_links
from foodweb.model import Model, problem_of
from foodweb.notation import label
from foodweb.plots import _layout
from foodweb.plots._legends import shared
from foodweb.plots._style import COLOURS, panels

SCALE = 1.25  # of a web that has a figure to itself


class _Arrow(NamedTuple):
    text: str
    colour: str
    dashes: Any
    head: str  # a matplotlib marker
    backwards: bool = False  # it points at the subject of the link

    @property
    def style(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": self.dashes, "linewidth": 1.3}


_ARROWS = {
    "eats": _Arrow("is eaten by", "#222222", "-", ">", backwards=True),
    "competes with": _Arrow("competes with", COLOURS[1], "-", "|"),
    "harms": _Arrow("harms", COLOURS[1], (0, (3, 1.5)), "|"),
    "helps": _Arrow("helps", COLOURS[2], "-", "o"),
    "becomes": _Arrow("becomes", COLOURS[0], (0, (4, 1.5)), ">"),
    "gives birth to": _Arrow("gives birth to", COLOURS[2], (0, (4, 1, 1, 1)), ">"),
    "produces": _Arrow("produces", COLOURS[4], (0, (4, 1, 1, 1)), ">"),
    "infects": _Arrow("infects", COLOURS[3], "-", "D"),
    "remembers": _Arrow("is remembered as", "#777777", (0, (1, 1.5)), ">", backwards=True),
}


def links(model: Model, *, infected: str | None = None) -> list[tuple[str, str, str]]:
    """Who does what to whom, read from the equations: a list of (subject, verb, object).

    - "eats": the object loses by their meeting, and the subject or its young gain.
    - "competes with": both lose. The pair is listed once.
    - "harms", "helps": the object loses or gains, and no other verb accounts for it.
    - "becomes": what leaves the subject enters the object, as in maturing or recovering.
    - "produces": the subject adds to the object at no loss. It is "gives birth to" if the object
      becomes the subject in time.
    - "remembers": the subject m obeys m' = k (x − m). Its effects are credited to x.
    - "infects": the subject turns the object into an infected class.

    Infection and predation can have the very same equations. So `infected` names the infected
    classes; by default they are those with names such as I, E, I2 or x_i. Signs are taken at the
    model's values, and a parameter without one counts as positive and below 1. A variable that
    only modifies a link between two others, as in a shared denominator, gets no link for it.

    Example:
        >>> links(Model.bundled("stage-prey"))
        [('x1', 'becomes', 'x2'), ('x3', 'eats', 'x1'), ('x3', 'eats', 'x2')]
    """
    problem = problem_of(model)
    return find_links(problem, None if infected is None else problem.present(infected))


def web(
    model: Model,
    ax: Axes | None = None,
    *,
    labels: Mapping[Any, str] | None = None,
    infected: str | None = None,
) -> Figure:
    """Draw the `links` of a model, with each eater above its food, and return the figure.

    `labels` gives variables a few words each. The drawing, text included, scales to fit its axes.
    Webs in one figure share a legend, and with `sharex=True, sharey=True` a scale.

    Example:
        >>> figure = web(Model.bundled("farhan"), labels={"x": "prey", "z": "top predator"})
    """
    problem, found = problem_of(model), links(model, infected=infected)
    words = problem.by_variable(labels or {})
    texts = {name: _lettering(name, str(words.get(name, ""))) for name in problem.names}
    extents = np.array([np.ptp(_outline(text), axis=0) for text in texts.values()])
    size = complex(*np.maximum(extents.max(0) + 11, 26))
    places = _layout.arrange(problem.names, found, size)
    ends = [(b, a) if _ARROWS[verb].backwards else (a, b) for a, verb, b in found]

    alone = ax is None
    ax = ax or panels()
    memories = {a for a, verb, _ in found if verb == "remembers"}
    for name, place in places.items():
        _draw_box(ax, place, size, texts[name], faint=name in memories)
    for (_, verb, _), curve in zip(found, _layout.routes(places, ends, size), strict=True):
        _draw_arrow(ax, curve, verb)
    ax.update_datalim([(-60, -30), (60, 30)])  # so that a web of one is not magnified
    ax.margins(0.04)
    ax.set_aspect("equal")
    ax.set_axis_off()
    figure: Any = ax.figure
    if alone:
        width, height = np.array(ax.dataLim.size) * SCALE / 72
        shrink = min(1, 7.4 / width)
        figure.set_size_inches(max(shrink * width, 4.6), shrink * height + 0.6)
    verbs = {verb for _, verb, _ in found}
    shared(figure, [_key(arrow) for verb, arrow in _ARROWS.items() if verb in verbs])
    return figure


def _lettering(name: str, words: str) -> Path:
    """The outline of a variable's symbol above its words, centred on the origin."""
    lines = [words] if "$" in words else textwrap.wrap(words, 12, break_long_words=False)
    paths = [TextPath((0, 0), label(name), size=15)]
    paths += [TextPath((0, -14 - 10.5 * k), line, size=9) for k, line in enumerate(lines)]
    centred = [p.transformed(Affine2D().translate(-_centre(p)[0], 0)) for p in paths]
    whole = Path.make_compound_path(*centred)
    return whole.transformed(Affine2D().translate(0, -_centre(whole)[1]))


def _centre(path: Path) -> np.ndarray:
    return (_outline(path).min(0) + _outline(path).max(0)) / 2


def _outline(path: Path) -> np.ndarray:
    """The control points of some lettering. They bound it, and are far quicker than its extents."""
    return np.asarray(path.vertices)[np.asarray(path.codes) != Path.CLOSEPOLY]


def _draw_box(ax: Axes, place: complex, size: complex, text: Path, faint: bool) -> None:
    corner = place - size / 2
    box = FancyBboxPatch(
        (corner.real, corner.imag),
        size.real,
        size.imag,
        boxstyle="round,pad=0,rounding_size=7",
        facecolor="white" if faint else "#f3f1ea",
        edgecolor="#777777",
        linestyle=":" if faint else "-",
        linewidth=0.9,
    )
    ax.add_patch(box)
    moved = text.transformed(Affine2D().translate(place.real, place.imag))
    ax.add_artist(PathPatch(moved, facecolor="black", linewidth=0, snap=False, in_layout=False))


def _draw_arrow(ax: Axes, curve: np.ndarray, verb: str) -> None:
    arrow = _ARROWS[verb]
    outline = {  # of a head whose tip is at 0, and which points along the real axis
        ">": np.array([0, -7.5 + 3.2j, -7.5 - 3.2j]),
        "|": np.array([4.5j, -1.6 + 4.5j, -1.6 - 4.5j, -4.5j]),
        "o": 3 * np.exp(2j * np.pi * np.arange(24) / 24) - 3,
        "D": np.array([0, -4 + 3.2j, -8, -4 - 3.2j]),
    }[arrow.head]
    for way in (-1, -1) if verb == "competes with" else (1,):
        curve = curve[::way]
        tip = curve[-1]
        curve = curve[abs(curve - tip) > -0.7 * outline.real.min()]
        head = tip + outline * (tip - curve[-1]) / abs(tip - curve[-1])
        ax.add_patch(Polygon(np.c_[head.real, head.imag], color=arrow.colour, linewidth=0))
    ax.plot(curve.real, curve.imag, **arrow.style)


def _key(arrow: _Arrow) -> Line2D:
    """An arrow's entry in the legend."""
    size, width = (8, 1.5) if arrow.head == "|" else (5, 1)
    return Line2D([], [], marker=arrow.head, ms=size, mew=width, label=arrow.text, **arrow.style)
