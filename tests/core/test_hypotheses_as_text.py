"""Ranges with an infinite end."""

import pytest

from foodweb._core.reading import read_hypotheses
from foodweb.errors import ModelError


@pytest.mark.parametrize(
    ("text", "relations", "signed"),
    [
        ("0 < m < inf", ["0 < m"], set()),
        ("-inf < m < +inf", [], {"m"}),
        ("∞ > m >= 0", ["m >= 0"], {"m"}),
        ("-oo < m < 1", ["m < 1"], {"m"}),
    ],
)
def test_a_range_may_be_endless(text, relations, signed):
    found = read_hypotheses(text, str)
    assert (list(map(str, found.relations)), found.signed) == (relations, signed)


@pytest.mark.parametrize("text", ["m > inf", "m < -inf", "m = inf", "m = -inf"])
def test_no_parameter_is_infinite(text):
    with pytest.raises(ModelError, match="inf only ends a range"):
        read_hypotheses(text, str)
