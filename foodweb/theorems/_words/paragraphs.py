"""The paragraphs of a proof."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from foodweb.notation import series
from foodweb.theorems._words.typesetting import numeral

THUS = ("so",)  # the reason for what follows at once from the sentence before it
LONGEST = 500  # characters of a paragraph, after which another begins
_LABELS = [numeral(number) for number in range(1, 200)]
# A sentence that opens like this goes on with the one before it.
_SEQUELS = (
    "So ",
    "Then ",
    "Thus ",
    "There $",
    "It is ",
    "That ",
    "The two sides ",
    "The right side ",
)


class Paragraph(NamedTuple):
    """Some text, and how deeply it is nested.

    Attributes:
        because: if it is not None, the text is a bare formula, and these are its reasons.
    """

    depth: int
    text: str
    because: tuple[str, ...] | None = None

    @property
    def sentence(self) -> str:
        """The text as it is printed."""
        if self.because is None:
            return self.text
        if self.because == THUS:
            return f"So {self.text}."
        if not self.because:
            return f"Plainly {self.text}."
        return f"By {citation(self.because)}, {self.text}."


def is_label(source: str | None) -> bool:
    """Whether a fact is cited by a label, such as (ii)."""
    return source in _LABELS


def citation(reasons: Iterable[str]) -> str:
    """Some reasons in words. Labels come first and in order, with three or more as a range."""
    reasons = list(dict.fromkeys(reasons))
    runs: list[list[str]] = []
    for k, label in enumerate(_LABELS):
        if label in reasons and runs and runs[-1][-1] == _LABELS[k - 1]:
            runs[-1].append(label)
        elif label in reasons:
            runs.append([label])
    labels = []
    for run in runs:
        labels += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return series([*labels, *(reason for reason in reasons if not is_label(reason))])


def gathered(paragraphs: Iterable[Paragraph]) -> Iterator[Paragraph]:
    """The paragraphs, with neighbouring formulas in one sentence if their reasons are the same."""
    run: list[Paragraph] = []
    for paragraph in paragraphs:
        if run and (paragraph.depth, paragraph.because) != (run[0].depth, run[0].because):
            yield _together(run)
            run = []
        if paragraph.because is None:
            yield paragraph
        else:
            run.append(paragraph)
    if run:
        yield _together(run)


def _together(run: list[Paragraph]) -> Paragraph:
    return run[0]._replace(text=series(list(dict.fromkeys(each.text for each in run))))


def run_on(paragraphs: Iterable[Paragraph]) -> list[Paragraph]:
    """The paragraphs, with a conclusion or a sequel kept beside what it follows."""
    found: list[Paragraph] = []
    for paragraph in paragraphs:
        last = found[-1] if found else Paragraph(-1, "")
        has_room = last.text.endswith(".") and len(last.text) < LONGEST
        if last.depth == paragraph.depth and has_room and paragraph.sentence.startswith(_SEQUELS):
            found[-1] = Paragraph(last.depth, f"{last.text} {paragraph.sentence}")
        else:
            found.append(Paragraph(paragraph.depth, paragraph.sentence))
    return found
