"""`foodweb new`: draft a chapter for a model file."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

import nbformat

from foodweb._claims.records import records_in
from foodweb._core.reading import read_text
from foodweb._publishing.draft import notebook, outline, read_ranges, reading
from foodweb._publishing.site import slug
from foodweb.errors import FoodwebError
from foodweb.model import Model


def new(file: Path, out: Path | None, force: bool, given: Sequence[str] = ()) -> int:
    """Write the draft, with its outputs. `given` holds ranges of the parameters, as text."""
    model = Model.read(file)
    out = out or Path(f"{file.stem}.ipynb")
    _check_place(file, out, force)
    ranges, chosen = read_ranges(model, given)
    title = " ".join(re.findall(r"[^\W_]+", out.stem)) or "a model"
    steps = outline(model, ranges, chosen, reading(model, read_text(file)), slug(out.stem))
    draft = notebook(title[0].upper() + title[1:], steps, out, ranges)
    content = f"{nbformat.writes(draft)}\n".encode()
    with out.open("wb" if force else "xb") as target:
        target.write(content)
    print(f"wrote {out}; results checked: {len(records_in(draft))}", file=sys.stderr)
    return 0


def _check_place(file: Path, out: Path, force: bool) -> None:
    if out.is_dir():
        raise FoodwebError(f"{out} is a folder; --out names the notebook, as in my-paper.ipynb")
    if out.exists() and out.samefile(file):
        raise FoodwebError(f"{out} is the model's file; the notebook needs a file of its own")
    if out.suffix.lower() != ".ipynb":
        raise FoodwebError(f"--out writes a notebook, whose name ends in .ipynb, not {out.name}")
    if not out.parent.is_dir():
        raise FoodwebError(f"cannot write {out}: there is no folder {out.parent}")
    if (out.exists() or out.is_symlink()) and not force:
        raise FoodwebError(f"{out} exists; add --force to replace it")
