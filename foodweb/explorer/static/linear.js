// The little linear algebra that the explorer needs. A matrix is an array of rows.

// Eliminate with pivoting, once. Returns a function that solves A x = b for any b.
export function solverOf(A) {
  const n = A.length;
  const rows = A.map((row) => row.slice());
  const order = A.map((_, i) => i);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    [order[k], order[best]] = [order[best], order[k]];
    for (let i = k + 1; i < n; i++) {
      rows[i][k] /= rows[k][k];
      for (let j = k + 1; j < n; j++) rows[i][j] -= rows[i][k] * rows[k][j];
    }
  }
  return function solve(b) {
    const x = order.map((i) => b[i]);
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) x[i] -= rows[i][j] * x[j];
      x[i] /= rows[i][i];
    }
    return x;
  };
}

// The Jacobian of `f` in the coordinates `indices`, by central differences.
export function jacobian(f, point, indices, spacing) {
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

// J is stable when its Cayley transform has spectral radius below 1. The radius comes from the
// growth of repeated squares, which needs no eigenvalue routine.
export function stabilityOf(J) {
  const n = J.length;
  const size = Math.max(...J.flat().map(Math.abs));
  if (!(size > 0 && size < Infinity)) return "undecided";
  const shifted = (sign) => J.map((row, i) => row.map((a, j) => Number(i === j) + (sign * a) / size / n / 2));
  const solve = solverOf(shifted(-1));
  const ahead = shifted(1);
  let M = Float64Array.from(J.flatMap((_, j) => solve(ahead.map((row) => row[j])))); // transposed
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
