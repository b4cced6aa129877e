"""The search, over every term of the primer, every public name and every claim."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from foodweb._claims.records import VERDICTS, anchor
from foodweb._publishing.execution import papers
from tests.browser.pages import card_with, claims_of, rest, top_of, visit

ASK = """queries => queries.map(query => {
  const form = document.querySelector(".bd-search-container form");
  form.elements.q.value = query;
  form.requestSubmit();
  return [...document.querySelectorAll("ul.search li > a")].map(a => a.getAttribute("href"));
})"""
# Each phrase that the prose has in bold, with the id that it has where it first appears.
BOLD = """all => all.filter(bold => !bold.querySelector(".math"))
  .map(bold => [bold.textContent, bold.id]).reverse()"""


def open_search(page, site, query):
    page.goto(f"{(site.parent / 'search.html').as_uri()}?q={quote(query)}")
    expect(page.locator(".search-summary")).to_contain_text("result", timeout=30_000)
    return page.locator("ul.search li")


@pytest.fixture
def hits(page, site):
    """The addresses that each of some queries finds."""

    def ask(queries):
        open_search(page, site, "zebra")
        page.evaluate("MathJax.startup.promise = null; history.replaceState = () => {}")  # faster
        return dict(zip(queries, page.evaluate(ASK, list(queries)), strict=True))

    return ask


def test_each_term_of_the_primer_finds_its_definition(page, site, hits):
    visit(page, site, "primer")
    bold = page.eval_on_selector_all("article strong", BOLD)
    terms = {text.lower(): name for text, name in bold}
    assert len(terms) > 30
    found = hits(terms)
    assert [t for t in terms if f"book/primer.html#{terms[t]}" not in found[t][:3]] == []


def test_each_public_name_finds_its_entry(page, site, hits):
    visit(page, site, "api")
    names = page.eval_on_selector_all("dl.py > dt[id]", "all => all.map(entry => entry.id)")
    assert len(names) > 80
    wanted = [(name.split(".", k)[-1], name) for name in names for k in range(name.count(".") + 1)]
    found = hits({query for query, _ in wanted})
    assert [(q, name) for q, name in wanted if f"book/api.html#{name}" not in found[q][:3]] == []


@pytest.mark.parametrize("paper", papers())
def test_each_claim_is_found_by_its_id_its_place_and_its_verdict(site, hits, paper):
    claims = {f"book/{paper}.html#{anchor(r)}": r for r in claims_of(site, paper)}
    name = paper.split("-")[0].capitalize()
    numbers = r"\(\w*\d[\d.]*\)|(?:Theorem|Lemma|Remark|Example|Figure) \d+(?:\.\d+)*"
    places = {}  # several claims may share one
    for address, claim in claims.items():
        for place in [claim["where"], *re.findall(numbers, claim["where"])]:
            places.setdefault(f"{name} {place}", set()).add(address)
    verdicts = {f"{name} {verdict}": verdict for verdict in VERDICTS}
    found = hits([*(claim["id"] for claim in claims.values()), *places, *verdicts])

    for address, claim in claims.items():
        assert found[claim["id"]] == [address]
    for query, cards in places.items():
        assert found[query][0] in cards, query
        assert cards <= set(found[query][: len(cards) + 2]), query
    for query, verdict in verdicts.items():
        cards = {address for address, claim in claims.items() if claim["verdict"] == verdict}
        assert set(found[query][: len(cards)]) == cards, query


@pytest.mark.parametrize(
    "forms",
    [
        ("equilibrium", "equilibria"),
        ("stable", "stability"),
        ("bifurcation", "Bifurcations"),
        ("Itô's formula", "ito formula"),
        ("Routh–Hurwitz", "routh-hurwitz"),
        ("Farhan (4.4)", "farhan equation 4.4", "Farhan's Eq. (4.4)"),
    ],
)
def test_the_forms_of_a_word_find_the_same_places(hits, forms):
    first, *others = map(set, hits(forms).values())
    assert first
    assert all(other == first for other in others)


@pytest.mark.parametrize("word", ["fold", "table"])
def test_only_whole_words_match(page, site, word):
    for text in open_search(page, site, word).all_inner_texts():
        assert re.search(
            rf"(?i)(?<![a-z]){word}(s|ed|ing)?(?![a-z])", re.sub("(?=[A-Z])", " ", text)
        )


def test_a_hit_has_an_excerpt_and_a_query_stays_text(page, site):
    best = open_search(page, site, "disputing verdicts").first
    assert best.locator("a").get_attribute("href") == "book/methods.html#how-to-dispute-a-verdict"
    expect(best.locator("mark").first).to_contain_text("verdict")
    assert not open_search(page, site, "<i>zebra").count()
    assert not open_search(page, site, "(*").count()


def test_a_hit_leads_to_its_card_and_back_to_the_list(page, site):
    card = card_with(site, "balasim", "misprint")
    hit = open_search(page, site, "misprint").locator(f"a[href$='{card}']")
    hit.scroll_into_view_if_needed()
    rest(page)
    height = top_of(hit)
    hit.click()
    expect(page.locator(f"{card} .fw-id")).to_be_in_viewport(timeout=30_000)
    page.go_back()
    rest(page)
    assert top_of(hit) == pytest.approx(height, abs=2)
