/** The optimum as the throughput rises: the ranges with the same active constraints, and where the plant is full. */
import { largest, memoised, range, sum } from "../math/collections.js";
import type { Constraint } from "./constraints.js";
import { type Economics, extremeThroughput, missingLimit, type Optimum, optimumAt } from "./optimum.js";

/** A region, before it is paired and described. */
export interface ThroughputRange {
  from: number;
  to: number;
  /** The nominal optimum where it lies here, and otherwise that at the middle. */
  typical: Optimum;
}

export interface Sweep {
  ranges: ThroughputRange[];
  /** By throughput. */
  points: Optimum[];
  /** The steady state of the greatest throughput, where the plant's own limits set one. */
  full?: Optimum;
  /** Those among its constraints that are the last to become active. */
  bottleneck: Constraint[];
  /** Where they set none: the limit that is missing, or the edge of the model. */
  open?: Constraint;
  /** Set where the optimum could not be followed to the end of the range. */
  lostAt?: number;
}

const SAMPLES = 12;
/** With no limit in sight, the model is followed up to this many times the nominal throughput. */
const HORIZON = 2;

const keyOf = ({ active }: Optimum): string => JSON.stringify(active.map(({ name }) => name));

/** The place of the last range in which a constraint is not active; −1 if it is active in all. */
export const lastInactive = (ranges: ThroughputRange[], constraint: Constraint): number =>
  ranges.findLastIndex(({ typical }) => !typical.active.includes(constraint));

/** Bisects between two optima until each change of the active constraints lies within `precision`. */
function between(economics: Economics, low: Optimum, high: Optimum, precision: number): Optimum[] {
  if (keyOf(low) === keyOf(high) || high.throughput - low.throughput < precision) return [];
  const middle = optimumAt(economics, (low.throughput + high.throughput) / 2, low.chart);
  if (middle?.status !== "optimal") return [];
  return [...between(economics, low, middle, precision), middle, ...between(economics, middle, high, precision)];
}

/** A range that is no wider than the precision is only the point at which two others meet. */
function rangesOf(
  economics: Economics,
  nominal: Optimum,
  points: Optimum[],
  [from, to]: number[],
  precision: number,
): ThroughputRange[] {
  const runs: Optimum[][] = [];
  const join = (run: Optimum[]): void => {
    const last = runs.at(-1);
    if (last && keyOf(last[0]) === keyOf(run[0])) last.push(...run);
    else runs.push(run);
  };
  for (const point of points) join([point]);
  const widthOf = (run: Optimum[]): number => run[run.length - 1].throughput - run[0].throughput;
  const wide = runs.splice(0).filter((run) => widthOf(run) > 3 * precision);
  for (const run of wide) join(run);
  if (runs.length === 0) return [{ from, to, typical: nominal }];
  const edges = [
    from,
    ...runs.slice(1).map((run, at) => (run[0].throughput + (runs[at].at(-1) as Optimum).throughput) / 2),
    to,
  ];
  return runs.map((run, at) => {
    const [low, high] = [edges[at], edges[at + 1]];
    const isNominal = keyOf(nominal) === keyOf(run[0]) && low <= nominal.throughput && nominal.throughput <= high;
    const middle = isNominal ? nominal : optimumAt(economics, (low + high) / 2, run[0].chart);
    return {
      from: low,
      to: high,
      typical: middle?.status === "optimal" && keyOf(middle) === keyOf(run[0]) ? middle : run[0],
    };
  });
}

export function capacityOf(economics: Economics, nominal: Optimum): Pick<Sweep, "full" | "open"> & { to: number } {
  const { space, constraints, feed } = economics;
  const greatest = extremeThroughput(economics, 1, nominal.chart.x);
  const found = greatest?.status === "optimal" ? greatest : undefined;
  const open = found && (missingLimit(found) ?? [...found.binding.keys()].find(({ source }) => source === "model"));
  if (found && !open && found.binding.size > 0) return { full: found, to: found.throughput };
  // Beyond the sum of all stated limits, none of them can still become active.
  const stated = constraints.filter(({ source, controlled }) => source === "plant" && controlled?.kind === "flow");
  const horizon = HORIZON * Math.max(feed.nominal, space.isLinear ? sum(stated.map(({ bound }) => bound)) : 0);
  const own = constraints.find(({ name }) => name === `${feed.name}.flow max`);
  const isFar = found && found.throughput > 5 * horizon && own?.source === "missing";
  return {
    open: isFar ? own : open,
    to: Math.min(horizon, largest([0.98 * (found?.throughput ?? Infinity), feed.nominal])),
  };
}

/** An exact model is followed from the least throughput. An estimate starts at the nominal one, where it was fitted. */
export const sweepOf = memoised(
  (economics: Economics, nominal: Optimum, onProgress?: (share: number) => void): Sweep => {
    const { isLinear } = economics.space;
    const { to: end, ...capacity } = capacityOf(economics, nominal);
    const from = isLinear
      ? Math.max(0, extremeThroughput(economics, -1, nominal.chart.x)?.throughput ?? 0)
      : nominal.throughput;
    const precision = (isLinear ? 1e-9 : 2e-4) * end;
    // At either end of the range, more constraints meet than are active beside it.
    const inset = Math.min((isLinear ? 1e-7 : 1e-3) * end, (end - from) / 2);
    const points: Optimum[] = [];
    let lostAt: number | undefined;
    for (const at of end - from > 10 * precision ? range(SAMPLES + 1) : []) {
      const last = points.at(-1);
      const throughput = Math.min(
        end - inset,
        Math.max(from + (isLinear ? inset : 0), from + ((end - from) * at) / SAMPLES),
      );
      const next = optimumAt(economics, throughput, (last ?? nominal).chart);
      if (next?.status !== "optimal") {
        lostAt = (last ?? nominal).throughput;
        break;
      }
      points.push(...(last ? between(economics, last, next, precision) : []), next);
      onProgress?.(at / SAMPLES);
    }
    const ranges = rangesOf(economics, nominal, points, [from, lostAt ?? end], precision);
    const limiting = [...(capacity.full?.binding.keys() ?? [])];
    const since = (each: Constraint): number => lastInactive(ranges, each);
    const latest = largest(limiting.map(since), -1);
    return { ...capacity, ranges, points, lostAt, bottleneck: limiting.filter((each) => since(each) === latest) };
  },
);
