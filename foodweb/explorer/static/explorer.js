// One explorer: its controls and its view, all drawn from one state.

import { createBoxes, createPresets, createSliders } from "./controls.js";
import { prepare } from "./description.js";
import { add, setText } from "./dom.js";
import { createSharing } from "./sharing.js";
import { matches } from "./state.js";
import { createView } from "./view.js";

// `onChange(state)` is called when a reader changes the state. A page also gives `linkTo(explorer, state)`.
// The explorer shows nothing until its first `load`.
export function createExplorer(root, description, { onChange, linkTo }) {
  const spec = prepare(description);
  const explorer = { root, spec, state: null, links: [], load, change, replace, note };

  root.textContent = "";
  root.classList.add("fw-started");
  root.classList.toggle("fw-brief", spec.brief);
  root.setAttribute("role", "group");
  root.setAttribute("aria-label", "Explorer");
  root.tabIndex = -1;
  const notice = add(root, "p", "fw-note");
  notice.setAttribute("role", "status");
  const body = add(root, "div", "fw-view");
  const controls = [createPresets(body, explorer), createSliders(body, explorer)];
  const draw = createView(body, explorer);
  const foot = add(body, spec.brief ? "details" : "div", "fw-foot");
  if (spec.brief) add(foot, "summary", "", "Other values, and a copy of this state");
  controls.push(createSharing(foot, explorer, linkTo), createBoxes(foot, explorer));

  // With `afresh`, whatever is half typed or was refused goes too.
  function show(state, afresh) {
    const isNew = !explorer.state || !matches(explorer.state, state);
    explorer.state = state;
    note("");
    for (const showControl of controls) showControl(state, afresh);
    if (isNew) draw(state);
  }

  // Show a state that came from the address or from Python.
  function load(state) {
    show(state, true);
  }

  // A reader changes a part of the state.
  function change(state) {
    show(state, false);
    onChange(state);
  }

  // A reader replaces the whole state.
  function replace(state) {
    show(state, true);
    onChange(state);
  }

  function note(text) {
    setText(notice, text);
  }

  return explorer;
}
