"""What a page says of the whole book: its counts, headlines and webs."""

import base64
from html import escape

from foodweb._claims import cards
from foodweb._claims.records import VERDICTS, counts, errors
from foodweb._publishing.site.errata import Paper
from foodweb.model import Model
from foodweb.notation import html_table, markup


def verdict_table(papers: list[Paper]) -> str:
    """The papers' errors, with each counted once, and then all their claims by verdict."""
    records = [record for paper in papers for record in paper.records]
    return (
        f"<p>{cards.tally(records)}</p>{_errors_table(papers)}"
        f"<p>Here is every claim, by its verdict.</p>{_verdicts_table(papers)}"
    )


def _title(paper: Paper) -> str:
    return f'<a href="{paper.page}">{escape(paper.title)}</a>'


def _errors_table(papers: list[Paper]) -> str:
    rows = []
    for paper in papers:
        certain, doubtful, consequences = map(len, errors(paper.records))
        rows.append([_title(paper), f"<b>{certain}</b>", str(doubtful), str(consequences)])
    heads = ["Paper", "errors beyond doubt", "in doubt", "consequences"]
    return f'<div class="fw-errors">{html_table(heads, rows)}</div>'


def _verdicts_table(papers: list[Paper]) -> str:
    rows = []
    for paper in papers:
        stated = [record for record in paper.records if record["origin"] == "paper"]
        numbers = [*counts(stated).values(), len(paper.records) - len(stated)]
        rows.append([_title(paper), *map(str, numbers)])
    return f'<div class="fw-counts">{html_table(["Paper", *VERDICTS, "ours"], rows)}</div>'


def headlines(papers: list[Paper]) -> str:
    """The findings that the chapters mark as most serious."""
    items = [
        f"<li><b>{escape(paper.title)}.</b> {markup(record['headline'])} "
        f"{cards.link(record, 'Evidence', paper.page)}</li>"
        for paper in papers
        for record in paper.records
        if record["headline"]
    ]
    return f"<p>These findings matter most.</p><ul>{''.join(items)}</ul>" if items else ""


def webs(papers: list[Paper]) -> str:
    """The models' webs in one picture, each in a frame. Its alt text lists every link."""
    from foodweb import plots  # only this needs matplotlib

    axes = plots.panels(3, -(-len(papers) // 3), sharex=True, sharey=True).ravel()
    described = []
    for ax, paper in zip(axes, papers, strict=False):
        model = Model.bundled(paper.name)
        plots.web(model, ax)
        ax.set(title=paper.title, xticks=[], yticks=[])
        ax.set_axis_on()
        ax.spines[:].set(visible=True, color="0.7")
        described.append(f"{paper.title}: {', '.join(map(' '.join, plots.links(model)))}.")
    for spare in axes[len(papers) :]:
        spare.remove()
    axes[0].figure.get_layout_engine().set(hspace=0.12)
    picture = base64.b64encode(plots.render(axes[0].figure, "png")).decode()
    alt = escape(" ".join(described))
    return f'<p><img class="fw-figure" src="data:image/png;base64,{picture}" alt="{alt}"></p>'
