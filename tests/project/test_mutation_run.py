"""The mutation run can itself tell a sound claim from an empty one."""

import ast
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

from foodweb import Model
from tools import mutate
from tools.chapter_runner import needed, statements
from tools.refresh import refresh

CELLS = [
    "from foodweb import Chapter, Model, checks",
    "paper, model = Chapter('p'), Model.bundled('p')\n(x,) = model.variables",
    "paper.result('slope', '', check=checks.identical(1, model.jacobian({x: 0})[0]))",
    "paper.result('algebra', '', check=checks.identical(x + x, 2 * x))",
    "paper.result('empty', '', check=checks.identical(x, x))",
]


def test_the_control_must_reach_every_claim(notebook, monkeypatch):
    model, path = Model.from_text("x' = x - x^2"), notebook("p", *CELLS)
    monkeypatch.setattr(mutate, "papers", lambda: {"p": path})
    assert not mutate.control("p", model)[1]
    assert mutate.control("p", Model.from_text("x' = 2*x"))[1] == {"slope"}
    notebook("p", "1 / 0")
    assert mutate.control("p", model)[1]
    notebook("p", *(cell.replace("bundled('p')", 'from_text("x\' = x")') for cell in CELLS))
    assert refresh([path]) == 0
    path.write_text(path.read_text().replace("x + x", "x + undefined"))
    assert mutate.control("p", model)[1] == {"algebra"}


@pytest.mark.linux
def test_survivors_and_empty_claims_are_found(notebook, monkeypatch):
    model, path = Model.from_text("x' = x - x^2"), notebook("p", *CELLS)
    monkeypatch.setattr(mutate, "papers", lambda: {"p": path})
    monkeypatch.setattr(Model, "bundled", lambda _: model)
    program = statements(path)
    caught = {text: mutate.disturbed(program, mutant) for text, mutant in mutate.mutants(model)}
    assert caught == {
        "flip x in x'": {"slope"},
        "double x in x'": {"slope"},
        "flip -x**2 in x'": set(),
        "double -x**2 in x'": set(),
    }
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        left = mutate.undisturbed("p", model, mutate.control("p", model)[0], pool)
    assert mutate.perturbed("p", left) == {"algebra": "x + x  ->  x - x", "empty": None}


def test_only_the_statements_that_a_claim_needs_are_run():
    lines = [
        "import a",
        "def f():\n    return b",
        "b = [a]",
        "c = 1",
        "b.append(2)",
        "f()",
        "b = 3",
    ]
    chosen = needed(ast.parse("\n".join(lines)).body, {5})
    assert list(map(ast.unparse, chosen)) == [*lines[:3], *lines[4:6]]
