"""The five chapters share one shape, and can be read as they are shown."""

import ast
import builtins
import re

import nbformat
import pytest

from foodweb._claims.records import errata, records_in
from foodweb._publishing.execution import SOURCES, chapters, papers
from tools.refresh import FOLDED

HEADINGS = [
    "The model",
    "Explore",
    "What matters most",
    "The paper's results",
    "The figures",
    "Small slips",
    "What the book adds",
    "Exercises",
    "All the claims",
]
OPTIONAL = {"The figures"}  # one of our copies has none


def prose(name):
    cells = nbformat.read(chapters()[name], 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("paper", papers())
def test_the_chapters_share_their_headings(paper):
    found = re.findall(r"^## (.*)$", prose(paper), re.MULTILINE)
    assert found == [h for h in HEADINGS if h in found or h not in OPTIONAL]
    assert "\n**The verdict.**" in prose(paper).partition("\n## ")[0]


@pytest.mark.parametrize("name", chapters())
def test_a_citation_names_its_entry(name):
    bibliography = (SOURCES / "book/references.bib").read_text(encoding="utf-8")
    keys = set(re.findall(r"^@\w+\{(\w+),", bibliography, re.MULTILINE))
    assert "{cite" not in prose(name)  # JupyterLab would show it as it is typed
    assert set(re.findall(r"\d\)?\]\(references\.md#?(\w*)\)", prose(name))) <= keys


def unshown_names(cells):
    """The names that a visible cell uses, though no visible cell so far has defined them."""
    shown, unshown = {*dir(builtins), "display"}, set()
    for cell in cells:
        if cell.cell_type != "code" or FOLDED.intersection(cell.metadata.get("tags", [])):
            continue
        used = set()
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Name):
                (used if isinstance(node.ctx, ast.Load) else shown).add(node.id)
            elif isinstance(node, ast.FunctionDef):
                shown.add(node.name)
            elif isinstance(node, ast.arg):
                shown.add(node.arg)
            elif isinstance(node, ast.alias):
                shown.add(node.asname or node.name)
        unshown |= used - shown
    return unshown


@pytest.mark.parametrize("name", chapters())
def test_a_visible_cell_uses_only_names_that_were_shown(name):
    assert not unshown_names(nbformat.read(chapters()[name], 4).cells)


def test_a_name_from_a_folded_cell_is_noticed():
    folded = nbformat.v4.new_code_cell("heads = 1", metadata={"tags": ["hide-input"]})
    visible = nbformat.v4.new_code_cell("tails = 2\nprint(heads + tails)")
    assert unshown_names([folded, visible]) == {"heads"}


@pytest.mark.parametrize("paper", papers())
def test_an_erratum_stands_alone(paper):
    records = records_in(nbformat.read(papers()[paper], 4))
    # "Bounded above" and "below 1" are mathematics, and point nowhere.
    pointing = r"(?<!bounded )(?<!from )\b(above|below)[.,;:)]|\b(this|the) chapter\b"
    names = [record["id"].partition("/")[2] for record in records]
    ids = [name for name in names if re.search(r"\d.*-|-.*\d", name)]
    for record in errata(records):
        text = " ".join(record[field] or "" for field in ("statement", "correction", "unless"))
        assert not re.search(pointing, text), record["id"]
        assert not [name for name in ids if name in text], record["id"]
