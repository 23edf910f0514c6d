/** The judge of operability: whether a sound structure holds the standard upsets, and is stable. */

import type { Judgement } from "../check/judge.js";
import { hasTakeovers } from "../check/takeovers.js";
import { cached, memoised } from "../math/collections.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure, UpsetSizes } from "../model/spec.js";
import { assumedStreams } from "../plant/assumptions.js";
import type { Wiring } from "../structure/wiring.js";
import { gasMeters } from "../tuning/meters.js";
import { type Overrun, overrunOf } from "./small-valves.js";
import { type Instability, instabilityOf, isTreeOfTanks, normalControl } from "./stability.js";
import { isFailure, type Trial, trialsOn } from "./trials.js";
import { nameOf, upsetsOf } from "./upsets.js";

export interface Assessment {
  /** Worst first. Empty where nothing could be tried. */
  trials: Trial[];
  /** "unknown" where the plant is too large to tell, or the answer would rest on assumed flows. */
  instability?: Instability | "unknown";
}

/** The model is followed to this many times each upset. */
export const FURTHEST = 4;
/** Beyond this many flows, a plant of several components is not tried on assumed flows, where only a proof would count. */
const MOST_FOR_A_GUESS = 60;

/** What fails a structure, but not every other pairing of its variables and flows. */
export type PairingFault = Instability | Overrun;

interface Memory {
  /** By what is held. "singular" stands for a steady state that the plant's own numbers leave open. */
  trials: Map<string, Trial[] | "singular">;
  failures: Map<string, Trial | "singular" | undefined>;
  /** By upset: how often it was the one to fail. The likeliest is tried first. */
  failed: Map<string, number>;
  dynamics: Map<string, PairingFault | "unknown" | undefined>;
}

const memoryOf = memoised(
  (_: Plant): Memory => ({ trials: new Map(), failures: new Map(), failed: new Map(), dynamics: new Map() }),
);

/** The same for every pairing of the same variables and flows. */
const heldBy = memoised(({ roles, tpm }: Wiring): string => {
  const inventories: number[] = [];
  const others: string[] = [];
  roles.forEach((role, id) => {
    if (role.kind === "ratio") others.push([id, role.ratio.to.id, ...role.ratio.plus.map((part) => part.id)].join());
    else if (role.kind !== "loop") others.push(`${id} ${role.kind}`);
    else if (role.loop.variable.kind === "inventory") inventories.push(role.loop.variable.holdup.id);
    else others.push(role.loop.variable.kind === "flow" ? `${id} ${role.loop.name}` : role.loop.name);
  });
  return JSON.stringify([tpm?.id, Int32Array.from(inventories).sort().join(), others.sort()]);
});

/** A backup or an override depends on the pairing too. */
function heldKey(wiring: Wiring, structure: Structure): string {
  const { tpm, loops, ratios, manual, backups, overrides, bidirectional } = structure;
  return bidirectional || hasTakeovers(structure)
    ? JSON.stringify({ tpm, loops, ratios, manual, backups, overrides, bidirectional })
    : heldBy(wiring);
}

/** The gas flows that a loop other than the TPM's counts in moles, while the file leaves a molar mass open. */
export const unweighedGases = (plant: Plant, wiring: Wiring): Flow[] =>
  gasMeters(plant, wiring)
    .filter(({ loop }) => loop.flow !== wiring.tpm)
    .map(({ gas }) => gas)
    .filter(({ components }) => components.some((c) => !plant.spec.molarMass.has(plant.components[c])));

const isOnlyGuessed = (plant: Plant, wiring: Wiring): boolean =>
  (plant.components.length > 1 && plant.flows.length > MOST_FOR_A_GUESS && assumedStreams(plant).length > 0) ||
  unweighedGases(plant, wiring).length > 0;

const worstFirst = (a: Trial, b: Trial): number => (a.margin === b.margin ? 0 : a.margin - b.margin);

function allTrials(plant: Plant, structure: Structure, wiring: Wiring, sizes: UpsetSizes): Trial[] | "singular" {
  return cached(memoryOf(plant).trials, heldKey(wiring, structure), () => {
    const attempt = trialsOn(plant, wiring, structure);
    if (!attempt) return "singular";
    return upsetsOf(plant, wiring, sizes)
      .map((upset) => attempt(upset, FURTHEST))
      .filter((trial) => trial !== undefined)
      .sort(worstFirst);
  });
}

function pairingFault(plant: Plant, structure: Structure, judgement: Judgement): PairingFault | "unknown" | undefined {
  if (isTreeOfTanks(plant, judgement)) return undefined;
  const { tpm, loops, ratios, manual, bidirectional } = structure;
  // A backup or an override may come to the aid of a small valve.
  const hasAid = bidirectional || hasTakeovers(structure);
  const found = cached(memoryOf(plant).dynamics, JSON.stringify([tpm, loops, ratios, manual, hasAid]), () => {
    const control = normalControl(plant, structure, judgement);
    return (
      instabilityOf(plant, structure, judgement, control) ?? (hasAid ? undefined : overrunOf(plant, structure, control))
    );
  });
  return found && assumedStreams(plant).length > 0 ? "unknown" : found;
}

/** The structure must be sound. */
export function assess(plant: Plant, structure: Structure, judgement: Judgement, sizes: UpsetSizes): Assessment {
  if (isOnlyGuessed(plant, judgement.wiring)) return { trials: [], instability: "unknown" };
  const steady = allTrials(plant, structure, judgement.wiring, sizes);
  const fault = pairingFault(plant, structure, judgement);
  if (typeof fault === "object" && fault.kind === "overrun") {
    const name = nameOf(plant, fault.trial.upset);
    const others = steady === "singular" ? [] : steady.filter(({ upset }) => nameOf(plant, upset) !== name);
    return { trials: [fault.trial, ...others].sort(worstFirst) };
  }
  if (steady !== "singular") return { trials: steady, instability: fault };
  return { trials: [], instability: fault ?? (assumedStreams(plant).length > 0 ? "unknown" : { kind: "singular" }) };
}

function firstFailure(
  plant: Plant,
  structure: Structure,
  wiring: Wiring,
  sizes: UpsetSizes,
): Trial | "singular" | undefined {
  // With one component each upset takes one solution, and the result needs all of them later.
  if (plant.components.length === 1) {
    const trials = allTrials(plant, structure, wiring, sizes);
    return trials === "singular" ? trials : trials.find(isFailure);
  }
  const { failures, failed } = memoryOf(plant);
  return cached(failures, heldKey(wiring, structure), () => {
    const attempt = trialsOn(plant, wiring, structure);
    if (!attempt) return "singular";
    const upsets = upsetsOf(plant, wiring, sizes).map((upset) => ({ upset, name: nameOf(plant, upset) }));
    for (const { upset, name } of upsets.sort((a, b) => (failed.get(b.name) ?? 0) - (failed.get(a.name) ?? 0))) {
      const trial = attempt(upset, 1);
      if (!trial || !isFailure(trial)) continue;
      failed.set(name, (failed.get(name) ?? 0) + 1);
      return trial;
    }
    return undefined;
  });
}

/** Whether nothing but its pairing is left to fail the structure. */
export function failsNoUpset(plant: Plant, structure: Structure, { wiring }: Judgement): boolean {
  const sizes = plant.spec.upsets;
  return !sizes || isOnlyGuessed(plant, wiring) || !firstFailure(plant, structure, wiring, sizes);
}

/** One reason why `assess` would fail the structure, found with less work; undefined where it would not. */
export function whyItFails(plant: Plant, structure: Structure, judgement: Judgement): Trial | PairingFault | undefined {
  const sizes = plant.spec.upsets;
  if (!sizes || isOnlyGuessed(plant, judgement.wiring)) return undefined;
  const failure = firstFailure(plant, structure, judgement.wiring, sizes);
  if (failure && failure !== "singular") return failure;
  if (assumedStreams(plant).length > 0) return undefined;
  const found = pairingFault(plant, structure, judgement);
  return typeof found === "object" ? found : failure && { kind: "singular" };
}
