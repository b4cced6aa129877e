"""`foodweb verify`: execute chapters afresh and report every claim's verdict."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from foodweb._claims.records import counts
from foodweb._publishing.execution import Report, audit, chapters, execute_all, papers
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
        print(_table(reports))
    for report in reports:
        for warning in report.warnings:
            print(warning, file=sys.stderr)
    for problem in problems:
        print(f"foodweb: {problem}", file=sys.stderr)
    return int(bool(problems))


def _table(reports: Sequence[Report]) -> str:
    """A row for each claim, also if its check disagreed with it, and the totals."""
    outcomes = [outcome for report in reports for outcome in report.outcomes]
    claimed = [outcome for outcome in outcomes if outcome.claim]
    width = max((len(str(outcome.claim)) for outcome in claimed), default=0)
    lines = []
    for outcome in claimed:
        row = outcome.record or {"verdict": "FAILED", "evidence": "", "where": outcome.where}
        lines.append(
            f"{outcome.claim:{width}}  {row['verdict']:10}  {row['evidence']:9}  {row['where']}"
        )
    totals = counts(outcome.record for outcome in claimed if outcome.record)
    totals["failed"] = sum(not outcome.record for outcome in claimed)
    parts = ["1 claim" if len(claimed) == 1 else f"{len(claimed)} claims"]
    parts += [f"{n} {verdict}" for verdict, n in totals.items() if n]
    problems = sum(bool(outcome.problem) for outcome in outcomes)
    return "\n".join([*lines, "", f"{', '.join(parts)}. Problems: {problems or 'none'}."])


def _locate(target: str) -> Path:
    known = chapters()
    if target in known:
        return known[target].resolve()
    if not Path(target).is_file():
        raise FoodwebError(f"{target} is neither a notebook nor one of {', '.join(known)}")
    return Path(target).resolve()
