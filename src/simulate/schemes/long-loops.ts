/** Tunings for the loop that the feed serves (Aske and Skogestad 2009, Dynamic degrees of freedom, Section 3). */
import { tauCOf } from "../../check/influence.js";
import type { Controller } from "../../design/controllers.js";
import { isAveraging } from "../../design/holdup-sizes.js";
import { frequenciesBetween, type Settings, shapeInTurn } from "../../design/loop-shaping.js";
import { averaging, holdupOf, QUALITY_SLOWDOWN } from "../../design/tuning-rules.js";
import { gainAt, linearSystem } from "../../math/ode/linear-system.js";
import type { Commissioned } from "../closed-loop.js";
import type { Output } from "../model.js";
import {
  type Assemble,
  demandOf,
  normalOperation,
  type StepResponse,
  settledResponse,
  timeScales,
  timeToReach,
} from "./step-tests.js";

/** Smooth tuning: tauC is this many effective delays. */
const SMOOTH = 3;
/** The effective delay counts as at least this share of the lag, which keeps a near first-order loop gentle. */
const LEAST_DELAY = 0.1;
/** With this share of the final change there at once, there is no effective delay. */
const AT_ONCE = 0.3;

/**
 * SIMC from a step response. A first-order lag with a delay is fitted through the points at 28% and 63%, which it
 * reaches a third of the lag and a whole lag after the delay.
 */
export function flowLoopSettings({ times, series: [flow] }: StepResponse, filter: number): Settings {
  const gain = flow[flow.length - 1];
  // A flow loop's usual settings: the only lag is that of the measurement.
  if (flow[0] / gain >= AT_ONCE) return { gain: 1 / (2 * flow[0]), integralTime: filter, tauC: 2 * filter };
  const [early, late] = [1 / 3, 1].map((lags) => timeToReach(times, flow, 1 - Math.exp(-lags)));
  const lag = Math.max(filter, Math.min(late, 1.5 * (late - early)));
  const delay = Math.max(late - lag + filter, LEAST_DELAY * lag);
  const tauC = SMOOTH * delay;
  return { gain: lag / (gain * (tauC + delay)), integralTime: Math.min(lag, 4 * (tauC + delay)), tauC };
}

/** The tauC that a lost task would have with a valve of its own. */
function ownSpeed(control: Commissioned, controller: Controller): number {
  const holdup = holdupOf(controller);
  if (!holdup) return QUALITY_SLOWDOWN * tauCOf(control.plant, controller.loop.variable);
  const smooth = isAveraging(control.plant, holdup) ? averaging(control, holdup, controller.setpoint).tauC : 0;
  return Math.max(holdup.tauC, smooth || 0);
}

/** Tunes one loop anew, with all the others closed. The rule's settings are kept only if they are robust. */
export function retuned(control: Commissioned, controller: Controller, assemble: Assemble): Controller {
  const { loop, filter } = controller;
  const closed = normalOperation(control, assemble);
  const input = demandOf(closed, loop.flow);
  const measured = closed.outputs.find(({ name }) => name === loop.name) as Output;
  const system = linearSystem(closed.signals, [input], [measured.signal]);
  const isFlow = loop.variable.kind === "flow";
  const response = isFlow ? settledResponse(control, system, input, closed.valves[loop.flow.id].scale) : undefined;
  if (isFlow && !response) return controller;

  const isLong = control.judgement.longLoops.includes(loop);
  const preferred = response ? flowLoopSettings(response, filter) : isLong ? undefined : controller;
  const quickest = preferred?.tauC ?? tauCOf(control.plant, loop.variable);
  const fastest = preferred ? quickest : ownSpeed(control, controller);
  const slowest = Math.max(response?.settling ?? 0, timeScales(control).patience, controller.tauC);
  const frequencies = frequenciesBetween(1e-3 / slowest, 20 / Math.min(quickest, filter || quickest));
  const [found] = shapeInTurn(
    frequencies,
    frequencies.map((frequency) => [[gainAt(system, input, frequency)]]),
    [{ preferred, quickest, fastest: () => fastest, largestGain: Number.POSITIVE_INFINITY, filter }],
  );
  if (!found || found === controller) return controller;
  return { ...controller, ...found, rule: found === preferred ? "SIMC" : "frequency response" };
}
