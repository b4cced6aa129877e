"""Execute notebooks and store their outputs, without anything that changes from run to run.

Usage: python -m tools.refresh [NOTEBOOK ...]   (default: every notebook of the book)
"""

import sys
from pathlib import Path
from typing import Any

import nbformat

from foodweb._claims.records import KEY, without_proofs
from foodweb._publishing.execution import chapters, execute_all

VOLATILE = ("image/png", "application/vnd.jupyter.widget-view+json")
FOLDED = {"hide-input", "hide-cell"}  # the tags that fold a cell's code, or its output too
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def stored(notebook: Any) -> str:
    """The text to commit: no images, widget state, timings or version numbers.

    Every cell has the count 1, so that a new cell changes no other. (nbval passes over a cell that
    has none.) A cell that the site folds is folded in JupyterLab too.
    """
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in ["tags"] if cell.metadata.get(key)}
        tags = cell.metadata.get("tags", [])
        if FOLDED.intersection(tags):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "hide-cell" in tags:  # JupyterLab keeps these two in step, and `collapsed` decides
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True
        if cell.get("execution_count"):
            cell.execution_count = 1
        for output in cell.get("outputs", []):
            if "execution_count" in output:
                output.execution_count = 1
            if KEY in output.get("metadata", {}):
                output.metadata[KEY] = without_proofs(output.metadata[KEY])
            for mime in VOLATILE:
                output.get("data", {}).pop(mime, None)
                output.get("metadata", {}).pop(mime, None)
    return nbformat.writes(notebook) + "\n"


def refresh(paths: list[Path]) -> int:
    """Rewrite each notebook that runs to its end, and leave the others as they are."""
    executions = execute_all(paths)
    for execution in executions:
        if execution.failure:
            print(f"{execution.path} was not changed: {execution.failure}", file=sys.stderr)
        else:
            execution.path.write_text(stored(execution.notebook), encoding="utf-8", newline="\n")
    return int(any(execution.failure for execution in executions))


if __name__ == "__main__":
    sys.exit(refresh([Path(name) for name in sys.argv[1:]] or list(chapters().values())))
