/** Whether a proposal of the ILP is a design, and if not, the cuts that bar it and its like. */

import { isSound } from "../check/judge.js";
import { isBadRelativeGain, relativeGains } from "../check/objectives.js";
import { effectOnThroughput } from "../check/throughput.js";
import type { Cut } from "../math/ilp/program.js";
import { crossingCut, idleTpmCut, trappedCut, witnessCut } from "./cuts.js";
import { clause, type Proposal } from "./proposal.js";

/**
 * Returns undefined to accept a proposal, or the cuts that its refusal has earned. An empty list refuses only this one.
 * A judge sees only what those before it have accepted.
 */
export type Judge = (proposal: Proposal) => Cut[] | undefined;

/** Rule 1 and the balances. */
const consistency: Judge = (proposal) => {
  const { plant, spec, judgement } = proposal;
  const { wiring, witnesses, trapped, crossings, verdict } = judgement;
  const isLoose = (holdups: number[]): boolean => !holdups.some((id) => wiring.inventoryLoops[id]);
  const barred = spec.repairing ? [] : trapped.filter((holdups) => spec.longLoops === 0 || isLoose(holdups));
  if (isSound(verdict) && barred.length === 0) return undefined;
  return [
    ...barred.map((holdups) => trappedCut(proposal, holdups)),
    ...witnesses.map((witness) => witnessCut(proposal, witness)),
    ...(plant.circuits.length === 0 ? crossings.map((crossing) => crossingCut(proposal, crossing)) : []),
  ];
};

const longLoopLimit: Judge = ({ spec, judgement }) =>
  !spec.repairing && judgement.longLoops.length > spec.longLoops ? [] : undefined;

const positiveRelativeGains: Judge = ({ plant, spec, current, keys, judgement: { wiring } }) => {
  if (spec.repairing || ![...relativeGains(wiring.loops).values()].some(isBadRelativeGain)) return undefined;
  const objectives = wiring.loops.flatMap(({ variable, valve }) =>
    variable.kind === "objective" ? { name: valve } : [],
  );
  return objectives.length === plant.spec.objectives.length ? [clause(current(objectives, keys))] : [];
};

const tpmRaisesThroughput: Judge = (proposal) => {
  const { plant, spec, judgement } = proposal;
  const { tpm } = judgement.wiring;
  if (spec.idleTpm || !tpm || effectOnThroughput(plant, judgement, tpm) === "raises") return undefined;
  return [idleTpmCut(proposal, tpm)];
};

const STRUCTURAL_JUDGES: Judge[] = [consistency, longLoopLimit, positiveRelativeGains, tpmRaisesThroughput];

/** The cuts from the first structural judge to refuse; undefined if all accept. */
export function refusalOf(proposal: Proposal): Cut[] | undefined {
  for (const judge of STRUCTURAL_JUDGES) {
    const cuts = judge(proposal);
    if (cuts) return cuts;
  }
  return undefined;
}
