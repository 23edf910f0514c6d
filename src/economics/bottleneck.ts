/** The true bottleneck (Rule 4): the flow whose limit becomes active last as the optimum is followed upwards. */
import { tidy } from "../math/arithmetic.js";
import { memoised } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import { hasEconomics } from "../model/spec.js";
import { InputError } from "../plant/problem.js";
import { figure, listOf } from "../plant/wording.js";
import { economicsOf, optimumAt } from "./optimum.js";
import { capacityOf, lastInactive, type Sweep, sweepOf } from "./regions.js";

/** The plant's assumptions, less the bottleneck that it was given before any optimum was known. */
export const withoutAssumedBottleneck = ({ assumptions }: Plant): string[] =>
  assumptions.filter((text) => !text.startsWith("The permanent bottleneck is "));

function sweepIfAny(plant: Plant): Partial<Sweep> | undefined {
  try {
    const economics = economicsOf(plant);
    const nominal = optimumAt(economics, economics.feed.nominal, economics.start);
    if (nominal?.status !== "optimal") return undefined;
    // The regions are needed only to tell which of several limits comes last.
    const { full } = capacityOf(economics, nominal);
    return full && full.binding.size > 1
      ? sweepOf(economics, nominal)
      : { full, bottleneck: [...(full?.binding.keys() ?? [])] };
  } catch (error) {
    // A plant with no steady state has no bottleneck, and the command that asked has a better account of why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The plant itself where it has neither specifications nor prices, lists its bottleneck, or has no known one. */
export const withTrueBottleneck = memoised((plant: Plant): Plant => {
  const isListed = plant.spec.bottlenecks.some(({ duration }) => duration === undefined);
  if (plant.capacity || isListed || !hasEconomics(plant.spec)) return plant;
  const { full, bottleneck = [], ranges = [] } = sweepIfAny(plant) ?? {};
  // Where a purity is the last, the TPM belongs at the last valve that ran out on the way to it.
  const [limit] = [...(full?.binding.keys() ?? [])]
    .filter(({ controlled, side }) => controlled?.kind === "flow" && side === "max")
    .sort((a, b) => lastInactive(ranges, b) - lastInactive(ranges, a));
  if (!full || limit?.controlled?.kind !== "flow") return plant;
  const { id, name } = limit.controlled.flow;
  const last = listOf(bottleneck.map((each) => each.name));
  return {
    ...plant,
    bottleneck: id,
    capacity: { throughput: tidy(full.throughput, 7), limit: limit.bound },
    assumptions: [
      ...withoutAssumedBottleneck(plant),
      `The permanent bottleneck is ${name}: as optimize finds, the plant is full at a throughput of ${figure(full.throughput)}, where ${last} becomes active.`,
    ],
  };
});
