/** Streams that go round to treat the feed, and so should keep in step with it. */
import { reachable } from "../math/graph.js";
import type { Flow, Plant, Unit } from "../model/plant.js";
import type { Network } from "./topology.js";

/** What a separator sends back, or a solvent or entrainer on its way to an absorber or a column. */
export function isCirculatingAgent(
  { flows, holdups, units, point, reactions, mainFeed }: Network & Pick<Plant, "point" | "mainFeed">,
  flow: Flow,
): boolean {
  if (flow.input || flow.to.length === 0) return false;
  if (flow.draw) return true;
  const unitAt = (id: number): Unit => units[holdups[id].unit];
  const onward = (id: number): number[] =>
    unitAt(id).isPipe ? holdups[id].outflows.flatMap((at) => flows[at].to) : [];
  const isSolvent = (c: number): boolean =>
    (point.componentFlows[flow.id].get(c) as number) > 0.9 * point.massFlows[flow.id] &&
    !flows[mainFeed ?? flow.id].components.includes(c) &&
    !reactions.some(({ yields }) => yields.has(c));
  return flow.components.some(isSolvent) && [...reachable(flow.to, onward)].some((id) => unitAt(id).isCounterCurrent);
}
