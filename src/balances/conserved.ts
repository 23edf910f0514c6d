/** The charge of a closed circuit, a solvent or a catalyst: sums of component masses that nothing adds to or takes from. */
import { cached, unique } from "../math/collections.js";
import { addTo, dependencies, eliminate, type Sparse } from "../math/elimination.js";
import { connectedParts } from "../math/graph.js";
import type { Account, Balances } from "../model/balances.js";
import { bookedTo } from "../model/phases.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal, isShut } from "../plant/topology.js";

export interface ConservedAmounts {
  /** For each amount that no stream can change, its gradient, by the position of the state whose balance it replaces. */
  conserved: Map<number, Sparse>;
  /** By the same positions: the normally shut valves through which that amount could change. */
  shutOff: Map<number, Flow[]>;
}

/** The mass of one component in one holdup, with its position among the states. */
interface Mass {
  at: number;
  holdup: number;
  component: number;
}

/** Masses that running streams join to each other but not to the surroundings, and the shut valves at their border. */
interface ClosedSet {
  masses: Mass[];
  valves: { flow: Flow; between: number[] }[];
  label: number;
}

function closedSetsOf(plant: Plant, accounts: Account[]): ClosedSet[] {
  const { holdups, flows, components } = plant;
  const masses: Mass[] = [];
  const places = new Int32Array(holdups.length * components.length).fill(-1);
  accounts.forEach((account, at) => {
    if (account.of !== "component") return;
    masses.push({ at, holdup: account.holdup, component: account.component });
    places[account.holdup * components.length + account.component] = at;
  });
  const outside = accounts.length;
  /** For each component, the states that the flow joins. */
  const linksOf = (flow: Flow): number[][] =>
    flow.components.map((c) => {
      const ends = endsOf(flow).map((id) => places[bookedTo(plant, id) * components.length + c]);
      return (isExternal(flow) ? [outside, ...ends] : ends).filter((at) => at >= 0);
    });
  const labels = connectedParts(outside + 1, flows.filter((flow) => !isShut(plant, flow)).flatMap(linksOf));
  const sets = new Map<number, ClosedSet>();
  for (const mass of masses) {
    const label = labels[mass.at];
    if (label !== labels[outside]) cached(sets, label, () => ({ masses: [], valves: [], label })).masses.push(mass);
  }
  for (const flow of flows.filter((each) => isShut(plant, each))) {
    for (const between of linksOf(flow).map((link) => link.map((at) => labels[at])))
      for (const label of between) sets.get(label)?.valves.push({ flow, between });
  }
  return [...sets.values()];
}

export function conservedAmounts(
  plant: Plant,
  { arithmetic, point, reactionsIn }: Balances,
  states: { column: number; account: Account }[],
): ConservedAmounts {
  const { holdups, reactions } = plant;
  const accounts = states.map(({ account }) => account);
  const closed = closedSetsOf(plant, accounts);
  const made = closed.map(({ masses }): Sparse => {
    const { component } = masses[0];
    const row: Sparse = new Map();
    for (const unit of unique(masses.map(({ holdup }) => holdups[holdup].unit))) {
      for (const at of reactionsIn.get(unit) ?? []) {
        const moles = arithmetic.of(reactions[at].yields.get(component) ?? 0);
        addTo(arithmetic, row, at, arithmetic.mul(moles, point.molarMass[component]));
      }
    }
    return row;
  });

  const amounts: ConservedAmounts = { conserved: new Map(), shutOff: new Map() };
  const size = ({ holdup }: Mass): number => holdups[holdup].volume ?? 0;
  for (const weights of dependencies(eliminate(arithmetic, made, reactions.length))) {
    const sets = [...weights.keys()].map((at) => closed[at]);
    // Each amount replaces the balance of its largest holdup, the one most likely to be left floating.
    const replaced = sets[0].masses.reduce((best, mass) => (size(mass) > size(best) ? mass : best));
    const gradient: Sparse = new Map();
    for (const [set, weight] of weights)
      for (const { at } of closed[set].masses) gradient.set(states[at].column, weight);
    amounts.conserved.set(replaced.at, gradient);
    const inside = new Set(sets.map(({ label }) => label));
    const border = sets.flatMap(({ valves }) => valves).filter(({ between }) => !between.every((at) => inside.has(at)));
    amounts.shutOff.set(
      replaced.at,
      unique(border.map(({ flow }) => flow)).sort((a, b) => a.id - b.id),
    );
  }
  return amounts;
}
