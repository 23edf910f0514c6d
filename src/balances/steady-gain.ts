/** A structure's steady state: the balances, and one more equation for each flow. */
import { REALS, totalOf } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import { addScaled, addTo, type Elimination, eliminate, type Sparse, solve } from "../math/elimination.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Loop, Role, Wiring } from "../structure/wiring.js";
import { conservedUnder, type LinearModel } from "./linear.js";

/** What sets one flow, linearised. A loop's equation is that its variable stays at the setpoint. */
export function flowEquation(model: LinearModel, flow: Flow, role: Role): Sparse {
  const { arithmetic, point, massPerAmount, freeFlow } = model.balances;
  if (role.kind === "loop") return model.sensor(role.loop);
  const row: Sparse = new Map([[flow.id, 1]]);
  if (role.kind === "free")
    return addScaled(arithmetic, row, model.tangent(freeFlow(flow)).gradient, arithmetic.of(-1));
  if (role.kind === "given") return row;
  const { to, plus } = role.ratio;
  const weight = ({ id }: Flow): number => arithmetic.div(massPerAmount[flow.id], massPerAmount[id]);
  for (const added of plus) addTo(arithmetic, row, added.id, weight(added));
  const held = totalOf(arithmetic, [flow, ...plus], (part) => arithmetic.mul(weight(part), point.massFlows[part.id]));
  if (point.massFlows[to.id] !== 0)
    addTo(arithmetic, row, to.id, arithmetic.sub(0, arithmetic.div(held, point.massFlows[to.id])));
  return row;
}

export interface SteadySystem {
  /** Its rows are the flows' equations, in their order, and then the states' balances. */
  elimination: Elimination;
  /** False exactly where some balance cannot be kept. */
  regular: boolean;
}

export function steadyRows(plant: Plant, model: LinearModel, wiring: Pick<Wiring, "roles">): Sparse[] {
  const conserved = conservedUnder(model, wiring);
  return [
    ...plant.flows.map((flow) => flowEquation(model, flow, wiring.roles[flow.id])),
    ...model.states.map(({ row }, at) => conserved.get(at) ?? row),
  ];
}

export function steadySystem(plant: Plant, model: LinearModel, wiring: Pick<Wiring, "roles">): SteadySystem {
  const { arithmetic, variables } = model.balances;
  const rows = steadyRows(plant, model, wiring);
  const elimination = eliminate(arithmetic, rows, variables.length);
  return { elimination, regular: elimination.pivots.length === rows.length };
}

/** The change of every flow (by mass, by position) and state, when one given flow is raised by one unit of mass. */
export const responseTo = ({ elimination }: SteadySystem, flow: Flow): number[] =>
  solve(elimination, new Map([[flow.id, 1]]));

/** The largest flow over all that the plant can hold. A frequency far below it stands for the steady state. */
export const turnoverOf = ({ balances: { point, holdups } }: LinearModel): number =>
  largest(point.massFlows) / sum(holdups.map(({ capacity }) => capacity));

/** Solves the plant at a real value s of the Laplace variable, with some loops holding perfectly and the rest in manual. */
export function responseAt(
  plant: Plant,
  model: LinearModel,
  { roles }: Pick<Wiring, "roles">,
  s: number,
  holds: (loop: Loop) => boolean,
): (moved: { flow: Flow }) => number[] {
  const rows = [
    ...plant.flows.map((flow) => {
      const role = roles[flow.id];
      return flowEquation(model, flow, role.kind === "loop" && !holds(role.loop) ? { kind: "given" } : role);
    }),
    ...model.states.map(({ row, column }) => addScaled(REALS, new Map([[column, -s]]), row, 1)),
  ];
  const elimination = eliminate(REALS, rows, model.balances.variables.length);
  return ({ flow }) => solve(elimination, new Map([[flow.id, 1]]));
}
