// What is too wide for the page shrinks a little, or scrolls and says so.
const PAPER = 680; // the width of a printed page's text, in pixels
const SMALLEST = 0.8; // of a formula's size
const SCROLLERS = ".fw-scroll, .pst-scrollable-table-container, .output.text_html:has(table)";

let onPaper = false;

// Shrink each formula that nearly fits. A wider one keeps its size and scrolls, but on paper it shrinks too.
export function fit(formulas) {
  const boxes = formulas.filter((formula) => formula.closest("article")).map(boxOf);
  for (const box of boxes) {
    box.dataset.size ??= box.style.fontSize;
    box.style.fontSize = box.dataset.size;
    box.classList.remove("fw-wide");
  }
  const scales = boxes.map(scaleToFit);
  boxes.forEach((box, k) => {
    const size = parseFloat(box.dataset.size) || 100;
    if (scales[k] < SMALLEST && !onPaper) box.classList.add("fw-wide");
    else if (scales[k] < 1) box.style.fontSize = `${0.98 * scales[k] * size}%`;
  });
  const tables = new Set(boxes.map((box) => box.closest("table")?.closest(SCROLLERS)).filter(Boolean));
  markScrollers([...boxes, ...tables]);
}

// The element that is shrunk, or that scrolls: the formula's own, if it has one to itself.
function boxOf(formula) {
  const own = formula.closest(".math");
  return own?.querySelectorAll("mjx-container, .fw-blank").length === 1 ? own : formula;
}

function scaleToFit(box) {
  const room = box.closest("p, li, td, th, summary, div, section, article");
  if (room.matches("td, th") || !box.checkVisibility()) return 1; // a table scrolls as a whole
  // A numbered formula takes the whole line, and only the table inside it knows how much it needs.
  const width = box.querySelector("[width='full'] > mjx-math > mjx-mtable, mjx-math:not([width='full'] > *)")?.offsetWidth;
  const beyondPaper = onPaper ? Math.max(0, room.closest("article").clientWidth - PAPER) : 0;
  const { paddingLeft, paddingRight } = getComputedStyle(room);
  const margin = parseFloat(paddingLeft) + parseFloat(paddingRight) + (box === room ? 0 : 8);
  const available = room.clientWidth - beyondPaper - margin + 1;
  return width && available > 0 ? available / width : 1;
}

// A keyboard stops only at what it can scroll, and a table says when it has more columns.
function markScrollers(boxes) {
  const shown = boxes.filter((box) => box.checkVisibility());
  const scrolls = shown.map((box) => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX === "auto");
  shown.forEach((box, k) => {
    if (scrolls[k]) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
    if (box.querySelector("table")) box.classList.toggle("fw-wide", scrolls[k]);
  });
}

export function refit(element) {
  fit([...element.querySelectorAll("mjx-container")]);
  markScrollers([...element.querySelectorAll(SCROLLERS)]);
}

export function fitToPaper(article, paper) {
  onPaper = paper;
  refit(article);
}

// Measure again when the page's width changes, and when a fold shows more.
export function keepFitted(article) {
  let width;
  let waiting;
  const refitSoon = () => { // however many folds open at once, the page is measured once
    cancelAnimationFrame(waiting);
    waiting = requestAnimationFrame(() => refit(article));
  };
  new ResizeObserver(() => {
    if (article.clientWidth !== width) refitSoon();
    width = article.clientWidth;
  }).observe(article);
  article.addEventListener("toggle", (event) => event.target.open && refitSoon(), true);
}
