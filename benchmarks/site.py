"""How long a chapter keeps the browser busy when it is opened."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.product import BASELINE
from foodweb._publishing.execution import SOURCES
from tools.browser import chromium

_CHAPTER = "book/paparao.html"
_REPEATS = 3
_QUIET = 0.02  # seconds of work in a second, below which the page is at rest


def _build(tree: Path, out: Path) -> Path:
    command = [sys.executable, "-m", "foodweb", "book", "--out", str(out)]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"foodweb book failed in {tree}: {done.stderr}")
    return out


def _busy_seconds(browser: Any, site: Path) -> float:
    """The processor time of the page's main thread, from the request until the page is at rest."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def so_far() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    page.goto((site / _CHAPTER).as_uri(), timeout=300_000)
    page.evaluate("MathJax.startup.promise")
    before, now = 0.0, so_far()
    while now - before > _QUIET:
        page.wait_for_timeout(1000)
        before, now = now, so_far()
    page.close()
    return now


def compare_opening(baseline: Path, ours: Path) -> None:
    """Open the chapter in two built sites by turns, so that a drift in speed cancels."""
    from playwright.sync_api import sync_playwright

    times: dict[Path, list[float]] = {baseline: [], ours: []}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium())
        for _ in range(_REPEATS):
            for site, found in times.items():
                found.append(_busy_seconds(browser, site))
    theirs, mine = map(statistics.median, times.values())
    print(
        f"opening {_CHAPTER}: {mine:.2f} s of the main thread; {BASELINE}: {theirs:.2f} s; "
        f"ratio {mine / theirs:.2f} (target 0.3)"
    )


def opening() -> None:
    """Build this tree's site and the baseline's, and open the longest chapter in each."""
    if not chromium():
        print("opening: needs Chromium")
        return
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        archive = folder / "baseline.zip"
        if subprocess.run(["git", "archive", "-o", archive, BASELINE], cwd=SOURCES).returncode:
            print(f"opening: needs a clone that holds commit {BASELINE}")
            return
        shutil.unpack_archive(archive, folder / "baseline")
        baseline = _build(folder / "baseline", folder / "theirs")
        compare_opening(baseline, _build(SOURCES, folder / "ours"))
