"""Make every download save its file.

Under file:// a browser ignores a link's `download`, shows the file's text, and lets no script
fetch it. It does run scripts, so each such file gets a copy in the form of one, for `downloads.js`.
"""

import base64
import gzip
import hashlib
import html
import mimetypes
import os
import re
from pathlib import Path
from urllib.parse import unquote

_LINK = re.compile(r"(?is)<script\b.*?</script>|<a(\s[^>]*)>")
_RELATIVE = re.compile(r'\shref="([^":#?]+)"')
_DOWNLOAD = re.compile(r"\sdownload(?=[\s=]|$)")
_VIEWED = ("text/html", "image/", "audio/", "video/", "application/pdf")
_ARCHIVES = (".whl", ".gz", ".zip")  # no browser can show these, so it saves them
_LARGEST = 200_000_000  # bytes; the copy of a larger file would not fit a browser's string


def prepare_downloads(page: Path, site: Path) -> None:
    """Mark the links of a page that lead to a file, and not to something to look at."""
    up = "../" * (len(page.relative_to(site).parts) - 1)

    def marked(link: re.Match[str]) -> str:
        attributes = link[1] or ""
        address = _RELATIVE.search(attributes)
        if not address:
            return link[0]
        file = Path(os.path.abspath(page.parent / unquote(html.unescape(address[1]))))
        if not file.is_relative_to(site) or not os.path.isfile(file):
            return link[0]
        if not _DOWNLOAD.search(attributes):
            if (mimetypes.guess_type(file.name)[0] or "").startswith(_VIEWED):
                return link[0]
            attributes += " download"
        if file.suffix not in _ARCHIVES and file.stat().st_size <= _LARGEST:
            attributes += f' data-copy="{up}{_write_copy(file, site)}"'
        return f"<a{attributes}>"

    page.write_text(_LINK.sub(marked, page.read_text("utf-8")), encoding="utf-8")


def _write_copy(file: Path, site: Path) -> str:
    """Write a file as a script, and give that script's address within the site."""
    content = file.read_bytes()
    name = f"_static/copies/{hashlib.sha256(content).hexdigest()[:12]}.js"
    packed = base64.b64encode(gzip.compress(content, compresslevel=6, mtime=0)).decode()
    (site / name).parent.mkdir(exist_ok=True)
    (site / name).write_text(f'document.currentScript.packed = "{packed}";\n', encoding="ascii")
    return name
