/** How a unit's material is shared between its holdups. */

import { type Arithmetic, totalOf } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import type { Flow, Holdup, OperatingPoint, Plant, Unit } from "./plant.js";
import type { Port } from "./spec.js";

export const holdupsOf = ({ holdups }: Pick<Plant, "holdups">, unit: Unit): Holdup[] =>
  unit.holdups.map((id) => holdups[id]);

/** The flows into some holdups or out of them, each once. */
export function flowsOf({ flows }: Pick<Plant, "flows">, holdups: Holdup[], side: "inflows" | "outflows"): Flow[] {
  const ids = holdups.length === 1 ? holdups[0][side] : unique(holdups.flatMap((holdup) => holdup[side]));
  return ids.map((id) => flows[id]);
}

export function byComponent<T>(components: Iterable<number>, valueFor: (component: number) => T): Map<number, T> {
  const values = new Map<number, T>();
  for (const component of components) values.set(component, valueFor(component));
  return values;
}

/** The nominal mass flow of one component in some flows. */
export const componentFlowOf = (
  arithmetic: Arithmetic,
  { componentFlows }: Pick<OperatingPoint, "componentFlows">,
  flows: Flow[],
  component: number,
): number => totalOf(arithmetic, flows, ({ id }) => componentFlows[id].get(component) ?? 0);

/** The nominal share of a flow that passes through a holdup at one of its ends. It is below 1 only where a feed divides. */
export const shareAt = ({ shares, to }: Flow, holdup: number): number => shares[to.indexOf(holdup)] ?? 1;

/** The holdup behind a port, or the unit's first where it has no such port. */
export const holdupAt = ({ holdups }: Pick<Plant, "holdups">, unit: Unit, port?: Port): Holdup =>
  holdups[
    unit.holdups.find((id) => holdups[id].port === port || (port && holdups[id].draws.includes(port))) ??
      unit.holdups[0]
  ];

/** Where the unit keeps what has no port, and where its reactions run: the liquid, or a column's sump. */
export const bulkOf = (unit: Unit): number => unit.holdups[unit.holdups.length - 1];

/** A label shared by the holdups between which material can pass inside a unit: all of them, except in an exchanger. */
export function vesselOf({ units, holdups }: Pick<Plant, "units" | "holdups">, holdup: number): number {
  const unit = units[holdups[holdup].unit];
  return unit.hasSides ? holdup : bulkOf(unit);
}

/** Whether the equations keep one balance for each component over the whole unit, and not one in each holdup. */
export const hasOneBalance = (unit: Unit): boolean => unit.hasProfile || unit.separation === "equilibrium";

/** The holdup whose states keep account of the components in this one. */
export function bookedTo({ units, holdups }: Pick<Plant, "units" | "holdups">, holdup: number): number {
  const unit = units[holdups[holdup].unit];
  return hasOneBalance(unit) ? bulkOf(unit) : holdup;
}

/** Whether a unit's outlets can differ in composition from its feed, by separation alone. */
export const separates = (unit: Unit): boolean => unit.hasProfile || unit.separation !== "none";

/** The share of a component that leaves a unit with lists by its vapour or light phase, or by a column's top or vent. */
export function firstPhaseShare(
  arithmetic: Arithmetic,
  plant: Pick<Plant, "holdups" | "flows">,
  point: Pick<OperatingPoint, "componentFlows">,
  unit: Unit,
  component: number,
): number {
  const holding = holdupsOf(plant, unit).filter(({ components }) => components.includes(component));
  if (holding.at(-1)?.id !== bulkOf(unit)) return 1;
  if (holding.length === 1) return 0;
  const leaving = (holdups: Holdup[]): number =>
    componentFlowOf(arithmetic, point, flowsOf(plant, holdups, "outflows"), component);
  const all = leaving(holding);
  return all === 0 ? arithmetic.of(0.5) : arithmetic.div(leaving(holding.slice(0, -1)), all);
}
