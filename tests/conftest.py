import os
import subprocess
import sys

import nbformat
import pytest

from foodweb import Model
from foodweb._claims.records import KEY
from foodweb._core.base import worker

ROSENZWEIG = """
x' = r*x*(1 - x/K) - x*y/(1 + x)
y' = x*y/(1 + x) - d*y
par r=1, K=2.5, d=0.4
"""


@pytest.fixture(autouse=True)
def patches_reach_the_worker(request):
    """A worker that was forked earlier would not see a patch, and a later test must not."""
    if "monkeypatch" not in request.fixturenames:
        yield
        return
    worker.stop_idle()
    request.getfixturevalue("monkeypatch").setattr(worker._Fork, "_accepts", lambda *_: False)
    yield
    worker.stop_idle()


def pytest_runtest_setup(item):
    if item.get_closest_marker("linux") and sys.platform != "linux":
        pytest.skip("it needs fork, or a file name that only Linux allows")


@pytest.fixture
def rosenzweig():
    return Model.from_text(ROSENZWEIG)


@pytest.fixture
def rosenzweig_file(tmp_path):
    path = tmp_path / "model.ode"
    path.write_text(ROSENZWEIG)
    return path


@pytest.fixture(scope="session")
def require():
    """Skip for want of a program, except in CI, where that is a failure."""

    def check(found, name):
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return found

    return check


@pytest.fixture(scope="session")
def foodweb():
    def run(*arguments, **options):
        command = [sys.executable, "-m", "foodweb", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, **options)

    return run


@pytest.fixture
def notebook(tmp_path):
    def write(name, *sources):
        """Each source is a code cell's text, or that text followed by its tags."""
        parts = [(source,) if isinstance(source, str) else source for source in sources]
        cells = [nbformat.v4.new_code_cell(text) for text, *_ in parts]
        for cell, (_, *tags) in zip(cells, parts, strict=True):
            cell.metadata.update({"tags": tags} if tags else {})
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        path = tmp_path / f"{name}.ipynb"
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
        return path

    return write


@pytest.fixture
def published(monkeypatch):
    records = []
    monkeypatch.setattr(
        "foodweb._claims.chapter.publish", lambda _, metadata: records.append(metadata[KEY])
    )
    return records
