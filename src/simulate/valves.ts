/** What each valve is asked for, and what it gives: the demand that its selectors pick, within its limits and its supply. */
import { largest, sum as total } from "../math/collections.js";
import { type Expr, greatest, least, variable } from "../math/expression.js";
import { strongParts } from "../math/graph.js";
import type { Flow } from "../model/plant.js";
import type { Scenario } from "../model/spec.js";
import { figure } from "../plant/wording.js";
import { everyLoop, type RatioLoop, type Wiring } from "../structure/wiring.js";
import { molesMetered, molesPerMass } from "../tuning/meters.js";
import {
  addDefinition,
  addParameter,
  addState,
  type Draft,
  drive,
  minus,
  nominalOf,
  over,
  redefine,
  sum,
  times,
} from "./draft.js";
import { type ClosedLoop, type Demand, NO_LIMIT, type Valve } from "./model.js";

/** A parameter that a scenario can move, and its value for one unit of flow. */
export interface FlowSetpoint {
  signal: number;
  perFlow: number;
}

/** Declares the flows, so that controllers can refer to them before their demands are known. */
export function declareValves(draft: Draft, wiring: Wiring, { events }: Scenario): Valve[] {
  const limited = new Set(events.flatMap((event) => ("max" in event ? [event.stream] : [])));
  const { plant, balances } = draft;
  const typical = largest(plant.flows.map(({ nominal }) => nominal)) || 1;
  const metered = new Set(everyLoop(wiring).map((loop) => molesMetered(plant, wiring, loop)));
  return plant.flows.map((flow) => {
    const actual = addDefinition(draft, `${flow.name}.flow`, 0);
    const feed = draft.variableFeeds.get(flow);
    const massPerAmount = feed
      ? variable(feed.massPerAmount)
      : metered.has(flow)
        ? over(1, molesPerMass(balances, flow))
        : balances.massPerAmount[flow.id];
    redefine(draft, flow.id, times(massPerAmount, variable(actual)));
    const hasMax = flow.max !== undefined || limited.has(flow.name);
    return {
      flow,
      demands: [],
      selected: addDefinition(draft, `${flow.name}.demand`, 0),
      max: hasMax ? addParameter(draft, `${flow.name}.max`, flow.max ?? NO_LIMIT) : undefined,
      actual,
      massPerAmount,
      scale: flow.nominal || typical / 10,
    };
  });
}

/** Makes room for the unmeasured additions to flows: q = q_u + q_d (Aske and Skogestad 2009). */
export function addDisturbances(draft: Draft, valves: Valve[], { events }: Scenario): void {
  const names = new Set(events.flatMap((event) => ("disturbance" in event ? [event.stream] : [])));
  for (const valve of valves.filter(({ flow }) => names.has(flow.name))) {
    const { name } = valve.flow;
    valve.disturbed = {
      by: addParameter(draft, `${name}.disturbance`, 0),
      known: addDefinition(draft, `${name}.known`, 0),
    };
  }
}

/** The signal of the flow as the controllers that set it know it. */
export const knownFlow = ({ actual, disturbed }: Pick<Valve, "actual" | "disturbed">): number =>
  disturbed?.known ?? actual;

/** The signal of what sets a valve in normal operation. */
export const demandOf = ({ valves }: Pick<ClosedLoop, "valves">, { id }: Flow): number => valves[id].demands[0].signal;

export function addSetFlow(draft: Draft, valve: Valve, kind: "throughput" | "setpoint", value: number): FlowSetpoint {
  const signal = addParameter(draft, `${valve.flow.name}.setpoint`, value);
  valve.demands.push({ input: { kind }, signal });
  return { signal, perFlow: 1 };
}

/** A manual valve's opening is 1 at the nominal point; a scenario that sets its flow turns it in proportion. */
export function addFreeFlow(draft: Draft, valve: Valve): FlowSetpoint | undefined {
  const { flow, massPerAmount } = valve;
  const opening = flow.kind === "free" ? undefined : addParameter(draft, `${flow.name}.opening`, 1);
  const expr = times(
    over(1, massPerAmount),
    opening === undefined ? 1 : variable(opening),
    draft.balances.freeFlow(flow),
  );
  valve.demands.push({ input: { kind: "free" }, signal: addDefinition(draft, `${flow.name}.free`, expr) });
  return opening === undefined ? undefined : { signal: opening, perFlow: 1 / valve.scale };
}

/** The flow that brings a ratio's sum to its target. */
export function addFollowing(
  draft: Draft,
  valves: Valve[],
  { flow, plus }: RatioLoop,
  target: Expr,
  lags: boolean,
): number {
  const wanted = minus(target, sum(plus.map(({ id }) => variable(valves[id].actual))));
  const name = `${flow.name}.following`;
  if (!lags) return addDefinition(draft, name, wanted);
  const signal = addState(draft, name, nominalOf(draft, flow), valves[flow.id].scale);
  drive(draft, signal, over(minus(wanted, variable(signal)), draft.plant.spec.minute / 10));
  return signal;
}

/** The flows whose ratios, trimmed or not, follow each other round a circle. */
export function circularRatios(wiring: Wiring): Set<Flow> {
  const ratios = [...wiring.ratios, ...wiring.loops.flatMap(({ trims }) => trims ?? [])];
  const leaders = wiring.roles.map((): number[] => []);
  for (const { flow, to, plus } of ratios) leaders[flow.id] = [to, ...plus].map(({ id }) => id);
  const circles = strongParts(leaders);
  return new Set(
    ratios.map(({ flow }) => flow).filter(({ id }) => leaders[id].some((to) => circles[to] === circles[id])),
  );
}

/** Ratios act at once. Those that follow each other round a circle get a short lag, since a controller needs one. */
export function addRatios(draft: Draft, wiring: Wiring, valves: Valve[]): void {
  const circular = circularRatios(wiring);
  for (const ratio of wiring.ratios) {
    const { flow, to, plus } = ratio;
    const held = total([flow, ...plus].map((part) => nominalOf(draft, part)));
    if (to.nominal === 0)
      draft.assumptions.push(`${to.name} is shut, so ${flow.name} cannot follow it and stays as it is.`);
    const target =
      to.nominal === 0
        ? held
        : times(
            variable(addParameter(draft, `${flow.name}.ratio`, held / nominalOf(draft, to))),
            variable(valves[to.id].actual),
          );
    const signal = addFollowing(draft, valves, ratio, target, circular.has(flow));
    valves[flow.id].demands.push({ input: { kind: "ratio", to: to.name }, signal });
  }
}

/** The min-selector comes last, so that where two limits conflict, the one that closes the valve wins. */
function selection([normal, ...others]: Demand[]): Expr {
  const by = (kind: Demand["selector"]): Expr[] =>
    others.filter(({ selector = "min" }) => selector === kind).map(({ signal }) => variable(signal));
  return least(greatest(by("replace").at(-1) ?? variable(normal.signal), ...by("max")), ...by("min"));
}

/** How far each demand, and the limit, is from what the valve does. A backup that adds nothing stands a little behind. */
function addStandings(draft: Draft, { flow, demands, max, scale }: Valve, limited: Expr): number[] {
  return [...demands, ...(max === undefined ? [] : [{ signal: max, selector: "min" }])].map(
    ({ signal, selector }, at) => {
      const distance = greatest(minus(variable(signal), limited), minus(limited, variable(signal)));
      return addDefinition(
        draft,
        `${flow.name}.standing${at + 1}`,
        sum([distance, selector === "replace" ? 3e-4 * scale : 0]),
      );
    },
  );
}

/** The selected demand, within the valve's limits. No flow runs backward. Where a limit falls below the valve's `min`, the limit wins. */
export function commandOf({ flow, selected, max }: Valve): Expr {
  const opened = greatest(flow.min ?? 0, variable(selected));
  return max === undefined ? opened : least(variable(max), opened);
}

export function closeValve(draft: Draft, valve: Valve, supply: Expr): void {
  const { flow, demands, selected, actual, disturbed } = valve;
  redefine(draft, selected, selection(demands));
  const limited = commandOf(valve);
  if (demands.some(({ selector = "min" }) => selector !== "min")) valve.standings = addStandings(draft, valve, limited);
  redefine(draft, disturbed?.known ?? actual, times(limited, supply));
  if (disturbed) redefine(draft, actual, times(greatest(0, sum([limited, variable(disturbed.by)])), supply));
  const start = Math.min(flow.max ?? NO_LIMIT, Math.max(flow.min ?? 0, flow.nominal));
  if (Math.abs(start - flow.nominal) > 1e-6 * flow.nominal) {
    draft.assumptions.push(
      `${flow.name} is limited to ${figure(start)}, but the nominal point needs ${figure(flow.nominal)}, so the run does not start steady.`,
    );
  }
}
