// "See it run": a link from a refuted claim's card to an explorer that has the same equations.

import { stateShowing } from "./counterexamples.js";
import { add } from "./dom.js";

// An explorer with noise runs other equations. A missing bifurcation shows only along its own parameter.
function canShow(spec, { equations, along }) {
  const hasSlider = !along || spec.sliders.some(({ name }) => name === along);
  return spec.equations === equations && !spec.noise && hasSlider;
}

function addLink(card, explorer, example, { linkTo, onFollow }) {
  const state = stateShowing(explorer.spec, example);
  const line = Object.assign(document.createElement("p"), { className: "fw-run-line" });
  const link = add(line, "a", "fw-run", "See it run");
  link.href = linkTo?.(explorer, state) ?? "#";
  card.querySelector(".fw-head").after(line);
  explorer.links.push(line);

  link.addEventListener("click", (event) => {
    if (linkTo && (event.ctrlKey || event.metaKey || event.shiftKey)) return; // a new tab or window
    event.preventDefault();
    onFollow?.(linkTo(explorer, state));
    explorer.replace(state);
    explorer.note("This state is the counterexample on the card that you followed.");
    explorer.root.focus({ preventScroll: true });
    explorer.root.scrollIntoView({ behavior: "instant" });
  });
}

// Link each card in `scope` that has no link yet. A page gives `linkTo(explorer, state)` and `onFollow(address)`.
export function linkCards(scope, explorers, page = {}) {
  for (const card of scope.querySelectorAll(".fw-claim[data-counterexample]:not(:has(.fw-run))")) {
    const example = JSON.parse(card.dataset.counterexample);
    const fitting = explorers.filter(({ spec }) => canShow(spec, example));
    // One with a prediction says the most.
    const explorer = fitting.find(({ spec }) => spec.predictions.length) ?? fitting[0];
    if (explorer) addLink(card, explorer, example, page);
  }
}
