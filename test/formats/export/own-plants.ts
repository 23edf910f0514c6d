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

function inPython({ content, plant, until }) {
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

function inOctave({ content, plant, until }) {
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
function ownModel({ content, plant }, name) {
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
  const model = `${block} c(${modifiers.join(", ")});
  ${each(states, (name, [initial]) => `Real ${name}(start = ${initial}, fixed = true);`)}
  ${each(flows, (name, [, passed]) => `Real ask_${name} = c.${name}_command; Real ${name} = ${passed};`)}
equation
  ${each(states, (name, [, rate]) => `der(${name}) = ${rate};`)}`;
  return `  model ${name}\n${content}\n${model.replace(/after\((.*?)\)/g, "(if time >= $1 then 1 else 0)")}\nend ${name};`;
}

/** Side by side in one model, since compiling takes far longer than running. */
function inModelica(runs) {
  const until = Math.max(...runs.map((run) => run.until));
  const outputs = runs.flatMap(({ plant }, at) => shown(plant).map((name) => `run${at}.${name}`));
  const model = `${runs.map((run, at) => ownModel(run, `Run${at}`)).join("\n")}
model All
${runs.map((_, at) => `Run${at} run${at};`).join("\n")}
${outputs.map((name) => `output Real ${identifier(name)} = ${name};`).join("\n")}
  annotation(experiment(StopTime = ${until}, Interval = ${EVERY * DT}, Tolerance = 1e-8));
end All;`;
  const time = Array.from({ length: Math.round(until / DT / EVERY) + 1 }, (_, at) => at * EVERY * DT);
  const series = modelica(model, { time, series: Object.fromEntries(outputs.map((name) => [name])) });
  return runs.map(({ plant }, at) => new Map(shown(plant).map((name) => [name, series.get(`run${at}.${name}`)])));
}

const RUNNERS = { python: (runs) => runs.map(inPython), octave: (runs) => runs.map(inOctave), modelica: inModelica };

/** For each { content, plant, until }, the function that gives a state or an output at a multiple of 0.2 in time. */
export const closedAround = (to, runs) =>
  RUNNERS[to](runs).map((series) => (name, time) => series.get(name)[Math.round(time / DT / EVERY)]);
