/** What a page holds, as plain data: the plant file and a command's results. */

import { meanTime, timesFrom } from "../buffers/mean.js";
import { bufferModels } from "../buffers/ride-through.js";
import { storageOf } from "../buffers/storage.js";
import { casesOf } from "../check/cases.js";
import type { Repair, TakeoverCase, Verdict } from "../check/finding.js";
import { isSound, type Judgement, judge } from "../check/judge.js";
import { backedUpValves } from "../check/takeovers.js";
import type { RankingOptions } from "../commands/design.js";
import type { CheckedStructure } from "../design/checked.js";
import type { Design } from "../design/result.js";
import type { OptimizeResult } from "../economics/result.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { agree, listOf } from "../plant/wording.js";
import { fails } from "../rank/operability.js";
import { type Score, scoreOf } from "../rank/score.js";
import type { Placement } from "../report/diagram/layout.js";
import { type JudgedStructure, judged } from "../report/diagram/subject.js";
import type { Ranking } from "../report/ranking.js";
import { withSetpointsOf } from "../structure/schemes.js";
import { bareStructure, type Comparison } from "./comparison.js";
import type { Run } from "./run.js";

export type SearchOptions = RankingOptions & { top?: number };

/** Whatever the command did not work out, the page does once it is open. */
export interface Results {
  options?: SearchOptions;
  design?: Ranking;
  checks?: CheckedStructure[];
  comparison?: Comparison;
  run?: Run;
  optimized?: OptimizeResult;
}

export interface Review extends Results {
  /** The plant's name, for a file that gives none. */
  name: string;
  /** The text of the plant file. */
  source: string;
  /** That of the sheet which is shown first. */
  placements?: Record<number, Placement>;
}

/** A structure that can be shown, by its place in a list. */
export interface Choice {
  key: string;
  title: string;
  structure: Structure;
  design?: Design;
  check?: CheckedStructure;
}

/** A choice with its verdict. */
export interface Assessed extends Choice, JudgedStructure {
  cases: TakeoverCase[];
  verdict: Verdict;
  /** For a sound structure with a TPM. */
  score?: Score;
  /** The weighted mean, as `compare` gives it; absent where there is none or it is unknown. */
  bufferTime?: number;
  repair?: Repair;
}

/** A page lists at most this many designs, and on a large plant only as many as have this many loops between them. */
const MOST = { designs: 50, loops: 5000 };

export function trimmed(result: Ranking): Ranking {
  const loops = Math.max(1, result.designs[0]?.details.loops.length ?? 0);
  const count = Math.max(2, Math.min(MOST.designs, Math.floor(MOST.loops / loops)));
  return result.designs.length <= count
    ? result
    : { ...result, complete: false, designs: result.designs.slice(0, count) };
}

const designChoice = (design: Design): Choice => ({
  key: design.rank > 0 ? `design ${design.rank}` : `best at ${design.tpm}`,
  title: design.rank > 0 ? `Design ${design.rank}` : "Further down",
  structure: bareStructure(design),
  design,
});

export function choicesOf(plant: Plant, { design, checks = [], comparison, optimized }: Results): Choice[] {
  const checked = new Map(checks.map((check) => [check.name, check]));
  const written = [...plant.spec.structures].map(([name, structure], at) => ({
    key: `structure ${at}`,
    title: name,
    structure,
    check: checked.get(name),
  }));
  return [
    ...(optimized?.selectors ?? []).map(({ regions, structure }, at) => {
      const title = `For ${agree(regions, "region", "regions")} ${listOf(regions.map(String))}`;
      return { key: `optimal ${at}`, title, structure };
    }),
    ...[...(design?.designs ?? []), ...(design?.otherTpms ?? [])].map(designChoice),
    ...(comparison?.advice ?? []).map(({ control, structure }) => ({
      key: `advice ${control}`,
      title: `Recommended for ${control} control`,
      structure,
    })),
    ...(comparison?.retrofit?.options ?? []).map(({ title, structure }, at) => ({
      key: `retrofit ${at}`,
      title,
      structure,
    })),
    ...written,
  ];
}

/** What was simulated or recommended; of checked structures, the first at fault, since that needs attention. */
export function firstChoice(choices: Choice[], { run }: Results): Choice | undefined {
  if (run) {
    const same = choices.find(({ structure }) => JSON.stringify(structure) === JSON.stringify(run.structure));
    return same ?? { key: "run", title: `${run.title}, as run`, structure: run.structure };
  }
  return (
    choices.find(({ key }) => key === "optimal 0") ??
    choices.find(({ design }) => design) ??
    choices.find(({ key }) => key === "advice fixed") ??
    choices.find(({ check }) => check && !isSound(check.verdict)) ??
    choices.find(({ check }) => check && fails(check)) ??
    choices.find(({ check }) => check)
  );
}

function bufferTimeOf(given: Plant, structure: Structure): number | undefined {
  const plant = withSetpointsOf(given, structure);
  const models = bufferModels(plant, structure, structure.bidirectional ? "bidirectional" : "fixed");
  return meanTime(plant, timesFrom(models.map((model) => model(storageOf(plant).volumes))));
}

/** A valve that has a backup or an override is no longer a conflict. */
function openScore(plant: Plant, structure: Structure, judgement: Judgement): Assessed["score"] {
  const [score, backedUp] = [scoreOf(plant, judgement), backedUpValves(plant, structure)];
  const conflicts = score.conflicts.filter(({ valve }) => !backedUp.has(valve));
  return { ...score, conflicts, saturationConflicts: conflicts.length };
}

/** Needs no search, so it is quick. A repair is there only where the choice comes with its check. */
export function assess(plant: Plant, choice: Choice): Assessed {
  const { structure, check, design } = choice;
  const judgement = judge(plant, structure);
  const { verdict, wiring } = judgement;
  const known = check ?? design;
  const subject = judged(plant, structure, judgement, known && { operability: known.operability, findings: [] });
  return {
    ...choice,
    ...subject,
    verdict,
    findings: check?.findings ?? design?.details.warnings ?? subject.findings,
    ...(isSound(verdict) &&
      wiring.tpm && { score: openScore(plant, structure, judgement), bufferTime: bufferTimeOf(plant, structure) }),
    cases: isSound(verdict) ? casesOf(plant, structure) : [],
    repair: check?.repair,
  };
}
