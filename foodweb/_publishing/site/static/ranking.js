// Which entries answer a query, and in what order. What bears the query's name comes before what mentions it.
import { spellings, wordsOf } from "./words.js";

const holdsAll = (words, wanted) => wanted.every((word) => words.includes(word));
const holdsPhrase = (words, wanted) => ` ${words.join(" ")} `.includes(` ${wanted.join(" ")} `);
const isPhrase = (words, wanted) => words.length === wanted.length && holdsPhrase(words, wanted);

// A definition. Bold marks one more surely than italics do.
function termScore(term, query) {
  const weight = term.kind === "term" ? 0 : -12;
  if (term.spelling === query.spelling) return 100 + weight;
  if (isPhrase(term.nameWords, query.words)) return 84 + weight;
  return holdsAll(term.nameWords, query.words) ? 45 + weight + share(query.words, term.nameWords) : 0;
}

// A public name, with or without its module and class.
function apiScore(entry, query) {
  const asked = query.text.replace(/\(.*\)$/, "").replace(/^(fw|foodweb)\./, "");
  if (entry.id.endsWith(`.${asked}`)) return 95;
  if (entry.id.toLowerCase().endsWith(`.${asked.toLowerCase()}`)) return 86;
  if (entry.attributes.some((attribute) => `${entry.id}.${attribute}`.endsWith(`.${asked}`))) {
    return asked.includes(".") ? 95 : 30;
  }
  return nameScore(entry.nameWords, query.words, 35);
}

// A claim that the query names by its paper, its place there, its verdict, or several of these.
function claimScore(claim, query) {
  const place = query.words.filter((word) => !claim.labelWords.includes(word));
  if (!holdsAll(claim.nameWords, place)) return 0;
  if (!place.length) return query.words.includes(wordsOf(claim.verdict)[0]) ? 60 : 40;
  const numbered = place.some((word) => /\d/.test(word));
  if (!numbered && place.length === query.words.length) return 20;
  const starts = isPhrase(claim.nameWords.slice(0, place.length), place);
  const bonus = (holdsPhrase(claim.nameWords, place) ? 15 : 0) + (starts ? 10 : 0);
  return 55 + bonus + share(place, claim.nameWords);
}

function sectionScore(section, query) {
  if (isPhrase(section.nameWords, query.words)) return 82;
  const own = query.words.filter((word) => !section.labelWords.includes(word));
  return nameScore(section.nameWords, query.words, 50) || (own.length ? nameScore(section.nameWords, own, 45) : 0);
}

function nameScore(name, words, base) {
  return holdsAll(name, words) ? base + share(words, name) : 0;
}

// Up to 10, for how much of a name the words make up.
function share(words, name) {
  return (10 * words.length) / Math.max(name.length, words.length);
}

const SCORES = { term: termScore, emphasis: termScore, api: apiScore, claim: claimScore, section: sectionScore };

// The passage that says most about the query, with up to 10 for how much.
function bestPassage({ passages }, query) {
  let best = { passage: passages[0], merit: 0 };
  for (const passage of passages) {
    const found = query.words.filter((word) => passage.words.includes(word)).length;
    const merit = (6 * found) / query.words.length + (holdsPhrase(passage.words, query.words) ? 4 : 0);
    const weighed = passage.isCode ? merit / 2 : merit;
    if (weighed > best.merit) best = { passage, merit: weighed };
  }
  return best;
}

// The entries that answer a text, the best first, each with a passage to show.
export function search(entries, text) {
  const query = { text: text.trim(), spelling: spellings(text).join(" "), words: wordsOf(text) };
  const asked = query.text.toLowerCase();
  const named = entries.filter((entry) => entry.kind === "claim" && [entry.id, entry.anchor].includes(asked));
  if (named.length) return named.map((entry) => ({ entry, passage: entry.passages[0] }));
  if (!query.words.length) return [];

  const hits = [];
  const defined = new Set();
  for (const entry of entries) {
    let score = SCORES[entry.kind](entry, query);
    if (["term", "emphasis"].includes(entry.kind)) {
      // Only a term's first place defines it. Its section finds the rest.
      if (!score || defined.has(entry.spelling)) continue;
      defined.add(entry.spelling);
    } else if (!score && !query.words.every((word) => entry.words.has(word))) {
      continue;
    }
    const { passage, merit } = bestPassage(entry, query);
    const showsItself = score > 0 && entry.kind !== "section";
    score ||= merit;
    hits.push({ entry, score, passage: showsItself ? entry.passages[0] : passage });
  }
  return hits.sort((a, b) => b.score - a.score);
}
