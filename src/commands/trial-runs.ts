/** The last test of a structure that holds: a few of its upsets in the simulator, which is loaded only for this. */
import type { Operability } from "../check/finding.js";
import { warning } from "../check/phrases.js";
import type { TrialRun } from "../design/settling-first.js";
import { cached } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import type { Operable } from "../operability/operability.js";
import { isTankNetwork } from "../plant/topology.js";
import { listOf } from "../plant/wording.js";
import { missingSize } from "../tuning/settings.js";

/** Beyond this many flows the runs would take too long. */
const MOST_FLOWS = 60;

/** A network of tanks is all but linear, so its eigenvalues have said what a run would. An MPC is too slow. */
const isWorthRunning = (plant: Plant, { mpc }: Structure): boolean =>
  (plant.components.length > 1 || !isTankNetwork(plant)) && plant.flows.length <= MOST_FLOWS && !mpc;

/** What a structure's operability becomes if it was judged to hold, and yet does not settle. */
export async function failureInRun(
  plant: Plant,
  structure: Structure,
  operability?: Operability,
): Promise<Required<Operable> | undefined> {
  if (operability?.status !== "holds" || !isWorthRunning(plant, structure)) return undefined;
  const { unsettledRun } = await import("../simulate/trial-runs.js");
  const { run, assumed = [] } = unsettledRun(plant, structure, operability) ?? {};
  if (!run) return undefined;
  const { outcomeText } = await import("../report/simulation.js");
  const unsettled = run.scenario.name as string;
  if (assumed.length > 0) {
    const sizes = listOf(assumed.flatMap((holdup) => missingSize(plant, holdup) ?? []));
    const note = `On what is assumed, a run of ${unsettled} does not settle. ${outcomeText(run)} Give ${sizes}, and it can be judged.`;
    return { operability: { ...operability, status: "unknown", notes: [...operability.notes, note] }, findings: [] };
  }
  const finding = warning("upset-not-held", {
    message: `The upset ${unsettled} has a steady state, but the plant does not settle there in simulation. ${outcomeText(run)}`,
    fix: `Watch it with simulate --upset "${unsettled}". Other tunings or a slower change may get there; a structure with more margin is safer.`,
  });
  return { operability: { ...operability, status: "fails", unsettled }, findings: [{ ...finding, fails: true }] };
}

export function trialRunOn(plant: Plant): TrialRun {
  const known = new Map<string, ReturnType<typeof failureInRun>>();
  return async (design) => {
    if (!isWorthRunning(plant, design)) return design;
    const key = JSON.stringify([design.tpm, design.loops, design.ratios]);
    const failure = await cached(known, key, () => failureInRun(plant, design, design.operability));
    if (!failure) return design;
    const warnings = [...failure.findings, ...design.details.warnings];
    return { ...design, operability: failure.operability, details: { ...design.details, warnings } };
  };
}
