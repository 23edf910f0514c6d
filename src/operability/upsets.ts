/** The standard upsets of a structure. Each is taken on its own, from the nominal point. */

import { sum } from "../math/collections.js";
import type { Balances } from "../model/balances.js";
import type { Flow, Plant } from "../model/plant.js";
import type { UpsetSizes } from "../model/spec.js";
import { isFeed, isProduct } from "../plant/topology.js";
import { percent } from "../plant/wording.js";
import { setsOwnFlow, type Wiring } from "../structure/wiring.js";

/** A flow that is held, or in ratio, is off by a share of its nominal value. */
export interface FlowUpset {
  cause: "meter" | "given" | "throughput";
  flow: Flow;
  /** The flow whose valve holds it: itself, unless a loop holds it with another. */
  valve: Flow;
  share: number;
}

/** A feed's fractions change, by component. The changes add up to zero. */
export interface CompositionUpset {
  cause: "composition";
  flow: Flow;
  shift: Map<number, number>;
  /** The component that gains, and the one that loses where the others do not share the loss. */
  more: number;
  less?: number;
}

export type Upset = FlowUpset | CompositionUpset;

/** A component below this fraction of a feed is an impurity, and the others are its main components. */
const IMPURITY = 0.1;
/** An upset that is cut short for lack of room takes this share of the room, so that the loops can still recover. */
export const USABLE_ROOM = 0.9;
/** A valve that ends exactly on a limit can never win back what was lost on the way, so this share of its room does not count. */
export const RESERVE = 1e-4;

export function nameOf({ components }: Plant, upset: Upset): string {
  if (upset.cause !== "composition")
    return `${upset.cause === "throughput" ? "throughput" : upset.flow.name} ${upset.share > 0 ? "+" : "-"}${percent(Math.abs(upset.share))}`;
  const [more, less] = [components[upset.more], components[upset.less ?? -1]];
  return `${upset.flow.name} ${less === undefined ? `${more} doubled` : `more ${more}, less ${less}`}`;
}

/** A flow's amounts by component, in the plant's basis. */
export function amountsOf({ point, molar }: Plant, { id }: Flow): Map<number, number> {
  return new Map([...point.componentFlows[id]].map(([c, mass]) => [c, molar ? mass / point.molarMass[c] : mass]));
}

export const fractionsOf = (plant: Plant, flow: Flow): Map<number, number> =>
  new Map([...amountsOf(plant, flow)].map(([c, amount]) => [c, amount / flow.nominal]));

/**
 * A shift between two reactants leaves an excess of one. Where next to none of it leaves the plant, only cutting its other
 * feeds can cancel that, so no structure holds a shift that would shut them.
 */
function roomForShift(plant: Plant, feed: Flow, more: number, less: number): number {
  const reacts = (c: number): boolean => plant.reactions.some(({ yields }) => (yields.get(c) ?? 0) < 0);
  const carried = (chosen: (flow: Flow) => boolean): number =>
    sum(plant.flows.filter(chosen).map((flow) => amountsOf(plant, flow).get(more) ?? 0));
  const trim = USABLE_ROOM * carried((flow) => isFeed(flow) && flow !== feed && flow.kind === "valve");
  const fractions = fractionsOf(plant, feed);
  const [gaining, losing] = [fractions.get(more) as number, fractions.get(less) as number];
  const isTrimmed = reacts(more) && reacts(less) && trim > 0.01 * gaining * feed.nominal;
  if (!isTrimmed || carried(isProduct) > IMPURITY * gaining * feed.nominal) return Infinity;
  // The feed rises to bring as much of the other reactant as before, and its excess is then F s (z1 + z2) / (z2 − s).
  return (trim * losing) / (feed.nominal * (gaining + losing) + trim);
}

export function compositionUpsets(plant: Plant, flow: Flow, size: number): CompositionUpset[] {
  const fractions = [...fractionsOf(plant, flow)].filter(([, fraction]) => fraction > 0);
  if (fractions.length < 2 || size === 0) return [];
  const main = fractions.filter(([, fraction]) => fraction >= IMPURITY).sort((a, b) => b[1] - a[1]);
  // Each main component is traded against the largest, which keeps the count linear in their number.
  const pairs = main.slice(1).flatMap(([c]) => [
    [main[0][0], c],
    [c, main[0][0]],
  ]);
  const shifts = pairs.map(([more, less]): CompositionUpset => {
    const moved = Math.min(size, IMPURITY, roomForShift(plant, flow, more, less));
    return { cause: "composition", flow, more, less, shift: new Map([[more, moved]]).set(less, -moved) };
  });
  const doublings = fractions
    .filter(([, fraction]) => fraction < IMPURITY)
    .map(([more, impurity]): CompositionUpset => {
      const shift = fractions.map(([c, z]): [number, number] => [c, c === more ? z : (-z * impurity) / (1 - impurity)]);
      return { cause: "composition", flow, more, shift: new Map(shift) };
    });
  return [...shifts, ...doublings];
}

/** By the variable that carries it: the change of a feed's mass fraction. */
export function massShifts(
  { molar }: Plant,
  { balances, feedShifts }: { balances: Balances; feedShifts: Map<Flow, Map<number, number>> },
  { flow, shift }: CompositionUpset,
): [entry: number, change: number][] {
  const massOf = (c: number): number => (molar ? balances.point.molarMass[c] / balances.massPerAmount[flow.id] : 1);
  return Array.from(shift, ([c, change]) => [feedShifts.get(flow)?.get(c) as number, change * massOf(c)]);
}

/** The feeds whose composition the file states. Any other has only a guessed one, which no upset may rest on. */
export const mixedFeeds = ({ flows, spec }: Plant): Flow[] =>
  flows.filter(
    (flow) => isFeed(flow) && flow.nominal > 0 && flow.components.length > 1 && spec.streams[flow.id].composition,
  );

type HeldFlow = Pick<FlowUpset, "flow" | "valve">;

/** Each flow that is set from outside or in ratio, with the flow whose valve holds it. */
export function heldFlows({ flows }: Plant, { roles }: Wiring): HeldFlow[] {
  const held: HeldFlow[] = [];
  for (const valve of flows) {
    const role = roles[valve.id];
    if (role.kind === "given" || role.kind === "ratio") held.push({ flow: valve, valve });
    else if (role.kind === "loop" && role.loop.variable.kind === "flow" && !setsOwnFlow(role.loop))
      held.push({ flow: role.loop.variable.flow, valve });
  }
  return held;
}

export function upsetsOf(plant: Plant, wiring: Wiring, sizes: UpsetSizes): Upset[] {
  const upsets: Upset[] = [];
  for (const { flow, valve } of heldFlows(plant, wiring)) {
    const { nominal, kind, min = 0, max = Infinity } = flow;
    if (nominal <= 0 || kind === "free") continue;
    const cause = valve === wiring.tpm ? "throughput" : kind === "given" ? "given" : "meter";
    const usable = cause === "throughput" ? USABLE_ROOM : 1;
    const up = Math.min(sizes[cause], usable * (max / nominal - 1));
    const down = Math.min(sizes[cause], usable * (1 - min / nominal));
    // A valve that is already at a limit cannot be off in that direction.
    if (up > RESERVE) upsets.push({ cause, flow, valve, share: up });
    if (down > RESERVE) upsets.push({ cause, flow, valve, share: -down });
  }
  return upsets.concat(mixedFeeds(plant).flatMap((feed) => compositionUpsets(plant, feed, sizes.composition)));
}
