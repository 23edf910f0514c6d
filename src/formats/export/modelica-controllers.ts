/** The controllers alone, as a Modelica block in continuous time. */
import type { ControlSystem } from "./control-system.js";
import { controllerListing, type Equation, type Terminal } from "./controller-listing.js";
import { plainText } from "./listing.js";
import { indented, modelName, real } from "./modelica.js";

export function toModelicaControllers(system: ControlSystem, label: string): string {
  // Where the plant's flow is the command itself, a start at the measured flow would leave that flow undetermined.
  const listing = controllerListing(system, label, { number: real, readsStartFlows: false });
  const { header, required, optional, outputs, settings, states, laws, start, startFlows } = listing;
  const block = `${modelName(system.loop.plant.name)}Controllers`;
  const about = (terminal: Terminal): string => `"${plainText(`${terminal.label}, ${terminal.unit}`)}"`;
  const written = ({ name, text }: Equation): string => `${name} = ${text};`;
  const [isOutput, isState, isLaw] = [outputs, states, laws].map((list) => new Set(list.map(({ name }) => name)));
  const isStartFlow = ({ name }: Equation): boolean => startFlows.includes(name);
  const defined = [
    ...laws,
    ...start.filter((each) => !isState.has(each.name) && !isLaw.has(each.name) && !isStartFlow(each)),
  ];
  const rows = settings.map(({ entries }) =>
    entries
      .map(({ key, name, value }) => `${key === "setpoint" ? "input" : "parameter"} Real ${name} = ${real(value)};`)
      .join(" "),
  );
  const comment = [
    "Give the inputs as modifiers of an instance. With a flow that may be left out, also set its 'supplied' to 1.",
    "A setpoint is an input with a default, so that it may change with time.",
    "A valve's starting flow is its 'start', by default the nominal one. Set that to a number, or to the plant's",
    "flow if that is a state. A flow that follows the command at once cannot also decide where the command starts.",
    "",
    ...header(({ name }) => name),
  ];
  const parts = [
    comment.map((line) => `// ${line}`),
    ["// Settings", ...rows, ...start.filter(isStartFlow).map((flow) => `Real ${written(flow)}`)],
    [
      ...required.map((input) => `input Real ${input.name} ${about(input)};`),
      ...optional.map(
        (input) => `input Real ${input.name} = 0.0 ${about(input)}; parameter Real ${input.supplied} = 0.0;`,
      ),
      ...outputs.map((output) => `output Real ${output.name} ${about(output)};`),
    ],
    [...states, ...defined].flatMap(({ name }) => (isOutput.has(name) ? [] : `Real ${name};`)),
  ];
  return `block ${block}
${parts.map(indented).join("\n\n")}
initial equation
${indented(start.filter(({ name }) => isState.has(name)).map(written))}
equation
${indented([...defined.map(written), ...states.map(({ name, text }) => `der(${name}) = ${text};`)])}
end ${block};
`;
}
