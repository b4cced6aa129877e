"""Pin what the package offers today, beside what it has offered before.

Usage: python -m tests.release.pins

It only adds. If something that is pinned has gone or changed, it says what, and writes nothing.
"""

import contextlib
import inspect
import io
import json
import pkgutil
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

from foodweb import Chapter
from foodweb._claims.records import KEY, records_in
from foodweb._publishing.execution import SOURCES, chapters
from foodweb._publishing.site.errata import Paper, write_downloads
from foodweb.cli._main import _parser, main

HERE = Path(__file__).parent
PAGE = (SOURCES / "book" / "api.md").read_text(encoding="utf-8")


def documented(page=PAGE):
    """The names that the API page lists, members included."""
    directive = r"\.\. auto\w+:: ([\w.]+).*((?:\n +:.*)*)"
    for name, options in re.findall(directive, page):
        yield name
        if listed := re.search(":members:(.*)", options):
            owner = pkgutil.resolve_name(name)
            members = re.findall(r"\w+", listed[1]) or getattr(owner, "__all__", vars(owner))
            yield from (f"{name}.{member}" for member in members if member[0] != "_")


def arguments(function):
    """Each argument's name, kind and default. A default of None stands for a required one."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self" and not p.name.startswith("_")
    ]


def breaks(released, current):
    """The released arguments that a call could no longer pass, and new ones that it must pass."""
    old = {name for name, _, _ in released}
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    found = [n for n, kind, d in current if n not in old and d is None and "VAR" not in kind]
    for place, (name, kind, default) in enumerate(released):
        now_place, now_kind, now_default = by_name.get(name, (None, None, None))
        moved = now_place != place and "POSITIONAL" in kind
        if moved or now_kind != kind or default not in (None, now_default):
            found.append(name)
    return found


def api(page=PAGE):
    """Each public name, with its arguments if the page shows a call of it."""
    exported = [f"foodweb.{name}" for name in pkgutil.resolve_name("foodweb").__all__]
    found = dict.fromkeys(exported)
    for name in documented(page):
        value = pkgutil.resolve_name(name)
        error = inspect.isclass(value) and issubclass(value, Exception)
        called = callable(value) and not error and f"{name}()" not in page
        found[name] = arguments(value) if called else None
    return found


def attributes():
    """The attributes that the API page describes, as `attribute CLASS.NAME`."""
    for name in documented():
        text = inspect.getdoc(pkgutil.resolve_name(name)) or ""
        for section in re.findall(r"^Attributes:((?:\n +.*)+)", text, re.MULTILINE):
            yield from (f"attribute {name}.{a}" for a in re.findall(r"\n {4}(\w+):", section))


def flags():
    """Each argument of each command, with how many values it takes and its default."""
    (commands,) = _parser()._subparsers._group_actions
    for name, parser in {"foodweb": _parser(), **commands.choices}.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar or action.dest]:
                yield f"flag {name} {flag} takes={action.nargs} default={action.default}"


def fields():
    """The fields of `analyse --json`, of a claim in `verify --json`, and of the errata."""
    with mock.patch("foodweb._claims.chapter.publish") as publish:
        slip = {"printed": 1, "derived": 2, "corrected": 2, "correction": "It is 2."}
        Chapter("p").formula("c", "", "", expect="misprint", **slip)
    record = publish.call_args.args[1][KEY]
    yield from (f"field verify.claims.{name}" for name in record)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_downloads([Paper("p", "P", [record])], folder)
        yield from _keys("errata", json.loads((folder / "errata.json").read_bytes()))
        header = (folder / "errata.csv").read_text(encoding="utf-8-sig").splitlines()[0]
        yield from (f"column {k} {column}" for k, column in enumerate(header.split(","), 1))
        for text, *options in [["x' = x*(r - x)\npar r=1", "--vary", "r=-1:1"], ["x' = 0*x"]]:
            (folder / "model.ode").write_text(text)
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main(["analyse", str(folder / "model.ode"), "--json", *options])
            yield from _keys("analyse", json.loads(printed.getvalue()))


def _keys(prefix, report):
    for key, value in report.items():
        yield f"field {prefix}.{key}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from _keys(f"{prefix}.{key}", value[0])


def interface():
    """The lines of interface.txt."""
    return [*attributes(), *flags(), *fields()]


def claim_ids():
    """The lines of claim-ids.txt, from the stored notebooks."""
    return [r["id"] for p in chapters().values() for r in records_in(json.loads(p.read_bytes()))]


def pinned(name, folder=HERE):
    """The content of a file of pins."""
    text = (folder / name).read_text(encoding="utf-8")
    return json.loads(text) if name == "api.json" else text.splitlines()


def pin(names, lists, folder=HERE):
    """Add names, and the lines of each list, to the pins. Returns what is broken, if anything."""
    old = pinned("api.json", folder)
    broken = [
        name
        for name, released in old.items()
        if name not in names
        or (released and names[name] is not None and breaks(released, names[name]))
    ]
    for file, lines in lists.items():
        broken += [line for line in pinned(file, folder) if line not in lines]
    if not broken:
        new = old | {n: now for n, now in names.items() if now is not None or n not in old}
        rows = ",\n".join(f" {json.dumps(name)}: {json.dumps(now)}" for name, now in new.items())
        (folder / "api.json").write_text(f"{{\n{rows}\n}}\n", encoding="utf-8")
        for file, lines in lists.items():
            kept = dict.fromkeys([*pinned(file, folder), *lines])
            (folder / file).write_text("".join(f"{line}\n" for line in kept), encoding="utf-8")
    return broken


if __name__ == "__main__":
    if gone := pin(api(), {"interface.txt": interface(), "claim-ids.txt": claim_ids()}):
        sys.exit("Nothing was pinned, because these have gone or changed:\n" + "\n".join(gone))
