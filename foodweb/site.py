"""`foodweb book`: execute the chapters, build the site aside, and copy it into place."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
import yaml

from foodweb.errors import FoodwebError
from foodweb.notebooks import SOURCES, chapters, execute_all
from foodweb.verify import audit

# Lists what was written, so that a later build replaces or removes nothing else.
MANIFEST = ".foodweb-site.json"


def build(out: Path) -> int:
    """Build the book into `out`. A failing cell or a warning gives the exit status 1."""
    _written_before(out)  # refuse an unusable folder before the long work
    executions = execute_all(list(chapters().values()))
    if problems := audit(executions)[1]:
        print("\n".join(f"foodweb: {problem}" for problem in problems), file=sys.stderr)
        return 1
    with tempfile.TemporaryDirectory() as folder:
        stage = Path(folder)
        shutil.copytree(SOURCES / "book", stage / "book", ignore=shutil.ignore_patterns(".*"))
        shutil.copy(SOURCES / "_toc.yml", stage)
        settings = yaml.safe_load((SOURCES / "_config.yml").read_text(encoding="utf-8"))
        settings["execute"]["execute_notebooks"] = "off"
        (stage / "_config.yml").write_text(yaml.safe_dump(settings), encoding="utf-8")
        for execution in executions:
            nbformat.write(execution.notebook, stage / execution.path.relative_to(SOURCES))
        print("building the pages", file=sys.stderr)
        launch = "from jupyter_book.cli.main import main; main()"
        command = [sys.executable, "-c", launch, "build", folder, "-W", "-n", "--keep-going", "-q"]
        done = subprocess.run(
            command, capture_output=True, text=True, env=os.environ | {"NO_COLOR": "1"}
        )
        if done.returncode:
            print(done.stderr.partition("Traceback")[0].strip() or done.stderr, file=sys.stderr)
            print("foodweb: the book did not build", file=sys.stderr)
            return 1
        install(stage / "_build" / "html", out)
    print(f"Open {(out / 'index.html').resolve().as_uri()}")
    return 0


def install(site: Path, out: Path) -> None:
    """Copy a site into `out`, touching only files that an earlier build wrote and nobody edited."""
    before = _written_before(out)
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
        if (out / name).resolve().is_relative_to(out.resolve()) and _digest(out / name) == before[
            name
        ]:
            (out / name).unlink()
    (out / MANIFEST).write_text(json.dumps(files, indent=0, sort_keys=True), encoding="utf-8")


def _written_before(out: Path) -> dict[str, str]:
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
