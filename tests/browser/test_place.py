"""Back, Forward and a reload return to where the reader was. A new visit goes to its target."""

import pytest
from playwright.sync_api import expect

from tests.browser.pages import card_with, rest, top_of, visit

OPEN = "all => all.map(fold => fold.open)"
HEADER = range(48, 120)  # where a target stands: just under the page's header


def read_on(page, share=0.7):
    """Open some folds and scroll to a paragraph, whose height in the window is then the place."""
    page.mouse.wheel(0, 10)
    for kind in ("details.fw-claim:not([open])", ".fw-proof:visible", ".fw-code:visible"):
        page.locator(f"{kind} > summary").first.click()
    paragraphs = page.locator("article section > p")
    paragraph = paragraphs.nth(int(share * paragraphs.count()))
    for _ in range(2):  # the second time its surroundings are typeset
        paragraph.evaluate("p => scrollBy(0, p.getBoundingClientRect().top - 60)")
        rest(page)
    return paragraph


def state(page, paragraph):
    rest(page)
    folds = page.eval_on_selector_all("article details:not(.fw-proof *)", OPEN)
    return folds, pytest.approx(top_of(paragraph), abs=2)


def follow(page, address):
    """Follow a link, without the scrolling that would bring one into view."""
    page.evaluate("href => Object.assign(document.createElement('a'), {href}).click()", address)


@pytest.mark.parametrize(("width", "verdict"), [(1280, "refuted"), (390, None)])
def test_back_forward_and_reload_keep_the_paragraph_and_the_folds(page, site, width, verdict):
    page.set_viewport_size({"width": width, "height": 800})
    visit(page, site, "farhan", card_with(site, "farhan", verdict) if verdict else "")
    paragraph = read_on(page, share=0.3)
    left = state(page, paragraph)

    with page.expect_navigation():
        follow(page, "methods.html#evidence")
    rest(page)
    page.mouse.wheel(0, 400)
    page.wait_for_function("document.getElementById('evidence').getBoundingClientRect().top < -300")
    there = state(page, page.locator("#evidence"))

    page.go_back()
    assert state(page, paragraph) == left
    page.reload()
    assert state(page, paragraph) == left
    page.go_forward()
    assert state(page, page.locator("#evidence")) == there


def test_back_within_a_page(page, site):
    first, second = (card_with(site, "balasim", verdict) for verdict in ("refuted", "confirmed"))
    visit(page, site, "balasim", first)
    paragraph = read_on(page, share=0.2)
    left = state(page, paragraph)
    follow(page, second)
    rest(page)
    assert round(top_of(page.locator(second))) in HEADER
    there = state(page, page.locator(second))
    page.go_back()
    assert state(page, paragraph) == left
    page.go_forward()
    assert state(page, page.locator(second)) == there


def test_back_from_a_link_to_the_present_address(page, site):
    card = card_with(site, "tutorial", "confirmed")
    visit(page, site, "tutorial", card)
    link = page.locator(f".fw-table a[href='{card}']")
    link.scroll_into_view_if_needed()
    left = state(page, link)
    link.click()
    rest(page)
    assert round(top_of(page.locator(card))) in HEADER
    page.go_back()
    assert state(page, link) == left


def test_a_new_visit_goes_to_its_target_and_stays_there(page, site):
    card = card_with(site, "paparao", "refuted")
    for _ in range(2):
        visit(page, site, "paparao", card)
        assert round(top_of(page.locator(card))) in HEADER
        page.evaluate("document.querySelector('h1').style.height = '900px'")  # as a picture would
        rest(page)
        assert round(top_of(page.locator(card))) in HEADER
        page.evaluate("scrollBy(0, -3000)")
        rest(page)
        assert top_of(page.locator(card)) > 1500
        visit(page, site, "methods")


def test_an_explorer_and_the_place_survive_back_together(page, site):
    visit(page, site, "farhan")
    slider = page.locator(".fw-explorer input[type=range]").first
    opening = slider.input_value()
    slider.press("End")
    moved = slider.input_value()
    assert moved != opening
    paragraph = read_on(page)
    left = state(page, paragraph)
    with page.expect_navigation():
        follow(page, "methods.html")
    for move in (page.go_back, page.reload):
        move()
        assert state(page, paragraph) == left
        assert slider.input_value() == moved


def test_back_from_a_run_returns_to_its_card(page, site):
    visit(page, site, "farhan")
    link = page.locator("a.fw-run").last
    link.scroll_into_view_if_needed()
    rest(page)
    card = page.locator(".fw-claim", has=page.locator("a.fw-run")).last
    left = state(page, card)
    link.click()
    rest(page)
    expect(page.locator(page.evaluate("location.hash"))).to_be_in_viewport()
    page.go_back()
    assert state(page, card) == left


def test_the_errata_keep_their_filter_and_their_place(page, site):
    visit(page, site, "errata")
    page.locator("select[name=verdict]").select_option("misprint")
    row = page.locator(".fw-erratum:visible").nth(8)
    row.scroll_into_view_if_needed()
    left, identity = state(page, row), row.get_attribute("id")
    page.reload()
    assert (state(page, row), row.get_attribute("id")) == (left, identity)


def test_on_a_phone_the_contents_close_after_a_choice(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, site, "methods")
    page.locator(".secondary-toggle").click()
    link = page.locator("dialog[open] a").nth(2)
    section = page.locator(link.get_attribute("href"))
    link.click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    rest(page)
    assert round(top_of(section)) in HEADER
