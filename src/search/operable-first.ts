/** Lists the designs that do not fail their upsets, and after them those that do. */
import { type Judgement, judge } from "../check/judge.js";
import { compareCosts } from "../math/ilp/costs.js";
import type { Cut } from "../math/ilp/program.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { failsNoUpset, type PairingFault, whyItFails } from "../operability/assess.js";
import type { Trial } from "../operability/trials.js";
import { asFailing } from "../rank/ranking.js";
import { heldCut, uselessLoopsCut } from "./cuts.js";
import { type EnumerateOptions, type Enumeration, enumerate } from "./enumerate.js";
import type { Judge } from "./judges.js";
import type { Proposal } from "./proposal.js";
import { withRatios, withUsualRatios } from "./ratios.js";
import type { SearchSpec } from "./spec.js";

export interface OperableFirst extends Enumeration {
  /** Whether the search for designs that hold was given up, so that some may be missing. */
  outOfBudget?: boolean;
}

/** That search is given up after so many failures in a row. Each costs more on a larger plant. */
const failureBudget = ({ flows }: Plant, { hold = [] }: SearchSpec): number =>
  // A purity that every design must hold tends to fail them all alike, and their cuts slow the integer program.
  Math.min(hold.length > 0 ? 60 : 400, Math.max(10, Math.round(5000 / flows.length)));
/** A first design that would not run is worse than a wait, so until one holds the budget is this many times as large. */
const FOR_THE_FIRST = 3;
const BARS_ALL: Cut = { terms: [], max: -1 };

/** A design is judged with the ratios that it would be given. A repair is given none. */
function failureOf(
  plant: Plant,
  spec: SearchSpec,
  found: Structure,
  judged: Judgement,
): Trial | PairingFault | undefined {
  return spec.repairing ? whyItFails(plant, found, judged) : withRatios(plant, found, judged).failure;
}

/** A steady state depends on what is held, so one failure bars every pairing of the same variables and flows. */
const holdsUpsets: Judge = (proposal) => {
  const { plant, spec, structure, judgement } = proposal;
  const failure = failureOf(plant, spec, structure, judgement);
  if (!failure) return undefined;
  if (!("upset" in failure)) return [];
  const { causes = [], drifting = [] } = failure;
  const { tpm } = judgement.wiring;
  // A spare flow follows the TPM in ratio, so with another TPM it is held to something else.
  return [
    heldCut(proposal, tpm ? [...causes, tpm] : causes),
    ...(drifting.length > 0 ? [uselessLoopsCut(proposal, drifting)] : []),
  ];
};

/** An instability bars no other design, and takes the most work to find. */
function isLeftToStability(found: Proposal): boolean {
  const { plant, spec } = found;
  const { structure, judgement } = spec.repairing ? found : withUsualRatios(found.judgement, plant, found.structure);
  return failsNoUpset(plant, structure, judgement);
}

export async function operableFirst(
  plant: Plant,
  spec: SearchSpec,
  count: number,
  { mostFailures, ...control }: EnumerateOptions & { mostFailures?: number } = {},
): Promise<OperableFirst> {
  let [failures, inARow, hasHeld] = [0, 0, false];
  const isSpent = (): boolean => inARow >= (mostFailures ?? failureBudget(plant, spec) * (hasHeld ? 1 : FOR_THE_FIRST));
  const counting: Judge = (proposal) => {
    const cuts = holdsUpsets(proposal);
    if (cuts) [failures, inARow] = [failures + 1, inARow + 1];
    else [inARow, hasHeld] = [0, true];
    return isSpent() ? [BARS_ALL] : cuts;
  };
  const canWait: EnumerateOptions["canWait"] = (proposal) => {
    const holds = isLeftToStability(proposal);
    if (holds) inARow = 0;
    return holds;
  };
  const operable = await enumerate(plant, spec, count, { ...control, lastJudge: counting, canWait });
  if (failures === 0 || operable.found.length === count || control.shouldStop?.()) return operable;

  // Without the upsets, the search finds some of the same designs again, and the failing ones between them.
  const listed = new Set(operable.found.map(({ structure }) => JSON.stringify(structure)));
  const found = [...operable.found];
  const onFound: EnumerateOptions["onFound"] = ({ structure, cost }, known) => {
    if (listed.has(JSON.stringify(structure))) return;
    const judgement = known ?? judge(plant, structure);
    const next = { structure, cost: failureOf(plant, spec, structure, judgement) ? asFailing(cost) : cost };
    found.push(next);
    control.onFound?.(next, judgement);
  };
  const rest = await enumerate(plant, spec, count, { ...control, onFound, onProgress: undefined });
  return {
    ...rest,
    found: found.sort((a, b) => compareCosts(a.cost, b.cost)).slice(0, count),
    unproven: operable.unproven || rest.unproven,
    outOfBudget: operable.stopped || isSpent(),
  };
}
