// The curves on which a function of two variables is zero, by marching squares.

const CELLS = 56;

// The zero of `f` between two points where its signs differ, or null at a pole or a jump.
function zeroBetween(f, a, b) {
  let [fa, fb] = [f(...a), f(...b)];
  const gap = Math.abs(fa - fb);
  for (let k = 0; k < 12; k++) {
    const middle = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const value = f(...middle);
    if (value > 0 === fa > 0) [a, fa] = [middle, value];
    else [b, fb] = [middle, value];
  }
  return Math.abs(fa - fb) < gap / 8 ? [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2] : null;
}

// Join points into lines. `links` gives each point's neighbours, at most two, and is used up.
function chains(links) {
  const ends = [...links.keys()].filter((point) => links.get(point).length === 1);
  const lines = [];
  for (let point of [...ends, ...links.keys()]) {
    const line = [];
    while (links.has(point)) {
      line.push(point);
      const neighbours = links.get(point);
      links.delete(point);
      point = neighbours.find((other) => links.has(other));
      if (!point && line.length > 2 && neighbours.includes(line[0])) line.push(line[0]);
    }
    if (line.length) lines.push(line);
  }
  return lines;
}

// Lines of [x, y] points on which f(x, y) = 0, for x and y within two [low, high] ranges.
export function zeroLines(f, xRange, yRange) {
  const [xs, ys] = [xRange, yRange].map(([low, high]) =>
    Array.from({ length: CELLS + 1 }, (_, k) => low + ((high - low) * k) / CELLS),
  );
  const above = xs.map((x) => ys.map((y) => f(x, y) > 0));
  const onEdges = (di, dj) =>
    xs.slice(di).map((_, i) =>
      ys.slice(dj).map((_, j) =>
        above[i][j] === above[i + di][j + dj] ? null : zeroBetween(f, [xs[i], ys[j]], [xs[i + di], ys[j + dj]]),
      ),
    );
  const [level, upright] = [onEdges(1, 0), onEdges(0, 1)];
  const links = new Map();
  const link = (a, b) => links.set(a, [b, ...(links.get(a) ?? [])]).set(b, [a, ...(links.get(b) ?? [])]);
  for (let i = 0; i < CELLS; i++) {
    for (let j = 0; j < CELLS; j++) {
      const zeros = [level[i][j], upright[i + 1][j], level[i][j + 1], upright[i][j]].filter(Boolean);
      // Where two branches share a cell, its centre tells which corners they cut off.
      if (zeros.length === 4 && f((xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2) > 0 !== above[i][j]) {
        zeros.push(zeros.shift());
      }
      for (let k = 1; k < zeros.length; k += 2) link(zeros[k - 1], zeros[k]);
    }
  }
  return chains(links);
}
