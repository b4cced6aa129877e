"""The Sphinx extension: computed pages, folded code, and the files that the site needs offline."""

import html
import json
import re
import shutil
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from foodweb._claims.records import records_in
from foodweb._core.base import fold
from foodweb._publishing.execution import papers
from foodweb._publishing.site import errata, overview
from foodweb.errors import FoodwebError
from foodweb.explorer import PAGE_SCRIPT, STYLE_SHEET, excerpt

_PACKAGE = Path(__file__).parent
_STATIC = _PACKAGE / "_publishing" / "site" / "static"
# Each directive's HTML, from the application, and its own arguments and options.
_DIRECTIVES: dict[str, Any] = {
    "edition": lambda app: overview.edition(),
    "errata-table": lambda app: errata.errata_table(_papers(app)),
    "explorer": lambda app, chapter, **options: excerpt(_executed(app, chapter), **options),
    "headlines": lambda app: overview.headlines(_papers(app)),
    "verdict-table": lambda app: overview.verdict_table(_papers(app)),
    "webs": lambda app: overview.webs(_papers(app)),
}


class _Computed(SphinxDirective):
    """Leaves a placeholder, to be filled when every chapter has been read."""

    optional_arguments = 1
    option_spec: ClassVar = {"preset": str, "prediction": str, "sliders": str.split}

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        return [nodes.raw(format="html", directive=(self.name, self.arguments, self.options))]


def _fill_placeholders(app: Sphinx, tree: nodes.document, page: str) -> None:
    for node in [node for node in tree.findall(nodes.raw) if "directive" in node]:
        name, arguments, options = node["directive"]
        try:
            node += nodes.Text(_DIRECTIVES[name](app, *arguments, **options))
        except (FoodwebError, FileNotFoundError) as error:
            logging.getLogger(__name__).warning(f"{name}: {error}", location=page)


def _executed(app: Sphinx, name: str) -> dict[str, Any]:
    folder = Path(app.outdir).parent / "jupyter_execute" / "book"  # where myst-nb leaves them
    return json.loads((folder / f"{name}.ipynb").read_bytes())


def _papers(app: Sphinx) -> list[errata.Paper]:
    """The pages that hold claims: a reader's notebooks, or else the book's papers."""
    return [
        errata.Paper(
            name,
            app.env.titles[f"book/{name}"].astext().partition(":")[0],
            records_in(_executed(app, name)),
        )
        for name in dict(app.config.foodweb_notebooks) or papers()
    ]


def _fold_code(app: Sphinx, tree: nodes.document) -> None:
    """Move a hidden cell's code into the cards that it made, and call a solution a solution."""
    for cell in [node for node in tree.findall(nodes.container) if "hide_mode" in node]:
        code = cell[0].astext() if cell.children else ""
        cards = [raw for raw in cell.findall(nodes.raw) if ' class="fw-claim' in raw.astext()]
        if cell["hide_mode"] == "all":
            if code.startswith("# Solution") or not app.config.foodweb_notebooks:
                cell["prompt_show"] = cell["prompt_hide"] = "Solution"
        elif cell["hide_mode"] == "input" and cards and len(cell) == 2:  # input and outputs
            folded = fold("Code", PygmentsBridge().highlight_block(code, "ipython3"), "fw-code")
            for card in cards:
                body, _, closing_tag = card.astext().rpartition("\n")
                card[:] = [nodes.Text(body + folded + closing_tag)]
            del cell[0], cell["hide_mode"]


def _describe_images(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Give each figure the description that `plots.present` put in the caption after it."""
    outputs = tree.findall(lambda node: isinstance(node, nodes.image | nodes.raw))
    for image, caption in pairwise(outputs):
        match = re.search('"fw-caption" data-alt="([^"]*)"', caption.astext())
        if match and isinstance(image, nodes.image):
            image["alt"], image["classes"] = html.unescape(match[1]), ["fw-figure"]


def _choose_scripts(app: Sphinx, page: str, template: str, context: dict, tree: Any) -> None:
    """Add our search, and drop Thebe, which Jupyter Book always adds and which needs a server."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]
    if page == "search":
        app.add_js_file("foodweb-pages.js")
        app.add_js_file("foodweb-search.js")


def _copy_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    out = Path(app.outdir)
    pages = {name: (out / f"{name}.html").read_text("utf-8") for name in sorted(app.env.titles)}
    texts = {p: re.findall("(?s)<article.*</article>", text)[0] for p, text in pages.items()}
    files = {"explorer.js": PAGE_SCRIPT, "explorer.css": STYLE_SHEET}
    files["pages.js"] = f"const PAGES = {json.dumps(texts)};"  # file:// lets no script fetch them
    files |= {path.name: path.read_text("utf-8") for path in _STATIC.iterdir()}
    for name, text in files.items():
        (out / "_static" / f"foodweb-{name}").write_text(text, encoding="utf-8")
    if not app.config.foodweb_notebooks:
        shutil.copytree(_PACKAGE / "models", out / "book" / "models", dirs_exist_ok=True)
    errata.write_downloads(_papers(app), out / "book")


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    for name in _DIRECTIVES:
        app.add_directive(name, _Computed)
    app.add_config_value("foodweb_notebooks", [], "env")  # a reader's: pairs of page and path
    app.connect("doctree-read", _fold_code)
    app.connect("doctree-resolved", _describe_images)
    app.connect("doctree-resolved", _fill_placeholders)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("build-finished", _copy_files)
    for name in ("explorer", "book"):
        app.add_js_file(f"foodweb-{name}.js")
        app.add_css_file(f"foodweb-{name}.css", priority=900)
    app.set_html_assets_policy("always")  # cards hold mathematics that Sphinx cannot see
    return {"parallel_read_safe": True}
