"""Describe an explorer for the browser: its sliders, its presets and its equations."""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from foodweb._analysis.numeric import invariant_faces
from foodweb._analysis.simulation import milstein_terms
from foodweb._core.system import Problem, log_rates
from foodweb.errors import ModelError
from foodweb.explorer._javascript import array, slots, switches
from foodweb.explorer._mathml import equations
from foodweb.explorer._page import element
from foodweb.explorer._scripts import PAGE_SCRIPT, STYLE_SHEET
from foodweb.model import Model, problem_of
from foodweb.notation import pretty


@dataclass(frozen=True)
class Prediction:
    """A stability condition, to be shown beside the truth as the sliders move.

    Attributes:
        source: whose condition it is, such as "Theorem 3".
        condition: a sympy relation in the parameters and the equilibrium's coordinates.
        present: the variables that are positive at that equilibrium; by default all. If there
            are several such equilibria, the condition is tried at each.
        otherwise: what the source says when the condition fails: "unstable", or None for nothing.
    """

    source: str
    condition: Any
    present: str | None = None
    otherwise: str | None = None


class Explorer:
    """What `explore` returns. It displays itself in a notebook, and `page()` is a web page."""

    def __init__(self, spec: dict[str, Any], mathml: Callable[[], str] = lambda: "") -> None:
        self._spec, self._mathml = spec, mathml

    def page(self, title: str = "foodweb explorer") -> str:
        """A self-contained HTML page, with the equations above the explorer."""
        return (
            '<!doctype html><html lang="en"><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{html.escape(title)}</title><style>{STYLE_SHEET}</style>"
            f'<body class="fw-alone"><h1>{html.escape(title)}</h1>{self._mathml()}'
            f"{element(self._spec)}<script>{PAGE_SCRIPT}</script></body></html>\n"
        )

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        from foodweb.explorer._widget import displayed

        names = ", ".join(slider["name"] for slider in self._spec["sliders"])
        bundle, metadata = displayed(self._spec)
        static = {"text/html": element(self._spec), "text/plain": f"Explorer of {names}"}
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
    """An explorer of a model: sliders, a time series, a phase portrait and the equilibria.

    A click in the portrait, or an arrow key there, moves the start. A model of two variables also
    shows its nullclines.

    Args:
        model: its parameter values are those that the explorer opens with.
        sliders: for each parameter, (low, high) or (low, high, "what it means"). A positive
            range of two decades or more is logarithmic.
        start: initial values; by default the model's.
        until: the length of a run.
        plane: the two variables of the portrait; by default the first and the last.
        show: the variables and `aux` quantities of the time series; by default all variables.
        presets: named settings. Each may give parameters, initial values and "until".
        predictions: conditions to compare with the true stability.
        noise: as in `Model.simulate_noise`. A symbol named `x_star` in it stands for x at the
            positive equilibrium nearest to the start.

    Example:
        >>> explorer = explore(Model.bundled("farhan"), {"a": (0.1, 5, "growth")})
        >>> _ = Path("farhan.html").write_text(explorer.page(), encoding="utf-8")
    """
    problem = problem_of(model).starting(start)
    variables, system = problem.names, problem.system
    parameters = [name for name, value in problem.parameters.items() if value is not None]
    code = slots(variables, parameters)

    def indices(names: str | None) -> list[int]:
        chosen = variables if names is None else names.split()
        return [variables.index(problem.variable(name)) for name in chosen]

    def setting(changes: Mapping[Any, Any]) -> dict[str, Any]:
        given = {str(key): value for key, value in changes.items()}
        length = float(given.pop("until", until))
        if not 0 < length < float("inf"):
            raise ModelError(f"until must be a positive number, not {length}")
        moved = {name: given.pop(name) for name in variables if name in given}
        first = problem.starts(problem.by_variable(start or {}) | moved)
        changed = problem.at(given).starting(moved)
        values = [float(changed.parameters[name]) for name in parameters]
        for control in controls:
            if not control["low"] <= values[control["index"]] <= control["high"]:
                raise ModelError(f"the value of {control['name']} is outside its slider's range")
        return {"values": values, "start": list(map(float, first)), "until": length}

    problem.values()  # a missing value is reported by name
    controls = [_slider(problem, parameters, name, limits) for name, limits in sliders.items()]
    aux = [name for name in problem.auxiliary if name not in variables]
    asked = variables if show is None else show.split()
    shown = [problem.resolve(name, variables + aux, "variable") for name in asked]
    outputs = {name: problem.aux_formula(name) for name in shown if name in aux}
    # A parameter that stands for a variable's start follows it, unless it has a slider of its own.
    following = set(parameters) - {control["name"] for control in controls}
    held = {x: p for x, p in problem.held.items() if p in following}
    if drawn := [name for name in (plane or "").split() if name in aux]:
        raise ModelError(f"a plane is two variables; aux {drawn[0]} can be drawn with show=")
    axes = indices(plane) if plane else [0, len(variables) - 1]
    if len(axes) != 2:
        raise ModelError(f"a plane is two variables, not {plane!r}")
    faces = [] if system.driven else invariant_faces(system)
    spreads = problem.noise(noise) if noise else ()
    scheme = milstein_terms(system, spreads) if spreads else None
    return Explorer(
        {
            "variables": list(map(pretty, variables)),
            "parameters": list(map(pretty, parameters)),
            "sliders": controls,
            "opening": setting({}),
            "presets": [{"name": n, "setting": setting(p)} for n, p in (presets or {}).items()],
            "plane": axes,
            "show": [[*variables, *outputs].index(name) for name in shown],
            "outputs": list(map(pretty, outputs)),
            "outputValues": array(list(outputs.values()), code),
            "held": [[variables.index(x), parameters.index(p)] for x, p in held.items()],
            "switches": array(switches(system.rates), code),
            "driven": system.driven,
            "rates": array(system.rates, code),
            "logRates": array(log_rates(system, frozenset()).rates, code),
            "noise": array(scheme.rates, code) if scheme else None,
            "faces": [[k for k, x in enumerate(system.variables) if x not in z] for z in faces],
            "predictions": [
                {
                    "source": p.source,
                    "condition": array([p.condition], code),
                    "present": sorted(indices(p.present)),
                    "otherwise": p.otherwise,
                }
                for p in predictions
            ],
        },
        partial(equations, system, spreads, outputs),
    )


def _slider(problem: Problem, parameters: list[str], key: Any, limits: Sequence) -> dict[str, Any]:
    name = problem.resolve(key, parameters, "parameter")
    if len(limits) not in (2, 3) or not -1e300 < float(limits[0]) < float(limits[1]) < 1e300:
        raise ModelError(f"the slider of {name} needs (low, high) with low < high, not {limits}")
    low, high = float(limits[0]), float(limits[1])
    return {
        "name": name,
        "label": ", ".join([pretty(name), *limits[2:]]),
        "index": parameters.index(name),
        "low": low,
        "high": high,
        "log": high >= 100 * low > 0,
    }
