"""The explorer's style sheet, and its modules joined for a page and for a notebook."""

from pathlib import Path

from foodweb._core.base import joined_module, joined_script

_STATIC = Path(__file__).parent / "static"

STYLE_SHEET = (_STATIC / "explorer.css").read_text(encoding="utf-8")
WIDGET_SCRIPT = joined_module(_STATIC / "widget.js")  # the module that anywidget loads
PAGE_SCRIPT = joined_script(_STATIC / "page.js")  # starts a page's explorers
