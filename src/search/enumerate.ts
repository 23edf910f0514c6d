/** Lists the sound structures in exact order: the ILP proposes, the checker decides, and its refusals become cuts. */

import { type Judgement, judge } from "../check/judge.js";
import { Heap } from "../math/heap.js";
import { compareCosts } from "../math/ilp/costs.js";
import type { Cut } from "../math/ilp/program.js";
import { search } from "../math/ilp/search.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { trueCost } from "../rank/ranking.js";
import { supersetsCut } from "./cuts.js";
import { degreesOfFreedom } from "./freedom.js";
import { type Judge, refusalOf } from "./judges.js";
import { MOST_WORK, type OverratedDesigns, overratedDesigns } from "./overrated.js";
import type { Formulation } from "./program.js";
import { formulate, structureOf } from "./program.js";
import { decisionsOf, type Proposal, type SearchContext } from "./proposal.js";
import type { SearchControl, SearchSpec } from "./spec.js";
import { undecidedProposals } from "./undecided.js";

export interface RankedStructure {
  structure: Structure;
  /** One number for each measure of the ranking. */
  cost: number[];
}

export interface Enumeration {
  /** The best, in order. If the search was stopped, a better one may be missing. */
  found: RankedStructure[];
  stopped: boolean;
  /** Whether the search gave up proving that no other design has a longer buffer time. */
  unproven?: boolean;
  /** The least cost of a long loop that the spec's `reach` left out. */
  beyondReach?: number;
}

export interface EnumerateOptions extends SearchControl {
  /** Who may refuse a proposal that the structural judges accept. One that cannot enter the list is seldom shown to it. */
  lastJudge?: Judge;
  /** Whether the last judge could refuse no more than this one proposal, so that the search loses nothing by not asking. */
  canWait?: (proposal: Proposal) => boolean;
  /** Stops after this many refusals in a row. */
  patience?: number;
  /** The share of the usual work that may go into proving the longest buffer time; 1 by default. */
  effort?: number;
  /** Called as each takes its place in the list; with its verdict, if that is still at hand. */
  onFound?: (found: RankedStructure, judgement?: Judgement) => void;
}

/** The most verdicts that are kept for designs that wait for their place. On a large plant each takes much memory. */
const mostKept = ({ flows }: Plant): number => Math.min(12, 15_000 / flows.length);

/** Whether some loops or ratios are optional, so that one design can be another with more of them. */
const hasOptionalLoops = ({ valves }: Formulation): boolean =>
  valves.some(({ tasks }) =>
    tasks.some(
      (task) =>
        task.kind === "ratio" ||
        (task.kind === "loop" && ["unneeded", "given up"].includes(task.variable.exemption ?? "")),
    ),
  );

interface Accepted extends Proposal {
  cost: number[];
  /** Bars the designs that this one makes needless. */
  earned?: Cut;
}

/** Returns the function that accepts a proposal, gives the cuts that refuse it, or passes over it with undefined. */
function examiner(
  context: SearchContext,
  { lastJudge, canWait }: EnumerateOptions,
  overrated: OverratedDesigns,
  hasOptional: boolean,
): (keys: number[], bound: number[]) => Accepted | Cut[] | undefined {
  const { plant, spec } = context;
  const freedomCuts = degreesOfFreedom(plant, spec, context);
  const undecided = undecidedProposals();
  const proposalOf = (keys: number[]): Proposal => {
    const structure = { tpm: spec.reserved?.name, ...structureOf(context, keys) };
    return { ...context, keys, structure, judgement: judge(plant, structure) };
  };
  const putOff = (keys: number[], cut: Cut): void => undecided.add(cut, () => !lastJudge?.(proposalOf(keys)));
  let outrankedInARow = 0;
  return (keys, bound) => {
    // Counting degrees of freedom is cheaper than a verdict.
    const miscounts = freedomCuts(keys);
    if (miscounts.length > 0) return miscounts;
    const proposal = proposalOf(keys);
    const faults = refusalOf(proposal);
    if (faults) return faults;
    const cost = trueCost(plant, spec.criteria, proposal.judgement, bound);
    const isOutranked = overrated.isOutranked(cost);
    // "And no more": a composition loop that this design does without is not needed.
    const earned = hasOptional && proposal.judgement.trapped.length === 0 ? supersetsCut(proposal) : undefined;
    const barred = undecided.bar(keys, isOutranked);
    if (typeof barred === "object") return [barred];
    if (barred || (hasOptional && isOutranked && canWait?.(proposal))) {
      if (earned) putOff(keys, earned);
      return barred ? undefined : { ...proposal, cost };
    }
    // A failure may bar many proposals at once, so the first, second, fourth, … that is outranked is judged all the same.
    const isJudged = hasOptional || !isOutranked || Number.isInteger(Math.log2(++outrankedInARow));
    const failures = isJudged ? lastJudge?.(proposal) : undefined;
    if (failures) outrankedInARow = 0;
    return failures ?? { ...proposal, cost, earned };
  };
}

export async function enumerate(
  plant: Plant,
  spec: SearchSpec,
  count: number,
  control: EnumerateOptions = {},
): Promise<Enumeration> {
  const { solver = "auto", shouldStop, onProgress, onFound, patience = Infinity, effort = 1 } = control;
  const formulation = formulate(plant, spec);
  const context: SearchContext = { plant, spec, ...formulation, ...decisionsOf(formulation) };
  const hasOptional = hasOptionalLoops(formulation);
  const overrated = overratedDesigns(context, count, hasOptional, effort);
  const proposals = search(formulation.program, { solver, shouldStop });
  const waiting = new Heap<RankedStructure>((a, b) => compareCosts(a.cost, b.cost));
  const found: RankedStructure[] = [];
  const judgements = new Map<RankedStructure, Judgement>();
  /** A design is settled once no later proposal can cost less. */
  const settle = (bound?: number[]): void => {
    while (
      found.length < count &&
      waiting.size > 0 &&
      (!bound || compareCosts((waiting.peek() as RankedStructure).cost, bound) <= 0)
    ) {
      const next = waiting.pop() as RankedStructure;
      found.push(next);
      onFound?.(next, judgements.get(next));
      judgements.delete(next);
    }
  };

  const examine = examiner(context, control, overrated, hasOptional);

  let refused = 0;
  while (found.length < count && refused < patience && !overrated.isSpent()) {
    const next = await proposals.next();
    if (!next) break;
    settle(next.cost);
    if (found.length === count) break;
    const outcome = examine(next.keys, next.cost);
    if (Array.isArray(outcome)) {
      // A cut with no terms bars every structure.
      if (outcome.some(({ terms }) => terms.length === 0)) break;
      for (const cut of outcome) proposals.addCut(cut);
      refused++;
      continue;
    }
    refused = 0;
    if (!outcome) continue;
    const { structure, judgement, cost } = outcome;
    if (outcome.earned) proposals.addCut(outcome.earned);
    const latest = { structure, cost };
    for (const cut of overrated.note(outcome, next.cost, cost)) {
      proposals.addCut(cut);
      proposals.limitWork(effort * MOST_WORK);
    }
    waiting.push(latest);
    judgements.set(latest, judgement);
    settle(next.cost);
    if (judgements.size > mostKept(plant) || overrated.isOutranked(cost)) judgements.delete(latest);
    onProgress?.(found.length);
  }
  const isStopped = proposals.stopped && shouldStop?.() === true;
  const unproven = found.length < count && (overrated.isSpent() || proposals.stopped !== isStopped);
  settle();
  return { found, stopped: isStopped || refused >= patience, unproven, beyondReach: formulation.beyondReach };
}
