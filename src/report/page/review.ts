/** What a page holds, as plain data: the plant file and a command's results. */
import { findingsOf, longLoopsOf } from "../../check/check.js";
import type { Finding, LongLoop, Repair, StructureCheck, Verdict } from "../../check/finding.js";
import { isSound, judge } from "../../check/judge.js";
import { setpointSides } from "../../design/buffer-time.js";
import type { Design, DesignOptions, DesignResult } from "../../design/result.js";
import { type Score, scoreOf } from "../../design/score.js";
import type { Plant } from "../../plant/model.js";
import type { Structure } from "../../plant/spec.js";
import type { Subject } from "../diagram/scene.js";

export type SearchOptions = Pick<DesignOptions, "top" | "tpm" | "longLoops" | "pin" | "forbid" | "rankBy" | "from">;

/** Whatever the command did not work out, the page does once it is open. */
export interface Results {
  options?: SearchOptions;
  design?: DesignResult;
  checks?: StructureCheck[];
}

export interface Review extends Results {
  /** The plant's name, for a file that gives none. */
  name: string;
  /** The text of the plant file. */
  source: string;
}

/** A structure that can be shown, by its place in a list. */
export interface Choice {
  key: string;
  title: string;
  structure: Structure;
  design?: Design;
  check?: StructureCheck;
}

/** A choice with its verdict. */
export interface Candidate extends Choice, Subject {
  structure: Structure;
  verdict: Verdict;
  findings: Finding[];
  longLoops: LongLoop[];
  floating: string[];
  /** For a sound structure with a TPM. */
  score?: Score;
  repair?: Repair;
}

/** A page lists at most this many designs, and on a large plant only as many as have this many loops between them. */
const MOST = { designs: 50, loops: 5000 };

export function trimmed(result: DesignResult): DesignResult {
  const loops = Math.max(1, result.designs[0]?.details.loops.length ?? 0);
  const count = Math.max(2, Math.min(MOST.designs, Math.floor(MOST.loops / loops)));
  return result.designs.length <= count
    ? result
    : { ...result, complete: false, designs: result.designs.slice(0, count) };
}

export function structureOf({ tpm, loops, ratios }: Design): Structure {
  return { tpm, loops, ...(Object.keys(ratios).length > 0 && { ratios }) };
}

export const designChoice = (design: Design): Choice => ({
  key: `design ${design.rank}`,
  title: `Design ${design.rank}`,
  structure: structureOf(design),
  design,
});

export function choicesOf(plant: Plant, { design, checks = [] }: Results): Choice[] {
  const checked = new Map(checks.map((check) => [check.name, check]));
  const written = [...plant.spec.structures].map(([name, structure], at) => ({
    key: `structure ${at}`,
    title: name,
    structure,
    check: checked.get(name),
  }));
  return [...(design?.designs ?? []).map(designChoice), ...written];
}

/** The best design; of checked structures, the first at fault, since that is what needs a reader's attention. */
export function firstChoice(choices: Choice[]): Choice | undefined {
  return (
    choices.find(({ design }) => design) ??
    choices.find(({ check }) => check && !isSound(check.verdict)) ??
    choices.find(({ check }) => check)
  );
}

/** Needs no search, so it is quick. A repair is there only where the choice comes with its check. */
export function assess(plant: Plant, choice: Choice): Candidate {
  const { structure, check } = choice;
  const judgement = judge(plant, structure);
  const { verdict, wiring, ways } = judgement;
  const sides = isSound(verdict) && !structure.bidirectional ? setpointSides(plant, wiring, ways) : [];
  return {
    ...choice,
    verdict,
    findings: check?.findings ?? findingsOf(plant, structure, judgement),
    longLoops: longLoopsOf(plant, judgement),
    floating: judgement.floating.map((id) => plant.holdups[id].variable),
    setpoints: Object.fromEntries([...sides].map(([{ name }, side]) => [name, side])),
    score: isSound(verdict) && wiring.tpm ? scoreOf(plant, judgement) : undefined,
    repair: check?.repair,
  };
}
