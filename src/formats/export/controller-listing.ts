/** The controllers alone, as an exporter sees them. */
import { tidy } from "../../math/arithmetic.js";
import { groupBy, unique } from "../../math/collections.js";
import type { Expr } from "../../math/expression.js";
import { formula } from "../../math/formula.js";
import { reachable } from "../../math/graph.js";
import { type Definition, evaluationOrder, type Signal, withRole } from "../../math/ode/system.js";
import type { Plant } from "../../model/plant.js";
import { bumplessStart } from "./bumpless.js";
import { type ControlSystem, timesIn } from "./control-system.js";
import { type Dialect, identifiers, inputsOf, plainText, wrapped } from "./listing.js";

/** `name` is an identifier, and `label` the user's own text. */
export interface Terminal {
  name: string;
  label: string;
  unit: string;
}

export interface Equation {
  name: string;
  text: string;
}

export interface ControllerListing {
  /** Lines for the comment at the top. `shown` gives the name under which the language takes an input or output. */
  header(shown: (terminal: Terminal) => string): string[];
  required: Terminal[];
  /** `supplied` names what is 1 where the measurement is given, and otherwise 0. */
  optional: (Terminal & { supplied: string })[];
  outputs: Terminal[];
  /** A row for each controller or valve. */
  settings: { label: string; entries: { key: string; name: string; value: number }[] }[];
  /** Each `text` is the rate of change. */
  states: Equation[];
  /** Each after those that it names. */
  laws: Equation[];
  /** The same for the first moment; the states are among them. */
  start: Equation[];
  /** The names in `start` of the flows that the valves start at. */
  startFlows: string[];
  /** Every time constant of the states. */
  times: string[];
}

const NOTES = [
  "A valve's measured flow serves for the anti-windup and for the ratios that follow it. Without it, the valve is taken to pass what it is asked. An output is the setpoint of a flow controller, so a measured flow that keeps differing from it leaves an offset.",
  "The start is bumpless: each loop begins at its valve's starting flow, whatever its error. Set flows and fixed ratios go straight to their settings, and backups start idle.",
  "Settings: Kc acts on the setpoint less the measurement, in flow (for a master, the inner setpoint) per unit of the measurement. tauI and tauT are the integral and tracking times, and filter is the measurement's lag. A P-only loop has a bias, and its offset from the start dies away with the time constant fading. The throughput is the setpoint of the TPM.",
];

function unitOf({ spec: { basis }, holdups }: Plant, label: string): string {
  if (label.endsWith(".profile") || holdups.some((holdup) => holdup.variable === label)) return "%";
  return label.endsWith(".flow") ? `${basis.amount}/${basis.time}` : "fraction, 0 to 1";
}

function headerOf(
  { loop: { plant, verdict }, assumptions }: ControlSystem,
  label: string,
  groups: [title: string, Terminal[]][],
  shown: (terminal: Terminal) => string,
): string[] {
  const line = (terminal: Terminal): string => {
    const [name, own] = [shown(terminal), terminal.label].map(plainText);
    return `  ${name.padEnd(27)} ${plainText(terminal.unit)}${name === own ? "" : `  (${own})`}`;
  };
  const title = `Controllers of ${plant.name}: ${label} (${verdict}). Written by plantwide. Time is in ${plant.spec.basis.time}.`;
  return [
    ...wrapped(plainText(title)),
    ...groups.flatMap(([heading, terminals]) => (terminals.length > 0 ? ["", heading, ...terminals.map(line)] : [])),
    ...NOTES.flatMap((note) => ["", ...wrapped(note)]),
    ...(assumptions.length > 0 ? ["", "Assumptions:"] : []),
    ...assumptions.flatMap((text) => wrapped(`- ${plainText(text)}`, "  ")),
  ];
}

/** A parameter's name is that of its row, a dot and a key. Where two would be the same, the later gets a number. */
function settingsOf(parameters: { label: string; name: string; value: number }[]): ControllerListing["settings"] {
  const rows = groupBy(parameters, ({ label }) => label.slice(0, label.lastIndexOf(".")));
  return [...rows].map(([row, entries]) => ({
    label: row,
    entries: entries.map(({ label, name, value }, at) => {
      const earlier = entries.slice(0, at).filter((other) => other.label === label).length;
      return { key: `${label.slice(row.length + 1)}${earlier > 0 ? earlier + 1 : ""}`, name, value: tidy(value, 12) };
    }),
  }));
}

export function controllerListing(
  system: ControlSystem,
  label: string,
  { number = String, parameter = String, readsStartFlows = true }: Dialect & { readsStartFlows?: boolean } = {},
): ControllerListing {
  const { loop, measurements, actuators } = system;
  const { running, starting, flows } = bumplessStart(system, readsStartFlows);
  const commands = actuators.map(({ command }) => command);
  const live = reachable(commands, (id) => inputsOf(running[id]));
  const states = withRole(running, "state").filter(({ id }) => live.has(id));
  const stateIds = states.map(({ id }) => id);
  const used = new Set([...live, ...reachable(stateIds, (id) => inputsOf(starting[id]))]);
  const names = identifiers(running, [...used]);
  const nameOf = (id: number): string => names.get(id) as string;
  const flags = new Map(actuators.map(({ measured, supplied }) => [measured, supplied]));
  const given = new Set([...measurements, ...flags.values()]);
  const isSetting = (id: number): boolean => running[id].role === "parameter" && !given.has(id);
  const textOf = (expr: Expr): string =>
    formula(expr, {
      number: (value) => number(tidy(value, 12)),
      variable: (id) => (isSetting(id) ? parameter(nameOf(id)) : nameOf(id)),
    });
  const equations = (signals: Signal[], wanted: number[]): Equation[] =>
    evaluationOrder(signals, wanted).map((id) => ({
      name: nameOf(id),
      text: textOf((signals[id] as Definition).expr),
    }));

  const terminal = (id: number, own = running[id].name): Terminal => ({
    name: nameOf(id),
    label: own,
    unit: unitOf(loop.plant, running[id].name.replace(/\.command$/, ".flow")),
  });
  const inputs = [...measurements].filter((id) => used.has(id));
  const required = inputs.filter((id) => flags.get(id) === undefined).map((id) => terminal(id));
  const optional = inputs.flatMap((id) => {
    const flag = flags.get(id);
    return flag === undefined ? [] : { ...terminal(id), supplied: nameOf(flag) };
  });
  const outputs = actuators.map(({ valve, command }) => terminal(command, valve.flow.name));
  const groups: [string, Terminal[]][] = [
    ["Inputs that are needed:", required],
    ["Inputs that may be left out:", optional],
    ["Outputs, the flows to pass:", outputs],
  ];
  return {
    header: (shown) => headerOf(system, label, groups, shown),
    required,
    optional,
    outputs,
    settings: settingsOf(
      withRole(running, "parameter")
        .filter(({ id }) => used.has(id) && isSetting(id))
        .map(({ id, name, value }) => ({ label: name, name: nameOf(id), value })),
    ),
    states: states.map(({ id, derivative }) => ({ name: nameOf(id), text: textOf(derivative) })),
    laws: equations(running, [...commands, ...states.flatMap(inputsOf)]),
    start: equations(starting, stateIds),
    startFlows: flows.filter((id) => used.has(id)).map(nameOf),
    times: unique(states.flatMap(({ derivative }) => timesIn(derivative).map(textOf))),
  };
}
