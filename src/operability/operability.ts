/** Operability as the results give it. */
import type { Finding, Operability, UpsetMargin } from "../check/finding.js";
import { isSound, type Judgement } from "../check/judge.js";
import { namesOf } from "../check/phrases.js";
import { tidy } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure, UpsetSizes } from "../model/spec.js";
import { assumedStreams } from "../plant/assumptions.js";
import { agree, listOf } from "../plant/wording.js";
import { type Assessment, assess, FURTHEST, unweighedGases } from "./assess.js";
import { failureFindings, instabilityFinding, outcomeText, upsetText } from "./findings.js";
import { isFailure, isOwnLimit, type Trial } from "./trials.js";
import { type FlowUpset, nameOf, USABLE_ROOM } from "./upsets.js";

/** Beyond this many upsets, those that hold are cut short. */
const MOST_LISTED = 40;

/**
 * Whether a change of throughput meets only the plant's capacity: the TPM's own limit, or a bottleneck that has cut it
 * short. The margin then says nothing about the structure.
 */
const meetsCapacity = ({ upset, margin, limits }: Trial, sizes: UpsetSizes): boolean =>
  upset.cause === "throughput" &&
  margin >= 1 &&
  (isOwnLimit(upset, limits[0]) || (Math.abs(upset.share) < sizes.throughput && margin * USABLE_ROOM < 1.01));

function marginOf(plant: Plant, trial: Trial, sizes: UpsetSizes): UpsetMargin {
  const { upset, margin, basis, limits } = trial;
  const none = basis === "balances" ? "nothing gives out" : `nothing gives out up to ${FURTHEST} times this upset`;
  return {
    name: nameOf(plant, upset),
    // Rounding must not turn a failure into a margin of 1.
    margin: margin === Infinity ? null : Math.min(tidy(margin, 3), margin < 1 ? 0.999 : Infinity),
    basis,
    limit: limits.length > 0 ? outcomeText(plant, trial) : none,
    ...(meetsCapacity(trial, sizes) && { room: tidy(100 * margin * (upset as FlowUpset).share, 2) }),
  };
}

function notesOf(
  plant: Plant,
  structure: Structure,
  { wiring }: Judgement,
  { trials, instability }: Assessment,
): string[] {
  const gases = namesOf(unweighedGases(plant, wiring));
  if (gases.length > 0)
    return [
      `The reading of ${listOf(gases)} rises as the gas gets lighter. Give each component's molarMass, and the upsets can be judged.`,
    ];
  const guessed = trials.filter(({ assumed, excused }) => assumed.length > 0 && !excused);
  const assumed = unique(guessed.flatMap((trial) => trial.assumed));
  const open = assumed.filter((each) => "nominal" in each);
  const unsized = namesOf(assumed.filter((each) => "variable" in each));
  const streams = namesOf(
    open.length > 0 || instability !== "unknown" ? open.filter(({ input }) => !input) : assumedStreams(plant),
  );
  const inputs = namesOf(open.filter(({ input }) => input));
  const doubt = guessed.find(({ margin }) => margin < 1);
  const isRateUntried =
    structure.tpm === undefined && trials.length > 0 && trials.every(({ upset }) => upset.cause !== "given");
  const excused = trials
    .filter((trial) => trial.excused && trial.upset.cause !== "throughput")
    .map(({ upset }) => nameOf(plant, upset));
  return [
    streams.length > 0 &&
      `The ${agree(streams, "flow", "flows")} of ${listOf(streams)} ${agree(streams, "is", "are")} only assumed. Give ${agree(streams, "it", "enough of them to fix the rest")}, and the upsets can be judged.`,
    inputs.length > 0 &&
      `The size of ${listOf(inputs)} is only assumed, and may not have the range that an upset needs.${open.some(({ input }) => input && input !== "duty") ? " Give the column's refluxRatio." : ""}`,
    unsized.length > 0 &&
      `Give the ${agree(unsized, "volume", "volumes")} of ${listOf(unsized)}, and the upsets can be judged.`,
    doubt && `On what is assumed, ${upsetText(plant, doubt.upset)} is too much: ${outcomeText(plant, doubt)}.`,
    instability === "unknown" &&
      assumedStreams(plant).length === 0 &&
      "Too many loops interact for their stability to be worked out; simulate the structure.",
    isRateUntried && "The structure names no TPM, so no change of throughput was tried.",
    excused.length > 0 &&
      `No structure could hold ${listOf(excused, "or")} within the plant's limits, so ${agree(excused, "it counts", "they count")} against none.`,
  ].filter((note) => typeof note === "string");
}

export interface Operable {
  /** Absent for a structure that is not sound, and where the plant has `upsets: none`. */
  operability?: Operability;
  findings: Finding[];
}

export function operabilityOf(plant: Plant, structure: Structure, judgement: Judgement): Operable {
  const sizes = plant.spec.upsets;
  if (!sizes || !isSound(judgement.verdict)) return { findings: [] };
  const assessment = assess(plant, structure, judgement, sizes);
  const { trials, instability } = assessment;
  const counted = trials.filter(({ excused }) => !excused);
  const known = counted.filter(({ assumed }) => assumed.length === 0);
  const failures = known.filter(isFailure);
  const isUnstable = typeof instability === "object";
  const isOpen = known.length < counted.length || instability === "unknown";
  return {
    operability: {
      status: isUnstable || failures.length > 0 ? "fails" : isOpen ? "unknown" : "holds",
      stable: instability === "unknown" ? null : !isUnstable,
      upsets: known
        .slice(0, known.length > MOST_LISTED ? failures.length + 5 : undefined)
        .map((trial) => marginOf(plant, trial, sizes)),
      notes: notesOf(plant, structure, judgement, assessment),
    },
    findings: [
      ...failureFindings(plant, structure, judgement.wiring, failures),
      ...(isUnstable ? [instabilityFinding(plant, instability)] : []),
    ].map((finding) => ({ ...finding, fails: true })),
  };
}
