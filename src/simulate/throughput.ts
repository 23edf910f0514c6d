import { isSound, type Judgement } from "../check/judge.js";
import { effectOnThroughput, throughputFlows } from "../check/throughput.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { setsOwnFlow } from "../structure/wiring.js";

/**
 * The flow whose setpoint a `throughput` event moves: the TPM, or the flow that a loop on the TPM holds. Where the
 * structure names none, it is the main feed, or else the first set flow that raises it.
 */
export function throughputFlow(plant: Plant, structure: Structure, judgement: Judgement): Flow | undefined {
  const { tpm, roles, loops } = judgement.wiring;
  const held = loops.flatMap((loop) =>
    loop.variable.kind === "flow" && loop.flow && !setsOwnFlow(loop)
      ? [{ valve: loop.flow, flow: loop.variable.flow }]
      : [],
  );
  if (structure.tpm !== undefined) return held.find(({ valve }) => valve === tpm)?.flow ?? tpm;
  const set = plant.flows.filter(
    ({ id, kind, nominal }) => roles[id].kind === "given" && kind !== "free" && nominal > 0,
  );
  const raises = (flow: Flow): boolean => effectOnThroughput(plant, judgement, flow) === "raises";
  return (
    throughputFlows(plant).find((flow) => set.includes(flow)) ??
    held[0]?.flow ??
    (isSound(judgement.verdict) ? set.find(raises) : set[0])
  );
}
