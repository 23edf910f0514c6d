/**
 * Model predictive control from step responses (dynamic matrix control with a QP). What the model misses is taken to
 * stay as it is, which gives integral action. Limits are soft, so there is always a move.
 */
import { ascending, range, sum, unique } from "./collections.js";
import { type LowerBound, minimiseQuadratic } from "./quadratic-program.js";

export interface PredictiveProblem {
  /** By output, then input: the change after 0, 1, 2... samples. The last is taken to last. */
  responses: Float64Array[][];
  /** Each output costs weight × (error / scale)² for each sample, and each input weight × (move / scale)². */
  outputs: Weighing[];
  inputs: Weighing[];
}

export interface Weighing {
  scale: number;
  weight: number;
}

/** An output as measured now, with what is asked of it. */
export interface Reading {
  value: number;
  target: number;
  min: number;
  max: number;
}

/** The times at which the outputs are judged, and the spans over which each input moves at one rate. */
const [POINTS, BLOCKS] = [30, 7];
/** The weight of an output's largest violation of a limit, for each sample of the horizon. */
const SOFT = 1e4;
/** A smaller violation, as a share of the scale, is let pass. */
const SLIGHT = 1e-7;
const MOST_ROUNDS = 40;

/** Whole numbers from 1 to the end, in about geometric progression. */
const spaced = (end: number, count: number): number[] =>
  ascending(range(count).map((at) => Math.round(end ** (at / (count - 1)))));

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let result = 0;
  for (let at = 0; at < a.length; at++) result += a[at] * b[at];
  return result;
}

/** Returns the function that takes the readings at each sample, and gives the inputs' moves. */
export function predictiveController({ responses, outputs, inputs }: PredictiveProblem): (now: Reading[]) => number[] {
  const horizon = responses[0][0].length - 1;
  const points = spaced(horizon, POINTS);
  const spans = points.map((point, at) => point - (points[at - 1] ?? 0));
  const ends = spaced(horizon / 2, BLOCKS);
  // An unknown is an input's whole move over one block, as a share of its scale.
  const unknowns = inputs.flatMap((_, input) => ends.map((to, at) => ({ input, from: ends[at - 1] ?? 0, to })));
  /** By output, then point, then unknown; as shares of the scales. */
  const effects = responses.map((byInput, output) =>
    points.map((point) =>
      Float64Array.from(unknowns, ({ input, from, to }) => {
        const total = sum(byInput[input].subarray(Math.max(1, point - to + 1), Math.max(1, point - from + 1)));
        return (total * inputs[input].scale) / (outputs[output].scale * (to - from));
      }),
    ),
  );
  const weighed = outputs.flatMap(({ weight }, output) =>
    weight > 0
      ? spans.map((span, point) => ({ output, point, weight: weight * span, row: effects[output][point] }))
      : [],
  );
  const hessian = unknowns.map(({ input, from, to }, a) =>
    unknowns.map(
      (_, b) =>
        sum(weighed.map(({ weight, row }) => weight * row[a] * row[b])) +
        (a === b ? inputs[input].weight / (to - from) : 0),
    ),
  );

  /** Few limits ever bind, so each joins the program only once a plan breaks it. */
  const plan = (now: Reading[], free: number[][]): number[] => {
    const costs = unknowns.map(() => 0);
    for (const { output, point, weight, row } of weighed) {
      const error = (free[output][point] - now[output].target) / outputs[output].scale;
      for (let at = 0; at < row.length; at++) costs[at] += weight * error * row[at];
    }
    const limits = new Map<string, { output: number; terms: number[]; min: number }>();
    let best = unknowns.map(() => 0);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const softened = unique([...limits.values()].map(({ output }) => output));
      const slacks = (place: number, value: number): number[] => softened.map((_, at) => (at === place ? value : 0));
      const found = minimiseQuadratic(
        [
          ...hessian.map((row) => row.concat(slacks(-1, 0))),
          ...softened.map((_, at) => [...costs.map(() => 0), ...slacks(at, 1)]),
        ],
        costs.concat(slacks(-1, 0)),
        [...limits.values()].map(
          ({ output, terms, min }): LowerBound => ({
            terms: terms.concat(slacks(softened.indexOf(output), 1 / Math.sqrt(SOFT * horizon))),
            min,
          }),
        ),
      );
      if (!found) break;
      best = found.slice(0, unknowns.length);
      const before = limits.size;
      now.forEach(({ min, max }, output) => {
        const { scale } = outputs[output];
        const slack = (found[unknowns.length + softened.indexOf(output)] ?? 0) / Math.sqrt(SOFT * horizon);
        const allowed = SLIGHT + (softened.includes(output) ? slack : 0);
        const moved = effects[output].map((row) => dot(row, best));
        for (const [sign, bound] of [
          [1, min],
          [-1, max],
        ]) {
          const needed = free[output].map((value) => (sign * (bound - value)) / scale);
          const excess = needed.map((value, point) => value - sign * moved[point]);
          const worst = excess.indexOf(Math.max(...excess));
          if (!(excess[worst] > allowed)) continue;
          const terms = Array.from(effects[output][worst], (effect) => sign * effect);
          limits.set(`${output} ${worst} ${sign}`, { output, terms, min: needed[worst] });
        }
      });
      if (limits.size === before) break;
    }
    return best;
  };

  /** By output: what the moves so far will do to it, from now on. */
  const predicted = outputs.map(() => new Float64Array(horizon + 1));
  return (now) => {
    const free = predicted.map((ahead, output) => points.map((point) => now[output].value + ahead[point] - ahead[0]));
    const best = plan(now, free);
    const moves = inputs.map(({ scale }, input) => scale * best[input * ends.length]);
    predicted.forEach((ahead, output) => {
      moves.forEach((move, input) => {
        const response = responses[output][input];
        for (let at = 0; at <= horizon; at++) ahead[at] += move * response[at];
      });
      ahead.copyWithin(0, 1);
    });
    return moves;
  };
}
