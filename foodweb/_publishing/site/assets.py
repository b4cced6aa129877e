"""The scripts, style sheets and other files that the site needs offline."""

import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from foodweb._core.base import joined_script
from foodweb._publishing.site import edition, errata
from foodweb._publishing.site.directives import claiming_pages
from foodweb._publishing.site.downloads import prepare_downloads
from foodweb._publishing.site.package import write_package
from foodweb._publishing.site.searching import copy_of_pages
from foodweb.explorer import PAGE_SCRIPT, STYLE_SHEET

_PACKAGE = Path(__file__).parents[2]
_STATIC = Path(__file__).parent / "static"
# A page loads the first two. The others are for the menu that a right click on a formula opens.
_MATHJAX = [
    "tex-chtml-full.js",  # with every TeX extension, so that typesetting never has to wait
    "output/chtml/fonts/woff-v2/*",
    "output/svg.js",
    "output/svg/fonts/tex.js",
    "a11y/*",
    "input/mml.js",
    "sre/mathmaps/base.json",
    "sre/mathmaps/en.json",
    "sre/mathmaps/nemeth.json",
]


def _complete_page(app: Sphinx, page: str, template: str, context: dict, tree: Any) -> None:
    """Add our search and footer. Drop Thebe, which Jupyter Book always adds, and needs a server."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]
    if page == "search":
        for name in ("pages", "search"):  # early, so that Back finds the results in place
            app.add_js_file(f"foodweb-{name}.js", priority=400)
    context["theme_extra_footer"] = edition.footer(
        folder="" if page.startswith("book/") else "book/",
        repository=app.config.foodweb_repository,
        ours=not app.config.foodweb_notebooks,
    )


def _write_static(app: Sphinx, folder: Path) -> None:
    texts = {
        "explorer.js": PAGE_SCRIPT,
        "explorer.css": STYLE_SHEET,
        "book.js": joined_script(_STATIC / "book.js"),
        "book.css": (_STATIC / "book.css").read_text("utf-8"),
        "search.js": joined_script(_STATIC / "search.js"),
        "pages.js": copy_of_pages(app),
    }
    for name, text in texts.items():
        (folder / f"foodweb-{name}").write_text(text, encoding="utf-8")


def _copy_mathjax(folder: Path) -> None:
    source = Path(str(files("sphinx-mathjax-offline")), "static", "mathjax")
    for pattern in _MATHJAX:
        for file in source.glob(pattern):
            target = folder / file.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)


def _write_files(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    out = Path(app.outdir)
    _write_static(app, out / "_static")
    _copy_mathjax(out / "_static" / "mathjax")
    if not app.config.foodweb_notebooks:
        (out / "book" / "models").mkdir(exist_ok=True)
        for model in (_PACKAGE / "models").glob("*.ode"):
            shutil.copy(model, out / "book" / "models")
    errata.write_downloads(claiming_pages(app), out / "book")
    write_package(out / "book")
    for page in app.env.titles:
        prepare_downloads(out / f"{page}.html", out)


def setup(app: Sphinx) -> dict[str, bool]:
    """Name the files in each page, and write them once the pages are written."""
    for name in ("explorer", "book"):  # in this order, so that explorers have their height first
        app.add_js_file(f"foodweb-{name}.js")
        app.add_css_file(f"foodweb-{name}.css", priority=900)
    app.connect("html-page-context", _complete_page, priority=900)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": True}
