/** The closed loop as one self-contained Modelica model that needs no library. */
import { groupBy } from "../../math/collections.js";
import type { ClosedLoop } from "../../simulate/model.js";
import { listingOf, plainText, wordsOf } from "./listing.js";

/** The classes that Modelica or OpenModelica has at the top level, which would hide a model of the same name. */
const PREDEFINED =
  /^(Real|Integer|Boolean|String|(Open|Meta)?Modelica|(State|Dynamic)Select|Clock|Connections|AssertionLevel|ExternalObject|Uncertainty|Distribution|Correlation|Subtask|SimulationResult|SourceInfo)$/;

/** Always a Real, since a large whole number would overflow an Integer. */
export const real = (value: number): string => String(value).replace(/^(-?\d+)(?=e|$)/, "$1.0");

/** It starts with a capital, so it is no keyword. */
export function modelName(plant: string): string {
  const name = wordsOf(plant)
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("")
    .slice(0, 60);
  return /^[A-Z]/.test(name) && !PREDEFINED.test(name) ? name : `Plant${name}`;
}

export const indented = (lines: string[]): string => lines.map((line) => `  ${line}`.trimEnd()).join("\n");

/**
 * OpenModelica records what enters a delay only at the output times, and interpolates between them. So the interval
 * is halved until the shortest delay holds this many.
 */
const POINTS_IN_DELAY = 20;

function outputInterval(interval: number, delays: { delay: number }[]): number {
  const isCoarse = delays.some(({ delay }) => delay < POINTS_IN_DELAY * interval);
  return isCoarse ? outputInterval(interval / 2, delays) : interval;
}

/** A delay starts full of what enters it at time 0, which must be the value before any event there. */
const before = (at: number): string => (at > 0 ? `time < ${real(at)}` : "time <= 0.0");

export function toModelica(loop: ClosedLoop, label: string): string {
  const { header, parameters, states, delays, sections, readings, outputs, changes, until, interval } = listingOf(
    loop,
    label,
    { number: real },
  );
  const name = modelName(loop.plant.name);
  const moves = groupBy(
    changes.flatMap(({ at, set }) => set.map((setting) => ({ ...setting, at }))),
    (setting) => setting.name,
  );
  const labels = new Map(outputs.map((output) => [output.name, output.label]));
  const defined = [...sections, readings].filter(({ definitions }) => definitions.length > 0);
  const declarations = [
    ...parameters.map(({ name, value }) =>
      moves.has(name) ? `Real ${name};` : `parameter Real ${name} = ${real(value)};`,
    ),
    ...states.map(({ name, initial }) => `Real ${name}(start = ${real(initial)}, fixed = true);`),
    ...[...delays, ...defined.flatMap(({ definitions }) => definitions)].flatMap(({ name }) =>
      labels.has(name) ? [] : [`Real ${name};`],
    ),
    ...outputs.map(({ name, label }) => `output Real ${name} "${plainText(label)}";`),
  ];
  const scenario = parameters.flatMap(({ name, value }) => {
    const steps = moves.get(name);
    if (!steps) return [];
    const values = [value, ...steps.map((step) => step.value)].map(real);
    return `${name} = ${steps.map(({ at }, index) => `if ${before(at)} then ${values[index]} else `).join("")}${values.at(-1)};`;
  });
  const groups: [title: string, lines: string[]][] = [
    ["The scenario", scenario],
    ...defined.map(({ title, definitions }): [string, string[]] => [
      title,
      definitions.map(({ name, text }) => `${name} = ${text};`),
    ]),
    ["Transport delays", delays.map(({ name, source, delay }) => `${name} = delay(${source}, ${real(delay)});`)],
    ["Balances and integral action", states.map(({ name, text }) => `der(${name}) = ${text};`)],
  ];
  return `model ${name}
${indented(header.map((line) => `// ${line}`))}

${indented(declarations)}
equation
${groups.flatMap(([title, lines]) => (lines.length > 0 ? [indented([`// ${title}`, ...lines])] : [])).join("\n\n")}

  annotation(experiment(StopTime = ${real(until)}, Interval = ${real(outputInterval(interval, delays))}, Tolerance = 1.0e-7));
end ${name};
`;
}
