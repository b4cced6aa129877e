// The two plots and what stands under them. Text only ever enters through textContent.

import { findEquilibria } from "./equilibria.js";
import { add, addKey, drawPlot, lineStyle, makeAxis, makePanel, short } from "./plot.js";
import { createPortrait } from "./portrait.js";
import { compare, describePoint } from "./predictions.js";
import { compile, integrate, integrateNoisy } from "./solver.js";

// A notebook may hold a description that has none of these fields.
const OPTIONAL = { held: [], outputs: [], outputValues: "[]", switches: "[]", brief: false };

// Returns draw(setting, run).
function createSeries(parent, spec, model) {
  const [canvas, legend] = makePanel(parent, "The populations against time");
  const names = [...spec.variables, ...spec.outputs];
  const size = spec.variables.length;
  spec.show.forEach((i, k) => addKey(legend, lineStyle(k), names[i]));
  return function draw({ values, until, log }, run) {
    const outputs = spec.outputs.length ? run.logs.map((u, k) => model.outputValues(u.map(Math.exp), values, run.t[k])) : [];
    const column = (i) =>
      i < size
        ? run.logs.map((u) => (log ? u[i] / Math.LN10 : Math.exp(u[i])))
        : outputs.map((row) => (log ? Math.log10(row[i - size]) : row[i - size]));
    const curves = spec.show.map((i, k) => ({ xs: run.t, ys: column(i), style: lineStyle(k) }));
    const height = makeAxis(spec.outputs.length ? "value" : "population", [].concat(...curves.map((c) => c.ys)), log);
    drawPlot(canvas, makeAxis("time t", [until], false), height, curves, []);
    return outputs;
  };
}

// A box for each starting value. Returns show(start).
function createStartFields(parent, names, moveStart) {
  const row = add(parent, "div", "fw-starts", "Start:");
  const inputs = names.map((name, i) => {
    const input = add(add(row, "label", "", `${name} = `), "input");
    Object.assign(input, { type: "number", min: 0, step: "any", required: true });
    input.setAttribute("aria-label", `Start of ${name}`);
    const accept = () => input.reportValidity() && moveStart({ [i]: input.valueAsNumber });
    input.addEventListener("change", accept);
    input.addEventListener("keydown", ({ key }) => key === "Enter" && accept()); // no change event in JupyterLab
    return input;
  });
  let shown = [];
  return (start) => {
    inputs.forEach((input, i) => {
      const typing = input === document.activeElement && start[i] === shown[i];
      if (!typing) input.value = Number(start[i].toPrecision(10));
    });
    shown = start;
  };
}

// What `x_star` stands for in a noise term: the positive equilibrium nearest to the start.
function centreOfNoise(positive, start) {
  const distance = (point) => Math.hypot(...point.map((value, i) => value - start[i]));
  return positive.toSorted((a, b) => distance(a) - distance(b))[0] ?? [];
}

function smallPrint(spec, values, positive, star) {
  const fixed = spec.parameters
    .map((name, k) => `${name}\u00a0=\u00a0${short(values[k])}`)
    .filter((_, k) => !spec.sliders.some(({ index }) => index === k));
  const notes = [
    fixed.length && `Fixed: ${fixed.join(", ")}.`,
    positive.length > 1 && spec.noise?.includes("s[") &&
      `The noise refers to ${describePoint(star)}, the positive equilibrium nearest to the start.`,
    spec.driven && "The equations depend on t, so no equilibria are marked. A pulse shorter than 1/400 of the run can be missed.",
    !spec.driven && spec.switches !== "[]" &&
      "The equations have a threshold. A state of rest on it is not marked, and a visit beyond it shorter than 1/400 of the run can be missed.",
  ];
  return notes.filter(Boolean).join(" ");
}

// Returns draw(setting). The latest result stays on the view's element, as `result`.
// When a reader moves the start, `onChange` is called with the fields of the setting that change.
export function createView(parent, description, onChange) {
  const spec = { ...OPTIONAL, ...description };
  const formulas = ["rates", "logRates", "noise", "outputValues", "switches"].filter((key) => spec[key]);
  const model = Object.fromEntries(formulas.map((key) => [key, compile(spec[key])]));
  const predictions = spec.predictions.map((p) => ({ ...p, test: compile(p.condition) }));

  let latest = null;
  function moveStart(moved) {
    const values = latest.values.slice();
    for (const [variable, parameter] of spec.held) values[parameter] = moved[variable] ?? values[parameter];
    onChange({ start: latest.start.map((value, i) => moved[i] ?? value), values });
  }

  const root = add(parent, "div", "fw-view");
  const panels = add(root, "div", "fw-panels");
  const drawSeries = createSeries(panels, spec, model);
  const drawPortrait = createPortrait(panels, spec, model, moveStart);
  const messages = add(root, "div", "fw-messages");
  messages.setAttribute("aria-live", "polite");
  const showStart = spec.brief ? null : createStartFields(root, spec.variables, moveStart);
  const small = add(root, "p", "fw-small");

  function say(sentences) {
    while (messages.children.length > sentences.length) messages.lastChild.remove();
    sentences.forEach(({ text, className }, k) => {
      const line = messages.children[k] ?? add(messages, "p");
      if (line.textContent !== text) Object.assign(line, { textContent: text, className });
    });
  }

  function draw(setting) {
    latest = setting;
    const { values, start } = setting;
    const equilibria = findEquilibria(model, spec.faces, values, spec.opening.start);
    const positive = equilibria.filter(({ face }) => face.length === start.length).map(({ point }) => point);
    const star = centreOfNoise(positive, start);
    const run = model.noise ? integrateNoisy(model, setting, star) : integrate(model, setting);
    const outputs = drawSeries(setting, run);
    const portrait = drawPortrait(setting, run, equilibria);

    const sentences = predictions
      .flatMap((prediction) => compare(prediction, equilibria, spec, values))
      .map(({ text, wrong }) => ({ text, className: wrong ? "fw-prediction fw-disagree" : "fw-prediction" }));
    if (run.stopped) {
      const text = `Cannot integrate past t = ${short(run.t.at(-1) ?? 0, 3)}: ${run.stopped}.`;
      sentences.unshift({ text, className: "fw-warning" });
    }
    say(sentences);
    showStart?.(start);
    small.textContent = smallPrint(spec, values, positive, star);
    root.result = { setting, run, equilibria, outputs, ...portrait };
  }

  let width = root.clientWidth;
  new ResizeObserver(() => {
    if (latest && root.clientWidth !== width) draw(latest);
    width = root.clientWidth;
  }).observe(root);
  return draw;
}
