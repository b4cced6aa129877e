"""The Sphinx extension: computed pages, folded code, and the files that the site needs offline."""

from typing import Any

from sphinx.application import Sphinx

# The modules of `_publishing.site` that hook into Sphinx, each with its own `setup`.
_PARTS = ["cells", "claims", "directives", "references", "searching", "assets"]


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_config_value("foodweb_notebooks", [], "env")  # a reader's: pairs of page and path
    app.add_config_value("foodweb_repository", "", "env")  # its address, if there is one
    for part in _PARTS:
        app.setup_extension(f"foodweb._publishing.site.{part}")
    app.set_html_assets_policy("always")  # cards hold mathematics that Sphinx cannot see
    return {"parallel_read_safe": True}
