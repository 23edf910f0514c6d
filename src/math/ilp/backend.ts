/** What the search asks of an integer solver. */
import type { Pace } from "./pace.js";
import type { Row } from "./program.js";

export type Terms = [variable: number, coefficient: number][];

export interface Constraint extends Row {
  terms: Terms;
}

/** Minimise over whole variables, each from 0 to its upper bound. All the numbers are whole. */
export interface Model {
  upper: number[];
  objective: Terms;
  /** Each has a term, and at least one finite bound. */
  constraints: Constraint[];
}

export interface Backend {
  /** The largest coefficient of a cost that the solver's tolerances leave exact. */
  radix: number;
  /**
   * The values of an optimum, to within those tolerances; undefined if there is none.
   * `attempt` counts the wrong answers so far, so that the solver can take another route.
   */
  solve(model: Model, pace: Pace, attempt: number): Promise<number[] | undefined>;
  /** An approximate optimum over real variables from 0 up, with the price of each constraint. */
  relax?(model: Omit<Model, "upper">): { values: number[]; prices: number[] } | undefined;
}

export function valueOfTerms(terms: Terms, values: ArrayLike<number>): number {
  return terms.reduce((sum, [variable, coefficient]) => sum + coefficient * values[variable], 0);
}

export function satisfies({ terms, min, max }: Constraint, values: ArrayLike<number>): boolean {
  const sum = valueOfTerms(terms, values);
  return sum >= min && sum <= max;
}
