"""What the tests of a site do in many places."""

import nbformat

from foodweb._claims.records import anchor, records_in

_FRAMES = "async () => { for (let k = 0; k < 6; k++) await new Promise(requestAnimationFrame); }"


def rest(page):
    """Wait until the formulas in the window are typeset, and the page has stopped moving."""
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")
    page.evaluate(_FRAMES)


def visit(page, site, name, fragment=""):
    page.goto((site / f"{name}.html").as_uri() + fragment)
    rest(page)


def typeset_all(page):
    """Printing does that."""
    page.evaluate("['beforeprint', 'afterprint'].forEach(type => dispatchEvent(new Event(type)))")


def top_of(locator):
    return locator.evaluate("element => element.getBoundingClientRect().top")


def claims_of(site, name):
    """The records of a page's claims, from the notebook that the page offers."""
    return records_in(nbformat.read(site.parent / "_sources" / "book" / f"{name}.ipynb", 4))


def card_with(site, name, verdict):
    """The fragment of a page's last card with that verdict."""
    return "#" + anchor([r for r in claims_of(site, name) if r["verdict"] == verdict][-1])
