/**
 * Designs whose buffer time is shorter than its bound, Eq. 4. Each of them leaves the ranking open, and their number can
 * grow exponentially with the plant. So they are cut off by the class, and the work spent on them is limited.
 */

import { sum } from "../math/collections.js";
import { Heap } from "../math/heap.js";
import { compareCosts } from "../math/ilp/costs.js";
import type { Cut } from "../math/ilp/program.js";
import { bufferTime, type ShortDrop, shortDrops } from "../rank/buffer-time.js";
import { columnOf, decidingMeasure } from "../rank/ranking.js";
import { sameDropsCut } from "./cuts.js";
import type { Proposal, SearchContext } from "./proposal.js";

/** This is divided by the plant's number of flows, to give how many such designs are tried. */
const MOST_TRIED = 30_000;
/** The work that the solver may still do once their cuts have begun to slow it. */
export const MOST_WORK = 2e7;

export interface OverratedDesigns {
  /** Takes note of a design, with its bound and its true cost. Returns cuts on its like that cannot enter the list. */
  note(proposal: Proposal, bound: number[], cost: number[]): Cut[];
  /** Whether enough better designs are known to fill the list. */
  isOutranked(cost: number[]): boolean;
  isSpent(): boolean;
}

/** With optional loops or long ones, loops far from a drop can change its time, so there are no classes to cut off. */
export function overratedDesigns(
  { plant, spec }: SearchContext,
  count: number,
  hasOptionalLoops: boolean,
  effort: number,
): OverratedDesigns {
  const { length } = plant.flows;
  const column = columnOf(spec.criteria, "bufferTime");
  /** The costs of the best `count` so far, the highest on top. */
  const leading = new Heap<number[]>((a, b) => compareCosts(b, a));
  let tried = 0;
  const isOutranked = (cost: number[]): boolean =>
    leading.size >= count && compareCosts(cost, leading.peek() as number[]) > 0;
  return {
    note(proposal, bound, cost) {
      leading.push(cost);
      if (leading.size <= count) return [];
      leading.pop();
      if (decidingMeasure(spec.criteria, cost, bound) !== bufferTime) return [];
      tried++;
      if (hasOptionalLoops || spec.longLoops > 0) return [];
      // Later proposals in which these drops take the same course last no longer, and have no lower bound.
      const loses = (drops: ShortDrop[]): boolean =>
        isOutranked(bound.with(column, bound[column] + sum(drops.map(({ excess }) => excess))));
      const short = shortDrops(plant, proposal.judgement.wiring);
      const alone = short.map((drop) => [drop]).filter(loses);
      const classes = alone.length > 0 ? alone : [short].filter(loses);
      return classes.map((drops) => sameDropsCut(proposal, drops));
    },
    isOutranked,
    isSpent: () => tried * length > effort * MOST_TRIED,
  };
}
