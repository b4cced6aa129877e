"""What sympy made of the hypotheses before they arrived, and what that means for a result.

It simplifies them for positive symbols, which is wrong for a parameter that may be zero or less.
"""

from dataclasses import replace

import sympy as sp

from foodweb.notation import series
from foodweb.theorems._result import Theorem, undecided
from foodweb.theorems._task import Task

_REDUCED = "sympy had already reduced a hypothesis to True, as it takes the symbols as positive."
_POSITIVE = (
    'The result is for positive parameters; at= tests the value zero, and text such as given="b >= '
    '0" includes it.'
)


def with_caveats(result: Theorem, task: Task, symbols: dict[str, sp.Symbol]) -> Theorem:
    """The result with a warning, or no verdict if a counterexample may break what was written."""
    unsigned = [p for p, value in task.at.items() if symbols[p].is_positive and value <= 0]
    pins = ", ".join(f"{p}={task.at[p]}" for p in unsigned)
    advice = "Write the hypotheses as text"
    advice += f", or in the symbols of model.at({pins}), which assume no sign." if pins else "."

    if sp.true in task.sympy_hypotheses:
        if not (unsigned or task.signed):
            return _noted(result, f"{_REDUCED} {_POSITIVE}")
        if result.holds is False:
            doubt = "The rest fails, but that hypothesis may exclude the counterexample."
            return undecided(_REDUCED, doubt, f"{advice} Or leave that one out.")
        return _noted(result, f"{_REDUCED} {advice}")

    written = sp.Tuple(*task.sympy_hypotheses).free_symbols
    values = {u.name: value for u, value in (result.counterexample or {}).items()}
    misread = sorted(u.name for u in written if u.is_positive and values.get(u.name, 0) < 0)
    if misread:
        doubt = (
            f"It fails where {series(misread, 'or')} is negative. But sympy took that for positive "
            "in a hypothesis, and may have simplified it, as |m| to m."
        )
        return undecided(doubt, advice)

    may_be_negative = task.signed or any(task.at[p] < 0 for p in unsigned)
    if result.holds is False and task.sympy_hypotheses and may_be_negative:
        caveat = (
            "The counterexample meets the hypotheses that the statement shows. sympy drops any "
            f"part of an & that holds for positive symbols. {advice}"
        )
        return _noted(result, caveat)

    free = {p for p, u in symbols.items() if not u.is_positive} - {*task.at, *task.signed}
    if result.holds and any(u.name in free for u in written):
        return _noted(result, _POSITIVE)
    return result


def _noted(result: Theorem, caveat: str) -> Theorem:
    return replace(result, detail=f"{result.detail} {caveat}", steps=(*result.steps, caveat))
