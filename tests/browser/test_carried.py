"""What the site carries: its downloads, its edition, and a citation for each card."""

import json
import re
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from foodweb import __version__
from foodweb._claims.cards import tally
from foodweb._publishing.execution import papers
from foodweb._publishing.site.edition import ARCHIVE, WHEEL
from tests.browser.pages import card_with, claims_of, visit


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("farhan", {".ipynb", ".ode", ".whl", ".gz"}),
        ("errata", {".md", ".json", ".csv", ".whl", ".gz"}),
    ],
)
def test_every_download_saves_its_file(page, site, name, kinds):
    visit(page, site, name)
    saved = set()
    for link in page.locator("a[download]").all():
        file = Path(url2pathname(urlparse(link.evaluate("a => a.href")).path))
        with page.expect_download() as download:
            link.evaluate("a => a.click()")
        assert download.value.suggested_filename == file.name
        assert download.value.path().read_bytes() == file.read_bytes()
        saved.add(file.suffix)
    assert saved == kinds


def test_the_tutorial_installs_the_wheel_that_the_site_offers(page, site):
    visit(page, site, "tutorial")
    assert set(re.findall(r"foodweb-\d[\w.-]*", page.locator("article").inner_html())) == {
        WHEEL,
        ARCHIVE,
    }
    assert f'pip install "./{WHEEL}[lab]"' in page.locator("article").inner_text()


def test_every_page_and_the_errata_name_the_edition(site):
    for file in [*site.glob("*.html"), site.parent / "search.html"]:
        footer = file.read_text(encoding="utf-8").rpartition("bd-footer-content__inner")[2]
        assert f"edition {__version__}" in footer, file.name
    assert json.loads((site / "errata.json").read_bytes())["edition"] == __version__


def test_a_card_is_copied_as_a_citation(page, site):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    card = card_with(site, "farhan", "refuted")
    visit(page, site, "farhan", card)
    assert page.get_by_text("Copy citation").count() == page.locator(".fw-claim").count()
    page.locator(card).get_by_text("Copy citation").click()
    expect(page.locator(".fw-citation")).to_contain_text("Copied")
    citation = page.evaluate("navigator.clipboard.readText()")
    for part in (
        "Five predator–prey papers",
        __version__,
        card[1:].replace("-", "/", 1),
        "refuted",
    ):
        assert part in citation
    assert "file:" not in citation


@pytest.mark.parametrize("name", papers())
def test_a_chapter_counts_its_errors_under_its_title(site, name):
    text = (site / f"{name}.html").read_text(encoding="utf-8")
    under_title = re.search(r'</h1>\s*<p class="fw-tally">(.*?)</p>', text)[1]
    assert under_title.startswith(tally(claims_of(site, name)))
    assert f'href="errata.html#{name}"' in under_title


def test_every_citation_leads_to_its_entry(site):
    references = (site / "references.html").read_text(encoding="utf-8")
    entries = set(re.findall('class="citation" id="([^"]*)"', references))
    cited = []
    for file in site.glob("*.html"):
        prose = re.search("(?s)<article.*</article>", file.read_text(encoding="utf-8"))[0]
        cited += re.findall(r'href="references.html#?([^"]*)"><span[^>]*>[^<]*\d{4}', prose)
    assert len(cited) > 30
    assert set(cited) <= entries
