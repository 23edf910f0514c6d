import type { Option, Program } from "../../../src/math/ilp/program.js";
import { type Dice, times } from "./programs.js";

/** Edges between nodes from 0 up; -1 is outside. The first edge is the main feed. */
export type Edges = [from: number, to: number][];

/** A line with a side stream, short bypass or short recycle to every four nodes, and some long edges. */
export function chain(roll: Dice, nodes: number, longEdges = 0): Edges {
  const edges: Edges = times(nodes + 1, (i) => [i - 1, i < nodes ? i : -1]);
  for (let i = 0; i + 3 < nodes; i += 4) {
    const extras: Edges = [
      [-1, i],
      [i, -1],
      [i, i + 2],
      [i + 3, i + 1],
    ];
    edges.push(extras[roll(4)]);
  }
  for (let i = 0; i < longEdges; i++) {
    const from = 1 + roll(nodes - 1);
    edges.push([from, roll(from)]);
  }
  return edges;
}

/**
 * Each node takes one of its edges (any edge, if `dense`), and one edge is the source of three paths over the edges
 * taken: to the first edge, to any other way out, and to the middle edge. Variants of an option carry the paths.
 */
export function pairingProgram(roll: Dice, edges: Edges, dense = false): Program {
  const nodes = 1 + edges.reduce((most, edge) => Math.max(most, ...edge), 0);
  const source = 4 * nodes;
  const rows = times(source + 4, (row) => (row < nodes || row >= source ? { min: 1, max: 1 } : { min: 0, max: 0 }));
  const middle = nodes >> 1;
  type Terms = Option["terms"];
  const leave = (path: number, node: number): Terms => [[(path + 1) * nodes + node, -1]];
  const reach = (path: number, edge: number, node: number): Terms[] => {
    if (path === 2 && edge === middle) return [[[source + 3, 1]]];
    if (node >= 0) return [[[(path + 1) * nodes + node, 1]]];
    return path === (edge === 0 ? 0 : 1) ? [[[source + 1 + path, 1]]] : [];
  };
  const groups = edges.map(([from, to], edge) => {
    const options: Option[] = [];
    const add = (key: number, base: Terms, firstTwo: Terms[], third: Terms[], far = false) => {
      const [conflict, share, hash, delay] = [roll(10) === 0 ? 1 : 0, roll(1e6), roll(1e6), roll(3) * roll(3e8)];
      for (const [i, a] of firstTwo.entries()) {
        for (const b of third) {
          const cost = [
            +far,
            0,
            key && conflict,
            0,
            b.length && delay,
            i && delay,
            0,
            0,
            key && share,
            +(key === 3),
            0,
            hash,
          ];
          options.push({ key, cost, terms: [...base, ...a, ...b] });
        }
      }
    };
    const across = (path: number, a: number, b: number) =>
      a < 0 ? [] : reach(path, edge, b).map((terms) => [...leave(path, a), ...terms]);
    const stopHere = edge === middle ? [...across(2, from, to), ...across(2, to, from)] : [];
    add(0, [], [[]], [[], ...stopHere]);
    const starts = reach(0, edge, from).flatMap((a) => reach(1, edge, to).map((b) => [...a, ...b]));
    add(1, [[source, 1]], starts, [...reach(2, edge, from), ...reach(2, edge, to)]);
    for (const node of dense ? times(nodes, (i) => i) : [from, to].filter((end) => end >= 0)) {
      const far = node !== from && node !== to;
      const [near, other] = node === to ? [to, from] : [from, to];
      const firstTwo = [[], ...across(0, near, other), ...across(1, near, other)];
      const third = [[], ...across(2, from, to), ...across(2, to, from)];
      add(far ? 4 + node : node === from ? 2 : 3, [[node, 1]], firstTwo, third, far);
    }
    return options;
  });
  for (let i = groups.length - 1; i > 0; i--) {
    const j = roll(i + 1);
    [groups[i], groups[j]] = [groups[j], groups[i]];
  }
  return { groups, rows };
}
