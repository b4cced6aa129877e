"""Claims as HTML: one card each, as weighty as its verdict, and a table of them.

JupyterLab loads no sheet of ours, so what a card needs to be readable is styled inline, in greys
that suit a light and a dark page. The book's sheet does the rest.
"""

import json
import re
from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import Any

from foodweb._claims.differences import marked
from foodweb._claims.records import Record, anchor, counts, errors
from foodweb._core.base import fold, proof_html
from foodweb.notation import html_table, markup

_COLOURS = {
    "confirmed": "#007a5a",
    "misprint": "#946200",
    "refuted": "#b8440a",
    "undecided": "#0b66a3",
    "unreadable": "#666666",
}
_OUTCOMES = {"misprint": "false as printed", "refuted": "false", "undecided": "undecided"}
_REPAIRS = {"checked": "checked", "a judgement": "judged"}
_MARKS = ("#d55e00", "#009e73")  # round what is printed, and round what corrects it
_PARAGRAPH = 280  # characters of a check beyond which its sentences are listed
# Mathematics is passed over; otherwise the space after a full stop that is no abbreviation's.
_BREAK = re.compile(
    r"\$[^$]+\$|(?<=\.)(?<!\b[A-Z]\.)(?<!\b[a-z]\.[a-z]\.)(?<!Eq\.)(?<!Fig\.)(?<!al\.)(\s+)(?=[A-Z$])"
)


def badge(verdict: str) -> str:
    """The verdict as a coloured word."""
    style = f"background:{_COLOURS[verdict]};color:#fff;padding:.1em .5em;border-radius:.3em"
    return f'<span class="fw-badge" style="{style}">{verdict}</span>'


def standing(record: Record) -> str:
    """The badge, and beside it a warning if something could clear the paper."""
    doubt = ' <small class="fw-doubt" style="white-space:nowrap">(in doubt)</small>'
    return badge(record["verdict"]) + (doubt if record.get("unless") else "")


def evidence(record: Record, prefix: str = "") -> str:
    """The kind of evidence, and for a theorem who listed its hypotheses."""
    kind = record[f"{prefix}evidence"]
    how = "by machine" if record.get(f"{prefix}argument") == "machine" else "in prose"
    return f"theorem, {how}" if kind == "theorem" else escape(kind)


def link(record: Record, text: str = "", page: str = "") -> str:
    """A link to the claim's card. By default it shows the claim's name within its paper."""
    text = text or record["id"].partition("/")[2]
    return f'<a href="{escape(page)}#{escape(anchor(record))}">{escape(text)}</a>'


def card(record: Record, counterexample: dict[str, Any] | None = None) -> str:
    """The claim's card. A confirmation folds to its statement, and a misprint folds its check.

    An explorer of the counterexample's equations adds "See it run", wherever in the page it is.
    """
    verdict = record["verdict"]
    head = f"{standing(record)} <b>{markup(record['where'])}</b> {statement(record)}"
    found = check(record)
    repair = check(record, "correction_") if record["correction_evidence"] else ""
    source = _paragraph(f'<small class="fw-id">Link: {link(record, record["id"])}</small>')
    tag, top = "div", f'<p class="fw-head" style="margin:.2em 0">{head}</p>'
    parts = [found, correction(record), repair, source]
    if verdict in ("confirmed", "unreadable"):
        label = (
            f'<small class="fw-evidence" style="white-space:nowrap">({evidence(record)})</small>'
        )
        tag = "details"
        top = f'<summary class="fw-head" style="cursor:pointer">{head} {label}</summary>'
    elif verdict == "misprint":
        title = f"{_basis(record)} ({evidence(record)})"
        parts = [correction(record), fold(title, found + repair + source)]
    elif "<li>" in repair:  # a list of steps would bury the counterexample
        title = f"Correction {_REPAIRS[repair_status(record)]} ({evidence(record, 'correction_')})"
        parts[2:] = [fold(title, repair + source)]
    style = (
        f"border-left:4px solid {_COLOURS[verdict]};background-color:rgba(128,128,128,0.09);"
        "padding:.2em .7em;min-width:0;width:100%;box-sizing:border-box"
    )
    body = "\n".join(filter(None, [top, formulas(record), doubt(record), *parts]))
    identity = escape(anchor(record))
    data = f' data-counterexample="{escape(json.dumps(counterexample))}"' if counterexample else ""
    return f'<{tag} class="fw-claim" id="{identity}" style="{style}"{data}>\n{body}\n</{tag}>'


def statement(record: Record) -> str:
    """What is stated. Unless it holds, it is marked as a mere claim."""
    lead = "<i>Claimed:</i> " if record["verdict"] in _OUTCOMES else ""
    return f'{lead}<span class="fw-stated">{markup(record["statement"])}</span>'


def _paragraph(html: str) -> str:
    return f'<p style="margin:.25em 0">{html}</p>'


def formulas(record: Record) -> str:
    """The printed formula beside the right one, with boxes round what differs."""
    unchecked = repair_status(record) in ("not checked", "a judgement")
    titles = {"printed": "Printed", "corrected": "Proposed" if unchecked else "Corrected"}
    shown = {side: record[side] for side in ("printed", "corrected") if record[side]}
    if len(shown) == 2:
        pair = marked((record["printed"], record["corrected"]), _MARKS, record.get("equal") or ())
        shown = dict(zip(shown, pair, strict=True))
    style = (
        "display:flex;flex-wrap:wrap;align-items:center;column-gap:.6em;flex:1 1 auto;min-width:0;"
        "padding:0 .5em;border:1px solid rgba(128,128,128,0.4);border-radius:4px"
    )
    boxes = "".join(
        f'<div class="fw-{side}" style="{style}"><small>{titles[side]}</small>'
        '<div class="math" style="flex:1 1 auto;min-width:0;overflow:auto hidden">'
        f"\\[{escape(tex, quote=False)}\\]</div></div>"
        for side, tex in shown.items()
    )
    row = "display:flex;flex-wrap:wrap;gap:.3em;margin:.25em 0"
    return boxes and f'<div class="fw-compare" style="{row}">{boxes}</div>'


def doubt(record: Record) -> str:
    """What would clear the paper, if anything would."""
    if not record.get("unless"):
        return ""
    clause = re.sub(r"(?i)^unless\s+", "", record["unless"].strip()).removesuffix(".")
    return _paragraph(f"This is an error of the paper, <b>unless</b> {markup(clause)}.")


def check(record: Record, prefix: str = "") -> str:
    """The check of the claim or of its correction. A long argument is a list of its steps."""
    title = f"{_basis(record, prefix)} of the correction" if prefix else _basis(record)
    lead = f"<b>{title}</b> ({evidence(record, prefix)})"
    outcome = None if prefix else _OUTCOMES.get(record["verdict"])
    if decided := record.get(f"{prefix}decided"):  # which starts with its own outcome
        lead += f". {markup(decided)}"
    else:
        lead += f": the claim is {outcome}." if outcome else "."
    detail, proof = record[f"{prefix}detail"], proof_html(record.get(f"{prefix}proof"))
    steps = _sentences(detail)
    if len(steps) < 3 or not (decided or len(detail) > _PARAGRAPH):
        return _paragraph(f"{lead} {markup(detail)}") + proof
    items = "".join(f"<li>{markup(step)}</li>" for step in steps)
    return f'{_paragraph(lead)}<ul style="margin:.25em 0">{items}</ul>{proof}'


def _basis(record: Record, prefix: str = "") -> str:
    """What is not computed is never called a check."""
    return "Judgement" if record[f"{prefix}evidence"] == "editorial" else "Check"


def _sentences(text: str) -> list[str]:
    cuts = [0, *(match.end() for match in _BREAK.finditer(text) if match[1]), len(text)]
    return [text[start:end].strip() for start, end in pairwise(cuts)]


def repair_status(record: Record) -> str:
    """What replaces the claim: "checked", "a judgement", "not checked" or "none offered"."""
    if not (record["correction"] or record["corrected"] or record["correction_evidence"]):
        return "none offered"
    # The check of an unreadable claim is a check of what stands in its place.
    own = record["evidence"] if record["verdict"] == "unreadable" else None
    support = record["correction_evidence"] or own
    if support == "editorial":
        return "a judgement"
    return "checked" if support else "not checked"


def correction(record: Record) -> str:
    """What is true instead, or that no repair is offered, and the error that the claim follows."""
    status, text = repair_status(record), ""
    if status == "not checked":
        text = f"<b>Proposed correction, not checked.</b> {markup(record['correction'] or '')}"
    elif record["correction"]:
        lead = "In its place" if record["verdict"] == "unreadable" else "Correction"
        if status == "a judgement":
            lead += ", a judgement"
        text = f"<b>{lead}.</b> {markup(record['correction'])}"
    elif (status, record["verdict"], record["origin"]) == ("none offered", "refuted", "paper"):
        text = "No repair is offered."
    if root := record.get("follows"):
        place = record.get("follows_where")  # an earlier release stored only the id
        cause = f"the one marked “{markup(place)}”" if place else escape(root.partition("/")[2])
        address = escape(anchor({"id": root}))
        relation = "This error is not counted again: it is a consequence, or another form, of"
        text += f' <small>{relation} <a href="#{address}">{cause}</a>.</small>'
    return text and _paragraph(text)


def tally(records: Sequence[Record]) -> str:
    """How many errors are beyond doubt, and beside them the doubtful ones and the consequences."""
    certain, doubtful, consequences = errors(records)
    verdicts = counts(certain)
    kinds = []
    if verdicts["refuted"]:
        kinds.append(_several(verdicts["refuted"], "refuted claim", "refuted claims"))
    if verdicts["misprint"]:
        kinds.append(_several(verdicts["misprint"], "misprint", "misprints"))
    if certain:
        number = _several(len(certain), "independent error is", "independent errors are")
        sentences = [f"<b>{number} beyond doubt:</b> {' and '.join(kinds)}."]
    elif doubtful or consequences:
        sentences = ["<b>No independent error is beyond doubt.</b>"]
    else:
        sentences = ["<b>No error was found.</b>"]
    if doubtful:
        number = _several(len(doubtful), "error is", "errors are")
        further = "A further " if certain else "Still, "
        sentences.append(f"{further}{number} in doubt: our copy or our reading may be at fault.")
    if consequences:
        number = _several(len(consequences), "claim is", "claims are")
        sentences.append(f"And {number} false only as a consequence of another error.")
    return " ".join(sentences)


def _several(number: int, singular: str, plural: str) -> str:
    return f"{number} {singular if number == 1 else plural}"


def summary(records: Sequence[Record]) -> str:
    """The count of errors, the counts of verdicts, and a row for each claim."""
    of_paper = any(record["origin"] == "paper" for record in records)
    lead = f"<p>{tally(records)}</p>" if of_paper else ""
    groups = []
    for origin, title in (("paper", "From the paper"), ("book", "Derived here")):
        found = counts(record for record in records if record["origin"] == origin)
        if any(found.values()):
            groups.append(f"{title}: " + ", ".join(f"{n} {v}" for v, n in found.items() if n) + ".")
    rows = ([link(r), markup(r["where"]), standing(r), evidence(r)] for r in records)
    table = html_table(["Claim", "Where", "Verdict", "Evidence"], rows)
    return f"{lead}<p>{' '.join(groups)}</p>{table}"
