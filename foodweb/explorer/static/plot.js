// A small canvas plot: axes, ticks, bands, curves, markers and a legend.

import { add } from "./dom.js";
import { short } from "./numbers.js";

const COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000", "#999"];
const DASHES = [[], [7, 3], [7, 3, 2, 3], [2, 3]];
// An orbit belongs to no one species, and so has none of their colours.
export const ORBIT = { colour: "#332288", dash: [] };
export const TRAIL = { colour: "#c9c4e2", dash: [] };
export const BAND = { colour: "#f7d5ba", dash: [], width: 10 };
const FILLS = { start: ORBIT.colour, stable: "#000", unstable: "#fff", undecided: "#999" };
const CROWDED = 3000; // points of a curve, beyond which it is not drawn over itself

export function lineStyle(k) {
  return { colour: COLOURS[k % COLOURS.length], dash: DASHES[k % DASHES.length] };
}

// Asking a canvas for its size makes the browser lay out the page, so the answer is kept until it changes.
const sizes = new WeakMap();

function sizeOf(canvas) {
  if (!sizes.has(canvas)) {
    const measure = () => sizes.set(canvas, [canvas.clientWidth || 340, canvas.clientHeight || 220]);
    measure();
    new ResizeObserver(measure).observe(canvas);
  }
  return sizes.get(canvas);
}

export function makePanel(parent, name, description) {
  const panel = add(parent, "div", `fw-panel fw-${name}-panel`);
  const canvas = add(panel, "canvas");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", description);
  return { panel, canvas, legend: add(panel, "div", "fw-legend") };
}

function useStyle(pen, { colour, dash, width = 1.5 }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "bevel" });
  pen.setLineDash(dash);
}

// Returns the legend's new entry.
export function addKey(legend, style, text) {
  const entry = add(legend, "span");
  const pen = Object.assign(add(entry, "canvas", "fw-sample"), { width: 22, height: 10 }).getContext("2d");
  useStyle(pen, { width: 2, ...style });
  pen.stroke(new Path2D("M0 5H22"));
  entry.append(` ${text}`);
  return entry;
}

// Ticks at 1, 2 and 5 times each power of ten, for a log axis of few decades.
function fineLogTicks(low, high) {
  const ticks = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const digit of [1, 2, 5]) ticks.push({ value: power + Math.log10(digit), text: short(digit * 10 ** power) });
  }
  return ticks.filter(({ value }) => low - 1e-9 <= value && value <= high + 1e-9);
}

// An axis from `low` to `high`. On a log axis they are logarithms to base 10.
export function axisBetween(label, low, high, log) {
  const margin = 0.04 * (high - low);
  const axis = { label, low: low - margin, high: high + margin };
  if (log && high - low < 3 && Math.abs(low) < 300) return { ...axis, ticks: fineLogTicks(low, high) };
  const rough = Math.max((high - low) / 5, log ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const gap = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough * 0.999);
  const ticks = [];
  for (let k = Math.ceil(low / gap - 1e-9); k <= high / gap + 1e-9 && ticks.length < 9; k++) {
    const value = k * gap;
    let text = short(value, 10);
    if (log) text = Math.abs(value) < 3 ? short(10 ** value) : `1e${short(value)}`;
    ticks.push({ value, text });
  }
  return { ...axis, ticks };
}

// An axis that covers `values`, and zero unless it is logarithmic.
export function makeAxis(label, values, log) {
  let [low, high] = log ? [Infinity, -Infinity] : [0, 0];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  const covers = [low, high];
  if (log) [low, high] = low <= high ? [Math.floor(low - 1e-9), Math.ceil(high + 1e-9)] : [0, 1];
  if (!(high - low > 1e-305)) high = low + 1;
  return { ...axisBetween(label, low, high, log), covers };
}

// Where a plot's values lie on its canvas.
function makeFrame(width, height, horizontal, vertical) {
  const longestTick = Math.max(4, ...vertical.ticks.map(({ text }) => text.length));
  const [left, right, top, bottom] = [26 + 7 * longestTick, width - 12, 8, height - 38];
  const along = (axis, value) => (value - axis.low) / (axis.high - axis.low);
  const between = (axis, fraction) => axis.low + fraction * (axis.high - axis.low);
  return {
    left,
    right,
    top,
    bottom,
    rectangle: [left, top, right - left, bottom - top],
    X: (value) => left + along(horizontal, value) * (right - left),
    Y: (value) => bottom - along(vertical, value) * (bottom - top),
    contains: (x, y) => left <= x && x <= right && top <= y && y <= bottom,
    pointAt: (x, y) => [between(horizontal, (x - left) / (right - left)), between(vertical, (bottom - y) / (bottom - top))],
  };
}

function drawAxes(pen, { left, right, top, bottom, rectangle, X, Y }, horizontal, vertical) {
  Object.assign(pen, { font: "12px sans-serif", fillStyle: "#222", textBaseline: "middle" });
  pen.strokeStyle = "#00000012";
  pen.textAlign = "right";
  for (const { value, text } of vertical.ticks) {
    pen.strokeRect(left - 4, Y(value), right - left + 4, 0);
    pen.fillText(text, left - 6, Y(value));
  }
  pen.textAlign = "center";
  let taken = -Infinity;
  for (const { value, text } of horizontal.ticks) {
    pen.strokeRect(X(value), top, 0, bottom - top + 4);
    const half = pen.measureText(text).width / 2;
    const middle = Math.min(X(value), right + 12 - half);
    if (middle - half < taken + 4) continue;
    pen.fillText(text, middle, bottom + 12);
    taken = middle + half;
  }
  pen.strokeStyle = "#444";
  pen.strokeRect(...rectangle);
  pen.font = "14px sans-serif";
  pen.fillText(horizontal.label, (left + right) / 2, bottom + 28);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(vertical.label, -(top + bottom) / 2, 10);
  pen.restore();
}

function drawCurve(pen, { X, Y }, { xs, ys, style }) {
  const drawn = xs.length > CROWDED ? new Set() : null; // segments, by the squares of 3 pixels at their ends
  const square = (x, y) => Math.round(x / 3) * 4096 + Math.round(y / 3);
  useStyle(pen, style);
  pen.beginPath();
  let last = null;
  for (let k = 0; k < xs.length; k++) {
    const x = X(xs[k]);
    const y = Math.max(-1e4, Math.min(1e4, Y(ys[k])));
    if (!Number.isFinite(x + ys[k])) {
      last = null;
      continue;
    }
    if (last && Math.abs(x - last.x) + Math.abs(y - last.y) < 1.5 && k < xs.length - 1) continue;
    const segment = last && square(last.x, last.y) * 2 ** 24 + square(x, y);
    if (!last || drawn?.has(segment)) pen.moveTo(x, y);
    else pen.lineTo(x, y);
    drawn?.add(segment);
    last = { x, y };
  }
  pen.stroke();
}

function drawMarker(pen, x, y, kind) {
  useStyle(pen, { colour: "#000", dash: [] });
  pen.fillStyle = FILLS[kind];
  if (kind === "start") {
    pen.fillRect(x - 4, y - 4, 8, 8);
    return;
  }
  pen.beginPath();
  pen.arc(x, y, 4.5, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

// bands: [from, to] on the horizontal axis; curves: {xs, ys, style}; markers: {at: [x, y], kind}.
// Returns a function that gives the point under a pixel, or null outside the axes.
export function drawPlot(canvas, horizontal, vertical, { bands = [], curves = [], markers = [] }) {
  const [width, height] = sizeOf(canvas);
  const ratio = window.devicePixelRatio || 1;
  [canvas.width, canvas.height] = [width * ratio, height * ratio];
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  const frame = makeFrame(width, height, horizontal, vertical);
  const { X, Y, top, bottom } = frame;

  pen.fillStyle = BAND.colour;
  for (const [from, to] of bands) pen.fillRect(X(from), top, Math.max(2, X(to) - X(from)), bottom - top);
  drawAxes(pen, frame, horizontal, vertical);
  pen.save();
  pen.beginPath();
  pen.rect(...frame.rectangle);
  pen.clip();
  for (const curve of curves) drawCurve(pen, frame, curve);
  pen.restore();
  for (const { at, kind } of markers) {
    const [x, y] = [X(at[0]), Y(at[1])];
    if (frame.contains(x, y)) drawMarker(pen, x, y, kind);
  }
  return (x, y) => (frame.contains(x, y) ? frame.pointAt(x, y) : null);
}
