"""JavaScript modules, joined into one text.

A page opened from file:// may load no module, and a widget is sent as a single one.
"""

import re
from functools import cache
from pathlib import Path

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|(?:async )?function\*?) (\w+))", re.MULTILINE)


def joined_module(entry: Path) -> str:
    """A module with its imports written out above it. Each of those keeps a scope of its own."""
    *imported, last = (_IMPORT.sub("", path.read_text("utf-8")) for path in _needed(entry))
    parts = []
    for text in imported:
        exports = "{ " + ", ".join(_EXPORT.findall(text)) + " }"
        body = _EXPORT.sub("", text)
        parts.append(f"const {exports} = (() => {{\n{body}return {exports};\n}})();\n")
    return "".join([*parts, last])


def joined_script(entry: Path) -> str:
    """A module and its imports as a classic script, which defines no global name."""
    return f'(() => {{\n"use strict";\n{joined_module(entry)}}})();\n'


@cache
def _needed(module: Path) -> list[Path]:
    """A module, after all those that it imports."""
    paths = []
    for name in _IMPORT.findall(module.read_text("utf-8")):
        paths += _needed(module.with_name(name))
    return list(dict.fromkeys([*paths, module]))
