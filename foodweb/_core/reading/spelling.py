"""Which spellings in a model's text are one name.

XPPAUT ignores case, but papers use K and k for different things. So two spellings are two names if
the file defines both. Otherwise they are one, and the reader is told.
"""

from collections import defaultdict
from collections.abc import Iterable

from foodweb.errors import ModelError


class SpellingWarning(UserWarning):
    """Two spellings were read as one name."""


class Spelling:
    """The names of a text, given those that it defines.

    Attributes:
        warnings: a sentence for each pair of spellings that was read as one name.
    """

    def __init__(self, defined: Iterable[str], ignore_case: bool) -> None:
        self._ignore_case = ignore_case
        self._defined: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys(["t", *defined]):
            self._defined[name.lower()].append(name)
        self.warnings: list[str] = []

    def is_defined(self, name: str) -> bool:
        """Whether the text defines exactly this spelling."""
        return name in self._defined.get(name.lower(), ())

    def key(self, name: str) -> str:
        """The same text for all the spellings of one name."""
        if self._ignore_case and len(self._defined.get(name.lower(), ())) < 2:
            return name.lower()
        return name

    def require_clear(self, name: str) -> None:
        """Refuse a third spelling of two names."""
        others = self._defined.get(name.lower(), [])
        if self._ignore_case and len(others) > 1 and name not in others:
            raise ModelError(f"{name} could mean {' or '.join(others)}; spell it as one of them")

    def argument(self, name: str, arguments: Iterable[str], used: list[str]) -> str | None:
        """The argument of a function that a name in its body means, if any. `used` has them all."""
        if name in arguments:
            return name
        for argument in arguments if self._ignore_case else ():
            both = self.is_defined(name) and argument in used
            if argument.lower() == name.lower() and not both:
                self.note(name, argument)
                return argument
        return None

    def note(self, written: str, meant: str) -> None:
        """Record that a name was read as another, if their spellings differ."""
        if written == meant:
            return
        what = meant
        if meant == "t":
            what = "the time t"
        elif meant in ("pi", "π") and not self.is_defined(meant):
            what = "the number π"
        if what != meant or self.is_defined(meant) or self.is_defined(written):
            advice = f"define {written} too, as in par {written}=1"
        else:
            advice = f"define both, as in par {meant}=1, {written}=2"
        warning = (
            f"{written} is read as {what}, because a .ode file ignores case. "
            f"If they are two names, {advice}. If they are one, use one spelling."
        )
        if warning not in self.warnings:
            self.warnings.append(warning)

    @property
    def remarks(self) -> list[str]:
        """A sentence for each pair of names that XPPAUT would not tell apart."""
        groups = self._defined.values() if self._ignore_case else ()
        return [
            f"{' and '.join(names)} are different names here, which XPPAUT would not allow."
            for names in groups
            if len(names) > 1
        ]
