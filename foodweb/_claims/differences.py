"""Box the terms and entries in which two formulas differ.

It works on their LaTeX, so that formulas written by hand and stored records are served too. A
formula is split where a pattern matches its `_outline`, which hides what its brackets hold.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

_Pair = tuple[str, str]

_TOKEN = re.compile(
    r"""(?P<opens> \\begin\{array\}\{[^{}]*\} | \\begin\{[^{}]*\} | [{(]
                 | \\left (?![a-zA-Z]) \s* (?: \\[a-zA-Z]+ | \\?. ) )
      | (?P<closes> \\end\{[^{}]*\} | [})] | \\right (?![a-zA-Z]) \s* (?: \\[a-zA-Z]+ | \\?. ) )
      | (?P<space> \s | \\[ ,;!] ) | \\[a-zA-Z]+ | \\?.""",
    re.VERBOSE | re.DOTALL,
)
_OUTLINED = {"opens": "(", "closes": ")", "space": " "}
_RELATION = r"[=<>] | \\(leq?|geq?|neq?|approx|to)(?![a-zA-Z])"
# Between the parts that are compared by position: rows, columns, items, and sides of a relation.
_SEPARATORS = [r"\\\\(\[[^]]*\])?", r"(?<!\\)&", r"[,;] | \\(q?quad|wedge|vee)", _RELATION]
_TERM = r"(?=.) \s* [-+]? ( [\^_] \s* . | [^-+] )*"
_GREEK = r"""\\(var)?(?i: alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi
    |pi|rho|sigma|tau|upsilon|phi|chi|psi|omega ) (?![a-zA-Z])"""
# A letter, number or bracket, with its scripts. What follows another command may be its argument.
_FACTOR = rf"""\s* ( {_GREEK} | \\[a-zA-Z]+ ((?=\{{) | .*) | [\d.]+ | \(+@*\)+ | \{{.*?\}} | \\?. )
    ( [\s'] | \{{.*?\}} | [\^_] \s* ( \{{.*?\}} | \\[a-zA-Z]+ | . ) )*"""
# Commands that a box could part from what they act on.
_FRAGILE = re.compile(
    r"\\([bB]igg?[lrm]?|choose|hline|label|middle|not|over|tag)(?![a-zA-Z])|\\sqrt\s*\[|[%@]"
    r"|frac\s*\{[^{}]*\}\s*[^{\s]"
)
_BOX = r"\bbox[2px,border:1.5px solid %;background-color:%26]"  # % stands for the colour


def marked(formulas: _Pair, colours: _Pair, equal: Iterable[Sequence[str]] = ()) -> tuple[str, str]:
    """Two formulas with a box round each difference, or as they are if their layouts differ.

    `equal` lists pairs of entries that are the same in value, though written differently.
    """
    if any(_FRAGILE.search(tex) or not _outline(tex) for tex in formulas):
        return formulas
    boxed = _compare(*formulas, {(_key(a), _key(b)) for a, b in equal}, in_entry=False) or formulas
    return boxed[0].replace("%", colours[0]), boxed[1].replace("%", colours[1])


def _compare(one: str, other: str, equal: set[_Pair], *, in_entry: bool) -> _Pair | None:
    """Compare rows, entries and sides, each with the one in its place. None if they do not pair."""
    if _key(one) == _key(other) or (_key(one), _key(other)) in equal:
        return one, other
    for separator in _SEPARATORS:
        left, right = _split(one, separator), _split(other, separator)
        if len(left) != len(right):
            return None
        if len(left) > 1:
            inside = in_entry or separator != _RELATION
            for k, (a, b) in enumerate(zip(left, right, strict=True)):
                if k % 2 == 0:
                    left[k], right[k] = _compare(a, b, equal, in_entry=inside) or (_box(a), _box(b))
                elif separator == _RELATION and a != b:
                    left[k], right[k] = (rf"\mathrel{{{_box(relation)}}}" for relation in (a, b))
            return "".join(left), "".join(right)
    return _compare_sums(one, other, equal, in_entry=in_entry)


def _compare_sums(one: str, other: str, equal: set[_Pair], *, in_entry: bool) -> _Pair | None:
    """Box the terms that have no match. If each side has one, of the same sign, look inside it."""
    left, right = _split(one, _TERM)[1::2], _split(other, _TERM)[1::2]
    lost, gained = _unmatched(left, right), _unmatched(right, left)
    if len(lost) == len(gained) == 1:
        _, sign, a = _split(left[lost[0]], r"^ \s* [-+]?")
        _, other_sign, b = _split(right[gained[0]], r"^ \s* [-+]?")
        if ("-" in sign) == ("-" in other_sign):
            if not (inner := _compare_products(a, b, equal, in_entry=in_entry)):
                return None
            left[lost[0]], right[gained[0]] = sign + inner[0], other_sign + inner[1]
            return "".join(left), "".join(right)
    return _box_unmatched(left, right, in_entry), _box_unmatched(right, left, in_entry)


def _compare_products(one: str, other: str, equal: set[_Pair], *, in_entry: bool) -> _Pair | None:
    """Compare the brackets of two terms that are alike outside them, or else their factors."""
    left, right = _split(one, "@+"), _split(other, "@+")
    if list(map(_key, left[::2])) == list(map(_key, right[::2])):
        for k in range(1, len(left), 2):
            if not (inner := _compare(left[k], right[k], equal, in_entry=in_entry)):
                return None
            left[k], right[k] = inner
        return "".join(left), "".join(right)
    if r"\\" in one + other:
        return None  # two tables that are laid out differently
    left, right = _split(one, _FACTOR)[1::2], _split(other, _FACTOR)[1::2]
    return _box_unmatched(left, right, in_entry), _box_unmatched(right, left, in_entry)


def _unmatched(parts: list[str], others: list[str]) -> list[int]:
    """The places of the parts that are not among the others."""
    stock, places = Counter(_key(other).removeprefix("+") for other in others), []
    for k, key in enumerate(_key(part).removeprefix("+") for part in parts):
        stock[key] -= 1
        if key and stock[key] < 0:
            places.append(k)
    return places


def _box_unmatched(parts: list[str], others: list[str], in_entry: bool) -> str:
    """Box the parts that the others lack, neighbours together. An entry that falls short, whole."""
    places, text = _unmatched(parts, others), ""
    if in_entry and not places and _unmatched(others, parts):
        return _box("".join(parts))
    for boxed, run in groupby(range(len(parts)), key=places.__contains__):
        tex = "".join(parts[k] for k in run)
        text += _box(tex, leading=not text) if boxed else tex
    return text


def _box(tex: str, *, leading: bool = True) -> str:
    if not _key(tex) or "&" in _outline(tex):  # a box cannot enclose the columns of a table
        return tex
    binary = not leading or _key(tex).startswith("+")  # an empty operand keeps a sign's spacing
    operand = "{}" if binary else ""
    return f"{_BOX}{{{operand}{tex}}}"


def _key(tex: str) -> str:
    """The text without what does not show: spacing, braces round one letter, sizes of brackets."""
    shown = "".join(token[0] for token in _TOKEN.finditer(tex) if not token["space"])
    return re.sub(r"\\(?:left|right)(?![a-zA-Z])|\{(.)\}", r"\1", shown)


def _split(tex: str, pattern: str) -> list[str]:
    """As `re.split` with one group does, but outside the brackets."""
    matches = re.finditer(pattern, _outline(tex), re.VERBOSE)
    cuts = [0, *(end for match in matches for end in match.span()), len(tex)]
    return [tex[start:end] for start, end in pairwise(cuts)]


def _outline(tex: str) -> str:
    """A text of the same length that shows only the top level, or "" if brackets do not balance.

    A bracket or an environment becomes `(@@)`, and a fraction's part `{@@}`. What is in other
    braces, such as a subscript or a word, is never taken apart, and becomes `{%%}`.
    """
    outline, filler = "", ""
    braces: list[bool] = []  # of each open bracket, whether it is a brace
    for token in _TOKEN.finditer(tex):
        text, kind = token[0], token.lastgroup
        if kind == "closes" and (not braces or braces.pop() != (text == "}")):
            return ""
        if braces:
            outline += filler * len(text)
        elif text in "{}":
            filler = "@" if re.search(r"\\(frac(\{@*\})?|sqrt)$", outline) else "%"
            outline += text
        else:
            filler = "@"
            outline += _OUTLINED[kind] * len(text) if kind else text
        if kind == "opens":
            braces.append(text == "{")
    return "" if braces else outline
