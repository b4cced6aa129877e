// The state that shows a counterexample: its values, a start beside the equilibrium in question,
// and a run long enough to see the solution leave it or settle. _counterexamples.py writes the input.

import { advance } from "./background.js";
import { equilibriaAt } from "./equilibria.js";
import { rounded, textOf } from "./numbers.js";
import { emptyRun, integrate } from "./solver.js";
import { openingState, settingOf, withStart } from "./state.js";

const MOST_SWINGS = 18;
const LONGEST = 30; // times the opening length of a run
// The starts to try, by their distance as a part of the equilibrium's size, and the growth of that
// distance which can be seen. A slow instability shows only in a large swing.
const ATTEMPTS = {
  stable: [0.3, 0.1, 0.01].map((nudge) => ({ nudge, shows: (growth) => growth < 0.5 })),
  unstable: [
    { nudge: 0.03, shows: (growth) => growth > 3 },
    { nudge: 0.3, shows: (growth) => growth > 1.15 },
  ],
  undecided: [],
};

// The equilibrium that contradicts the claim, or else another that attracts, or undefined.
function equilibriumToShow(spec, example, equilibria) {
  const { variables } = spec.names;
  if (example.point) {
    const point = variables.map((name) => example.point[name]);
    const isThere = (other) => other.point.every((value, i) => Math.abs(value - point[i]) <= 1e-4 * point[i]);
    return equilibria.find(isThere) ?? { point, stability: "undecided" };
  }
  const face = example.present?.map((name) => variables.indexOf(name)).sort((a, b) => a - b);
  const meant = equilibria.filter((each) => face && String(each.face) === String(face));
  const contrary = meant.find(({ stability }) => stability !== example.stated);
  return contrary ?? equilibria.find((each) => each.stability === "stable" && each !== meant[0]);
}

// What a start beside an equilibrium does, as {whole, brief}. Each is {until, growth}: a length of run,
// and the factor by which the distance grows in it. `brief` ends before the swings crowd the plot.
function trial(spec, setting, point) {
  const run = emptyRun();
  advance(integrate(spec, { ...setting, until: LONGEST * spec.opening.until }, run), 10);
  const largest = Math.max(...point) || 1;
  const distance = (u) => Math.max(...u.map((log, i) => Math.abs(Math.exp(log) - point[i]) / (point[i] || largest)));
  const distances = run.logs.map(distance);

  function upTo(until) {
    const at = (part) => run.t.findIndex((t) => t >= part * until);
    const furthest = (from, to) => Math.max(...distances.slice(at(from), at(to) + 1));
    return { until, growth: furthest(0.8, 1) / furthest(0, 0.08) };
  }

  const settled = run.t[distances.findLastIndex((value) => value > distances[0] / 30) + 1];
  const left = run.t[distances.findIndex((value) => value > 10 * distances[0])];
  const whole = Math.min(...[1.3 * settled, 3 * left, run.t.at(-1)].filter((t) => t > 0));
  const i = Math.max(0, point.indexOf(largest));
  const isAbove = (k) => run.logs[k][i] > Math.log(largest);
  const upswings = run.t.filter((t, k) => k > 0 && isAbove(k) && !isAbove(k - 1));
  return { whole: upTo(whole), brief: upTo(Math.min(whole, upswings[MOST_SWINGS] ?? whole)) };
}

function besideEquilibrium(spec, state, { point, stability }) {
  const largest = Math.max(...point) || 1;
  const isHeld = (i) => spec.held.some(([variable]) => variable === i); // moving it would change a parameter
  function nudged(nudge) {
    const moved = point.map((value, i) => (value ? value * (1 + (i % 2 ? -nudge : nudge)) : nudge * largest));
    return { ...state, start: moved.map((value, i) => (isHeld(i) ? state.start[i] : textOf(rounded(value, 3)))) };
  }
  const lasting = (near, { until }) => (Number.isFinite(until) ? { ...near, until: textOf(rounded(until, 2)) } : near);

  for (const { nudge, shows } of ATTEMPTS[stability]) {
    const near = nudged(nudge);
    const { brief } = trial(spec, settingOf(near), point);
    if (shows(brief.growth)) return lasting(near, brief);
  }
  const near = nudged(0.03);
  return stability === "undecided" ? near : lasting(near, trial(spec, settingOf(near), point).whole);
}

export function stateShowing(spec, example) {
  const { parameters, variables } = spec.names;
  const given = (texts, name) => (texts && Object.hasOwn(texts, name) ? texts[name] : undefined);
  let state = openingState(spec);
  state = withStart(spec, state, variables.map((name) => given(example.start, name)));
  state.values = parameters.map((name, k) => given(example.values, name) ?? state.values[k]);
  for (const [variable, parameter] of spec.held) state.start[variable] = state.values[parameter];
  const along = spec.sliders.findIndex(({ name }) => name === example.along);
  if (along >= 0) state.along = along;
  if (example.start) return state;
  const equilibrium = equilibriumToShow(spec, example, equilibriaAt(spec, settingOf(state)));
  return equilibrium ? besideEquilibrium(spec, state, equilibrium) : state;
}
