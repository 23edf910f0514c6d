/** Whether a proposal of the ILP is a design, and if not, the cuts that bar it and its like. */

import type { Judgement } from "../check/judge.js";
import { isSound } from "../check/judge.js";
import { isBadRelativeGain, relativeGains } from "../check/objectives.js";
import { effectOnThroughput } from "../check/throughput.js";
import type { Cut } from "../math/ilp/program.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import type { Cutter } from "./cuts.js";
import type { Formulation } from "./program.js";
import type { SearchSpec } from "./spec.js";

/** One search, as a judge sees it. */
export interface SearchContext {
  plant: Plant;
  spec: SearchSpec;
  formulation: Formulation;
  cutter: Cutter;
}

export interface Proposal {
  /** The option taken in each group of the ILP. */
  keys: number[];
  structure: Structure;
  judgement: Judgement;
}

/**
 * Returns undefined to accept a proposal, or the cuts that its refusal has earned. An empty list refuses only this one.
 * A judge sees only what those before it have accepted.
 */
export type Judge = (context: SearchContext, proposal: Proposal) => Cut[] | undefined;

/** Rule 1 and the balances. */
const consistency: Judge = ({ plant, spec, cutter }, { judgement, keys }) => {
  const { wiring, witnesses, trapped, crossings, verdict } = judgement;
  const isLoose = (holdups: number[]): boolean => !holdups.some((id) => wiring.inventoryLoops[id]);
  const barred = spec.repairing ? [] : trapped.filter((holdups) => spec.longLoops === 0 || isLoose(holdups));
  if (isSound(verdict) && barred.length === 0) return undefined;
  return [
    ...barred.map(cutter.trapped),
    ...witnesses.map((witness) => cutter.witness(witness, judgement, keys)),
    ...(plant.circuits.length === 0 ? crossings.map((crossing) => cutter.crossing(crossing, keys)) : []),
  ];
};

const longLoopLimit: Judge = ({ spec }, { judgement }) =>
  !spec.repairing && judgement.longLoops.length > spec.longLoops ? [] : undefined;

const positiveRelativeGains: Judge = ({ plant, spec, cutter }, { judgement: { wiring }, keys }) => {
  if (spec.repairing || ![...relativeGains(wiring.loops).values()].some(isBadRelativeGain)) return undefined;
  const objectives = wiring.loops.filter(({ variable }) => variable.kind === "objective");
  return objectives.length === plant.spec.objectives.length ? [cutter.together(objectives, keys)] : [];
};

const tpmRaisesThroughput: Judge = ({ plant, spec, cutter }, { judgement, keys }) => {
  const { tpm } = judgement.wiring;
  if (spec.idleTpm || !tpm || effectOnThroughput(plant, judgement, tpm) === "raises") return undefined;
  return [cutter.idleTpm(judgement, tpm, keys)];
};

const STRUCTURAL_JUDGES: Judge[] = [consistency, longLoopLimit, positiveRelativeGains, tpmRaisesThroughput];

/** The cuts from the first structural judge to refuse; undefined if all accept. */
export function refusalOf(context: SearchContext, proposal: Proposal): Cut[] | undefined {
  for (const judge of STRUCTURAL_JUDGES) {
    const cuts = judge(context, proposal);
    if (cuts) return cuts;
  }
  return undefined;
}
