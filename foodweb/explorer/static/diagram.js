// The bifurcation diagram along the slider last touched, shaded where a prediction is wrong.
// It is computed in the background, and only when something other than that slider has changed.

import { inBackground } from "./background.js";
import { hasDiagram } from "./description.js";
import { add, addControl, setText } from "./dom.js";
import { short, textOf } from "./numbers.js";
import { BAND, addKey, axisBetween, drawPlot, makeAxis, makePanel } from "./plot.js";
import { including, positionOf, roundValueAt } from "./range.js";
import { withValue } from "./state.js";
import { SAMPLES, branchesOf, changesOfStability, sweep, wrongRanges } from "./sweep.js";

const DELAY = 30; // milliseconds
const STYLES = {
  unstable: { colour: "#666", dash: [4, 3], width: 1.25 },
  undecided: { colour: "#999", dash: [1, 3], width: 2.5 },
  stable: { colour: "#000", dash: [], width: 2.5 },
};
const PRESENT = { colour: "#0072B2", dash: [] };
const ARROWS = { ArrowLeft: -0.01, ArrowRight: 0.01 };
const NOTHING = { branches: [], wrong: [], changes: [] };

function summarise(spec, samples) {
  const wrong = spec.predictions.map((_, k) => wrongRanges(samples, k));
  return { branches: branchesOf(samples), wrong, changes: changesOfStability(samples) };
}

// Neither a branch that runs off to infinity nor an unstable one far above the rest sets the scale.
// But the stable and the positive equilibria at the present value are always in view.
function heightAxis(label, branches, height, range, equilibria) {
  const evenly = (branch) => {
    const cells = branch.values.map((value) => Math.round(positionOf(range, value) * SAMPLES));
    return branch.points.filter((_, k) => cells[k] !== cells[k - 1]).map((point) => point[height]);
  };
  const bulk = (numbers) => {
    const sorted = numbers.filter((value) => value > 0).sort((a, b) => a - b);
    return sorted.length ? Math.min(sorted.at(-1), 3 * sorted[Math.floor(0.9 * sorted.length)]) : 0;
  };
  const isStable = ({ stability }) => stability === "stable";
  const stable = bulk(branches.filter(isStable).flatMap(evenly));
  const all = bulk(branches.flatMap(evenly));
  const top = stable ? Math.max(stable, Math.min(all, 4 * stable)) : all;
  const marked = equilibria.filter((each) => isStable(each) || each.face.length === each.point.length);
  return makeAxis(label, [top, ...marked.map(({ point }) => point[height])], false);
}

function caption(spec, name, range, { wrong, changes }) {
  const digits = range.log ? 4 : 4 + Math.max(0, Math.floor(Math.log10(Math.abs(range.high) / (range.high - range.low))));
  const number = (value) => short(Math.abs(value) < 1e-6 * (range.high - range.low) && !range.log ? 0 : value, digits);
  const sentences = [];
  spec.predictions.forEach(({ source }, k) => {
    const spans = wrong[k].map(([from, to]) => `from ${number(from)} to ${number(to)}`);
    if (spans.length) sentences.push(`${source} is wrong for ${name} ${spans.join(", and ")}.`);
  });
  if (spec.predictions.length && !sentences.length) sentences.push(`No disagreement was found along ${name}.`);
  if (changes.length) sentences.push(`Stability changes near ${name}\u00a0=\u00a0${changes.map(number).join(", ")}.`);
  sentences.push(`The diagram samples ${SAMPLES} values, so it can miss a narrow range. It draws no cycles.`);
  return sentences.join(" ");
}

function addChoice(parent, label, options, onChoose) {
  const select = addControl(parent, "select", label);
  for (const text of options) add(select, "option", "", text);
  select.addEventListener("change", () => onChoose(select.selectedIndex));
  return select;
}

// Returns draw(setting, equilibria). `words` is the element for its caption.
// `onDrawn` is called with what it shows, or with null while it shows nothing.
export function createDiagram(parent, words, explorer, onDrawn) {
  const { spec } = explorer;
  const description = "The equilibria along a slider. A click or an arrow key moves that slider.";
  const { panel, canvas, legend } = makePanel(parent, "diagram", description);
  Object.assign(canvas, { className: "fw-diagram", tabIndex: 0 }).setAttribute("role", "application");
  const absence = add(panel, "p", "fw-absence");
  const choose = (field) => (index) => explorer.change({ ...explorer.state, [field]: index });
  const choices = add(legend, "span");
  const heightChoice = addChoice(choices, "The diagram's variable", spec.variables, choose("height"));
  choices.append(" along ");
  const names = spec.sliders.map(({ index }) => spec.parameters[index]);
  const alongChoice = addChoice(choices, "The diagram's parameter", names, choose("along"));
  addKey(legend, STYLES.stable, spec.noise ? "stable without noise" : "stable");
  addKey(legend, STYLES.unstable, "unstable");
  const undecidedKey = addKey(legend, STYLES.undecided, "undecided");
  if (spec.predictions.length) addKey(legend, BAND, "prediction wrong");

  let shown = null; // the setting, its equilibria, the slider and its range
  let swept = { key: null, cancel() {} }; // and then `found`, which is null if the sweep gave up
  let pointAt = () => null;

  function moveTo(position) {
    const text = textOf(roundValueAt(shown.range, position));
    explorer.change(withValue(spec, explorer.state, shown.slider.index, text));
  }
  canvas.addEventListener("click", (event) => {
    const point = pointAt(event.offsetX, event.offsetY);
    if (point) moveTo(positionOf(shown.range, shown.range.log ? 10 ** point[0] : point[0]));
  });
  canvas.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    moveTo(positionOf(shown.range, shown.setting.values[shown.slider.index]) + ARROWS[event.key]);
  });

  // The panel keeps its place, so that nothing jumps under a finger.
  function showAbsence(reason) {
    panel.classList.toggle("fw-absent", Boolean(reason));
    setText(absence, reason);
    if (!reason) return;
    canvas.width = canvas.height = 1;
    setText(words, "");
    onDrawn(null);
  }

  function paint() {
    const { setting, equilibria, slider, range } = shown;
    const name = spec.parameters[slider.index];
    panel.setAttribute("aria-busy", String(swept.found === undefined));
    if (swept.found === null) return showAbsence("There is no diagram: the search found too many equilibria to follow.");
    showAbsence("");
    const { branches, wrong } = swept.found ?? NOTHING;
    const across = range.log ? Math.log10 : Number;
    const horizontal = axisBetween(name, across(range.low), across(range.high), range.log);
    const label = `${spec.variables[setting.height]} at equilibrium`;
    const vertical = heightAxis(label, branches, setting.height, range, equilibria);
    const now = across(setting.values[slider.index]);
    const curves = Object.entries(STYLES).flatMap(([stability, style]) =>
      branches
        .filter((branch) => branch.stability === stability)
        .map(({ values, points }) => ({ xs: values.map(across), ys: points.map((point) => point[setting.height]), style })),
    );
    curves.push({ xs: [now, now], ys: [vertical.low, vertical.high], style: PRESENT });
    const markers = equilibria.map(({ point, stability }) => ({ at: [now, point[setting.height]], kind: stability }));
    markers.sort((a, b) => (a.kind === "stable") - (b.kind === "stable"));
    const bands = wrong.flat().map((span) => span.map(across));
    pointAt = drawPlot(canvas, horizontal, vertical, { bands, curves, markers });

    const width = ({ values }) => positionOf(range, values.at(-1)) - positionOf(range, values[0]);
    undecidedKey.hidden = !branches.some((branch) => branch.stability === "undecided" && width(branch) > 0.01);
    setText(words, swept.found ? caption(spec, name, range, swept.found) : "");
    onDrawn(swept.found ? { ...swept.found, name: slider.name, range } : null);
  }

  return function draw(setting, equilibria) {
    const slider = spec.sliders[setting.along];
    heightChoice.selectedIndex = setting.height;
    alongChoice.selectedIndex = setting.along;
    if (!hasDiagram(spec, slider)) {
      swept.cancel();
      swept.key = null;
      panel.setAttribute("aria-busy", "false");
      return showAbsence(`There is no diagram along ${names[setting.along]}, which moves no equilibrium.`);
    }
    const range = including(slider, setting.values[slider.index]);
    shown = { setting, equilibria, slider, range };
    const key = JSON.stringify([setting.values.with(slider.index, null), range]);
    if (key !== swept.key) {
      swept.cancel();
      const cancel = inBackground(sweep(spec, setting.values, slider.index, range), DELAY, (samples) => {
        swept.found = samples && summarise(spec, samples);
        paint();
      });
      swept = { key, cancel };
    }
    paint();
  };
}
