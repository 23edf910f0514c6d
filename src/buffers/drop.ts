/** A temporary bottleneck at work on the stores and flows: which flows move, and how fast each inventory drifts. */

import { REALS } from "../math/arithmetic.js";
import { cached, memoised, unique } from "../math/collections.js";
import type { Sparse } from "../math/elimination.js";
import { dot } from "../math/elimination.js";
import type { Bottleneck, Flow, Plant } from "../model/plant.js";
import type { Side } from "../structure/setpoints.js";
import { setpointSides } from "../structure/setpoints.js";
import { isQualityLoop, setsOwnFlow, type Wiring } from "../structure/wiring.js";
import type { Controller } from "./selector-flows.js";
import { leastInput, type SelectorNetwork, selectFlows, selectorNetwork } from "./selector-flows.js";
import type { Time } from "./storage.js";
import { NOISE, needsFlows, plainCase, storageOf, type Unknown } from "./storage.js";

export const simulateIt = (why: string): Unknown => ({ unknown: `${why}, so simulate this case.` });

export const UNSETTLED = simulateIt("Under tight control the flows find no steady values");

export interface Drop {
  /** By holdup: the setpoint at which it stands, if any. The caller moves these on. */
  at: (Side | undefined)[];
  /** The inventories that fill (positive) or drain, with their rates. */
  rates: Map<number, number>;
  /** The holdups at the ends of the flows that have changed. */
  reached: Set<number>;
  /** Lets the selectors answer the drop, or an inventory's arrival at a setpoint. Says why, if that cannot be told. */
  respond(arrived?: number): Unknown | undefined;
  isTpmCut(): boolean;
  /** A hint, if any flow that has moved so far was only assumed. */
  doubt(): Unknown | undefined;
  /** The valves that have had to open further, with no `max` to say whether they can. */
  unbounded(): Flow[];
}

/** By holdup: why its response is beyond a model of stores and flows, where it is. */
function beyondModel(plant: Plant, wiring: Wiring, controllers: Controller[][]): (string | undefined)[] {
  const closed = new Set(plant.circuits.flat());
  const reasons = plant.holdups.map(({ id, variable, unit }) => {
    const loop = wiring.inventoryLoops[id];
    if (!loop)
      return closed.has(id) || plant.units[unit].isPipe ? undefined : `${variable} has no setpoint to start from`;
    const isLong = loop.flow && !controllers[loop.flow.id].some(({ holdup }) => holdup === id);
    return isLong ? `${variable} is held by a long loop` : undefined;
  });
  for (const loop of wiring.loops) {
    const from = loop.flow && !loop.flow.input ? plant.holdups[loop.flow.from] : undefined;
    if (from && isQualityLoop(loop) && plant.units[from.unit].hasProfile)
      reasons[from.id] = `${loop.valve} follows a quality loop`;
  }
  return reasons;
}

/** A structure's selectors, with what a drop needs to look up in them. */
interface IndexedNetwork extends Omit<SelectorNetwork, "noise"> {
  beyond: (string | undefined)[];
  /** By holdup: the valves of its controllers. */
  valves: number[][];
  /** By flow: the holdups that it fills or drains. */
  touched: number[][];
}

const holdupsByFlow = memoised((gains: Sparse[], { flows }: Plant): number[][] => {
  const ends = flows.map((): number[] => []);
  for (const [holdup, row] of gains.entries()) for (const flow of row.keys()) ends[flow].push(holdup);
  return ends;
});

function indexedNetwork(
  plant: Plant,
  wiring: Wiring,
  overrides: (Flow | undefined)[],
  limited?: number,
): IndexedNetwork {
  const network = selectorNetwork(plant, wiring, overrides, limited);
  const valves = plant.holdups.map((): number[] => []);
  network.controllers.forEach((list, valve) => {
    for (const { holdup } of list) valves[holdup].push(valve);
  });
  const touched = holdupsByFlow(network.gains, plant);
  return { ...network, beyond: beyondModel(plant, wiring, network.controllers), valves, touched };
}

function startDrop(plant: Plant, wiring: Wiring, indexed: IndexedNetwork, bottleneck: Bottleneck): Drop {
  const { gains, free, beyond, valves, touched } = indexed;
  const { flow: limited, drop } = bottleneck;
  const ranges = indexed.ranges.with(limited, [Math.min(indexed.ranges[limited][0], -drop), -drop]);
  const noise = NOISE * drop;
  const network: SelectorNetwork = { ...indexed, ranges, noise };
  const at = [...setpointSides(plant, wiring)];
  const flows = new Float64Array(plant.flows.length);
  const rates = new Map<number, number>();
  const [moved, raised, reached] = [new Set<number>(), new Set<number>(), new Set<number>()];
  const notice = (id: number, change: number): void => {
    if (Math.abs(change) > noise) moved.add(id);
    if (change > noise) raised.add(id);
  };
  const respond = (arrived?: number): Unknown | undefined => {
    const changed = selectFlows(network, at, flows, arrived === undefined ? [bottleneck.flow] : valves[arrived]);
    if (!changed) return UNSETTLED;
    for (const id of changed) {
      notice(id, flows[id]);
      for (const holdup of touched[id]) {
        reached.add(holdup);
        const reason = beyond[holdup];
        if (reason && moved.has(id)) return simulateIt(reason);
        const rate = dot(REALS, gains[holdup], flows);
        if (Math.abs(rate) > noise) rates.set(holdup, rate);
        else rates.delete(holdup);
      }
    }
    for (const [id, law] of free) {
      const change = dot(REALS, law, flows);
      notice(id, change);
      if (change < ranges[id][0] - noise || change > ranges[id][1] + noise)
        return simulateIt(`${plant.flows[id].name} reaches its limit and has no valve`);
    }
    return undefined;
  };
  return {
    at,
    rates,
    reached,
    respond,
    isTpmCut: () => leastInput(network, at, flows, network.tpm) < -noise,
    doubt() {
      const { guesses } = storageOf(plant);
      const guessed = unique([...moved].flatMap((id) => guesses[id]));
      return guessed.length > 0 ? needsFlows(guessed) : undefined;
    },
    unbounded: () => [...raised].map((id) => plant.flows[id]).filter(({ max }) => max === undefined),
  };
}

/** For a bottleneck: what starts its drop afresh, or else the buffer time itself, where that needs no working out. */
export type PreparedDrops = (bottleneck: Bottleneck) => (() => Drop) | Time;

/** `overrides` has, by holdup, the valve of its second controller. Under fixed control it is empty. */
export function prepareDrops(plant: Plant, wiring: Wiring, overrides: (Flow | undefined)[] = []): PreparedDrops {
  const remote = wiring.loops.find((loop) => loop.variable.kind === "flow" && !setsOwnFlow(loop));
  const networks = new Map<number | undefined, IndexedNetwork>();
  return (bottleneck) => {
    const plain = remote
      ? simulateIt(`${remote.name} is held by a long loop`)
      : plainCase(plant, wiring.tpm, bottleneck);
    if (plain !== undefined) return plain;
    const limited = wiring.roles[bottleneck.flow].kind === "free" ? bottleneck.flow : undefined;
    const network = cached(networks, limited, () => indexedNetwork(plant, wiring, overrides, limited));
    return () => startDrop(plant, wiring, network, bottleneck);
  };
}
