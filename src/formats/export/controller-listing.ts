/** The controllers alone, as an exporter sees them. */
import { namesOf } from "../../check/phrases.js";
import { tidy } from "../../math/arithmetic.js";
import { groupBy, unique } from "../../math/collections.js";
import type { Expr } from "../../math/expression.js";
import { reachable } from "../../math/graph.js";
import { withRole } from "../../math/ode/system.js";
import type { Plant } from "../../model/plant.js";
import { figure } from "../../plant/wording.js";
import type { Commissioned, Demand, Valve } from "../../simulate/model.js";
import type { RatioLoop } from "../../structure/wiring.js";
import { nameGiver, wrapped } from "../text.js";
import { bumplessStart } from "./bumpless.js";
import type { ControlSystem } from "./control-system.js";
import { assumptionLines, type Dialect, type Equation, inputsOf, plainText, printerOf } from "./source-text.js";

/** An input or output. `name` is an identifier, `label` the user's own text, and `about` starts with the unit. */
export interface Terminal {
  name: string;
  label: string;
  about: string;
}

export interface Setting {
  key: string;
  name: string;
  value: number;
}

export interface ControllerListing {
  title: string;
  assumptions: string[];
  required: Terminal[];
  /** `supplied` names what is 1 where the measurement is given, and otherwise 0. */
  optional: (Terminal & { supplied: string })[];
  outputs: Terminal[];
  /** A row for each controller or valve. */
  settings: { label: string; entries: Setting[] }[];
  /** Each with its rate of change. */
  states: Equation[];
  laws: Equation[];
  /** The equations of the first moment, which give the states. */
  start: Equation[];
  /** The names in `start` of the flows that the valves start at. */
  startFlows: string[];
  timeConstants: string[];
}

const NOTES = [
  "A valve's measured flow serves for the anti-windup and for the ratios that follow it. Without it, the valve is taken to pass what it is asked. An output is the setpoint of a flow controller, so a measured flow that keeps differing from it leaves an offset.",
  "The start is bumpless: each loop begins at its valve's starting flow, whatever its error. Set flows and fixed ratios go straight to their settings, and backups start idle.",
  "Settings: Kc acts on the setpoint less the measurement, in flow (for a master, the inner setpoint) per unit of the measurement. tauI and tauT are the integral and tracking times, and filter is the measurement's lag. A P-only loop has a bias, and its offset from the start dies away with the time constant fading.",
];

function aboutInput({ spec: { basis }, holdups }: Plant, label: string): string {
  const holdup = holdups.find(({ variable }) => variable === label);
  if (holdup?.kind === "pressure")
    return "%, in proportion to the absolute pressure; the setpoint is the normal pressure";
  if (holdup) return "% of the volume";
  if (label.endsWith(".profile")) return "%, rising with the light material on the trays, as they cool";
  return label.endsWith(".flow") ? `${basis.amount}/${basis.time}` : "fraction, 0 to 1";
}

function ratioText({ flow, to, plus }: RatioLoop): string {
  return plus.length > 0
    ? `the ratio of ${namesOf([flow, ...plus]).join(" + ")} to ${to.name}`
    : `its ratio to ${to.name}`;
}

/** What sets a valve in normal running, from the outermost controller inward. */
function normalSource({ wiring, controllers, structure }: Commissioned, { flow, demands: [{ input }] }: Valve): string {
  const role = wiring.roles[flow.id];
  if (role.kind === "ratio") return ratioText(role.ratio);
  if (!("variable" in input)) return input.kind === "throughput" ? "its setpoint (the TPM)" : "its setpoint";
  const loops = controllers.flatMap(({ loop, override }) => (loop.flow === flow && !override ? loop : []));
  const { name, inner = [], trims } = loops.find(({ inner }) => inner?.length) ?? loops[0];
  const leader = new Map(Object.entries(structure.feedforward ?? {})).get(flow.name);
  const chain = [name, ...namesOf(inner), ...(trims ? [ratioText(trims)] : [])].join(", through ");
  return leader === undefined ? chain : `${chain}, with feedforward from ${leader}`;
}

function aboutOutput(control: Commissioned, valve: Valve): string {
  const { amount, time } = control.plant.spec.basis;
  const rival = ({ input, selector = "min" }: Demand): string[] =>
    "variable" in input ? [`${input.variable} (${input.kind === "backup" ? "backup" : `${selector}-selector`})`] : [];
  const sources = unique([normalSource(control, valve), ...valve.demands.slice(1).flatMap(rival)]);
  return `${amount}/${time}, nominally ${figure(valve.flow.nominal)}; set by ${sources.join(", or ")}`;
}

/** Lines for the comment at the top. `key` is the name under which the language takes an input or output. */
export function headerOf(listing: ControllerListing, key: "name" | "label"): string[] {
  const line = (terminal: Terminal): string => {
    const own = terminal[key] === terminal.label ? "" : `${terminal.label}: `;
    return plainText(`  ${terminal[key].padEnd(23)} ${own}${terminal.about}`);
  };
  const group = (heading: string, terminals: Terminal[]): string[] =>
    terminals.length > 0 ? ["", heading, ...terminals.map(line)] : [];
  return [
    ...wrapped(plainText(listing.title)),
    ...group("Inputs that are needed:", listing.required),
    ...group("Inputs that may be left out:", listing.optional),
    ...group("Outputs, the flows to pass:", listing.outputs),
    ...NOTES.flatMap((note) => ["", ...wrapped(note)]),
    ...assumptionLines(listing.assumptions),
  ];
}

/** Tunings have the figures of the loop list. Flows and ratios keep theirs, since they must balance. */
const digitsOf = (key: string): number => (/^(Kc|tau|filter|fading)/.test(key) ? 6 : 12);

/** A parameter's label is that of its row, a dot and a key. Where two would be the same, the later gets a number. */
function settingsOf(parameters: { label: string; name: string; value: number }[]): ControllerListing["settings"] {
  const rows = groupBy(parameters, ({ label }) => label.slice(0, label.lastIndexOf(".")));
  return [...rows].map(([row, inRow]) => {
    const numbered = nameGiver("");
    const entries = inRow.map(({ label, name, value }) => {
      const key = numbered(label.slice(row.length + 1));
      return { key, name, value: tidy(value, digitsOf(key)) };
    });
    return { label: row, entries };
  });
}

/** Every term of a controller's rate is a difference over a time: an integral time, a tracking time or a lag. */
function timesIn(rate: Expr): Expr[] {
  if (typeof rate === "number" || rate.op === "variable") return [];
  return rate.op === "quotient" ? [rate.args[1]] : rate.args.flatMap(timesIn);
}

export function controllerListing(system: ControlSystem, label: string, dialect: Dialect = {}): ControllerListing {
  const { control, loop, measurements, actuators, assumptions } = system;
  const { plant, verdict } = loop;
  const { running, starting, flows } = bumplessStart(system, !dialect.isContinuous);
  const commands = actuators.map(({ command }) => command);
  const live = reachable(commands, (id) => inputsOf(running[id]));
  const states = withRole(running, "state").filter(({ id }) => live.has(id));
  const stateIds = states.map(({ id }) => id);
  const used = new Set([...live, ...reachable(stateIds, (id) => inputsOf(starting[id]))]);
  const flags = new Map(actuators.map(({ measured, supplied }) => [measured, supplied]));
  const given = new Set([...measurements, ...flags.values()]);
  const number = (value: number): string => (dialect.number ?? String)(tidy(value, 12));
  const { nameOf, textOf, equations } = printerOf(running, used, { ...dialect, number }, given);

  const inputs = [...measurements]
    .filter((id) => used.has(id))
    .map((id) => {
      const [{ name }, flag] = [running[id], flags.get(id)];
      return { name: nameOf(id), label: name, about: aboutInput(plant, name), supplied: flag && nameOf(flag) };
    });
  const settings = withRole(running, "parameter").filter(({ id }) => used.has(id) && !given.has(id));
  return {
    title: `Controllers of ${plant.name}: ${label} (${verdict}). Written by plantwide. Time is in ${plant.spec.basis.time}.`,
    assumptions,
    required: inputs.filter(({ supplied }) => !supplied),
    optional: inputs.flatMap(({ supplied, ...input }) => (supplied ? { ...input, supplied } : [])),
    outputs: actuators.map(({ valve, command }) => ({
      name: nameOf(command),
      label: valve.flow.name,
      about: aboutOutput(control, valve),
    })),
    settings: settingsOf(settings.map(({ id, name, value }) => ({ label: name, name: nameOf(id), value }))),
    states: states.map(({ id, derivative }) => ({ name: nameOf(id), text: textOf(derivative) })),
    laws: equations([...commands, ...states.flatMap(inputsOf)]),
    start: equations(stateIds, starting),
    startFlows: flows.filter((id) => used.has(id)).map(nameOf),
    timeConstants: unique(states.flatMap(({ derivative }) => timesIn(derivative).map(textOf))),
  };
}

/** The names of the measurements in order, with the flag of each that may be left out after it. */
export const inputNames = ({ required, optional }: ControllerListing): string[] => [
  ...required.map(({ name }) => name),
  ...optional.flatMap(({ name, supplied }) => [name, supplied]),
];
