"""Which edition a site is, and where its sources are kept."""

import subprocess
from functools import cache
from html import escape
from urllib.parse import urlencode, urlsplit

from foodweb import __version__
from foodweb._publishing.execution import SOURCES
from foodweb.errors import FoodwebError

WHEEL = f"foodweb-{__version__}-py3-none-any.whl"
ARCHIVE = f"foodweb-{__version__}.tar.gz"


def git(*arguments: str) -> str | None:
    """What git says of the book's own clone, or None if there is no clone or no git."""
    command = ["git", "--git-dir=.git", *arguments]  # never a repository further up
    try:
        done = subprocess.run(command, cwd=SOURCES, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode("utf-8", "surrogateescape")


@cache
def commit() -> str | None:
    """The commit, if the book is built from a clone."""
    described = git("describe", "--always", "--exclude=*", "--dirty= with changes")
    return described.strip() if described else None


def edition() -> str:
    """The words by which to cite this edition."""
    return f"edition {__version__}, commit {commit()}" if commit() else f"edition {__version__}"


def repository_in(settings: dict) -> str:
    """The address of the repository that `_config.yml` names. It is empty if there is none."""
    entry = settings.get("repository") or {}
    address = entry.get("url") if isinstance(entry, dict) else entry
    address = str(address or "").strip().rstrip("/").removesuffix(".git")
    if address and not address.startswith(("https://", "http://")):
        raise FoodwebError(f"_config.yml: the repository's url must start with https://: {address}")
    return address


def new_issue(repository: str, title: str, body: str) -> str:
    """The address of a repository's form for a new issue, filled in."""
    if "gitlab" in urlsplit(repository).netloc:
        fields = {"issue[title]": title, "issue[description]": body}
        return f"{repository}/-/issues/new?{urlencode(fields)}"
    return f"{repository}/issues/new?{urlencode({'title': title, 'body': body})}"


def footer(folder: str, repository: str, ours: bool) -> str:
    """The foot of a page. `folder` is the address, from that page, of the book's folder."""
    named = f"This is {edition()}." if ours else f"Checked with foodweb, {edition()}."
    links = (
        f'Download foodweb as <a href="{folder}{WHEEL}" download>a wheel</a>, '
        f'or <a href="{folder}{ARCHIVE}" download>its sources</a>.'
    )
    if repository:
        links += f' It is kept in <a href="{escape(repository)}">this repository</a>.'
    return f'<p><span class="fw-edition">{named}</span> <span class="noprint">{links}</span></p>'


def where_to_get(repository: str) -> str:
    """How a reader gets the package, and the book with it."""
    text = (
        f'This site carries <a href="{WHEEL}" download>the package as a wheel</a>, and '
        f'<a href="{ARCHIVE}" download>the sources</a> that built it.'
    )
    if repository:
        text += f' They are kept in <a href="{escape(repository)}">its repository</a>.'
    return f"<p>{text}</p>"


def where_to_write(repository: str) -> str:
    """To whom a reader sends a dispute."""
    if not repository:
        return "<p>This book has no public address, so send that to whoever gave it to you.</p>"
    return (
        "<p>“Dispute this verdict”, at the foot of the card, opens a report in "
        f'<a href="{escape(repository)}">the book’s repository</a> with the claim filled in.</p>'
    )
