/**
 * `leastScale` where the rows are the nodes of a network and the variables its edges. The simplex tableau of a long line
 * is dense, so a large plant is solved by minimum cuts instead, in memory that grows only with its size.
 */
import type { Sparse } from "./elimination.js";
import type { WideningBounds } from "./least-scale.js";

/** Carries from `min` to `max`, each widened by its slope, from one node to another. The last node is the outside. */
interface Edge extends WideningBounds {
  from: number;
  to: number;
}

/** A row's own value is an edge to the outside. Undefined unless each variable has at most one 1 and one −1. */
function edgesOf(rows: Sparse[], columns: number, bounds: WideningBounds[]): Edge[] | undefined {
  const outside = rows.length;
  const edges = bounds.map(({ min, max, down, up }, at): Edge => {
    return { min, max, down, up, from: at < columns ? outside : at - columns, to: outside };
  });
  for (const [node, row] of rows.entries()) {
    for (const [column, value] of row) {
      const end = value > 0 ? "to" : "from";
      if (Math.abs(value) !== 1 || edges[column][end] !== outside) return undefined;
      edges[column][end] = node;
    }
  }
  return edges;
}

/**
 * The nodes from which an excess cannot be sent on to a shortage: push and relabel (Goldberg and Tarjan 1988), first in
 * first out. Arc 2e runs along edge e and arc 2e + 1 against it.
 */
function stranded(
  arcsAt: number[][],
  heads: Int32Array,
  room: Float64Array,
  excess: Float64Array,
  noise: number,
): boolean[] {
  const nodes = arcsAt.length;
  const height = new Int32Array(nodes);
  const measureHeights = (): void => {
    height.fill(nodes);
    const reached = [...height.keys()].filter((node) => excess[node] < -noise);
    for (const node of reached) height[node] = 0;
    for (const node of reached) {
      for (const arc of arcsAt[node]) {
        if (height[heads[arc]] < nodes || room[arc ^ 1] <= noise) continue;
        height[heads[arc]] = height[node] + 1;
        reached.push(heads[arc]);
      }
    }
  };
  const active = new Set([...height.keys()].filter((node) => excess[node] > noise));
  let work = Number.POSITIVE_INFINITY;
  for (const node of active) {
    if (work > heads.length) {
      measureHeights();
      work = 0;
    }
    active.delete(node);
    if (height[node] >= nodes) continue;
    let lowest = nodes;
    for (const arc of arcsAt[node]) {
      const head = heads[arc];
      if (room[arc] > noise && excess[node] > noise && height[head] < height[node]) {
        const amount = Math.min(room[arc], excess[node]);
        room[arc] -= amount;
        room[arc ^ 1] += amount;
        excess[node] -= amount;
        excess[head] += amount;
        if (excess[head] > noise) active.add(head);
      }
      if (room[arc] > noise) lowest = Math.min(lowest, height[head]);
    }
    work += arcsAt[node].length;
    if (excess[node] <= noise) continue;
    height[node] = lowest + 1;
    active.add(node);
  }
  measureHeights();
  return Array.from(height, (value) => value >= nodes);
}

/**
 * Undefined where the rows are no network. A set of nodes that must take in more than it can give out proves that s is
 * too small, and by how much (Hoffman's condition), so s rises from proof to proof.
 */
export function leastScaleOfNetwork(
  rows: Sparse[],
  columns: number,
  bounds: WideningBounds[],
  tolerance: number,
): number | undefined {
  const edges = edgesOf(rows, columns, bounds);
  if (!edges) return undefined;
  const heads = Int32Array.from(edges.flatMap(({ from, to }) => [to, from]));
  const arcsAt = Array.from({ length: rows.length + 1 }, (): number[] => []);
  for (let arc = 0; arc < heads.length; arc++) if (heads[arc] !== heads[arc ^ 1]) arcsAt[heads[arc ^ 1]].push(arc);

  for (let scale = 0; ; ) {
    const [room, excess] = [new Float64Array(heads.length), new Float64Array(arcsAt.length)];
    edges.forEach(({ from, to, min, max, down, up }, edge) => {
      const [least, most] = [min - down * scale, max + up * scale];
      const start = Math.min(most, Math.max(least, 0));
      room[2 * edge] = most - start;
      room[2 * edge + 1] = start - least;
      excess[from] -= start;
      excess[to] += start;
    });
    const inside = stranded(arcsAt, heads, room, excess, (1e-3 * tolerance) / arcsAt.length);
    let [surplus, slope] = [0, 0];
    for (const { from, to, min, max, down, up } of edges) {
      if (inside[from] === inside[to]) continue;
      surplus += inside[to] ? min : -max;
      slope += inside[to] ? down : up;
    }
    if (surplus - slope * scale <= tolerance) return scale;
    if (slope === 0) return Number.POSITIVE_INFINITY;
    scale = surplus / slope;
  }
}
