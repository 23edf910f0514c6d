/** Streams that go round to treat the feed, and so should keep in step with it. */
import { memoised } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import { type Flow, type Holdup, OUTSIDE, type Plant, type Unit } from "../model/plant.js";
import type { Network } from "./topology.js";

/** The holdups of absorbers and columns, and the pipes that lead to them. */
const leadingToContactors = memoised((holdups: Holdup[], flows: Flow[], units: Unit[]): Set<number> => {
  const isPipe = (id: number): boolean => id !== OUTSIDE && units[holdups[id].unit].isPipe;
  return reachable(
    units.flatMap((unit) => (unit.isCounterCurrent ? unit.holdups : [])),
    (id) => holdups[id].inflows.map((at) => flows[at].from).filter(isPipe),
  );
});

/** What a separator sends back, or a solvent or entrainer on its way to an absorber or a column. */
export function isCirculatingAgent(
  { flows, holdups, units, point, reactions, mainFeed }: Network & Pick<Plant, "point" | "mainFeed">,
  flow: Flow,
): boolean {
  if (flow.input || flow.to.length === 0) return false;
  if (flow.draw) return true;
  const isSolvent = (c: number): boolean =>
    (point.componentFlows[flow.id].get(c) as number) > 0.9 * point.massFlows[flow.id] &&
    !flows[mainFeed ?? flow.id].components.includes(c) &&
    !reactions.some(({ yields }) => yields.has(c));
  return flow.components.some(isSolvent) && flow.to.some((id) => leadingToContactors(holdups, flows, units).has(id));
}
