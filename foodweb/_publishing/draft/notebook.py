"""Make a notebook of a draft's steps, and run it so that it holds only cells that work."""

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from foodweb._publishing.draft.ranges import Ranges, signed_names
from foodweb._publishing.execution import execute_all
from foodweb._publishing.site import as_markdown
from foodweb.errors import FoodwebError
from foodweb.notation import latex, series

# The columns of a draft's summary, and what is entered in them.
ALWAYS, SOMETIMES, HERE = "For all positive parameters", "Under conditions", "At the model's values"
PROVED, FALSE, OPEN = "proved", "false", "not settled"
CELL_LIMIT = 90  # seconds; a last resort, since what is slow was already timed and left out
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_WIDGET = "application/vnd.jupyter.widget-view+json"  # of no use once its kernel has gone
_OPENING = """\
# {title}

This draft was computed from the equations alone, so nothing in it is a statement of any paper. \
Add your citation here, and the paper's claims in [their section](#Claims-of-the-paper).

"""


@dataclass(frozen=True)
class Stage:
    """Some prose, then a cell. `topic` names it, and `finding` is its column and entry, if any."""

    prose: str = ""
    code: str = ""
    topic: str = ""
    finding: tuple[str, str] | None = None
    folded: bool = False


def notebook(title: str, steps: Sequence[Stage], path: Path, ranges: Ranges = ()) -> Any:
    """The executed notebook that will be saved at `path`. A step that fails gives way to a note."""
    # In a folder of its own no script can be imported in place of a library.
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder) / path.name
        cells = [new_code_cell(step.code) for step in steps if step.code]
        nbformat.write(new_notebook(cells=cells), trial)
        (execution,) = execute_all([trial], CELL_LIMIT, past="errors")
    if execution.failure:
        raise FoodwebError(f"the draft did not run: {execution.failure}")
    ran = enumerate(execution.notebook.cells, 1)
    cells, kept = [], []
    for step in steps:
        number, cell = next(ran) if step.code else (0, None)
        if number in execution.errors:
            step, cell = _without_code(step, execution.errors[number]), None
        kept.append(step)
        if step.prose and cells and cells[-1].cell_type == "markdown":
            cells[-1].source += f"\n\n{step.prose}"
        elif step.prose:
            cells.append(new_markdown_cell(step.prose))
        if cell is not None:
            cells.append(_stored(cell, step.folded))
    cells.insert(
        0, new_markdown_cell(_OPENING.format(title=as_markdown(title)) + _summary(kept, ranges))
    )
    for number, cell in enumerate(cells):
        cell.id = f"draft-{number}"
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return new_notebook(cells=cells, metadata=metadata)


def _without_code(step: Stage, error: str) -> Stage:
    if not step.topic:  # every later cell depends on it
        raise FoodwebError(f"the draft did not run: {error}")
    kind, _, reason = error.partition(": ")
    reason = "it took too long" if kind == "KeyboardInterrupt" else as_markdown(reason[:300])
    heading = f"{step.prose}\n\n" if step.prose.startswith("#") else ""
    prose = f"{heading}This draft leaves out {step.topic}: {reason.rstrip('.')}."
    return replace(step, prose=prose, code="", finding=step.finding and (step.finding[0], OPEN))


def _stored(cell: Any, folded: bool) -> Any:
    cell.metadata = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}} if folded else {}
    for output in cell.outputs:
        output.get("data", {}).pop(_WIDGET, None)
        output.get("metadata", {}).pop(_WIDGET, None)
    return cell


def _summary(steps: Sequence[Stage], ranges: Ranges) -> str:
    rows: dict[str, dict[str, str]] = {}
    for step in steps:
        if step.finding:
            rows.setdefault(step.topic, {}).update([step.finding])
    columns, lines = [ALWAYS, SOMETIMES, HERE], []
    for topic, found in rows.items():
        if found.get(HERE) in (FALSE, OPEN):  # then the same goes for the general statement
            found.setdefault(ALWAYS, found[HERE])
        lines.append([topic[0].upper() + topic[1:], *(found.get(c, "") for c in columns)])
    scope = "For all parameters" if signed_names(ranges) else ALWAYS
    if ranges:
        scope += " with " + series([f"${latex(r)}$" for r in ranges])
    return markdown_table(["Statement", scope, SOMETIMES, HERE], lines)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table for a step's prose."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
