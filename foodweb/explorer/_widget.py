"""An explorer's controls as ipywidgets, for a live notebook."""

import math
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from foodweb.explorer._scripts import STYLE_SHEET, WIDGET_SCRIPT


class _View(anywidget.AnyWidget):
    _esm = WIDGET_SCRIPT
    _css = STYLE_SHEET
    spec = traitlets.Dict().tag(sync=True)
    setting = traitlets.Dict().tag(sync=True)


def displayed(spec: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The widget's MIME bundle, and the metadata without which Colab does not load the view."""
    box = widget(spec)
    _, metadata = box.children[-1]._repr_mimebundle_()
    return box._repr_mimebundle_(), metadata


def widget(spec: dict[str, Any]) -> widgets.VBox:
    """Sliders and buttons above the same view that the static page draws."""
    opening = spec["opening"] | {"log": False, "seed": 1}
    view = _View(spec=spec, setting=opening)
    sliders = {item["index"]: _slider(item, opening["values"]) for item in spec["sliders"]}
    log = widgets.Checkbox(description="Log scale", indent=False)

    def update(**changes: Any) -> None:
        view.setting = view.setting | changes

    def moved(_: object) -> None:
        values = list(view.setting["values"])
        for k, slider in sliders.items():
            if not math.isclose(slider.value, values[k]):  # the browser echoes a value, rounded
                values[k] = slider.value
        update(values=values)

    def load(setting: dict[str, Any]) -> None:
        with view.hold_sync():
            for index, slider in sliders.items():
                slider.value = setting["values"][index]
            log.value = setting.get("log", log.value)
            update(**setting)

    def button(text: str, action: Any) -> widgets.Button:
        made = widgets.Button(description=text, layout={"width": "auto"})
        made.on_click(lambda _: action())
        return made

    for slider in sliders.values():
        slider.observe(moved, "value")
    log.observe(lambda change: update(log=change["new"]), "value")
    buttons = [button(p["name"], lambda p=p: load(p["setting"])) for p in spec["presets"]]
    buttons.append(button("Reset", lambda: load(opening)))
    if spec["noise"]:
        buttons.append(button("New sample", lambda: update(seed=view.setting["seed"] + 1)))
    wrap = {"flex_flow": "row wrap"}
    rows = [
        widgets.HBox(list(sliders.values()), layout=wrap),
        widgets.HBox([*buttons, log], layout=wrap),
    ]
    return widgets.VBox([*rows, view])


def _slider(item: dict[str, Any], values: list[float]) -> Any:
    kind = widgets.FloatSlider
    low, high = item["low"], item["high"]
    if item["log"]:
        kind, low, high = widgets.FloatLogSlider, math.log10(low), math.log10(high)
    return kind(
        value=values[item["index"]],
        min=low,
        max=high,
        step=None,  # with steps, the browser would move a preset to the nearest one
        description=item["label"],
        readout_format=".4g",
        style={"description_width": "15em"},
        layout={"width": "32em"},
    )
