"""One error counts once, and a doubt is not a charge."""

import csv
import json

import pytest

from foodweb import Chapter, ClaimError, checks
from foodweb._claims import cards
from foodweb._claims.records import errors
from foodweb._publishing.site import errata, overview

FALSE, TRUE = checks.identical(1, 2), checks.identical(1, 1)
MENDED = {"expect": "misprint", "correction": "It is 1.", "repair": TRUE}


@pytest.fixture
def records():
    paper = Chapter("smith")
    paper.claim("true", "(1)", "True.", check=TRUE)
    paper.claim("root", "(2)", "False.", check=FALSE, expect="refuted")
    paper.claim("slip", "(3)", "False.", check=FALSE, **MENDED)
    paper.claim("copy", "(4)", "False.", check=FALSE, unless="our <i>copy</i> lost $x$", **MENDED)
    paper.claim("after", "(5)", "False.", check=FALSE, expect="refuted", follows="root")
    paper.claim("both", "(6)", "False.", check=FALSE, follows="copy", unless="so", **MENDED)
    paper.claim("gap", "(7)", "Lost.", check=TRUE, expect="unreadable")
    paper.result("ours", "False.", check=FALSE, expect="refuted")
    return list(paper._records.values())


def test_each_false_claim_of_the_paper_is_in_one_class(records):
    names = [[record["id"].partition("/")[2] for record in part] for part in errors(records)]
    assert names == [["root", "slip"], ["copy"], ["after", "both"]]


def test_summaries_lead_with_the_errors_beyond_doubt(records):
    lead = "<p><b>2 independent errors are beyond doubt:</b> 1 refuted claim and 1 misprint. "
    lead += "A further 1 error is in doubt"
    assert cards.summary(records).startswith(lead)
    assert overview.verdict_table([errata.Paper("smith", "Smith", records)]).startswith(lead)
    assert "2 claims are false only as a consequence" in cards.tally(records)
    assert cards.tally(records[3:4]).startswith("<b>No independent error is beyond doubt.")
    assert cards.tally(records[:1]) == "<b>No error was found.</b>"


def test_the_doubt_is_shown_as_text_and_leaves_the_verdict(records, tmp_path):
    papers = [errata.Paper("smith", "Smith", records)]
    for page in (cards.card(records[3]), errata.errata_table(papers)):
        assert "<b>unless</b> our &lt;i&gt;copy&lt;/i&gt; lost" in page
    errata.write_downloads(papers, tmp_path)
    as_json = json.loads((tmp_path / "errata.json").read_bytes())["claims"]
    as_csv = csv.DictReader((tmp_path / "errata.csv").read_text("utf-8-sig").splitlines())
    for rows in (as_json, as_csv):
        found = {row["id"]: (row["verdict"], row["unless"] or None) for row in rows}
        assert found["smith/copy"] == ("misprint", "our <i>copy</i> lost $x$")
        assert found["smith/root"] == ("refuted", None)


def test_a_consequence_names_its_root_by_its_place_in_the_paper(records):
    assert '<a href="#smith-root">the one marked “(2)”</a>' in cards.card(records[4])


def test_a_doubt_does_not_excuse_a_check_that_disagrees():
    with pytest.raises(ClaimError, match="the check holds"):
        Chapter("smith").claim("a", "(1)", "It.", check=TRUE, expect="refuted", unless="so")


@pytest.mark.parametrize("unless", ["", "  ", True, 3])
def test_a_doubt_is_words(unless):
    with pytest.raises(ClaimError, match="in words"):
        Chapter("smith").claim("a", "(1)", "It.", check=FALSE, expect="refuted", unless=unless)


def test_only_an_error_can_be_in_doubt():
    with pytest.raises(ClaimError, match="a misprint or a refuted claim"):
        Chapter("smith").claim("a", "(1)", "It.", check=TRUE, unless="our copy is wrong")


def test_a_theorem_may_be_shown_before_its_root_error():
    paper = Chapter("smith")
    refuted = {"check": FALSE, "expect": "refuted"}
    paper.claim("theorem", "Theorem 1", "False.", follows=("norm", "(5)"), **refuted)
    paper.claim("corollary", "Corollary 2", "False.", follows="theorem", **refuted)
    assert {(r["follows"], r["follows_where"]) for r in paper._records.values()} == {
        ("smith/norm", "(5)")
    }
    with pytest.raises(ClaimError, match="smith/norm at '\\(5\\)', but that is no root error"):
        paper.summary()
    paper.claim("norm", "(5)", "True.", check=TRUE)
    with pytest.raises(ClaimError, match="no root error"):
        paper.summary()
    paper.claim("norm", "(5)", "False.", **refuted)
    paper.summary()


def test_verify_misses_a_root_error_that_never_comes(notebook, foodweb):
    claim = """Chapter("p").claim("a", "1", "It.", check=checks.identical(1, 2),
        expect="refuted", follows=("typo", "(5)"))"""
    done = foodweb("verify", notebook("early", "from foodweb import *", claim))
    assert (done.returncode, "p/typo" in done.stdout + done.stderr) == (1, True)
