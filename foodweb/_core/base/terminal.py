"""Sentences with mathematics between dollar signs, for a terminal."""

import re
import unicodedata

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|.", re.DOTALL)
_SYMBOLS = {
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "approx": "≈"},
    **{"times": "×", "cdot": "·", "ldots": "…", "infty": "∞", "to": "→", "pm": "±"},
    **{"wedge": "and", "vee": "or", "neg": "not", "lambda": "λ", "\\": ";", "quad": " "},
    **dict.fromkeys(", ;", " "),
    **dict.fromkeys(("left", "right", "displaystyle", "!"), ""),
    **dict.fromkeys(("mathit", "mathrm", "text", "operatorname"), ""),
}


def for_terminal(text: str) -> str:
    r"""The sentence with its LaTeX spelled out: $\frac{a + 1}{2}$ becomes (a + 1)/2."""
    return re.sub(r"\$([^$]+)\$", lambda match: _spelled(match[1]), text)


def _spelled(formula: str) -> str:
    tokens = _TOKEN.findall(formula)[::-1]
    parts = []
    while tokens:
        parts.append(_next(tokens))
    return " ".join("".join(parts).split())


def _next(tokens: list[str]) -> str:
    """Take one symbol, group or command with its arguments off the end of a stack."""
    token = tokens.pop() if tokens else ""
    if token == "{":
        parts = []
        while tokens and tokens[-1] != "}":
            parts.append(_next(tokens))
        del tokens[-1:]
        return "".join(parts)
    if token == r"\frac":
        return f"{_bracketed(_next(tokens))}/{_bracketed(_next(tokens))}"
    if token == r"\sqrt":
        return f"√{_bracketed(_next(tokens))}"
    if token in ("^", "_"):
        return token + _bracketed(_next(tokens))
    if token.startswith((r"\begin", r"\end")):
        return ""
    return _command(token[1:]) if token.startswith("\\") else token


def _command(name: str) -> str:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    try:
        case = "CAPITAL" if name[:1].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper()}")
    except KeyError:
        return name


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w.*]+", text) else f"({text})"
