// A range of values, {low, high, log}, and the positions from 0 to 1 along it.

import { rounded } from "./numbers.js";

export function positionOf({ low, high, log }, value) {
  if (!log) return (value - low) / (high - low);
  return value > 0 ? Math.log(value / low) / Math.log(high / low) : 0;
}

export function valueAt({ low, high, log }, position) {
  return log ? low * (high / low) ** position : low + position * (high - low);
}

// The value at a position, with no more digits than a hand can choose.
export function roundValueAt(range, position) {
  if (position <= 0) return range.low;
  if (position >= 1) return range.high;
  const value = valueAt(range, position);
  if (range.log) return rounded(value, 4);
  const step = 10 ** (Math.floor(Math.log10(range.high - range.low)) - 3);
  return rounded(Math.round(value / step) * step, 15);
}

// The range, widened if need be until `value` lies inside it.
export function including({ low, high, log }, value) {
  if (log && value > 0) {
    return { low: value < low ? value / 1.5 : low, high: value > high ? value * 1.5 : high, log };
  }
  const margin = (Math.max(high, value) - Math.min(low, value)) / 20;
  const below = value < 0 ? value - margin : Math.max(0, value - margin);
  return { low: value < low ? below : low, high: value > high ? value + margin : high, log: false };
}
