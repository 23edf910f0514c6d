/** Joins the balances, a structure's controllers and a scenario into one system of equations. */

import { trappedComponents } from "../balances/trapped-components.js";
import { least, variable } from "../math/expression.js";
import type { Flow } from "../model/plant.js";
import type { Scenario } from "../model/spec.js";
import type { Controller } from "../tuning/controllers.js";
import { cautions, dynamicAssumptions } from "./assumptions.js";
import { addBounds } from "./bounds.js";
import { changesOf, roundDown } from "./changes.js";
import { addDefinition, addTotal, type Draft, minus, nominalOf, times } from "./draft.js";
import { parameterSteps } from "./events.js";
import { addLoops } from "./loops.js";
import {
  type ClosedLoop,
  type Commissioned,
  type ControllerSignals,
  GIVING_WAY,
  type Output,
  type Throughput,
  type Valve,
} from "./model.js";
import { addOutputs } from "./outputs.js";
import { processOf } from "./process.js";
import { addSchemes } from "./schemes/schemes.js";
import {
  addDisturbances,
  addFreeFlow,
  addRatios,
  addSetFlow,
  closeValve,
  declareValves,
  type FlowSetpoint,
} from "./valves.js";

/** Gives every valve its demands, and returns the setpoint of each flow that has one. */
function addDemands(
  draft: Draft,
  control: Commissioned,
  valves: Valve[],
  outputs: Map<string, Output>,
  laws: Map<Controller, ControllerSignals>,
): Map<Flow, FlowSetpoint> {
  const { wiring, tpm } = control;
  const flowSetpoints = new Map<Flow, FlowSetpoint>();
  for (const valve of valves) {
    const { flow } = valve;
    const { kind } = wiring.roles[flow.id];
    const flowSetpoint =
      kind === "given"
        ? addSetFlow(draft, valve, flow === tpm ? "throughput" : "setpoint", nominalOf(draft, flow))
        : kind === "free" && addFreeFlow(draft, valve);
    if (flowSetpoint) flowSetpoints.set(flow, flowSetpoint);
  }
  addRatios(draft, wiring, valves);
  return new Map([...flowSetpoints, ...addLoops({ draft, control, valves, outputs }, laws)]);
}

function addThroughput(draft: Draft, { flow, actual }: Valve, { signal, perFlow }: FlowSetpoint): Throughput {
  const planned = addDefinition(draft, "planned", times(1 / perFlow, variable(signal)));
  // Being slow to reach a raised setpoint is not giving way.
  const floor = addDefinition(draft, "floor", times(1 - GIVING_WAY, least(variable(planned), nominalOf(draft, flow))));
  const shortfall = addTotal(draft, "shortfall", minus(variable(planned), variable(actual)));
  return { flow, planned, floor, shortfall, asked: addTotal(draft, "asked", variable(planned)) };
}

const UNDISTURBED =
  "Nothing is disturbed in this run, so it shows only that the plant starts at a steady state. Add a scenario to test the structure.";

export function closedLoopOf(
  control: Commissioned,
  scenario: Scenario & { name?: string },
  interval?: number,
): ClosedLoop {
  const { plant, wiring, sizes, controllers, tpm } = control;
  const draft = processOf(plant, sizes, scenario);
  const { inventories, supplies } = addBounds(draft, sizes);
  const valves = declareValves(draft, wiring, scenario);
  const outputs = addOutputs(
    draft,
    inventories,
    valves,
    controllers.map(({ loop }) => loop),
  );
  addDisturbances(draft, valves, scenario);
  const schemes = addSchemes(draft, control, valves, inventories);
  const flowSetpoints = addDemands(draft, control, valves, outputs, schemes.laws);
  const sampled = schemes.finish();
  const flowSetpoint = tpm && flowSetpoints.get(tpm);
  const steps = parameterSteps(draft, control, valves, flowSetpoints, scenario);
  for (const valve of valves) closeValve(draft, valve, supplies[valve.flow.id]);
  return {
    plant,
    verdict: control.judgement.verdict,
    scenario,
    throughput: flowSetpoint && addThroughput(draft, valves[tpm.id], flowSetpoint),
    signals: draft.signals,
    sampled,
    changes: changesOf(draft.signals, steps, scenario.until),
    interval: interval ?? roundDown(scenario.until / 1000),
    outputs: [...outputs.values()],
    controllers,
    laws: schemes.laws,
    valves,
    inventories,
    trapped: trappedComponents(plant, draft.balances),
    ledgers: draft.ledgers,
    assumptions: [
      ...cautions(control),
      ...(scenario.events.length === 0 ? [UNDISTURBED] : []),
      ...plant.assumptions,
      ...dynamicAssumptions(plant, control),
      ...draft.assumptions,
    ],
  };
}
