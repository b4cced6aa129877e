"""The package that a site offers, and its links to a repository."""

import html
import re
import shutil
import subprocess
import tarfile
import zipfile
from urllib.parse import parse_qs, urlsplit

import nbformat
import pytest
import yaml

from foodweb import FoodwebError, __version__
from foodweb._publishing.execution import SOURCES, Execution
from foodweb._publishing.site import build, build_site, edition, package, staging

STRAY = [".env", "notes.txt", "foodweb/notes.txt", "book/scratch.ipynb", "book/.hidden/a.md"]
STRAY += ["foodweb/__pycache__/a.pyc", "foodweb/.ipynb_checkpoints/a.py", "_build/a.html"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A copy of the project, from which sites are built."""
    root = tmp_path / "project"
    for name in ("foodweb", "book"):
        shutil.copytree(SOURCES / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "_config.yml", "_toc.yml", ".gitignore"):
        shutil.copy(SOURCES / name, root)
    for module in (build, edition, package, staging):
        monkeypatch.setattr(module, "SOURCES", root)
    monkeypatch.setattr(package, "_PACKAGE", root / "foodweb")
    return root


@pytest.mark.parametrize("cloned", [True, False])
def test_the_offered_sources_hold_no_stray_file(project, tmp_path, cloned):
    stray = list(STRAY)
    if cloned:
        for command in (["init", "-q"], ["add", "--all"]):
            subprocess.run(["git", *command], cwd=project, check=True)
        stray.append("foodweb/trial.py")
    for name in stray:
        (project / name).parent.mkdir(exist_ok=True)
        (project / name).write_text("a stray file")
    package.write_package(tmp_path)
    assert package.left_out() == (["foodweb/trial.py"] if cloned else [])

    with tarfile.open(tmp_path / edition.ARCHIVE) as archive:
        sources = {name.partition("/")[2] for name in archive.getnames()}
    assert sources >= {"pyproject.toml", "_toc.yml", "book/farhan.ipynb", "foodweb/model.py"}
    assert not sources & set(stray)
    with zipfile.ZipFile(tmp_path / edition.WHEEL) as wheel:
        assert {"foodweb/models/farhan.ode", "foodweb/_sources/README.md"} <= set(wheel.namelist())
        assert b"a stray file" not in map(wheel.read, wheel.namelist())


def build_tutorial(project, out, repository, prose):
    """A book of the stored tutorial's first claim, with a front page and the references."""
    notebook = nbformat.read(project / "book/tutorial.ipynb", 4)
    claim = next(cell for cell in notebook.cells if "paper.claim" in cell.source)
    notebook.cells = [nbformat.v4.new_markdown_cell("# Smith: a paper"), claim]
    chapters = [{"file": "book/tutorial"}, {"file": "book/references"}]
    contents = {"format": "jb-book", "root": "book/index"}
    contents["parts"] = [{"caption": "All", "chapters": chapters}]
    (project / "_toc.yml").write_text(yaml.safe_dump(contents))
    (project / "book/index.md").write_text(f"# Front\n\n{prose}\n\n```{{where-to-write}}\n```\n")
    settings = yaml.safe_load((project / "_config.yml").read_text(encoding="utf-8"))
    settings["repository"] = {"url": repository}
    (project / "_config.yml").write_text(yaml.safe_dump(settings))
    return build_site([Execution(project / "book/tutorial.ipynb", notebook)], out, ours=True)


@pytest.fixture
def without_papers(project, monkeypatch):
    """Sphinx's process must import the copy, whose contents name no paper."""
    monkeypatch.setenv("PYTHONPATH", str(project))


@pytest.mark.usefixtures("without_papers")
def test_a_named_repository_is_linked_and_takes_disputes(project, tmp_path):
    address = "https://github.com/example/book"
    worked, said = build_tutorial(project, tmp_path / "site", f"{address}.git", "Text.")
    assert worked, said
    front, chapter = (
        (tmp_path / "site/book" / name).read_text(encoding="utf-8")
        for name in ("index.html", "tutorial.html")
    )
    assert f'href="{address}"' in chapter
    assert "whoever gave" not in front
    dispute = html.unescape(re.search('href="([^"]*)">Dispute this verdict', chapter)[1])
    assert dispute.startswith(f"{address}/issues/new?")
    fields = parse_qs(urlsplit(dispute).query)
    assert fields["title"] == ["Dispute tutorial/equilibrium"]
    assert f"edition {__version__}" in fields["body"][0]


@pytest.mark.usefixtures("without_papers")
def test_a_citation_with_an_unknown_key_is_a_warning(project, tmp_path):
    prose = "[a](references.md#holling) [b](references.md#nobody)"
    worked, said = build_tutorial(project, tmp_path / "site", "", prose)
    assert not worked
    assert "nobody" in said
    assert "holling" not in said


def test_the_address_of_a_repository():
    assert edition.repository_in({}) == edition.repository_in({"repository": {"url": None}}) == ""
    assert "href" not in edition.where_to_write("")
    with pytest.raises(FoodwebError, match="https://"):
        edition.repository_in({"repository": {"url": "git@example.org:a/b.git"}})
    form = edition.new_issue("https://gitlab.example.org/a/b", "a & b", "c")
    assert parse_qs(urlsplit(form).query) == {
        "issue[title]": ["a & b"],
        "issue[description]": ["c"],
    }
