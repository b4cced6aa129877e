"""The public functions, one for each kind of statement."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from foodweb._core.reading import exact, whole_number
from foodweb.errors import ModelError
from foodweb.model import Model, problem_of
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._result import Theorem
from foodweb.theorems._run import run
from foodweb.theorems._task import Task


def positive(
    model: Model,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """No solution leaves the non-negative orthant.

    The proof also shows that a positive solution stays positive while it is bounded. It is refuted
    by a point of the boundary at which a rate points outwards. This is the one statement
    that can also be proved for equations that are not rational.

    Example:
        >>> harvested = Model.from_text("x' = x*(1 - x) - h")
        >>> positive(harvested).counterexample
        {h: 1}
    """
    task = Task(Claim.POSITIVE, problem_of(model), given, at, constants)
    return run(task, model, timeout)


def bounded(
    model: Model,
    given: Any = (),
    function: sp.Expr | str | None = None,
    *,
    by: Any = None,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """One bound holds eventually for all non-negative solutions, wherever they start.

    A weighted total is bounded, or else the variables one after another. `function` is a total of
    your own. The formulas are in the result's `bounds`. A conserved total refutes the statement,
    since the bound would depend on the start.

    With `by`, the statement is a printed bound: every non-negative solution has
    lim sup `function` ≤ `by`. Only a solution that breaks it refutes it, such as an equilibrium at
    which the function is larger. A looser bound of ours never does. `function` and `by` may be
    text, or sympy formulas.

    Example:
        >>> bounded(Model.from_text("x' = r*x*(1 - x/K)")).bounds
        {x: K}
        >>> model = Model.from_text("x' = x*(1 - x - y) \\n y' = y*(x - d)")
        >>> bounded(model, function="x + y", by="(1 + d)/d").holds
        True
    """
    claim = Claim.BOUNDED
    if by is not None:
        if function is None:
            raise ModelError("by is the bound of a function; give that too, as in function='x + y'")
        claim, by = Claim.BELOW_BOUND, by if isinstance(by, sp.Expr | str) else _number(by)
    task = Task(claim, problem_of(model), given, at, constants, function=function, by=by)
    return run(task, model, timeout)


def _number(value: Any) -> sp.Expr:
    """A number exactly, except that a float stays one, so that its rounding is noticed."""
    return sp.Float(value) if isinstance(value, float) else exact(value)


def exists(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """There is at least one such equilibrium.

    It is found as a formula, by a change of sign, or from permanence. Here `given` must hold
    parameters alone, since a coordinate would presume the answer.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x) - h")
        >>> exists(model, given=4*model.symbols("h") <= 1).holds
        True
    """
    task = Task(Claim.EXISTS, problem_of(model), given, at, constants, present=present)
    return run(task, model, timeout)


def unique(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """There is at most one such equilibrium.

    Example:
        >>> unique(Model.from_text("x' = x*(1 - x) - h")).holds
        False
    """
    task = Task(Claim.UNIQUE, problem_of(model), given, at, constants, present=present)
    return run(task, model, timeout)


def count(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    exactly: int | None = None,
    at_most: int | None = None,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """There are `exactly` so many such equilibria, or `at_most` so many.

    Distinct equilibria are counted, so a double root is one, and a continuum is more than any
    number. `exactly=0` says that there is none. `given` holds parameters alone.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x) - h")
        >>> count(model, given="4*h < 1", exactly=2).holds
        True
        >>> count(model, given="5*h > 1", exactly=0).holds
        False
    """
    if (exactly is None) == (at_most is None):
        raise ModelError("give one of exactly= and at_most=")
    name, number = ("at_most", at_most) if exactly is None else ("exactly", exactly)
    most = whole_number(number, name, 0, ModelError)
    if most > 12:
        raise ModelError(f"a count is at most 12, not {most}")
    bounds: dict[str, Any] = {"least": 0 if exactly is None else most, "most": most}
    task = Task(Claim.COUNT, problem_of(model), given, at, constants, present=present, **bounds)
    return run(task, model, timeout)


def stable(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium is locally asymptotically stable.

    The Routh–Hurwitz criterion is applied without solving for the equilibrium. Where an eigenvalue
    can have a zero real part, as when `given` includes a threshold itself, it is mostly undecided.
    `given` may be the criterion itself, in the coefficients from `characteristic`.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x) - h")
        >>> stable(model, given=2*model.symbols("x") > 1).holds
        True
    """
    task = Task(Claim.STABLE, problem_of(model), given, at, constants, present=present)
    return run(task, model, timeout)


def unstable(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium has an eigenvalue with a positive real part.

    Example:
        >>> unstable(Model.bundled("farhan"), "").holds
        True
        >>> unstable(Model.bundled("farhan"), "z").holds
        False
    """
    task = Task(Claim.UNSTABLE, problem_of(model), given, at, constants, present=present)
    return run(task, model, timeout)


def saddle(
    model: Model,
    present: str | None = None,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium is a saddle, as in `Equilibrium.kind`.

    It has an eigenvalue with a positive real part, one with a negative real part, and none on the
    imaginary axis.

    Example:
        >>> model = Model.from_text("x' = x*(r - x - y) \\n y' = y*(x - d)")
        >>> saddle(model, "x", given="r > d").holds
        True
    """
    task = Task(Claim.SADDLE, problem_of(model), given, at, constants, present=present)
    return run(task, model, timeout)


def fold(
    model: Model,
    parameter: str | sp.Symbol,
    present: str | None = None,
    given: Any = (),
    *,
    generic: bool = False,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium is a saddle-node in `parameter`, by Sotomayor's conditions.

    Zero is a simple eigenvalue, and no other lies on the imaginary axis. With v and w the right and
    left null vectors, neither w·f_μ nor w·D²f(v, v) is zero. `generic` makes these last two
    hypotheses, as in "provided that the transversality conditions hold". A refutation names the
    condition that fails.

    Example:
        >>> model = Model.from_text("x' = x*(1 - x) - h")
        >>> fold(model, "h", given="4*h = 1").holds
        True
    """
    about: dict[str, Any] = {"present": present, "parameter": parameter, "generic": generic}
    return run(Task(Claim.FOLD, problem_of(model), given, at, constants, **about), model, timeout)


def transcritical(
    model: Model,
    parameter: str | sp.Symbol,
    present: str,
    given: Any = (),
    *,
    generic: bool = False,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium of the boundary is a transcritical point in `parameter`.

    An absent species' invasion rate is a simple zero eigenvalue, and no other lies on the imaginary
    axis. The rate changes at a non-zero speed as the equilibrium moves with the parameter, and
    w·D²f(v, v) is not zero, so a pitchfork is none. `generic` makes these last two hypotheses.

    Example:
        >>> model = Model.from_text("x' = x*(r - x - y) \\n y' = y*(x - d)")
        >>> transcritical(model, "r", "x", given="r = d").holds
        True
    """
    about: dict[str, Any] = {"present": present, "parameter": parameter, "generic": generic}
    task = Task(Claim.TRANSCRITICAL, problem_of(model), given, at, constants, **about)
    return run(task, model, timeout)


def hopf(
    model: Model,
    parameter: str | sp.Symbol,
    present: str | None = None,
    given: Any = (),
    *,
    criticality: str | None = None,
    generic: bool = False,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Every such equilibrium is a Hopf point in `parameter`.

    It has one simple imaginary pair of eigenvalues, and no other on the imaginary axis. The pair
    crosses at a non-zero speed as the parameter varies and the equilibrium moves with it. `given`
    is usually the equation of a threshold. A `criticality` of "supercritical" or "subcritical"
    states the sign of the first Lyapunov coefficient too. `generic` makes the speed a hypothesis.

    Example:
        >>> model = Model.from_text("x' = r*x*(1 - x/K) - x*y/(1 + x)\\ny' = y*(x/(1 + x) - d)")
        >>> x, K = model.symbols("x K")
        >>> hopf(model, K, given=sp.Eq(K, 1 + 2*x), criticality="supercritical").holds
        True
        >>> hopf(model, "r", given=sp.Eq(K, 1 + 2*x)).holds
        False
    """
    task = Task(
        Claim.HOPF,
        problem_of(model),
        given,
        at,
        constants,
        present=present,
        parameter=parameter,
        criticality=criticality,
        generic=generic,
    )
    return run(task, model, timeout)


def globally_stable(
    model: Model,
    present: str | None = None,
    given: Any = (),
    function: sp.Expr | str | None = None,
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """Where such an equilibrium exists, every positive solution tends to it.

    It is proved by LaSalle's principle, by Poincaré–Bendixson with Dulac's criterion, or by
    comparison. `function` is a Lyapunov function of your own, as text or a sympy formula, in which
    `x_star` is the coordinate x of the equilibrium; then no other proof is sought. The statement is
    refuted by instability, or by a second equilibrium that positive solutions reach.

    Example:
        >>> model = Model.from_text("x' = x*(r - x - y)\\ny' = y*(e*x - d)")
        >>> check = globally_stable(model)
        >>> check.holds, check.function.diff(model.symbols("y"))
        (True, (1 - y_star/y)/e)
    """
    task = Task(
        Claim.GLOBALLY_STABLE,
        problem_of(model),
        given,
        at,
        constants,
        present=present,
        function=function,
    )
    return run(task, model, timeout)


def permanent(
    model: Model,
    given: Any = (),
    *,
    at: Mapping | None = None,
    constants: Any = (),
    timeout: float = 60,
) -> Theorem:
    """All positive solutions eventually lie between the same two positive levels.

    It is proved from invasion rates, which the result shows. It is refuted by an equilibrium on
    the boundary that nothing invades, or by a function that drifts towards the boundary.

    Example:
        >>> model = Model.from_text("x' = x*(r - x - y)\\ny' = y*(x - d)")
        >>> r, d = model.symbols("r d")
        >>> permanent(model).holds, permanent(model, r > d).holds
        (False, True)
    """
    task = Task(Claim.PERMANENT, problem_of(model), given, at, constants)
    return run(task, model, timeout)
