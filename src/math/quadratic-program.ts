import quadprog from "quadprog";

/** terms × x ≥ min. */
export interface LowerBound {
  terms: ArrayLike<number>;
  min: number;
}

const fromOne = (values: ArrayLike<number>): number[] => [0].concat(Array.from(values));

/**
 * Minimises ½ x'Hx + costs × x for a positive definite H, by the dual method of Goldfarb and Idnani. Undefined where
 * the bounds contradict each other.
 */
export function solveQuadratic(
  hessian: ArrayLike<number>[],
  costs: number[],
  bounds: LowerBound[],
): { x: number[]; multipliers: number[] } | undefined {
  // The package needs at least one constraint.
  const rows = bounds.length > 0 ? bounds : [{ terms: [], min: -1 }];
  const {
    solution,
    Lagrangian = [],
    message,
  } = quadprog.solveQP(
    [[], ...hessian.map(fromOne)],
    fromOne(costs.map((cost) => -cost)),
    [[], ...costs.map((_, at) => fromOne(rows.map(({ terms }) => terms[at] ?? 0)))],
    fromOne(rows.map(({ min }) => min)),
  );
  if (message !== "" || !solution) return undefined;
  return { x: solution.slice(1), multipliers: bounds.map((_, at) => Math.abs(Lagrangian[at + 1] ?? 0)) };
}
