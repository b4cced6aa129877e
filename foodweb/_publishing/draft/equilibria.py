"""The sections of a draft on the equilibria and on invasion rates."""

import sys
import time
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp

from foodweb._analysis.finding import find_equilibria
from foodweb._publishing.draft import conditions
from foodweb._publishing.draft.notebook import HERE, OPEN, Stage
from foodweb._publishing.draft.questions import Question, Writer
from foodweb._publishing.draft.source import call, listed, literal, mapping
from foodweb.errors import ModelError
from foodweb.model import problem_of
from foodweb.notation import latex
from foodweb.results import Equilibrium

SEARCH = 8  # seconds for the equilibria at the model's values
MOST_SETS = 12
LONGEST_FORMULA = 320  # characters

_TABLE = """\
table([f"Equilibrium ${latex(model.variables)}$", "Stability", "Kind"],
      [([float(v) for v in e.point.values()], e.stability, e.kind or "")
       for e in equilibria])"""
_QUIET = """\
warnings.filterwarnings("ignore", ".*Found numerically")  # said above
"""
_INVASION = '''\
def invasion(point, group):
    """The block of the Jacobian that belongs to some absent variables."""
    rows = [model.variables.index(v) for v in group]
    block = model.jacobian(point)[rows, rows].applyfunc(sp.factor)
    return block if len(group) > 1 else block[0]


def rate(point, group):
    """Its largest eigenvalue, at the model's values."""
    block = sp.Matrix([invasion(point, group)]).subs(model.values)
    return float(np.linalg.eigvals(np.array(block, float)).real.max())'''
_RATES = """
table(["Equilibrium", "Invader", "Rate"],
      [([float(v) for v in e.point.values()], group, rate(e.point, group))
       for e in equilibria for group in invaders
       if not any(e.point[v.name] for v in group)])"""


@dataclass(frozen=True)
class Community:
    """The equilibria at which certain species are present.

    Attributes:
        formulas: those that can be positive, by the notebook's expression for each.
        exists: the conditions for the formula to be positive, if there is just one.
    """

    present: tuple[str, ...]
    formulas: dict[str, dict[str, sp.Expr]]
    exists: conditions.Conditions | None = None

    @property
    def is_short(self) -> bool:
        """Whether the formulas fit on a page."""
        values = (value for point in self.formulas.values() for value in point.values())
        return all(len(str(value)) <= LONGEST_FORMULA for value in values)


@cache
def at_values(writer: Writer) -> tuple[list[Equilibrium], list[Stage]]:
    """The equilibria and their table. They are claims only if no time limit can change them."""
    print("finding the equilibria", file=sys.stderr)
    began, topic = time.monotonic(), "the list of equilibria"
    try:
        found = find_equilibria(problem_of(writer.model), SEARCH)
    except ModelError:
        prose = "The equations are not defined at the model's values, so no equilibria are listed."
        return [], [Stage(prose, "", topic, (HERE, OPEN))]
    quick = time.monotonic() - began < SEARCH / 2
    if found.continua:
        prose = f"At its values the model has {listed(found.continua)}, so they are not listed."
        return [], [Stage(prose, "", topic, (HERE, OPEN))]
    prose = "These are all the non-negative equilibria at the model's values, found exactly."
    code = f"equilibria = model.equilibria({'' if quick else f'timeout={SEARCH}'})\n{_TABLE}"
    steps = [Stage(prose, code, topic)]
    if not found.complete:
        prose = "A numerical search at the model's values finds these. It can miss some."
        steps = [Stage(prose, _QUIET + code, f"completeness of {topic}", (HERE, OPEN))]
    else:
        writer.listed = found
    if not found:
        none = "There is no" if found.complete else "A numerical search finds no"
        prose = f"{none} non-negative equilibrium at the model's values."
        return [], [replace(steps[0], prose=prose, code="")]
    decided = {k: e.stability for k, e in enumerate(found) if quick and e.stability != "undecided"}
    parts = {k: f'checks.stability(equilibria[{k}], "{word}")' for k, word in decided.items()}
    if parts:
        counts = Counter(decided.values()).items()
        words = " and ".join(f"{n} {'is' if n == 1 else 'are'} {word}" for word, n in counts)
        statement = literal(f"Of the equilibria in the table, {words}.")
        check = call(
            "checks.every", call("", *parts.values(), ends="[]"), '"By their eigenvalues."'
        )
        code = call("paper.result", '"equilibria"', statement, f"check={check}")
        steps.append(Stage("", code, "their stability", folded=True))
    return found, steps + _each_positive(writer, found, parts)


def _each_positive(writer: Writer, found: list[Equilibrium], parts: dict[int, str]) -> list[Stage]:
    """If there are several positive equilibria, the stability of each. `parts` has the checks."""
    inside = [(k, e) for k, e in enumerate(found) if e.present == writer.variables]
    if len(inside) < 2:
        return []
    steps = [Stage(f"{len(inside)} of them are positive. A paper's example may mean any one.")]
    for n, (k, e) in enumerate(inside, 1):
        place = latex([float(value) for value in e.point.values()])
        topic, code = f"positive equilibrium {n}, near ${place}$", ""
        if k in parts:
            statement = f"At the model's values, the equilibrium near ${place}$ is {e.stability}."
            code = call("paper.result", f'"interior-{n}"', literal(statement), f"check={parts[k]}")
        steps.append(Stage("", code, topic, (HERE, e.stability), folded=True))
    return steps


def communities(writer: Writer, found: list[Equilibrium]) -> list[Community]:
    """The sets of species that can be at equilibrium. If too many, those `found` are preferred."""
    forms = writer.budget.ask("finding formulas", lambda s: writer.model.closed_forms(timeout=s))
    if forms is None:
        return [Community(writer.variables, {})]
    seen = {e.present for e in found}
    result: dict[tuple[str, ...], Community] = {}
    for present in sorted(forms, key=lambda p: (p != writer.variables, p not in seen)):
        key, formulas, exists = " ".join(present), {}, None
        for k, point in enumerate(forms[present] or ()):
            values = [point[x].xreplace(writer.signed) for x in present]
            if not any(v.is_positive is False or v.has(sp.nan, sp.zoo) for v in values):
                formulas[f"forms[{literal(key)}][{k}]"], coordinates = point, values
        if len(result) == MOST_SETS or (forms[present] is not None and not formulas):
            continue
        if len(formulas) == 1:
            task = f"finding conditions for existence ({key or 'the origin'})"
            exists = writer.budget.compute(task, conditions.existence, coordinates, _known(writer))
        if exists != conditions.NEVER:
            result[present] = Community(present, formulas, exists)
    return [result[present] for present in forms if present in result]


def _known(writer: Writer) -> conditions.Conditions:
    """The ranges, as polynomials that are taken to be positive."""
    positive = [r for r in writer.hypotheses if not isinstance(r, str)]
    differences = ((r.gts - r.lts).xreplace(writer.signed) for r in positive)
    return tuple(sp.numer(sp.together(d)) for d in differences if d.free_symbols)


def stable_if(writer: Writer, community: Community) -> tuple[sp.Rel, ...]:
    """Conditions for a community's equilibria to be stable, if any were found."""
    model, point = writer.model, None
    if community.exists is not None:
        (formula,) = community.formulas.values()
        point = {model.symbols(x): value.xreplace(writer.signed) for x, value in formula.items()}
    rates = {x: rate.xreplace(writer.signed) for x, rate in model.equations.items()}
    present = [model.symbols(x) for x in community.present]
    known = (*_known(writer), *(community.exists or ()))
    task = f"finding conditions for stability ({' '.join(community.present) or 'the origin'})"
    found = writer.budget.compute(task, conditions.stability, rates, present, point, known)
    return conditions.relations(found)


def _formulas(writer: Writer, community: Community) -> list[Stage]:
    """A community's heading and its formulas."""
    title, forms = writer.title(community.present), community.formulas
    heading = Stage(f"### {title[0].upper()}{title[1:]}")
    if not community.present:
        return [heading]
    if not forms:
        return [heading, Stage("No formula was found.")]
    if not community.is_short:
        return [heading, Stage(f"The formulas are too long to print. See {listed(forms)}.")]
    prose = "Each of these counts where it is real and positive." if len(forms) > 1 else ""
    code = "\n".join(f"show(**{form})" for form in forms)
    return [heading, Stage(prose, code, f"the formula for {title}")]


def boundary(writer: Writer, community: Community) -> list[Stage]:
    """When an equilibrium on the boundary exists, and when it is stable."""
    steps, present = _formulas(writer, community), community.present
    if present:
        given = conditions.relations(community.exists)
        exists = Question("exists", present, given), Question("exists", present, at_values=True)
        words = "No condition for its existence was proved"
        steps += writer.first(*exists) or writer.unsettled(words, *exists)
    stability = [Question("stable", present, stable_if(writer, community))]
    stability += [Question(kind, present) for kind in ("unstable", "stable")]
    stability += [Question(kind, present, at_values=True) for kind in ("stable", "unstable")]
    words = "No condition for its stability was proved"
    return steps + (writer.first(*stability) or writer.unsettled(words, *stability))


def interior(writer: Writer, community: Community, found: list[Equilibrium]) -> list[Stage]:
    """When a positive equilibrium exists, whether it is the only one, and when it is stable."""
    steps, present = _formulas(writer, community), community.present
    steps += writer.settle(Question("exists", present), conditions.relations(community.exists))
    here = [e.stability for e in found if e.present == present]
    if len(here) > 1 or writer.holds(Question("unique", present)) is False:
        counts = (Question("count", present, options=(("at_most", n),)) for n in range(2, 5))
        steps += writer.first(*counts, prose="Their number has a bound for all parameters.")
    if len(here) > 1:  # "every one is stable" may be false, but is not what an example claims
        prose = f"At the model's values there are {len(here)}, and each is reported above."
        stable = Question("stable", present, stable_if(writer, community))
        return [*steps, Stage(prose), *writer.first(stable)]
    steps += writer.settle(Question("unique", present))
    steps += writer.settle(Question("stable", present), stable_if(writer, community))
    if "unstable" in here:
        steps += writer.first(Question("unstable", present, at_values=True))
    return steps


def invasion(writer: Writer, found: list[Equilibrium], known: list[Community]) -> list[Stage]:
    """The growth rates of absent species: as formulas, and at the model's values."""
    rates = {x: rate.xreplace(writer.signed) for x, rate in writer.model.equations.items()}
    groups = conditions.invaders(rates)

    def absent(present: tuple[str, ...]) -> list[tuple[sp.Symbol, ...]]:
        return [group for group in groups if not any(x.name in present for x in group)]

    def written(group: tuple[sp.Symbol, ...]) -> str:
        return call("", *(writer.names[x.name] for x in group), ends="[]")

    prose = "A rare species invades an equilibrium if its growth rate there is positive."
    if any(len(group) > 1 for group in groups):
        prose += " For stages that invade together, it is the largest eigenvalue of their matrix."
    steps = [Stage(prose, _INVASION, "the invasion rates", folded=True)]
    for community in known:
        invaders = absent(community.present)
        if len(community.formulas) == 1 and community.is_short and invaders:
            (form,), title = community.formulas, writer.title(community.present)
            rows = {_rate_of(group): f"invasion({form}, {written(group)})" for group in invaders}
            code = mapping("show(", rows) + ")"
            steps.append(Stage(f"At {title}:", code, f"the invasion rates at {title}"))
    if any(absent(e.present) for e in found):
        code = call("invaders = ", *map(written, groups), ends="[]") + _RATES
        steps.append(Stage("At the model's values:", code, "the invasion rates"))
    if len(steps) == 1:
        steps = [Stage("No equilibrium was found at which a species is absent and could invade.")]
    return [Stage("## Invasion rates"), *steps]


def _rate_of(group: tuple[sp.Symbol, ...]) -> str:
    return ("M" if group[1:] else r"\rho") + f"_{{{', '.join(map(latex, group))}}}"
