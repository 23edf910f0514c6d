/** What a table says of each stream, as far as it shows what the units do. */
import { largest } from "../../../math/collections.js";
import { type Measure, parseQuantity, type UnitOfMeasure, unitOfMeasure } from "../../../plant/quantity.js";
import { keyMatching, nameGiver } from "../../text.js";
import { type Compositions, compositionsOf } from "./compositions.js";
import type { Ends } from "./ends.js";
import { plain, type StreamRole } from "./headers.js";
import { type AmountReader, roughly } from "./numbers.js";
import type { Row } from "./records.js";
import type { Column } from "./tables.js";

export interface TableStream extends Ends {
  name: string;
  row: Row<StreamRole>;
  /** In the measure of the basis, and in one unit throughout. */
  flow?: number;
  /** In kg, kmol and m3 an hour, as far as the table has them. */
  flows: Partial<Record<Measure, number>>;
  /** "light" and "heavy" are two liquids. */
  phase?: keyof typeof PHASES;
  temperature?: number;
  role?: "utility";
  compositions: Compositions;
  /** In the measure of the basis. */
  composition?: Record<string, number>;
}

/** The table's columns of total flows, and the measure of the one in use. */
export interface Flows {
  columns: Column<StreamRole>[];
  measure?: Measure;
}

const PHASES = {
  vapor: /^(v|g|vap|vapou?r|gas|steam)(phase)?$/,
  liquid: /^(l|liq|liquid)(phase)?$/,
  light: /^(light|organic|oil|liquid1|l1)(liquid)?(phase)?$/,
  heavy: /^(heavy|aqueous|water|liquid2|l2)(liquid)?(phase)?$/,
};
const AMOUNTS: Record<Measure, string> = { mass: "kg", moles: "kmol", volume: "m3" };

function phaseOf(row: Row<StreamRole>): TableStream["phase"] {
  const cell = row.cell("vapourFraction");
  const vapour = cell ? roughly(cell) / (cell.text.includes("%") ? 100 : 1) : Number.NaN;
  return (
    keyMatching(PHASES, plain(row.text("phase") ?? "")) ??
    (vapour > 0.999 ? "vapor" : vapour < 0.001 ? "liquid" : undefined)
  );
}

/** An amount or a flow in kg, kmol or m3, and hours. */
export function inMeasure(
  value: string | number | undefined,
  kind: "amount" | "flow",
  measure: Measure,
): number | undefined {
  const [amount, time] = [AMOUNTS[measure], "h"].map(unitOfMeasure) as UnitOfMeasure[];
  const number = value === undefined ? undefined : parseQuantity(value, kind, { amount, time });
  return typeof number === "number" ? number : undefined;
}

export function streamsOf(
  rows: Row<StreamRole>[],
  ends: Ends[],
  columns: Column<StreamRole>[],
  totals: Flows,
  amount: AmountReader,
): TableStream[] {
  const freshName = nameGiver();
  for (const row of rows) if (row.text("name")) freshName(row.text("name") as string);
  return rows.map((row, i): TableStream => {
    const flows: TableStream["flows"] = {};
    for (const { measure, cells, unit } of totals.columns)
      if (measure) flows[measure] = inMeasure(amount(cells[row.index], unit), "flow", measure);
    const [cell, heat] = [row.cell("flow"), row.cell("temperature")];
    return {
      ...ends[i],
      name: row.text("name") ?? freshName(`${row.text("from") ?? "feed"} to ${row.text("to") ?? "product"}`),
      row,
      flow: cell && inMeasure(amount(cell, row.unit("flow")), "flow", totals.measure ?? "volume"),
      flows,
      phase: phaseOf(row),
      temperature: heat && !Number.isNaN(roughly(heat)) ? roughly(heat) : undefined,
      compositions: compositionsOf(row, columns, amount),
    };
  });
}

export const fractionIn = ({ composition = {} }: TableStream, name: string): number =>
  Object.hasOwn(composition, name) ? composition[name] : 0;

/** The largest difference in any fraction; 0 where either composition is not known. */
export function difference(a: TableStream, b: TableStream): number {
  if (!a.composition || !b.composition) return 0;
  return largest(
    [...Object.keys(a.composition), ...Object.keys(b.composition)].map((name) =>
      Math.abs(fractionIn(a, name) - fractionIn(b, name)),
    ),
  );
}
