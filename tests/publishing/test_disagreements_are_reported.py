"""Whatever a notebook does with its outputs, widgets or tags, a disagreement is reported."""

import json
import sys
from xml.etree import ElementTree

import pytest

from foodweb._claims.records import records_in
from foodweb._publishing.execution import audit, notebooks, restore_cards
from foodweb.cli import main

SETUP = """\
import asyncio, contextlib, io, multiprocessing, os, sys, threading
import ipywidgets as widgets
from IPython.display import clear_output, display
os.environ.pop("FOODWEB_JOURNAL")
from foodweb import Chapter, checks, plots
def claim(name, holds):
    Chapter("mine").claim(name, "here", "stated", check=checks.exactly(holds, "Seen."))"""
# Ways to run CLAIM so that its card is lost, or that an exception would be.
FORKED = """\
def f():
    CLAIM
p = multiprocessing.get_context('fork').Process(target=f)
p.start()
p.join()"""
WAYS = {
    "cleared": "CLAIM\nclear_output()",
    "cleared-later": "CLAIM\nclear_output(wait=True)\nprint('done')",
    "captured": "%%capture\nCLAIM",
    "redirected": "with contextlib.redirect_stdout(io.StringIO()):\n    CLAIM",
    "caught": "try:\n    CLAIM\nexcept BaseException:\n    pass",
    "widget": "out = widgets.Output()\ndisplay(out)\nwith out:\n    CLAIM",
    "widget-unseen": "with widgets.Output():\n    CLAIM",
    "widget-cleared": "display(out := widgets.Output())\nwith out:\n    CLAIM\nout.clear_output()",
    "interact": "@widgets.interact(a=(0, 5))\ndef f(a=1):\n    CLAIM",
    "updated": "handle = display('a', display_id=True)\nCLAIM\nhandle.update('b')",
    "forked": FORKED if sys.platform == "linux" else "CLAIM",
    "moved": "os.chdir('..')\nos.environ.clear()\nCLAIM",
    "raises": ("CLAIM\n1 / 0", "raises-exception"),
    "skipped": ("CLAIM", "skip-execution", "nbval-skip"),
    "removed": ("CLAIM", "remove-cell"),
    "thread": "def f():\n    CLAIM\nt = threading.Thread(target=f)\nt.start()\nt.join()",
    "clicked": "b = widgets.Button()\nb.on_click(lambda _: CLAIM)\nb.click()",
    "observed": "s = widgets.IntSlider()\ns.observe(lambda _: CLAIM, 'value')\ns.value = 1",
    "awaited": "async def f():\n    CLAIM\nawait asyncio.gather(f(), return_exceptions=True)",
    "timed": "%%time\nCLAIM\nNone;",
}


def cells(holds):
    for name, way in WAYS.items():
        source, *tags = (way,) if isinstance(way, str) else way
        yield source.replace("CLAIM", f"claim({name!r}, {holds})"), *tags


def cases(report):
    found = ElementTree.parse(report).getroot().iter("testcase")
    return [(case.get("name"), case[0].tag) for case in found]


def test_a_disagreement_fails_however_it_is_hidden(notebook, tmp_path, capsys):
    figure = "with contextlib.suppress(Exception):\n"
    figure += "    plots.present(plots.panels(), 'A figure.', checks.exactly(False, 'No.'))"
    dying = "claim('last', False)\nos._exit(0)"
    path = notebook("false", SETUP, *cells(False), figure, dying)
    assert main(["verify", str(path), "--json", "--junit", str(tmp_path / "report.xml")]) == 1
    assert not json.loads(capsys.readouterr().out)["claims"]
    assert cases(tmp_path / "report.xml") == [
        *((f"mine/{name}", "failure") for name in WAYS),
        (f"cell {len(WAYS) + 2} failed", "error"),
        ("mine/last", "failure"),
        (f"the kernel died in cell {len(WAYS) + 3}", "error"),
    ]


def test_a_true_claim_counts_and_its_erased_card_is_named(notebook):
    (execution,) = notebooks.execute_all([notebook("true", SETUP, *cells(True))], past="claims")
    (report,) = audit([execution])
    identities = [f"mine/{name}" for name in WAYS]
    assert ([record["id"] for record in report.claims], report.problems) == (identities, [])
    named = " ".join(restore_cards(execution))
    erased = {name for name in WAYS if f"mine/{name} " in named}
    assert erased - {"forked"} == {
        *("cleared", "cleared-later", "captured", "widget-unseen", "widget-cleared")
    }
    assert records_in(execution.notebook) == report.claims
    assert "widgets" not in execution.notebook.metadata


def test_a_cell_with_an_output_widget_does_not_wait_for_its_time_limit(notebook):
    shown = ["with ipywidgets.Output():\n    print(1); display(2)"] * 40
    (execution,) = notebooks.execute_all([notebook("widgets", "import ipywidgets", *shown)], 120)
    assert execution.failure is None
    assert execution.seconds < 120


def test_no_site_is_built_over_a_disagreement_in_a_subprocess(notebook, tmp_path, capsys):
    script = f"%%script {sys.executable}\nfrom foodweb import Chapter, checks\n"
    script += "Chapter('mine').result('sum', '', check=checks.identical(1, 2))"
    path = notebook("script", script)
    assert main(["book", str(path), "--out", str(tmp_path / "site")]) == 1
    assert "mine/sum: the chapter says confirmed" in capsys.readouterr().err
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("%%capture\n1 / 0", "ZeroDivisionError"),
        ("import ipywidgets\nwith ipywidgets.Output():\n    1 / 0", "ZeroDivisionError"),
        (("import foodweb\nraise foodweb.ClaimError('no')", "raises-exception"), "ClaimError"),
        ("%no_such_magic", "UsageError"),
        ("display({'text/plain': 1}, raw=True)", "could not be run"),
        ("import os\nos.remove(os.environ['FOODWEB_JOURNAL'])", "could not be run"),
    ],
)
def test_an_error_that_could_keep_a_claim_from_running_is_a_failure(notebook, cell, cause):
    (execution,) = notebooks.execute_all([notebook("error", cell)], past="claims")
    assert execution.failure.startswith("cell 1 ")
    assert cause in execution.failure


def test_a_module_beside_the_notebook_is_found_but_replaces_no_library(notebook, tmp_path):
    (tmp_path / "mine.py").write_text("value = 1")
    (tmp_path / "zmq.py").write_text("raise SystemExit")
    (execution,) = notebooks.execute_all([notebook("local", "import mine\nmine.value")])
    assert execution.notebook.cells[0].outputs[0].data == {"text/plain": "1"}


def test_a_run_leaves_a_fresh_report_or_none(notebook, tmp_path, monkeypatch):
    report, paths = tmp_path / "report.xml", [str(notebook(name, "1")) for name in "ab"]
    report.write_text("<testsuites/>")
    assert main(["verify", str(tmp_path / "absent.ipynb"), "--junit", str(report)]) == 2
    assert not report.exists()
    monkeypatch.setattr(notebooks.NotebookClient, "async_execute", lambda *_, **__: {}["bug"])
    assert main(["verify", *paths, "--junit", str(report)]) == 1
    assert cases(report) == [("nothing ran", "error"), ("nothing ran (2)", "error")]
