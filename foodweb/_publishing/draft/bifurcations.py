"""The section of a draft on bifurcations."""

from functools import cache, partial

import sympy as sp

from foodweb._analysis.finding import find_bifurcations
from foodweb._analysis.numeric import CUT_SHORT
from foodweb._publishing.draft.conditions import thresholds
from foodweb._publishing.draft.equilibria import Community, stable_if
from foodweb._publishing.draft.notebook import HERE, PROVED, Stage, markdown_table
from foodweb._publishing.draft.questions import Budget, Question, Writer
from foodweb._publishing.draft.ranges import intervals
from foodweb._publishing.draft.source import call, listed, literal
from foodweb.model import problem_of
from foodweb.notation import latex
from foodweb.results import Bifurcation, Findings

SEARCH = 10  # seconds of a draft's budget, shared among the parameters
MOST_CLAIMS = 6

_OPENING = """\
## Bifurcations

At a transcritical point two equilibria cross, at a fold two meet and vanish, and at a Hopf point \
a cycle is born. Each parameter is varied alone over the interval shown, while time allows; \
`model.bifurcations(name, low, high)` searches wider and for longer. Bifurcations of cycles are \
not sought. Up to {most} points are recorded as claims, Hopf points first. For rational \
equations these are chosen from the points that were found exactly.

"""


@cache
def search(writer: Writer) -> tuple[list[tuple[str, Bifurcation]], Stage]:
    """The points to record with their parameters, Hopf points first, and the search's table.

    A point is left out if the exact method ran out of time, since its check would wait for that.
    """
    ends, points, rows = intervals(writer.model, writer.ranges, 10), [], []
    # A budget counts an answer's time twice. Under a second, the exact method seldom finishes.
    budget = Budget(2 * SEARCH, max(1.5, SEARCH / max(len(ends), 1)))
    for name, (low, high) in ends.items():
        sweep = problem_of(writer.model).sweep(name, low, high)
        found = budget.ask(f"varying {name}", partial(find_bifurcations, sweep))
        points += [(name, b) for b in found or () if not (writer.rational and _is_numerical(b))]
        rows.append([f"`{name}`", f"{float(low):g} to {float(high):g}", *_in_words(found)])
    header = ["Parameter", "Interval", "Found, with the species present", "Search"]
    table = markdown_table(header, rows) if rows else "Here no parameter can vary."
    points.sort(key=lambda pair: pair[1].kind != "hopf")
    return points, Stage(_OPENING.format(most=MOST_CLAIMS) + table)


def section(writer: Writer, communities: list[Community]) -> list[Stage]:
    """The table, its claims, and the general thresholds of each equilibrium."""
    points, table = search(writer)
    steps = [table, *(_claim(k, *point) for k, point in enumerate(points[:MOST_CLAIMS], 1))]
    for community in communities:
        steps += _invaded(writer, community)
        own = [(p, b) for p, b in points if b.kind == "hopf" and _present(b) == community.present]
        for name, b in own[:1]:
            plain = (("parameter", name),)
            questions = [
                Question("hopf", community.present, given, options=options)
                for given in thresholds(stable_if(writer, community))
                for options in ((*plain, ("criticality", b.criticality or "")), plain)
            ]
            steps += writer.first(*questions, prose="The threshold can be stated in general.")
    return steps


def _invaded(writer: Writer, community: Community) -> list[Stage]:
    """The transcritical threshold at which an equilibrium of the boundary is first invaded."""
    if community.present == writer.variables:
        return []
    model = writer.model
    absent = [rate for x, rate in model.equations.items() if x.name not in community.present]
    own = {u.name for u in sp.Tuple(*absent).free_symbols}
    steps: list[Stage] = []
    for given in thresholds(stable_if(writer, community)):
        (equation,) = (relation for relation in given if isinstance(relation, sp.Eq))
        names = [p for p in model.parameters if p in own and equation.has(model.symbols(p))]
        if not names:
            continue
        plain = (("parameter", names[0]),)
        questions = [
            Question("transcritical", community.present, given, options=options)
            for options in (plain, (*plain, ("generic", True)))
        ]
        prose = "Here an absent species begins to invade."
        steps += writer.first(*questions, prose=prose, number=len(steps) + 1)
    return steps


def _present(b: Bifurcation) -> tuple[str, ...]:
    return tuple(x for x, value in b.point.items() if value != 0)


def _is_numerical(b: Bifurcation) -> bool:
    return isinstance(b.value, float)


def _kind(b: Bifurcation) -> str:
    kind = {"hopf": "Hopf point", "fold": "fold", "transcritical": "transcritical point"}[b.kind]
    return f"{b.criticality or ''} {kind}".strip()


def _in_words(found: Findings[Bifurcation] | None) -> list[str]:
    if found is None:
        return ["", "not made"]
    parts = (f"{_kind(b)} at {float(b.value):.5g} ({listed(_present(b)) or 'none'})" for b in found)
    if found.complete:
        return ["; ".join(parts) or "nothing", "complete"]
    if CUT_SHORT in found.notes:
        return ["; ".join(parts), "ran out of time"]
    return ["; ".join(parts) or "none was found", "may miss some"]


def _claim(k: int, name: str, b: Bifurcation) -> Stage:
    value, outcome = f"{float(b.value):.5g}", "found numerically" if _is_numerical(b) else PROVED
    arguments = [literal(name), literal(b.kind), value, f"{abs(float(value)) / 1e4 or 1e-4:.1g}"]
    arguments.append(f"present={literal(' '.join(_present(b)))}")
    if b.criticality:
        arguments.append(f'criticality="{b.criticality}"')
    check = call("check=checks.bifurcation", "model", *arguments)
    topic = rf"a {_kind(b)} at ${latex(sp.Symbol(name))} \approx {latex(float(value))}$"
    statement = literal(f"With the model's other values, there is {topic}.")
    code = call("paper.result", f'"{b.kind}-{k}"', statement, check)
    return Stage("", code, topic, (HERE, outcome), folded=True)
