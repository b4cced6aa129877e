// Keep the page's address and its explorers in step. The query holds the states, as in
// "?explorer1=…&explorer2=…", so the fragment is left to headings and cards.

import { readState, writeState } from "./address.js";
import { matches, openingState } from "./state.js";

const OUR_KEY = /^explorer\d+(=|$)/;
// The address is written when a gesture ends, or at a pause. Browsers ignore a page that rewrites it
// too often, so a long burst of gestures, as from a held key, waits for the pause too.
const LONGEST_BURST = 20;
const PAUSE = 200; // milliseconds

const DAMAGED = "The state in this page's address could not be read, so it was ignored.";
const STRAY = "The address holds a state for an explorer that this page does not have. That part was ignored.";

const keyOf = (k) => `explorer${k + 1}`;

// The page's address with these states, one for each explorer.
export function addressOf(explorers, states = explorers.map(({ state }) => state)) {
  const url = new URL(location.href);
  const parts = url.search.slice(1).split("&").filter((part) => part && !OUR_KEY.test(part));
  explorers.forEach(({ spec }, k) => {
    if (!matches(states[k], openingState(spec))) parts.push(`${keyOf(k)}=${writeState(spec, states[k])}`);
  });
  url.search = parts.join("&");
  return url;
}

function restore(explorers) {
  const query = new URLSearchParams(location.search);
  explorers.forEach((explorer, k) => {
    const texts = query.getAll(keyOf(k));
    const state = texts.length ? readState(explorer.spec, texts.join(",")) : openingState(explorer.spec);
    explorer.load(state ?? openingState(explorer.spec));
    if (!state) explorer.note(DAMAGED);
    query.delete(keyOf(k));
  });
  if ([...query.keys()].some((key) => OUR_KEY.test(key))) explorers[0].note(STRAY);
}

// Loads the explorers from the address, now and on Back. Returns a function to call after each change.
export function followAddress(explorers) {
  let isStale = false;
  let burst = 0; // writes since the last pause
  let timer = null;

  function write() {
    if (!isStale) return;
    isStale = false;
    burst += 1;
    try {
      history.replaceState(history.state, "", addressOf(explorers));
    } catch {
      // A sandboxed frame may not change its address. The explorers work all the same.
    }
  }

  // A click may be on a link, and so cannot wait.
  for (const type of ["click", "beforeunload"]) window.addEventListener(type, write);
  for (const type of ["change", "keyup"]) window.addEventListener(type, () => burst < LONGEST_BURST && write());
  window.addEventListener("popstate", () => {
    isStale = false;
    restore(explorers);
  });
  restore(explorers);

  return function changed() {
    isStale = true;
    clearTimeout(timer);
    timer = setTimeout(() => {
      write();
      burst = 0;
    }, PAUSE);
  };
}
