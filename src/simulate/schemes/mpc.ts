/** Alternative 4 at work: the MPC moves the feed and the level setpoints, and holds the bottleneck flow. */
import type { Controller } from "../../design/controllers.js";
import { predictiveController, type Reading, type Weighing } from "../../math/predictive-control.js";
import type { Flow } from "../../plant/model.js";
import { type ClosedLoop, NO_LIMIT, type Sampled } from "../model.js";
import { holdupIn, inputSizes, type MpcModel, mpcSignals } from "./mpc-model.js";

/** Against the bottleneck's error: inventories are cheap to use, as in the paper, and the feed moves smoothly. */
const WEIGHTS = { setpoint: 1e-3, setpointMove: 1e-2, feedMove: 0.3 };
/** Points of level kept free at each limit, for the disturbances that the MPC cannot foresee. */
export const LEVEL_MARGIN = 2;

/** What is asked of an output. The parameters may have been changed by the scenario. */
interface Aim extends Weighing {
  asked(values: Float64Array): Omit<Reading, "value">;
}

/** `setpoint` is the signal of the bottleneck flow's. */
export function mpcOf(
  loop: Pick<ClosedLoop, "signals" | "valves" | "inventories">,
  model: MpcModel,
  setpoint: number,
): Sampled {
  const { held, bottleneck, moved, watched, responses, interval } = model;
  const { inputs, outputs } = mpcSignals(loop, model);
  const sizes = inputSizes(loop, model);
  const maxOf = ({ id }: Flow, values: Float64Array): number => values[loop.valves[id].max ?? -1] ?? NO_LIMIT;
  const valve = (flow: Flow): Aim => ({
    scale: loop.valves[flow.id].scale,
    weight: 0,
    asked: (values) => {
      const max = maxOf(flow, values);
      return { target: 0, min: Math.min(max, flow.min ?? 0), max };
    },
  });
  const level = (controller: Controller, scale: number, weight: number): Aim => {
    const [{ min, max }, target] = [holdupIn(controller).levels, controller.setpoint];
    const asked = { target, min: Math.min(target, min + LEVEL_MARGIN), max: Math.max(target, max - LEVEL_MARGIN) };
    return { scale, weight, asked: () => asked };
  };
  const aims: Aim[] = [
    {
      scale: loop.valves[bottleneck.id].scale,
      weight: 1,
      asked: (values) => ({
        target: Math.min(values[setpoint], maxOf(bottleneck, values)),
        min: -NO_LIMIT,
        max: NO_LIMIT,
      }),
    },
    ...watched.map((controller) => level(controller, 100, 0)),
    ...watched.map((controller) => valve(controller.loop.flow)),
    valve(held.loop.flow),
    ...moved.map((controller, at) => level(controller, sizes[at + 1], WEIGHTS.setpoint)),
  ];
  const moves = sizes.map((scale, at) => ({ scale, weight: at === 0 ? WEIGHTS.feedMove : WEIGHTS.setpointMove }));
  return {
    name: "an MPC",
    interval,
    start() {
      const next = predictiveController({ responses, outputs: aims, inputs: moves });
      return (values, change) => {
        const steps = next(aims.map((aim, at) => ({ value: values[outputs[at]], ...aim.asked(values) })));
        change(inputs.map((signal, at) => [signal, values[signal] + steps[at]]));
      };
    },
  };
}
