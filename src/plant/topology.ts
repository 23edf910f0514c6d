/** How the holdups and flows are joined: ends, recycles and the parts that share a balance. */
import { largest, memoised } from "../math/collections.js";
import { connectedParts, strongParts } from "../math/graph.js";
import { bulkOf, separates, vesselOf } from "../model/phases.js";
import { type Flow, type Holdup, OUTSIDE, type Plant, type Unit } from "../model/plant.js";

/** The part of a plant that exists before its flows are worked out. */
export type Network = Pick<Plant, "spec" | "components" | "units" | "holdups" | "flows" | "reactions">;

/** A column or a unit with lists has one balance for each component; elsewhere each holdup has its own. */
export function poolOf({ units, holdups }: Network, holdup: number): number {
  if (holdup === OUTSIDE) return OUTSIDE;
  const unit = units[holdups[holdup].unit];
  return separates(unit) ? bulkOf(unit) : holdup;
}

/** Whether a flow moves material between balances, unlike a column's reflux or the duty of a flash with lists. */
export const crossesPools = (network: Network, flow: Flow): boolean =>
  !flow.input || poolOf(network, flow.from) !== poolOf(network, flow.to[0]);

export const isFeed = (flow: Flow): boolean => flow.from === OUTSIDE;
export const isProduct = (flow: Flow): boolean => flow.to.length === 0;
export const isExternal = (flow: Flow): boolean => isFeed(flow) || isProduct(flow);

/** A valve with `flow: 0`. It cannot close further, so it corrects an upset in one direction only. */
export const isShut = ({ spec }: Pick<Network, "spec">, flow: Flow): boolean =>
  flow.kind === "valve" && spec.streams[flow.id]?.flow === 0;

/** The first of the flows with the greatest measure, to rounding. */
export function firstGreatest(flows: Flow[], measure: (flow: Flow) => number): Flow | undefined {
  const greatest = largest(flows.map(measure));
  return flows.find((flow) => measure(flow) >= greatest * (1 - 1e-9));
}

/** The holdups at both ends of a flow, without the surroundings. */
export const endsOf = (flow: Flow): number[] => (isFeed(flow) ? flow.to : [flow.from, ...flow.to]);

/** The holdups that a flow with no valve follows: the level that it drains, or the pressures at its ends. */
export function sensedBy({ holdups, units }: Network, flow: Flow): number[] {
  const pushed = isFeed(flow) || holdups[flow.from].kind === "pressure";
  const resisting = flow.to.filter(
    (id) => holdups[id].kind === "pressure" && (pushed || units[holdups[id].unit].isPipe),
  );
  return isFeed(flow) ? resisting : [flow.from, ...resisting];
}

/** For each holdup, a label shared by all in one material recycle along the chosen streams; undefined outside any. */
export function recycleLabels(network: Network, chosen: (flow: Flow) => boolean = () => true): (number | undefined)[] {
  const vessels = network.holdups.map(({ id }) => vesselOf(network, id));
  const arcs: number[][] = vessels.map(() => []);
  for (const flow of network.flows) {
    if (!flow.input && !isExternal(flow) && chosen(flow)) arcs[vessels[flow.from]].push(vessels[flow.to[0]]);
  }
  const labels = strongParts(arcs);
  return vessels.map((own) => (arcs[own].some((next) => labels[next] === labels[own]) ? labels[own] : undefined));
}

/** Whether a stream is drawn from a recycle just as it is: another that leaves by the same port goes round. */
export function isDrawnFromRecycle(
  { holdups, flows }: Network,
  labels: (number | undefined)[],
  { from, draw }: Flow,
): boolean {
  const goesRound = (flow: Flow): boolean => !flow.input && flow.draw === draw && labels[flow.to[0]] === labels[from];
  return labels[from] !== undefined && holdups[from].outflows.some((id) => goesRound(flows[id]));
}

/** The components that some reaction makes. */
export const madeIn = ({ reactions }: Network): Set<number> =>
  new Set(reactions.flatMap(({ yields }) => [...yields].flatMap(([c, moles]) => (moles > 0 ? c : []))));

/** By holdup: whether it lies in a utility side, which passes through exchangers and meets no vessel on its way. */
const utilitySides = memoised((holdups: Holdup[], { units, flows }: Network): boolean[] => {
  if (!units.some(({ hasSides }) => hasSides)) return [];
  const parts = connectedParts(holdups.length, flows.map(endsOf));
  const partsWith = (test: (unit: Unit) => boolean): Set<number> =>
    new Set(holdups.filter(({ unit }) => test(units[unit])).map(({ id }) => parts[id]));
  const [heated, stored] = [partsWith(({ hasSides }) => hasSides), partsWith(({ isPipe }) => !isPipe)];
  return parts.map((part) => heated.has(part) && !stored.has(part));
});

export const onlyExchangesHeat = (network: Network, flow: Flow): boolean =>
  utilitySides(network.holdups, network)[endsOf(flow)[0]] ?? false;

/** Each unit is one inventory, and there are no components. */
export const isTankNetwork = ({ holdups, units, spec }: Plant): boolean =>
  holdups.length === units.length && spec.components.length === 0;
