/** The search as it was asked for, widened step by step where it finds nothing. */

import type { Plant } from "../model/plant.js";
import { isTankNetwork } from "../plant/topology.js";
import { ticks } from "../rank/long-loop-cost.js";
import { columnOf, isFailing } from "../rank/ranking.js";
import { MOST_DESIGNS, refuseTooMany } from "./count.js";
import type { EnumerateOptions } from "./enumerate.js";
import { type OperableFirst, operableFirst } from "./operable-first.js";
import type { SearchSpec } from "./spec.js";

/** A search that the user did not ask for gives up after this many refusals in a row. */
export const PATIENCE = 1500;

/** Up to this many pairs of an inventory and a valve, all long loops enter the search at once. */
const SMALL = 150;

/**
 * On a large plant, tries the cheap long loops first, and widens their reach until those left out could not enter the
 * list. That is sure only when the list is ordered by their cost among designs with the fewest possible conflicts.
 */
async function widening(
  plant: Plant,
  spec: SearchSpec,
  count: number,
  control: EnumerateOptions,
): Promise<OperableFirst> {
  const column = columnOf(spec.criteria, "longLoopCost");
  const before = spec.criteria.slice(0, spec.criteria.indexOf("longLoopCost"));
  const staged =
    spec.longLoops > 0 &&
    plant.holdups.length * plant.flows.length > SMALL &&
    count <= MOST_DESIGNS &&
    before.every((criterion) => criterion === "saturationConflicts");
  if (!staged) return operableFirst(plant, spec, count, control);
  // Among plain tanks and valves, a long loop only re-pairs the valves of a local design, so it cannot lower the conflicts.
  const plain = isTankNetwork(plant) && !spec.pin && !spec.forbid && plant.flows.every(({ kind }) => kind !== "free");
  for (let reach = 0; ; ) {
    const result = await operableFirst(plant, { ...spec, reach }, count, control);
    const { found, beyondReach, stopped } = result;
    if (beyondReach === undefined || stopped) return result;
    const last = found[count - 1]?.cost;
    const fewest = last?.slice(0, column).every((value, at) => value === (plain ? found[0].cost[at] : 0));
    if (fewest && last[column] < ticks(plant, beyondReach)) return result;
    // Any long loop, however dear, that holds the upsets would come before a design that fails them.
    if (!fewest && last && isFailing(last)) return operableFirst(plant, spec, count, control);
    reach = fewest ? Math.max(beyondReach, (last[column] * plant.spec.minute) / 60_000) : 2 * beyondReach;
  }
}

export interface RelaxedSearch extends OperableFirst {
  /** The search that found the designs. */
  spec: SearchSpec;
  /** Whether a search among long loops ran out of patience on the way. */
  gaveUp: boolean;
}

/** The search as asked, and then ever less demanding ones, until one of them finds a design. */
export async function firstWithDesigns(
  plant: Plant,
  asked: SearchSpec,
  count: number,
  options: EnumerateOptions & { tpm?: string; all?: boolean },
): Promise<RelaxedSearch> {
  const given = options.tpm === undefined ? plant.flows.filter(({ kind }) => kind === "given") : [];
  const wider = [1, 2, 3, plant.holdups.length].filter(
    (longLoops, at, list) =>
      longLoops > asked.longLoops && longLoops <= plant.holdups.length && list.indexOf(longLoops) === at,
  );
  let gaveUp = false;
  for (const lenient of asked.hold?.length || plant.spec.objectives.some(({ mayGiveUp }) => mayGiveUp)
    ? [undefined, "objectives" as const]
    : [undefined]) {
    for (const longLoops of [asked.longLoops, ...wider]) {
      for (const tpms of given.length > 0 ? [asked.tpms, given] : [asked.tpms]) {
        const spec = { ...asked, lenient, longLoops, tpms };
        const control = longLoops > asked.longLoops ? { ...options, patience: PATIENCE } : options;
        if (options.all) refuseTooMany(plant, spec, options);
        const result = await widening(plant, spec, count, control);
        if (result.found.length > 0) return { ...result, spec, gaveUp };
        if (options.shouldStop?.()) return { ...result, stopped: true, spec, gaveUp };
        gaveUp ||= result.stopped;
      }
    }
  }
  return { found: [], stopped: false, spec: asked, gaveUp };
}
