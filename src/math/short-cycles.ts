/** Around a node with many edges, the search is cut off after this many steps. */
const MOST_STEPS = 400;

/**
 * Simple cycles of an undirected multigraph up to a given length, as lists of edges. Not all of them where the graph is
 * dense: at most about one for each edge, the shortest first.
 */
export function shortCycles(nodes: number, edges: [number, number][], longest: number): number[][] {
  const around: [edge: number, neighbour: number][][] = Array.from({ length: nodes }, () => []);
  edges.forEach(([a, b], edge) => {
    if (a === b) return;
    around[a].push([edge, b]);
    around[b].push([edge, a]);
  });
  const cycles: number[][] = [];
  for (let start = 0; start < nodes; start++) {
    let steps = 0;
    // Each cycle is found from its lowest node, in the direction that starts with the lower of its two edges there.
    const walk = (visited: number[], path: number[]): void => {
      for (const [edge, next] of around[visited[visited.length - 1]]) {
        if (++steps > MOST_STEPS) return;
        if (next === start && path[0] < edge) cycles.push([...path, edge]);
        else if (next > start && path.length < longest - 1 && !visited.includes(next))
          walk([...visited, next], [...path, edge]);
      }
    };
    walk([start], []);
  }
  return cycles.sort((a, b) => a.length - b.length).slice(0, edges.length);
}
