// Solutions in logarithmic coordinates, where a population cannot turn negative.
// An absent species has the logarithm -Infinity, and is not stepped.
//
// A run is {t, logs, stopped}, where `stopped` says what was seen to end it early. A solver is a
// generator that fills a run, and yields about once a millisecond.

import { explicitStep, stiffStep } from "./steps.js";
import { beforeThreshold, onThreshold } from "./thresholds.js";

const MOST_STEPS = 200000;
const TOLERANCE = 1e-8;
const CROSSING = 1e-10; // the longest step across a threshold, as a part of the run
const LARGEST_LOG = 100 * Math.LN10;
const WORK_BETWEEN_YIELDS = 500;

// A method gives way to the other once its steps have been `unsuited` for long enough.
const EXPLICIT = { step: explicitStep, order: 5, work: 1, unsuited: (stiffness) => stiffness > 1.5 };
const STIFF = { step: stiffStep, order: 4, work: 4, unsuited: (stiffness) => stiffness < 0.5 };
const PATIENCE = 20;

export function emptyRun() {
  return { t: [], logs: [], stopped: null };
}

// Let species that start at zero and are fed leave it, by a few minute Euler steps.
function firstState(model, { start, values, until }) {
  let x = start;
  for (let k = 0; k < start.length && x.includes(0); k++) {
    const rates = model.rates(x, values, 0);
    x = x.map((value, i) => (value === 0 ? 1e-12 * Math.min(1, until) * rates[i] : value));
  }
  return x;
}

// A sentence if a population has grown beyond what the plots can hold.
export function overflow(spec, u) {
  const i = u.findIndex((value) => value > LARGEST_LOG);
  return i < 0 ? null : `${spec.variables[i]} is above 1e100`;
}

// A sentence if the equations would move a species that the run holds at zero.
export function leavingZero(spec, values, u, t) {
  if (!u.includes(-Infinity)) return null;
  const rates = spec.model.rates(u.map(Math.exp), values, t);
  const i = u.findIndex((value, k) => value === -Infinity && rates[k]);
  if (i < 0) return null;
  const name = spec.variables[i];
  if (rates[i] < 0) return `the equations would make ${name} negative`;
  return `${name} is zero and begins to be fed; start it above zero`;
}

// What can be seen at the end of a run whose steps have shrunk to nothing.
function diagnosis(spec, values, run, attempt) {
  const x = run.logs.at(-1).map(Math.exp);
  const first = run.logs[0].map(Math.exp);
  for (const [i, name] of spec.variables.entries()) {
    const rateAtZero = spec.model.rates(x.with(i, 0), values, run.t.at(-1))[i];
    if (x[i] < 1e-6 * first[i] && rateAtZero < 0) return `${name} reaches zero, and the equations would make it negative`;
    if (x[i] > 1e6 * first[i] && attempt.slope[i] > 1e6) return `${name} grows faster than the steps can follow`;
  }
  return "the steps have become too short to go on";
}

// Fills the run, and returns why it stopped, or null.
function* march(spec, setting, run) {
  const { model } = spec;
  const { values, until } = setting;
  const f = (point, time) => model.logRates(point, values, time);
  const first = firstState(model, setting);
  const negative = first.findIndex((value) => value < 0);
  if (negative >= 0) return `the equations would make ${spec.variables[negative]} negative`;
  let u = first.map(Math.log);
  let slope = f(u, 0);
  const present = [...u.keys()].filter((i) => u[i] !== -Infinity);
  if (!present.every((i) => Number.isFinite(u[i] + slope[i]))) return "a rate is undefined, or too large, at the start";
  run.t.push(0);
  run.logs.push(u);

  const jumps = model.switches(first, values, 0).length > 0;
  let method = EXPLICIT;
  let [t, h] = [0, until * 1e-6];
  let [work, unsuited, checked] = [0, 0, 0];
  let attempt = { slope };
  for (let count = 1; t < until; count++) {
    if (count > MOST_STEPS) return `the run has used all of its ${MOST_STEPS.toLocaleString("en")} steps`;
    if (t + h === t) return diagnosis(spec, values, run, attempt);
    work += method.work;
    if (work >= WORK_BETWEEN_YIELDS) {
      work = 0;
      yield;
    }
    if (jumps && count % 200 === 0) {
      if (t - checked < 1e-4 * until && onThreshold(model, u.map(Math.exp), values, t)) {
        return "the solution slides along a threshold, where the browser cannot follow it";
      }
      checked = t;
    }
    h = Math.min(h, until / 400, until - t);
    attempt = method.step(f, present, u, slope, t, h);

    // Steps close in on a threshold, and only a minute one may cross it.
    const part = jumps ? beforeThreshold(model, values, t, h, u, attempt.next) : 1;
    if (part < 1 && h > CROSSING * until) {
      h = Math.max(0.999 * part * h, CROSSING * until);
      method = EXPLICIT; // a Jacobian means nothing across a jump
      continue;
    }

    const error = attempt.error / TOLERANCE;
    if (error <= 1) {
      t = h === until - t ? until : t + h;
      ({ next: u, slope } = attempt);
      const trouble = overflow(spec, u) ?? leavingZero(spec, values, u, t);
      if (trouble) return trouble;
      run.t.push(t);
      run.logs.push(u);
      unsuited = method.unsuited(attempt.stiffness) ? unsuited + 1 : Math.max(0, unsuited - 1);
    }
    h *= Math.min(5, Math.max(0.2, 0.9 * error ** (-1 / method.order))) || 0.2;
    if (unsuited === PATIENCE) {
      method = method === EXPLICIT ? STIFF : EXPLICIT;
      unsuited = 0;
    }
  }
  return null;
}

// The run without noise.
export function* integrate(spec, setting, run) {
  run.stopped = yield* march(spec, setting, run);
}
