/** A structure's buffer times as they are reported, each beside the limit that no controller could beat. */
import { namesOf } from "../../check/phrases.js";
import { tidy } from "../../math/arithmetic.js";
import { groupBy, unique } from "../../math/collections.js";
import type { Bottleneck, Plant } from "../../plant/model.js";
import { agree, listOf } from "../../plant/wording.js";
import { meanBufferTime } from "../buffer-time.js";
import { bufferLimit } from "./limit.js";
import { bidirectionalRide, fixedRide, type RideThrough, type Selected } from "./ride-through.js";
import { type Figure, isKnown, storageOf } from "./storage.js";

export type Control = "fixed" | "bidirectional";

/** One temporary bottleneck. A time is null where it is unlimited, and absent where it is unknown. */
export interface Buffer {
  stream: string;
  /** The flow lost; absent where it is a share of an unknown flow. */
  drop?: number;
  duration: number;
  time?: number | null;
  limit?: number | null;
  /** What would make a figure known, or what it takes for granted. */
  hint?: string;
}

export const rideOf = (plant: Plant, selected: Selected, bottleneck: Bottleneck, control: Control): RideThrough =>
  (control === "fixed" ? fixedRide : bidirectionalRide)(plant, selected, bottleneck);

export const reported = <Key extends string>(key: Key, figure: Figure): { [key in Key]?: number | null } =>
  isKnown(figure) ? ({ [key]: figure === Infinity ? null : figure } as Record<Key, number | null>) : {};

/** In the order of the plant's temporary bottlenecks. */
export function buffersOf(plant: Plant, selected: Selected, control: Control): Buffer[] {
  return plant.temporaryBottlenecks.map((bottleneck) => {
    const { time, unbounded } = rideOf(plant, selected, bottleneck, control)(storageOf(plant).volumes);
    const limit = bufferLimit(plant, selected.wiring, bottleneck, control === "fixed" ? "limits" : "setpoints");
    const hints = [time, limit].flatMap((figure) => (isKnown(figure) ? [] : [figure.unknown]));
    if (isKnown(time) && unbounded.length > 0)
      hints.push(
        `With no max, ${listOf(namesOf(unbounded))} ${agree(unbounded, "is", "are")} taken to open as far as needed.`,
      );
    return {
      stream: plant.flows[bottleneck.flow].name,
      ...(bottleneck.known ? { drop: tidy(bottleneck.drop) } : {}),
      duration: bottleneck.duration,
      ...reported("time", time),
      ...reported("limit", limit),
      ...(hints.length > 0 ? { hint: unique(hints).join(" ") } : {}),
    };
  });
}

const timeOf = ({ time }: Buffer): number | undefined => (time === null ? Infinity : time);

/** By stream, the shortest where it is listed twice. */
export function timesByStream(buffers: Buffer[]): Record<string, number | null> {
  return Object.fromEntries(
    [...groupBy(buffers, ({ stream }) => stream)].flatMap(([stream, list]) => {
      const times = list.map(timeOf);
      const least = Math.min(...(times as number[]));
      return times.includes(undefined) ? [] : [[stream, least === Infinity ? null : least]];
    }),
  );
}

/** The ranking's weighted mean, in which a time counts up to `cap` durations and an unknown one as 0. */
export function rankedTime(plant: Plant, buffers: Buffer[], cap = 1): number {
  const temporaryBottlenecks = plant.temporaryBottlenecks.map((each) => ({ ...each, duration: cap * each.duration }));
  const times = new Map(temporaryBottlenecks.map((each, at) => [each, timeOf(buffers[at])]));
  return tidy(
    meanBufferTime({ ...plant, temporaryBottlenecks }, (each) => times.get(each)),
    9,
  );
}

/** The weighted mean; undefined with no temporary bottleneck, or with an unknown time. */
export const meanTime = (plant: Plant, buffers: Buffer[]): number | undefined =>
  buffers.length > 0 && buffers.every(({ time }) => time !== undefined) ? rankedTime(plant, buffers) : undefined;

/** Time beyond a drop's duration only breaks ties, and beyond this many durations not even those. */
const RESERVE = 1000;

/** Sorts longest first, as bidirectional control ranks. Ties keep their order. */
export function byBufferTime<T>(plant: Plant, items: T[], buffersOf: (item: T) => Buffer[]): T[] {
  return items
    .map((item) => ({
      item,
      time: rankedTime(plant, buffersOf(item)),
      reserve: rankedTime(plant, buffersOf(item), RESERVE),
    }))
    .sort((a, b) => b.time - a.time || b.reserve - a.reserve)
    .map(({ item }) => item);
}
