// Search by section and by claim. Sphinx's own finds whole pages, and must fetch each for its excerpt,
// which file:// forbids. PAGES holds the article of every page, as HTML.

const plain = (element) => element.textContent.replace(/\s+/g, " ").trim();

// Each claim, API entry and section, with the paragraphs that are its own and those of no part of it.
function* places() {
  for (const [page, html] of Object.entries(PAGES)) {
    const article = new DOMParser().parseFromString(html, "text/html");
    // An erratum repeats its claim.
    for (const part of article.querySelectorAll(".headerlink, script, style, .fw-errata, .fw-code, .fw-proof, .fw-evidence")) part.remove();
    const chapter = plain(article.querySelector("h1") ?? article.head).split(":")[0];
    for (const part of [...article.querySelectorAll("section[id], .fw-claim, dl.py")].reverse()) {
      const id = part.querySelector(":scope:not(section) .fw-id a")?.textContent;
      const heading = part.querySelector(".fw-badge, dt, h1, h2, h3, h4, h5, h6");
      const name = id ?? (part.matches("dl") ? heading.id : heading && plain(heading)) ?? "";
      const title = id ? `${id} (${plain(heading)})` : heading?.tagName === "H1" ? name : `${chapter} › ${name}`;
      if (id) {
        heading.remove(); // the title gives the verdict
        part.querySelector(".fw-head > b")?.append(":");
      }
      const texts = [...part.querySelectorAll(".fw-head, p, li:not(:has(p)), td")].map(plain);
      texts.push(...[...part.querySelectorAll("pre")].flatMap((code) => code.textContent.split("\n")));
      yield { address: `${page}.html#${part.id || heading.id}`, id, name: name.toLowerCase(), title, texts };
      part.remove();
    }
  }
}

function search(query) {
  const asked = query.toLowerCase().trim();
  const all = [...places()].reverse();
  const claims = all.filter(({ id }) => id && [id, id.replace("/", "-")].includes(asked));
  if (claims.length) return claims.map((claim) => ({ ...claim, excerpt: claim.texts[0] }));
  const fold = (text) => text.toLowerCase().normalize("NFD").replace(/\p{Mark}/gu, "");
  const stemmer = new Stemmer();
  const words = splitQuery(fold(asked)).map((word) => [word, stemmer.stemWord(word)]);
  const hits = (text) => words.filter((forms) => forms.some((form) => fold(text).includes(form))).length;
  return all
    .filter(({ name, texts }) => words.length && hits([name, ...texts].join(" ")) === words.length)
    .map((place) => {
      const merit = (text) => hits(text) + fold(text).includes(fold(asked));
      const excerpt = place.texts.toSorted((a, b) => merit(b) - merit(a))[0] ?? "";
      return { ...place, excerpt, score: 2 * merit(place.name) + merit(excerpt) };
    })
    .sort((a, b) => b.score - a.score);
}

// This runs before Sphinx's script starts a search, and takes the place of its last step.
document.addEventListener("DOMContentLoaded", () => {
  Search.query = (query) => {
    const found = search(query);
    for (const { address, title, excerpt } of found) {
      const item = Search.output.appendChild(document.createElement("li"));
      item.append(
        Object.assign(document.createElement("a"), { href: address, textContent: title }),
        Object.assign(document.createElement("p"), { textContent: excerpt }),
      );
    }
    Search.stopPulse();
    Search.title.textContent = "Search results";
    Search.status.textContent = `${found.length || "No"} result${found.length === 1 ? "" : "s"}.`;
    window.MathJax.startup?.promise.then(() => MathJax.typesetPromise([Search.output]));
  };
});
