"""What the explorers' browser tests share: ways to open one, to work it and to read it."""

import json
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from foodweb import Model, explore
from foodweb.explorer import PAGE_SCRIPT, STYLE_SHEET
from foodweb.notation import pretty

PICTURE = "root => root.querySelector('canvas').toDataURL()"
ROSENZWEIG = Model.from_text(
    "x' = r*x*(1 - x/K) - x*y/(1 + x)\ny' = x*y/(1 + x) - d*y\npar r=1, K=2.5, d=0.4\ninit x=1, y=1"
)
BISTABLE = Model.bundled("liu-wang").at(
    dict.fromkeys(["a", "d1", "d2", "d3", "n"], 0.1), r=2, b=1, a11=0.5, a22=0.5, a12=2, a21=10, m=5
)


class Opener:
    """Opens pages in a browser's tab. The `opened` fixture is one."""

    def __init__(self, page, folder: Path):
        self.page, self.folder = page, folder

    def __call__(self, model, sliders=None, title="Own", **options):
        """The element of an explorer, in a page of its own."""
        model = Model.from_text(model) if isinstance(model, str) else model
        return self.text(explore(model, sliders or {}, **options).page(title))

    def among(self, *parts):
        """The explorers' elements, in a page of some HTML and explorers."""
        body = "".join(part if isinstance(part, str) else stored(part) for part in parts)
        head = f'<!doctype html><meta charset="utf-8"><style>{STYLE_SHEET}</style>'
        return self.text(f"{head}<script>{PAGE_SCRIPT}</script>{body}").all()

    def text(self, html):
        (path := self.folder / "own.html").write_text(html, encoding="utf-8")
        self.page.goto(path.as_uri())
        return self.page.locator(".fw-explorer")


def stored(made):
    """The HTML that a notebook stores for an explorer."""
    return made._repr_mimebundle_()[0]["text/html"]


def settle(explorer):
    """Wait for the diagram, and for the end of a long run."""
    expect(explorer.locator("[aria-busy=true]")).to_have_count(0, timeout=60_000)


def result(explorer):
    """What the explorer has drawn, once its run is whole. JSON is faster than Playwright's form."""
    expect(explorer.locator(".fw-series-panel[aria-busy=false]")).to_have_count(1, timeout=60_000)
    text = explorer.locator(".fw-view").evaluate(
        """view => JSON.stringify({...view.result, diagram: undefined},
            (_, value) => typeof value === "number" && !isFinite(value) ? `#${value}#` : value)"""
    )
    return json.loads(text.replace('"#', "").replace('#"', ""))


def diagram(explorer):
    settle(explorer)
    return json.loads(
        explorer.evaluate("e => JSON.stringify(e.querySelector('.fw-view').result.diagram ?? null)")
    )


def everything(explorer):
    """All that a reader sees: the controls, the pictures and the words."""
    settle(explorer)
    return explorer.evaluate(
        """root => ({
            controls: [...root.querySelectorAll("input, select")].map(c => [c.value, c.checked]),
            pictures: [...root.querySelectorAll(".fw-panel > canvas")].map(c => c.toDataURL()),
            words: [...root.querySelectorAll(".fw-view p")].map(p => p.textContent),
        })"""
    )


def enter(explorer, label, text):
    box = explorer.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")
    return box


def copied(explorer, button):
    press(explorer, button)
    return explorer.locator(".fw-copied").input_value()


def reproduced(explorer):
    """The names that the explorer's "Copy as Python" defines."""
    names = {}
    exec(copied(explorer, "Copy as Python"), names)
    return names


def description(explorer):
    return json.loads(explorer.get_attribute("data-spec"))


def press(explorer, text):
    explorer.get_by_role("button", name=text, exact=True).click()


def move(explorer, number, position):
    explorer.locator("input[type=range]").nth(number).fill(str(position))
    return result(explorer)


def click(explorer, x, y):
    explorer.locator(".fw-portrait").click(position={"x": x, "y": y})
    return result(explorer)


def colour_at(explorer, x, y):
    read = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
    return explorer.locator(".fw-portrait").evaluate(read, [x, y])


def as_shown(explorer, model):
    """The model at the page's values, and the page's start."""
    setting = result(explorer)["setting"]
    values = dict(zip(description(explorer)["parameters"], setting["values"], strict=True))
    model = model.at({name: values[pretty(name)] for name in model.parameters})
    return model, dict(zip(model.variables, setting["start"], strict=True))


def same_run(explorer, model):
    run, (model, start) = result(explorer)["run"], as_shown(explorer, model)
    assert run["stopped"] is None
    for k in (len(run["t"]) // 5, len(run["t"]) // 2, -1):
        end = model.simulate(start, run["t"][k], points=2).end
        np.testing.assert_allclose(np.exp(run["logs"][k]), list(end.values()), rtol=1e-4, atol=1e-9)


def agree(explorer, model):
    """The curve and the equilibria in the page are those that Python finds."""
    same_run(explorer, model)
    marked, exact = (
        result(explorer)["equilibria"],
        as_shown(explorer, model)[0].equilibria(),
    )
    assert len(marked) == len(exact)
    for e in exact:
        point = np.array(list(e.point.values()), float)
        (found,) = (f for f in marked if np.allclose(f["point"], point, 1e-6, 0))
        assert found["stability"] == e.stability.replace("marginal", "undecided")
