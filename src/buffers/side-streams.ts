/** TPMs that can be held while production falls, so that their buffer time says little. */
import { throughputFlows } from "../check/throughput.js";
import type { Flow, Plant } from "../model/plant.js";
import { isExternal, isFeed, recycleLabels } from "../plant/topology.js";

/** A stream that carries less than this share of the main feed is a side stream. */
export const SIDE_STREAM = 0.1;

export type MinorStream = { kind: "side stream"; share: number; of: Flow } | { kind: "recycle" };

/** By unit: how many streams lie between the feed's unit and it, at the least. */
function depthsFrom({ holdups, units, flows }: Plant, feed: Flow): Map<number, number> {
  const unitsAfter = (flow: Flow): number[] => flow.to.map((id) => holdups[id].unit);
  const depths = new Map(unitsAfter(feed).map((unit) => [unit, 0]));
  for (const [unit, depth] of depths)
    for (const holdup of units[unit].holdups)
      for (const next of holdups[holdup].outflows.flatMap((id) => unitsAfter(flows[id])))
        if (!depths.has(next)) depths.set(next, depth + 1);
  return depths;
}

/** A recycle is a stream that runs back towards the main feed, within a circuit of units. */
export function minorStreams(plant: Plant): (tpm: string) => MinorStream | undefined {
  const [feed] = throughputFlows(plant);
  if (!feed) return () => undefined;
  const [circuits, depths] = [recycleLabels(plant), depthsFrom(plant, feed)];
  return (tpm) => {
    const flow = plant.flowByName.get(tpm);
    if (!flow) return undefined;
    const share = flow.nominal / feed.nominal;
    if (share < SIDE_STREAM && flow.source !== "assumed") return { kind: "side stream", share, of: feed };
    if (!isFeed(feed) || flow.input || isExternal(flow)) return undefined;
    const [from, to] = [flow.from, flow.to[0]].map((id) => plant.holdups[id].unit);
    const inCircuit = circuits[flow.from] !== undefined && circuits[flow.from] === circuits[flow.to[0]];
    return inCircuit && (depths.get(to) ?? Infinity) < (depths.get(from) ?? 0) ? { kind: "recycle" } : undefined;
  };
}
