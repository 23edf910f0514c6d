/** The balances, linearised at their steady state. Columns are the positions of the flows and states among the variables. */

import { cached, groupBy, memoised } from "../math/collections.js";
import { addScaled, addTo, dependencies, eliminate, type Sparse } from "../math/elimination.js";
import { differentiate, type Expr, type Tangent } from "../math/expression.js";
import { connectedParts } from "../math/graph.js";
import type { Account, Balances } from "../model/balances.js";
import { hasOneBalance } from "../model/phases.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal, isShut, poolOf } from "../plant/topology.js";
import type { Loop, Wiring } from "../structure/wiring.js";
import { balancesOf, genericBalances } from "./equations.js";
import { measurement } from "./measure.js";

export interface LinearState {
  column: number;
  account: Account;
  /** The gradient of its derivative. */
  row: Sparse;
}

export interface LinearModel {
  balances: Balances;
  states: LinearState[];
  /** For each amount that no stream can change, its gradient, by the position of the state whose balance it replaces. */
  conserved: Map<number, Sparse>;
  /** By the same positions: the normally shut valves through which that amount could change. */
  shutOff: Map<number, Flow[]>;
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

/** The charge of a closed circuit, a solvent or a catalyst: sums of component masses that nothing adds to or takes from. */
function conservedAmounts(
  plant: Plant,
  { arithmetic, point }: Balances,
  states: LinearState[],
): Pick<LinearModel, "conserved" | "shutOff"> {
  const { holdups, flows, units, reactions, components } = plant;
  const accounts = states.flatMap(({ account }, at) => (account.of === "component" ? [{ at, ...account }] : []));
  const keyOf = (holdup: number, component: number): number => holdup * components.length + component;
  const places = new Map(accounts.map(({ holdup, component, at }) => [keyOf(holdup, component), at]));
  const stateAt = (id: number, c: number): number | undefined =>
    places.get(keyOf(hasOneBalance(units[holdups[id].unit]) ? poolOf(plant, id) : id, c));
  const outside = states.length;
  /** For each component, the states that the flow joins. */
  const linksOf = (flow: Flow): number[][] =>
    flow.components.map((c) => {
      const ends = endsOf(flow).map((id) => stateAt(id, c));
      return (isExternal(flow) ? [outside, ...ends] : ends).filter((at) => at !== undefined);
    });
  const shut = flows.filter((flow) => isShut(plant, flow));
  const links = flows.flatMap((flow) => (isShut(plant, flow) ? [] : linksOf(flow)));
  const parts = connectedParts(outside + 1, links);
  const closed = [
    ...groupBy(
      accounts.filter(({ at }) => parts[at] !== parts[outside]),
      ({ at }) => parts[at],
    ).values(),
  ];
  const made = closed.map((members): Sparse => {
    const { component } = members[0];
    const row: Sparse = new Map();
    reactions.forEach(({ holdup, yields }, index) => {
      const here = members.some((member) => holdups[member.holdup].unit === holdups[holdup].unit);
      const moles = arithmetic.of(yields.get(component) ?? 0);
      if (here) addTo(arithmetic, row, index, arithmetic.mul(moles, point.molarMass[component]));
    });
    return row;
  });

  // Each amount replaces the balance of its largest holdup, the one most likely to be left floating.
  const conserved = new Map<number, Sparse>();
  const shutOff = new Map<number, Flow[]>();
  for (const weights of dependencies(eliminate(arithmetic, made, reactions.length))) {
    const [own] = weights.keys();
    const size = ({ holdup }: { holdup: number }): number => holdups[holdup].volume ?? 0;
    const replaced = closed[own].reduce((best, member) => (size(member) > size(best) ? member : best));
    const gradient: Sparse = new Map();
    for (const [set, weight] of weights)
      addScaled(arithmetic, gradient, new Map(closed[set].map(({ at }) => [states[at].column, 1])), weight);
    conserved.set(replaced.at, gradient);
    const inside = new Set([...weights.keys()].map((set) => parts[closed[set][0].at]));
    const crosses = (link: number[]): boolean => new Set(link.map((at) => inside.has(parts[at]))).size > 1;
    shutOff.set(
      replaced.at,
      shut.filter((flow) => linksOf(flow).some(crosses)),
    );
  }
  return { conserved, shutOff };
}

/** A loop that is given a normally shut valve opens it, and the amount behind it is then no longer fixed. */
export const conservedUnder = (
  { conserved, shutOff }: Pick<LinearModel, "conserved" | "shutOff">,
  { roles }: Pick<Wiring, "roles">,
): Map<number, Sparse> =>
  new Map([...conserved].filter(([at]) => !shutOff.get(at)?.some(({ id }) => roles[id].kind === "loop")));

/** For rank, and for whether a gain is zero. */
export const exactModel = memoised((plant: Plant): LinearModel => linearise(plant, genericBalances(plant)));
/** For the signs and sizes of gains. */
export const realModel = memoised((plant: Plant): LinearModel => linearise(plant, balancesOf(plant)));
