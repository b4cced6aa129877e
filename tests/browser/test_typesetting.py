"""Formulas are typeset as the reader nears them, and nothing is lost for it."""

import functools
import http.server
import re
import threading

import pytest
from playwright.sync_api import expect

from foodweb._publishing.execution import papers
from tests.browser.pages import rest, typeset_all, visit

# Leap through the page, a leap for each frame, and note any LaTeX that a frame shows.
LEAP = r"""async () => {
  const seen = [];
  for (let y = 0; y < document.documentElement.scrollHeight; y += 4000) {
    scrollTo(0, y);
    await new Promise(requestAnimationFrame);
    const shown = [...document.querySelectorAll("article .math")].filter(m => m.checkVisibility());
    seen.push(...shown.map(math => math.textContent).filter(text => /\\[([a-z]/.test(text)));
  }
  return seen;
}"""
IN_WINDOW = """all => all.filter(blank => blank.checkVisibility()).filter(blank => {
  const {top, bottom, left} = blank.getBoundingClientRect();
  return bottom > 0 && top < innerHeight && left < innerWidth;
}).length"""


def test_opening_typesets_little_and_a_fast_scroll_shows_no_latex(page, site):
    visit(page, site, "paparao")
    assert 10 * page.locator("mjx-container").count() < page.locator(".fw-blank").count()
    assert page.evaluate(LEAP) == []
    page.evaluate("scrollTo(0, document.documentElement.scrollHeight / 2)")
    rest(page)
    assert page.eval_on_selector_all(".fw-blank", IN_WINDOW) == 0


def test_print_has_every_formula_and_its_fonts(page, site):
    visit(page, site, "liu-wang")
    fonts = "[...document.fonts].filter(f => f.family.includes('MJX')).map(f => f.status)"
    assert set(page.evaluate(fonts)) == {"loaded"}
    page.evaluate("""addEventListener("beforeprint", () => window.untypeset =
      document.querySelectorAll(".fw-blank, .math:not(:has(mjx-container))").length)""")
    page.pdf()
    assert page.evaluate("untypeset") == 0


@pytest.mark.parametrize("name", papers())
def test_on_a_laptop_no_statement_scrolls_and_few_formulas_do(page, site, name):
    visit(page, site, name)
    page.eval_on_selector_all("details.fw-claim", "all => all.forEach(card => card.open = true)")
    typeset_all(page)
    assert page.locator(".fw-claim").first.bounding_box()["width"] > 800
    assert page.locator(".fw-claim :is(.fw-head, .fw-compare) .fw-wide").all_text_contents() == []


@pytest.fixture
def served(site):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/book"
        server.shutdown()


def test_the_site_has_what_a_formulas_menu_asks_for_and_little_more(page, site, served):
    missing = []
    page.on("response", lambda r: r.status >= 400 and "mathjax" in r.url and missing.append(r.url))
    page.goto(f"{served}/index.html")
    rest(page)
    formula = page.locator("article mjx-container").first

    def choose(*items):
        formula.click(button="right")
        for menu in items[:-1]:  # it opens under the pointer
            page.locator(".CtxtMenu_MenuItem", has_text=menu).last.hover()
        page.locator(".CtxtMenu_MenuItem", has_text=items[-1]).last.click()

    choose("Math Settings", "Math Renderer", "SVG")
    expect(formula).to_have_attribute("jax", "SVG", timeout=30_000)
    with page.expect_navigation():
        choose("Accessibility", "Activate")
    expect(formula).to_have_attribute("role", re.compile("application"), timeout=30_000)
    assert not missing
    files = (site.parent / "_static" / "mathjax").rglob("*")
    assert sum(file.stat().st_size for file in files) < 5e6
