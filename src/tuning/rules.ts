/** The tuning rules for an inventory loop that can be taken on its own. */

import type { LinearModel } from "../balances/linear.js";
import { measurement } from "../balances/measure.js";
import type { Judgement } from "../check/judge.js";
import { tidy } from "../math/arithmetic.js";
import type { Dynamics } from "../model/balances.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { tauCOf } from "../structure/influence.js";
import type { Side } from "../structure/setpoints.js";
import { isAveraging } from "../structure/setpoints.js";
import type { Takeover } from "../structure/takeover.js";
import type { Controlled } from "../structure/variables.js";
import { isQualityLoop, type Loop } from "../structure/wiring.js";
import type { PiSettings } from "./loop-shaping.js";

/** A loop that works through others is at least this much slower than they are. */
export const SEPARATION = 4;
/** Compositions are analysed and change slowly, so their loops are at least this much slower than tauC. */
const QUALITY_SLOWDOWN = 10;

/** In per cent of opening per per cent of level: what a valve and a noisy transmitter can take. */
export const USUAL_GAINS = [0.5, 10] as const;
/** A chosen gain moves the valve by the whole throughput within this many points of level, or before the nearer limit. */
const WIDEST_BAND = 25;
/** In minutes. A valve and a transmitter take a few seconds themselves. */
const QUICKEST = 0.1;

/** The flow at full opening. A valve with no max is taken as half open, at `otherwise` if it is shut. */
export const spanOf = ({ max, nominal }: Flow, otherwise: number): number => max ?? 2 * (nominal || otherwise || 1);

/** The gain is in basis flow per unit of the measurement. */
export interface Controller extends PiSettings {
  loop: Loop & { flow: Flow };
  /** For an inventory. */
  side?: Side;
  setpoint: number;
  /** True for a backup or an override, which does not act in normal operation; `takeover` then says which. */
  override: boolean;
  takeover?: Takeover;
  /** Where its measurement stands in normal running, if that is no inventory and is not at the setpoint. */
  start?: number;
  /** For a master: the variable whose setpoint it moves. Its gain is in the units of that setpoint. */
  slave?: string;
  /** Set for a further controller with the same setpoint as the variable's loop. */
  parallel?: true;
  /** "nominal": the valve has no effect on the variable, so the settings are stand-ins. "MPC": they are unused. */
  rule: "SIMC" | "averaging" | "P-only" | "frequency response" | "nominal" | "MPC";
  /** The lag of the measurement; only a flow has one. */
  filter: number;
  /** Set where it acts against the effect that its valve has with the other such loops in manual. */
  reversed?: true;
}

export type UntunedController = Omit<Controller, keyof PiSettings | "rule">;

export interface TuningContext {
  plant: Plant;
  structure: Structure;
  judgement: Judgement;
  sizes: Dynamics;
  model: LinearModel;
}

export const holdupOf = ({ loop }: UntunedController): Holdup | undefined =>
  loop.variable.kind === "inventory" ? loop.variable.holdup : undefined;

/** An inventory may be held through the compositions, but a composition or a profile has nothing to work through. */
export const isReversedQuality = ({ reversed, loop }: Controller): boolean => reversed === true && isQualityLoop(loop);

/** For a controller that is known to be an inventory's. */
export const heldInventory = (controller: UntunedController): Holdup => holdupOf(controller) as Holdup;

/** The points from the setpoint to the nearer limit. */
const roomOf = ({ levels }: Holdup, setpoint: number): number =>
  Math.max(1, Math.min(setpoint - levels.min, levels.max - setpoint));

/** Eq. 3 of Zotică et al. (2022): the time in which the largest disturbance uses up the allowed change of level. */
function averaging(
  { plant, sizes }: Pick<TuningContext, "plant" | "sizes">,
  holdup: Holdup,
  setpoint: number,
): { tauC: number; integralTime: number } {
  const change = plant.units[holdup.unit].tuning.flowChange ?? { share: 1 };
  const perCent = sizes.capacity(holdup) / 100;
  const tauC =
    (roomOf(holdup, setpoint) * perCent) / ("flow" in change ? change.flow : change.share * holdup.throughput);
  // A shorter integral time than 4 tauC would give slow oscillations.
  return { tauC, integralTime: 4 * Math.max(tauC, (setpoint * perCent) / holdup.throughput) };
}

/** The lag of a measurement. */
export const filterOf = (plant: Plant, variable: Controlled): number =>
  variable.kind === "flow" ? tauCOf(plant, variable) / 10 : 0;

/** The shortest tauC for a loop that is tuned by its response. */
export const usualTauC = (plant: Plant, loop: Loop): number =>
  tauCOf(plant, loop.variable) * (isQualityLoop(loop) ? QUALITY_SLOWDOWN : 1);

/** The tauC that an averaging level asks for, and 0 for any other variable. */
export function smoothTauC(context: Pick<TuningContext, "plant" | "sizes">, untuned: UntunedController): number {
  const holdup = holdupOf(untuned);
  return holdup && isAveraging(context.plant, holdup) ? averaging(context, holdup, untuned.setpoint).tauC || 0 : 0;
}

/** A loop's controller, at the setpoint of normal running. */
export function untunedOf(
  { plant, sizes, model }: TuningContext,
  loop: Controller["loop"],
  side?: Side,
): UntunedController {
  const { variable } = loop;
  const setpoint =
    variable.kind === "inventory"
      ? tidy(100 * sizes.fill(variable.holdup), 14)
      : model.tangent(measurement(model.balances, plant, variable)).value;
  return { loop, side, setpoint, override: false, filter: filterOf(plant, variable) };
}

/** Whether a loop is to be as quick as its valve allows, as usual, or slow beside the loops that it works through. */
export type Pace = "quick" | "usual" | "slow";

/** The file's tauC, or else the one that gives a usual gain. That follows the residence time, as in Eq. 3. */
function tauCFor(
  { plant, sizes, structure }: TuningContext,
  untuned: UntunedController,
  slope: number,
  delay: number,
  pace: Pace,
): number {
  const holdup = heldInventory(untuned);
  const slowdown = pace === "slow" ? SEPARATION : 1;
  if (plant.units[holdup.unit].tuning.tauC !== undefined) return slowdown * Math.max(holdup.tauC, delay);
  const [slowest, quickest] = USUAL_GAINS.map(
    (gain) => 100 / (gain * Math.abs(slope) * spanOf(untuned.loop.flow, holdup.throughput)),
  );
  // One controller of a pair must have done its work before the other's setpoint is reached.
  const gap = structure.bidirectional ? Math.max(1, holdup.levels.high - holdup.levels.low) : Infinity;
  const band = Math.min(WIDEST_BAND, gap, roomOf(holdup, untuned.setpoint));
  const usual =
    pace === "quick" || holdup.throughput === 0 ? 0 : (band * sizes.capacity(holdup)) / 100 / holdup.throughput;
  const time = Math.min(slowest, slowdown * Math.max(quickest, usual));
  return Math.max(time - delay, slowdown * Math.max(delay, QUICKEST * plant.spec.minute));
}

/** SIMC for an integrating process with a delay (Skogestad 2003), or the averaging rule where that is slower. */
export function byRule(context: TuningContext, untuned: UntunedController, slope: number, pace: Pace): Controller {
  const holdup = heldInventory(untuned);
  const delay = untuned.side === "high" ? untuned.loop.flow.delay : 0;
  const averages = isAveraging(context.plant, holdup) && holdup.throughput > 0;
  const tauC = tauCFor(context, untuned, slope, delay, averages && pace === "usual" ? "quick" : pace);
  const smooth = averages && averaging(context, holdup, untuned.setpoint);
  return smooth && smooth.tauC > tauC + delay
    ? { ...untuned, ...smooth, rule: "averaging", gain: 1 / (slope * smooth.tauC) }
    : { ...untuned, rule: "SIMC", tauC, gain: 1 / (slope * (tauC + delay)), integralTime: 4 * (tauC + delay) };
}

/** The slope if the inventory's throughput follows the valve in proportion. */
export function passedOnSlope({ sizes }: TuningContext, untuned: UntunedController): number {
  const holdup = heldInventory(untuned);
  const share = holdup.throughput / untuned.loop.flow.nominal;
  return ((untuned.side === "high" ? 100 : -100) / sizes.capacity(holdup)) * (share > 0 && share < 1e9 ? share : 1);
}

export function standIn(context: TuningContext, untuned: UntunedController): Controller {
  if (holdupOf(untuned))
    return { ...byRule(context, untuned, passedOnSlope(context, untuned), "slow"), rule: "nominal" };
  const tauC = QUALITY_SLOWDOWN * tauCOf(context.plant, untuned.loop.variable);
  const gain = (0.1 * untuned.loop.flow.nominal) / (untuned.setpoint || 1) || 1;
  return { ...untuned, rule: "nominal", gain, integralTime: tauC, tauC };
}
