/** The best design at each possible TPM, and what rules out the other flows. */

import { namesOf } from "../check/phrases.js";
import { throughputFlows } from "../check/throughput.js";
import { describeDesign } from "../design/describe.js";
import { designPlant } from "../design/design.js";
import { criteriaOf } from "../design/request.js";
import type { Design, DesignOptions, DesignResult } from "../design/result.js";
import { unique } from "../math/collections.js";
import { compareCosts } from "../math/ilp/costs.js";
import { breathe } from "../math/ilp/pace.js";
import type { Flow, Plant } from "../model/plant.js";
import { isShut } from "../plant/topology.js";
import { counted, listOf } from "../plant/wording.js";
import { failingLast } from "../rank/operability.js";
import { isAuxiliary } from "../search/candidates.js";
import type { EnumerateOptions, RankedStructure } from "../search/enumerate.js";
import { plainObstacles } from "../search/no-design.js";
import { operableFirst } from "../search/operable-first.js";
import { heldPurity } from "../search/purity.js";
import type { SearchSpec } from "../search/spec.js";
import { UNPROVEN } from "./notes.js";
import { NO_TRIAL_RUN, type TrialRun } from "./settling-first.js";

export interface Locations {
  /** The search for the best design of all. */
  overall: DesignResult;
  /** One for each possible TPM, best first. */
  designs: Design[];
  ruledOut: { tpm: string; reason: string }[];
}

/** Up to this many pairs of an inventory and a flow, a TPM with no local design is tried with one more long loop. */
const SMALL = 100;
const PATIENCE = 200;
/** The locations share the work of this many searches for the longest buffer time. */
const FULL_SEARCHES = 10;
/** So many designs are listed to see whether each TPM has only one. */
const SAMPLE = 6;

/** What rules a flow out without any search. */
function plainlyBarred(plant: Plant, flow: Flow, first: Design): string | undefined {
  if (flow.kind === "free") return "It has no valve.";
  if (flow.kind === "given" && plant.flowByName.get(first.tpm)?.kind !== "given")
    return "It is set elsewhere, and cannot be manipulated.";
  if (isShut(plant, flow)) return "It is normally shut.";
  // A first design with such a TPM shows that no main stream can be one.
  if (isAuxiliary(plant, flow) && !isAuxiliary(plant, plant.flowByName.get(first.tpm) as Flow))
    return `It is a ${flow.role}. If it may set the throughput, give it "role: main".`;
  const needed = plant.spec.objectives.find(
    ({ mayGiveUp, pairs }) => !mayGiveUp && pairs.size === 1 && pairs.has(flow.name),
  );
  return needed ? `It is the only valve for ${needed.name}.` : plainObstacles(plant, flow)[0]?.message;
}

/**
 * Where each TPM forces its pairings, as in a line of units, one search lists them all, much sooner than one search for
 * each. A TPM's first place in the list is its best design.
 */
async function listedTogether(
  plant: Plant,
  spec: SearchSpec,
  control: EnumerateOptions,
): Promise<Map<string | undefined, RankedStructure>> {
  const count = spec.tpms?.length ?? 0;
  if (spec.longLoops > 0 || count <= 2 * SAMPLE) return new Map();
  const firsts = async (most: number): Promise<Map<string | undefined, RankedStructure>> => {
    const { found, stopped, unproven } = await operableFirst(plant, spec, most, control);
    return new Map(stopped || unproven ? [] : found.toReversed().map((each) => [each.structure.tpm, each]));
  };
  const sample = await firsts(SAMPLE);
  return sample.size === SAMPLE ? firsts(count) : sample;
}

/** `onDesign` is for further work on each location, which a stop then cuts short too. */
export async function locationsOf(
  plant: Plant,
  options: DesignOptions,
  onDesign?: (design: Design) => void,
  trialRun: TrialRun = NO_TRIAL_RUN,
): Promise<Locations> {
  const { pin, forbid, from, solver, shouldStop, rankBy } = options;
  const overall = await designPlant(plant, { ...options, all: false, top: 1, onProgress: undefined }, trialRun);
  const [first] = overall.designs;
  if (!first) return { overall, designs: [], ruledOut: [] };
  onDesign?.(first);
  const base = from === undefined ? undefined : plant.spec.structures.get(from);
  const longLoops = Math.max(options.longLoops ?? 0, first.details.longLoops.length);
  const hold = heldPurity(plant);
  const givesUp = [...plant.spec.objectives.map(({ name }) => name), ...hold].some(
    (name) => !Object.hasOwn(first.loops, name),
  );
  const lenient = givesUp ? "objectives" : undefined;
  const spec: SearchSpec = { criteria: criteriaOf({ rankBy }), longLoops, base, pin, forbid, lenient, hold };
  const mostLong = longLoops + Number(plant.holdups.length * plant.flows.length <= SMALL);

  const others = plant.flows.filter(({ name }) => name !== first.tpm);
  const barred = new Map(others.map((flow) => [flow, plainlyBarred(plant, flow, first)]));
  const tpms = others.filter((flow) => barred.get(flow) === undefined);
  const listed = await listedTogether(plant, { ...spec, tpms }, { solver, shouldStop });
  const bestAt = async (flow: Flow): Promise<RankedStructure | string> => {
    for (let allowed = longLoops; allowed <= mostLong; allowed++) {
      const control = {
        solver,
        shouldStop,
        effort: Math.min(1, FULL_SEARCHES / tpms.length),
        ...(allowed > 0 ? { patience: PATIENCE } : {}),
      };
      const { found, stopped, unproven } = await operableFirst(
        plant,
        { ...spec, tpms: [flow], longLoops: allowed },
        1,
        control,
      );
      if (unproven) overall.notes = unique([...overall.notes, UNPROVEN]);
      if (found[0]) return found[0];
      if (stopped) return `The search was cut short. Run design --tpm ${flow.name} to settle it.`;
    }
    const searched = mostLong === 0 ? "local design" : `design with up to ${counted(mostLong, "long loop")}`;
    return `In no ${searched} does raising it raise ${listOf(namesOf(throughputFlows(plant)))}.`;
  };

  const ranked: { design: Design; cost: number[] }[] = [];
  const ruledOut: Locations["ruledOut"] = [];
  for (const flow of others) {
    const outcome = barred.get(flow) ?? listed.get(flow.name) ?? (await bestAt(flow));
    await breathe();
    if (shouldStop?.()) break;
    if (typeof outcome === "string") ruledOut.push({ tpm: flow.name, reason: outcome });
    else {
      const design = await trialRun(describeDesign(plant, outcome.structure, 1, base));
      onDesign?.(design);
      options.onProgress?.(ranked.length + 2);
      // One that needs more long loops than were asked for comes after those that do not.
      ranked.push({ design, cost: [Number(design.details.longLoops.length > longLoops), ...outcome.cost] });
    }
  }
  const designs = ranked.sort((a, b) => compareCosts(a.cost, b.cost)).map(({ design }) => design);
  return { overall, designs: failingLast([first, ...designs], (design) => design), ruledOut };
}
