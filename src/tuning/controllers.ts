/** Every controller of a structure, tuned. The table of tunings and the simulator both read these. */

import { balancesOf } from "../balances/equations.js";
import { hasNoCurves, type LinearModel, linearise, realModel } from "../balances/linear.js";
import { isSound, type Judgement, judge } from "../check/judge.js";
import { unique } from "../math/collections.js";
import type { Dynamics } from "../model/balances.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { endsOf } from "../plant/topology.js";
import { setpointSides } from "../structure/setpoints.js";
import { isModelled, type Loop, type Wiring } from "../structure/wiring.js";
import { chainsOf, mastersOf, withoutMasters } from "./cascades.js";
import { withFurtherValves } from "./further-valves.js";
import { holdupSizes } from "./holdup-sizes.js";
import { byResponse, detunedForInteraction, type Slopes, slopesOf } from "./interacting-loops.js";
import type { PiSettings } from "./loop-shaping.js";
import { withMeters } from "./meters.js";
import { dampingOf, type Modes, modesOf } from "./modes.js";
import {
  byRule,
  type Controller,
  holdupOf,
  isReversedQuality,
  type Pace,
  type TuningContext,
  type UntunedController,
  untunedOf,
} from "./rules.js";
import { amplifies, isProportional, type Passage, passagesOf, withoutIntegral } from "./swings.js";

export type { Controller } from "./rules.js";

export interface Control {
  wiring: Wiring;
  sizes: Dynamics;
  /** The plant as the tuning saw it. */
  model: LinearModel;
  controllers: Controller[];
  /** Of normal operation, as first tuned. Worked out on first use. */
  modes(): Modes;
}

/** Anti-windup tracks at half the integral time (Zotică et al. 2022, Table C.3). */
export const trackingTimeOf = ({ integralTime }: PiSettings): number => integralTime / 2;

/** One way to tune the loops together. */
interface Attempt {
  /** The factor on the integral time of the loops that pass swings on. */
  integral: number;
  pace: Pace;
  /** The factor on the closed-loop time constant of the loops that are tuned by their response. */
  slowdown: number;
  /** Whether the inventories that no rule can tune are closed after the compositions, and so work through them. */
  inventoriesLast?: true;
}

/** The later ones are what an engineer would try on a plant that swings, and are used only if the first leaves it so. */
const ATTEMPTS: Attempt[] = [
  { integral: 1, pace: "usual", slowdown: 1 },
  { integral: 1, pace: "usual", slowdown: 1, inventoriesLast: true },
  { integral: 8, pace: "usual", slowdown: 1 },
  { integral: 8, pace: "quick", slowdown: 8 },
];
/** The least damping ratio that is accepted: a swing then halves in about one period. */
const LEAST_DAMPING = 0.1;

/** Tuned by rule, if the valve is on the inventory's own boundary and moves it the expected way. */
function direct(
  context: TuningContext,
  slopes: Slopes,
  untuned: UntunedController,
  pace: Pace,
): Controller | undefined {
  const holdup = holdupOf(untuned);
  if (!holdup || !endsOf(untuned.loop.flow).includes(holdup.id)) return undefined;
  const slope = slopes.between(untuned.loop, untuned.loop.flow);
  const share = (slope * context.sizes.capacity(holdup)) / (untuned.side === "high" ? 100 : -100);
  return share > 1e-6 ? byRule(context, untuned, slope, pace) : undefined;
}

/** The controllers of normal operation. `untuned` is in the order of closing. */
function tuned(
  context: TuningContext,
  slopes: Slopes,
  passages: Map<Loop, Passage>,
  untuned: UntunedController[],
  attempt: Attempt,
): Controller[] {
  const { longLoops, paths } = context.judgement;
  const long = new Set(longLoops);
  // A long loop can be no quicker than the loops that it works through.
  const inner = new Set(longLoops.flatMap((loop) => paths.get(loop)?.through ?? []));
  const [own, open]: [Controller[], UntunedController[]] = [[], []];
  for (const one of untuned) {
    const pace = long.has(one.loop) ? "slow" : inner.has(one.loop) ? "quick" : attempt.pace;
    const controller = direct(context, slopes, one, pace);
    const passage = passages.get(one.loop);
    if (!controller) open.push(one);
    else if (isProportional(context, controller, passage)) own.push(withoutIntegral(controller));
    else
      own.push({ ...controller, integralTime: controller.integralTime * (amplifies(passage) ? attempt.integral : 1) });
  }
  if (attempt.inventoriesLast) open.sort((a, b) => Number(a.side !== undefined) - Number(b.side !== undefined));
  const closed = detunedForInteraction(context, slopes, own);
  return [...closed, ...byResponse(context, closed, open, attempt.slowdown)];
}

type Tuned = Pick<Control, "controllers" | "modes">;

/** From 0, for unstable, to 2, for well damped. No damping makes up for a quality loop that is reversed. */
function gradeOf({ controllers, modes }: Tuned): number {
  const damping = Math.min(1, dampingOf(modes()) / LEAST_DAMPING);
  return damping <= 0 ? 0 : damping + Number(!controllers.some(isReversedQuality));
}

function improved(first: Tuned, tunedBy: (attempt: Attempt) => Tuned): Tuned {
  const shaped = first.controllers.filter(({ rule }) => rule === "frequency response");
  const hasOrder = shaped.some(({ side }) => side) && shaped.some(({ side }) => !side);
  let best = first;
  for (const attempt of ATTEMPTS.slice(1)) {
    // Only another order of closing can spare a stable plant a reversal.
    if (attempt.inventoriesLast ? !hasOrder || gradeOf(best) === 2 : dampingOf(best.modes()) >= LEAST_DAMPING) continue;
    const next = tunedBy(attempt);
    if (gradeOf(next) > gradeOf(best)) best = next;
  }
  return best;
}

/** Tanks of stated volume with a valve on every flow are linear at any level, so they need no model of their own. */
function modelOf(plant: Plant, { roles }: Wiring, sizes: Dynamics): LinearModel {
  const mayShare =
    plant.components.length === 1 &&
    plant.holdups.every(({ volume }) => volume !== undefined) &&
    roles.every(({ kind }) => kind !== "free");
  return mayShare && hasNoCurves(realModel(plant)) ? realModel(plant) : linearise(plant, balancesOf(plant, sizes));
}

/** An inventory's loop is, unless it works through a quality loop. */
export const isClosedFirst = ({ paths }: Judgement, loop: Loop): boolean =>
  [loop, ...(paths.get(loop)?.through ?? [])].every(({ variable }) => variable.kind === "inventory");

export function controlOf(plant: Plant, structure: Structure, whole: Judgement = judge(plant, structure)): Control {
  const chains = chainsOf(whole.wiring);
  const judgement = chains.length > 0 ? judge(plant, withoutMasters(structure, whole.wiring)) : whole;
  const { wiring, order } = judgement;
  const sides = setpointSides(plant, wiring);
  const sizes = holdupSizes(plant, sides, structure.bidirectional ?? false);
  const model = withMeters(plant, modelOf(plant, wiring, sizes), whole.wiring);
  const context: TuningContext = { plant, structure, judgement, sizes, model };
  const [slopes, passages] = [slopesOf(context), passagesOf(plant, wiring)];

  const active = wiring.loops.filter(isModelled);
  const isFirst = (loop: Loop): boolean => isClosedFirst(judgement, loop);
  // Inventories come first, so that the recycles are closed when a composition's loop is tuned.
  const loops = unique([...order, ...active]);
  const closing = [...loops.filter(isFirst), ...loops.filter((loop) => !isFirst(loop))];
  const untuned = (closing as Controller["loop"][]).map((loop) =>
    untunedOf(context, loop, loop.variable.kind === "inventory" ? sides[loop.variable.holdup.id] : undefined),
  );

  const tunedBy = (attempt: Attempt): Tuned => {
    const inner = tuned(context, slopes, passages, untuned, attempt);
    const controllers = [...mastersOf(context, chains, inner), ...inner];
    let known: Modes | undefined;
    return { controllers, modes: () => (known ??= modesOf(plant, { model, wiring, controllers })) };
  };
  const first = tunedBy(ATTEMPTS[0]);
  const interact = first.controllers.some(
    ({ loop, rule }) => rule === "frequency response" || passages.get(loop)?.returns,
  );
  const { controllers, modes } = interact && isSound(judgement.verdict) ? improved(first, tunedBy) : first;
  const byLoop = new Map<Loop, Controller>(controllers.map((one) => [one.loop, one]));
  const normal = [...controllers.filter(({ slave }) => slave), ...active.map((loop) => byLoop.get(loop) as Controller)];
  const all = withFurtherValves(context, (one) => direct(context, slopes, one, "usual"), normal);
  return { wiring: whole.wiring, sizes, model, modes, controllers: all };
}
