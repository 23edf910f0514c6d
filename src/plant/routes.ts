/** Works out where each component goes: by the ports' lists, and as break-through that returns to its column. */
import { REALS } from "../math/arithmetic.js";
import { ascending, cached, range, sum, unique } from "../math/collections.js";
import { addTo, eliminate, type Sparse, solve } from "../math/elimination.js";
import { reachable } from "../math/graph.js";
import { type Flow, type Holdup, OUTSIDE, type RunningReaction, type Unit } from "./model.js";
import { bulkOf, crossesPools, holdupAt, isFeed, isProduct, type Network, poolOf } from "./topology.js";
import { listOf } from "./wording.js";

/** Whether a component may leave by a holdup's port. A list that is left out takes what the others do not. */
export function listedAt(network: Network, holdup: Holdup, component: number): boolean {
  const { lists, separation } = network.units[holdup.unit];
  const name = network.components[component];
  if (separation === "none" || name === "" || !holdup.port) return true;
  const port = holdup.port === "vent" && !lists.vent?.length ? "top" : holdup.port;
  const own = lists[port];
  return own?.length ? own.includes(name) : !Object.values(lists).some((list) => list.includes(name));
}

/** Streams between balances, by the pool that they leave. */
function outletsOf(network: Network): Map<number, Flow[]> {
  const outlets = new Map<number, Flow[]>();
  for (const flow of network.flows) {
    if (crossesPools(network, flow)) cached(outlets, poolOf(network, flow.from), () => []).push(flow);
  }
  return outlets;
}

export const poolsFed = (network: Network, flow: Flow): number[] => unique(flow.to.map((id) => poolOf(network, id)));

function reactionsOf({ units, components }: Network): RunningReaction[] {
  return units.flatMap((unit) =>
    unit.reactions.map(({ text, reactants, products }) => {
      const yields: Sparse = new Map();
      for (const [name, moles] of reactants) addTo(REALS, yields, components.indexOf(name), -moles);
      for (const [name, moles] of products) addTo(REALS, yields, components.indexOf(name), moles);
      const holdup = bulkOf(unit);
      return { text, holdup, reactants: [...reactants.keys()].map((name) => components.indexOf(name)), yields };
    }),
  );
}

/** Sets the components of every flow and holdup, and each unit's kind of separation. Returns what it assumed. */
export function routeComponents(network: Network, totals: number[]): string[] {
  const { spec, units, holdups, flows, components } = network;
  network.reactions = reactionsOf(network);
  const outlets = outletsOf(network);
  const carriers = (pool: number, component: number): Flow[] =>
    (outlets.get(pool) ?? []).filter((flow) => listedAt(network, holdups[flow.from], component));
  const closure = (pools: number[], component: number): number[] => [
    ...reachable(pools, (pool) => carriers(pool, component).flatMap((flow) => poolsFed(network, flow))),
  ];
  const leaves = (pools: number[], component: number): boolean =>
    closure(pools, component).some((pool) => carriers(pool, component).some(isProduct));

  const present: Set<number>[] = holdups.map(() => new Set());
  const spread = (pools: number[], component: number): void => {
    const queue = [...pools];
    for (const pool of queue) {
      if (present[pool].has(component)) continue;
      present[pool].add(component);
      for (const flow of carriers(pool, component)) queue.push(...poolsFed(network, flow));
    }
  };
  const unnamed = (): number => (components.includes("") ? components.length : components.push("")) - 1;
  const stated = (flow: Flow): number[] =>
    [...(spec.streams[flow.id]?.composition ?? [])].flatMap(([name, x]) => (x > 0 ? [components.indexOf(name)] : []));

  const assumptions: string[] = [];
  const named = range(spec.components.length);
  const made = new Set(network.reactions.flatMap(({ yields }) => [...yields].flatMap(([c, n]) => (n > 0 ? [c] : []))));
  const reactants = new Set(network.reactions.flatMap((reaction) => reaction.reactants));
  const supplied = new Set(flows.filter(isFeed).flatMap(stated));
  for (const flow of flows.filter(isFeed)) {
    flow.components = stated(flow);
    if (flow.components.length === 0) {
      const pools = poolsFed(network, flow);
      const wishes = [
        (c: number) => !made.has(c),
        (c: number) => reactants.has(c) || leaves(pools, c),
        (c: number) => flow.to.some((head) => listedAt(network, holdups[head], c)),
        (c: number) => !supplied.has(c),
      ];
      const guessed = wishes.reduce((left, wish) => (left.some(wish) ? left.filter(wish) : left), named);
      flow.components = guessed.length > 0 ? guessed : [unnamed()];
      if (guessed.length > 0) {
        assumptions.push(
          `${flow.name} has no composition; it is taken to carry ${listOf(guessed.map((c) => components[c]))}.`,
        );
      }
    }
    for (const component of flow.components) spread(poolsFed(network, flow), component);
  }
  for (const { holdup, reactants, yields } of network.reactions) {
    for (const component of [...reactants, ...yields.keys()]) spread([poolOf(network, holdup)], component);
  }

  // What no feed brings is there only as an initial charge: a solvent, a catalyst, or the fill of a closed circuit.
  const charged = named.filter((component) => !present.some((set) => set.has(component)));
  for (const flow of flows.filter((flow) => !isFeed(flow))) {
    const pool = poolOf(network, flow.from);
    for (const c of stated(flow)) if (charged.includes(c) && !leaves([pool], c)) spread([pool], c);
  }
  const listing = holdups.filter(({ unit }) => units[unit].separation !== "none");
  for (const { id, port, unit } of listing) {
    const pool = poolOf(network, id);
    const listed = charged.filter((c) => port && units[unit].lists[port]?.includes(components[c]));
    for (const c of listed) if (!leaves([pool], c)) spread([pool], c);
  }
  for (const holdup of [...listing, ...holdups]) {
    const pool = poolOf(network, holdup.id);
    if ([...present[pool]].some((c) => listedAt(network, holdup, c))) continue;
    const listed =
      units[holdup.unit].separation === "none" ? undefined : named.find((c) => listedAt(network, holdup, c));
    spread([pool], listed ?? unnamed());
  }

  for (const flow of flows) {
    if (isFeed(flow) || !crossesPools(network, flow)) continue;
    flow.components = ascending(present[poolOf(network, flow.from)]).filter((c) =>
      listedAt(network, holdups[flow.from], c),
    );
  }
  const columns = units.filter(({ separation }) => separation === "column");
  for (const [flow, component] of columns.flatMap((unit) =>
    returningBreakthrough(network, unit, present, totals, carriers),
  )) {
    if (flow.components.includes(component)) continue;
    flow.components = ascending([...flow.components, component]);
    flow.breakthrough.push(component);
  }
  for (const flow of flows) {
    for (const component of flow.breakthrough) for (const pool of poolsFed(network, flow)) present[pool].add(component);
  }
  for (const unit of units) placeInHoldups(network, unit, present);
  return assumptions;
}

/**
 * Break-through is no way out, so an end's impurity carries no mass. The exception is one that mostly comes back to
 * the column by its listed routes. It travels only along the streams that lead back.
 */
function returningBreakthrough(
  network: Network,
  column: Unit,
  present: Set<number>[],
  totals: number[],
  carriers: (pool: number, component: number) => Flow[],
): [Flow, number][] {
  const home = bulkOf(column);
  return (["top", "bottom"] as const).flatMap((port) => {
    const end = holdupAt(network, column, port);
    const other = holdupAt(network, column, port === "top" ? "bottom" : "top");
    const impurities = [...present[home]].filter((c) => listedAt(network, other, c) && !listedAt(network, end, c));
    const streams = end.outflows.map((id) => network.flows[id]).filter((flow) => !flow.input);
    return impurities.flatMap((component) =>
      waysBack(network, streams, home, totals, (pool) => carriers(pool, component)).map((flow): [Flow, number] => [
        flow,
        component,
      ]),
    );
  });
}

/** The streams that lead from `first` back to `home`; none unless more than half of the flow does come back. */
function waysBack(
  network: Network,
  first: Flow[],
  home: number,
  totals: number[],
  next: (pool: number) => Flow[],
): Flow[] {
  const onward = (flow: Flow): number[] => poolsFed(network, flow).filter((pool) => pool !== home);
  const pools = [OUTSIDE, ...reachable(first.flatMap(onward), (pool) => next(pool).flatMap(onward))];
  const place = new Map(pools.map((pool, at) => [pool, at]));
  const outletsOf = (pool: number): Flow[] => (pool === OUTSIDE ? first : next(pool));
  // The chance of coming back from each pool, as in a Markov chain; the first entry stands for the column's end.
  const right: Sparse = new Map();
  const rows = pools.map((pool, at) => {
    const row: Sparse = new Map([[at, 1 + 1e-9]]);
    const outflow = sum(outletsOf(pool).map(({ id }) => totals[id]));
    for (const flow of outflow > 0 ? outletsOf(pool) : []) {
      const fed = poolsFed(network, flow);
      for (const head of fed) {
        const share = totals[flow.id] / outflow / fed.length;
        if (head === home) addTo(REALS, right, at, share);
        else addTo(REALS, row, place.get(head) as number, -share);
      }
    }
    return row;
  });
  const chance = solve(eliminate(REALS, rows, rows.length), right);
  if (chance[0] <= 0.5) return [];
  const returns = (pool: number): boolean => pool === home || chance[place.get(pool) as number] > 1e-9;
  return pools.flatMap(outletsOf).filter((flow) => !isProduct(flow) && poolsFed(network, flow).every(returns));
}

/** Whether most of what leaves one end of a column without lists comes back to it. */
export function endReturns(network: Network, end: Holdup): boolean {
  const outlets = outletsOf(network);
  const streams = end.outflows.map((id) => network.flows[id]).filter((flow) => !flow.input);
  const totals = network.flows.map(({ nominal }) => nominal);
  return waysBack(network, streams, poolOf(network, end.id), totals, (pool) => outlets.get(pool) ?? []).length > 0;
}

function placeInHoldups(network: Network, unit: Unit, present: Set<number>[]): void {
  const own = unit.holdups.map((id) => network.holdups[id]);
  for (const holdup of own) {
    holdup.components = ascending(present[poolOf(network, holdup.id)]).filter(
      (c) =>
        listedAt(network, holdup, c) ||
        (holdup.id === bulkOf(unit) && !own.some((other) => listedAt(network, other, c))),
    );
  }
  if (unit.separation !== "split") return;
  if (unit.type === "flash" && own[0].components.some((c) => own[1].components.includes(c))) {
    unit.separation = "equilibrium";
    return;
  }
  for (const flow of unique(own.flatMap(({ inflows }) => inflows)).map((id) => network.flows[id])) {
    if (flow.input) continue;
    flow.to = own.filter(({ components }) => flow.components.some((c) => components.includes(c))).map(({ id }) => id);
  }
}
