"""The scripts, style sheets and other files that the site needs offline."""

import json
import re
import shutil
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from foodweb._publishing.site import errata
from foodweb._publishing.site.directives import claiming_pages
from foodweb.explorer import PAGE_SCRIPT, STYLE_SHEET

_PACKAGE = Path(__file__).parents[2]
_STATIC = Path(__file__).parent / "static"
# What every page loads, in this order. They are plain scripts, since file:// forbids modules.
_SCRIPTS = ["explorer", "mathematics", "place", "print", "errata", "theme"]
_STYLE_SHEETS = ["explorer", "book"]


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
    errata.write_downloads(claiming_pages(app), out / "book")


def setup(app: Sphinx) -> dict[str, bool]:
    """Name the files in each page, and copy them once the pages are written."""
    for name in _SCRIPTS:
        app.add_js_file(f"foodweb-{name}.js")
    for name in _STYLE_SHEETS:
        app.add_css_file(f"foodweb-{name}.css", priority=900)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("build-finished", _copy_files)
    return {"parallel_read_safe": True}
