/** The settings of a structure's inventory and quality controllers, as an engineer would enter them. */
import { tidy } from "../math/arithmetic.js";
import type { Holdup, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { figure, listOf } from "../plant/wording.js";
import type { Side } from "../structure/setpoints.js";
import { isQualityLoop } from "../structure/wiring.js";
import { type Controller, controlOf, trackingTimeOf } from "./controllers.js";
import { capacityText, type Sized } from "./holdup-sizes.js";
import { holdupOf, spanOf, USUAL_GAINS } from "./rules.js";
import { offsetFits } from "./swings.js";

/** Gains act on the setpoint less the measurement, so they are negative for an outflow. Unknown figures are left out. */
export interface LoopTuning {
  variable: string;
  valve: string;
  /** Which of the inventory's two setpoints it serves. Absent for a quality loop: one on a composition or a column's profile. */
  side?: Side;
  /** True for the controller of a bidirectional pair that waits behind a selector. */
  override: boolean;
  /** A direct-acting controller opens its valve as the measurement rises. */
  action: "direct" | "reverse";
  /** In per cent. */
  setpoint?: number;
  rule: Controller["rule"];
  tauC?: number;
  /** Valve opening (0 to 1) per metre of level, as in Zotică et al. (2022), Table C.3. */
  gainPerMetre?: number;
  /** Per cent of valve opening per per cent of the measurement, as a DCS takes it. */
  gainPercent?: number;
  /** Basis flow per per cent of the measurement: the gain where the controller sets a flow loop. */
  gainFlow?: number;
  /** Both are absent for P-only control. */
  integralTime?: number;
  trackingTime?: number;
  /** What the figures assume where the file is silent, and what to give instead. */
  hint?: string;
  /** For a controller that is reversed, or whose gain no plant could use. */
  warning?: string;
}

/** A pressure in per cent is a share of what the space holds, so it means nothing where that is only assumed. */
export const isUnscaled = ({ units }: Plant, { kind, volume, unit }: Holdup): boolean =>
  kind === "pressure" && volume === undefined && units[unit].dynamics?.gasResidence === undefined;

/** What the file lacks for a holdup's capacity; a vapour space or a junction has no key for it. */
export function missingSize({ units }: Plant, { unit, sizeKey, volume }: Holdup): string | undefined {
  const { name, dynamics } = units[unit];
  if (volume !== undefined) return undefined;
  if (!sizeKey) return dynamics?.gasResidence === undefined ? `the dynamics.gasResidence of ${name}` : undefined;
  return `the ${sizeKey} of ${name}`;
}

/** In per cent per per cent. Outside these, noise slams the valve, or the level is at a limit before the valve has moved. */
const ABSURD_GAINS = [0.1, 20];

/** The per cent in one unit of a controller's measurement. */
const perCentOf = ({ loop }: Controller): number => (loop.variable.kind === "composition" ? 100 : 1);

const percentGain = (controller: Controller): number =>
  (100 * controller.gain) / perCentOf(controller) / spanOf(controller.loop.flow, holdupOf(controller)?.throughput ?? 0);

/** What an engineer must know before entering a controller's settings. */
export function warningOf(plant: Plant, controller: Controller): string | undefined {
  const { loop, rule, reversed, tauC } = controller;
  const holdup = holdupOf(controller);
  if (reversed)
    return `The controller of ${loop.name} is reversed: it acts against the effect that ${loop.valve} has alone, since other loops turn that effect round. It runs away if one of them is in manual or at a limit.`;
  if (!holdup || rule === "nominal") return undefined;
  if (rule === "P-only" && !offsetFits(controller))
    return `With P-only control at this gain, ${loop.name} reaches a limit before ${loop.valve} is shut or fully open.`;
  const gain = Math.abs(percentGain(controller));
  const [least, most] = ABSURD_GAINS;
  if (gain <= most && (gain >= least || rule === "averaging" || rule === "frequency response")) return undefined;
  const { name, tuning } = plant.units[holdup.unit];
  const fault = gain > most ? "noise will drive the valve from end to end" : "the valve will hardly move";
  const usable = tidy((tauC * gain) / USUAL_GAINS[Number(gain > most)], 2);
  const remedy =
    tuning.tauC === undefined
      ? "No usual gain is stable here, so pair it otherwise."
      : `Give ${name} a tauC of ${figure(usable)} ${plant.spec.basis.time} or ${gain > most ? "more" : "less"}, or none.`;
  return `The gain of ${loop.name} is ${figure(tidy(gain, 3))} %/%, so ${fault}. ${remedy}`;
}

/** What the figures assume where the file is silent, and what to give instead. */
function hintOf({ plant, sizes }: Sized, { loop, rule }: Controller, holdup?: Holdup): string | undefined {
  if (rule === "nominal") return `${loop.valve} has no effect on ${loop.name}; pair it otherwise.`;
  const [size, isOpen] = [holdup && missingSize(plant, holdup), loop.flow.max === undefined];
  const missing = [size, isOpen && `the max of ${loop.valve}`];
  const assumed = [
    holdup && size && `100% of ${loop.name} is ${capacityText({ plant, sizes }, holdup)}`,
    isOpen && `${loop.valve} is half open`,
  ];
  const [give, assume] = [missing, assumed].map((texts) => listOf(texts.filter((text) => typeof text === "string")));
  const sentences = [
    !holdup &&
      `The gain of ${loop.name} is for a range of 0 to 100% on the simple model, so confirm it with a step test.`,
    give && `Give ${give}. The settings assume that ${assume}.`,
  ];
  return sentences.filter(Boolean).join(" ") || undefined;
}

export function loopTuning(sized: Sized, controller: Controller): LoopTuning {
  const { plant } = sized;
  const { loop, gain, rule } = controller;
  const holdup = holdupOf(controller);
  const height = holdup?.hasHeight && plant.units[holdup.unit].height;
  const known = (value: number): number | undefined =>
    rule !== "nominal" && Number.isFinite(value) ? tidy(value, 6) : undefined;
  const tuning: LoopTuning = {
    variable: loop.name,
    valve: loop.valve,
    side: controller.side,
    override: controller.override,
    action: gain < 0 ? "direct" : "reverse",
    setpoint: holdup && isUnscaled(plant, holdup) ? undefined : tidy(perCentOf(controller) * controller.setpoint, 6),
    rule,
    tauC: known(controller.tauC),
    gainPerMetre: height ? known(percentGain(controller) / height) : undefined,
    gainPercent: known(percentGain(controller)),
    gainFlow: known(gain / perCentOf(controller)),
    integralTime: known(controller.integralTime),
    trackingTime: known(trackingTimeOf(controller)),
    hint: hintOf(sized, controller, holdup),
    warning: warningOf(plant, controller),
  };
  return Object.fromEntries(Object.entries(tuning).filter(([, value]) => value !== undefined)) as LoopTuning;
}

/** The inventory loops, and then the quality loops. A bidirectional inventory has its high and then its low controller. */
export function tuningsOf(plant: Plant, structure: Structure): LoopTuning[] {
  const { controllers, sizes } = controlOf(plant, structure);
  const qualities = controllers.filter(({ loop, slave }) => isQualityLoop(loop) && slave === undefined);
  return [...controllers.filter(holdupOf), ...qualities].map((controller) => loopTuning({ plant, sizes }, controller));
}
