// One step of u' = f(u, t), by an explicit method or by one for stiff equations.
// Only the coordinates in `present` move, and `slope` is f at the step's beginning. A step returns:
//   next, slope   the new point, and f there
//   error         an estimate of the step's largest error
//   stiffness     about h times the largest size of an eigenvalue

import { jacobian, solverOf } from "./linear.js";

// The Dormand–Prince 5(4) pair.
const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const WEIGHTS = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

// Hairer and Wanner's RODAS, a Rosenbrock method of order 4(3).
const FIFTH = [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895];
const RODAS = {
  gamma: 0.25,
  nodes: [0, 0.386, 0.21, 0.63, 1, 1],
  inTime: [0.25, -0.1043, 0.1035, -0.0362, 0, 0],
  points: [
    [],
    [1.544],
    [0.9466785280815826, 0.2557011698983284],
    [3.314825187068521, 2.896124015972201, 0.9986419139977817],
    FIFTH,
    [...FIFTH, 1],
  ],
  couplings: [
    [],
    [-5.6688],
    [-2.430093356833875, -0.2063599157091915],
    [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
    [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
    [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054],
  ],
};

function weighted(weights, stages, i) {
  let sum = 0;
  for (let j = 0; j < weights.length; j++) sum += weights[j] * stages[j][i];
  return sum;
}

export function explicitStep(f, present, u, slope, t, h) {
  const stages = [slope];
  let next = u;
  let previous;
  for (let s = 1; s < 7; s++) {
    previous = next;
    next = u.slice();
    for (const i of present) next[i] += h * weighted(WEIGHTS[s], stages, i);
    stages.push(f(next, t + NODES[s] * h));
  }
  // The last two stages are at one time, so their difference measures the Jacobian.
  let [error, rise, distance] = [0, 0, 0];
  for (const i of present) {
    error = Math.max(error, Math.abs(h * weighted(ERROR, stages, i)));
    rise += (stages[6][i] - stages[5][i]) ** 2;
    distance += (next[i] - previous[i]) ** 2;
  }
  return { next, slope: stages[6], error, stiffness: distance ? h * Math.sqrt(rise / distance) : 0 };
}

export function stiffStep(f, present, u, slope, t, h) {
  const J = jacobian((point) => f(point, t), u, present, () => 1e-5);
  const solve = solverOf(J.map((row, k) => row.map((a, l) => (k === l ? 1 / (RODAS.gamma * h) - a : -a))));
  const moment = 1e-5 * h;
  const later = f(u, t + moment);
  const stages = [];
  let next;
  for (let s = 0; s < 6; s++) {
    next = u.slice();
    present.forEach((i, k) => (next[i] += weighted(RODAS.points[s], stages, k)));
    const rates = s === 0 ? slope : f(next, t + RODAS.nodes[s] * h);
    const sides = present.map((i, k) => {
      const forcing = (RODAS.inTime[s] * h * (later[i] - slope[i])) / moment;
      return rates[i] + weighted(RODAS.couplings[s], stages, k) / h + forcing;
    });
    stages.push(solve(sides));
  }
  let [error, norm] = [0, 0];
  present.forEach((i, k) => {
    next[i] += stages[5][k];
    error = Math.max(error, Math.abs(stages[5][k]));
    for (const a of J[k]) norm = Math.max(norm, Math.abs(a));
  });
  return { next, slope: f(next, t + h), error, stiffness: h * norm };
}
