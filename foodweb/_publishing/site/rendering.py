"""A Sphinx extension that shows a reader's notebook as Jupyter does, and warns where it cannot.

Jupyter hides mathematics from its Markdown parser, puts it back, and lets MathJax find it. No
option of MyST does that, so here a formula passes the parser in private-use characters.
"""

import base64
import re
import string
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

from foodweb._claims.records import records_in
from foodweb._publishing.site.links import ATTACHED, Pictures, resolve_links
from foodweb._publishing.site.staging import as_markdown
from foodweb._publishing.site.tags import LINES_PER_CELL, EndTags

_HIDE = {ord(c): 0xF0000 + ord(c) for c in string.punctuation + string.whitespace}
_RESTORE = {hidden: plain for plain, hidden in _HIDE.items()}
_MATHEMATICS = re.compile(
    r"""(?P<code> ^[-+*>.\d \t]* (?P<fence>```+|~~~+) .*? (?P=fence) | https?://[^\s<>"]+
                | (?P<ticks>`+) [^\n]+? (?P=ticks)
                | <(?P<tag>script|style|pre|code)\b .*? </(?P=tag)> | <!-- .*? --> | \\\\\$ )
    | \\\$ | \$\$ .+? \$\$ | \$ (?: \\. | (?!\n\s*\n) [^$\\`] )+ \$
    | \\begin\{(?P<name>[a-zA-Z]+\*?)\} .*? \\end\{(?P=name)\}
    | (?<=\\\\[(\[]) .+? (?=\\\\[)\]])""",
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
_HEADING = re.compile(r"^ {0,3}(#{1,6})[ \t]+\S|^\S.*\n(=|-)+[ \t]*$", re.MULTILINE)
_FENCED = re.compile(r"^ {0,3}(```+|~~~+).*?^ {0,3}\1|<!--.*?-->", re.MULTILINE | re.DOTALL)
_WARNINGS = {
    r"\*\*Your part goes here": "the draft's “Your part goes here” is published; replace it",
    r"\\(href|class|cssId|style)\{": "a formula cannot hold links or HTML; move them out of it",
    r"```\s*mermaid": "the site shows a Mermaid diagram as code; export it, and link the image",
}
# By a part of its MIME type: an output that needs Jupyter, and what to do about it.
_NEEDS_JUPYTER = {
    "plotly": "a plotly figure; display IPython.display.HTML(figure.to_html(full_html=False))",
    "widget": "a widget, which needs a kernel; use foodweb.explore, or draw a figure",
    "/": "an output that only Jupyter draws; display an image, a table or HTML",
}
_SCRIPT = "application/javascript"


def _adapt(app: Sphinx, page: str, source: list[str]) -> None:
    """Rewrite a notebook as it is read. The copy that the page offers for download is untouched."""
    origin = dict(app.config.foodweb_notebooks).get(page.removeprefix("book/"))
    if not origin:
        return
    notebook = nbformat.reads(source[0], as_version=4)
    lines = [LINES_PER_CELL * (k + 1) for k in range(len(notebook.cells))]
    notebook.metadata["source_map"] = lines
    for line, cell in zip(lines, notebook.cells, strict=True):
        if cell.cell_type == "raw" and "format" not in cell.metadata:  # MyST would drop it
            cell.update(cell_type="markdown", source=f"<pre>{escape(cell.source)}</pre>")
        for warning in _adapt_prose(cell) if cell.cell_type == "markdown" else _adapt_outputs(cell):
            logging.getLogger(__name__).warning(warning, location=(page, line))
    prose = "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = _HEADING.search(_FENCED.sub("", prose))
    if not heading or (heading[1] or heading[2]) not in ("#", "="):
        title = nbformat.v4.new_markdown_cell(f"# {as_markdown(Path(origin).stem)}")
        if notebook.nbformat_minor < 5:
            del title["id"]
        notebook.cells.insert(0, title)
        lines.insert(0, 0)
    source[0] = nbformat.writes(notebook)


def _adapt_prose(cell: Any) -> Iterator[str]:
    yield from (warning for sign, warning in _WARNINGS.items() if re.search(sign, cell.source))
    cell.source = _MATHEMATICS.sub(_hidden, cell.source).replace("```mermaid", "```text")
    for name, bundle in sorted(cell.pop("attachments", {}).items(), reverse=True):
        for mime, data in bundle.items():
            encoded = base64.b64encode(data.encode()).decode() if "<" in data else data
            address = f"{ATTACHED}data:{mime};base64,{''.join(encoded.split())}"
            for spelling in (name, quote(name), quote(name, safe="()&+,;=@'")):
                cell.source = cell.source.replace(ATTACHED + spelling, address)


def _adapt_outputs(cell: Any) -> Iterator[str]:
    removed = {"remove-cell", "remove-output"} & set(cell.metadata.get("tags", []))
    if removed and records_in({"cells": [cell]}):
        yield "its tag removes a claim's card, to which the site links; tag it hide-input instead"
    _join_streams(cell.get("outputs", []))
    for data in (output.get("data", {}) for output in cell.get("outputs", [])):
        if _SCRIPT in data:  # Jupyter gives a script its output area
            data[_SCRIPT] = f"var element = document.currentScript.parentNode;\n{data[_SCRIPT]}"
        live = [mime for mime in data if not mime.startswith(("text/", "image/", _SCRIPT))]
        drawn = any(mime.startswith("image/") for mime in data) or "text/html" in data
        if live and (not drawn or "require(" in data.get("text/html", "")):
            advice = next(text for kind, text in _NEEDS_JUPYTER.items() if kind in " ".join(live))
            yield f"the site cannot show {advice}"
            data["text/html"] = "<p><em>Run the notebook in Jupyter to see this output.</em></p>"
        for mime in live:
            del data[mime]
        if "text/markdown" in data:
            data["text/markdown"] = _MATHEMATICS.sub(_hidden, data["text/markdown"])
        elif "text/latex" in data:  # it may be a sentence, which MyST would take for one formula
            data.setdefault("text/html", f'<div class="math">{escape(data["text/latex"])}</div>')


def _join_streams(outputs: list[Any]) -> None:
    """Text printed in pieces is one output, in which a carriage return starts its line again."""
    for k in reversed(range(len(outputs))):
        if k and "name" in outputs[k] and outputs[k].name == outputs[k - 1].get("name"):
            outputs[k - 1].text += outputs.pop(k).text
        elif "name" in outputs[k]:
            outputs[k].text = re.sub(r"(?m)^.*\r(?=[^\r\n])", "", outputs[k].text)


def _hidden(match: re.Match[str]) -> str:
    if match["code"]:
        return match[0]
    quoted = match.string[: match.start()].rpartition("\n")[2].lstrip().startswith(">")
    return (re.sub(r"\n *>[ >]*", "\n", match[0]) if quoted else match[0]).translate(_HIDE)


class _Restore(SphinxTransform):
    """Put the mathematics back, and allow a horizontal rule where docutils does not."""

    default_priority = 5

    def apply(self) -> None:
        in_html = {hidden: escape(chr(plain)) for hidden, plain in _RESTORE.items()}
        for text in list(self.document.findall(nodes.Text)):
            table: dict = in_html if isinstance(text.parent, nodes.raw) else _RESTORE
            text.parent.replace(text, nodes.Text(text.translate(table)))
        for image in self.document.findall(nodes.image):
            image["alt"] = image.get("alt", "A figure").translate(_RESTORE)
        for rule in list(self.document.findall(nodes.transition)):
            rule.replace_self(nodes.raw("", "<hr>", format="html"))
        for section in self.document.findall(nodes.section):
            section["classes"].append("fw-jupyter")  # any of its text may be mathematics


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    app.connect("source-read", _adapt)
    app.add_transform(_Restore)
    app.add_transform(EndTags)
    app.add_transform(Pictures)
    app.connect("doctree-resolved", resolve_links)
    return {"parallel_read_safe": True}
