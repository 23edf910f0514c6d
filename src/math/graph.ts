import { range } from "./collections.js";

/** Everything that can be reached from the starts, which are included. */
export function reachable<T>(starts: Iterable<T>, next: (node: T) => Iterable<T>): Set<T> {
  const seen = new Set(starts);
  for (const node of seen) for (const neighbour of next(node)) seen.add(neighbour);
  return seen;
}

/** Labels each node with a representative of its connected part. Each link joins all the nodes in it. */
export function connectedParts(count: number, links: Iterable<number[]>): number[] {
  const parent = range(count);
  const find = (start: number): number => {
    let node = start;
    while (parent[node] !== node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  };
  for (const link of links) for (const node of link) parent[find(node)] = find(link[0]);
  return parent.map((_, node) => find(node));
}

/** Labels each node with its strongly connected part (Tarjan, without recursion). Arcs lead to equal or lower labels. */
export function strongParts(arcs: number[][]): number[] {
  const label: number[] = arcs.map(() => -1);
  const order: number[] = arcs.map(() => -1);
  const low: number[] = arcs.map(() => 0);
  const tried: number[] = arcs.map(() => 0);
  const open: number[] = [];
  let visited = 0;
  let parts = 0;
  for (let root = 0; root < arcs.length; root++) {
    const path = order[root] < 0 ? [root] : [];
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (order[node] < 0) {
        order[node] = visited++;
        low[node] = order[node];
        open.push(node);
      }
      if (tried[node] < arcs[node].length) {
        const next = arcs[node][tried[node]];
        if (order[next] < 0) path.push(next);
        else {
          if (label[next] < 0) low[node] = Math.min(low[node], low[next]);
          tried[node]++;
        }
        continue;
      }
      path.pop();
      if (low[node] !== order[node]) continue;
      for (const member of open.splice(open.lastIndexOf(node))) label[member] = parts;
      parts++;
    }
  }
  return label;
}
