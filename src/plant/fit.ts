/** Fits flows to the balances, moving those that the file gives as little as it can. */
import type { Sparse } from "../math/elimination.js";
import { nearestBalanced, type Preference } from "../math/entropy.js";

/** The weight of a flow that the file gives, against 1 for a guess. */
export const GIVEN = 1e6;
/** Given flows may be this far out of balance, as rounded figures are. */
export const ROUNDING = 0.02;

/** Balances the unknowns, and leaves the given ones exactly as they are wherever that is possible. */
export function fitted(rows: Sparse[], unknowns: Preference[]): number[] {
  const { x } = nearestBalanced(rows, unknowns);
  if (unknowns.every(({ prior }, at) => x[at] === prior)) return x;
  // Each guess pulls a little on the given flows, and in a large plant that adds up.
  const pull = Math.max(1e-3, (20 * unknowns.length) / GIVEN);
  const stays = ({ prior, weight }: Preference, at: number): boolean =>
    weight >= GIVEN && Math.abs(x[at] - prior) <= pull * prior;
  if (!unknowns.every((unknown, at) => unknown.weight < GIVEN || stays(unknown, at))) return x;
  const polished = nearestBalanced(
    rows,
    unknowns.map((unknown, at) =>
      stays(unknown, at) ? { ...unknown, weight: Number.POSITIVE_INFINITY } : { ...unknown, prior: x[at] },
    ),
  );
  return polished.converged ? polished.x : x;
}

/** Gives the factor for each guess. Flows that come out the same under two of these follow from the data alone. */
export type Guess = () => number;
