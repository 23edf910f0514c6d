/** Tunes what a variable has besides its loop: backups, overrides, and controllers in parallel. */

import { effectOf, normalValue, takeoversOf } from "../check/takeovers.js";
import { groupBy, largest } from "../math/collections.js";
import { tauCOf } from "../structure/influence.js";
import type { Takeover } from "../structure/takeover.js";
import { type Controlled, controlledVariable } from "../structure/variables.js";
import { isModelled, type Loop } from "../structure/wiring.js";
import { offTheEnds } from "./holdup-sizes.js";
import { byResponse } from "./interacting-loops.js";
import {
  byRule,
  type Controller,
  filterOf,
  passedOnSlope,
  type TuningContext,
  type UntunedController,
} from "./rules.js";
import { withoutIntegral } from "./swings.js";

/** Tunes by rule where the valve is on the inventory's own boundary. */
export type DirectRule = (untuned: UntunedController) => Controller | undefined;

/** As a loop of its own, with the variable's and the valve's usual loops open. `effect` is the sign of its gain. */
function tunedAlone(
  context: TuningContext,
  direct: DirectRule,
  closed: Controller[],
  { variable: name, valve, setpoint }: Pick<Takeover, "variable" | "valve" | "setpoint">,
  effect: number,
): Controller | undefined {
  const { plant } = context;
  const variable = controlledVariable(plant, name) as Controlled;
  const loop: Loop = { name, variable, valve, flow: plant.flowByName.get(valve) };
  if (setpoint === undefined || !loop.flow || variable.kind === "objective") return undefined;
  const filter = filterOf(plant, variable);
  const untuned: UntunedController = { loop: { ...loop, flow: loop.flow }, setpoint, override: true, filter };
  if (variable.kind === "inventory") {
    const sided = { ...untuned, setpoint: offTheEnds(setpoint), side: effect > 0 ? "high" : "low" } as const;
    return direct(sided) ?? byRule(context, sided, passedOnSlope(context, sided), "slow");
  }
  const tauC = tauCOf(plant, variable);
  // A valve's own flow follows at once, so integral action does the work.
  if (!isModelled(loop)) return { ...untuned, rule: "SIMC", gain: 0.1, integralTime: filter, tauC };
  const others = closed.filter((other) => other.loop.name !== name && other.loop.valve !== valve);
  const [tuned] = byResponse(context, others, [untuned], 1);
  return { ...tuned, gain: effect * Math.abs(tuned.gain) };
}

/** Adds them to the controllers of normal running. Each follows its variable's loop, but the high one of a pair leads. */
export function withFurtherValves(context: TuningContext, direct: DirectRule, normal: Controller[]): Controller[] {
  const { plant, structure, judgement } = context;
  const closed = normal.filter(({ slave }) => slave === undefined);
  const own = new Map(normal.map((controller) => [controller.loop.name, controller]));
  const waiting = takeoversOf(plant, structure).flatMap((takeover): Controller[] => {
    const { variable, limit, selector, setpoint = own.get(variable)?.setpoint } = takeover;
    const effect = (limit === "high") === (selector === "min") ? 1 : -1;
    const tuned = tunedAlone(context, direct, closed, { ...takeover, setpoint }, effect);
    if (!tuned) return [];
    if (takeover.kind === "bidirectional" && own.get(variable)?.rule === "P-only")
      return [{ ...withoutIntegral(tuned), takeover, side: limit }];
    const start = tuned.side ? undefined : normalValue(plant, judgement.wiring, variable);
    return [{ ...tuned, takeover, ...(tuned.side ? { side: limit } : { start }) }];
  });
  const parallel = Object.entries(structure.parallel ?? {}).flatMap(([variable, valves]) =>
    valves.flatMap((valve): Controller[] => {
      const entry = { variable, valve, setpoint: own.get(variable)?.setpoint };
      const tuned = tunedAlone(context, direct, closed, entry, effectOf(plant, judgement.wiring, variable, valve) || 1);
      return tuned ? [{ ...tuned, override: false, parallel: true }] : [];
    }),
  );
  if (waiting.length + parallel.length === 0) return normal;
  return [...groupBy([...normal, ...parallel, ...waiting], ({ loop }) => loop.name).values()].flatMap((group) => {
    // Split range is one controller, so its valves share the longest of their integral times.
    const split = group.filter(({ takeover }, at) => (takeover ? takeover.kind === "backup" : at === 0));
    const integralTime = largest(split.map((each) => each.integralTime));
    const leads = ({ takeover }: Controller): number =>
      Number(takeover?.kind === "bidirectional" && takeover.limit === "high");
    return group
      .toSorted((a, b) => leads(b) - leads(a))
      .map((each) => (split.includes(each) ? { ...each, integralTime } : each));
  });
}
