/** Works out where each component goes: by the ports' lists, and as break-through that returns to its column. */

import { REALS } from "../math/arithmetic.js";
import { ascending, cached, groupBy, range, unique } from "../math/collections.js";
import { addTo, type Sparse } from "../math/elimination.js";
import { reachable } from "../math/graph.js";
import { bulkOf, flowsOf, holdupsOf, vesselOf } from "../model/phases.js";
import { type Flow, type Holdup, OUTSIDE, type RunningReaction, type Unit } from "../model/plant.js";
import { returningBreakthrough } from "./breakthrough.js";
import { drawnAt, exitOf, listedAt, outletsOf, poolsFed } from "./pools.js";
import { InputError, refuseAny } from "./problem.js";
import {
  crossesPools,
  isFeed,
  isProduct,
  madeIn,
  type Network,
  onlyExchangesHeat,
  poolOf,
  recycleLabels,
} from "./topology.js";
import { listOf } from "./wording.js";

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

/** A part of the plant that only empties has no composition to speak of. */
function refuseUnfed(network: Network): void {
  const { units, holdups, flows } = network;
  const labels = recycleLabels(network).map((label, holdup) => label ?? -1 - vesselOf(network, holdup));
  const labelAt = (holdup: number | undefined): number | undefined => labels[holdup ?? OUTSIDE];
  const crossing = flows.filter(({ from, to }) => labelAt(from) !== labelAt(to[0]));
  const fed = new Set(crossing.map(({ to }) => labelAt(to[0])));
  const unfed = unique(
    crossing.flatMap((flow) => (isFeed(flow) || fed.has(labelAt(flow.from)) ? [] : holdups[flow.from].unit)),
  );
  const problems = unfed.map((id) => ({
    path: ["units", units[id].name],
    cause: `Material leaves ${units[id].name}, but nothing ever comes in to replace it.`,
    remedy: "Add the missing inlet stream, with its composition.",
  }));
  refuseAny(problems);
}

/** Which components have reached which pools so far. */
interface Routes {
  /** By pool. */
  present: Set<number>[];
  /** The streams by which a component may leave a pool. */
  carriers(pool: number, component: number): Flow[];
  /** Whether a component could get from these pools out of the plant. */
  leaves(pools: number[], component: number): boolean;
  /** Puts a component in these pools, and in all that it reaches from them. */
  spread(pools: number[], component: number): void;
}

function emptyRoutes(network: Network): Routes {
  const outlets = outletsOf(network);
  const present = network.holdups.map(() => new Set<number>());
  const carriers = (pool: number, component: number): Flow[] =>
    (outlets.get(pool) ?? []).filter((flow) => listedAt(network, exitOf(network, flow), component));
  const next = (pool: number, component: number): number[] =>
    carriers(pool, component).flatMap((flow) => poolsFed(network, flow));
  const draining = new Map<number, Set<number>>();
  const drainingPools = (c: number): Set<number> => {
    const pools = [...outlets.keys()].filter((pool) => pool !== OUTSIDE);
    const arcs = pools.flatMap((from) => next(from, c).map((to) => ({ from, to })));
    const into = groupBy(arcs, ({ to }) => to);
    const last = pools.filter((pool) => carriers(pool, c).some(isProduct));
    return reachable(last, (pool) => into.get(pool)?.map(({ from }) => from) ?? []);
  };
  return {
    present,
    carriers,
    leaves: (pools, c) => pools.some((pool) => cached(draining, c, () => drainingPools(c)).has(pool)),
    spread(pools, c) {
      for (const pool of reachable(pools, (from) => (present[from].has(c) ? [] : next(from, c)))) present[pool].add(c);
    },
  };
}

/** The component that stands for material with no name. It is added when first needed. */
const unnamed = ({ components }: Network): number =>
  (components.includes("") ? components.length : components.push("")) - 1;

/** The components that the file states for a flow. */
export function statedIn({ spec, components }: Network, flow: Flow): number[] {
  const stated = spec.streams[flow.id]?.composition;
  return stated ? [...stated].flatMap(([name, x]) => (x > 0 ? components.indexOf(name) : [])) : [];
}

/** Sets the components of every flow and holdup, and each unit's kind of separation. Returns what it assumed. */
export function routeComponents(network: Network, totals: number[]): string[] {
  if (network.spec.components.length === 0) {
    // One material fills the whole plant.
    const material = unnamed(network);
    for (const holdup of network.holdups) holdup.components = [material];
    for (const flow of network.flows) if (crossesPools(network, flow)) flow.components = [material];
    return [];
  }
  refuseUnfed(network);
  network.reactions = reactionsOf(network);
  const routes = emptyRoutes(network);
  const assumptions = spreadFeeds(network, routes);
  for (const { holdup, reactants, yields } of network.reactions) {
    for (const component of [...reactants, ...yields.keys()]) routes.spread([poolOf(network, holdup)], component);
  }
  spreadCharges(network, routes);
  fillEmptyHoldups(network, routes);
  for (const flow of network.flows.filter((flow) => !isFeed(flow) && crossesPools(network, flow))) {
    const present = ascending(routes.present[poolOf(network, flow.from)]);
    flow.components = present.filter((c) => listedAt(network, exitOf(network, flow), c));
  }
  addBreakthrough(network, routes, totals);
  for (const unit of network.units) placeInHoldups(network, unit, routes.present);
  return assumptions;
}

/** Returns what it assumed of the feeds that have no composition. */
function spreadFeeds(network: Network, { leaves, spread }: Routes): string[] {
  const { spec, holdups, components, reactions } = network;
  const feeds = network.flows.filter(isFeed);
  const made = madeIn(network);
  const reactants = new Set(reactions.flatMap((reaction) => reaction.reactants));
  const supplied = new Set(feeds.flatMap((feed) => statedIn(network, feed)));
  const assumptions: string[] = [];
  for (const feed of feeds) {
    const pools = poolsFed(network, feed);
    feed.components = statedIn(network, feed);
    if (feed.components.length === 0) {
      // In order of importance. A test that no remaining component passes is skipped.
      const tests = [
        (c: number) => !made.has(c),
        (c: number) => reactants.has(c) || leaves(pools, c),
        (c: number) => feed.to.some((head) => listedAt(network, holdups[head], c)),
        (c: number) => !supplied.has(c),
      ];
      const guessed = tests.reduce(
        (left, test) => (left.some(test) ? left.filter(test) : left),
        range(onlyExchangesHeat(network, feed) ? 0 : spec.components.length),
      );
      feed.components = guessed.length > 0 ? guessed : [unnamed(network)];
      const names = listOf(guessed.map((c) => components[c]));
      if (names) assumptions.push(`${feed.name} has no composition; it is taken to carry ${names}.`);
    }
    for (const component of feed.components) spread(pools, component);
  }
  return assumptions;
}

/** What no feed brings is there only as an initial charge: a solvent, a catalyst, or the fill of a closed circuit. */
function spreadCharges(network: Network, { present, leaves, spread }: Routes): void {
  const { spec, units, holdups, flows, components } = network;
  const charged = range(spec.components.length).filter((c) => !present.some((set) => set.has(c)));
  const charge = (holdup: number, isNamed: (component: number) => boolean): void => {
    const pools = [poolOf(network, holdup)];
    for (const c of charged) if (isNamed(c) && !leaves(pools, c)) spread(pools, c);
  };
  for (const flow of flows) if (!isFeed(flow)) charge(flow.from, (c) => statedIn(network, flow).includes(c));
  for (const { id, port: own = [], draws, unit } of holdups)
    for (const port of [own, draws].flat())
      charge(id, (c) => units[unit].lists[port]?.includes(components[c]) ?? false);
}

const exitsOf = (holdup: Holdup): Holdup[] => [holdup, ...holdup.draws.map((draw) => drawnAt(holdup, draw))];

/** Every holdup holds something. Those with lists come first, since what they are given may reach the others. */
function fillEmptyHoldups(network: Network, { present, spread }: Routes): void {
  const { spec, units, holdups } = network;
  const isSeparated = ({ unit }: Holdup): boolean => units[unit].separation !== "none";
  for (const holdup of [...holdups.filter(isSeparated).flatMap(exitsOf), ...holdups]) {
    const pool = poolOf(network, holdup.id);
    const isListed = (c: number): boolean => listedAt(network, holdup, c);
    if ([...present[pool]].some(isListed)) continue;
    const component = isSeparated(holdup) ? range(spec.components.length).find(isListed) : unnamed(network);
    if (component === undefined) {
      const { name } = units[holdup.unit];
      const cause = `No component is left for ${name}.${holdup.draws.find((draw) => draw === holdup.listKey) ?? holdup.port}: a list that is left out takes those that the others do not.`;
      throw new InputError([{ path: ["units", name], cause, remedy: `Give ${name} a list for ${holdup.listKey}.` }]);
    }
    spread([pool], component);
  }
}

function addBreakthrough(network: Network, { present, carriers }: Routes, totals: number[]): void {
  const recycles = recycleLabels(network);
  const returning = network.units
    .filter((unit) => unit.separation === "column" && recycles[bulkOf(unit)] !== undefined)
    .flatMap((column) => returningBreakthrough(network, column, present, totals, carriers));
  for (const [flow, component] of returning) {
    if (flow.components.includes(component)) continue;
    flow.components = ascending([...flow.components, component]);
    flow.breakthrough.push(component);
    for (const pool of poolsFed(network, flow)) present[pool].add(component);
  }
}

function placeInHoldups(network: Network, unit: Unit, present: Set<number>[]): void {
  const own = holdupsOf(network, unit);
  for (const holdup of own) {
    holdup.components = ascending(present[poolOf(network, holdup.id)]).filter(
      (c) =>
        exitsOf(holdup).some((exit) => listedAt(network, exit, c)) ||
        (holdup.id === bulkOf(unit) && !own.some((other) => listedAt(network, other, c))),
    );
  }
  if (unit.separation !== "split") return;
  if (unit.hasEquilibrium && own[0].components.some((c) => own[1].components.includes(c))) {
    unit.separation = "equilibrium";
    return;
  }
  const inflows = flowsOf(network, own, "inflows").sort((a, b) => a.id - b.id);
  for (const flow of inflows.filter(({ input }) => !input)) {
    flow.to = own.filter(({ components }) => flow.components.some((c) => components.includes(c))).map(({ id }) => id);
  }
  for (const holdup of own) holdup.inflows = inflows.filter(({ to }) => to.includes(holdup.id)).map(({ id }) => id);
}
