/** Operability: a design that fails a standard upset, or is unstable, comes after all that do not. */
import type { Measure, RankedDesign } from "./criterion.js";

type Judged = Pick<RankedDesign, "operability">;

export const fails = ({ operability }: Judged): boolean => operability?.status === "fails";

/** Keeps the order among those that fail, and among those that do not. */
export const failingLast = <T>(items: T[], judged: (item: T) => Judged): T[] =>
  items.toSorted((a, b) => Number(fails(judged(a))) - Number(fails(judged(b))));

/** A clause that follows the name of a structure that fails. */
export function failure({ operability }: Judged): string {
  const worst = operability?.upsets[0];
  if (operability?.unsettled) return `does not settle in simulation after ${operability.unsettled}`;
  return worst && (worst.margin ?? 1) < 1 ? `fails with ${worst.name}: ${worst.limit}` : "is unstable";
}

export const operability: Measure = {
  // No single choice fails. The search lists the designs that hold first, and marks those that it lists after them.
  bound: () => ({}),
  whyBetter: (_, __, worse) => `It beats design ${worse.rank}, which ${failure(worse)}.`,
  whyWorse: (_, worse, best) => (fails(worse) && !fails(best) ? `Its best design ${failure(worse)}.` : undefined),
};
