"""`explore`, and the `Explorer` through which Python reads and moves the sliders."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp

from foodweb._claims.journal import UNSEEN, setting
from foodweb._core.system import Named
from foodweb.errors import ModelError
from foodweb.explorer._description import controls, formulas, pictures, shown_names
from foodweb.explorer._mathml import equations
from foodweb.explorer._page import element
from foodweb.explorer._predictions import Prediction
from foodweb.explorer._scripts import PAGE_SCRIPT, STYLE_SHEET
from foodweb.explorer._state import State
from foodweb.model import Model, model_of, problem_of


class Explorer:
    """What `explore` returns. It displays itself in a notebook, and `page()` is a web page.

    Python and a live notebook's sliders share one state. All of this works with no browser too.
    """

    def __init__(
        self,
        spec: dict[str, Any],
        opening: State,
        presets: Mapping[str, State],
        mathml: Callable[[], str],
    ) -> None:
        self._spec, self._state, self._presets, self._mathml = spec, opening, presets, mathml
        self._along: int | None = None  # the slider that `set` moved last
        self._callbacks: list[Callable[[Explorer], object]] = []
        self._widget: Any = None  # made when it is first displayed

    @property
    def model(self) -> Model:
        """The model at the explorer's present values, with its start as the initial values.

        The values are exact: a box that holds 13/7 gives 13/7.
        """
        return model_of(self._state.problem)

    def set(self, values: Named | str | None = None, /, **named: Any) -> None:
        """Change parameters, starting values or `until`. A value may lie beyond its slider.

        They are given by name, or in a mapping. A preset's name loads that preset, before any
        named values. If one value is refused, nothing changes.

        Example:
            >>> explorer = explore(Model.bundled("farhan"), {"a": (0.1, 5)})
            >>> explorer.set(a="13/7", x=0.5, until=200)
            >>> explorer.model.parameters["a"], explorer.model.initial["x"]
            (13/7, 1/2)
        """
        state = self._state
        if isinstance(values, str):
            state, values = self._preset(values), None
        if not isinstance(values, Mapping | None):
            raise ModelError(f"set takes values by name, or a preset's name, not {values!r}")
        changes = {**(values or {}), **named}
        state = state.changed(changes)
        if unused := sorted(state.values.keys() - self._state.values.keys()):
            raise ModelError(f"{unused[0]} had no value when the explorer was made, and is unused")
        sliders = [slider["name"] for slider in self._spec["sliders"]]
        touched = [sliders.index(name) for name in map(state.name, changes) if name in sliders]
        if touched:
            self._along = touched[-1]
        is_new, self._state = state != self._state, state
        if self._widget is not None:
            along = {"along": self._along} if touched else {}
            self._widget.state = self._widget.state | state.texts() | along
        if is_new:
            self._notify()

    def observe(self, callback: Callable[["Explorer"], object]) -> None:
        """Call `callback(explorer)` once after each change, whether by `set` or by a reader.

        A change is one of a parameter, the start or the length of the run.

        Example:
            >>> explorer = explore(Model.bundled("farhan"), {"a": (0.1, 5)})
            >>> explorer.observe(lambda moved: print(moved.model.parameters["a"]))
            >>> explorer.set(a=0.25, d=0.1)
            1/4
        """
        if not callable(callback):
            raise ModelError(f"observe takes a function of the explorer, not {callback!r}")
        self._callbacks.append(callback)

    def page(self, title: str = "foodweb explorer") -> str:
        """A self-contained HTML page: the equations, and the explorer at its present state."""
        return (
            '<!doctype html><html lang="en"><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{html.escape(title)}</title><style>{STYLE_SHEET}</style>"
            f'<body class="fw-alone"><main><h1>{html.escape(title)}</h1>{self._mathml()}'
            f"{self._element()}</main><script>{PAGE_SCRIPT}</script></body></html>\n"
        )

    def _preset(self, name: str) -> State:
        if name not in self._presets:
            known = ", ".join(map(repr, self._presets)) or "none"
            raise ModelError(f"the explorer has no preset {name!r}; it has {known}")
        return self._presets[name]

    def _notify(self) -> None:
        for callback in list(self._callbacks):
            callback(self)

    def _follow(self, change: Mapping[str, Any]) -> None:
        """Take up what a reader did in the widget."""
        state = self._state.following(change["new"])
        if state != self._state:
            self._state = state
            self._notify()

    def _element(self) -> str:
        return element(self._spec | {"opening": self._state.setting(), "along": self._along})

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        names = ", ".join(slider["name"] for slider in self._spec["sliders"])
        static = {"text/html": self._element(), "text/plain": f"Explorer of {names}"}
        if setting(UNSEEN):
            return static, {}
        if self._widget is None:
            from foodweb.explorer._widget import ExplorerWidget

            along = {} if self._along is None else {"along": self._along}
            self._widget = ExplorerWidget(spec=self._spec, state=self._state.texts() | along)
            self._widget.observe(self._follow, "state")
        bundle, metadata = self._widget._repr_mimebundle_()  # Colab needs the metadata
        return bundle | static, metadata


def explore(
    model: Model,
    sliders: Mapping[Any, Sequence],
    *,
    start: Mapping[Any, Any] | None = None,
    until: float = 100,
    plane: str | None = None,
    show: str | None = None,
    presets: Mapping[str, Mapping[Any, Any]] | None = None,
    predictions: Sequence[Prediction] = (),
    noise: Mapping[Any, sp.Expr] | None = None,
) -> Explorer:
    """An explorer of a model: sliders, a time series, a phase portrait and a bifurcation diagram.

    Any value can also be typed. A click in the portrait moves the start, and one in the diagram
    moves the slider. A model of two variables also shows its nullclines.

    Args:
        model: its parameter values are those that the explorer opens with.
        sliders: for each parameter, (low, high) or (low, high, "what it means"). A positive
            range of two decades or more is logarithmic.
        start: initial values; by default the model's.
        until: the length of a run.
        plane: the two variables of the portrait; by default the first and the last.
        show: the variables and `aux` quantities of the time series; by default all variables.
        presets: named settings. Each may give parameters, initial values and "until".
        predictions: conditions to compare with the true stability. The diagram is shaded where
            one of them is wrong.
        noise: as in `Model.simulate_noise`. A symbol named `x_star` in it stands for x at the
            positive equilibrium nearest to the start.

    Example:
        >>> explorer = explore(Model.bundled("farhan"), {"a": (0.1, 5, "growth")})
        >>> _ = Path("farhan.html").write_text(explorer.page(), encoding="utf-8")
    """
    opening = State.opening(problem_of(model), start, until)
    problem = opening.problem
    states = {name: opening.changed(changes) for name, changes in (presets or {}).items()}
    shown = shown_names(problem, show)
    outputs = {name: problem.aux_formula(name) for name in shown if name not in problem.names}
    spreads = problem.noise(noise) if noise else ()
    spec = controls(opening, sliders, states)
    spec |= pictures(problem, plane, shown)
    spec |= formulas(opening, outputs, spreads, predictions)
    return Explorer(spec, opening, states, partial(equations, problem.system, spreads, outputs))
