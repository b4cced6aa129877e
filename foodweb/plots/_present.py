"""Show a figure with its caption and its check."""

import base64
import html
import io
from typing import Any

import numpy as np

from foodweb._claims.journal import UNSEEN, report, setting
from foodweb._core.base import for_terminal
from foodweb.checks import Check
from foodweb.errors import ClaimError
from foodweb.notation import markup, publish
from foodweb.plots._legends import move_off_data

PIXELS_PER_INCH = 96  # of a page; the image has twice as many, for dense screens
_UNDRAWN = "[Run the notebook to draw this figure.]"  # shown where it was stored without images


def present(figure: Any, description: str, check: Check) -> None:
    """Display a figure, or the figure of some axes, once a check of its numbers holds.

    The description is both the caption and the image's alt text. Mathematics goes between
    dollar signs.

    Example:
        >>> run = Model.from_text("x' = -x").simulate({"x": 1}, 10)
        >>> ax = panels()
        >>> series(ax, run)
        >>> present(ax, "Decay.", checks.close(run.end["x"], 0, 0.01, "It ends at 0"))
        Decay.
        Checked: It ends at 0 (within $0.01$).
    """
    from IPython import get_ipython

    figure = np.ravel(figure)[0].figure
    if not check.holds:
        problem = for_terminal(f"the check of the figure “{description}” fails. {check.detail}")
        if report(problem=problem):
            return
        raise ClaimError(problem)
    if not all(ax.get_xlabel() and ax.get_ylabel() for ax in figure.axes if ax.axison):
        raise ClaimError(f"the figure “{description}” has an axis without a label")
    alt = description.replace("$", "")
    if get_ipython() and not setting(UNSEEN):
        shape = {"alt": alt, "width": round(PIXELS_PER_INCH * figure.get_figwidth())}
        picture = base64.b64encode(render(figure, "png")).decode()
        publish({"image/png": picture, "text/plain": _UNDRAWN}, {"image/png": shape})
    caption = (
        f'<p class="fw-caption" data-alt="{html.escape(alt)}">'
        f'<span class="fw-alt">{markup(description)}</span> '
        f"<em>Checked:</em> {markup(check.detail)}</p>"
    )
    publish({"text/html": caption, "text/plain": f"{description}\nChecked: {check.detail}"})


def render(figure: Any, kind: str) -> bytes:
    """A figure as "png", "svg" or "pdf", with its legends clear of the data."""
    move_off_data(figure)
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=2 * PIXELS_PER_INCH, facecolor="white")
    return image.getvalue()
