"""The built book, opened from file:// in Chromium."""

import csv
import json
import re
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import nbformat
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

from foodweb._claims.records import counts, errata, records_in
from foodweb._publishing.execution import SOURCES, papers
from tests.browser.pages import rest, typeset_all, visit

PAGES = sorted(p.stem for p in (SOURCES / "book").iterdir() if p.suffix in (".md", ".ipynb"))
PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, mjx-container, script, dl.py").forEach(e => e.remove());
  return article.textContent;
}"""
WIDE = "all => all.filter(e => e.scrollWidth > e.clientWidth + 4).map(e => e.textContent)"
# Statements and formulas that pass the edge of their box, unless they are marked as scrolling.
CUT_SHORT = """() => [...document.querySelectorAll("article :is(.fw-stated, mjx-math)")]
  .filter(part => part.checkVisibility() && !part.closest(".fw-wide, table"))
  .filter(part => {
    const box = part.closest("p, li, summary, div").getBoundingClientRect();
    const masked = getComputedStyle(part).maskImage !== "none";
    return masked || part.getBoundingClientRect().right > box.right + 4;
  })
  .map(part => part.parentElement.textContent)"""


def open_folds(page):
    page.eval_on_selector_all("article details", "all => all.forEach(fold => fold.open = true)")
    typeset_all(page)
    rest(page)


@pytest.mark.parametrize("name", PAGES)
def test_page(page, site, name):
    visit(page, site, name)
    open_folds(page)
    assert page.locator("mjx-merror").count() == 0
    assert not re.findall(r".{0,30}(?:\$|\\[a-zA-Z(\[]|\{[a-z:-]+\}`).{0,30}", page.evaluate(PROSE))
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    for image in page.locator("article img").all():
        assert len(image.get_attribute("alt").split()) > 5
    for address in set(page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        link = urlparse(address)
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), address
            if link.fragment and not link.fragment.startswith("fw-explorer"):  # a script's id
                assert f'id="{unquote(link.fragment)}"' in target.read_text(encoding="utf-8"), (
                    address
                )
    assert not page.eval_on_selector_all("article :is(div.math, .fw-scroll):not(.fw-proof *)", WIDE)
    for width in (1280, 700, 390):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function(f"document.documentElement.scrollWidth <= {width}")
        rest(page)
        assert not page.evaluate(CUT_SHORT)


@pytest.mark.parametrize(
    ("name", "scheme"),
    [("index", "light"), ("errata", "dark"), ("primer", "light"), ("tutorial", "dark")],
)
def test_axe_finds_nothing_serious_in_an_article(page, site, name, scheme):
    page.emulate_media(color_scheme=scheme)
    visit(page, site, name)
    open_folds(page)
    page.wait_for_function("document.getAnimations().length === 0")
    options = {"rules": {"label-content-name-mismatch": {"enabled": True}}}
    options["preload"] = False  # axe would fetch the style sheets, which file:// forbids
    context = {"include": ["article"], "exclude": ["mjx-container > *"]}
    found = Axe().run(page, context, options | {"resultTypes": ["violations"]}).response
    serious = [v for v in found["violations"] if v["impact"] in ("serious", "critical")]
    assert not [(v["id"], node["html"]) for v in serious for node in v["nodes"]]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_cards_contrast_with_their_background(page, site, scheme):
    page.emulate_media(color_scheme=scheme)
    visit(page, site, "tutorial")
    colours = """e => [e, document.body].map(e => getComputedStyle(e))
      .flatMap(style => [style.color, style.backgroundColor])"""
    ink, tint, _, paper = (
        np.array(re.findall(r"[\d.]+", colour), float)
        for colour in page.locator(".fw-claim").first.evaluate(colours)
    )
    ink, ground = ink[:3].mean(), (tint[3] * tint[:3] + (1 - tint[3]) * paper[:3]).mean()
    assert (ground - ink) * {"light": 1, "dark": -1}[scheme] > 140


def test_counts_and_errata_are_those_of_the_chapters(page, site):
    records = [records_in(nbformat.read(path, 4)) for path in papers().values()]
    visit(page, site, "index")
    for row, found in zip(page.locator(".fw-counts tbody tr").all(), records, strict=True):
        stated = counts(r for r in found if r["origin"] == "paper")
        assert list(map(int, row.locator("td").all_inner_texts()[1:-1])) == list(stated.values())
    expected = [r["id"] for found in records for r in errata(found)]
    visit(page, site, "errata")
    rows = page.eval_on_selector_all(".fw-erratum", "rows => rows.map(row => row.id)")
    assert sorted(rows) == sorted(name.replace("/", "-") for name in expected)
    assert [r["id"] for r in json.loads((site / "errata.json").read_bytes())["claims"]] == expected
    with (site / "errata.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [r["id"] for r in csv.DictReader(file)] == expected
