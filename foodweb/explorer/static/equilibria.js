// Equilibria by Newton's method on each face of the orthant, and their stability.
// An equilibrium is {point, face, stability}, where `face` lists its positive variables.

import { jacobian, solverOf, stabilityOf } from "./linear.js";
import { normals } from "./random.js";
import { onThreshold } from "./thresholds.js";

const SPREADS = [0.01, 0.03, 0.1, 0.3, 1, 2]; // of the guesses beside a known root

// The factor on a Newton step that steers it clear of known roots. It makes the step that of the
// rates multiplied by 1 + 1/distance² for each such root, which is called deflation.
function deflation(face, u, step, roots) {
  let slope = 0;
  for (const root of roots) {
    let [square, outwards] = [0, 0];
    face.forEach((i, k) => {
      square += (u[i] - root[i]) ** 2;
      outwards += (u[i] - root[i]) * step[k];
    });
    slope += (2 * outwards) / (square * (1 + square));
  }
  return 1 / (1 + slope);
}

// Newton's method on the per-capita rates, for a root other than `roots`. A step may shrink a
// population only twentyfold, and a start that keeps pushing towards zero is given up.
function newton(f, face, u, roots) {
  for (let count = 0, blocked = 0; count < 40 && blocked < 6; count++) {
    const rates = f(u);
    const slopes = jacobian(f, u, face, () => 1e-5);
    let step = solverOf(slopes)(face.map((i) => -rates[i]));
    const length = Math.max(0, ...step.map(Math.abs));
    if (!Number.isFinite(length)) return null;
    const factor = length < 1e-9 ? 1 : deflation(face, u, step, roots);
    step = step.map((s) => factor * s);
    const scale = Math.min(1, 0.95 / Math.max(0, ...step.map((s) => -s)));
    if (scale < 1) blocked += 1;
    face.forEach((i, k) => (u[i] += Math.log1p(scale * step[k])));
    if (length < 1e-9) return u;
  }
  return null;
}

// The roots on one face, in order: from the hints, and from guesses scattered ever more widely around `centre`.
function rootsOn(f, face, centre, { hints, guesses, seed }) {
  const normal = normals(seed);
  const roots = [];
  const search = (guess, avoided) => {
    const root = newton(f, face, guess, avoided);
    const known = (other) => face.every((i) => Math.abs(other[i] - root[i]) < 1e-5);
    if (root && !roots.some(known)) roots.push(root);
  };
  const logarithms = (point) => point.map((value) => Math.log(value || 1));
  const near = (logs, spread) => logs.map((u, i) => (face.includes(i) ? u + spread * normal() : -Infinity));
  for (const hint of hints) search(near(logarithms(hint), 0), []);
  for (let k = 0; k < guesses; k++) search(near(logarithms(centre), (4 * k) / guesses), []);
  // A root with a small basin lies beside another, so look again from each, new ones included.
  for (let k = 0; k < Math.min(roots.length, 12) && face.length; k++) {
    for (const spread of SPREADS.slice(0, guesses)) search(near(roots[k], spread), roots);
  }
  return roots.sort((a, b) => face.map((i) => a[i] - b[i]).find((gap) => Math.abs(gap) > 1e-7) ?? 0);
}

// Each population is measured in units of its own size, so that their scales do not drown an eigenvalue.
function stabilityAt(model, point, values) {
  if (onThreshold(model, point, values, 0)) return "undecided";
  const rates = (x) => model.rates(x, values, 0);
  const slopes = jacobian(rates, point, [...point.keys()], (value) => 1e-5 * value || 1e-9);
  // The absent species grow or decline whatever the present ones do, so the two blocks decide.
  const isCoupled = (i, j) => point[i] > 0 === point[j] > 0;
  const unit = point.map((value) => value || 1);
  return stabilityOf(slopes.map((row, i) => row.map((a, j) => (isCoupled(i, j) ? (a * unit[j]) / unit[i] : 0))));
}

// The number of scattered guesses on each face in a thorough search.
export function thoroughGuesses(spec) {
  return Math.max(1, Math.min(40, Math.floor(200 / spec.faces.length)));
}

// `search` is {hints, guesses, seed}: points that may be near an equilibrium, and how many guesses to add.
export function equilibriaOn(spec, face, values, search) {
  const logRates = (u) => spec.model.logRates(u, values, 0);
  return rootsOn(logRates, face, spec.opening.start, search).map((root) => {
    const point = root.map(Math.exp);
    return { point, face, stability: stabilityAt(spec.model, point, values) };
  });
}

export function equilibriaAt(spec, { values, start }) {
  const search = { hints: [start], guesses: thoroughGuesses(spec), seed: 7 };
  return spec.faces.flatMap((face) => equilibriaOn(spec, face, values, search));
}
