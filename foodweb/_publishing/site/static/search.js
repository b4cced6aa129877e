// The search page. Sphinx's own search finds whole pages, and must fetch each for its excerpt, which file:// forbids.
import { readEntries } from "./entries.js";
import { findFormulas } from "./mathematics.js";
import { search } from "./ranking.js";
import { FORMULA, WORD, wordsOf } from "./words.js";

const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

let entries;

// Some text, with the query's words marked. Formulas are left whole, for MathJax.
function marked(text, words) {
  const nodes = [];
  text.split(FORMULA).forEach((piece, index) => {
    if (index % 2) {
      nodes.push(piece);
      return;
    }
    let position = 0;
    for (const match of piece.matchAll(WORD)) {
      if (!words.includes(wordsOf(match[0])[0])) continue;
      nodes.push(piece.slice(position, match.index), make("mark", { textContent: match[0] }));
      position = match.index + match[0].length;
    }
    nodes.push(piece.slice(position));
  });
  return nodes;
}

function itemFor({ entry, passage }, words) {
  const excerpt = make(passage?.isCode ? "code" : "span");
  excerpt.append(...marked(passage?.text ?? "", words));
  const item = make("li");
  item.append(make("a", { href: entry.address, textContent: entry.title }), make("p"));
  item.lastChild.append(excerpt);
  return item;
}

function showResults(text) {
  entries ??= readEntries(PAGES);
  const hits = search(entries, text);
  const count = hits.length === 1 ? "1 result." : `${hits.length || "No"} results.`;
  const list = make("ul", { className: "search" });
  const words = wordsOf(text);
  list.append(...hits.map((hit) => itemFor(hit, words)));
  const summary = make("p", { className: "search-summary", role: "status", textContent: count });
  document.getElementById("search-results").replaceChildren(summary, list);
  MathJax.startup.promise?.then(() => findFormulas(list));
}

// Sphinx's script comes after this one, and would start its own search once the page is read.
document.addEventListener("DOMContentLoaded", () => {
  Search.performSearch = () => {};
  const text = new URLSearchParams(location.search).get("q");
  if (text) showResults(text);

  const form = document.querySelector(".bd-search-container form");
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const address = new URL(location.href);
    address.search = new URLSearchParams({ q: form.elements.q.value });
    history.replaceState(history.state, "", address);
    showResults(form.elements.q.value);
  });
});
