"""Cut the text of a .ode file into declarations, and read its options. Formulas stay text."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from foodweb._core.reading.formulas import NAME, NUMBER, plain
from foodweb._core.reading.mistakes import misplaced_comma
from foodweb.errors import ModelError

# Each word may be cut short, as in XPPAUT.
_LISTS = {"parameters": "parameter", "params": "parameter", "pars": "parameter"}
_LISTS |= {"initial": "initial", "inits": "initial", "numbers": "number"}
_REFUSED_WORDS = "table tabular wiener markov global volterra special solve export options"
_REFUSED_FORMS = {
    r"^#include": "#include is",
    r"^[^=]*\[": "arrays are",
    rf"^{NAME}\s*\(\s*[tn]\s*\+\s*1\s*\)": "maps (difference equations) are",
    r"^@.*\bmeth\w*\s*=\s*d(?!o)": "maps (@ meth=discrete) are",
    r"^0\s*=": "algebraic equations (0=...) are",
    rf"^{NAME}\s*(''|\")": "second derivatives are",
    r"^[^@].*\bint\s*[\[{]": "integral equations (int{...}) are",
    r"^<": "this is XML, such as SBML, and not a .ode file. XML is",
}
_AUXILIARY = re.compile(r"(?:a|au[a-z]*)\s+([^=]*)(?:=(.*))?", re.IGNORECASE)
# Statements that leave the equations, their values and their start as they are.
_PASSED_OVER = {
    "set": re.compile(r"set?\s+[^\s={]+\s*\{.*\}", re.IGNORECASE),
    "boundary": re.compile(r"(?:b|bdry|bndry|boundary)\s+-?[\w(.][^=]*", re.IGNORECASE),
    "output": re.compile(r"only\s+[^\s=][^=]*|end", re.IGNORECASE),
}
# XPPAUT knows a solver by its first character. With any other, it iterates a map.
_METHODS = "emragvbqsc582y"
_EQUATION = re.compile(rf"(?:({NAME})\s*'|[dD]\s*({NAME})\s*/\s*[dD][tT])\s*=(.*)")
_START = re.compile(rf"({NAME})\s*\(\s*0\s*\)\s*=(.*)")
_DEFINITION = re.compile(rf"(!?)\s*({NAME})\s*(?:\(\s*({NAME}(?:\s*,\s*{NAME})*)\s*\)\s*)?=(.*)")


@dataclass(frozen=True)
class Line:
    """A statement, and the number of the line on which it begins."""

    number: int
    text: str


@dataclass(frozen=True)
class Declaration:
    """One name, and what a statement says of it.

    The kinds that define a name are variable, parameter, number, definition and derived. The
    others are initial, auxiliary, option, and those of the statements that are passed over.
    """

    kind: str
    name: str
    body: str | None
    line: Line
    arguments: tuple[str, ...] = ()


@contextmanager
def on(line: Line) -> Iterator[None]:
    """Add the line and its number to an error."""
    try:
        yield
    except ModelError as error:
        shown = "".join(c if c.isprintable() else " " for c in line.text[:160])
        raise ModelError(f"line {line.number}: {error}\n    {shown}") from None


def declarations(text: str) -> Iterator[Declaration]:
    """Everything that a text declares, in order."""
    for line in _lines(text):
        with on(line):
            found = list(_statement(line))
        yield from found


def _lines(text: str) -> Iterator[Line]:
    """Statements up to `done`, without comments, and with continued lines joined."""
    pending, first = "", 0
    for number, raw in enumerate([*re.split(r"\r\n|\r|\n", text), ""], 1):
        line = plain(raw).strip()
        if not re.match(r"#include\s+\S+$", line):
            line = "" if re.match(r'"|%(?!\s*\[)', line) else line.partition("#")[0].strip()
        first = first if pending else number
        if line.endswith("\\"):
            pending += line[:-1]  # joined as written, as XPPAUT does
            continue
        gap = " " if raw[:1].isspace() else ""
        line, pending = (pending + gap + line).strip(), ""
        if re.fullmatch(r"d|don?|done\b[^=]*", line, re.IGNORECASE):
            return
        if line:
            yield Line(first, line)


def _statement(line: Line) -> Iterator[Declaration]:
    text = line.text
    defines = any(form.fullmatch(text) for form in (_EQUATION, _START, _DEFINITION))
    if not defines and (match := _AUXILIARY.fullmatch(text)):
        yield Declaration("auxiliary", match[1].strip(), match[2], line)
        return
    if text[0] != "@" and (control := re.search(r"[\x00-\x08\x0e-\x1b\x7f]", text)):
        which = "a NUL" if control[0] == "\0" else f"the control character U+{ord(control[0]):04X}"
        raise ModelError(f"the line holds {which}; delete it, or save the file as plain text")
    for pattern, what in _REFUSED_FORMS.items():
        if re.search(pattern, text, re.IGNORECASE):
            raise ModelError(f"{what} not supported")
    if text.startswith("@"):
        for item in _items(text[1:]):
            name, _, value = item.partition("=")
            yield Declaration("option", name.lower(), value, line)
    elif match := _EQUATION.fullmatch(text):
        yield Declaration("variable", match[1] or match[2], match[3], line)
    elif match := _START.fullmatch(text):
        yield Declaration("initial", match[1], match[2], line)
    elif match := _DEFINITION.fullmatch(text):
        arguments = tuple(re.findall(NAME, match[3] or ""))
        kind = "derived" if match[1] and not arguments else "definition"
        yield Declaration(kind, match[2], match[4], line, arguments)
    elif kinds := [kind for kind, form in _PASSED_OVER.items() if form.fullmatch(text)]:
        yield Declaration(kinds[0], "", None, line)
    elif match := re.fullmatch(r"([A-Za-z]+)\s+(.+)", text):
        yield from _list(_kind_of_list(match[1].lower(), match[2]), match[2], line)
    else:
        raise ModelError("not understood; an equation is written x' = ... or dx/dt = ...")


def _kind_of_list(word: str, rest: str) -> str:
    # XPPAUT looks at the first letter alone. Asking for a name=value as well keeps out prose.
    start = word[0] if re.match(rf"{NAME}\s*=", rest) else word
    for full, kind in _LISTS.items():
        if full.startswith(start):
            return kind
    if word == "set":
        raise ModelError("a set is written on one line, as in: set high {a=5, b=2}")
    for full in _REFUSED_WORDS.split():
        if full.startswith(word):
            raise ModelError(f"'{full}' is not supported")
    raise ModelError(f"'{word}' is not a statement; a comment starts with #")


def _list(kind: str, rest: str, line: Line) -> Iterator[Declaration]:
    if comma := re.search(r"=\s*(-?[0-9]+),([0-9]+)", rest):
        raise misplaced_comma(comma[1], comma[2])
    for item in _items(rest):
        name, equals, value = item.partition("=")
        if not re.fullmatch(NAME, name) or (kind == "number" and not equals):
            raise ModelError(f"expected name=value, found {item!r}")
        yield Declaration(kind, name, value if equals else None, line)


def _items(text: str) -> list[str]:
    tight = re.sub(r" ?([=/*^]) ?", r"\1", " ".join(text.split()))
    return re.findall(r"[^\s,;]+", tight)


def run_length(items: Sequence[Declaration]) -> float | None:
    """The last `@ total` that is a positive number."""
    totals = [_number(item) for item in items if (item.kind, item.name) == ("option", "total")]
    return next((total for total in reversed(totals) if 0 < total < math.inf), None)


def late_start(items: Sequence[Declaration]) -> Declaration | None:
    """An `@ t0` that is not zero."""
    starts = (item for item in items if (item.kind, item.name) == ("option", "t0"))
    return next((item for item in starts if re.match(r"[-+0.]*[1-9]", item.body or "")), None)


def remark(item: Declaration) -> str | None:
    """What XPPAUT could do differently with a declaration, if anything."""
    setting = f"{item.name}={item.body}"
    if item.kind in ("parameter", "number", "initial") and item.body and math.isnan(_number(item)):
        return "a value is worked out as a formula, where XPPAUT reads only its leading number"
    if item.kind == "auxiliary" and item.body is None:
        return "this is taken for an aux line without a formula, and is not used"
    if item.kind == "set":
        return "a named set is not applied; --set changes values"
    if item.kind == "boundary":
        return "a boundary condition is not used; runs begin at the initial values"
    if item.kind != "option":
        return None
    if item.name == "total" and not 0 < _number(item) < math.inf:
        return f"{setting} is not a positive number, and is not used"
    if item.name == "dt" and _number(item) < 0:
        return f"{setting} makes XPPAUT run backwards in time, but runs here go forwards"
    if item.name == "fold":
        return f"{setting} makes XPPAUT wrap that variable round a circle, which is not done here"
    if re.match(rf"meth\w*=[^{_METHODS}]", setting.lower()):
        return (
            f"XPPAUT takes {setting} for 'discrete', but these are read as differential equations"
        )
    return None


def _number(item: Declaration) -> float:
    text = (item.body or "").strip()
    return float(text) if re.fullmatch(rf"[-+]?{NUMBER}", text) else math.nan
