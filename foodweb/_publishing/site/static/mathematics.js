// A chapter has over a thousand formulas. Each gives way to a blank, and is typeset when the reader nears it.
import { fit } from "./fitting.js";

// A formula that defines a command changes those after it, and numbered ones are counted in order.
const DEFINES = /\\((re)?new(command|environment|tagform|extarrow)|def|let|Declare\w+|definecolor|usetagform)(?![a-z])/i;
const NUMBERED = /\\(label|ref|eqref)\b|\\begin\s*\{(equation|(fl)?align|x*alignat|gather|multline|eqnarray|(sub)?numcases)\}/;

const sources = new Map(); // the LaTeX of each blank
const proofs = new Map(); // the content of each proof that has not been opened
let started = false;

const nearby = new IntersectionObserver(
  (entries) => typeset(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target)),
  { rootMargin: "75% 0px" },
);

// Put blanks in place of the formulas within an element.
export function findFormulas(element) {
  started = true;
  const page = MathJax.startup.document;
  page.reset();
  page.findMath({ elements: [element] });
  const found = [...page.math].filter((item) => !item.typesetRoot);
  page.math.remove(...found);

  const range = new Range();
  const blanks = [];
  for (const item of found.reverse()) { // from the end, so that the earlier positions stay true
    const isEscape = item.display === null; // such as \$
    const standIn = isEscape ? Object.assign(document.createElement("span"), { textContent: item.math }) : blankFor(item);
    range.setStart(item.start.node, item.start.n);
    range.setEnd(item.end.node, item.end.n);
    range.deleteContents();
    range.insertNode(standIn);
    if (!isEscape) blanks.unshift(standIn);
  }
  for (const blank of blanks) nearby.observe(blank);

  const lastDefinition = blanks.findLastIndex((blank) => DEFINES.test(sources.get(blank)));
  typeset(blanks.filter((blank, k) => k <= lastDefinition || NUMBERED.test(sources.get(blank))));
}

// A box of about the formula's size, so that little moves when it is filled.
function blankFor({ math, display, start, end }) {
  const blank = document.createElement("span");
  blank.className = "fw-blank";
  blank.role = "math";
  blank.ariaLabel = math;
  if (display) {
    const rows = math.split("\\\\").length;
    blank.style.cssText = `display:block;height:${1.5 * rows + 1.5}em`;
  } else {
    const letters = math.replace(/\\[a-z]+/gi, "x").replace(/[\s{}^_]/g, "").length;
    blank.style.width = `${0.55 * letters}em`;
  }
  sources.set(blank, start.delim + math + end.delim);
  return blank;
}

function typeset(candidates) {
  const blanks = candidates.filter((blank) => sources.has(blank));
  if (!blanks.length) return;
  const holders = blanks.map((blank) => {
    const holder = Object.assign(document.createElement("span"), { textContent: sources.get(blank) });
    sources.delete(blank);
    nearby.unobserve(blank);
    blank.replaceWith(holder);
    attachPunctuation(holder, blank.style.display === "block");
    return holder;
  });
  // This is done on return, unless the reader has just asked the menu for a part that is still to be loaded.
  const done = MathJax.typesetPromise(holders);
  const fitThese = () => fit(holders.map((holder) => holder.querySelector("mjx-container")).filter(Boolean));
  if (holders.at(-1).firstElementChild) fitThese();
  else done.then(fitThese);
}

export function typesetAll() {
  typeset([...sources.keys()].reverse());
}

// Keep punctuation on the same line as the formula that it follows.
function attachPunctuation(holder, isDisplayed) {
  const formula = !holder.nextSibling && holder.parentElement.matches("span.math") ? holder.parentElement : holder;
  const next = formula.nextSibling;
  const marks = next?.nodeType === Node.TEXT_NODE && next.data.match(/^[.,;:?!)”’]+/);
  if (marks && !isDisplayed) {
    next.splitText(marks[0].length);
    formula.append(next);
    formula.style.whiteSpace = "nowrap";
  }
}

// A proof can hold hundreds of formulas, so it stays out of the page until its fold is opened.
export function setProofsAside() {
  for (const fold of document.querySelectorAll(".fw-proof")) {
    const content = new DocumentFragment();
    content.append(...[...fold.children].slice(1));
    proofs.set(fold, content);
    fold.addEventListener("toggle", () => unpackProof(fold));
  }
}

export function unpackProof(fold) {
  if (!proofs.has(fold)) return;
  fold.append(proofs.get(fold));
  proofs.delete(fold);
  if (started) findFormulas(fold); // otherwise the first search of the page will
}

// Whether a proof defines a letter that is used outside it.
export function holdsDefinitions(fold) {
  const outline = fold.parentElement.querySelectorAll(":scope > :not(details)");
  const deferred = [...outline].some((part) => part.textContent.includes("whole proof gives"));
  return deferred || Boolean((proofs.get(fold) ?? fold).querySelector(".fw-code"));
}

// The menu that a right click on a formula opens.
export function mendMenu() {
  const { menu } = MathJax.startup.document.menu;
  menu.findID("Accessibility", "A11yLanguage").hide(); // the site carries the rules for English speech only
  if (location.protocol === "file:") { // where a page cannot fetch those rules
    for (const item of ["Activate", "Collapsible"]) menu.findID("Accessibility", item).hide();
  }
  // MathJax loses the formulas that it has typeset when one of these is switched on, but it starts well with them.
  for (const setting of ["explorer", "collapsible"]) menu.pool.lookup(setting).registerCallback(() => location.reload());
}
