/**
 * Model predictive control from step responses (dynamic matrix control with a QP). What the model misses is taken to
 * stay as it is, which gives integral action. Limits are soft, so there is always a move.
 */

import { ascending, range, sum, unique } from "./collections.js";
import { type LowerBound, solveQuadratic } from "./quadratic-program.js";
import { inner } from "./vectors.js";

export interface PredictiveProblem {
  /** By output, then input: the change after 0, 1, 2... samples. The last is taken to last. */
  responses: Float64Array[][];
  /** Each output costs weight × (error / scale)² for each sample, and `strictness` times the same for passing a limit. */
  outputs: (Weighing & { strictness: number })[];
  /** Each move costs weight × (move / scale)². */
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

/** A measured disturbance has made a step since the last sample. */
export interface MeasuredDisturbance {
  size: number;
  /** By output. */
  responses: Float64Array[];
}

/** A lower (sign 1) or upper (−1) limit at one point. A unit of its slack moves it by `give`. */
interface Limit {
  output: number;
  point: number;
  sign: number;
  slack: number;
  give: number;
}

/** The times at which the outputs are judged, and the spans over which each input moves at one rate. */
const [POINTS, BLOCKS] = [30, 7];
/** This many points share a slack. With one for all, a violation that cannot be helped now would excuse all later ones. */
const STRETCH = 5;
/** A limit this many scales away has been lifted. */
const FAR = 1e3;
/** A smaller violation, as a share of the scale, is let pass. */
const SLIGHT = 1e-5;
const MOST_ROUNDS = 40;

/** Whole numbers from 1 to the end, in about geometric progression. */
const spaced = (end: number, count: number): number[] =>
  ascending(range(count).map((at) => Math.round(end ** (at / (count - 1)))));

/** The part of the quadratic program that is the same at every sample. */
interface Program {
  /** The samples ahead at which the outputs are judged, and how many samples each stands for. */
  points: number[];
  spans: number[];
  /** The number of unknowns for each input. */
  blocks: number;
  /** By output, then point, then unknown; as shares of the scales. */
  effects: Float64Array[][];
  /** The rows of `effects` whose errors have a cost. */
  weighed: { output: number; point: number; weight: number; row: Float64Array }[];
  hessian: number[][];
}

function programOf({ responses, outputs, inputs }: PredictiveProblem): Program {
  const horizon = responses[0][0].length - 1;
  const points = spaced(horizon, POINTS);
  const spans = points.map((point, at) => point - (points[at - 1] ?? 0));
  const ends = spaced(horizon / 2, BLOCKS);
  // An unknown is an input's whole move over one block, as a share of its scale.
  const unknowns = inputs.flatMap((_, input) => ends.map((to, at) => ({ input, from: ends[at - 1] ?? 0, to })));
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
  return { points, spans, blocks: ends.length, effects, weighed, hessian };
}

/** Every limit that could bind, in groups that share a slack. */
function limitGroups(outputs: PredictiveProblem["outputs"], spans: number[]): Limit[][] {
  const stretches = range(Math.ceil(spans.length / STRETCH)).map((at) => {
    const members = range(spans.length).slice(at * STRETCH, (at + 1) * STRETCH);
    return { members, span: sum(members.map((point) => spans[point])) };
  });
  return outputs
    .flatMap((_, output) => [1, -1].flatMap((sign) => stretches.map((stretch) => ({ output, sign, ...stretch }))))
    .map(({ members, span, output, sign }, slack) => {
      const give = 1 / Math.sqrt(outputs[output].strictness * span);
      return members.map((point): Limit => ({ output, sign, point, slack, give }));
    });
}

/** Returns the function that finds the best unknowns, given the free response: where the outputs go with no more moves. */
function planner(
  outputs: PredictiveProblem["outputs"],
  { spans, effects, weighed, hessian }: Program,
): (now: Reading[], free: number[][]) => number[] {
  const candidates = limitGroups(outputs, spans);
  /** Few limits ever bind, so each joins the program only once a plan breaks it, and stays while it is near. */
  let near: Limit[] = [];
  return (now, free) => {
    const costs = hessian.map(() => 0);
    for (const { output, point, weight, row } of weighed) {
      const error = (free[output][point] - now[output].target) / outputs[output].scale;
      for (let at = 0; at < row.length; at++) costs[at] += weight * error * row[at];
    }
    const needed = ({ output, point, sign }: Limit): number =>
      (sign * (now[output][sign > 0 ? "min" : "max"] - free[output][point])) / outputs[output].scale;
    let best = hessian.map(() => 0);
    const excess = (limit: Limit): number =>
      needed(limit) - limit.sign * inner(effects[limit.output][limit.point], best);
    const limits = near.filter((limit) => needed(limit) > -FAR);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const slacks = unique(limits.map(({ slack }) => slack));
      const only = (slack: number, value: number): number[] => slacks.map((other) => (other === slack ? value : 0));
      const found = solveQuadratic(
        [
          ...hessian.map((row) => row.concat(only(-1, 0))),
          ...slacks.map((slack) => [...costs.map(() => 0), ...only(slack, 1)]),
        ],
        costs.concat(only(-1, 0)),
        limits.map((limit): LowerBound => {
          const { output, point, sign, slack, give } = limit;
          return {
            terms: [...effects[output][point].map((effect) => sign * effect), ...only(slack, give)],
            min: needed(limit),
          };
        }),
      )?.x;
      if (!found) break;
      best = found.slice(0, hessian.length);
      const given = new Map(slacks.map((slack, at) => [slack, found[hessian.length + at]]));
      const broken = candidates.flatMap((group) => {
        const excesses = group.map(excess);
        const at = excesses.indexOf(Math.max(...excesses));
        const worst = group[at];
        const isBroken = excesses[at] > SLIGHT + worst.give * (given.get(worst.slack) ?? 0);
        return isBroken && !limits.includes(worst) ? [worst] : [];
      });
      if (broken.length === 0) break;
      limits.push(...broken);
    }
    near = limits.filter((limit) => excess(limit) > -SLIGHT);
    return best;
  };
}

/** Returns the function that takes the readings at each sample, and gives the inputs' moves. */
export function predictiveController(
  problem: PredictiveProblem,
): (now: Reading[], disturbances: MeasuredDisturbance[]) => number[] {
  const { responses, outputs, inputs } = problem;
  const horizon = responses[0][0].length - 1;
  const program = programOf(problem);
  const { points, blocks } = program;
  const plan = planner(outputs, program);
  /** By output: what the moves so far will do to it, from now on. */
  const predicted = outputs.map(() => new Float64Array(horizon + 1));
  const expect = (size: number, responseOf: (output: number) => Float64Array): void =>
    predicted.forEach((ahead, output) => {
      const response = responseOf(output);
      for (let at = 0; at <= horizon; at++) ahead[at] += size * response[at];
    });
  return (now, disturbances) => {
    for (const disturbance of disturbances) expect(disturbance.size, (output) => disturbance.responses[output]);
    const free = predicted.map((ahead, output) => points.map((point) => now[output].value + ahead[point] - ahead[0]));
    const best = plan(now, free);
    const moves = inputs.map(({ scale }, input) => scale * best[input * blocks]);
    for (const [input, move] of moves.entries()) expect(move, (output) => responses[output][input]);
    for (const ahead of predicted) ahead.copyWithin(0, 1);
    return moves;
  };
}
