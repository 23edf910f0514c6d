/** CSV in which no text can run as a spreadsheet's formula. */

export type Cell = string | number | boolean | null | undefined;

/** What a spreadsheet would run as a formula. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n'])/;
/** Where it splits on semicolons, quotes inside a line protect nothing, so a cell can start after any of these. */
const INNER_FORMULA = /(?<=[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠]|')/g;
/** What it would turn into a number, a time, a date or a truth value: `007`, `1e3`, `1-2`, `MAR1`, `true`. */
const MONTH =
  "(jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|january|february|march|april|august|september|october|november|december)";
const VALUE = new RegExp(
  `^([($€£]?[.,]?\\d[\\d.,:/ -]*(e[+-]?\\d+|%|[ap]m|\\))?|(\\d+[ ./-]?)?${MONTH}[ ./-]?\\d+|\\d+[ ./-]?${MONTH}|true|false|#.*)$`,
  "i",
);

/**
 * RFC 4180 with line feeds. Text that a spreadsheet would evaluate or convert gets a leading apostrophe, as does text
 * that starts with one, so a program recovers every name by dropping an apostrophe at its start and after each
 * semicolon, tab and line end. Numbers are left bare.
 */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(toField).join(",")}\n`).join("");
}

/** By file name. A file's text is made only if it is written. */
export type CsvFiles = Record<string, () => string>;

/** `header` is the file's first line. */
export const csvFile = (name: string, header: string, rows: () => Cell[][]): CsvFiles => ({
  [name]: () => `${header}\n${toCsv(rows())}`,
});

/** The rows of several results, each led by its owner's name. There is no file where none has a result. */
export function groupedCsv<T>(
  name: string,
  header: string,
  groups: [Cell, T | undefined][],
  rowsOf: (result: T) => Cell[][],
): CsvFiles {
  const rows = (): Cell[][] =>
    groups.flatMap(([owner, result]) => (result ? rowsOf(result).map((row) => [owner, ...row]) : []));
  return groups.some(([, result]) => result) ? csvFile(name, header, rows) : {};
}

/** Excel reads a CSV file as UTF-8 only after a byte-order mark. ASCII needs none, and other programs prefer none. */
export const forSpreadsheet = (csv: string): string => (/[^\p{ASCII}]/u.test(csv) ? `\ufeff${csv}` : csv);

function toField(cell: Cell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  const isAtRisk = FORMULA.test(cell) || (cell.length < 100 && VALUE.test(cell.trim()));
  const text = (isAtRisk ? "'" : "") + cell.replace(INNER_FORMULA, "'");
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
