"""What a page adds to its claims: their count under its title, and a way to cite each card."""

import re
from html import escape

from docutils import nodes
from sphinx.application import Sphinx

from foodweb._claims import cards
from foodweb._claims.records import Record, anchor, errata, records_in
from foodweb._core.base import for_terminal
from foodweb._publishing.site.cells import add_to_card
from foodweb._publishing.site.directives import claiming_names, executed
from foodweb._publishing.site.edition import edition, new_issue

_CARD = re.compile(r' class="fw-claim[^>]*?\sid="([^"]*)"')
_REPORT = """\
{citation}

**What does the paper say there?** A page image settles a transcription.


**Why is the verdict wrong, or unfair?**

"""


def _citation(app: Sphinx, record: Record, chapter: str) -> str:
    book = f"“{app.config.html_title}”"
    if app.config.foodweb_notebooks:
        source = f"{book}, made with foodweb, {edition()}"
    else:
        source = f"{app.config.author[:1].upper()}{app.config.author[1:]}, {book}, {edition()}"
    place = f"{chapter}, {for_terminal(record['where'])}"
    verdict = record["verdict"] + (", in doubt" if record.get("unless") else "")
    return f"{source}. Claim {record['id']}: {place}. Verdict: {verdict}."


def _actions(app: Sphinx, record: Record, chapter: str) -> str:
    citation = _citation(app, record, chapter)
    actions = f'<button type="button" data-citation="{escape(citation)}">Copy citation</button>'
    if app.config.foodweb_repository:
        title, body = f"Dispute {record['id']}", _REPORT.format(citation=citation)
        address = new_issue(app.config.foodweb_repository, title, body)
        actions += f' <a href="{escape(address)}">Dispute this verdict</a>'
    return f'<p class="fw-actions">{actions}</p>'


def _tally(records: list[Record], name: str) -> nodes.raw:
    text = cards.tally(records)
    if errata(records):
        text += f' See <a href="errata.html#{escape(name)}">the errata</a>.'
    return nodes.raw("", f'<p class="fw-tally">{text}</p>', format="html")


def _complete(app: Sphinx, tree: nodes.document) -> None:
    name = app.env.docname.removeprefix("book/")
    title = tree.next_node(nodes.title)
    if title is None or not str(app.env.doc2path(app.env.docname)).endswith(".ipynb"):
        return
    records = records_in(executed(app, name))
    by_anchor = {anchor(record): record for record in records}
    chapter = title.astext().partition(":")[0]
    for raw in tree.findall(nodes.raw):
        card = _CARD.search(raw.astext())
        if card and card[1] in by_anchor:
            add_to_card(raw, _actions(app, by_anchor[card[1]], chapter))
    if name in claiming_names(app) and any(record["origin"] == "paper" for record in records):
        title.parent.insert(1, _tally(records, name))


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the additions. They come before `cells` folds a card's code."""
    app.connect("doctree-read", _complete, priority=400)
    return {"parallel_read_safe": True}
