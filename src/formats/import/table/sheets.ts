/** A CSV, TSV or XLSX file as sheets of cells. */
import { decodeText } from "../../../plant/file/decode.js";
import { isZip } from "../format.js";
import { type Notes, refuse } from "../imported.js";
import { checkBytes, checkCells } from "../limits.js";
import { cellText, type Sheet } from "./cells.js";

const SEPARATORS = ["\t", ";", ",", "|"];

/** `score` says how much of a reading looks like the tables that are wanted. */
async function readText(content: string | Uint8Array, score: (sheet: Sheet) => number, notes: Notes): Promise<Sheet> {
  checkBytes(content.length);
  const { default: papa } = await import("papaparse");
  const { text, assumption } = decodeText(content);
  if (assumption) notes.assumed.push(assumption);
  const declared = /^"?sep=(.)"?\n/i.exec(text)?.[1];
  const read = (separator: string): { sheet: Sheet; badQuote?: number } => {
    const sheet: Sheet = { rows: [], separator };
    let [line, cells] = [1, 0];
    let badQuote: number | undefined;
    // Quotes count only at the start of a cell, and people leave a space there.
    const spaced = new RegExp(`(?<=^|[${separator.replace(/[\\\]^]/, "\\$&")}]) +(?=")`, "gm");
    papa.parse<string[]>(text.replace(spaced, ""), {
      delimiter: separator,
      newline: "\n",
      step({ data, errors }) {
        cells += data.length;
        checkCells(cells);
        if (errors.length > 0) badQuote ??= line;
        sheet.rows.push(data.map((cell, i) => ({ text: cellText(cell), place: { line, column: i + 1 } })));
        line += data.join("").split("\n").length;
      },
    });
    return { sheet, badQuote };
  };
  const candidates = declared ? [declared] : SEPARATORS.filter((separator) => text.includes(separator));
  const scores = candidates.map((separator) => (candidates.length > 1 ? score(read(separator).sheet) : 0));
  const { sheet, badQuote } = read(candidates[scores.indexOf(Math.max(...scores))] ?? ",");
  if (badQuote)
    refuse("A quotation mark is not closed.", 'Close it, and double any " inside a cell.', { line: badQuote });
  return sheet;
}

export async function readSheets(
  content: string | Uint8Array,
  isWorkbook: boolean,
  score: (sheet: Sheet) => number,
  notes: Notes,
): Promise<Sheet[]> {
  if (typeof content !== "string" && isZip(content)) return (await import("./workbook.js")).readWorkbook(content);
  if (content[0] === 0xd0 && content[1] === 0xcf) {
    refuse("The workbook is in the old .xls format, or has a password.", "Save it as .xlsx or .csv, with no password.");
  }
  if (isWorkbook)
    refuse("The file is not an XLSX workbook: it is no zip archive.", "Save it as .xlsx, or name it .csv.");
  return [await readText(content, score, notes)];
}
