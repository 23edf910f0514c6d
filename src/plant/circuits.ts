import { ascending, groupBy, range, unique } from "../math/collections.js";
import { connectedParts } from "../math/graph.js";
import { separates } from "../model/phases.js";
import { type Flow, OUTSIDE } from "../model/plant.js";
import { endsOf, isExternal, isShut, type Network } from "./topology.js";

/** The connected sets of holdups that the flows join, leaving out those that an open flow touches. */
function closedSets(network: Network, members: number[], links: number[][], open: Flow[]): number[][] {
  const parts = connectedParts(network.holdups.length, links);
  const opened = new Set(open.flatMap(endsOf).map((id) => parts[id]));
  return [...groupBy(members, (id) => parts[id])].flatMap(([part, set]) => (opened.has(part) ? [] : [set]));
}

/**
 * Closed circuits (Aske and Skogestad 2009, Figs. 7 and 8): holdups that no stream enters or leaves, or those that
 * carry a solvent round and round while only what it absorbs or extracts comes and goes.
 */
export function closedCircuits(network: Network): number[][] {
  const { holdups, units, components } = network;
  const flows = network.flows.filter((flow) => !isShut(network, flow));
  const external = flows.filter(isExternal);
  const phases = units.filter(({ separation }) => separation === "equilibrium").map((unit) => unit.holdups);
  const circuits = closedSets(network, range(holdups.length), [...flows.map(endsOf), ...phases], external);
  // One material that nothing separates has no circuit of its own.
  if (components.length === 1 && !units.some(separates)) return circuits;
  const exchanged = new Set([
    ...external.flatMap((flow) => flow.components),
    ...network.reactions.flatMap(({ yields }) => [...yields.keys()]),
  ]);
  const isPure = (id: number): boolean => holdups[id].components.every((c) => !exchanged.has(c));
  const columns = units.filter(({ hasProfile }) => hasProfile).map((unit) => unit.holdups);
  const taken = new Set(circuits.flat());
  for (const component of components.keys()) {
    const holds = (id: number): boolean => id !== OUTSIDE && holdups[id].components.includes(component);
    const carriers = flows.filter((flow) => flow.components.includes(component));
    const open = carriers.filter(isExternal);
    const links = [
      ...carriers.map((flow) => endsOf(flow).filter(holds)),
      ...phases.filter((pair) => pair.every(holds)),
    ];
    // What is open at one end of a column is open at all of them, since they share one balance.
    const throughColumns = [...links, ...columns.map((ends) => ends.filter(holds))];
    const closed = closedSets(network, range(holdups.length).filter(holds), throughColumns, open).flat();
    const diluting = flows.filter((flow) => !flow.input && !holds(flow.from) && flow.to.every(holds));
    const diluted = new Set(diluting.flatMap(({ to }) => to));
    for (const set of closedSets(network, ascending(closed), links, open)) {
      // A catalyst that is always diluted by other material has no inventory of its own, and need not float.
      if (set.some((id) => diluted.has(id)) && !set.some(isPure)) continue;
      if (unique(set.map((id) => holdups[id].unit)).length < 2 || set.some((id) => taken.has(id))) continue;
      circuits.push(set);
      for (const id of set) taken.add(id);
    }
  }
  return circuits;
}
