// An explorer's state, from which all that it shows is computed. It is a record of:
//   values, start, until   the parameters, the initial values and the length of the run, as text
//   log, seed              the scale of the plots, and the number of the sample of noise
//   along, height          the slider and the variable of the diagram, by their indices

import { hasDiagram } from "./description.js";
import { textOf, valueOf } from "./numbers.js";

// The fields that a preset sets. An earlier release stored only floats.
export function presetFields({ values, start, until, texts }) {
  return texts ?? { values: values.map(textOf), start: start.map(textOf), until: textOf(until) };
}

export function openingState(spec) {
  const firstDiagram = spec.sliders.findIndex((slider) => hasDiagram(spec, slider));
  return {
    ...presetFields(spec.opening),
    log: false,
    seed: 1,
    along: spec.along ?? Math.max(0, firstDiagram),
    height: spec.show.findLast((i) => i < spec.variables.length) ?? spec.plane[1],
  };
}

// The state with numbers in place of text.
export function settingOf(state) {
  return { ...state, values: state.values.map(valueOf), start: state.start.map(valueOf), until: valueOf(state.until) };
}

export function withValue(spec, state, index, text) {
  const slider = spec.sliders.findIndex((each) => each.index === index);
  return { ...state, values: state.values.with(index, text), along: slider < 0 ? state.along : slider };
}

// `moved` holds new texts by the index of their variable. A parameter that stands for a start follows it.
export function withStart(spec, state, moved) {
  const values = state.values.slice();
  for (const [variable, parameter] of spec.held) values[parameter] = moved[variable] ?? values[parameter];
  return { ...state, values, start: state.start.map((text, i) => moved[i] ?? text) };
}

// Whether `state` has all of these fields.
export function matches(state, fields) {
  return Object.keys(fields).every((key) => String(state[key]) === String(fields[key]));
}
