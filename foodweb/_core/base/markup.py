"""A written proof as HTML. It is styled inline, because JupyterLab loads no sheet of ours."""

import re
from collections.abc import Iterable
from html import escape

_PARAGRAPH = re.compile(r"((?:> )*)(?:```\w*\n(.*?)```|(\S.*?)(?=\n\s*\n|\Z))", re.DOTALL)
_INLINE = re.compile(r"`([^`]+)`|\$\$([^$]+)\$\$|\$([^$]+)\$|\[([^][$]+)\]\(#([a-z0-9-]+)\)")
_OPENING = re.compile(r"(?m)^(?=## )")
_LEMMA = re.compile(r"(?m)^(\*\*.+\*\*\n\n)((?:> .+\n\n)+)")  # a heading, and what is nested in it
_LABEL = re.compile(r"(?<= )\([ivx]+\)")
_SCROLLS = "margin:.4em 0;overflow:auto hidden"  # a long formula is never clipped
_WRAPS = "white-space:pre-wrap;overflow-wrap:anywhere"
_NESTED = '<div style="border-left:1px solid rgba(128,128,128,0.5);padding-left:.8em">'


def fold(title: str, html: str, kind: str = "fw-more") -> str:
    """Some HTML, hidden until its title is clicked."""
    summary = f'<summary style="cursor:pointer"><small>{title}</small></summary>'
    return f'<details class="{kind}">{summary}{html}</details>'


def joined_proofs(texts: Iterable[str]) -> str:
    """Proofs one after another, with each proof once, and each lemma proved once.

    A lemma that cites a labelled line is not shared, since each proof has its own labels.
    """
    proofs: dict[str, str] = {}  # by their text without the lemmas' proofs
    lemmas: set[str] = set()

    def once(lemma: re.Match[str]) -> str:
        is_proved = lemma[0] in lemmas and not _LABEL.search(lemma[0])
        return f"{lemma[1]}> An earlier fold here proves this.\n\n" if is_proved else lemma[0]

    for text in texts:
        for proof in filter(None, map(str.strip, _OPENING.split(text))):
            outline = _LEMMA.sub(r"\1", proof)
            if not any(outline in earlier for earlier in proofs):
                proofs[outline] = _LEMMA.sub(once, proof)
            lemmas.update(lemma[0] for lemma in _LEMMA.finditer(proof))
    return "\n\n".join(proofs.values())


def proof_html(text: str | None) -> str:
    """Proofs, each folded under a title that starts "The whole proof". No text gives no HTML.

    A paragraph that starts with "## " opens a proof, and is the rest of its title.
    """
    folds = []
    for proof in _OPENING.split(text or ""):
        title = "The whole proof"
        if proof.startswith("## "):
            heading, _, proof = proof.partition("\n")
            title += _INLINE.sub(_inline, escape(heading.removeprefix("##"), quote=False))
        if lines := _lines(proof):
            folds.append(fold(title, "\n".join(["", *lines, ""]), "fw-proof"))
    return "".join(folds)


def _lines(text: str) -> list[str]:
    """A line of HTML for each paragraph, so that stored notebooks can be compared.

    Blank lines separate paragraphs. One that starts with "> " is nested once for each such mark,
    one between ** is a heading, and one between ``` fences is code. Mathematics goes between $
    or $$, and code between backticks. [A term](#entry) links to the glossary. All else is plain
    text.
    """
    lines, depth = [], 0
    for marks, code, prose in _PARAGRAPH.findall(text):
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
    return lines + ["</div>" for _ in range(depth)]


def _inline(match: re.Match[str]) -> str:
    code, display, formula, term, entry = match.groups()
    if term:
        return f'<a href="glossary.html#{entry}">{term}</a>'
    if code:
        return f'<code style="{_WRAPS}">{code}</code>'
    if display:
        return rf'<span class="math" style="display:block;{_SCROLLS}">\[{display}\]</span>'
    return rf'<span class="math">\({formula}\)</span>'
