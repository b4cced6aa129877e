"""The explorers of the built site, as a reader drags their sliders."""

from pathlib import Path

import numpy as np

from foodweb._publishing.execution import chapters
from tools.browser import chromium

# A redraw lasts from an input event until the canvases have been rasterised. The diagram then
# follows in slices; a pause is the longest that one of them keeps a new event waiting.
_DRAG = """async root => {
  const times = {redraw: [], diagram: [], pause: []};
  for (const slider of root.querySelectorAll("input[type=range]")) {
    [...root.querySelectorAll("button")].find(b => b.textContent === "Reset").click();
    for (let k = 0; k <= 20; k++) {
      const began = performance.now();
      slider.value = k / 20;
      slider.dispatchEvent(new Event("input"));
      for (const canvas of root.querySelectorAll(".fw-panel > canvas")) {
        canvas.getContext("2d").getImageData(0, 0, 1, 1);
      }
      times.redraw.push(performance.now() - began);
    }
    const released = performance.now();
    while (root.querySelector("[aria-busy=true]")) {
      const asked = performance.now();
      await new Promise(resolve => setTimeout(resolve));
      times.pause.push(performance.now() - asked);
    }
    times.diagram.push(performance.now() - released);
  }
  return times;
}"""


def redraw(site: Path = Path("_build/html/book")) -> None:
    """Drag every slider of every explorer in the built site. The target is 33 ms."""
    from playwright.sync_api import sync_playwright

    site = site.resolve()
    if not site.is_dir() or not chromium():
        print("redraw: needs Chromium, and `make book` first")
        return
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        for name in ["index", *chapters()]:
            page.goto((site / f"{name}.html").as_uri())
            page.evaluate("MathJax.startup.promise")
            page.wait_for_function("!document.querySelector('.fw-explorer [aria-busy=true]')")
            drags = [explorer.evaluate(_DRAG) for explorer in page.locator(".fw-explorer").all()]
            times = {key: [t for drag in drags for t in drag[key]] for key in drags[0]}
            median, most, worst = np.percentile(times["redraw"], [50, 95, 100])
            print(
                f"redraw, {name}: median {median:.0f} ms, 95% {most:.0f}, worst {worst:.0f}; "
                f"the diagram follows within {max(times['diagram']):.0f} ms, "
                f"with pauses of at most {max(times['pause'], default=0):.0f}"
            )
