/** A layered decision diagram: one layer for each group with a choice, and one path for each solution. */
import type { Budget } from "./budget.js";
import { lowerTo, type PackedCosts, packCosts } from "./costs.js";
import { type Arcs, Frontier } from "./frontier.js";
import { orderGroups } from "./order.js";
import type { Steps } from "./pace.js";
import type { Table } from "./table.js";

export interface Diagram {
  table: Table;
  /** The group of each layer. */
  order: number[];
  /** Every node lies on a path from the root to the last node. */
  nodes: number;
  arcs: Arcs;
  costs: PackedCosts;
  /** For each node, the packed cost of its best path to the end. */
  toGo: Float64Array;
  /** What it took to build, in options tried. */
  work: number;
}

/** Limits on memory: 8 bytes for each number of a state, and for each arc. */
const MAX_LAYER_NUMBERS = 4e6;
const MAX_ARCS = 16e6;
const WORK_BETWEEN_PAUSES = 2e5;
/** Presolve and ordering take about as long, for each option, as trying this many in a diagram. */
export const WORK_PER_OPTION = 50;

/** The table must be presolved. */
export function* buildDiagram(
  table: Table,
  maxWidth: number,
  budget?: Budget,
): Steps<Diagram | "infeasible" | "too wide"> {
  const order = yield* orderGroups(table);
  const frontier = new Frontier(table, order, budget);
  const width = Math.min(maxWidth, Math.floor(MAX_LAYER_NUMBERS / (frontier.slots + 1)));
  let paused = 0;
  for (const group of order) {
    const options = table.firstOption[group + 1] - table.firstOption[group];
    if (options * frontier.slots > MAX_LAYER_NUMBERS) return "too wide";
    if (!frontier.cross(group, width) || frontier.arcCount > MAX_ARCS) return "too wide";
    if (frontier.width === 0) return "infeasible";
    if (frontier.work > paused + WORK_BETWEEN_PAUSES) {
      yield frontier.work - paused;
      paused = frontier.work;
    }
  }
  const { arcs, nodes } = withoutDeadEnds(frontier.arcs, frontier.firstNode);
  yield frontier.work - paused;
  const costs = packCosts(table);
  const work = frontier.work + 10 * table.key.length;
  return { table, order, nodes, arcs, costs, toGo: costsToGo(arcs, nodes, costs), work };
}

function withoutDeadEnds({ first, option, to }: Arcs, end: number): { arcs: Arcs; nodes: number } {
  /** One for a node that leads to the end, and later its new number plus one. */
  const place = new Int32Array(end + 1);
  place[end] = 1;
  let count = 0;
  for (let node = end - 1; node >= 0; node--) {
    const before = count;
    for (let arc = first[node]; arc < first[node + 1]; arc++) count += place[to[arc]];
    if (count > before) place[node] = 1;
  }
  let nodes = 0;
  for (let node = 0; node <= end; node++) if (place[node]) place[node] = ++nodes;
  const arcs = {
    first: new Int32Array(nodes + 1).fill(count),
    option: new Int32Array(count),
    to: new Int32Array(count),
  };
  for (let node = 0, kept = 0; node < end; node++) {
    if (!place[node]) continue;
    arcs.first[place[node] - 1] = kept;
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      if (!place[to[arc]]) continue;
      arcs.option[kept] = option[arc];
      arcs.to[kept++] = place[to[arc]] - 1;
    }
  }
  return { arcs, nodes };
}

function costsToGo({ first, option, to }: Arcs, nodes: number, { words, values }: PackedCosts): Float64Array {
  const toGo = new Float64Array(nodes * words).fill(Infinity, 0, (nodes - 1) * words);
  for (let node = nodes - 2; node >= 0; node--) {
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      lowerTo(toGo, node * words, values, option[arc] * words, toGo, to[arc] * words, words);
    }
  }
  return toGo;
}

/** The number of different sets of keys or, where that takes too long to find, the number of paths. */
export function countSolutions(diagram: Diagram): bigint {
  return countKeys(diagram) ?? countPaths(diagram);
}

/** The subset construction: beginnings that reach the same nodes have the same endings, and are counted together. */
function countKeys({ table, order, arcs }: Diagram): bigint | undefined {
  let budget = 1e6 + 4 * arcs.to.length;
  let layer = [{ nodes: [0], count: 1n }];
  for (const _ of order) {
    const next = new Map<string, { nodes: number[]; count: bigint }>();
    for (const { nodes, count } of layer) {
      const reached = new Map<number, Set<number>>();
      for (const node of nodes) {
        for (let arc = arcs.first[node]; arc < arcs.first[node + 1]; arc++, budget--) {
          const key = table.key[arcs.option[arc]];
          reached.set(key, (reached.get(key) ?? new Set<number>()).add(arcs.to[arc]));
        }
      }
      if (budget < 0) return undefined;
      for (const set of reached.values()) {
        const sorted = [...set].sort((a, b) => a - b);
        const name = sorted.join();
        next.set(name, { nodes: sorted, count: count + (next.get(name)?.count ?? 0n) });
      }
    }
    layer = [...next.values()];
  }
  return layer[0].count;
}

function countPaths({ nodes, arcs }: Diagram): bigint {
  const paths = new Array<bigint>(nodes).fill(0n);
  paths[0] = 1n;
  for (let node = 0; node < nodes - 1; node++) {
    for (let arc = arcs.first[node]; arc < arcs.first[node + 1]; arc++) paths[arcs.to[arc]] += paths[node];
    paths[node] = 0n; // Counts run to thousands of digits, so each is let go once it has been passed on.
  }
  return paths[nodes - 1];
}
