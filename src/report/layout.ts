/** Plain text for a terminal, and how it is cut to fit one screen. */
import { largest, sum } from "../math/collections.js";

/** Of a paragraph, and of a table. A terminal on Windows has 120 columns. */
const [WIDTH, TABLE_WIDTH] = [110, 119];
/** With the line that names the files written, that makes 50. */
export const SCREEN = 49;

/** A list or a table's body, from which items may be left out. */
interface Items {
  items: string[];
  /** Its claim on the screen, against that of the other lists. */
  weight: number;
  /** The items with the highest of these are left out first. By default, those are the last. */
  ranks?: number[];
  /** So many are never left out. */
  keeps?: number;
}

/** Lines, one below the other. */
export type Text = string | false | undefined | Items | Text[];

/** A table's row, by column heading. The page shows the same rows. */
export type Row<Cell = string | number> = Record<string, Cell | undefined>;

/** Fills lines with the words. Later lines are indented as far as the label reaches. */
export function wrapped(label: string, words: string[], width = WIDTH): string {
  const lines = [""];
  for (const word of words) {
    const last = lines[lines.length - 1];
    if (last !== "" && label.length + last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = last === "" ? word : `${last} ${word}`;
  }
  return label + lines.join(`\n${" ".repeat(label.length)}`);
}

export const paragraph = (label: string, text: string): string => wrapped(label, text.split(" "));

export function aligned(rows: string[][], indent = "  "): string[] {
  const widths = rows[0].map((_, column) => largest(rows.map((row) => row[column].length)));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(widths[column])).join("  ")).trimEnd());
}

/** A column that no row has a value for is left out. */
export const headingsOf = (rows: Row<unknown>[]): string[] =>
  Object.keys(rows[0] ?? {}).filter((heading) => rows.some((row) => row[heading] !== undefined));

/** A row that is too wide goes on in its last column, if that has room for a few words. */
function folded(line: string, last: string): string {
  const lead = line.slice(0, line.length - last.length);
  return line.length > TABLE_WIDTH && lead.length < TABLE_WIDTH - 20
    ? wrapped(lead, last.split(" "), TABLE_WIDTH)
    : line;
}

export function table(
  rows: Row[],
  { indent = "  ", weight = 2, ...cutting }: Partial<Omit<Items, "items">> & { indent?: string } = {},
): Text {
  const headings = headingsOf(rows);
  const cells = rows.map((row) => headings.map((heading) => String(row[heading] ?? "")));
  const [header, ...lines] = aligned([headings, ...cells], indent);
  const items = lines.map((line, at) => folded(line, cells[at][headings.length - 1]));
  return rows.length > 0 && [header, { items, weight, ...cutting }];
}

export const paragraphs = (label: string, texts: string[], weight = 2): Text =>
  texts.length > 0 && { items: texts.map((text) => paragraph(label, text)), weight };

/** Remarks below a table may be as wide as it is. */
export const footnotes = (texts: string[]): Text =>
  texts.length > 0 && { items: texts.map((text) => wrapped("  ", text.split(" "), TABLE_WIDTH)), weight: 4 };

const partsOf = (text: Text): (string | Items)[] => (Array.isArray(text) ? text.flatMap(partsOf) : text ? [text] : []);

/** A blank line, since an empty string counts as nothing. */
const GAP = " ";

/** Lines that stand apart from those before them. */
export const block = (...lines: Text[]): Text => partsOf(lines).length > 0 && [GAP, lines];

/** A heading with its lines. Without lines it is nothing. */
export const section = (heading: string, ...lines: Text[]): Text => partsOf(lines).length > 0 && block(heading, lines);

export const bullets = (heading: string, items: string[], weight?: number): Text =>
  section(heading, paragraphs("  - ", items, weight));

export const lineCount = (text: string): number => text.split("\n").length;

/** A list with only `count` of its items. One line is not left out for another that says so. */
function shortened({ items, ranks }: Items, count: number): string[] {
  const order = [...items.keys()].sort((a, b) => (ranks ? ranks[a] - ranks[b] : 0));
  const left = order.slice(count);
  if (left.length === 0 || (left.length === 1 && lineCount(items[left[0]]) === 1)) return items;
  const kept = order.slice(0, count).sort((a, b) => a - b);
  return [...kept.map((at) => items[at]), `  (${left.length} more with --verbose)`];
}

/**
 * The text in at most so many lines. Items are taken from the list that is longest for its weight, and a list loses its
 * last one only when no other has two.
 */
export function render(text: Text, most = Infinity): string {
  const all = partsOf(text);
  const parts = all[0] === GAP ? all.slice(1) : all;
  const counts = parts.map((part) => (typeof part === "string" ? 0 : Math.min(part.items.length, most)));
  const linesAt = (at: number): string[] => {
    const part = parts[at];
    return typeof part === "string" ? [part === GAP ? "" : part] : shortened(part, counts[at]);
  };
  const sizes = parts.map((_, at) => sum(linesAt(at).map(lineCount)));
  const excess = (at: number): number => sizes[at] / (parts[at] as Items).weight;
  const canGive = (at: number, least: number): boolean => counts[at] > Math.max(least, (parts[at] as Items).keeps ?? 0);
  for (const least of [1, 0]) {
    while (sum(sizes) > most) {
      const [at] = [...parts.keys()].filter((at) => canGive(at, least)).sort((a, b) => excess(b) - excess(a));
      if (at === undefined) break;
      counts[at]--;
      sizes[at] = sum(linesAt(at).map(lineCount));
    }
  }
  const whole = parts.flatMap((_, at) => linesAt(at)).join("\n");
  return sum(sizes) > most ? [...whole.split("\n", most - 1), "  (more with --verbose)"].join("\n") : whole;
}

export const onScreen = (text: Text, verbose = false): string => render(text, verbose ? Infinity : SCREEN);
