"""Parse one formula into sympy. The text is tokenised and read, never evaluated."""

import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import groupby

import sympy as sp

from foodweb._core.base import (
    MAX_DEPTH,
    MAX_EXPONENT,
    TIME,
    as_written,
    build,
    substitute,
    to_fraction,
)
from foodweb._core.reading import mistakes
from foodweb.errors import ModelError

Function = tuple[int, Callable[..., sp.Expr]]  # the number of arguments, and the function
Lookup = Callable[[str], sp.Expr | Function]

NAME = r"[^\W\d]\w*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\*\*|\S")


def remainders(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula with XPPAUT's meaning for each `mod` whose divisor is negative at some values.

    That is C's remainder, with the divisor added if the remainder is below zero. For a positive
    divisor it is the usual mod, so the result holds at other values too.
    """

    def remainder(x: sp.Expr, y: sp.Expr) -> sp.Expr:
        with suppress(ModelError):  # the divisor is undefined at values that may yet be changed
            if substitute(y, values).is_negative:
                rest = sp.sign(x) * sp.Mod(abs(x), abs(y))
                return rest + y * (1 - sp.Heaviside(rest, 1))
        return sp.Mod(x, y, evaluate=False)

    return formula.replace(sp.Mod, remainder)


def _mod(x: sp.Expr, y: sp.Expr) -> sp.Expr:
    """sympy may simplify a mod only if the divisor is positive."""
    return sp.Mod(x, y) if y.is_nonnegative else remainders(sp.Mod(x, y, evaluate=False), {})


def call(body: sp.Expr, arguments: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The body of a user's function, as if it had been written with these arguments."""
    return substitute(body, arguments, lambda f, *v: as_written(_mod if f is sp.Mod else f, *v))


_UNARY = "exp log sqrt sin cos tan asin acos atan sinh cosh tanh erf erfc sign"
FUNCTIONS: dict[str, Function] = {
    **{name: (1, getattr(sp, name)) for name in _UNARY.split()},
    "ln": (1, sp.log),
    "log10": (1, lambda x: sp.log(x, 10)),
    "abs": (1, sp.Abs),
    "heav": (1, lambda x: sp.Heaviside(x, 1)),
    "flr": (1, sp.floor),
    "atan2": (2, sp.atan2),
    "min": (2, sp.Min),
    "max": (2, sp.Max),
    "mod": (2, _mod),
}

_PASTED = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·×⋅∙•∗\u2062", "*")
    | dict.fromkeys("’‘′´ʹʼ", "'")
    | dict.fromkeys("÷∕", "/")
    | dict.fromkeys("\ufeff\u200b\u00ad", "")
    | {"ˆ": "^"}
)


def plain(text: str) -> str:
    """Rewrite the typography of a PDF (−, ·, ², curly primes, x₁) as it would be typed."""
    if text.isascii():
        return text
    runs = groupby(text, lambda c: unicodedata.decomposition(c).startswith("<super>"))
    parts = (("^({})" if raised else "{}").format("".join(run)) for raised, run in runs)
    text = "".join(parts).translate(_PASTED)
    return unicodedata.normalize("NFKC", text).translate(_PASTED)


def names_in(text: str) -> list[str]:
    """The names that a formula mentions, functions included."""
    return [token for token in _TOKEN.findall(text) if re.fullmatch(NAME, token)]


def parse(text: str, lookup: Lookup, as_product: Callable[[str], str] = str) -> sp.Expr:
    """Read a formula. `lookup` gives the value, or the function, that a name stands for.

    For the advice in an error, `as_product` parts a name such as rx into r*x.
    """
    parser = _Parser(_TOKEN.findall(text), lookup, as_product)
    result = parser.sum()
    if parser.next:
        raise parser.unexpected()
    return result


def exact(value: object) -> sp.Expr:
    """A real number as an exact one: 0.4 and "2/5" are both 2/5."""
    if isinstance(value, str):
        return parse(plain(value), _constant)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return build(sp.Rational, int(value.numerator), int(value.denominator))
    if isinstance(value, sp.Expr) and value.is_number and value.is_real and not value.is_Float:
        return value.xreplace({number: exact(number) for number in value.atoms(sp.Float)})
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return build(to_fraction, value)
    raise ModelError(f"{value!r} is not a finite real number")


def _constant(name: str) -> sp.Expr | Function:
    if name.lower() in ("pi", "π"):
        return sp.pi
    if name.lower() in FUNCTIONS:
        return FUNCTIONS[name.lower()]
    if name.lower() in ("inf", "infinity", "nan"):
        raise ModelError(f"{name} is not supported: a value must be finite, such as 1e300")
    raise ModelError(f"a number is needed here, not the name {name}")


def _decimal(token: str) -> sp.Expr:
    exponent = token.lower().partition("e")[2]
    if len(token) > 1000 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise ModelError(f"a number passes the limit of {MAX_EXPONENT} digits")
    fraction = Fraction(token)
    return build(sp.Rational, fraction.numerator, fraction.denominator)


class _Parser:
    """Recursive descent: sum > product > signed > power > atom."""

    def __init__(self, tokens: list[str], lookup: Lookup, as_product: Callable[[str], str]) -> None:
        self.tokens, self.lookup, self.as_product = tokens, lookup, as_product
        self.at = self.depth = 0

    @property
    def next(self) -> str:
        return self.tokens[self.at] if self.at < len(self.tokens) else ""

    def take(self) -> str:
        token = self.next
        self.at += 1
        return token

    def sum(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH + 1:
            raise ModelError(f"brackets are nested past the limit of {MAX_DEPTH} levels")
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product())
        self.depth -= 1
        return as_written(sp.Add, *terms)

    def product(self) -> sp.Expr:
        factors = [self.sign(), self.power()]
        while self.next in ("*", "/"):
            exponent = sp.Integer(1 if self.take() == "*" else -1)
            factors += [self.sign(), as_written(sp.Pow, self.power(), exponent)]
        return as_written(sp.Mul, *factors)

    def sign(self) -> sp.Expr:
        sign = sp.S.One
        while self.next in ("+", "-"):
            sign = -sign if self.take() == "-" else sign
        return sign

    def power(self) -> sp.Expr:
        base = self.atom()
        if self.next not in ("^", "**"):
            return base
        self.take()
        exponent = self.sign() * self.atom()
        if self.next in ("^", "**"):  # XPPAUT groups to the left, mathematics to the right
            raise ModelError("a tower of exponents is ambiguous; write a^(b^c) or (a^b)^c")
        return as_written(sp.Pow, base, exponent)

    def atom(self) -> sp.Expr:
        if re.fullmatch(NUMBER, self.next):
            return _decimal(self.take())
        if re.fullmatch(NAME, self.next):
            return self.named(self.take())
        if self.next != "(":
            raise self.unexpected()
        self.take()
        inner = self.sum()
        self.close()
        return inner

    def named(self, name: str) -> sp.Expr:
        meaning = self.lookup(name)
        if not isinstance(meaning, tuple):
            if self.next != "(":
                return meaning
            time = [
                word for word in ("t", "T") if word in self.tokens and self.lookup(word) == TIME
            ]
            raise mistakes.not_a_function(self.tokens, self.at, time, self.as_product)
        count, function = meaning
        if self.take() != "(":
            raise ModelError(f"{name} is a function; write {name}(...)")
        arguments = [self.sum()]
        while self.next == ",":
            self.take()
            arguments.append(self.sum())
        self.close()
        if len(arguments) != count:
            hint = "; decimals are written with a point" if len(arguments) > count else ""
            raise ModelError(f"{name} takes {count} argument(s), not {len(arguments)}{hint}")
        return build(function, *arguments)

    def close(self) -> None:
        if not self.next:
            raise ModelError("a bracket is not closed; add )")
        if self.next != ")":
            raise self.unexpected()
        self.take()

    def unexpected(self) -> ModelError:
        return mistakes.unexpected(self.tokens, self.at, self.as_product)
