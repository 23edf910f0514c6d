/** Tunings for loops that cannot be taken on their own, from the linear balances. */
import { frequencyResponse, type LinearLoop } from "../balances/frequency-response.js";
import type { LinearModel } from "../balances/linear.js";
import { flowEquation, responseAt } from "../balances/steady-gain.js";
import { REALS } from "../math/arithmetic.js";
import { cached, groupBy, largest, memoised, sum } from "../math/collections.js";
import { type Complex, multiply, polar } from "../math/complex.js";
import { addTo, dot, type Sparse } from "../math/elimination.js";
import { strongParts } from "../math/graph.js";
import type { Flow } from "../model/plant.js";
import { tauCOf } from "../structure/influence.js";
import { isQualityLoop, type Loop, withFollowers } from "../structure/wiring.js";
import { frequenciesBetween, piLaw, shapeInTurn } from "./loop-shaping.js";
import {
  type Controller,
  heldInventory,
  holdupOf,
  SEPARATION,
  smoothTauC,
  standIn,
  type TuningContext,
  type UntunedController,
  usualTauC,
} from "./rules.js";

/** A slope below this share of a direct valve's is rounding noise. */
const NO_SLOPE = 1e-9;
/** The most loops that are tuned against each other, since the work grows with the cube of their number. */
const MOST_INTERACTING = 200;

export interface Slopes {
  /** By flow: the rate at which one unit of its mass moves the loop's inventory. */
  of(loop: Loop): Sparse;
  /** By flow: the mass that moves with one basis unit through the valve, in it and in the flows in ratio to it. */
  movedBy(flow: Flow): Sparse;
  /** The rate at which one basis unit through the valve moves the loop's inventory at once. */
  between(loop: Loop, flow: Flow): number;
}

export function slopesOf({ plant, judgement: { wiring }, model }: TuningContext): Slopes {
  const rows = new Map(model.states.map(({ column, row }) => [column, row]));
  const [ofLoops, ofFlows] = [new Map<string, Sparse>(), new Map<Flow, Sparse>()];
  const along = (row: Sparse, moves: Sparse): number => {
    let total = 0;
    moves.forEach((by, id) => {
      total += by * (row.get(id) ?? 0);
    });
    return total;
  };
  const of = (loop: Loop): Sparse =>
    cached(ofLoops, loop.name, () => {
      const rate: Sparse = new Map();
      model.sensor(loop).forEach((weight, state) => {
        rows.get(state)?.forEach((slope, column) => {
          if (column < plant.flows.length) addTo(REALS, rate, column, weight * slope);
        });
      });
      return rate;
    });
  const movedBy = (flow: Flow): Sparse =>
    cached(ofFlows, flow, () => {
      const moves: Sparse = new Map().set(flow.id, model.balances.massPerAmount[flow.id]);
      for (const follower of withFollowers(wiring, flow).slice(1))
        moves.set(follower.id, -along(flowEquation(model, follower, wiring.roles[follower.id]), moves));
      return moves;
    });
  return { of, movedBy, between: (loop, flow) => along(of(loop), movedBy(flow)) };
}

/**
 * Where a feed divides between phases, each loop's valve can upset the next, round a circle, with a gain far above 1.
 * Each keeps its rule's settings while those are robust with the earlier ones closed; otherwise it is slowed down.
 */
export function detunedForInteraction(
  { sizes }: TuningContext,
  slopes: Slopes,
  controllers: Controller[],
): Controller[] {
  const movers = new Map<number, number[]>();
  controllers.forEach(({ loop }, at) => {
    for (const id of slopes.movedBy(loop.flow).keys()) cached(movers, id, () => []).push(at);
  });
  const upsetBy = controllers.map((controller) => {
    const noise = (NO_SLOPE * 100) / sizes.capacity(heldInventory(controller));
    return [...slopes.of(controller.loop).keys()]
      .flatMap((id) => movers.get(id) ?? [])
      .filter((other) => Math.abs(slopes.between(controller.loop, controllers[other].loop.flow)) > noise);
  });
  const labels = strongParts(upsetBy);
  return [...groupBy(controllers.keys(), (at) => labels[at]).values()].flatMap((places) => {
    const circle = places.map((at) => controllers[at]);
    if (circle.length === 1 || circle.length > MOST_INTERACTING) return circle;
    const times = circle.map(({ tauC }) => tauC);
    const frequencies = frequenciesBetween(1e-5 / Math.max(...times), 10 / Math.min(...times));
    const matrix = circle.map((row) =>
      circle.map(({ loop: { flow } }) => ({
        slope: slopes.between(row.loop, flow),
        delay: flow.from === holdupOf(row)?.id ? 0 : flow.delay,
      })),
    );
    const found = shapeInTurn(
      frequencies,
      frequencies.map((frequency) =>
        matrix.map((row) => row.map(({ slope, delay }) => polar(slope / frequency, -Math.PI / 2 - frequency * delay))),
      ),
      circle.map((preferred) => ({
        preferred,
        quickest: preferred.tauC,
        fastest: () => preferred.tauC,
        largestGain: Infinity,
        filter: 0,
      })),
    );
    return circle.map((controller, at): Controller => {
      const settings = found[at] ?? controller;
      if (settings === controller) return controller;
      const isReversed = settings.gain * controller.gain < 0;
      return { ...controller, ...settings, rule: "frequency response", ...(isReversed && { reversed: true }) };
    });
  });
}

/** Positive where a controller opens its valve the way that at first lessens the error; zero with no such first effect. */
function firstEffect({ plant, judgement, model }: TuningContext, { loop, gain }: Controller, quickest: number): number {
  const atFirst = responseAt(plant, model, judgement.wiring, 1 / quickest, () => false);
  return gain * dot(REALS, model.sensor(loop), atFirst(loop));
}

/** A quality loop is of no use if it acts against its valve's first effect, and must wait this many times its usual time for the last. */
const ENDLESS = 100;
/** Nor is so slow a loop on a profile, if its gain moves the valve by less than this share before the column breaks through. */
const LEAST_REACH = 0.05;

/** The linear balances count mass, and a controller counts the plant's own amounts. */
export const inMass = ({ balances }: LinearModel, value: Complex, { id }: Flow): Complex =>
  multiply(value, [balances.massPerAmount[id], 0]);

export const closedLaw = (model: LinearModel, controller: Controller): LinearLoop & { law(at: number): Complex } => ({
  flow: controller.loop.flow,
  sensor: model.sensor(controller.loop),
  law: (frequency) => inMass(model, piLaw(controller, frequency), controller.loop.flow),
});

/** The attempts to tune one structure often differ only in how they go on from the same closed loops. */
const knownGains = memoised((_: TuningContext) => new Map<string, { labels: string[]; gains: Complex[][][] }>());

/** By frequency: the gains from the open loops' valves (columns) to their measurements (rows). */
function gainsOf(
  context: TuningContext,
  closed: Controller[],
  open: UntunedController[],
  frequencies: number[],
): Complex[][][] {
  const { plant, judgement, model } = context;
  const labelOf = ({ loop }: UntunedController): string => `${loop.flow.id} ${loop.name}`;
  const key = JSON.stringify([
    closed.map((one) => [labelOf(one), one.gain, one.integralTime]),
    open.map(labelOf).sort(),
    frequencies,
  ]);
  const { labels, gains } = cached(knownGains(context), key, () => {
    const laws = closed.map((one) => closedLaw(model, one));
    const linear = ({ loop }: UntunedController) => ({ flow: loop.flow, sensor: model.sensor(loop) });
    const response = frequencyResponse(plant, model, judgement.wiring, laws, open.map(linear));
    return { labels: open.map(labelOf), gains: frequencies.map(response) };
  });
  const places = open.map((one) => labels.indexOf(labelOf(one)));
  return gains.map((matrix) =>
    places.map((row) => places.map((column, at) => inMass(model, matrix[row][column], open[at].loop.flow))),
  );
}

/** Tunes the open loops in their order, on the whole plant's response with the closed ones in automatic. */
export function byResponse(
  context: TuningContext,
  closed: Controller[],
  open: UntunedController[],
  slowdown: number,
): Controller[] {
  if (open.length === 0) return [];
  const { plant, judgement, model } = context;
  const { holdups, point } = model.balances;
  // Nothing is much slower than the whole plant's content leaving by its smallest stream.
  const quickest = 1 / largest([...plant.holdups, ...closed].map(({ tauC }) => 1 / tauC));
  const slowest = Math.max(
    sum(holdups.map(({ capacity }) => capacity)) * largest(point.massFlows.map((flow) => (flow > 0 ? 1 / flow : 0))),
    sum(plant.flows.map(({ delay }) => delay)) + sum(plant.holdups.map(({ tauC }) => tauC)),
  );
  const chain = largest(open.map(({ loop }) => judgement.paths.get(loop)?.through.length ?? 0));
  const frequencies = frequenciesBetween(Math.max(1e-3 / slowest, 1e-9 / quickest), 10 / quickest, chain);
  const gains = gainsOf(context, closed, open, frequencies);
  const speeds = new Map<Loop, number>(closed.map(({ loop, tauC }) => [loop, tauC]));
  const atFirst = responseAt(plant, model, judgement.wiring, 1 / quickest, (loop) => speeds.has(loop));
  const found = shapeInTurn(
    frequencies,
    gains,
    open.map((untuned) => {
      const { loop, setpoint, filter } = untuned;
      const holdup = holdupOf(untuned);
      // The valve's whole nominal flow for 10 points of a level or a profile, or for a fifth of any other setpoint.
      const band = holdup || loop.variable.kind === "profile" ? 10 : setpoint / 5;
      return {
        filter,
        quickest: tauCOf(plant, loop.variable),
        largestGain: loop.flow.nominal / band || Number.POSITIVE_INFINITY,
        drifts: loop.variable.kind === "profile",
        isInverse: ({ gain }) => isQualityLoop(loop) && gain * dot(REALS, model.sensor(loop), atFirst(loop)) < -1e-6,
        fastest(earlier) {
          const speedOf = (inner: Loop): number =>
            speeds.get(inner) ?? earlier[open.findIndex((other) => other.loop === inner)]?.tauC ?? 0;
          const inner = largest((judgement.paths.get(loop)?.through ?? []).map(speedOf));
          return Math.max(slowdown * usualTauC(plant, loop), smoothTauC(context, untuned), SEPARATION * inner);
        },
      };
    }),
  );
  return open.map((untuned, at) => {
    const shaped = found[at];
    if (!shaped) return standIn(context, untuned);
    const { turned, ...settings } = shaped;
    const controller: Controller = { ...untuned, ...settings, rule: "frequency response" };
    const isSlow = isQualityLoop(untuned.loop) && settings.tauC > ENDLESS * usualTauC(plant, untuned.loop);
    const isWeak =
      untuned.loop.variable.kind === "profile" &&
      50 * Math.abs(settings.gain) < LEAST_REACH * untuned.loop.flow.nominal;
    // Reflux and boilup move a profile within minutes, so a loop that works by way of a recycle is too late.
    const isDirect = untuned.loop.variable.kind === "profile" && untuned.loop.flow.input !== undefined;
    const effect = turned || isSlow || isDirect ? firstEffect(context, controller, quickest) : 1;
    return {
      ...controller,
      ...(((turned && effect <= 0) || (isDirect && effect < 0)) && { reversed: true }),
      ...(isSlow && (effect < 0 || isWeak) && { feeble: true }),
    };
  });
}
