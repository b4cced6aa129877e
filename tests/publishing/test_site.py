import base64
import json
import re
from urllib.parse import unquote

import nbformat
import pytest

from foodweb import FoodwebError, __version__
from foodweb._publishing.execution import Execution, chapters, execute_all
from foodweb._publishing.site.installing import install
from foodweb.cli._book import book


def folder(path, **files):
    path.mkdir(exist_ok=True)
    for name, text in files.items():
        (path / name).write_text(text)
    return path


def contents(path):
    return {p.name: p.read_text() for p in path.iterdir() if not p.name.startswith(".")}


def test_a_rebuild_removes_only_its_own_unedited_files(tmp_path):
    out = folder(tmp_path / "out", notes="mine")
    install(folder(tmp_path / "one", page="1", stale="1", edited="1"), out)
    folder(out, edited="mine")
    install(folder(tmp_path / "two", page="2"), out)
    assert contents(out) == {"notes": "mine", "edited": "mine", "page": "2"}


def test_a_file_of_the_same_name_stops_the_copy_before_it_starts(tmp_path):
    out = folder(tmp_path / "out", page="mine")
    with pytest.raises(FoodwebError, match="did not write"):
        install(folder(tmp_path / "site", other="1", page="1"), out)
    assert contents(out) == {"page": "mine"}


@pytest.mark.parametrize("out", ["", "index.html", "index.html/site"])
def test_an_unusable_folder_is_refused(tmp_path, out):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(FoodwebError):
        book(tmp_path / out)
    assert contents(tmp_path) == {"index.html": "mine"}


@pytest.mark.parametrize(("chapter", "status"), [("primer", 0), ("farhan", 1)])
def test_only_a_papers_chapter_needs_a_claim(tmp_path, monkeypatch, chapter, status):
    empty = Execution(chapters()[chapter], nbformat.v4.new_notebook())
    monkeypatch.setattr("foodweb.cli._book.execute_all", lambda *_, **__: [empty])
    monkeypatch.setattr("foodweb.cli._book.build_site", lambda *_, **__: (True, ""))
    assert book(tmp_path) == status


PICTURE = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'
DOT = "R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs="
WRONG = """\
from foodweb import Chapter, checks
Chapter("mine").formula("sum", "(1)", "A sum.", printed=open("data.txt").read(), derived=2,
                        corrected=2, expect="misprint", correction="It is 2.")"""
REMOVED = """\
from foodweb import Chapter, checks
Chapter("other").result("true", "It is so.", check=checks.identical(1, 1))"""
PROSE = """\
## No title

![one](<my picture.svg>) <img src="../outer.svg"> ![pasted](attachment:dot.gif) [data](data.txt)
[other](../b/index.ipynb) [lost](lost.csv) `![](secret.txt)`"""


def test_a_readers_notebooks_become_a_site(tmp_path, foodweb):
    one = folder(tmp_path / "a", **{"data.txt": "3", "secret.txt": "private"})
    (one / "my picture.svg").write_bytes(PICTURE)
    (tmp_path / "outer.svg").write_bytes(PICTURE + b" ")
    prose = nbformat.v4.new_markdown_cell(PROSE, attachments={"dot.gif": {"image/gif": DOT}})
    title = nbformat.v4.new_markdown_cell("# Second")
    removed = nbformat.v4.new_code_cell(REMOVED, metadata={"tags": ["remove-cell"]})
    notebooks = {
        one / "index.ipynb": [prose, nbformat.v4.new_code_cell(WRONG)],
        folder(tmp_path / "b") / "index.ipynb": [title, removed],
    }
    for path, cells in notebooks.items():
        nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    before = [path.read_bytes() for path in notebooks]
    done = foodweb("book", *notebooks, "--out", tmp_path / "site")
    assert done.returncode == 0, done.stderr
    assert sorted(re.findall(r"cell (\d): WARNING: ([^,;]*)", done.stderr)) == [
        ("1", "no file lost.csv"),
        ("2", "its tag removes a claim's card"),
    ]
    assert [path.read_bytes() for path in notebooks] == before

    site = tmp_path / "site" / "book"
    pages = {page.stem: page.read_text(encoding="utf-8") for page in site.glob("*.html")}
    assert set(pages) == {"index", "index-2", "index-3", "errata", "glossary"}
    assert not re.search("farhan|five predator", "".join(pages.values()), re.IGNORECASE)
    assert all(f"foodweb, edition {__version__}" in page for page in pages.values())
    assert "Dispute this verdict" not in pages["index-2"]
    assert 'href="errata.html#index-2"' in pages["index-2"]
    assert not [*site.parent.rglob("secret.txt"), *site.parent.rglob("*.ode")]
    (erratum,) = json.loads((site / "errata.json").read_bytes())["claims"]
    assert erratum["link"] == "index-2.html#mine-sum"
    assert 'id="mine-sum"' in pages["errata"]
    article = re.search("<article.*</article>", pages["index-2"], re.DOTALL)[0]
    assert "<h1>index" in article
    assert 'href="index-3.html"' in article
    first, second, pasted = re.findall('<img[^>]* src="([^"]*)"', article)
    (data,) = re.findall('href="([^"]*data.txt)"', article)
    found = [(site / unquote(address)).read_bytes() for address in (first, second, data)]
    assert found == [PICTURE, PICTURE + b" ", b"3"]
    assert base64.b64decode(pasted.partition(",")[2]) == base64.b64decode(DOT)


@pytest.mark.parametrize(
    ("metadata", "language"),
    [
        ({"kernelspec": {"name": "ir", "display_name": "R", "language": "R"}}, "R"),
        ({"kernelspec": {"name": "ir", "display_name": "R"}}, "R"),
        ({"language_info": {"name": "julia"}}, "julia"),
        (
            {
                "kernelspec": {"name": "sagemath", "display_name": "Sage", "language": "sage"},
                "language_info": {"name": "python"},
            },
            "sage",
        ),
    ],
)
def test_a_notebook_in_another_language_is_refused(tmp_path, metadata, language):
    cells = [nbformat.v4.new_code_cell("print(10^2)")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), tmp_path / "a.ipynb")
    with pytest.raises(FoodwebError, match=f"in {language}, and foodweb runs only Python"):
        execute_all([tmp_path / "a.ipynb"])


@pytest.mark.parametrize("name", ["my paper.md", "paper.py", "paper.Rmd"])
def test_a_text_notebook_is_told_how_to_become_one(tmp_path, name):
    (tmp_path / name).write_text("# %%\nprint(1)\n")
    with pytest.raises(FoodwebError, match=f"jupytext --to ipynb .*{name}"):
        execute_all([tmp_path / name])
