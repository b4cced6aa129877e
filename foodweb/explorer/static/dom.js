// Making elements. Text only ever enters a page through textContent, and so is never markup.

export function add(parent, tag, className = "", text = "") {
  const element = Object.assign(document.createElement(tag), { className, textContent: text });
  return parent.appendChild(element);
}

export function addButton(parent, text, onPress) {
  const button = add(parent, "button", "fw-button", text);
  button.type = "button";
  button.addEventListener("click", onPress);
  return button;
}

// A browser would otherwise put back a control's old value on Back, and tell no one.
export function addControl(parent, tag, label, properties = {}) {
  const control = Object.assign(add(parent, tag), properties);
  control.setAttribute("autocomplete", "off");
  control.setAttribute("aria-label", label);
  return control;
}

// A screen reader would repeat a text that is set again.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
