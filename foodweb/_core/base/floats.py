"""The one rule by which a float becomes a fraction."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

TYPED_DIGITS = 12  # a computed float has so few digits only about once in 10,000 times
SIMPLE = 10**10  # and it rounds from a fraction with p·q below this about once in a million


def meant(number: Any) -> Fraction | None:
    """The short decimal, or else the simple fraction, that a finite float rounds from.

    So 0.4 is 2/5 and 1/0.3 is 10/3. For 0.1 + 0.2 there is none. A number in another precision
    than Python's is its own digits.
    """
    if not _is_double(number):
        return Fraction(str(number))
    value = float(number)
    if len(Decimal(repr(value)).normalize().as_tuple().digits) <= TYPED_DIGITS:
        return Fraction(repr(value))
    if not 1 / SIMPLE < abs(value) < SIMPLE:
        return None
    near = Fraction(value).limit_denominator(int(math.sqrt(SIMPLE / abs(value))))
    return near if float(near) == value else None


def to_fraction(number: Any) -> sp.Rational:
    """The fraction that a finite float is `meant` as, or failing that its shortest decimal."""
    fraction = meant(number)
    return sp.Rational(Fraction(repr(float(number))) if fraction is None else fraction)


def rounded_floats(*formulas: Any) -> list[sp.Float]:
    """The floats that show in exact formulas: those that `to_fraction` could only copy."""
    found = []
    for number in sp.Tuple(*formulas).atoms(sp.Rational):
        if number.is_Integer or abs(number) >= 2**53:
            continue
        if meant(float(number)) is None and to_fraction(float(number)) == number:
            found.append(sp.Float(float(number)))
    return found


def _is_double(number: Any) -> bool:
    if isinstance(number, sp.Float):
        return math.isfinite(number) and number == sp.Float(float(number))
    return isinstance(number, float) or not isinstance(number, np.floating)
