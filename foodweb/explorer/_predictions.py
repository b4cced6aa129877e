"""`Prediction`: what a paper says of an equilibrium, in a form that the browser can try."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from foodweb._core.reading import read_hypotheses
from foodweb._core.system import Problem
from foodweb.errors import ModelError
from foodweb.explorer._javascript import array

_EQUAL_WITHIN = sp.Rational(1, 10**8)  # the browser knows an equilibrium only to rounding


@dataclass(frozen=True)
class Prediction:
    r"""A stability condition, to be shown beside the truth as the sliders move.

    Attributes:
        source: whose condition it is, such as "Theorem 3".
        condition: a relation in the parameters and the equilibrium's coordinates, in sympy or as
            text. True means "always stable".
        present: the variables that are positive at that equilibrium; by default all. If there
            are several such equilibria, the condition is tried at each.
        otherwise: what the source says when the condition fails: "unstable", or None for nothing.
        where: a relation like `condition`. The prediction is only about the equilibria that meet
            it, as `"x < 1/2"` picks the smaller of two.

    Example:
        >>> harvest = Model.from_text("x' = x*(1 - x) - h \n par h=0.2 \n init x=1")
        >>> smaller = Prediction("Theorem 2", False, otherwise="unstable", where="x < 1/2")
        >>> explorer = explore(harvest, {"h": (0, 0.3)}, predictions=[smaller])
    """

    source: str
    condition: Any
    present: str | None = None
    otherwise: str | None = None
    where: Any = None


def described(
    prediction: Prediction, problem: Problem, code: Mapping[sp.Symbol, sp.Symbol]
) -> dict[str, Any]:
    """A prediction as a description stores it."""
    if not isinstance(prediction, Prediction):
        raise ModelError(f"predictions must be a list of Prediction, not of {prediction!r}")
    if prediction.otherwise not in ("unstable", "stable", None):
        raise ModelError(f'otherwise is "unstable" or None, not {prediction.otherwise!r}')
    known = [name.name for name in code]

    def printed(field: str) -> str:
        return array([_relation(getattr(prediction, field), field, problem, known)], code)

    return {
        "source": str(prediction.source),
        "condition": printed("condition"),
        "present": [problem.names.index(x) for x in problem.present(prediction.present)],
        "otherwise": prediction.otherwise,
        "where": None if prediction.where is None else printed("where"),
    }


def _relation(value: Any, field: str, problem: Problem, known: list[str]) -> Boolean:
    """A relation, several of them or a text, as one relation that rounding does not upset."""
    if isinstance(value, list | tuple):
        return sp.And(*(_relation(part, field, problem, known) for part in value))
    if isinstance(value, str):
        read = read_hypotheses(value, lambda name: problem.resolve(name, known, "name"))
        value = sp.And(*read.relations)
    try:
        relation = sp.sympify(value, strict=True)
    except sp.SympifyError:
        relation = None
    if not isinstance(relation, sp.Rel | BooleanFunction | BooleanAtom):
        raise ModelError(f"a prediction's {field} is a relation such as x < 1, not {value!r}")
    return relation.replace(sp.Eq, _nearly_equal).replace(sp.Ne, lambda a, b: ~_nearly_equal(a, b))


def _nearly_equal(left: sp.Expr, right: sp.Expr) -> Boolean:
    size = sp.Add(*(abs(term) for side in (left, right) for term in sp.Add.make_args(side)))
    return sp.Le(abs(left - right), _EQUAL_WITHIN * size, evaluate=False)
