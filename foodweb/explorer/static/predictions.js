// What a condition predicts, beside what is true.

import { short } from "./plot.js";

export function describePoint(point) {
  return `(${point.map((value) => short(value, 3)).join(", ")})`;
}

function judge(prediction, { point, stability }, spec, values) {
  const [met] = prediction.test(point, values, 0, point);
  const said = met ? "stable" : prediction.otherwise;
  const wrong = Boolean(said) && stability !== "undecided" && said !== stability;
  const truth = stability === "undecided" ? "too close to call" : stability;
  const claim = said ? `predicts ${said}` : "predicts nothing here";
  const lead = spec.noise ? "Without noise" : "In truth";
  const subject = spec.brief ? "the equilibrium" : describePoint(point);
  return { wrong, text: `${claim}. ${lead} ${subject} is ${truth}.${wrong ? " They disagree." : ""}` };
}

// One sentence, {text, wrong}, for each equilibrium that the prediction is about.
export function compare(prediction, equilibria, spec, values) {
  const { source, present } = prediction;
  if (spec.driven) return [{ text: `${source}: there are no equilibria to compare it with.` }];
  const found = equilibria.filter(({ face }) => String(face) === String(present));
  if (!found.length) return [{ text: `${source}: its equilibrium does not exist here.` }];
  return found.map((equilibrium, k) => {
    const { text, wrong } = judge(prediction, equilibrium, spec, values);
    const which = found.length > 1 ? `, at equilibrium ${k + 1} of ${found.length},` : "";
    return { text: `${source}${which} ${text}`, wrong };
  });
}
