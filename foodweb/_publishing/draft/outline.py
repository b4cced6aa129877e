"""What a draft says, section by section."""

import sympy as sp

from foodweb._publishing.draft import bifurcations, conditions, equilibria, pictures
from foodweb._publishing.draft.notebook import HERE, OPEN, Stage
from foodweb._publishing.draft.questions import Budget, Question, Writer
from foodweb._publishing.draft.ranges import Ranges
from foodweb._publishing.draft.source import (
    bindings,
    call,
    listed,
    literal,
    mapping,
    number,
    python_relation,
)
from foodweb._publishing.site import as_markdown
from foodweb.model import Model, problem_of
from foodweb.notation import series

RUN_LIMIT = 10  # seconds, for the web and for the runs of the figure
BUDGET = 40  # seconds, for the search and for running what it settles
# For each round, the seconds for one question and whether hard ones are asked. The notebook allows
# a theorem 60, so what is settled here is also settled on a far slower machine.
ROUNDS = [(2, False), (2, True), (6, True)]

_IMPORTS = '''\
import warnings

import numpy as np
import sympy as sp

from foodweb import Chapter, Model, checks, explore, plots, theorems
from foodweb.notation import latex, show, table

paper = Chapter({name})


def record(name, theorem):
    """Enter a theorem as a result of this chapter."""
    paper.result(name, theorem.statement, check=theorem)'''

_FREE = """\
Now let the parameters be free. An equilibrium exists where its formulas are positive, and the \
conditions for stability are those of Routh and Hurwitz. A variable in a condition stands for its \
value at the equilibrium."""

_YOURS = """\
## Claims of the paper

**Your part goes here.** Write one cell for each claim, after this pattern. `expect` is the \
verdict that your prose gives, and the cell fails if the check disagrees.

```python
paper.claim(
    "theorem-1", "Theorem 1", "What the paper states.",
    check=theorems.stable(model, given=[...]),  # its hypotheses
    expect="confirmed")

paper.claim(
    "theorem-2", "Theorem 2", "A statement that is false.",
    check=theorems.globally_stable(model, given=[...]),
    expect="refuted", correction="What is true instead.",  # if known
    repair=theorems.globally_stable(model, given=[...]))

paper.formula(
    "equation-3", "(3)", "A formula that the paper prints.",
    printed=..., derived=model.jacobian()[0, 0])
```

Then `foodweb verify` checks this notebook, and `foodweb book` turns it into a site."""


def outline(model: Model, ranges: Ranges, chosen: dict, reading: str, name: str) -> list[Stage]:
    """A draft's steps. The call `reading` gives the model, and `chosen` the values that it lacks.

    `name` starts each id.
    """
    writer = Writer(model.at(chosen), ranges, Budget(BUDGET, RUN_LIMIT))
    autonomous = not problem_of(model).system.driven
    marked = autonomous and bool(equilibria.at_values(writer)[0])
    web, (figure, explorer) = pictures.web(writer), pictures.solution(writer, marked)
    prose = "The equations contain the time, so no equilibria or theorems were sought."
    results = [Stage(prose, "", "every theorem", (HERE, OPEN))]
    if autonomous:
        bifurcations.search(writer)  # now, so that its time comes out of the budget
        for limit, hard in ROUNDS:
            writer.budget.limit, writer.hard = limit, hard
            results = _results(writer)
    return [
        Stage("", _IMPORTS.format(name=literal(name)), folded=True),
        *_model(writer, reading, chosen),
        web,
        *results,
        Stage("## A solution"),
        *figure,
        Stage(_YOURS, "# The paper's own claims go here."),
        Stage("## Explore"),
        explorer,
        Stage("## All the claims", "paper.summary()", "the table of claims"),
    ]


def _model(writer: Writer, reading: str, chosen: dict[str, sp.Expr]) -> list[Stage]:
    prose, code = "## The model", f"model = {reading}\n"
    for warning in problem_of(writer.model).warnings:
        prose += f"\n\n**Warning.** In the model's file, {as_markdown(warning)}"
    if chosen:
        values = series([str(value) for value in chosen.values()]) if writer.ranges else "1"
        prose += f"\n\nThe file gives no value for {listed(chosen)}, so this draft uses {values}."
        code += mapping("model = model.at(", {p: number(v) for p, v in chosen.items()}) + ")\n"
    lines = bindings(writer.variables, writer.names)
    lines += bindings(writer.model.parameters, writer.names)
    note = "These are its symbols, for use in conditions and formulas."
    if signed := writer.signed:
        note += f" Since {listed(signed)} {'are' if len(signed) > 1 else 'is'} not positive,"
        note += " every theorem below keeps what the file gives."
        lines.append(mapping("signed = ", {p.name: number(value) for p, value in signed.items()}))
    if writer.ranges:
        note += " Every theorem and counterexample below keeps within `ranges`."
        relations = [
            literal(r) if isinstance(r, str) else python_relation(r, writer.names)
            for r in writer.hypotheses
        ]
        lines.append(call("ranges = ", *relations, ends="[]"))
    return [Stage(prose, f"{code}model"), Stage(note, "\n".join(lines))]


def _results(writer: Writer) -> list[Stage]:
    """The sections that take time. The positive equilibrium is examined before the others."""
    found, table = equilibria.at_values(writer)
    steps = [Stage("## Positivity and a bound\n\nOpen the card of a result to read its proof.")]
    steps += writer.settle(Question("positive")) + writer.settle(Question("bounded"))
    steps += [Stage("## Equilibria"), *table]
    if not writer.rational:
        prose = "The equations are not rational, so no formulas or further theorems were found."
        topic = "theorems on existence, stability and permanence"
        steps += [Stage(prose, "", topic, (HERE, OPEN)), *equilibria.invasion(writer, found, [])]
        return steps + bifurcations.section(writer, [])
    communities = equilibria.communities(writer, found)
    inside = next((c for c in communities if c.present == writer.variables), None)
    if inside:
        interior = equilibria.interior(writer, inside, found)
    else:
        interior = [Stage("### Coexistence"), *writer.settle(Question("exists", writer.variables))]
    if any(community.formulas for community in communities):
        prose = _FREE
        if 2 ** len(writer.variables) > equilibria.MOST_SETS:
            prose += f" A draft examines at most {equilibria.MOST_SETS} sets of species."
        steps.append(Stage(prose, "forms = model.closed_forms()", "the formulas"))
    for community in communities:
        steps += [] if community is inside else equilibria.boundary(writer, community)
    steps += interior + equilibria.invasion(writer, found, communities)
    steps += bifurcations.section(writer, communities)
    coexist = conditions.relations(inside.exists if inside else None)
    steps += [Stage("## The long run"), *writer.settle(Question("permanent"), coexist)]
    for community in communities:
        here = [e.stability for e in found if e.present == community.present]
        if community is inside and len(here) > 1:
            prose = "At the model's values there are several positive equilibria, "
            steps.append(Stage(prose + "so none of them attracts every positive solution."))
        elif community is inside or "stable" in here:
            question = Question("globally_stable", community.present)
            steps += writer.settle(question, equilibria.stable_if(writer, community))
    return steps
