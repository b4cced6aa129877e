"""Read the core of XPPAUT's .ode format: decode a file, and give its names their meanings."""

import codecs
import graphlib
import re
from pathlib import Path

import sympy as sp
from sympy.core.alphabets import greeks

from foodweb._core.base import TIME, symbol
from foodweb._core.reading.formulas import FUNCTIONS, Function, call, exact, names_in, parse, plain
from foodweb._core.reading.spelling import Spelling
from foodweb._core.reading.statements import (
    Declaration,
    Line,
    declarations,
    late_start,
    on,
    remark,
    run_length,
)
from foodweb.errors import ModelError

MAX_BYTES = 200_000

_DEFINING = ("variable", "parameter", "number", "definition", "derived")
_KINDS = {"definition": "named quantity", "derived": "derived parameter"}
_LATE_START = "@ t0 is not supported: runs start at 0, so shift t in the formulas"


def read_text(path: Path) -> str:
    """A file's text, whether it was saved as UTF-8, UTF-16, UTF-32 or in a Western code page."""
    try:
        with path.open("rb") as file:
            data = file.read(4 * MAX_BYTES + 8)
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}") from None
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data.count(0) > 3:  # UTF-16 without its mark, unless the NULs are strays or padding
        big = data[::2].count(0) > data[1::2].count(0)
        text = data.decode("utf-16-be" if big else "utf-16-le", "replace")
        if "=" in text:
            return text
    return "\n".join(map(decode, data.splitlines()))


def decode(line: bytes) -> str:
    """Text in UTF-8, or failing that in the Western code page."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


class Reader:
    """What a model's text says.

    Attributes:
        equations, parameters, initial: by name. If the text gives any initial value, those that
            it leaves out are 0.
        auxiliary: each `aux` quantity's formula, or the reason why it has none.
        held: for each variable in a derived parameter (`!b = a*x`), the name of a new parameter
            that stands for its value at the start.
        length: the length of a run, if the text gives one.
        remarks: sentences on what XPPAUT could do differently.
        warnings: sentences on spellings that were read as one name.
    """

    def __init__(self, text: str, ignore_case: bool) -> None:
        if len(text) > MAX_BYTES:
            raise ModelError(f"the text passes the limit of {MAX_BYTES:,} characters")
        self.equations: dict[str, sp.Expr] = {}
        self.parameters: dict[str, sp.Expr | None] = {}
        self.initial: dict[str, sp.Expr] = {}
        self.auxiliary: dict[str, sp.Expr | str] = {}
        self.held: dict[str, str] = {}
        self._meanings: dict[str, sp.Expr | Function] = {}
        self._declared: dict[str, Declaration] = {}
        self._undeclared: dict[str, Line] = {}
        self._first_spelling = {"t": "t", "pi": "pi", "π": "π"}
        self._taken = set(names_in(plain(text).lower()))

        items = list(declarations(text))
        defining = [item for item in items if item.kind in _DEFINING]
        self._spelling = Spelling((item.name for item in defining), ignore_case)
        self._key, self.warnings = self._spelling.key, self._spelling.warnings
        noted = (f"Line {item.line.number}: {remark(item)}." for item in items if remark(item))
        self.length = run_length(items)
        self.remarks = [*dict.fromkeys(noted), *self._spelling.remarks]
        self._late_start = late_start(items)
        self._read_equations(defining)
        self._read_starts([item for item in items if item.kind == "initial"])
        self._refuse_run_together_names()
        for item in items:
            if item.kind == "auxiliary" and item.body is not None:
                self.auxiliary.setdefault(item.name, self._output(item))

    def _read_equations(self, items: list[Declaration]) -> None:
        for item in items:
            with on(item.line):
                self._declare(item)
        for key in self._in_order():
            with on(self._declared[key].line):
                self._meanings[key] = self._define(self._declared[key])
        for item in items:
            if item.kind == "variable":
                with on(item.line):
                    self.equations[item.name] = self._parse(item, {})
        if not self.equations:
            raise ModelError("no differential equation found; one is written x' = ...")
        if self._late_start and any(rate.has(TIME) for rate in self.equations.values()):
            with on(self._late_start.line):
                raise ModelError(_LATE_START)

    def _declare(self, item: Declaration) -> None:
        key = self._key(item.name)
        if key == "t":
            raise ModelError(f"{item.name} is the time; choose another name")
        old = self._declared.setdefault(key, item)
        if old is item:
            self._first_spelling[key] = item.name
            return
        clash = f"{item.name} is already defined on line {old.line.number}"
        if old.kind != item.kind and "variable" in (old.kind, item.kind):
            other = item.kind if old.kind == "variable" else old.kind
            clash += (
                f": it cannot be both a variable and a {_KINDS.get(other, other)}. "
                f"An initial value is written init {item.name}=..."
            )
        raise ModelError(clash)

    def _in_order(self) -> list[str]:
        """Every declared name, each definition after those that it uses."""
        needs: dict[str, list[str]] = {key: [] for key in self._declared}
        for key, item in self._declared.items():
            if item.kind in ("definition", "derived"):
                outer = (name for name in names_in(item.body or "") if not self._local(name, item))
                needs[key] = [name for name in map(self._key, outer) if name in needs]
        try:
            return list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            cycle = [self._declared[key] for key in error.args[1]]
            with on(cycle[0].line):
                chain = " → ".join(item.name for item in cycle)
                raise ModelError(f"a definition depends on itself: {chain}") from None

    def _local(self, name: str, item: Declaration) -> str | None:
        """The argument that a name in a function's body means, if any."""
        if not item.arguments:
            return None
        return self._spelling.argument(name, item.arguments, names_in(item.body or ""))

    def _define(self, item: Declaration) -> sp.Expr | Function:
        if item.kind == "number":
            return exact(item.body)
        if item.kind == "parameter":
            self.parameters[item.name] = None if item.body is None else exact(item.body)
        if item.kind == "derived":
            return self._at_start(self._parse(item, {}))
        if item.kind != "definition":
            return symbol(item.name)
        local = {name: sp.Dummy(name, real=True) for name in item.arguments}
        if len(local) < len(item.arguments):
            raise ModelError("two arguments have the same name")
        body = self._parse(item, local)
        if not local:
            return body
        return len(local), lambda *v: call(body, dict(zip(local.values(), v, strict=True)))

    def _at_start(self, formula: sp.Expr) -> sp.Expr:
        """A formula's value when a run begins, which is when XPPAUT works out `!b = ...`."""
        if self._late_start and formula.has(TIME):
            raise ModelError(_LATE_START)
        starts = {TIME: sp.S.Zero}
        for item in self._declared.values():
            if item.kind == "variable" and formula.has(symbol(item.name)):
                name = f"{item.name}_0"
                while name.lower() in self._taken:
                    name += "_"
                starts[symbol(item.name)] = symbol(self.held.setdefault(item.name, name))
        return call(formula, starts)

    def _output(self, item: Declaration) -> sp.Expr | str:
        """An `aux` formula, or what is wrong with it. The equations can do without it."""
        try:
            with on(item.line):
                formula = self._parse(item, {})
                known = {*self.equations, *self.parameters, TIME.name}
                if unknown := sorted({s.name for s in formula.free_symbols} - known):
                    raise ModelError(f"{unknown[0]} is not a variable or a parameter")
                if self._late_start and formula.has(TIME):
                    raise ModelError(_LATE_START)
        except ModelError as error:
            return str(error)
        return formula

    def _parse(self, item: Declaration, local: dict[str, sp.Dummy]) -> sp.Expr:
        def lookup(name: str) -> sp.Expr | Function:
            if argument := self._local(name, item):
                return local[argument]
            key = self._known_as(name)
            if key in self._meanings:
                return self._meanings[key]
            if name.lower() in FUNCTIONS:
                return FUNCTIONS[name.lower()]
            if key in ("t", "pi", "π"):
                return TIME if key == "t" else sp.pi
            if item.kind == "auxiliary":
                return symbol(name)
            self._undeclared[name] = item.line
            self.parameters[name] = None
            self._first_spelling[key] = name
            return self._meanings.setdefault(key, symbol(name))

        return parse(item.body or "", lookup, self._as_product)

    def _known_as(self, name: str) -> str:
        """The key of a name that the text uses. Another spelling than the first is noted."""
        self._spelling.require_clear(name)
        key = self._key(name)
        self._spelling.note(name, self._first_spelling.get(key, name))
        return key

    def _read_starts(self, items: list[Declaration]) -> None:
        for item in items:
            with on(item.line):
                variable = self._declared.get(self._known_as(item.name))
                if variable is None or variable.kind != "variable":
                    raise ModelError(f"{item.name} has an initial value but no equation")
                self.initial[variable.name] = exact("0" if item.body is None else item.body)
        unset = [x for x in self.equations if x not in self.initial]
        if self.initial and unset:
            self.initial |= dict.fromkeys(unset, sp.S.Zero)
            self.remarks.append(
                f"The file gives {', '.join(unset)} no initial value, which in XPPAUT means 0."
            )
        for name, parameter in self.held.items():
            self.parameters[parameter] = self.initial.get(name)
        if self.held:
            meanings = ", ".join(f"{p} for {name}" for name, p in self.held.items())
            self.remarks.append(f"Derived parameters (!) use values at the start: {meanings}.")

    def _refuse_run_together_names(self) -> None:
        """An undeclared name is a parameter without a value, unless it reads as a product."""
        for name, line in self._undeclared.items():
            factors = self._factors(name)
            if not factors:
                continue
            with on(line):
                if re.search(rf"\b{name}\s*/\s*dt\b", line.text.partition("=")[2], re.I):
                    raise ModelError(f"{name}/dt cannot be used here; write out its formula")
                product = "*".join(factors)
                if re.search(rf"(/|\^|\*\*)\s*{name}\b", line.text):
                    product = f"({product})"
                raise ModelError(
                    f"{name} is not declared; write {product} for the "
                    f"product, or declare it with: par {name}=..."
                )

    def _factors(self, name: str) -> list[str]:
        """The known names that run together in a name, if it is made of two or more."""
        if len(name) > 40 or name.lower() in greeks:
            return []
        known = self._meanings.keys() | self._declared.keys()
        splits: dict[int, list[str]] = {0: []}
        for end in range(1, len(name) + 1):
            for start in list(splits):
                part = name[start:end]
                if part != name and self._key(part) in known:
                    splits.setdefault(end, [*splits[start], part])
        return splits.get(len(name), [])

    def _as_product(self, name: str) -> str:
        """A name as advice should write it. In a formula pasted from a paper, rx means r*x."""
        if self._key(name) in self._declared or name.lower() in (*greeks, *FUNCTIONS):
            return name
        if factors := self._factors(name):
            return "*".join(factors)
        coefficient = re.fullmatch(rf"((?:{'|'.join(greeks)}|[^\W\d])_?\d*)(.+)", name)
        if coefficient:
            rest = self._factors(coefficient[2]) or [coefficient[2]]
            if all(self._key(factor) in self._declared for factor in rest):
                return "*".join([coefficient[1], *rest])
        return name
