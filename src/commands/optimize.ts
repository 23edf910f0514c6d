/** The `optimize` command: the optimum, its regions as the main feed rises, and what to hold in each. */

import { optimalResult } from "../economics/describe.js";
import { assumptionsOf, failureOf } from "../economics/notes.js";
import { economicsOf, optimumAt, runawayLimit } from "../economics/optimum.js";
import type { OptimizeOptions, OptimizeResult } from "../economics/result.js";
import type { Plant } from "../model/plant.js";
import { isTankNetwork } from "../plant/topology.js";

export async function optimize(plant: Plant, options: OptimizeOptions = {}): Promise<OptimizeResult> {
  const economics = economicsOf(plant);
  const nominal = optimumAt(economics, economics.feed.nominal, economics.start);
  const missing = nominal?.status === "optimal" ? runawayLimit(economics, nominal) : undefined;
  const isOptimal = nominal?.status === "optimal" && !missing;
  return {
    plant: plant.name,
    basis: plant.spec.basis,
    status: "optimal",
    exact: economics.space.isLinear && isTankNetwork(plant) && plant.flows.every(({ kind }) => kind !== "free"),
    mainFeed: economics.feed.name,
    regions: [],
    maxThroughput: null,
    bottleneck: [],
    candidates: [],
    rejected: [],
    selectors: [],
    curve: [],
    notes: [],
    ...(isOptimal ? await optimalResult(economics, nominal, options) : failureOf(economics, nominal, missing)),
    assumptions: assumptionsOf(economics),
  };
}
