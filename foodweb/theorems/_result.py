"""What a theorem helper returns."""

from dataclasses import dataclass, field

import sympy as sp

from foodweb._core.base import proof_html
from foodweb._core.system import Viewpoint
from foodweb.checks import Check, Place
from foodweb.notation import markup
from foodweb.theorems._sentence import Sentence

HEADINGS = {True: "Proved", False: "False", None: "Undecided"}


def reported(holds: bool | None, statement: str) -> str:
    """A statement for the place after its heading. Only one that was proved is asserted."""
    if holds:
        return statement
    outcome = "was neither proved nor refuted" if holds is None else "does not hold"
    return f"This statement {outcome}: “{statement}”"


@dataclass(frozen=True, repr=False)
class Theorem(Check):
    """A check that also holds its argument, and shows it in a notebook.

    Attributes:
        statement: what was to be decided, in words.
        steps: the argument in outline, the counterexample or what was tried, a sentence at a
            time. The whole argument is in `proof`.
        counterexample: if it is false, a small exact value for every parameter and constant,
            by symbol.
        function: the Lyapunov function or weighted total that was used, if any.
        bounds: from `bounded`, an eventual upper bound for each variable or total.
        rate: from `bounded`, a μ for which W(t) ≤ B + (W(0) − B)·exp(−μt) from the start, where
            W is `function` and B its bound; None if there is only an eventual bound.
    """

    statement: str = ""
    steps: tuple[str, ...] = ()
    counterexample: dict[sp.Symbol, sp.Expr] | None = field(default=None, hash=False)
    function: sp.Expr | None = None
    bounds: dict[sp.Expr, sp.Expr] = field(default_factory=dict, hash=False)
    rate: sp.Expr | None = None
    _viewpoint: Viewpoint | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.counterexample or self._viewpoint:
            values = {str(s): value for s, value in (self.counterexample or {}).items()}
            place = Place(values, viewpoint=self._viewpoint)
            object.__setattr__(self, "_places", (place,))

    def __repr__(self) -> str:
        heading = f"{HEADINGS[self.holds]}: {reported(self.holds, self.statement)}"
        return "\n".join([heading, *self.steps])

    def _repr_html_(self) -> str:
        steps = "".join(f"<li>{markup(step)}</li>" for step in self.steps)
        statement = markup(reported(self.holds, self.statement))
        heading = f"<p><b>{HEADINGS[self.holds]}.</b> {statement}</p>"
        return f'<div class="fw-argument">{heading}<ul>{steps}</ul>{proof_html(self.proof)}</div>'


def undecided(*reasons: str) -> Theorem:
    """No verdict, for these reasons."""
    return Theorem(None, "theorem", " ".join(["Undecided.", *reasons]), "machine", steps=reasons)


def whole_proof(result: Theorem, sentence: Sentence) -> str:
    """An argument under the title of its fold, after its statement and before its conclusion."""
    if not result.proof:
        return "\n\n".join(sentence.definitions)
    heading = f"**{HEADINGS[result.holds]}. {reported(result.holds, sentence.labelled)}**"
    if result.holds:
        title = f"## that {sentence.title}"
        scope = ", under the hypotheses," if sentence.hypotheses else ""
        ending = f"This proves that{scope} {sentence.conclusion}."
    else:
        title = f"## of the counterexample to “{sentence.title}”"
        ending = "So the statement is false."
    return "\n\n".join([title, heading, *sentence.definitions, result.proof, ending])
