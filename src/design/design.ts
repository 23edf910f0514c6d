/** The ranked designs under fixed control: the search, and the description of what it finds. */

import { componentTable } from "../check/component-table.js";
import type { Finding } from "../check/finding.js";
import type { Plant } from "../model/plant.js";
import { fails } from "../rank/operability.js";
import { decidingMeasure } from "../rank/ranking.js";
import { everyTpm, possibleTpms } from "../search/candidates.js";
import { MOST_DESIGNS, tooMany } from "../search/count.js";
import type { EnumerateOptions, RankedStructure } from "../search/enumerate.js";
import { obstacles, plainObstacles } from "../search/no-design.js";
import { heldPurity } from "../search/purity.js";
import type { RelaxedSearch } from "../search/relax.js";
import { firstWithDesigns, PATIENCE } from "../search/relax.js";
import type { SearchSpec } from "../search/spec.js";
import { searchable } from "../structure/schemes.js";
import { wiringOf } from "../structure/wiring.js";
import { describeDesign } from "./describe.js";
import { alertsOf, assumptionsOf, notesOf, passedOverNote } from "./notes.js";
import { criteriaOf, structureNamed } from "./request.js";
import type { Design, DesignOptions, DesignResult } from "./result.js";
import {
  type AfterRuns,
  MOST_FAILURES,
  NO_TRIAL_RUN,
  type Ranked,
  settlingFirst,
  type TrialRun,
} from "./settling-first.js";
import { stepsOf } from "./steps.js";

const DEFAULT_TOP = 10;

export function searchSpecOf(plant: Plant, options: DesignOptions): SearchSpec {
  const { tpm, pin, forbid, from, longLoops = 0 } = options;
  const fixed = plant.flowByName.get(tpm ?? "");
  const base = from === undefined ? undefined : searchable(plant, structureNamed(plant, from));
  const tpms = fixed ? [fixed] : possibleTpms(plant);
  return { tpms, longLoops, criteria: criteriaOf(options), base, pin, forbid, hold: heldPurity(plant) };
}

/** The best structures, or the findings that say why there is none. */
async function searchOrDiagnose(
  plant: Plant,
  asked: SearchSpec,
  count: number,
  options: DesignOptions & EnumerateOptions,
): Promise<RelaxedSearch & { findings: Finding[] }> {
  const plain = plainObstacles(plant, plant.flowByName.get(options.tpm ?? ""));
  if (plain.length > 0) return { found: [], stopped: false, spec: asked, gaveUp: false, findings: plain };
  let searched = await firstWithDesigns(plant, asked, count, options);
  const tpms = everyTpm(plant);
  if (
    searched.found.length === 0 &&
    !searched.stopped &&
    options.tpm === undefined &&
    tpms.length !== asked.tpms?.length
  )
    searched = await firstWithDesigns(plant, { ...asked, tpms }, count, options);
  if (searched.found.length > 0 || searched.stopped) return { ...searched, findings: [] };
  const findings = await obstacles(plant, { ...asked, hold: [] }, tpms, {
    ...options,
    patience: PATIENCE,
  });
  // A diagnosis that was cut short may blame the wrong thing.
  return options.shouldStop?.() ? { ...searched, stopped: true, findings: [] } : { ...searched, findings };
}

async function rankingOf(
  plant: Plant,
  asked: SearchSpec,
  count: number,
  options: DesignOptions,
): Promise<RelaxedSearch & { findings: Finding[]; ranked: Ranked[] }> {
  // Described as they are found, the designs need no second verdict, and a search that is stopped ends at once.
  const early = new WeakMap<RankedStructure, Design>();
  const existing = options.from === undefined ? undefined : structureNamed(plant, options.from);
  const onFound: EnumerateOptions["onFound"] = (each, judgement) => {
    early.set(each, describeDesign(plant, each.structure, 0, existing, judgement));
  };
  const searched = await searchOrDiagnose(plant, asked, count, { ...options, onFound });
  return {
    ...searched,
    ranked: searched.found.map((each) => ({ design: early.get(each) as Design, cost: each.cost })),
  };
}

/** The options must have passed `checkRequest`. */
export async function designPlant(
  plant: Plant,
  options: DesignOptions = {},
  trialRun: TrialRun = NO_TRIAL_RUN,
): Promise<DesignResult> {
  const asked = searchSpecOf(plant, options);
  const listed = options.all ? MOST_DESIGNS : Math.min(options.top ?? DEFAULT_TOP, MOST_DESIGNS);
  // One more than is listed tells whether the list is complete, and what its last design beats.
  let searched = await rankingOf(plant, asked, listed + 1, options);
  if (options.all && searched.found.length > listed) throw tooMany(`more than ${MOST_DESIGNS}`);
  const run = (): Promise<AfterRuns> => settlingFirst(searched.ranked, listed, trialRun, options.shouldStop);
  let { ranked, failed } = await run();
  if (failed.length > 0 && searched.found.length > listed && !options.shouldStop?.()) {
    searched = await rankingOf(plant, asked, listed + 1 + MOST_FAILURES, options);
    ({ ranked, failed } = await run());
  }
  const { found, findings, stopped, gaveUp, outOfBudget } = searched;

  const described = ranked.slice(0, listed + 1).map(({ design }, at): Design => ({ ...design, rank: at + 1 }));
  for (let at = 0; at + 1 < described.length; at++) {
    const { whyBetter } = decidingMeasure(asked.criteria, ranked[at].cost, ranked[at + 1].cost);
    described[at].details.beatsNext = whyBetter(plant, described[at], described[at + 1]);
  }
  const designs = described.slice(0, listed);
  const [first] = designs;
  const alerts = alertsOf(plant, first, stopped || outOfBudget || first?.operability?.unsettled !== undefined);
  return {
    plant: plant.name,
    basis: plant.spec.basis,
    complete: !stopped && !gaveUp && !outOfBudget && found.length <= listed,
    designs,
    criteria: asked.criteria,
    steps: first ? stepsOf(plant, first) : [],
    componentTable: componentTable(plant, wiringOf(plant, first ?? {}), findings),
    findings,
    alerts,
    notes: [
      ...alerts,
      ...passedOverNote(fails(first ?? {}) ? [] : failed),
      ...notesOf(plant, asked, searched, designs),
    ],
    assumptions: assumptionsOf(plant, designs),
  };
}
