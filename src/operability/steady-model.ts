/** The simulator's equations, prepared once for each plant, for following its steady state. */
import { balancesOf, defaultDynamics } from "../balances/equations.js";
import { hasNoCurves, type LinearModel, linearise, realModel } from "../balances/linear.js";
import { fractionRange, type TrappedComponent, trappedComponents } from "../balances/trapped-components.js";
import { REALS } from "../math/arithmetic.js";
import { cached, largest, memoised, unique } from "../math/collections.js";
import type { Bounds } from "../math/continuation.js";
import { algebraOf, type Expr, variable, variablesIn } from "../math/expression.js";
import { compile } from "../math/ode/compile.js";
import type { Signal } from "../math/ode/system.js";
import type { Variable } from "../model/balances.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Wiring } from "../structure/wiring.js";
import { mixedFeeds, RESERVE } from "./upsets.js";

/** Vectors are by position among the balances' variables. */
export interface SteadyModel extends LinearModel {
  /** Whether the equations are linear, as they are for one component in tanks and vessels. */
  isLinear: boolean;
  nominal: Float64Array;
  scales: Float64Array;
  /** By mixed feed, then component: the variable that is added to its mass fraction. */
  feedShifts: Map<Flow, Map<number, number>>;
  /** By variable: the fractions that must keep within a range. */
  trapped: Map<number, TrappedComponent>;
  /** Works out the definitions among the values, and writes the states' derivatives. */
  rates(values: Float64Array, into: Float64Array): void;
  /** The flows and states that a formula depends on. */
  reads(expr: Expr): number[];
}

/** A flow that has grown this many times over is taken to grow without end. */
export const RUNAWAY = 100;
/** The last share of the column at either end, across which the break-through rises from nothing to the boilup. */
export const BREAKTHROUGH = 0.01;
/** The share of the column by which a profile can move from the middle before that. */
export const PROFILE_RANGE = 0.5 - BREAKTHROUGH;

const { sum } = algebraOf(REALS);

/** The balances, with variables added for the feeds' changes and for the fractions that have a range. */
function extended(plant: Plant): LinearModel & Pick<SteadyModel, "feedShifts" | "trapped"> {
  const feedShifts: SteadyModel["feedShifts"] = new Map();
  if (plant.components.length < 2) return { ...realModel(plant), feedShifts, trapped: new Map() };
  const mixed = new Set(mixedFeeds(plant));
  const define = (variables: Variable[], name: string, expr: Expr): number =>
    variables.push({ role: "defined", name, expr }) - 1;
  const balances = balancesOf(plant, {
    ...defaultDynamics(plant),
    feed(flow, nominal, variables) {
      if (!mixed.has(flow)) return nominal;
      const shifts = new Map([...nominal.keys()].map((c) => [c, define(variables, `${flow.name}.shift`, 0)]));
      feedShifts.set(flow, shifts);
      return new Map([...shifts].map(([c, shift]) => [c, sum([nominal.get(c) as number, variable(shift)])]));
    },
  });
  const trapped = new Map(
    trappedComponents(plant, balances).map((each) => [
      define(balances.variables, each.holdup.name, each.fraction),
      each,
    ]),
  );
  return { ...linearise(plant, balances), feedShifts, trapped };
}

function compiledRates({ balances, states }: LinearModel, shifts: Set<number>): SteadyModel["rates"] {
  const { variables } = balances;
  const signals = variables.map(
    (entry, id): Signal =>
      entry.role === "defined" && !shifts.has(id) ? entry : { role: "parameter", name: entry.name, value: 0 },
  );
  for (const { column } of states) {
    const { name, derivative } = variables[column] as { name: string; derivative: Expr };
    signals.push({ role: "state", name, initial: 0, scale: 1, derivative });
  }
  const { rates, rest } = compile(signals);
  return (values, into) => {
    rates(values, values, into);
    rest(values, values, into);
  };
}

function prepare(plant: Plant): SteadyModel {
  const model = extended(plant);
  const { variables, point, holdups } = model.balances;
  const isLinear = hasNoCurves(model);
  const nominal = Float64Array.from(variables, (entry) => (entry.role === "defined" ? 0 : entry.nominal));
  const shifts = new Set([...model.feedShifts.values()].flatMap((byComponent) => [...byComponent.values()]));
  const rates = isLinear ? () => undefined : compiledRates(model, shifts);
  rates(nominal, new Float64Array(model.states.length));
  const smallFlow = 1e-3 * largest(point.massFlows) || 1;
  const scales = Float64Array.from(variables, (entry, id) => {
    if (entry.role === "state" && "holdup" in entry.account)
      return Math.max(nominal[id], 1e-6 * holdups[entry.account.holdup].nominalMass);
    return entry.role === "state" ? 1 : Math.abs(nominal[id]) || (entry.role === "flow" ? smallFlow : 1);
  });
  const known = new Map<number, number[]>();
  const reads = (expr: Expr): number[] =>
    unique(
      variablesIn(expr).flatMap((id) => {
        const entry = variables[id];
        return entry.role === "defined" ? cached(known, id, () => reads(entry.expr)) : id;
      }),
    );
  return { ...model, isLinear, nominal, scales, rates, reads };
}

export const steadyModel = memoised(prepare);

/** The variable that a formula is, where it is one. */
export const entryOf = (expr: Expr): number => (typeof expr !== "number" && expr.op === "variable" ? expr.id : -1);

/**
 * What a steady state must keep within: the valves' limits, the range of each inventory and trapped component, the length of each column, and
 * no amount below zero.
 */
export function boundsOf(plant: Plant, model: SteadyModel, wiring: Wiring): Bounds {
  const { balances, nominal, scales, isLinear } = model;
  const low = new Float64Array(nominal.length).fill(-Infinity);
  const high = new Float64Array(nominal.length).fill(Infinity);
  const bound = (entry: number, least: number, most: number): void => {
    if (entry < 0) return;
    low[entry] = Math.min(least, nominal[entry]);
    high[entry] = Math.max(most, nominal[entry]);
  };
  const runaway = isLinear ? Infinity : RUNAWAY * largest(balances.point.massFlows);
  for (const { id, min = 0, max } of plant.flows) {
    const { kind } = wiring.roles[id];
    // An error in a set flow ends at that flow's own limits, and so does no further harm.
    if (kind === "given" && id !== wiring.tpm?.id) continue;
    const [perAmount, reserve] = [balances.massPerAmount[id], kind === "loop" ? RESERVE : 0];
    const short = (limit: number): number => (1 - reserve) * limit * perAmount + reserve * nominal[id];
    bound(id, short(min), max === undefined ? runaway : short(max));
  }
  for (const { column, account } of model.states)
    if (account.of === "component") bound(column, -1e-4 * scales[column], Infinity);
  for (const { id, levels } of plant.holdups) {
    const { mass, capacity } = balances.holdups[id];
    bound(entryOf(mass), (levels.min * capacity) / 100, (levels.max * capacity) / 100);
  }
  for (const { profile } of balances.columns.values()) bound(entryOf(profile), -PROFILE_RANGE, PROFILE_RANGE);
  for (const entry of model.trapped.keys()) bound(entry, ...fractionRange(nominal[entry]));
  return { low, high };
}
