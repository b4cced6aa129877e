"""Make the pictures and links of a reader's notebook work from its page in the site."""

import html
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

from foodweb._publishing.site import files
from foodweb._publishing.site.anchors import Anchors

ATTACHED = "attachment:"  # stays before an attachment's data, which the parser refuses for SVG


class Pictures(SphinxTransform):
    """As a page is read: find the files that Sphinx itself copies, and note the page's anchors."""

    default_priority = 700  # before Sphinx looks for images

    def apply(self) -> None:
        """Read each picture's address from the notebook's own folder."""
        page, tree = _Addresses(self.app, self.env.docname), self.document
        if page.name not in page.origins:
            return
        self.env.metadata[self.env.docname]["anchors"] = Anchors.of(tree)
        for image in tree.findall(nodes.image):
            image["uri"] = image["uri"].removeprefix(ATTACHED)
            file = page.file(image["uri"])
            if file is not None:
                image["uri"] = page.copy(file, self.app.srcdir, image.parent)
            elif page.is_lost(image["uri"], image.parent):
                image["uri"] = "data:,"  # so that Sphinx does not say it again
        for download in tree.findall(addnodes.download_reference):
            file = page.file(download["reftarget"])
            if file is not None:
                download["reftarget"] = page.copy(file, self.app.srcdir, download)
        for node in [*tree.findall(nodes.reference), *tree.findall(nodes.raw)]:
            node["written"] = True  # by the reader, unlike the links that Sphinx adds later


def resolve_links(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Once every page's anchors are known, point each link at its place in the site."""
    page = _Addresses(app, docname)
    for link in tree.findall(nodes.reference):
        if link.get("written") and link.get("refuri"):
            link["refuri"] = page.resolved(html.unescape(link["refuri"]), link)
    for raw in tree.findall(nodes.raw):
        if raw.get("written"):
            raw[:] = [nodes.Text(files.readdressed(raw.astext(), partial(page.resolved, node=raw)))]


class _Addresses:
    """The addresses in one page. Only a file that the page names is copied into the site."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.app, self.name = app, docname.removeprefix("book/")
        self.origins = {name: Path(path) for name, path in app.config.foodweb_notebooks}

    def resolved(self, address: str, node: nodes.Element) -> str:
        address = address.removeprefix(ATTACHED)
        path, mark, fragment = address.partition("#")
        if not path:
            return mark + self._anchor(self.name, fragment, node)
        file = self.file(path)
        if file is None:
            self.is_lost(path, node)
            return address
        for name, origin in self.origins.items():
            if origin == file.resolve():
                return f"{name}.html{mark}{self._anchor(name, fragment, node)}"
        query = "" if "?" in file.name else "".join(path.partition("?")[1:])
        return quote(self.copy(file, self.app.outdir, node)) + query + mark + fragment

    def file(self, address: str) -> Path | None:
        return files.find(address, self.origins[self.name].parent)

    def copy(self, file: Path, root: Path, node: nodes.Element) -> str:
        return files.copy(file, root / "book", partial(_warn, node=node))

    def is_lost(self, path: str, node: nodes.Element) -> bool:
        """Whether a path that names no file should have named one. If so, warn."""
        own = {f"{name}.html" for name in ["index", "errata", "glossary", *self.origins]}
        lost = not files.NOT_RELATIVE.match(path) and path not in own
        if lost:
            _warn(f"no file {unquote(path)}; put it beside the notebook, or mend the address", node)
        return lost

    def _anchor(self, page: str, fragment: str, node: nodes.Element) -> str:
        found = self.app.env.metadata[f"book/{page}"]["anchors"].find(fragment)
        if found is not None:
            return quote(found, safe="!$&'()*+,/:;=?@")
        if fragment.lower() not in ("", "top"):  # a browser knows these
            notebook = self.origins[page].name
            _warn(f"no heading or anchor #{unquote(fragment)} in {notebook}; mend the link", node)
        return fragment


def _warn(advice: str, node: nodes.Element) -> None:
    logging.getLogger(__name__).warning(advice, location=node)
