"""Run a chapter's code statement by statement in this process, and observe its claims.

Nothing is compared with stored outputs, and an error ends only the statement that raised it.
"""

import ast
import contextlib
import io
import json
import signal
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest import mock

from foodweb import plots
from foodweb._claims.chapter import Chapter
from foodweb.checks import Check
from foodweb.errors import ClaimError

STATEMENT_SECONDS = 20  # for a changed model or formula, on which a solver may struggle


@dataclass(frozen=True)
class Outcome:
    """One claim's check, and whether the claim accepted it."""

    check: Check
    accepted: bool


def statements(notebook: Path) -> list[ast.stmt]:
    """The top-level statements of all code cells."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return [statement for source in sources for statement in ast.parse(source).body]


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The names that a statement uses, and those that it may bind or change."""
    used, changed = set(), set()
    for node in ast.walk(statement):
        match node:
            case ast.Name(id=name, ctx=ast.Load()):
                used.add(name)
            case ast.Name(id=name) | ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                changed.add(name)
            case ast.alias(name=name, asname=alias):
                changed.add(alias or name.partition(".")[0])
            case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
                changed.add(name)
            case ast.Attribute(value=ast.Name(id=name), attr="append" | "extend" | "update"):
                changed.add(name)
    return used, changed


def needed(program: list[ast.stmt], targets: set[int]) -> list[ast.stmt]:
    """Some statements, and the earlier ones that they may depend on."""
    names, chosen = list(map(_names, program[: max(targets, default=-1) + 1])), set(targets)
    while True:
        used = set().union(*(names[k][0] for k in chosen))
        more = {k for k, (_, changed) in enumerate(names) if changed & used} - chosen
        if not more:
            return [program[k] for k in sorted(chosen)]
        chosen |= more


def run(
    statement: ast.stmt, names: dict[str, Any], seconds: int = STATEMENT_SECONDS
) -> dict[str, Outcome]:
    """Execute one statement of our own book, and return the claims that it reached."""
    seen: dict[str, Outcome] = {}
    add = Chapter._add

    def observe(
        self: Chapter, name: str, origin: str, expect: str, check: Check, *rest: Any
    ) -> None:
        try:
            add(self, name, origin, expect, check, *rest)
            seen[name] = Outcome(check, accepted=True)
        except ClaimError:
            seen[name] = Outcome(check, accepted=False)

    code = compile(ast.fix_missing_locations(ast.Module([statement], [])), "<chapter>", "exec")
    with (
        mock.patch.object(Chapter, "_add", observe),
        mock.patch.object(plots, "present"),  # a figure's check is not a claim
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
        contextlib.suppress(Exception, _Overdue),
        _deadline(seconds),
    ):
        exec(code, names)
    return seen


class _Overdue(BaseException):
    """Not an `Exception`, so that the code under test cannot mistake it for an outcome."""


@contextlib.contextmanager
def _deadline(seconds: int) -> Iterator[None]:
    def ring(*_: object) -> None:
        raise _Overdue

    signal.signal(signal.SIGALRM, ring)
    signal.alarm(seconds)
    try:
        yield
    finally:
        signal.alarm(0)
