/** What a ranking takes for granted, and where its search departed from what was asked. */

import { namesOf } from "../check/phrases.js";
import { largest, unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import { doubtAboutMainFeed } from "../plant/roles.js";
import { endsOf, isShut } from "../plant/topology.js";
import { agree, counted, figure, listOf } from "../plant/wording.js";
import { targetOf, uncostedLoops } from "../rank/long-loop-cost.js";
import { fails, failure } from "../rank/operability.js";
import { candidatesOf, isAuxiliary } from "../search/candidates.js";
import { heldPurity, valuablePurity } from "../search/purity.js";
import type { RelaxedSearch } from "../search/relax.js";
import type { SearchSpec } from "../search/spec.js";
import type { Design } from "./result.js";

/** Why no design is local: the inventories that have no valve of their own. */
function whyNotLocal(plant: Plant, spec: SearchSpec, first: Design): string {
  const { valves, variables } = candidatesOf(plant, { ...spec, longLoops: 0 });
  const served = new Set(
    valves.flatMap(({ tasks }) => tasks.flatMap((task) => (task.kind === "loop" && !task.long ? [task.variable] : []))),
  );
  const starved = namesOf(variables.filter((variable) => !variable.exemption && !served.has(variable)));
  const long = first.details.longLoops.map(({ variable }) => variable);
  const reason =
    starved.length > 0
      ? `${listOf(starved)} ${agree(starved, "has no valve of its own", "have no valves of their own")} to use`
      : `the valves next to ${listOf(long)} are needed for other tasks`;
  return `No design ${spec.longLoops === 0 ? "is local" : "has so few long loops"}: ${reason}. Those listed have the fewest long loops, ${long.length}.`;
}

export function assumptionsOf(plant: Plant, designs: Design[]): string[] {
  const { spec, units, temporaryBottlenecks } = plant;
  const untuned = units.filter(({ tuning }) => tuning.tauC === undefined);
  const unknown = [...new Set(designs.flatMap(({ details }) => details.unknownBufferTimes))];
  const assumptions = [...plant.assumptions];
  if (untuned.length > 0 && largest(designs.map(({ longLoopCost }) => longLoopCost)) > 0) {
    assumptions.push(
      `In the long-loop cost, tauC is taken as ${figure(spec.minute)} ${spec.basis.time}${untuned.length < units.length ? ` for ${listOf(namesOf(untuned))}` : ""}.`,
    );
  }
  if (spec.goal === "max-throughput" && !targetOf(plant)) {
    assumptions.push(
      "No permanent bottleneck is known that a TPM could move, so the TPM's distance to it does not count. List one, or give the streams a max.",
    );
  }
  const halfEmpty = units.filter(
    ({ name, reactions, levels }) =>
      reactions.length > 0 && levels.low < 50 && designs[0]?.setpoints[`${name}.level`] === "low",
  );
  if (halfEmpty.length > 0) {
    assumptions.push(
      `The level of ${listOf(namesOf(halfEmpty))} is kept low, to leave room for a stop downstream. If conversion needs the volume, give the reactor its own levels.`,
    );
  }
  const purity = valuablePurity(plant);
  if (purity) {
    assumptions.push(
      `${purity.product.name} is the valuable product: of those with a specified purity, it has the highest price, or else the largest flow. By Rule 1A, ${purity.variable} is an active constraint and needs a loop.`,
    );
  }
  const uncosted = unique(designs.flatMap(({ details }) => uncostedLoops(details.longLoops)));
  if (uncosted.length > 0) {
    assumptions.push(
      `A long loop on ${listOf(uncosted, "or")} is ranked at a cost of 0, since no other loop or known delay lies on its way. It does have a lag: give the streams on its way a delay to count it.`,
    );
  }
  const series = designs[0] && seriesCaution(plant, designs[0]);
  if (series) assumptions.push(series);
  if (temporaryBottlenecks.length === 0)
    assumptions.push("No temporary bottleneck is listed, so buffer time does not count.");
  if (unknown.length > 0) {
    assumptions.push(
      `Some buffer times for ${listOf(unknown)} are unknown. They rank by the usable volume over the lost flow where that is known, and otherwise as half the duration of the drop. They need the flows, and the volumes of the inventories that take up the drop.`,
    );
  }
  return assumptions;
}

/** Twelve PI loops in series amplify a swing 5.6 times: with SIMC settings, each has a peak gain of 2/√3. */
const LONG_SERIES = 12;

/** A caution where the change at the TPM must pass through many inventory loops, one after another. */
function seriesCaution({ holdupByVariable, flowByName, flows }: Plant, { tpm, loops }: Design): string | undefined {
  const valves = new Map(
    Object.entries(loops).map(([variable, valve]) => [holdupByVariable.get(variable)?.id, flowByName.get(valve)]),
  );
  const depths = new Map(endsOf(flowByName.get(tpm) ?? flows[0]).map((id) => [id, 1]));
  let longest = 0;
  for (const [id, depth] of depths) {
    const valve = valves.get(id);
    if (valve) longest = Math.max(longest, depth);
    for (const end of valve ? endsOf(valve) : []) if (!depths.has(end)) depths.set(end, depth + 1);
  }
  if (longest < LONG_SERIES) return undefined;
  return `In design 1 a change of throughput passes through ${longest} inventory loops in series. The ranking takes control as tight, but PI loops each amplify a swing by up to 15%: give the levels P-only control (tuning.controller) where their tunings do not have it already.`;
}

export const UNPROVEN =
  "In very many designs another inventory gives out before the one that loses its valve, and not all of them were tried. One with a longer buffer time may exist; --pin or --tpm narrows the search.";

/** What a reader must know before the design: that even the first fails, or that the main feed is a guess. */
export function alertsOf(plant: Plant, first: Design | undefined, cutShort = false): string[] {
  const reason = first && fails(first) && first.details.warnings[0];
  return [
    reason &&
      `No design ${cutShort ? "that was tried " : ""}holds the standard upsets. The first fails as follows. ${reason.message} ${reason.fix}`,
    doubtAboutMainFeed(plant),
  ].filter((alert) => typeof alert === "string");
}

export const passedOverNote = (designs: Design[]): string[] =>
  designs
    .slice(0, 1)
    .map(
      (best) =>
        `${counted(designs.length, "design")} ${agree(designs, "was", "were")} moved to the end of the ranking. The best, with the TPM at ${best.tpm}, ${failure(best)}.`,
    );

export function notesOf(
  plant: Plant,
  asked: SearchSpec,
  { spec, stopped, gaveUp, unproven, outOfBudget }: RelaxedSearch,
  designs: Design[],
): string[] {
  const [first] = designs;
  const dropped = first ? namesOf(plant.spec.objectives.filter(({ name }) => !Object.hasOwn(first.loops, name))) : [];
  const tpm = plant.flowByName.get(first?.tpm);
  const shut = first ? [] : namesOf(plant.flows.filter((flow) => isShut(plant, flow)));
  return [
    shut.length > 0 &&
      `${listOf(shut)} ${agree(shut, "is", "are")} normally shut, and so can back a loop up but not hold one. To give it a loop all the same, use --pin.`,
    tpm &&
      isAuxiliary(plant, tpm) &&
      !asked.tpms?.includes(tpm) &&
      `${tpm.name} is a ${tpm.role}, and is the TPM only because no main stream can be.`,
    outOfBudget &&
      "The search for designs that hold the standard upsets was cut short after many that fail, so some may be missing. Narrow it with --tpm or --pin.",
    stopped && `The search was stopped early, with ${counted(designs.length, "design")} found. Better ones may exist.`,
    unproven && UNPROVEN,
    gaveUp &&
      "A search among designs with long loops was cut short. Ask for it with --long-loops to have it run to the end.",
    first && spec.longLoops > asked.longLoops && whyNotLocal(plant, asked, first),
    first &&
      plant.flowByName.get(first.tpm)?.kind === "given" &&
      `In the first design the throughput is set from outside, by the given flow ${first.tpm}.`,
    ...heldPurity(plant).map(
      (name) =>
        first && !Object.hasOwn(first.loops, name) && `No valve is left to hold ${name}, which Rule 1A asks for.`,
    ),
    dropped.length > 0 && `There are too few inputs for every objective; the first design gives up ${listOf(dropped)}.`,
  ].filter((note) => typeof note === "string");
}
