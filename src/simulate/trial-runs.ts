/** A steady state that exists and is stable may still be out of reach from where the plant starts. Only a run shows that. */
import type { Operability } from "../check/finding.js";
import { unique } from "../math/collections.js";
import type { Holdup, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { storesInCircuit } from "../operability/trials.js";
import { nameOf } from "../operability/upsets.js";
import { missingSize } from "../tuning/settings.js";
import { commission } from "./commission.js";
import type { SimulationResult } from "./result.js";
import { runToRest } from "./to-rest.js";
import { upsetStep, upsetsFor } from "./upsets.js";

/** An upset with a margin below this is run, besides the changes of throughput, which are much the largest. */
const NARROW = 1.5;
/** A valve that meets its limit this often is cycling. */
const CYCLES = 20;

/** A run that merely reaches the limit on work shows nothing. */
const isUnsettled = ({ summary: { outcome, saturated }, stopped }: SimulationResult): boolean =>
  outcome === "moving" ? !stopped || saturated.some(({ periods }) => periods.length > CYCLES) : outcome !== "settled";

/** Where an inventory is all that gave out: its size and those in its closed circuit, as far as they are only assumed. */
function assumedSizes(
  plant: Plant,
  { summary: { firstLimit, outOfRange }, incidents: [first] }: SimulationResult,
): Holdup[] {
  const holdup = plant.holdupByVariable.get(first?.variable ?? firstLimit?.variable ?? "");
  if (!holdup || outOfRange.length > 0) return [];
  return unique([holdup, ...storesInCircuit(plant, holdup)]).filter((each) => missingSize(plant, each) !== undefined);
}

export interface Unsettled {
  /** Its scenario has the upset's name. */
  run: SimulationResult;
  /** With any, the run is a guess and decides nothing. */
  assumed: Holdup[];
}

/** One of the trial runs that does not settle: the first that rests on no assumed size, or else the first of all. */
export function unsettledRun(plant: Plant, structure: Structure, { upsets }: Operability): Unsettled | undefined {
  const control = commission(plant, structure);
  const margins = new Map(upsets.map(({ name, margin }) => [name, margin ?? Infinity]));
  const judged = upsetsFor(control).filter((upset) => margins.has(nameOf(plant, upset)));
  const steps = judged.filter(({ cause }) => cause === "throughput");
  const narrow = judged.find(
    (upset) => !steps.includes(upset) && (margins.get(nameOf(plant, upset)) as number) < NARROW,
  );
  let doubtful: Unsettled | undefined;
  for (const upset of narrow ? [...steps, narrow] : steps) {
    const run = runToRest(control, upsetStep(control, upset));
    if (!isUnsettled(run)) continue;
    const assumed = assumedSizes(plant, run);
    if (assumed.length === 0) return { run, assumed };
    doubtful ??= { run, assumed };
  }
  return doubtful;
}
