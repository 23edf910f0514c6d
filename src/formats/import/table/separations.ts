/** What a solved table's compositions show: which components each port takes, and where they react. */

import { groupBy, largest, sum } from "../../../math/collections.js";
import type { Port } from "../../../model/spec.js";
import { loadPlant } from "../../../plant/load.js";
import { InputError } from "../../../plant/problem.js";
import type { Measure } from "../../../plant/quantity.js";
import type { ListKey } from "../../../units/definition.js";
import { connectionsOf } from "../../../units/table.js";
import { type Notes, noNotes, type PlantData } from "../imported.js";
import { LIST_RULE, listComponents, reactionText, reconcile, type Stoichiometry, TRACE } from "../steady-state.js";
import { PORT_OWNERS } from "../unit-types.js";
import { fractionIn, type TableStream } from "./streams.js";

/** A smaller change, as a share of a unit's feed, is rounding. */
const LEAST_CONVERSION = 0.002;

interface Solved {
  /** The units whose types the table does not give. */
  guessed: Set<string>;
  measure?: Measure;
}

const carried = (streams: TableStream[], components: string[]): number[] =>
  components.map((name) => sum(streams.map((stream) => (stream.flow ?? 0) * fractionIn(stream, name))));

/** One reaction for all that a unit changes, with its largest coefficient 1. Without molar masses it is by mass. */
function overallReaction(
  { components = [], molarMass = {} }: PlantData,
  inlets: TableStream[],
  outlets: TableStream[],
  measure?: Measure,
): string | undefined {
  const [into, out] = [carried(inlets, components), carried(outlets, components)];
  const changes = components.map((name, c): [string, number] => [name, out[c] - into[c]]);
  const most = (sign: number): number => largest(changes.map(([, change]) => sign * change));
  if (Math.min(most(1), most(-1)) <= LEAST_CONVERSION * sum(into)) return undefined;
  const moles = changes
    .filter(([, change]) => Math.abs(change) > 1e-3 * most(1))
    .map(([name, change]): [string, number] => [
      name,
      measure !== "moles" && Object.hasOwn(molarMass, name) ? change / molarMass[name] : change,
    ]);
  const scale = largest(moles.map(([, change]) => -change));
  const stoichiometry: Stoichiometry = new Map(moles.map(([name, change]) => [name, change / scale]));
  return reactionText(stoichiometry);
}

/** A copy with the lists and reactions that the table leaves out, or undefined where it leaves out none. */
function completed(
  bare: PlantData,
  streams: TableStream[],
  { guessed, measure }: Solved,
  trace: number,
  notes: Notes,
): PlantData | undefined {
  const data = structuredClone(bare);
  const { components = [] } = data;
  const around = connectionsOf(streams);
  if (Object.keys(data.molarMass ?? {}).length < components.length) data.molarMass = undefined;
  let [hasLists, hasReactions] = [false, false];
  for (const [name, unit] of data.units) {
    const { inlets, outlets } = around(name);
    if (![...inlets, ...outlets].every(({ flow, composition }) => flow === 0 || (flow && composition))) continue;
    const ports = [...groupBy(outlets, ({ from }) => from?.port as Port)];
    if (
      ports.length > 1 &&
      ![...PORT_OWNERS.keys()].some((port) => unit[port]) &&
      ports.every(([port]) => PORT_OWNERS.has(port as ListKey))
    ) {
      listComponents(
        unit,
        ports.map(([port, ends]) => ({ port, carried: carried(ends, components) })),
        components,
        trace,
      );
      hasLists = true;
    }
    const mayReact =
      !unit.reactions &&
      (unit.type === "reactor" || (guessed.has(name) && (unit.type === "tank" || unit.type === "flash")));
    const reaction = mayReact && overallReaction(data, inlets, outlets, measure);
    if (!reaction) continue;
    Object.assign(unit, { type: unit.type === "tank" ? "reactor" : unit.type, reactions: [reaction] });
    hasReactions = true;
    const message = `The components do not balance around ${name}, so it is taken to hold one overall reaction: ${reaction}.`;
    notes.caveats.push({
      message,
      fix: 'List its reactions under "Reactions" in a table of units, or correct the compositions.',
    });
  }
  if (hasLists)
    notes.assumed.push(
      trace === TRACE ? LIST_RULE : "Traces are listed at the outlets too, since the balances need them.",
    );
  return hasLists || hasReactions ? data : undefined;
}

/** The plant with sharp lists if they give a steady state, or else with traces, or else with no components. */
export function withSeparations(bare: PlantData, streams: TableStream[], solved: Solved, notes: Notes): PlantData {
  let fault: string | undefined;
  for (const trace of [TRACE, 1e-9]) {
    const own = noNotes();
    const data = completed(bare, streams, solved, trace, own);
    if (!data) return bare;
    fault = reconcile(data, own);
    if (fault) continue;
    notes.assumed.push(...own.assumed);
    notes.caveats.push(...own.caveats);
    return data;
  }
  // Lists and reactions that the table gives are the user's own claims, and stay to be judged.
  if ([...bare.units.values()].some((unit) => unit.reactions ?? [...PORT_OWNERS.keys()].some((port) => unit[port])))
    return bare;
  const total = structuredClone({ ...bare, components: undefined, molarMass: undefined });
  for (const stream of total.streams.values()) stream.composition = undefined;
  let isStuck: boolean;
  try {
    loadPlant(total);
    isStuck = loadPlant(bare).deadEnds.length > 0;
  } catch (error) {
    if (error instanceof InputError) return bare;
    throw error;
  }
  const outcome = isStuck
    ? "components are left out, and only total flows are checked"
    : "no lists or reactions are taken from them";
  const message = `The compositions give no steady state, so ${outcome}. ${fault}`;
  notes.caveats.push({ message, fix: "Correct them, or give each unit's reactions and lists in a table of units." });
  return isStuck ? total : bare;
}
