// Open the card that an address points to, or show the erratum even if a filter has hidden it.
function reveal(hash) {
  const card = [...document.querySelectorAll(".fw-claim, .fw-erratum")].find((c) => `#${c.id}` === hash);
  if (!card) return;
  card.hidden = false;
  if (card.closest("section")) card.closest("section").hidden = false;
  for (const fold of [card, ...card.querySelectorAll(".fw-more")]) fold.open = true;
  card.scrollIntoView({ behavior: "instant" });
}

window.addEventListener("hashchange", () => reveal(location.hash));
// A second click on the same link changes no address.
document.addEventListener("click", (event) => {
  if (event.target.closest("a")?.href === location.href) reveal(location.hash);
});
