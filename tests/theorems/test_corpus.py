"""The corpus of textbook statements: never a wrong answer, and nearly always an answer."""

import os
import re
import subprocess
import sys

import pytest

from benchmarks.corpus import CORPUS as FILE
from benchmarks.corpus import statements

CORPUS = list(statements())


@pytest.mark.parametrize("statement", CORPUS, ids=str)
def test_a_statement_is_decided_rightly(statement):
    result = statement.decide(timeout=300)
    assert result.holds is statement.truth, result.detail
    assert not re.search(r"(\$|= )0 [<>] 0\$", result.detail + result.proof)
    if not statement.truth:
        assert set(map(str, result.counterexample)) == set(statement.model.parameters)
        assert all(v.is_Rational and 0 < v.p < 1000 > v.q for v in result.counterexample.values())


def test_an_argument_does_not_depend_on_the_order_of_hashes():
    code = (
        "from benchmarks.corpus import statements\n"
        "results = [s.decide(timeout=300) for s in statements() if s.given[1:]]\n"
        "print([(result, result.proof) for result in results])"
    )
    texts = {
        subprocess.run(
            [sys.executable, "-c", code],
            cwd=FILE.parents[1],
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            check=True,
        ).stdout
        for seed in "12"
    }
    assert len(texts) == 1
