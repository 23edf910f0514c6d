/** The `design` command: every sound way to set the production rate and pair the inventories, ranked and explained. */

import { otherTpmsOf } from "../design/alternatives.js";
import { madeBidirectional } from "../design/bidirectional.js";
import { designPlant } from "../design/design.js";
import { withRetrofits, withTuningsAndSizing } from "../design/details.js";
import { checkRequest, withUpsets } from "../design/request.js";
import type { Design, DesignOptions, DesignResult } from "../design/result.js";
import type { Plant } from "../model/plant.js";
import { fails } from "../rank/operability.js";
import { trialRunOn } from "./trial-runs.js";
import { atTrueBottleneck } from "./true-bottleneck.js";

/** The options that decide which design has which rank. */
const RANKING_OPTIONS = ["tpm", "longLoops", "pin", "forbid", "rankBy", "from", "bidirectional", "upsets"] as const;
export type RankingOptions = Pick<DesignOptions, (typeof RANKING_OPTIONS)[number]>;

export const rankingOptionsOf = (options: RankingOptions): RankingOptions =>
  Object.fromEntries(RANKING_OPTIONS.map((name) => [name, options[name]]));

/** The ranking alone, for the commands that run or export one of its designs. */
export async function rankedDesigns(given: Plant, options: DesignOptions): Promise<DesignResult> {
  const plant = await atTrueBottleneck(given);
  checkRequest(plant, options);
  const fixed = await designPlant(plant, options, options.bidirectional ? undefined : trialRunOn(plant));
  return options.bidirectional && fixed.designs.length > 0 ? madeBidirectional(plant, fixed, options) : fixed;
}

export async function design(given: Plant, options: DesignOptions = {}): Promise<DesignResult> {
  const plant = await atTrueBottleneck(withUpsets(given, options));
  const ranked = await rankedDesigns(plant, options);
  if (ranked.designs.length === 0) return ranked;
  const detailed = withTuningsAndSizing(plant, ranked);
  return options.from === undefined ? detailed : withRetrofits(plant, detailed, options.from, options);
}

/** What the text and the page show beside a result of `design` whose designs have few TPMs between them. */
export async function otherTpms(given: Plant, result: DesignResult, options: DesignOptions): Promise<Design[]> {
  const plant = await atTrueBottleneck(withUpsets(given, options));
  const tried = await Promise.all((await otherTpmsOf(plant, result, options)).map(trialRunOn(plant)));
  return tried.filter((each) => !fails(each));
}
