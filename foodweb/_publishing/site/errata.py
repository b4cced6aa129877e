"""The errata as HTML, JSON and CSV, from the chapters' records."""

import csv
import json
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

from foodweb import __version__
from foodweb._claims import cards
from foodweb._claims.records import Record, anchor, counts, errata
from foodweb._publishing.site.edition import commit
from foodweb.notation import markup


@dataclass(frozen=True)
class Paper:
    """A chapter's name, short title and claims."""

    name: str
    title: str
    records: list[Record]

    @property
    def page(self) -> str:
        """Its address from another page of the book."""
        return f"{self.name}.html"


def errata_table(papers: list[Paper]) -> str:
    """A row for each erratum, with consequences under their root error, and controls to filter."""
    listed = [record for paper in papers for record in errata(paper.records)]
    if not listed:
        return "<p>Every claim that was checked is confirmed.</p>"
    titles = {paper.name: paper.title for paper in papers if errata(paper.records)}
    verdicts = {verdict: verdict for verdict, n in counts(listed).items() if n}
    rows = "".join(
        f'<section id="{escape(p.name)}"><h2>{escape(p.title)}</h2>'
        f"<p>{cards.tally(p.records)}</p>{''.join(_rows(p))}</section>"
        for p in papers
        if p.name in titles
    )
    return (
        '<div class="fw-errata"><form class="fw-filter" hidden>'  # until a script can serve it
        f"{_choice('paper', titles)} {_choice('verdict', verdicts)} "
        '<label><input type="checkbox" name="roots"> Hide consequences, except main findings'
        "</label> <output></output>"
        f"</form>\n{rows}\n</div>"
    )


def _choice(name: str, options: dict[str, str]) -> str:
    items = "".join(
        f'<option value="{escape(value)}">{escape(text)}</option>'
        for value, text in ({"": "all"} | options).items()
    )
    return f'<label>{name.capitalize()} <select name="{name}">{items}</select></label>'


def _rows(paper: Paper) -> Iterator[str]:
    """Each error with its consequences, in the place of the most serious among them."""
    listed = {record["id"]: record for record in errata(paper.records)}
    by_root: dict[str, list[Record]] = {}
    for name, record in listed.items():
        root = record["follows"] if record.get("follows") in listed else name
        consequences = by_root.setdefault(root, [])
        if root != name:
            consequences.append(record)
    for root, consequences in by_root.items():
        yield _row(paper, listed[root], len(consequences))
        yield from (_row(paper, record) for record in consequences)


def _row(paper: Paper, record: Record, spoils: int = 0) -> str:
    """What is printed, what is right, and a link to the evidence."""
    place = ", ".join(filter(None, [escape(paper.title), markup(record["where"])]))
    foot = cards.link(record, f"Evidence: {record['id']}", paper.page)
    if spoils:
        others = "1 other claim" if spoils == 1 else f"{spoils} other claims"
        foot += f" Root error: it spoils {others}."
    # With nothing to put in the claim's place, the row says what the check found.
    unrepaired = cards.repair_status(record) == "none offered"
    found = cards.check(record | {"proof": None}) if unrepaired else ""
    kind = "fw-erratum fw-consequence" if record.get("follows") else "fw-erratum"
    data = f'data-paper="{escape(paper.name)}" data-verdict="{record["verdict"]}"'
    if record["headline"]:
        data += " data-headline"
    return (
        f'<div class="{kind}" id="{escape(anchor(record))}" {data}>'
        f'<p class="fw-head">{cards.standing(record)} <b>{place}</b></p>'
        f"<p>{cards.statement(record)}</p>{cards.formulas(record)}{cards.doubt(record)}{found}"
        f'{cards.correction(record)}<p class="fw-id"><small>{foot}</small></p></div>'
    )


def write_downloads(papers: list[Paper], folder: Path) -> None:
    """Write errata.json and errata.csv."""
    rows = [
        record
        | {"link": f"{paper.page}#{anchor(record)}", "follows": record.get("follows")}
        | {"repair": cards.repair_status(record), "unless": record.get("unless")}
        for paper in papers
        for record in errata(paper.records)
    ]
    content = {"edition": __version__, "commit": commit(), "claims": rows}
    text = json.dumps(content, indent=1, ensure_ascii=False)
    (folder / "errata.json").write_text(text, encoding="utf-8")
    columns = ["id", "paper", "where", "verdict", "evidence", "statement", "printed", "corrected"]
    columns += ["detail", "correction", "link", "follows", "repair", "unless"]
    with (folder / "errata.csv").open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for row in rows:  # in dollars, which mark the formulas as LaTeX
            shown = row | {s: f"${row[s]}$" for s in ("printed", "corrected") if row[s]}
            writer.writerow([_as_text(shown[column]) for column in columns])


def _as_text(cell: str | None) -> str:
    """A cell, after an apostrophe if a spreadsheet would otherwise evaluate it."""
    text = cell or ""
    risky = text.startswith(("\t", "\r")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky else text
