"""`Chapter`: turn checks into verdicts, and stop when a verdict is not the one the prose gives."""

import re
from collections.abc import Mapping
from typing import Any

from foodweb._claims import cards
from foodweb._claims.counterexamples import state_of
from foodweb._claims.journal import report
from foodweb._claims.records import FALSE, KEY, VERDICTS, Record, errata, unfounded
from foodweb._core.base import for_terminal
from foodweb.checks import Check, equal_entries, identical
from foodweb.errors import ClaimError
from foodweb.model import Model
from foodweb.notation import latex, publish

# What a check must find for each verdict. That of an unreadable claim is about its replacement.
_OUTCOME = {
    "confirmed": True,
    "misprint": False,
    "refuted": False,
    "undecided": None,
    "unreadable": True,
}


class Chapter:
    """The claims of one paper. `Chapter("smith")` gives them ids such as `smith/thm1`."""

    def __init__(self, paper: str) -> None:
        self._paper = _slug(paper)
        self._records: dict[str, Record] = {}
        self._disputed: set[str] = set()  # claims that were reported as problems

    def claim(
        self,
        name: str,
        where: str,
        statement: str,
        *,
        check: Check,
        expect: str = "confirmed",
        correction: str | None = None,
        repair: Check | None = None,
        printed: Any = None,
        corrected: Any = None,
        headline: str | None = None,
        follows: str | tuple[str, str] | None = None,
        unless: str | None = None,
        run: Model | None = None,
    ) -> None:
        """Record and display a claim of the paper.

        Args:
            name: the id within the paper, in lower case with hyphens.
            where: its place in the paper.
            statement: what is stated. Mathematics goes between dollar signs.
            check: computes whether it holds. For an unreadable claim, checks what replaces it.
            expect: the verdict that the prose gives. `ClaimError` is raised if the check differs.
            correction: what is true instead. A misprint needs one, and a refuted claim does not.
            repair: the check of the correction, which must hold. A misprint needs one; without
                it, the card says that the correction is not checked.
            printed: a formula (sympy or LaTeX) to show beside `corrected`.
            corrected: the right formula.
            headline: one sentence that marks a finding as among the most serious.
            follows: the name of an earlier claim, the root error of which this is a consequence.
                A root that comes later is a pair: its name and its `where`.
            unless: the one thing that would clear the paper, such as "the slip is our copy's".
                The verdict stays, but the claim is not counted among the errors beyond doubt.
            run: the counterexample as a model, with its values and start. The card of a refuted
                claim links to that state, if the notebook has an explorer of the same equations.
                It is needed only if the check was made on formulas, and so knows no model.

        Example:
            >>> paper = Chapter("smith")
            >>> paper.claim("sum", "(3)", "The rates add up to 0.3.",
            ...             check=checks.identical(0.3, "0.1 + 0.2"))
            smith/sum: confirmed (exact)
        """
        texts = {"where": where, "statement": statement, "correction": correction}
        formulas = {"printed": printed, "corrected": corrected}
        shown = {side: None if value is None else latex(value) for side, value in formulas.items()}
        equal = [[latex(a), latex(b)] for a, b in equal_entries(printed, corrected)]
        notes = {"headline": headline, "follows": follows, "equal": equal or None}
        if unless is not None:
            notes["unless"] = _doubt(f"{self._paper}/{name}", expect, unless)
        if run is not None and expect != "refuted":
            raise ClaimError(f"{self._paper}/{name}: run= is for a refuted claim, not {expect!r}")
        self._add(name, "paper", expect, check, repair, texts | shown | notes, run)

    def formula(
        self,
        name: str,
        where: str,
        statement: str,
        *,
        printed: Any,
        derived: Any,
        corrected: Any = None,
        at: Mapping | None = None,
        **options: Any,
    ) -> None:
        """A claim that a printed formula equals the derived one.

        If it does not, `corrected` is compared with the derived one in its turn. `at` is the
        point at which to show the difference; other options are those of `claim`.

        Example:
            >>> paper, x = Chapter("smith"), sp.Symbol("x")
            >>> paper.formula("slope", "(4)", "The slope of the square.",
            ...               printed=x, derived=(x**2).diff(x), corrected=2*x,
            ...               expect="misprint", correction="A 2 is missing.")
            smith/slope: misprint (exact)
        """
        if corrected is not None:
            detail = "It equals the derived formula."
            options |= {"corrected": corrected, "repair": identical(corrected, derived, detail)}
        check = identical(printed, derived, "It equals the derived formula.", at=at)
        self.claim(name, where, statement, check=check, printed=printed, **options)

    def result(self, name: str, statement: str, *, check: Check, expect: str = "confirmed") -> None:
        """Record and display a result that the chapter itself derives, or refutes.

        Example:
            >>> paper = Chapter("smith")
            >>> paper.result("half", "It is a half.", check=checks.identical(0.5, "1/2"))
            smith/half: confirmed (exact)
        """
        if expect == "misprint":
            raise ClaimError(f'{self._paper}/{name}: only a paper has misprints; expect "refuted"')
        self._add(
            name, "book", expect, check, None, {"where": "Derived here", "statement": statement}
        )

    def summary(self) -> None:
        """Display the count of errors, and the table of the claims so far.

        Example:
            >>> paper = Chapter("smith")
            >>> paper.result("half", "It is a half.", check=checks.identical(0.5, "1/2"))
            smith/half: confirmed (exact)
            >>> paper.summary()
            smith/half: confirmed
        """
        records = list(self._records.values())
        for identity, problem in unfounded(records):
            if self._records[identity]["follows"] not in self._disputed:
                raise ClaimError(problem)
        text = "\n".join(f"{record['id']}: {record['verdict']}" for record in records)
        publish({"text/html": cards.summary(records), "text/plain": text})

    def _root(self, identity: str, follows: Any) -> tuple[str, str | None]:
        """The id and the place of the error at the head of the chain that `follows` names."""
        is_later = isinstance(follows, tuple) and len(follows) == 2
        name, place = follows if is_later else (follows, None)
        cause = f"{self._paper}/{_slug(name)}"
        if not is_later and cause not in self._disputed:
            record = self._records.get(cause)
            if record is None:
                raise ClaimError(f"{identity}: follows={follows!r} names no earlier claim")
            if not errata([record]):
                raise ClaimError(f"{identity}: follows={follows!r} names no error of the paper")
            cause = record["follows"] or cause
            place = record["follows_where"] if record["follows"] else record["where"]
        if cause == identity:
            raise ClaimError(f"{identity}: a claim cannot follow from itself")
        return cause, place

    def _add(
        self,
        name: str,
        origin: str,
        expect: str,
        check: Check,
        repair: Check | None,
        shown: Record,
        run: Model | None = None,
    ) -> None:
        identity = f"{self._paper}/{_slug(name)}"
        if expect not in VERDICTS:
            raise ClaimError(f"{identity}: expect is one of {', '.join(VERDICTS)}, not {expect!r}")
        if not isinstance(check, Check) or not isinstance(repair, Check | None):
            raise ClaimError(f"{identity}: a check must come from foodweb.checks")
        if message := _disagreement(expect, check, repair):
            problem = f"{identity}: {for_terminal(message)}"
            if not report(claim=identity, problem=problem, where=shown["where"]):
                raise ClaimError(problem)
            self._records.pop(identity, None)  # the command will fail, so the later claims may run
            self._disputed.add(identity)
            return
        if shown.get("follows") is not None:
            if expect == "confirmed":
                raise ClaimError(f"{identity}: a confirmed claim follows from no error")
            shown["follows"], shown["follows_where"] = self._root(identity, shown["follows"])
        if expect == "misprint" and (repair is None or not shown["correction"]):
            raise ClaimError(f"{identity}: a misprint needs a correction and its check, repair=")
        if expect == "refuted" and repair is not None and not shown["correction"]:
            raise ClaimError(f"{identity}: say what the repair is, with correction=")
        record = {
            "id": identity,
            "paper": self._paper,
            "origin": origin,
            "verdict": expect,
            **_evidence(check),
            **{f"correction_{key}": value for key, value in _evidence(repair).items()},
            **dict.fromkeys(["correction", "printed", "corrected", "headline", "follows", "equal"]),
            **dict.fromkeys(["follows_where", "unless"]),
            **shown,
        }
        state = state_of(identity, check, run) if expect == "refuted" else None
        self._disputed.discard(identity)
        self._records[identity] = record  # a cell may be run again; `verify` finds duplicates
        text = f"{identity}: {expect} ({check.evidence})"
        card = {"text/html": cards.card(record, state), "text/plain": text}
        report(claim=identity, record=record, card=card)
        publish(card, {KEY: record})


def _doubt(identity: str, expect: str, unless: object) -> str:
    """The text of `unless`, once it is seen to belong to this claim."""
    if not isinstance(unless, str) or not unless.strip():
        raise ClaimError(f"{identity}: unless= says in words what would clear the paper")
    if expect not in FALSE:
        raise ClaimError(
            f"{identity}: unless= is for a misprint or a refuted claim, not {expect!r}"
        )
    return unless


def _disagreement(expect: str, check: Check, repair: Check | None) -> str | None:
    if check.holds is not _OUTCOME[expect]:
        found = {True: "holds", False: "fails", None: "is undecided"}[check.holds]
        return f"the chapter says {expect}, but the check {found}. {check.detail}"
    if repair is not None and not repair.holds:
        return f"the correction is not confirmed. {repair.detail}"
    return None


def _evidence(check: Check | None) -> Record:
    """A record's fields for a check. `decided` is what a theorem settled, in its own words."""
    found = {key: getattr(check, key, None) for key in ("evidence", "argument", "detail")}
    statement = getattr(check, "statement", None)
    outcomes = {True: "Proved", False: "This does not hold", None: "Asked"}
    outcome = outcomes[getattr(check, "holds", None)]
    decided = f"{outcome}: “{statement}”" if statement else None
    return found | {"decided": decided, "proof": getattr(check, "proof", None) or None}


def _slug(name: str) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[a-z0-9]+([-_.][a-z0-9]+)*", name):
        raise ClaimError(f"an id is lower-case letters, digits and hyphens, not {name!r}")
    return name
