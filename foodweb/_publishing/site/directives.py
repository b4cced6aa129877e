"""The directives whose text is computed from the executed chapters."""

import json
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from foodweb._claims.records import records_in
from foodweb._publishing.execution import papers
from foodweb._publishing.site import edition, errata, overview
from foodweb.errors import FoodwebError
from foodweb.explorer import excerpt

# Each directive's HTML, from the application, and its own arguments and options.
_DIRECTIVES: dict[str, Any] = {
    "edition": lambda app: f'<p class="fw-edition">This is {edition.edition()}.</p>',
    "errata-table": lambda app: errata.errata_table(claiming_pages(app)),
    "explorer": lambda app, chapter, **options: excerpt(executed(app, chapter), **options),
    "headlines": lambda app: overview.headlines(claiming_pages(app)),
    "verdict-table": lambda app: overview.verdict_table(claiming_pages(app)),
    "webs": lambda app: overview.webs(claiming_pages(app)),
    "where-to-get": lambda app: edition.where_to_get(app.config.foodweb_repository),
    "where-to-write": lambda app: edition.where_to_write(app.config.foodweb_repository),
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


def executed(app: Sphinx, name: str) -> dict[str, Any]:
    """A page's notebook, with its outputs."""
    folder = Path(app.outdir).parent / "jupyter_execute" / "book"  # where myst-nb leaves them
    return json.loads((folder / f"{name}.ipynb").read_bytes())


def claiming_names(app: Sphinx) -> list[str]:
    """The pages whose claims are counted: a reader's notebooks, or else the book's papers."""
    return list(dict(app.config.foodweb_notebooks) or papers())


def claiming_pages(app: Sphinx) -> list[errata.Paper]:
    """Those pages, with their titles and claims."""
    return [
        errata.Paper(
            name,
            app.env.titles[f"book/{name}"].astext().partition(":")[0],
            records_in(executed(app, name)),
        )
        for name in claiming_names(app)
    ]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the directives."""
    for name in _DIRECTIVES:
        app.add_directive(name, _Computed)
    app.connect("doctree-resolved", _fill_placeholders)
    return {"parallel_read_safe": True}
