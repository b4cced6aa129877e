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
const showFormulas = () => root.classList.remove("fw-starting");
// If MathJax never starts, LaTeX is better than nothing.
window.addEventListener("load", () => setTimeout(showFormulas, 2000));

document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article, .bd-search-container");
  const folds = [...(article?.querySelectorAll("details") ?? [])];
  setProofsAside();
  MathJax.startup.promise?.then(() => {
    findFormulas(document.body);
    showFormulas();
    mendMenu();
  });
  startFilter();
  offerCitations();
  saveDownloads();
  mendTheme();
  if (article) {
    keepPlace(article, folds);
    keepFitted(article);
    preparePrinting(article);
  }
});
