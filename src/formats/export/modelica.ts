/** Modelica: the closed loop as one model, and the controllers as a block in continuous time. Neither needs a library. */
import { namesOf } from "../../check/phrases.js";
import { groupBy } from "../../math/collections.js";
import type { ClosedLoop } from "../../simulate/model.js";
import type { ControlSystem } from "./control-system.js";
import { controllerListing, headerOf, type Setting, type Terminal } from "./controller-listing.js";
import { listingOf } from "./listing.js";
import { type Equation, plainText, prefixed, wordsOf } from "./source-text.js";

/** The classes that Modelica or OpenModelica has at the top level, which would hide a model of the same name. */
const PREDEFINED =
  /^(Real|Integer|Boolean|String|(Open|Meta)?Modelica|(State|Dynamic)Select|Clock|Connections|AssertionLevel|ExternalObject|Uncertainty|Distribution|Correlation|Subtask|SimulationResult|SourceInfo)$/;

/** Always a Real, since a large whole number would overflow an Integer. */
const real = (value: number): string => String(value).replace(/^(-?\d+)(?=e|$)/, "$1.0");

/** It starts with a capital, so it is no keyword. */
function modelName(plant: string): string {
  const name = wordsOf(plant)
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("")
    .slice(0, 60);
  return /^[A-Z]/.test(name) && !PREDEFINED.test(name) ? name : `Plant${name}`;
}

const indented = (...parts: string[][]): string => prefixed("  ", parts.flat());
const equation = ({ name, text }: Equation): string => `${name} = ${text};`;
const rate = ({ name, text }: Equation): string => `der(${name}) = ${text};`;

/** The names of the equations, but for those that are declared in another way. */
function declarations(equations: { name: string }[], ...others: { name: string }[][]): string[] {
  const declared = new Set(namesOf(others.flat()));
  return equations.flatMap(({ name }) => (declared.has(name) ? [] : `Real ${name};`));
}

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

/** `max` raises no event, and without one a solver keeps its stiff Jacobian after an overflow has ended. */
const withEvent = (line: string): string => line.replace(/max\(0\.0, (.*)\);$/, "(if $1 > 0.0 then $1 else 0.0);");

export function toScript(loop: ClosedLoop, label: string): string {
  const listing = listingOf(loop, label, { number: real });
  const { header, parameters, states, delays, overflows, outputs, changes } = listing;
  const model = modelName(loop.plant.name);
  const sections = [...listing.sections, ...listing.readings];
  const settings = changes.flatMap(({ at, set }) => set.map((setting) => ({ ...setting, at })));
  const moves = groupBy(settings, ({ name }) => name);
  const scenario = parameters.flatMap(({ name, value }) => {
    const steps = moves.get(name);
    if (!steps) return [];
    const values = [value, ...steps.map((step) => step.value)].map(real);
    return `${name} = ${steps.map(({ at }, index) => `if ${before(at)} then ${values[index]} else `).join("")}${values.at(-1)};`;
  });
  const group = (title: string, lines: string[]): string[] => (lines.length > 0 ? [`// ${title}`, ...lines, ""] : []);
  const definition = (each: Equation): string =>
    overflows.has(each.name) ? withEvent(equation(each)) : equation(each);
  const delayed = delays.map(({ name, source, delay }) => `${name} = delay(${source}, ${real(delay)});`);
  return `model ${model}
${prefixed("  // ", header)}

${indented(
  parameters.map(({ name, value }) => (moves.has(name) ? `Real ${name};` : `parameter Real ${name} = ${real(value)};`)),
  states.map(({ name, initial }) => `Real ${name}(start = ${real(initial)}, fixed = true);`),
  declarations([...delays, ...sections.flatMap(({ equations }) => equations)], outputs),
  outputs.map(({ name, label }) => `output Real ${name} "${plainText(label)}";`),
)}
equation
${indented(
  group("The scenario", scenario),
  sections.flatMap(({ title, equations }) => group(title, equations.map(definition))),
  group("Transport delays", delayed),
  group("Balances and integral action", states.map(rate)),
)}
  annotation(experiment(StopTime = ${real(loop.scenario.until)}, Interval = ${real(outputInterval(loop.interval, delays))}, Tolerance = 1.0e-7));
end ${model};
`;
}

export function toControllers(system: ControlSystem, label: string): string {
  const listing = controllerListing(system, label, { number: real, isContinuous: true });
  const { required, optional, outputs, settings, states, laws, start, startFlows } = listing;
  const block = `${modelName(system.loop.plant.name)}Controllers`;
  const about = (terminal: Terminal): string => `"${plainText(`${terminal.label}: ${terminal.about}`)}"`;
  const [isState, isLaw, isFlow] = [namesOf(states), namesOf(laws), startFlows].map((names) => new Set(names));
  const defined = [...laws, ...start.filter(({ name }) => !isState.has(name) && !isLaw.has(name) && !isFlow.has(name))];
  const setting = ({ key, name, value }: Setting): string =>
    `${key === "setpoint" ? "input" : "parameter"} Real ${name} = ${real(value)};`;
  return `block ${block}
  // Connect the outputs and the needed inputs, or give those inputs as modifiers of an instance.
  // A flow that may be left out is given as a modifier, with its 'supplied' set to 1.
  // A setpoint is an input with a default, so that it may change with time.
  // A valve's starting flow is its 'start', by default the nominal one. Set that to a number, or to the plant's
  // flow if that is a state. A flow that follows the command at once cannot also decide where the command starts.
  //
${prefixed("  // ", headerOf(listing, "name"))}

  // Settings
${indented(
  settings.map(({ entries }) => entries.map(setting).join(" ")),
  start.filter(({ name }) => isFlow.has(name)).map((flow) => `Real ${equation(flow)}`),
  ["", "connector RealInput = input Real;", "connector RealOutput = output Real;"],
  required.map((input) => `RealInput ${input.name} ${about(input)};`),
  optional.map((input) => `input Real ${input.name} = 0.0 ${about(input)}; parameter Real ${input.supplied} = 0.0;`),
  outputs.map((output) => `RealOutput ${output.name} ${about(output)};`),
  ["", ...declarations([...states, ...defined], outputs)],
)}
initial equation
${indented(start.filter(({ name }) => isState.has(name)).map(equation))}
equation
${indented(defined.map(equation), states.map(rate))}
end ${block};
`;
}
