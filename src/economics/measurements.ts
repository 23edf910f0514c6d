/** What could be held constant with a degree of freedom: flows, ratios of flows, compositions, profiles and levels. */
import { measurement } from "../balances/measure.js";
import { REALS } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import { algebraOf, type Expr } from "../math/expression.js";
import type { Flow, Plant } from "../model/plant.js";
import { isFeed } from "../plant/topology.js";
import { type Controlled, controlledVariable } from "../structure/variables.js";
import type { SteadySpace } from "./steady-space.js";

export interface Measurement {
  name: string;
  expr: Expr;
  kind: Controlled["kind"];
  /** For a flow or a ratio: the valve that holds it, and the flow that it is in ratio to. */
  valve?: Flow;
  to?: Flow;
}

/** Whether a holdup has no other inlet or outlet. With these two in ratio, no valve would act directly on its inventory. */
function isOnlyPassage({ holdups }: Plant, inlet: Flow, outlet: Flow): boolean {
  const { inflows = [], outflows = [] } = holdups[outlet.from] ?? {};
  return outflows.length === 1 && inflows.length === 1 && inflows[0] === inlet.id;
}

/** The simplest come first, since of two that behave alike only the first is offered. */
export function measurementsOf({ plant, model, feed, unheld }: SteadySpace): Measurement[] {
  const named = (name: string): Measurement => {
    const controlled = controlledVariable(plant, name) as Controlled;
    return { name, kind: controlled.kind, expr: measurement(model.balances, plant, controlled) };
  };
  const flowOf = (flow: Flow): Expr => measurement(model.balances, plant, { kind: "flow", flow });
  const valves = plant.flows.filter((flow) => flow.kind === "valve" && flow !== feed && flow.input !== "cooling");
  const ratios = valves.flatMap((valve) => {
    const unit = plant.units[plant.holdups[isFeed(valve) ? valve.to[0] : valve.from].unit];
    const beside = unit.holdups.flatMap((id) => [
      ...plant.holdups[id].inflows,
      ...(valve.input ? plant.holdups[id].outflows : []),
    ]);
    const leaders = unique([...beside.map((id) => plant.flows[id]), feed]).filter(
      (to) => to !== valve && !to.input && !isOnlyPassage(plant, to, valve),
    );
    return leaders.map(
      (to): Measurement => ({
        name: `${valve.name} / ${to.name}`,
        kind: "flow",
        expr: algebraOf(REALS).over(flowOf(valve), flowOf(to)),
        valve,
        to,
      }),
    );
  });
  const streams = plant.flows.filter((flow) => !flow.input && !isFeed(flow));
  return [
    ...valves.map((valve): Measurement => ({ name: `${valve.name}.flow`, kind: "flow", expr: flowOf(valve), valve })),
    ...ratios,
    ...unheld.filter(({ unit }) => !plant.units[unit].isPipe).map(({ variable }) => named(variable)),
    ...plant.units.filter(({ hasProfile }) => hasProfile).map(({ name }) => named(`${name}.profile`)),
    ...streams.flatMap(({ name }) => plant.spec.components.map((component) => named(`${name}.x.${component}`))),
  ];
}
