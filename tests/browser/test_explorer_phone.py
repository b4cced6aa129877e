"""An explorer under a finger, on a screen of 390 by 720 pixels."""

import pytest
from playwright.sync_api import expect

from foodweb import Model, Prediction
from tests.browser.explorers import (
    Opener,
    everything,
    press,
)

FARHAN = Model.bundled("farhan")


@pytest.fixture
def phone(browser):
    page = browser.new_page(viewport={"width": 390, "height": 720}, has_touch=True, is_mobile=True)
    yield page
    page.close()


@pytest.fixture
def explorer(phone, tmp_path):
    predictions = [Prediction(f"For {face}, the paper", True, face) for face in ("z", "y z", None)]
    sliders = dict.fromkeys(FARHAN.parameters, (0, 5))
    return Opener(phone, tmp_path)(FARHAN, sliders, predictions=predictions)


def swipe(page, track, across, down):
    """Put a finger on a track, four fifths along, and move it."""
    box, session = track.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + 0.8 * box["width"], box["y"] + box["height"] / 2
    for k in range(11 if across or down else 1):
        point = {"x": x + across * k / 10, "y": y + down * k / 10}
        kind = "touchMove" if k else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_picture_and_the_verdict_stay_in_view_at_every_slider(explorer, phone):
    uncovered = """element => {
        const {x, y, width, height} = element.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height / 2) === element;
    }"""
    for track in explorer.get_by_role("slider").all():
        track.press("ArrowRight")
        assert track.evaluate(uncovered)
        expect(explorer.locator(".fw-series-panel")).to_be_in_viewport(ratio=0.99)
        expect(explorer.locator(".fw-messages")).to_be_in_viewport(ratio=0.99)
    press(explorer, "Diagram")
    assert explorer.locator(".fw-diagram").evaluate(uncovered)
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_scroll_that_starts_on_a_track_moves_no_slider(explorer, phone):
    track = explorer.get_by_role("slider").nth(1)
    track.scroll_into_view_if_needed()
    before, top = everything(explorer), phone.evaluate("scrollY")
    swipe(phone, track, 6, -150)
    phone.wait_for_function("top => scrollY > top + 50", arg=top)
    assert everything(explorer) == before


@pytest.mark.parametrize(("across", "low", "high"), [(0, 3.8, 4.3), (-130, 1.8, 2.3)])
def test_a_tap_or_a_sideways_drag_moves_it(explorer, phone, across, low, high):
    track, box = (
        explorer.get_by_role("slider").nth(1),
        explorer.get_by_label("Value of b", exact=True),
    )
    track.scroll_into_view_if_needed()
    swipe(phone, track, across, 0)
    expect(box).not_to_have_value("1")
    assert low < float(box.input_value()) < high
