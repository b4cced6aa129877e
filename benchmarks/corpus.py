"""Read the statements of corpus.txt and corpus_typical.txt."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sympy as sp

from foodweb import Model, characteristic, theorems

CORPUS = Path(__file__).with_suffix(".txt")
TYPICAL = CORPUS.with_stem("corpus_typical")
ABOUT_THE_WHOLE = ("positive", "bounded", "permanent")


@dataclass(frozen=True)
class Statement:
    """One line of the corpus."""

    title: str
    line: str
    model: Model
    truth: bool
    kind: str
    present: str | None
    given: Any  # relations, or a text
    at: dict[str, str]
    more: dict[str, Any]  # the call's other arguments

    def decide(self, **options: Any) -> theorems.Theorem:
        """Put it to `foodweb.theorems`."""
        if self.kind not in ABOUT_THE_WHOLE:
            options["present"] = self.present
        return getattr(theorems, self.kind)(
            self.model, given=self.given, at=self.at, **self.more, **options
        )

    def __str__(self) -> str:
        return f"{self.title}: {self.line}"


def statements(path: Path = CORPUS) -> Iterator[Statement]:
    """The statements, in order. The file is the project's own, so sympy may read its relations."""
    parts = re.split(r"^\[(.*)\]$", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    for title, body in zip(parts[1::2], parts[2::2], strict=True):
        lines = body.strip().splitlines()
        model = Model.from_text("\n".join(line for line in lines if "' =" in line))
        names = {s.name: s for s in model.rhs.free_symbols | set(model.variables)}
        if re.search(r"\bC1\b", body):
            names |= {f"C{k}": c for k, c in enumerate(characteristic(model.jacobian()), 1)}
        for name, formula in re.findall(r"(\w+) := (.*)", body):
            names[name] = sp.parse_expr(formula, dict(names))
        for line in (line for line in lines if "|" in line):
            truth, call, present, given, at, *_ = map(str.strip, f"{line}|||".split("|"))
            kind, *more = call.split()
            yield Statement(
                title,
                line,
                model,
                truth == "true",
                kind,
                {"all": None, "none": ""}.get(present, present),
                _hypotheses(given, names),
                dict(re.findall(r"(\w+)=([^,]+)", at)),
                _arguments(more, names),
            )


def _hypotheses(given: str, names: dict[str, sp.Expr]) -> Any:
    if given.startswith('"'):
        return given.strip('"')
    return [sp.parse_expr(part, dict(names)) for part in given.split(";") if part]


def _arguments(words: list[str], names: dict[str, sp.Expr]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for word in words:
        name, _, value = word.partition("=")
        if name in ("exactly", "at_most"):
            found[name] = int(value)
        elif value:
            found[name] = sp.parse_expr(value, dict(names))
        elif name == "generic":
            found[name] = True
        else:
            found["criticality" if found else "parameter"] = name
    return found
