"""Make the pictures and links of a reader's notebook work from its page in the site."""

import hashlib
import html
import re
import shutil
from pathlib import Path
from urllib.parse import quote, unquote

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

ATTACHED = "attachment:"  # stays before an attachment's data, which the parser refuses for SVG
_TAG = re.compile(
    r"(?is)(<script.*?</script>)|<(?:a|img|video|audio|source|iframe|embed|object)\s[^>]*>"
)
_ADDRESS = re.compile(r"""(\s(?:src|href|data|poster)\s*=\s*)("[^"]*"|'[^']*'|[^\s>]+)""", re.I)
_NOT_RELATIVE = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|/|#|$")


class Links(SphinxTransform):
    """The addresses in one page. Only a file that the page names is copied into the site."""

    default_priority = 700  # before Sphinx looks for images

    def apply(self) -> None:
        """Read each relative address from the notebook's own folder."""
        self.origins = {name: Path(path) for name, path in self.config.foodweb_notebooks}
        self.page, tree = self.env.docname.removeprefix("book/"), self.document
        if self.page not in self.origins:
            return
        for image in tree.findall(nodes.image):
            image["uri"] = image["uri"].removeprefix(ATTACHED)
            if (file := self._file(image["uri"])) is not None:
                image["uri"] = self._copy(file, self.app.srcdir)  # Sphinx takes it from there
            elif self._is_lost(image["uri"], image.parent):
                image["uri"] = "data:,"  # so that Sphinx does not say it again
        for download in tree.findall(addnodes.download_reference):
            if (file := self._file(download["reftarget"])) is not None:
                download["reftarget"] = self._copy(file, self.app.srcdir)
        for link in tree.findall(nodes.reference):
            if address := link.get("refuri"):
                link["refuri"] = self._address(html.unescape(address), link)
        for raw in tree.findall(nodes.raw):
            raw[:] = [nodes.Text(self._in_html(raw))]

    def _in_html(self, raw: nodes.raw) -> str:
        def attribute(match: re.Match) -> str:
            address = self._address(html.unescape(match[2].strip("\"'")), raw)
            return f'{match[1]}"{html.escape(address)}"'

        return _TAG.sub(lambda tag: tag[1] or _ADDRESS.sub(attribute, tag[0]), raw.astext())

    def _address(self, address: str, node: nodes.Element) -> str:
        address = address.removeprefix(ATTACHED)
        path, mark, fragment = address.partition("#")
        heading = nodes.make_id(unquote(fragment))  # Jupyter keeps its capitals and its number
        if not path:
            return mark + (heading if heading in self.document.ids else fragment)
        if (file := self._file(path)) is None:
            self._is_lost(path, node)
            return address
        for page, origin in self.origins.items():
            if origin == file:
                return f"{page}.html{mark}{fragment if fragment.islower() else heading}"
        return quote(self._copy(file, self.app.outdir)) + mark + fragment

    def _is_lost(self, path: str, node: nodes.Element) -> bool:
        """Whether a path that names no file should have named one. If so, warn."""
        own = {f"{name}.html" for name in ["index", "errata", "glossary", *self.origins]}
        if lost := not _NOT_RELATIVE.match(path) and path not in own:
            advice = f"no file {unquote(path)}; put it beside the notebook, or mend the address"
            logging.getLogger(__name__).warning(advice, location=node)
        return lost

    def _file(self, address: str) -> Path | None:
        if _NOT_RELATIVE.match(address):
            return None
        folder = self.origins[self.page].parent
        for spelling in (address, unquote(address), unquote(address.partition("?")[0])):
            try:
                if (folder / spelling).is_file():
                    return (folder / spelling).resolve()
            except OSError:  # too long for a file's name
                continue
        return None

    def _copy(self, file: Path, root: Path) -> str:
        """Copy a file to a place that no other can take, and give its address from the page."""
        with file.open("rb") as content:
            digest = hashlib.file_digest(content, "sha256").hexdigest()[:12]
        name = re.sub(r"[^\w.-]", "-", file.name)
        target = root / "book" / "files" / digest / name
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, target)
        return f"files/{digest}/{name}"
