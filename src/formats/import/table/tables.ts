/** Finds the tables in a sheet: under titles, one below another, and in rows or in columns. */
import { largest } from "../../../math/collections.js";
import { refuse } from "../imported.js";
import { checkCells, IMPORT_LIMITS } from "../limits.js";
import type { Cell, Sheet } from "./cells.js";
import {
  type Header,
  isUnitOfMeasure,
  opensSection,
  plain,
  type StreamRole,
  streamHeader,
  type UnitRole,
  unitHeader,
} from "./headers.js";

export interface Column<Role> extends Header<Role> {
  title: Cell;
  /** One for each record. */
  cells: Cell[];
}

export interface Tables {
  streams: Column<StreamRole>[][];
  /** Tables of streams that have no "From" and "To", such as a sheet of compositions. */
  properties: Column<StreamRole>[][];
  units: Column<UnitRole>[][];
}

/** Cheap tests that pick out the few cells worth reading as headers. */
const MAY_BE_END = /^\W*(from|source|src|origin|upstream|start|to|dest|dst|target|sink|downstream|end)/i;
const MAY_BE_UNIT_DATA = /type|kind|class|vol|holdup|capacity|size|area|^v\b/i;
/** Titles stand above a table or beside it, but not far. */
const MARGIN = 8;

const isBlank = (cells: Cell[]): boolean => cells.every(({ text }) => text === "");

function kindOf(cells: Cell[]): keyof Tables | undefined {
  // A record such as "F0, Source, Sink, 1.5" is no header.
  if (cells.some(({ text }) => /^[\d.,]+$/.test(text))) return undefined;
  const ends = cells.filter(({ text }) => MAY_BE_END.test(text)).map(({ text }) => streamHeader(text).role);
  if (ends.includes("from") && ends.includes("to")) return "streams";
  if (!cells.some(({ text }) => MAY_BE_UNIT_DATA.test(text))) return undefined;
  const roles = cells.map(({ text }) => unitHeader(text).role);
  // "Type, tank, tank" is a row of a table whose units run down the columns.
  const name = cells[roles.indexOf("name")]?.text ?? "";
  if (roles.find(Boolean) === "type" && /^(tank|vessel|node)$/i.test(name)) return undefined;
  return roles.includes("name") && roles.some((role) => role === "type" || role === "volume" || role === "area")
    ? "units"
    : undefined;
}

function transposed(rows: Cell[][], width = largest(rows.map(({ length }) => length))): Cell[][] {
  checkCells(width * rows.length);
  return Array.from({ length: width }, (_, c) => rows.map((row) => row[c] ?? { text: "", place: row[0]?.place ?? {} }));
}

/** Whether the sheet, read with some separator, has the header of a stream table (2) or of a table of units (1). */
export function tableScore({ rows }: Sheet): number {
  const inColumns = transposed(rows, Math.min(MARGIN, Math.floor(IMPORT_LIMITS.cells / (rows.length || 1))));
  const kinds = new Set([...rows, ...inColumns].map(kindOf));
  return 2 * Number(kinds.has("streams")) + Number(kinds.has("units"));
}

/** `lines` are the header and then the records. */
function columnsOf<Role>(lines: Cell[][], read: (text: string) => Header<Role>, separator?: string): Column<Role>[] {
  const [titles, ...rest] = lines;
  const records = rest.filter((record) => !isBlank(record) && !/^(#\s|#$|\/\/|```)/.test(record[0].text));
  const isUnit = ({ text }: Cell): boolean => isUnitOfMeasure(text.replace(/^[([]|[)\]]$/g, ""));
  const isUnitLine = (record: Cell[]): boolean =>
    (/^(units?|uom)$/i.test(record[0].text) && !record.some(({ text }) => /^[\d.,]+$/.test(text))) ||
    record.some(
      (cell, c) => isUnit(cell) && /flow|max|min|delay|volume|area|drum/.test(String(read(titles[c]?.text ?? "").role)),
    );
  const units = records.length > 0 && isUnitLine(records[0]) ? records.shift() : undefined;
  const width = titles.findLastIndex(({ text }) => text !== "") + 1;
  const long = separator === "," && records.find((record) => record.slice(width).some(({ text }) => /^\d/.test(text)));
  if (long) {
    const cause = "This row has more cells than the header, as when a decimal comma is read as a separator.";
    refuse(cause, "Write decimals with a point, or put such numbers in quotes.", long[0].place);
  }
  return transposed(records, largest(lines.map(({ length }) => length))).map((cells, c) => {
    const title = titles[c] ?? { text: "", place: titles[0].place };
    const header = read(title.text);
    const unit = units?.[c]?.text.replace(/^[([]|[)\]]$/g, "");
    return { ...header, unit: header.unit ?? (unit && unit !== "-" ? unit : undefined), title, cells };
  });
}

function add(tables: Tables, kind: keyof Tables, lines: Cell[][], separator?: string): void {
  if (kind === "units") tables.units.push(columnsOf(lines, unitHeader, separator));
  else tables[kind].push(columnsOf(lines, streamHeader, separator));
}

/** Parts a table from one beside it, across a blank column. */
function sideBySide(lines: Cell[][]): Cell[][][] {
  const [titles] = lines;
  const gaps = [...titles.keys()].filter((c) => titles[c].text === "" && titles[c + 1]?.text).slice(0, MARGIN);
  const at = gaps.find((c) => kindOf(titles.slice(0, c)) && kindOf(titles.slice(c))) ?? -1;
  return at < 0 ? [lines] : [lines.map((line) => line.slice(0, at)), lines.map((line) => line.slice(at))];
}

const filledIn = (row: Cell[]): number => row.filter(({ text }) => text).length;
const isProperty = (cell: Cell): boolean => {
  const { role, component } = /flow|frac|comp|%/i.test(cell.text)
    ? streamHeader(cell.text)
    : ({} as Header<StreamRole>);
  return role === "flow" || component !== undefined || opensSection(cell.text);
};

/** Parts blocks of streams that are stacked one below another. Each starts with its row of names. */
function stacked(rows: Cell[][], at: number): Cell[][][] {
  const blocks: Cell[][][] = [[]];
  let [names, hasData, afterGap]: [string | undefined, boolean, boolean] = [undefined, false, false];
  for (const row of rows) {
    const { text } = row[at] ?? { text: "" };
    const isLone = filledIn(row) < 2;
    const isNames = !isLone && (text === "" || (streamHeader(text).role === "name" && !/^NO$/.test(text)));
    if (isNames && hasData && names !== undefined && (afterGap || plain(text) === plain(names))) {
      blocks.push([]);
      hasData = false;
    }
    if (isNames) names = text;
    else hasData ||= /^(from|to)$/i.test(text) || (!isLone && (MAY_BE_END.test(text) || isProperty(row[at])));
    // A lone cell is a title, a section's heading, or a row of which no stream has a value.
    if (!isLone || (text !== "" && (hasData || opensSection(text)) && streamHeader(text).role !== "name"))
      blocks[blocks.length - 1].push(row);
    afterGap = isLone;
  }
  return blocks;
}

/** Tables whose records run down the columns: their titles stand in one of the first columns. */
function addTransposed(tables: Tables, rows: Cell[][]): void {
  const blocks: Cell[][][] = [[]];
  for (const row of rows) {
    if (isBlank(row)) blocks.push([]);
    else blocks[blocks.length - 1].push(row);
  }
  const kindIn = (block: Cell[][]): keyof Tables | undefined => transposed(block, MARGIN).map(kindOf).find(Boolean);
  const ofUnits = new Set(blocks.filter((block) => block.length > 1 && kindIn(block) === "units"));
  const ofStreams = blocks.filter((block) => !ofUnits.has(block)).flatMap((block) => [...block, []]);
  const margin = transposed(
    ofStreams.filter((row) => filledIn(row) > 1 || row.some(({ text }) => /^(from|to)$/i.test(text))),
    MARGIN,
  );
  const withEnds = margin.findIndex(kindOf);
  const at = withEnds >= 0 ? withEnds : margin.findIndex((cells) => cells.some(isProperty));
  for (const block of at < 0 ? [] : stacked(ofStreams, at)) {
    const lines = transposed(block)
      .slice(at)
      .filter(([{ text }]) => !/^(remark|note|comment)s?$/i.test(text));
    const kind = lines.length > 1 && (kindOf(lines[0]) ?? (lines[0].some(isProperty) && "properties"));
    if (kind) add(tables, kind, lines);
  }
  for (const block of ofUnits) {
    const lines = transposed(block.filter((row) => filledIn(row) > 1));
    const start = lines.slice(0, MARGIN).findIndex(kindOf);
    if (start >= 0) add(tables, "units", lines.slice(start));
  }
}

/** Streams called V or Area look like the header of a table of units, but the rows below are their properties. */
function namesStreams([header, ...below]: Cell[][]): boolean {
  const titles = below.flatMap((row) => row.find(({ text }) => text) ?? []);
  const isStreamRow = (cell: Cell): boolean =>
    /^(from|temperature|vapou?r fraction)\b/i.test(cell.text) || isProperty(cell);
  const gap = below.findIndex(isBlank);
  return (
    header.some(({ text }) => /^stream/i.test(text)) ||
    (gap < 0 && titles.slice(0, 2).some(isStreamRow) && streamHeader(titles[0].text).role !== "name")
  );
}

export function tablesIn(sheets: Sheet[]): Tables {
  const tables: Tables = { streams: [], properties: [], units: [] };
  for (const { rows, separator } of sheets) {
    const starts = [...rows.keys()].filter(
      (r) => kindOf(rows[r]) === "streams" || (kindOf(rows[r]) && !namesStreams(rows.slice(r, r + 4))),
    );
    let rest = rows.slice(0, starts[0]);
    for (const [i, start] of starts.entries()) {
      let lines = rows.slice(start, starts[i + 1]);
      // A stream table in columns may follow a table of units in rows.
      const gap = lines.findIndex((line, r) => r > 1 && isBlank(line));
      if (gap > 0 && transposed(lines.slice(gap), MARGIN).some((cells) => kindOf(cells))) {
        rest = [...rest, ...lines.slice(gap)];
        lines = lines.slice(0, gap);
      }
      // A lone cell after a blank row, at the end, is the title of the next table or a footnote.
      const isLone = (line: Cell[]): boolean => filledIn(line) < 2;
      const tail = lines.findLastIndex((line) => !isLone(line));
      const blank = lines.findIndex((line, r) => r > tail && isBlank(line));
      const isTitled = i + 1 < starts.length && kindOf(lines[0]) === "units";
      for (const part of sideBySide(lines.slice(0, isTitled ? tail + 1 : blank > 0 ? blank : undefined))) {
        add(tables, kindOf(part[0]) as keyof Tables, part, separator);
      }
    }
    const count = Object.values(tables).flat().length;
    addTransposed(tables, rest);
    const isHeader = (row: Cell[]): boolean =>
      row.some(({ text }) => /^(stream|name)/i.test(text)) && row.some(isProperty);
    const header = count === Object.values(tables).flat().length ? rest.findIndex(isHeader) : -1;
    if (header >= 0) add(tables, "properties", rest.slice(header));
  }
  return tables;
}
