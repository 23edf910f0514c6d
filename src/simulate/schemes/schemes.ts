/** Adds the schemes that act on top of the loops to the closed loop. */
import { variable } from "../../math/expression.js";
import type { Definition } from "../../math/ode/system.js";
import { agree, figure, listOf } from "../../plant/wording.js";
import type { Controller } from "../../tuning/controllers.js";
import { heldInventory } from "../../tuning/rules.js";
import { addParameter, type Draft, minus, nominalOf, redefine, sum, times } from "../draft.js";
import type { Commissioned, ControllerSignals, Inventory, Sampled, Valve } from "../model.js";
import { demandOf, knownFlow } from "../valves.js";
import { LEVEL_MARGIN, mpcOf } from "./mpc.js";
import { addSplitRange, biasUpdate, splitRangeBlocks } from "./split-range.js";

export interface SchemeEquations {
  /** For the controllers that are not plain PI. */
  laws: Map<Controller, ControllerSignals>;
  /** To be called once every valve has its demands. */
  finish(): Sampled | undefined;
}

/** Alternatives 1D and 2D: q0 = Kr × the leader's change, with no dynamics. Kr is the ratio of the nominal flows. */
function addFeedforward(draft: Draft, { plant, structure }: Commissioned, valves: Valve[]): void {
  for (const names of Object.entries(structure.feedforward ?? {})) {
    const [flow, leader] = names.map((name) => plant.flowByName.get(name));
    if (!flow || !leader?.nominal) continue;
    const [output, nominal] = [demandOf({ valves }, flow), nominalOf(draft, leader)];
    const ratio = addParameter(draft, `${flow.name}.Kr`, nominalOf(draft, flow) / nominal);
    const bias = times(variable(ratio), minus(variable(knownFlow(valves[leader.id])), nominal));
    redefine(draft, output, sum([(draft.signals[output] as Definition).expr, bias]));
  }
}

export function addSchemes(
  draft: Draft,
  control: Commissioned,
  valves: Valve[],
  inventories: Inventory[],
): SchemeEquations {
  const { plant, structure, controllers, mpc } = control;
  const laws = new Map<Controller, ControllerSignals>();
  const splits = (structure.splitRange ? splitRangeBlocks(controllers) : []).map((block) =>
    addSplitRange(draft, block, inventories[heldInventory(block.high).id].level, valves),
  );
  for (const { high, low, setpoint, error, integral, demands } of splits)
    for (const [at, side] of [high, low].entries()) laws.set(side, { setpoint, output: demands[at], error, integral });
  const unsized = [
    ...new Set([...laws.keys()].flatMap(({ loop }) => (loop.flow.max === undefined ? [loop.valve] : []))),
  ];
  if (unsized.length > 0) {
    draft.assumptions.push(
      `Split range needs a full opening, so ${listOf(unsized)} ${agree(unsized, "is", "are")} taken to pass at most twice the nominal flow (max).`,
    );
  }
  if (mpc) {
    const { name, valve, flow } = mpc.held.loop;
    const setpoint = addParameter(draft, `${name}.setpoint`, mpc.held.setpoint);
    laws.set(mpc.held, { setpoint, output: addParameter(draft, `${valve}.mpc`, nominalOf(draft, flow)) });
    const [every, ahead] = [1, mpc.responses[0][0].length - 1].map((samples) => figure(samples * mpc.interval));
    const { time } = plant.spec.basis;
    draft.assumptions.push(
      `The MPC acts every ${every} ${time}, looks ${ahead} ${time} ahead, and plans to stay ${LEVEL_MARGIN} points inside the level limits.`,
    );
  }
  return {
    laws,
    finish() {
      addFeedforward(draft, control, valves);
      if (mpc)
        return mpcOf(
          { signals: draft.signals, valves, inventories },
          mpc,
          (laws.get(mpc.held) as ControllerSignals).setpoint,
        );
      return structure.splitRange === "bias-update" && splits.length > 0 ? biasUpdate(splits) : undefined;
    },
  };
}
