// The three groups of controls. Each returns show(state, afresh).

import { addBox } from "./box.js";
import { add, addButton, addControl } from "./dom.js";
import { readLength, readNumber, readStart, textOf, valueOf } from "./numbers.js";
import { addTrack } from "./slider.js";
import { matches, openingState, presetFields, withStart, withValue } from "./state.js";

function addParameterBox(parent, explorer, index, caption) {
  const { spec } = explorer;
  const showBox = addBox(parent, {
    caption,
    label: `Value of ${spec.parameters[index]}`,
    read: readNumber,
    onAccept: (text) => explorer.change(withValue(spec, explorer.state, index, text)),
  });
  return (state, afresh) => showBox(state.values[index], afresh);
}

const together = (parts) => (state, afresh) => parts.forEach((show) => show(state, afresh));

export function createPresets(parent, explorer) {
  const { spec } = explorer;
  const row = add(parent, "div", "fw-buttons");
  const parts = spec.presets.map(({ name, setting }) => {
    const fields = presetFields(setting);
    const button = addButton(row, name, () => explorer.replace({ ...explorer.state, ...fields }));
    return (state) => button.setAttribute("aria-current", String(matches(state, fields)));
  });
  addButton(row, "Reset", () => explorer.replace(openingState(spec)));
  if (spec.noise) {
    addButton(row, "New sample", () => explorer.change({ ...explorer.state, seed: explorer.state.seed + 1 }));
  }
  const label = add(row, "label");
  const log = addControl(label, "input", "Log scale", { type: "checkbox" });
  label.append(" Log scale");
  log.addEventListener("change", () => explorer.change({ ...explorer.state, log: log.checked }));
  return together([...parts, (state) => (log.checked = state.log)]);
}

export function createSliders(parent, explorer) {
  const { spec } = explorer;
  const grid = add(parent, "div", "fw-sliders");
  const parts = spec.sliders.flatMap((slider) => {
    const cell = add(grid, "div", "fw-slider");
    const showBox = addParameterBox(cell, explorer, slider.index, slider.label);
    const showTrack = addTrack(cell, slider, (value) => {
      explorer.change(withValue(spec, explorer.state, slider.index, textOf(value)));
    });
    return [showBox, (state) => showTrack(valueOf(state.values[slider.index]))];
  });
  return together(parts);
}

// The start, the length of the run, and the parameters that have no slider.
export function createBoxes(parent, explorer) {
  const { spec } = explorer;
  const run = add(parent, "div", "fw-boxes");
  add(run, "span", "fw-title", "Start");
  const parts = spec.variables.map((name, i) => {
    const showBox = addBox(add(run, "div"), {
      caption: `${name} =`,
      label: `Start of ${name}`,
      read: readStart,
      onAccept: (text) => explorer.change(withStart(spec, explorer.state, { [i]: text })),
    });
    return (state, afresh) => showBox(state.start[i], afresh);
  });
  const showLength = addBox(add(run, "div", "fw-length"), {
    caption: "Run until t =",
    label: "Run until t, the length of the run",
    read: readLength,
    onAccept: (until) => explorer.change({ ...explorer.state, until }),
  });
  parts.push((state, afresh) => showLength(state.until, afresh));

  const taken = [...spec.sliders.map(({ index }) => index), ...spec.held.map(([, index]) => index)];
  const others = [...spec.parameters.keys()].filter((index) => !taken.includes(index));
  if (others.length) {
    const row = add(parent, "div", "fw-boxes");
    add(row, "span", "fw-title", spec.sliders.length ? "Other parameters" : "Parameters");
    for (const index of others) {
      parts.push(addParameterBox(add(row, "div"), explorer, index, `${spec.parameters[index]} =`));
    }
  }
  return together(parts);
}
