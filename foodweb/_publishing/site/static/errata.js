// The errata's controls choose among its rows. The choice is kept in the address, so it can be sent to someone.
import { refit } from "./fitting.js";

let form;

function applyFilter() {
  const { paper, verdict, roots } = form.elements;
  const list = form.parentElement;
  const rows = [...list.querySelectorAll(".fw-erratum")];
  for (const row of rows) {
    row.hidden =
      !["", row.dataset.paper].includes(paper.value) ||
      !["", row.dataset.verdict].includes(verdict.value) ||
      (roots.checked && row.matches(".fw-consequence:not([data-headline])"));
  }
  for (const section of list.querySelectorAll("section")) {
    section.hidden = !section.querySelector(".fw-erratum:not([hidden])");
  }
  const shown = rows.filter((row) => !row.hidden).length;
  form.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
  refit(list);
}

function readAddress() {
  const query = new URLSearchParams(location.search);
  for (const choice of form.querySelectorAll("select")) {
    choice.value = query.get(choice.name) ?? "";
    if (choice.selectedIndex < 0) choice.value = "";
  }
  form.elements.roots.checked = query.has("roots");
  applyFilter();
}

function writeAddress() {
  const address = new URL(location.href);
  address.search = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  history.replaceState(history.state, "", address);
  applyFilter();
}

// A link to a row that the filter hides lifts the filter.
export function showErratum(target) {
  if (form && target.closest(".fw-errata [hidden]")) {
    form.reset();
    writeAddress();
  }
}

export function startFilter() {
  form = document.querySelector(".fw-filter");
  if (!form) return;
  form.hidden = false;
  form.autocomplete = "off"; // the address decides, and not the browser's memory
  form.addEventListener("change", writeAddress);
  form.addEventListener("submit", (event) => event.preventDefault());
  window.addEventListener("popstate", readAddress);
  readAddress();
}
