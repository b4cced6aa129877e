"""The wheel and the archive of sources that a site offers. They need no clone and no network."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from foodweb._publishing.execution import SOURCES
from foodweb._publishing.site.edition import git
from foodweb.errors import FoodwebError

_PACKAGE = Path(__file__).parents[2]
_CODE = ("*.py", "py.typed", "*.js", "*.css", "*.ode")
_SETTINGS = ("pyproject.toml", "README.md", "_config.yml", "_toc.yml", "book/references.bib")


def write_package(folder: Path) -> None:
    """Build both files into `folder`, from a copy of the sources that holds nothing else."""
    with tempfile.TemporaryDirectory() as temporary:
        project = Path(temporary)
        (project / ".gitignore").touch()  # or hatchling would obey one from a folder above
        for name, source in _sources().items():
            (project / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, project / name)
        command = [sys.executable, "-P", "-m", "hatchling", "build", "-d", str(folder.resolve())]
        done = subprocess.run(command, cwd=project, capture_output=True, errors="replace")
    if done.returncode:
        raise FoodwebError(f"the site's copy of foodweb could not be built:\n{done.stderr}")


def left_out() -> list[str]:
    """The package's code that a clone does not track, and that the site therefore leaves out."""
    offered = _sources()
    return [name for name in _code() if name not in offered]


def _sources() -> dict[str, Path]:
    """Each source by its name in the project: what a clone tracks, or what a wheel carries."""
    tracked = git("ls-files", "-z")
    files = {name: SOURCES / name for name in tracked.split("\0")} if tracked else _code()
    files |= {name: SOURCES / name for name in [*_SETTINGS, *_pages()]}
    return {name: path for name, path in files.items() if path.is_file()}


def _code() -> dict[str, Path]:
    found = {}
    for pattern in _CODE:
        for path in sorted(_PACKAGE.rglob(pattern)):
            parts = path.relative_to(_PACKAGE).parts
            if parts[0] != "_sources" and not any(part.startswith(".") for part in parts):
                found["/".join(["foodweb", *parts])] = path
    return found


def _pages() -> list[str]:
    """The names that the files of the book's pages may have."""
    contents = yaml.safe_load((SOURCES / "_toc.yml").read_text(encoding="utf-8"))
    stems = [contents["root"]]
    for part in contents["parts"]:
        stems += [chapter["file"] for chapter in part["chapters"]]
    return [stem + suffix for stem in stems for suffix in (".md", ".ipynb")]
