/** Valves that can hold the new steady state, but are too small to keep a profile in its column on the way there. */
import { largest } from "../math/collections.js";
import { dynamicValue } from "../model/dynamics.js";
import type { Flow, Plant, Unit } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { saturatedError } from "../tuning/closed-loop.js";
import type { Control } from "../tuning/controllers.js";
import type { Limit } from "./limit.js";
import { PROFILE_RANGE } from "./steady-model.js";
import { type Trial, trialsOn } from "./trials.js";
import { type FlowUpset, upsetsOf } from "./upsets.js";

/**
 * A reactant that builds up in a recycle goes further than the linear model says. On random plants, the profile broke
 * through where that model needed an upset this many times as large.
 */
const ALLOWANCE = 4 / 3;
const BISECTIONS = 7;

/** An upset that is held in the end, but not on the way. That depends on the pairing, as an instability does. */
export interface Overrun {
  kind: "overrun";
  trial: Trial;
}

/** It is small if it can open by less than the upset's share of the flow through its column. */
function isSmall({ holdups }: Plant, unit: Unit, { nominal, max = Infinity }: Flow, { share }: FlowUpset): boolean {
  return max - nominal < Math.abs(share) * largest(unit.holdups.map((id) => holdups[id].throughput));
}

/** The first that the linearised plant shows, among the upsets of a flow that is set or in ratio. */
export function overrunOf(plant: Plant, structure: Structure, control: Control): Overrun | undefined {
  const { wiring, controllers } = control;
  const sizes = plant.spec.upsets;
  for (const controller of controllers) {
    const { variable, flow } = controller.loop;
    if (variable.kind !== "profile" || controller.slave || !sizes) continue;
    const { unit } = variable;
    const upsets = upsetsOf(plant, wiring, sizes)
      .filter((upset) => upset.cause !== "composition")
      .filter((upset) => upset.flow === upset.valve && isSmall(plant, unit, flow, upset));
    if (upsets.length === 0) continue;
    const errorAfter = saturatedError(plant, control, controller, dynamicValue(plant.spec, unit, "trayHoldup"));
    /** The end of the column that the profile reaches, if it does. */
    const endAfter = (upset: FlowUpset, multiple: number): "high" | "low" | undefined => {
      const points = errorAfter(upset.flow, ALLOWANCE * multiple * upset.share * upset.flow.nominal);
      return Math.abs(points) < 100 * PROFILE_RANGE ? undefined : points > 0 ? "high" : "low";
    };
    for (const whole of upsets.filter((upset) => endAfter(upset, 1))) {
      // A bottleneck may cut the upset short, or rule it out for every structure.
      const steady = trialsOn(plant, wiring, structure)?.(whole, 1);
      const upset = steady?.upset as FlowUpset;
      const side = steady && steady.margin >= 1 && endAfter(upset, 1);
      if (!side) continue;
      let margin = 0;
      for (let step = 1; step <= BISECTIONS; step++) if (!endAfter(upset, margin + 2 ** -step)) margin += 2 ** -step;
      const limits: Limit[] = [{ kind: "overrun", flow, unit, side }];
      return { kind: "overrun", trial: { upset, margin, basis: "model", limits, assumed: [] } };
    }
  }
  return undefined;
}
