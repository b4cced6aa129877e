"""Build the site aside, and copy it into place without harming what is there."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import yaml

from foodweb._publishing.execution import SOURCES, Execution, uncoloured
from foodweb._publishing.site.staging import stage_book, stage_notebooks
from foodweb.errors import FoodwebError

# Lists what was written, so that a later build replaces or removes nothing else.
MANIFEST = ".foodweb-site.json"


def build_site(executions: Sequence[Execution], out: Path, ours: bool) -> tuple[bool, str]:
    """Build the pages of executed notebooks into `out`: the book's own, or a reader's.

    Returns whether it worked, and what Sphinx said. In our own book a warning is an error.
    """
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder).resolve()
        settings = yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))
        settings["execute"]["execute_notebooks"] = "off"
        origins = {}
        if ours:
            stage_book(executions, stage)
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


def install(site: Path, out: Path) -> None:
    """Copy a site into `out`, touching only files that an earlier build wrote and nobody edited."""
    before = written_before(out)
    files = {p.relative_to(site).as_posix(): _digest(p) for p in site.rglob("*") if p.is_file()}
    for name, digest in files.items():
        target = out / name
        blocked = any(parent.is_file() for parent in target.parents) or target.is_symlink()
        if blocked or (target.exists() and _digest(target) not in (digest, before.get(name))):
            raise _in_the_way(target)
    for name in files:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(site / name, out / name)
    for name in before.keys() - files.keys():
        stale = out / name
        if stale.resolve().is_relative_to(out.resolve()) and _digest(stale) == before[name]:
            stale.unlink()
    (out / MANIFEST).write_text(json.dumps(files, indent=0, sort_keys=True), encoding="utf-8")


def written_before(out: Path) -> dict[str, str]:
    """The files of an earlier build, with their digests. Refuses a folder that cannot be used."""
    if any(path.is_file() for path in (out, *out.parents)):
        raise FoodwebError(f"{out} cannot be a folder, because a file is in its place")
    try:
        return dict(json.loads((out / MANIFEST).read_text(encoding="utf-8")))
    except FileNotFoundError:
        if (out / "index.html").exists():
            raise _in_the_way(out / "index.html") from None
        return {}
    except (ValueError, TypeError):
        raise FoodwebError(f"{out / MANIFEST} is damaged; choose another --out") from None


def _in_the_way(path: Path) -> FoodwebError:
    return FoodwebError(
        f"{path} is in the way, and foodweb did not write it; move it or choose another --out"
    )


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else "not a file"
