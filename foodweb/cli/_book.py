"""`foodweb book`: execute the book's chapters, or a reader's notebooks, and build their site."""

import sys
from collections.abc import Sequence
from pathlib import Path

from foodweb._publishing.execution import audit, chapters, execute_all, papers, restore_cards
from foodweb._publishing.site import build_site, written_before


def book(out: Path, notebooks: Sequence[Path] = ()) -> int:
    """Build a site into `out`. A failing cell, or a warning in our book, gives the status 1."""
    written_before(out)  # refuse an unusable folder before the long work
    paths = list(dict.fromkeys(path.resolve() for path in notebooks)) or list(chapters().values())
    executions = execute_all(paths, past="claims")
    reports = audit(executions, must_claim=papers().values())
    if problems := [problem for report in reports for problem in report.problems]:
        print("\n".join(f"foodweb: {problem}" for problem in problems), file=sys.stderr)
        return 1
    for report in reports:
        for warning in (*report.warnings, *restore_cards(report.execution)):
            print(warning, file=sys.stderr)
    print("building the pages", file=sys.stderr)
    built, remarks = build_site(executions, out, ours=not notebooks)
    if remarks:
        print(remarks, file=sys.stderr)
    if not built:
        print("foodweb: the book did not build", file=sys.stderr)
        return 1
    print(f"Open {(out / 'index.html').resolve().as_uri()}")
    return 0
