import json

import pytest

SETUP = "from foodweb import Chapter, checks\npaper = Chapter('mine')"


def claim(name, value=2):
    return f"paper.claim('{name}', 'here', 'stated', check=checks.identical(1 + 1, {value}))"


def test_farhan(foodweb):
    done = foodweb("verify", "farhan", "--json")
    claims = {c["id"]: c for c in json.loads(done.stdout)["claims"]}
    assert done.returncode == 0
    assert claims["farhan/p7-value"]["verdict"] == "refuted"
    assert claims["farhan/p7-global"]["origin"] == "book"
    fields = {"id", "paper", "where", "statement", "origin", "verdict", "evidence", "correction"}
    assert all(fields <= set(c) for c in claims.values())


def test_every_fault_is_named_and_the_rest_still_checked(foodweb, notebook):
    paths = [
        notebook("raises", "1 / 0"),
        notebook("disagrees", SETUP, claim("a"), claim("b", 3)),
        notebook("dies", "import os; os._exit(1)"),
        notebook("twice", SETUP, claim("c"), claim("c")),
        notebook("empty", "1"),
        notebook("good", SETUP, claim("d")),
    ]
    before = [path.read_bytes() for path in paths]
    done = foodweb("verify", *paths, "--json")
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


def test_a_time_out(foodweb, notebook):
    done = foodweb("verify", notebook("slow", "while True: pass"), "--timeout", 1)
    assert done.returncode == 1
    assert "slow.ipynb: cell 1 timed out" in done.stderr


@pytest.mark.parametrize("content", [None, "not json", "[]", "{}", '{"nbformat": 4, "cells": 3}'])
def test_bad_input(foodweb, tmp_path, content):
    if content:
        (tmp_path / "x.ipynb").write_text(content)
    done = foodweb("verify", tmp_path / "x.ipynb")
    assert done.returncode == 2
    assert "x.ipynb" in done.stderr
    assert "Traceback" not in done.stderr
