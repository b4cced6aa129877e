"""Walk the steps that the checker accepted, once for the outline and once for the whole proof."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sympy as sp

from foodweb.notation import in_words
from foodweb.theorems._checker.conditions import TRUE, Values, every
from foodweb.theorems._checker.family import THEOREMS, Family
from foodweb.theorems._search import factored
from foodweb.theorems._words.letters import Letters
from foodweb.theorems._words.signs import SignProof

WORDS: dict[str, tuple[Callable, str, Callable | None]] = {}
_POSITIVITY = [theorem.__name__ for theorem in THEOREMS["positive"]]
_PREFACE = (
    "Parameters, and the sizes of species that are present, are positive. So a sum of products of "
    "them is positive, and a condition is written without such factors. A substitution is made in "
    "all the conditions that remain. A letter that the proof defines is its own."
)


class Entry(NamedTuple):
    """One use of a theorem of the checker, as it was logged."""

    function: Callable
    s: Family
    arguments: tuple
    log: list
    result: Any

    def parts(self, *names: str) -> list["Entry"]:
        """The steps within it by these theorems, or with no names all but its sign proofs."""
        found = (Entry(*entry) for entry in self.log if entry[-1] or entry[0].__name__ != "follows")
        return [
            part for part in found if part.name in names or not (names or part.name == "follows")
        ]

    def walk(self, *names: str) -> Iterator["Entry"]:
        """The steps by these theorems at any depth, this one included."""
        yield from [self] * (self.name in names)
        yield from (inner for part in self.parts() for inner in part.walk(*names))

    def leave_out(self, covered: Callable[["Entry"], Any]) -> None:
        """Drop the steps within it that its own sentences have covered."""
        self.log[:] = [entry for entry in self.log if not covered(Entry(*entry))]

    def drop(self, part: "Entry") -> None:
        """Leave out one step."""
        self.leave_out(lambda other: other.log is part.log)

    @property
    def name(self) -> str:
        """The name of the theorem's function."""
        return self.function.__name__

    def example(self) -> Values:
        """The point that its last `example` checked. Irrational coordinates are rounded."""
        s, conditions = (last := [*self.walk("example")][-1]).s, last.arguments
        found = s.search.solve(every([s.facts, *(conditions or [TRUE])]))
        return dict.fromkeys(s.variables, sp.S.One) | found


def words(
    *names: str, title: str = "", at_rest: Callable | None = None
) -> Callable[[Callable], Callable]:
    """Mark the words for the checker's theorem of the same name, or for those of these names.

    The function gets the letters, the step and the theorem's arguments. It yields sentences, and
    steps that belong in between. If its inequalities are about an equilibrium, `at_rest` takes the
    step and gives the variables that are present there, which are then starred.
    """

    def register(function: Callable) -> Callable:
        WORDS.update(dict.fromkeys(names or [function.__name__], (function, title, at_rest)))
        return function

    return register


@contextmanager
def showing(p: Letters, symbols: Values) -> Iterator[None]:
    """Show some symbols as others for a while."""
    before, p.shown = p.shown, p.shown | symbols
    yield
    p.shown = before


def sign_proof(p: Letters, step: Entry) -> SignProof:
    """The words for a step by `follows`."""
    return SignProof(p, step.s, step.arguments[0], *step.result)


def _paragraphs(p: Letters, step: Entry, depth: int, seen: set) -> Iterator[tuple[int, str]]:
    if step.name == "follows":
        goal, _, face = step.arguments
        if p.whole and (key := (goal, *step.result[0])) not in seen:
            seen.add(key)
            where = f"Now let ${' = '.join(map(p.tex, face))} = 0$. " if face else ""
            for k, text in sign_proof(p, step).paragraphs():
                yield depth + k, where * (k == 0) + text
        return
    function, title, at_rest = WORDS[step.name]
    if title and depth:
        if (key := (step.name, str(step.s.rates), str(step.arguments))) in seen:
            return
        seen.add(key)
    if title and p.whole:
        yield depth, f"**By {title}**"
    depth, done = depth + bool(title), []
    for item in function(p, step, *step.arguments) or ():
        if isinstance(item, str):
            yield depth, item
        else:
            done.append(id(item.log))
            yield from _paragraphs(p, item, depth, seen)
    stars = {x: p.star(x) for x in at_rest(step)} if at_rest else {}
    if stars and p.whole:
        place = p.point(stars.get(x, sp.S.Zero) for x in step.s.variables)
        yield depth, f"Suppose that {place} is an equilibrium."
    for part in step.parts("follows", *WORDS) if p.whole else []:
        if id(part.log) not in done:
            with showing(p, stars if part.name in ("follows", "coefficients") else {}):
                yield from _paragraphs(p, part, depth, set() if stars else seen)


@words("example", "sum_of_parts")
def _silent(p: Letters, step: Entry, *arguments: Any) -> Iterator[str]:
    if step.name == "sum_of_parts" and p.whole and (parts := [*filter(None, arguments[1])]):
        p.names |= {part: p.tex(factored(part)) for part in parts}
        how = "the sum of " * (len(parts) > 1) + p.listed(map(factored, parts))
        which = "None of these is" if parts[1:] else "That is not"
        yield f"The two sides of the inequality for the rate differ by {how}. {which} negative."


def written(log: list, values: Values | None, p: Letters) -> tuple[tuple[str, ...], str]:
    """The outline and the whole of a proof, or of a refutation at some values."""
    main, last = Entry(*log[0]), Entry(*log[-1])
    titled = [main, *(step for step in main.walk(*WORDS) if step.name not in _POSITIVITY)]
    titles = (WORDS[step.name][1] for step in titled)
    opening = [f"Take {in_words(values, in_full=True)}."] if values else []
    outline = [f"By {next(filter(None, titles))}."] if values is None else [*opening]
    p.begin(whole=False)
    for _, text in _paragraphs(p, main, 0, set()):
        outline.append(" ".join([text, *p.definitions()]))
    p.begin(whole=True)
    whole = [*opening, _PREFACE]
    for depth, text in _paragraphs(p, main, 0, set()):
        whole += ["> " * max(depth - 1, 0) + part for part in (text, *p.definitions())]
    used = last.s.facts.symbols()
    if values is None and (met := {p.symbol(u): v for u, v in last.example().items() if u in used}):
        rough = any(v.q > 10**5 for v in met.values())
        met = {u: sp.Float(v, 6) if v.q > 10**5 else v for u, v in met.items()}
        place = in_words(met, in_full=True)
        whole.append(f"The hypotheses can be met: {'approximately, ' * rough}at {place}.")
    return tuple(dict.fromkeys(outline)), "\n\n".join(whole)


def findings(entry: tuple, p: Letters) -> dict[str, Any]:
    """The function, the bounds and the rate that a proof used, for the result's fields."""
    main = Entry(*entry)
    if main.name == "comparison":
        found = {"bounds": {W: factored(bound) for W, bound in main.result[0].items()}}
        for step in main.parts("total")[-1:]:
            (W,), (_, _, mu, M, _) = step.result, step.arguments
            early = not any(u.is_Dummy for u in (mu + M).free_symbols)
            return found | {"function": W, "rate": mu if early else None}
        return found
    if not any(main.walk("constant_total")) and main.name != "brouwer":
        for step in main.walk("lasalle"):
            return {"function": p.public(step.arguments[1])}
    return {}
