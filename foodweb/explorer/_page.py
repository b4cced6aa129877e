"""An explorer in a web page: its element, and a small one cut from a notebook's."""

import html
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from foodweb.errors import FoodwebError


def element(spec: dict[str, Any]) -> str:
    """The HTML that the page's script turns into an explorer."""
    stored = html.escape(json.dumps(spec, ensure_ascii=False))
    waiting = "Run this cell, or enable JavaScript, to start the explorer."
    if spec.get("brief"):
        waiting = "Enable JavaScript to see the explorer."
    return f'<div class="fw-explorer" data-spec="{stored}">{waiting}</div>'


def excerpt(
    notebook: Mapping[str, Any], preset: str, prediction: str, sliders: Sequence[str]
) -> str:
    """HTML for the explorer that has this preset and this prediction, with only some sliders.

    It is enough that the preset's name contains `preset`, and the source `prediction`.
    """
    found = [
        (spec, chosen, condition)
        for spec in _descriptions(notebook)
        for chosen in spec["presets"]
        for condition in spec["predictions"]
        if preset in chosen["name"] and prediction in condition["source"]
    ]
    if len(found) != 1:
        raise FoodwebError(
            f"{len(found)} explorers have a preset {preset!r} and a prediction {prediction!r}"
        )
    spec, chosen, condition = found[0]
    controls = {slider["name"]: slider for slider in spec["sliders"]}
    if missing := [name for name in sliders if name not in controls]:
        raise FoodwebError(f"the explorer has no slider for {', '.join(missing)}")
    changes = {
        "brief": True,
        "opening": chosen["setting"],
        "along": None,
        "presets": [],
        "predictions": [condition | {"source": prediction}],
        "sliders": [controls[name] for name in sliders],
    }
    return element(spec | changes)


def _descriptions(notebook: Mapping[str, Any]) -> list[dict[str, Any]]:
    outputs = (output for cell in notebook["cells"] for output in cell.get("outputs", []))
    pages = "".join("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    stored = re.findall('<div class="fw-explorer" data-spec="([^"]*)"', pages)
    return [json.loads(html.unescape(text)) for text in stored]
