// An explorer's stored description, made ready for use.

// What a description from an earlier release may lack.
const OPTIONAL = {
  held: [],
  outputs: [],
  outputValues: "[]",
  switches: "[]",
  brief: false,
  along: null,
  equations: null,
  python: null,
};
const FORMULAS = ["rates", "logRates", "noise", "outputValues", "switches"];

// `code` is an array literal that the package printed from parsed formulas.
function compile(code) {
  // eslint-disable-next-line no-new-func
  return code ? new Function("x", "p", "t", "s", `return ${code};`) : null;
}

// The description with every field, and with `model`, which holds its formulas as functions.
export function prepare(description) {
  const names = { variables: description.variables, parameters: description.parameters };
  const spec = { ...OPTIONAL, names, ...description };
  spec.model = Object.fromEntries(FORMULAS.map((key) => [key, compile(spec[key])]));
  spec.predictions = spec.predictions.map((prediction) => ({
    ...prediction,
    test: compile(prediction.condition),
    isAbout: compile(prediction.where ?? "[true]"),
  }));
  return spec;
}

// Whether a slider moves the equilibria or what is predicted of them. The strength of a noise does not.
export function hasDiagram(spec, slider) {
  const conditions = spec.noise ? [] : spec.predictions.flatMap(({ condition, where }) => [condition, where]);
  return !spec.driven && [spec.rates, ...conditions].some((code) => code?.includes(`p[${slider.index}]`));
}
