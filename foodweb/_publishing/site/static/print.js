// Paper is light, and has every formula. Its only folds are code, and whole proofs on which nothing outside them
// depends. Afterwards the page is as the reader left it.
import { fitToPaper } from "./fitting.js";
import { holdsDefinitions, typesetAll, unpackProof } from "./mathematics.js";

function openForPrinting(article) {
  const opened = [];
  const open = (fold) => {
    fold.open = true;
    opened.push(fold);
  };
  for (const proof of article.querySelectorAll(".fw-proof")) {
    if (!proof.open && holdsDefinitions(proof)) open(proof);
    if (proof.open) unpackProof(proof);
  }
  const closed = "details:not([open], .fw-code, .fw-proof, .tag_hide-input > *), .fw-proof[open] .fw-code:not([open])";
  article.querySelectorAll(closed).forEach(open);

  const { dataset } = document.documentElement;
  const theme = dataset.theme;
  dataset.theme = "light";
  typesetAll();
  fitToPaper(article, true);

  const restore = () => {
    for (const fold of opened) fold.open = false;
    dataset.theme = theme;
    fitToPaper(article, false);
  };
  window.addEventListener("afterprint", restore, { once: true });
}

export function preparePrinting(article) {
  window.addEventListener("beforeprint", () => openForPrinting(article));
  matchMedia("print").addEventListener("change", (media) => media.matches && typesetAll());
  // A printer does not wait for a font that no formula has needed so far.
  MathJax.startup.promise?.then(() => {
    MathJax.startup.document.addStyleSheet();
    for (const font of document.fonts) {
      if (font.family.includes("MJX")) font.load();
    }
  });
}
