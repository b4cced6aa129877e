// A state as a part of an address, such as "K:13/7,x:0.5,run.until:200".
// Reading takes only known names and numbers. Nothing else in an address is used, or even shown.

import { Refusal, readLength, readNumber, readStart } from "./numbers.js";
import { openingState, withStart } from "./state.js";

// Every value is written, so that a link outlives a change in the values that the explorer opens with.
export function writeState(spec, state) {
  const { parameters, variables } = spec.names;
  const entries = [
    ...parameters.map((name, k) => [name, state.values[k]]),
    ...variables.map((name, i) => [name, state.start[i]]),
    ["run.until", state.until],
  ];
  if (spec.noise) entries.push(["run.sample", state.seed]);
  if (state.log) entries.push(["plot.scale", "log"]);
  if (spec.sliders.length) entries.push(["plot.along", spec.sliders[state.along].name]);
  if (state.height !== openingState(spec).height) entries.push(["plot.height", variables[state.height]]);
  return entries.map(([name, text]) => `${encodeURIComponent(name)}:${text}`).join(",");
}

function indexAmong(names, name) {
  if (!names.includes(name)) throw new Refusal("There is no such name.");
  return names.indexOf(name);
}

function readSeed(text) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new Refusal("A sample has a whole number.");
  return Number(text);
}

function withEntry(spec, state, name, text) {
  const { parameters, variables } = spec.names;
  switch (name) {
    case "run.until":
      return { ...state, until: readLength(text) };
    case "run.sample":
      return { ...state, seed: readSeed(text) };
    case "plot.scale":
      return { ...state, log: indexAmong(["linear", "log"], text) === 1 };
    case "plot.along":
      return { ...state, along: indexAmong(spec.sliders.map((slider) => slider.name), text) };
    case "plot.height":
      return { ...state, height: indexAmong(variables, text) };
  }
  if (variables.includes(name)) return withStart(spec, state, { [variables.indexOf(name)]: readStart(text) });
  return { ...state, values: state.values.with(indexAmong(parameters, name), readNumber(text)) };
}

// The state that a text holds, or null if any part of it is damaged. What it leaves out is as at the opening.
export function readState(spec, text) {
  const entries = text.split(",").map((entry) => entry.split(":"));
  const names = new Set(entries.map(([name]) => name));
  if (names.size < entries.length || entries.some((entry) => entry.length !== 2)) return null;
  try {
    return entries.reduce((state, entry) => withEntry(spec, state, ...entry), openingState(spec));
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}
