"""Every public function has an example in its docstring, and the example is true."""

import doctest
import inspect
import pkgutil
import re

import pytest

from foodweb._publishing.execution import SOURCES

PAGE = (SOURCES / "book" / "api.md").read_text(encoding="utf-8")
IMPORTS = re.search("```python\n(.*?)```", PAGE, re.DOTALL)[1]


def documented():
    """The functions and methods on the API page, by name."""
    for name, listed in re.findall(r":: ([\w.]+).*\n( +:members:$)?", PAGE, re.MULTILINE):
        owner = pkgutil.resolve_name(name)
        yield name, owner
        members = getattr(owner, "__all__", vars(owner)) if listed else []
        yield from ((f"{name}.{m}", getattr(owner, m)) for m in members if m[0] != "_")


OBJECTS = {name: found for name, found in documented() if callable(found)}
del OBJECTS["foodweb.explorer.Explorer.page"]  # the example of `explore` calls it


@pytest.mark.parametrize(
    "name", [name for name, found in OBJECTS.items() if inspect.isroutine(found)]
)
def test_a_public_function_has_an_example(name):
    assert ">>> " in OBJECTS[name].__doc__


@pytest.mark.parametrize(
    "name", [n for n, found in OBJECTS.items() if ">>> " in (found.__doc__ or "")]
)
def test_an_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found, names = OBJECTS[name], {}
    exec(IMPORTS, names)
    module = pkgutil.resolve_name(name.rpartition(".")[0])
    names |= {key: getattr(module, key) for key in getattr(module, "__all__", [])}
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(found), names, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted
    assert not failed
