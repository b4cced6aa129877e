"""A claim's record: what an executed notebook stores, and what reports are computed from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

KEY = "foodweb_claim"  # in the metadata of the output that shows the card
VERDICTS = ("confirmed", "misprint", "refuted", "undecided", "unreadable")
FALSE = ("misprint", "refuted")  # the verdicts that find an error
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


class Errors(NamedTuple):
    """A paper's false claims, each in one of three classes."""

    certain: list[Record]  # independent, and beyond doubt
    doubtful: list[Record]  # independent, but `unless` names what would clear the paper
    consequences: list[Record]  # false only because another claim is


def errors(records: Iterable[Record]) -> Errors:
    """Sort a paper's false claims, so that one error counts once, and a doubt is not a charge."""
    found = Errors([], [], [])
    for record in records:
        if record["origin"] != "paper" or record["verdict"] not in FALSE:
            continue
        if record.get("follows"):
            found.consequences.append(record)
        elif record.get("unless"):
            found.doubtful.append(record)
        else:
            found.certain.append(record)
    return found


def errata(records: Iterable[Record]) -> list[Record]:
    """A paper's claims that are not confirmed: headlines first, then by verdict and by doubt."""

    def rank(record: Record) -> tuple[bool, int, bool]:
        seriousness = _SERIOUSNESS.index(record["verdict"])
        return not record["headline"], seriousness, bool(record.get("unless"))

    listed = [r for r in records if r["origin"] == "paper" and r["verdict"] != "confirmed"]
    return sorted(listed, key=rank)


def unfounded(records: Sequence[Record]) -> Iterator[tuple[str, str]]:
    """Each claim that named a later root error which never came, with a message that says so."""
    roots = {(r["id"], r["where"]) for r in errata(records) if not r["follows"]}
    for record in records:
        root, place = record["follows"], record["follows_where"]
        if place is not None and (root, place) not in roots:
            problem = f"follows= names {root} at {place!r}, but that is no root error of the paper"
            yield record["id"], f"{record['id']}: {problem}"


def without_proofs(record: Record) -> Record:
    """A record as the book's notebooks store it. Its proofs are in its card, and only there."""
    return {key: value for key, value in record.items() if key not in ("proof", "correction_proof")}
