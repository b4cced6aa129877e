"""Checks of numbers and equilibria that have been computed, exactly or in floating point."""

import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from foodweb._core.base import rounded_floats, to_fraction
from foodweb._core.system import Viewpoint
from foodweb.checks._check import Check, Place, tested
from foodweb.checks._pairs import Arrays, UnlikeSizes, line_up
from foodweb.errors import ClaimError
from foodweb.notation import latex
from foodweb.proof import RELATIONS, doubtful_float, has_value, truth
from foodweb.results import Equilibrium


def _is_exact(value: Any) -> bool:
    if isinstance(value, sp.Expr):
        return not value.has(sp.Float)
    return isinstance(value, numbers.Rational)


def compare(left: Any, op: str, right: Any, detail: str = "") -> Check:
    """Compare two numbers with "<", "<=", "==", "!=", ">=" or ">".

    The evidence is exact if both numbers are, and otherwise numerical. Without a `detail`, the
    check shows the numbers.

    Example:
        >>> point = Model.bundled("farhan").equilibrium("x")
        >>> compare(point.point["x"], ">", 5).evidence
        'exact'
        >>> compare(point.eigenvalues[0].real, ">", 0).evidence
        'numerical'
    """
    if op not in RELATIONS:
        raise ClaimError(f"a comparison is one of {' '.join(RELATIONS)}, not {op!r}")
    for side in (left, right):
        real = isinstance(side, numbers.Real) and not isinstance(side, bool)
        if not (real or (isinstance(side, sp.Expr) and side.is_number)):
            raise ClaimError(f"compare() needs real numbers, not {side!r}")
    one, other = sp.S(left), sp.S(right)
    evidence = "exact" if _is_exact(left) and _is_exact(right) else "numerical"
    if not all(has_value(side, {}, real=True) or side.is_real for side in (one, other)):
        return Check(None, evidence, "There were no finite real numbers to compare.")
    if evidence == "exact":
        holds = truth(sp.Rel(one, other, op, evaluate=False), {})
    else:
        left, right = float(one), float(other)
        holds = RELATIONS[op](left, right)
    sign = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}.get(op, op)
    outcome = {True: "holds", False: "does not hold", None: "could not be decided"}[holds]
    shown = [latex(left), latex(right)]
    if shown[0] == shown[1] and evidence == "numerical":  # six digits do not tell them apart
        shown = [repr(left), repr(right)]
    return tested(holds, evidence, detail, f"${shown[0]} {sign} {shown[1]}$ {outcome}.")


def stability(equilibrium: Equilibrium, stated: str, detail: str = "") -> Check:
    """Whether an equilibrium is "stable", "unstable", "marginal" or a "saddle", as stated.

    The words are those of `Equilibrium`. A marginal equilibrium may be stable or unstable, and its
    eigenvalues cannot tell which, so the check of either word is then undecided. The evidence is
    exact or numerical, as the equilibrium is.

    Example:
        >>> stability(Model.bundled("farhan").equilibrium("x"), "stable").detail
        'The equilibrium is unstable.'
    """
    if not isinstance(equilibrium, Equilibrium):
        raise ClaimError(f"expected an equilibrium of a model, not {equilibrium!r}")
    if stated not in ("stable", "unstable", "marginal", "saddle"):
        raise ClaimError(
            f'an equilibrium is "stable", "unstable", "marginal" or a "saddle", not {stated!r}'
        )
    check = _stability(equilibrium, stated, detail)
    viewpoint = (
        Viewpoint(equilibrium._system, point=equilibrium.point) if equilibrium._system else None
    )
    place = Place(equilibrium._parameters, of_equilibrium=True, viewpoint=viewpoint)
    return replace(check, _places=(place,))


def _stability(equilibrium: Equilibrium, stated: str, detail: str) -> Check:
    found, kind = equilibrium.stability, equilibrium.kind
    evidence = "exact" if all(map(_is_exact, equilibrium.point.values())) else "numerical"
    if found == "undecided" or (stated == "saddle" and kind is None):
        reason = (
            "Its eigenvalues do not decide: linearisation fails there, or rounding hides a sign."
        )
        return tested(None, evidence, detail, reason)
    if advice := _hangs_on_rounding(equilibrium):
        return tested(
            None, "numerical", detail, f"It is at or very near a threshold, and {advice}."
        )
    if stated == "saddle":
        named = kind if kind == "non-hyperbolic" else f"a {kind}"
        return tested(kind == "saddle", evidence, detail, f"The equilibrium is {named}.")
    if found == "marginal" and stated != "marginal":
        reason = (
            "The equilibrium is marginal: an eigenvalue lies on the imaginary axis, "
            "so linearisation cannot tell whether it is stable."
        )
        return tested(None, evidence, detail, reason)
    return tested(found == stated, evidence, detail, f"The equilibrium is {found}.")


def _hangs_on_rounding(equilibrium: Equilibrium) -> str | None:
    """Advice, if a rounded float in the model may have moved an eigenvalue off the axis."""
    reach = 1e-6  # at a fold, an error of 10⁻¹⁶ moves an eigenvalue by 10⁻⁸
    spectrum = np.array(equilibrium.eigenvalues)
    if not (np.abs(spectrum.real) < reach * np.abs(spectrum).max(initial=1)).any():
        return None
    rates = equilibrium._system.rates if equilibrium._system else ()
    return doubtful_float(*rounded_floats(*equilibrium._parameters.values(), *rates))


def numerically(condition: Any, detail: str) -> Check:
    """A floating-point test, true if every entry is. State its tolerance in `detail`.

    Example:
        >>> numerically(np.array([0.1, 0.2]) > 0, "Both are positive.").evidence
        'numerical'
    """
    try:
        outcomes = np.asarray(condition)
    except ValueError:
        raise ClaimError("numerically() needs an array whose rows have one length") from None
    if outcomes.dtype != bool or not outcomes.size:
        raise ClaimError("numerically() needs a truth value, or a non-empty array of them")
    return tested(bool(outcomes.all()), "numerical", detail)


def close(found: Any, target: Any, tolerance: float, detail: str) -> Check:
    """Whether numbers, or two points, agree within an absolute tolerance.

    The sides are lined up as in `identical`. Besides, one number is compared with every entry of a
    list, and a point found may have more coordinates than are stated. Lists of different lengths do
    not agree. A gap equal to the tolerance is within it, so 1/8 is within 0.005 of 0.13.

    Example:
        >>> close({"x": 0.3334}, {"x": 1/3}, 1e-3, "It is a third.").holds
        True
    """
    if not (isinstance(tolerance, numbers.Real | sp.Expr) and 0 <= tolerance < math.inf):
        raise ClaimError(f"close() needs a finite tolerance of zero or more, not {tolerance!r}")
    try:
        lineup = line_up(found, target, stretch=True)
    except UnlikeSizes as sizes:
        counts = f"Numbers found: {sizes.left}. Stated: {sizes.right}."
        return tested(False, "numerical", detail, counts)
    blocks = [block for block in lineup.blocks if block.left.size]
    if not blocks:
        raise ClaimError("close() needs numbers to compare")
    check = _within(blocks, tolerance, detail)
    return replace(check, detail=" ".join([check.detail, *lineup.remarks]))


def _within(blocks: list[Arrays], tolerance: Any, detail: str) -> Check:
    with np.errstate(invalid="ignore"):  # ∞ − ∞
        gaps = [np.abs(_numbers(block.left) - _numbers(block.right)) for block in blocks]
    if not all(np.isfinite(gap).all() for gap in gaps):
        return Check(None, "numerical", "There were no finite numbers to compare.")
    if all(_agrees(block, gap, tolerance) for block, gap in zip(blocks, gaps, strict=True)):
        bound = latex(float(tolerance)).removeprefix(r"1\times ")
        return Check(True, "numerical", f"{detail.rstrip('.')} (within ${bound}$).".lstrip())
    worst = max(gap.max() for gap in gaps)
    for digits in range(2, 7):  # as few as show that the gap passes the tolerance
        shown = float(f"{worst:.{digits}g}")
        if shown > tolerance:
            return tested(False, "numerical", detail, f"Off by ${latex(shown)}$.")
    return tested(False, "numerical", detail, f"Off by just over ${latex(float(tolerance))}$.")


def _agrees(block: Arrays, gaps: np.ndarray, tolerance: Any) -> bool:
    """Whether every gap is within the tolerance. Where rounding could decide, fractions do."""
    limit = float(tolerance)
    sizes = np.abs(_numbers(block.left)) + np.abs(_numbers(block.right)) + limit
    rounding = 4 * np.finfo(float).eps * sizes
    if (gaps > limit + rounding).any():
        return False
    borderline = (gaps >= limit - rounding) & (block.left != block.right)
    for index in map(tuple, np.argwhere(borderline)):
        one, other = block.left[index], block.right[index]
        if gaps[index] <= limit and not (_is_exact(one) and _is_exact(other)):
            continue
        gap = sp.Abs(_as_meant(one) - _as_meant(other), evaluate=False)
        if truth(sp.Gt(gap, _as_meant(tolerance), evaluate=False), {}):
            return False
    return True


def _as_meant(number: Any) -> sp.Expr:
    if _is_exact(number):
        return sp.S(number)
    value = complex(number)
    return to_fraction(value.real) + sp.I * to_fraction(value.imag)


def _numbers(side: np.ndarray) -> np.ndarray:
    try:
        return side.astype(complex)
    except (TypeError, ValueError, OverflowError):
        raise ClaimError(f"close() needs numbers, not {side.tolist()!r}") from None
