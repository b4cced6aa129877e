"""Cards in a real JupyterLab, after Run All."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest

from tools.refresh import stored

CELLS = [
    "from foodweb import Model\nmodel = Model.bundled('farhan')",
    "from foodweb import Chapter, checks\npaper, (x, y, *_) = Chapter('p'), model.variables\n"
    "paper.claim('true', '(1)', '$x=x$', check=checks.identical(x, x))\n"
    "paper.formula('slip', '(2)', 'A sum.', printed=x + 1, derived=x + y, corrected=x + y,\n"
    "              expect='misprint', correction='It is $y$.')",
]


@pytest.fixture
def cells():
    return CELLS


@pytest.fixture
def lab(tmp_path, notebook, cells):
    path, token, runtime = notebook("live", *cells), secrets.token_hex(), tmp_path / "runtime"
    live = nbformat.read(path, 4)
    live.cells[-1].metadata["tags"] = ["hide-input"]
    path.write_text(stored(live), encoding="utf-8")
    folders = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA")}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser"),
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    environment = os.environ | folders | {"JUPYTER_RUNTIME_DIR": str(runtime)}
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options], cwd=tmp_path, env=environment
    ) as server:
        try:
            for _ in range(600):
                if server.poll() is not None or list(runtime.glob("jpserver-*-open.html")):
                    break
                time.sleep(0.2)
            (info,) = runtime.glob("jpserver-*.json")
            yield f"{json.loads(info.read_text())['url']}lab/tree/{path.name}?token={token}"
        finally:
            server.terminate()


def run_all(page, lab):
    page.set_default_timeout(120_000)
    page.set_viewport_size({"width": 1280, "height": 2000})
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_cards_are_typeset_and_their_code_is_folded(page, lab):
    run_all(page, lab)
    slip = page.locator("#p-slip")
    slip.locator(".fw-corrected mjx-container").wait_for()
    assert page.locator(".fw-claim mjx-merror").count() == 0
    assert slip.locator("mjx-math [style*=border]").count() == 2
    sides = (slip.locator(f".fw-{side}").bounding_box() for side in ("printed", "corrected"))
    assert len({box["y"] for box in sides}) == 1
    assert page.locator(".jp-CodeCell .jp-InputPlaceholder:visible").count() == 1
    assert not page.locator("#p-true .fw-id").is_visible()
    page.locator("#p-true summary").click()
    assert page.locator("#p-true .fw-id").is_visible()
