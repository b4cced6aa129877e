/* global fitMathematics */
// Paper is light, and its only folds are code and whole proofs. Afterwards the page is as the reader left it.
function openForPrinting() {
  const closed = document.querySelectorAll("article details:not([open], .fw-code, .fw-proof, .tag_hide-input > *)");
  for (const fold of closed) fold.open = true;
  const { dataset } = document.documentElement;
  const theme = dataset.theme;
  dataset.theme = "light";
  fitMathematics({ paper: true });
  const restore = () => {
    for (const fold of closed) fold.open = false;
    dataset.theme = theme;
    fitMathematics();
  };
  window.addEventListener("afterprint", restore, { once: true });
}

window.addEventListener("beforeprint", openForPrinting);
