/**
 * A 0-1 program in multiple-choice form: one binary for each option, exactly one option from each group,
 * linear rows over them, and a cost vector that is minimised lexicographically.
 */

export interface Option {
  /**
   * The decision that the option stands for, a small whole number. Options of one group that share a key differ only
   * in auxiliary detail, so solutions with the same keys are one solution, at the least of their costs.
   */
  key: number;
  /** Whole numbers, so that sums and ties are exact. The same length throughout a program. */
  cost: number[];
  /** Row and whole coefficient. */
  terms: [row: number, coefficient: number][];
}

/** Either bound may be infinite. */
export interface Row {
  min: number;
  max: number;
}

export interface Program {
  groups: Option[][];
  rows: Row[];
}

/** A row on decisions, added during a search: the sum over the terms that hold is at most `max`. */
export interface Cut {
  terms: [group: number, key: number, coefficient: number][];
  max: number;
}

export interface Solution {
  /** The key chosen in each group. */
  keys: number[];
  cost: number[];
}

/** "auto" presolves and decomposes, and leaves to GLPK what stays too wide. The others solve the plain model. */
export type Solver = "auto" | "glpk" | "lp-solver";

export interface SearchOptions {
  solver: Solver;
  /** Polled during long work; once it returns true the search ends with `stopped` set. */
  shouldStop?: () => boolean;
}

export interface Search {
  /** The cheapest solution not yet returned that meets every cut; undefined when there is none. */
  next(): Promise<Solution | undefined>;
  addCut(cut: Cut): void;
  /** From now on, the fast path stops once it has done this much more work, in options tried: about 10⁷ a second. */
  limitWork(work: number): void;
  /**
   * An upper bound on the number of solutions, where it comes cheaply. Exact when no two share their keys, and
   * usually when they do. Cuts added after the first call to this or to `next` may be ignored.
   */
  count(): bigint | undefined;
  readonly stopped: boolean;
}
