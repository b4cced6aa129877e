// "Copy link" and "Copy as Python". The text is shown too, since a browser may refuse its clipboard.

import { add, addButton, addControl } from "./dom.js";
import { asPython } from "./python.js";

// A notebook has no `linkTo`, and a description from an earlier release has no Python. Returns show().
export function createSharing(parent, explorer, linkTo) {
  const row = add(parent, "div", "fw-sharing");
  const outcome = Object.assign(document.createElement("span"), { role: "status" });
  const copied = addControl(parent, "textarea", "The text to copy", { readOnly: true, hidden: true });
  copied.className = "fw-copied";

  async function copy(text, rows) {
    Object.assign(copied, { value: text, hidden: false, rows });
    try {
      await navigator.clipboard.writeText(text);
      outcome.textContent = "Copied.";
    } catch {
      copied.select();
      outcome.textContent = document.execCommand("copy") ? "Copied." : "Copy the selected text.";
    }
  }

  if (linkTo) addButton(row, "Copy link", () => copy(linkTo(explorer, explorer.state), 3));
  if (explorer.spec.python) {
    addButton(row, "Copy as Python", () => {
      const code = asPython(explorer.spec, explorer.state);
      copy(code, code.split("\n").length);
    });
  }
  row.append(outcome);

  return function show() {
    copied.hidden = true;
    outcome.textContent = "";
  };
}
