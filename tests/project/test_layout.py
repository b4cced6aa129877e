"""Imports run one way, and sub-packages meet only at their `__init__`."""

import ast
import graphlib
import re
import subprocess
import sys
import tomllib
from collections import Counter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path

import pytest

import foodweb

PACKAGE = Path(foodweb.__file__).parent
ROOT = PACKAGE.parent
MODULES = sorted(PACKAGE.rglob("*.py"))
ENTRIES = sorted({path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in MODULES})


def dotted(folder):
    return ".".join(folder.relative_to(ROOT).parts)


def entry(path):
    """The module or package of `foodweb` that a file belongs to."""
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(path, text=None):
    """The full dotted names that a module imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(text or path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), dotted(path.parent))
            yield from (f"{home}.{alias.name}" for alias in node.names)


def entries_used(name):
    names = (each.split(".") for path in MODULES if entry(path) == name for each in imports(path))
    return {parts[1] for parts in names if parts[0] == "foodweb"} - {name, "__version__"}


def trespasses(path, text=None):
    """The imports that go inside a package other than the module's own, past its `__init__`."""
    for name in imports(path, text):
        parts = name.split(".")
        folder = ROOT.joinpath(*parts[:2])
        if parts[0] == "foodweb" and parts[2:] and folder.is_dir() and folder not in path.parents:
            inner, *rest = parts[2:]
            is_module = (folder / inner).is_dir() or (folder / f"{inner}.py").exists()
            offered = {each.rpartition(".")[2] for each in imports(folder / "__init__.py")}
            if rest or (is_module and inner not in offered):
                yield name


def test_the_manual_names_every_entry():
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = set(re.findall(r"`(\w+)(?:/|\.py)?`", manual))
    assert {name for name in ENTRIES if name[:2] != "__"} <= named


def test_imports_run_one_way():
    graph = {name: entries_used(name) for name in ENTRIES if name != "__init__"}
    graphlib.TopologicalSorter(graph).prepare()  # raises if there is a cycle
    assert not graph["errors"]
    assert not graph["model"] & {"checks", "theorems", "plots", "explorer"}


@pytest.mark.parametrize("name", [name for name in ENTRIES if (PACKAGE / name).is_dir()])
def test_a_package_imports_only_what_it_declares(name):
    text = (PACKAGE / name / "__init__.py").read_text(encoding="utf-8")
    assert entries_used(name) <= set(re.findall(r"\w+", re.search("May import:([^.]*)", text)[1]))


def test_packages_meet_at_their_init():
    assert [(str(path), name) for path in MODULES for name in trespasses(path)] == []


@pytest.mark.parametrize(
    ("line", "allowed"),
    [
        ("from foodweb.proof import prove", True),
        ("from ._style import panels", True),
        ("from foodweb.proof._logic import truth", False),
        ("from foodweb.proof import _logic", False),
        ("import foodweb._analysis.exact.faces", False),
        ("from .._exact.faces import Face", False),
    ],
)
def test_a_trespass_is_seen(line, allowed):
    assert any(trespasses(PACKAGE / "plots" / "_runs.py", line)) != allowed


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_bytes()) for path in MODULES)
    classes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    counts = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in counts.items() if count > 1] == []


def test_no_module_reaches_into_a_model():
    model = foodweb.Model.from_text("x' = x")
    private = {name for name in dir(model) if re.match("_[a-z]", name)}
    assert private
    for path in set(MODULES) - {PACKAGE / "model.py"}:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Attribute) and node.attr in private:
                assert ast.unparse(node.value) == "self", f"{path}:{node.lineno}"


def test_every_imported_library_is_declared():
    def canonical(name):
        return re.match(r"[\w-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared, homes = set(map(canonical, project["dependencies"])), packages_distributions()
    tops = {name.partition(".")[0] for path in MODULES for name in imports(path)}
    for top in tops - sys.stdlib_module_names - {"foodweb"}:
        assert declared & set(map(canonical, homes[top])), top


def test_what_a_newcomer_types_first():
    code = "import foodweb as f; assert 'Model' in dir(f); f.checks.Check, f.plots.panels, f.proof"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert all(hasattr(foodweb, name) for name in dir(foodweb))
    assert (PACKAGE / "py.typed").exists()


def test_the_version(foodweb):
    from foodweb import __version__

    assert foodweb("--version").stdout == f"foodweb {__version__}\n"
