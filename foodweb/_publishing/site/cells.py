"""How a notebook's cells appear in a page: folded code, solutions, and figures' descriptions."""

import html
import re
from itertools import pairwise

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge

from foodweb._core.base import fold


def add_to_card(card: nodes.raw, addition: str) -> None:
    """Put some HTML at the foot of a card, whose last line is its closing tag."""
    body, _, closing_tag = card.astext().rpartition("\n")
    card[:] = [nodes.Text(f"{body}{addition}\n{closing_tag}")]


def _fold_code(app: Sphinx, tree: nodes.document) -> None:
    """Move a hidden cell's code into the cards that it made, and call a solution a solution."""
    for cell in [node for node in tree.findall(nodes.container) if "hide_mode" in node]:
        code = cell[0].astext() if cell.children else ""
        cards = [raw for raw in cell.findall(nodes.raw) if ' class="fw-claim' in raw.astext()]
        if cell["hide_mode"] == "all":
            if code.startswith("# Solution") or not app.config.foodweb_notebooks:
                cell["prompt_show"] = cell["prompt_hide"] = "Solution"
                cell["classes"].append("fw-solution")
        elif cell["hide_mode"] == "input" and cards and len(cell) == 2:  # input and outputs
            folded = fold("Code", PygmentsBridge().highlight_block(code, "ipython3"), "fw-code")
            for card in cards:
                add_to_card(card, folded)
            del cell[0], cell["hide_mode"]


def _answer_first(app: Sphinx, tree: nodes.document, page: str) -> None:
    """In a solution's fold, put the outputs before the code."""
    for cell in tree.findall(nodes.container):
        if "fw-solution" in cell["classes"] and cell.children:
            cell[0].children = cell[0].children[::-1]


def _describe_images(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Give each figure the description that `plots.present` put in the caption after it."""
    outputs = tree.findall(lambda node: isinstance(node, nodes.image | nodes.raw))
    for image, caption in pairwise(outputs):
        match = re.search('"fw-caption" data-alt="([^"]*)"', caption.astext())
        if match and isinstance(image, nodes.image):
            image["alt"], image["classes"] = html.unescape(match[1]), ["fw-figure"]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the changes to cells."""
    app.connect("doctree-read", _fold_code)
    app.connect("doctree-resolved", _answer_first)
    app.connect("doctree-resolved", _describe_images)
    return {"parallel_read_safe": True}
