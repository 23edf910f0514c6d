/** Numbers as spreadsheets in any country write them. */
import { type Amount, type Notes, refuse } from "../imported.js";
import type { Cell } from "./sheets.js";

const QUANTITY = /^([+-]?(?:\d(?:[\d.,]|[ '’\u00a0\u202f](?=\d{3}))*|[.,]\d+))([eE][+-]?\d+)?\s*(.*)$/s;
/** Could be a thousand times what it seems. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/;
const NOTHING = /^([-–—]*|n\/?a|none|null|\?)$/i;

export const isEmpty = ({ text }: Cell): boolean => NOTHING.test(text);

const digitsOf = ({ text, number }: Cell): string | undefined =>
  number === undefined && text.length < 200 ? QUANTITY.exec(text)?.[1].replace(/[^\d.,+-]/g, "") : undefined;

/** The decimal mark that a number shows beyond doubt, if it does. */
function markOf(digits: string): string | undefined {
  if (AMBIGUOUS.test(digits)) return undefined;
  const grouping = GROUPED.exec(digits)?.[1];
  return grouping ? { ".": ",", ",": "." }[grouping] : /[.,](?=\d*$)/.exec(digits)?.[0];
}

export type AmountReader = (cell: Cell, unit?: string) => Amount | undefined;

/** Settles the decimal mark from all the numbers in the file. What is no number is passed on as text, to be refused. */
export function amountReader(cells: Cell[], separator: string | undefined, notes: Notes): AmountReader {
  const marks = new Set(cells.flatMap((cell) => markOf(digitsOf(cell) ?? "") ?? []));
  const common = marks.size === 1 ? [...marks][0] : undefined;
  if (common === ",") notes.assumed.push("Numbers are read with a decimal comma.");
  const noted = new Set<string>();

  function decimalMark(digits: string, { text, place }: Cell): string {
    const own = markOf(digits);
    if (own || !AMBIGUOUS.test(digits)) return own ?? ".";
    const written = digits.includes(",") ? "," : ".";
    const mark = common ?? (marks.size === 0 && written === "." ? "." : undefined);
    const [small, large] = [Number(digits.replace(",", ".")), digits.replace(written, "")];
    if (!mark) {
      const cause = `"${text}" could be ${small} or ${large}: the other numbers do not show whether "${written}" marks decimals or thousands.`;
      refuse(cause, `Write ${large} or ${digits}0.`, place);
    }
    if ((mark !== written || (!common && separator === ";")) && !noted.has(written)) {
      noted.add(written);
      notes.assumed.push(`Numbers like "${text}" are read as ${mark === written ? small : large}.`);
    }
    return mark;
  }

  return (cell, unit) => {
    if (isEmpty(cell)) return undefined;
    let value = cell.number;
    const digits = digitsOf(cell);
    const [, , exponent = "", own] = digits ? (QUANTITY.exec(cell.text) as string[]) : [];
    if (digits) {
      const [whole, ...decimals] = digits.split(decimalMark(digits, cell));
      const wellGrouped = !/[.,]/.test(whole) || GROUPED.test(whole);
      value = wellGrouped ? Number(`${[whole.replace(/[.,]/g, ""), ...decimals].join(".")}${exponent}`) : undefined;
    }
    if (value === undefined || Number.isNaN(value)) return cell.text;
    const symbol = own || cell.unit || unit;
    return symbol ? `${value} ${symbol.normalize("NFKC")}` : value;
  };
}
