/** A stream table, with an optional table of units, as a plant. */
import { groupBy, unique } from "../../../math/collections.js";
import { assumptionOn, isMeasure, parseQuantity, type UnitOfMeasure, unitOfMeasure } from "../../../plant/quantity.js";
import {
  type Amount,
  caveatOn,
  type Imported,
  keyOf,
  type Notes,
  noNotes,
  noteOn,
  type PlantData,
  refuse,
  type StreamData,
  type UnitData,
} from "../imported.js";
import type { Cell } from "./cells.js";
import { findBareComponents } from "./compositions.js";
import { type End, readEnds } from "./ends.js";
import { separateSides } from "./exchangers.js";
import { flowUnit, plain, type StreamRole } from "./headers.js";
import { inferTypes } from "./inference.js";
import { chooseFlow, convertCompositions, weighVolumes } from "./measures.js";
import { mergedColumns } from "./merge.js";
import { type AmountReader, amountReader, isEmpty, refuseFault, roughly } from "./numbers.js";
import { type Row, rowsOf, yesOrNo } from "./records.js";
import { withSeparations } from "./separations.js";
import { readSheets } from "./sheets.js";
import { streamsOf, type TableStream } from "./streams.js";
import { type Column, type Tables, tableScore, tablesIn } from "./tables.js";
import { componentsIn, readUnits, UNIT_AMOUNTS } from "./units.js";

const STREAM_AMOUNTS = ["flow", "max", "min", "delay"] as const;
const BOTTLENECK_AMOUNTS = ["drop", "duration", "weight"] as const;
const ROLES = /^(main|utility|purge|make-up)$/;
const KINDS: [RegExp, string][] = [
  [/^(valve|controlvalve|manipulated|mv|yes|y|true|x|1|feed|product|recycle|process|internal|material)$/, "valve"],
  [/^(given|fixed|disturbance)$/, "given"],
  [/^(free|novalve|no|n|false|0|gravity|overflow)$/, "free"],
];

/** A column headed "Unit" may give each row's unit of flow. Anything else in it, such as a plant area, is not used. */
function applyMeasures(columns: Column<StreamRole>[]): void {
  const flows = columns.filter(({ role }) => role === "flow" || role === "max" || role === "min");
  for (const column of columns.filter(({ role }) => role === "measure")) {
    if (!column.cells.some(({ text }) => flowUnit(text))) column.role = undefined;
    else
      for (const [r, cell] of column.cells.entries())
        for (const { cells } of flows) cells[r].unit = isEmpty(cell) ? undefined : cell.text;
  }
}

/** The basis is the unit of the flows, so that results come back in the table's own terms. */
function basisOf(rows: Row<StreamRole>[], amount: AmountReader, tables: Tables): PlantData["basis"] {
  for (const role of ["flow", "max"] as const) {
    const values = rows.flatMap((row) => (row.cell(role) ? [amount(row.cell(role) as Cell, row.unit(role))] : []));
    // A cell with its own unit does not speak for the bare numbers around it.
    if (values.some((value) => typeof value === "number")) break;
    const basis = flowUnit(rows[0].unit(role) ?? String(values[0]).replace(/^\S+ ?/, ""));
    if (basis) return { amount: basis.amount.symbol, time: basis.time.symbol };
  }
  const held = unitOfMeasure(tables.units.flat().find(({ role }) => role === "volume")?.unit ?? "");
  return held && isMeasure(held.dimension) && held.dimension !== "volume"
    ? { amount: held.symbol, time: "min" }
    : undefined;
}

/** A pump or exchanger adds no valve to its line, so one of its streams is free. */
function freeInlineUnits({ streams }: PlantData, inline: Set<string>, notes: Notes): void {
  const [outlets, inlets] = [groupBy(streams, ([, { from }]) => from), groupBy(streams, ([, { to }]) => to)];
  const isSplitter = (unit: string): boolean => (outlets.get(unit)?.length ?? 0) > 1 && inlets.get(unit)?.length === 1;
  const isPipe = (unit = ""): boolean =>
    inline.has(unit) && outlets.get(unit)?.length === 1 && inlets.get(unit)?.length === 1;
  const freed = [...inline]
    .sort((a, b) => Number(isSplitter(a)) - Number(isSplitter(b)))
    .flatMap((unit) => {
      const out = outlets.get(unit) ?? [];
      let into = inlets.get(unit) ?? [];
      // A splitter keeps the valves of its branches, and loses that of its trunk.
      while (isSplitter(unit) && into[0][1].kind === "free" && isPipe(into[0][1].from))
        into = inlets.get(into[0][1].from) ?? [];
      const [name, stream] =
        (isSplitter(unit) ? [...into, ...out] : [...out, ...into]).find(([, { kind }]) => kind === undefined) ?? [];
      if (!name || !stream || out.some(([, { kind }]) => kind === "free")) return [];
      stream.kind = "free";
      return [`${name} (${unit})`];
    });
  noteOn(notes, freed, "A unit with no holdup adds no valve to its line, so these streams are free:");
}

/** Drops a unit that is the basis's own, unless its reading has to be listed. */
function inBasis(value: Amount | undefined, kind: "time" | "flow", basis: PlantData["basis"]): Amount | undefined {
  const [, number, unit] = /^(\S+) (.+)$/.exec(String(value)) ?? [];
  if (!unit || !basis || Number.isNaN(Number(number)) || assumptionOn(unit)) return value;
  const [amount, time] = [basis.amount, basis.time].map(unitOfMeasure) as UnitOfMeasure[];
  return parseQuantity(`1 ${unit}`, kind, { amount, time }) === 1 ? Number(number) : value;
}

const endText = (end?: End): string | undefined => end && [end.unit, end.port].filter(Boolean).join(".");

function addStreams(data: PlantData, streams: TableStream[], amount: AmountReader, notes: Notes): void {
  for (const { name, row, from, to, composition, role: implied } of streams) {
    if (data.streams.has(name))
      refuse(`The stream ${name} is listed twice.`, "Give each its own name.", row.first.place);
    const read = (role: StreamRole): Amount | undefined => {
      const cell = row.cell(role);
      if (role === "max" && /^(inf(inity)?|∞|unlimited|no limit)$/i.test(cell?.text ?? "")) return undefined;
      const value = cell && amount(cell, row.unit(role));
      return inBasis(value, role === "delay" || role === "duration" ? "time" : "flow", data.basis);
    };
    const [kind, saturates] = [row.text("kind"), row.cell("saturates")];
    const stream: StreamData = {
      from: endText(from),
      to: endText(to),
      kind: kind && (KINDS.find(([pattern]) => pattern.test(plain(kind)))?.[1] ?? kind),
      role: ROLES.exec(row.text("role")?.toLowerCase() ?? "")?.[0] ?? implied,
      ...Object.fromEntries(STREAM_AMOUNTS.map((role) => [role, read(role)])),
      saturates: (saturates && yesOrNo(saturates)) || undefined,
      composition,
    };
    data.streams.set(name, stream);
    notes.places.set(keyOf("streams", name), row.first.place);
    for (const role of Object.keys(stream) as StreamRole[]) {
      const cell = row.cell(role);
      if (cell) notes.places.set(keyOf("streams", name, role), cell.place);
    }
    if (!row.cell("drop") && !row.cell("duration")) continue;
    data.bottlenecks ??= [];
    notes.places.set(keyOf("bottlenecks", data.bottlenecks.length), row.first.place);
    data.bottlenecks.push({ stream: name, drop: read("drop"), duration: read("duration"), weight: read("weight") });
    if ((row.cell("drop")?.number ?? 2) <= 1 && !row.unit("drop") && !row.cell("drop")?.unit) {
      notes.assumed.push(`The drop of ${name} is read as a flow; for a share, format the cell in per cent.`);
    }
  }
}

/** Checks the cells in use, names the columns that are not, and settles how numbers are written. */
function readerFor(columns: Column<string>[], notes: Notes): AmountReader {
  const numeric: string[] = [...STREAM_AMOUNTS, ...BOTTLENECK_AMOUNTS, ...UNIT_AMOUNTS];
  const isUsed = ({ role, component }: Column<string>): boolean => Boolean(component ?? role) && role !== "temperature";
  for (const { cells } of columns.filter(isUsed)) cells.forEach(refuseFault);
  const numbers = columns.filter(({ role = "", component }) => component || numeric.includes(role));
  const amount = amountReader(
    numbers.flatMap(({ cells }) => cells),
    notes,
  );
  const unread = columns.filter((column) => !column.role && !column.component && !column.cells.every(isEmpty));
  noteOn(
    notes,
    unread.map(({ title }) => `"${title.text}"`),
    "These columns are not used:",
  );
  return amount;
}

/** The rows that are streams. `isJoined` says whether the table of units names one. */
function streamRows(
  columns: Column<StreamRole>[],
  isJoined: (name: string) => boolean,
  isSimulated: boolean,
  notes: Notes,
): Row<StreamRole>[] {
  const [rows, remarks, loose, dry]: Row<StreamRole>[][] = [[], [], [], []];
  for (const row of rowsOf(columns)) {
    const isTotal = /^(sum|total)s?\b/i.test(row.first.text);
    // A simulator lists every port of a block, in use or not. A stream with a max is a valve that is shut.
    const flow = row.cell("flow");
    if (isSimulated && flow && roughly(flow) === 0 && !row.cell("max") && !(row.cell("from") && row.cell("to")))
      dry.push(row);
    else if (row.cell("from") || row.cell("to") || isJoined(row.text("name") ?? "")) rows.push(row);
    else (isTotal || !STREAM_AMOUNTS.some((role) => row.cell(role)) ? remarks : loose).push(row);
  }
  const quoted = (rows: Row<StreamRole>[]): string[] => rows.map(({ first }) => `"${first.text}"`);
  noteOn(notes, quoted(remarks), 'Rows with no "from" or "to" are passed over:');
  caveatOn(
    notes,
    quoted(loose),
    "Streams that are joined to no unit are left out:",
    'Give each a "From" or a "To", or delete it.',
  );
  caveatOn(
    notes,
    quoted(dry),
    "Streams with no flow are left out:",
    'Give a flow to a drain that is sometimes used, or a "Max" to a valve that is normally shut.',
  );
  if (rows.length === 0) refuse("The stream table has no streams.", "Add a row for each.", columns[0].title.place);
  return rows;
}

function plantOf(tables: Tables, notes: Notes): PlantData {
  const columns = mergedColumns(tables, notes);
  applyMeasures(columns);
  findBareComponents(columns, notes);
  const amount = readerFor([...columns, ...tables.units.flat()], notes);
  const listed = readUnits(tables.units, amount, notes);
  const flows = chooseFlow(columns, tables, notes);
  const has = (...roles: StreamRole[]): boolean =>
    columns.some(({ role, cells }) => role && roles.includes(role) && !cells.every(isEmpty));
  // People name a tank as they like, but a simulator's table has a block for every pump and mixer.
  const isSimulated =
    has("phase", "vapourFraction") && (has("temperature") || columns.some(({ inSection }) => inSection));
  const rows = streamRows(
    columns,
    (name) => listed.ends.from.has(name) || listed.ends.to.has(name),
    isSimulated,
    notes,
  );
  const basis = basisOf(rows, amount, tables);
  if (!basis && rows.some((row) => row.cell("flow"))) notes.assumed.push("Bare numbers are taken as m3 and minutes.");

  const streams = streamsOf(rows, readEnds(rows, listed, notes), columns, flows, amount);
  const { molarMass, isSound } = convertCompositions(streams, flows.measure, notes);
  separateSides(streams, listed, notes);

  const guessed = inferTypes(streams, listed, isSimulated, notes);
  weighVolumes(streams, listed, flows.measure, notes);

  const data: PlantData = {
    basis,
    units: listed.units as Map<string, UnitData>,
    streams: new Map(),
  };
  addStreams(data, streams, amount, notes);
  freeInlineUnits(data, listed.inline, notes);
  const inStreams = streams.flatMap(({ composition }) => Object.keys(composition ?? {}));
  const components = new Set([...inStreams, ...componentsIn(data.units.values())]);
  const inHeaders = columns.flatMap(({ component = "" }) => (components.has(component) ? [component] : []));
  if (components.size > 0) data.components = unique([...inHeaders, ...components]);
  // CO is not Co, so the case counts; but a header in capitals is more likely a slip.
  caveatOn(
    notes,
    [...groupBy(components, (name) => name.toLowerCase()).values()].filter(({ length }) => length > 1).flat(),
    "Components whose names differ only in letter case are taken as different ones:",
    "Spell each alike in the headers, compositions, reactions and lists.",
  );
  const masses = [...molarMass].filter(([name]) => components.has(name));
  if (masses.length > 0) data.molarMass = Object.fromEntries(masses);
  return isSound ? withSeparations(data, streams, { guessed, measure: flows.measure }, notes) : data;
}

export async function readTables(
  content: string | Uint8Array,
  isWorkbook: boolean,
  unitTable?: Uint8Array,
): Promise<Imported> {
  const notes = noNotes();
  const sheets = await readSheets(content, isWorkbook, tableScore, notes);
  const tables = tablesIn(sheets.filter(({ hidden }) => hidden === undefined));
  const hidden = sheets.flatMap((sheet) =>
    sheet.hidden !== undefined && tableScore(sheet) > 0 ? `"${sheet.hidden}"` : [],
  );
  caveatOn(
    notes,
    hidden,
    "Hidden sheets are not read, though they hold tables:",
    "Unhide any that belongs to the plant, and delete the rest.",
  );
  if (hidden.length > 0 && tables.streams.length === 0) refuse(notes.caveats[0].message, notes.caveats[0].fix);
  if (unitTable) {
    const more = (await readSheets(unitTable, false, tableScore, notes)).filter(({ hidden }) => hidden === undefined);
    for (const { place } of more.flatMap(({ rows }) => rows.flat())) {
      Object.assign(place, { label: `Table of units, ${place.label ?? `line ${place.line}`}`, line: undefined });
    }
    const { units } = tablesIn(more);
    if (units.length === 0)
      refuse("The file of units has no table of units.", "Give it the headers Unit, Type and Volume.");
    tables.units.push(...units);
  }
  return { data: plantOf(tables, notes), ...notes };
}
