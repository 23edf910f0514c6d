/** The solutions of fewer equations than unknowns: the directions along them, and the way back onto them. */

import { REALS } from "./arithmetic.js";
import { cached, range } from "./collections.js";
import { follow } from "./continuation.js";
import { dot, eliminate, nullVectors, type Sparse } from "./elimination.js";
import { type Expr, evaluate, type Tangent } from "./expression.js";
import { type Solver, solverOf } from "./substitution.js";
import { orthonormal } from "./vectors.js";

/** A point has an entry for each variable of the formulas. Some are unknowns, and the others follow from those. */
export interface Space {
  unknowns: number[];
  /** The size against which each entry's change is measured. Directions and gradients are in these units. */
  scales: Float64Array;
  isLinear: boolean;
  /** Works out the entries that follow from the unknowns. */
  complete(x: Float64Array): void;
  tangentsAt(x: Float64Array): (expr: Expr) => Tangent;
}

export interface Equation {
  expr: Expr;
  value: number;
}

/** The surface near one point. */
export interface Chart {
  x: Float64Array;
  /** Orthonormal directions along the surface. */
  basis: Float64Array[];
  /** A formula's slope in each of those directions. */
  slopes(expr: Expr): number[];
  /** For the equations, followed by one row for each direction, which keeps a correction square to the surface. */
  solver: Solver;
}

/** Undefined where the equations are singular. `near` is a chart of the same formulas at a point close by. */
export function chartAt(space: Space, equations: Equation[], x: Float64Array, near?: Chart): Chart | undefined {
  if (near && space.isLinear) return { ...near, x };
  const { scales, unknowns } = space;
  const tangent = space.tangentsAt(x);
  const gradient = (expr: Expr): Sparse =>
    new Map(Array.from(tangent(expr).gradient, ([at, slope]) => [at, slope * scales[at]]));
  const rows = equations.map(({ expr }) => gradient(expr));
  const closedBy = (basis: Float64Array[]): Solver | undefined => {
    const across = basis.map((line): Sparse => new Map(unknowns.flatMap((at) => (line[at] ? [[at, line[at]]] : []))));
    return solverOf([...rows, ...across], x.length);
  };
  const rough =
    near?.basis ??
    orthonormal(nullVectors(eliminate(REALS, rows, x.length)).filter((line) => unknowns.some((at) => line[at] !== 0)));
  const first = closedBy(rough);
  if (!first) return undefined;
  const basis = orthonormal(
    rough.map((_, at) => {
      const [right, direction] = [new Float64Array(x.length), new Float64Array(x.length)];
      right[rows.length + at] = 1;
      first(right, direction);
      return direction;
    }),
  );
  const scaled = space.isLinear ? first : closedBy(basis);
  if (!scaled) return undefined;
  const known = new Map<Expr, number[]>();
  return {
    x,
    basis,
    slopes: (expr) =>
      cached(known, expr, () => {
        const row = gradient(expr);
        return basis.map((line) => dot(REALS, row, line));
      }),
    solver(right, step) {
      scaled(right, step);
      for (const at of unknowns) step[at] *= scales[at];
    },
  };
}

function residualsAt(space: Space, equations: Equation[], x: Float64Array, into: Float64Array): void {
  space.complete(x);
  for (let row = 0; row < equations.length; row++) into[row] = evaluate(equations[row].expr, x) - equations[row].value;
}

/** The point at a step along a chart's directions, after at most `most` corrections, and the size of the last one. */
export function stepAlong(
  space: Space,
  equations: Equation[],
  chart: Chart,
  step: ArrayLike<number>,
  most: number,
): { x: Float64Array; error: number } {
  const { scales, unknowns } = space;
  const x = chart.x.slice();
  chart.basis.forEach((line, along) => {
    if (step[along]) for (const at of unknowns) x[at] += step[along] * line[at] * scales[at];
  });
  const [residuals, correction] = [new Float64Array(x.length), new Float64Array(x.length)];
  let error = 1;
  for (let count = 0; count < most && error > 1e-14 && error <= 1; count++) {
    residualsAt(space, equations, x, residuals);
    chart.solver(residuals, correction);
    const last = error;
    error = 0;
    for (const at of unknowns) {
      x[at] -= correction[at];
      error = Math.max(error, Math.abs(correction[at]) / (scales[at] + Math.abs(x[at])));
    }
    if (error > last) break;
  }
  space.complete(x);
  return { x, error };
}

/** The second derivatives of a function along the surface, by differences. One correction is exact to that order. */
export function curvatureOf(
  space: Space,
  equations: Equation[],
  chart: Chart,
  value: (x: Float64Array) => number,
): number[][] {
  const [probe, directions] = [2e-3, range(chart.basis.length)];
  const at = (size: number, moved: number[]): number => {
    const step = directions.map((each) => (moved.includes(each) ? size : 0));
    return value(stepAlong(space, equations, chart, step, 1).x);
  };
  const matrix = directions.map(() => directions.map(() => 0));
  if (space.isLinear) return matrix;
  const middle = at(0, []);
  const along = (...moved: number[]): number => (at(probe, moved) + at(-probe, moved) - 2 * middle) / probe ** 2;
  for (const row of directions) {
    matrix[row][row] = along(row);
    for (const column of range(row)) {
      matrix[row][column] = (along(row, column) - matrix[row][row] - matrix[column][column]) / 2;
      matrix[column][row] = matrix[row][column];
    }
  }
  return matrix;
}

/** Follows the shortest way from a chart of the same formulas to their new values. Undefined where it ends at a fold. */
export function reach(space: Space, equations: Equation[], chart: Chart | undefined): Chart | undefined {
  if (!chart) return undefined;
  const from = chart.x.slice();
  const offsets = new Float64Array(from.length);
  if (space.isLinear) {
    const step = offsets.slice();
    residualsAt(space, equations, from, offsets);
    chart.solver(offsets, step);
    return { ...chart, x: from.map((value, at) => value - step[at]) };
  }
  residualsAt(space, equations, from, offsets);
  const { x, end } = follow(
    {
      start: from,
      scales: space.scales,
      first: chart.solver,
      residual(x, t, into) {
        residualsAt(space, equations, x, into);
        for (let row = 0; row < equations.length; row++) into[row] -= (1 - t) * offsets[row];
      },
      solverAt: (x) => chartAt(space, equations, x, chart)?.solver,
    },
    { low: from.map(() => -Infinity), high: from.map(() => Infinity) },
    1,
  );
  const arrived = end ? undefined : chartAt(space, equations, x, chart);
  return arrived && { ...arrived, x: stepAlong(space, equations, arrived, [], 3).x };
}
