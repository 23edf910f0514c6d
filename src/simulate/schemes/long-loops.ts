/** Tunings for the loop that the feed serves (Aske and Skogestad 2009, Dynamic degrees of freedom, Section 3). */

import { range } from "../../math/collections.js";
import { type Complex, divide, magnitude, phase } from "../../math/complex.js";
import { gainAt, linearSystem } from "../../math/ode/linear-system.js";
import { tauCOf } from "../../structure/influence.js";
import type { Controller } from "../../tuning/controllers.js";
import { frequenciesBetween, marginOf, type PiSettings, shapeInTurn } from "../../tuning/loop-shaping.js";
import { smoothTauC, usualTauC } from "../../tuning/rules.js";
import type { Commissioned, Output } from "../model.js";
import { demandOf } from "../valves.js";
import { normalOperation, type StepResponse, settledResponse, timeScales, timeToReach } from "./step-tests.js";

/** Smooth tuning: tauC is this many effective delays. */
const SMOOTH = 3;
/** The effective delay counts as at least this share of the lag, which keeps a near first-order loop gentle. */
const LEAST_DELAY = 0.1;
/** With this share of the final change there at once, there is no effective delay. */
const AT_ONCE = 0.3;
const HALVINGS = 4;
/** Distances from −1: the inverses of the peak sensitivity. */
const [POOR, ROBUST] = [0.3, 0.6];
const MOST_DETUNINGS = 40;

/**
 * SIMC from a step response. A first-order lag with a delay is fitted through the points at 28% and 63%, which it
 * reaches a third of the lag and a whole lag after the delay.
 */
export function flowLoopSettings({ times, series: [flow] }: StepResponse, filter: number): PiSettings {
  const gain = flow[flow.length - 1];
  // A flow loop's usual settings: the only lag is that of the measurement.
  if (flow[0] / gain >= AT_ONCE) return { gain: 1 / (2 * flow[0]), integralTime: filter, tauC: 2 * filter };
  const [early, late] = [1 / 3, 1].map((lags) => timeToReach(times, flow, 1 - Math.exp(-lags)));
  const lag = Math.max(filter, Math.min(late, 1.5 * (late - early)));
  const delay = Math.max(late - lag + filter, LEAST_DELAY * lag);
  const tauC = SMOOTH * delay;
  return { gain: lag / (gain * (tauC + delay)), integralTime: Math.min(lag, 4 * (tauC + delay)), tauC };
}

interface Point {
  frequency: number;
  gain: Complex;
}

/** A chain of level loops winds the curve round so fast that a coarse grid miscounts its turns, so it is halved there. */
function nyquistCurve(frequencies: number[], gainOf: (frequency: number) => Complex): Point[] {
  const pointAt = (frequency: number): Point => ({ frequency, gain: gainOf(frequency) });
  const grid = frequencies.map(pointAt);
  // Against the lowest frequency, even an integrator has no gain left to speak of below this.
  const floor = 1e-3 * magnitude(grid[0].gain) * (frequencies[0] / frequencies[frequencies.length - 1]);
  const upTo = (from: Point, to: Point, halvings: number): Point[] => {
    const isSmooth = Math.abs(phase(divide(to.gain, from.gain))) < 0.5;
    if (halvings === 0 || magnitude(from.gain) < floor || (isSmooth && halvings < HALVINGS)) return [to];
    const middle = pointAt(Math.sqrt(from.frequency * to.frequency));
    return [...upTo(from, middle, halvings - 1), ...upTo(middle, to, halvings - 1)];
  };
  return [grid[0], ...grid.slice(1).flatMap((point, at) => upTo(grid[at], point, HALVINGS))];
}

/** Tunes one loop anew, with all the others closed. The rule's settings are kept only if they are robust. */
export function retuned(control: Commissioned, controller: Controller): Controller {
  const { loop, filter } = controller;
  const closed = normalOperation(control);
  const input = demandOf(closed, loop.flow);
  const measured = closed.outputs.find(({ name }) => name === loop.name) as Output;
  const system = linearSystem(closed.signals, [input], [measured.signal]);
  const isFlow = loop.variable.kind === "flow";
  const response = isFlow ? settledResponse(control, system, input, closed.valves[loop.flow.id].scale) : undefined;
  if (isFlow && !response) return controller;

  const isLong = control.judgement.longLoops.includes(loop);
  const preferred = response ? flowLoopSettings(response, filter) : isLong ? undefined : controller;
  const quickest = preferred?.tauC ?? tauCOf(control.plant, loop.variable);
  const fastest = preferred ? quickest : Math.max(usualTauC(control.plant, loop), smoothTauC(control, controller));
  const slowest = Math.max(response?.settling ?? 0, timeScales(control).patience, controller.tauC);
  const curve = nyquistCurve(
    frequenciesBetween(1e-3 / slowest, 20 / Math.min(quickest, filter || quickest)),
    (frequency) => gainAt(system, input, frequency),
  );
  const frequencies = curve.map(({ frequency }) => frequency);
  const sensed = curve.map(({ frequency, gain }) => divide(gain, [1, frequency * filter]));
  const [found] = shapeInTurn(
    frequencies,
    curve.map(({ gain }) => [[gain]]),
    [{ preferred, quickest, fastest: () => fastest, largestGain: Number.POSITIVE_INFINITY, filter }],
  );
  if (!found || found === controller) return controller;
  // The search has no gain low enough for a plant with a strong resonance.
  if (response && preferred && marginOf(found, frequencies, sensed) < POOR) {
    const slower = range(MOST_DETUNINGS).map((at) => ({
      ...preferred,
      gain: preferred.gain / 1.5 ** at,
      tauC: preferred.tauC * 1.5 ** at,
    }));
    const robust = slower.find((settings) => marginOf(settings, frequencies, sensed) > ROBUST);
    if (robust) return { ...controller, ...robust, rule: "frequency response" };
  }
  return { ...controller, ...found, rule: found === preferred ? "SIMC" : "frequency response" };
}
