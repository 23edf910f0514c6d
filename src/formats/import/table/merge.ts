/** One stream table from its parts: stacked blocks, further sheets, and sheets of further properties. */
import { cached } from "../../../math/collections.js";
import { type Notes, noteOn, refuse } from "../imported.js";
import { checkCells } from "../limits.js";
import type { Cell } from "./cells.js";
import { withSections } from "./compositions.js";
import type { StreamRole } from "./headers.js";
import { isEmpty } from "./numbers.js";
import type { Column, Tables } from "./tables.js";

type Table = Column<StreamRole>[];

/** Marks an untitled column as the names, where no other is. Returns the last column of names. */
function namesIn(table: Table): Cell[] | undefined {
  const unnamed = table.find(({ title, cells }) => title.text === "" && !cells.every(isEmpty));
  if (unnamed && !table.some(({ role }) => role === "name")) unnamed.role = "name";
  return table.findLast(({ role }) => role === "name")?.cells;
}

/** Columns of different parts that mean the same share a key. */
function keyed(table: Table): [string, Column<StreamRole>][] {
  const counts = new Map<string, number>();
  return table
    .filter(
      ({ role, cells }) =>
        role === "from" || role === "to" || cells.some(({ text }) => text !== "") || cells.length === 0,
    )
    .map((column) => {
      const { role, component, measure, isFlow, unit, title } = column;
      const key = JSON.stringify([
        role,
        component,
        measure,
        isFlow,
        role ? unit === undefined : component ? "" : title.text,
      ]);
      counts.set(key, (counts.get(key) ?? 0) + 1);
      return [`${key}${counts.get(key)}`, column];
    });
}

function refuseNoTable({ properties }: Tables): never {
  if (properties.length > 0) {
    const remedy =
      'Add the headers "From" and "To", or a table of units with the headers Unit, Type, Inlets and Outlets.';
    refuse("No stream table was found that says which units its streams join.", remedy, properties[0][0].title.place);
  }
  const remedy = 'Give it the headers Stream, From, To and Flow; "plantwide init streams.csv" writes a template.';
  return refuse('No stream table was found: no row or column has both a "From" and a "To" header.', remedy);
}

/** The parts that hold material streams, those with "From" and "To" first. */
function partsOf(tables: Tables, notes: Notes): Table[] {
  const hasFlow = (table: Table): boolean => table.some(({ role }) => role === "flow");
  const isEnergy = (table: Table): boolean =>
    !hasFlow(table) && table.some(({ title }) => /^(qcalc|power|heat flow)\b/i.test(title.text));
  const energy = tables.streams.some(hasFlow) ? tables.streams.filter(isEnergy) : [];
  noteOn(
    notes,
    energy.flatMap((table) => namesIn(table) ?? []).map(({ text }) => text),
    "Heat and work streams are passed over:",
  );
  const main = tables.streams.filter((table) => !energy.includes(table)).map(withSections);
  const properties = tables.properties.map(withSections);
  if (main.length === 0 && properties.length > 0 && tables.units.flat().some(({ role }) => role === "inlets"))
    return properties;
  if (main.length === 0) refuseNoTable(tables);
  const known = new Set(main.flatMap((table) => namesIn(table) ?? []).map(({ text }) => text));
  const belongs = (table: Table): boolean =>
    table.some(({ role }) => role === "from" || role === "to") ||
    (namesIn(table) ?? []).some(({ text }) => text !== "" && known.has(text));
  return [...main, ...properties.filter(belongs)];
}

export function mergedColumns(tables: Tables, notes: Notes): Table {
  const merged = new Map<string, Column<StreamRole>>();
  const positions = new Map<string, number>();
  const firsts: Cell[] = [];
  const parts = partsOf(tables, notes);
  for (const part of parts) {
    const names = namesIn(part);
    // A name that one part has twice stays twice, to be refused.
    const rows = (part[0]?.cells ?? []).map((cell, r) => positions.get(names?.[r].text ?? "") ?? firsts.push(cell) - 1);
    for (const [r, { text }] of (names ?? []).entries()) if (text !== "") positions.set(text, rows[r]);
    for (const [key, column] of keyed(part)) {
      const { cells, unit } = cached(merged, key, () => ({ ...column, cells: [] }));
      checkCells(merged.size * firsts.length);
      for (const [r, cell] of column.cells.entries()) {
        const earlier = cells[rows[r]];
        if (!earlier || isEmpty(earlier)) cells[rows[r]] = column.unit === unit ? cell : { unit: column.unit, ...cell };
        else if ((column.role ?? column.component) && !isEmpty(cell) && cell.text !== earlier.text) {
          const cause = `The stream ${names?.[r].text} is listed twice, with "${earlier.text}" and "${cell.text}" for ${column.title.text}.`;
          refuse(cause, "Keep one case in the file, or give each stream its own name.", cell.place);
        }
      }
    }
  }
  if (merged.size === 0) refuseNoTable(tables);
  return [...merged.values()].map((column) => ({
    ...column,
    cells: firsts.map(({ place }, r) => column.cells[r] ?? { text: "", place }),
  }));
}
