// What is said beside the pictures: the verdicts, the warnings and the small print.

import { add, setText } from "./dom.js";
import { describePoint, short } from "./numbers.js";
import { compare } from "./predictions.js";

const ROUGH = "The rates here are too fast for the steps of a run with noise, so this path is only rough.";

// The sentences, as {text, className}. `omissions` say what a picture could not show.
export function verdicts(spec, { values }, run, equilibria, omissions) {
  const warnings = [...omissions];
  if (run.rough) warnings.unshift(ROUGH);
  if (run.stopped) warnings.unshift(`Cannot integrate past t = ${short(run.t.at(-1) ?? 0, 3)}: ${run.stopped}.`);
  const comparisons = spec.predictions.flatMap((prediction) => compare(spec, prediction, equilibria, values));
  return [
    ...warnings.map((text) => ({ text, className: "fw-warning" })),
    ...comparisons.map(({ text, wrong }) => ({ text, className: wrong ? "fw-prediction fw-disagree" : "fw-prediction" })),
  ];
}

export function smallPrint(spec, { start }, run, equilibria, centre) {
  if (spec.driven) {
    return "The equations depend on t, so no equilibria are marked. A pulse shorter than 1/400 of the run can be missed.";
  }
  const stable = equilibria.filter(({ stability }) => stability === "stable").length;
  const notes = [`Equilibria found here: ${equilibria.length}, with ${stable || "none"} stable.`];
  if (spec.noise) {
    notes.push("The dots and their stability are those of the model without noise. With noise, a path can leave a stable one.");
  }
  const positive = equilibria.filter(({ face }) => face.length === start.length);
  if (run.noisy && positive.length > 1 && spec.noise.includes("s[")) {
    notes.push(`The noise refers to ${describePoint(centre)}, the positive equilibrium nearest to the start.`);
  }
  if (spec.switches !== "[]") {
    notes.push("The equations have a threshold. A state of rest on it is not marked, and a visit beyond it shorter than 1/400 of the run can be missed.");
  }
  return notes.join(" ");
}

// Otherwise what is below the list would jump to and fro during a drag. If it scrolls, the keyboard reaches it.
function neverShrink(list) {
  let width = null;
  new ResizeObserver(() => {
    const isNewWidth = width !== null && width !== list.offsetWidth;
    width = list.offsetWidth;
    if (isNewWidth) requestAnimationFrame(() => (list.style.minHeight = ""));
    else list.style.minHeight = `${list.getBoundingClientRect().height}px`;
    if (list.scrollHeight > list.clientHeight) list.tabIndex = 0;
    else list.removeAttribute("tabindex");
  }).observe(list);
}

// Returns say(sentences).
export function createMessages(parent) {
  const list = add(parent, "div", "fw-messages");
  list.setAttribute("aria-live", "polite");
  neverShrink(list);

  return function say(sentences) {
    while (list.children.length > sentences.length) list.lastChild.remove();
    sentences.forEach(({ text, className }, k) => {
      const line = list.children[k] ?? add(list, "p");
      line.className = className;
      setText(line, text);
    });
  };
}
