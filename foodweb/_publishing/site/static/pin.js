// Formulas and pictures arrive after the page does, and push its text about. A pin holds one place still
// in the window, until the reader moves.
const root = document.documentElement;

let settle = null; // scrolls the pinned place to where it belongs
let left; // the position at which it left the page
let loaded = false; // until then the browser itself may scroll to the address's fragment

export function pin(action) {
  settle = action;
  root.style.overflowAnchor = "none"; // so that any other scroll is the reader's
  settle();
  left = scrollY;
}

function release() {
  settle = null;
  root.style.overflowAnchor = "";
}

function hold() {
  if (!settle) return;
  const expected = Math.min(left, root.scrollHeight - root.clientHeight); // the page may have shrunk
  if (loaded && Math.abs(scrollY - expected) > 2) release();
  else pin(settle);
}

export function watchPin(article) {
  new ResizeObserver(hold).observe(article);
  window.addEventListener("scroll", hold);
  for (const input of ["wheel", "touchstart", "pointerdown", "keydown", "click"]) {
    window.addEventListener(input, release, { capture: true, passive: true });
  }
  window.addEventListener("load", () => {
    hold();
    loaded = true;
  });
}
