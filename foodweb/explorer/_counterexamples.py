"""A counterexample as a card carries it, for counterexamples.js to find its explorer."""

import hashlib
from collections.abc import Mapping
from typing import Any

import sympy as sp

from foodweb._core.system import System, Viewpoint
from foodweb.explorer._state import as_text


def fingerprint(system: System) -> str:
    """A short text that two systems share only if they have the same equations."""
    lines = sorted(f"{x}' = {rate}" for x, rate in system.equations.items())
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:12]


def counterexample(viewpoint: Viewpoint, values: Mapping[str, sp.Expr]) -> dict[str, Any] | None:
    """What a page needs to run a model at these values, or None if one of them is missing."""
    names = [p.name for p in viewpoint.system.parameters]
    if not all(values.get(name) is not None for name in names):
        return None
    found = {
        "equations": fingerprint(viewpoint.system),
        "values": {name: as_text(sp.S(values[name])) for name in names},
        "start": viewpoint.start and {x: as_text(value) for x, value in viewpoint.start.items()},
        "point": viewpoint.point
        and {x: float(f"{float(v):.9g}") for x, v in viewpoint.point.items()},
        "present": viewpoint.present,
        "stated": viewpoint.stated,
        "along": viewpoint.along,
    }
    return {key: value for key, value in found.items() if value is not None}
