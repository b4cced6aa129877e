"""The stored notebooks are in a state that nbval can check, and tampering with them is noticed."""

import shutil
import subprocess
import sys

import nbformat
import pytest

from foodweb._claims.records import KEY, records_in
from foodweb._publishing.execution import SOURCES, chapters, execute_all, papers
from tools.refresh import FOLDED, refresh, stored

NOTEBOOKS = sorted((SOURCES / "book").glob("*.ipynb"))


def unchecked_cells(notebook):
    """The code cells that nbval would pass over in silence."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [
        cell.id
        for cell in cells
        if cell.execution_count is None
        or "NBVAL" in cell.source
        or set(cell.metadata.get("tags", [])) - FOLDED
    ]


def test_every_notebook_is_in_the_book():
    assert sorted(chapters().values()) == NOTEBOOKS


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_stored_notebooks_are_executed_and_clean(path):
    notebook = nbformat.read(path, 4)
    assert not unchecked_cells(notebook), "run `make refresh`"
    assert stored(notebook) == path.read_text(encoding="utf-8"), "run `make refresh`"
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [o for o in outputs if o.output_type in ("stream", "error")]


@pytest.mark.parametrize("paper", papers())
def test_our_chapters_repair_every_false_claim(paper):
    records = records_in(nbformat.read(papers()[paper], 4))
    false = [record for record in records if record["verdict"] in ("misprint", "refuted")]
    assert false
    assert not [r["id"] for r in false if not (r["correction"] and r["correction_evidence"])]


@pytest.mark.parametrize(
    ("tag", "hidden"),
    [("hide-input", ["source_hidden"]), ("hide-cell", ["source_hidden", "outputs_hidden"])],
)
def test_the_cells_that_the_site_folds_are_folded_in_lab(tag, hidden):
    new = nbformat.v4.new_code_cell
    folded = {"tags": [tag], "jupyter": dict.fromkeys(hidden, True)}
    folded |= {"collapsed": True} if tag == "hide-cell" else {}
    cells = [new(metadata={"tags": [tag]}), new(metadata={"jupyter": folded["jupyter"]})]
    after = nbformat.reads(stored(nbformat.v4.new_notebook(cells=cells)), 4)
    assert [cell.metadata for cell in after.cells] == [folded, {}]


def test_a_cell_that_never_ran_is_noticed():
    notebook = nbformat.read(papers()["farhan"], 4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(1)"))
    assert unchecked_cells(notebook) == [notebook.cells[-1].id]


def test_a_changed_stored_output_record_or_proof_fails_nbval(tmp_path):
    notebook = nbformat.read(chapters()["tutorial"], 4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    cards = [output for output in outputs if KEY in output.get("metadata", {})]
    cards[0].metadata[KEY]["headline"] = "This is in no card."
    *_, last = (card for card in cards if "The whole proof" in card.data["text/html"])
    last.data["text/html"] = last.data["text/html"].replace("The whole proof", "No proof")
    text = nbformat.writes(notebook).replace("'refuted'", "'proved'")
    (tmp_path / "copy.ipynb").write_text(text, encoding="utf-8")
    shutil.copy(SOURCES / "conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "copy.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert " 3 failed" in done.stdout


@pytest.mark.parametrize(("old", "new"), [("- b*y", "- 2*b*y"), ("c=1.5", "c=1.6")])
def test_a_changed_coefficient_fails_a_claim(tmp_path, monkeypatch, old, new):
    shutil.copytree(SOURCES / "foodweb", tmp_path / "foodweb")
    shutil.copy(papers()["farhan"], tmp_path)
    model = tmp_path / "foodweb" / "models" / "farhan.ode"
    model.write_text(model.read_text().replace(old, new))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (execution,) = execute_all([tmp_path / "farhan.ipynb"], seen=False)  # as far as that claim
    assert "ClaimError: farhan/" in execution.failure


def test_a_refresh_changes_no_byte(tmp_path):
    copy = tmp_path / "tutorial.ipynb"
    shutil.copy(chapters()["tutorial"], copy)
    assert refresh([copy]) == 0
    assert copy.read_bytes() == chapters()["tutorial"].read_bytes()


def test_a_new_cell_changes_no_other(tmp_path, notebook):
    path = notebook("small", "1", "2")
    refresh([path])
    before = nbformat.read(path, 4)
    longer = nbformat.read(path, 4)
    longer.cells.insert(0, nbformat.v4.new_code_cell("0"))
    nbformat.write(longer, path)
    refresh([path])
    assert nbformat.read(path, 4).cells[1:] == before.cells
