window.addEventListener("load", () => {
  // The theme and myst-nb give these a name that differs from their label.
  for (const button of document.querySelectorAll(".search-button-field, details.hide > summary")) button.removeAttribute("aria-label");
});
