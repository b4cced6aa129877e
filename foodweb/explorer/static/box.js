// A box in which a number is typed. A refused entry stays, with the reason beside it, and changes nothing.

import { add, addControl, setText } from "./dom.js";
import { Refusal } from "./numbers.js";

// `read(entry)` returns the entry's plain text, or throws a Refusal. Returns show(text, afresh).
export function addBox(parent, { caption, label, read, onAccept }) {
  const field = add(parent, "label", "fw-field");
  add(field, "span", "", caption);
  const input = addControl(field, "input", label, { type: "text", spellcheck: false, enterKeyHint: "done" });
  input.setAttribute("autocapitalize", "off");
  const reason = add(parent, "span", "fw-refusal");
  reason.setAttribute("role", "alert");
  let shown = null;

  function complain(message) {
    setText(reason, message);
    input.setAttribute("aria-invalid", String(Boolean(message)));
    input.setAttribute("aria-description", message);
  }

  function put(text) {
    shown = input.value = text;
    input.style.setProperty("--fw-characters", text.length);
    complain("");
  }

  function accept() {
    let text;
    try {
      text = read(input.value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      complain(error.message);
      return;
    }
    put(text);
    onAccept(text);
  }

  const acceptEdit = () => (input.value === shown ? complain("") : accept());
  input.addEventListener("change", acceptEdit);
  input.addEventListener("blur", acceptEdit);
  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") accept();
    if (key === "Escape") put(shown);
  });

  return function show(text, afresh) {
    if (afresh || text !== shown) put(text);
  };
}
