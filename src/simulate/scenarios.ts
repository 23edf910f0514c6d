/** The plainest scenarios: a step in the throughput, and the plant file's bottlenecks. */
import { tidy } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import type { Scenario, ScenarioEvent } from "../model/spec.js";
import { roundDown, roundUp } from "./changes.js";
import type { Commissioned } from "./model.js";

export interface NamedScenario extends Scenario {
  name: string;
}

/** Down, since a plant run for throughput has a valve at its limit. */
const STEP = 0.95;

/** Time enough for the slowest loop to settle, and for a change to cross the plant. */
export function settlingTime({ plant, controllers, wiring, sizes }: Commissioned): number {
  // A feeble loop hardly acts, and waiting for it would stretch a run of hours to centuries.
  const acting = controllers.filter(({ feeble }) => !feeble);
  const slowest = largest(
    acting.map(({ integralTime, tauC }) => Math.max(integralTime === Infinity ? 0 : integralTime, 2 * tauC)),
    2 * plant.spec.minute,
  );
  // A holdup is a lag for the compositions, and for the flow where it drains freely.
  const lags = plant.holdups.map((holdup) => {
    const mixes =
      holdup.components.length > 1 ||
      (!wiring.inventoryLoops[holdup.id] && holdup.outflows.some((id) => wiring.roles[id].kind === "free"));
    const residence = (sizes.capacity(holdup) * sizes.fill(holdup)) / holdup.throughput;
    return holdup.tauC + (mixes && holdup.throughput > 0 ? 4 * residence : 0);
  });
  return roundUp(15 * slowest + 2 * (sum(lags) + sum(plant.flows.map(({ delay }) => delay))));
}

/** Each starts from the nominal point. A temporary bottleneck is followed by time to recover. */
export function standardScenarios(control: Commissioned): NamedScenario[] {
  const { plant, tpm, structure, sizes } = control;
  const settling = settlingTime(control);
  const at = roundDown(settling / 4);
  const scenarios: NamedScenario[] = [];
  if (tpm)
    scenarios.push({
      name: "throughput step",
      until: tidy(at + settling),
      events: [{ at, throughput: { share: STEP } }],
    });
  const drops = plant.spec.bottlenecks.flatMap(({ stream, drop, duration }) => {
    const nominal = plant.flowByName.get(stream)?.nominal ?? 0;
    const lost = drop === undefined ? 0 : "flow" in drop ? drop.flow : drop.share * nominal;
    return lost > 0 ? [{ stream, duration, lost, max: { flow: tidy(Math.max(0, nominal - lost)) } }] : [];
  });
  const storage = sum(plant.holdups.map(sizes.capacity));
  for (const { stream, duration, lost, max } of drops.sort((a, b) => Number(!a.duration) - Number(!b.duration))) {
    const event: ScenarioEvent = duration ? { at, for: duration, stream, max } : { at, stream, max };
    const passing = duration ? 4 * duration : structure.bidirectional ? Math.ceil(storage / lost / at) * at : 0;
    scenarios.push({ name: `${stream} drop`, until: tidy(at + passing + settling), events: [event] });
  }
  return scenarios;
}

/** Scenarios of one event each, one after another. Each event is taken back before the next comes. */
export function inSequence(name: string, parts: NamedScenario[]): NamedScenario {
  const sequence: NamedScenario = { name, until: 0, events: [] };
  parts.forEach(({ until, events: [event] }, index) => {
    const undone = event.for === undefined && index < parts.length - 1;
    const lasts = tidy(until - event.at);
    sequence.events.push({ ...event, at: tidy(sequence.until + event.at), ...(undone && { for: lasts }) });
    sequence.until = tidy(sequence.until + until + (undone ? lasts : 0));
  });
  return sequence;
}
