import { type Integrator, SAME_TIME } from "../math/ode/integrator.js";
import type { Sampled } from "./model.js";

export interface Sampler {
  /** Where the next step must end: at the next sample, or else at `until`. */
  stop(until: number): number;
  /** Lets the controller act if a sample is due, or if it heeds the event that has just come. */
  act(afterEvent: boolean): void;
}

/** Runs a sampled controller beside the integrator. */
export function samplerOf({ interval, atEvents, start }: Sampled, integrator: Integrator): Sampler {
  const action = start();
  let samples = 1;
  return {
    stop: (until) => (samples * interval < until * (1 - 100 * SAME_TIME) ? samples * interval : until),
    act(afterEvent) {
      const isDue = samples * interval <= integrator.time * (1 + 200 * SAME_TIME);
      if (isDue) samples++;
      if (isDue || (afterEvent && atEvents)) action(integrator.values, (set) => integrator.change(set));
    },
  };
}
