/**
 * The buffer time under bidirectional control. With tight control the flows are constant between the moments at which
 * an inventory reaches a setpoint, so Eq. 4 of Zotică et al. (2022) is applied from one such moment to the next.
 */
import { isSound } from "../../check/judge.js";
import { type BidirectionalScheme, bidirectionalScheme, type Side } from "../../check/selectors.js";
import { outcomeOf, settle } from "../../check/settling.js";
import { REALS, tidy } from "../../math/arithmetic.js";
import { unique } from "../../math/collections.js";
import { dot } from "../../math/elimination.js";
import type { Bottleneck, Flow, Plant } from "../../plant/model.js";
import type { Structure } from "../../plant/spec.js";
import { isQualityLoop, setsOwnFlow, type Wiring, wiringOf } from "../../plant/wiring.js";
import { type SelectorNetwork, selectFlows, selectorNetwork } from "./selector-flows.js";
import { type Figure, needsFlows, needsVolumes, plainCase, storageOf, type Volumes } from "./storage.js";

export interface Ride {
  time: Figure;
  /** The holdups that fill or drain on the way, in the order in which they start to. */
  used: number[];
  /** The valves that must open further and have no `max` to say whether they can. */
  unbounded: Flow[];
}

/** A structure under bidirectional control. */
export interface Selected {
  structure: Structure;
  wiring: Wiring;
  scheme: BidirectionalScheme;
}

export const withSelectors = (plant: Plant, structure: Structure): Selected => ({
  structure,
  wiring: wiringOf(plant, structure),
  scheme: bidirectionalScheme(plant, structure),
});

const simulateIt = (why: string): Figure => ({ unknown: `${why}, so simulate this case.` });

/** By holdup: why its response is beyond a model of stores and flows, where it is. */
function beyondModel(plant: Plant, { wiring, scheme }: Selected, network: SelectorNetwork): (string | undefined)[] {
  const closed = new Set(plant.circuits.flat());
  const stores = storageOf(plant).volumes;
  const reasons = plant.holdups.map(({ id, variable, unit }) => {
    const floats = closed.has(id) || (plant.mainFeed === undefined && stores[id] !== 0);
    return wiring.inventoryLoops[id] || floats || plant.units[unit].type === "junction"
      ? undefined
      : `${variable} has no setpoint to start from`;
  });
  for (const { variable, normal, ...sides } of scheme.inventories) {
    const holdup = plant.holdupByVariable.get(variable)?.id as number;
    const valve = plant.flowByName.get(sides[normal]?.valve as string) as Flow;
    if (!network.controllers[valve.id].some((controller) => controller.holdup === holdup))
      reasons[holdup] = `${variable} is held by a long loop`;
  }
  for (const loop of wiring.loops) {
    const from = loop.flow && !loop.flow.input ? plant.holdups[loop.flow.from] : undefined;
    if (from && isQualityLoop(loop) && plant.units[from.unit].type === "column")
      reasons[from.id] = `${loop.valve} follows a quality loop`;
  }
  return reasons;
}

/** Prepares one drop. The function that it returns can be run with any volumes, as sizing needs. */
export function rideThrough(plant: Plant, selected: Selected, bottleneck: Bottleneck): (volumes: Volumes) => Ride {
  const { wiring, scheme, structure } = selected;
  const remote = wiring.loops.find((loop) => loop.variable.kind === "flow" && !setsOwnFlow(loop));
  const plain = remote ? simulateIt(`${remote.name} is held by a long loop`) : plainCase(plant, wiring.tpm, bottleneck);
  if (plain !== undefined) return () => ({ time: plain, used: [], unbounded: [] });

  const { holdups } = plant;
  const network = selectorNetwork(plant, wiring, scheme, bottleneck);
  const { gains, controllers, ranges, free, noise } = network;
  const beyond = beyondModel(plant, selected, network);
  const valves = holdups.map((): number[] => []);
  for (const [valve, list] of controllers.entries()) for (const { holdup } of list) valves[holdup].push(valve);
  const touched = plant.flows.map((): number[] => []);
  for (const [holdup, row] of gains.entries()) for (const flow of row.keys()) touched[flow].push(holdup);
  const normal = new Map(scheme.inventories.map((inventory) => [inventory.variable, inventory.normal]));
  const start = holdups.map(({ variable }) => normal.get(variable));

  const stream = plant.flows[bottleneck.flow].name;
  const { lost, structure: settled } = settle(structure, scheme, stream);
  // Levels can be held while a reactant runs out or a product goes off specification, which stores and flows cannot show.
  const spoils = lost !== undefined && !normal.has(lost) && !isSound(outcomeOf(plant, settled).verdict);

  return (volumes) => {
    const at: (Side | undefined)[] = [...start];
    /** The share of the way from the low setpoint to the high one. */
    const fill = start.map((side): number => (side === "high" ? 1 : side === "low" ? 0 : 0.5));
    const flows = new Float64Array(plant.flows.length);
    const before = new Float64Array(flows.length);
    const rates = new Map<number, number>();
    const [used, moved, raised] = [new Set<number>(), new Set<number>(), new Set<number>()];
    const end = (time: Figure): Ride => {
      const guessed = unique([...moved].flatMap((id) => storageOf(plant).guesses[id]));
      // A TPM that is never cut does not depend on the volumes.
      const missing = [...used].filter((id) => volumes[id] === undefined && time !== Infinity).map((id) => holdups[id]);
      const unbounded = [...raised].map((id) => plant.flows[id]).filter(({ max }) => max === undefined);
      const doubt = guessed.length > 0 ? needsFlows(guessed) : missing.length > 0 ? needsVolumes(missing) : undefined;
      return { time: doubt ?? (typeof time === "number" ? tidy(time, 9) : time), used: [...used], unbounded };
    };
    const notice = (id: number, change: number): void => {
      if (Math.abs(change) > noise) moved.add(id);
      if (change > noise) raised.add(id);
    };

    let [time, changed] = [0, [bottleneck.flow]];
    for (let events = 0; events < 20 * holdups.length + 100; events++) {
      if (!selectFlows(network, at, flows, changed)) break;
      for (let id = 0; id < flows.length; id++) {
        if (flows[id] === before[id]) continue;
        before[id] = flows[id];
        notice(id, flows[id]);
        for (const holdup of touched[id]) {
          const reason = beyond[holdup];
          if (reason && moved.has(id)) return end(simulateIt(reason));
          const rate = dot(REALS, gains[holdup], flows);
          if (Math.abs(rate) > noise) rates.set(holdup, rate);
          else rates.delete(holdup);
        }
      }
      for (const [id, law] of free) {
        const change = dot(REALS, law, flows);
        notice(id, change);
        if (change < ranges[id][0] - noise || change > ranges[id][1] + noise)
          return end(simulateIt(`${plant.flows[id].name} reaches its limit and has no valve`));
      }
      if (flows[(wiring.tpm as Flow).id] < -noise) return end(time);
      if (rates.size === 0) return end(spoils ? simulateIt(`A drop in ${stream} upsets ${lost}`) : Infinity);

      let [next, step] = [-1, Infinity];
      const spanOf = (id: number): number =>
        ((volumes[id] ?? 1) * (holdups[id].levels.high - holdups[id].levels.low)) / 100;
      for (const [id, rate] of rates) {
        // Pushed past a setpoint with no valve left to hold it.
        if (at[id] === (rate > 0 ? "high" : "low")) return end(time);
        const left = (spanOf(id) * (rate > 0 ? 1 - fill[id] : fill[id])) / Math.abs(rate);
        if (left < step) [next, step] = [id, left];
      }
      for (const [id, rate] of rates) {
        at[id] = undefined;
        if (step === 0) continue;
        used.add(id);
        fill[id] += (rate * step) / spanOf(id);
      }
      const rising = (rates.get(next) as number) > 0;
      [at[next], fill[next]] = rising ? ["high", 1] : ["low", 0];
      time += step;
      changed = valves[next];
    }
    return end(simulateIt("The selectors find no steady flows"));
  };
}
