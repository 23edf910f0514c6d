/** The bottlenecks that the file lists, or else the flow that is the first to reach its max. */
import type { Bottleneck, Flow, Plant } from "../model/plant.js";
import { type Problem, refuseAny } from "./problem.js";
import { firstGreatest, type Network } from "./topology.js";
import { figure } from "./wording.js";

export function bottlenecksOf(
  network: Network,
  byName: Map<string, Flow>,
  assumptions: string[],
): Pick<Plant, "bottleneck" | "temporaryBottlenecks"> {
  const temporaryBottlenecks: Bottleneck[] = [];
  const listed: Flow[] = [];
  const problems: Problem[] = [];
  network.spec.bottlenecks.forEach(({ stream, drop = { share: 0 }, duration, weight }, index) => {
    const flow = byName.get(stream) as Flow;
    const lost = "flow" in drop ? drop.flow : drop.share * flow.nominal;
    if (flow.source !== "assumed" && lost > flow.nominal * (1 + 1e-9)) {
      problems.push({
        path: ["bottlenecks", index, "drop"],
        cause: `${stream} cannot lose ${figure(lost)}: its flow is only ${figure(flow.nominal)}.`,
        remedy: "Give a smaller drop, or a share such as 50%.",
      });
    }
    if (duration === undefined) listed.push(flow);
    else
      temporaryBottlenecks.push({
        flow: flow.id,
        drop: lost,
        known: "flow" in drop || flow.source !== "assumed",
        duration,
        weight,
      });
  });
  refuseAny(problems);
  const load = ({ nominal, max }: Flow): number => (max ? nominal / max : 0);
  const limiting = firstGreatest(listed.length > 0 ? listed : network.flows.filter((flow) => load(flow) > 0), load);
  if (limiting && listed.length !== 1) {
    assumptions.push(
      `The permanent bottleneck is ${limiting.name}, the first to reach its max as all flows rise together.`,
    );
  }
  return { bottleneck: limiting?.id, temporaryBottlenecks };
}
