/** What becomes of the inventories that no loop holds. */

import { conservedUnder, exactModel, type LinearModel, realModel } from "../balances/linear.js";
import { flowEquation, steadySystem } from "../balances/steady-gain.js";
import { genericValues, MODULAR } from "../math/arithmetic.js";
import { groupBy } from "../math/collections.js";
import { dot, eliminate, type Sparse, solve } from "../math/elimination.js";
import { unitOfAccount } from "../model/balances.js";
import { bookedTo, holdupsOf } from "../model/phases.js";
import type { Holdup, Plant, Unit } from "../model/plant.js";
import type { Wiring } from "../structure/wiring.js";

const levelSensor = (model: LinearModel, holdup: Holdup): Sparse =>
  model.sensor({ name: holdup.variable, variable: { kind: "inventory", holdup } });

/**
 * Whether an inventory that only reaction or phase change regulates is pushed back: at steady state, a small extra
 * inflow must leave it higher. If it ends lower, the feedback is positive and it runs away. The system must be regular.
 */
export function settles(plant: Plant, wiring: Wiring, holdup: Holdup): boolean {
  const model = realModel(plant);
  const { fractions } = model.balances.holdups[holdup.id];
  const booked = bookedTo(plant, holdup.id);
  const inflow: Sparse = new Map();
  for (const [at, { account }] of model.states.entries()) {
    const isOwn =
      account.of === "component" ? account.holdup === booked : account.of === "holdup" && account.holdup === holdup.id;
    if (!isOwn) continue;
    // Part of a fixed charge cannot grow without end.
    if (conservedUnder(model, wiring).has(at)) return true;
    inflow.set(
      plant.flows.length + at,
      account.of === "component" ? -model.tangent(fractions.get(account.component) ?? 0).value : -1,
    );
  }
  const change = solve(steadySystem(plant, model, wiring).elimination, inflow);
  return dot(model.balances.arithmetic, levelSensor(model, holdup), change) > -1e-9;
}

/** A level, a pressure or a column's profile that can take any value without anything else in the plant noticing. */
export type DriftingVariable = { holdup: Holdup } | { column: Unit };

/** Read from the right null vectors that lie within one unit. They say where a fault shows, when its witness is wide. */
export function driftingVariables(plant: Plant, wiring: Wiring): DriftingVariable[] {
  const model = exactModel(plant);
  const { length } = model.balances.variables;
  const unitOf = new Map(model.states.map(({ column, account }) => [column, unitOfAccount(plant, account)]));
  const rows = [
    ...plant.flows.map((flow) => flowEquation(model, flow, wiring.roles[flow.id])),
    ...model.states.map(({ row }) => row),
    ...conservedUnder(model, wiring).values(),
  ];
  // With the rows cut up by unit, one elimination serves all the units.
  const pieces = rows.flatMap((row) =>
    [...groupBy(row, ([column]) => unitOf.get(column))].flatMap(([unit, entries]) =>
      unit === undefined ? [] : [new Map(entries)],
    ),
  );
  const drift = solve(eliminate(MODULAR, pieces, length), new Map(), genericValues(3));
  return plant.units.flatMap((unit): DriftingVariable[] => {
    const holdups = holdupsOf(plant, unit).filter((holdup) => dot(MODULAR, levelSensor(model, holdup), drift) !== 0);
    const profile =
      unit.hasProfile &&
      dot(MODULAR, model.sensor({ name: `${unit.name}.profile`, variable: { kind: "profile", unit } }), drift) !== 0;
    return [...holdups.map((holdup) => ({ holdup })), ...(profile ? [{ column: unit }] : [])];
  });
}
