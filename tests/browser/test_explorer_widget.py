"""Moving an explorer's start in a real JupyterLab."""

import numpy as np

from foodweb import Model
from tests.browser.test_lab import RESULT, lab, run_all  # noqa: F401

SETTING = "document.querySelector('.fw-view').result.setting"


def test_the_kernel_keeps_a_start_set_by_pointer_or_keyboard(page, lab):  # noqa: F811
    run_all(page, lab)
    page.wait_for_function(RESULT, arg=1)
    opening = page.evaluate(SETTING)["start"]

    page.locator(".fw-portrait").first.click(position={"x": 200, "y": 100})
    clicked = page.evaluate(SETTING)["start"]
    assert clicked != opening
    page.keyboard.press("ArrowDown")
    page.get_by_label("Start of y", exact=True).fill("0.25")
    page.keyboard.press("Enter")
    start = page.evaluate(SETTING)["start"]
    assert start[:2] == [clicked[0], 0.25]
    assert start[2] < clicked[2]

    page.locator(".noUi-handle").first.press("PageDown")  # the kernel sends back the whole setting
    page.wait_for_function(f"{SETTING}.values[0] < 3")
    result = page.evaluate(RESULT, 0)
    model = Model.bundled("farhan").at(a=result["setting"]["values"][0])
    expected = model.simulate(dict(zip("xyz", start, strict=True)), until=20)
    np.testing.assert_allclose(np.exp(result["run"]["logs"][0]), start)
    np.testing.assert_allclose(np.exp(result["run"]["logs"][-1]), list(expected.end.values()), 1e-5)

    page.get_by_role("button", name="Reset").first.click()
    page.wait_for_function(f"start => String({SETTING}.start) === String(start)", arg=opening)
