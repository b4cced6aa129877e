"""A written proof as HTML."""

from xml.etree import ElementTree

import pytest

from foodweb._core.base.markup import proof_html


def parsed(text):
    return ElementTree.fromstring(proof_html(text))


def test_a_proof_is_folded():
    tree = parsed("**Case $1$.**\n\nTwo\nlines, with x**2 and y**2.")
    assert (tree.tag, tree.get("open")) == ("details", None)
    assert tree.findtext("summary/small") == "The whole proof"
    heading, paragraph = tree.findall("p")
    assert "".join(heading.find("b").itertext()) == r"Case \(1\)."
    assert paragraph.text == "Two\nlines, with x**2 and y**2."
    assert proof_html("") == proof_html(None) == ""


def test_cases_nest():
    tree = parsed("> a\n> a\n\n> > b\n\n> > ```\nf = x\n\ng = y\n```\n\n> c\n\nd\n\n> > e")
    found = {path: [e.text for e in tree.findall(path)] for path in ("p", "div/p", "div/div/p")}
    assert found == {"p": ["d"], "div/p": ["a\na", "c"], "div/div/p": ["b", "e"]}
    assert tree.findtext("div/div/details/pre") == "f = x\n\ng = y"


def test_mathematics_and_code():
    paragraph = parsed("If $a<b$ then $$c>d,$$ by `f($x$)`.").find("p")
    assert [part.text for part in paragraph] == [r"\(a<b\)", r"\[c>d,\]", "f($x$)"]


@pytest.mark.parametrize(
    "form",
    ["{}", "${}$", "$${}$$", "`{}`", "```python\n{}\n``` And.", "> {}", "**{}**", "```{}"],
)
def test_text_stays_text(form):
    tree = parsed(form.format("<i>&"))
    assert "<i>&" in "".join(tree.itertext())
    assert tree.find(".//i") is None
