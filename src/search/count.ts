/** Tells, before trying, whether a plant has too many designs to list. */

import { REALS } from "../math/arithmetic.js";
import { groupBy, largest, sum } from "../math/collections.js";
import { addTo, eliminate, type Sparse } from "../math/elimination.js";
import { reachable } from "../math/graph.js";
import { search } from "../math/ilp/search.js";
import { type Flow, OUTSIDE, type Plant } from "../model/plant.js";
import { InputError } from "../plant/problem.js";
import { endsOf, isFeed, isTankNetwork } from "../plant/topology.js";
import { candidatesOf } from "./candidates.js";
import { formulate } from "./program.js";
import type { SearchControl, SearchSpec } from "./spec.js";

export const MOST_DESIGNS = 100_000;
/** The count is of the ILP's solutions. With phases, components or long loops, many of them are the same design or none. */
const OVERCOUNT = 10_000n;

/** The determinants that give a lower bound may have about this many rows in all. */
const COUNTING_WORK = 2500;

export function tooMany(howMany: string): InputError {
  return new InputError([
    {
      cause: `This plant has ${howMany} designs, and --all lists at most ${MOST_DESIGNS}.`,
      remedy: "Ask for the best with --top, or narrow the search with --tpm or --pin.",
    },
  ]);
}

function roughly(count: bigint): string {
  const digits = count.toString();
  return digits.length <= 15 ? digits : `${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

/** A local loop: its holdup hands an excess on through the valve. */
interface Arc {
  flow: Flow;
  from: number;
  to: number;
}

/** Kirchhoff's theorem: the common logarithm of the number of ways for all holdups but the settled to lead to one. */
function logArborescences(holdups: number, arcs: Arc[], settled: Set<number>): number {
  const open = arcs.filter(({ from }) => !settled.has(from));
  const senders = Array.from({ length: holdups + 1 }, (): number[] => []);
  const laplacian = Array.from({ length: holdups }, (_, id): Sparse => new Map(settled.has(id) ? [[id, 1]] : []));
  for (const { from, to } of open) {
    senders[to === OUTSIDE ? holdups : to].push(from);
    addTo(REALS, laplacian[from], from, 1);
    if (to !== OUTSIDE) addTo(REALS, laplacian[from], to, -1);
  }
  // Rounding could hide a determinant of zero, so that case is settled on the graph.
  if (reachable([holdups, ...settled], (id) => senders[id]).size <= holdups) return Number.NEGATIVE_INFINITY;
  const { pivots, rows } = eliminate(REALS, laplacian, holdups);
  return sum(pivots.map(({ row, column }) => Math.log10(Math.abs(rows.get(row, column)))));
}

/** A shortest run of loops from a holdup to the main feed, or to any other way out, that keeps off the barred holdups. */
function runFrom(
  start: number,
  arcsFrom: Map<number, Arc[]>,
  ends: (arc: Arc) => boolean,
  barred: Set<number>,
): Arc[] | undefined {
  const arrivals = new Map<number, Arc | undefined>(barred.has(start) ? [] : [[start, undefined]]);
  for (const id of arrivals.keys()) {
    const onward = arcsFrom.get(id) ?? [];
    const run = onward.filter(ends).slice(0, 1);
    for (let arc = run[0] && arrivals.get(id); arc; arc = arrivals.get(arc.from)) run.push(arc);
    if (run.length > 0) return run;
    for (const arc of onward)
      if (arc.to !== OUTSIDE && !barred.has(arc.to) && !arrivals.has(arc.to)) arrivals.set(arc.to, arc);
  }
  return undefined;
}

/**
 * The common logarithm of a lower bound on the local designs with this TPM. At the main feed they are all counted.
 * Elsewhere, only those in which the TPM radiates to the feed and to an outlet along two given runs.
 */
function logDesignsAt(tpm: Flow, feed: Flow, holdups: number, loops: Arc[]): number {
  const arcs = loops.filter(({ flow }) => flow !== tpm);
  const settled = new Set<number>();
  const arcsFrom = groupBy(arcs, ({ from }) => from);
  const settle = (start: number | undefined, ends: (arc: Arc) => boolean): boolean => {
    const run = start === undefined ? [] : runFrom(start, arcsFrom, ends, settled);
    for (const { from } of run ?? []) settled.add(from);
    return run !== undefined;
  };
  const radiates =
    tpm === feed ||
    (!isFeed(tpm) &&
      settle(tpm.from, ({ flow }) => flow === feed) &&
      settle(tpm.to[0], ({ flow, to }) => to === OUTSIDE && flow !== feed));
  return radiates ? logArborescences(holdups, arcs, settled) : Number.NEGATIVE_INFINITY;
}

/** The same over the first few TPMs, where the plant is a network of tanks and valves; else 0. */
function logLowerBound(plant: Plant, spec: SearchSpec): number {
  const feed = plant.flows[plant.mainFeed ?? -1];
  if (!feed || !isTankNetwork(plant) || plant.flows.some(({ kind }) => kind === "free")) return 0;
  const { valves, variables } = candidatesOf(plant, { ...spec, longLoops: 0 });
  if (variables.length > plant.holdups.length || variables.some(({ exemption }) => exemption)) return 0;
  const loops = valves.flatMap(({ flow, tasks }) =>
    tasks.flatMap((task): Arc[] =>
      flow && task.kind === "loop" && task.end !== undefined
        ? [{ flow, from: task.end, to: endsOf(flow).find((end) => end !== task.end) ?? OUTSIDE }]
        : [],
    ),
  );
  const tpms = (spec.tpms ?? []).slice(0, Math.ceil(COUNTING_WORK / plant.holdups.length));
  const logs = tpms.map((tpm) => logDesignsAt(tpm, feed, plant.holdups.length, loops));
  const greatest = largest(logs);
  return greatest + Math.log10(sum(logs.map((log) => 10 ** (log - greatest))));
}

export function refuseTooMany(plant: Plant, spec: SearchSpec, { shouldStop }: SearchControl = {}): void {
  const digits = logLowerBound(plant, spec);
  if (digits > Math.log10(MOST_DESIGNS + 0.5)) {
    const leading = Math.floor(100 * 10 ** (digits % 1)) / 100;
    throw tooMany(`at least ${digits < 10 ? Math.round(10 ** digits) : `${leading.toFixed(2)}e${Math.floor(digits)}`}`);
  }
  // Without a bottleneck to find a way to, each design of a plain network is exactly one solution.
  const { program } = formulate({ ...plant, bottleneck: undefined }, spec);
  const count = search(program, { solver: "auto", shouldStop }).count() ?? 0n;
  const plain = spec.longLoops === 0 && isTankNetwork(plant);
  if (count > BigInt(MOST_DESIGNS) * (plain ? 10n : OVERCOUNT)) throw tooMany(`up to ${roughly(count)}`);
}
