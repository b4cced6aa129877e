"""nbval compares a cell's outputs, but not their metadata, which holds each claim's record."""

from collections.abc import Generator

import pytest

from foodweb._claims.records import records_in, without_proofs


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None]:
    """After nbval has run a cell, hold its stored records to the fresh ones."""
    yield
    outputs = getattr(item, "test_outputs", None)
    if outputs is not None:
        fresh = records_in({"cells": [{"outputs": outputs}]})
        stored = records_in({"cells": [item.cell]})  # type: ignore[attr-defined]
        if list(map(without_proofs, fresh)) != list(map(without_proofs, stored)):
            item.raise_cell_error("A stored record differs from the fresh one.")  # type: ignore[attr-defined]
