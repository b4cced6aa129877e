"""The report of `foodweb verify --junit`: a suite for each notebook, a test for each claim."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from foodweb._publishing.execution import Outcome, Report
from foodweb.errors import FoodwebError

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def clear(path: Path) -> None:
    """Remove an earlier report, so that it cannot pass for this run's. Refuse any other file."""
    if path.is_dir() or any(parent.is_file() for parent in path.parents):
        raise FoodwebError(f"cannot write {path}: --junit needs the name of a file in a folder")
    if path.is_file():
        with path.open("rb") as file:
            opening = file.read(500).strip()
        if opening and not re.match(rb"(<\?xml[^>]*>\s*)?<testsuite", opening):
            raise FoodwebError(f"{path} exists and is not a JUnit report; choose another --junit")
        if opening:
            path.resolve().unlink()


def write(reports: Sequence[Report], path: Path) -> None:
    """Write the report. A claim with a problem is a failure; any other problem is an error."""
    root = Element("testsuites", name="foodweb")
    for report in reports:
        execution = report.execution
        suite = SubElement(root, "testsuite", name=execution.path.name)
        suite.set("time", f"{execution.seconds:.3f}")
        suite.extend([_case(outcome, execution.path.stem) for outcome in report.outcomes])
    seen: Counter[str] = Counter()
    for case in root.iter("testcase"):  # of several with one name, GitLab shows only the first
        name = case.attrib["name"]
        seen[name] += 1
        if seen[name] > 1:
            case.set("name", f"{name} ({seen[name]})")
    for group in (root, *root):
        for total, tag in {"tests": "testcase", "failures": "failure", "errors": "error"}.items():
            group.set(total, str(len(group.findall(f".//{tag}"))))
    ElementTree.indent(root)
    text = _NOT_XML.sub("\ufffd", ElementTree.tostring(root, encoding="unicode"))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n', encoding="utf-8")


def _case(outcome: Outcome, notebook: str) -> Element:
    name = outcome.claim or str(outcome.problem).partition(":")[0]
    case = Element("testcase", classname=notebook, name=name)
    if outcome.problem:
        tag = "failure" if outcome.claim else "error"
        SubElement(case, tag, message=outcome.problem).text = outcome.problem
    if outcome.record:
        text = "{verdict} ({evidence}). {where}: {statement}".format_map(outcome.record)
        SubElement(case, "system-out").text = text
    return case
