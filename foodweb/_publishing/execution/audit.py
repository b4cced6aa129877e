"""Collect the claims of executed notebooks, and everything that went wrong in them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat.v4 import new_output

from foodweb._claims.records import KEY, Record, records_in, unfounded
from foodweb._publishing.execution.notebooks import Execution


@dataclass(frozen=True)
class Outcome:
    """A claim, with its record if it got a verdict, or else something that went wrong."""

    claim: str | None
    record: Record | None = None
    problem: str | None = None
    where: str = ""  # the place in its paper of a claim that got no verdict


@dataclass(frozen=True)
class Report:
    """The outcomes of one notebook, in the order of its cells."""

    execution: Execution
    outcomes: list[Outcome]

    @property
    def claims(self) -> list[Record]:
        """The claims that got a verdict."""
        return [outcome.record for outcome in self.outcomes if outcome.record]

    @property
    def problems(self) -> list[str]:
        """What went wrong, each with the notebook's path."""
        return [f"{self.execution.path}: {o.problem}" for o in self.outcomes if o.problem]

    @property
    def warnings(self) -> list[str]:
        """What a model's reader warned of. It would otherwise be seen only in a cell's output."""
        cells = self.execution.notebook.cells
        text = "".join(out.get("text", "") for cell in cells for out in cell.get("outputs", []))
        found = dict.fromkeys(re.findall(r"SpellingWarning: (.*)", text))
        return [f"{self.execution.path}: WARNING: {warning}" for warning in found]


def audit(executions: Sequence[Execution], must_claim: Collection[Path] = ()) -> list[Report]:
    """A report on each notebook. No two claims may share an id, and some notebooks need one."""
    homes: dict[str, Path] = {}
    reports = [Report(execution, list(_outcomes(execution, homes))) for execution in executions]
    for report in reports:
        if not report.problems:  # otherwise a root error may have failed, or not been reached
            report.outcomes.extend(Outcome(None, problem=p) for _, p in unfounded(report.claims))
        if report.execution.path in must_claim and not report.outcomes:
            report.outcomes.append(Outcome(None, problem="no claims were made"))
    return reports


def _outcomes(execution: Execution, homes: dict[Any, Path]) -> Iterator[Outcome]:
    errors = [{"cell": number, "error": error} for number, error in execution.errors.items()]
    for entry in sorted(execution.journal + errors, key=lambda entry: entry["cell"]):
        claim = entry.get("claim")
        if "record" in entry:
            first = homes.get(claim)
            homes.setdefault(claim, execution.path)
            repeated = f"duplicate id {claim}, first in {first.name}" if first else None
            yield Outcome(claim, entry["record"], repeated)
        else:
            cause = entry.get("error") or f"ClaimError: {entry['problem']}"
            problem = f"cell {entry['cell']} failed: {cause}"
            yield Outcome(claim, problem=problem, where=entry.get("where", ""))
    if execution.failure:
        rest = f" (code cells not run: {execution.skipped})" if execution.skipped else ""
        yield Outcome(None, problem=execution.failure + rest)


def restore_cards(execution: Execution) -> Iterator[str]:
    """Put back each card that the notebook erased, so that the errata are whole, and name it."""
    shown = {record["id"] for record in records_in(execution.notebook)}
    for entry in execution.journal:
        if "record" in entry and entry["claim"] not in shown:
            card = new_output("display_data", entry["card"], metadata={KEY: entry["record"]})
            execution.notebook.cells[entry["cell"] - 1].outputs.append(card)
            yield (
                f"{execution.path}: WARNING: the card of {entry['claim']} was erased or captured. "
                f"The site shows it all the same, after cell {entry['cell']}."
            )
