// A state as Python that rebuilds the model and runs it. _source.py has written the formulas.

import { equilibriaAt } from "./equilibria.js";
import { centreOfNoise, isQuiet, stepOfNoise } from "./noise.js";
import { rounded } from "./numbers.js";
import { settingOf } from "./state.js";

const PER_LINE = 6;

function declarations(keyword, names, texts) {
  const entries = names.map((name, k) => `${name}=${texts[k]}`);
  const lines = [];
  for (let k = 0; k < entries.length; k += PER_LINE) {
    lines.push(`${keyword} ${entries.slice(k, k + PER_LINE).join(", ")}`);
  }
  return lines;
}

function dictionary(names, texts) {
  return `{${names.map((name, k) => `"${name}": "${texts[k]}"`).join(", ")}}`;
}

function modelLines({ python, names }, state) {
  if (python.text) {
    return [
      'model = Model.from_text("""',
      python.text,
      ...declarations("par", names.parameters, state.values),
      ...declarations("init", names.variables, state.start),
      '""")',
    ];
  }
  return [
    python.symbols,
    "model = Model(",
    `    {${python.equations.join(",\n     ")}},`,
    `    ${dictionary(names.parameters, state.values)},`,
    `    ${dictionary(names.variables, state.start)},`,
    ")",
  ];
}

function runLines(spec, setting) {
  const { noise, stars } = spec.python;
  const plain = `run = model.simulate(until=${setting.until})`;
  if (!noise || isQuiet(spec.model, setting)) return [plain];
  const centre = centreOfNoise(equilibriaAt(spec, setting), setting.start);
  if (stars.length && !centre) return ["# Without the noise: no positive equilibrium was found to centre it on.", plain];
  if (setting.start.includes(0)) return ["# Without the noise, for which Python needs a positive start.", plain];
  const step = rounded(stepOfNoise(spec, setting), 3);
  return [
    ...(noise.symbols ? [noise.symbols] : []),
    ...stars.map(([name, i]) => `${name} = ${rounded(centre[i], 12)}`),
    `noise = {${noise.terms.join(",\n         ")}}`,
    "# Python draws its own random numbers, so this is another sample of the same noise.",
    `run = model.simulate_noise(None, ${setting.until}, noise, step=${step}, seed=${setting.seed})`,
  ];
}

export function asPython(spec, state) {
  const body = [...modelLines(spec, state), ...runLines(spec, settingOf(state))].join("\n");
  const sympy = /\bsp\./.test(body) ? "import sympy as sp\n" : "";
  return `${sympy}from foodweb import Model\n\n${body}\n`;
}
