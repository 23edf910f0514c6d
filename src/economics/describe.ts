/** From the nominal optimum to what is reported: the regions, with their pairings, losses and selectors. */

import { tidy } from "../math/arithmetic.js";
import { largest, range, unique } from "../math/collections.js";
import { evaluate } from "../math/expression.js";
import { STANDARD_UPSETS } from "../plant/file/operation.js";
import { hasPrices } from "./cost.js";
import { type Choice, lossesAt } from "./losses.js";
import { notesOf } from "./notes.js";
import type { Economics, Optimum } from "./optimum.js";
import { type Paired, pairingOf, saturatedBy } from "./pairing.js";
import { sweepOf } from "./regions.js";
import type { Candidate, OperatingOptimum, OptimizeOptions, OptimizeResult, Region } from "./result.js";
import { selectorsOf } from "./selectors.js";

/** With more degrees of freedom left than this, no candidates are ranked. */
const MOST_LEFT = 8;
/** How many candidates are confirmed: at the nominal point for one degree of freedom and for more, and in other regions. */
const CONFIRMED = { single: 30, several: 8, elsewhere: 3 };

/** To the digits that the method gives, and with its rounding taken off a zero. */
function rounded({ space }: Economics, value: number, size = 0): number {
  return Math.abs(value) < 1e-8 * size ? 0 : tidy(value, space.isLinear ? 8 : 6);
}

const costAt = (economics: Economics, { chart }: Optimum): number =>
  rounded(economics, evaluate(economics.cost, chart.x), economics.costScale);

function figuresOf(economics: Economics, optimum: Optimum): Omit<OperatingOptimum, "throughput"> {
  const { active, binding, unconstrained, chart } = optimum;
  const shown = economics.constraints.filter(({ source }) => source === "plant");
  return {
    cost: costAt(economics, optimum),
    active: active.map(({ name }) => name),
    marginalCosts: Object.fromEntries(
      active.map((each) => [each.name, tidy(((binding.get(each) ?? 0) * economics.costScale) / each.scale, 5)]),
    ),
    unconstrained,
    values: Object.fromEntries(
      shown.map(({ variable, expr, scale }) => [variable, rounded(economics, evaluate(expr, chart.x), scale)]),
    ),
  };
}

const plain = ({ measurements: _, ...candidate }: Choice): Candidate => candidate;

export async function optimalResult(
  economics: Economics,
  nominal: Optimum,
  { onProgress }: OptimizeOptions,
): Promise<Partial<OptimizeResult>> {
  const { plant, space } = economics;
  const sweep = sweepOf(economics, nominal, (share) => onProgress?.(share / 2));
  const { ranges, full, open } = sweep;
  const isPriced = hasPrices(plant);
  const study = (optimum: Optimum): ReturnType<typeof lossesAt> =>
    optimum.unconstrained > 0 && optimum.unconstrained <= MOST_LEFT
      ? lossesAt(economics, optimum, plant.spec.upsets ?? STANDARD_UPSETS)
      : undefined;
  const losses = study(nominal);
  const ranked = isPriced
    ? losses?.rank(nominal.unconstrained === 1 ? CONFIRMED.single : CONFIRMED.several)
    : undefined;
  const home = largest([ranges.findLastIndex(({ from }) => from <= nominal.throughput * (1 + 1e-6))]);
  const saturating = unique(
    ranges.flatMap(({ typical }) => typical.active.flatMap((each) => saturatedBy(each)?.name ?? [])),
  );
  const pairings: (Paired | undefined)[] = ranges.map(() => undefined);
  const regions: Region[] = [];
  const remarks: string[][] = ranges.map(() => []);
  for (const [done, at] of range(ranges.length)
    .sort((a, b) => Math.abs(a - home) - Math.abs(b - home))
    .entries()) {
    const { from, to, typical } = ranges[at];
    const own = typical === nominal ? losses : study(typical);
    const found = await pairingOf(economics, typical, own, saturating, pairings[at - Math.sign(at - home)]);
    const paired = typeof found === "string" ? undefined : found;
    pairings[at] = paired;
    if (!paired) remarks[at].push(`Region ${at + 1} has no pairing: ${found}.`);
    else if (isPriced && typical.unconstrained > 0 && !paired.choice)
      remarks[at].push(`Region ${at + 1} uses the valves that are left as design would, so its loss is not known.`);
    const digits = (throughput: number): number =>
      space.isLinear ? rounded(economics, tidy(throughput, 7), to) : tidy(throughput, 4);
    const isLast = at === ranges.length - 1 && sweep.lostAt === undefined;
    regions[at] = {
      from: digits(from),
      to: isLast && full ? rounded(economics, to) : isLast && space.isLinear ? null : digits(to),
      at: digits(typical.throughput),
      ...figuresOf(economics, typical),
      candidates: (isPriced && own ? own.rank(CONFIRMED.elsewhere).choices : []).map(plain),
      ...(paired && { pairing: paired.structure }),
      ...(paired?.choice && { holds: plain(paired.choice) }),
    };
    onProgress?.((1 + (done + 1) / ranges.length) / 2);
  }
  const { selectors, notes } = selectorsOf(economics, sweep, pairings, home);
  return {
    optimum: { throughput: economics.feed.nominal, ...figuresOf(economics, nominal) },
    regions,
    maxThroughput: full ? rounded(economics, full.throughput) : null,
    bottleneck: sweep.bottleneck.map(({ name }) => name),
    candidates: ranked?.choices.map(plain) ?? [],
    rejected: ranked?.rejected ?? [],
    selectors,
    curve: curveOf(economics, sweep.points),
    ...(open?.source === "missing" && { missingLimit: open.name }),
    notes: [...remarks.flat(), ...notesOf(economics, nominal, sweep, (ranked?.choices.length ?? 0) > 0), ...notes],
  };
}

/** The points of a bisection crowd at each boundary, and one of them is enough. */
function curveOf(economics: Economics, points: Optimum[]): OptimizeResult["curve"] {
  const span = points.at(-1)?.throughput ?? 0;
  return points
    .filter(({ throughput }, at) => (points[at + 1]?.throughput ?? Infinity) - throughput > 1e-3 * span)
    .map((point) => ({ throughput: rounded(economics, point.throughput), cost: costAt(economics, point) }));
}
