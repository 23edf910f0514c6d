/** A structure's buffer times as they are reported, each beside the limit that no controller could beat. */

import { namesOf } from "../check/phrases.js";
import { tidy } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { agree, listOf } from "../plant/wording.js";
import { wiringOf } from "../structure/wiring.js";
import { bufferLimit } from "./limit.js";
import type { Control } from "./ride-through.js";
import { bufferModels } from "./ride-through.js";
import { isKnown, storageOf, type Time } from "./storage.js";

/** One temporary bottleneck. A time is null where it is unlimited, and absent where it is unknown. */
export interface Buffer {
  stream: string;
  /** The flow lost; absent where it is a share of an unknown flow. */
  drop?: number;
  duration: number;
  time?: number | null;
  limit?: number | null;
  /** The inventory that reaches its `min` or `max`; absent where the selectors cut the TPM first. */
  limitedBy?: string;
  /** Valves with no `max` that are taken to open as far as needed. */
  unbounded?: string[];
  /** What would make an unknown figure known, or an estimate sure. */
  hint?: string;
}

export const reported = <Key extends string>(key: Key, value: Time): { [key in Key]?: number | null } =>
  isKnown(value) ? ({ [key]: value === Infinity ? null : tidy(value, 8) } as Record<Key, number | null>) : {};

/** In the order of the plant's temporary bottlenecks. */
export function buffersOf(plant: Plant, structure: Structure, control: Control): Buffer[] {
  const wiring = wiringOf(plant, structure);
  return bufferModels(plant, structure, control).map((model, at) => {
    const bottleneck = plant.temporaryBottlenecks[at];
    const { time, unbounded, overshot, limitedBy, partial } = model(storageOf(plant).volumes);
    const limit = bufferLimit(plant, wiring, bottleneck, control, overshot);
    const [missing] = [time, limit].flatMap((value) => (isKnown(value) ? [] : [value.unknown]));
    const caution =
      partial && isKnown(time) && time > 0
        ? `A fixed buffer time counts only the inventory that loses its valve, and may be shorter. ${partial.unknown}`
        : undefined;
    const hint = caution ?? missing;
    return {
      stream: plant.flows[bottleneck.flow].name,
      ...(bottleneck.known ? { drop: tidy(bottleneck.drop) } : {}),
      duration: bottleneck.duration,
      ...reported("time", time),
      ...reported("limit", limit),
      ...(isKnown(time) && limitedBy !== undefined ? { limitedBy: plant.holdups[limitedBy].variable } : {}),
      ...(isKnown(time) && unbounded.length > 0 ? { unbounded: namesOf(unbounded) } : {}),
      ...(hint === undefined ? {} : { hint }),
    };
  });
}

/** What the times take for granted about valves with no `max`. */
export function openValves(buffers: Buffer[]): string[] {
  const valves = unique(buffers.flatMap(({ unbounded = [] }) => unbounded));
  return valves.length === 0
    ? []
    : [`With no max, ${listOf(valves)} ${agree(valves, "is", "are")} taken to open as far as a drop needs.`];
}
