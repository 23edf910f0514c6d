/**
 * The range of a component that a recycle holds back. Its inventory must stay within bounds like any other (Aske and
 * Skogestad 2009, Definition 1, Remark 2): far outside them, a real reactor, compressor or separator no longer does its duty.
 */
import { REALS } from "../math/arithmetic.js";
import type { Expr } from "../math/expression.js";
import type { Balances } from "../model/balances.js";
import { componentFlowOf, flowsOf } from "../model/phases.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import { isProduct, recycleLabels } from "../plant/topology.js";
import { inBasis } from "./measure.js";

/** A component is held back where its flow is more than this many times what leaves the plant. */
const HELD_BACK = 2;
/** Its fraction may move by this share of itself, or by these points if that is more. */
const [SHARE, POINTS] = [0.5, 0.1];

export interface TrappedComponent {
  holdup: Holdup;
  component: number;
  /** In the plant's own terms: by moles where its flows count moles. */
  fraction: Expr;
}

export function trappedComponents(plant: Plant, balances: Balances): TrappedComponent[] {
  if (plant.components.length < 2) return [];
  const recycles = recycleLabels(plant);
  const carried = (flows: Flow[], c: number): number => componentFlowOf(REALS, plant.point, flows, c);
  const products = plant.flows.filter(isProduct);
  const leaving = plant.components.map((_, c) => carried(products, c));
  return plant.holdups
    .filter(({ id }) => recycles[id] !== undefined)
    .flatMap((holdup) => {
      const { fractions } = balances.holdups[holdup.id];
      const outflows = flowsOf(plant, [holdup], "outflows");
      return [...fractions.keys()]
        .filter((c) => fractions.size > 1 && carried(outflows, c) > HELD_BACK * leaving[c])
        .map((component) => ({ holdup, component, fraction: inBasis(balances, plant, fractions, component) }));
    });
}

/** The range of such a fraction, given its nominal value. A trace that vanishes is no fault, so it has no lower limit. */
export function fractionRange(nominal: number): [low: number, high: number] {
  const room = Math.max(POINTS, SHARE * nominal);
  return [nominal > room ? nominal - room : -Infinity, nominal + room];
}
