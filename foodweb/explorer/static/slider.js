// A slider's track.

import { addControl } from "./dom.js";
import { short } from "./numbers.js";
import { positionOf, roundValueAt } from "./range.js";

const SIDEWAYS = 8; // pixels that a finger must travel along a track before it is dragging

// A browser moves the thumb as soon as a finger lands, though that finger may be about to scroll.
// So a touch moves nothing until it goes sideways, or lifts without having scrolled.
function onDeliberateInput(input, move, putBack) {
  let touch = null; // while a finger's intent is open: where it landed, and the position that it asks for

  function commit() {
    const { position } = touch;
    touch = null;
    if (position !== null) move(position);
  }

  input.addEventListener("pointerdown", ({ pointerType, clientX, clientY }) => {
    touch = pointerType === "mouse" ? null : { clientX, clientY, position: null, scrolls: false };
  });
  input.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!touch || touch.scrolls) return;
    const [across, down] = [Math.abs(clientX - touch.clientX), Math.abs(clientY - touch.clientY)];
    if (across > SIDEWAYS && across > down) commit();
    else if (down > SIDEWAYS) touch.scrolls = true;
  });
  input.addEventListener("pointercancel", () => {
    if (touch) touch.scrolls = true;
  });
  input.addEventListener("pointerup", () => {
    if (touch && !touch.scrolls) commit();
  });
  for (const type of ["touchend", "touchcancel", "keydown"]) {
    input.addEventListener(type, () => (touch = null));
  }
  input.addEventListener("input", () => {
    if (touch) {
      touch.position = input.valueAsNumber;
      putBack();
    } else {
      move(input.valueAsNumber);
    }
  });
}

// Returns show(value). The thumb of a value beyond the range rests at that end.
export function addTrack(parent, slider, onMove) {
  const input = addControl(parent, "input", slider.label, { type: "range", min: 0, max: 1, step: "any" });
  let shown = slider.low;

  function show(value) {
    shown = value;
    input.value = Math.min(1, Math.max(0, positionOf(slider, value)));
    input.setAttribute("aria-valuetext", short(value, 10));
    input.classList.toggle("fw-beyond", value < slider.low || value > slider.high);
  }

  const move = (position) => onMove(roundValueAt(slider, position));
  onDeliberateInput(input, move, () => show(shown));
  return show;
}
