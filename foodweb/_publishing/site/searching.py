"""What the search needs: an address for each defined term, and a copy of the pages."""

import json
import re
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

# What nobody searches for, and takes most of the room.
_BULK = re.compile(r'(?s)<script\b.*?</script>|\s(?:style|src|href|data-[\w-]+)="[^"]*"')


def _name_terms(app: Sphinx, tree: nodes.document) -> None:
    """Give an id to each phrase in bold or italics, where a page first has it."""
    phrases = [*tree.findall(nodes.strong), *tree.findall(nodes.emphasis)]
    taken = set(tree.ids)
    for phrase in phrases:
        name = "term-" + "-".join(re.findall(r"\w+", phrase.astext().lower()))[:60]
        if name not in taken and _in_prose(phrase):
            taken.add(name)
            phrase["ids"].append(name)


def _in_prose(node: nodes.Element) -> bool:
    while node.parent is not None:
        node = node.parent
        if isinstance(node, nodes.title | addnodes.desc):
            return False
    return True


def copy_of_pages(app: Sphinx) -> str:
    """A script with each page's article, in reading order. Under file:// none can be fetched."""
    order = list(app.env.collect_relations())
    articles = {}
    for name in [*order[1:], order[0]]:  # the front page only borrows its terms
        page = Path(app.outdir, f"{name}.html").read_text("utf-8")
        articles[name] = _BULK.sub("", re.findall("(?s)<article.*</article>", page)[0])
    return f"const PAGES = {json.dumps(articles)};"


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the naming of terms."""
    app.connect("doctree-read", _name_terms)
    return {"parallel_read_safe": True}
