/** An XLSX workbook as sheets of cells. */
import { zipSync } from "fflate";
import readXlsx from "read-excel-file/universal";
import { tidy } from "../../../math/arithmetic.js";
import { InputError } from "../../../plant/problem.js";
import { unpack } from "../archive.js";
import { refuse } from "../imported.js";
import { checkCells } from "../limits.js";
import { type Element, parseXml } from "../xml.js";
import { type Cell, cellText, type Sheet } from "./cells.js";

/** Marks a number that is shown in per cent. It is a private-use character, which no name holds. */
const PERCENT = "\ue000";

const letters = (column: number): string =>
  (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

/** The elements at the end of a path from the root, whatever their prefix. */
function elementsIn(part: Uint8Array | undefined, ...path: string[]): Element[] {
  if (!part) return [];
  const local = (name: string): string => name.replace(/^.*:/, "");
  const isWanted = (names: string[]): boolean =>
    names.length === 1 || local(names[names.length - 1]) === path[names.length - 2];
  const root = parseXml(new TextDecoder().decode(part), isWanted, "Save it again as .xlsx or .csv.");
  return path.reduce((found) => found.flatMap(({ children }) => children), [root]);
}

/** By style number, whether it shows numbers in per cent. Formats 9 and 10 are built in. */
function percentStyles(styles: Uint8Array | undefined): boolean[] {
  const own = elementsIn(styles, "numFmts", "numFmt").filter(({ attributes }) =>
    attributes.formatCode?.replace(/"[^"]*"|[\\_*]./g, "").includes("%"),
  );
  const ids = new Set(["9", "10", ...own.map(({ attributes }) => attributes.numFmtId)]);
  return elementsIn(styles, "cellXfs", "xf").map(({ attributes }) => ids.has(attributes.numFmtId));
}

/** The reader takes errors and formulas with no value as empty, and drops formats, so those cells are made text first. */
function spelledOut(xml: string, inPercent: boolean[]): string {
  const cells = xml.split(/(?=<(?:\w+:)?c\s)/).map((piece) => {
    const [tag, prefix = ""] = /^<(\w+:)?c\s[^<>]*>/.exec(piece) ?? [];
    const end = piece.indexOf(`</${prefix}c>`);
    if (!tag || end < 0) return piece;
    const attribute = (name: string): string | undefined => new RegExp(`\\s${name}=["'](\\w+)`).exec(tag)?.[1];
    const [type = "n", body] = [attribute("t"), piece.slice(tag.length, end)];
    const value = /<(?:\w+:)?v[^<>]*>([^<]*)/.exec(body)?.[1];
    const isUnsaved =
      /<(\w+:)?f[\s>/]/.test(body) && (type === "str" ? value === undefined : !value && type !== "inlineStr");
    const isPercent = type === "n" && value && inPercent[Number(attribute("s") ?? 0)];
    const text = isUnsaved ? "#UNSAVED" : type === "e" ? value : isPercent && PERCENT + value;
    return text
      ? `<${prefix}c r="${attribute("r")}" t="str"><${prefix}v>${text}</${prefix}v>${piece.slice(end)}`
      : piece;
  });
  return cells.join("");
}

/** The reader lays out every cell up to the furthest, so one stray cell could fill the memory. */
function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, name = "", row] of xml.matchAll(/\sr\s*=\s*["']([A-Za-z]*)(\d+)/g)) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...name.toUpperCase()].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
    );
  }
  let tags = 0;
  for (const _ of xml.matchAll(/<(?:\w+:)?(?:c|row)[\s>/]/g)) tags++;
  return Math.max(rows * columns, tags);
}

export async function readWorkbook(bytes: Uint8Array): Promise<Sheet[]> {
  const parts = unpack(bytes, (name) => /^xl\/.*\.(xml|rels)$/.test(name));
  if (!parts.has("xl/workbook.xml")) refuse("The archive is not an XLSX workbook.", "Save it as .xlsx or .csv.");
  const inPercent = percentStyles(parts.get("xl/styles.xml"));
  const listed = elementsIn(parts.get("xl/workbook.xml"), "sheets", "sheet").map(({ attributes }) => attributes);
  const hidden = new Set(listed.filter(({ state }) => /hidden/i.test(state)).map(({ name }) => name));
  let cells = 0;
  for (const [name, part] of parts) {
    const xml = new TextDecoder().decode(part);
    if (!xml.includes("sheetData")) continue;
    // The declared range, and cells that are only formatted, often reach far beyond the table.
    const filled = xml.replace(/<(?:\w+:)?(?:dimension|c)\s[^<>]*\/>/g, (tag) => (/\sr(ef)?=/.test(tag) ? "" : tag));
    cells += cellsSpanned(filled);
    checkCells(cells);
    parts.set(name, new TextEncoder().encode(spelledOut(filled, inPercent)));
  }
  try {
    // Packed again without compression, so that the reader sees only what has passed the limits.
    const sheets = await readXlsx(zipSync(Object.fromEntries(parts), { level: 0 }).buffer as ArrayBuffer);
    return sheets.map(({ sheet, data }) => ({
      hidden: hidden.has(sheet) ? sheet : undefined,
      rows: data.map((row, r) =>
        row.map((value, c): Cell => {
          const place = { line: r + 1, column: c + 1, label: `Sheet "${sheet}", cell ${letters(c)}${r + 1}` };
          if (typeof value === "number") return { text: String(value), number: value, place };
          if (typeof value === "string" && value.startsWith(PERCENT)) {
            const number = tidy(100 * Number(value.slice(1)), 14);
            return { text: `${number}%`, number, unit: "%", place };
          }
          return {
            text: value instanceof Date ? `the date ${value.toJSON()?.slice(0, 10)}` : cellText(String(value ?? "")),
            place,
          };
        }),
      ),
    }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    return refuse(
      `The workbook is damaged (${(error as Error).message.slice(0, 200)}).`,
      "Save it again as .xlsx or .csv.",
    );
  }
}
