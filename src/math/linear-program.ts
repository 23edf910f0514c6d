import solver from "javascript-lp-solver";
import type { Sparse } from "./elimination.js";

/** min ≤ terms × x ≤ max; a bound that is left out does not apply. */
export interface Constraint {
  terms: Sparse;
  min?: number;
  max?: number;
}

export type LinearResult = { status: "optimal"; x: number[] } | { status: "infeasible" | "unbounded" };

/** The package's declarations describe its CommonJS build, not the module that Node loads. */
interface Solver {
  Solve(model: object): Record<string, number | boolean | undefined>;
}

/** Minimises costs × x over x ≥ 0. For small programs: the tableau is dense. */
export function minimise(costs: number[], constraints: Constraint[]): LinearResult {
  const variables: Record<string, Record<string, number>> = {};
  const bounds: Record<string, { min?: number; max?: number }> = {};
  costs.forEach((cost, at) => {
    variables[`x${at}`] = { cost };
  });
  constraints.forEach(({ terms, min, max }, row) => {
    bounds[`r${row}`] = { ...(min === undefined ? {} : { min }), ...(max === undefined ? {} : { max }) };
    for (const [at, coefficient] of terms) variables[`x${at}`][`r${row}`] = coefficient;
  });
  const model = { optimize: "cost", opType: "min" as const, constraints: bounds, variables };
  const result = (solver as unknown as Solver).Solve(model);
  if (!result.feasible) return { status: "infeasible" };
  if (result.bounded === false) return { status: "unbounded" };
  return { status: "optimal", x: costs.map((_, at) => Number(result[`x${at}`] ?? 0)) };
}
