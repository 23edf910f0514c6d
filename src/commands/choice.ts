/** From what a user asks to run or export, by name or by rank, to its closed loop. */

import { withUpsets } from "../design/request.js";
import type { Design } from "../design/result.js";
import type { Plant } from "../model/plant.js";
import type { Scenario, SplitRange, Structure } from "../model/spec.js";
import { nameOf, type Upset } from "../operability/upsets.js";
import { nearest } from "../plant/file/nearest.js";
import { structureProblems } from "../plant/file/structures.js";
import { InputError, NoDesignError, refuseAny } from "../plant/problem.js";
import { hasSchemes } from "../plant/schemes.js";
import { counted, listOf } from "../plant/wording.js";
import { closedLoopOf } from "../simulate/assemble.js";
import { commission } from "../simulate/commission.js";
import { isWellFormed } from "../simulate/events.js";
import type { ClosedLoop, Commissioned } from "../simulate/model.js";
import { defaultScenario, upsetScenario, upsetsFor } from "../simulate/upsets.js";
import { type RankingOptions, rankedDesigns, rankingOptionsOf } from "./design.js";

/** The ranking options are as for `design`. `bidirectional` also gives a named structure its selectors. */
interface StructureChoice extends RankingOptions {
  /** The name of one of the plant file's structures, or a structure itself. */
  structure?: string | Structure;
  /** Or the rank of a design; with neither, the best one. */
  design?: number;
  /** As `bidirectional`, with one split-range controller for each inventory. */
  splitRange?: SplitRange;
}

export interface LoopChoice extends StructureChoice {
  /** The name of one of the plant file's scenarios, or a scenario itself. Default: a throughput step, the worst upset and the bottlenecks. */
  scenario?: string | Scenario;
  /** Or one of the standard upsets, by its name in `operability.upsets`. */
  upset?: string;
  /** The time between recorded values. Default: a round thousandth of the run. */
  interval?: number;
}

export interface Chosen {
  /** The structure's name, `design 1` and so on, or `structure`. */
  label: string;
  /** Its name in the plant file. */
  name?: string;
  structure: Structure;
}

const refusal = (cause: string, remedy: string, path?: string[]): InputError =>
  new InputError([{ path, cause, remedy }]);

function named<T>(entries: Map<string, T>, kind: "structure" | "scenario", name: string): T {
  const found = entries.get(name);
  if (found) return found;
  const names = [...entries.keys()];
  const guess = nearest(name, names);
  const choices =
    names.length > 0 ? `It has ${listOf(names, "and", 20)}.` : `Add one under "${kind}s", or leave the option out.`;
  throw refusal(
    `The plant file has no ${kind} "${name}".`,
    guess === undefined ? choices : `Did you mean "${guess}"?`,
    [`${kind}s`],
  );
}

/** With selectors the ranking draws on a pool that grows with the list, so the list is as long as `design` makes it. */
async function designsOf(plant: Plant, rank: number, choice: StructureChoice): Promise<Design[]> {
  const options = { ...rankingOptionsOf(choice), bidirectional: Boolean(choice.bidirectional || choice.splitRange) };
  const listed = async (top?: number): Promise<Design[]> =>
    (await rankedDesigns(withUpsets(plant, options), { ...options, top })).designs;
  if (!options.bidirectional) return listed(rank);
  const usual = await listed();
  return rank <= usual.length ? usual : listed(rank);
}

async function ranked(plant: Plant, choice: StructureChoice): Promise<Chosen> {
  const { design: rank = 1 } = choice;
  if (!Number.isInteger(rank) || rank < 1)
    throw refusal(`There is no design ${rank}.`, "Give a whole number, 1 or more.");
  const designs = await designsOf(plant, rank, choice);
  const design = designs[rank - 1];
  if (design)
    return { label: `design ${rank}`, structure: { tpm: design.tpm, loops: design.loops, ratios: design.ratios } };
  if (designs.length === 0)
    throw new NoDesignError([{ cause: "The plant has no design.", remedy: '"plantwide design" says why.' }]);
  throw refusal(
    `There is no design ${rank}: the plant has ${counted(designs.length, "design")}.`,
    "Give a lower rank, or allow --long-loops.",
  );
}

export async function chooseStructure(plant: Plant, choice: StructureChoice): Promise<Chosen> {
  const { structure, design, splitRange } = choice;
  const { bidirectional, ...ranking } = rankingOptionsOf(choice);
  if (structure !== undefined && [design, ...Object.values(ranking)].some((option) => option !== undefined))
    throw refusal("A structure cannot be given together with a design or its options.", "Give one or the other.");
  if (typeof structure === "object") refuseAny(structureProblems(plant.spec, structure));
  const chosen: Chosen =
    typeof structure === "string"
      ? { label: structure, name: structure, structure: named(plant.spec.structures, "structure", structure) }
      : structure
        ? { label: "structure", structure }
        : await ranked(plant, choice);
  if (!bidirectional && !splitRange) return chosen;
  const selected = { ...chosen.structure, bidirectional: true, ...(splitRange && { splitRange }) };
  if (hasSchemes(selected))
    refuseAny(structureProblems(plant.spec, selected).map(({ cause, remedy }) => ({ cause, remedy })));
  return { ...chosen, structure: selected };
}

function checked(scenario: Scenario): Scenario {
  if (isWellFormed(scenario)) return scenario;
  throw refusal(
    "The scenario is not well formed.",
    "Give { until, events }, with events such as { at: 10, stream: 'F0', max: { share: 0.5 } }.",
  );
}

function namedUpset(control: Commissioned, name: string): Upset {
  const upsets = upsetsFor(control);
  const names = upsets.map((upset) => nameOf(control.plant, upset));
  if (names.includes(name)) return upsets[names.indexOf(name)];
  const quoted = names.map((each) => `"${each}"`);
  const none = control.plant.spec.upsets
    ? "It holds no flow that could be upset."
    : 'The plant file has "upsets: none".';
  throw refusal(`The structure has no upset "${name}".`, names.length > 0 ? `Give ${listOf(quoted, "or", 40)}.` : none);
}

export function chooseLoop(plant: Plant, { structure, name }: Chosen, choice: LoopChoice): ClosedLoop {
  const { scenario, upset, interval } = choice;
  if (scenario !== undefined && upset !== undefined)
    throw refusal("A scenario cannot be given together with an upset.", "Give one or the other.");
  if (interval !== undefined && !(interval > 0 && Number.isFinite(interval)))
    throw refusal(`The interval is ${interval}.`, "Give a time above zero.");
  const given =
    typeof scenario === "string"
      ? { name: scenario, ...named(plant.spec.scenarios, "scenario", scenario) }
      : scenario && checked(scenario);
  const control = commission(plant, structure, name);
  const chosen = upset === undefined ? given : upsetScenario(control, namedUpset(control, upset));
  return closedLoopOf(control, chosen ?? defaultScenario(control), interval);
}
