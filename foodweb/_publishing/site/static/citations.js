// "Copy citation" shows a card's citation, and puts it on the clipboard.

async function copyCitation(button) {
  const card = button.closest(".fw-claim");
  const isPublic = location.protocol !== "file:" && !["localhost", "127.0.0.1"].includes(location.hostname);
  const address = isPublic ? ` ${location.origin}${location.pathname}#${card.id}` : "";
  const citation = button.dataset.citation + address;

  card.querySelector(".fw-citation")?.remove();
  const note = Object.assign(document.createElement("p"), { className: "fw-citation", role: "status" });
  const text = Object.assign(document.createElement("span"), { textContent: citation });
  card.append(note);
  try {
    await navigator.clipboard.writeText(citation);
    note.append("Copied: ", text);
  } catch { // a browser may keep its clipboard from a page
    note.append("Copy this: ", text);
    getSelection().selectAllChildren(text);
  }
}

export function offerCitations() {
  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-citation]");
    if (button) copyCitation(button);
  });
}
