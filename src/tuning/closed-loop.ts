/** The linearised plant under its tuned controllers. */
import { delaysOf } from "../balances/frequency-response.js";
import type { LinearModel } from "../balances/linear.js";
import { flowEquation } from "../balances/steady-gain.js";
import { REALS } from "../math/arithmetic.js";
import { groupBy, range } from "../math/collections.js";
import { addScaled, dot, type Sparse } from "../math/elimination.js";
import { solverOf } from "../math/substitution.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Loop, Wiring } from "../structure/wiring.js";
import type { Controller } from "./rules.js";

export interface TunedPlant {
  model: LinearModel;
  wiring: Wiring;
  controllers: Controller[];
}

export interface ClosedLoopRows {
  /** By flow: the row that is zero. */
  flows: Sparse[];
  /** The plant's states, and then the delays' and the controllers'. A row is the gradient of the derivative. */
  states: { column: number; row: Sparse; loop?: Loop }[];
  columns: number;
}

/** The controller of `inManual` leaves its valve as it is. */
export function closedLoopRows(
  plant: Plant,
  { model, wiring, controllers }: TunedPlant,
  inManual?: Loop,
): ClosedLoopRows {
  const { variables, massPerAmount } = model.balances;
  const states: ClosedLoopRows["states"] = model.states.map(({ column, row }) => ({ column, row }));
  const added = (row: Sparse, loop?: Loop): number => {
    const column = variables.length + states.length - model.states.length;
    states.push({ column, row, loop });
    return column;
  };
  // Padé: a delay θ passes on twice a lag of θ/2, less what goes in.
  delaysOf(plant, model).forEach((delays, at) => {
    const { row } = model.states[at];
    if (delays.size > 0) states[at].row = new Map(row);
    for (const [delay, columns] of groupBy(delays.keys(), (column) => delays.get(column) as number)) {
      const sent: Sparse = new Map(columns.map((column) => [column, row.get(column) as number]));
      const lagging = addScaled(REALS, new Map(), sent, 2 / delay);
      const lagged = added(lagging);
      lagging.set(lagged, -2 / delay);
      addScaled(REALS, states[at].row, sent, -2).set(lagged, 2);
    }
  });
  const flows = plant.flows.map((flow) => flowEquation(model, flow, wiring.roles[flow.id]));
  // Masters come before their inner loops.
  const setpoints = new Map<string, Sparse>();
  const running = controllers.filter(({ override }) => !override);
  for (const { loop, gain, integralTime, filter, slave } of running.sort(
    (a, b) => Number(!a.slave) - Number(!b.slave),
  )) {
    let reading = model.sensor(loop);
    if (filter > 0) {
      const lagging = addScaled(REALS, new Map(), reading, 1 / filter);
      reading = new Map([[added(lagging, loop), 1]]);
      addScaled(REALS, lagging, reading, -1 / filter);
    }
    const error = addScaled(REALS, new Map(setpoints.get(loop.name)), reading, -1);
    const output = addScaled(REALS, new Map(), error, gain * (slave ? 1 : massPerAmount[loop.flow.id]));
    if (Number.isFinite(integralTime))
      output.set(added(addScaled(REALS, new Map(), output, 1 / integralTime), loop), 1);
    if (slave) setpoints.set(slave, output);
    else {
      const open = flowEquation(
        model,
        loop.flow,
        loop.trims ? { kind: "ratio", ratio: loop.trims } : { kind: "given" },
      );
      flows[loop.flow.id] = loop === inManual ? open : addScaled(REALS, open, output, -1);
    }
  }
  return { flows, states, columns: variables.length + states.length - model.states.length };
}

/** A run takes this many implicit steps of each length, and each length is twice the last. */
const [STEPS, LENGTHS] = [6, 9];

/**
 * Returns the function that runs a step in a flow that is set or in ratio, with one controller's valve kept within its
 * limits. Its result is that controller's largest error with the valve fully open. A run is three thousand times `shortest`.
 */
export function saturatedError(
  plant: Plant,
  tuned: TunedPlant,
  { loop, gain, integralTime }: Controller,
  shortest: number,
): (flow: Flow, change: number) => number {
  const { flows, states, columns } = closedLoopRows(plant, tuned, loop);
  const { nominal, min = 0, max = Infinity } = loop.flow;
  const [sensor, { massPerAmount }] = [tuned.model.sensor(loop), tuned.model.balances];
  const right = new Float64Array(flows.length + states.length);
  const stages = range(LENGTHS).flatMap((doublings) => {
    const length = shortest * 2 ** doublings;
    const stepped = states.map(({ column, row }) => addScaled(REALS, new Map([[column, 1 / length]]), row, -1));
    const solve = solverOf([...flows, ...stepped], columns);
    if (!solve) return [];
    const perOpening = new Float64Array(columns);
    right[loop.flow.id] = massPerAmount[loop.flow.id];
    solve(right, perOpening);
    return { length, solve, perOpening, effect: dot(REALS, sensor, perOpening) };
  });
  return (flow, change) => {
    const x = new Float64Array(columns);
    let [opening, reading, worst] = [0, 0, 0];
    for (const { length, solve, perOpening, effect } of stages)
      for (let step = 0; step < STEPS; step++) {
        right[flow.id] = change * massPerAmount[flow.id];
        for (const [at, { column }] of states.entries()) right[flows.length + at] = x[column] / length;
        solve(right, x);
        // The PI law in velocity form, solved together with the valve's effect within the step.
        const [unaided, action] = [dot(REALS, sensor, x), gain * (1 + length / integralTime)];
        const wanted = (opening + gain * reading - action * unaided) / (1 + action * effect);
        opening = Math.max(min - nominal, Math.min(max - nominal, wanted));
        for (let at = 0; at < columns; at++) x[at] += opening * perOpening[at];
        reading = unaided + opening * effect;
        if (wanted > opening && Math.abs(reading) > Math.abs(worst)) worst = reading;
      }
    return worst;
  };
}
