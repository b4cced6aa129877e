// The controls of a static page. In a live notebook, _widget.py supplies them instead.

import { add, short } from "./plot.js";
import { createView } from "./view.js";

function addSlider(parent, { label, low, high, log }, onMove) {
  const row = add(parent, "label", "fw-slider");
  add(row, "span", "", label);
  const readout = add(row, "span", "fw-readout");
  const input = Object.assign(add(row, "input"), { type: "range", min: 0, max: 1, step: "any" });
  input.setAttribute("aria-label", label);
  const [forward, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const span = forward(high) - forward(low);
  const display = (value) => {
    readout.textContent = short(value);
    input.setAttribute("aria-valuetext", short(value));
  };
  input.addEventListener("input", () => {
    const value = Number(back(forward(low) + span * input.value).toPrecision(4));
    display(value);
    onMove(value);
  });
  return (value) => {
    input.value = (forward(value) - forward(low)) / span;
    display(value);
  };
}

function startExplorer(root) {
  const spec = JSON.parse(root.dataset.spec);
  root.textContent = "";
  root.classList.toggle("fw-brief", Boolean(spec.brief));
  const opening = { ...spec.opening, log: false, seed: 1 };
  let setting = opening;
  const sliders = add(root, "div", "fw-sliders");
  const buttons = add(root, "div", "fw-buttons");
  const draw = createView(root, spec, (changes) => update(changes));
  const update = (changes) => draw((setting = { ...setting, ...changes }));

  const setters = spec.sliders.map((slider) =>
    addSlider(sliders, slider, (value) =>
      update({ values: setting.values.map((old, k) => (k === slider.index ? value : old)) }),
    ),
  );
  const load = (preset) => {
    update(preset);
    setters.forEach((set, k) => set(setting.values[spec.sliders[k].index]));
    log.checked = setting.log;
  };
  const button = (text, action) => add(buttons, "button", "", text).addEventListener("click", action);
  for (const preset of spec.presets) button(preset.name, () => load(preset.setting));
  button("Reset", () => load(opening));
  if (spec.noise) button("New sample", () => update({ seed: setting.seed + 1 }));
  const label = add(buttons, "label");
  const log = Object.assign(add(label, "input"), { type: "checkbox" });
  label.append(" Log scale");
  log.addEventListener("change", () => update({ log: log.checked }));
  load(opening);
}

document.addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".fw-explorer[data-spec]").forEach(startExplorer),
);
