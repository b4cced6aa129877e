"""The files that a reader's notebook names, and those that they name in their turn."""

import hashlib
import html
import os
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import unquote

NOT_RELATIVE = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*:|/|#|$")

_PIECE = re.compile(
    r"""(?isx) <!--.*?-->
    | (?P<opening><script\b[^>]*>) (?P<code>.*?</script>)
    | <style\b.*?</style> | <[a-z] (?:=\s*"[^"]*"|=\s*'[^']*'|[^<>])*+ >"""
)
_ATTRIBUTE = re.compile(r"""(\s([\w:-]+)\s*=\s*)("[^"]*"|'[^']*'|[^\s>]+)""")
_ADDRESSES = ("src", "href", "xlink:href", "poster", "background")
_IN_STYLE = re.compile(r"""(url\(\s*["']?|@import\s+["'])([^"')]+)""")
# A file's name in quotes, or a folder's at the start of a pattern such as "tiles/{z}/{x}.png".
_IN_SCRIPT = re.compile(r"""["'`]([\w./-]+\.\w{2,8}(?=["'`])|\w[\w.-]*/)""")
_PAGES = (".html", ".htm", ".svg")


def readdressed(markup: str, change: Callable[[str], str]) -> str:
    """Some HTML in which each address is changed. Scripts and comments are left alone."""

    def in_style(style: str) -> str:
        return _IN_STYLE.sub(lambda url: url[1] + change(url[2].strip()), style)

    def attribute(match: re.Match[str]) -> str:
        name = match[2].lower()
        changed = value = html.unescape(match[3][1:-1] if match[3][0] in "\"'" else match[3])
        if name in _ADDRESSES or (name == "data" and match.string.lower().startswith("<object")):
            changed = change(value)
        elif name == "srcset" and "data:" not in value:
            changed = re.sub(r"(^\s*|,\s*)([^\s,]+)", lambda one: one[1] + change(one[2]), value)
        elif name == "style":
            changed = in_style(value)
        return match[0] if changed == value else f'{match[1]}"{html.escape(changed)}"'

    def piece(match: re.Match[str]) -> str:
        if match[0].startswith("<!--"):
            return match[0]
        if match[0].lower().startswith("<style"):
            return in_style(match[0])
        return _ATTRIBUTE.sub(attribute, match["opening"] or match[0]) + (match["code"] or "")

    return _PIECE.sub(piece, markup)


def find(address: str, folder: Path) -> Path | None:
    """The file that an address without a fragment names, from a folder."""
    if NOT_RELATIVE.match(address):
        return None
    for spelling in (address, unquote(address), unquote(address.partition("?")[0])):
        try:
            path = Path(os.path.abspath(folder / spelling))  # as a browser reads ".." and links
            if path.is_file():
                return path
        except (OSError, ValueError):  # no file can have that name
            continue
    return None


def copy(file: Path, book: Path, warn: Callable[[str], None]) -> str:
    """Copy a file and all that it needs to a place that no other can take. Gives its address."""
    needed = _with_needs(file, warn)
    top = os.path.commonpath([path.parent for path in needed])
    names = {path: path.relative_to(top).as_posix() for path in needed}
    if len(needed) == 1:
        names[file] = re.sub(r"[^\w.-]", "-", file.name)
    digest = hashlib.sha256()
    for path in needed:
        with path.open("rb") as content:
            digest.update(hashlib.file_digest(content, "sha256").digest())
    folder = f"files/{digest.hexdigest()[:12]}"
    for path, name in names.items():
        (book / folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, book / folder / name)
    return f"{folder}/{names[file]}"


def _with_needs(first: Path, warn: Callable[[str], None]) -> list[Path]:
    files = [first]
    scripted: dict[Path, Path] = {}  # each with the file whose script names it
    for file in files:  # which grows
        for address in _addresses(file):
            found = find(address, file.parent)
            if found is None:
                warn(f"{file.name} needs {unquote(address)}, and there is no such file")
            elif found not in files:
                files.append(found)
        scripted |= dict.fromkeys(_named_by_scripts(file, first.parent), file)
    for found, file in scripted.items():
        if not any(copied.is_relative_to(found) for copied in files):
            warn(f"a script in {file.name} names {found.name}, which is not copied; link to it")
    return files


def _addresses(file: Path) -> list[str]:
    """The relative addresses in a page or a style sheet."""
    found = []

    def note(address: str) -> str:
        found.append(address.partition("#")[0])
        return address

    if file.suffix.lower() in _PAGES:
        readdressed(file.read_text("utf-8", "replace"), note)
    elif file.suffix.lower() == ".css":
        readdressed(f"<style>{file.read_text('utf-8', 'replace')}</style>", note)
    return [address for address in dict.fromkeys(found) if not NOT_RELATIVE.match(address)]


def _named_by_scripts(file: Path, folder: Path) -> Iterator[Path]:
    """Files and folders that a script may load. Nobody can tell, so none is published."""
    if file.suffix.lower() in (*_PAGES, ".js"):
        text = file.read_text("utf-8", "replace")
        if file.suffix.lower() != ".js":
            text = "".join(piece["code"] or "" for piece in _PIECE.finditer(text))
        for name in dict.fromkeys(_IN_SCRIPT.findall(text)):
            path = Path(os.path.abspath(folder / name))
            if not NOT_RELATIVE.match(name) and os.path.exists(path):
                yield path
