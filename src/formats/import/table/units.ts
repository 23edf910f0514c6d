/** The table of units, and the units that only the stream table names. */

import type { UnitType } from "../../../model/spec.js";
import { UNIT_TYPE_NAMES } from "../../../units/table.js";
import { keyMatching } from "../../text.js";
import { keyOf, type Notes, refuse, type UnitData } from "../imported.js";
import { PORT_OWNERS } from "../unit-types.js";
import type { Cell } from "./cells.js";
import { plain, type UnitRole } from "./headers.js";
import type { AmountReader } from "./numbers.js";
import { rowsOf, yesOrNo } from "./records.js";
import type { Column } from "./tables.js";

export type TableType = UnitType | "inline" | "outside";

/** The words for each type. "inline" and "exchanger" have no holdup and need no valve of their own; "outside" is no unit at all. */
export const TYPE_WORDS: Record<TableType, RegExp> = {
  tank: /^((storage|buffer|surge|feed|product|day|gas|liquid)?(tank|vessel|drum)|buffer|storage|accumulator|receiver|gasholder)$/,
  junction: /^(junction|tee|mixer|splitter|mix|f?split|header|node)$/,
  reactor: /^((conversion|equilibrium|gibbs|plugflow)?reactor|cstr|pfr|r(cstr|plug|stoic|yield|gibbs|equil))$/,
  flash: /^(flash(drum|tank|vessel|2)?|separator|(ko|knockout)drum)$/,
  decanter: /^(decanter|settler)$/,
  column: /^((distillation)?(column|tower)|distillation|radfrac|dstwu|(reboiled|refluxed)absorber)$/,
  absorber: /^(absorber|scrubber)$/,
  separator: /^(clarifier|thickener|(hydro)?cyclone|membrane|filter|centrifuge|sep2?|componentsplitter)$/,
  exchanger: /^(heater|cooler|aircooler|(heat)?exchanger|hx|m?heatx|lng|plateexchanger)$/,
  inline: /^(pump|compr|compressor|expander|blower|recycle|pipe|pipesegment|valve|controlvalve)$/,
  outside: /^(feed|product|source|sink|boundary|outside|supply|external|adjust|set|spreadsheet)$/,
};

export const UNIT_AMOUNTS = ["volume", "area", "height", "drum", "sump", "refluxRatio"] as const;

export interface ListedUnits {
  /** `type` is absent where the table leaves it open. */
  units: Map<string, Partial<UnitData>>;
  inline: Set<string>;
  exchangers: Set<string>;

  /** By stream, the units that list it as an outlet and as an inlet. */
  ends: Record<"from" | "to", Map<string, Cell>>;
  outside: Set<string>;
}

/** A comma between digits is part of a name, as in 1,3-butadiene. */
const listIn = (text: string): string[] => text.split(/\s*(?:[;|\n]|(?<!\d),|,(?!\d))\s*/).filter(Boolean);

/** A unit of this type, noted among those with no holdup if it is one. */
export function typed(listed: ListedUnits, name: string, type: Exclude<TableType, "outside">): UnitData {
  if (type !== "inline" && type !== "exchanger") return { type };
  listed.inline.add(name);
  if (type === "exchanger") listed.exchangers.add(name);
  return { type: "junction" };
}

export function readUnits(tables: Column<UnitRole>[][], amount: AmountReader, notes: Notes): ListedUnits {
  const listed: ListedUnits = {
    units: new Map(),
    inline: new Set(),
    exchangers: new Set(),

    ends: { from: new Map(), to: new Map() },
    outside: new Set(),
  };
  let last: Cell | undefined;
  for (const row of tables.flatMap((table) => rowsOf(table))) {
    // A unit's further streams may run on in the rows below it.
    last = row.cell("name") ?? last;
    for (const [side, role] of [
      ["from", "outlets"],
      ["to", "inlets"],
    ] as const) {
      for (const stream of listIn(row.text(role) ?? "")) if (last) listed.ends[side].set(stream, last);
    }
    if (!row.cell("name") && !row.cell("type") && (row.cell("inlets") ?? row.cell("outlets"))) continue;
    const name = row.text("name") ?? refuse("This unit has no name.", "Name it, or delete the row.", row.first.place);
    if (listed.units.has(name)) refuse(`The unit ${name} is listed twice.`, "Remove one.", row.first.place);
    const written = row.text("type");
    const type = keyMatching(TYPE_WORDS, plain(written ?? ""));
    if (written && !type) {
      const remedy = `Use ${UNIT_TYPE_NAMES.join(", ")}, or pump for one with no holdup.`;
      refuse(`"${written}" is not a known type of unit.`, remedy, row.cell("type")?.place);
    }
    if (type === "outside") {
      listed.outside.add(name);
      continue;
    }
    const unit: Partial<UnitData> = type ? typed(listed, name, type) : {};
    const phase = row.text("phase") ?? (/^gas/i.test(written ?? "") ? "gas" : "liquid");
    const holdsOnePhase = type === undefined || type === "tank" || type === "reactor" || type === "separator";
    if (holdsOnePhase && !/^l(iq(uid)?)?$/i.test(phase))
      unit.phase = /^(g|gas|v|vapou?r)$/i.test(phase) ? "gas" : phase;
    for (const role of UNIT_AMOUNTS) {
      const cell = row.cell(role);
      const value = cell && amount(cell, row.unit(role));
      // People write 0 for the volume of a tee.
      if (value !== undefined && !(unit.type === "junction" && Number.parseFloat(String(value)) === 0))
        unit[role] = value;
    }
    const duty = row.cell("duty");
    if (duty && type === "flash" && (/^-?\d/.test(duty.text) ? Number.parseFloat(duty.text) !== 0 : yesOrNo(duty)))
      unit.duty = true;
    for (const [part, lacking] of [
      ["condenser", /^reboiled/i],
      ["reboiler", /^refluxed/i],
    ] as const) {
      if (lacking.test(written ?? "") || /^(no?|none|false)$/i.test(row.cell(part)?.text ?? "")) unit[part] = false;
    }
    const reactions = row.text("reactions");
    if (reactions) unit.reactions = reactions.split(/\s*[;|\n]\s*/).filter(Boolean);
    for (const port of PORT_OWNERS.keys()) {
      const list = row.text(port as UnitRole);
      if (list) unit[port] = listIn(list);
    }
    listed.units.set(name, unit);
    notes.places.set(keyOf("units", name), row.first.place);
    for (const role of Object.keys(unit) as UnitRole[]) {
      notes.places.set(keyOf("units", name, role), (row.cell(role) ?? row.first).place);
    }
  }
  return listed;
}

/** The components that the units' lists and reactions name. */
export function componentsIn(units: Iterable<Partial<UnitData>>): string[] {
  return [...units]
    .flatMap((unit) => [
      ...(unit.reactions ?? []).flatMap((reaction) =>
        reaction.split(/\s*(?:<?[-=]+>|[→⇌]|\+)\s*/).map((term) => term.replace(/^[\d./]+(\s+|(?=\p{L}))/u, "")),
      ),
      ...[...PORT_OWNERS.keys()].flatMap((port) => unit[port] ?? []),
    ])
    .filter(Boolean);
}
