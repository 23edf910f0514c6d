/** The balances, linearised at their steady state. Columns are the positions of the flows and states among the variables. */

import { cached, memoised } from "../math/collections.js";
import type { Sparse } from "../math/elimination.js";
import { differentiate, type Expr, type Tangent } from "../math/expression.js";
import type { Account, Balances } from "../model/balances.js";
import type { Plant } from "../model/plant.js";
import type { Loop, Wiring } from "../structure/wiring.js";
import { type ConservedAmounts, conservedAmounts } from "./conserved.js";
import { balancesOf, genericBalances } from "./equations.js";
import { measurement } from "./measure.js";

export interface LinearState {
  column: number;
  account: Account;
  /** The gradient of its derivative. */
  row: Sparse;
}

export interface LinearModel extends ConservedAmounts {
  balances: Balances;
  states: LinearState[];
  tangent(expr: Expr): Tangent;
  /** The gradient of a loop's controlled variable. */
  sensor(loop: Pick<Loop, "name" | "variable">): Sparse;
}

export function linearise(plant: Plant, balances: Balances): LinearModel {
  const { arithmetic, variables } = balances;
  const tangents: Tangent[] = [];
  const tangent = (expr: Expr): Tangent => differentiate(arithmetic, expr, (id) => tangents[id]);
  variables.forEach((variable, id) => {
    if (variable.role !== "defined") tangents[id] = { value: variable.nominal, gradient: new Map([[id, 1]]) };
  });
  variables.forEach((variable, id) => {
    if (variable.role === "defined") tangents[id] = tangent(variable.expr);
  });
  const states = variables.flatMap((variable, column) =>
    variable.role === "state"
      ? [{ column, account: variable.account, row: tangent(variable.derivative).gradient }]
      : [],
  );
  const sensors = new Map<string, Sparse>();
  return {
    balances,
    states,
    ...conservedAmounts(plant, balances, states),
    tangent,
    sensor: ({ name, variable }) =>
      cached(sensors, name, () => tangent(measurement(balances, plant, variable)).gradient),
  };
}

/** A loop that is given a normally shut valve opens it, and the amount behind it is then no longer fixed. */
export const conservedUnder = (
  { conserved, shutOff }: ConservedAmounts,
  { roles }: Pick<Wiring, "roles">,
): Map<number, Sparse> =>
  new Map([...conserved].filter(([at]) => !shutOff.get(at)?.some(({ id }) => roles[id].kind === "loop")));

/** Whether the balances are linear as they stand, as they are for one component in tanks and vessels. */
export const hasNoCurves = ({ balances }: LinearModel): boolean =>
  balances.variables.every(({ role }) => role !== "defined");

/** For rank, and for whether a gain is zero. */
export const exactModel = memoised((plant: Plant): LinearModel => linearise(plant, genericBalances(plant)));
/** For the signs and sizes of gains. */
export const realModel = memoised((plant: Plant): LinearModel => linearise(plant, balancesOf(plant)));
