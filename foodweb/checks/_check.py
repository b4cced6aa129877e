"""`Check`, and the ways to build one from others."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom

from foodweb._core.base import joined_proofs
from foodweb._core.system import Viewpoint
from foodweb.errors import ClaimError

# Several checks together are labelled by the first of these that occurs among them.
EVIDENCE = ["editorial", "numerical", "theorem", "symbolic", "exact"]

# sympy evaluates a relation as it is typed, before any check sees it. No `detail` hides these.
EVALUATED = "sympy had already decided this as it was written, with any floats rounded."
PARTLY_EVALUATED = (
    "sympy had already decided a part or a hypothesis as it was written, with any floats rounded."
)


@dataclass(frozen=True)
class Place:
    """The point at which a check was evaluated, or at which it found a statement false.

    A statement about all values also keeps itself here, so that it can be tried at another point.
    """

    values: dict[str, sp.Expr]
    statement: Boolean | None = None
    given: Boolean = sp.true
    of_equilibrium: bool = False  # then the values are the parameters of its model
    viewpoint: Viewpoint | None = None  # the equations in which it failed, if the check knows them


@dataclass(frozen=True)
class Check:
    """The outcome of a check.

    Attributes:
        holds: True, False, or None if it could not be decided.
        evidence: "symbolic", "exact", "theorem", "numerical" or "editorial".
        detail: what was found, for the reader.
        argument: for a theorem, "machine" if its hypotheses were generated from the model, and
            "prose" if a chapter listed them. Otherwise None.
        proof: for a theorem, the whole proof, of which `detail` is the outline.
    """

    holds: bool | None
    evidence: str
    detail: str
    argument: str | None = None
    proof: str = field(default="", kw_only=True, repr=False)
    _places: tuple[Place, ...] = field(default=(), kw_only=True, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.holds, bool | np.bool_ | BooleanAtom | None):
            raise ClaimError(f"a check holds, fails or is undecided (None), not {self.holds!r}")
        if self.evidence not in EVIDENCE:
            raise ClaimError(f"evidence is one of {', '.join(EVIDENCE)}, not {self.evidence!r}")
        if not isinstance(self.detail, str):
            raise ClaimError(f"the detail of a check is a sentence, not {self.detail!r}")
        if self.argument not in ("machine", "prose", None):
            raise ClaimError(f"an argument is by machine or in prose, not {self.argument!r}")
        argument = (self.argument or "prose") if self.evidence == "theorem" else None
        object.__setattr__(self, "argument", argument)
        object.__setattr__(self, "holds", None if self.holds is None else bool(self.holds))

    def __and__(self, other: "Check") -> "Check":
        if not isinstance(other, Check):
            raise ClaimError(f"only checks can be joined with &, not {other!r}")
        outcomes = (self.holds, other.holds)
        outcome = False if False in outcomes else None if None in outcomes else True
        parts = [part for part in (self, other) if part.holds is outcome]
        detail = parts[0].detail
        if parts[-1].detail not in detail:
            detail = f"{detail} {parts[-1].detail}".strip()
        return resting_on(parts, outcome, detail)

    def __rand__(self, other: object) -> "Check":
        raise ClaimError(f"only checks can be joined with &, not {other!r}")

    def __bool__(self) -> bool:
        raise ClaimError("a check is not a truth value; use its .holds, and join checks with &")


def tested(holds: bool | None, evidence: str, detail: str, found: str = "") -> Check:
    """The check of a user's sentence, which stands as a fact only if the check holds.

    Otherwise it is quoted, and followed by what was `found`.
    """
    if holds or not detail:
        return Check(holds, evidence, detail or found)
    outcome = "undecided" if holds is None else "false"
    return Check(holds, evidence, f"This was tested, and is {outcome}: “{detail}” {found}".strip())


def resting_on(parts: Sequence[Check], holds: bool | None, detail: str) -> Check:
    """A check with its parts' proofs, labelled as the weakest part. Without any, it is exact."""
    labels = {(part.evidence, part.argument) for part in parts}
    evidence = min((name for name, _ in labels), key=EVIDENCE.index, default="exact")
    argument = "prose" if ("theorem", "prose") in labels else "machine"
    proof = joined_proofs(part.proof for part in parts)
    places = tuple(place for part in parts for place in part._places)
    detail = with_caveats(detail, [part.detail for part in parts])
    return Check(holds, evidence, detail, argument, proof=proof, _places=places)


def with_caveats(detail: str, sources: Sequence[str]) -> str:
    """A detail that ends with one caveat on sympy, if it or any of its sources has one."""
    caveats = (EVALUATED, PARTLY_EVALUATED)
    if not any(caveat in text for caveat in caveats for text in (detail, *sources)):
        return detail
    wholly = all(EVALUATED in text for text in sources)
    for caveat in caveats:
        detail = detail.replace(f" {caveat}", "").removeprefix(caveat)
    return f"{detail} {EVALUATED if wholly else PARTLY_EVALUATED}".strip()


def every(checks: Iterable[Check], detail: str | None = None) -> Check:
    """All of several checks. If they hold, `detail` replaces their own sentences.

    Example:
        >>> every(identical(n * n, n**2) for n in range(3)).holds
        True
    """
    parts = list(checks)
    if not parts or not all(isinstance(part, Check) for part in parts):
        raise ClaimError(f"expected one check or more, not {parts!r}")
    joined = reduce(Check.__and__, parts)
    if joined.holds and detail is not None:
        return replace(joined, detail=with_caveats(detail, [joined.detail]))
    return joined


def theorem(name: str, *hypotheses: Check) -> Check:
    """A named textbook theorem, applied once its hypotheses have been checked.

    If one of them fails the theorem says nothing, so the outcome is undecided. The list of
    hypotheses is yours, and nothing checks that it is whole; `foodweb.theorems` generates its own.

    Example:
        >>> x = sp.Symbol("x", positive=True)
        >>> falling = proved(1 - x < 0, given=x > 1)
        >>> theorem("the comparison theorem", falling).evidence
        'theorem'
    """
    met = every(hypotheses)
    if not met.holds:
        return Check(None, "theorem", f"A hypothesis of {name} is not established. {met.detail}")
    return resting_on([met, Check(True, "theorem", "", "prose")], True, f"By {name}. {met.detail}")


def editorial(holds: bool | None, detail: str) -> Check:
    """A judgement on wording or labels, where there is nothing to compute.

    Here `detail` is the judgement itself, whichever way it goes.

    Example:
        >>> editorial(False, "The caption names the wrong figure.").evidence
        'editorial'
    """
    return Check(holds, "editorial", detail)
