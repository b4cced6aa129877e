"""Write Python for a draft's cells. What comes from the model's file is only ever in a string."""

import builtins
import keyword
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from textwrap import wrap

import sympy as sp

from foodweb._core.reading import NAME, NUMBER, plain
from foodweb.errors import ModelError
from foodweb.model import Model, problem_of
from foodweb.notation import series

WIDTH = 72  # characters that fit across the page

# The names that a draft's own cells use, and those that IPython does.
_OWN = """Chapter Model checks explore latex plots show table theorems np sp warnings paper model
record signed ranges bound links equilibria forms invasion rate invaders rows start run finer
accurate right ax sliders In Out get_ipython display exit quit"""
_RESERVED = {*_OWN.split(), *dir(builtins), *keyword.kwlist}


def listed(names: Iterable[object]) -> str:
    """Names of a model for a sentence. They are letters and digits, so nothing ends the code."""
    return series([f"`{name}`" for name in names])


def literal(text: str) -> str:
    """A string on one line."""
    return '"' + _escaped(text).replace('"', '\\"').replace("\n", "\\n") + '"'


def _escaped(text: str) -> str:
    return "".join(c if c == "\n" else repr(c)[1:-1] for c in text)


def call(function: str, *arguments: str, ends: str = "()") -> str:
    """A call or a list: on one line if it fits, and otherwise with its arguments indented."""
    opening, closing = function + ends[0], ends[1]
    whole = opening + ", ".join(arguments) + closing
    if len(whole) <= WIDTH - 6 and "\n" not in whole:
        return whole
    lines: list[str] = []
    for argument in arguments:
        if lines and "\n" not in lines[-1] and len(f"{lines[-1]}, {argument}") <= WIDTH - 14:
            lines[-1] += f", {argument}"
        else:
            lines.append(argument)
    return (f"{opening}\n" + ",\n".join(lines)).replace("\n", "\n    ") + closing


def mapping(target: str, entries: dict[str, str]) -> str:
    """A dictionary with strings for keys, after the text `target`."""
    return call(target, *(f"{literal(k)}: {v}" for k, v in entries.items()), ends="{}")


def number(value: sp.Expr) -> str:
    """An exact value, as a model reads it."""
    short = f"{float(value):.10g}"
    return short if sp.Rational(short) == value else literal(str(value))


def python_names(model: Model) -> dict[str, str]:
    """A Python name for each of a model's symbols: its own, unless that means something else."""
    own = [*problem_of(model).names, *model.parameters]
    names: dict[str, str] = {}
    for name in own:
        chosen = name if name.isidentifier() and name[0] != "_" else "symbol_"
        while chosen in {*_RESERVED, *names.values(), *own} - ({name} - _RESERVED):
            chosen += "_"
        names[name] = chosen
    return names


def bindings(own: Iterable[str], names: Mapping[str, str]) -> list[str]:
    """Lines that bind some of a model's symbols to their Python names."""
    groups = wrap(" ".join(own), WIDTH // 3 - 3, break_long_words=False)
    targets = {group: ", ".join(names[x] for x in group.split()) for group in groups}
    return [f"{left} = model.symbols({literal(group)})" for group, left in targets.items()]


def python_relation(relation: sp.Rel, names: Mapping[str, str]) -> str:
    """A relation between rational formulas. Python would round a fraction such as 1/3."""
    words = {s: names[s.name] for s in relation.free_symbols}
    words |= {q: f"sp.Rational({q.p}, {q.q})" for q in relation.atoms(sp.Rational) if q.q > 1}
    text = str(relation.xreplace({atom: sp.Symbol(word) for atom, word in words.items()}))
    return f"sp.{text}" if relation.is_Equality else text


def reading(model: Model, text: str) -> str:
    """The call that gives the model: from its text, so that the notebook stands alone.

    Names in a text are case-sensitive, and in a file they may not be. So they may need respelling.
    """
    lines = re.split(r"\r\n|\r|\n", text.removeprefix("\ufeff").expandtabs(4).rstrip())
    for version in ("\n".join(lines), _respelled(model, lines)):
        with suppress(ModelError):
            other = Model.from_text(version)
            if _meaning(other) == _meaning(model):
                body = re.sub('"(?="")', r'\\"', _escaped(version))
                return f'Model.from_text("""\n{body}\n""")'
    raise ModelError(
        "a name is spelt with different capitals in different places; use one spelling"
    )


def _meaning(model: Model) -> tuple:
    return list(model.equations.items()), model.parameters, model.initial


def _respelled(model: Model, lines: Sequence[str]) -> str:
    """The text with one spelling of each name. Comments stay as they are."""
    variables = problem_of(model).names
    own = ["t", "dt", "pi", *(f"d{x}" for x in variables), *variables, *model.parameters]
    spelling = {name.lower(): name for name in own}

    def spelt(word: re.Match) -> str:
        return word[0] if word[0] in own else spelling.setdefault(word[0].lower(), word[0])

    def respell(line: str) -> str:
        code, mark, comment = line.partition("#")
        code = re.sub(rf"{NUMBER}|{NAME}", spelt, plain(code))
        return code + mark + comment

    return "\n".join(line if line.lstrip()[:1] in '"%' else respell(line) for line in lines)
