"""The package works from a new environment and an empty folder."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import nbformat
import pytest
import yaml

from foodweb._publishing.execution import SOURCES, chapters, papers
from foodweb._publishing.site.edition import WHEEL
from foodweb._publishing.site.package import write_package

pytestmark = pytest.mark.install
PINNED = ["-c", SOURCES / "requirements.txt"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def install(tmp_path, monkeypatch, rosenzweig_file):
    """Install the package, take a model to its site, and return the command."""
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def install(*arguments):
        uv, environment = [sys.executable, "-m", "uv"], tmp_path / "env"
        run(*uv, "venv", "--python", sys.executable, environment)
        run(*uv, "pip", "install", "--compile-bytecode", "--python", environment, *arguments)
        (empty := tmp_path / "empty").mkdir()
        monkeypatch.chdir(empty)
        program = environment / "bin" / "foodweb"
        report = json.loads(run(program, "analyse", rosenzweig_file, "--json"))
        assert len(report["equilibria"]) == 3
        run(program, "new", rosenzweig_file, "--out", "mine.ipynb")
        run(program, "book", "mine.ipynb", "--out", "own")
        assert 'id="mine-bounded"' in (empty / "own/book/mine.html").read_text(encoding="utf-8")
        assert {path.name for path in empty.iterdir()} == {"mine.ipynb", "own"}
        return program

    return install


def verified(program, *targets):
    return {c["paper"] for c in json.loads(run(program, "verify", "--json", *targets))["claims"]}


def test_from_a_wheel(install, tmp_path):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=SOURCES)
    assert verified(install(*PINNED, *tmp_path.glob("*.whl")), "liu-wang") == {"liu-wang"}


def test_the_tutorials_workflow_in_an_empty_repository(tmp_path):
    """Its commands are taken from the page. The wheel is the one that a site offers."""
    prose = "\n".join(cell.source for cell in nbformat.read(chapters()["tutorial"], 4).cells)
    steps = yaml.safe_load(re.search("(?s)```yaml\n(.*?)```", prose)[1])["jobs"]["verify"]["steps"]
    repository, environment = tmp_path / "repository", tmp_path / "env"
    run("git", "init", repository)
    write_package(tmp_path)
    shutil.copy(tmp_path / WHEEL, repository)
    shutil.copy(chapters()["tutorial"], repository / "my-paper.ipynb")
    run(sys.executable, "-m", "venv", environment)  # as setup-python would
    # The pinned libraries are put there first, which takes seconds where pip takes minutes.
    uv = [sys.executable, "-m", "uv", "pip", "install", "--python", environment]
    run(*uv, *PINNED, "-r", SOURCES / "pyproject.toml")
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    variables["PATH"] = os.pathsep.join([str(environment / "bin"), os.environ["PATH"]])

    for step in steps:
        if "run" in step:
            run("bash", "-e", "-c", step["run"], cwd=repository, env=variables)
    report, site = (repository / s["with"]["path"] for s in steps if "upload" in s.get("uses", ""))
    cases = ElementTree.parse(report).findall(".//testcase")
    assert any("theorem-1" in case.get("name") for case in cases)
    assert 'id="tutorial-theorem-1"' in (site / "book/errata.html").read_text(encoding="utf-8")
    # With no clone at hand, the installed package built the same wheel again.
    first, second = (zipfile.ZipFile(folder / WHEEL) for folder in (tmp_path, site / "book"))
    assert {name: second.read(name) for name in second.namelist()} == {
        name: first.read(name) for name in first.namelist()
    }


def test_from_git(install, tmp_path):
    """Nothing can be installed from a shallow clone, so its files get a repository of their own."""
    copy = tmp_path / "repository"
    git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    run("git", "-C", SOURCES, "checkout-index", "--all", f"--prefix={copy}/")
    run(*git, "init")
    run(*git, "add", "--all")
    run(*git, "commit", "--no-gpg-sign", "--message", "A copy")
    assert verified(install(*PINNED, f"git+{copy.as_uri()}"), "mine.ipynb") == {"mine"}


def test_the_whole_book_on_the_lowest_versions(install, tmp_path):
    # Naming pyproject.toml makes its dependencies direct ones. Old versions have no wheels for a
    # new Python, which therefore gets the lowest that it can install.
    lowest = ["--resolution", "lowest-direct", "-r", SOURCES / "pyproject.toml"]
    compiled = ["matplotlib", "numpy", "python-flint", "pyyaml", "pyzmq", "scipy", "z3-solver"]
    program = install(*lowest, *(f"--only-binary={name}" for name in compiled), SOURCES)
    assert verified(program, "mine.ipynb") == {"mine"}
    assert "site/index.html" in run(program, "book", "--out", "site")
    errata = (tmp_path / "empty/site/book/errata.html").read_text(encoding="utf-8")
    assert "farhan-p7-value" in errata
    assert all(f'id="{paper}"' in errata for paper in papers())
    assert {path.name for path in (tmp_path / "empty").iterdir()} == {"mine.ipynb", "own", "site"}
