/* global reveal */
const PAPER = 680; // the width of a printed page's text, in pixels

// Keep punctuation on the same line as the formula that it follows.
function attachPunctuation(root) {
  for (const formula of root.querySelectorAll("article span.math")) {
    const next = formula.nextSibling;
    if (next?.nodeType === Node.TEXT_NODE && /^[.,;:)]/.test(next.data)) {
      next.splitText(1);
      formula.append(next);
      formula.style.whiteSpace = "nowrap";
    }
  }
}

// Shrink a formula that nearly fits. A wider one keeps its size and scrolls, but on paper it shrinks too.
function fitMathematics({ paper } = {}) {
  const boxes = [...document.querySelectorAll("article mjx-container")].map((formula) => {
    const box = formula.closest(".math") ?? formula;
    box.style.fontSize = box.dataset.size ??= box.style.fontSize;
    box.classList.remove("fw-wide");
    return box;
  });
  const scales = boxes.map((box) => {
    const room = box.closest("p, li, td, summary, div");
    const margin = box === room ? 0 : 8;
    const width = box.querySelector("mjx-math")?.offsetWidth;
    const available = room.clientWidth - (paper ? Math.max(0, room.closest("article").clientWidth - PAPER) : 0);
    const inTable = room.tagName === "TD"; // which scrolls as a whole
    return width && available > 0 && !inTable ? (available - margin + 1) / width : 1;
  });
  boxes.forEach((box, k) => {
    if (scales[k] < 0.85 && !paper) box.classList.add("fw-wide");
    else if (scales[k] < 1) box.style.fontSize = `${0.98 * scales[k] * (parseFloat(box.dataset.size) || 100)}%`;
  });
  // A keyboard stops only at what it can scroll.
  const scrollable = [...document.querySelectorAll("article :is(.math, mjx-container, .fw-scroll, pre)")];
  const scrolls = scrollable.map((box) => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX === "auto");
  scrollable.forEach((box, k) => (scrolls[k] ? (box.tabIndex = 0) : box.removeAttribute("tabindex")));
}

// However many folds open at once, the page is measured once.
let waiting;
function refit() {
  cancelAnimationFrame(waiting);
  waiting = requestAnimationFrame(() => fitMathematics());
}

// A proof can hold hundreds of formulas, so it stays out of the page until its fold is opened.
function deferProof(fold) {
  const body = [...fold.children].slice(1);
  for (const part of body) part.remove();
  const restore = async () => {
    fold.append(...body);
    await (MathJax.startup.promise = MathJax.startup.promise.then(() => MathJax.typesetPromise([fold])));
    attachPunctuation(fold);
    refit();
  };
  fold.addEventListener("toggle", restore, { once: true });
}

document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".fw-proof").forEach(deferProof));

window.addEventListener("load", async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  attachPunctuation(document);
  fitMathematics();
  reveal(location.hash); // only now has the page its final height
  window.addEventListener("resize", refit);
  document.addEventListener("toggle", refit, true);
});
