// The anywidget entry point: redraw whenever the setting changes, and tell the kernel of a new start.

import { createView } from "./view.js";

export default {
  render({ model, el }) {
    el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes Enter and the arrow keys
    const draw = createView(el, model.get("spec"), (changes) => {
      model.set("setting", { ...model.get("setting"), ...changes });
      model.save_changes();
    });
    const redraw = () => draw(model.get("setting"));
    model.on("change:setting", redraw);
    redraw();
    return () => model.off("change:setting", redraw);
  },
};
