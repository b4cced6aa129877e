"""The commands, as a reader meets them."""

import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from foodweb._publishing.execution import SOURCES, papers

BASELINE = "f9eaf60"  # the release beside which `foodweb verify` is timed


def _verify(tree: Path, *papers: str) -> tuple[float, float, int]:
    """Run `foodweb verify` from a source tree.

    Returns the seconds, the peak resident megabytes of all its processes, and the claims checked.
    """
    import psutil

    compileall.compile_dir(tree / "foodweb", quiet=1)  # as an installation does
    command = [sys.executable, "-m", "foodweb", "verify", "--json", *papers]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    with tempfile.TemporaryFile() as out:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            command, cwd=tree, env=environment, stdout=out, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            with suppress(psutil.Error):  # a child ended while we counted
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        out.seek(0)
        report = json.loads(out.read() or "{}")
    if process.returncode:
        raise RuntimeError(f"foodweb verify failed in {tree}: {report.get('problems', '')}")
    return seconds, peak / 1e6, len(report["claims"])


def verify() -> None:
    """This tree beside the baseline. The order is ABBA, so that a drift in speed cancels."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "baseline.zip")
        if subprocess.run(["git", "archive", "-o", archive, BASELINE], cwd=SOURCES).returncode:
            print(f"verify: needs a clone that holds commit {BASELINE}")
            return
        shutil.unpack_archive(archive, baseline := Path(folder, "baseline"))
        runs = np.array([_verify(tree) for tree in (baseline, SOURCES, SOURCES, baseline)])
    theirs, ours = runs[[0, 3]], runs[[1, 2]]
    for name, pair in {BASELINE: theirs, "this tree": ours}.items():
        (first, second), memory, claims = pair.T
        print(
            f"verify, {name}: {first:.1f} and {second:.1f} s, {max(memory):.0f} MB, "
            f"{claims[0]:.0f} claims"
        )
    ratio = ours[:, 0].sum() / theirs[:, 0].sum()
    print(f"verify: {ratio:.2f} of the time, {max(ours[:, 1]):.0f} MB")


def parallel() -> None:
    """All papers at once, against one command for each."""
    together = _verify(SOURCES)[0]
    in_turn = sum(_verify(SOURCES, paper)[0] for paper in papers())
    print(f"parallel: {together / in_turn:.2f} of {in_turn:.1f} s in turn (target 0.65)")


def start() -> None:
    """What `foodweb --help` imports."""
    command = [sys.executable, "-X", "importtime", "-m", "foodweb", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    heavy = [name for name in ("numpy", "scipy", "sympy", "matplotlib", "z3") if name in log]
    print(f"--help imports: {', '.join(heavy) or 'no numerical library'}")
