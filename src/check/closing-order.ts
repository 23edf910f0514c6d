import type { LinearModel } from "../balances/linear.js";
import { flowEquation } from "../balances/steady-gain.js";
import { genericValues, MODULAR } from "../math/arithmetic.js";
import { diagonalPivots } from "../math/diagonal-pivots.js";
import { addScaled, eliminate, type Sparse } from "../math/elimination.js";
import type { Flow, Plant } from "../plant/model.js";
import type { Loop, Wiring } from "../plant/wiring.js";

const FREQUENCY = genericValues(2)();

/**
 * An order in which the loops can be closed one at a time, each with a non-zero gain given those before it. The gains
 * are those of the dynamic balances at a generic frequency, since a level has none at steady state. Earlier loops in
 * the list are closed first where there is a choice.
 */
export function closingOrder(
  plant: Plant,
  model: LinearModel,
  { roles }: Wiring,
  loops: Loop[],
): { order: Loop[]; stuck: Loop[] } {
  const loopOf = new Map(loops.map(({ flow }, index) => [(flow as Flow).id, index]));
  const open: Sparse[] = [
    ...plant.flows.filter(({ id }) => !loopOf.has(id)).map((flow) => flowEquation(model, flow, roles[flow.id])),
    ...model.states.map(({ row, column }) => addScaled(MODULAR, new Map(row), new Map([[column, 1]]), FREQUENCY)),
  ];
  const { rows } = eliminate(MODULAR, [...open, ...loops.map(model.sensor)], model.balances.variables.length, {
    rows: open.length,
    hasColumn: (column) => !loopOf.has(column),
  });
  const gains = rows
    .slice(open.length)
    .map(
      (row): Sparse =>
        new Map(
          [...row].flatMap(([column, gain]) => (loopOf.has(column) ? [[loopOf.get(column) as number, gain]] : [])),
        ),
    );
  const { order, stuck } = diagonalPivots(gains);
  return { order: order.map((index) => loops[index]), stuck: stuck.map((index) => loops[index]) };
}
