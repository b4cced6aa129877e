"""Switch off each labelled step of the checker in turn. Some test must then fail."""

import ast
import multiprocessing
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest

from foodweb.theorems._checker import textbook
from foodweb.theorems._checker.logic.family import Family
from foodweb.theorems._checker.rejection import Rejected

TESTS = Path(__file__).parents[1] / "tests/theorems/test_hypotheses.py"


class Label(NamedTuple):
    """A theorem of the checker, and the number of one of its hypotheses."""

    theorem: str
    number: int

    def __str__(self) -> str:
        return f"{self.theorem}-{self.number}"


def theorem_sources() -> Iterator[ast.FunctionDef]:
    """The definition of each theorem and lemma."""
    for path in sorted(Path(textbook.__file__).parent.glob("*.py")):
        for node in ast.parse(path.read_bytes()).body:
            decorators = map(ast.unparse, getattr(node, "decorator_list", []))
            if isinstance(node, ast.FunctionDef) and any("theorem(" in d for d in decorators):
                yield node


def labels(theorem: ast.FunctionDef) -> list[Label]:
    """The labelled steps of a theorem's body, in order."""
    found = []
    for statement in theorem.body:
        if isinstance(statement, ast.With):
            call = statement.items[0].context_expr
            assert isinstance(call, ast.Call)
            found.append(Label(theorem.name, ast.literal_eval(call.args[0])))
    return found


ALL = [label for theorem in theorem_sources() for label in labels(theorem)]


@contextmanager
def switched_off(label: Label) -> Iterator[None]:
    """Let every argument through one step."""
    original = Family.hypothesis

    @contextmanager
    def hypothesis(system: Family, number: int, text: str) -> Iterator[None]:
        ignored = [Rejected] if (system.theorem, number) == label else []
        with suppress(*ignored), original(system, number, text):
            yield

    with mock.patch.object(Family, "hypothesis", hypothesis):
        yield


def is_noticed(label: Label) -> bool:
    """Whether the step's test fails once the step is switched off."""
    test = f"{TESTS}::test_an_argument_that_fails_one_step_is_rejected_by_name[{label}]"
    with switched_off(label), redirect_stdout(StringIO()):
        return pytest.main([test, "-p", "no:cacheprovider"]) == pytest.ExitCode.TESTS_FAILED


def examine(quick: bool) -> list[str]:
    """Print the result, and return the failures."""
    chosen = ALL[::12] if quick else ALL
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        noticed = dict(zip(chosen, pool.map(is_noticed, chosen, 1), strict=True))
    print(f"checker: {sum(noticed.values())} of {len(chosen)} switched-off steps noticed")
    return [f"checker: no test needs {label}" for label in chosen if not noticed[label]]
