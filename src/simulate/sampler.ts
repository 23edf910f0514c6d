import { type Integrator, SAME_TIME } from "../math/ode/integrator.js";
import type { Sampled } from "./model.js";

export interface Sampler {
  /** Where the next step must end: at the next sample, or else at `until`. */
  stop(until: number): number;
  /** Lets the controller act if it is due. */
  act(): void;
}

/** Runs a sampled controller beside the integrator. */
export function samplerOf({ interval, start }: Sampled, integrator: Integrator): Sampler {
  const action = start();
  const act = (): void => action(integrator.values, (set) => integrator.change(set));
  if (interval === undefined) return { stop: (until) => until, act };
  let samples = 1;
  return {
    stop: (until) => (samples * interval < until * (1 - 100 * SAME_TIME) ? samples * interval : until),
    act() {
      if (samples * interval > integrator.time * (1 + 200 * SAME_TIME)) return;
      samples++;
      act();
    },
  };
}
