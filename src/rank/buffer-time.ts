/**
 * Buffer time: how long the TPM is held through the temporary bottlenecks. The ILP minimises the time by which it falls
 * short of their durations. Eq. 4 gives the bound, since it depends only on the task of the valve that drops.
 */

import { eq4, eq4Time } from "../buffers/eq4.js";
import type { Times } from "../buffers/mean.js";
import { timesFrom, UNKNOWN_SHARE } from "../buffers/mean.js";
import type { DropResponse } from "../buffers/ride-through.js";
import { fixedModels } from "../buffers/ride-through.js";
import { storageOf } from "../buffers/storage.js";
import { groupBy, largest, memoised, sum } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import type { Bottleneck, Flow, Plant } from "../model/plant.js";
import { endsOf, isTankNetwork } from "../plant/topology.js";
import type { Side } from "../structure/setpoints.js";
import type { Loop, Wiring } from "../structure/wiring.js";
import type { Measure } from "./criterion.js";
import { timeText } from "./criterion.js";
import type { Task } from "./tasks.js";

/** Kept by the loops, since the ratios to the TPM that a design gains later do not change them. */
const responsesFor = memoised((_: Loop[], plant: Plant, wiring: Wiring): DropResponse[] =>
  fixedModels(plant, wiring).map((model) => model(storageOf(plant).volumes)),
);
const responsesOf = (plant: Plant, wiring: Wiring): DropResponse[] => responsesFor(wiring.loops, plant, wiring);

/** The times that rank and that are shown. */
export const fixedTimes = (plant: Plant, wiring: Wiring): Times => timesFrom(responsesOf(plant, wiring));

/** The time that falls short of a bottleneck's duration, weighted, in billionths of the longest. */
function shortfallScale({
  temporaryBottlenecks: drops,
}: Plant): (drop: Bottleneck, time: number | undefined) => number {
  const scale = 1e9 / (sum(drops.map(({ weight }) => weight)) * largest(drops.map(({ duration }) => duration))) || 0;
  return ({ weight, duration, known, drop }, time = UNKNOWN_SHARE * duration) =>
    weight > 0 && !(known && drop === 0) ? Math.round(scale * weight * Math.max(0, duration - time)) : 0;
}

/** Eq. 4 for a task on the valve that drops; at best, where a long loop's setpoint is not yet known. */
function longestTime(plant: Plant, task: Task, bottleneck: Bottleneck): number | undefined {
  if (task.kind === "tpm") return 0;
  if (task.kind === "ratio" && task.ratio.plus?.length) return undefined;
  if (task.kind !== "loop") return Infinity;
  const [{ controlled }, flow] = [task.variable, plant.flows[bottleneck.flow]];
  if (controlled.kind === "objective" || (controlled.kind === "flow" && controlled.flow === flow)) return Infinity;
  if (controlled.kind !== "inventory") return undefined;
  const sides: Side[] = task.end === undefined ? ["high", "low"] : [task.end === flow.from ? "low" : "high"];
  const times = sides.map((side) => eq4(plant, controlled.holdup, side, bottleneck));
  return times.includes(undefined) ? undefined : largest(times as number[]);
}

/** The reported times are rounded, so one that is within this share of Eq. 4 is Eq. 4. */
const ROUNDING = 1e-7;

/** For each drop, the shortfall by Eq. 4 and the true one. Where the buffer time is unknown, they are the same. */
function shortfalls(plant: Plant, wiring: Wiring): { bound: number; value: number }[] {
  const [shortfall, times] = [shortfallScale(plant), fixedTimes(plant, wiring)];
  return plant.temporaryBottlenecks.map((drop, at) => {
    // No loop loses a free flow, so Eq. 4 sets it no bound.
    const longest = wiring.roles[drop.flow].kind === "free" ? Infinity : eq4Time(plant, wiring, drop);
    const time = times[at] ?? Infinity;
    const isShorter = time < (longest ?? Infinity) * (1 - ROUNDING);
    return { bound: shortfall(drop, longest), value: shortfall(drop, isShorter ? time : longest) };
  });
}

export const bufferShortfall = (plant: Plant, wiring: Wiring): number =>
  sum(shortfalls(plant, wiring).map(({ value }) => value));

/** Among tanks whose volumes and flows are all known, each passes a change on to one other, and never gets it back. */
const isPlain = memoised(
  (plant: Plant): boolean =>
    isTankNetwork(plant) &&
    !storageOf(plant).volumes.includes(undefined) &&
    plant.flows.every(({ kind, source }) => kind !== "free" && source !== "assumed"),
);

/** A drop that is ridden through for less time than Eq. 4 gives. */
export interface ShortDrop {
  flow: Flow;
  /** By how much its true shortfall passes the bound. */
  excess: number;
  /** The holdups whose loops make it so. */
  holdups: number[];
}

export function shortDrops(plant: Plant, wiring: Wiring): ShortDrop[] {
  return shortfalls(plant, wiring).flatMap(({ bound, value }, at) => {
    if (value <= bound) return [];
    const flow = plant.flows[plant.temporaryBottlenecks[at].flow];
    const { reached = [], limitedBy } = responsesOf(plant, wiring)[at];
    // Whatever lies beyond the tank that gives out can only shorten the time.
    const onward = (id: number): number[] => (id === limitedBy ? [] : endsOf(wiring.inventoryLoops[id]?.flow ?? flow));
    return { flow, excess: value - bound, holdups: [...(isPlain(plant) ? reachable(endsOf(flow), onward) : reached)] };
  });
}

export const bufferTime: Measure = {
  bound(plant) {
    const drops = groupBy(plant.temporaryBottlenecks, ({ flow }) => flow);
    const shortfall = shortfallScale(plant);
    return {
      ofTask: ({ flow }, task) =>
        sum(drops.get(flow?.id ?? -1)?.map((drop) => shortfall(drop, longestTime(plant, task, drop))) ?? []),
    };
  },
  value: (plant, { wiring }) => bufferShortfall(plant, wiring),
  whyBetter: (plant, better, worse) =>
    better.bufferTime === null || worse.bufferTime === null
      ? `It beats design ${worse.rank} on buffer time, with estimates for the times that are unknown.`
      : `It beats design ${worse.rank} on buffer time: it rides out the temporary bottlenecks for ${timeText(plant, better.bufferTime)} against ${timeText(plant, worse.bufferTime)}.`,
  whyWorse(plant, worse, best) {
    if (worse.bufferTime === best.bufferTime) return undefined;
    return worse.bufferTime === null || best.bufferTime === null
      ? `A buffer time that is no better than at ${best.tpm}, with estimates for the times that are unknown.`
      : `A buffer time of ${timeText(plant, worse.bufferTime)} against ${timeText(plant, best.bufferTime)} at ${best.tpm}.`;
  },
};
