/**
 * Closes exported controllers around a plant that shares nothing with the simulator, in each tool. The plant is
 * { states: { name: [initial, rate] }, flows: { stream: [initial, passed] }, measured: { variable: formula }, setpoints }.
 * Formulas name the states, the flows, `ask_<stream>` for a controller's output, and `after(t)`, which steps from 0 to 1.
 */
import { python } from "../../support/python.js";
import { columns, inFolder, modelica } from "./targets.js";

const DT = 0.01;
/** Samples to a row. */
const EVERY = 20;
const each = (object, line, separator = "\n") =>
  Object.entries(object ?? {})
    .map(([key, value]) => line(key, value))
    .join(separator);
const identifier = (name) => name.replaceAll(".", "_");
const shown = ({ states, flows }) => [...Object.keys(states), ...Object.keys(flows).map((name) => `ask_${name}`)];
const table = (csv, plant) => columns(csv, ["time", ...shown(plant)]);

function inPython(content, plant, until) {
  const { states, flows, measured, setpoints } = plant;
  const script = `from controllers import Controllers
c = Controllers()
${each({ ...states, ...flows }, (name, [initial]) => `${name} = ${initial}`)}
after = lambda time: t >= time
for k in range(${Math.round(until / DT) + 1}):
    t = k * ${DT}
${each(setpoints, (name, value) => `    c.settings["${name}"]["setpoint"] = ${value}`)}
    asked = c.step({${each(measured, (name, value) => `"${name}": ${value}`, ", ")}}, ${DT})
${each(flows, (name, [, passed]) => `    ask_${name} = asked["${name}"]; ${name} = ${passed}`)}
    if k % ${EVERY} == 0: print(t, ${shown(plant)}, sep=",")
    ${Object.keys(states)} = ${each(states, (name, [, rate]) => `${name} + ${DT} * (${rate})`, ", ")}
`;
  return table(inFolder("controllers.py", content).run(python, "-S", "-c", script), plant);
}

function inOctave(content, plant, until) {
  const { states, flows, measured, setpoints } = plant;
  const script = `${each({ ...states, ...flows }, (name, [initial]) => `${name} = ${initial};`)}
for k = 0:${Math.round(until / DT)}
  t = k * ${DT};
  ${each(measured, (name, value) => `m.${identifier(name)} = ${value};`)}
  if k == 0, [~, c] = controllers(m, 0, []); c = rmfield(c, 'state'); end
  ${each(setpoints, (name, value) => `c.settings.${identifier(name)}_setpoint = ${value};`)}
  [asked, c] = controllers(m, ${DT}, c);
  ${each(flows, (name, [, passed]) => `ask_${name} = asked.${name}_command; ${name} = ${passed};`)}
  if mod(k, ${EVERY}) == 0, disp(sprintf('%.10g,', [t, ${shown(plant)}])(1:end - 1)); end
  [${Object.keys(states)}] = deal(${each(states, (name, [, rate]) => `${name} + ${DT} * (${rate})`, ", ")});
end`.replace(/after\((.*?)\)/g, "(t >= $1)");
  const { run } = inFolder("controllers.m", content);
  return table(run("octave", "--quiet", "--no-history", "--norc", "--eval", script), plant);
}

/** The flows follow the commands at once, so each valve is told the flow that it starts at, unless that is 1. */
function inModelica(content, plant, until) {
  const { states, flows, measured, setpoints } = plant;
  const [, block] = /^block (\w+)/.exec(content);
  const modifiers = [
    each(measured, (name, value) => `${identifier(name)} = ${value}`),
    each(measured, (name) => (name.endsWith(".flow") ? `${name.slice(0, -5)}_supplied = 1` : "")),
    each(setpoints, (name, value) => `${name}_setpoint = ${value}`),
    each(flows, (name, [initial]) =>
      initial !== 1 && content.includes(`${name}_start`) ? `${name}_start = ${initial}` : "",
    ),
  ].flatMap((lines) => lines.split("\n").filter(Boolean));
  const model = `model Own
  ${block} c(${modifiers.join(", ")});
  ${each(states, (name, [initial]) => `output Real ${name}(start = ${initial}, fixed = true);`)}
  ${each(flows, (name, [, passed]) => `output Real ask_${name} = c.${name}_command; Real ${name} = ${passed};`)}
equation
  ${each(states, (name, [, rate]) => `der(${name}) = ${rate};`)}
  annotation(experiment(StopTime = ${until}, Interval = ${EVERY * DT}, Tolerance = 1e-8));
end Own;`.replace(/after\((.*?)\)/g, "(if time >= $1 then 1 else 0)");
  const time = Array.from({ length: Math.round(until / DT / EVERY) + 1 }, (_, at) => at * EVERY * DT);
  return modelica(`${content}\n${model}\n`, { time, series: Object.fromEntries(shown(plant).map((name) => [name])) });
}

const RUNNERS = { python: inPython, octave: inOctave, modelica: inModelica };

/** Returns the function that gives a state or an output at a time, which must be a multiple of 0.2. */
export function closedAround(to, content, plant, until) {
  const series = RUNNERS[to](content, plant, until);
  return (name, time) => series.get(name)[Math.round(time / DT / EVERY)];
}
