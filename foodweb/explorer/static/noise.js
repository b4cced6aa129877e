// Runs with noise, by a tamed Milstein scheme in logarithms.
// `model.noise` gives the drift a of each variable, then each spread s, then each s s′.

import { normals } from "./random.js";
import { emptyRun, integrate, leavingZero, overflow } from "./solver.js";

const STEPS = 8000; // in a run no longer than the opening one
const MOST_STEPS = 2000000;
const POINTS = 1000; // that are kept
const PROBES = 64;

// What `x_star` stands for in a noise term: the positive equilibrium nearest to the start, if there is one.
export function centreOfNoise(equilibria, start) {
  const distance = (point) => Math.hypot(...point.map((value, i) => value - start[i]));
  const positive = equilibria.filter(({ face }) => face.length === start.length).map(({ point }) => point);
  return positive.sort((a, b) => distance(a) - distance(b))[0];
}

// Whether the values switch the noise off: it is zero at scattered states, times and centres.
export function isQuiet(model, { values, start, until }) {
  const normal = normals(3);
  const scattered = () => start.map((value) => Math.log(value || 1) + 2 * normal());
  for (let k = 0; k < PROBES; k++) {
    const terms = model.noise(scattered(), values, (until * k) / PROBES, scattered().map(Math.exp));
    if (terms.slice(start.length, 2 * start.length).some((spread) => spread !== 0)) return false;
  }
  return true;
}

// A longer run takes more steps, not longer ones, and so continues the same path.
export function stepOfNoise(spec, { until }) {
  return Math.min(until, spec.opening.until) / STEPS;
}

// A sentence if the noise does not vanish with a species that starts at zero.
function noiseAtZero(spec, { start, values }, centre) {
  const minute = 1e-100;
  const terms = spec.model.noise(start.map((value) => Math.log(value || minute)), values, 0, centre);
  const i = start.findIndex((value, k) => value === 0 && Math.abs(terms[start.length + k]) * minute > 1e-20);
  return i < 0 ? null : `${spec.variables[i]} starts at zero, where its noise could make it negative`;
}

// Fills the run, and returns why it stopped, or null.
function* wander(spec, setting, centre, run) {
  const { values, start, until, seed } = setting;
  const size = start.length;
  const h = stepOfNoise(spec, setting);
  const steps = Math.ceil(until / h - 1e-6);
  const keepEvery = Math.ceil(Math.min(steps, MOST_STEPS) / (steps > STEPS ? 4 * POINTS : POINTS));
  const normal = normals(seed);
  let u = start.map(Math.log);
  let taken = 0;
  run.t.push(0);
  run.logs.push(u);

  // A species that is fed leaves zero too fast for this scheme, so the first step has no noise.
  if (start.includes(0)) {
    const first = emptyRun();
    yield* integrate(spec, { ...setting, until: h }, first);
    const trouble = first.stopped ?? noiseAtZero(spec, setting, centre);
    if (trouble) return trouble;
    u = first.logs.at(-1);
    taken = 1;
  }

  let tamedSteps = 0;
  for (let k = taken + 1; k <= steps; k++) {
    if (k > MOST_STEPS) return `the run has used all of its ${MOST_STEPS.toLocaleString("en")} steps`;
    const t = (k - 1) * h;
    const dt = k === steps ? until - t : h;
    const terms = spec.model.noise(u, values, t, centre);
    let hardest = 1;
    u = u.slice();
    for (let i = 0; i < size; i++) {
      const jump = normal() * Math.sqrt(dt);
      if (u[i] === -Infinity) continue;
      const a = terms[i];
      const s = terms[size + i];
      const m = terms[2 * size + i];
      const taming = Math.sqrt(1 + dt * dt * (a * a + s * s * s * s + m * m));
      hardest = Math.max(hardest, taming);
      u[i] += (a * dt + s * jump + (m * (jump * jump - dt)) / 2) / taming;
    }
    if (!Number.isFinite(hardest)) return "a rate or its noise is undefined, or too large";
    const trouble = overflow(spec, u) ?? leavingZero(spec, values, u, t + dt);
    if (trouble) return trouble;
    if (hardest > 1.1) tamedSteps += 1;
    run.rough = tamedSteps > steps / 100;
    if (k % keepEvery === 0 || k === steps) {
      run.t.push(t + dt);
      run.logs.push(u);
    }
    if (k % 1000 === 0) yield;
  }
  return null;
}

// The run of a model that has noise terms. `run.rough` says that its steps were often too long for the rates.
export function* integrateNoisy(spec, setting, centre, run) {
  if (isQuiet(spec.model, setting)) {
    yield* integrate(spec, setting, run);
  } else if (!centre && spec.noise.includes("s[")) {
    run.stopped = "the noise is measured from a positive equilibrium, and none was found at these values";
  } else {
    run.noisy = true;
    run.stopped = yield* wander(spec, setting, centre, run);
  }
}
