"""A written proof as HTML. It is styled inline, because JupyterLab loads no sheet of ours."""

import re
from html import escape

_PARAGRAPH = re.compile(r"((?:> )*)(?:```\w*\n(.*?)```|(\S.*?)(?=\n\s*\n|\Z))", re.DOTALL)
_INLINE = re.compile(r"`([^`]+)`|\$\$([^$]+)\$\$|\$([^$]+)\$")
_SCROLLS = "margin:.4em 0;overflow:auto hidden"  # a long formula is never clipped
_WRAPS = "white-space:pre-wrap;overflow-wrap:anywhere"
_NESTED = '<div style="border-left:1px solid rgba(128,128,128,0.5);padding-left:.8em">'


def fold(title: str, html: str, kind: str = "fw-more") -> str:
    """Some HTML, hidden until its title is clicked."""
    summary = f'<summary style="cursor:pointer"><small>{title}</small></summary>'
    return f'<details class="{kind}">{summary}{html}</details>'


def proof_html(text: str | None) -> str:
    """A proof, folded under the title "The whole proof". No text gives no HTML.

    Blank lines separate paragraphs. One that starts with "> " is nested once for each such mark,
    one between ** is a heading, and one between ``` fences is code. Mathematics goes between $
    or $$, and code between backticks. All else is plain text.
    """
    lines, depth = [], 0  # a line for each paragraph, so that a stored notebook can be compared
    for marks, code, prose in _PARAGRAPH.findall(text or ""):
        wanted = len(marks) // 2
        lines += [_NESTED for _ in range(depth, wanted)]
        lines += ["</div>" for _ in range(wanted, depth)]
        depth = wanted
        content = escape((code or prose).replace(f"\n{marks}", "\n").rstrip(), quote=False)
        if code:
            lines.append(fold("As sympy code", f'<pre style="{_WRAPS}">{content}</pre>', "fw-code"))
        else:
            content = re.sub(r"(?s)\A\*\*(.+)\*\*\Z", r"<b>\1</b>", _INLINE.sub(_inline, content))
            lines.append(f'<p style="{_SCROLLS}">{content}</p>')
    if not lines:
        return ""
    lines += ["</div>" for _ in range(depth)]
    return fold("The whole proof", "\n".join(["", *lines, ""]), "fw-proof")


def _inline(match: re.Match[str]) -> str:
    code, display, formula = match.groups()
    if code:
        return f'<code style="{_WRAPS}">{code}</code>'
    if display:
        return rf'<span class="math" style="display:block;{_SCROLLS}">\[{display}\]</span>'
    return rf'<span class="math">\({formula}\)</span>'
