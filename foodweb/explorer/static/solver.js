// Solutions in logarithmic coordinates, where a population cannot turn negative.
// An absent species has the logarithm -Infinity, and is not stepped.

const MAX_STEPS = 8000;
const TOLERANCE = 1e-8;
const CROSSING = 1e-10; // the longest step across a threshold, as a part of the run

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

// `code` is an array literal that the package printed from parsed formulas.
export function compile(code) {
  // eslint-disable-next-line no-new-func
  return new Function("x", "p", "t", "s", `return ${code};`);
}

// Let species that start at zero and are fed leave it, by a few minute Euler steps.
function firstLogs(model, { start, values, until }) {
  let x = start;
  for (let k = 0; k < start.length && x.includes(0); k++) {
    const rates = model.rates(x, values, 0);
    x = x.map((value, i) => value + 1e-10 * until * rates[i]);
  }
  return x.map(Math.log);
}

// Whether a slight change in some population would cross a threshold.
export function onThreshold(model, x, values, t) {
  const sides = (i, factor) => String(model.switches(x.with(i, factor * x[i]), values, t));
  return x.some((_, i) => sides(i, 1 - 1e-5) !== sides(i, 1 + 1e-5));
}

// The fraction of a step that lies before its first threshold, or 1 if it crosses none.
function beforeThreshold(model, values, t, h, u, next) {
  const sides = (part) => {
    const x = u.map((value, i) => (value === -Infinity ? 0 : Math.exp(value + part * (next[i] - value))));
    return String(model.switches(x, values, t + part * h));
  };
  const first = sides(0);
  if (sides(1) === first) return 1;
  let [low, high] = [0, 1];
  for (let k = 0; k < 16; k++) {
    if (sides((low + high) / 2) === first) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

// Returns {t, logs, stopped}: `stopped` says why the run ends early, if it does.
export function integrate(model, setting) {
  const { values, until } = setting;
  let u = firstLogs(model, setting);
  if (u.some(Number.isNaN)) {
    return { t: [], logs: [], stopped: "the equations are undefined or lead below zero" };
  }
  const present = u.map((_, i) => i).filter((i) => u[i] > -Infinity);
  const run = { t: [0], logs: [u], stopped: null };
  const stages = [model.logRates(u, values, 0)];
  const jumps = model.switches(setting.start, values, 0).length > 0;
  let checked = 0;
  let t = 0;
  let h = until * 1e-6;
  for (let count = 0; t < until; count++) {
    if (count === MAX_STEPS * (jumps ? 3 : 1) || t + h === t) {
      return { ...run, stopped: "the solution changes too fast to follow in the browser" };
    }
    if (jumps && count % 200 === 199) {
      if (t - checked < 1e-4 * until && onThreshold(model, u.map(Math.exp), values, t)) {
        return { ...run, stopped: "the solution slides along a threshold, where the browser cannot follow it" };
      }
      checked = t;
    }
    h = Math.min(h, until / 400, until - t);
    let next;
    for (let s = 1; s < 7; s++) {
      next = u.slice();
      for (const i of present) {
        let slope = 0;
        for (let j = 0; j < s; j++) slope += WEIGHTS[s][j] * stages[j][i];
        next[i] += h * slope;
      }
      stages[s] = model.logRates(next, values, t + NODES[s] * h);
    }
    // Steps close in on a threshold, and only a minute one may cross it.
    const part = jumps ? beforeThreshold(model, values, t, h, u, next) : 1;
    if (part < 1 && h > CROSSING * until) {
      h = Math.max(0.999 * part * h, CROSSING * until);
      continue;
    }
    let error = 0;
    for (const i of present) {
      let sum = 0;
      for (let j = 0; j < 7; j++) sum += ERROR[j] * stages[j][i];
      error = Math.max(error, Math.abs(h * sum) / TOLERANCE);
    }
    if (error <= 1) {
      if (Math.max(...next) > 230) return { ...run, stopped: "a population blows up" };
      t = h === until - t ? until : t + h;
      if (present.length < u.length) {
        const rates = model.rates(next.map(Math.exp), values, t);
        if (rates.some((rate, i) => rate && !present.includes(i))) {
          return { ...run, stopped: "a species at zero begins to be fed; start it above zero" };
        }
      }
      u = next;
      stages[0] = stages[6];
      run.t.push(t);
      run.logs.push(u);
    }
    h *= Math.min(5, Math.max(0.2, 0.9 * error ** -0.2)) || 0.2;
  }
  return run;
}

// Seeded standard normal numbers: a 32-bit xorshift generator and the Box–Muller transform.
export function normals(seed) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

// The tamed Milstein scheme of stochastic.py. `star` is the positive equilibrium.
export function integrateNoisy(model, setting, star) {
  const { values, until, seed } = setting;
  let u = setting.start.map(Math.log);
  const size = u.length;
  const probe = model.noise(u.map((value) => value + 0.1234), values, 0, star);
  if (probe.some(Number.isNaN)) {
    return { t: [], logs: [], stopped: "the noise needs a positive equilibrium and start" };
  }
  if (probe.slice(size, 2 * size).every((spread) => spread === 0)) return integrate(model, setting);
  const run = { t: [0], logs: [u], stopped: null };
  const normal = normals(seed);
  const h = until / MAX_STEPS;
  for (let k = 1; k <= MAX_STEPS; k++) {
    const terms = model.noise(u, values, (k - 1) * h, star);
    u = u.map((value, i) => {
      const [a, s, m] = [terms[i], terms[size + i], terms[2 * size + i]];
      const jump = normal() * Math.sqrt(h);
      const increment = a * h + s * jump + (m * (jump * jump - h)) / 2;
      return value + increment / Math.sqrt(1 + h * h * (a * a + s * s * s * s + m * m));
    });
    if (!(Math.max(...u) < 150)) return { ...run, stopped: "a population blows up" };
    if (k % 8 === 0) {
      run.t.push(k * h);
      run.logs.push(u);
    }
  }
  return run;
}
