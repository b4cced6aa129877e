"""Reading the built book: folded cards, links, the errata's filter, a phone, and paper."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.pages import rest, typeset_all, visit

CONFIRMED, MISPRINT = "#farhan-logistic", "#farhan-p1-jacobian"


def foot(page, card):
    """The last thing on a card, which shows only when the card is open."""
    return page.locator(f"{card} .fw-id")


@pytest.fixture
def scriptless(browser):
    page = browser.new_page(java_script_enabled=False)
    yield page
    page.close()


def test_a_claims_code_opens_from_its_card(scriptless, site):
    scriptless.goto((site / "farhan.html").as_uri())
    assert not scriptless.locator(".tag_hide-input:has(.fw-claim) details.hide").count()
    code = scriptless.locator(f"{MISPRINT} pre")
    assert not code.is_visible()
    scriptless.locator(MISPRINT).get_by_text("Code", exact=True).click()
    assert '"p1-jacobian"' in code.inner_text()


def test_a_keyboard_stops_only_at_a_formula_that_scrolls(page, site):
    visit(page, site, "liu-wang")
    typeset_all(page)
    assert page.locator("mjx-container").count() > 100
    assert not page.locator(":is(mjx-container, .math)[tabindex='0']:not(.fw-wide)").count()


def test_figures_turn_dark_with_the_page(page, site):
    visit(page, site, "tutorial")
    inverted = "all => all.map(figure => getComputedStyle(figure).filter.includes('invert'))"
    for theme in ("light", "dark"):
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        for figures in ("article img", ".fw-panel"):
            assert set(page.eval_on_selector_all(figures, inverted)) == {theme == "dark"}


@pytest.mark.parametrize("card", [CONFIRMED, MISPRINT])
def test_a_card_opens_by_keyboard_without_scripts(scriptless, site, card):
    scriptless.goto((site / "farhan.html").as_uri())
    assert not foot(scriptless, card).is_visible()
    scriptless.locator(f"{card} summary").first.press("Enter")
    assert foot(scriptless, card).is_visible()
    scriptless.keyboard.press("Space")
    assert not foot(scriptless, card).is_visible()


@pytest.mark.parametrize("card", [CONFIRMED, MISPRINT])
def test_a_link_opens_its_card_without_scripts(scriptless, site, card):
    scriptless.goto((site / "farhan.html").as_uri() + card)
    assert foot(scriptless, card).is_visible()


def test_a_link_opens_its_card_each_time(page, site):
    visit(page, site, "farhan", MISPRINT)
    expect(foot(page, MISPRINT)).to_be_in_viewport()
    for _ in range(2):
        expect(foot(page, CONFIRMED)).to_be_hidden()
        page.locator(f'.fw-table a[href="{CONFIRMED}"]').press("Enter")
        expect(foot(page, CONFIRMED)).to_be_in_viewport()
        page.locator(f"{CONFIRMED} > summary").click()


def test_the_wrong_entries_have_a_border(page, site):
    visit(page, site, "farhan", MISPRINT)
    bordered = """parts => parts.filter(part => parseFloat(getComputedStyle(part).borderLeftWidth))
      .map(part => [...part.closest("mjx-mtable").querySelectorAll("mjx-mtd")]
        .indexOf(part.closest("mjx-mtd")))"""
    for side in ("printed", "corrected"):
        assert page.eval_on_selector_all(f"{MISPRINT} .fw-{side} mjx-math *", bordered) == [4, 8]


def test_the_errata_are_filtered(page, site):
    claims = json.loads((site / "errata.json").read_bytes())["claims"]
    visit(page, site, "errata")

    def shows(wanted):
        anchors = sorted(claim["id"].replace("/", "-") for claim in claims if wanted(claim))
        rows = page.eval_on_selector_all(".fw-erratum:visible", "all => all.map(row => row.id)")
        assert sorted(rows) == anchors
        expect(page.locator(".fw-filter output")).to_have_text(
            f"{len(anchors)} of {len(claims)} claims"
        )

    paper, verdict = (page.locator(f"select[name={name}]") for name in ("paper", "verdict"))
    shows(lambda claim: True)
    page.get_by_label("Hide consequences").press("Space")
    shows(lambda claim: not claim["follows"] or claim["headline"])
    page.get_by_label("Hide consequences").press("Space")
    verdict.select_option("misprint")
    shows(lambda claim: claim["verdict"] == "misprint")
    paper.select_option("farhan")
    shows(lambda claim: (claim["paper"], claim["verdict"]) == ("farhan", "misprint"))
    expect(page.locator("section#balasim")).to_be_hidden()
    page.evaluate("location.hash = 'balasim-thm3'")
    expect(page.locator("#balasim-thm3")).to_be_in_viewport()


def test_rows_that_the_filter_shows_again_are_fitted(page, site):
    visit(page, site, "errata")
    typeset_all(page)
    page.locator("select[name=verdict]").select_option("unreadable")
    page.set_viewport_size({"width": 390, "height": 800})
    rest(page)
    page.locator("select[name=verdict]").select_option("")
    cut = "all => all.filter(box => box.scrollWidth > box.clientWidth + 4).length"
    assert page.eval_on_selector_all(".fw-erratum div.math:not(.fw-wide)", cut) == 0
    assert page.locator(".fw-erratum .fw-wide").count()


def test_on_a_phone_a_table_says_that_it_scrolls(page, site):
    page.set_viewport_size({"width": 320, "height": 800})
    marked = []
    for name in ("primer", "paparao"):
        visit(page, site, name)
        typeset_all(page)
        marked += page.locator("article table:visible").evaluate_all("""all => all
          .filter(table => table.offsetWidth > table.parentElement.clientWidth + 1)
          .map(table => getComputedStyle(table.parentElement, "::before").content)""")
    assert marked
    assert all("scroll" in cue for cue in marked)


def test_paper_has_the_edition_and_no_buttons(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, site, "tutorial")
    for step in (3000, -20):
        page.evaluate(f"scrollBy(0, {step})")
        rest(page)
    expect(page.get_by_text("Back to top")).to_be_visible()
    page.emulate_media(media="print")
    assert not page.locator(":is(#pst-back-to-top, .fw-actions):visible").count()
    expect(page.locator("footer .fw-edition")).to_be_visible()


def test_the_errata_need_no_scripts(scriptless, site):
    scriptless.goto((site / "errata.html").as_uri())
    assert not scriptless.locator(".fw-filter").is_visible()
    scriptless.locator(f"{MISPRINT} .fw-id a").press("Enter")
    scriptless.wait_for_url(f"**/farhan.html{MISPRINT}")
    assert foot(scriptless, MISPRINT).is_visible()


def test_on_a_phone_a_wide_formula_scrolls_and_stays_legible(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, site, "balasim")
    typeset_all(page)
    wide = page.locator(".fw-compare .fw-wide:visible").first
    wide.press("ArrowRight")
    page.wait_for_function("box => box.scrollLeft > 0", arg=wide.element_handle())
    sizes = "all => all.map(formula => parseFloat(getComputedStyle(formula).fontSize))"
    assert min(page.eval_on_selector_all("article div.math mjx-math", sizes)) >= 13
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_printed_card_is_open_whole_and_legible(page, site):
    page.set_viewport_size({"width": 718, "height": 1047})  # A4 within margins of a centimetre
    page.emulate_media(color_scheme="dark")
    visit(page, site, "balasim")
    page.emulate_media(media="print")
    cards = page.locator(".fw-claim")
    assert page.locator(".fw-claim .fw-id:visible").count() == cards.count()
    found = """cards => cards.map(card => [
      getComputedStyle(card).breakInside,
      getComputedStyle(card.querySelector(".fw-badge")).color,
      getComputedStyle(card.querySelector(".fw-stated")).color,
    ].join())"""
    assert set(cards.evaluate_all(found)) == {"avoid,rgb(0, 0, 0),rgb(0, 0, 0)"}
    page.emulate_media(media="screen")
    page.evaluate("""addEventListener("beforeprint", () => window.printed = [
      document.documentElement.dataset.theme,
      document.querySelector("details.fw-claim").open,
      [...document.querySelectorAll(".fw-claim .math")]
        .every(box => box.scrollWidth <= box.clientWidth + 4),
    ])""")
    page.pdf()
    assert page.evaluate("[...printed, document.documentElement.dataset.theme]") == [
        *("light", True, True, "dark")
    ]
    assert not page.locator(".fw-claim[open]").count()


def test_solutions_are_folded_on_a_screen_and_open_on_paper(page, site):
    visit(page, site, "farhan")
    solutions = page.locator(".tag_hide-cell")
    assert {text.strip() for text in solutions.all_inner_texts()} == {"Solution"}
    order = "all => all.map(fold => [...fold.children].slice(1).map(part => part.classList[0]))"
    for parts in solutions.locator("> details").evaluate_all(order):
        assert parts == ["cell_output", "cell_input"]
    page.evaluate("""addEventListener("beforeprint", () => window.printed =
      [...document.querySelectorAll(".tag_hide-cell [open] .cell_input")]
        .map(code => getComputedStyle(code).opacity))""")
    page.pdf()
    assert page.evaluate("printed") == ["1"] * solutions.count()
    page.emulate_media(media="print")
    assert page.locator(".tag_hide-cell .cell_input:visible").count() == solutions.count()
