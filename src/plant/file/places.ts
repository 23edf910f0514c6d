/** From offsets and paths to lines and columns. */
import type { Problem } from "../problem.js";
import type { Path } from "./reading.js";
import type { Parsed, Tree } from "./tree.js";

export type Place = Pick<Problem, "line" | "column">;

export function placeOfOffset(text: string): (offset: number) => Place {
  let starts: number[] | undefined;
  return (offset) => {
    if (!starts) {
      starts = [0];
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
    }
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  };
}

/** Where a path leads, or as near as the text goes. Paths spell keys the standard way, and the file may not. */
export function placeOfPath(text: string, { tree, offsets }: Parsed): (path: Path) => Place {
  const place = placeOfOffset(text);
  const spellings = new Map<Tree, Map<string, string>>();
  const spelt = (map: Map<string, Tree>, key: string): string => {
    if (map.has(key)) return key;
    const keys = spellings.get(map) ?? new Map(Array.from(map.keys(), (other) => [other.toLowerCase(), other]));
    spellings.set(map, keys);
    return keys.get(key.toLowerCase()) ?? key;
  };
  return (path) => {
    let node: Tree | undefined = tree;
    let offset = offsets.get(tree)?.values().next().value ?? 0;
    for (const step of path) {
      const key: string | number = node instanceof Map ? spelt(node, String(step)) : step;
      const found = offsets.get(node ?? null)?.get(key);
      if (found === undefined) break;
      offset = found;
      node = node instanceof Map ? node.get(String(key)) : (node as Tree[])[Number(key)];
    }
    return place(offset);
  };
}
