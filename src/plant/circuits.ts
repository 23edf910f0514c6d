import { groupBy, unique } from "../math/collections.js";
import { connectedParts } from "../math/graph.js";
import { separates } from "../model/phases.js";
import { OUTSIDE } from "../model/plant.js";
import { endsOf, isExternal, isShut, type Network } from "./topology.js";

/** The connected sets of holdups that the flows join, leaving out those that an open flow touches. */
function closedSets(network: Network, members: number[], links: number[][], open: number[]): number[][] {
  const parts = connectedParts(network.holdups.length, links);
  const opened = new Set(open.map((id) => parts[id]));
  return [...groupBy(members, (id) => parts[id])].flatMap(([part, set]) => (opened.has(part) ? [] : [set]));
}

/**
 * Closed circuits (Aske and Skogestad 2009, Figs. 7 and 8): holdups that no stream enters or leaves, or those that
 * carry a solvent round and round while only what it absorbs or extracts comes and goes.
 */
export function closedCircuits(network: Network): number[][] {
  const { holdups, units, components } = network;
  const flows = network.flows.filter((flow) => !isShut(network, flow));
  const phases = units.filter(({ separation }) => separation === "equilibrium").map((unit) => unit.holdups);
  const columns = units.filter(({ hasProfile }) => hasProfile).map((unit) => unit.holdups);
  const all = holdups.map(({ id }) => id);
  const circuits = closedSets(
    network,
    all,
    [...flows.map(endsOf), ...phases],
    flows.filter(isExternal).flatMap(endsOf),
  );
  // One material that nothing separates has no circuit of its own.
  if (components.length === 1 && units.every((unit) => !separates(unit))) return circuits;
  const exchanged = new Set([
    ...flows.filter(isExternal).flatMap((flow) => flow.components),
    ...network.reactions.flatMap(({ yields }) => [...yields.keys()]),
  ]);
  const taken = new Set(circuits.flat());
  components.forEach((_, component) => {
    const holds = (id: number): boolean => id !== OUTSIDE && holdups[id].components.includes(component);
    const carriers = flows.filter((flow) => flow.components.includes(component));
    const links = [
      ...carriers.map((flow) => endsOf(flow).filter(holds)),
      ...phases.filter((pair) => pair.every(holds)),
    ];
    const joining = flows.filter((flow) => !flow.input && !holds(flow.from) && flow.to.every(holds));
    const joined = new Set(joining.flatMap(({ to }) => to));
    const open = carriers.filter(isExternal).flatMap(endsOf);
    // What is open at one end of a column is open at all of them, since they share one balance.
    const closed = new Set(
      closedSets(network, all, [...links, ...columns.map((ends) => ends.filter(holds))], open).flat(),
    );
    for (const set of closedSets(
      network,
      all.filter((id) => holds(id) && closed.has(id)),
      links,
      open,
    )) {
      // A catalyst that is always diluted by other material has no inventory of its own, and need not float.
      const isPure = (id: number): boolean => holdups[id].components.every((c) => !exchanged.has(c));
      if (set.some((id) => joined.has(id)) && !set.some(isPure)) continue;
      if (unique(set.map((id) => holdups[id].unit)).length < 2 || set.some((id) => taken.has(id))) continue;
      circuits.push(set);
      for (const id of set) taken.add(id);
    }
  });
  return circuits;
}
