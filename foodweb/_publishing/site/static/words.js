// A text as the words that a search compares. Each is whole, and stands for its ordinary forms.

// The forms that Porter's rules do not bring together, and the papers' abbreviations.
const FORMS = new Map(Object.entries({
  analyses: "analysis", axes: "axis", criteria: "criterion", equilibria: "equilibrium", errata: "erratum",
  foci: "focus", formulae: "formula", hypotheses: "hypothesis", indices: "index", matrices: "matrix",
  maxima: "maximum", minima: "minimum", spectra: "spectrum", proven: "prove",
  bistability: "bistable", instability: "unstable", stability: "stable", boundedness: "bound",
  eq: "equation", eqn: "equation", eqs: "equation", fig: "figure", figs: "figure", sec: "section", thm: "theorem",
}));
const APART = /^(generic|important|numerator|position)/; // those rules would take these for other words
const IGNORED = new Set(["a", "an", "and", "in", "is", "of", "the", "to", "what"]);
const GREEK = /^(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega)$/i;
const LABEL = /(?<![\p{L}\p{N}])\((\p{Lu}*\d+(?:\.\d+)*[a-z]?|\p{Lu}{1,2})\)/gu; // (4.4), (A1) or (SM)
const stems = new Map();

export const FORMULA = /(\\\(.*?\\\)|\\\[.*?\\\]|\$\$.*?\$\$|\$[^$]+\$)/gs;
export const WORD = /\d+(?:\.\d+)+[a-z]?|[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:['’]s\b)?/gu;

// A formula's letters, so that P3 and P₃ find P_3.
function lettersOf(formula) {
  const named = formula.replace(/\\([a-z]+)/gi, (_, name) => (GREEK.test(name) ? ` ${name}` : " "));
  return named.replace(/_\{?/g, "");
}

// The words as they are spelt, without capitals, accents or a possessive.
export function spellings(text) {
  const plain = text
    .replace(FORMULA, (formula) => lettersOf(formula).replace(/[()]/g, " "))
    .replace(/\b(?:eq(?:uation|n)?s?\.?\s*)(?=\()/gi, "")
    .replace(LABEL, " equation $1 ")
    .replace(/\b(theorem|thm|lemma|eq|fig|figure)(?=\d)/gi, "$1 ")
    .replace(/(?<![\p{L}\p{N}])(\p{L})_(?=\d)/gu, "$1")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase();
  const words = (plain.match(WORD) ?? []).map((word) => word.replace(/['’]s$/, ""));
  const telling = words.filter((word) => !IGNORED.has(word));
  return telling.length ? telling : words;
}

export function stemOf(word) {
  if (!stems.has(word)) {
    const british = (FORMS.get(word) ?? word).replace(/([iy])z(?=e|ing|ation)/, "$1s").replace(/vior/, "viour");
    stems.set(word, word.match(APART)?.[0] ?? new Stemmer().stemWord(british.replace(/isation$/, "ise")));
  }
  return stems.get(word);
}

export function wordsOf(text) {
  return spellings(text).map(stemOf);
}
