// Equilibria by Newton's method on each face of the orthant, and their stability.

import { normals, onThreshold } from "./solver.js";

// Solve A X = B by elimination with pivoting. Both are arrays of rows.
function solveLinear(A, B) {
  const n = A.length;
  const rows = A.map((row, i) => row.concat(B[i]));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : rows[i][k] / rows[k][k];
      if (factor) for (let j = k; j < rows[i].length; j++) rows[i][j] -= factor * rows[k][j];
    }
  }
  return rows.map((row, i) => row.slice(n).map((value) => value / row[i]));
}

// The Jacobian of `f` in the coordinates `indices`, by central differences.
function jacobian(f, point, indices, spacing) {
  const columns = indices.map((j) => {
    const moved = point.slice();
    const h = spacing(point[j]);
    moved[j] = point[j] + h;
    const ahead = f(moved);
    moved[j] = point[j] - h;
    const behind = f(moved);
    return indices.map((i) => (ahead[i] - behind[i]) / (2 * h));
  });
  return indices.map((_, i) => columns.map((column) => column[i]));
}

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
    let step = solveLinear(slopes, face.map((i) => [-rates[i]])).flat();
    const length = Math.max(0, ...step.map(Math.abs));
    if (!Number.isFinite(length)) return null;
    const factor = length < 1e-9 ? 1 : deflation(face, u, step, roots);
    step = step.map((s) => factor * s);
    const scale = Math.min(1, 0.95 / Math.max(0, ...step.map((s) => -s)));
    blocked += scale < 1;
    face.forEach((i, k) => (u[i] += Math.log1p(scale * step[k])));
    if (length < 1e-9) return u;
  }
  return null;
}

// J is stable when its Cayley transform has spectral radius below 1. The radius comes from the
// growth of repeated squares, which needs no eigenvalue routine.
function stability(J) {
  const n = J.length;
  const size = Math.max(...J.flat().map(Math.abs));
  if (!(size > 0 && size < Infinity)) return "undecided";
  const shifted = (sign) => J.map((row, i) => row.map((a, j) => (i === j) + (sign * a) / size / n / 2));
  let M = Float64Array.from(solveLinear(shifted(-1), shifted(1)).flat());
  let square = new Float64Array(n * n);
  let growth = 0;
  for (let k = 0; k < 40; k++) {
    let norm = 0;
    let trace = 0;
    for (let i = 0; i < n * n; i++) norm += Math.abs(M[i]);
    for (let i = 0; i < n; i++) trace += M[i * n + i];
    if (growth + Math.log(Math.abs(trace) / n) / 2 ** k > 1e-10) return "unstable";
    growth += Math.log(norm) / 2 ** k;
    if (growth < -1e-10) return "stable";
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        let sum = 0;
        for (let l = 0; l < n; l++) sum += M[i * n + l] * M[l * n + j];
        square[i * n + j] = sum / norm / norm;
      }
    }
    [M, square] = [square, M];
  }
  return growth > 1e-10 ? "unstable" : "undecided";
}

// The roots on one face, in order, from guesses scattered ever more widely around `centre`.
function rootsOn(f, face, centre, guesses) {
  const normal = normals(7);
  const roots = [];
  const search = (guess, avoided) => {
    const root = newton(f, face, guess, avoided);
    const known = (other) => face.every((i) => Math.abs(other[i] - root[i]) < 1e-5);
    if (root && !roots.some(known)) roots.push(root);
  };
  const near = (logs, spread) => logs.map((u, i) => (face.includes(i) ? u + spread * normal() : -Infinity));
  const middle = centre.map((value) => Math.log(value || 1));
  for (let k = 0; k < guesses; k++) search(near(middle, (4 * k) / guesses), []);
  // A root with a small basin lies beside another, so look again from each, new ones included.
  for (let k = 0; k < Math.min(roots.length, 12) && face.length; k++) {
    for (const spread of [0.01, 0.03, 0.1, 0.3, 1, 2].slice(0, guesses)) search(near(roots[k], spread), roots);
  }
  return roots.sort((a, b) => face.map((i) => a[i] - b[i]).find((gap) => Math.abs(gap) > 1e-7) ?? 0);
}

export function findEquilibria(model, faces, values, centre) {
  const everyone = centre.map((_, i) => i);
  const logRates = (u) => model.logRates(u, values, 0);
  const rates = (x) => model.rates(x, values, 0);
  const guesses = Math.max(1, Math.min(40, Math.floor(200 / faces.length)));
  return faces.flatMap((face) =>
    rootsOn(logRates, face, centre, guesses).map((root) => {
      const point = root.map(Math.exp);
      const slopes = jacobian(rates, point, everyone, (value) => 1e-5 * value || 1e-9);
      return { point, face, stability: onThreshold(model, point, values, 0) ? "undecided" : stability(slopes) };
    }),
  );
}
