"""The places in a reader's page that a link can name, as Jupyter spells them and as we do."""

import html
import re
from dataclasses import dataclass
from urllib.parse import unquote

from docutils import nodes

_EXPLICIT = re.compile(
    r"""(?i)<(?:\w[^<>]*?\sid|a\b[^<>]*?\sname)\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)"""
)


@dataclass(frozen=True)
class Anchors:
    """The id in the page for each spelling of a fragment."""

    ids: dict[str, str]

    @classmethod
    def of(cls, tree: nodes.document) -> "Anchors":
        """Read a page. A heading whose id is also an anchor of the reader's gets another."""
        explicit = [
            html.unescape(name.strip("\"'"))
            for raw in tree.findall(nodes.raw)
            for name in _EXPLICIT.findall(raw.astext())
        ]
        ids = {name: name for name in explicit}
        for section in tree.findall(nodes.section):
            if section["ids"][0] in explicit:
                section["ids"][0] += "-section"
            ids.setdefault(_as_in_jupyter(section[0]), section["ids"][0])
        for element in tree.findall(nodes.Element):
            for name in element["ids"]:
                ids.setdefault(name, name)
        return cls(ids)

    def find(self, fragment: str) -> str | None:
        """The id that a fragment means. Capitals and punctuation may differ, if only one fits."""
        for spelling in (fragment, unquote(fragment)):
            if spelling in self.ids:
                return self.ids[spelling]
        wanted = _letters(unquote(fragment))
        fitting = {found for name, found in self.ids.items() if _letters(name) == wanted}
        return fitting.pop() if wanted and len(fitting) == 1 else None


def _as_in_jupyter(title: nodes.Node) -> str:
    texts = [text for text in title.findall(nodes.Text) if not isinstance(text.parent, nodes.raw)]
    return "".join(texts).strip().replace(" ", "-")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
