/**
 * One step of ROS34PW2 (Rang and Angermann 2005): linearly implicit, L-stable, of order 3 with an error estimate of
 * order 2. As a W-method it keeps its order with an inexact Jacobian, which suits selectors and delays. Any sum of
 * states that the equations conserve is conserved by the step.
 */
import { jacobianFiller, type Rates } from "./jacobian.js";
import { type Method, sizeOf } from "./method.js";
import { SparseLu } from "./sparse-lu.js";

const GAMMA = 0.435866521508459;
const ALPHA = [[], [0.871733043016918], [0.8445706001536942, -0.11299064236484185], [0, 0, 1]];
const COUPLING = [
  [],
  [-0.871733043016918],
  [-0.9033805701304408, 0.054180672388095326],
  [0.24212380706095346, -1.2232505839045147, 0.5452602553351021],
];
const WEIGHTS = [0.24212380706095346, -1.2232505839045147, 1.545260255335102, 0.435866521508459];
const EMBEDDED = [0.3781090314536937, -0.09604229221242318, 0.5, 0.2179332607542295];

/** A row times the inverse of the coupling matrix. In those variables no product with the Jacobian is needed. */
function transformed(row: number[]): number[] {
  const result = [0, 0, 0, 0];
  for (let column = 3; column >= 0; column--) {
    let rest = row[column] ?? 0;
    for (let later = column + 1; later < 4; later++) rest -= result[later] * COUPLING[later][column];
    result[column] = rest / GAMMA;
  }
  return result;
}

const TIMES = ALPHA.map((row) => row.reduce((sum, value) => sum + value, 0));
const POINTS = ALPHA.map(transformed);
const CARRIED = COUPLING.map((row) => transformed(row).map((value) => value / GAMMA));
const RESULT = transformed(WEIGHTS);
const ERROR = transformed(WEIGHTS.map((weight, stage) => weight - EMBEDDED[stage]));

export class Rosenbrock implements Method {
  worst = 0;
  /** The step that the matrix is factored for. */
  private factored = 0;
  private readonly fillJacobian: Rates;
  private readonly matrix: SparseLu;
  private readonly stages: Float64Array[];

  constructor(
    pattern: number[][],
    private readonly scales: Float64Array,
    private readonly ratesAt: Rates,
  ) {
    this.matrix = new SparseLu(pattern);
    this.fillJacobian = jacobianFiller(pattern, scales, this.matrix, ratesAt);
    this.stages = TIMES.map(() => new Float64Array(scales.length));
  }

  /** Takes the Jacobian afresh. */
  linearise(time: number, state: Float64Array, rates: Float64Array): void {
    this.fillJacobian(time, state, rates);
    this.factored = 0;
  }

  /** The fastest rate at which a state decays by itself, by the last Jacobian. */
  get fastestRate(): number {
    return this.matrix.largestDiagonal();
  }

  attempt(time: number, step: number, state: Float64Array, rates: Float64Array, next: Float64Array): number {
    const { stages, matrix, scales } = this;
    if (Math.abs(step - this.factored) > 1e-10 * step) {
      matrix.factor(1 / (step * GAMMA));
      this.factored = step;
    }
    stages[0].set(rates);
    matrix.solve(stages[0]);
    for (let stage = 1; stage < 4; stage++) {
      this.combine(next, state, POINTS[stage], 1);
      this.ratesAt(time + TIMES[stage] * step, next, stages[stage]);
      this.combine(stages[stage], stages[stage], CARRIED[stage], 1 / step);
      matrix.solve(stages[stage]);
    }
    this.combine(next, state, RESULT, 1);
    const [a, b, c, d] = stages;
    const [ea, eb, ec, ed] = ERROR;
    let largest = 0;
    for (let at = 0; at < next.length; at++) {
      const size = sizeOf(scales[at], state[at]);
      const error = Math.abs(ea * a[at] + eb * b[at] + ec * c[at] + ed * d[at]) / size;
      if (error <= largest) continue;
      this.worst = at;
      if (!Number.isFinite(error)) {
        for (const stage of stages) stage.fill(0);
        return Number.POSITIVE_INFINITY;
      }
      largest = error;
    }
    return largest;
  }

  /** target = base + factor × the weighted stages. */
  private combine(target: Float64Array, base: Float64Array, weights: number[], factor: number): void {
    const { stages } = this;
    const a = stages[0];
    const b = stages[1];
    const c = stages[2];
    const d = stages[3];
    const wa = factor * weights[0];
    const wb = factor * weights[1];
    const wc = factor * weights[2];
    const wd = factor * weights[3];
    for (let at = 0; at < target.length; at++)
      target[at] = base[at] + (wa * a[at] + wb * b[at] + wc * c[at] + wd * d[at]);
  }
}
