"""Build the site aside, with Jupyter Book."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import yaml

from foodweb._publishing.execution import SOURCES, Execution, uncoloured
from foodweb._publishing.site.installing import install
from foodweb._publishing.site.package import left_out
from foodweb._publishing.site.staging import stage_book, stage_notebooks


def build_site(executions: Sequence[Execution], out: Path, ours: bool) -> tuple[bool, str]:
    """Build the pages of executed notebooks into `out`: the book's own, or a reader's.

    Returns whether it worked, and what Sphinx said. In our own book a warning is an error.
    """
    for name in left_out():
        print(f"git does not track {name}, so the site's wheel leaves it out", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder).resolve()
        settings = yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))
        settings["execute"]["execute_notebooks"] = "off"
        origins = {}
        if ours:
            stage_book(executions, stage, settings)
        else:
            origins = stage_notebooks(executions, stage, settings)
        (stage / "_config.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
        launch = "from jupyter_book.cli.main import main; main()"
        # With -P, a script in the reader's folder cannot be imported in place of a library.
        command = [sys.executable, "-P", "-c", launch, "build", str(stage), "-q"]
        command += ["-W", "-n", "--keep-going"] if ours else []
        plain = {"NO_COLOR": "1", "PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8"}
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", env=os.environ | plain
        )
        said = uncoloured(done.stderr.partition("Traceback")[0]).strip()
        if done.returncode:
            said = (said if ours else "") or done.stderr or done.stdout
        else:
            install(stage / "_build" / "html", out)
        for name, origin in origins.items():
            said = said.replace(str(stage / "book" / f"{name}.ipynb"), origin)
        said = re.sub(r"(?<=\.ipynb):(\d+)\d{4}:", r", cell \1:", said)  # myst-nb's line numbers
    return not done.returncode, said
