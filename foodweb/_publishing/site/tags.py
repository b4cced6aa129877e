"""Each cell of a reader's notebook ends its own HTML tags, as it does in Jupyter."""

import re
from itertools import groupby

from docutils import nodes
from sphinx.transforms import SphinxTransform

LINES_PER_CELL = 10_000  # a node's line number is this times its cell's number, and a little

_MARKUP = re.compile(
    r"""<!--.*?(?P<ended>-->|\Z)
    | <(?P<closing>/?)(?P<name>[a-zA-Z][^\s/>]*)
      (?P<attributes>(?:=\s*"[^"]*"|=\s*'[^']*'|=(?!\s*["'])|[^>=])*+)>
    | (?P<unfinished><)(?=/?[a-zA-Z])""",
    re.DOTALL | re.VERBOSE,
)
_VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param"}
_VOID |= {"source", "track", "wbr"}
# The browser ends these by itself, with their parent at the latest.
_IMPLIED = {"p", "li", "dt", "dd", "tr", "td", "th", "thead", "tbody", "tfoot", "colgroup"}
_IMPLIED |= {"option", "optgroup", "rt", "rp"}
_WHOLE_PAGE = {"html", "head", "body", "plaintext"}
# What these hold is text, whatever it looks like.
_VERBATIM = {"script", "style", "textarea", "title", "iframe", "noscript", "noframes", "xmp"}


class _Balance:
    """Reads pieces of HTML in turn, and knows which elements are open."""

    def __init__(self) -> None:
        self.open: list[str] = []

    def mend(self, html: str) -> str:
        """A piece, without anything that would reach beyond its cell."""
        parts, position = [], 0
        while (markup := self._next(html, position)) is not None:
            parts += [html[position : markup.start()], self._mended(markup)]
            position = markup.end()
        return "".join([*parts, html[position:]])

    def close(self, depth: int = 0) -> str:
        """The tags that end the open elements, down to a depth."""
        names, self.open = self.open[depth:], self.open[:depth]
        return "".join(f"</{name}>" for name in reversed(names))

    def _next(self, html: str, position: int) -> re.Match[str] | None:
        if self.open and self.open[-1] in _VERBATIM:
            end = re.compile(rf"(?i)</{self.open[-1]}[\s>]").search(html, position)
            return _MARKUP.match(html, end.start()) if end else None
        return _MARKUP.search(html, position)

    def _mended(self, markup: re.Match[str]) -> str:
        if markup["unfinished"]:
            return "&lt;"
        if not markup["name"]:
            return markup[0] if markup["ended"] else f"{markup[0]}-->"
        name = markup["name"].lower()
        if name in _WHOLE_PAGE:
            return ""
        if name in _VOID or name in _IMPLIED:
            return markup[0]
        if markup["closing"]:
            depths = [depth for depth, opened in enumerate(self.open) if opened == name]
            return self.close(depths[-1]) if depths else ""
        if re.search(r"""(^|["'\s])/$""", markup["attributes"]):  # HTML ignores that slash
            return f"{markup[0].removesuffix('/>')}></{name}>"
        self.open.append(name)
        return markup[0]


class EndTags(SphinxTransform):
    """Close what a cell leaves open, and drop a closing tag that is not the cell's to give."""

    default_priority = 10

    def apply(self) -> None:
        """Balance the HTML among each element's children, cell by cell."""
        parents = {id(raw.parent): raw.parent for raw in self.document.findall(nodes.raw)}
        for parent in parents.values():
            for children in _by_cell(parent):
                _balance(children)


def _by_cell(parent: nodes.Element) -> list[list[nodes.Node]]:
    """An element's children, in a list for each cell. A later heading's section is left out."""
    children = [child for child in parent.children if not isinstance(child, nodes.section)]
    if isinstance(parent, nodes.TextElement):
        return [children]
    cell, numbered = 0, []
    for child in children:
        cell = max(cell, (child.line or 0) // LINES_PER_CELL)
        numbered.append((cell, child))
    return [[child for _, child in group] for _, group in groupby(numbered, lambda pair: pair[0])]


def _balance(children: list[nodes.Node]) -> None:
    balance = _Balance()
    for child in children:
        if isinstance(child, nodes.raw):
            child[:] = [nodes.Text(balance.mend(child.astext()))]
    if not balance.open:
        return
    last = children[-1]
    if isinstance(last, nodes.raw):  # an output, whose own box must end after these
        last += nodes.Text(balance.close())
    else:
        position = next(k for k, child in enumerate(last.parent.children) if child is last)
        last.parent.insert(position + 1, nodes.raw("", balance.close(), format="html"))
