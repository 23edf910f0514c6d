/** The permanent bottleneck, the throughput that it allows, and the next ones in line, as all flows rise together. */
import { throughputFlows } from "../check/throughput.js";
import { limitOf } from "../economics/constraints.js";
import { tidy } from "../math/arithmetic.js";
import type { Flow, Plant } from "../model/plant.js";
import { listOf } from "../plant/wording.js";

export interface Capacity {
  stream: string;
  /** Its `max`, or what a permanent `drop` leaves of it. */
  limit: number;
  /** The throughput at which it reaches that limit, in per cent of the nominal one. */
  percent: number;
  /** The same, as a flow of the `measuredAt` stream; absent where that flow is unknown. */
  throughput?: number;
}

export interface Throughput {
  /** The main feed, or the largest flow of a closed circuit. */
  measuredAt?: string;
  nominal?: number;
  /** What the permanent bottleneck allows; absent where that is unknown. */
  allowed?: number;
  /** Every stream with a known limit, the tightest first. */
  inLine: Capacity[];
  hints: string[];
}

export function throughputOf(plant: Plant): Throughput {
  const [measured]: (Flow | undefined)[] = throughputFlows(plant);
  const nominal = measured?.source === "assumed" ? undefined : measured?.nominal;
  const found = ({ id }: Flow): Plant["capacity"] => (id === plant.bottleneck ? plant.capacity : undefined);
  const limited = plant.flows.filter((flow) => found(flow) || (flow.nominal > 0 && limitOf(plant, flow) !== undefined));
  const reach = plant.capacity && measured ? plant.capacity.throughput / measured.nominal : 0;
  const inLine = limited
    .filter((flow) => found(flow) || flow.source !== "assumed")
    .map((flow): Capacity => {
      const limit = found(flow)?.limit ?? (limitOf(plant, flow) as number);
      const factor = found(flow) ? reach : limit / flow.nominal;
      const throughput = nominal === undefined ? {} : { throughput: tidy(nominal * factor) };
      return { stream: flow.name, limit: tidy(limit), percent: tidy(100 * factor), ...throughput };
    })
    // A limit that the optimum gets past does not stand in line.
    .filter(({ percent }) => percent >= tidy(100 * reach))
    .sort((a, b) => a.percent - b.percent);

  const bottleneck = plant.bottleneck === undefined ? undefined : plant.flows[plant.bottleneck];
  const own = inLine.find(({ stream }) => stream === bottleneck?.name);
  const names = (flows: Flow[]): string => listOf(flows.map(({ name }) => name));
  const guessed = limited.filter((flow) => !found(flow) && flow.source === "assumed");
  const open = plant.flows.filter((flow) => !flow.input && flow.nominal > 0 && !limited.includes(flow));
  const hints: string[] = [];
  if (!bottleneck)
    hints.push("Give the streams a max, or list a bottleneck with no duration, to find the permanent bottleneck.");
  else if (!limited.includes(bottleneck))
    hints.push(`Give ${bottleneck.name} a max to find the throughput that it allows.`);
  else if (open.length > 0) hints.push(`With no max, ${names(open)} cannot be placed in line.`);
  if (guessed.length > 0) hints.push(`Give the flow of ${names(guessed)}: a max says nothing without it.`);
  if (own && nominal === undefined && measured)
    hints.push(`Give the flow of ${measured.name} to have the throughput as a flow.`);
  if (own && inLine[0].percent < own.percent)
    hints.push(
      `${inLine[0].stream} reaches its limit before ${own.stream}, which is listed as the bottleneck. Check both.`,
    );
  return {
    ...(measured ? { measuredAt: measured.name } : {}),
    ...(nominal === undefined ? {} : { nominal }),
    ...(own?.throughput === undefined ? {} : { allowed: own.throughput }),
    inLine,
    hints,
  };
}
