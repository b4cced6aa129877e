// What a condition predicts, beside what is true.

import { describePoint } from "./numbers.js";

// A parameter that was typed down to zero or below, where no slider and no preset goes, or undefined.
// A paper's parameters are positive, so its prediction cannot be held against it there.
function parameterOutOfScope(spec, values) {
  const offered = [spec.opening, ...spec.presets.map(({ setting }) => setting)];
  return spec.parameters.find((_, k) => {
    if (values[k] > 0) return false;
    const slider = spec.sliders.find(({ index }) => index === k);
    const lowest = Math.min(slider?.low ?? Infinity, ...offered.map((setting) => setting.values[k]));
    return Math.sign(values[k]) < Math.sign(lowest);
  });
}

// {equilibrium, said, wrong} for each equilibrium that the prediction is about.
function judgements(prediction, equilibria, values) {
  const holds = (relation, { point }) => relation(point, values, 0, point)[0];
  return equilibria
    .filter((equilibrium) => String(equilibrium.face) === String(prediction.present))
    .filter((equilibrium) => holds(prediction.isAbout, equilibrium))
    .map((equilibrium) => {
      const said = holds(prediction.test, equilibrium) ? "stable" : prediction.otherwise;
      const wrong = Boolean(said) && equilibrium.stability !== "undecided" && said !== equilibrium.stability;
      return { equilibrium, said, wrong };
    });
}

// For each prediction, whether it disagrees with what is computed.
export function disagreements(spec, equilibria, values) {
  const applies = !parameterOutOfScope(spec, values);
  return spec.predictions.map((each) => applies && judgements(each, equilibria, values).some(({ wrong }) => wrong));
}

function describe(spec, { equilibrium, said, wrong }) {
  const truth = equilibrium.stability === "undecided" ? "too close to call" : equilibrium.stability;
  const claim = said ? `predicts ${said}` : "predicts nothing here";
  const lead = spec.noise ? "Without noise" : "In truth";
  const subject = spec.brief ? "the equilibrium" : describePoint(equilibrium.point);
  return `${claim}. ${lead} ${subject} is ${truth}.${wrong ? " They disagree." : ""}`;
}

// One sentence, {text, wrong}, for each equilibrium that the prediction is about.
export function compare(spec, prediction, equilibria, values) {
  const { source } = prediction;
  if (spec.driven) return [{ text: `${source}: there are no equilibria to compare it with.` }];
  const parameter = parameterOutOfScope(spec, values);
  if (parameter) return [{ text: `${source}: not compared, because ${parameter} is not positive.` }];
  const found = judgements(prediction, equilibria, values);
  if (!found.length) return [{ text: `${source}: no such equilibrium was found here.` }];
  return found.map((judgement, k) => {
    const which = found.length > 1 ? `, at equilibrium ${k + 1} of ${found.length},` : "";
    return { text: `${source}${which} ${describe(spec, judgement)}`, wrong: judgement.wrong };
  });
}
