"""How the checker says no."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hypothesis:
    """One numbered hypothesis of a theorem."""

    theorem: str
    number: int
    text: str


class Rejected(Exception):
    """An argument does not meet the hypotheses of its theorem.

    Attributes:
        hypotheses: those that were being checked, from the outermost theorem inwards.
    """

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.hypotheses: list[Hypothesis] = []

    def __str__(self) -> str:
        places = [f"{h.theorem}, hypothesis {h.number} ({h.text})" for h in self.hypotheses]
        return ": ".join([*places, self.reason])


def demand(fact: object, reason: str) -> None:
    """Reject the argument unless the fact holds."""
    if not fact:
        raise Rejected(reason)
