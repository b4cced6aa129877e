import csv
import json
import re
from pathlib import Path

import pytest
import sympy as sp

from foodweb import Chapter, checks
from foodweb._claims.cards import card
from foodweb._claims.records import errata, records_in
from foodweb._publishing.site.errata import Paper, errata_table, write_downloads

TUTORIAL = Path(__file__).parents[1] / "release" / "0.1.0" / "tutorial.ipynb"


@pytest.mark.parametrize(
    ("text", "cell"),
    [*((f"{start}1+1", f"'{start}1+1") for start in [*"=+-@\t\r", " ="]), ("a = -1", "a = -1")],
)
def test_a_cell_stays_text_in_a_spreadsheet(tmp_path, text, cell):
    (record,) = errata(records_in(json.loads(TUTORIAL.read_text(encoding="utf-8"))))
    fields = ["where", "statement", "detail", "correction"]
    write_downloads(
        [Paper("tutorial", "Tutorial", [record | dict.fromkeys(fields, text)])], tmp_path
    )
    with (tmp_path / "errata.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    assert [row[field] for field in fields] == [cell] * 4
    (claim,) = json.loads((tmp_path / "errata.json").read_text(encoding="utf-8"))["claims"]
    assert claim["statement"] == text


NO, YES = checks.exactly(False, "no"), checks.exactly(True, "yes")


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        ({}, "none offered", "No repair is offered."),
        ({"correction": "Try 2."}, "not checked", "Proposed correction, not checked. Try 2."),
        ({"printed": "1", "corrected": "2"}, "not checked", "Proposed correction, not checked."),
        ({"correction": "Try 2.", "repair": YES}, "checked", "Correction. Try 2."),
    ],
)
def test_a_repair_is_called_what_it_is(tmp_path, published, options, status, said):
    Chapter("p").claim("c", "(1)", "It is 1.", check=NO, expect="refuted", **options)
    paper = Paper("p", "P", published)
    for html in (card(published[0]), errata_table([paper])):
        text = re.sub("<[^>]*>", "", html)
        assert said in text
        assert bool(re.search("Correct(ed|ion)|Check of", text)) == (status == "checked")
    write_downloads([paper], tmp_path)
    with (tmp_path / "errata.csv").open(encoding="utf-8-sig", newline="") as file:
        (row,) = csv.DictReader(file)
    (claim,) = json.loads((tmp_path / "errata.json").read_bytes())["claims"]
    assert row["repair"] == claim["repair"] == status


def test_a_row_without_a_repair_gives_the_counterexample(published):
    x = sp.Symbol("x", positive=True)
    found = checks.counterexample(x < 1, at={x: 7})
    Chapter("p").claim("c", "(1)", "It is small.", check=found, expect="refuted")
    assert "x = 7" in errata_table([Paper("p", "P", published)])


def test_a_row_stands_alone(published):
    slip = {"expect": "misprint", "correction": "It is 8."}
    Chapter("p").formula("c", "(1)", "It is 7.", printed=7, derived=8, corrected=8, **slip)
    row = errata_table([Paper("page", "Smith", published)])
    assert re.search(
        r'(?s)Smith, \(1\).*is 7.*Printed.*7.*Corrected.*8.*is 8.*"page.html#p-c"', row
    )
