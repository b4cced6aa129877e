"""The explorer's JavaScript modules, joined into one text for a page and one for a notebook.

A page opened from file:// may load no module, and a widget is sent as a single one.
"""

import re
from pathlib import Path

_STATIC = Path(__file__).parent / "static"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|function\*?) (\w+))", re.MULTILINE)


def _read(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


def _needed(name: str) -> list[str]:
    """A module, after all those that it imports."""
    names = []
    for imported in _IMPORT.findall(_read(name)):
        names += _needed(imported)
    return list(dict.fromkeys([*names, name]))


def _joined(entry: str) -> str:
    """A module with its imports written out above it. Each of those keeps a scope of its own."""
    *imported, last = (_IMPORT.sub("", _read(name)) for name in _needed(entry))
    parts = []
    for text in imported:
        exports = "{ " + ", ".join(_EXPORT.findall(text)) + " }"
        body = _EXPORT.sub("", text)
        parts.append(f"const {exports} = (() => {{\n{body}return {exports};\n}})();\n")
    return "".join([*parts, last])


STYLE_SHEET = _read("explorer.css")
WIDGET_SCRIPT = _joined("widget.js")  # the module that anywidget loads
PAGE_SCRIPT = f'(() => {{\n"use strict";\n{_joined("page.js")}}})();\n'  # starts a page's explorers
