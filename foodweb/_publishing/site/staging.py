"""Write the sources that Jupyter Book reads: our own book, or one made of a reader's notebooks."""

import re
import shutil
import string
import unicodedata
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

import nbformat
import yaml

from foodweb._publishing.execution import SOURCES, Execution
from foodweb._publishing.site.edition import repository_in

_TITLE = "Claims, checked"
_TEX_PACKAGES = ["cases", "centernot", "gensymb", "mathtools", "textmacros", "upgreek"]
_TEX_PACKAGES += ["noundefined"]  # an unknown command is shown in red, and spoils nothing else
_SUPPRESSED = ["misc.highlighting_failure", "myst.domains", "myst.header", "myst.strikethrough"]

_FRONT = f"""\
# {_TITLE}

Every verdict here was computed when the site was built. The sliders work in the page, offline.

```{{verdict-table}}
```

*Ours* counts the results that a chapter derives itself. The [errata](errata.html) list the claims
that were not confirmed.

```{{headlines}}
```

| Verdict | Meaning |
|---|---|
| confirmed | It holds as stated. |
| misprint | It is wrong as printed, but what was meant is clear and holds. |
| refuted | It is false. Its card gives a correction, or says that none is offered. |
| undecided | It was neither proved nor refuted. |
| unreadable | The copy at hand does not show what is stated. |

To cite a verdict, press “Copy citation” on its card. To dispute it, send that citation and your
reason to whoever gave you this site. A page image of the paper settles a transcription.
"""
_ERRATA = """\
# Errata

These are the claims that were not confirmed, generated from the executed chapters. Download
the whole list, whatever the filter shows, as
<a href="errata.json" download>JSON</a> or <a href="errata.csv" download>CSV</a>.

```{errata-table}
```
"""


def stage_book(executions: Sequence[Execution], folder: Path, settings: dict) -> None:
    """Write our book into `folder`, with the executed chapters in place of the stored ones."""
    _link_repository(settings)
    shutil.copytree(SOURCES / "book", folder / "book", ignore=shutil.ignore_patterns(".*"))
    shutil.copy(SOURCES / "_toc.yml", folder)
    for execution in executions:
        nbformat.write(execution.notebook, folder / execution.path.relative_to(SOURCES))


def _link_repository(settings: dict) -> None:
    address = repository_in(settings)
    settings["repository"] = {"url": address}
    config = settings["sphinx"]["config"]
    config["foodweb_repository"] = address
    if address.startswith(("https://github.com/", "https://gitlab.com/")):  # the theme knows these
        config["html_theme_options"].update(repository_url=address, use_repository_button=True)


def stage_notebooks(executions: Sequence[Execution], folder: Path, settings: dict) -> dict:
    """Write a reader's book into `folder`, and adapt `settings`. Returns each page's notebook."""
    book = folder / "book"
    book.mkdir()
    origins: dict[str, str] = {}
    for execution in executions:
        stem = slug(execution.path.stem)
        names = chain([stem], (f"{stem}-{k}" for k in count(2)))
        name = next(name for name in names if name not in ("index", "errata", "glossary", *origins))
        origins[name] = str(execution.path)
        nbformat.write(execution.notebook, book / f"{name}.ipynb")
    pages = [{"file": f"book/{name}"} for name in [*origins, "errata", "glossary"]]
    contents = {"format": "jb-book", "root": "book/index", "chapters": pages}
    (folder / "_toc.yml").write_text(yaml.safe_dump(contents), encoding="utf-8")
    (book / "index.md").write_text(_FRONT, encoding="utf-8")
    (book / "errata.md").write_text(_ERRATA, encoding="utf-8")
    glossary = (SOURCES / "book/glossary.md").read_text(encoding="utf-8")
    without_references = re.sub(r"\[([^][]*)\]\(references\.md[^)]*\)", r"\1", glossary)
    (book / "glossary.md").write_text(without_references, encoding="utf-8")
    _adapt(settings, origins)
    return origins


def _adapt(settings: dict, origins: dict[str, str]) -> None:
    """Drop what is our book's alone, and read Markdown and mathematics as Jupyter does."""
    settings.update(title=_TITLE, author="", copyright="", repository={"url": ""})
    del settings["bibtex_bibfiles"]
    # Without dollarmath, MathJax finds the mathematics itself, wherever it stands.
    extensions = ["colon_fence", "linkify", "strikethrough", "tasklist"]
    settings["parse"]["myst_enable_extensions"] = extensions
    settings["sphinx"]["extra_extensions"].append("foodweb._publishing.site.rendering")
    config = settings["sphinx"]["config"]
    del config["bibtex_default_style"]
    config["html_theme_options"]["footer_content_items"] = ["extra-footer.html"]
    config.update(
        foodweb_notebooks=[list(pair) for pair in origins.items()],
        myst_all_links_external=True,  # `links` resolves them, from the notebook's own folder
        myst_disable_syntax=["myst_line_comment"],
        myst_linkify_fuzzy_links=False,
        nb_render_markdown_format="myst",
        smartquotes=False,
        suppress_warnings=_SUPPRESSED,
    )
    mathjax = config["mathjax3_config"]
    mathjax["tex"]["packages"] += _TEX_PACKAGES
    mathjax["tex"].update(
        inlineMath=[["$", "$"], [r"\(", r"\)"]], tags="ams", macros={"require": ["", 1]}
    )


def slug(name: str) -> str:
    """A name in lower-case letters, digits and hyphens, fit for an address or a claim's id."""
    letters = unicodedata.normalize("NFKD", name).lower()
    words = re.findall("[a-z0-9]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return "-".join(words)[:60].strip("-") or "chapter"


def as_markdown(text: str) -> str:
    """Markdown that shows a text as it is, on one line."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return "".join(f"\\{c}" if c in string.punctuation and c not in ",.-" else c for c in line)
