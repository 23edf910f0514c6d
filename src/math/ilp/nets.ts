/** Which groups share rows, and an estimate of the diagram that an order of them gives. */
import { groupsOfRows, type Table } from "./table.js";

/** Rows on the same groups make one net, whose weight is about the bits of state that it takes while open. */
export interface Graph {
  groups: number[];
  nets: number[][];
  weights: number[];
  netsOf: number[][];
}

const EQUATION_BITS = 0.75;
const INEQUALITY_BITS = 0.25;

export function graphOf(table: Table): Graph {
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
export function move({ nets, weights, netsOf }: Graph, placed: Int32Array, group: number, step: 1 | -1): number {
  let change = 0;
  for (const net of netsOf[group]) {
    if (placed[net] === 0 || placed[net] === nets[net].length) change += weights[net];
    placed[net] += step;
    if (placed[net] === 0 || placed[net] === nets[net].length) change -= weights[net];
  }
  return change;
}

export function states(bits: number): number {
  return Math.exp(Math.LN2 * Math.min(bits, 900));
}

export function estimate(graph: Graph, order: number[]): number {
  const placed = new Int32Array(graph.nets.length);
  let bits = 0;
  let total = 0;
  for (const group of order) {
    bits += move(graph, placed, group, 1);
    total += states(bits);
  }
  return total;
}
