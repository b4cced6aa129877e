"""The report of `foodweb analyse`, as text and as JSON."""

import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import sympy as sp

from foodweb._core.system import Sweep
from foodweb.model import Model
from foodweb.results import Bifurcation, Findings


def as_json(equilibria: Findings, events: Findings, extra: list[str]) -> dict[str, Any]:
    """The report for programs."""

    def floats(point: dict[str, Any]) -> dict[str, float]:
        return {name: float(value) for name, value in point.items()}

    return {
        "equilibria": [
            {
                "point": floats(e.point),
                "stability": e.stability,
                "kind": e.kind,
                "eigenvalues": [[z.real, z.imag] for z in e.eigenvalues],
            }
            for e in equilibria
        ],
        "complete": equilibria.complete and events.complete,
        "continua": [asdict(continuum) for continuum in equilibria.continua],
        "bifurcations": [
            {
                "kind": b.kind,
                "value": float(b.value),
                "point": floats(b.point),
                "criticality": b.criticality,
            }
            for b in events
        ],
        "notes": _notes(equilibria, events, extra),
    }


def as_text(
    model: Model, equilibria: Findings, sweep: Sweep | None, events: Findings, extra: list[str]
) -> str:
    """The report for people."""
    names = [x.name for x in model.variables]
    rows = [
        [*map(_number, e.point.values()), e.stability, _spectrum(e.eigenvalues), e.kind or ""]
        for e in equilibria
    ]
    header = [*names, "stability", "eigenvalues", "kind"]
    parts = [repr(model), _table("Equilibria with non-negative values", equilibria, header, rows)]
    if sweep:
        name = sweep.parameter.name
        title = f"Bifurcations for {float(sweep.low):g} <= {name} <= {float(sweep.high):g}"
        rows = [[_event(b), _number(b.value, 10), *map(_number, b.point.values())] for b in events]
        parts.append(_table(title, events, ["kind", name, *names], rows))
    parts += [textwrap.fill(note, 88) for note in _notes(equilibria, events, extra)]
    return "\n\n".join(parts)


def _event(event: Bifurcation) -> str:
    return f"{event.kind} ({event.criticality})" if event.criticality else event.kind


def _notes(equilibria: Findings, events: Findings, extra: list[str]) -> list[str]:
    notes = [f"The model has {continuum}." for continuum in equilibria.continua]
    notes += equilibria.notes + events.notes + extra
    # Both searches may give way to the numerical one, each with its own wording of the reason.
    distinct: dict[str, str] = {}
    for note in notes:
        distinct.setdefault(note.partition("(exact method:")[0], note)
    return list(distinct.values())


def _table(title: str, found: Findings, header: list[str], rows: list[list[str]]) -> str:
    title += " (exact and complete):" if found.complete else " (not known to be complete):"
    if not rows:
        return f"{title} none"
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in [header, *rows]]
    return "\n  ".join([title, *lines])


def _number(value: Any, digits: int = 6) -> str:
    text = f"{float(value):.{digits}g}"
    short = isinstance(value, sp.Rational) and 1 < value.q < 1000
    return f"{text} ({value})" if short and sp.Rational(text) != value else text


def _spectrum(eigenvalues: Sequence[complex]) -> str:
    noise = 1e-13 * max(map(abs, eigenvalues), default=0)
    shown = [
        f"{z.real if abs(z.real) > noise else 0:.4g}" + (f" ± {z.imag:.4g}i" if z.imag else "")
        for z in eigenvalues
        if z.imag >= 0
    ]
    return ", ".join(shown) or "no Jacobian"
