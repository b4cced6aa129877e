// Where rates jump. `model.switches` gives step functions, of which one changes at each threshold.

// Whether a slight change in some population would cross a threshold.
export function onThreshold(model, x, values, t) {
  const sides = (i, factor) => String(model.switches(x.with(i, factor * x[i]), values, t));
  return x.some((_, i) => sides(i, 1 - 1e-5) !== sides(i, 1 + 1e-5));
}

// The fraction of a step that lies before its first threshold, or 1 if it crosses none.
export function beforeThreshold(model, values, t, h, u, next) {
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
