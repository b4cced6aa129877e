// The phase portrait: the orbit, the equilibria and the nullclines, with a start that can be moved.

import { add } from "./dom.js";
import { zeroLines } from "./nullclines.js";
import { rounded } from "./numbers.js";
import { ORBIT, TRAIL, addKey, drawPlot, lineStyle, makeAxis, makePanel } from "./plot.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const TRAILS = 5;

// Each variable's nullclines within the axes, as lines of points in the plot's coordinates.
function findNullclines(spec, { values, log }, axes) {
  const ranges = axes.map(({ low, high }) => [log ? low : 1e-9 * high, high]);
  const logarithm = log ? (value) => value * Math.LN10 : Math.log;
  const u = [0, 0];
  return spec.plane.map((i, side) => {
    const rate = (x, y) => {
      u[spec.plane[0]] = logarithm(x);
      u[spec.plane[1]] = logarithm(y);
      return spec.model.logRates(u, values, 0)[i];
    };
    const lines = zeroLines(rate, ...ranges);
    // A species that nothing feeds is also at rest all along the other's axis.
    if (!log && spec.faces.some((face) => face.length === 1 && face[0] !== i)) {
      lines.push([[0, 0], side ? [axes[0].high, 0] : [0, axes[1].high]]);
    }
    return { variable: i, lines };
  });
}

// Returns draw(setting, run, equilibria), which returns the axes and the nullclines that it drew.
// `moveStart` is called with new starting values, by the index of their variable.
export function createPortrait(parent, spec, moveStart) {
  const [across, up] = spec.plane;
  const names = spec.variables;
  const description = `${names[up]} against ${names[across]}. A click or an arrow key moves the start.`;
  const { canvas, legend } = makePanel(parent, "portrait", description);
  Object.assign(canvas, { className: "fw-portrait", tabIndex: 0 }).setAttribute("role", "application");
  const planar = names.length === 2 && across !== up && !spec.driven;
  const styleOf = (i) => lineStyle(spec.show.includes(i) ? spec.show.indexOf(i) : spec.show.length + i);
  add(legend, "span", "", "■ start (click to move)").style.color = ORBIT.colour;
  if (!spec.driven) for (const text of ["● stable", "○ unstable"]) add(legend, "span", "", text);
  const undecided = add(legend, "span", "fw-undecided", "● undecided");
  if (spec.noise && !spec.driven) add(legend, "span", "", "(the dots ignore noise)");
  if (planar) for (const i of spec.plane) addKey(legend, styleOf(i), `${names[i]}′ = 0`);

  let shown = null;
  let placed = null;
  function place(point) {
    const value = (k) => rounded(shown.log ? Math.max(1e-300, 10 ** point[k]) : Math.max(0, point[k]), 4);
    placed = { [up]: value(1), [across]: value(0) };
    moveStart(placed);
  }
  canvas.addEventListener("click", (event) => {
    const point = shown.pointAt(event.offsetX, event.offsetY);
    if (point) place(point);
  });
  canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    place(shown.axes.map(({ low, high }, k) => Math.max(low, shown.start[k]) + (arrow[k] * (high - low)) / 40));
  });

  return function draw(setting, run, equilibria) {
    const { log, values, until, seed } = setting;
    const scaled = (u) => (log ? u / Math.LN10 : Math.exp(u));
    const project = (point) => spec.plane.map((i) => scaled(Math.log(point[i])));
    const [xs, ys] = spec.plane.map((i) => run.logs.map((u) => scaled(u[i])));
    const start = project(setting.start);
    const markers = equilibria.map(({ point, stability }) => ({ at: project(point), kind: stability }));
    markers.sort((a, b) => (a.kind === "stable") - (b.kind === "stable"));
    undecided.hidden = !markers.some(({ kind }) => kind === "undecided");
    markers.push({ at: start, kind: "start" });

    // While a reader tries starts, the frame does not shrink and the last few orbits stay.
    const conditions = String([log, values, until, seed]);
    const trying = placed && shown.conditions === conditions && spec.plane.every((i) => setting.start[i] === placed[i]);
    if (!trying) placed = null;
    const earlier = trying ? shown.orbits.filter((orbit) => String(orbit.start) !== String(start)) : [];
    const orbits = [...earlier.slice(-TRAILS), { xs, ys, start }];

    // An unstable equilibrium far beyond everything else does not widen the frame.
    const axes = [xs, ys].map((column, k) => {
      const wanted = column.concat(markers.filter(({ kind }) => kind !== "unstable").map(({ at }) => at[k]));
      const largest = wanted.reduce((a, b) => Math.max(a, b), -Infinity);
      const reach = log ? largest + Math.log10(2.5) : 2.5 * largest;
      wanted.push(...markers.map(({ at }) => at[k]).filter((value) => value <= reach));
      if (!trying) return makeAxis(names[spec.plane[k]], wanted, log);
      const old = shown.axes[k];
      const fits = wanted.every((value) => !Number.isFinite(value) || (old.low <= value && value <= old.high));
      return fits ? old : makeAxis(old.label, wanted.concat(old.covers), log);
    });

    const nullclines = planar ? findNullclines(spec, setting, axes) : [];
    const curves = [
      ...orbits.slice(0, -1).map((orbit) => ({ ...orbit, style: TRAIL })),
      ...nullclines.flatMap(({ variable, lines }) =>
        lines.map((line) => ({ xs: line.map(([x]) => x), ys: line.map(([, y]) => y), style: styleOf(variable) })),
      ),
      { xs, ys, style: ORBIT },
    ];
    shown = { log, conditions, axes, start, orbits, pointAt: drawPlot(canvas, ...axes, { curves, markers }) };
    return { axes, nullclines };
  };
}
