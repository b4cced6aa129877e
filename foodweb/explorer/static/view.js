// The pictures and the verdict for a state.

import { advance, inBackground } from "./background.js";
import { hasDiagram } from "./description.js";
import { createDiagram } from "./diagram.js";
import { add, addButton, setText } from "./dom.js";
import { equilibriaAt } from "./equilibria.js";
import { createMessages, smallPrint, verdicts } from "./messages.js";
import { centreOfNoise, integrateNoisy } from "./noise.js";
import { textOf } from "./numbers.js";
import { createPortrait } from "./portrait.js";
import { createSeries } from "./series.js";
import { emptyRun, integrate } from "./solver.js";
import { settingOf, withStart } from "./state.js";

const AT_ONCE = 10; // yields of a solver before the first drawing; the rest of a long run follows
const DELAY = 50; // milliseconds before that rest begins

// A narrow screen shows one picture at a time. Elsewhere the style sheet hides these buttons.
function addTabs(stage, titles, onChoose) {
  const row = add(stage, "div", "fw-tabs");
  const buttons = Object.entries(titles).map(([name, title]) => {
    const button = addButton(row, title, () => {
      choose(name);
      onChoose();
    });
    return { name, button };
  });
  function choose(chosen) {
    stage.dataset.picture = chosen;
    for (const { name, button } of buttons) button.setAttribute("aria-pressed", String(name === chosen));
  }
  choose("series");
}

// Returns draw(state). What was last drawn stays on `root`, as `result`.
export function createView(root, explorer) {
  const { spec } = explorer;
  const withDiagram = spec.sliders.some((slider) => hasDiagram(spec, slider));
  root.classList.toggle("fw-with-diagram", withDiagram);
  const stage = add(root, "div", "fw-stage");
  const small = add(root, "div", "fw-small");
  const [diagramWords, otherWords] = [add(small, "p", "fw-diagram-words"), add(small, "p")];
  let result = null;
  let cancel = () => {};

  function moveStart(moved) {
    const texts = Object.entries(moved).map(([i, value]) => [i, textOf(value)]);
    explorer.change(withStart(spec, explorer.state, Object.fromEntries(texts)));
  }

  addTabs(stage, { series: "Run", portrait: "Phase plane", ...(withDiagram && { diagram: "Diagram" }) }, paint);
  const drawSeries = createSeries(stage, spec);
  const drawPortrait = createPortrait(stage, spec, moveStart);
  const drawDiagram = withDiagram && createDiagram(stage, diagramWords, explorer, (found) => (result.diagram = found));
  const say = createMessages(stage);

  function paint() {
    const { setting, run, equilibria, centre, finished } = result;
    const { outputs, omissions } = drawSeries(setting, run);
    Object.assign(result, { outputs }, drawPortrait(setting, run, equilibria));
    stage.querySelector(".fw-series-panel").setAttribute("aria-busy", String(!finished));
    if (drawDiagram) drawDiagram(setting, equilibria);
    setText(otherWords, smallPrint(spec, setting, run, equilibria, centre));
    say(verdicts(spec, setting, run, equilibria, omissions));
  }

  let width = root.clientWidth;
  new ResizeObserver(() => {
    if (result && root.clientWidth !== width) requestAnimationFrame(paint);
    width = root.clientWidth;
  }).observe(root);

  return function draw(state) {
    cancel();
    const setting = settingOf(state);
    const equilibria = equilibriaAt(spec, setting);
    const centre = centreOfNoise(equilibria, setting.start);
    const run = emptyRun();
    const work = spec.noise ? integrateNoisy(spec, setting, centre, run) : integrate(spec, setting, run);
    root.result = result = { setting, run, equilibria, centre, finished: advance(work, AT_ONCE) };
    paint();
    if (result.finished) return;
    cancel = inBackground(work, DELAY, () => {
      result.finished = true;
      paint();
    });
  };
}
