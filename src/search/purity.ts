/** Rule 1A of Skogestad's lecture: the purity of the valuable product is always an active constraint, and gets a loop. */
import { unique } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import { flowsOf, holdupsOf } from "../model/phases.js";
import type { Flow, Plant, Unit } from "../model/plant.js";
import { isFeed, isProduct } from "../plant/topology.js";
import { type Controlled, controlledVariable } from "../structure/variables.js";

/** Whether the running streams among these have different compositions. */
function differ({ point, components }: Plant, flows: Flow[]): boolean {
  const mixOf = ({ id }: Flow): string =>
    components.map((_, c) => ((point.componentFlows[id].get(c) ?? 0) / point.massFlows[id]).toFixed(6)).join();
  return unique(flows.filter((flow) => flow.nominal > 0).map(mixOf)).length > 1 || flows.filter(isFeed).length > 1;
}

/** The nearest units, at or above a variable, in which streams react, part, or blend; or `all` such units. */
export function unitsThatSet(plant: Plant, variable: Controlled, all = false): Unit[] {
  if (variable.kind === "objective") return [];
  const place = variable.kind === "composition" ? variable.place : variable;
  const sourceOf = (flow: Flow): Unit[] => (isFeed(flow) ? [] : [plant.units[plant.holdups[flow.from].unit]]);
  const own =
    "unit" in place ? [place.unit] : "holdup" in place ? [plant.units[place.holdup.unit]] : sourceOf(place.flow);
  const sets = (unit: Unit): boolean =>
    unit.hasProfile ||
    unit.separation !== "none" ||
    unit.reactions.length > 0 ||
    (!unit.hasSides && differ(plant, flowsOf(plant, holdupsOf(plant, unit), "inflows")));
  const above = (unit: Unit): Unit[] =>
    sets(unit) && !all ? [] : flowsOf(plant, holdupsOf(plant, unit), "inflows").flatMap(sourceOf);
  return [...reachable(own, above)].filter(sets);
}

/** The valves of those units. What leaves a stirred vessel has no effect on its composition but through the level. */
export const handlesOn = (plant: Plant, variable: Controlled, all: boolean): Flow[] =>
  unique(
    unitsThatSet(plant, variable, all).flatMap((unit) => [
      ...flowsOf(plant, holdupsOf(plant, unit), "inflows"),
      ...(unit.hasProfile || unit.separation !== "none" ? flowsOf(plant, holdupsOf(plant, unit), "outflows") : []),
    ]),
  );

/** The products whose composition a variable measures. */
function productsOf(plant: Plant, variable?: Controlled): Flow[] {
  if (variable?.kind !== "composition") return [];
  const { place } = variable;
  if ("unit" in place) return [];
  return ("flow" in place ? [place.flow] : place.holdup.outflows.map((id) => plant.flows[id])).filter(isProduct);
}

/** Of the products with a specified purity, the valuable one has the highest price, or else the largest flow. */
export function valuablePurity(plant: Plant): { variable: string; product: Flow } | undefined {
  const price = ({ id }: Flow): number => plant.spec.streams[id].price ?? 0;
  return [...(plant.spec.specs?.keys() ?? [])]
    .flatMap((variable) =>
      productsOf(plant, controlledVariable(plant, variable)).map((product) => ({ variable, product })),
    )
    .sort((a, b) => price(b.product) - price(a.product) || b.product.nominal - a.product.nominal)[0];
}

/** The variable that Rule 1A gives a loop, if there is one. */
export const heldPurity = (plant: Plant): string[] => [valuablePurity(plant)?.variable ?? []].flat();
