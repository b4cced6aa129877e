// The errata's controls choose among its rows.
function filterErrata(form) {
  const { paper, verdict, roots } = form.elements;
  const rows = [...form.parentElement.querySelectorAll(".fw-erratum")];
  for (const row of rows) {
    row.hidden =
      !["", row.dataset.paper].includes(paper.value) ||
      !["", row.dataset.verdict].includes(verdict.value) ||
      (roots.checked && row.classList.contains("fw-consequence"));
  }
  for (const section of form.parentElement.querySelectorAll("section")) {
    section.hidden = !section.querySelector(".fw-erratum:not([hidden])");
  }
  const shown = rows.filter((row) => !row.hidden).length;
  form.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
}

window.addEventListener("pageshow", () => {
  for (const form of document.querySelectorAll(".fw-filter")) {
    form.hidden = false;
    form.onchange = () => filterErrata(form);
    form.onsubmit = (event) => event.preventDefault();
    filterErrata(form);
  }
});
