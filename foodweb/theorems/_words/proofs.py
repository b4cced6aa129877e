"""A whole argument: its idea, its cases and steps, the example of its hypotheses, and its end."""

import re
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
from foodweb.theorems._words.conditions import name_equations, name_hypotheses
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.names import REFUTATIONS
from foodweb.theorems._words.narrator import Narrator
from foodweb.theorems._words.paragraphs import Paragraph, gathered, run_on
from foodweb.theorems._words.steps import WORDINGS, Named, values_of, within
from foodweb.theorems._words.typesetting import dot

_LINK = re.compile(r"\[([^][$]+)\]\(#[a-z0-9-]+\)")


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
        is_alone = len(cases) == 1
        if is_alone:
            yield _idea(logs[0][0], letters)
        elif letters.whole:
            signed = letters.listed(map(sp.Symbol, cases[0].signs))
            yield Paragraph(0, f"We go by the sign of {signed}, and prove each case on its own.")
        if letters.whole:
            met = _met(example, letters, search)
            yield Paragraph(0, f"{_equations(_written_rates(cases[0]), letters)}{met}")
        for case, log in zip(cases, logs, strict=True):
            yield from _case(case, log, letters, search, is_alone)

    return _twice(paragraphs, letters)


def of_refutation(
    case: Statement, log: list[Logged], values: Values, letters: Letters, search: Search
) -> Text:
    """The words for a refutation at some values."""

    def paragraphs() -> Iterator[Paragraph]:
        _name_facts(case, letters, search, values)
        signed = unsigned_values(case, values)
        if letters.whole:
            yield Paragraph(0, f"One counterexample is enough. We show {REFUTATIONS[case.claim]}.")
        if signed:
            yield Paragraph(0, f"Take {in_words(signed, in_full=True)}.")
        if letters.whole:
            varied = {sp.Symbol(case.written.varied, positive=True)}
            rest = {u: value for u, value in signed.items() if u not in varied}
            rates = {x: rate.xreplace(rest) for x, rate in _written_rates(case).items()}
            yield Paragraph(0, _equations(rates, letters))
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
    outline = [_LINK.sub(r"\1", each.sentence) for each in _finished(paragraphs(), letters)]
    letters.begin(whole=True)
    finished = run_on(_finished(paragraphs(), letters))
    whole = ["> " * max(each.depth - 1, 0) + each.text for each in finished]
    return Text(tuple(dict.fromkeys(outline)), "\n\n".join(whole))


def _finished(paragraphs: Iterator[Paragraph], letters: Letters) -> Iterator[Paragraph]:
    """The paragraphs, each with the definitions of the letters that it brings in."""

    def with_definitions() -> Iterator[Paragraph]:
        for paragraph in paragraphs:
            definitions = letters.definitions()
            code = [text for text in definitions if text.startswith("```")]
            prose = [text for text in definitions if text not in code]
            if prose:
                paragraph = Paragraph(paragraph.depth, " ".join([paragraph.sentence, *prose]))
            yield paragraph
            yield from (Paragraph(paragraph.depth, text) for text in code)

    return gathered(with_definitions())


def _idea(main: Logged, letters: Letters, opening: str = "By") -> Paragraph:
    named = _leading(main)
    ending = f": {named.idea}" if letters.whole else "."
    return Paragraph(0, f"{opening} {named.link}{ending}")


def _written_rates(case: Statement) -> Values:
    """The rates with the pinned values put in, but for that of a parameter that is varied."""
    written = case.written
    pins = {name: value for name, value in written.pins.items() if name != written.varied}
    symbols = sp.Tuple(*written.equations, *written.equations.values()).free_symbols
    meanings = {u: pins.get(u.name, sp.Symbol(u.name, positive=True)) for u in symbols}
    return {meanings[x]: sp.S(rate.xreplace(meanings)) for x, rate in written.equations.items()}


def _equations(rates: Values, letters: Letters) -> str:
    shown = [f"${dot(x)} = {letters.tex(rate)}$" for x, rate in rates.items()]
    return f"The equation{'s are' if shown[1:] else ' is'} {series(shown)}."


def _name_facts(case: Statement, letters: Letters, search: Search, values: Values) -> None:
    name_hypotheses(letters, case.meanings, values)
    if case.claim in AT_EQUILIBRIUM:
        # In a proof of convergence a rate can also be zero elsewhere.
        place = " at the equilibrium" if case.claim is Claim.GLOBALLY_STABLE else ""
        name_equations(letters, case.system(search, values), case.point, place)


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
    if not is_alone:
        letters.solved, letters.names, letters.polynomials = {}, {}, {}
        yield _idea(main, letters, f"For {_signs(case)}, by")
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


def _met(example: Example, letters: Letters, search: Search) -> str:
    used = example.condition.symbols()
    values = {letters.symbol(u): v for u, v in values_of(example, search).items() if u in used}
    if not values:
        return ""
    is_rough = any(value.q > 10**5 for value in values.values())
    shown = {u: sp.Float(v, 6) if v.q > 10**5 else v for u, v in values.items()}
    how = "approximately at" if is_rough else "at"
    return f" The statement is not empty: it applies {how} {in_words(shown, in_full=True)}."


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
