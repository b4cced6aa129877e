"""A whole argument: its idea, its cases and steps, the example of its hypotheses, and its end."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from foodweb.notation import in_words, latex, series
from foodweb.theorems._checker.algebra.conditions import FALSE, Values
from foodweb.theorems._checker.algebra.placeholders import Magnitude, Placeholder
from foodweb.theorems._checker.logic.arguments import Application, Example, Inequality, Logged
from foodweb.theorems._checker.logic.claims import Claim
from foodweb.theorems._checker.statement import AT_EQUILIBRIUM, Statement
from foodweb.theorems._checker.textbook import bounds, convergence, equilibria, lyapunov
from foodweb.theorems._search import Search, factored
from foodweb.theorems._words.bifurcations import assumed
from foodweb.theorems._words.cases import Paragraph
from foodweb.theorems._words.conditions import HYPOTHESIS, name_equations
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.steps import WORDINGS, Named, Narrator, values_of, within


@dataclass(frozen=True)
class Text:
    """An argument in outline, a sentence at a time, and in full."""

    steps: tuple[str, ...]
    proof: str


def of_proof(
    cases: list[Statement],
    logs: list[list[Logged]],
    example: Example,
    letters: Letters,
    search: Search,
) -> Text:
    """The words for a proof, with a log for each case."""

    def paragraphs() -> Iterator[Paragraph]:
        for case, log in zip(cases, logs, strict=True):
            yield from _case(case, log, letters, search, is_alone=len(cases) == 1)
        if letters.whole:
            yield from _met(example, letters, search)

    return _twice(paragraphs, letters)


def of_refutation(
    case: Statement, log: list[Logged], values: Values, letters: Letters, search: Search
) -> Text:
    """The words for a refutation at some values."""

    def paragraphs() -> Iterator[Paragraph]:
        _name_facts(case, letters, search, values)
        if signed := unsigned_values(case, values):
            yield Paragraph(0, f"Take {in_words(signed, in_full=True)}.")
        yield from Narrator(letters, search).paragraphs(log[0])

    return _twice(paragraphs, letters)


def unsigned_values(case: Statement, values: Values) -> Values:
    """The values of a case's symbols, as values of the parameters that they stand for."""
    found = {u: value for u, value in values.items() if not isinstance(u, Magnitude)}
    for name, meaning in case.signs.items():
        found[sp.Symbol(name, positive=True)] = sp.S(meaning.xreplace(values))
    return found


def _twice(paragraphs: Callable[[], Iterator[Paragraph]], letters: Letters) -> Text:
    letters.begin(whole=False)
    outline = [" ".join([paragraph.text, *letters.definitions()]) for paragraph in paragraphs()]
    letters.begin(whole=True)
    whole = []
    for paragraph in paragraphs():
        marks = "> " * max(paragraph.depth - 1, 0)
        whole += [marks + text for text in (paragraph.text, *letters.definitions())]
    return Text(tuple(dict.fromkeys(outline)), "\n\n".join(whole))


def _name_facts(case: Statement, letters: Letters, search: Search, values: Values) -> None:
    letters.sources = dict.fromkeys(case.given.at(values).conjuncts(), HYPOTHESIS)
    if case.claim in AT_EQUILIBRIUM:
        name_equations(letters, case.system(search, values), case.point)


def _case(
    case: Statement, log: list[Logged], letters: Letters, search: Search, is_alone: bool
) -> Iterator[Paragraph]:
    main, narrator = log[0], Narrator(letters, search)
    _name_facts(case, letters, search, {})
    if isinstance(main, Inequality):  # nothing meets the hypotheses here
        is_obvious = search.trial().polynomials(case.given)[1] == FALSE
        if not is_obvious:
            yield Paragraph(0, f"The case {_signs(case)} is empty.")
            yield from narrator.paragraphs(main, 1)
        return
    named = _leading(main)
    title = named.link if letters.whole else named.title
    opening = f"By {title}" if is_alone else f"For {_signs(case)}, by {title}"
    yield Paragraph(0, f"{opening}: {named.idea}" if letters.whole else f"{opening}.")
    for sentence in assumed(letters, case.provisos(case.system(search))):
        yield Paragraph(0, sentence)
    yield from narrator.paragraphs(main)


def _leading(main: Logged) -> Named:
    """The theorem after which a proof is called. Positivity is a mere preliminary to others."""
    found = [step for step in within(main) if WORDINGS[step.rule].named]
    later = [step for step in found if Claim.POSITIVE not in step.rule.claims]
    named = WORDINGS[(later or found)[0].rule].named
    assert named is not None
    return named


def _signs(case: Statement) -> str:
    parts = []
    for name, meaning in case.signs.items():
        comparison = "=" if meaning == 0 else ">" if meaning.is_positive else "<"
        parts.append(f"${latex(sp.Symbol(name))} {comparison} 0$")
    return series(parts)


def _met(example: Example, letters: Letters, search: Search) -> Iterator[Paragraph]:
    used = example.condition.symbols()
    values = {letters.symbol(u): v for u, v in values_of(example, search).items() if u in used}
    if values:
        is_rough = any(value.q > 10**5 for value in values.values())
        shown = {u: sp.Float(v, 6) if v.q > 10**5 else v for u, v in values.items()}
        how = "approximately at" if is_rough else "at"
        yield Paragraph(0, f"The hypotheses can be met: {how} {in_words(shown, in_full=True)}.")


def findings(main: Logged, letters: Letters) -> dict[str, Any]:
    """The function, the bounds and the rate that a proof used, for the result's fields."""
    if not isinstance(main, Application):
        return {}
    if isinstance(main.result, bounds.Bounded):
        return _bounds(main)
    rules = [step.rule for step in within(main)]
    if convergence.constant_total in rules or main.rule is equilibria.brouwer:
        return {}
    for step in within(main):
        if step.rule is lyapunov.lasalle:
            return {"function": letters.public(step.arguments["V"])}
    return {}


def _bounds(main: Application) -> dict[str, Any]:
    found: dict[str, Any] = {"bounds": {W: factored(B) for W, B in main.result.bounds.items()}}
    for step in within(main):
        if step.rule is bounds.total:
            mu, M = step.arguments["mu"], step.arguments["M"]
            from_the_start = not (mu + M).atoms(Placeholder)
            found |= {"function": next(iter(step.result)), "rate": mu if from_the_start else None}
    return found
