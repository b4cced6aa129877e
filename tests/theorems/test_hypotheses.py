"""Every numbered hypothesis of the checker is checked by one step, and that step is needed."""

import ast
import re

import pytest

from foodweb.theorems._checker.rejection import Rejected
from tests.theorems.faulty_arguments import ARGUMENTS
from tools.checker_steps import ALL, labels, switched_off, theorem_sources


@pytest.mark.parametrize("theorem", list(theorem_sources()), ids=lambda theorem: theorem.name)
def test_the_body_has_a_step_for_each_stated_hypothesis_in_order(theorem):
    statement = ast.get_docstring(theorem)
    stated = [int(number) for number in re.findall(r"^(\d)\. ", statement, re.MULTILINE)]
    assert [label.number for label in labels(theorem)] == stated == list(range(1, len(stated) + 1))
    assert stated and re.search(r"\bThen\b|\bSo\b", statement)


@pytest.mark.parametrize("label", ALL, ids=str)
def test_an_argument_that_fails_one_step_is_rejected_by_name(label):
    with pytest.raises(Rejected, match=f"^{label.theorem}, hypothesis {label.number} "):
        ARGUMENTS[label]()
    with switched_off(label):  # so no other step would have caught it
        ARGUMENTS[label]()
