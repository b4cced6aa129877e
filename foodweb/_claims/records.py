"""A claim's record: what an executed notebook stores, and what reports are computed from."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

KEY = "foodweb_claim"  # in the metadata of the output that shows the card
VERDICTS = ("confirmed", "misprint", "refuted", "undecided", "unreadable")
_SERIOUSNESS = ("refuted", "misprint", "undecided", "unreadable")

Record = dict[str, Any]


def records_in(notebook: Mapping[str, Any]) -> list[Record]:
    """The claims in a notebook's outputs, in order."""
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    return [
        dict(output["metadata"][KEY]) for output in outputs if KEY in output.get("metadata", {})
    ]


def anchor(record: Record) -> str:
    """The id of the claim's card in its page."""
    return record["id"].replace("/", "-")


def counts(records: Iterable[Record]) -> dict[str, int]:
    """How many of the claims have each verdict."""
    found = Counter(record["verdict"] for record in records)
    return {verdict: found[verdict] for verdict in VERDICTS}


def errata(records: Iterable[Record]) -> list[Record]:
    """A paper's claims that are not confirmed: headline findings first, then by verdict."""
    listed = [r for r in records if r["origin"] == "paper" and r["verdict"] != "confirmed"]
    return sorted(listed, key=lambda r: (not r["headline"], _SERIOUSNESS.index(r["verdict"])))


def without_proofs(record: Record) -> Record:
    """A record as the book's notebooks store it. Its proofs are in its card, and only there."""
    return {key: value for key, value in record.items() if key not in ("proof", "correction_proof")}
