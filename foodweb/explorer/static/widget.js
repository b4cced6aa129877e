// The entry point of a live notebook, for anywidget: an explorer whose state the kernel shares.

import { linkCards } from "./cards.js";
import { add } from "./dom.js";
import { createExplorer } from "./explorer.js";
import { matches, openingState } from "./state.js";

const LOOK_EVERY = 1000; // milliseconds; a card appears whenever its cell is run

export default {
  render({ model, el }) {
    el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes Enter and the arrow keys
    el.classList.add("fw-widget");
    const explorer = createExplorer(add(el, "div", "fw-explorer"), model.get("spec"), {
      onChange(state) {
        model.set("state", state);
        model.save_changes();
      },
    });

    function follow() {
      const state = { ...openingState(explorer.spec), ...model.get("state") };
      if (!explorer.state || !matches(explorer.state, state)) explorer.load(state);
    }
    model.on("change:state", follow);
    follow();

    const timer = setInterval(() => {
      if (el.isConnected) linkCards(el.closest(".jp-Notebook") ?? document, [explorer]);
    }, LOOK_EVERY);

    return () => {
      model.off("change:state", follow);
      clearInterval(timer);
      explorer.links.forEach((link) => link.remove());
    };
  },
};
