import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from foodweb import FoodwebError
from foodweb._claims.records import records_in, without_proofs
from foodweb._publishing.execution import chapters
from foodweb._publishing.execution.failures import harmless
from foodweb.cli._junit import clear

SETUP = "from foodweb import Chapter, checks\npaper = Chapter('mine')"


def stored(chapter):
    return records_in(json.loads(chapters()[chapter].read_bytes()))


def claim(name, value=2):
    return f"paper.claim('{name}', 'here', 'stated', check=checks.identical(1 + 1, {value}))"


def test_a_chapter_by_its_name(foodweb):
    done = foodweb("verify", "tutorial", "--json")
    assert done.returncode == 0
    claims = json.loads(done.stdout)["claims"]
    assert list(map(without_proofs, claims)) == stored("tutorial")
    assert any(claim["proof"] for claim in claims)


def test_farhan():
    """nbval executes the chapter, and holds it to what is stored."""
    claims = {c["id"]: c for c in stored("farhan")}
    assert claims["farhan/p3-unstable"]["verdict"] == "refuted"
    assert claims["farhan/p7-global"]["origin"] == "book"
    fields = {"id", "paper", "where", "statement", "origin", "verdict", "evidence", "correction"}
    assert all(fields <= set(c) for c in claims.values())


def test_every_fault_is_named_and_the_rest_still_checked(foodweb, notebook, tmp_path):
    paths = [
        notebook("raises", "1 / 0"),
        notebook("disagrees", SETUP, claim("a"), claim("b", 3)),
        notebook("dies", "import os; os._exit(1)"),
        notebook("twice", SETUP, claim("c"), claim("c")),
        notebook("empty", "1"),
        notebook("good", SETUP, claim("d")),
    ]
    before = [path.read_bytes() for path in paths]
    done = foodweb("verify", *paths, "--json", "--junit", tmp_path / "report.xml")
    report = json.loads(done.stdout)
    assert done.returncode == 1
    assert [c["id"] for c in report["claims"]] == ["mine/a", "mine/c", "mine/c", "mine/d"]
    causes = [
        "cell 1 failed: ZeroDivisionError",
        "mine/b",
        "kernel died",
        "duplicate id mine/c",
        "no claims",
    ]
    for path, cause, problem in zip(paths[:-1], causes, report["problems"], strict=True):
        assert path.name in problem
        assert cause in problem
        assert problem in done.stderr
    assert [path.read_bytes() for path in paths] == before
    twice = ElementTree.parse(tmp_path / "report.xml").find("testsuite[@name='twice.ipynb']")
    assert [(case.get("name"), case[0].tag) for case in twice] == [
        ("mine/c", "system-out"),
        ("mine/c (2)", "failure"),
    ]


def test_the_command_itself_imports_no_numerical_library():
    code = "import sys, foodweb.cli._verify; sys.exit(bool({'numpy', 'sympy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_time_out(foodweb, notebook):
    done = foodweb("verify", notebook("slow", "while True: pass"), "--timeout", 1)
    assert done.returncode == 1
    assert "slow.ipynb: cell 1 timed out" in done.stderr
    assert "Task was destroyed" not in done.stderr


def test_a_failed_claim_is_in_the_table_in_plain_words(foodweb, notebook):
    wrong = "checks.identical('(sqrt(2) + 1)/2', 'sqrt(2)/2')"
    failing = f"paper.claim('b', 'Eq. 2', 'stated', check={wrong})"
    done = foodweb("verify", notebook("mixed", SETUP, claim("a"), failing))
    assert done.stdout.split("\n")[1].split() == ["mine/b", "FAILED", "Eq.", "2"]
    assert "2 claims, 1 confirmed, 1 failed. Problems: 1." in done.stdout
    assert "gives (√2)/2, not 1/2 + (√2)/2." in done.stderr


@pytest.mark.parametrize("content", [None, "not json", "[]", "{}", '{"nbformat": 4, "cells": 3}'])
def test_bad_input(foodweb, tmp_path, content):
    if content:
        (tmp_path / "x.ipynb").write_text(content)
    done = foodweb("verify", tmp_path / "x.ipynb")
    assert done.returncode == 2
    assert "x.ipynb" in done.stderr
    assert "Traceback" not in done.stderr


FIGURE = """\
from foodweb import plots
ax = plots.panels()
plots.present(ax, "A figure.",
              checks.compare(1, ">", 2))"""


def test_later_claims_run_and_each_is_a_junit_test(foodweb, notebook, tmp_path):
    odd = r"paper.claim('odd', '<a & \x1b', 'α ]]>', check=checks.identical(1, 1))"
    cells = [f"{claim('a', 3)}\n{claim('b')}", FIGURE, claim("c", "typo"), odd, claim("d", 4)]
    path = notebook("paper", SETUP, *cells, "value = 1 / 0", claim("e"))
    report = tmp_path / "new folder" / "report.xml"
    done = foodweb("verify", path, "--json", "--junit", report)
    found = json.loads(done.stdout)
    assert done.returncode == 1
    assert [c["id"] for c in found["claims"]] == ["mine/b", "mine/odd"]
    assert len(found["problems"]) == 5
    assert found["problems"][-1].endswith("(code cells not run: 1)")
    root = ElementTree.parse(report).getroot()
    assert [(case.get("name"), case[0].tag) for case in root.iter("testcase")] == [
        ("mine/a", "failure"),
        ("mine/b", "system-out"),
        ("cell 3 failed", "error"),
        ("cell 4 failed", "error"),
        ("mine/odd", "system-out"),
        ("mine/d", "failure"),
        ("cell 7 failed", "error"),
    ]
    assert [root[0].get(total) for total in ("tests", "failures", "errors")] == ["7", "2", "3"]
    clear(report)
    assert not report.exists()
    with pytest.raises(FoodwebError, match="not a JUnit report"):
        clear(path)


@pytest.mark.parametrize(
    ("source", "line", "expected"),
    [
        ("a = 1\npaper.claim(\n  a)\nshow(a)", 3, True),
        ("paper.claim(a)\na = 1", 1, False),
        ("\n\na = f()\npaper.claim(a)", 1, False),
        ("a = f(); paper.claim(a)", 1, False),
        ("values.append(f())", 1, False),
        ("show(a := f())", 1, False),
        ("%time show(a)", 1, False),
    ],
)
def test_a_failure_that_can_leave_a_stale_value_stops_the_notebook(source, line, expected):
    assert harmless(source, {"traceback": [f"Cell \x1b[1mIn[4], line {line}"]}) is expected
