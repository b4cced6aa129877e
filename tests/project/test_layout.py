"""Imports run one way, and sub-packages meet only at their `__init__`."""

import ast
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
GROUPS = ("_core", "_analysis", "_claims", "_publishing")  # folders that only gather parts

# A part may import those on the rows above its own.
LAYERS = [
    ["errors", "_claims.records", "_claims.journal"],
    ["results", "_core.base", "_publishing.execution"],
    ["_core.reading", "notation", "proof"],
    ["_core.system", "_analysis.exact"],
    ["_analysis.numeric", "_analysis.simulation", "_analysis.links", "_analysis.textbook"],
    ["_analysis.finding"],
    ["model"],
    ["checks", "explorer", "_claims.differences"],
    ["theorems", "plots", "_claims.cards", "_claims.counterexamples"],
    ["_claims.chapter"],
    ["_publishing.site"],
    ["_publishing.draft", "sphinxext"],
    ["cli"],
    ["__main__"],
]
LAYER = {part: number for number, parts in enumerate(LAYERS) for part in parts}


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def part_of(name):
    """The part of the package that a dotted name belongs to, such as `_core.base` or `model`."""
    _, *rest = name.split(".")
    return ".".join(rest[: 2 if rest[0] in GROUPS else 1])


def imports(path, text=None):
    """The full dotted names that a module imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(text or path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        if isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), dotted(path.parent))
            yield from (f"{home}.{alias.name}" for alias in node.names)


def own_imports(path, text=None):
    names = imports(path, text)
    return [n for n in names if n.startswith("foodweb.") and n != "foodweb.__version__"]


def upward_imports(path, text=None):
    """The imports of another part that is not on an earlier layer."""
    home = part_of(dotted(path))
    used = {part_of(name) for name in own_imports(path, text)} - {home}
    return sorted(part for part in used if LAYER[part] >= LAYER[home])


def trespasses(path, text=None):
    """The imports that go inside a package other than the module's own, past its `__init__`."""
    for name in own_imports(path, text):
        part = part_of(name).split(".")
        folder, inside = PACKAGE.joinpath(*part), name.split(".")[1 + len(part) :]
        if inside and folder.is_dir() and folder not in path.parents:
            inner, *rest = inside
            is_module = (folder / inner).is_dir() or (folder / f"{inner}.py").exists()
            offered = {each.rpartition(".")[2] for each in imports(folder / "__init__.py")}
            if rest or (is_module and inner not in offered):
                yield name


def test_every_part_has_a_layer():
    parts = {part_of(dotted(path)) for path in MODULES}
    assert {part for part in parts if not part.endswith("__init__")} == set(LAYER)


def test_the_manual_names_every_part():
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = {name.replace("/", ".") for name in re.findall(r"`([\w/]+?)(?:/|\.py)?`", manual)}
    assert set(LAYER) - {"__main__"} <= named


def test_imports_run_one_way():
    modules = [path for path in MODULES if path != PACKAGE / "__init__.py"]
    assert [(str(path), part) for path in modules for part in upward_imports(path)] == []


def test_an_upward_import_is_seen():
    assert upward_imports(PACKAGE / "model.py", "from foodweb.checks import close") == ["checks"]
    assert not upward_imports(PACKAGE / "model.py", "from foodweb._core.base import within")


def test_the_tests_mirror_the_package():
    folders = {path.parent.name for path in (ROOT / "tests").rglob("test_*.py")}
    packages = {path.parent.name.lstrip("_") for path in PACKAGE.glob("*/__init__.py")}
    assert folders <= packages | {"browser", "project", "release"}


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
        ("from .._analysis.exact.faces import Face", False),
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
