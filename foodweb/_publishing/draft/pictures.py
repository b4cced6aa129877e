"""The sections of a draft that hold the web, a figure and an explorer."""

import numpy as np
import sympy as sp

from foodweb import plots
from foodweb._publishing.draft.notebook import Stage
from foodweb._publishing.draft.questions import Writer
from foodweb._publishing.draft.ranges import intervals
from foodweb._publishing.draft.source import call, literal, mapping, number
from foodweb.model import Model, problem_of

LENGTH = 100  # of a run, if the file gives none
MOST_SLIDERS = 12
MOST_CYCLES = 30  # in an explorer's run
FINER = 1e-13  # the tolerance of the run that checks the figure


def web(writer: Writer) -> Stage:
    """The picture of the web. Its check fails if the equations change and its caption does not."""
    links = writer.budget.compute("reading the web", plots.links, writer.model)
    if links is None:
        return Stage("The web could not be read from the equations.")
    words = "; ".join(map(" ".join, links)) or "no variable acts on another"
    listing = call("links = ", *(call("", *map(literal, link)) for link in links), ends="[]")
    caption = literal(f"The web of the model: {words}.")
    code = call("plots.present", "plots.web(model)", caption, "checks.links(model, links)")
    return Stage("", f"{listing}\n{code}", "the picture of the web", folded=True)


def _trial(model: Model, start: dict[str, sp.Expr], until: float) -> tuple[int, float, float]:
    """How many of a run's points a finer run repeats (0 if all), within what, and a shorter length.

    The margin is wide, so that the check also holds on another processor. Chaos sets the number.
    The length is cut so that a browser can follow all the oscillations.
    """
    runs = model.simulate(start, until), model.simulate(start, until, tolerance=FINER)
    run, finer = (np.array(list(each.values.values())) for each in runs)
    tolerance = float(10 ** (np.ceil(np.log10(run.max() or 1)) - 4))
    apart = np.flatnonzero(np.abs(run - finer).max(axis=0) > tolerance / 1000)
    rises = max(np.sum(np.diff((x > x.mean()).astype(int)) > 0) for x in run)
    if rises > MOST_CYCLES:
        until = float(f"{until * MOST_CYCLES / rises:.1g}")
    return (max(2, int(apart[0]) // 2) if apart.size else 0), tolerance, until


def solution(writer: Writer, marked: bool) -> tuple[list[Stage], Stage]:
    """A figure of a run, and an explorer. `marked` says that the notebook lists the equilibria."""
    model, variables = writer.model, writer.variables
    start = dict.fromkeys(variables, sp.S.One) | model.initial
    until = problem_of(model).length or LENGTH
    prose = "" if model.initial else "The file gives no initial values, so each starts at 1."
    code = mapping("start = ", {x: number(value) for x, value in start.items()})
    steps = [Stage(prose, code, "the start")]
    trial = writer.budget.compute("simulating", _trial, model, start, until)
    if trial is None:
        prose = f"A run to time {until:g} did not finish, so there is no figure. "
        steps.append(Stage(prose + "`model.simulate(start, until=…)` says why if it fails."))
        return steps, _explorer(writer, until)
    points, tolerance, shorter = trial
    part, extent = (f"[:{points}]", f" at the first {points} of its times") if points else ("", "")
    check = call(
        "accurate = checks.close",
        *(f"[{name}[v]{part} for v in start]" for name in ("run", "finer")),
        f"{tolerance:g}",
        literal(f"A run with a finer tolerance agrees{extent}"),
    )
    runs = f"run = model.simulate(start, until={until:.10g})\n"
    runs += f"finer = model.simulate(start, until={until:.10g}, tolerance={FINER})\n{check}"
    lines = ["ax = plots.panels()", "plots.series(ax, run)"]
    text = "The solution from this start against time"
    if len(variables) > 1:
        plane = literal(f"{variables[0]} {variables[-1]}")
        lines[0] = "ax, right = plots.panels(2)"
        marks = ", equilibria" if marked else ""
        lines.append(f"plots.portrait(right, run, {plane}{marks})")
        text = "The solution against time, and in a phase plane"
    lines.append(call("plots.present", "ax", literal(f"{text}."), "accurate"))
    steps += [Stage("", runs, "the run"), Stage("", "\n".join(lines), "the figure")]
    if problem_of(model).system.driven:  # there is no theorem, and a chapter needs a claim
        statement = literal("The run does not depend on the solver's tolerance.")
        code = call("paper.result", '"run"', statement, "check=accurate")
        steps.append(Stage("", code, "the accuracy of the run", folded=True))
    return steps, _explorer(writer, shorter)


def _explorer(writer: Writer, until: float) -> Stage:
    ends = list(intervals(writer.model, writer.ranges, 3).items())[:MOST_SLIDERS]
    sliders = {name: f"({float(low):g}, {float(high):g})" for name, (low, high) in ends}
    code = mapping("sliders = ", sliders)
    code += f"\nexplore(model, sliders, start=start, until={until:.10g})"
    prose = "Move a slider, and see which of the results above still apply."
    return Stage(prose, code, "the explorer")
