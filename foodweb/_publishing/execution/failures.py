"""Whether the cells after a failed one can still be trusted."""

import ast
import re
from collections.abc import Mapping
from typing import Any

# Calls that only record or display something, so that no later cell can need what they do.
_REPORTING = {"claim", "formula", "result", "summary", "present", "say", "show", "table"}


def uncoloured(text: str) -> str:
    """Text without a terminal's colour codes."""
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


def harmless(source: str, reply: Mapping[str, Any]) -> bool:
    """Whether a cell that failed had nothing left to do but record claims and show figures.

    After any other failure a name may hold a stale value, from which a later claim could get a
    verdict that it does not deserve.
    """
    trace = uncoloured("\n".join(reply.get("traceback", [])))
    # An earlier exception of a chain has a frame of its own, so read only the last.
    last = re.split(r"During handling of the above|The above exception was the direct", trace)[-1]
    place = re.search(r"^Cell In\s*\[\d+\], line (\d+)", last, re.MULTILINE)
    try:
        statements = ast.parse(source.lstrip("\n")).body  # IPython drops leading empty lines
    except (SyntaxError, ValueError):
        return False
    undone = [s for s in statements if place and (s.end_lineno or 0) >= int(place[1])]
    return bool(undone) and all(map(_only_reports, undone))


def _only_reports(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(ast.Call(ast.Name(name) | ast.Attribute(attr=name))):
            binds = any(isinstance(node, ast.NamedExpr) for node in ast.walk(statement))
            return name in _REPORTING and not binds
    return False
