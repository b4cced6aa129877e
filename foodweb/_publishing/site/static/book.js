// What every page of the site runs.
import { offerCitations } from "./citations.js";
import { saveDownloads } from "./downloads.js";
import { startFilter } from "./errata.js";
import { keepFitted } from "./fitting.js";
import { findFormulas, setProofsAside, mendMenu } from "./mathematics.js";
import { keepPlace } from "./place.js";
import { preparePrinting } from "./print.js";
import { mendTheme } from "./theme.js";

const root = document.documentElement;
root.classList.add("fw-scripted", "fw-starting"); // the second hides LaTeX until it is found

document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article, .bd-search-container");
  const folds = [...(article?.querySelectorAll("details") ?? [])];
  setProofsAside();
  startFilter();
  offerCitations();
  saveDownloads();
  mendTheme();
  if (article) {
    keepPlace(article, folds);
    keepFitted(article);
    preparePrinting(article);
  }
  // If MathJax did not arrive, LaTeX is better than nothing.
  const found = MathJax.startup.promise?.then(() => findFormulas(document.body)).then(mendMenu);
  Promise.resolve(found).finally(() => root.classList.remove("fw-starting"));
});
