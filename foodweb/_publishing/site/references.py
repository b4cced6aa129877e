"""A link to `references.md#KEY` lands on the entry with that BibTeX key."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment


def _offer_keys(app: Sphinx, env: BuildEnvironment) -> None:
    """Put the keys among the targets that MyST knows. It warns of a link to any other."""
    bibliographies = env.domaindata.get("cite", {}).get("bibliographies", {})
    for place, bibliography in bibliographies.items():
        targets = env.metadata[place.docname].setdefault("myst_slugs", {})
        for key in bibliography.citation_nodes:
            targets[key] = (None, key, key)  # its line, its id and its title


def _name_entries(app: Sphinx, tree: nodes.document, page: str) -> None:
    citations = app.env.domaindata.get("cite", {}).get("citations", [])
    keys = {citation.citation_id: citation.key for citation in citations}
    for entry in tree.findall(nodes.citation):
        entry["ids"][:0] = [keys[name] for name in entry["ids"] if name in keys]


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the keys."""
    app.connect("env-updated", _offer_keys)
    app.connect("doctree-resolved", _name_entries)
    return {"parallel_read_safe": True}
