/** An unquoted `null` or `~` in YAML: nothing, unless the file uses the word as a name. */
export class NullWord {
  constructor(readonly text: string) {}
}

/** A parsed file. Scalars keep their source text, so `007` and `no` can be names; the schema says what they mean. */
export type Tree = Map<string, Tree> | Tree[] | string | NullWord | null;

export function plainScalar(text: string): Tree {
  if (text === "") return null;
  return text === "~" || text === "null" || text === "Null" || text === "NULL" ? new NullWord(text) : text;
}

/** The entries of a parsed map or of a plain object. */
export function entriesOf(value: unknown): Map<string, unknown> | undefined {
  if (value instanceof Map) {
    for (const key of value.keys())
      if (typeof key !== "string") return new Map(Array.from(value, ([name, item]) => [String(name), item]));
    return value;
  }
  const isMap = typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof NullWord);
  return isMap ? new Map(Object.entries(value)) : undefined;
}

/** Where in the text each key of a map, or item of a list, starts. */
export type Offsets = Map<Tree, Map<string | number, number>>;

export interface Parsed {
  tree: Tree;
  offsets: Offsets;
}
