import { REALS } from "./arithmetic.js";
import { largest } from "./collections.js";
import { addTo, eliminate, type Sparse, solve } from "./elimination.js";

/** A positive unknown: where it would like to be, and how hard it holds on. Infinite weight or a zero prior fixes it. */
export interface Preference {
  prior: number;
  weight: number;
}

const MOST_STEPS = 200;
const TOLERANCE = 1e-13;

/**
 * The non-negative x with rows × x = 0 that is nearest to the priors in weighted relative entropy. Unlike a vertex of
 * an LP it is unique, keeps every flow positive that can be, and does not depend on the order of the unknowns.
 * Newton's method on the dual; `converged` is false where the fixed unknowns rule out every solution.
 */
export function nearestBalanced(rows: Sparse[], unknowns: Preference[]): { x: number[]; converged: boolean } {
  const logs = unknowns.map(({ prior }) => Math.log(prior));
  let x = unknowns.map(({ prior }) => prior);
  const columns: [row: number, coefficient: number][][] = unknowns.map(() => []);
  rows.forEach((row, index) => {
    for (const [at, coefficient] of row) columns[at].push([index, coefficient]);
  });
  const floor = 1e-6 * largest(x);

  for (let step = 0; step < MOST_STEPS; step++) {
    const residuals: Sparse = new Map();
    let worst = 0;
    rows.forEach((row, index) => {
      let net = 0;
      let gross = floor;
      for (const [at, coefficient] of row) {
        net += coefficient * x[at];
        gross += Math.abs(coefficient * x[at]);
      }
      residuals.set(index, -net);
      worst = Math.max(worst, Math.abs(net) / gross || 0);
    });
    if (worst < TOLERANCE) return { x, converged: true };

    const prices = solve(eliminate(REALS, curvature(rows.length, columns, x, unknowns), rows.length), residuals);
    const moves = columns.map((column, at) =>
      unknowns[at].prior > 0
        ? column.reduce((move, [row, coefficient]) => move + coefficient * prices[row], 0) / unknowns[at].weight
        : 0,
    );
    const slope = prices.reduce((gain, price, row) => gain + price * (residuals.get(row) as number), 0);
    const length = stepLength(x, logs, moves, unknowns, slope);
    if (length === 0 || step === MOST_STEPS - 1) return { x, converged: worst < 1e-9 };
    x = x.map((value, at) => {
      logs[at] += length * moves[at];
      return moves[at] === 0 ? value : Math.exp(logs[at]);
    });
  }
  return { x, converged: false };
}

function curvature(size: number, columns: [number, number][][], x: number[], unknowns: Preference[]): Sparse[] {
  const matrix: Sparse[] = Array.from({ length: size }, () => new Map());
  columns.forEach((column, at) => {
    const give = x[at] / unknowns[at].weight;
    if (give > 1e-200)
      for (const [i, a] of column) for (const [j, b] of column) addTo(REALS, matrix[i], j, give * a * b);
  });
  // Balances repeat one another in a closed circuit; a slightly heavier diagonal keeps the system regular.
  matrix.forEach((row, index) => {
    if (row.has(index)) row.set(index, (row.get(index) as number) * (1 + 1e-12));
  });
  return matrix;
}

/** Halves the step until the dual objective gains enough (Armijo); 0 where no step does. */
function stepLength(x: number[], logs: number[], moves: number[], unknowns: Preference[], slope: number): number {
  for (let length = 1; length > 1e-14; length /= 2) {
    let loss = 0;
    moves.forEach((move, at) => {
      const change = length * move;
      if (change === 0) return;
      const growth = change > 1 ? Math.exp(logs[at] + change) - x[at] : x[at] * Math.expm1(change);
      loss += unknowns[at].weight * (growth - x[at] * change);
    });
    if (loss <= 0.9 * length * slope) return length;
  }
  return 0;
}
