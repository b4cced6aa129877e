"""The state of a model at which a claim fails, for its card's "See it run"."""

from typing import Any

from foodweb._core.system import Viewpoint
from foodweb.checks import Check
from foodweb.errors import ClaimError
from foodweb.explorer import counterexample
from foodweb.model import Model, problem_of


def state_of(identity: str, check: Check, run: Model | None) -> dict[str, Any] | None:
    """The counterexample of a failed check, if it is known to be a state of some equations.

    The check's first place is where the statement fails. Later ones belong to its hypotheses,
    and may be other models altogether. `run` supplies the equations, but cannot move the place.
    """
    failure = check._places[0].values if check._places else {}
    if run is None:
        for place in check._places:
            if place.viewpoint and place.values.items() <= failure.items():
                return counterexample(place.viewpoint, place.values)
        return None
    if not isinstance(run, Model):
        raise ClaimError(f"{identity}: run= is a Model, not {run!r}")
    problem = problem_of(run)
    values = {p.name: value for p, value in problem.values().items()}
    for name, value in values.items():
        if failure.get(name, value) != value:
            raise ClaimError(
                f"{identity}: run= has {name} = {value}, "
                f"but the check fails at {name} = {failure[name]}"
            )
    return counterexample(Viewpoint(problem.system, start=problem.initial or None), values)
