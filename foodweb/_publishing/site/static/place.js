// Back, Forward and a reload return to the same paragraph, with the same folds open. A new visit goes to its target.
//
// An entry of the history holds only a name. Its place is stored under that name, because by the time that
// we hear of Back, the entry that was left can no longer be changed.
import { showErratum } from "./errata.js";
import { unpackProof } from "./mathematics.js";
import { pin, watchPin } from "./pin.js";

const KEY = "foodwebVisit";
const READING_LINE = 70; // pixels from the window's top, just under the header
const WHOLE = "p, pre, tr, summary, h1, h2, h3, h4, h5, h6, div.math, svg, .fw-explorer"; // a place is never inside these

let article;
let folds;
let visit = null; // the name of the present entry
let place; // where the reader last was in it
let arrival;

// The block at the reading line, as the children that lead to it, and its height in the window.
function placeNow() {
  const reaches = (element) => element.checkVisibility() && element.getBoundingClientRect().bottom > READING_LINE;
  const path = [];
  let block = article;
  while (!block.matches(WHOLE) && !holdsText(block)) {
    const index = [...block.children].findIndex(reaches);
    if (index < 0) break;
    path.push(index);
    block = block.children[index];
  }
  const open = folds.flatMap((fold, index) => (fold.open ? [index] : []));
  return { path, top: block.getBoundingClientRect().top, open };
}

function holdsText(element) {
  return [...element.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
}

function returnTo({ path, top, open }) {
  folds.forEach((fold, index) => {
    fold.open = open.includes(index);
    if (fold.open) unpackProof(fold);
  });
  const block = path.reduce((parent, index) => parent.children[index] ?? parent, article);
  pin(() => window.scrollBy(0, block.getBoundingClientRect().top - top));
}

// Go to what the address points to. A card opens, and so does any fold that hides the target.
function goToTarget() {
  const target = targetOf(location.hash.slice(1));
  if (!target) return;
  showErratum(target);
  if (target.matches(".fw-claim")) {
    for (const fold of target.querySelectorAll(".fw-more")) fold.open = true;
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  const shown = target.matches("strong, em") ? target.parentElement : target; // a term, with its sentence
  pin(() => {
    shown.scrollIntoView();
    if (target !== shown) target.scrollIntoView({ block: "nearest" });
  });
}

function targetOf(fragment) {
  const named = (name) => document.getElementById(name) ?? document.getElementsByName(name)[0];
  try {
    return named(fragment) ?? named(decodeURIComponent(fragment));
  } catch {
    return null; // a stray % names nothing
  }
}

function store() {
  try {
    if (visit && place) sessionStorage.setItem(`${KEY}-${visit}`, JSON.stringify(place));
  } catch {
    history.scrollRestoration = "auto"; // with no storage, the browser's guess is the best there is
  }
}

function stored(name) {
  try {
    return JSON.parse(sessionStorage.getItem(`${KEY}-${name}`));
  } catch {
    return null;
  }
}

function beginVisit() {
  visit = Math.random().toString(36).slice(2);
  history.replaceState({ ...history.state, [KEY]: visit }, "");
}

function note() {
  if (!visit) return;
  if (history.state?.[KEY] !== visit) { // a script has pushed an entry
    store();
    beginVisit();
  }
  place = placeNow();
}

function arrive(returning) {
  const earlier = returning ? stored(history.state?.[KEY]) : null;
  if (earlier) {
    visit = history.state[KEY];
    returnTo(earlier);
  } else {
    beginVisit();
    goToTarget();
  }
  note();
}

// Leave the present entry now, and arrive after the browser's own jump to the fragment.
function arriveSoon(returning) {
  store();
  visit = null;
  cancelAnimationFrame(arrival);
  arrival = requestAnimationFrame(() => arrive(returning));
}

// A link to the present address would add nothing to the history, and Back would then leave the page.
function followToSameAddress(event) {
  const link = event.target.closest?.("a[href]");
  if (link?.href !== location.href || !link.hash || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!event.defaultPrevented) history.pushState(null, ""); // otherwise a script has followed it
  event.preventDefault();
  goToTarget();
  note();
}

export function keepPlace(pageArticle, pageFolds) {
  [article, folds] = [pageArticle, pageFolds];
  history.scrollRestoration = "manual";
  watchPin(article);
  arrive(performance.getEntriesByType("navigation")[0]?.type !== "navigate");

  window.addEventListener("scroll", note);
  let waiting;
  article.addEventListener("toggle", () => {
    cancelAnimationFrame(waiting);
    waiting = requestAnimationFrame(note);
  }, true);
  window.addEventListener("click", note, true);
  window.addEventListener("pagehide", () => {
    if (history.state?.[KEY] === visit) note();
    store();
  });

  // If the entry's name is unchanged, the same address was entered again.
  window.addEventListener("popstate", () => arriveSoon(history.state?.[KEY] !== visit));
  window.addEventListener("pageshow", (event) => event.persisted && arriveSoon(true));
  window.addEventListener("click", followToSameAddress);
}
