import { groupBy, unique } from "../math/collections.js";
import { connectedParts } from "../math/graph.js";
import { type Flow, OUTSIDE } from "./model.js";
import { endsOf, isFeed, isProduct, type Network } from "./topology.js";

/** The connected sets of holdups that the flows join, leaving out those that an open flow touches. */
function closedSets(network: Network, members: number[], links: number[][], open: number[]): number[][] {
  const parts = connectedParts(network.holdups.length, links);
  const opened = new Set(open.map((id) => parts[id]));
  return [...groupBy(members, (id) => parts[id])].flatMap(([part, set]) => (opened.has(part) ? [] : [set]));
}

const isExternal = (flow: Flow): boolean => isFeed(flow) || isProduct(flow);

/**
 * Closed circuits (Aske and Skogestad 2009, Figs. 7 and 8): holdups that no stream enters or leaves, or the liquid
 * that carries a solvent round and round while only the gas that it absorbs comes and goes.
 */
export function closedCircuits(network: Network): number[][] {
  const { holdups, flows, units, components } = network;
  const phases = units.filter(({ separation }) => separation === "equilibrium").map((unit) => unit.holdups);
  const all = holdups.map(({ id }) => id);
  const circuits = closedSets(
    network,
    all,
    [...flows.map(endsOf), ...phases],
    flows.filter(isExternal).flatMap(endsOf),
  );
  const taken = new Set(circuits.flat());
  components.forEach((_, component) => {
    const holds = (id: number): boolean => id !== OUTSIDE && holdups[id].components.includes(component);
    const carriers = flows.filter((flow) => flow.components.includes(component));
    const links = [
      ...carriers.map((flow) => endsOf(flow).filter(holds)),
      ...phases.filter((pair) => pair.every(holds)),
    ];
    const joining = flows.filter((flow) => !flow.input && !holds(flow.from) && flow.to.every(holds));
    const open = [...carriers.filter(isExternal).flatMap(endsOf), ...joining.flatMap(({ to }) => to)];
    for (const set of closedSets(network, all.filter(holds), links, open)) {
      if (unique(set.map((id) => holdups[id].unit)).length < 2 || set.some((id) => taken.has(id))) continue;
      circuits.push(set);
      for (const id of set) taken.add(id);
    }
  });
  return circuits;
}
