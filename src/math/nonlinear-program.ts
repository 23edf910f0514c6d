/**
 * Sequential quadratic programming along the surface of the equations, so that every point tried solves them. A linear
 * program is solved exactly by its first step, since a small enough quadratic term only chooses among its solutions.
 */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { largest, sum } from "./collections.js";
import { type Expr, evaluate } from "./expression.js";
import { solveQuadratic } from "./quadratic-program.js";
import { type Chart, chartAt, curvatureOf, type Equation, type Space, stepAlong } from "./surface.js";
import { inner, norm } from "./vectors.js";

export interface Inequality {
  /** At least zero, and of the order of one. */
  slack: Expr;
  /** The share that it takes of a violation that cannot be avoided. */
  give: number;
}

export interface Program {
  space: Space;
  /** Its slopes are of the order of one. */
  cost: Expr;
  equations: Equation[];
  inequalities: Inequality[];
  /** Among points of the same cost, the nearest to this one is taken. */
  preferred: Float64Array;
}

export interface Solution {
  /** Where it is infeasible, the point is the one of least violation, and the multipliers add up to one. */
  status: "optimal" | "infeasible" | "stalled";
  chart: Chart;
  /** By inequality. */
  multipliers: number[];
}

const MOST_STEPS = 150;
const GREATEST_PENALTY = 1e6;
const FEASIBLE = 1e-7;
const EASING = 1e-12;
/** Steps that need more damping than this are no longer led by the slopes. */
const MOST_DAMPING = 1e3;

/** The weight of the distance from the preferred point. */
export const tieWeight = ({ isLinear }: Space): number => (isLinear ? 1e-8 : 1e-6);

/** The matrix with a function applied to its eigenvalues. */
export function withEigenvalues(matrix: number[][], change: (value: number) => number): number[][] {
  if (matrix.every((row) => row.every((value) => value === 0)))
    return matrix.map((row, at) => row.map((_, column) => (column === at ? change(0) : 0)));
  const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(new Matrix(matrix), {
    assumeSymmetric: true,
  });
  return vectors
    .mmul(Matrix.diag(realEigenvalues.map(change)))
    .mmul(vectors.transpose())
    .to2DArray();
}

const slacksAt = ({ inequalities }: Program, x: Float64Array): number[] =>
  inequalities.map(({ slack }) => evaluate(slack, x));

const violationAt = (program: Program, x: Float64Array): number =>
  largest(slacksAt(program, x).map((slack, at) => -(slack + 10 * EASING) / program.inequalities[at].give));

function offsetOf({ space, preferred }: Program, x: Float64Array): Float64Array {
  const offset = new Float64Array(x.length);
  for (const at of space.unknowns) offset[at] = (x[at] - preferred[at]) / space.scales[at];
  return offset;
}

const meritAt = (program: Program, x: Float64Array, penalty: number): number =>
  evaluate(program.cost, x) +
  (tieWeight(program.space) * norm(offsetOf(program, x)) ** 2) / 2 +
  penalty * violationAt(program, x);

/** The curvature of the Lagrangian, made positive. Stiffening it across the active limits first leaves it true along them. */
function hessianOf(program: Program, chart: Chart, multipliers: number[]): number[][] {
  const { space, equations, inequalities, cost } = program;
  const active = inequalities.flatMap(({ slack }, at) =>
    multipliers[at] > 0 ? [{ slack, weight: multipliers[at] }] : [],
  );
  const matrix = curvatureOf(
    space,
    equations,
    chart,
    (x) => evaluate(cost, x) - sum(active.map(({ slack, weight }) => weight * evaluate(slack, x))),
  );
  const stiffness = 3 * norm(matrix.flat());
  for (const { slack } of stiffness > 0 ? active : []) {
    const slopes = chart.slopes(slack);
    const weight = stiffness / (inner(slopes, slopes) + 1e-12);
    matrix.forEach((row, at) => {
      for (let column = 0; column < row.length; column++) row[column] += weight * slopes[at] * slopes[column];
    });
  }
  return withEigenvalues(matrix, (value) => Math.abs(value) + tieWeight(space));
}

interface Step {
  step: number[];
  multipliers: number[];
  /** The fall of the merit that the quadratic model expects. */
  expected: number;
}

/** One more variable takes up the violation, so that there is always a step. */
function stepOf(
  program: Program,
  chart: Chart,
  hessian: number[][],
  slacks: number[],
  damping: number,
  penalty: number,
): Step | undefined {
  const offset = offsetOf(program, chart.x);
  const slopes = chart
    .slopes(program.cost)
    .map((slope, at) => slope + tieWeight(program.space) * inner(chart.basis[at], offset));
  const none = slopes.map(() => 0);
  const bounds = program.inequalities.map(({ slack, give }, at) => ({
    terms: [...chart.slopes(slack), give],
    // Limits that meet in one point could make the solver cycle, so each is eased by a trifle of its own.
    min: -slacks[at] - EASING * (1 + ((at * Math.SQRT2) % 1)),
  }));
  const found = solveQuadratic(
    [...hessian.map((row, at) => [...row.with(at, row[at] + damping), 0]), [...none, penalty]],
    [...slopes, penalty],
    [...bounds, { terms: [...none, 1], min: 0 }],
  );
  if (!found?.x.every(Number.isFinite)) return undefined;
  const step = found.x.slice(0, -1);
  const change = inner(slopes, step) + sum(hessian.map((row, at) => step[at] * inner(row, step))) / 2;
  const relief = violationAt(program, chart.x) - found.x[step.length];
  return { step, multipliers: found.multipliers.slice(0, -1), expected: penalty * relief - change };
}

/** Minimises the cost plus a penalty on the worst violation. Steps are damped as by Levenberg and Marquardt. */
function descend(program: Program, from: Solution, penalty: number): Solution {
  const { space, equations, inequalities } = program;
  let { chart, multipliers } = from;
  let [damping, hessian] = [0, hessianOf(program, chart, multipliers)];
  for (let count = 0; count < MOST_STEPS && damping < MOST_DAMPING * penalty; count++) {
    const [merit, slacks] = [meritAt(program, chart.x, penalty), slacksAt(program, chart.x)];
    const noise = 1e-11 * (1 + Math.abs(merit) + penalty);
    const tried = (found?: Step): (Step & { x: Float64Array; gain: number }) | undefined => {
      if (!found || (!space.isLinear && norm(found.step) > 1 + norm(offsetOf(program, chart.x)))) return undefined;
      const { x, error } = stepAlong(space, equations, chart, found.step, 40);
      return error < 1e-11 ? { ...found, x, gain: merit - meritAt(program, x, penalty) } : undefined;
    };
    let trial = tried(stepOf(program, chart, hessian, slacks, damping, penalty));
    const expected = trial?.expected ?? Infinity;
    if (trial && !(trial.gain > 0.5 * expected - noise)) {
      // A second-order correction, for the curvature of the limits.
      const { x, step } = trial;
      const bent = slacksAt(program, x).map((slack, at) => slack - inner(chart.slopes(inequalities[at].slack), step));
      trial = tried(stepOf(program, chart, hessian, bent, damping, penalty));
    }
    const next = trial && trial.gain > 0.05 * expected - noise && chartAt(space, equations, trial.x, chart);
    if (!trial || !next) {
      damping = Math.max(5 * damping, 1e-3);
      continue;
    }
    [chart, multipliers] = [next, trial.multipliers];
    if (expected < noise || expected < 1e-8 * penalty * violationAt(program, chart.x))
      return { status: "optimal", chart, multipliers };
    if (trial.gain > 0.5 * expected) damping = damping < 1e-5 ? 0 : damping / 5;
    hessian = hessianOf(program, chart, multipliers);
  }
  return { status: "stalled", chart, multipliers };
}

/** The damped steps only remove the rounding of the first. */
function solveLinear(program: Program, start: Chart): Solution {
  const hessian = hessianOf(program, start, []);
  let solution: Solution = { status: "stalled", chart: start, multipliers: program.inequalities.map(() => 0) };
  for (const damping of [0, 1e-3, 1]) {
    const { chart } = solution;
    const found = stepOf(program, chart, hessian, slacksAt(program, chart.x), damping, GREATEST_PENALTY);
    if (!found) continue;
    const { x } = stepAlong(program.space, program.equations, chart, found.step, 0);
    solution = { status: "optimal", chart: { ...chart, x }, multipliers: found.multipliers };
  }
  return solution;
}

/** A local minimum, from a point on the surface. */
export function minimiseOnSurface(program: Program, start: Chart): Solution {
  const { isLinear } = program.space;
  const isViolated = ({ chart }: Solution): boolean => violationAt(program, chart.x) > FEASIBLE;
  let solution = isLinear
    ? solveLinear(program, start)
    : descend(program, { status: "stalled", chart: start, multipliers: [] }, 10);
  for (const penalty of isLinear ? [] : [1e3, 1e5])
    if (isViolated(solution)) solution = descend(program, solution, penalty);
  if (!isViolated(solution)) return solution;
  const shares = solution.multipliers.map((multiplier, at) => multiplier * program.inequalities[at].give);
  const status = solution.status === "optimal" ? "infeasible" : "stalled";
  return { ...solution, status, multipliers: shares.map((share) => share / sum(shares)) };
}
