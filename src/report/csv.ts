export type Cell = string | number | boolean | null | undefined;

/** What a spreadsheet would run as a formula. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n'])/;
/** What it would turn into a number, a time, a date or a truth value: `007`, `1e3`, `1-2`, `MAR1`, `true`. */
const MONTH =
  "(jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|january|february|march|april|august|september|october|november|december)";
const VALUE = new RegExp(
  `^([($€£]?[.,]?\\d[\\d.,:/ -]*(e[+-]?\\d+|%|[ap]m|\\))?|(\\d+[ ./-]?)?${MONTH}[ ./-]?\\d+|\\d+[ ./-]?${MONTH}|true|false|#.*)$`,
  "i",
);

/**
 * RFC 4180 with line feeds. Text that a spreadsheet would evaluate or convert gets a leading apostrophe, as does text
 * that starts with one, so a program recovers every name by dropping a first apostrophe. Numbers are left bare.
 */
export function toCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(toField).join(",")}\n`).join("");
}

function toField(cell: Cell): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell !== "string") return String(cell ?? "");
  const text = FORMULA.test(cell) || (cell.length < 100 && VALUE.test(cell.trim())) ? `'${cell}` : cell;
  // Where the list separator is a semicolon, a spreadsheet splits on that.
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
