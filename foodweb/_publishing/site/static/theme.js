// Small repairs to the theme.

export function mendTheme() {
  // The theme and myst-nb give these a name that differs from their label.
  for (const button of document.querySelectorAll(".search-button-field, details.hide > summary")) {
    button.removeAttribute("aria-label");
  }
  // On a phone the contents lie over the text, and would stay there after a choice.
  for (const contents of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    contents.addEventListener("click", (event) => event.target.closest("a[href]") && contents.close());
  }
}
