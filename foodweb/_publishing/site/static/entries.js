// What a search can find: each claim, entry of the API, defined term and section of the site.
import { spellings, wordsOf } from "./words.js";

const UNSEARCHED = ".headerlink, style, .fw-errata, .fw-code, .fw-proof, .fw-evidence, .fw-actions, .fw-explorer";
const TERMS = ":is(strong, em)[id^='term-']";

const plain = (element) => element?.textContent.replace(/\s+/g, " ").trim() ?? "";

// The paragraphs, rows and lines of code within an element.
function passagesOf(element) {
  for (const cell of element.querySelectorAll("td:not(:last-child), th:not(:last-child)")) cell.append(" · ");
  const prose = [...element.querySelectorAll("summary.fw-head, :is(p, li:not(:has(p)), dt):not(tr *), tr")];
  const lines = [...element.querySelectorAll("pre")].flatMap((code) => code.textContent.split("\n"));
  return [...prose.map((part) => ({ text: plain(part) })), ...lines.map((text) => ({ text, isCode: true }))];
}

// "(3.4) to (3.6)" also names (3.5).
function withRanges(where) {
  return where.replace(/\(((?:\w+\.)?[A-Z]?)(\d+)\)\s*(?:to|–|-)\s*\(\1(\d+)\)/g, (_, prefix, first, last) => {
    const count = Math.min(last - first + 1, 50);
    return Array.from({ length: count }, (_, k) => `(${prefix}${Number(first) + k})`).join(", ");
  });
}

function claimOf(card, chapter) {
  const id = plain(card.querySelector(".fw-id a"));
  const [badge, doubt] = [".fw-badge", ".fw-doubt"].map((part) => card.querySelector(part));
  const verdict = plain(badge) + (doubt ? ", in doubt" : "");
  const place = card.querySelector(".fw-head > b");
  const where = plain(place);
  for (const part of [badge, doubt, place]) part?.remove(); // the title gives these
  return {
    kind: "claim",
    id,
    verdict,
    anchor: card.id,
    title: `${chapter}, ${where}: ${verdict} (${id})`,
    name: withRanges(where),
    labels: `${chapter} ${id.split("/")[0]} ${verdict}`,
    extra: id,
    passages: passagesOf(card),
  };
}

function apiEntryOf(entry) {
  const { id } = entry.querySelector("dt");
  const attributes = [...entry.querySelectorAll("dd li > p > strong:first-child")].map(plain);
  return { kind: "api", id, anchor: id, title: id, name: id, attributes, passages: passagesOf(entry.querySelector("dd")) };
}

function termOf(phrase, chapter) {
  const name = plain(phrase).replace(/[.:,]$/, "");
  const passages = [{ text: plain(phrase.closest("p, li, td") ?? phrase) }];
  const kind = phrase.matches("strong") ? "term" : "emphasis";
  return { kind, anchor: phrase.id, title: `${chapter} › ${name}`, name, passages };
}

function sectionOf(section, chapter) {
  const heading = section.querySelector("h1, h2, h3, h4, h5, h6");
  const name = plain(heading);
  const title = heading?.matches("h1") ? name : `${chapter} › ${name}`;
  return { kind: "section", anchor: section.id, title, name, labels: chapter, passages: passagesOf(section) };
}

function entriesOf(html) {
  const article = new DOMParser().parseFromString(html, "text/html");
  for (const part of article.querySelectorAll(UNSEARCHED)) part.remove(); // an erratum repeats its claim
  const chapter = plain(article.querySelector("h1")).split(":")[0];
  const terms = [...article.querySelectorAll(TERMS)].map((phrase) => termOf(phrase, chapter));
  // From the inside out, so that each part keeps only the text that is its own.
  const parts = [];
  for (const part of [...article.querySelectorAll("section[id], .fw-claim, dl.py")].reverse()) {
    if (part.matches(".fw-claim")) parts.unshift(claimOf(part, chapter));
    else if (part.matches("dl")) parts.unshift(apiEntryOf(part));
    else parts.unshift(sectionOf(part, chapter));
    part.remove();
  }
  return [...terms, ...parts];
}

// The entries of all pages, in reading order, each with its words.
export function readEntries(pages) {
  const entries = [];
  for (const [page, html] of Object.entries(pages)) {
    for (const entry of entriesOf(html)) {
      for (const passage of entry.passages) passage.words = wordsOf(passage.text);
      const nameWords = wordsOf(entry.name);
      const labelWords = wordsOf(entry.labels ?? "");
      const allWords = [nameWords, labelWords, wordsOf(entry.extra ?? ""), ...entry.passages.map(({ words }) => words)];
      entries.push({
        ...entry,
        address: `${page}.html#${entry.anchor}`,
        spelling: spellings(entry.name).join(" "),
        nameWords,
        labelWords,
        words: new Set(allWords.flat()),
      });
    }
  }
  return entries;
}
