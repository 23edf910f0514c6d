/** Puts the designs that do not settle in simulation behind those that do. The command supplies the simulator. */
import { compareCosts } from "../math/ilp/costs.js";
import { breathe } from "../math/ilp/pace.js";
import { fails } from "../rank/operability.js";
import { asFailing } from "../rank/ranking.js";
import type { Design } from "./result.js";

/** Returns the design itself, or if it does not settle, a copy that says so. */
export type TrialRun = (design: Design) => Promise<Design>;

export const NO_TRIAL_RUN: TrialRun = async (design) => design;

/** The runs end once so many designs have passed, or so many have failed. */
const MOST_PASSED = 10;
export const MOST_FAILURES = 20;

export interface Ranked {
  design: Design;
  cost: number[];
}

export interface AfterRuns {
  ranked: Ranked[];
  /** Best first. */
  failed: Design[];
}

/** Runs from the top until `wanted` have passed. If none does, the order stays, so that no untried design comes first. */
export async function settlingFirst(
  given: Ranked[],
  wanted: number,
  trialRun: TrialRun,
  shouldStop?: () => boolean,
): Promise<AfterRuns> {
  const [ranked, failed]: [Ranked[], Design[]] = [[...given], []];
  let passed = 0;
  for (const [at, { design, cost }] of given.entries()) {
    if (passed === Math.min(wanted, MOST_PASSED) || failed.length === MOST_FAILURES) break;
    await breathe();
    if (fails(design) || shouldStop?.()) break;
    const tried = await trialRun(design);
    ranked[at] = { design: tried, cost };
    if (fails(tried)) failed.push(tried);
    else passed++;
  }
  if (passed === 0 || failed.length === 0) return { ranked, failed };
  const priced = ranked.map(({ design, cost }) => ({ design, cost: fails(design) ? asFailing(cost) : cost }));
  return { ranked: priced.sort((a, b) => compareCosts(a.cost, b.cost)), failed };
}
