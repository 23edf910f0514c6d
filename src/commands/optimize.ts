/** The `optimize` command: the optimum, its regions as the main feed rises, and what to hold in each. */

import { optimalResult } from "../economics/describe.js";
import { assumptionsOf, failureOf } from "../economics/notes.js";
import { economicsOf, optimumAt } from "../economics/optimum.js";
import { missingLimit } from "../economics/regions.js";
import type { OptimizeOptions, OptimizeResult } from "../economics/result.js";
import type { Plant } from "../model/plant.js";
import { isTankNetwork } from "../plant/topology.js";

export async function optimize(plant: Plant, options: OptimizeOptions = {}): Promise<OptimizeResult> {
  const economics = economicsOf(plant);
  const nominal = optimumAt(economics, economics.feed.nominal, economics.start);
  const isOptimal = nominal?.status === "optimal" && !missingLimit(nominal);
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
    ...(isOptimal ? await optimalResult(economics, nominal, options) : failureOf(economics, nominal)),
    assumptions: assumptionsOf(economics),
  };
}
