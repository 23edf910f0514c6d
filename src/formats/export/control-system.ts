/** The controllers of a closed loop, cut loose from the process. Their laws are the simulator's own equations. */
import { unique } from "../../math/collections.js";
import { type Expr, variable } from "../../math/expression.js";
import type { Signal } from "../../math/ode/system.js";
import type { Flow } from "../../model/plant.js";
import { agree, listOf } from "../../plant/wording.js";
import { closedLoopOf } from "../../simulate/assemble.js";
import { minus, sum, times } from "../../simulate/draft.js";
import type { ClosedLoop, Commissioned, Output, Valve } from "../../simulate/model.js";
import { commandOf } from "../../simulate/valves.js";

/** A valve that the controllers move. The numbers are signals. */
export interface Actuator {
  valve: Valve;
  command: number;
  /** Its measured flow, and 1 where that is supplied or else 0. A flow that a loop controls is always supplied. */
  measured: number;
  supplied?: number;
}

export interface ControlSystem {
  control: Commissioned;
  loop: ClosedLoop;
  /** Those of the loop, in their places, with each measurement as a parameter. */
  signals: Signal[];
  /** The signals of the measurements, whether or not a controller reads them. Each is named as its series is. */
  measurements: Set<number>;
  actuators: Actuator[];
  assumptions: string[];
}

/** The first where the flow is supplied, and otherwise the second. */
export const ifSupplied = ({ supplied }: Pick<Actuator, "supplied">, then: Expr, otherwise: Expr): Expr =>
  supplied === undefined
    ? then
    : sum([times(variable(supplied), then), times(minus(1, variable(supplied)), otherwise)]);

const isManual = ({ wiring }: Commissioned, { id }: Flow): boolean => wiring.roles[id].kind === "free";

export function controlSystemOf(control: Commissioned): ControlSystem {
  // So short a run that no delay counts as negligible, which would be listed as an assumption.
  const loop = closedLoopOf(control, { until: 1e-9, events: [] });
  const signals = [...loop.signals];
  const add = (signal: Signal): number => signals.push(signal) - 1;
  const outputs = new Map(loop.outputs.map((output) => [output.name, output]));
  const controlled = new Set(loop.controllers.map(({ loop: { name } }) => (outputs.get(name) as Output).signal));
  const measurements = new Set(loop.outputs.map(({ signal }) => signal));
  for (const { name, signal } of loop.outputs) signals[signal] = { role: "parameter", name, value: 0 };

  const isMoved = ({ flow, demands }: Valve): boolean =>
    demands.length > 1 || (!isManual(control, flow) && (flow.kind === "valve" || flow === control.tpm));
  const actuators = loop.valves.filter(isMoved).map((valve): Actuator => {
    const { name, nominal } = valve.flow;
    if (isManual(control, valve.flow))
      signals[valve.demands[0].signal] = { role: "parameter", name: `${name}.setpoint`, value: nominal };
    const command = add({ role: "defined", name: `${name}.command`, expr: commandOf(valve) });
    if (controlled.has(valve.actual)) return { valve, command, measured: valve.actual };
    const measured = add(signals[valve.actual]);
    const supplied = add({ role: "parameter", name: `${name}.supplied`, value: 0 });
    measurements.add(measured).delete(valve.actual);
    const expr = ifSupplied({ supplied }, variable(measured), variable(command));
    signals[valve.actual] = { role: "defined", name: `${name}.known`, expr };
    return { valve, command, measured, supplied };
  });

  return { control, loop, signals, measurements, actuators, assumptions: assumptionsOf(control, loop, actuators) };
}

/** The simulator names the key of each figure that it assumes. Of those, only a holdup's size enters a gain directly. */
const OF_THE_RUN = /\(dynamics\.(?!residence|gasResidence)\w+\)\.$|^The inventories start at/;

/** What bears on the controllers. The rest of the loop's assumptions concern a model that the user replaces. */
function assumptionsOf(
  control: Commissioned,
  { plant, valves, assumptions }: ClosedLoop,
  actuators: Actuator[],
): string[] {
  const moved = new Set(actuators.map(({ valve }) => valve.flow));
  const namesWhere = (test: (flow: Flow) => boolean): string[] =>
    valves.flatMap(({ flow }) => (test(flow) ? flow.name : []));
  const [taken, left] = [true, false].map((isMoved) =>
    namesWhere((flow) => flow.kind === "valve" && isManual(control, flow) && moved.has(flow) === isMoved),
  );
  const guessed = namesWhere((flow) => moved.has(flow) && flow.source === "assumed");
  const modelled = unique(
    control.controllers.flatMap(({ loop }) => (loop.variable.kind === "inventory" ? [] : loop.name)),
  );
  const notes = [
    left.length > 0 && `${listOf(left)} ${agree(left, "is", "are")} in manual, and no output of the controllers.`,
    taken.length > 0 && `A selector or backup needs a flow, so the nominal one stands for ${listOf(taken)} in manual.`,
    guessed.length > 0 &&
      `The plant file does not settle the nominal flow of ${listOf(guessed)}, so the settings rest on a guess.`,
    modelled.length > 0 &&
      `The control of ${listOf(modelled)} is tuned on plantwide's simple model; confirm it with a step test.`,
  ].filter((note) => typeof note === "string");
  const ofControl = assumptions.filter((text) => !plant.assumptions.includes(text) && !OF_THE_RUN.test(text));
  return [...plant.spec.assumptions, ...notes, ...ofControl];
}
