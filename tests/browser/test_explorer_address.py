"""The page's address holds the state of each explorer."""

import re

import pytest
from playwright.sync_api import expect

from foodweb import Prediction, explore
from tests.browser.explorers import (
    ROSENZWEIG,
    copied,
    enter,
    everything,
    move,
    press,
    result,
)

PROSE = '<a href="#end">To the end</a> <a href="other.html">Away</a>'
END = '<h2 id="end" style="margin-block:3000px">The end</h2>'
DAMAGED = [
    *("", "K", "K:", "K:3,", "K:3:4", "K:3,K:4", "K:3&explorer1=K:4", "Q:3", "K:1/0", "K:1e999"),
    *("K:3,x:-1", "run.until:0", "run.sample:1.5", "plot.along:r", "plot.height:K", "%E0%A4%A"),
    *("__proto__:1", "constructor:1", "K:<b>bold</b>", "<b>bold</b>:1", "K:window.ran=1"),
]


@pytest.fixture
def pair(opened, tmp_path):
    (tmp_path / "other.html").write_text("<title>Other</title>")
    plain = explore(ROSENZWEIG, {"K": (1, 5), "d": (0.1, 0.9)}, predictions=[Prediction("T", True)])
    noisy = explore(ROSENZWEIG, {"K": (1, 5)}, noise={"x": ROSENZWEIG.symbols("x") / 10})
    return opened.among(PROSE, plain, noisy, END)


def change(first, second):
    enter(first, "Value of K", "13/7")
    move(first, 1, 0.1)
    enter(first, "Start of y", "1/3")
    enter(first, "Run until t", "70")
    first.get_by_label("The diagram's variable").select_option("x")
    press(second, "New sample")
    second.get_by_label("Log scale").check()
    return [everything(first), everything(second)]


def test_reload_back_and_a_new_browser_show_the_same(pair, page, browser):
    opening = list(map(everything, pair))
    changed = change(*pair)
    assert changed[0]["pictures"] != opening[0]["pictures"]
    page.reload()
    assert list(map(everything, pair)) == changed
    page.get_by_text("Away").click()
    page.go_back()
    assert list(map(everything, pair)) == changed

    elsewhere = browser.new_page(viewport=page.viewport_size)
    elsewhere.goto(copied(pair[1], "Copy link"))
    there = elsewhere.locator(".fw-explorer").all()
    assert list(map(everything, there)) == changed
    expect(there[1].get_by_role("button", name="Reset")).to_be_in_viewport()
    assert elsewhere.evaluate("scrollY") > 400
    elsewhere.close()

    for explorer in pair:
        press(explorer, "Reset")
    assert "?" not in page.url


def test_headings_other_keys_and_the_historys_state_are_kept(pair, page):
    page.goto(f"{page.url}?from=a%20letter")
    enter(pair[0], "Value of K", "3")
    before = everything(pair[0])
    page.get_by_text("To the end").click()
    expect(page.locator("#end")).to_be_in_viewport()
    page.evaluate("history.replaceState({place: 7}, '')")
    enter(pair[0], "Value of K", "4")
    assert re.search(r"\?from=a%20letter&explorer1=.*K:4.*#end$", page.url)
    assert page.evaluate("history.state") == {"place": 7}
    page.go_back()
    assert everything(pair[0]) == before


def test_a_drag_adds_nothing_to_the_history_and_its_end_is_kept(pair, page):
    length = page.evaluate("history.length")
    pair[0].get_by_role("slider").first.evaluate(
        """slider => {
            for (let k = 1; k <= 250; k++) {
                slider.value = k / 250;
                slider.dispatchEvent(new Event("input"));
                slider.dispatchEvent(new Event("change", {bubbles: true})); // as a held key does
            }
        }"""
    )
    page.wait_for_url(re.compile("K:5,"))
    assert page.evaluate("history.length") == length


def test_a_damaged_address_is_ignored_with_a_note(opened, page):
    explorer = opened(ROSENZWEIG, {"K": (1, 5)}, until=10)
    address, opening = page.url, result(explorer)
    for text in DAMAGED:
        page.goto(f"{address}?explorer1={text}")
        assert "ignored" in explorer.locator(".fw-note").inner_text(), text
        assert result(explorer) == opening
        assert "bold" not in page.content()
        assert page.evaluate("window.ran") is None
    enter(explorer, "Value of K", "3")
    assert not explorer.locator(".fw-note").is_visible()


def test_damage_to_one_state_leaves_the_others(pair, page):
    address = page.url
    page.goto(f"{address}?explorer1=K:oops&explorer2=K%3A13%2F7")
    assert [e.locator(".fw-note").is_visible() for e in pair] == [True, False]
    assert pair[1].get_by_label("Value of K").input_value() == "13/7"
    page.goto(f"{address}?explorer3=K:3")
    assert "does not have" in pair[0].locator(".fw-note").inner_text()


def test_any_name_and_a_derived_parameter_survive(opened, page):
    explorer = opened(
        "!K = 2*x\nx' = β*x*(1 - x/K) - log*x\npar β=1, log=0.1\ninit x=1", {"β": (0, 2)}
    )
    for label in ("Value of β", "Value of log", "Start of x"):
        enter(explorer, label, "1/3")
    before = everything(explorer)
    page.reload()
    assert everything(explorer) == before
