/** An order of the groups in which few rows are open at once, so that the diagram stays narrow. */
import type { Steps } from "./pace.js";
import { groupsOfRows, type Table } from "./table.js";

/** Rows on the same groups make one net, whose weight is about the bits of state that it takes while open. */
interface Graph {
  groups: number[];
  nets: number[][];
  weights: number[];
  netsOf: number[][];
}

const EQUATION_BITS = 0.75;
const INEQUALITY_BITS = 0.25;
/** Nets on more groups than this say little about which groups are close, and are ignored by the searches. */
const NET_SIZES = [12, 6, 40];
/** A better order is not worth seeking below this estimate of the states in a layer, over the rows always open. */
const NARROW = 200;
const SIFT_REACH = 40;

/** The groups that have a choice. */
export function* orderGroups(table: Table): Steps<number[]> {
  const graph = graphOf(table);
  let best = graph.groups;
  let least = estimate(graph, best);
  const isNarrow = (): boolean => least <= NARROW * best.length;
  const consider = (order: number[]): void => {
    const states = estimate(graph, order);
    if (states < least) [best, least] = [order, states];
  };
  for (const size of NET_SIZES) {
    let starts = spread(graph, graph.groups, size).order.reverse();
    for (let end = 0; end < 2; end++) {
      const { order, parent } = spread(graph, starts, size);
      consider(smallBranchesFirst(order, parent));
      consider(order);
      yield;
      if (isNarrow()) break;
      if (order.length <= 2000) consider(greedy(graph, order, size));
      starts = order.toReversed();
    }
    if (isNarrow()) return best;
  }
  for (let round = 0, before = Infinity; round < 8 && least < 0.9 * before && !isNarrow(); round++) {
    before = least;
    consider(yield* sift(graph, best));
  }
  return best;
}

function graphOf(table: Table): Graph {
  const graph: Graph = { groups: [], nets: [], weights: [], netsOf: [] };
  for (let group = 0; group < table.groups; group++) {
    if (table.firstOption[group + 1] - table.firstOption[group] > 1) graph.groups.push(group);
    graph.netsOf.push([]);
  }
  groupsOfRows(table).forEach((members, row) => {
    // A row on most of a large program is open throughout, whatever the order.
    if (members.length < 2 || members.length > Math.max(40, graph.groups.length / 16)) return;
    let net = graph.netsOf[members[0]].find(
      (other) => graph.nets[other].length === members.length && graph.nets[other].every((g, i) => g === members[i]),
    );
    if (net === undefined) {
      net = graph.nets.push(members) - 1;
      graph.weights.push(0);
      for (const group of members) graph.netsOf[group].push(net);
    }
    graph.weights[net] += table.rows[row].min === table.rows[row].max ? EQUATION_BITS : INEQUALITY_BITS;
  });
  return graph;
}

/** The change in open bits when a group is placed (+1) or taken back (-1); `placed` counts each net's groups. */
function move({ nets, weights, netsOf }: Graph, placed: Int32Array, group: number, step: 1 | -1): number {
  let change = 0;
  for (const net of netsOf[group]) {
    if (placed[net] === 0 || placed[net] === nets[net].length) change += weights[net];
    placed[net] += step;
    if (placed[net] === 0 || placed[net] === nets[net].length) change -= weights[net];
  }
  return change;
}

function states(bits: number): number {
  return Math.exp(Math.LN2 * Math.min(bits, 900));
}

function estimate(graph: Graph, order: number[]): number {
  const placed = new Int32Array(graph.nets.length);
  let bits = 0;
  let total = 0;
  for (const group of order) {
    bits += move(graph, placed, group, 1);
    total += states(bits);
  }
  return total;
}

/** Breadth-first search of each connected part, from the first of `starts` that lies in it. */
function spread(graph: Graph, starts: number[], size: number): { order: number[]; parent: Int32Array } {
  const parent = new Int32Array(graph.netsOf.length).fill(-1);
  const crossed = new Uint8Array(graph.nets.length);
  const order: number[] = [];
  for (const start of starts) {
    if (parent[start] >= 0) continue;
    parent[start] = start;
    for (let head = order.push(start) - 1; head < order.length; head++) {
      for (const net of graph.netsOf[order[head]]) {
        if (crossed[net] || graph.nets[net].length > size) continue;
        crossed[net] = 1;
        for (const group of graph.nets[net]) {
          if (parent[group] >= 0) continue;
          parent[group] = order[head];
          order.push(group);
        }
      }
    }
  }
  return { order, parent };
}

/** Depth first through the search tree. With the largest branch last, only log n forks are ever left waiting. */
function smallBranchesFirst(order: number[], parent: Int32Array): number[] {
  const size = new Int32Array(parent.length).fill(1);
  for (const group of order.toReversed()) if (parent[group] !== group) size[parent[group]] += size[group];
  const result = order.slice();
  const end = new Int32Array(parent.length);
  let rootsEnd = order.length;
  // Larger branches first, so parents come before children; each takes the last places left in its parent's range.
  for (const group of order.toSorted((a, b) => size[b] - size[a])) {
    if (parent[group] === group) {
      end[group] = rootsEnd;
      rootsEnd -= size[group];
    } else {
      end[group] = end[parent[group]];
      end[parent[group]] -= size[group];
    }
    result[end[group] - size[group]] = group;
  }
  return result;
}

/** Always takes the neighbour that leaves the fewest bits open, and of those the one that has waited longest. */
function greedy(graph: Graph, starts: number[], size: number): number[] {
  const placed = new Int32Array(graph.nets.length);
  const seen = new Uint8Array(graph.netsOf.length);
  const order: number[] = [];
  for (const start of starts) {
    if (seen[start]) continue;
    seen[start] = 1;
    for (const waiting = [start]; waiting.length > 0; ) {
      let best = 0;
      let least = Infinity;
      waiting.forEach((group, index) => {
        const change = move(graph, placed, group, 1);
        move(graph, placed, group, -1);
        if (change < least) [best, least] = [index, change];
      });
      const [group] = waiting.splice(best, 1);
      order.push(group);
      move(graph, placed, group, 1);
      for (const net of graph.netsOf[group]) {
        if (placed[net] > 1 || graph.nets[net].length > size) continue;
        for (const other of graph.nets[net]) {
          if (!seen[other]) waiting.push(other);
          seen[other] = 1;
        }
      }
    }
  }
  return order;
}

/** Moves each group to the best later place nearby, then does the same from the other end. */
function* sift(graph: Graph, start: number[]): Steps<number[]> {
  const order = start.slice();
  for (let pass = 0; pass < 2; pass++) {
    const placed = new Int32Array(graph.nets.length);
    let bits = 0;
    for (let at = 0, moves = 0; at < order.length; ) {
      const group = order[at];
      const last = Math.min(order.length - 1, at + SIFT_REACH);
      let without = bits;
      let change = 0;
      let least = 0;
      let best = at;
      for (let to = at + 1; to <= last; to++) {
        const before = without + move(graph, placed, group, 1);
        move(graph, placed, group, -1);
        without += move(graph, placed, order[to], 1);
        change += states(without) - states(before);
        if (change < least) [best, least] = [to, change];
      }
      for (let to = last; to > at; to--) move(graph, placed, order[to], -1);
      if (best > at && moves++ < SIFT_REACH) {
        order.copyWithin(at, at + 1, best + 1)[best] = group;
      } else {
        bits += move(graph, placed, group, 1);
        moves = 0;
        if (++at % 256 === 0) yield;
      }
    }
    order.reverse();
  }
  return order;
}
