/** The `compare` command: where to set the production rate, and what it would take to move it. */
import { comparisonOfLocations, locationOf } from "../compare/compare.js";
import type { CompareOptions, Location, CompareResult as LocationComparison } from "../compare/result.js";
import { locationsOf } from "../design/locations.js";
import { checkRequest, withUpsets } from "../design/request.js";
import type { Design } from "../design/result.js";
import { retrofitOf } from "../design/retrofit.js";
import type { Plant } from "../model/plant.js";
import { InputError } from "../plant/problem.js";
import type { BottleneckControl } from "../simulate/schemes/result.js";
import { trialRunOn } from "./trial-runs.js";
import { atTrueBottleneck } from "./true-bottleneck.js";

export interface CompareResult extends LocationComparison {
  /** With `from`. */
  bottleneckControl?: BottleneckControl;
}

export async function compare(given: Plant, options: CompareOptions = {}): Promise<CompareResult> {
  const plant = await atTrueBottleneck(withUpsets(given, options));
  const { from, tpm, shouldStop, onProgress } = options;
  checkRequest(plant, { from, tpm, upsets: options.upsets });
  if (tpm !== undefined && from === undefined) {
    const remedy = "Name the existing structure with --from, or leave out --tpm to compare every location.";
    throw new InputError([{ cause: "--tpm says where a retrofit is to put the TPM.", remedy }]);
  }
  // Each location is worked out as it is found, so that a stop cuts that work short too.
  const located = new Map<Design, Location>();
  const locate = (design: Design): void => void located.set(design, locationOf(plant, design));
  const searched = await locationsOf(plant, { from, shouldStop, onProgress }, locate, trialRunOn(plant));
  const ranked = searched.designs.map((design) => located.get(design) as Location);
  const retrofit = from === undefined ? undefined : await retrofitOf(plant, from, { tpm, shouldStop });
  const result = comparisonOfLocations(plant, ranked, searched, !shouldStop?.());
  if (!retrofit || !result.complete) return result;
  // The simulator is loaded only here.
  const { bottleneckControlOf } = await import("../simulate/schemes/bottleneck-control.js");
  return { ...result, retrofit, bottleneckControl: await bottleneckControlOf(plant, retrofit, options) };
}
