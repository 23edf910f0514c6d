/** The equations while they are being written, and what every unit type needs for writing them. */

import { total, totalOf } from "../math/arithmetic.js";
import { cached } from "../math/collections.js";
import { type Algebra, type Expr, greatest, variable } from "../math/expression.js";
import type { Account, Balances, Dynamics, Fractions } from "./balances.js";
import { bulkOf, byComponent, componentFlowOf, flowsOf, holdupsOf } from "./phases.js";
import type { Flow, Holdup, Plant, Unit } from "./plant.js";

export interface Builder extends Balances, Algebra {
  plant: Plant;
  dynamics: Dynamics;
  /** A parameter: the value itself in floating point, a generic one in exact arithmetic. */
  parameter(value: number): number;
  /** The nominal fractions by holdup, kept because some of them are generic. */
  mixes: Map<number, Map<number, number>>;
  /** By flow and component, as it arrives. Filled once every outlet is known. */
  arriving: Map<number, Expr>[];
}

/** Declares a unit's states and outlets, and returns the step that writes its derivatives once all inflows are known. */
export type UnitEquations = (builder: Builder, unit: Unit) => () => void;

/** A mass, or a quantity in proportion to one, with its nominal value. */
export interface Amount {
  value: Expr;
  nominal: number;
}

export interface State extends Amount {
  changesAt(derivative: Expr): void;
}

export function addState(builder: Builder, name: string, nominal: number, account: Account): State {
  const state = { role: "state" as const, name, nominal, derivative: 0 as Expr, account };
  return {
    value: variable(builder.variables.push(state) - 1),
    nominal,
    changesAt(derivative) {
      state.derivative = derivative;
    },
  };
}

/** By component: a state for its mass in one holdup, or in a whole unit that books its masses to that holdup. */
export function addMasses(
  builder: Builder,
  owner: Holdup | Unit,
  components: number[],
  nominalOf: (component: number) => number,
): Map<number, State> {
  const holdup = "holdups" in owner ? bulkOf(owner) : owner.id;
  return byComponent(components, (component) => {
    const name = labelled(builder, `${owner.name}.mass`, component);
    return addState(builder, name, nominalOf(component), { of: "component", holdup, component });
  });
}

/** A state for the part of such a unit's mass that lies in one of its other holdups. */
export const addTotal = (builder: Builder, { id, name }: Holdup, nominal: number): State =>
  addState(builder, `${name}.total`, nominal, { of: "holdup", holdup: id });

export const sumOf = (builder: Builder, amounts: Iterable<Amount>): Expr =>
  builder.sum([...amounts].map(({ value }) => value));

/** Names a formula, so that it is worked out once. */
export function define(builder: Builder, name: string, expr: Expr): Expr {
  return typeof expr === "number" || expr.op === "variable"
    ? expr
    : variable(builder.variables.push({ role: "defined", name, expr }) - 1);
}

export const labelled = ({ plant }: Builder, name: string, component: number): string =>
  plant.components[component] === "" ? name : `${name}.${plant.components[component]}`;

/** The amounts as shares of their sum. */
export function normalised(builder: Builder, name: string, amounts: Map<number, Expr>): Fractions {
  if (amounts.size === 1) return byComponent(amounts.keys(), () => 1);
  const whole = define(builder, `${name}.sum`, builder.sum([...amounts.values()]));
  return new Map(
    [...amounts].map(([c, amount]) => [c, define(builder, labelled(builder, name, c), builder.over(amount, whole))]),
  );
}

/** The flows that carry components into some holdups, or out of them. Those within one balance carry none. */
export const streamsInto = ({ plant }: Builder, ...holdups: Holdup[]): Flow[] =>
  flowsOf(plant, holdups, "inflows").filter(({ components }) => components.length > 0);
export const streamsFrom = ({ plant }: Builder, ...holdups: Holdup[]): Flow[] =>
  flowsOf(plant, holdups, "outflows").filter(({ components }) => components.length > 0);

export const nominalMassOf = ({ arithmetic, point }: Builder, flows: Flow[]): number =>
  totalOf(arithmetic, flows, ({ id }) => point.massFlows[id]);

export const massFlowOf = (builder: Builder, flows: Flow[]): Expr => builder.sum(flows.map(({ id }) => variable(id)));

/** The nominal mass and the capacity of a holdup. */
export function sizeOf(builder: Builder, holdup: Holdup): { nominalMass: number; capacity: number } {
  const through = holdup.outflows[0] ?? holdup.inflows[0];
  const capacity = builder.dynamics.capacity(holdup) * (builder.massPerAmount[through] ?? 1);
  return {
    nominalMass: builder.parameter(capacity * builder.dynamics.fill(holdup)),
    capacity: builder.parameter(capacity),
  };
}

/** A holdup's nominal mass fractions: those of what leaves it. What cannot leave it is given a share of its own. */
export const nominalFractions = (builder: Builder, holdup: Holdup): Map<number, number> =>
  cached(builder.mixes, holdup.id, () => mixOf(builder, holdup));

function mixOf(builder: Builder, holdup: Holdup): Map<number, number> {
  if (holdup.components.length === 1) return byComponent(holdup.components, () => 1);
  const { arithmetic, point, plant } = builder;
  const leaving = (flows: Flow[], c: number): number => componentFlowOf(arithmetic, point, flows, c);
  const own = streamsFrom(builder, holdup);
  const all = streamsFrom(builder, ...holdupsOf(plant, plant.units[holdup.unit]));
  const outflow = nominalMassOf(builder, own);
  const absent = (c: number): boolean => leaving(all, c) === 0 && all.some((flow) => flow.components.includes(c));
  const amounts = holdup.components.map((c) => {
    if (outflow !== 0 && leaving(own, c) !== 0) return arithmetic.div(leaving(own, c), outflow);
    // A phase with no outlet, such as the liquid of a boiling reactor, is richest in what the other carries most of.
    if (plant.units[holdup.unit].separation === "equilibrium" && outflow === 0 && leaving(all, c) !== 0)
      return builder.parameter(leaving(all, c) / nominalMassOf(builder, all));
    return absent(c) && !holdup.components.every(absent) ? 0 : builder.parameter(0.01);
  });
  const whole = total(arithmetic, amounts);
  return new Map(holdup.components.map((c, at) => [c, arithmetic.div(amounts[at], whole)]));
}

/**
 * Sets the composition of a holdup's outflows: each nominal fraction follows the content behind it. For a stirred
 * tank that is simply the tank's composition; for a column's end it keeps the relative volatilities.
 */
export function setOutlets(
  builder: Builder,
  holdup: Holdup,
  contentOf: (component: number) => Amount,
  stirred?: Fractions,
): void {
  const { point, arithmetic } = builder;
  const flows = streamsFrom(builder, holdup);
  const selects = holdup.draws.length > 0 && builder.plant.units[holdup.unit].separation !== "none";
  if (stirred && !selects && flows.every(({ components }) => components.length === stirred.size)) {
    for (const { id } of flows) builder.outlets[id] = stirred;
    return;
  }
  const byComponents = new Map<string, Fractions>();
  const running = (flow: Flow): number => Number(point.massFlows[flow.id] !== 0);
  for (const flow of flows.sort((a, b) => running(b) - running(a))) {
    const weighted = (c: number): Expr => {
      const { value, nominal } = contentOf(c);
      const [part, whole] = [point.componentFlows[flow.id].get(c) as number, point.massFlows[flow.id]];
      const present = totalOf(arithmetic, flow.components, (other) => contentOf(other).nominal) || 1;
      const weight =
        part === 0 || nominal === 0 ? arithmetic.div(1, present) : arithmetic.div(part, arithmetic.mul(whole, nominal));
      return builder.times(weight, value);
    };
    builder.outlets[flow.id] = cached(byComponents, `${selects && flow.draw} ${flow.components}`, () =>
      normalised(builder, `${flow.name}.w`, byComponent(flow.components, weighted)),
    );
  }
}

/**
 * What arrives of a component, less what leaves, plus what reacts, over some holdups of one unit. They take `shareOf`
 * each inflow, and the share `reacting` of what the unit's reactions make.
 */
export function netGain(
  builder: Builder,
  holdups: Holdup[],
  component: number,
  shareOf: (flow: Flow) => Expr = () => 1,
  reacting = 1,
): Expr {
  const { plant, point, arithmetic } = builder;
  const gains = streamsInto(builder, ...holdups).map((flow) =>
    builder.times(shareOf(flow), builder.arriving[flow.id].get(component) ?? 0),
  );
  builder.reactionsIn.get(holdups[0].unit)?.forEach((index) => {
    const moles = plant.reactions[index].yields.get(component);
    if (moles !== undefined)
      gains.push(builder.times(reacting, arithmetic.of(moles), point.molarMass[component], builder.rates[index]));
  });
  const losses = streamsFrom(builder, ...holdups).map(({ id }) =>
    builder.times(variable(id), builder.outlets[id].get(component) ?? 0),
  );
  return builder.minus(builder.sum(gains), builder.sum(losses));
}

export const arrivingMass = (builder: Builder, flows: Flow[]): Expr =>
  builder.sum(flows.flatMap(({ id }) => [...builder.arriving[id].values()]));

export const relativeTo = (builder: Builder, { value, nominal }: Amount): Expr =>
  nominal === 0 ? 1 : builder.over(value, nominal);

/** The logarithm of a quantity over its nominal value, kept finite where the quantity vanishes. */
export const logOfRatio = (builder: Builder, ratio: Expr): Expr =>
  builder.log(builder.arithmetic.exact || ratio === 1 ? ratio : greatest(1e-30, ratio));

/** What arrives by some streams, over their nominal flow. */
export const relativeArrival = (builder: Builder, flows: Flow[]): Expr =>
  relativeTo(builder, { value: arrivingMass(builder, flows), nominal: nominalMassOf(builder, flows) });
