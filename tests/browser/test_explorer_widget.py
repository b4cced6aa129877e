"""Explorers in a real JupyterLab, where Python and the sliders share one state."""

import numpy as np
import pytest
from playwright.sync_api import expect

from foodweb import Model
from tests.browser.explorers import click, enter, press, reproduced, result
from tests.browser.test_lab import lab, run_all  # noqa: F401

FARHAN = Model.bundled("farhan")
ASK = """code => new Promise(resolve => {
    const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
    const future = kernel.requestExecute({code});
    let printed = "";
    future.onIOPub = ({content}) => (printed += content.text ?? content.evalue ?? "");
    future.done.then(() => resolve(printed.trim()));
})"""


@pytest.fixture
def cells():
    return [
        "from foodweb import Chapter, Model, checks, explore\n"
        "model, seen = Model.bundled('farhan'), []\n"
        "explorer = explore(model, {'a': (0.7, 5)}, until=20, presets={'Rich': {'a': 4.5}})\n"
        "explorer.observe(lambda moved: seen.append(moved.model.parameters['a']))\n"
        "explorer",
        "explore(Model.bundled('balasim'), {'m': (0.03, 5)})",
        "check = checks.stability(model.at(a=0.1, d=0.1).equilibrium('z'), 'unstable')\n"
        "Chapter('p').claim('c', '(1)', 'A saddle.', check=check, expect='refuted')",
    ]


def test_python_and_the_sliders_follow_each_other(page, lab):  # noqa: F811
    def in_python(code):
        page.wait_for_timeout(500)  # a widget sends its changes one at a time
        page.evaluate(ASK, "pass")
        return page.evaluate(ASK, code)

    run_all(page, lab)
    link = page.get_by_role("link", name="See it run")
    link.wait_for()
    explorer, second = (page.locator(".fw-started").nth(k) for k in (0, 1))
    second.wait_for()
    other, box = result(second), explorer.get_by_label("Value of a", exact=True)

    enter(explorer, "Value of a", "13/7")
    enter(explorer, "Start of y", "1/4")
    assert in_python("print(seen, explorer.model.initial['y'])") == "[13/7, 13/7] 1/4"
    explorer.get_by_role("slider").press("End")
    x, y, z = click(explorer, 150, 60)["setting"]["start"]
    assert in_python("print(seen[2:], float(explorer.model.initial['x']))") == f"[5, 5] {x}"
    assert y == 0.25

    in_python("seen.clear(); explorer.set(a='22/3', x=0.5, until=30)")
    expect(box).to_have_value("22/3", timeout=60_000)
    end = FARHAN.at(a="22/3").simulate({"x": 0.5, "y": 0.25, "z": z}, until=30).end
    assert reproduced(explorer)["run"].end == pytest.approx(end)
    assert np.exp(result(explorer)["run"]["logs"][-1]) == pytest.approx(list(end.values()), 1e-5)
    press(explorer, "Rich")
    assert in_python("print(seen)") == "[22/3, 9/2]"

    link.click()
    expect(box).to_have_value("0.1")
    assert in_python("print(explorer.model.equilibrium('z').stability)") == "stable"
    assert result(second) == other
