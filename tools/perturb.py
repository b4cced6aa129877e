"""Show that a claim can fail by changing one sign, number or inequality in its formulas."""

import ast
import copy
from collections.abc import Iterator
from typing import Any

from tools.chapter_runner import run

# These arguments are not what the paper states, so changing them would show nothing.
_NOT_STATED = {"repair", "correction", "corrected", "derived", "detail", "headline"}
_OPPOSITE: dict[type, Any] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
}
_OPPOSITE |= {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.Gt, ast.GtE: ast.Lt, ast.USub: ast.UAdd}
ATTEMPTS = 80


def breaking_change(
    name: str, program: list[ast.stmt], before: list[dict[str, Any]], place: int
) -> str | None:
    """A change that alters the outcome of the claim made by statement `place`, if one is found.

    `before[k]` is the chapter's namespace just before statement k.
    """
    sources = _sources(program, place)

    def outcome(index: int, changed: ast.stmt) -> list[bool | None]:
        names = dict(before[place])
        for k in sorted(k for k in sources if k >= index):
            seen = run(changed if k == index else program[k], names)
        return [seen[name].check.holds] if name in seen else []

    expected = outcome(place, program[place])
    for index in sources:
        if outcome(index, program[index]) != expected:
            continue  # running this again already changes something, so it is no fair test
        for _, (changed, text) in zip(range(ATTEMPTS), _variants(program[index]), strict=False):
            if outcome(index, changed) not in ([], expected):
                return text
    return None


def _sources(program: list[ast.stmt], place: int) -> list[int]:
    """The statement, then the assignments that it uses, and those that they use."""
    found = [place]
    for index in found:
        used = {node.id for node in _stated(program[index]) if isinstance(node, ast.Name)}
        for k in range(index - 1, -1, -1):
            statement = program[k]
            if isinstance(statement, ast.Assign):
                nodes = (node for target in statement.targets for node in ast.walk(target))
                assigned = {node.id for node in nodes if isinstance(node, ast.Name)}
                if assigned & used and k not in found and len(found) < 12:
                    found.append(k)
                used -= assigned
    return found


def _stated(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.JoinedStr) or getattr(node, "arg", None) in _NOT_STATED:
        return
    yield node
    for child in [node.value] if isinstance(node, ast.Subscript) else ast.iter_child_nodes(node):
        yield from _stated(child)


def _variants(statement: ast.stmt) -> Iterator[tuple[ast.stmt, str]]:
    for position, original in enumerate(_stated(statement)):
        changed = copy.deepcopy(statement)
        node = list(_stated(changed))[position]
        options = {keyword.arg: keyword for keyword in getattr(node, "keywords", [])}
        if {"printed", "derived", "corrected"} <= set(options):  # a false formula must be mendable
            options["printed"].value = options["corrected"].value
            yield changed, "the printed formula  ->  the corrected one"
            continue
        if isinstance(node, ast.BinOp | ast.UnaryOp) and type(node.op) in _OPPOSITE:
            node.op = _OPPOSITE[type(node.op)]()
        elif isinstance(node, ast.Compare) and type(node.ops[0]) in _OPPOSITE:
            node.ops[0] = _OPPOSITE[type(node.ops[0])]()
        elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
            node.value = 2 * node.value or 1
        elif isinstance(node, ast.Constant) and node.value in ("stable", "unstable"):
            node.value = "unstable" if node.value == "stable" else "stable"
        elif isinstance(node, ast.Tuple | ast.List) and len(node.elts) > 1:
            node.elts = node.elts[::-1]
        else:
            continue
        yield changed, f"{ast.unparse(original)[:50]}  ->  {ast.unparse(node)[:50]}"
