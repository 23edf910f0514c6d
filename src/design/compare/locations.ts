/** The best design at each possible TPM, and what rules out the other flows. */
import { throughputFlows } from "../../check/judge.js";
import { namesOf } from "../../check/phrases.js";
import type { Flow, Plant } from "../../plant/model.js";
import { counted, listOf } from "../../plant/wording.js";
import type { Brief } from "../candidates.js";
import { describeDesign } from "../describe.js";
import { designPlant } from "../design.js";
import { compareCosts, enumerate } from "../enumerate.js";
import { plainObstacles } from "../no-design.js";
import { criteriaOf } from "../request.js";
import type { Design, DesignOptions, DesignResult } from "../result.js";

export interface Locations {
  /** The search for the best design of all. */
  overall: DesignResult;
  /** One for each possible TPM, best first. */
  designs: Design[];
  ruledOut: { tpm: string; reason: string }[];
}

/** Up to this many pairs of an inventory and a flow, a TPM with no local design is tried with one more long loop. */
const SMALL = 100;
const PATIENCE = 200;

export async function locationsOf(plant: Plant, options: DesignOptions): Promise<Locations> {
  const { pin, forbid, from, solver, shouldStop, rankBy } = options;
  const overall = await designPlant(plant, { ...options, all: false, top: 1, onProgress: undefined });
  const [first] = overall.designs;
  if (!first) return { overall, designs: [], ruledOut: [] };
  const base = from === undefined ? undefined : plant.spec.structures.get(from);
  const longLoops = Math.max(options.longLoops ?? 0, first.details.longLoops.length);
  const givesUp = plant.spec.objectives.some(({ name }) => !Object.hasOwn(first.loops, name));
  const brief: Brief = {
    criteria: criteriaOf({ rankBy }),
    longLoops,
    base,
    pin,
    forbid,
    ...(givesUp ? { lenient: "objectives" } : {}),
  };
  const feed = listOf(namesOf(throughputFlows(plant)));
  const small = plant.holdups.length * plant.flows.length <= SMALL;

  const bestAt = async (flow: Flow): Promise<{ design: Design; cost: number[] } | string> => {
    if (flow.name === first.tpm) return { design: first, cost: [-1] };
    if (flow.kind === "free") return "It has no valve.";
    if (flow.kind === "given" && plant.flowByName.get(first.tpm)?.kind !== "given")
      return "It is set elsewhere, and cannot be manipulated.";
    const needed = plant.spec.objectives.find(
      ({ mayGiveUp, pairs }) => !mayGiveUp && pairs.size === 1 && pairs.has(flow.name),
    );
    if (needed) return `It is the only valve for ${needed.name}.`;
    const [obstacle] = plainObstacles(plant, flow);
    if (obstacle) return obstacle.message;
    for (const extra of small ? [0, 1] : [0]) {
      const asked = { ...brief, tpms: [flow], longLoops: longLoops + extra };
      const effort = { solver, shouldStop, ...(asked.longLoops > 0 ? { patience: PATIENCE } : {}) };
      const { found, stopped } = await enumerate(plant, asked, 1, effort);
      if (found[0])
        return { design: describeDesign(plant, found[0].structure, 1, base), cost: [extra, ...found[0].cost] };
      if (stopped && extra === 0) return `The search was cut short. Run design --tpm ${flow.name} to settle it.`;
    }
    const most = longLoops + Number(small);
    const searched = most === 0 ? "local design" : `design with up to ${counted(most, "long loop")}`;
    return `In no ${searched} does raising it raise ${feed}.`;
  };

  const found: { design: Design; cost: number[] }[] = [];
  const ruledOut: Locations["ruledOut"] = [];
  for (const flow of plant.flows) {
    const outcome = await bestAt(flow);
    if (typeof outcome === "string") ruledOut.push({ tpm: flow.name, reason: outcome });
    else found.push(outcome);
  }
  const designs = found.sort((a, b) => compareCosts(a.cost, b.cost)).map(({ design }) => design);
  return { overall, designs, ruledOut };
}
