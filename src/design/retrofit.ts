/**
 * From an existing structure to a better one: what each further changed loop buys. The named alternatives are those of
 * Aske and Skogestad (2009), Dynamic degrees of freedom for tighter bottleneck control, Fig. 1.
 */

import { longLoopsOf } from "../check/check.js";
import { faultsOf } from "../check/faults.js";
import { isSound, judge } from "../check/judge.js";
import { settle } from "../check/settling.js";
import { effectOnThroughput, throughputFlows } from "../check/throughput.js";
import { designPlant } from "../design/design.js";
import { structureNamed } from "../design/request.js";
import type { DesignOptions } from "../design/result.js";
import { range, unique } from "../math/collections.js";
import { compareCosts } from "../math/ilp/costs.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { operabilityOf } from "../operability/operability.js";
import { counted } from "../plant/wording.js";
import { bufferShortfall } from "../rank/buffer-time.js";
import { changedLoops } from "../rank/changes.js";
import { targetOf } from "../rank/long-loop-cost.js";
import { failingLast, fails } from "../rank/operability.js";
import { CRITERIA } from "../rank/ranking.js";
import { scoreOf } from "../rank/score.js";
import { workList } from "../search/repair.js";
import { bidirectionalScheme } from "../structure/bidirectional.js";
import { keepingSchemes, searchable, withCascadesOf } from "../structure/schemes.js";
import type { Retrofit, RetrofitOption } from "./result.js";

type Proposal = Pick<RetrofitOption, "kind" | "title" | "structure">;

/** How many of the steps between one changed loop and all of them are offered. */
const MOST_PARTIAL = 6;
/** How many of the nearest designs are searched for a cheap gain. */
const NEAREST = 20;

const essentials = ({ tpm, loops = {}, ratios = {}, manual = [] }: Structure): Structure => ({
  ...(tpm === undefined ? {} : { tpm }),
  loops,
  ratios,
  ...(manual.length > 0 ? { manual } : {}),
});

/** The structure's TPM; where it names none, the given flow that moves the throughput. */
function tpmOf(plant: Plant, structure: Structure): string | undefined {
  const judgement = structure.tpm === undefined ? judge(plant, structure) : undefined;
  if (!judgement || !isSound(judgement.verdict)) return structure.tpm;
  return [...throughputFlows(plant), ...[...plant.flows].sort((a, b) => b.nominal - a.nominal)].find(
    (flow) =>
      judgement.wiring.roles[flow.id].kind === "given" && effectOnThroughput(plant, judgement, flow) === "raises",
  )?.name;
}

/** Alternatives 1 and 2, and the steps from 2 to 3: the first loops on the way turn round, and the old TPM takes the next. */
function smallSteps(plant: Plant, existing: Structure, target: string): Proposal[] {
  const { tpm } = existing;
  if (tpm === undefined || tpm === target) return [];
  // A flow loop on the old TPM ends when that valve gets another task.
  const kept = Object.entries(existing.loops ?? {}).filter(([, valve]) => valve !== tpm);
  const changed = (at: string, loops: [string, string][]): Structure => ({
    ...existing,
    tpm: at,
    loops: Object.fromEntries([...kept, ...loops]),
    manual: existing.manual?.filter((name) => name !== tpm && name !== at),
  });
  const proposals: Proposal[] = [
    {
      kind: "long-loop",
      title: `Control the flow of ${target} with ${tpm}`,
      structure: changed(tpm, [[`${target}.flow`, tpm]]),
    },
  ];
  const [task] = kept.find(([, valve]) => valve === target) ?? [];
  if (task === undefined) return proposals;
  proposals.push({
    kind: "lost-task",
    title: `Move the TPM to ${target}; ${tpm} takes ${task}`,
    structure: changed(target, [[task, tpm]]),
  });
  const { switched, givesWay, structure: settled } = settle(existing, bidirectionalScheme(plant, existing), target);
  const between = givesWay === tpm ? Math.max(0, switched.length - 2) : 0;
  const shown = Math.min(between, MOST_PARTIAL);
  for (const turned of unique(range(shown).map((at) => Math.round(((at + 1) * (between + 1)) / (shown + 1))))) {
    const loops = switched.slice(0, turned).map((name): [string, string] => [name, settled.loops?.[name] as string]);
    proposals.push({
      kind: "partial",
      title: `Move the TPM to ${target}, turn ${counted(turned, "loop")} round; ${tpm} takes ${switched[turned]}`,
      structure: changed(target, [...loops, [switched[turned], tpm]]),
    });
  }
  return proposals;
}

/** An option with its place in the ranking, or why it is none. */
function appraised(plant: Plant, base: Structure, proposal: Proposal): [RetrofitOption, number[]] | string {
  const structure = keepingSchemes(plant, base, essentials(withCascadesOf(base, proposal.structure)));
  const judgement = judge(plant, structure);
  const { verdict } = judgement;
  if (!isSound(verdict)) return `It is ${verdict}. ${faultsOf(plant, judgement)[0]?.message ?? ""}`.trim();
  // Balances can hold while another given flow still fixes the rate, and then the move has gained nothing.
  const { tpm } = judgement.wiring;
  const effect = tpm && proposal.kind !== "keep" ? effectOnThroughput(plant, judgement, tpm) : "raises";
  if (tpm && (effect === "none" || (effect === "lowers" && tpm.input !== "duty")))
    return `The balances hold, but raising ${tpm.name} would not raise the throughput: another flow still sets it.`;
  const { saturationConflicts, longLoopCost, bufferTime, bufferTimes } = scoreOf(plant, judgement);
  const { operability } = operabilityOf(plant, structure, judgement);
  const option: RetrofitOption = {
    ...proposal,
    structure,
    verdict,
    ...(operability && { operability }),
    changes: changedLoops(base, structure).length,
    workList: workList(base, structure),
    saturationConflicts,
    longLoopCost,
    longLoops: longLoopsOf(plant, judgement),
    ...(bufferTime === null ? {} : { bufferTime }),
    bufferTimes,
    efficient: true,
  };
  return [option, [Number(fails(option)), saturationConflicts, longLoopCost, bufferShortfall(plant, judgement.wiring)]];
}

/** The target is `tpm`, or else the permanent bottleneck, or else the TPM of the best design. */
export async function retrofitOf(
  plant: Plant,
  from: string,
  { tpm, pin, forbid, solver, shouldStop }: DesignOptions = {},
): Promise<Retrofit> {
  const named = structureNamed(plant, from);
  const base = keepingSchemes(plant, named, essentials({ ...named, tpm: tpmOf(plant, named) }));
  const search = async (options: DesignOptions): Promise<Structure[]> =>
    (await designPlant(plant, { from, tpm, pin, forbid, solver, shouldStop, ...options })).designs;
  const best = await search({ top: 1, rankBy: [...CRITERIA, "changes"] });
  const target = tpm ?? targetOf(plant)?.name ?? best[0]?.tpm;

  const proposals: Proposal[] = [{ kind: "keep", title: `Keep ${from}`, structure: base }];
  const rejected: Retrofit["rejected"] = [];
  if (target !== undefined && target !== base.tpm) {
    proposals.push(...smallSteps(plant, searchable(plant, base), target));
    const full = { kind: "reconfigure", title: `Move the TPM to ${target} and reconfigure the loops` } as const;
    const free = plant.flowByName.get(target)?.kind === "free";
    const [structure] = free ? [] : await search({ tpm: target, top: 1, rankBy: ["changes"] });
    if (structure) proposals.push({ ...full, structure });
    else rejected.push({ ...full, reason: `No sound structure has ${target} as its TPM.` });
  }
  for (const structure of [...best, ...(await search({ top: NEAREST, rankBy: ["changes"] }))])
    proposals.push({ kind: "redesign", title: `Pair anew, with the TPM at ${structure.tpm}`, structure });

  const scored = proposals.flatMap((proposal) => {
    const outcome = appraised(plant, base, proposal);
    if (typeof outcome !== "string") return [outcome];
    rejected.push({ kind: proposal.kind, title: proposal.title, reason: outcome });
    return [];
  });
  const options = scored.flatMap(([option, cost], at) => {
    const rivals = scored.map(([other, otherCost]) => [other.changes - option.changes, compareCosts(otherCost, cost)]);
    const efficient = !rivals.some(([more, worse]) => more <= 0 && worse <= 0 && (more < 0 || worse < 0));
    const repeats = rivals.slice(0, at).some(([more, worse]) => more === 0 && worse === 0);
    // The paper's alternatives stay even where they lose, since a review will ask about them.
    return option.kind === "redesign" && (!efficient || repeats) ? [] : [{ ...option, efficient }];
  });
  options.sort((a, b) => a.changes - b.changes);
  return {
    from,
    ...(target === undefined ? {} : { target }),
    options: failingLast(options, (option) => option),
    rejected,
  };
}
