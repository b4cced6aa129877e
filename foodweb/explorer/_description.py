"""Describe an explorer for the browser: its sliders, its presets and its equations."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from foodweb._analysis.numeric import invariant_faces
from foodweb._analysis.simulation import milstein_terms
from foodweb._core.system import Problem, log_rates
from foodweb.errors import ModelError
from foodweb.explorer._counterexamples import fingerprint
from foodweb.explorer._javascript import array, slots, switches
from foodweb.explorer._predictions import Prediction, described
from foodweb.explorer._source import source
from foodweb.explorer._state import State
from foodweb.notation import pretty


def shown_names(problem: Problem, show: str | None) -> list[str]:
    """The variables and `aux` quantities of the time series."""
    known = list(dict.fromkeys([*problem.names, *problem.auxiliary]))
    asked = problem.names if show is None else show.split()
    return [problem.resolve(name, known, "variable") for name in asked]


def controls(
    opening: State, sliders: Mapping[Any, Sequence], presets: Mapping[str, State]
) -> dict[str, Any]:
    """The part of a description that says what can be set, and to what."""
    problem, parameters = opening.problem, list(opening.values)
    found = [_slider(problem, parameters, name, limits) for name, limits in sliders.items()]
    for state in (opening, *presets.values()):
        for slider in found:
            if not slider["low"] <= float(state.values[slider["name"]]) <= slider["high"]:
                raise ModelError(f"the value of {slider['name']} is outside its slider's range")
    # A parameter that stands for a variable's start follows it, unless it has a slider of its own.
    following = set(parameters) - {slider["name"] for slider in found}
    held = {x: p for x, p in problem.held.items() if p in following}
    return {
        "variables": list(map(pretty, problem.names)),
        "parameters": list(map(pretty, parameters)),
        "names": {"variables": problem.names, "parameters": parameters},
        "sliders": found,
        "opening": opening.setting(),
        "presets": [{"name": name, "setting": state.setting()} for name, state in presets.items()],
        "held": [[problem.names.index(x), parameters.index(p)] for x, p in held.items()],
    }


def pictures(problem: Problem, plane: str | None, shown: list[str]) -> dict[str, Any]:
    """The part of a description that says what is drawn."""
    variables = problem.names
    outputs = list(dict.fromkeys(name for name in shown if name not in variables))
    axes = plane.split() if plane else [variables[0], variables[-1]]
    for name in axes:
        if name in problem.auxiliary and name not in variables:
            raise ModelError(f"a plane is two variables; aux {name} can be drawn with show=")
    if len(axes) != 2:
        raise ModelError(f"a plane is two variables, not {plane!r}")
    return {
        "plane": [variables.index(problem.variable(name)) for name in axes],
        "show": [[*variables, *outputs].index(name) for name in shown],
        "outputs": list(map(pretty, outputs)),
    }


def formulas(
    opening: State,
    outputs: Mapping[str, sp.Expr],
    noise: tuple[sp.Expr, ...],
    predictions: Sequence[Prediction],
) -> dict[str, Any]:
    """The part of a description that the browser computes with."""
    problem, system = opening.problem, opening.problem.system
    code = slots(problem.names, list(opening.values))
    faces = [] if system.driven else invariant_faces(system)
    return {
        "outputValues": array(list(outputs.values()), code),
        "switches": array(switches(system.rates), code),
        "driven": system.driven,
        "rates": array(system.rates, code),
        "logRates": array(log_rates(system, frozenset()).rates, code),
        "noise": array(milstein_terms(system, noise).rates, code) if noise else None,
        "faces": [[k for k, x in enumerate(system.variables) if x not in z] for z in faces],
        "predictions": [described(prediction, problem, code) for prediction in predictions],
        "equations": fingerprint(system),
        "python": source(problem, outputs, noise),
    }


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
