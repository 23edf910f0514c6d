/** An order of the groups in which few rows are open at once, so that the diagram stays narrow. */

import { estimate, type Graph, graphOf, move, states } from "./nets.js";
import type { Steps } from "./pace.js";
import type { Table } from "./table.js";

/** Nets on more groups than this say little about which groups are close, and are ignored by the searches. */
const NET_SIZES = [12, 6, 40];
/** A better order is not worth seeking below this estimate of the states in a layer, over the rows always open. */
const NARROW = 200;
const LOOKAHEAD = 16;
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
  const netsUpTo = (size: number): number => graph.nets.filter((net) => net.length <= size).length;
  for (const [index, size] of NET_SIZES.entries()) {
    if (NET_SIZES.slice(0, index).some((tried) => netsUpTo(tried) === netsUpTo(size))) continue;
    let starts = spread(graph, graph.groups, size).order.reverse();
    for (let end = 0; end < 2; end++) {
      const { order, parent } = spread(graph, starts, size);
      consider(smallBranchesFirst(order, parent));
      consider(order);
      yield 0;
      if (isNarrow()) break;
      for (const forks of ["oldest", "newest"] as const) consider(strandByStrand(graph, order, size, forks));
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

/**
 * Takes any short run of groups that leaves no more bits open than before, and so passes a bypass but stops at a true
 * fork. It opens a fork only when every strand has stopped, which keeps long recycles from being open all at once.
 */
function strandByStrand(graph: Graph, starts: number[], size: number, forks: "oldest" | "newest"): number[] {
  const placed = new Int32Array(graph.nets.length);
  const taken = new Uint8Array(graph.netsOf.length);
  const order: number[] = [];
  const neighbours = graph.netsOf.map((nets) =>
    nets.flatMap((net) => (graph.nets[net].length > size ? [] : graph.nets[net])),
  );
  const take = (group: number): number => {
    taken[group] = 1;
    order.push(group);
    return move(graph, placed, group, 1);
  };
  const cheapest = (groups: Iterable<number>, lastOfTies: boolean): number | undefined => {
    let best: number | undefined;
    let least = Infinity;
    for (const group of groups) {
      if (taken[group]) continue;
      const change = move(graph, placed, group, 1);
      move(graph, placed, group, -1);
      if (change < least || (lastOfTies && change === least)) [best, least] = [group, change];
    }
    return best;
  };
  const tryRun = (first: number): boolean => {
    const before = order.length;
    const near = new Set([first]);
    for (let bits = 0; order.length < before + LOOKAHEAD; ) {
      const group = cheapest(near, false);
      if (group === undefined) break;
      bits += take(group);
      if (bits <= 0) return true;
      for (const other of neighbours[group]) near.add(other);
    }
    for (const group of order.splice(before)) {
      taken[group] = 0;
      move(graph, placed, group, -1);
    }
    return false;
  };
  for (const start of starts) {
    const stopped = new Set<number>();
    for (
      let fork = taken[start] ? undefined : start;
      fork !== undefined;
      fork = cheapest(stopped, forks === "newest")
    ) {
      const fresh = new Set<number>();
      let spreadTo = order.length;
      take(fork);
      do {
        for (; spreadTo < order.length; spreadTo++) {
          stopped.delete(order[spreadTo]);
          for (const other of neighbours[order[spreadTo]]) fresh.add(other);
        }
        for (const group of fresh) {
          fresh.delete(group);
          if (taken[group]) continue;
          if (tryRun(group)) break;
          stopped.add(group);
        }
      } while (spreadTo < order.length);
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
        if (++at % 256 === 0) yield 0;
      }
    }
    order.reverse();
  }
  return order;
}
