"""The positive symbols that an argument brings in. Each is known by its type and its subject.

So none can be mistaken for a symbol of the model, and a theorem can refuse a guess that holds the
wrong kind.
"""

from typing import Any, Self

import sympy as sp


class Placeholder(sp.Symbol):
    """A positive symbol that is no model's. Two are equal if their types and subjects are."""

    __slots__ = ("subject",)
    subject: tuple

    def __new__(cls, *subject: Any) -> Self:
        """The symbol of this type for a subject."""
        symbol = sp.Symbol.__xnew__(cls, f"_{cls.__name__}{subject}", positive=True)
        symbol.subject = subject
        return symbol

    def __getnewargs_ex__(self) -> tuple[tuple, dict]:
        return self.subject, {}

    def _hashable_content(self) -> tuple:
        return (*super()._hashable_content(), *self.subject)


class Star(Placeholder):
    """Star(x): the coordinate x of the equilibrium that a statement is about."""


class Coordinate(Placeholder):
    """Coordinate(x, k): the coordinate x of the kth of some other equilibria."""


class Abscissa(Placeholder):
    """Abscissa(): the one coordinate that is left when the others are formulas in it."""


class Magnitude(Placeholder):
    """Magnitude(p): −p, in a case where the parameter p is negative."""


class Plus(Placeholder):
    """Plus(k) − Minus(k) is the kth of some quantities that may have either sign."""


class Minus(Placeholder):
    """Minus(k): see `Plus`."""


class Radical(Placeholder):
    """Radical(f, q): the positive qth root of f. Only a sign proof may bring it in."""


class Provisional(Placeholder):
    """A symbol whose value changes as the argument goes on, so that no weight may depend on it."""


class Ceiling(Provisional):
    """Ceiling(x): any number above the eventual bound of x. In the end it comes down to that."""


class Mean(Provisional):
    """Mean(f): the mean of the positive part of f, which differs from one solution to another."""


class Deficit(Provisional):
    """Deficit(f): the mean of the negative part of f."""
