// The entry point of a static page: start its explorers, and tie them to its address and its cards.

import { linkCards } from "./cards.js";
import { createExplorer } from "./explorer.js";
import { addressOf, followAddress } from "./history.js";

function startPage() {
  const roots = [...document.querySelectorAll(".fw-explorer[data-spec]")];
  if (!roots.length) return;

  // The address that opens the page at one explorer, in some state.
  function linkTo(explorer, state) {
    const url = addressOf(explorers, explorers.map((each) => (each === explorer ? state : each.state)));
    url.hash = explorer.root.id;
    return url.href;
  }

  const explorers = roots.map((root, k) => {
    root.id = `fw-explorer-${k + 1}`;
    return createExplorer(root, JSON.parse(root.dataset.spec), { onChange: () => changed(), linkTo });
  });
  const changed = followAddress(explorers);
  // A new entry in the history lets Back return to the card.
  linkCards(document, explorers, { linkTo, onFollow: (address) => history.pushState(null, "", address) });
}

document.addEventListener("DOMContentLoaded", startPage);
