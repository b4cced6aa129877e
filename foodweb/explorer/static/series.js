// The populations, and any `aux` quantities, against time.

import { addKey, drawPlot, lineStyle, makeAxis, makePanel } from "./plot.js";

// Why a curve is missing, in whole or in part, or null if it is all there.
function whyMissing(name, numbers, log) {
  const undefinedCount = numbers.filter((value) => !Number.isFinite(value)).length;
  if (undefinedCount) {
    const where = undefinedCount === numbers.length ? "all along this run, so it is" : "on a part of this run, which is";
    return `${name} is infinite or undefined ${where} not drawn.`;
  }
  if (log && numbers.some((value) => value <= 0)) return `A log scale cannot show ${name} where it is zero or less.`;
  return null;
}

// Returns draw(setting, run), which returns the values of the outputs, and sentences on what it could not draw.
export function createSeries(parent, spec) {
  const { canvas, legend } = makePanel(parent, "series", "The populations against time");
  const names = [...spec.variables, ...spec.outputs];
  const size = spec.variables.length;
  spec.show.forEach((i, k) => addKey(legend, lineStyle(k), names[i]));

  return function draw({ values, until, log }, run) {
    const outputsAt = (u, k) => spec.model.outputValues(u.map(Math.exp), values, run.t[k]);
    const outputs = spec.outputs.length ? run.logs.map(outputsAt) : [];
    const omissions = [];

    function column(i) {
      if (i >= size) {
        const numbers = outputs.map((row) => row[i - size]);
        omissions.push(whyMissing(names[i], numbers, log));
        return log ? numbers.map(Math.log10) : numbers;
      }
      if (log && run.logs.at(-1)?.[i] === -Infinity) omissions.push(`A log scale cannot show ${names[i]}, which stays at zero.`);
      return run.logs.map((u) => (log ? u[i] / Math.LN10 : Math.exp(u[i])));
    }

    const curves = spec.show.map((i, k) => ({ xs: run.t, ys: column(i), style: lineStyle(k) }));
    const height = makeAxis(spec.outputs.length ? "value" : "population", [].concat(...curves.map(({ ys }) => ys)), log);
    drawPlot(canvas, makeAxis("time t", [until], false), height, { curves });
    return { outputs, omissions: omissions.filter(Boolean) };
  };
}
