// A small canvas plot: axes, ticks, curves, markers and a legend.

const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000", "#999"];
const DASHES = [[], [7, 3], [7, 3, 2, 3], [2, 3]];
// An orbit belongs to no one species, and so has none of their colours.
export const ORBIT = { colour: "#332288", dash: [] };
export const TRAIL = { colour: "#c9c4e2", dash: [] };
const FILLS = { start: ORBIT.colour, stable: "#000", unstable: "#fff", undecided: "#999" };

export function lineStyle(k) {
  return { colour: COLOURS[k % COLOURS.length], dash: DASHES[k % DASHES.length] };
}

export function add(parent, tag, className = "", text = "") {
  const element = Object.assign(document.createElement(tag), { className, textContent: text });
  return parent.appendChild(element);
}

// Returns the canvas and its legend.
export function makePanel(parent, description) {
  const panel = add(parent, "div", "fw-panel");
  const canvas = add(panel, "canvas");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", description);
  return [canvas, add(panel, "div", "fw-legend")];
}

export function addKey(legend, { colour, dash }, text) {
  const entry = add(legend, "span");
  const pen = Object.assign(add(entry, "canvas", "fw-sample"), { width: 26, height: 8 }).getContext("2d");
  Object.assign(pen, { strokeStyle: colour, lineWidth: 2 }).setLineDash(dash);
  pen.stroke(new Path2D("M0 4H26"));
  entry.append(` ${text}`);
}

export function short(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const tiny = rounded !== 0 && Math.abs(rounded) < 1e-3;
  return tiny || Math.abs(rounded) >= 1e5 ? rounded.toExponential() : String(rounded);
}

// An axis that covers `values`. On a log axis they are logarithms to base 10.
export function makeAxis(label, values, log) {
  let [low, high] = log ? [Infinity, -Infinity] : [0, 0];
  for (const value of values) {
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  const covers = [low, high];
  if (log) [low, high] = low <= high ? [Math.floor(low - 1e-9), Math.ceil(high + 1e-9)] : [0, 1];
  if (!(high - low > 1e-300)) high = low + 1;
  const rough = Math.max((high - low) / 5, log ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const gap = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough * 0.999);
  const ticks = [];
  for (let k = Math.ceil(low / gap); k * gap <= high * (1 + 1e-9) && ticks.length < 9; k++) {
    const text = !log ? short(k * gap) : Math.abs(k * gap) < 3 ? short(10 ** (k * gap)) : `1e${k * gap}`;
    ticks.push({ value: k * gap, text });
  }
  const margin = 0.04 * (high - low);
  return { label, ticks, covers, low: low - margin, high: high + margin };
}

// curves: {xs, ys, style}; markers: {at: [x, y], kind}.
// Returns a function that gives the point under a pixel, or null outside the axes.
export function drawPlot(canvas, horizontal, vertical, curves, markers) {
  const [width, height] = [canvas.clientWidth || 340, canvas.clientHeight || 270];
  const ratio = window.devicePixelRatio || 1;
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  const box = { left: 62, right: width - 14, top: 10, bottom: height - 42 };
  const along = (axis, value) => (value - axis.low) / (axis.high - axis.low);
  const X = (value) => box.left + along(horizontal, value) * (box.right - box.left);
  const Y = (value) => box.bottom - along(vertical, value) * (box.bottom - box.top);

  Object.assign(pen, { font: "12px sans-serif", fillStyle: "#222", textBaseline: "middle" });
  pen.strokeStyle = "#e4e4e4";
  pen.textAlign = "right";
  for (const { value, text } of vertical.ticks) {
    pen.strokeRect(box.left - 4, Y(value), box.right - box.left + 4, 0);
    pen.fillText(text, box.left - 6, Y(value));
  }
  pen.textAlign = "center";
  for (const { value, text } of horizontal.ticks) {
    pen.strokeRect(X(value), box.top, 0, box.bottom - box.top + 4);
    pen.fillText(text, X(value), box.bottom + 13);
  }
  pen.strokeStyle = "#444";
  pen.strokeRect(box.left, box.top, box.right - box.left, box.bottom - box.top);
  pen.font = "14px sans-serif";
  pen.fillText(horizontal.label, (box.left + box.right) / 2, height - 10);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(vertical.label, -(box.top + box.bottom) / 2, 10);
  pen.restore();

  for (const { xs, ys, style } of curves) {
    Object.assign(pen, { strokeStyle: style.colour, lineWidth: 1.5, lineJoin: "bevel" });
    pen.setLineDash(style.dash);
    pen.beginPath();
    let [lastX, lastY] = [-9, -9];
    for (let k = 0; k < xs.length; k++) {
      const [x, y] = [X(xs[k]), Y(ys[k])];
      if (Math.abs(x - lastX) + Math.abs(y - lastY) > 1.5 || k === xs.length - 1) {
        pen.lineTo(x, y);
        if (Number.isFinite(x + y)) [lastX, lastY] = [x, y];
      }
    }
    pen.stroke();
  }
  pen.setLineDash([]);
  pen.strokeStyle = "#000";
  const inside = (point) => [horizontal, vertical].every(({ low, high }, k) => low <= point[k] && point[k] <= high);
  for (const { at: [x, y], kind } of markers.filter(({ at }) => inside(at))) {
    pen.fillStyle = FILLS[kind];
    if (kind === "start") {
      pen.fillRect(X(x) - 4, Y(y) - 4, 8, 8);
    } else {
      pen.beginPath();
      pen.arc(X(x), Y(y), 4.5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }
  const between = ({ low, high }, fraction) => low + fraction * (high - low);
  return (left, top) => {
    const x = between(horizontal, (left - box.left) / (box.right - box.left));
    const y = between(vertical, (box.bottom - top) / (box.bottom - box.top));
    return inside([x, y]) ? [x, y] : null;
  };
}
