// The equilibria along one parameter, from samples. A sample is {position, value, equilibria, wrong},
// where `wrong` says for each prediction whether it disagrees.

import { equilibriaOn, thoroughGuesses } from "./equilibria.js";
import { disagreements } from "./predictions.js";
import { valueAt } from "./range.js";

export const SAMPLES = 121;
const THOROUGH_EVERY = 10; // the samples between start from their neighbours' equilibria, and a few guesses
const FINEST = 1e-7; // the part of the range to which a change is narrowed down
const MOST_REFINEMENTS = 600;
const MOST_ON_A_FACE = 12;
const MOST_CROWDED = 3; // times that a face may have more, as a line of equilibria does where a rate is zero

const onFace = (equilibria, face) => equilibria.filter((equilibrium) => equilibrium.face === face);

// What must be the same at two samples for nothing to have happened between them.
function character({ equilibria, wrong }) {
  return String([...equilibria.map(({ face, stability }) => `${face} ${stability}`).sort(), wrong]);
}

// Returns the samples in order, or null if there are too many equilibria to follow.
export function* sweep(spec, values, index, range) {
  let crowded = 0;

  function* sample(position, neighbours, guesses, seed = 1) {
    const value = valueAt(range, position);
    const here = values.with(index, value);
    const known = neighbours.flatMap((neighbour) => neighbour.equilibria);
    const equilibria = [];
    for (const face of spec.faces) {
      const hints = onFace(known, face).map(({ point }) => point);
      const found = equilibriaOn(spec, face, here, { hints, guesses, seed });
      if (found.length <= MOST_ON_A_FACE) equilibria.push(...found);
      else crowded += 1;
      yield;
    }
    return { position, value, equilibria, wrong: disagreements(spec, equilibria, here) };
  }

  // The samples that narrow down each change between two others.
  let refinements = 0;
  function* between(left, right) {
    const isFine = right.position - left.position < FINEST || refinements >= MOST_REFINEMENTS;
    if (isFine || character(left) === character(right)) return [];
    refinements += 1;
    const middle = yield* sample((left.position + right.position) / 2, [left, right], 0);
    return [...(yield* between(left, middle)), middle, ...(yield* between(middle, right))];
  }

  const even = [];
  for (let k = 0; k < SAMPLES; k++) {
    const guesses = Math.min(thoroughGuesses(spec), k % THOROUGH_EVERY ? 3 : Infinity);
    even.push(yield* sample(k / (SAMPLES - 1), even.slice(-1), guesses, k + 1));
    if (crowded > MOST_CROWDED) return null;
  }
  // A branch that was noticed late is followed back to where it begins.
  for (let k = SAMPLES - 2; k >= 0; k--) {
    if (character(even[k]) !== character(even[k + 1])) even[k] = yield* sample(even[k].position, even.slice(k, k + 2), 0);
  }
  const samples = [even[0]];
  for (let k = 1; k < SAMPLES; k++) samples.push(...(yield* between(even[k - 1], even[k])), even[k]);
  return samples;
}

// Pair the equilibria of two samples on each face, the nearest first. Returns a Map from new to old.
function predecessors(older, newer) {
  const distance = (a, b) => Math.hypot(...a.face.map((i) => Math.log(a.point[i] / b.point[i])));
  const pairs = older.flatMap((a) => onFace(newer, a.face).map((b) => ({ a, b, gap: distance(a, b) })));
  const found = new Map();
  const used = new Set();
  for (const { a, b } of pairs.sort((p, q) => p.gap - q.gap)) {
    if (used.has(a) || found.has(b)) continue;
    used.add(a);
    found.set(b, a);
  }
  return found;
}

// The equilibria joined into lines of one stability: {stability, face, values, points}.
export function branchesOf(samples) {
  const branches = [];
  const branchOf = new Map();
  samples.forEach(({ value, equilibria }, k) => {
    const earlier = predecessors(samples[k - 1]?.equilibria ?? [], equilibria);
    for (const equilibrium of equilibria) {
      const { stability, face, point } = equilibrium;
      let branch = branchOf.get(earlier.get(equilibrium));
      if (branch?.stability !== stability) {
        branch = { stability, face, values: [], points: [] };
        branches.push(branch);
      }
      branch.values.push(value);
      branch.points.push(point);
      branchOf.set(equilibrium, branch);
    }
  });
  return branches;
}

// The ranges [from, to] in which a prediction disagrees. A single point between two does not part them.
export function wrongRanges(samples, prediction) {
  const ranges = [];
  let last = null;
  samples.forEach((sample, k) => {
    if (!sample.wrong[prediction]) return;
    const continues = last && (last === samples[k - 1] || sample.position - last.position < 4 * FINEST);
    if (continues) ranges.at(-1)[1] = sample.value;
    else ranges.push([sample.value, sample.value]);
    last = sample;
  });
  return ranges;
}

// The values at which an equilibrium becomes stable, or ceases to be.
export function changesOfStability(samples) {
  const stable = ({ equilibria }) => equilibria.filter(({ stability }) => stability === "stable").map(({ face }) => face);
  const changes = samples.filter((sample, k) => k > 0 && stable(sample).join(";") !== stable(samples[k - 1]).join(";"));
  const isInside = ({ position }) => 1e-4 < position && position < 1 - 1e-4;
  const isNew = ({ position }, k) => k === 0 || position - changes[k - 1].position > 1e-4;
  return changes.filter(isNew).filter(isInside).map(({ value }) => value);
}
