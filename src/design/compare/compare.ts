/** Where to set the production rate, under fixed and under bidirectional control, and what it would take to move it. */

import { wayFinder } from "../../check/influence.js";
import { isSound } from "../../check/judge.js";
import { checkBidirectional } from "../../check/settling.js";
import { unique } from "../../math/collections.js";
import type { Plant } from "../../plant/model.js";
import { InputError } from "../../plant/problem.js";
import { wiringOf } from "../../plant/wiring.js";
import { listOf } from "../../plant/wording.js";
import { checkRequest } from "../request.js";
import type { Design } from "../result.js";
import {
  buffersOf,
  byBufferTime,
  type Control,
  meanTime,
  openValves,
  shorterNote,
  shorterThanRanked,
  timesByStream,
} from "./buffers.js";
import { tuningsOf } from "./details.js";
import { locationsOf } from "./locations.js";
import { bidirectionalLoss, bidirectionalReason, fixedLoss, fixedReason } from "./reasons.js";
import type { Advice, CompareOptions, CompareResult, Location } from "./result.js";
import { retrofitOf } from "./retrofit.js";
import { withSelectors } from "./ride-through.js";
import { sizingOf } from "./sizing.js";
import { storageAssumptions } from "./storage.js";
import { throughputOf } from "./throughput.js";

/** Under `set-rate` the ranking ignores the way to the bottleneck, but a reader still wants to see it. */
function distanceOf(plant: Plant, { tpm, details, loops, ratios }: Design): number | undefined {
  if (details.toBottleneck) return details.toBottleneck.reached ? details.toBottleneck.worksThrough.length : undefined;
  const [from, flow] = [plant.flowByName.get(tpm), plant.flows[plant.bottleneck ?? -1]];
  return (
    from && flow && wayFinder(plant, wiringOf(plant, { tpm, loops, ratios }), false)(from, { flow })?.through.length
  );
}

function locationOf(plant: Plant, design: Design, at: number): Location {
  const selected = withSelectors(plant, design);
  const buffers = {
    fixed: buffersOf(plant, selected, "fixed"),
    bidirectional: buffersOf(plant, selected, "bidirectional"),
  };
  const distance = distanceOf(plant, design);
  const [fixedMean, mean] = [meanTime(plant, buffers.fixed), meanTime(plant, buffers.bidirectional)];
  const { beatsNext: _, ...details } = design.details;
  return {
    tpm: design.tpm,
    best: { ...design, rank: at + 1, details },
    ...(distance === undefined ? {} : { distanceToBottleneck: distance }),
    loopsAgainstFlow: details.loops.filter(({ direction }) => direction === "against").length,
    ...(fixedMean === undefined ? {} : { fixedBufferTime: fixedMean }),
    ...(mean === undefined ? {} : { bidirectionalBufferTime: mean }),
    bidirectionalBufferTimes: timesByStream(buffers.bidirectional),
    buffers,
    losesBy: {},
  };
}

/** The locations come best first. Notes on each of the others why it loses. */
function adviceOf(plant: Plant, [winner, ...others]: Location[], control: Control): Advice {
  const bidirectional = control === "bidirectional";
  for (const other of others)
    other.losesBy[control] = (bidirectional ? bidirectionalLoss : fixedLoss)(plant, other, winner);
  const structure = { ...winner.best, bidirectional };
  return {
    tpm: winner.tpm,
    reason: (bidirectional ? bidirectionalReason : fixedReason)(plant, winner, others),
    tunings: tuningsOf(plant, structure),
    sizing: sizingOf(plant, withSelectors(plant, structure), control),
    ...(bidirectional ? { scheme: checkBidirectional(plant, structure) } : {}),
  };
}

export async function comparePlant(plant: Plant, options: CompareOptions = {}): Promise<CompareResult> {
  const { from, tpm, shouldStop } = options;
  checkRequest(plant, { from, tpm });
  if (tpm !== undefined && from === undefined) {
    const remedy = "Name the existing structure with --from, or leave out --tpm to compare every location.";
    throw new InputError([{ cause: "--tpm says where a retrofit is to put the TPM.", remedy }]);
  }
  const { overall, designs, ruledOut } = await locationsOf(plant, { from, shouldStop });
  const ranked = designs.map((design, at) => locationOf(plant, design, at));
  const advice: CompareResult["advice"] = {};
  if (ranked.length > 0) {
    advice.fixed = adviceOf(plant, ranked, "fixed");
    const byStorage = byBufferTime(plant, ranked, ({ buffers }) => buffers.bidirectional);
    advice.bidirectional = adviceOf(plant, byStorage, "bidirectional");
  }
  const place = ({ tpm: name }: Location): number => plant.flowByName.get(name)?.id ?? 0;
  const throughput = throughputOf(plant);
  const uncovered = advice.bidirectional?.scheme?.bottlenecks.filter(({ verdict }) => !isSound(verdict)) ?? [];
  const notes = [
    ...overall.findings.map(({ message, fix }) => `${message} ${fix}`),
    ...overall.notes,
    ...shorterNote(ranked.flatMap(({ best, buffers }) => shorterThanRanked(best, buffers.fixed))),
    ...(uncovered.length > 0
      ? [
          `The selectors do not cope with a lasting bottleneck at ${listOf(
            uncovered.map(({ stream }) => stream),
            "or",
          )}.`,
        ]
      : []),
  ];
  const buffers = ranked.flatMap(({ buffers: { fixed, bidirectional } }) => [...fixed, ...bidirectional]);
  return {
    plant: plant.name,
    basis: plant.spec.basis,
    ...(plant.bottleneck === undefined ? {} : { bottleneck: plant.flows[plant.bottleneck].name }),
    throughput,
    recommended: Object.fromEntries(Object.entries(advice).map(([control, each]) => [control, each.tpm])),
    advice,
    locations: [...ranked].sort((a, b) => place(a) - place(b)),
    ruledOut,
    ...(from === undefined ? {} : { retrofit: await retrofitOf(plant, from, { tpm, shouldStop }) }),
    notes,
    hints: unique([...throughput.hints, ...buffers.flatMap(({ hint }) => hint ?? [])]),
    assumptions: [...overall.assumptions, ...storageAssumptions(plant), ...openValves(buffers)],
  };
}
