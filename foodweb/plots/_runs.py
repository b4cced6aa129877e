"""Solutions, against time and in the plane."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from foodweb._core.reading import split_names
from foodweb.errors import FoodwebError, ModelError
from foodweb.model import Model
from foodweb.notation import label
from foodweb.plots._legends import legend
from foodweb.plots._regions import name_points
from foodweb.plots._style import COLOURS, DASHES, panels
from foodweb.results import Equilibrium, Run

_MARKERS = {"stable": ("o", "black"), "unstable": ("o", "white")}


def series(ax: Axes, run: Run, names: str | None = None, *, log: bool = False) -> None:
    """Draw variables, by default all, against time. Of many runs or paths, each gets a thin line.

    Example:
        >>> model = Model.bundled("farhan")
        >>> series(panels(), model.simulate(until=20), "x y")
    """
    if not isinstance(run, Run):
        raise FoodwebError(f"a series is drawn from one `Run`, not from a {type(run).__name__}")
    for k, name in enumerate(split_names(names) if names else run.end):
        lines = ax.plot(run.t, run[name].T, DASHES[k % 4], color=COLOURS[k % 8], **_thin(run[name]))
        lines[0].set_label(label(name))
    ax.set(xlabel="time $t$", ylabel="population", yscale="log" if log else "linear")
    for handle in ax.legend().legend_handles:
        handle.set_alpha(1)  # type: ignore[union-attr]


def _thin(rows: np.ndarray) -> dict[str, Any]:
    """The style of a line that is one of many."""
    count = len(np.atleast_2d(rows))
    return {"linewidth": 0.8, "alpha": float(np.clip(2 / count**0.5, 0.1, 1))} if count > 1 else {}


def portrait(
    ax: Axes,
    runs: Run | Sequence[Run],
    names: str,
    equilibria: Iterable[Equilibrium] = (),
    *,
    log: bool = False,
    labels: Mapping[str, str] | None = None,
) -> None:
    """Draw runs in the plane of two variables, with their starts and the equilibria.

    An unstable equilibrium far from the runs is left out, so that they fill the frame. `labels`
    names equilibria by their positive variables, as in `{"x y": "$P_3$", "": "origin"}`.

    Example:
        >>> model = Model.bundled("farhan")
        >>> portrait(panels(), model.simulate(), "x y", model.equilibria(), labels={"x": "$P_1$"})
    """
    if len(split_names(names)) != 2:
        raise FoodwebError(f"a portrait needs two variables, as in 'x y', not {names!r}")
    x, y = names.split()
    for k, run in enumerate([runs] if isinstance(runs, Run) else runs):
        colour, xs, ys = COLOURS[k % 8], run[x].T, run[y].T
        ax.plot(xs, ys, color=colour, **_thin(run[x]) or {"linewidth": 1.1})
        ax.plot(xs[0], ys[0], "s", color=colour, markersize=5, label="start")
    low, high = ax.dataLim.get_points()
    words = {frozenset(present.split()): text for present, text in (labels or {}).items()}
    named: dict[tuple[float, ...], list[str]] = {}  # equilibria may coincide in the plane
    for e in sorted(equilibria, key=lambda e: e.stability == "stable"):
        place = np.array([e.point.get(name, np.nan) for name in (x, y)], float)
        near = (np.abs(place - (low + high) / 2) <= 1.5 * (high - low)).all()
        if (near or e.stability == "stable") and (place > 0 if log else place >= 0).all():
            marker, fill = _MARKERS.get(e.stability, ("D", "grey"))
            ax.plot(*place, marker, color="black", markerfacecolor=fill, label=e.stability)
            if text := words.get(frozenset(e.present)):
                named.setdefault(tuple(place), []).append(text)
    scale = "log" if log else "linear"
    ax.set(xlabel=label(x), ylabel=label(y), xscale=scale, yscale=scale)
    if named:
        ax.margins(0.1)
        name_points(ax, [(", ".join(texts), place) for place, texts in named.items()])
    legend(ax)


def trajectory(
    model: Model,
    runs: Run | Sequence[Run],
    names: str,
    *,
    log: bool = False,
    labels: Mapping[str, str] | None = None,
) -> Figure:
    """The first run's time series, beside a `portrait` in the plane of two variables.

    The equilibria are left out where they are no fixed set of points: if the model is forced, if
    they fill a line, or if the runs differ in a parameter.

    Example:
        >>> model = Model.bundled("farhan")
        >>> figure = trajectory(model, model.simulate(until=20), "x z")
    """
    runs = [runs] if isinstance(runs, Run) else list(runs)
    if not runs:
        raise FoodwebError("there is no run to draw")
    equilibria: Sequence[Equilibrium] = ()
    if not getattr(runs[0].auxiliary, "varied", None):
        with suppress(ModelError):
            equilibria = model.equilibria()
    left, right = panels(2)
    series(left, runs[0], log=log)
    portrait(right, runs, names, equilibria, log=log, labels=labels)
    return left.figure
