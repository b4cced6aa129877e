"""Say why a formula cannot be read. A mend is offered only where it keeps the meaning."""

import re
from collections.abc import Callable, Collection, Sequence

from foodweb.errors import ModelError

_UNSUPPORTED = (
    "del_shft ran normal poisson shift ishift sum int besselj bessely besseli lgamma hom_bcs not "
    "ceil round log2 sec csc cot sech csch coth asinh acosh atanh rand"
)
_SPELLED = {"floor": "flr(x)", "pow": "x^y", "power": "x^y", "heaviside": "heav(x)"}
_SPELLED |= {"sgn": "sign(x)", "fabs": "abs(x)", "arctan": "atan(x)"}
_DELAYS = "for a gamma-distributed delay, which is another model, see foodweb.linear_chain"
_STEPS = "heav(a - b) is 1 where a >= b, and (1 - heav(b - a)) is 1 where a > b"


def misplaced_comma(before: str, after: str) -> ModelError:
    """A comma between digits."""
    if re.fullmatch(r"[0-9]{3}", after) and int(before):
        return ModelError(
            f"a comma in a number; write {before}.{after} if it is a decimal comma, "
            f"or {before}{after} if it marks thousands"
        )
    return ModelError(f"a decimal comma; write {before}.{after}")


def not_a_function(
    tokens: Sequence[str], at: int, time: Collection[str], as_product: Callable[[str], str]
) -> ModelError:
    """A name that is no function, before the bracket at `at`. `time` holds the spellings of t."""
    name, inside = tokens[at - 1], _bracketed(tokens[at:])
    word, call = name.lower(), f"{name}({''.join(inside)[:40]})"
    if word == "delay":
        return ModelError(f"{name}(...) is not supported; {_DELAYS}")
    if word == "if":
        return ModelError(f"{name}(...) is not supported; {_STEPS}")
    if word in _UNSUPPORTED.split():
        return ModelError(f"the function {name}(...) is not supported")
    if word in _SPELLED:
        return ModelError(f"{name} is not a function here; it is written {_SPELLED[word]}")
    if len(inside) == 1 and inside[0] in time:
        return ModelError(
            f"{name} is not a function; a variable's present value is written {name} alone, "
            f"and a function of time is defined as {call} = ..."
        )
    if any(token in time for token in _outermost(inside)):
        return ModelError(f"{call} reads as a delay, and delays are not supported; {_DELAYS}")
    if inside == ["0"]:
        return ModelError(f"{call} cannot be used in a formula; !start = {name} holds that value")
    if "," in _outermost(inside):
        return ModelError(f"{name} is not a function; one is defined as f(u, v) = ...")
    return ModelError(
        f"{name} is not a function; one is defined as f(u) = ..., and for a product write "
        + _product(f"{as_product(name)}*(...)", tokens[: at - 1])
    )


def unexpected(tokens: Sequence[str], at: int, as_product: Callable[[str], str]) -> ModelError:
    """The token at a place where the grammar allows no such thing."""
    before, token, after = ["", *tokens, "", ""][at : at + 3]
    if not token:
        return ModelError("the formula ends too soon")
    if token == "," and before.isdecimal() and after[:1].isdecimal():
        return misplaced_comma(before, after)
    if token in "<>=!&|≤≥≠":
        return ModelError(f"comparisons and logic ({token}) are not supported; {_STEPS}")
    if token == "'":
        return ModelError(f"a derivative ({before}') cannot be used here; write out its formula")
    if token in "[]{}":
        return ModelError("arrays and integrals are not supported; to group terms use ( )")
    if token != "(" and not re.match(r"\w|\.[0-9]", token):
        return ModelError(f"unexpected {token!r}")
    if _is_number(before) and _is_number(token):
        return ModelError(f"two numbers, {before} and {token}, have no operator between them")
    if _is_number(before) and re.fullmatch(r"[dDeE][0-9]*", token):
        return ModelError(
            f"{before}{token} is ambiguous; a power of ten is written as in 1e-3, "
            f"and a product as {before}*{token}"
        )
    product = _product(f"{as_product(before)}*{as_product(token)}", _outermost(tokens[:at])[:-1])
    return ModelError(f"an operator is missing; for a product write {product}")


def _product(written: str, earlier: Sequence[str]) -> str:
    """A product to advise. After / or ^, a bare * would take its second factor out from under."""
    if earlier and earlier[-1] in ("/", "^", "**"):
        return f"{written}, with brackets round it all if it all comes under the {earlier[-1]}"
    return written


def _outermost(tokens: Sequence[str]) -> list[str]:
    """The tokens, with each closed bracket and its contents reduced to one."""
    kept: list[str] = []
    opened: list[int] = []
    for token in tokens:
        if token == "(":
            opened.append(len(kept))
        elif token == ")" and opened:
            del kept[opened.pop() :]
        kept.append(token)
    return kept


def _is_number(token: str) -> bool:
    return bool(re.match(r"\.?[0-9]", token))


def _bracketed(tokens: Sequence[str]) -> list[str]:
    depth = 0
    for end, token in enumerate(tokens):
        depth += (token == "(") - (token == ")")
        if not depth:
            return list(tokens[1:end])
    return list(tokens[1:])
