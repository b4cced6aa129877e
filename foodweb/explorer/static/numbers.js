// Numbers as text. A value is kept as it was typed, so that 13/7 reaches Python as 13/7.

const LONGEST_TEXT = 60;
const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?`;
const NUMBER = new RegExp(`^-?${DECIMAL}(?:/${DECIMAL})?$`);

// Why an entry was refused, in words for the reader.
export const Refusal = class extends Error {};

export function valueOf(text) {
  const [numerator, denominator = 1] = text.split("/").map(Number);
  return numerator / denominator;
}

export function textOf(value) {
  return String(value).replace("+", "");
}

// An entry in its plain spelling, if it is a decimal or a fraction.
export function readNumber(entry) {
  const text = entry
    .trim()
    .toLowerCase()
    .replace(/[−–]/g, "-")
    .replace(/\s*[/⁄∕]\s*/g, "/")
    .replace(/(^|e)\+(?=[\d.])/g, "$1");
  if (text.length > LONGEST_TEXT) throw new Refusal(`Use at most ${LONGEST_TEXT} characters.`);
  if (/^-?\d*,\d+$/.test(text)) throw new Refusal("Use a decimal point and no comma, as in 1.5.");
  if (!NUMBER.test(text)) throw new Refusal("Type a number, such as 0.25, 13/7 or 1e-3.");
  const parts = text.split("/");
  const [isZero, dividesByZero] = parts.map((part) => !/[1-9]/.test(part.split("e")[0]));
  if (dividesByZero) throw new Refusal("This divides by zero.");
  if (isZero) return "0";
  const sizes = [...parts, text].map((part) => Math.abs(valueOf(part)));
  if (sizes.some((size) => size > 1e300)) throw new Refusal("This is too large: the limit is 1e300.");
  if (sizes.some((size) => size < 1e-300)) throw new Refusal("This is too near zero: the limit is 1e-300.");
  return text;
}

export function readStart(entry) {
  const text = readNumber(entry);
  if (valueOf(text) < 0) throw new Refusal("A population cannot be negative.");
  return text;
}

export function readLength(entry) {
  const text = readNumber(entry);
  if (valueOf(text) <= 0) throw new Refusal("The length of a run must be above zero.");
  return text;
}

export function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

// A number for a label or a sentence.
export function short(value, digits = 4) {
  const near = rounded(value, digits);
  const tiny = near !== 0 && Math.abs(near) < 1e-3;
  return tiny || Math.abs(near) >= 1e5 ? near.toExponential().replace("+", "") : String(near);
}

export function describePoint(point) {
  return `(${point.map((value) => short(value, 3)).join(", ")})`;
}
