"""`foodweb verify`: execute chapters afresh and report every claim's verdict."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from foodweb._claims.records import counts
from foodweb._publishing.execution import audit, chapters, execute_all, papers
from foodweb.cli import _junit
from foodweb.errors import FoodwebError


def verify(targets: Sequence[str], as_json: bool, timeout: int, junit: Path | None) -> int:
    """Print the verdicts. The exit status is 1 if any notebook has a problem."""
    if junit:
        _junit.clear(junit)
    paths = list(dict.fromkeys(map(_locate, targets))) or list(papers().values())
    reports = audit(execute_all(paths, timeout, past="claims", seen=False), must_claim=paths)
    if junit:
        _junit.write(reports, junit)
    claims = [claim for report in reports for claim in report.claims]
    problems = [problem for report in reports for problem in report.problems]
    if as_json:
        print(json.dumps({"claims": claims, "problems": problems}, indent=1))
    else:
        width = max((len(claim["id"]) for claim in claims), default=0)
        for c in claims:
            print(f"{c['id']:{width}}  {c['verdict']:10}  {c['evidence']:9}  {c['where']}")
        totals = "".join(f", {n} {verdict}" for verdict, n in counts(claims).items() if n)
        print(f"\n{len(claims)} claims{totals}. Problems: {len(problems) or 'none'}.")
    for problem in problems:
        print(f"foodweb: {problem}", file=sys.stderr)
    return int(bool(problems))


def _locate(target: str) -> Path:
    known = chapters()
    if target in known:
        return known[target].resolve()
    if not Path(target).is_file():
        raise FoodwebError(f"{target} is neither a notebook nor one of {', '.join(known)}")
    return Path(target).resolve()
