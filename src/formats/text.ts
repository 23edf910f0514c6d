/** Names and notes, as both the importers and the exporters make them. */

/** The first key whose pattern fits. */
export const keyMatching = <Key extends string>(patterns: Record<Key, RegExp>, word: string): Key | undefined =>
  (Object.keys(patterns) as Key[]).find((key) => patterns[key].test(word));

/** Hands out names, numbering those that are taken. */
export function nameGiver(beforeNumber = " #"): (wish: string) => string {
  const counts = new Map<string, number>();
  return (wish) => {
    let name = wish;
    while (counts.has(name)) {
      const count = (counts.get(wish) ?? 1) + 1;
      counts.set(wish, count);
      name = `${wish}${beforeNumber}${count}`;
    }
    counts.set(name, 1);
    return name;
  };
}

/** A paragraph of a comment, in lines. All but the first are indented. */
export function wrapped(text: string, indent = "", width = 101): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.map((line, at) => (at === 0 ? line : indent + line));
}

export type Named = string | { name: string };

/** One sentence that ends in the names of all the things, or none where there are none. */
export function sentenceListing(things: Named[], opening: string): string[] {
  const names = new Set(things.map((thing) => (typeof thing === "string" ? thing : thing.name)));
  return names.size > 0 ? [`${opening} ${[...names].join(", ")}.`] : [];
}
