/** Which valve acts on which variable, directly or through other loops: the pair-close rule made countable. */
import { cached, sum, unique } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import { Heap } from "../math/heap.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isFeed, sensedBy } from "../plant/topology.js";
import { type Controlled, unitsOf } from "./variables.js";
import { everyLoop, type Loop, type Wiring, withFollowers } from "./wiring.js";

/**
 * Whether the valve is one of the variable's own in- or outflows (Aske and Skogestad 2009, Definition 2). A junction
 * holds nothing, so its valves also belong to the vessel that it is piped to without a valve.
 */
export function ownEnd(
  plant: Plant,
  holdup: number,
  flow: Flow,
  isPlainPipe: (junction: number) => boolean,
  isFree: (flow: Flow) => boolean,
): number | undefined {
  const ends = endsOf(flow);
  if (ends.includes(holdup)) return holdup;
  const passes = (id: number): boolean => plant.units[plant.holdups[id].unit].isPipe && isPlainPipe(id);
  const pipedTo = (id: number): number[] => {
    const { inflows, outflows } = plant.holdups[id];
    return passes(id)
      ? [...inflows, ...outflows]
          .map((other) => plant.flows[other])
          .filter((other) => other !== flow && isFree(other))
          .flatMap(endsOf)
      : [];
  };
  return ends.find((end) => reachable([end], pipedTo).has(holdup));
}

/** The end of an inventory loop's valve at which the inventory lies; undefined for a valve that is not its own. */
export function ownEndOf(plant: Plant, wiring: Wiring, holdup: number, flow: Flow): number | undefined {
  return ownEnd(
    plant,
    holdup,
    flow,
    (id) => !wiring.inventoryLoops[id],
    ({ id }) => wiring.roles[id].kind === "free",
  );
}

/** Whether a loop stays within its unit. */
export function isOwn(plant: Plant, wiring: Wiring, { variable, flow }: Loop): boolean {
  if (variable.kind === "objective") return true;
  if (!flow) return false;
  if (variable.kind === "flow") return variable.flow === flow;
  if (variable.kind === "inventory") return ownEndOf(plant, wiring, variable.holdup.id, flow) !== undefined;
  return unitsOf(plant, variable).some((unit) =>
    plant.units[unit].holdups.some((id) => ownEndOf(plant, wiring, id, flow) !== undefined),
  );
}

/** A variable that a flow moves at once, after a transport delay. */
export interface DirectEffect {
  /** A holdup, or the holdups' count plus a unit: that column's profile, or that unit's compositions. */
  node: number;
  delay: number;
  /** Whether more flow raises the variable (1) or lowers it (−1); 0 where that depends on the compositions. */
  sign: number;
}

const qualityNode = ({ holdups }: Plant, unit: number): number => holdups.length + unit;

/** A flow moves the holdups at its ends, and the make-up of the unit that it enters. Reflux and boilup move the profile. */
export function directEffectsOf(plant: Plant, flow: Flow): DirectEffect[] {
  const { holdups, units } = plant;
  const effects: DirectEffect[] = flow.to.map((node) => ({ node, delay: flow.delay, sign: 1 }));
  if (!isFeed(flow)) effects.push({ node: flow.from, delay: 0, sign: -1 });
  const unit = units[holdups[flow.to[0]]?.unit];
  const movesQuality =
    unit && flow.pairings?.movesComposition !== false && (unit.hasProfile || plant.spec.components.length > 0);
  return movesQuality ? [...effects, { node: qualityNode(plant, unit.id), delay: flow.delay, sign: 0 }] : effects;
}

/** The node at which a variable is measured; undefined for a flow or an objective. */
export function nodeOf(plant: Plant, variable: Controlled): number | undefined {
  if (variable.kind === "inventory") return variable.holdup.id;
  const [unit] = variable.kind === "profile" || variable.kind === "composition" ? unitsOf(plant, variable) : [];
  return unit === undefined ? undefined : qualityNode(plant, unit);
}

/** The closed-loop time constant of a loop. */
export function tauCOf(plant: Plant, variable: Controlled): number {
  const [unit = 0] = unitsOf(plant, variable);
  return plant.holdups[plant.units[unit].holdups[0]].tauC;
}

/** The way from a valve to a variable. */
export interface SignalPath {
  delay: number;
  /** Whether more flow through the valve raises the variable (1) or lowers it (−1), with the loops on the way closed. */
  sign: number;
  /** The loops that pass the change on. */
  through: Loop[];
}

export const costOf = (plant: Plant, { delay, through }: Pick<SignalPath, "delay" | "through">): number =>
  delay + sum(through.map(({ variable }) => tauCOf(plant, variable)));

/** The other phase of a flash in equilibrium, which a change in one phase reaches without any loop. */
export function otherPhase({ units, holdups }: Plant, holdup: number): number | undefined {
  const unit = units[holdups[holdup].unit];
  return unit.separation === "equilibrium" ? unit.holdups.find((id) => id !== holdup) : undefined;
}

interface Step {
  /** A node, or the nodes' count plus a flow. */
  at: number;
  cost: number;
  delay: number;
  sign: number;
  loop?: Loop;
  before?: Step;
}

export type PathFinder = (
  from: Flow,
  target: { node: number; isOwnProfile?: boolean } | { flow: Flow },
  usable?: (loop: Loop) => boolean,
) => SignalPath | undefined;

/**
 * Finds the quickest way from a valve to a node or to another flow (Dijkstra). A controlled variable passes a change on
 * to its valve after tauC, an uncontrolled holdup to its free flows, and a flow to those in ratio to it. Compositions
 * travel downstream only on the way to another composition. A column's product moves its own profile through the levels,
 * long before anything returns round a recycle.
 */
export function pathFinder(
  plant: Plant,
  wiring: Wiring,
  followRatios = true,
  signs = new Map<Loop, number>(),
): PathFinder {
  const { holdups, units, flows } = plant;
  const nodes = holdups.length + units.length;
  const loopsAt = new Map<number, Loop[]>();
  for (const loop of everyLoop(wiring)) {
    const node = nodeOf(plant, loop.variable);
    if (node !== undefined && loop.flow) cached(loopsAt, node, () => []).push(loop);
  }

  return (from, target, usable = () => true) => {
    const goal = "node" in target ? target.node : nodes + target.flow.id;
    const toQuality = "node" in target && goal >= holdups.length && !target.isOwnProfile;
    const queue = new Heap<Step>((a, b) => a.cost - b.cost || a.delay - b.delay);
    const done = new Set<number>();
    queue.push({ at: nodes + from.id, cost: 0, delay: 0, sign: 1 });
    for (let next = queue.pop(); next; next = queue.pop()) {
      const step = next;
      if (step.at === goal) return pathTo(step);
      if (done.has(step.at)) continue;
      done.add(step.at);
      const go = (at: number, delay: number, loop?: Loop, sign = 0): void => {
        const cost = step.cost + delay + (loop ? tauCOf(plant, loop.variable) : 0);
        queue.push({ at, cost, delay: step.delay + delay, sign: step.sign * (sign || 1), loop, before: step });
      };
      if (step.at >= nodes) {
        const flow = flows[step.at - nodes];
        for (const { node, delay, sign } of directEffectsOf(plant, flow)) go(node, delay, undefined, sign);
        if (followRatios) for (const follower of withFollowers(wiring, flow)) go(nodes + follower.id, 0);
        continue;
      }
      for (const loop of loopsAt.get(step.at) ?? [])
        if (usable(loop)) go(nodes + (loop.flow as Flow).id, 0, loop, -(signs.get(loop) ?? 0));
      if (step.at >= holdups.length) {
        const outflows = toQuality ? units[step.at - holdups.length].holdups.flatMap((id) => holdups[id].outflows) : [];
        for (const { to, delay } of outflows.map((id) => flows[id]))
          if (to.length > 0) go(qualityNode(plant, holdups[to[0]].unit), delay);
        continue;
      }
      const phase = otherPhase(plant, step.at);
      if (phase !== undefined) go(phase, 0);
      if (wiring.inventoryLoops[step.at]) continue;
      for (const id of [...holdups[step.at].inflows, ...holdups[step.at].outflows]) {
        if (wiring.roles[id].kind === "free" && sensedBy(plant, flows[id]).includes(step.at))
          go(nodes + id, 0, undefined, flows[id].from === step.at ? 1 : -1);
      }
    }
    return undefined;
  };
}

function pathTo(last: Step): SignalPath {
  const through: Loop[] = [];
  for (let step: Step | undefined = last; step; step = step.before) if (step.loop) through.push(step.loop);
  return { delay: last.delay, sign: last.sign, through: through.reverse() };
}

/**
 * For each loop, its way from valve to variable, with the loops that those on the way need in their turn. Given a
 * closing order, a loop works only through those before it.
 */
export function loopPaths(plant: Plant, wiring: Wiring, order: Loop[] = []): Map<Loop, SignalPath> {
  const place = new Map(order.map((loop, at) => [loop, at]));
  // Filled in the closing order, so that a loop's sign is known to those that work through it.
  const signs = new Map<Loop, number>();
  const find = pathFinder(plant, wiring, true, signs);
  const isOwnValve = ({ variable, flow }: Loop): boolean =>
    variable.kind === "inventory" && flow !== undefined && endsOf(flow).includes(variable.holdup.id);
  const inTurn =
    order.length > 0
      ? unique([...order, ...wiring.loops])
      : wiring.loops.toSorted((a, b) => Number(isOwnValve(b)) - Number(isOwnValve(a)));
  const direct = new Map(
    inTurn.map((loop): [Loop, SignalPath] => {
      const { variable, flow } = loop;
      const node = nodeOf(plant, variable);
      if (variable.kind === "objective")
        return [loop, { delay: variable.objective.pairs.get(loop.valve)?.delay ?? 0, sign: 0, through: [] }];
      const effect = flow && directEffectsOf(plant, flow).findLast((candidate) => candidate.node === node);
      const isOwnProfile = variable.kind === "profile" && variable.unit.holdups.includes(flow?.from ?? -1);
      const target = variable.kind === "flow" ? variable : { node: node as number, isOwnProfile };
      const isEarlier = (other: Loop): boolean => (place.get(other) ?? 0) < (place.get(loop) ?? 0);
      const path = effect
        ? { delay: effect.delay, sign: effect.sign, through: [] }
        : flow && (find(flow, target, isEarlier) ?? find(flow, target, (other) => other !== loop));
      signs.set(loop, path?.sign ?? 0);
      return [loop, path ?? { delay: 0, sign: 0, through: [] }];
    }),
  );
  const needed = (loop: Loop): Loop[] => direct.get(loop)?.through ?? [];
  return new Map(
    [...direct].map(([loop, path]) => [
      loop,
      path.through.length === 0
        ? path
        : { ...path, through: [...reachable(path.through, needed)].filter((other) => other !== loop) },
    ]),
  );
}
