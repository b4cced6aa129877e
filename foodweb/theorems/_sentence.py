"""What a task states, as a sentence."""

from dataclasses import dataclass

import sympy as sp

from foodweb._core.base import renamed, symbol
from foodweb.notation import in_words, latex, series
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._task import Task
from foodweb.theorems._words import (
    Letters,
    Premise,
    in_prose,
    length,
    number_of,
    numeral,
    typeset,
)

LONGEST_HYPOTHESIS, LONGEST_IN_TITLE = 70, 14  # in letters and signs
_CONCLUSIONS = {
    Claim.POSITIVE: "no solution leaves the non-negative orthant",
    Claim.BOUNDED: "one bound holds eventually for all solutions",
    Claim.EXISTS: "there is at least one {which}",
    Claim.UNIQUE: "there is at most one {which}",
    Claim.STABLE: "every {which} is stable",
    Claim.UNSTABLE: "every {which} is unstable",
    Claim.SADDLE: "every {which} is a saddle",
    Claim.HOPF: "every {which} is a {kind} point in ${parameter}$",
    Claim.FOLD: "every {which} is a saddle-node in ${parameter}$",
    Claim.TRANSCRITICAL: "every {which} is a transcritical point in ${parameter}$",
    Claim.GLOBALLY_STABLE: "every positive solution tends to the {which}, where that exists",
    Claim.PERMANENT: "the system is permanent",
}


@dataclass(frozen=True)
class Sentence:
    """A statement in words.

    Attributes:
        labelled: the same for the whole proof, with a label for each hypothesis.
        conclusion: its last clause, without the hypotheses.
        title: the conclusion, with the hypotheses in brief.
        definitions: paragraphs that give any long formulas of the hypotheses.
    """

    text: str
    labelled: str
    conclusion: str
    title: str
    hypotheses: tuple[Premise, ...]
    definitions: tuple[str, ...]

    @classmethod
    def of(cls, task: Task) -> "Sentence":
        """The sentence of a task."""
        stars = {u: symbol(task.stars.get(u.name, u.name)) for u in task.given.free_symbols}
        long: dict[sp.Expr, sp.Symbol] = {}
        hypotheses = []
        for part in task.hypotheses:
            short = _abbreviated(part, long, Letters(task.names, {}))
            hypotheses.append(Premise(task.for_checker(part), renamed(short, stars)))
        conditions = [in_prose(hypothesis.shown) for hypothesis in hypotheses]
        labelled = [f"{numeral(k)} {text}" for k, text in enumerate(conditions, 1)]

        conclusion, text = _conclusion(task), _in_full(task, conditions)
        if long:
            names = series([f"${latex(name)}$" for name in long.values()])
            text += f" The hypotheses are long, so their parts are called {names}."
        definitions = tuple(_definition(name, renamed(f, stars)) for f, name in long.items())
        is_brief = sum(length(h.shown) for h in hypotheses) <= LONGEST_IN_TITLE and not long
        if task.at and not conditions and not task.generic:
            title = f"{conclusion}, at the values that it states"
        elif task.at or task.generic or not is_brief:
            title = f"{conclusion}, under the conditions that it states"
        else:
            title = f"{conclusion}, if {series(conditions)}" if conditions else conclusion
        return cls(
            text, _in_full(task, labelled), conclusion, title, tuple(hypotheses), definitions
        )


def _in_full(task: Task, conditions: list[str]) -> str:
    if task.at:
        pins = in_words({symbol(p): v for p, v in task.at.items()}, in_full=True)
        conditions = [*conditions, pins]
    restriction = f" with {series(conditions)}" if conditions else ""
    proviso = ", provided that the transversality conditions hold" if task.generic else ""
    return f"{_scope(task)}{restriction}, {_conclusion(task)}{proviso}."


def _definition(name: sp.Symbol, formula: sp.Expr) -> str:
    tex = typeset(formula)
    return f"Here ${latex(name)} = {tex}$." if tex else f"```python\n{name} = {formula}\n```"


def _scope(task: Task) -> str:
    used = {u.name for u in (*task.problem.system.parameters, *task.given.free_symbols)}
    free = used - {*task.at, *task.stars}
    if task.signed:
        signed = series([f"${latex(symbol(name))}$" for name in task.signed])
        others = " and all positive values of the rest" if free - set(task.signed) else ""
        return f"For all real {signed}{others}"
    if task.constants:
        constants = series([f"${latex(constant)}$" for constant in task.constants])
        return f"For all positive values of {constants} and of the parameters"
    return "For all positive parameters" if free or not task.at else "For the parameters"


def _which(task: Task, plural: bool = False) -> str:
    noun = "equilibria" if plural else "equilibrium"
    if not task.present:
        return f"{noun} at the origin"
    if task.present == task.problem.names:
        return f"positive {noun}"
    return f"{noun} with only {series([f'${latex(symbol(x))}$' for x in task.present])} present"


def _conclusion(task: Task) -> str:
    if task.claim is Claim.BELOW_BOUND:
        total = latex(task.function)
        sides = rf"\left({total}\right)" if task.function.is_Add else total
        sides += rf"$ ${{}}\le {typeset(task.by) or latex(task.by)}"
        return rf"every non-negative solution has $\limsup {sides}$"
    if task.claim is Claim.COUNT:
        if task.most == 0:
            return f"there is no {_which(task)}"
        how = "exactly" if task.least == task.most else "at most"
        verb = "is" if task.most == 1 else "are"
        return f"there {verb} {how} {number_of(task.most)} {_which(task, task.most > 1)}"
    conclusion = _CONCLUSIONS[task.claim]
    if not task.present:
        conclusion = conclusion.replace("every {which}", "the {which}")
        if task.claim is Claim.GLOBALLY_STABLE:
            conclusion = "every positive solution tends to the origin, if that is an equilibrium"
    return conclusion.format(
        which=_which(task),
        kind=f"{task.criticality or ''} Hopf".strip(),
        parameter=latex(symbol(task.parameter)) if task.parameter else "",
    )


def _abbreviated(part: sp.Basic, names: dict[sp.Expr, sp.Symbol], letters: Letters) -> sp.Basic:
    """A relation with a name for each long sum or factor. New ones are added to `names`."""
    if part not in names and length(part) <= LONGEST_HYPOTHESIS:
        return part
    if not isinstance(part, sp.Expr) or part.is_Mul or part.is_Pow:
        return part.func(*(_abbreviated(a, names, letters) for a in part.args), evaluate=False)
    return names.setdefault(part, symbol(letters.letter(f"H_{len(names) + 1}").name))
