/** From a simulator's solved streams to a plant's lists, reactions and flows. */
import { tidy } from "../../math/arithmetic.js";
import { largest, sum } from "../../math/collections.js";
import type { Plant } from "../../model/plant.js";
import type { Port } from "../../model/spec.js";
import { loadPlant } from "../../plant/load.js";
import { InputError } from "../../plant/problem.js";
import { type Notes, noteOn, type PlantData, type UnitData } from "./imported.js";

/** An outlet with less than this share of its unit's flow is dry. */
export const DRY = 1e-9;
/** Below this share a component is break-through, which is no way out. */
export const TRACE = 0.03;
export const LIST_RULE = `A component is taken to leave by an outlet if over ${100 * TRACE}% of it goes there, or if it is over ${100 * TRACE}% of that outlet's flow.`;
const MOST_RECONCILED = 0.03;

/** Net moles made, by component. */
export type Stoichiometry = Map<string, number>;

export function reactionText(stoichiometry: Stoichiometry): string {
  const side = (sign: number): string =>
    [...stoichiometry]
      .map(([name, moles]) => ({ name, moles: Number((sign * moles).toPrecision(6)) }))
      .filter(({ moles }) => moles > 0)
      .map(({ name, moles }) => (moles === 1 ? name : `${moles} ${name}`))
      .join(" + ");
  return `${side(-1)} -> ${side(1)}`;
}

/** Fractions that add up to 1 after rounding, from amounts in any unit. */
export function roundedFractions(amounts: [string, number][], digits: number): Record<string, number> {
  const total = sum(amounts.map(([, x]) => x));
  const rounded = amounts.map(([name, x]): [string, number] => [name, tidy(x / total, digits)]);
  const main = rounded.reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  main[1] = tidy(main[1] + 1 - sum(rounded.map(([, x]) => x)), 14);
  return Object.fromEntries(rounded);
}

/**
 * Lists each component at the port that takes most of it, and at any that takes more than `trace` of it or where it
 * is that share of the stream. `carried` is the flow of each component.
 */
export function listComponents(
  unit: UnitData,
  ports: { port: Port; carried: number[] }[],
  components: string[],
  trace: number,
): void {
  const totals = ports.map(({ carried }) => sum(carried));
  // With a dry outlet nothing is known of the split, and the feed divides as it is.
  if (ports.length < 2 || totals.some((total) => total <= DRY * sum(totals))) return;
  for (const [p, { port, carried }] of ports.entries()) {
    unit[port] = components.filter((_, c) => {
      const shares = ports.map((other) => other.carried[c]);
      return (
        carried[c] > 0 && (carried[c] === largest(shares) || carried[c] > trace * Math.min(totals[p], sum(shares)))
      );
    });
  }
}

/**
 * Moves the saved flows, which balance only to the solver's tolerance, onto the nearest steady state with the same
 * main feed. Returns why that cannot be done, if it cannot.
 */
export function reconcile(data: PlantData, notes: Notes): string | undefined {
  let plant: Plant;
  try {
    plant = loadPlant(data);
  } catch (error) {
    if (error instanceof InputError) return error.problems[0].cause;
    throw error;
  }
  const { deadEnds, components, flows, mainFeed, spec } = plant;
  const [stuck] = deadEnds.map(({ component }) => (component === undefined ? "mass" : components[component]));
  if (stuck !== undefined) return `The balance of ${stuck} does not close.`;
  const scale = (mainFeed !== undefined && (spec.streams[mainFeed].flow ?? 0) / flows[mainFeed].nominal) || 1;
  const moved: string[] = [];
  for (const [id, stream] of [...data.streams.values()].entries()) {
    if (typeof stream.flow !== "number" || stream.flow === 0) continue;
    const change = Math.abs((scale * flows[id].nominal) / stream.flow - 1);
    if (!(change <= MOST_RECONCILED)) return `The flow of ${flows[id].name} does not fit the balances.`;
    if (change > 1e-3) moved.push(`${flows[id].name} (${tidy(100 * change, 2)}%)`);
    stream.flow = tidy(scale * flows[id].nominal, 8);
  }
  noteOn(notes, moved, "Saved flows are adjusted so that the balances close:");
  return undefined;
}
